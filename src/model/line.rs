//! A line, its fields, and the definitions that give its cells.

use super::{AxisId, CellId, DefinitionId, LineId, Position, Shape, TableId};
use crate::source::{Extent, Node, Text};
use crate::syntax::Name;
use crate::value::spelling::Typed;
use crate::value::{Format, Value};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Rounding {
    #[default]
    None,
    Places(i8),
}

impl Rounding {
    pub(crate) fn places(self) -> Option<i32> {
        match self {
            Self::None => None,
            Self::Places(places) => Some(places.into()),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Line {
    /// Its number, such as `(5a)`, or its word. Unique on its page.
    pub(crate) id: Name,
    /// None for a param.
    pub(crate) table: Option<TableId>,
    pub(crate) shape: Shape,
    pub(crate) first_cell: CellId,
    /// A mistake has been reported that leaves its cells unknown. It then has one, with no value.
    pub(crate) is_broken: bool,
    pub(super) first_definition: DefinitionId,
    pub(super) details: Option<Box<Details>>,
}

/// What a line's fields say. A line written as a bare formula has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    pub(crate) label: Option<Text>,
    pub(crate) name: Option<Name>,
    /// The column of a line that is `under` one.
    pub(crate) under: Option<(AxisId, u32)>,
    /// The keys at which it reads other lines, from `under` and `each`.
    pub(crate) context: Position,
    pub(crate) rounding: Option<Rounding>,
    pub(crate) show: Option<Format>,
    /// Words in place of its formula. Empty ones print nothing.
    pub(crate) prints: Option<Text>,
    pub(crate) is_hidden: bool,
    pub(crate) has_emphasis: bool,
    pub(crate) is_inline: bool,
    pub(crate) is_selectable: bool,
    /// It holds a part that other formulas share, and no page prints it.
    pub(crate) is_working: bool,
    pub(crate) between: Option<Between>,
    pub(crate) exactness: Exactness,
    pub(crate) source: Option<Text>,
    pub(crate) note: Option<Text>,
    pub(crate) rolls_from: Option<Text>,
    pub(crate) value: Option<Node>,
}

/// The lowest and the highest that a line's figures may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Between {
    pub(crate) low: Option<Typed>,
    pub(crate) high: Option<Typed>,
}

impl Between {
    pub(crate) fn allows(self, value: Value) -> bool {
        self.low.is_none_or(|low| low.value <= value) && self.high.is_none_or(|high| value <= high.value)
    }
}

/// What an input's `exact` says of the digits that its printing may hide.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Exactness {
    #[default]
    Unstated,
    Exact,
    Rounded,
}

impl Details {
    pub(crate) fn is_implied(&self) -> bool {
        self.source.as_ref().is_some_and(|source| source.as_str().trim().eq_ignore_ascii_case("implied"))
    }
}

impl Line {
    pub(crate) fn details(&self) -> &Details {
        static NONE: std::sync::LazyLock<Details> = std::sync::LazyLock::new(Details::default);
        self.details.as_deref().unwrap_or_else(|| &NONE)
    }

    pub(crate) fn cells(&self) -> impl DoubleEndedIterator<Item = CellId> + Clone + use<> {
        (self.first_cell.index()..self.first_cell.index() + self.shape.len()).map(CellId::new)
    }

    pub(crate) fn cell_at(&self, position: &Position) -> Option<CellId> {
        self.shape.find(position).map(|offset| CellId::new(self.first_cell.index() + offset))
    }

    /// The id, if it is a number such as `(5a)`.
    pub(crate) fn number(&self) -> Option<&str> {
        self.id.starts_with('(').then_some(&self.id)
    }
}

/// One statement that gives cells of a line: an equation, an input or a param.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) text: Text,
    pub(crate) role: Role,
}

impl Definition {
    /// Whether an equation's keys are written on its left side.
    pub(crate) fn has_keys(&self) -> bool {
        self.text.as_str()[..self.right_side().range().start].contains('[')
    }

    /// The stretch of an equation after its `=`.
    pub(crate) fn right_side(&self) -> Extent {
        let text = self.text.as_str().trim_end();
        let mut depth = 0;
        let equals = text.bytes().position(|byte| {
            depth += i32::from(byte == b'[') - i32::from(byte == b']');
            byte == b'=' && depth == 0
        });
        Extent::new(text.len() - text[equals.map_or(0, |at| at + 1)..].trim_start().len(), text.len())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Formula,
    /// The formula that `total:` stands for.
    Total,
    NotApplicable,
    Input,
    Param,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) line: LineId,
    pub(crate) definition: DefinitionId,
}
