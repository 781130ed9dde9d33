//! Reads back a workbook that `export` wrote and a colleague has edited.
//!
//! A hidden sheet lists every figure with a formula that links to its cell. Excel keeps such links
//! right when rows and columns are inserted or moved, which a list of addresses would not survive.

use std::sync::Arc;

use foldhash::HashMap;
use sha2::{Digest, Sha256};

use super::collect::{Collector, Dialect, Raw};
use super::names::split_keys;
use super::{CARRIED, Purpose, Remarks};
use crate::diagnostic::words::hex;
use crate::diagnostic::{Diagnostic, Place, SheetCell, SourceFile};
use crate::source::grid::{Content, Grid, GridCell};
use crate::value::arithmetic::{from_float, to_float};
use crate::value::{Value, spelling};

/// The hidden sheet. Its columns are the figure's reference, the link, and its formula's fingerprint.
pub(crate) const INDEX_SHEET: &str = "Tieout cells";
/// In place of a fingerprint: the cell is an input.
pub(crate) const INPUT: &str = "input";
/// In place of a fingerprint, and before the value: the cell was written as that, though it is no input.
pub(crate) const VALUE: &str = "value";

/// In place of a reference, and before one: the cell is on the Workings sheet.
pub(crate) const WORKING: &str = "a working for";

/// A sheet's name, and a row and a column from 0.
pub(crate) type Address = (String, u32, u32);

/// `$C$5` as a row and a column.
fn row_and_column(word: &str) -> Option<(u32, u32)> {
    let word = word.replace('$', "");
    let (letters, digits) = word.split_at(word.find(|c: char| c.is_ascii_digit())?);
    let is_column =
        (1..=3).contains(&letters.len()) && letters.bytes().all(|byte| byte.is_ascii_alphabetic());
    let column = || {
        letters.bytes().fold(0, |column, byte| column * 26 + u32::from(byte.to_ascii_uppercase() - b'A') + 1)
            - 1
    };
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, is_column.then(column)?))
}

enum Token {
    Address(Address),
    Other(String),
}

/// A formula's addresses, words and operators, without what spreadsheets respell on saving.
fn tokens(formula: &str, own_sheet: &str) -> Vec<Token> {
    let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '$');
    let (mut tokens, mut rest, mut sheet) =
        (Vec::new(), formula.trim_start_matches('='), own_sheet.to_owned());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '\'' => rest.find("'!").map_or(rest.len(), |end| end + 1),
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let (word, after) = rest.split_at(length);
        rest = after.strip_prefix('!').unwrap_or(after);
        match row_and_column(word).filter(|_| !after.starts_with('(')) {
            _ if after.starts_with('!') => sheet = word.trim_matches('\'').replace("''", "'"),
            Some((row, column)) => {
                tokens.push(Token::Address((sheet.clone(), row, column)));
                // The second corner of a range is on the first one's sheet.
                sheet = if after.starts_with(':') { sheet } else { own_sheet.to_owned() };
            }
            None if " ,;@{}".contains(word) => {}
            None => tokens.push(Token::Other(
                word.parse::<f64>().map_or_else(|_| word.to_uppercase(), |number| number.to_string()),
            )),
        }
    }
    tokens
}

/// A digest of what a formula does, whichever addresses its figures have come to have.
pub(crate) fn fingerprint(
    formula: &str,
    own_sheet: &str,
    figure_at: impl Fn(&Address) -> Option<usize>,
) -> String {
    let mut digest = Sha256::new();
    for token in tokens(formula, own_sheet) {
        digest.update(match token {
            Token::Address(address) => format!("<{:?}>", figure_at(&address)),
            Token::Other(word) => word,
        });
    }
    format!("formula {}", hex(&digest.finalize()[..6]))
}

