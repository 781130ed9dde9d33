//! Writes one page of the exhibit to its sheet.

use rust_xlsxwriter::{Color, Format, FormatAlign, FormatBorder, Formula, Worksheet, XlsxError};

use super::addresses::{Address, Band, FIRST_FIGURE_COLUMN, FIRST_ROW, bands};
use super::binary::Stake;
use super::formula::{Site, within_limits};
use super::headings::{Key, as_number};
use super::{Writer, number};
use crate::eval::{Phrase, joined};
use crate::render::layout::{Block, Heading, Page, words};

const FIGURE_WIDTH: usize = 13;
const WIDEST_LABEL: usize = 70;
const WIDEST_FORMULA: usize = 26;
const ROW_HEIGHT: f64 = 15.0;

pub(super) fn bold() -> Format {
    Format::new().set_bold()
}

fn faint() -> Format {
    Format::new().set_font_color(Color::RGB(0x56_6070))
}

/// The rows of text that wrapping to `width` characters takes.
fn depth(phrases: &[Phrase<'_>], width: usize) -> usize {
    textwrap::wrap(&joined(phrases), width).len().min(20)
}

impl Writer<'_> {
    pub(super) fn page_sheet(&mut self, index: usize, page: &Page<'_>) -> Result<Worksheet, XlsxError> {
        let (results, captions) = (self.results, &self.results.plan().captions);
        let mut sheet = Worksheet::new();
        let at = |row: u32, column: u16| Address { sheet: index, row, column };
        let mut title = results.phrases(&captions.title);
        title.extend(
            results.words(&captions.status).into_iter().flat_map(|status| words(format!(" ({status})"))),
        );
        self.text(&mut sheet, at(0, 0), &title, &faint())?;

        let headings = || page.blocks.iter().flat_map(|block| &block.rows).map(|row| &row.heading);
        let widest = |text: &dyn Fn(&Heading<'_>) -> String| {
            headings().map(|heading| text(heading).chars().count()).max().unwrap_or(0)
        };
        let widths = [
            widest(&|heading| heading.number.to_owned()) + 1,
            widest(&|heading| joined(&heading.marked_label())).clamp(16, WIDEST_LABEL),
            widest(&|heading| joined(&heading.formula)).clamp(2, WIDEST_FORMULA),
        ];
        let mut row = FIRST_ROW;
        for block in &page.blocks {
            for band in bands(block) {
                self.band(&mut sheet, at(row, 0), block, band, widths)?;
                row += 1;
            }
        }
        let figures =
            page.blocks.iter().flat_map(|block| &block.rows).flat_map(|row| row.cells.iter().flatten());
        let lines: std::collections::BTreeSet<_> = figures.map(|&cell| results.model()[cell].line).collect();
        lines.into_iter().try_for_each(|line| self.validate(&mut sheet, line))?;
        for (row, (mark, note)) in (row..).zip(&page.footnotes) {
            self.text(&mut sheet, at(row, 0), &[words(format!("{mark} ")), note.clone()].concat(), &faint())?;
        }

        let columns =
            page.blocks.iter().map(|block| block.columns.len()).max().unwrap_or(1).clamp(1, 16_000) as u16;
        let cells =
            page.blocks.iter().flat_map(|block| &block.rows).flat_map(|row| row.cells.iter().flatten());
        let figure_width = cells.map(|&cell| results.shown(cell).len() + 2).fold(FIGURE_WIDTH, usize::max);
        for (column, width) in (0..).zip(widths) {
            sheet.set_column_width(column, width as f64)?;
        }
        sheet.set_column_range_width(
            FIRST_FIGURE_COLUMN,
            FIRST_FIGURE_COLUMN + columns - 1,
            figure_width as f64,
        )?;
        sheet
            .set_name(&self.addresses.sheets[index])?
            .set_screen_gridlines(false)
            .set_paper_size(1)
            .set_margins(0.5, 0.5, 0.6, 0.6, 0.3, 0.3);
        sheet.set_print_fit_to_pages(1, u16::from(row <= 90)).set_footer("&L&A&RPage &P of &N");
        if columns > 7 {
            sheet.set_landscape();
        }
        Ok(sheet)
    }

    fn band(
        &mut self,
        sheet: &mut Worksheet,
        start: Address,
        block: &Block<'_>,
        band: Band,
        widths: [usize; 3],
    ) -> Result<(), XlsxError> {
        let at = |column: u16| Address { column, ..start };
        let figure_columns = FIRST_FIGURE_COLUMN..=u16::MAX;
        let ruled = |format: Format, is_last: bool| {
            if is_last { format.set_border_bottom(FormatBorder::Thin) } else { format }
        };
        let mut lines = 1;
        match band {
            Band::Title => self.text(sheet, start, &block.title, &bold().set_font_size(12))?,
            Band::Subtitle => self.text(sheet, start, &block.subtitle, &bold())?,
            Band::Headings => {
                let style = ruled(bold().set_text_wrap(), !block.has_column_formulas());
                sheet
                    .write_string_with_format(start.row, 1, &block.corner, &style)?
                    .write_blank(start.row, 2, &style)?;
                for (column, heading) in figure_columns.zip(&block.columns) {
                    let label = heading.marked_label();
                    lines = lines.max(depth(&label, FIGURE_WIDTH - 1));
                    self.text(sheet, at(column), &label, &style.clone().set_align(FormatAlign::Right))?;
                }
            }
            Band::ColumnFormulas => {
                let style = ruled(faint().set_align(FormatAlign::Right).set_text_wrap(), true);
                sheet.write_blank(start.row, 1, &style)?.write_blank(start.row, 2, &style)?;
                for (column, heading) in figure_columns.zip(&block.columns) {
                    let equation = heading.equation();
                    lines = lines.max(depth(&equation, FIGURE_WIDTH - 1));
                    self.text(sheet, at(column), &equation, &style)?;
                }
            }
            Band::Figures(index) => {
                let (heading, cells) = (&block.rows[index].heading, &block.rows[index].cells);
                let label = heading.marked_label();
                lines = depth(&label, widths[1]).max(depth(&heading.formula, widths[2] + 2));
                sheet.write_string(start.row, 0, heading.number)?;
                self.text(sheet, at(1), &label, &Format::new().set_text_wrap())?;
                let frame = &self.results.model().frame;
                let group =
                    self.addresses.headings.at(at(2)).map(|own| words(frame[own.axis].key_label(own.key)));
                self.text(
                    sheet,
                    at(2),
                    group.as_ref().unwrap_or(&heading.formula),
                    &faint().set_text_wrap(),
                )?;
                if cells.len() > 16_000 {
                    return Err(XlsxError::RowColumnLimitError);
                }
                cells.iter().flatten().try_for_each(|&cell| self.figure(sheet, cell))?;
            }
            Band::Formula(index) => self.text(sheet, at(1), &block.formulas[index], &faint())?,
            Band::Note(index) => self.text(sheet, start, &block.notes[index], &Format::new())?,
            Band::Blank => {}
        }
        if lines > 1 {
            sheet.set_row_height(start.row, ROW_HEIGHT * lines as f64)?;
        }
        Ok(())
    }

    /// Writes words as text. Words that quote a figure become a formula that gives text, so that they follow it.
    pub(super) fn text(
        &mut self,
        sheet: &mut Worksheet,
        at: Address,
        phrases: &[Phrase<'_>],
        style: &Format,
    ) -> Result<(), XlsxError> {
        if let Some(Key { axis, key, .. }) = self.addresses.headings.at(at)
            && let Some(value) = as_number(&self.results.model().frame[axis], key)
        {
            let style = style.clone().set_num_format(if value.as_number().is_some() {
                "General"
            } else {
                "yyyy-mm-dd"
            });
            let style =
                if at.column < FIRST_FIGURE_COLUMN { style.set_align(FormatAlign::Left) } else { style };
            return sheet.write_number_with_format(at.row, at.column, number(value), &style).map(drop);
        }
        let text = joined(phrases);
        let is_live = |phrase: &Phrase<'_>| {
            phrase.figure.is_some_and(|(term, _)| {
                term.cells().into_iter().any(|cell| self.fixed_param(cell).is_none())
            })
        };
        let live: Vec<_> = phrases.iter().map(is_live).collect();
        let piece = |(phrase, &is_live): (&Phrase<'_>, &bool)| match phrase.figure.filter(|_| is_live) {
            Some((term, format)) => Some(format!(
                "TEXT({},\"{}\")",
                self.value(term, Site::apart(at.sheet, "a label", Stake::Shown))?.text,
                format.excel_code()
            )),
            None => (phrase.text.chars().count() <= 255 && !phrase.text.contains(char::is_control))
                .then(|| format!("\"{}\"", phrase.text.replace('"', "\"\""))),
        };
        let pieces = live
            .contains(&true)
            .then(|| phrases.iter().zip(&live).map(piece).collect::<Option<Vec<_>>>())
            .flatten();
        match pieces.and_then(|pieces| within_limits(pieces.join("&"))) {
            Some(formula) => sheet.write_formula_with_format(
                at.row,
                at.column,
                Formula::new(formula).set_result(text),
                style,
            )?,
            None => sheet.write_string_with_format(
                at.row,
                at.column,
                crate::diagnostic::words::abridged_to(&text, 30_000),
                style,
            )?,
        };
        Ok(())
    }
}
