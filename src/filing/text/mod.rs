//! A filing as rows of tokens, each with its place across the sheet.

mod plain;
mod token;

use std::ops::RangeInclusive;

pub(super) use token::{Kind, Token, YEARS};

use super::pdf;
use crate::diagnostic::Diagnostic;
use crate::source::decode;

/// A longer row is no row of a table, and would only take long to search.
const ROW_TOKENS: usize = 2_000;

/// A run of characters without a space. Places are counted in characters' widths.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub(super) text: String,
    pub(super) span: Span,
    /// Words that only single spaces part share a cell.
    pub(super) cell: usize,
    pub(super) is_raised: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Span {
    pub(super) from: f64,
    pub(super) to: f64,
}

impl Span {
    pub(super) fn join(self, other: Self) -> Self {
        Self { from: self.from.min(other.from), to: self.to.max(other.to) }
    }

    /// The room between the two, which is negative if they overlap.
    pub(super) fn gap(self, other: Self) -> f64 {
        self.from.max(other.from) - self.to.min(other.to)
    }

    pub(super) fn of(tokens: &[Token]) -> Self {
        tokens.iter().map(|token| token.span).reduce(Self::join).unwrap_or_default()
    }
}

/// What parts a row's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spacing {
    /// Tabs or bars, into this many fields. A token's place is that of its field.
    Fields(usize),
    Spaces,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    /// The sheet, from 1.
    pub(super) page: u32,
    /// In a PDF, its place among the sheet's rows. In a text file, the file's line.
    pub(super) number: u32,
    pub(super) text: String,
    pub(super) tokens: Vec<Token>,
    pub(super) spacing: Spacing,
    /// There is empty room above it.
    pub(super) follows_gap: bool,
}

impl Row {
    pub(super) fn new(page: u32, number: u32, words: &[Word], spacing: Spacing, follows_gap: bool) -> Self {
        let cells = words.chunk_by(|a, b| a.cell == b.cell);
        let cells =
            cells.map(|cell| cell.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" "));
        let text = cells.collect::<Vec<_>>().join("  ");
        Self { page, number, text, tokens: token::tokens(words), spacing, follows_gap }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &[Token]> {
        self.tokens.chunk_by(|a, b| a.cell == b.cell)
    }

    pub(super) fn has_fields(&self) -> bool {
        self.spacing != Spacing::Spaces
    }
}

/// The tokens of some words of the exhibit's own.
pub(super) fn tokens_of(text: &str) -> Vec<Token> {
    let word = |text: &str| Word { text: text.to_owned(), span: Span::default(), cell: 0, is_raised: false };
    token::tokens(&text.split_whitespace().map(word).collect::<Vec<_>>())
}

/// The text of a filing.
#[derive(Debug)]
pub(crate) struct Filing {
    /// The file's name, without its folder.
    pub(super) name: String,
    pub(super) rows: Vec<Row>,
    pub(super) has_pages: bool,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Filing {
    /// Reads a PDF or a text, or the given sheets of it.
    pub(crate) fn new(name: &str, bytes: Vec<u8>, pages: RangeInclusive<u32>) -> Result<Self, Diagnostic> {
        let is_pdf = bytes[..bytes.len().min(1024)].windows(5).any(|start| start == b"%PDF-");
        let (mut rows, has_pages, warnings) = if is_pdf {
            let (rows, warnings) = pdf::rows(name, bytes, pages.clone())?;
            (rows, true, warnings)
        } else {
            let text = as_text(name, &bytes)?;
            let rows = plain::rows(&text);
            let has_pages = rows.last().is_some_and(|row| row.page > 1);
            (rows, has_pages, Vec::new())
        };
        rows.retain(|row| pages.contains(&row.page) && (1..=ROW_TOKENS).contains(&row.tokens.len()));
        if rows.is_empty() {
            let place = if pages == (1..=u32::MAX) { "" } else { " on those pages" };
            return Err(Diagnostic::error(format!("{name} has no text{place}")).help(
                "if it is a scan, run it through OCR first, and read the PDF or text that this gives",
            ));
        }
        Ok(Self { name: name.to_owned(), rows: numbered(rows), has_pages, warnings })
    }
}

/// The rows, with each token knowing its place among them.
pub(super) fn numbered(mut rows: Vec<Row>) -> Vec<Row> {
    for (index, row) in rows.iter_mut().enumerate() {
        row.tokens.iter_mut().enumerate().for_each(|(place, token)| token.at = (index, place));
    }
    rows
}

fn as_text(name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    if name.to_lowercase().ends_with(".pdf") {
        return Err(Diagnostic::error(format!("{name} is not a PDF, though it is named as one"))
            .help("download it again; if it is the text of a filing, end its name in .txt"));
    }
    let text = match decode::utf16(bytes) {
        Some(encoding) => encoding.decode(bytes).0,
        None => decode::lenient(bytes),
    };
    if text.contains('\0') {
        return Err(Diagnostic::error(format!("{name} is neither a PDF nor text"))
            .help("a picture needs OCR first, and a workbook is read with --inputs or --filed"));
    }
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}