impl Collector<'_> {
    pub(super) fn read_workbook(&mut self, file: &Arc<SourceFile>, grids: &[Grid]) {
        let Some(index) = grids.iter().find(|grid| grid.name.as_deref() == Some(INDEX_SHEET)) else {
            return self.read_grids(file, grids);
        };
        self.dialect = Dialect::Table;
        let link = |link: &GridCell| match tokens(link.formula.as_ref()?, INDEX_SHEET).into_iter().next()? {
            Token::Address(address) => Some(address),
            Token::Other(_) => None,
        };
        let addresses: Vec<_> = index.rows.iter().map(|row| row.get(1).and_then(link)).collect();
        if addresses.iter().all(Option::is_none) {
            self.is_unsure = true;
            let error = Diagnostic::error(
                "this exported workbook has lost its formulas, so its inputs cannot be found",
            )
            .at(file.span(0..0));
            return self.messages.push(
                error.help("export the exhibit again, and save the edited workbook with its formulas"),
            );
        }
        let figures: HashMap<_, _> = addresses
            .iter()
            .zip(&index.rows)
            .filter_map(|(address, row)| Some((address.as_ref()?, row.number as usize)))
            .collect();
        for (row, address) in index.rows.iter().zip(&addresses) {
            let (Some(name), Some(kind)) = (row.get(0), row.get(2)) else { continue };
            let (reference, kind) = (name.content.text(), kind.content.text());
            let is_input = kind == INPUT || kind.starts_with(CARRIED);
            let Some((address, cell)) =
                address.as_ref().and_then(|address| Some((address, cell_at(file, grids, address)?)))
            else {
                let message = format!("the cell of {reference} has been deleted from this workbook");
                let diagnostic =
                    if is_input { Diagnostic::error(message) } else { Diagnostic::warning(message) };
                self.messages.push(
                    diagnostic.at(&name.place).help("export the exhibit again, and edit only the blue cells"),
                );
                continue;
            };
            let is_unedited = match kind.strip_prefix(CARRIED).or(kind.strip_prefix(VALUE)) {
                Some(written) => holds(&cell, written),
                None => cell.formula.as_ref().is_some_and(|formula| {
                    fingerprint(formula, &address.0, |address| figures.get(address).copied()) == kind
                }),
            };
            if is_input == (self.purpose == Purpose::Inputs) && !reference.starts_with(WORKING) {
                // A carried figure stays marked until it is edited.
                let content = if is_input && is_unedited { Content::of_text(&kind) } else { cell.content };
                self.add_named(&reference, Raw { content, place: cell.place, remarks: Remarks::default() });
            } else if !is_input && !is_unedited {
                let message = match kind.starts_with(VALUE) {
                    true => format!(
                        "{reference} has been changed in this workbook, but is no input; the exhibit's own value is used"
                    ),
                    false => format!(
                        "the formula of {reference} has been overwritten in this workbook; the exhibit's own formula is used"
                    ),
                };
                self.messages.push(
                    Diagnostic::warning(message)
                        .at(cell.place)
                        .help("only the blue cells are read; to try another figure, use --set"),
                );
            }
        }
    }

    fn add_named(&mut self, reference: &str, raw: Raw) {
        let ((line, keys), place) = (split_keys(reference), raw.place.clone());
        if let Some(line) = self.line(None, line, &place) {
            self.add(line, &keys.into_iter().map(|key| (key, &place)).collect::<Vec<_>>(), raw);
        }
    }
}

/// Whether the cell holds the value that was `written`, as far as Excel's digits go.
fn holds(cell: &GridCell, written: &str) -> bool {
    let as_stored = |value: Value| {
        value.as_number().and_then(|number| from_float(to_float(number)).ok()).map_or(value, Value::from)
    };
    matches!(cell.content, Content::Stored(stored) if spelling::read_alone(written).map(|typed| as_stored(typed.value)) == Some(stored.value))
}

fn cell_at(file: &Arc<SourceFile>, grids: &[Grid], (sheet, row, column): &Address) -> Option<GridCell> {
    let grid = grids.iter().find(|grid| grid.name.as_ref() == Some(sheet))?;
    let found = grid
        .rows
        .binary_search_by_key(row, |own| own.number)
        .ok()
        .and_then(|index| grid.rows[index].get(*column));
    Some(found.cloned().unwrap_or_else(|| {
        let place = Place::Cell(SheetCell {
            file: Arc::clone(file),
            sheet: sheet.as_str().into(),
            row: *row,
            column: *column,
        });
        GridCell { column: *column, content: Content::Blank, formula: None, place }
    }))
}
