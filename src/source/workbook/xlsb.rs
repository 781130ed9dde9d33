//! The looks of an Excel binary workbook, from its records as [MS-XLSB] names them.

use super::archive::Archive;
use super::looks::{Book, Looks, Shared, u16_at, u32_at};
use crate::source::grid::Area;

const ROW_HDR: u32 = 0x00;
const CELL_BLANK: u32 = 0x01;
const CELL_ISST: u32 = 0x07;
const FMLA_ERROR: u32 = 0x0b;
/// Cells from this to `SHORT_ISST` give no column, and follow the cell before.
const SHORT_BLANK: u32 = 0x0c;
const SHORT_ISST: u32 = 0x12;
const SST_ITEM: u32 = 0x13;
const FONT: u32 = 0x2b;
const FMT: u32 = 0x2c;
const XF: u32 = 0x2f;
const COL_INFO: u32 = 0x3c;
const BUNDLE_SH: u32 = 0x9c;
const MERGE_CELL: u32 = 0xb0;
const BEGIN_CELL_XFS: u32 = 0x269;

fn records(mut part: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    /// Seven bits to a byte, with the eighth set if more follow.
    fn number(part: &mut &[u8]) -> Option<u32> {
        let length = part.iter().take(4).position(|byte| byte & 0x80 == 0)?;
        Some(part.split_off(..=length)?.iter().rev().fold(0, |sum, byte| sum << 7 | u32::from(byte & 0x7f)))
    }
    std::iter::from_fn(move || {
        let (kind, length) = (number(&mut part)?, number(&mut part)?);
        Some((kind, part.split_off(..length as usize)?))
    })
}

/// The string that starts at `at`, and what follows it.
fn string(data: &[u8], at: usize) -> (Vec<u16>, &[u8]) {
    let length = (u32_at(data, at) as usize).saturating_mul(2);
    let (text, rest) = data.get(at + 4..).and_then(|rest| rest.split_at_checked(length)).unwrap_or_default();
    (text.chunks_exact(2).map(|unit| u16_at(unit, 0)).collect(), rest)
}

pub(super) fn looks(archive: &mut Archive<'_>, main: &str) -> Book {
    let links = archive.links(main);
    let (mut book, mut shared, mut is_for_cells) = (Book::default(), Shared::default(), false);
    for (kind, data) in records(&archive.linked(&links, |link| link.kind == "styles")) {
        match kind {
            FMT => {
                _ = shared.codes.insert(u16_at(data, 0).into(), String::from_utf16_lossy(&string(data, 2).0))
            }
            FONT => shared.raised_fonts.push(u16_at(data, 6) == 1),
            BEGIN_CELL_XFS => is_for_cells = true,
            XF if is_for_cells => shared.add_style(u16_at(data, 2).into()),
            _ => {}
        }
    }
    let strings = archive.linked(&links, |link| link.kind == "sharedStrings");
    for (_, data) in records(&strings).filter(|(kind, _)| *kind == SST_ITEM) {
        let (text, rest) = string(data, 1);
        let runs = if u16_at(data, 0) & 1 == 0 { 0 } else { u32_at(rest, 0) as usize };
        shared.add_string(
            &text,
            rest.get(4..).and_then(|rest| rest.get(..runs.saturating_mul(4))).unwrap_or_default(),
        );
    }
    for (_, data) in records(&archive.part(main)).filter(|(kind, _)| *kind == BUNDLE_SH) {
        let (id, rest) = string(data, 8);
        let id = String::from_utf16_lossy(&id);
        let looks = sheet(&archive.linked(&links, |link| link.id == id), &shared);
        book.sheets.insert(String::from_utf16_lossy(&string(rest, 0).0), looks);
    }
    book
}

fn sheet(part: &[u8], shared: &Shared) -> Looks {
    let (mut looks, mut row, mut next_column) = (Looks::default(), 0, 0);
    for (kind, data) in records(part) {
        let word = |index: usize| u32_at(data, 4 * index);
        match kind {
            ROW_HDR => {
                (row, next_column) = (word(0), 0);
                if u16_at(data, 10) & 0x1000 != 0 {
                    looks.layout.hidden_rows.push(row..row.saturating_add(1));
                }
            }
            CELL_BLANK..=FMLA_ERROR | SHORT_BLANK..=SHORT_ISST => {
                let (column, style) = if kind < SHORT_BLANK { (word(0), 1) } else { (next_column, 0) };
                next_column = column.saturating_add(1);
                shared.note_style(&mut looks, (row, column), word(style) & 0xff_ffff);
                if matches!(kind, CELL_ISST | SHORT_ISST) {
                    shared.note_string(&mut looks, (row, column), word(style + 1));
                }
            }
            COL_INFO if u16_at(data, 16) & 1 != 0 => {
                looks.layout.hidden_columns.push(word(0)..word(1).saturating_add(1));
            }
            MERGE_CELL => {
                looks.layout.merged.push(Area { first: (word(0), word(2)), last: (word(1), word(3)) })
            }
            _ => {}
        }
    }
    looks
}
