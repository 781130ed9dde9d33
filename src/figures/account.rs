//! What became of every cell of a file of figures.

use std::fmt;
use std::sync::Arc;

use foldhash::HashMap;
use serde::Serialize;

use super::collect::Collector;
use super::{FigureFile, Given, Purpose, Reading};
use crate::diagnostic::{Diagnostic, Location, Messages, Place, SourceFile};
use crate::model::{CellId, LineId, Map, Model};
use crate::source::grid::{Content, Grid, GridCell, Row};
use crate::value::Value;

/// How a file of figures was read: which cell gave which figure, and what was passed over and why.
/// It comes from [`Exhibit::account_for_inputs`](crate::Exhibit::account_for_inputs) or
/// [`Exhibit::account_for_filed`](crate::Exhibit::account_for_filed).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Account {
    /// The file's path, as it was given.
    pub file: String,
    /// Every cell of a table that is not empty, or every figure of a YAML file, in the file's order.
    pub cells: Vec<AccountCell>,
    /// The errors and warnings that reading the file gives.
    #[serde(skip)]
    pub diagnostics: Vec<Diagnostic>,
}

/// One cell of a file of figures. A merged cell that gives several figures is listed for each.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AccountCell {
    /// Where it is. In a CSV file too, `cell` is its address as Excel shows it.
    pub location: Location,
    /// What it holds.
    pub text: String,
    /// What it was taken for.
    pub read_as: ReadAs,
    /// The figure of the exhibit that it gives.
    #[serde(rename = "ref")]
    pub reference: Option<String>,
    /// That figure's value.
    pub value: Option<Value>,
    /// Why it was passed over.
    pub reason: Option<PassedOver>,
}

/// What a cell of a file of figures was taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ReadAs {
    /// A figure of the exhibit.
    Figure,
    /// What the cells below it hold.
    Heading,
    /// The page, line or key of its row.
    Key,
    /// The source, note or erratum of its row's figures.
    Note,
    /// Nothing, for the reason given.
    PassedOver,
    /// It is a mistake, or cannot be read because of one.
    Refused,
}

/// Why a cell gives no figure. It displays as a few words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PassedOver {
    /// A title, a footnote, or other words.
    Words,
    /// It is in a column such as `label` or `last year`.
    ForTheReader,
    /// It numbers a row or a column.
    Numbering,
    /// A unit or a currency, which is never applied to a figure.
    Unit,
    /// A total that the exhibit does not take from the file.
    Total,
    /// A dash, `N/A` or the like, where no figure is wanted.
    Filler,
    /// It is in a column whose heading is missing or unknown.
    UnknownColumn,
    /// It stands in no table.
    OutsideTable,
    /// It is on a hidden sheet.
    HiddenSheet,
    /// It is in a workbook from `export`, and is not one of the cells that are read back.
    Exported,
}

impl fmt::Display for PassedOver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Words => "a title or other words",
            Self::ForTheReader => "its column is only for the reader",
            Self::Numbering => "a row's or column's number",
            Self::Unit => "a unit, which is not applied",
            Self::Total => "a total",
            Self::Filler => "no figure is wanted here",
            Self::UnknownColumn => "its column has no known heading",
            Self::OutsideTable => "it is in no table",
            Self::HiddenSheet => "its sheet is hidden",
            Self::Exported => "part of the export that is not read back",
        })
    }
}

/// What the reader made of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    Figure,
    Heading,
    Key,
    Note,
    Passed(PassedOver),
    Refused,
}

/// The fates of a file's cells, kept only when an account is asked for.
#[derive(Default)]
pub(super) struct Ledger {
    /// Each with its position in the file, and its column if it is in a table.
    cells: Vec<(Location, Option<u32>, String, Fate)>,
    /// Each cell's index.
    known: HashMap<Location, usize>,
    sheets: Vec<String>,
    pub(super) namings: Vec<(Place, LineId)>,
}

/// A file's figures, and each place at which it names a line.
pub(crate) struct Namings {
    pub(crate) file: Arc<SourceFile>,
    pub(crate) lines: Vec<(Place, LineId)>,
    pub(crate) figures: Map<CellId, Given>,
}

