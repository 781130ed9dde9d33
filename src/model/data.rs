//! Data files: tables that an exhibit names, and that give it keys, labels, groups and which cells exist.
//!
//! They are part of the layout, so they are read before any formula. Their figures are kept as typed,
//! for `figures` to read as it reads any other file's.

use std::sync::Arc;

use super::axes::Axis;
use super::{AxisId, LineId, Map, Position};
use crate::diagnostic::words::{abridged, did_you_mean, folded, list};
use crate::diagnostic::{Built, Diagnostic, Messages, Place, SourceFile};
use crate::source::grid::{Content, Grid, GridCell, Row};
use crate::source::{Files, Text, beside, marks, table_file};
use crate::syntax::Name;
use crate::value::{Value, spelling};

/// What the layout took a cell of a data file for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Taken {
    Heading,
    Key,
    /// A key's label or group.
    Words,
    Figures,
}

/// A line's figure, or with `Total` in place of a key its total, as the file has it.
#[derive(Debug)]
pub(crate) struct Datum {
    /// On the line's one or two axes.
    pub(super) keys: [u32; 2],
    pub(crate) column: u32,
    pub(crate) content: Content,
    pub(crate) place: Place,
}

impl Datum {
    pub(crate) fn at(&self, axes: &[AxisId]) -> Position {
        axes.iter().copied().zip(self.keys).collect()
    }
}

/// What one line takes from a data file.
#[derive(Debug)]
pub(crate) struct Column {
    pub(crate) line: LineId,
    /// In the order of its figures' keys.
    pub(crate) axes: Vec<AxisId>,
    pub(crate) figures: Vec<Datum>,
    pub(crate) totals: Vec<Datum>,
    /// The titles and headings over it, which may state a unit.
    pub(crate) headings: Vec<GridCell>,
}

#[derive(Debug)]
pub(crate) struct DataFile {
    /// Its path, wherever the exhibit writes it.
    pub(crate) named: Vec<Text>,
    pub(crate) file: Arc<SourceFile>,
    pub(crate) columns: Vec<Column>,
    /// The rows and columns that gave something other than figures: a sheet, and in it a row or a column from a row on.
    pub(crate) taken: Vec<(usize, Stretch, Taken)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stretch {
    Row(u32),
    Column { column: u32, rows: [u32; 2] },
}

impl Stretch {
    pub(crate) fn holds(self, row: u32, column: u32) -> bool {
        match self {
            Self::Row(own) => own == row,
            Self::Column { column: own, rows: [first, last] } => {
                own == column && (first..=last).contains(&row)
            }
        }
    }
}

impl DataFile {
    /// A warning for each column of figures that nothing reads.
    fn unread_columns(&self, grids: &[Grid]) -> Vec<Diagnostic> {
        let headers = self.taken.iter().filter_map(|&(sheet, stretch, _)| {
            Some((sheet, grids[sheet].rows.iter().find(|row| stretch == Stretch::Row(row.number))?))
        });
        let unread = headers.flat_map(|(sheet, header)| {
            let is_read = move |column: u32| {
                self.taken
                    .iter()
                    .any(|(own, stretch, _)| *own == sheet && stretch.holds(header.number + 1, column))
            };
            let has_figures = move |column: u32| {
                let below = grids[sheet]
                    .rows
                    .iter()
                    .filter(|row| row.number > header.number)
                    .filter_map(|row| row.get(column));
                below
                    .take(100)
                    .any(|cell| !cell.content.is_blank() && key_value(&cell.content.text()).is_some())
            };
            header.filled().filter(move |heading| {
                !is_read(heading.column)
                    && has_figures(heading.column)
                    && !marks::is_total(&heading.content.text())
            })
        });
        let warn = |heading: &GridCell| {
            let warning = Diagnostic::warning(format!(
                "the column `{}` is not read",
                abridged(&heading.content.text())
            ));
            warning.at(&heading.place).help("give it an input that reads this file, or remove it")
        };
        unread.map(warn).collect()
    }
}

/// A data file, and which of its sheets is meant.
#[derive(Clone, Debug)]
pub(super) struct Named {
    pub(super) file: Text,
    pub(super) sheet: Option<Text>,
}

/// The data files that have been opened so far, each once. None is one that could not be.
pub(super) struct Shelf<'f> {
    files: &'f dyn Files,
    open: Map<std::path::PathBuf, Option<Opened>>,
}

type Opened = (DataFile, Arc<[Grid]>);

/// One sheet of an open data file.
pub(super) struct Sheet {
    file: usize,
    index: usize,
    grids: Arc<[Grid]>,
    pub(super) named: Text,
}

impl<'f> Shelf<'f> {
    pub(super) fn new(files: &'f dyn Files) -> Self {
        Self { files, open: Map::default() }
    }

