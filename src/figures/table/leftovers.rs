//! The cells that gave no figure, heading, key or note. Each is passed over for a reason, and any
//! that could have been meant for a figure, or could change one, is reported.

use super::body::Table;
use super::columns::Kind;
use super::sheet::{Fates, Spot, Strip};
use super::{Reader, SHAPES};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::abridged;
use crate::figures::account::{Fate, PassedOver};
use crate::figures::collect::Collector;
use crate::figures::units;
use crate::model::PageId;
use crate::source::grid::Grid;
use crate::source::marks;
use crate::value::spelling;

pub(super) fn is_filler(spot: Spot<'_>) -> bool {
    spot.words().is_some_and(marks::is_filler)
}

/// What a title says of when a file was made.
pub(super) fn is_year_or_date(spot: Spot<'_>) -> bool {
    spelling::read_alone(&spot.text()).is_some_and(|typed| {
        typed.value.as_number().is_none()
            || typed.value.as_integer().is_some_and(|year| (1900..2200).contains(&year))
    })
}

pub(super) fn not_read(spot: Spot<'_>, why: &str) -> Diagnostic {
    Diagnostic::warning(format!("`{}` is not read: {why}", abridged(&spot.text()))).at(spot.place())
}

impl<'g> Reader<'_, '_, 'g> {
    pub(super) fn pass(&mut self, spot: Spot<'g>, reason: PassedOver, diagnostic: Option<Diagnostic>) {
        match &diagnostic {
            Some(diagnostic) if diagnostic.is_error() => spot.settle(Fate::Refused),
            _ => spot.claim(Fate::Passed(reason)),
        }
        self.collector.messages.extend(diagnostic);
    }

    /// A row of a table that holds no figure: the title of a section, a footnote, or a row gone wrong.
    pub(super) fn pass_words(&mut self, table: &Table<'g>, strip: Strip<'g>) {
        let (first, header) = (strip.spots[0], &table.header);
        let is_row = header.kind(first.column()).is_some_and(Kind::names_rows)
            && !first.words().is_some_and(marks::starts_remark);
        if let Some(figure) =
            header.figures(strip).next().filter(|_| is_row && (table.has_data || header.is_explicit))
        {
            self.suspects.push((first, figure));
        }
    }

    /// In a table with no header, a row that names a line and gives it nothing that reads as a figure.
    pub(super) fn pass_named_row(&mut self, strip: Strip<'g>, page: Option<PageId>) {
        let first = strip.spots[0];
        let lines = self
            .names
            .line_in(page, first)
            .map(|text| self.names.candidates(page, &text))
            .unwrap_or_default();
        if first.fate().is_none()
            && lines.iter().any(|&line| {
                self.names.wants_line(line)
                    && (strip.only().is_none() || self.names.model[line].shape.is_single())
            })
        {
            self.pass(first, PassedOver::Words, Some(not_read(first, "its row has no figure").help(SHAPES)));
        }
    }

    /// A row above the first header.
    pub(super) fn pass_titles(&mut self, strip: Strip<'g>) {
        let is_figure =
            |spot: &Spot<'g>| spot.is_figure() || spot.resembles_figure() && !spot.text().contains(' ');
        let (dates, figures): (Vec<_>, Vec<_>) = strip
            .iter()
            .filter(|spot| spot.fate().is_none())
            .filter(is_figure)
            .partition(|&spot| is_year_or_date(spot));
        dates.into_iter().for_each(|date| date.settle(Fate::Passed(PassedOver::Words)));
        let mut figures = figures.into_iter();
        if let Some(figure) = figures.next() {
            let warning = Diagnostic::warning(
                "this figure stands above the header and beside no line, so it is not read",
            );
            self.pass(figure, PassedOver::OutsideTable, Some(warning.at(figure.place()).help(SHAPES)));
        }
        figures.for_each(|figure| figure.claim(Fate::Passed(PassedOver::OutsideTable)));
    }

    /// Whether one cell holds a whole row, as `2023;120` does in a file that is separated by commas.
    fn is_run_together(&self, text: &str) -> bool {
        let mut parts = text.split([',', ';', '\t', '|', ' ', '=', ':']).filter(|part| !part.is_empty());
        let (Some(first), Some(last)) = (parts.next(), parts.next_back()) else { return false };
        parts.count() <= 2
            && spelling::read_alone(last).is_some()
            && (self.names.is_key(first) || self.names.is_line(None, first))
    }

    /// Gives a fate to every cell of the sheet that still has none.
    pub(super) fn sweep(&mut self, fates: &'g Fates<'g>) {
        if self.collector.messages.is_full() {
            return;
        }
        for (first, figure) in std::mem::take(&mut self.suspects) {
            if first.fate().is_none() && figure.fate().is_none() {
                let warning =
                    not_read(first, "it is no line or key of the exhibit, and its row has no figure");
                self.pass(first, PassedOver::Words, Some(warning.help("mend the row, or delete it")));
            }
        }
        for spot in fates.cells().filter(|spot| spot.fate() == Some(Fate::Heading)) {
            let is_checked = self.stated.contains_key(&std::ptr::from_ref(spot.cell));
            if let Some(unit) = self.unit_of(spot).filter(|_| !is_checked) {
                self.check_sheet_unit(spot, unit);
            }
        }
        for spot in fates.cells().filter(|spot| spot.fate().is_none()) {
            let text = spot.text();
            match units::stated(&text) {
                Some(unit) => {
                    self.check_sheet_unit(spot, unit);
                    self.pass(spot, if spot.is_unit() { PassedOver::Unit } else { PassedOver::Words }, None);
                }
                None if spot.is_figure()
                    || spot.resembles_figure()
                        && !text.contains(' ')
                        && self.names.key_in(spot).is_none()
                    || self.is_run_together(&text) =>
                {
                    self.pass(
                        spot,
                        PassedOver::OutsideTable,
                        Some(not_read(spot, "it stands in no row and column of a table").help(SHAPES)),
                    );
                }
                None => self.pass(spot, PassedOver::Words, None),
            }
        }
        self.check_hidden();
    }
}

impl Collector<'_> {
    /// Accounts for a sheet that is hidden, or holds no table.
    pub(super) fn leave_out(&mut self, grid: &Grid, fates: &Fates<'_>, is_all_unread: bool) {
        let reason = if grid.is_hidden { PassedOver::HiddenSheet } else { PassedOver::OutsideTable };
        fates.cells().for_each(|spot| spot.claim(Fate::Passed(reason)));
        let message = "these figures are in no table that Tieout can read";
        let Some(figure) = fates.cells().find(|spot| spot.is_figure()) else {
            let is_row = |spot: &Spot<'_>| spot.text().split_whitespace().any(marks::resembles_figure);
            let warning = |row: Spot<'_>| {
                Diagnostic::warning(message)
                    .at(row.place())
                    .help("separate the columns with commas, semicolons or tabs; spaces do not separate them")
            };
            return self.messages.extend(
                fates.cells().find(is_row).filter(|_| is_all_unread && !grid.is_hidden).map(warning),
            );
        };
        let is_page = grid.name.as_deref().and_then(|name| self.names.page(name)).is_some();
        let diagnostic = match () {
            () if grid.is_hidden => Diagnostic::warning("this sheet is hidden, so it is left out")
                .help("to have it read, unhide it"),
            () if is_all_unread || is_page => Diagnostic::error(message).help(SHAPES),
            () => Diagnostic::warning(format!("{message}, so this sheet is left out")).help(SHAPES),
        };
        self.is_unsure |= diagnostic.is_error();
        self.messages.push(diagnostic.at(figure.place()));
    }
}
