//! Writes one page of the exhibit to its sheet.

use rust_xlsxwriter::{Color, Format, FormatAlign, FormatBorder, Formula, Worksheet, XlsxError};

use super::addresses::{Address, Band, FIRST_FIGURE_COLUMN, bands};
use super::binary::Stake;
use super::formula::{Site, within_limits};
use super::headings::{GROUP_COLUMN, Key, as_number};
use super::{Writer, number, paper};
use crate::diagnostic::words::abridged_to;
use crate::eval::{Phrase, joined};
use crate::render::layout::{Block, Heading, Page, Row, words};

const FIGURE_WIDTH: usize = 13;
/// For a table of many columns with short headings, such as a triangle.
const NARROW_FIGURE: usize = 8;
const WIDEST_LABEL: usize = 70;
const WIDEST_FORMULA: usize = 26;
/// Notes and charts need this much, however narrow the tables.
const LEAST_WIDTH: usize = 84;
const MOST_COLUMNS: usize = 16_000;

/// A sheet's columns, in characters.
pub(super) struct Widths {
    /// Of the lines' numbers, labels and formulas.
    pub(super) side: [usize; 3],
    figures: Vec<usize>,
}

impl Widths {
    pub(super) fn total(&self) -> usize {
        self.side.iter().chain(&self.figures).sum()
    }

    pub(super) fn last_column(&self) -> u16 {
        FIRST_FIGURE_COLUMN + self.figures.len() as u16 - 1
    }
}

/// In points, for so many rows of text.
pub(super) fn height(lines: usize) -> f64 {
    // A height of just 15 would be taken for the default, which a spreadsheet is free to change.
    15.0 * lines as f64 + 0.75
}

pub(super) fn bold() -> Format {
    Format::new().set_bold()
}

fn faint() -> Format {
    Format::new().set_font_color(Color::RGB(0x56_6070))
}

/// The rows of text that wrapping to `width` characters takes.
pub(super) fn depth(text: &str, width: usize) -> usize {
    if text.len() <= width { 1 } else { textwrap::wrap(text, width).len().min(27) }
}