    pub(super) fn sheet(
        &mut self,
        Named { file: named, sheet }: &Named,
        messages: &mut Messages,
    ) -> Option<Sheet> {
        let path = beside(named);
        let entry = self.open.entry(path.clone());
        let file = entry.index();
        let opened = entry.or_insert_with(|| {
            let bytes = messages.keep(self.files.read(&path).map_err(|error| error.at(named)))?;
            let (file, grids) = table_file(&path.display().to_string(), bytes, messages)?;
            Some((DataFile { named: Vec::new(), file, columns: Vec::new(), taken: Vec::new() }, grids.into()))
        });
        let (data, grids) = opened.as_mut()?;
        data.named.push(named.clone());
        let grids = Arc::clone(grids);
        let names = || grids.iter().filter_map(|grid| grid.name.as_deref());
        let mut fitting = grids.iter().enumerate().filter(|(_, grid)| match sheet {
            Some(sheet) => grid.name.as_deref().is_none_or(|name| folded(name) == folded(sheet.as_str())),
            None => !grid.is_hidden && grid.rows.iter().any(|row| row.filled().next().is_some()),
        });
        let index = match (fitting.next(), fitting.next(), sheet) {
            (Some((index, _)), None, _) => Ok(index),
            (None, _, None) => Err(Diagnostic::error(format!("{} is empty", path.display())).at(named)),
            (.., Some(sheet)) => Err(Diagnostic::error(format!("{} has no sheet `{sheet}`", path.display()))
                .at(sheet)
                .help(format!("its sheets are {}", list(names(), "and")))),
            (Some(_), Some(_), None) => {
                Err(Diagnostic::error(format!("{} has several sheets", path.display()))
                    .at(named)
                    .help(format!("say which with `sheet:` {}", list(names(), "or"))))
            }
        };
        Some(Sheet { file, index: messages.keep(index)?, grids, named: named.clone() })
    }

    fn file(&mut self, sheet: &Sheet) -> Option<&mut DataFile> {
        self.open[sheet.file].as_mut().map(|(file, _)| file)
    }

    pub(super) fn note(&mut self, sheet: &Sheet, stretch: Stretch, taken: Taken) {
        self.file(sheet).into_iter().for_each(|file| file.taken.push((sheet.index, stretch, taken)));
    }

    pub(super) fn keep(&mut self, sheet: &Sheet, column: Column) {
        self.file(sheet).into_iter().zip([column]).for_each(|(file, column)| file.columns.push(column));
    }

    pub(super) fn close(self, messages: &mut Messages) -> Vec<DataFile> {
        for (file, grids) in
            self.open.values().flatten().filter(|_| !messages.has_errors()).collect::<Vec<_>>()
        {
            messages.extend(file.unread_columns(grids));
        }
        self.open.into_values().flatten().map(|(file, _)| file).collect()
    }
}

/// A cell as a key: as it shows, so that 0005 keeps its zeros, and without a footnote's mark.
pub(super) fn key_text(cell: &GridCell) -> Name {
    let text = cell.content.shown().map_or_else(|| cell.content.text(), Into::into);
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return text.as_ref().into();
    }
    let text = text.strip_prefix('\'').unwrap_or(&text);
    marks::unmarked(text).filter(|bare| key_value(bare).is_some()).unwrap_or(text).into()
}

pub(super) fn key_value(text: &str) -> Option<Value> {
    let whole = text.parse::<i64>().ok().map(Value::from);
    whole.or_else(|| Some(spelling::read(text, Default::default())?.value))
}

pub(super) fn is_headed(cell: &GridCell, headings: &[&str]) -> bool {
    let plain = |text: &str| folded(text).replace('_', " ");
    let own = plain(&cell.content.text());
    // A unit in brackets is no part of a heading: Payroll ($00).
    let bare = own.split_once(" (").map_or(&*own, |(bare, _)| bare);
    headings.iter().any(|heading| [&*own, bare].contains(&plain(heading).as_str()))
}

/// The rows under a header, each with a key in one column.
pub(super) struct Records<'s> {
    sheet: &'s Sheet,
    pub(super) header: &'s Row,
    pub(super) key_column: u32,
    pub(super) rows: Vec<(&'s GridCell, &'s Row)>,
    pub(super) total: Option<&'s Row>,
}

