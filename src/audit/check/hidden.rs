//! What an input's printing can hide.

use super::range::Range;
use crate::eval::Results;
use crate::figures::Provenance;
use crate::model::{CellId, Exactness};
use crate::value::spelling::Typed;
use crate::value::{Format, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Hiding {
    Nothing,
    /// It is typed like a count or a selection, so a proof that moves it is not believed.
    Doubtful,
    Digits,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Hidden {
    pub(super) typed: Value,
    /// The places that it was printed at.
    pub(super) places: i32,
    hiding: Hiding,
}

impl Hidden {
    pub(super) fn range(self) -> Range {
        match self.hiding {
            Hiding::Nothing => Range::point(self.typed),
            Hiding::Doubtful | Hiding::Digits => Range::printed_as(self.typed, self.places),
        }
    }

    pub(super) fn is_doubtful(self) -> bool {
        self.hiding == Hiding::Doubtful
    }
}

/// No decimal point and at most two digits: 2, 5% or $2 million.
fn is_short(typed: Typed) -> bool {
    let places = match typed.format {
        Format::Number(style) => 2 * i32::from(style.percent) - 3 * i32::from(style.scale),
        _ => 0,
    };
    typed.printed_places() <= places
        && typed.value.as_number().is_some_and(|number| number.abs() < Range::unit(places - 2))
}

/// Nothing for an input that is missing.
pub(super) fn hidden(results: &Results, provenance: Provenance, cell: CellId) -> Option<Hidden> {
    let inputs = &results.inputs;
    let given = inputs.given.get(&cell)?;
    let typed = given.typed()?;
    // Excel drops trailing zeros, so it has at least the places of its `show` and of the figure that it replaces.
    let replaced = inputs.own.as_ref().and_then(|own| own.get(&cell)?.typed()).map(Typed::printed_places);
    let shown = results.plan().stated_format(cell).map(|format| format.signed_places());
    let places = typed.printed_places().max(replaced.max(shown).unwrap_or(i32::MIN));
    // A value that was set was never printed, and frozen figures came from these very inputs.
    let is_printed =
        !given.is_set() && provenance == Provenance::Printed && typed.value.as_number().is_some();
    let hiding = match results.model().line_of(cell).details().exactness {
        _ if !is_printed => Hiding::Nothing,
        Exactness::Exact => Hiding::Nothing,
        Exactness::Unstated if is_short(typed) => Hiding::Doubtful,
        Exactness::Unstated | Exactness::Rounded => Hiding::Digits,
    };
    Some(Hidden { typed: typed.value, places, hiding })
}
