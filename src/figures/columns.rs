//! Recognises a table's header row, and what each of its columns holds.

use std::collections::BTreeMap;

use super::LAST_YEAR;
use super::names::{Names, split_keys};
use crate::diagnostic::words::folded;
use crate::model::PageId;
use crate::source::grid::{Content, GridCell, Row};
use crate::value::spelling;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Page,
    /// The names of lines.
    Line,
    /// Keys.
    Key,
    Value,
    Source,
    Note,
    Erratum,
    Label,
    /// Anything else that is there only for the reader.
    Aside,
    /// Figures of the key that heads it.
    OfKey,
    /// Figures of the line that heads it.
    OfLine,
    Unknown,
}

impl Column {
    pub(super) fn holds_figures(self) -> bool {
        matches!(self, Self::Value | Self::OfKey | Self::OfLine)
    }
}

/// The headings that mark the column of lines, the surest first.
const LINE_HEADINGS: [&str; 11] =
    ["line", "lines", "line number", "line no", "line #", "ref", "reference", "id", "name", "input", "item"];

pub(super) struct Header<'g> {
    pub(super) row: &'g Row,
    pub(super) columns: BTreeMap<u32, Column>,
    /// It names its first column, so it is no title or stray row that merely looks like a header.
    pub(super) is_explicit: bool,
}

pub(super) fn is_figure(cell: &GridCell) -> bool {
    match &cell.content {
        Content::Text(text) => {
            spelling::read_alone(text.trim_start_matches(super::CARRIED)).is_some()
                || text.starts_with('#') && text.ends_with(['!', '?'])
        }
        content => !content.is_blank(),
    }
}

fn by_heading(heading: &str, names: &Names<'_>) -> Column {
    match heading {
        "page" | "sheet" => Column::Page,
        "value" | "values" | "figure" | "amount" | "filed" => Column::Value,
        "key" | "keys" | "key 1" | "key 2" | "key 3" | "key 4" | "key1" | "key2" | "key3" | "key4" => {
            Column::Key
        }
        "source" => Column::Source,
        "note" | "notes" | "comment" | "comments" | "remark" | "remarks" => Column::Note,
        "erratum" => Column::Erratum,
        "label" | "description" | "title" => Column::Label,
        "unit" | "units" | "formula" | "shown" | "status" | LAST_YEAR => Column::Aside,
        _ if LINE_HEADINGS.contains(&heading) => Column::Aside,
        _ if names.is_axis(heading) => Column::Key,
        _ => Column::Unknown,
    }
}

impl<'g> Header<'g> {
    pub(super) fn recognise(row: &'g Row, page: Option<PageId>, names: &Names<'_>) -> Option<Self> {
        let headings: Vec<(&GridCell, String)> =
            row.filled().map(|cell| (cell, folded(&cell.content.text()))).collect();
        let columns =
            headings.iter().map(|(cell, heading)| (cell.column, by_heading(heading, names))).collect();
        let header = Self { row, columns, is_explicit: true };
        let titled = |wanted: &[&str]| {
            wanted
                .iter()
                .find_map(|wanted| headings.iter().find(|(_, heading)| heading == wanted))
                .map(|(cell, _)| cell.column)
        };
        let is_line =
            |cell: &GridCell| !names.candidates(page, split_keys(&cell.content.text()).0).is_empty();
        let has_lines = headings.iter().any(|(cell, _)| {
            header.columns[&cell.column] == Column::Unknown
                && is_line(cell)
                && (header.has(Column::Key) || !is_figure(cell))
        });
        match titled(&LINE_HEADINGS) {
            Some(column) => header.lines_down(Some(column), names),
            None if has_lines => header.lines_across(&is_line),
            // An axis and then words is a header of lines, though none of them is known.
            None if header.has(Column::Key)
                && header.has(Column::Unknown)
                && !header.has(Column::Value)
                && !row.filled().any(|cell| is_figure(cell) || names.is_key(&cell.content.text())) =>
            {
                Some(header)
            }
            None => header.lines_down(titled(&["label", "description"]), names),
        }
    }

