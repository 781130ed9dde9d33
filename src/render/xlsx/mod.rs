//! The exhibit as a live workbook: a sheet for each page, in which every computed cell is a formula.

mod about;
mod addresses;
mod anchors;
mod arrays;
mod binary;
mod charts;
mod figure;
mod formula;
mod habits;
mod headings;
mod keys;
mod names;
mod paper;
mod requirements;
mod series;
mod sheet;
mod triangles;
mod worked;
mod workings;

use rust_xlsxwriter::{Color, DocProperties, ExcelDateTime, Formula, Worksheet, XlsxError};

use super::layout::Page;
use crate::diagnostic::{Diagnostic, Error, Messages};
use crate::eval::Results;
use crate::figures::Filed;
use crate::figures::exported::{INDEX_SHEET, INPUT};
use crate::model::CellId;
use crate::value::arithmetic::{from_float, to_float};
use crate::value::{Value, calendar};
use addresses::{Address, Addresses, Way};
use binary::Drift;
use formula::Written;
use workings::Workings;

pub(super) const INPUT_BLUE: Color = Color::RGB(0x00_00ff);

/// An exported workbook.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Workbook {
    /// The contents of the `.xlsx` file.
    pub bytes: Vec<u8>,
    /// Figures that could not be written as formulas, and are values; and those that a spreadsheet may
    /// recalculate otherwise, since it holds only 15 digits.
    pub warnings: Vec<Diagnostic>,
}

/// A workbook with a fixed date, so that the same sources give the same bytes.
pub(super) fn new_workbook() -> Result<rust_xlsxwriter::Workbook, XlsxError> {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    Ok(book)
}

pub(super) fn unwritable(error: XlsxError) -> Diagnostic {
    match error {
        XlsxError::RowColumnLimitError => {
            Diagnostic::error("a page does not fit a worksheet, which has 1,048,576 rows and 16,384 columns")
                .help("split the page, or turn its table with `rows:`")
        }
        XlsxError::MaxStringLengthExceeded => {
            Diagnostic::error("a label does not fit a cell, which holds 32,767 characters")
        }
        other => Diagnostic::error(format!("the workbook cannot be made: {other}")),
    }
}

fn number(value: Value) -> f64 {
    match value {
        Value::Number(number) => to_float(number),
        Value::Date(date) => calendar::serial(date) as f64,
    }
}

/// The value as Excel stores it, if that loses none of its digits.
pub(super) fn exact_number(value: Value) -> Option<f64> {
    Some(number(value))
        .filter(|&float| value.as_number().is_none_or(|number| from_float(float) == Ok(number)))
}

/// What a formula's cell stores.
fn result(value: Option<Value>) -> String {
    value.map_or("#N/A".to_owned(), |value| number(value).to_string())
}

/// A row of the hidden sheet.
#[derive(Clone, Default)]
struct Entry {
    name: String,
    kind: Kind,
    result: String,
}

#[derive(Clone, Default)]
enum Kind {
    #[default]
    Input,
    Formula(String),
    Words(String),
}

/// What the sheets share while they are written.
struct Writer<'r> {
    results: &'r Results,
    addresses: Addresses,
    workings: Workings,
    /// By cell.
    written: Vec<Written>,
    drifts: Vec<Drift>,
    habits: habits::Habits,
    known: keys::Known,
    /// For a selected figure, the cell that has its formula.
    replaced: foldhash::HashMap<CellId, Address>,
    /// The rows of the hidden sheet: each figure, then each working and each heading that a formula reads.
    index: Vec<Entry>,
    messages: Messages,
}

impl Results {
    /// The exhibit as an Excel workbook. With filed figures, its About sheet also gives the tie-out.
    pub fn to_xlsx(&self, filed: Option<&Filed>) -> Result<Workbook, Error> {
        let check = filed.map(|filed| self.check(filed)).transpose()?;
        let pages = Page::all(self);
        let mut workings = Workings::new(pages.len() + 1);
        let addresses = Addresses::of(self, &pages, &mut workings);
        let mut writer = Writer {
            results: self,
            addresses,
            workings,
            habits: habits::Habits::default(),
            known: keys::Known::default(),
            replaced: foldhash::HashMap::default(),
            written: vec![Written::Typed; self.values.len()],
            drifts: self.values.iter().map(|&value| Drift::typed(value)).collect(),
            index: vec![Entry::default(); self.values.len()],
            messages: Messages::default(),
        };
        writer.spell_cells();
        let mut write = || {
            let mut book = new_workbook()?;
            for (index, page) in pages.iter().enumerate() {
                book.push_worksheet(writer.page_sheet(index, page)?);
            }
            book.push_worksheet(writer.about_sheet(check.as_ref(), filed)?);
            for way in [Way::Across, Way::Down] {
                writer.workings_sheet(way)?.into_iter().for_each(|sheet| book.push_worksheet(sheet));
            }
            for (name, cells) in writer.names() {
                book.define_name(name, &cells)?;
            }
            book.push_worksheet(writer.index_sheet()?);
            book.save_to_buffer()
        };
        let bytes = write().map_err(unwritable)?;
        Ok(Workbook { bytes, warnings: writer.messages.finish()? })
    }
}

impl Writer<'_> {
    /// The hidden sheet through which an edited workbook is read back.
    fn index_sheet(&self) -> Result<Worksheet, XlsxError> {
        let mut sheet = Worksheet::new();
        sheet.set_name(INDEX_SHEET)?.set_hidden(true);
        for (row, (entry, &address)) in (0..).zip(self.index.iter().zip(self.addresses.all())) {
            let kind = match &entry.kind {
                Kind::Input => INPUT.to_owned(),
                Kind::Formula(formula) => self.addresses.fingerprint(formula, address.sheet),
                Kind::Words(words) => crate::diagnostic::words::abridged_to(words, 30_000).into(),
            };
            let link = Formula::new(self.addresses.name(address, None)).set_result(&entry.result);
            sheet
                .write_string(row, 0, &entry.name)?
                .write_formula(row, 1, link)?
                .write_string(row, 2, kind)?;
        }
        Ok(sheet)
    }
}
