//! Warnings about figures that are read, but may not be what they seem.

use smallvec::SmallVec;

use super::Reader;
use super::columns::{Column, Kind};
use super::header::Header;
use super::sheet::{Spot, Strip};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::{abridged, count};
use crate::figures::account::{Fate, PassedOver};
use crate::figures::units::{self, Unit};
use crate::model::{CellId, LineId};
use crate::value::Format;

fn is_percentage(figure: Spot<'_>) -> bool {
    let format = figure.cell.content.stored().map(|stored| stored.format);
    figure.words().is_some_and(|text| text.contains('%'))
        || matches!(format, Some(Format::Number(style)) if style.percent)
}

impl<'g> Reader<'_, '_, 'g> {
    /// The cells of a row that state a unit for its figures.
    pub(super) fn units_in(&self, header: &Header<'g>, strip: Strip<'g>) -> SmallVec<[Spot<'g>; 2]> {
        let states_unit = |spot: &Spot<'g>| {
            let Some(words) = spot.words() else { return false };
            match header.kind(spot.column()) {
                Some(kind) if kind.holds_figures() => false,
                None if words == "%" => false,
                Some(Kind::Line | Kind::Key) => words.contains([' ', '(']) && units::stated(words).is_some(),
                // Prose may speak of a percentage that is not the figure's.
                Some(Kind::Note | Kind::Reason | Kind::Source | Kind::Erratum | Kind::Aside) => {
                    units::stated(words).is_some_and(|unit| unit != Unit::Percent || spot.is_unit())
                }
                _ => units::stated(words).is_some(),
            }
        };
        strip.iter().filter(states_unit).collect()
    }

    /// Notes a figure that has been read, and warns of each of the `units` that it is not in.
    pub(super) fn note_figure<'u>(
        &mut self,
        cell: CellId,
        figure: Spot<'g>,
        strip: Strip<'g>,
        units: impl Iterator<Item = &'u Spot<'g>>,
    ) where
        'g: 'u,
    {
        let line = self.names.model[cell].line;
        self.lines.insert(line);
        self.has_percent = self.has_percent || is_percentage(figure);
        if self.grid.layout.hides(strip.row.number, figure.column()) {
            self.hidden.push(figure);
        }
        if figure.fate() == Some(Fate::Figure) {
            let warning = Diagnostic::warning(
                "this merged cell gives the same figure to each row or column that it covers",
            );
            self.report(
                warning
                    .at(figure.place())
                    .help("if it is their sum, split it; if not, unmerge it and repeat the figure"),
            );
        }
        for &spot in units {
            let Some(unit) = self.unit_of(spot) else { continue };
            spot.claim(Fate::Passed(PassedOver::Unit));
            if !(unit == Unit::Percent && is_percentage(figure) || self.collector.is_in(unit, line)) {
                self.stated.insert(std::ptr::from_ref(spot.cell), None);
                self.report(unit.not_applied(&spot.text()).at(spot.place()));
            }
        }
    }

    /// The unit that a cell states, until it has been reported. The exhibit's own keys and axes state none.
    pub(super) fn unit_of(&mut self, spot: Spot<'g>) -> Option<Unit> {
        *self.stated.entry(std::ptr::from_ref(spot.cell)).or_insert_with(|| {
            let words = spot.words()?;
            units::stated(words).filter(|_| !self.names.is_key(words) && self.names.axis(words).is_none())
        })
    }

    /// Warns of a unit that a title or a footnote states, unless some figure on the sheet is in it.
    pub(super) fn check_sheet_unit(&mut self, spot: Spot<'g>, unit: Unit) {
        let is_met = *self.met.entry(unit).or_insert_with(|| {
            unit == Unit::Percent && self.has_percent
                || self.lines.iter().any(|&line| self.collector.is_in(unit, line))
        });
        if !is_met && !self.lines.is_empty() {
            self.report(unit.not_applied(&spot.text()).at(spot.place()));
        }
    }

    pub(super) fn check_hidden(&mut self) {
        if let Some(first) = self.hidden.first() {
            let message = format!(
                "this sheet gives {} from hidden rows or columns",
                count(self.hidden.len(), "figure")
            );
            self.report(
                Diagnostic::warning(message)
                    .at(first.place())
                    .help("they are read; unhide them, or delete them"),
            );
        }
    }

    /// A sheet kept from before a renumbering has the right labels beside the wrong numbers.
    pub(super) fn check_label(&mut self, line: LineId, label: Spot<'g>) {
        let (model, lines) = (self.names.model, self.names.labelled(&label.text()));
        if let Some(&other) = lines.first().filter(|_| !lines.contains(&line)) {
            let message = format!(
                "this is the label of {}, but the figure is read as {}",
                model.line_reference(other),
                model.line_reference(line)
            );
            self.report(Diagnostic::warning(message).at(label.place()).help("check the line's number"));
        }
    }

    /// The same, where a line's number stands under or over its label.
    pub(super) fn check_headings(&mut self, line: LineId, column: &Column<'g>) {
        let Some((heading, &upper)) = column.heading.zip(column.over.first()) else { return };
        let names_line = |spot| {
            self.names
                .line_in(self.page, spot)
                .is_some_and(|text| self.names.candidates(self.page, &text) == [line])
        };
        if names_line(upper) {
            upper.settle(Fate::Heading);
            heading.claim(Fate::Heading);
        } else if heading.bracketed_number().is_some() && upper.column() == column.index {
            self.check_label(line, upper);
        }
    }

    /// Words over a group of keys, where a line's name belongs, may be meant for another line than the only one that fits.
    pub(super) fn check_group(&mut self, line: LineId, column: &Column<'g>) {
        let is_group = |spot: &&Spot<'g>| {
            spot.fate().is_none() && self.displaced.iter().any(|heading| heading.is(**spot))
        };
        if let Some(&words) = column.over.iter().find(is_group) {
            words.settle(Fate::Passed(PassedOver::Words));
            let message = format!(
                "`{}` is no line, so the figures under it are read as {}, the only line with their keys",
                abridged(&words.text()),
                self.names.model.line_reference(line)
            );
            self.report(
                Diagnostic::warning(message)
                    .at(words.place())
                    .help("head them with the line's name or label"),
            );
        }
    }
}
