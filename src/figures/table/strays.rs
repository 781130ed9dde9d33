//! The cells of a row of figures that stand where no figure is read.

use super::columns::Kind;
use super::header::Header;
use super::leftovers::{is_filler, is_year_or_date, not_read};
use super::sheet::{Spot, Strip};
use super::{Reader, SHAPES};
use crate::diagnostic::words::{abridged, did_you_mean};
use crate::diagnostic::{Diagnostic, Place};
use crate::figures::account::{Fate, PassedOver};
use crate::source::marks;

fn has_digit(spot: Spot<'_>) -> bool {
    spot.words().is_none_or(|text| text.contains(|c: char| c.is_ascii_digit()))
}

/// Whether `spot` is bare digits that follow a whole number and a comma, as in `1,250`.
fn is_cut_at_comma(left: Spot<'_>, spot: Spot<'_>) -> bool {
    let Place::Text(span) = spot.place() else { return false };
    span.follows_digit_and_comma() && !left.text().contains(['.', '/']) && !span.text().contains(['/', '-'])
}

fn unread_column(heading: Spot<'_>) -> Diagnostic {
    Diagnostic::warning(format!("the column `{}` is not read", abridged(&heading.text()))).at(heading.place())
}

impl<'g> Reader<'_, '_, 'g> {
    pub(super) fn pass_strays(&mut self, header: &Header<'g>, strip: Strip<'g>) {
        let is_long = header.has(Kind::Value) && !header.has(Kind::OfKey) && !header.has(Kind::OfLine);
        let is_divided = header.is_divided();
        for spot in strip
            .iter()
            .filter(|spot| matches!(spot.fate(), None | Some(Fate::Note | Fate::Passed(PassedOver::Unit))))
        {
            let figure_at = |index: Option<u32>| {
                strip
                    .get(index?)
                    .filter(|_| index.and_then(|index| header.kind(index)).is_some_and(Kind::holds_figures))
            };
            let (left, right) =
                (figure_at(spot.column().checked_sub(1)), figure_at(spot.last.checked_add(1)));
            let column = header.column(spot.column());
            let kind = column.map(|column| column.kind);
            let holds_words = matches!(
                kind,
                None | Some(Kind::Note | Kind::Reason | Kind::Source | Kind::Label | Kind::Unit)
            ) || is_long && kind == Some(Kind::Unknown);
            let (reason, diagnostic) = match kind {
                _ if holds_words
                    && left.is_some_and(|left| is_cut_at_comma(left, spot))
                    && spot.is_figure() =>
                {
                    let error =
                        Diagnostic::error("this looks like the rest of a number that was split at its comma");
                    (
                        PassedOver::UnknownColumn,
                        Some(
                            error
                                .at(spot.place())
                                .help("put the number in quotes, or write it without the comma"),
                        ),
                    )
                }
                Some(Kind::RowNumber) => (
                    PassedOver::Numbering,
                    spot.count().is_none().then(|| not_read(spot, "its column numbers the rows")),
                ),
                None if spot.column() < header.columns[0].index
                    && spot.count().is_some()
                    && header.is_explicit =>
                {
                    (PassedOver::Numbering, None)
                }
                None | Some(Kind::Unknown) => self.stray(header, strip, spot, [left, right]),
                Some(Kind::Unit) => {
                    let is_unknown = has_digit(spot) && !spot.is_unit()
                        || spot.words().is_some_and(marks::is_sign) && !is_filler(spot);
                    (PassedOver::Unit, is_unknown.then(|| not_read(spot, "units are never applied")))
                }
                // Across a gap, it may belong to a second table whose header has gone wrong.
                Some(kind @ (Kind::Note | Kind::Reason | Kind::Source | Kind::Label | Kind::Aside))
                    if is_divided
                        && (spot.is_figure()
                            || self.names.key_in(spot).is_some()
                            || kind == Kind::Aside && self.names.line_in(self.page, spot).is_some()) =>
                {
                    let hint = "if it belongs to another table, give that a header of its own";
                    (
                        PassedOver::ForTheReader,
                        Some(not_read(spot, "its column is only for the reader").help(hint)),
                    )
                }
                // A footnote's number or a date is a likely note, and any other number is not.
                Some(Kind::Note | Kind::Reason | Kind::Source | Kind::Label)
                    if !is_long
                        && spot.is_figure()
                        && spot.count().is_none_or(|number| number > 20)
                        && spot.bracketed_number().is_none()
                        && !is_year_or_date(spot) =>
                {
                    let heading = column.map(|column| column.name.as_ref()).unwrap_or_default();
                    let warning = Diagnostic::warning(format!(
                        "this figure is under `{heading}`, so it is taken for words"
                    ));
                    (
                        PassedOver::ForTheReader,
                        Some(
                            warning
                                .at(spot.place())
                                .help("if it is a figure, head its column with its line or key"),
                        ),
                    )
                }
                _ => (PassedOver::ForTheReader, None),
            };
            self.pass(spot, reason, diagnostic);
        }
    }