impl Namings {
    pub(crate) fn of(model: &Model, file: FigureFile, purpose: Purpose, messages: &mut Messages) -> Self {
        let mut collector = Collector::new(model, purpose, messages);
        collector.ledger = Some(Ledger::default());
        let file = collector.read_file(file);
        Self { file, figures: collector.finish(), lines: collector.ledger.take().unwrap_or_default().namings }
    }
}

impl Ledger {
    /// Notes a cell's fate, unless it has one.
    pub(super) fn note(&mut self, place: &Place, column: Option<u32>, content: &Content, fate: Fate) {
        let location = place.location();
        if !content.is_blank() && !self.known.contains_key(&location) {
            self.known.insert(location.clone(), self.cells.len());
            let text = content.shown().map_or_else(|| content.text().into_owned(), str::to_owned);
            self.cells.push((location, column, text, fate));
        }
    }

    pub(super) fn note_cell(&mut self, cell: &GridCell, fate: Fate) {
        match (&cell.content, &cell.formula) {
            (Content::Uncalculated, Some(formula)) => {
                self.note(&cell.place, None, &Content::of_text(&format!("={formula}")), fate);
            }
            (content, _) => self.note(&cell.place, Some(cell.column), content, fate),
        }
    }

    /// Notes the order of the sheets. Only an export has cells that are still unaccounted for.
    pub(super) fn close_workbook(&mut self, grids: &[Grid]) {
        self.sheets = grids.iter().filter_map(|grid| grid.name.clone()).collect();
        for cell in grids.iter().flat_map(|grid| &grid.rows).flat_map(Row::filled) {
            self.note_cell(cell, Fate::Passed(PassedOver::Exported));
        }
    }

    pub(super) fn into_cells<'f>(
        self,
        model: &Model,
        figures: impl Iterator<Item = (&'f CellId, &'f Given)>,
    ) -> Vec<AccountCell> {
        let mut given = vec![Vec::new(); self.cells.len()];
        for (&cell, figure) in figures {
            if let (Some(&index), Reading::Figure(typed)) =
                (self.known.get(&figure.place.location()), figure.reading)
            {
                given[index].push((cell, typed.value));
            }
        }
        let mut cells = Vec::new();
        for ((mut location, column, text, fate), given) in self.cells.into_iter().zip(given) {
            let address = |column: u32| {
                let column = u16::try_from(column).ok()?;
                Some(format!("{}{}", rust_xlsxwriter::utility::column_number_to_name(column), location.line))
            };
            location.cell = location.cell.clone().or_else(|| address(column?));
            let (read_as, reason) = match fate {
                Fate::Heading => (ReadAs::Heading, None),
                Fate::Key => (ReadAs::Key, None),
                Fate::Note => (ReadAs::Note, None),
                Fate::Passed(reason) => (ReadAs::PassedOver, Some(reason)),
                Fate::Figure | Fate::Refused => (ReadAs::Refused, None),
            };
            let plain = AccountCell { location, text, read_as, reference: None, value: None, reason };
            cells.extend(given.iter().map(|&(cell, value)| AccountCell {
                read_as: ReadAs::Figure,
                reference: Some(model.reference(cell)),
                value: Some(value),
                reason: None,
                ..plain.clone()
            }));
            cells.extend(given.is_empty().then_some(plain));
        }
        let sheets: HashMap<_, _> = self.sheets.iter().zip(0_usize..).collect();
        cells.sort_by_cached_key(|AccountCell { location, .. }| {
            (
                location.sheet.as_ref().and_then(|name| sheets.get(name)).copied(),
                location.line,
                location.column,
            )
        });
        cells
    }
}

impl Account {
    pub(crate) fn of(model: &Model, file: FigureFile, purpose: Purpose) -> Self {
        let mut messages = Messages::default();
        let mut collector = Collector::new(model, purpose, &mut messages);
        collector.ledger = Some(Ledger::default());
        let file = collector.read_file(file);
        let figures = collector.finish();
        let cells = collector.ledger.take().unwrap_or_default().into_cells(model, figures.iter());
        Self { file: file.name.clone(), cells, diagnostics: messages.into_error().diagnostics().to_vec() }
    }
}
