//! The About sheet: params, live requirements, and the record of how the workbook was made.

use rust_xlsxwriter::{Format, FormatAlign, Worksheet, XlsxError};

use super::Writer;
use super::addresses::{Address, FIRST_PARAM_ROW};
use super::sheet::{bold, depth, height};
use crate::audit::Check;
use crate::figures::Filed;
use crate::render::record;

impl Writer<'_> {
    pub(super) fn about_sheet(
        &mut self,
        check: Option<&Check>,
        filed: Option<&Filed>,
    ) -> Result<Worksheet, XlsxError> {
        let (results, model, captions) = (self.results, self.results.model(), &self.results.plan().captions);
        let index = self.addresses.about();
        let mut sheet = Worksheet::new();
        sheet
            .set_name(&self.addresses.sheets[index])?
            .set_screen_gridlines(false)
            .set_paper_size(1)
            .set_print_fit_to_pages(1, 0);
        sheet.set_column_width(0, 44)?.set_column_width(1, 14)?.set_column_width(2, 70)?;
        self.text(
            &mut sheet,
            Address { sheet: index, row: 0, column: 0 },
            &results.phrases(&captions.title),
            &bold(),
        )?;
        let status = results.words(&captions.status).unwrap_or_else(|| "not stated".to_owned());
        sheet.write_string(1, 0, format!("Status: {status}. Exported by {}.", record::VERSION))?;
        sheet.write_string(
            2,
            0,
            "Edit the blue cells; the rest follow. To read them back: tieout run EXHIBIT --inputs THIS.xlsx",
        )?;
        sheet.write_string(3, 0, "An inner ROUND, or a factor such as (1+1E-15), keeps binary noise from deciding a half or a comparison.")?;

        let mut row = FIRST_PARAM_ROW;
        for line in model.all_params() {
            sheet.write_string_with_format(FIRST_PARAM_ROW - 1, 0, "Params", &bold())?.write_string(
                row,
                0,
                model[line].id.as_str(),
            )?;
            self.figure(&mut sheet, model[line].first_cell, Format::new())?;
            if self.fixed_param(model[line].first_cell).is_some() {
                sheet.write_string(row, 2, " fixes the layout, so change it in the exhibit and not here")?;
            }
            row += 1;
        }

        let tie_out = check.map(|check| {
            let counts = record::tally_rows(&check.summary)
                .into_iter()
                .map(|(count, name, _)| [name.to_owned(), count.to_string()]);
            let sentences = std::iter::once(record::outcome(check)).chain(record::grounds(check));
            sentences.map(|sentence| [sentence, String::new()]).chain(counts).collect()
        });
        let sections: [(_, Vec<[String; 2]>); 4] = [
            (
                "Notes",
                captions
                    .notes
                    .iter()
                    .filter_map(|note| Some([results.words(note)?, String::new()]))
                    .collect(),
            ),
            ("Tie-out when exported", tie_out.unwrap_or_default()),
            (
                "Figures set or carried",
                record::departures(results)
                    .into_iter()
                    .map(|(cell, how)| [model.reference(cell), how.to_owned()])
                    .collect(),
            ),
            (
                "Source files and their SHA-256",
                record::digests(results, filed).into_iter().map(Into::into).collect(),
            ),
        ];
        for (title, rows) in sections.into_iter().filter(|(_, rows)| !rows.is_empty()) {
            sheet.write_string_with_format(row + 1, 0, title, &bold())?;
            row += 2;
            for [first, second] in rows {
                if second.is_empty() {
                    let words = crate::diagnostic::words::abridged_to(&first, 30_000);
                    sheet.merge_range(
                        row,
                        0,
                        row,
                        2,
                        &words,
                        &Format::new().set_text_wrap().set_align(FormatAlign::Top),
                    )?;
                    sheet.set_row_height(row, height(depth(&words, 128)))?;
                } else {
                    sheet.write_row(row, 0, [first, second])?;
                }
                row += 1;
            }
        }
        self.requirements(&mut sheet, row + 1)?;
        Ok(sheet)
    }
}
