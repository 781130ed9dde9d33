//! Reads back a workbook that `export` wrote and a colleague has edited.
//!
//! A hidden sheet lists every figure with a formula that links to its cell. Excel keeps such links
//! right when rows and columns are inserted or moved, which a list of addresses would not survive.
//! Sorting leaves the links behind, so they are held against the headings before they are trusted.

mod formulas;
mod headings;

use std::sync::Arc;

use foldhash::HashMap;

pub(crate) use formulas::{Address, fingerprint};

use super::collect::{Collector, Dialect, Raw};
use super::names::split_keys;
use super::{CARRIED, Purpose, Remarks};
use crate::diagnostic::{Diagnostic, Place, SheetCell, SourceFile};
use crate::model::Map;
use crate::source::grid::{Content, Grid, GridCell};
use crate::source::workbook::is_xls;
use crate::value::arithmetic::{from_float, to_float};
use crate::value::{Value, spelling};

/// The hidden sheet. Its columns are the figure's reference, the link, and its formula's fingerprint.
pub(crate) const INDEX_SHEET: &str = "Tieout cells";
/// In place of a fingerprint: the cell is an input.
pub(crate) const INPUT: &str = "input";
/// In place of a fingerprint, and before the value: the cell was written as that, though it is no input.
pub(crate) const VALUE: &str = "value";

/// In place of a fingerprint, and before the reason: the cell is selected in place of its formula.
pub(crate) const SELECTED: &str = "selected:";

/// In place of a reference, and before one: the cell is on a sheet of workings.
pub(crate) const WORKING: &str = "a working for";
/// In place of a reference, and before a key: the cell is a heading that formulas read.
pub(crate) const KEY: &str = "the heading";

/// A row of the hidden sheet.
struct Entry<'g> {
    /// The figure's reference.
    name: &'g GridCell,
    kind: String,
    /// The cell that holds the figure, unless that has been deleted.
    address: Option<Address>,
    /// Its sheet has been sorted, which rewrites formulas.
    is_sorted: bool,
}

impl Entry<'_> {
    fn is_input(&self) -> bool {
        self.kind == INPUT || self.kind.starts_with(CARRIED) || self.kind.starts_with(SELECTED)
    }
}

