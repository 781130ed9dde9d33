//! Reads a workbook of any kind into grids.
//!
//! calamine gives each cell's value and formula. What a reader of the sheet sees besides, such as
//! number formats, raised footnote marks and hidden rows, each kind's own module finds as [`Looks`].

mod archive;
mod looks;
mod number_format;
mod ods;
mod retype;
mod xls;
mod xlsb;
mod xlsx;
mod xml;

use std::io::Cursor;
use std::sync::Arc;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xls, Xlsb, Xlsx};
use foldhash::HashMap;

use super::grid::{Content, Grid, GridCell, Row};
use crate::diagnostic::words::thousands;
use crate::diagnostic::{Diagnostic, Messages, Place, SheetCell, SourceFile};
use crate::limits;
use crate::value::arithmetic::from_float;
use crate::value::{Value, calendar};
use archive::Archive;
use looks::{At, Book, Looks};
use number_format::NumberFormat;
pub(crate) use retype::retyped;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether the bytes are a workbook's, whatever the file is called.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || is_xls(bytes)
}

/// Whether it is in the format of Excel 2003, of whose formulas calamine gives only the simplest rightly.
pub(crate) fn is_xls(bytes: &[u8]) -> bool {
    bytes.starts_with(COMPOUND_FILE)
}

#[derive(Clone, Copy, Debug)]
enum Refusal {
    Unreadable,
    /// Programs that "export to Excel" often write text or a web page under a workbook's name.
    Text,
    WebPage,
    TooManyBytes,
    TooManyCells,
}

impl<E: std::error::Error> From<E> for Refusal {
    fn from(_: E) -> Self {
        Self::Unreadable
    }
}

impl Refusal {
    fn explained(self) -> Diagnostic {
        let unreadable = |cause: &str| {
            Diagnostic::error(format!("this file cannot be read as an Excel workbook{cause}"))
                .help("open it in Excel and save it as an Excel Workbook (.xlsx), without a password")
        };
        let too_large = |limit: String| {
            Diagnostic::error(format!("this workbook is too large: the limit is {limit}"))
                .help("copy the figures to a workbook of their own")
        };
        match self {
            Self::Unreadable => unreadable(""),
            Self::Text => unreadable(": it is plain text").help("give its name the ending .csv"),
            Self::WebPage => unreadable(": it is a web page or XML"),
            Self::TooManyBytes => too_large(format!("{} MB unzipped", limits::UNZIPPED_BYTES >> 20)),
            Self::TooManyCells => too_large(format!("{} cells", thousands(limits::CELLS))),
        }
    }
}

/// The worksheets. A workbook that has a sheet called `own_sheet` is one that Tieout wrote, so its
/// formulas have their results though it asks to be calculated on opening.
pub(crate) fn parse(file: &Arc<SourceFile>, own_sheet: &str, messages: &mut Messages) -> Option<Vec<Grid>> {
    let mut sheets = Sheets { file, own_sheet, room: limits::CELLS, grids: Vec::new(), warning: None };
    messages.keep(sheets.read().map_err(|refusal| refusal.explained().at(file.span(0..0))))?;
    messages.extend(sheets.warning);
    Some(sheets.grids)
}

/// Takes a cell's position, value and formula.
type Sink<'s> = dyn FnMut(At, Data, Option<String>) -> Result<(), Refusal> + 's;

struct Sheets<'f> {
    file: &'f Arc<SourceFile>,
    own_sheet: &'f str,
    /// How many more cells may be read.
    room: usize,
    grids: Vec<Grid>,
    warning: Option<Diagnostic>,
}

