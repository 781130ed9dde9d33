//! Reads an xlsx workbook into grids, with each number's format and each cell's formula.

use std::io::{self, Cursor, Read};
use std::sync::Arc;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::grid::{Content, Grid, GridCell, Row};
use crate::diagnostic::words::thousands;
use crate::diagnostic::{Diagnostic, Place, SheetCell, SourceFile};
use crate::limits;
use crate::value::arithmetic::from_float;
use crate::value::spelling::Typed;
use crate::value::{Format, NumberStyle, Value, calendar};

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(crate) fn parse(file: &Arc<SourceFile>) -> Result<Vec<Grid>, Diagnostic> {
    let refuse = |message: String| Diagnostic::error(message).at(file.span(0..0));
    let unreadable = || {
        refuse("this file cannot be read as an Excel workbook".to_owned())
            .help("open it in Excel and save it as an Excel Workbook (.xlsx), without a password")
    };
    if unzipped_size(file.bytes()).ok_or_else(unreadable)? > limits::UNZIPPED_BYTES {
        let limit = limits::UNZIPPED_BYTES >> 20;
        return Err(refuse(format!("this workbook is too large: the limit is {limit} MB unzipped"))
            .help("copy the figures to a workbook of their own"));
    }
    let mut book = Book::new(Cursor::new(file.bytes())).map_err(|_| unreadable())?;
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<_> =
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible)).collect();
    let mut room = limits::CELLS;
    let mut grids = Vec::new();
    for (name, is_hidden) in names {
        let rows = read_sheet(&mut book, file, &name, &mut room).map_err(|_| unreadable())?;
        if room == 0 {
            return Err(refuse(format!(
                "this workbook is too large: the limit is {} cells",
                thousands(limits::CELLS)
            )));
        }
        grids.push(Grid { name: Some(name), is_hidden, rows });
    }
    Ok(grids)
}

/// Measures by unzipping, since the sizes that an archive declares can lie. Stops past the limit.
fn unzipped_size(bytes: &[u8]) -> Option<u64> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut size = 0_u64;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).ok()?;
        size = match size.saturating_add(entry.size()) {
            declared if declared > limits::UNZIPPED_BYTES => return Some(declared),
            _ => size + io::copy(&mut entry.take(limits::UNZIPPED_BYTES + 1 - size), &mut io::sink()).ok()?,
        };
    }
    Some(size)
}

fn read_sheet(
    book: &mut Book<'_>,
    file: &Arc<SourceFile>,
    name: &str,
    room: &mut usize,
) -> Result<Vec<Row>, XlsxError> {
    let mut formulas = std::collections::HashMap::new();
    let mut reader = book.worksheet_cells_reader(name)?;
    while let Some(cell) = reader.next_cell_with_formula()?.filter(|_| formulas.len() < *room) {
        formulas.extend(cell.formula.map(|formula| (cell.pos, formula)));
    }
    drop(reader);

    let sheet: Arc<str> = name.into();
    let mut cells = Vec::new();
    let mut reader = book.worksheet_cells_reader(name)?;
    while let Some((cell, style)) = reader.next_cell_with_style_id()?.filter(|_| *room > 0) {
        let (row, column) = cell.get_position();
        let formula = formulas.remove(&(row, column));
        let code = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
        let content = match content(cell.get_value(), code.map_or("", |code| &code.format_code)) {
            Content::Blank if formula.is_some() => Content::Uncalculated,
            Content::Blank => continue,
            content => content,
        };
        *room -= 1;
        let place = Place::Cell(SheetCell { file: Arc::clone(file), sheet: Arc::clone(&sheet), row, column });
        cells.push((row, GridCell { column, content, formula, place }));
    }
    cells.sort_by_key(|(row, cell)| (*row, cell.column));
    let mut rows: Vec<Row> = Vec::new();
    for (number, cell) in cells {
        match rows.last_mut() {
            Some(row) if row.number == number => row.cells.push(cell),
            _ => rows.push(Row { number, cells: vec![cell] }),
        }
    }
    Ok(rows)
}

fn content(data: &DataRef<'_>, format_code: &str) -> Content {
    let stored = |float: f64| match from_float(float) {
        Ok(number) => Content::Stored(Typed { value: number.into(), format: number_format(format_code) }),
        Err(_) => Content::Text(format!("{float:e}")),
    };
    match data {
        DataRef::Empty => Content::Blank,
        DataRef::Int(whole) => stored(*whole as f64),
        DataRef::Float(float) => stored(*float),
        DataRef::SharedString(text) => Content::of_text(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Content::of_text(text)
        }
        DataRef::Bool(truth) => Content::Text(truth.to_string().to_uppercase()),
        DataRef::Error(error) => Content::Text(error.to_string()),
        DataRef::DateTime(moment) => {
            let is_day = moment.is_datetime() && (1.0..3e6).contains(&moment.as_f64());
            let parts = is_day.then(|| moment.to_ymd_hms_milli());
            match parts.and_then(|(year, month, day, ..)| {
                calendar::valid_date(year.into(), month.into(), day.into())
            }) {
                Some(date) => Content::Stored(Typed::plain(Value::Date(date))),
                None => Content::Text(format!("the time {}", moment.as_f64())),
            }
        }
    }
}

/// What an Excel number format shows of a positive number, leaving out colours, padding and text.
fn number_format(code: &str) -> Format {
    let mut bare = String::new();
    let mut characters = code.chars();
    while let Some(character) = characters.next() {
        match character {
            ';' => break,
            '"' => drop(characters.find(|&c| c == '"')),
            '[' => drop(characters.find(|&c| c == ']')),
            '\\' | '_' | '*' => drop(characters.next()),
            _ => bare.push(character),
        }
    }
    let fraction = bare.split_once('.').map_or("", |(_, fraction)| fraction);
    let is_scaled = bare.trim_end_matches([' ', '%', ')']).ends_with(',');
    if !bare.contains(['0', '#'])
        || bare.contains(['E', 'e', '/'])
        || fraction.contains(['#', '?'])
        || is_scaled
    {
        return Format::General;
    }
    Format::Number(NumberStyle {
        places: fraction.matches('0').count().min(20) as u8,
        percent: bare.contains('%'),
        thousands: bare.contains(','),
        dollars: code.contains("\"$\"") || code.contains("[$$") || code.contains("\\$") || bare.contains('$'),
        plus_sign: bare.starts_with('+'),
    })
}
