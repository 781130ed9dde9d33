//! Defined names, for the lines that the exhibit names.

use foldhash::HashSet;
use rust_xlsxwriter::utility::row_col_to_cell_absolute;

use super::Writer;
use super::addresses::Address;
use crate::model::LineId;

/// The name as Excel allows it. One that it would take for a cell, such as `x1` or `rc`, gets a `_`.
fn allowed(name: &str) -> String {
    let name: String =
        name.chars().take(200).map(|c| if c.is_alphanumeric() || c == '.' { c } else { '_' }).collect();
    let lower = name.to_lowercase();
    let letters = lower.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_address = letters.len() <= 3 && letters.len() < lower.len();
    // Excel also reads a name that only starts as R1C1 does.
    let is_relative = ["r", "c", "rc"].iter().any(|start| {
        lower
            .strip_prefix(start)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(|c: char| c.is_ascii_digit()))
    });
    let is_taken = ["true", "false", "print_area", "print_titles"].contains(&lower.as_str());
    if is_address || is_relative || is_taken || !name.starts_with(char::is_alphabetic) {
        format!("_{name}")
    } else {
        name
    }
}

impl Writer<'_> {
    /// The rectangles that a line's figures fill: one, or one for each row of a triangle. A total stands apart.
    pub(super) fn areas(&self, cells: impl Iterator<Item = crate::model::CellId>) -> Vec<[Address; 2]> {
        let mut cells: Vec<_> = cells.map(|cell| self.addresses[cell]).collect();
        cells.sort_unstable_by_key(|at| (at.sheet, at.row, at.column));
        let rows = cells.chunk_by(|a, b| (a.sheet, a.row, a.column + 1) == (b.sheet, b.row, b.column));
        let mut areas = Vec::<[Address; 2]>::new();
        for [first, last] in rows.map(|row| [row[0], row[row.len() - 1]]) {
            match areas.last_mut() {
                Some([top, end])
                    if (top.column, Address { row: end.row + 1, ..*end }) == (first.column, last) =>
                {
                    *end = last
                }
                _ => areas.push([first, last]),
            }
        }
        areas
    }

    /// All that a line's figures lie within, without its total.
    fn extent(&self, line: LineId) -> Option<String> {
        let model = self.results.model();
        let cells: Vec<_> = model[line]
            .cells()
            .filter(|&cell| !model.is_total(cell))
            .map(|cell| self.addresses[cell])
            .collect();
        let (rows, columns) = (cells.iter().map(|at| at.row), cells.iter().map(|at| at.column.min(16_383)));
        let first = row_col_to_cell_absolute(rows.clone().min()?, columns.clone().min()?);
        let last = row_col_to_cell_absolute(rows.max()?, columns.max()?);
        let sheet = &self.addresses.sheets[cells[0].sheet];
        Some(if first == last { format!("='{sheet}'!{first}") } else { format!("='{sheet}'!{first}:{last}") })
    }

    /// Each name and its cells: a line's `name` as it is, and a word that is its id after its page's name.
    pub(super) fn names(&self) -> Vec<(String, String)> {
        let (model, mut taken, mut names) = (self.results.model(), HashSet::default(), Vec::new());
        for line in model.all_lines().chain(model.all_params()) {
            let link = model.link_of(line).map(|link| format!("{}.", model[link].name)).unwrap_or_default();
            let name = match &model[line].details().name {
                Some(name) => format!("{link}{name}"),
                None if model[line].number().is_some() => continue,
                None if link.is_empty() && model.page_ids().count() == 1 => model[line].id.to_string(),
                None => model.line_reference(line),
            };
            let mut totals = model[line].cells().filter(|&cell| model.is_total(cell));
            let total = totals.next().filter(|_| totals.next().is_none()).map(|cell| {
                let at = self.addresses[cell];
                format!(
                    "='{}'!{}",
                    self.addresses.sheets[at.sheet],
                    row_col_to_cell_absolute(at.row, at.column.min(16_383))
                )
            });
            for (name, cells) in
                [(allowed(&name), self.extent(line)), (allowed(&format!("{name}.total")), total)]
            {
                names.extend(cells.filter(|_| taken.insert(name.to_lowercase())).map(|cells| (name, cells)));
            }
        }
        names
    }
}