    fn lines_down(mut self, line_column: Option<u32>, names: &Names<'_>) -> Option<Self> {
        let first = self.row.filled().next()?;
        for cell in self.row.filled().filter(|cell| names.is_key(&cell.content.text())) {
            self.columns.entry(cell.column).and_modify(|column| {
                *column = if *column == Column::Unknown { Column::OfKey } else { *column }
            });
        }
        // Without the word `line`, a figure that is no key makes this a row of data.
        if line_column.is_none()
            && self.row.filled().any(|cell| {
                self.columns[&cell.column] == Column::Unknown
                    && is_figure(cell)
                    && cell.content.text().contains(['.', ',', '%'])
            })
        {
            return None;
        }
        // Above the names of the lines, the corner may be blank, or say what runs across.
        let corner = match self.columns[&first.column] {
            Column::Unknown | Column::Key if !is_figure(first) => Some(first.column),
            _ => first.column.checked_sub(1),
        };
        self.is_explicit = line_column.is_some();
        self.columns.insert(line_column.or(corner)?, Column::Line);
        let has_figures = self.has(Column::Value) || self.has(Column::OfKey);
        // With its lines named, a header whose keys are all misspelt is still a header, and is told so.
        (has_figures
            || self.is_explicit
                && self.has(Column::Unknown)
                && self.row.filled().next().is_some_and(|cell| self.columns[&cell.column] != Column::Unknown))
        .then_some(self)
    }

    fn lines_across(mut self, is_line: &dyn Fn(&GridCell) -> bool) -> Option<Self> {
        let first = self.row.filled().next()?;
        for cell in self.row.filled() {
            match self.columns[&cell.column] {
                Column::Unknown | Column::Value if is_line(cell) => {
                    _ = self.columns.insert(cell.column, Column::OfLine)
                }
                // A figure beside a line's name makes this a row of data.
                Column::Unknown if is_figure(cell) => return None,
                _ => {}
            }
        }
        self.is_explicit = self.has(Column::Key);
        let corner = if self.columns[&first.column] == Column::Unknown {
            Some(first.column)
        } else {
            first.column.checked_sub(1)
        };
        self.columns.extend(corner.filter(|_| !self.is_explicit).map(|column| (column, Column::Key)));
        (self.is_explicit || !self.row.filled().any(is_figure)).then_some(self)
    }

    /// This header with the lines that a second row of headings names, as (1) stands under its label.
    pub(super) fn continued_by(&self, row: &'g Row, page: Option<PageId>, names: &Names<'_>) -> Option<Self> {
        let is_number = |cell: &GridCell| {
            cell.content.text().starts_with(['(', '-'])
                && !names.candidates(page, &cell.content.text()).is_empty()
        };
        let kept = self
            .columns
            .iter()
            .filter(|(_, kind)| !kind.holds_figures() && **kind != Column::Unknown)
            .map(|(&column, &kind)| (column, kind));
        let columns = kept.chain(row.filled().map(|cell| (cell.column, Column::OfLine))).collect();
        (self.filled(row, Column::Key).is_none() && row.filled().all(is_number)).then_some(Self {
            row,
            columns,
            is_explicit: true,
        })
    }

    /// Whether its corner is blank, and all else in it is known.
    pub(super) fn is_bare(&self) -> bool {
        let corner = self.columns.keys().next().and_then(|&corner| self.row.get(corner));
        corner.is_none_or(|cell| cell.content.is_blank()) && !self.has(Column::Unknown)
    }

    /// The words, in a row that has no figures, that show this table to be over: any under a
    /// heading of figures, or any at all where the rows name no line.
    pub(super) fn ended_by<'r>(&self, row: &'r Row) -> Option<&'r GridCell> {
        let over_figures =
            row.filled().find(|cell| self.columns.get(&cell.column).is_some_and(|kind| kind.holds_figures()));
        over_figures.or_else(|| row.filled().next().filter(|_| !self.has(Column::Line)))
    }

    pub(super) fn has(&self, wanted: Column) -> bool {
        self.all(wanted).next().is_some()
    }

    pub(super) fn all(&self, wanted: Column) -> impl Iterator<Item = u32> {
        self.columns.iter().filter(move |(_, column)| **column == wanted).map(|(&index, _)| index)
    }

    /// The row's cell in the first column of a kind, unless it is blank.
    pub(super) fn filled<'r>(&self, row: &'r Row, wanted: Column) -> Option<&'r GridCell> {
        row.get(self.all(wanted).next()?).filter(|cell| !cell.content.is_blank())
    }
}
