//! How a page's sheet scrolls and prints: frozen headings, print area and titles, header and footer.

use rust_xlsxwriter::{Worksheet, XlsxError};

use super::addresses::{Band, FIRST_FIGURE_COLUMN, FIRST_ROW};
use super::sheet::Widths;
use crate::diagnostic::words::abridged_to;
use crate::eval::joined;
use crate::render::layout::{Margin, Page, Stamped};

/// In characters, what a turned sheet of paper holds before the print gets too small.
pub(super) const WIDEST_SHEET: usize = 210;
/// In points: a letter sheet, and a character of a column's width.
const LETTER: [f64; 2] = [612.0, 792.0];
const CHARACTER: f64 = 5.6;
/// A page is shrunk to one sheet as far as this, and a longer one is turned if it is narrowed past the other.
const SMALLEST: f64 = 0.5;
const NARROWEST: f64 = 0.7;
/// More than this, if frozen, would leave little of a window to scroll.
const MOST_FROZEN_ROWS: u32 = 8;
const MOST_FROZEN_WIDTH: usize = 80;
/// A table this short is seen whole with its own headings, so another's above it mislead no one.
const SHORT_TABLE: usize = 12;
/// Excel's limit for a header or a footer.
const LONGEST_MARGIN: usize = 255;

pub(super) fn set_up(
    sheet: &mut Worksheet,
    page: &Page<'_>,
    bands: &[(u32, usize, Band)],
    widths: &Widths,
    height: f64,
) -> Result<(), XlsxError> {
    let printed =
        &bands[..bands.iter().position(|&(.., band)| band == Band::Unprinted).unwrap_or(bands.len())];
    let last = printed.last().map_or(FIRST_ROW, |&(row, ..)| row);
    let side: usize = widths.side.iter().sum();
    let across = (widths.total() - side).div_ceil(WIDEST_SHEET - side).clamp(1, 1000) as u16;
    let room = |margin: &Margin| 0.55 + 0.19 * margin.depth() as f64;
    let narrowed = |paper: f64| ((paper - 72.0) / (widths.total() as f64 * CHARACTER)).min(1.0);
    let shrunk = |[wide, high]: [f64; 2]| {
        narrowed(wide).min((high - 72.0 * (room(&page.header) + room(&page.footer))) / height)
    };
    let (upright, turned) = (shrunk(LETTER), shrunk([LETTER[1], LETTER[0]]));
    let is_one_sheet = upright.max(turned) >= SMALLEST;
    let is_turned = if is_one_sheet { turned > 1.15 * upright } else { narrowed(LETTER[0]) < NARROWEST };
    sheet
        .set_paper_size(1)
        .set_margins(0.5, 0.5, room(&page.header), room(&page.footer), 0.35, 0.35)
        .set_header(margin(&page.header))
        .set_footer(margin(&page.footer))
        .set_header_footer_scale_with_doc(false)
        .set_print_fit_to_pages(across, is_one_sheet.into())
        .set_print_area(FIRST_ROW, 0, last, widths.last_column())?;
    if is_turned {
        sheet.set_landscape();
    }
    if across > 1 {
        sheet.set_repeat_columns(0, FIRST_FIGURE_COLUMN - 1)?;
    }
    let headings = ruling_headings(page, printed);
    if let Some([first, last]) = headings {
        sheet.set_repeat_rows(first, last)?;
    }
    let rows = headings.map(|[_, last]| last + 1).filter(|&rows| rows <= MOST_FROZEN_ROWS);
    sheet.set_freeze_panes(
        rows.unwrap_or(1),
        if side <= MOST_FROZEN_WIDTH { FIRST_FIGURE_COLUMN } else { 0 },
    )?;
    Ok(())
}

/// The first and last row of the first headings that hold for every long table under them.
fn ruling_headings(page: &Page<'_>, printed: &[(u32, usize, Band)]) -> Option<[u32; 2]> {
    let labels = |block: usize| page.blocks[block].columns.iter().map(|column| joined(&column.label));
    let tables: Vec<_> = printed.iter().filter(|(.., band)| *band == Band::Headings).collect();
    let is_long = |block: usize| page.blocks[block].rows.len() > SHORT_TABLE;
    let rules = |index: &usize| {
        let (block, mut later) = (tables[*index].1, tables[index + 1..].iter().map(|(_, block, _)| *block));
        later.all(|other| labels(other).eq(labels(block)) || is_long(block) && !is_long(other))
    };
    let &(row, block, _) = tables[(0..tables.len()).find(rules)?];
    // A title is repeated with the headings only if nothing else follows it.
    let titles =
        printed.iter().filter(|(_, own, band)| *own == block && matches!(band, Band::Title | Band::Subtitle));
    let is_alone = tables.last().is_some_and(|last| last.0 == row);
    let first = titles.map(|(row, ..)| *row).next().filter(|_| is_alone).unwrap_or(row);
    Some([first, row + u32::from(page.blocks[block].has_column_formulas())])
}

/// A header or a footer in Excel's codes, with its words cut as little as lets it fit.
fn margin(margin: &Margin) -> String {
    let coded = |longest: usize| {
        let stamp = |stamped: &Stamped| match stamped {
            Stamped::Words(words) => {
                abridged_to(words, longest).replace(char::is_control, " ").replace('&', "&&")
            }
            Stamped::Page => "&P".to_owned(),
            Stamped::Pages => "&N".to_owned(),
        };
        let part = |(side, rows): (&str, &Vec<Vec<Stamped>>)| {
            let rows: Vec<String> = rows.iter().map(|row| row.iter().map(stamp).collect()).collect();
            // The font's name keeps a first digit from being read as part of its size.
            if rows.is_empty() { String::new() } else { format!("{side}&9&\"-,Regular\"{}", rows.join("\n")) }
        };
        ["&L", "&C", "&R"].into_iter().zip(&margin.parts).map(part).collect::<String>()
    };
    (8..LONGEST_MARGIN)
        .rev()
        .map(coded)
        .find(|code| code.chars().count() <= LONGEST_MARGIN)
        .unwrap_or_default()
}
