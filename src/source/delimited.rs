//! Reads CSV and TSV text into a grid, finding the separator and each field's position.

use std::sync::Arc;

use super::grid::{Content, Grid, GridCell, Layout, Row};
use crate::diagnostic::words::thousands;
use crate::diagnostic::{Diagnostic, Place, SourceFile};
use crate::limits;

pub(crate) fn reader(separator: u8) -> csv::ReaderBuilder {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    builder
}

/// The separator that Excel's `sep=;` line names.
pub(crate) fn declared_separator(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches(['"', '\r']).as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator] => Some(*separator),
        _ => None,
    }
}

/// The separator that splits the most of the first rows. Commas lose a tie, since they also
/// occur inside figures.
pub(crate) fn separator(text: &str) -> u8 {
    let splits = |&separator: &u8| {
        let records = reader(separator).from_reader(text.as_bytes()).into_byte_records();
        records.take(200).flatten().filter(|record| record.len() > 1).count()
    };
    // R's `write.table` puts spaces between quoted names.
    let is_spaced = text.lines().take(2).any(|line| {
        let after =
            line.strip_prefix('"').and_then(|rest| rest.split_once('"')).map_or("", |(_, after)| after);
        after.starts_with(' ')
            && after.trim_start().starts_with(|c: char| !",;|".contains(c))
            && !after.contains('\t')
    }) && text.lines().take(200).all(|line| line.is_empty() || line.starts_with('"'));
    declared_separator(text)
        .or(is_spaced.then_some(b' '))
        .or_else(|| [b',', b'|', b';', b'\t'].into_iter().max_by_key(splits))
        .unwrap_or(b',')
}

pub(crate) fn parse(file: &Arc<SourceFile>) -> Result<Grid, Diagnostic> {
    let text = &file.text;
    let separator = separator(text);
    if text.bytes().filter(|&byte| byte == separator || byte == b'\n').count() > limits::CELLS {
        return Err(Diagnostic::error(format!(
            "this table is too large: the limit is {} cells",
            thousands(limits::CELLS)
        ))
        .at(file.span(0..0)));
    }
    let mut rows = Vec::new();
    let (mut records, mut record) = (reader(separator).from_reader(text.as_bytes()), csv::ByteRecord::new());
    if declared_separator(text).is_some() {
        _ = records.read_byte_record(&mut record);
    }
    while records.read_byte_record(&mut record).unwrap_or(false) {
        let mut start = record.position().map_or(0, |position| position.byte() as usize);
        start += text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        let mut cells = Vec::with_capacity(record.len());
        for (column, field) in (0..).zip(&record) {
            let raw = text.as_bytes().get(start..).unwrap_or_default();
            let Some(length) = field_length(raw, separator) else {
                return Err(Diagnostic::error("this quote is never closed")
                    .at(file.span(start..start + 1))
                    .help("add the closing quote"));
            };
            // Most fields are the file's own text, which is known to be sound.
            let own = text.get(start..start + length).filter(|own| own.as_bytes() == field);
            let field = own.map_or_else(|| String::from_utf8_lossy(field), Into::into);
            // After `, ` a quote is not the CSV's own, so the reader has left it in.
            let field =
                field.trim().strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(&field);
            let content = Content::of_text(field);
            cells.push(GridCell {
                column,
                content,
                formula: None,
                place: file.span(start..start + length).into(),
            });
            start += length + 1;
        }
        rows.push(Row { number: rows.len() as u32, cells });
    }
    if lacks_corner(&rows, separator) {
        rows[0].cells.iter_mut().for_each(|cell| cell.column += 1);
    }
    Ok(Grid { name: None, is_hidden: false, rows, layout: Layout::default() })
}

/// Whether it is a table from R's `write.table`, whose header has no field above the quoted row names.
fn lacks_corner(rows: &[Row], separator: u8) -> bool {
    let is_quoted =
        |cell: &GridCell| matches!(&cell.place, Place::Text(span) if span.text().starts_with('"'));
    // A comma may instead have split a number in every row.
    let is_row_name = |cell: &GridCell| {
        is_quoted(cell)
            && (separator != b',' || cell.content.text().bytes().all(|byte| byte.is_ascii_digit()))
    };
    let [header, body @ ..] = rows else { return false };
    !body.is_empty()
        && header.cells.iter().all(is_quoted)
        && body.iter().all(|row| row.cells.len() == header.cells.len() + 1 && is_row_name(&row.cells[0]))
}

/// The length of the field that `raw` starts with, quotes included; nothing if a quote stays open.
fn field_length(raw: &[u8], separator: u8) -> Option<usize> {
    let (has_quotes, mut is_open) = (raw.first() == Some(&b'"'), false);
    let end = raw.iter().position(|&byte| {
        is_open ^= has_quotes && byte == b'"';
        !is_open && (byte == separator || byte == b'\n')
    });
    end.or((!is_open).then_some(raw.len()))
}