impl Sheets<'_> {
    fn read(&mut self) -> Result<(), Refusal> {
        let bytes = self.file.bytes();
        if is_xls(bytes) {
            let looks = xls::looks(bytes)?.bounded()?;
            return self.take(Xls::new(Cursor::new(bytes))?, looks, dense_cells);
        }
        let text = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
        let mut archive = Archive::open(bytes).map_err(|refusal| match text {
            [b'<', ..] => Refusal::WebPage,
            [_, ..] if !bytes.starts_with(ZIP) && !text.contains(&0) => Refusal::Text,
            _ => refusal,
        })?;
        let mended = archive.mended()?;
        let bytes = Cursor::new(mended.as_deref().unwrap_or(bytes));
        match archive.main_part() {
            None if archive.has(ods::CONTENT) => {
                let looks = ods::looks(&mut archive)?.bounded()?;
                self.take(Ods::new(bytes)?, looks, |book, name, sink| {
                    dense_cells(book, name, &mut |at, data, formula| {
                        sink(at, data, formula.as_deref().map(ods::as_in_excel))
                    })
                })
            }
            Some(main) if main.ends_with(".bin") => {
                self.take(Xlsb::new(bytes)?, xlsb::looks(&mut archive, &main), |book, name, sink| {
                    let formulas = book.worksheet_cells_reader(name)?.formulas()?;
                    let mut formulas: HashMap<_, _> =
                        formulas.iter().map(|cell| (cell.get_position(), cell.get_value().clone())).collect();
                    let mut reader = book.worksheet_cells_reader(name)?;
                    while let Some(cell) = reader.next_cell()? {
                        let at = cell.get_position();
                        sink(at, cell.get_value().clone().into(), formulas.remove(&at))?;
                    }
                    Ok(())
                })
            }
            main => {
                let looks = xlsx::looks(&mut archive, main.as_deref().unwrap_or("xl/workbook.xml"))?;
                self.take(Xlsx::new(bytes)?, looks, |book, name, sink| {
                    let mut reader = book.worksheet_cells_reader(name)?;
                    while let Some(cell) = reader.next_cell_with_formula()? {
                        sink(cell.pos, cell.value.into(), cell.formula)?;
                    }
                    Ok(())
                })
            }
        }
    }

    fn take<'b, R: Reader<Cursor<&'b [u8]>>>(
        &mut self,
        mut reader: R,
        mut book: Book,
        cells_of: impl Fn(&mut R, &str, &mut Sink<'_>) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        let sheets = reader.sheets_metadata().to_vec();
        let is_own = sheets.iter().any(|sheet| sheet.name == self.own_sheet);
        // Programs that write formulas without calculating them store 0 for each.
        let doubts_zeros = (book.awaits_calculation || book.is_saved_uncalculated) && !is_own;
        for sheet in sheets.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
            let looks = book.sheets.remove(&sheet.name).unwrap_or_default();
            let (name, mut cells) = (Arc::new(sheet.name.clone()), Vec::new());
            cells_of(&mut reader, &sheet.name, &mut |(row, column), data, formula| {
                let content = match (&data, &formula) {
                    (Data::Empty, Some(_)) if !looks.empty_results.contains(&(row, column)) => {
                        Content::Uncalculated
                    }
                    (_, Some(_)) if doubts_zeros && is_zero(&data) => Content::Uncalculated,
                    // Tieout's own formats never disguise a date as a key.
                    (Data::DateTime(_), _) if is_own => content(&data, (row, column), &Looks::default()),
                    _ => content(&data, (row, column), &looks),
                };
                if content.is_blank() && formula.is_none() {
                    return Ok(());
                }
                self.room = self.room.checked_sub(1).ok_or(Refusal::TooManyCells)?;
                let (file, sheet) = (Arc::clone(self.file), Arc::clone(&name));
                let place = Place::Cell(SheetCell { file, sheet, row, column });
                if book.is_saved_uncalculated && formula.is_some() {
                    self.warning.get_or_insert_with(|| stale().at(&place));
                }
                cells.push((row, GridCell { column, content, formula, place }));
                Ok(())
            })?;
            self.grids.push(Grid {
                name: Some(sheet.name),
                is_hidden: sheet.visible != SheetVisible::Visible,
                rows: rows(cells),
                layout: looks.layout.sorted(),
            });
        }
        Ok(())
    }
}

fn stale() -> Diagnostic {
    Diagnostic::warning("this workbook was saved without calculating, so its formulas may be out of date")
        .help("in Excel, press F9 and save it again")
}

/// The cells of a kind of workbook that calamine reads only as whole rectangles.
fn dense_cells<'b, R: Reader<Cursor<&'b [u8]>>>(
    reader: &mut R,
    name: &str,
    sink: &mut Sink<'_>,
) -> Result<(), Refusal> {
    fn placed<T: calamine::CellType>(range: &calamine::Range<T>) -> impl Iterator<Item = (At, T)> {
        let (top, left) = range.start().unwrap_or_default();
        range
            .used_cells()
            .map(move |(row, column, cell)| ((top + row as u32, left + column as u32), cell.clone()))
    }
    let mut formulas: HashMap<_, _> =
        placed(&reader.worksheet_formula(name).map_err(|_| Refusal::Unreadable)?).collect();
    placed(&reader.worksheet_range(name).map_err(|_| Refusal::Unreadable)?)
        .try_for_each(|(at, data)| sink(at, data, formulas.remove(&at)))?;
    formulas.into_iter().try_for_each(|(at, formula)| sink(at, Data::Empty, Some(formula)))
}

fn rows(mut cells: Vec<(u32, GridCell)>) -> Vec<Row> {
    cells.sort_by_key(|(row, cell)| (*row, cell.column));
    let mut rows: Vec<Row> = Vec::new();
    for (number, cell) in cells {
        match rows.last_mut() {
            Some(row) if row.number == number => row.cells.push(cell),
            _ => rows.push(Row { number, cells: vec![cell] }),
        }
    }
    rows
}

fn is_zero(data: &Data) -> bool {
    match data {
        Data::Float(float) => *float == 0.0,
        Data::DateTime(moment) => moment.as_f64() == 0.0,
        _ => false,
    }
}

fn content(data: &Data, at: At, looks: &Looks) -> Content {
    let general = NumberFormat::default();
    let format = looks.formats.get(&at).map_or(&general, |format| format);
    let number = |float: f64| match from_float(float) {
        Ok(number) => format.content(number.into()),
        Err(_) => Content::of_text(&format!("{float:e}")),
    };
    match data {
        Data::Empty => Content::Blank,
        Data::Int(whole) => number(*whole as f64),
        Data::Float(float) => number(*float),
        Data::String(text) => Content::of_text(looks.raised.get(&at).map_or(text, |raised| raised)),
        Data::DurationIso(text) => Content::of_text(text),
        Data::Bool(truth) => Content::of_text(if *truth { "TRUE" } else { "FALSE" }),
        Data::Error(error) => Content::of_text(&error.to_string()),
        Data::DateTimeIso(text) => {
            let date = text.get(..10).and_then(|day| day.parse::<jiff::civil::Date>().ok());
            date.filter(|date| date.year() >= 1900)
                .map_or_else(|| Content::of_text(text), |date| format.content(Value::Date(date)))
        }
        Data::DateTime(moment) => {
            let is_day = moment.is_datetime() && (1.0..3e6).contains(&moment.as_f64());
            let parts = is_day.then(|| moment.to_ymd_hms_milli());
            match parts.and_then(|(year, month, day, ..)| {
                calendar::valid_date(year.into(), month.into(), day.into())
            }) {
                Some(date) => format.content(Value::Date(date)),
                None => Content::of_text(&format!("the time {}", moment.as_f64())),
            }
        }
    }
}
