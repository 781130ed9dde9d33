//! Looks inside workbooks, and edits them as a colleague would.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use calamine::{Data, Reader, Xlsx};

/// The workbook with each of its XML parts passed through `edit`.
pub(crate) fn rezipped(bytes: &[u8], edit: impl Fn(&str, String) -> String) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let (mut part, mut xml) = (old.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut xml).unwrap();
        let name = part.name().unwrap().to_string();
        new.start_file(&name, zip::write::SimpleFileOptions::default()).unwrap();
        new.write_all(edit(&name, xml).as_bytes()).unwrap();
    }
    new.finish().unwrap().into_inner()
}

/// A figure of an exported workbook.
#[derive(Debug)]
pub(crate) struct Cell {
    pub(crate) sheet: usize,
    pub(crate) address: String,
    pub(crate) stored: Data,
    pub(crate) formula: String,
}

impl Cell {
    pub(crate) fn number(&self) -> f64 {
        match &self.stored {
            Data::Float(number) => *number,
            Data::DateTime(date) => date.as_f64(),
            other => panic!("{} holds {other:?}, from {}", self.address, self.formula),
        }
    }
}

/// Each figure by its reference, found through the links of the hidden sheet.
pub(crate) fn cells(bytes: &[u8]) -> BTreeMap<String, Cell> {
    let mut book = Xlsx::new(Cursor::new(bytes)).unwrap();
    let names = book.sheet_names();
    let sheets: Vec<_> = names
        .iter()
        .map(|name| (book.worksheet_range(name).unwrap(), book.worksheet_formula(name).unwrap()))
        .collect();
    let (references, links) = sheets.last().unwrap();
    let cell = |row: u32| {
        let (sheet, address) = links.get_value((row, 1)).unwrap().split_once('!').unwrap();
        let sheet = names.iter().position(|name| name == sheet.trim_matches('\'')).unwrap();
        let (letters, digits) = address.split_at(address.find(char::is_numeric).unwrap());
        let at = (
            digits.parse::<u32>().unwrap() - 1,
            rust_xlsxwriter::utility::column_name_to_number(letters).into(),
        );
        let (stored, formula) = (
            sheets[sheet].0.get_value(at).unwrap().clone(),
            sheets[sheet].1.get_value(at).cloned().unwrap_or_default(),
        );
        (
            references.get_value((row, 0)).unwrap().to_string(),
            Cell { sheet, address: address.to_owned(), stored, formula },
        )
    };
    (0..references.height() as u32).map(cell).collect()
}

/// The workbook with new contents, such as `<v>1</v>`, in one figure's cell. No other result is updated.
pub(crate) fn edited(bytes: &[u8], reference: &str, contents: &str) -> Vec<u8> {
    let cell = &cells(bytes)[reference];
    rezipped(bytes, |part, mut xml| {
        if part == format!("xl/worksheets/sheet{}.xml", cell.sheet + 1) {
            let tag = xml.find(&format!("<c r=\"{}\"", cell.address)).unwrap();
            let (start, end) =
                (tag + xml[tag..].find('>').unwrap() + 1, tag + xml[tag..].find("</c>").unwrap());
            xml.replace_range(start..end, contents);
        }
        xml
    })
}

/// Asserts that the workbook stores every figure of `results`.
#[track_caller]
pub(crate) fn assert_stores(bytes: &[u8], results: &tieout::Results) {
    let cells = cells(bytes);
    for figure in results.figures() {
        let expected = match figure.value.unwrap() {
            tieout::Value::Date(date) => {
                date.duration_since(tieout::Date::new(1899, 12, 30).unwrap()).as_hours() as f64 / 24.0
            }
            number => crate::support::float(number),
        };
        let cell = &cells[&figure.reference];
        assert!(
            (cell.number() - expected).abs() <= 1e-11 * expected.abs().max(1.0),
            "{} is {expected}, but the workbook has {cell:?}",
            figure.reference
        );
    }
}