impl Collector<'_> {
    pub(super) fn read_workbook(&mut self, file: &Arc<SourceFile>, grids: &[Grid]) {
        let Some(index) = grids.iter().find(|grid| grid.name.as_deref() == Some(INDEX_SHEET)) else {
            return self.read_grids(file, grids);
        };
        self.dialect = Dialect::Table;
        let mut entries = Map::default();
        for row in &index.rows {
            let (Some(name), Some(kind)) = (row.get(0), row.get(2)) else { continue };
            let address = row.get(1).and_then(|link| formulas::link(link.formula.as_ref()?, INDEX_SHEET));
            let entry = Entry { name, kind: kind.content.text().into_owned(), address, is_sorted: false };
            entries.insert(row.number as usize, entry);
        }
        let followed = match entries.values().any(|entry| entry.address.is_some()) {
            true => self.follow_sorted_rows(grids, &mut entries),
            false => Err(Diagnostic::error(
                "this exported workbook has lost its formulas, so its inputs cannot be found",
            )
            .at(file.span(0..0))
            .help("export the exhibit again, and save the edited workbook with its formulas")),
        };
        if self.messages.keep(followed).is_none() {
            self.is_unsure = true;
            return;
        }
        if is_xls(file.bytes()) {
            let warning = Diagnostic::warning("in an xls file, a formula that was changed cannot be noticed");
            let help = "only the blue cells are read; save the workbook as xlsx to be told of other edits";
            self.messages.push(warning.at(file.span(0..0)).help(help));
        }
        let figures: HashMap<_, _> =
            entries.iter().filter_map(|(&row, entry)| Some((entry.address.as_ref()?, row))).collect();
        entries.values().for_each(|entry| self.read_entry(file, grids, entry, &figures));
    }

    /// Points each entry at the row that its heading has gone to.
    fn follow_sorted_rows(
        &mut self,
        grids: &[Grid],
        entries: &mut Map<usize, Entry<'_>>,
    ) -> Result<(), Diagnostic> {
        let model = self.names.model;
        let cells: HashMap<_, _> = model.all_cells().map(|cell| (model.reference(cell), cell)).collect();
        let mut sheets = HashMap::<String, Vec<&mut Entry<'_>>>::default();
        for entry in entries.values_mut() {
            let Some((sheet, ..)) = &entry.address else { continue };
            sheets.entry(sheet.clone()).or_default().push(entry);
        }
        for grid in grids {
            let Some(entries) = grid.name.as_ref().and_then(|name| sheets.get_mut(name)) else { continue };
            let link = |entry: &&mut Entry<'_>| {
                let &(_, row, column) = entry.address.as_ref()?;
                Some((*cells.get(&*entry.name.content.text())?, row, column))
            };
            let links: Vec<_> = entries.iter().filter_map(link).collect();
            let Some(sorted) = headings::sorted(model, grid, &links)? else { continue };
            for entry in entries {
                entry.is_sorted = true;
                entry.address.iter_mut().for_each(|(_, row, _)| *row = *sorted.rows.get(row).unwrap_or(row));
            }
            self.messages.push(sorted.warning);
        }
        Ok(())
    }

    fn read_entry(
        &mut self,
        file: &Arc<SourceFile>,
        grids: &[Grid],
        entry: &Entry<'_>,
        figures: &HashMap<&Address, usize>,
    ) {
        let (reference, kind, is_input) = (entry.name.content.text(), &entry.kind, entry.is_input());
        let Some((address, cell)) =
            entry.address.as_ref().and_then(|address| Some((address, cell_at(file, grids, address)?)))
        else {
            let message = format!("the cell of {reference} has been deleted from this workbook");
            let diagnostic = if is_input { Diagnostic::error(message) } else { Diagnostic::warning(message) };
            return self.messages.push(
                diagnostic
                    .at(&entry.name.place)
                    .help("export the exhibit again, and edit only the blue cells"),
            );
        };
        // A row that was inserted among the inputs is likely meant as another key.
        let below = (address.0.clone(), address.1.saturating_add(1), address.2);
        let added =
            (is_input && !figures.contains_key(&below)).then(|| cell_at(file, grids, &below)).flatten();
        if let Some(added) =
            added.filter(|cell| matches!(cell.content, Content::Stored(_)) && cell.formula.is_none())
        {
            let warning = Diagnostic::warning(format!(
                "this figure under {reference} was added to the workbook, and is not read"
            ));
            self.messages.push(
                warning.at(added.place).help("add its key or line to the exhibit, and export it again"),
            );
        }
        let is_unedited = match kind.strip_prefix(CARRIED).or(kind.strip_prefix(VALUE)) {
            Some(written) => holds(&cell, written),
            None if is_xls(file.bytes()) => true,
            None => cell.formula.as_ref().is_some_and(|formula| {
                entry.is_sorted
                    || fingerprint(formula, &address.0, |address| figures.get(address).copied()) == *kind
            }),
        };
        let reason = kind.strip_prefix(SELECTED).map(|reason| reason.trim().to_owned());
        let is_figure = !reference.starts_with(WORKING) && !reference.starts_with(KEY);
        if is_figure && is_input == (self.purpose == Purpose::Inputs) {
            // A carried figure stays marked until it is edited.
            let content =
                if kind.starts_with(CARRIED) && is_unedited { Content::of_text(kind) } else { cell.content };
            self.add_named(
                &reference,
                Raw { content, place: cell.place, remarks: Remarks { reason, ..Remarks::default() } },
            );
        } else if !is_input && !is_unedited {
            let message = match kind.starts_with(VALUE) {
                true => format!(
                    "{reference} has been changed in this workbook, but is no input; the exhibit's own value is used"
                ),
                false => format!(
                    "the formula of {reference} has been overwritten in this workbook; the exhibit's own formula is used"
                ),
            };
            self.messages.push(
                Diagnostic::warning(message)
                    .at(cell.place)
                    .help("only the blue cells are read; to try another figure, use --set"),
            );
        }
    }

    fn add_named(&mut self, reference: &str, raw: Raw) {
        let ((line, keys), place) = (split_keys(reference), raw.place.clone());
        if let Some(line) = self.line(None, line, &place) {
            self.add(line, &keys.into_iter().map(|key| (key, &place)).collect::<Vec<_>>(), raw);
        }
    }
}

/// Whether the cell holds the value that was `written`, as far as Excel's digits go.
fn holds(cell: &GridCell, written: &str) -> bool {
    let as_stored = |value: Value| {
        value.as_number().and_then(|number| from_float(to_float(number)).ok()).map_or(value, Value::from)
    };
    cell.content.text().trim() == written.trim()
        || matches!(cell.content, Content::Stored(stored) if spelling::read_alone(written).map(|typed| as_stored(typed.value)) == Some(stored.value))
}

fn cell_at(file: &Arc<SourceFile>, grids: &[Grid], (sheet, row, column): &Address) -> Option<GridCell> {
    let grid = grids.iter().find(|grid| grid.name.as_ref() == Some(sheet))?;
    let found = grid
        .rows
        .binary_search_by_key(row, |own| own.number)
        .ok()
        .and_then(|index| grid.rows[index].get(*column));
    Some(found.cloned().unwrap_or_else(|| {
        let place = Place::Cell(SheetCell {
            file: Arc::clone(file),
            sheet: sheet.to_string().into(),
            row: *row,
            column: *column,
        });
        GridCell { column: *column, content: Content::Blank, formula: None, place }
    }))
}
