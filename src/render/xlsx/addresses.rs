//! Where each figure stands in the workbook. All are placed before any formula is written.

use std::ops::Index;

use rust_xlsxwriter::utility::row_col_to_cell;

use super::headings::Headings;
use super::workings::Workings;
use crate::eval::Results;
use crate::figures::exported::{self, INDEX_SHEET};
use crate::model::CellId;
use crate::render::layout::{Block, Page};

/// After the line's number, its label and its formula.
pub(super) const FIRST_FIGURE_COLUMN: u16 = 3;
/// Under the exhibit's title and a blank row.
pub(super) const FIRST_ROW: u32 = 2;
pub(super) const CHART_ROWS: u32 = 15;
/// On the About sheet, under the heading of the params.
pub(super) const FIRST_PARAM_ROW: u32 = 6;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Address {
    pub(super) sheet: usize,
    pub(super) row: u32,
    pub(super) column: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Way {
    Across,
    Down,
}

impl Address {
    /// The cell so many further on, or back.
    pub(super) fn moved(self, way: Way, by: i64) -> Option<Self> {
        Some(match way {
            Way::Down => Self { row: u32::try_from(i64::from(self.row) + by).ok()?, ..self },
            Way::Across => Self { column: u16::try_from(i64::from(self.column) + by).ok()?, ..self },
        })
    }
}

/// Cells side by side, or one under another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Stretch {
    pub(super) first: Address,
    pub(super) last: Address,
}

impl Stretch {
    /// The cells, if they stand in an unbroken row or column.
    pub(super) fn of(cells: &[Address]) -> Option<Self> {
        let steps = |way| cells.windows(2).all(|pair| pair[0].moved(way, 1) == Some(pair[1]));
        (steps(Way::Down) || steps(Way::Across))
            .then_some(Self { first: *cells.first()?, last: *cells.last()? })
    }

    pub(super) fn runs_down(self) -> bool {
        self.first.row != self.last.row
    }

    pub(super) fn cells(self) -> impl Iterator<Item = Address> {
        let more = self.last.row - self.first.row + u32::from(self.last.column - self.first.column);
        (0..=more as usize).map(move |index| self.nth(index))
    }

    pub(super) fn nth(self, index: usize) -> Address {
        match self.runs_down() {
            true => Address { row: self.first.row + index as u32, ..self.first },
            false => Address { column: self.first.column + index as u16, ..self.first },
        }
    }

    pub(super) fn name(self, addresses: &Addresses, from: usize) -> String {
        format!(
            "{}:{}",
            addresses.name(self.first, Some(from)),
            addresses.name(self.last, Some(self.last.sheet))
        )
    }
}

/// What a row of a page's sheet holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Band {
    Title,
    Subtitle,
    Headings,
    /// The numbers and formulas of lines that run across.
    ColumnFormulas,
    /// By its position in the block.
    Figures(usize),
    Formula(usize),
    Note(usize),
    /// The first of the rows that a chart covers.
    Chart(usize),
    /// By its position on the page.
    Footnote(usize),
    /// It heads the hidden lines, and the print area ends above it.
    Unprinted,
    Blank,
}

fn block_bands(block: &Block<'_>) -> impl Iterator<Item = Band> {
    let heads = [
        (!block.title.is_empty(), Band::Title),
        (!block.subtitle.is_empty(), Band::Subtitle),
        (block.has_headings(), Band::Headings),
        (block.has_column_formulas(), Band::ColumnFormulas),
    ];
    let rows = block.rows.iter().enumerate().flat_map(|(index, row)| {
        row.starts_group.then_some(Band::Blank).into_iter().chain([Band::Figures(index)])
    });
    let below = (0..block.formulas.len()).map(Band::Formula).chain((0..block.notes.len()).map(Band::Note));
    let charts = (0..block.charts.len()).flat_map(|index| {
        [Band::Blank, Band::Chart(index)].into_iter().chain([Band::Blank; CHART_ROWS as usize - 1])
    });
    let heads = heads.into_iter().filter_map(|(is_there, band)| is_there.then_some(band));
    heads.chain(rows).chain(below).chain(charts).chain([Band::Blank])
}

/// Each row of a page's sheet, with its block's position: what is printed, the footnotes, and what is hidden.
pub(super) fn bands(page: &Page<'_>) -> Vec<(u32, usize, Band)> {
    let blocks = |is_hidden: bool| {
        let those = page.blocks.iter().enumerate().filter(move |(_, block)| block.is_hidden == is_hidden);
        those.flat_map(|(index, block)| block_bands(block).map(move |band| (index, band)))
    };
    let footnotes = (0..page.footnotes.len()).map(Band::Footnote);
    let between = footnotes.chain(blocks(true).take(1).flat_map(|_| [Band::Blank, Band::Unprinted]));
    let all = blocks(false).chain(between.map(|band| (0, band))).chain(blocks(true));
    (FIRST_ROW..).zip(all).map(|(row, (block, band))| (row, block, band)).collect()
}

