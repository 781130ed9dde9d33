//! Reads one row of a table, leaving no figure out without a word.

use super::Remarks;
use super::collect::{Collector, Raw};
use super::columns::{Column, Header, is_figure};
use super::names::split_keys;
use crate::diagnostic::words::{abridged, did_you_mean};
use crate::diagnostic::{Diagnostic, Place};
use crate::model::{LineId, PageId};
use crate::source::grid::{GridCell, Row};

pub(super) const SHAPES: &str = "head the columns `line`, `key` and `value`; or `line` and then the keys; or an axis's name and then the lines";

/// The page and line of the rows above. A blank stands for them, as with merged cells.
pub(super) struct Context<'g> {
    pub(super) page: Option<PageId>,
    pub(super) line: Option<&'g GridCell>,
}

impl Collector<'_> {
    pub(super) fn is_line(&self, page: Option<PageId>, cell: &GridCell) -> bool {
        !self.names.candidates(page, split_keys(&cell.content.text()).0).is_empty()
    }

    pub(super) fn read_row<'g>(&mut self, header: &Header<'g>, row: &'g Row, context: &mut Context<'g>) {
        if let Some(cell) =
            header.filled(row, Column::Page).filter(|_| self.names.model.pages[0].name.is_some())
        {
            context.page = self.names.page(&cell.content.text());
            if context.page.is_none() {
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
        context.line = header.filled(row, Column::Line).or(context.line.filter(|_| !row_keys.is_empty()));
        for (&column, kind) in header.columns.iter().filter(|(_, kind)| kind.holds_figures()) {
            let (Some(figure), heading) = (row.cell(column), header.row.get(column)) else { continue };
            let Some(line) = (if *kind == Column::OfLine { heading } else { context.line }) else {
                let error = Diagnostic::error("this figure has no line")
                    .at(&figure.place)
                    .help("name its line in this row");
                self.messages.extend(is_figure(&figure).then_some(error));
                continue;
            };
            let keys: Vec<_> =
                row_keys.iter().copied().chain(heading.filter(|_| *kind == Column::OfKey)).collect();
            let raw = Raw { content: figure.content, place: figure.place, remarks: remarks.clone() };
            if let Some((found, label)) =
                self.read_figure(context.page, line, &keys, raw).zip(header.filled(row, Column::Label))
            {
                self.check_label(found, label);
            }
        }
    }

    /// Gives the line that the figure was filed under.
    fn read_figure(
        &mut self,
        page: Option<PageId>,
        line: &GridCell,
        keys: &[&GridCell],
        raw: Raw,
    ) -> Option<LineId> {
        let text = line.content.text();
        let (name, mut own_keys) = split_keys(&text);
        let texts: Vec<_> = keys.iter().map(|key| key.content.text()).collect();
        // Keys down and across name no line, but only one may have them.
        let of_grid = texts
            .first()
            .filter(|_| !self.is_line(page, line))
            .and_then(|across| self.names.only_line_with(page, &[name, across]));
        own_keys.extend(of_grid.map(|_| name));
        let found = of_grid.or_else(|| self.line(page, name, &line.place))?;
        let beside = texts
            .iter()
            .zip(keys)
            .map(|(text, key)| (&**text, &key.place))
            .filter(|(text, _)| of_grid.is_some() || !own_keys.contains(text));
        self.add(
            found,
            &own_keys.iter().map(|&key| (key, &line.place)).chain(beside).collect::<Vec<_>>(),
            raw,
        );
        Some(found)
    }

    /// A sheet kept from before a renumbering has the right labels beside the wrong numbers.
    fn check_label(&mut self, line: LineId, label: &GridCell) {
        let (model, lines) = (self.names.model, self.names.labelled(&label.content.text()));
        if let Some(&other) = lines.first().filter(|_| !lines.contains(&line)) {
            let message = format!(
                "this is the label of {}, but the figure is read as {}",
                model.line_reference(other),
                model.line_reference(line)
            );
            self.messages.push(Diagnostic::warning(message).at(&label.place).help("check the line's number"));
        }
    }

    /// Reports figures that stand where no figure is read.
    fn check_strays(&mut self, header: &Header<'_>, row: &Row) {
        let is_long = header.has(Column::Value) && !header.has(Column::OfKey) && !header.has(Column::OfLine);
        for cell in row.filled().filter(|cell| is_figure(cell)) {
            let kind = header.columns.get(&cell.column).copied();
            let after_figure = cell
                .column
                .checked_sub(1)
                .and_then(|left| header.columns.get(&left))
                .is_some_and(|left| left.holds_figures());
            let holds_words = matches!(kind, None | Some(Column::Note | Column::Source | Column::Label))
                || is_long && kind == Some(Column::Unknown);
            let diagnostic = match (kind, header.row.get(cell.column)) {
                _ if after_figure && holds_words && is_cut_at_comma(row, cell) => {
                    Diagnostic::error("this looks like the rest of a number that was split at its comma")
                        .at(&cell.place)
                        .help("put the number in quotes, or write it without the comma")
                }
                (None, _) => Diagnostic::error("this figure is in a column with no heading")
                    .at(&cell.place)
                    .help("head the column, or remove the figure; a number with commas needs quotes"),
                (Some(Column::Unknown), Some(heading)) if !header.has(Column::Line) => {
                    self.line(None, &heading.content.text(), &heading.place);
                    continue;
                }
                (Some(Column::Unknown), Some(heading)) if is_long => Diagnostic::warning(format!(
                    "the column `{}` is not read",
                    abridged(&heading.content.text())
                ))
                .at(&heading.place)
                .help("the figures are taken from the `value` column"),
                (Some(Column::Unknown), Some(heading)) => {
                    self.is_unsure = true;
                    let text = heading.content.text();
                    let keys = self
                        .names
                        .model
                        .frame
                        .axes
                        .iter()
                        .flat_map(|axis| axis.key_names())
                        .chain(["value", "key"]);
                    let hint = did_you_mean(&text, keys).filter(|_| !is_figure(heading));
                    Diagnostic::error(format!("the exhibit has no key `{}`", abridged(&text)))
                        .at(&heading.place)
                        .help(SHAPES)
                        .help_if(hint)
                }
                _ => continue,
            };
            self.messages.push(diagnostic);
        }
    }

    /// A row with no header: perhaps a page, then the line, any keys, and the figure.
    pub(super) fn read_headless(&mut self, row: &Row, page: Option<PageId>) {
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
    span.follows_digit_and_comma()
        && !left.content.text().contains(['.', '/'])
        && !span.text().contains(['/', '-'])
}
