//! Rows of cells, as a CSV file or a worksheet holds them.

use std::borrow::Cow;

use crate::diagnostic::Place;
use crate::value::Value;
use crate::value::spelling::Typed;

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Blank,
    Text(String),
    /// A workbook's number or date with all its stored digits, and the format that displays it.
    Stored(Typed),
    /// A workbook's formula that was saved without its result.
    Uncalculated,
}

impl Content {
    pub(crate) fn of_text(text: &str) -> Self {
        match text.trim() {
            "" => Self::Blank,
            text => Self::Text(text.to_owned()),
        }
    }

    pub(crate) fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Blank | Self::Uncalculated => "".into(),
            Self::Text(text) => text.into(),
            Self::Stored(Typed { value: Value::Number(number), .. }) => number.normalize().to_string().into(),
            Self::Stored(typed) => typed.value.to_string().into(),
        }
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
}
