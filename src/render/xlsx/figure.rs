//! Writes one figure to its cell, with whatever a reader must be told of it.

use rust_xlsxwriter::{Color, Format, FormatAlign, Note, Worksheet, XlsxError};

use super::addresses::Address;
use super::formula::{Written, with_result};
use super::{Entry, INPUT_BLUE, Kind, Writer, exact_number, number, result};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::abridged_to;
use crate::eval::Status;
use crate::figures::{CARRIED, exported};
use crate::model::CellId;
use crate::render::layout::SIGNS;

pub(super) const TOO_FINE: &str = "it turns on digits past the 15 that a spreadsheet holds";

impl Writer<'_> {
    fn warn(&mut self, cell: CellId, what: &str, help: &str) {
        let model = self.results.model();
        let warning = Diagnostic::warning(format!("{} {what}", model.reference(cell)));
        self.messages.push(warning.at(&model.definition_of(cell).text).help(help));
    }

    /// Warns if a spreadsheet cannot be relied on for the figure, and gives the note for its cell.
    fn doubt(&mut self, cell: CellId, written: &Written) -> Option<&'static str> {
        let is_too_fine = self.results.at(cell).is_some_and(|value| exact_number(value).is_none());
        let is_early = self.drifts[cell.index()].is_early();
        match written {
            Written::TooLong => {
                self.warn(
                    cell,
                    "is written as a value, for Excel cannot hold its formula",
                    "it will not follow edits in the workbook; split it over several lines",
                );
                Some(
                    "A value, not a formula: Excel cannot hold this formula, so the cell does not follow edits.",
                )
            }
            Written::Typed if is_too_fine => {
                self.warn(
                    cell,
                    "has more digits than the 15 that a spreadsheet holds",
                    "the workbook has only the first 15",
                );
                Some("The exhibit's figure has more digits than the 15 that this cell holds.")
            }
            _ if self.drifts[cell.index()].cannot_follow() => {
                let cause = if is_early {
                    "spreadsheets count the days before March 1900 differently"
                } else {
                    TOO_FINE
                };
                self.warn(
                    cell,
                    "may recalculate to another figure in a spreadsheet",
                    &format!("{cause}; what it feeds may differ too"),
                );
                Some("A spreadsheet may not give the exhibit's figure here. Check it against the exhibit.")
            }
            _ => None,
        }
    }

    pub(super) fn figure(
        &mut self,
        sheet: &mut Worksheet,
        cell: CellId,
        style: Format,
    ) -> Result<(), XlsxError> {
        let (results, Address { row, column, .. }) = (self.results, self.addresses[cell]);
        let (status, value) = (results.status(cell), results.at(cell));
        let code = if status == Status::NotApplicable {
            "\"N/A\";\"N/A\";\"N/A\"".to_owned()
        } else {
            results.format(cell).excel_code()
        };
        let sign = SIGNS.iter().find(|(own, ..)| *own == status && status != Status::Missing);
        let code = sign.map_or(code.clone(), |(_, sign, _)| {
            code.split(';').map(|section| format!("{section}\"{sign}\"")).collect::<Vec<_>>().join(";")
        });
        let mut style = style.set_num_format(code).set_align(FormatAlign::Right);
        let written = std::mem::replace(&mut self.written[cell.index()], Written::Typed);
        let doubt = self.doubt(cell, &written);
        let valued = |word: &str| {
            Kind::Words(format!("{word} {}", value.map(|value| value.to_string()).unwrap_or_default()))
        };
        let (kind, remark) = match (&written, status) {
            (Written::Formula(formula), _) => (Kind::Formula(formula.clone()), None),
            (Written::TooLong, _) => (valued(exported::VALUE), None),
            (_, Status::Overridden) => {
                (Kind::Words("overridden".to_owned()), Some("Overridden: set in place of its formula."))
            }
            (_, Status::Carried) => {
                (valued(CARRIED), Some("Carried from the last filing, and not yet confirmed."))
            }
            (_, Status::Selected) => (
                Kind::Words(format!(
                    "{} {}",
                    exported::SELECTED,
                    results.inputs.reason(cell).unwrap_or_default()
                )),
                None,
            ),
            _ if self.fixed_param(cell).is_some() => (valued(exported::VALUE), None),
            _ => (Kind::Input, None),
        };
        if matches!(kind, Kind::Input) || matches!(status, Status::Carried | Status::Selected) {
            style = style.set_font_color(INPUT_BLUE);
        }
        if let Some(remark) = remark.or(doubt) {
            style = style.set_bold().set_background_color(Color::RGB(0xff_e699));
            sheet.insert_note(row, column, &Note::new(remark).add_author_prefix(false))?;
        } else if let Some(selection) = results.selection(cell) {
            let formula = self
                .replaced
                .get(&cell)
                .map(|&at| format!("\nIts formula is in {}.", self.addresses.name(at, None)));
            let note = format!("This is {}{}", abridged_to(&selection, 2000), formula.unwrap_or_default());
            style = style.set_background_color(Color::RGB(0xdd_ebf7));
            sheet.insert_note(
                row,
                column,
                &Note::new(note).add_author_prefix(false).set_width(260).set_height(110),
            )?;
        }
        let reference = results.model().reference(cell);
        let name = if results.model().is_working(cell) {
            format!("{} {reference}", exported::WORKING)
        } else {
            reference
        };
        self.index[cell.index()] = Entry { name, kind, result: result(value) };
        match (written, value) {
            (Written::Formula(formula), _) => {
                sheet.write_formula_with_format(row, column, with_result(&formula, value), &style)
            }
            (_, Some(value)) => sheet.write_number_with_format(row, column, number(value), &style),
            // A blank would be taken for zero.
            (_, None) => sheet.write_formula_with_format(row, column, with_result("NA()", None), &style),
        }
        .map(drop)
    }
}
