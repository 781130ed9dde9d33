//! Places every figure, label, formula and footnote once, for the text, the HTML and the workbook alike.

mod blocks;
pub(super) mod drawing;
mod fitting;
mod footnotes;
mod formulas;
mod margins;

pub(super) use fitting::{Orientation, tail};
pub(super) use margins::{Margin, Stamped};

use crate::eval::{Phrase, Results, Status, joined};
use crate::model::{CellId, PageId};
use crate::plan::Chart;

pub(super) type Phrases<'r> = Vec<Phrase<'r>>;

pub(super) struct Page<'r> {
    pub(super) name: Option<&'r str>,
    /// Those that are printed, and then the hidden ones.
    pub(super) blocks: Vec<Block<'r>>,
    pub(super) footnotes: Vec<(String, Phrases<'r>)>,
    pub(super) header: Margin,
    pub(super) footer: Margin,
}

#[derive(Clone, Default)]
pub(super) struct Block<'r> {
    pub(super) title: Phrases<'r>,
    pub(super) subtitle: Phrases<'r>,
    /// The heading over the rows' labels.
    pub(super) corner: String,
    pub(super) columns: Vec<Heading<'r>>,
    pub(super) rows: Vec<Row<'r>>,
    /// Formulas that have no room beside their labels.
    pub(super) formulas: Vec<Phrases<'r>>,
    pub(super) notes: Vec<Phrases<'r>>,
    pub(super) charts: &'r [Chart],
    pub(super) run: Run,
    /// Its lines are kept off the printed page, though they have their cells in an export.
    pub(super) is_hidden: bool,
}

/// Which way the lines run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Run {
    #[default]
    Down,
    Across,
}

/// What heads a row or a column: a line, or a key.
#[derive(Clone, Default)]
pub(super) struct Heading<'r> {
    pub(super) number: &'r str,
    pub(super) label: Phrases<'r>,
    pub(super) footnote: String,
    pub(super) formula: Phrases<'r>,
    /// Its `formula` is the exhibit's own words.
    pub(super) is_worded: bool,
    pub(super) has_emphasis: bool,
}

impl<'r> Heading<'r> {
    /// `(3) = (1) ^ (2)`, as it heads a column.
    pub(super) fn equation(&self) -> Phrases<'r> {
        let equals = match self.number.is_empty() || self.formula.is_empty() {
            true => "",
            false if self.is_worded => " ",
            false => " = ",
        };
        [words(format!("{}{equals}", self.number)), self.formula.clone()].concat()
    }

    /// The label with its footnote's mark.
    pub(super) fn marked_label(&self) -> Phrases<'r> {
        let mark = (!self.footnote.is_empty()).then(|| words(format!(" {}", self.footnote)));
        [self.label.clone(), mark.unwrap_or_default()].concat()
    }
}

#[derive(Clone, Default)]
pub(super) struct Row<'r> {
    pub(super) heading: Heading<'r>,
    /// One for each column.
    pub(super) cells: Vec<Option<CellId>>,
    pub(super) starts_group: bool,
}

pub(super) fn words<'r>(text: impl Into<String>) -> Phrases<'r> {
    vec![Phrase { text: text.into(), figure: None }]
}

impl Block<'_> {
    /// Whether lines run across with numbers or formulas to put under their labels.
    pub(super) fn has_column_formulas(&self) -> bool {
        self.columns.iter().any(|column| !column.number.is_empty() || !column.formula.is_empty())
    }

    pub(super) fn has_emphasis(&self, row: &Row<'_>, column: usize) -> bool {
        row.heading.has_emphasis || self.columns[column].has_emphasis
    }

    pub(super) fn has_headings(&self) -> bool {
        !self.corner.is_empty()
            || self.columns.iter().any(|column| !column.label.is_empty() || !column.number.is_empty())
    }
}

/// The signs beside figures that were not plainly given or computed, and what they mean.
pub(super) const SIGNS: [(Status, &str, &str); 4] = [
    (Status::Selected, "*", "Selected in place of its formula, for the reason given."),
    (Status::Overridden, "!", "Overridden: set in place of its formula."),
    (Status::Carried, "~", "Carried from the last filing, and not yet confirmed."),
    (Status::Missing, "?", "Missing: an input that is not given yet, or a figure that rests on one."),
];

impl<'r> Page<'r> {
    pub(super) fn all(results: &'r Results) -> Vec<Self> {
        results.model().all_pages().map(|page| Self::of(results, page)).collect()
    }

    pub(super) fn of(results: &'r Results, id: PageId) -> Self {
        let ([header, footer], name) = (margins::of(results, id), results.model()[id].name.as_deref());
        let page = Self { name, blocks: Vec::new(), footnotes: Vec::new(), header, footer };
        blocks::Writer { results, page }.fill(id)
    }

    pub(super) fn printed(&self) -> impl Iterator<Item = &Block<'r>> + Clone {
        self.blocks.iter().filter(|block| !block.is_hidden)
    }

    pub(super) fn printed_cells(&self) -> impl Iterator<Item = CellId> {
        self.printed().flat_map(|block| &block.rows).flat_map(|row| row.cells.iter().flatten().copied())
    }

    /// The page's first title, or its name.
    pub(super) fn title(&self) -> String {
        let titles = self.blocks.iter().map(|block| joined(&block.title));
        titles
            .chain(self.name.map(str::to_owned))
            .find(|title| !title.is_empty())
            .unwrap_or_else(|| "Exhibit".to_owned())
    }
}