impl Writer<'_> {
    pub(super) fn page_sheet(&mut self, index: usize, page: &Page<'_>) -> Result<Worksheet, XlsxError> {
        let (results, captions) = (self.results, &self.results.plan().captions);
        let (mut sheet, bands) = (Worksheet::new(), bands(page));
        let at = |row: u32| Address { sheet: index, row, column: 0 };
        let mut title = results.phrases(&captions.title);
        title.extend(
            results.words(&captions.status).into_iter().flat_map(|status| words(format!(" ({status})"))),
        );
        self.text(&mut sheet, at(0), &title, &faint())?;

        let widths = self.widths(index, page, &bands)?;
        for (column, width) in (0..).zip(widths.side.iter().chain(&widths.figures).copied()) {
            sheet.set_column_width(column, width as f64)?;
        }
        // Every row is given its height, so that the sheet breaks into the same pages in any spreadsheet.
        let (mut printed, mut is_printed) = (0, true);
        for &(row, block, band) in &bands {
            let lines = match (band, page.blocks.get(block)) {
                (Band::Footnote(index), _) => {
                    let (mark, note) = &page.footnotes[index];
                    self.paragraph(
                        &mut sheet,
                        at(row),
                        &[words(format!("{mark} ")), note.clone()].concat(),
                        faint(),
                        &widths,
                    )?
                }
                (Band::Unprinted, _) => {
                    sheet.write_string_with_format(
                        row,
                        0,
                        "Working lines, which are not printed",
                        &faint().set_italic(),
                    )?;
                    sheet.group_rows(row + 1, bands[bands.len() - 1].0)?.group_symbols_above(true);
                    is_printed = false;
                    1
                }
                (_, Some(block)) => self.band(&mut sheet, at(row), block, band, &widths)?,
                (_, None) => 1,
            };
            sheet.set_row_height(row, height(lines))?;
            printed += if is_printed { lines } else { 0 };
        }
        let figures =
            page.blocks.iter().flat_map(|block| &block.rows).flat_map(|row| row.cells.iter().flatten());
        let lines: std::collections::BTreeSet<_> = figures.map(|&cell| results.model()[cell].line).collect();
        lines.into_iter().try_for_each(|line| self.validate(&mut sheet, line))?;
        sheet.set_name(&self.addresses.sheets[index])?.set_screen_gridlines(false);
        paper::set_up(&mut sheet, page, &bands, &widths, height(printed))?;
        Ok(sheet)
    }

    /// The group that stands in a row, if it is headed by a member of one.
    fn group_in(&self, row: Address) -> Option<(&str, &str)> {
        let Key { axis, key, .. } = self.addresses.headings.at(Address { column: GROUP_COLUMN, ..row })?;
        let axis = &self.results.model().frame[axis];
        Some((axis.heading(), axis.key_label(key)))
    }

    fn widths(
        &self,
        sheet: usize,
        page: &Page<'_>,
        bands: &[(u32, usize, Band)],
    ) -> Result<Widths, XlsxError> {
        let rows = || page.blocks.iter().flat_map(|block| &block.rows);
        let widest = |text: &dyn Fn(&Heading<'_>) -> String| {
            rows().map(|row| text(&row.heading).chars().count()).max().unwrap_or(0)
        };
        let groups = bands.iter().filter_map(|&(row, ..)| self.group_in(Address { sheet, row, column: 0 }));
        let group =
            groups.map(|(heading, label)| heading.len().max(label.chars().count()) + 1).max().unwrap_or(0);
        let count = page.blocks.iter().map(|block| block.columns.len()).max().unwrap_or(1).max(1);
        let count =
            Some(count).filter(|&count| count <= MOST_COLUMNS).ok_or(XlsxError::RowColumnLimitError)?;
        let mut figures = vec![if count > 8 { NARROW_FIGURE } else { FIGURE_WIDTH }; count];
        for block in &page.blocks {
            for (column, (width, heading)) in figures.iter_mut().zip(&block.columns).enumerate() {
                // A heading is to take about three rows at most, and to break no word.
                let label = joined(&heading.marked_label());
                let words = label.split(' ').map(|word| word.chars().count() + 3);
                let wanted = words.fold((label.chars().count() / 3 + 7).min(16), usize::max).min(20);
                let cells = block.rows.iter().filter_map(|row| row.cells[column]);
                *width =
                    cells.map(|cell| self.results.shown(cell).len() + 2).fold(wanted.max(*width), usize::max);
            }
        }
        let mut widths = Widths {
            side: [
                widest(&|heading| heading.number.to_owned()) + 1,
                widest(&|heading| joined(&heading.marked_label())).clamp(16, WIDEST_LABEL),
                widest(&|heading| joined(&heading.formula)).max(group).clamp(2, WIDEST_FORMULA),
            ],
            figures,
        };
        widths.side[1] += LEAST_WIDTH.saturating_sub(widths.total());
        Ok(widths)
    }

    fn band(
        &mut self,
        sheet: &mut Worksheet,
        start: Address,
        block: &Block<'_>,
        band: Band,
        widths: &Widths,
    ) -> Result<usize, XlsxError> {
        let at = |column: u16| Address { column, ..start };
        let mut lines = 1;
        match band {
            Band::Title => self.text(sheet, start, &block.title, &bold().set_font_size(12))?,
            Band::Subtitle => self.text(sheet, start, &block.subtitle, &bold())?,
            Band::Headings | Band::ColumnFormulas => {
                let is_top = band == Band::Headings;
                let mut style =
                    if is_top { bold() } else { faint().set_align(FormatAlign::Top) }.set_text_wrap();
                if !is_top || !block.has_column_formulas() {
                    style = style.set_border_bottom(FormatBorder::Thin);
                }
                let first = start.row + 1 + u32::from(block.has_column_formulas());
                let group = self.group_in(Address { row: first, ..start }).map_or("", |(heading, _)| heading);
                for (column, words) in (0..).zip(["", &block.corner, group]) {
                    sheet.write_string_with_format(
                        start.row,
                        column,
                        if is_top { words } else { "" },
                        &style,
                    )?;
                }
                for ((column, heading), width) in
                    (FIRST_FIGURE_COLUMN..=u16::MAX).zip(&block.columns).zip(&widths.figures)
                {
                    let label = if is_top { heading.marked_label() } else { heading.equation() };
                    lines = lines.max(depth(&joined(&label), width - if is_top { 2 } else { 0 }));
                    self.text(sheet, at(column), &label, &style.clone().set_align(FormatAlign::Right))?;
                }
            }
            Band::Figures(index) => lines = self.row(sheet, start, block, &block.rows[index], widths)?,
            Band::Formula(index) => {
                lines = self.paragraph(sheet, start, &block.formulas[index], faint(), widths)?
            }
            Band::Note(index) => {
                lines = self.paragraph(sheet, start, &block.notes[index], Format::new(), widths)?
            }
            Band::Chart(index) => {
                if let Some(chart) = self.chart(&block.charts[index], start.sheet, widths) {
                    sheet.insert_chart(start.row, 1, &chart)?;
                }
            }
            Band::Footnote(_) | Band::Unprinted | Band::Blank => {}
        }
        Ok(lines)
    }

    /// Writes a row of figures, and gives the rows of text that its heading takes.
    fn row(
        &mut self,
        sheet: &mut Worksheet,
        start: Address,
        block: &Block<'_>,
        row: &Row<'_>,
        widths: &Widths,
    ) -> Result<usize, XlsxError> {
        let (heading, at) = (&row.heading, |column: u16| Address { column, ..start });
        let formula = self.group_in(start).map_or_else(|| heading.formula.clone(), |(_, label)| words(label));
        let (label, style) =
            (heading.marked_label(), if heading.has_emphasis { bold() } else { Format::new() });
        let lines = depth(&joined(&label), widths.side[1]).max(depth(&joined(&formula), widths.side[2] + 2));
        // A line's number stands beside the first row of its label.
        let level = if lines > 1 { FormatAlign::Top } else { FormatAlign::VerticalCenter };
        let style = style.set_align(level);
        if !heading.number.is_empty() {
            sheet.write_string_with_format(start.row, 0, heading.number, &style)?;
        }
        let wrapped = |style: Format| if lines > 1 { style.set_text_wrap() } else { style };
        self.text(sheet, at(1), &label, &wrapped(style))?;
        self.text(sheet, at(2), &formula, &wrapped(faint().set_align(level)))?;
        for (column, cell) in row.cells.iter().enumerate() {
            let style = if block.has_emphasis(row, column) { bold() } else { Format::new() };
            let style =
                if heading.has_emphasis { style.set_border_bottom(FormatBorder::Double) } else { style };
            cell.iter().try_for_each(|&cell| self.figure(sheet, cell, style.clone().set_align(level)))?;
        }
        Ok(lines)
    }

    /// Writes words that wrap to the width of a sheet of paper, and gives the rows that they take.
    fn paragraph(
        &mut self,
        sheet: &mut Worksheet,
        start: Address,
        phrases: &[Phrase<'_>],
        style: Format,
        widths: &Widths,
    ) -> Result<usize, XlsxError> {
        let (mut width, mut last) = (widths.side.iter().sum::<usize>(), FIRST_FIGURE_COLUMN - 1);
        for more in &widths.figures {
            if width + more > paper::WIDEST_SHEET {
                break;
            }
            (width, last) = (width + more, last + 1);
        }
        let style = style.set_text_wrap().set_align(FormatAlign::Top);
        sheet.merge_range(start.row, 0, start.row, last, "", &style)?;
        self.text(sheet, start, phrases, &style)?;
        Ok(depth(&joined(phrases), width))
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
            None => sheet.write_string_with_format(at.row, at.column, abridged_to(&text, 30_000), style)?,
        };
        Ok(())
    }
}
