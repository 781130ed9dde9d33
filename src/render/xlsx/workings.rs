//! The Workings sheet, whose rows hold the series that are no unbroken range of the pages.

use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use super::addresses::{Address, Addresses, Stretch};
use super::formula::{Site, with_result, within_limits};
use super::{Entry, Writer};
use crate::figures::exported::WORKING;
use crate::model::Map;
use crate::value::Value;

/// Under the sheet's two rows of explanation and a blank one.
const FIRST_ROW: u32 = 3;

/// Rows by their formulas, so that a fit's coefficient and base share theirs.
#[derive(Default)]
pub(super) struct Workings(Map<Vec<String>, (String, Vec<Option<Value>>)>);

impl Workings {
    pub(super) fn sheet(&self, addresses: &Addresses) -> Result<Option<Worksheet>, XlsxError> {
        let mut sheet = Worksheet::new();
        sheet
            .set_name(&addresses.sheets[addresses.workings()])?
            .set_column_width(0, 58)?
            .set_landscape()
            .set_print_fit_to_pages(1, 0);
        sheet.write_string_with_format(0, 0, "Workings", &Format::new().set_bold())?;
        sheet.write_string(
            1,
            0,
            "Series that the pages' formulas read. They follow the inputs, so there is nothing to edit here.",
        )?;
        for (row, (formulas, (label, values))) in (FIRST_ROW..).zip(&self.0) {
            sheet.write_string(row, 0, label)?;
            for (column, (formula, value)) in (1..).zip(formulas.iter().zip(values)) {
                sheet.write_formula(row, column, with_result(formula, *value))?;
            }
        }
        Ok((!self.0.is_empty()).then_some(sheet))
    }
}

impl Writer<'_> {
    pub(super) fn working_row(
        &mut self,
        site: Site<'_>,
        what: &str,
        cells: Vec<(String, Option<Value>)>,
    ) -> Option<Stretch> {
        let last = u16::try_from(cells.len()).ok().filter(|&length| length < 16_384)?;
        let (formulas, values): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        let entry = self.workings.0.entry(formulas.into_iter().map(within_limits).collect::<Option<_>>()?);
        let first =
            Address { sheet: self.addresses.workings(), row: FIRST_ROW + entry.index() as u32, column: 1 };
        if let indexmap::map::Entry::Vacant(entry) = entry {
            for (column, (formula, &value)) in (1..).zip(entry.key().iter().zip(&values)) {
                self.addresses.enter(Address { column, ..first });
                let kind = self.addresses.fingerprint(formula, first.sheet);
                self.index.push(Entry { name: format!("{WORKING} {}", site.purpose), kind, value });
            }
            entry.insert((format!("{}: {what}", site.purpose), values));
        }
        Some(Stretch { first, last: Address { column: last, ..first } })
    }
}