impl Sheet {
    fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.grids[self.index].rows.iter().filter(|row| row.filled().next().is_some())
    }

    /// The column with one of these headings, among the first rows.
    pub(super) fn headed(&self, headings: &[&str]) -> Option<(&Row, u32)> {
        const SEARCHED: usize = 30;
        let column =
            |row: &'_ Row| row.filled().find(|cell| is_headed(cell, headings)).map(|cell| cell.column);
        self.rows().take(SEARCHED).find_map(|row| Some((row, column(row)?)))
    }

    /// The table whose keys are under one of these headings, or else in its first column.
    pub(super) fn records(&self, headings: &[&str], axis: &Axis) -> Built<Records<'_>> {
        let width = |row: &Row, from: u32| row.filled().filter(|cell| cell.column > from).count();
        let named = self.headed(headings);
        let first =
            self.rows().filter(|row| row.filled().nth(1).is_some()).filter_map(|row| row.filled().next());
        let key_column =
            named.map(|(_, column)| column).or_else(|| first.map(|cell| cell.column).min()).unwrap_or(0);
        // The header is the first row as wide as any, which a title or a heading merged over the others is not.
        let below = self.rows().filter(|row| named.is_none_or(|(header, _)| row.number >= header.number));
        let widest = below.clone().map(|row| width(row, key_column)).max().unwrap_or(0);
        let is_header = |row: &&Row| {
            let corner = row.get(key_column).filter(|corner| !corner.content.is_blank());
            let is_named = named.is_some_and(|(header, _)| header.number == row.number);
            match named {
                Some(_) if !is_named && corner.is_some() => false,
                _ => {
                    width(row, key_column) == widest
                        && corner.is_none_or(|corner| is_named || key_value(&key_text(corner)).is_none())
                }
            }
        };
        let header = below
            .clone()
            .take(if named.is_some() { 2 } else { usize::MAX })
            .find(is_header)
            .or(named.map(|(row, _)| row));
        let is_above_figures = |header: &&Row| {
            named.is_some()
                || !self
                    .rows()
                    .take_while(|row| row.number < header.number)
                    .any(|row| width(row, key_column) == widest)
        };
        let header = header.filter(is_above_figures).ok_or_else(|| {
            let place = self
                .rows()
                .flat_map(Row::filled)
                .next()
                .map_or_else(|| Place::from(&self.named), |cell| cell.place.clone());
            Diagnostic::error("this table has no header")
                .at(place)
                .help(format!("head the column of keys `{}`", axis.name))
        })?;
        let mut records = Records { sheet: self, header, key_column, rows: Vec::new(), total: None };
        let total = axis.total().map(|total| folded(axis.key_name(total)));
        let is_total = |text: &str| {
            marks::is_total(text)
                || total.as_ref().is_some_and(|total| text.parse::<u64>().is_err() && *total == folded(text))
        };
        for row in self.rows().filter(|row| row.number > header.number) {
            let figure = || {
                row.filled()
                    .find(|cell| cell.column != key_column && marks::resembles_figure(&cell.content.text()))
            };
            let is_remark = |key: &str| {
                records.total.is_some()
                    || !key.starts_with(|first: char| first.is_ascii_digit()) && marks::starts_remark(key)
            };
            match row.get(key_column).filter(|key| !key.content.is_blank()) {
                Some(key) if is_total(&key.content.text()) => records.total = Some(row),
                Some(key) if is_remark(&key.content.text()) && figure().is_none() => {}
                Some(key) => records.rows.push((key, row)),
                None => match figure() {
                    Some(_) if row.filled().any(|cell| is_total(&cell.content.text())) => {
                        records.total = Some(row)
                    }
                    Some(figure) => {
                        let hint = format!("give the row its {}, or remove it", axis.name);
                        return Err(Diagnostic::error("this figure's row has no key")
                            .at(&figure.place)
                            .help(hint));
                    }
                    None => {}
                },
            }
        }
        if records.rows.is_empty() {
            let place =
                header.filled().next().map_or_else(|| Place::from(&self.named), |cell| cell.place.clone());
            return Err(Diagnostic::error("there are no rows under this header").at(place));
        }
        Ok(records)
    }
}

impl<'s> Records<'s> {
    pub(super) fn find(&self, headings: &[&str]) -> Option<&'s GridCell> {
        let found = |heading: &&str| {
            self.header.filled().find(|cell| cell.column != self.key_column && is_headed(cell, &[heading]))
        };
        headings.iter().find_map(found)
    }

    /// The one column with the first of these headings that any has.
    pub(super) fn column(&self, headings: &[&str], named: &Text) -> Built<&'s GridCell> {
        let own: Vec<_> = self.header.filled().map(|cell| cell.content.text()).collect();
        let Some(found) = self.find(headings) else {
            let near = did_you_mean(headings[0], own.iter().map(|heading| &**heading));
            let all = format!(
                "its columns are {}; name one with `column:`",
                list(own.iter().map(|text| format!("`{}`", abridged(text))), "and")
            );
            let message = format!("{} has no column `{}`", self.sheet.named, headings[0]);
            return Err(Diagnostic::error(message).at(named).help(all).help_if(near));
        };
        match self
            .header
            .filled()
            .find(|cell| cell.column > found.column && is_headed(cell, &[&found.content.text()]))
        {
            Some(second) => {
                Err(Diagnostic::error(format!("two columns are headed `{}`", headings[0])).at(&second.place))
            }
            None => Ok(found),
        }
    }

    pub(super) fn stretch(&self, column: u32) -> Stretch {
        let last =
            self.rows.last().map(|(_, row)| *row).into_iter().chain(self.total).map(|row| row.number).max();
        Stretch::Column { column, rows: [self.header.number + 1, last.unwrap_or(0)] }
    }

    /// The words above the figures of a column, or of the whole table.
    pub(super) fn headings(&self, column: Option<&GridCell>) -> Vec<GridCell> {
        let above = self.sheet.rows().take_while(|row| row.number < self.header.number).flat_map(Row::filled);
        above.chain(column).chain(self.header.get(self.key_column)).cloned().collect()
    }
}