pub(super) struct Addresses {
    /// The pages' sheets, then About and the two of workings.
    pub(super) sheets: Vec<String>,
    pub(super) headings: Headings,
    cells: Vec<Address>,
    by_address: foldhash::HashMap<Address, usize>,
}

impl Index<CellId> for Addresses {
    type Output = Address;

    fn index(&self, cell: CellId) -> &Address {
        &self.cells[cell.index()]
    }
}

impl Addresses {
    /// The exhibit's own workings are given their places in `workings`.
    pub(super) fn of(results: &Results, pages: &[Page<'_>], workings: &mut Workings) -> Self {
        let (model, mut headings) = (results.model(), Headings::default());
        let mut cells = vec![Address::default(); results.values.len()];
        for (sheet, page) in pages.iter().enumerate() {
            let mut headed = None;
            for (row, index, band) in bands(page) {
                let (block, own) = match band {
                    Band::Figures(own) => (&page.blocks[index], &page.blocks[index].rows[own]),
                    Band::Headings => {
                        headed = Some((index, row));
                        continue;
                    }
                    _ => continue,
                };
                let top = headed.filter(|&(block, _)| block == index);
                for ((column, cell), heading) in
                    (FIRST_FIGURE_COLUMN..=u16::MAX).zip(&own.cells).zip(&block.columns)
                {
                    let Some(cell) = *cell else { continue };
                    cells[cell.index()] = Address { sheet, row, column };
                    headings.enter(
                        model,
                        cell,
                        cells[cell.index()],
                        &own.heading,
                        top.map(|(_, top)| (top, heading)),
                    );
                }
            }
        }
        for (row, line) in (FIRST_PARAM_ROW..).zip(model.all_params()) {
            cells[model[line].first_cell.index()] = Address { sheet: pages.len(), row, column: 1 };
        }
        for line in model.workings() {
            let stretch = workings.place(model, line, &headings);
            model[line]
                .cells()
                .enumerate()
                .for_each(|(index, cell)| cells[cell.index()] = stretch.nth(index));
        }
        // Excel allows 31 characters, ignores their case, and keeps "History" for itself.
        let mut taken: foldhash::HashSet<_> =
            ["history".to_owned(), INDEX_SHEET.to_lowercase()].into_iter().collect();
        let unique = |name: &str| {
            let spellings = (1..).map(|number| {
                if number == 1 {
                    name.chars().take(31).collect()
                } else {
                    format!("{} {number}", name.chars().take(24).collect::<String>())
                }
            });
            spellings.into_iter().find(|name: &String| taken.insert(name.to_lowercase())).unwrap_or_default()
        };
        let sheets = pages
            .iter()
            .map(|page| page.name.unwrap_or("Exhibit"))
            .chain(["About", "Workings", "Workings by column"])
            .map(unique)
            .collect();
        Self { sheets, headings, by_address: cells.iter().copied().zip(0..).collect(), cells }
    }

    /// Gives a cell that is no figure the next row of the hidden sheet, unless it has one.
    pub(super) fn enter(&mut self, address: Address) -> bool {
        let is_new = *self.by_address.entry(address).or_insert(self.cells.len()) == self.cells.len();
        self.cells.extend(is_new.then_some(address));
        is_new
    }

    /// Forgets all but the first so many.
    pub(super) fn truncate(&mut self, figures: usize) {
        self.cells.drain(figures..).for_each(|address| _ = self.by_address.remove(&address));
    }

    /// Its row of the hidden sheet, which for a figure is its cell's index.
    pub(super) fn entry(&self, address: Address) -> Option<usize> {
        self.by_address.get(&address).copied()
    }

    /// Every figure's address and then every working's, in the order of the hidden sheet.
    pub(super) fn all(&self) -> &[Address] {
        &self.cells
    }

    pub(super) fn fingerprint(&self, formula: &str, sheet: usize) -> String {
        exported::fingerprint(formula, &self.sheets[sheet], |address| self.entry_at(address))
    }

    pub(super) fn about(&self) -> usize {
        self.sheets.len() - 3
    }

    /// `D5`, with the sheet's name unless it is read `from` that sheet.
    pub(super) fn name(&self, address: Address, from: Option<usize>) -> String {
        let cell = row_col_to_cell(address.row, address.column.min(16_383));
        if from == Some(address.sheet) { cell } else { format!("'{}'!{cell}", self.sheets[address.sheet]) }
    }

    /// The row of the hidden sheet that links to an address.
    fn entry_at(&self, (sheet, row, column): &exported::Address) -> Option<usize> {
        let address = Address {
            sheet: self.sheets.iter().position(|name| name == sheet)?,
            row: *row,
            column: u16::try_from(*column).ok()?,
        };
        self.entry(address)
    }
}
