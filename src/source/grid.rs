//! Rows of cells, as a CSV file or a worksheet holds them.

use std::borrow::Cow;
use std::ops::Range;

use compact_str::CompactString;

use crate::diagnostic::Place;
use crate::value::Value;
use crate::value::spelling::Typed;

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Blank,
    Text(CompactString),
    /// A workbook's number or date with all its stored digits, and the format that displays it.
    Stored(Typed),
    /// The same, where the format makes it read as something else.
    Shown(Box<Shown>),
    /// A workbook's formula that was saved without its result.
    Uncalculated,
}

#[derive(Clone, Debug)]
pub(crate) struct Shown {
    pub(crate) stored: Typed,
    /// `8.76%` for 8.76, `0005` for 5, or `2022` for a date.
    pub(crate) text: CompactString,
}

impl Content {
    pub(crate) fn of_text(text: &str) -> Self {
        match text.trim() {
            "" => Self::Blank,
            text => Self::Text(text.into()),
        }
    }

    /// What was typed, or a plain spelling of what is stored.
    pub(crate) fn text(&self) -> Cow<'_, str> {
        match (self, self.stored().map(|stored| stored.value)) {
            (Self::Text(text), _) => text.as_str().into(),
            (_, Some(Value::Number(number))) => number.normalize().to_string().into(),
            (_, Some(date)) => date.to_string().into(),
            (_, None) => "".into(),
        }
    }

    pub(crate) fn stored(&self) -> Option<Typed> {
        match self {
            Self::Stored(stored) => Some(*stored),
            Self::Shown(shown) => Some(shown.stored),
            _ => None,
        }
    }

    /// What the worksheet shows, if that reads as something other than what it stores.
    pub(crate) fn shown(&self) -> Option<&str> {
        if let Self::Shown(shown) = self { Some(&shown.text) } else { None }
    }

    pub(crate) fn is_blank(&self) -> bool {
        matches!(self, Self::Blank)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct GridCell {
    pub(crate) column: u32,
    pub(crate) content: Content,
    pub(crate) formula: Option<String>,
    pub(crate) place: Place,
}

/// A row's cells, left to right. A workbook's blank cells are left out.
#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) number: u32,
    pub(crate) cells: Vec<GridCell>,
}

impl Row {
    pub(crate) fn get(&self, column: u32) -> Option<&GridCell> {
        self.cells.binary_search_by_key(&column, |cell| cell.column).ok().map(|index| &self.cells[index])
    }

    pub(crate) fn filled(&self) -> impl Iterator<Item = &GridCell> {
        self.cells.iter().filter(|cell| !cell.content.is_blank())
    }

    /// The cell in `column`, or a blank that stands where it would be.
    pub(crate) fn cell(&self, column: u32) -> Option<GridCell> {
        self.get(column).cloned().or_else(|| {
            let place = match &self.cells.last()?.place {
                Place::Cell(cell) => Place::Cell(crate::diagnostic::SheetCell { column, ..cell.clone() }),
                Place::Text(span) => span.file.span(span.range().end..span.range().end).into(),
            };
            Some(GridCell { column, content: Content::Blank, formula: None, place })
        })
    }
}

/// A worksheet, or a whole CSV file, which has no name.
#[derive(Debug)]
pub(crate) struct Grid {
    pub(crate) name: Option<String>,
    pub(crate) is_hidden: bool,
    pub(crate) rows: Vec<Row>,
    pub(crate) layout: Layout,
}

/// A rectangle of cells, by the row and column of two corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Area {
    pub(crate) first: (u32, u32),
    pub(crate) last: (u32, u32),
}

/// A worksheet's merged and hidden cells, each list in order.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    pub(crate) merged: Vec<Area>,
    pub(crate) hidden_rows: Vec<Range<u32>>,
    pub(crate) hidden_columns: Vec<Range<u32>>,
}

impl Layout {
    pub(super) fn sorted(mut self) -> Self {
        self.merged.sort_unstable();
        self.hidden_rows.sort_unstable_by_key(|rows| rows.end);
        self.hidden_columns.sort_unstable_by_key(|columns| columns.end);
        self
    }

    pub(crate) fn hides(&self, row: u32, column: u32) -> bool {
        let holds = |ranges: &[Range<u32>], index: u32| {
            ranges
                .get(ranges.partition_point(|range| range.end <= index))
                .is_some_and(|range| range.start <= index)
        };
        holds(&self.hidden_rows, row) || holds(&self.hidden_columns, column)
    }
}
