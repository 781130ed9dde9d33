//! The looks of an Excel 97-2003 workbook, from its records as [MS-XLS] names them.

use std::io::{Cursor, Read};

use super::Refusal;
use super::looks::{Book, Looks, Shared, u16_at, u32_at};
use crate::source::grid::Area;

const FORMULA: u16 = 0x06;
const EOF: u16 = 0x0a;
const FONT: u16 = 0x31;
const CONTINUE: u16 = 0x3c;
const COL_INFO: u16 = 0x7d;
const BOUND_SHEET: u16 = 0x85;
const MUL_RK: u16 = 0xbd;
const R_STRING: u16 = 0xd6;
const XF: u16 = 0xe0;
const MERGE_CELLS: u16 = 0xe5;
const SST: u16 = 0xfc;
const LABEL_SST: u16 = 0xfd;
const NUMBER: u16 = 0x203;
const LABEL: u16 = 0x204;
const BOOL_ERR: u16 = 0x205;
const ROW: u16 = 0x208;
const RK: u16 = 0x27e;
const FORMAT: u16 = 0x41e;
const BOF: u16 = 0x809;

/// The records of the part of the stream that `stream` starts with, less those of charts inside it.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let all = std::iter::from_fn(move || {
        let (kind, (data, rest)) =
            (u16_at(stream, 0), stream.get(4..)?.split_at_checked(u16_at(stream, 2).into())?);
        stream = rest;
        Some((kind, data))
    });
    let nested = all.scan(0, |depth, (kind, data)| {
        *depth += i32::from(kind == BOF) - i32::from(kind == EOF);
        (*depth > 0).then_some((*depth == 1).then_some((kind, data)))
    });
    nested.flatten()
}

/// The characters of a string, which take two bytes each if `is_wide`.
fn characters(bytes: &[u8], is_wide: bool) -> impl Iterator<Item = u16> {
    bytes
        .chunks_exact(1 + usize::from(is_wide))
        .map(|unit| if let [byte] = unit { (*byte).into() } else { u16_at(unit, 0) })
}

pub(super) fn looks(bytes: &[u8]) -> Result<Book, Refusal> {
    let (mut file, mut stream) = (cfb::CompoundFile::open(Cursor::new(bytes))?, Vec::new());
    let name = if file.is_stream("/Workbook") { "/Workbook" } else { "/Book" };
    file.open_stream(name)?.take(bytes.len() as u64).read_to_end(&mut stream)?;

    // Before Excel 97, a string has a short length and no byte of flags.
    let has_flags = u16_at(&stream, 4) >= 0x600;
    let text = |data: &[u8], at: usize| {
        let (is_wide, start) = (has_flags && u16_at(data, at) & 1 == 1, at + usize::from(has_flags));
        String::from_utf16_lossy(
            &characters(data.get(start..).unwrap_or_default(), is_wide).collect::<Vec<_>>(),
        )
    };
    let (mut shared, mut sheets, mut strings, mut last) = (Shared::default(), Vec::new(), Vec::new(), BOF);
    for (kind, data) in records(&stream) {
        last = if kind == CONTINUE { last } else { kind };
        match kind {
            FONT => {
                // There is no font 4.
                shared.raised_fonts.extend((shared.raised_fonts.len() == 4).then_some(false));
                shared.raised_fonts.push(u16_at(data, 8) == 1);
            }
            FORMAT => _ = shared.codes.insert(u16_at(data, 0).into(), text(data, 3 + usize::from(has_flags))),
            XF => shared.add_style(u16_at(data, 2).into()),
            BOUND_SHEET => sheets.push((u32_at(data, 0) as usize, text(data, 7))),
            _ if last == SST => strings.push(data),
            _ => {}
        }
    }
    let mut strings = Strings { rest: &[], records: strings.into_iter() };
    strings.bytes(8);
    while let Some((text, runs)) = strings.string() {
        shared.add_string(&text, &runs);
    }

    sheets.sort();
    let ends: Vec<_> = sheets.iter().skip(1).map(|(start, _)| *start).chain([stream.len()]).collect();
    let sheets = sheets.into_iter().zip(ends).map(|((start, name), end)| {
        let part = stream.get(start..end).filter(|part| u16_at(part, 0) == BOF).ok_or(Refusal::Unreadable)?;
        Ok((name, sheet(part, &shared)))
    });
    Ok(Book { sheets: sheets.collect::<Result<_, Refusal>>()?, ..Book::default() })
}

/// The table of shared strings, which runs on from one record into the next.
struct Strings<'s> {
    rest: &'s [u8],
    records: std::vec::IntoIter<&'s [u8]>,
}

impl Strings<'_> {
    fn bytes(&mut self, count: usize) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        while bytes.len() < count {
            if self.rest.is_empty() {
                self.rest = self.records.next()?;
            }
            bytes.extend(self.rest.split_off(..self.rest.len().min(count - bytes.len()))?);
        }
        Some(bytes)
    }

    /// The next string's text and runs.
    fn string(&mut self) -> Option<(Vec<u16>, Vec<u8>)> {
        let head = self.bytes(3)?;
        let (length, flags) = (usize::from(u16_at(&head, 0)), head[2]);
        let runs = if flags & 8 == 0 { 0 } else { u16_at(&self.bytes(2)?, 0) };
        let phonetics = if flags & 4 == 0 { 0 } else { u32_at(&self.bytes(4)?, 0) };
        let (mut text, mut is_wide) = (Vec::new(), flags & 1 == 1);
        loop {
            let wanted = (length - text.len()) << usize::from(is_wide);
            text.extend(characters(self.rest.split_off(..self.rest.len().min(wanted))?, is_wide));
            if text.len() == length {
                break;
            }
            // Text that runs on says again how wide it is.
            self.rest = self.records.next()?;
            is_wide = self.rest.split_off_first()? & 1 == 1;
        }
        let runs = self.bytes(4 * usize::from(runs))?;
        self.bytes(phonetics as usize).map(|_| (text, runs))
    }
}

fn sheet(part: &[u8], shared: &Shared) -> Looks {
    let mut looks = Looks::default();
    for (kind, data) in records(part) {
        let word = |index: usize| u32::from(u16_at(data, 2 * index));
        let at = (word(0), word(1));
        match kind {
            NUMBER | RK | FORMULA | LABEL | R_STRING | BOOL_ERR => shared.note_style(&mut looks, at, word(2)),
            LABEL_SST => {
                looks.reach(at);
                shared.note_string(&mut looks, at, u32_at(data, 6));
            }
            MUL_RK => {
                for (column, number) in (at.1..).zip(data.get(4..).unwrap_or_default().chunks_exact(6)) {
                    shared.note_style(&mut looks, (at.0, column), u16_at(number, 0).into());
                }
            }
            ROW if word(6) & 0x20 != 0 => looks.layout.hidden_rows.push(at.0..at.0 + 1),
            COL_INFO if word(4) & 1 != 0 => looks.layout.hidden_columns.push(word(0)..word(1) + 1),
            MERGE_CELLS => looks.layout.merged.extend((1..data.len() / 2).step_by(4).map(|index| Area {
                first: (word(index), word(index + 2)),
                last: (word(index + 1), word(index + 3)),
            })),
            _ => {}
        }
    }
    looks
}
