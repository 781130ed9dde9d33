//! Reads figures from tables: long, with lines down and keys across, or with keys down and lines across.

use std::sync::Arc;

use super::Remarks;
use super::collect::{Collector, Dialect, Raw};
use super::columns::{Column, Header, is_figure};
use super::names::split_keys;
use crate::diagnostic::words::{abridged, did_you_mean, folded};
use crate::diagnostic::{Diagnostic, Place, SourceFile};
use crate::model::PageId;
use crate::source::delimited;
use crate::source::grid::{Grid, GridCell, Row};

const SHAPES: &str = "head the columns `line`, `key` and `value`; or `line` and then the keys; or an axis's name and then the lines";

impl Collector<'_> {
    pub(super) fn read_grids(&mut self, file: &Arc<SourceFile>, grids: &[Grid]) {
        let has_semicolons = !file.text.is_empty() && delimited::separator(&file.text) == b';';
        self.dialect = if has_semicolons { Dialect::Semicolons } else { Dialect::Table };
        let unread: Vec<_> = grids.iter().filter(|grid| !self.read_grid(grid)).collect();
        let is_all_unread = unread.len() == grids.len();
        for grid in unread {
            let Some(figure) = grid.rows.iter().flat_map(Row::filled).find(|cell| is_figure(cell)) else {
                continue;
            };
            let message = "these figures are in no table that Tieout can read";
            let is_page = grid.name.as_deref().and_then(|name| self.names.page(name)).is_some();
            let diagnostic = if is_all_unread || is_page {
                Diagnostic::error(message)
            } else {
                Diagnostic::warning(format!("{message}, so this sheet is left out"))
            };
            self.is_unsure |= diagnostic.is_error();
            self.messages.push(diagnostic.at(&figure.place).help(SHAPES));
        }
    }

    /// Whether the grid holds a table.
    fn read_grid(&mut self, grid: &Grid) -> bool {
        let sheet_page = grid.name.as_deref().and_then(|name| self.names.page(name));
        let (mut header, mut page, mut has_data) = (None::<Header<'_>>, sheet_page, false);
        let mut above = Vec::new();
        for row in grid.rows.iter().filter(|row| row.filled().next().is_some()) {
            if self.messages.is_full() {
                break;
            }
            if let Some((origin, place)) = stated_origin(row).filter(|_| !has_data) {
                self.read_origin(&origin, place);
                continue;
            }
            let is_data = header.as_ref().is_some_and(|header| self.is_data(header, row, page));
            let may_replace =
                |new: &Header<'_>| match &header {
                    Some(old) if has_data || old.is_explicit => {
                        new.is_explicit
                            || new.columns.keys().next().is_some_and(|&corner| {
                                row.get(corner).is_none_or(|cell| cell.content.is_blank())
                            }) && has_data
                    }
                    _ => true,
                };
            let new =
                if is_data { None } else { Header::recognise(row, page, &self.names).filter(may_replace) };
            if new.is_some() {
                header = new;
            } else if let Some(titled) = self.page_title(row).filter(|_| !is_data && sheet_page.is_none()) {
                page = Some(titled);
            } else if let Some(header) = &header {
                if is_data || row.filled().any(is_figure) {
                    has_data = true;
                    self.read_row(header, row, &mut page);
                }
            } else if row.filled().any(is_figure) {
                above.push((row, page));
            }
        }
        // Above a header, only a row that starts with a line is data. With no header, one such row makes them all so.
        let starts_with_line = |(row, page): &(&Row, Option<PageId>)| {
            row.filled().take(2).any(|cell| !is_figure(cell) && self.is_line(*page, cell))
                || header.is_none() && row.filled().next().is_some_and(|cell| self.is_line(*page, cell))
        };
        let is_headless = header.is_none() && above.iter().any(starts_with_line);
        above.retain(|entry| is_headless || starts_with_line(entry));
        above.into_iter().for_each(|(row, page)| self.read_headless(row, page));
        is_headless || header.is_some()
    }

    fn is_line(&self, page: Option<PageId>, cell: &GridCell) -> bool {
        !self.names.candidates(page, split_keys(&cell.content.text()).0).is_empty()
    }

    /// The page that a row holding only its name introduces.
    fn page_title(&self, row: &Row) -> Option<PageId> {
        let mut cells = row.filled();
        self.names.page(&cells.next().filter(|_| cells.next().is_none())?.content.text())
    }

    fn is_data(&self, header: &Header<'_>, row: &Row, page: Option<PageId>) -> bool {
        match header.filled(row, Column::Line) {
            Some(line) => self.is_line(page, line) || self.is_line(None, line),
            None => {
                header.has(Column::OfLine)
                    && header
                        .filled(row, Column::Key)
                        .is_some_and(|key| self.names.is_key(&key.content.text()))
            }
        }
    }

    fn read_row(&mut self, header: &Header<'_>, row: &Row, page: &mut Option<PageId>) {
        // A blank page is the one above, as with merged cells.
        if let Some(cell) =
            header.filled(row, Column::Page).filter(|_| self.names.model.pages[0].name.is_some())
        {
            *page = self.names.page(&cell.content.text());
            if page.is_none() {
                self.is_unsure = true;
                return self
                    .messages
                    .push(self.names.model.unknown_page(&cell.content.text()).at(&cell.place));
            }
        }
        self.check_strays(header, row);
        let text = |column| header.filled(row, column).map(|cell| cell.content.text().into_owned());
        let remarks = Remarks {
            source: text(Column::Source),
            note: text(Column::Note),
            erratum: text(Column::Erratum),
        };
        let row_keys: Vec<_> = header
            .all(Column::Key)
            .filter_map(|column| row.get(column))
            .filter(|cell| !cell.content.is_blank())
            .collect();
        for (&column, &kind) in header
            .columns
            .iter()
            .filter(|(_, kind)| matches!(kind, Column::Value | Column::OfKey | Column::OfLine))
        {
            let (Some(figure), heading) = (row.cell(column), header.row.get(column)) else { continue };
            let Some(line) =
                (if kind == Column::OfLine { heading } else { header.filled(row, Column::Line) })
            else {
                let error = Diagnostic::error("this figure has no line")
                    .at(&figure.place)
                    .help("name its line in this row");
                self.messages.extend(is_figure(&figure).then_some(error));
                continue;
            };
            let keys: Vec<_> =
                row_keys.iter().copied().chain(heading.filter(|_| kind == Column::OfKey)).collect();
            self.read_figure(
                *page,
                line,
                &keys,
                Raw { content: figure.content, place: figure.place, remarks: remarks.clone() },
            );
        }
    }

    fn read_figure(&mut self, page: Option<PageId>, line: &GridCell, keys: &[&GridCell], raw: Raw) {
        let text = line.content.text();
        let (name, own_keys) = split_keys(&text);
        let Some(found) = self.line(page, name, &line.place) else { return };
        let texts: Vec<_> = keys.iter().map(|key| key.content.text()).collect();
        let beside = texts
            .iter()
            .zip(keys)
            .map(|(text, key)| (&**text, &key.place))
            .filter(|(text, _)| !own_keys.contains(text));
        self.add(
            found,
            &own_keys.iter().map(|&key| (key, &line.place)).chain(beside).collect::<Vec<_>>(),
            raw,
        );
    }

    /// Reports figures that stand where no figure is read, so that none is silently left out.
    fn check_strays(&mut self, header: &Header<'_>, row: &Row) {
        let is_long = header.has(Column::Value) && !header.has(Column::OfKey) && !header.has(Column::OfLine);
        for cell in row.filled().filter(|cell| is_figure(cell)) {
            let kind = header.columns.get(&cell.column).copied();
            let after_figure = cell
                .column
                .checked_sub(1)
                .and_then(|left| header.columns.get(&left))
                .is_some_and(|left| matches!(left, Column::Value | Column::OfKey | Column::OfLine));
            let diagnostic = match (kind, header.row.get(cell.column)) {
                (None | Some(Column::Note | Column::Source | Column::Label | Column::Unknown), _)
                    if after_figure && is_cut_at_comma(row, cell) =>
                {
                    Diagnostic::error("this looks like the rest of a number that was split at its comma")
                        .at(&cell.place)
                        .help("put the number in quotes, or write it without the comma")
                }
                (None, _) => Diagnostic::error("this figure is in a column with no heading")
                    .at(&cell.place)
                    .help("head the column, or remove the figure; a number with commas needs quotes"),
                (Some(Column::Unknown), Some(heading)) => {
                    let text = heading.content.text();
                    if header.has(Column::OfLine) {
                        self.line(None, &text, &heading.place);
                        continue;
                    }
                    let keys = self
                        .names
                        .model
                        .frame
                        .axes
                        .iter()
                        .flat_map(|axis| axis.key_names())
                        .chain(["value", "key"]);
                    let hint = did_you_mean(&text, keys).filter(|_| !is_figure(heading));
                    if is_long {
                        Diagnostic::warning(format!("the column `{}` is not read", abridged(&text)))
                            .at(&heading.place)
                            .help("the figures are taken from the `value` column")
                    } else {
                        self.is_unsure = true;
                        Diagnostic::error(format!("the exhibit has no key `{}`", abridged(&text)))
                            .at(&heading.place)
                            .help(SHAPES)
                            .help_if(hint)
                    }
                }
                _ => continue,
            };
            self.messages.push(diagnostic);
        }
    }

    /// A row with no header: perhaps a page, then the line, any keys, and the figure.
    fn read_headless(&mut self, row: &Row, page: Option<PageId>) {
        let cells: Vec<_> = row.filled().collect();
        let own_page = self.names.page(&cells[0].content.text());
        match &cells[usize::from(own_page.is_some())..] {
            [line, keys @ .., figure] => {
                let raw = Raw {
                    content: figure.content.clone(),
                    place: figure.place.clone(),
                    remarks: Remarks::default(),
                };
                self.read_figure(own_page.or(page), line, keys, raw);
            }
            _ => self.messages.push(
                Diagnostic::error("this row needs a line and a figure").at(&cells[0].place).help(SHAPES),
            ),
        }
    }
}

/// Whether `cell` is bare digits that follow a whole number and a comma, as in `1,250`.
fn is_cut_at_comma(row: &Row, cell: &GridCell) -> bool {
    let (Some(left), Place::Text(span)) = (row.get(cell.column - 1), &cell.place) else { return false };
    let before = span.file.text[..span.range().start].strip_suffix(',');
    before.is_some_and(|before| before.ends_with(|c: char| c.is_ascii_digit()))
        && !left.content.text().contains(['.', '/'])
        && span.text().starts_with(|c: char| c.is_ascii_digit())
        && !span.text().contains(['/', '-'])
}

/// `origin, frozen` or `origin: frozen`, above the table.
fn stated_origin(row: &Row) -> Option<(String, Place)> {
    let cells: Vec<_> = row.filled().collect();
    let words =
        folded(&cells.iter().map(|cell| cell.content.text()).collect::<Vec<_>>().join(" ")).replace(':', "");
    let origin = words.strip_prefix("origin ").filter(|origin| ["printed", "frozen"].contains(origin))?;
    Some((origin.to_owned(), cells.last()?.place.clone()))
}
