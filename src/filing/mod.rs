//! Finds an exhibit's figures in the text of a filing.
//!
//! `text` and `pdf` make rows of tokens, and `strips` cuts those into rows, columns and grids of figures.
//! `matching` pairs these with the lines of the `layout`, and `place` and `quoted` fill the cells. Up to
//! there no figure is computed, and none of the exhibit's own is known. `derive` then adds what follows.

mod derive;
mod layout;
mod matching;
mod pdf;
mod place;
mod quoted;
mod report;
mod strips;
mod text;
mod units;

use serde::Serialize;

pub(crate) use pdf::page_runs;
pub(crate) use report::{Figure, Reading, Reason, Spot};
pub(crate) use text::Filing;

use crate::diagnostic::Messages;
use crate::eval::{Precision, Results};
use crate::figures::Inputs;
use crate::model::{CellId, Map, Role};
use crate::value::spelling::Typed;

/// How a figure was come by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum How {
    Printed,
    /// It is printed, and is not what its line's formula gives, which the line allows.
    Selected,
    /// It is an input, and is printed only by a line that repeats it.
    Copied,
    /// It is an input that is printed nowhere, and was worked out from a result.
    Implied,
}

#[derive(Clone, Debug)]
struct Found {
    typed: Typed,
    printed: Option<String>,
    how: How,
    from: Option<CellId>,
    row: usize,
}

/// The exhibit with its params and no other figure.
pub(crate) fn bare(mut inputs: Inputs) -> Results {
    let plan = std::sync::Arc::clone(&inputs.plan);
    inputs.given.retain(|&cell, _| plan.model.role(cell) == Role::Param);
    inputs.compute(Precision::AsFiled, &mut Messages::default())
}

impl Filing {
    pub(crate) fn read(mut self, bare: &Results) -> Reading {
        units::join_letters(bare, &mut self.rows);
        let layout = layout::Layout::new(bare);
        self.rows = text::numbered(strips::recut(&layout, &self.rows));
        let cut = strips::Strips::new(&layout, &self.rows);
        let matching = matching::Matching::new(&layout, &self.rows, &cut);
        let mut placed = place::place(&layout, &cut, &matching);
        quoted::find(&layout, &self.rows, &cut.strips, &matching, &mut placed);

        let mut found: Map<CellId, Found> = Map::default();
        for (&cell, sightings) in &placed.sightings {
            let best = sightings.iter().rev().max_by_key(|sighting| sighting.typed.printed_places());
            let best =
                best.filter(|best| sightings.iter().all(|other| derive::agree(other.typed, best.typed)));
            found.extend(best.map(|best| {
                let printed = Some(best.token.text.clone());
                (
                    cell,
                    Found { typed: best.typed, printed, how: How::Printed, from: None, row: best.token.at.0 },
                )
            }));
        }
        derive::copies(bare.plan(), &mut found, |cell| !placed.sightings.contains_key(&cell));
        derive::implied(bare, &mut found);
        derive::selections(bare, &mut found);
        report::Reporter {
            filing: &self,
            layout: &layout,
            strips: &cut.strips,
            matching: &matching,
            placed: &placed,
            found: &found,
        }
        .reading()
    }
}