    /// A cell in a column whose heading is missing or unknown, with the figures to its left and right.
    fn stray(
        &mut self,
        header: &Header<'g>,
        strip: Strip<'g>,
        spot: Spot<'g>,
        [left, right]: [Option<Spot<'g>>; 2],
    ) -> (PassedOver, Option<Diagnostic>) {
        let (names, text) = (self.names, spot.text());
        let heading = header.column(spot.column()).and_then(|column| column.heading);
        let is_beside = [left, right].into_iter().flatten().any(Spot::is_figure);
        let apart = |is_error: bool| {
            let message =
                format!("`{text}` stands in a cell of its own, so it is no part of the figure beside it");
            let diagnostic = if is_error { Diagnostic::error(message) } else { Diagnostic::warning(message) };
            Some(diagnostic.at(spot.place()).help("put it in the figure's own cell, or delete it"))
        };
        let is_signs = heading.is_some_and(|heading| {
            heading.text().to_lowercase().contains("sign") || heading.text().contains("+/-")
        });
        let diagnostic = match heading {
            _ if marks::is_sign(&text) && (is_beside || is_signs) => {
                apart(is_signs || heading.is_none() && (right.is_some() || !is_filler(spot)))
            }
            None if text == "%"
                && left.is_some_and(|left| left.is_figure() && !left.text().contains('%')) =>
            {
                apart(true)
            }
            None if text == "%" && left.is_none() && is_beside => apart(false),
            _ if spot.is_unit() => return (PassedOver::Unit, None),
            None if spot.is_figure() => Some(
                Diagnostic::error("this figure is in a column with no heading")
                    .at(spot.place())
                    .help("head the column, or remove the figure; a number with commas needs quotes"),
            ),
            Some(heading) if spot.resembles_figure() => self.unknown_heading(header, heading, spot),
            // The figures to its right may be its own, and not those of the row's first cell.
            _ if (names.line_in(self.page, spot).is_some() || names.key_in(spot).is_some())
                && header.figures(strip).any(|figure| figure.column() < spot.column())
                && header.figures(strip).any(|figure| figure.column() > spot.column()) =>
            {
                Some(
                    not_read(spot, "it names a line or a key, but its column is not headed as one")
                        .help(SHAPES),
                )
            }
            None if has_digit(spot) => Some(
                not_read(spot, "its column has no heading")
                    .help("head the column `note` to keep it with the figure"),
            ),
            Some(heading) if has_digit(spot) && is_beside => {
                Some(unread_column(heading).help("head it `note` to keep it with the figure"))
            }
            _ => None,
        };
        (PassedOver::UnknownColumn, diagnostic)
    }

    fn unknown_heading(
        &mut self,
        header: &Header<'g>,
        heading: Spot<'g>,
        spot: Spot<'g>,
    ) -> Option<Diagnostic> {
        let text = heading.text();
        if !spot.is_figure() {
            return Some(unread_column(heading).help(SHAPES));
        }
        if header.has(Kind::Line) && header.has(Kind::Value) && !header.has(Kind::OfKey) {
            heading.claim(Fate::Passed(PassedOver::UnknownColumn));
            return Some(unread_column(heading).help("the figures are taken from the `value` column"));
        }
        [heading, spot].into_iter().for_each(|spot| spot.settle(Fate::Refused));
        if !header.has(Kind::Line) {
            // The line may be on another page, where it would be found.
            return self.collector.line(self.page, &text, heading.place()).map(|_| unread_column(heading));
        }
        self.collector.is_unsure = true;
        let keys =
            self.names.model.frame.axes.iter().flat_map(|axis| axis.key_names()).chain(["value", "key"]);
        let hint = (!heading.is_figure()).then(|| did_you_mean(&text, keys)).flatten();
        let error = Diagnostic::error(format!("the exhibit has no key `{}`", abridged(&text)));
        Some(error.at(heading.place()).help(SHAPES).help_if(hint))
    }
}
