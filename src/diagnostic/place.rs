//! Where things were written: files, spans of their text, and workbook cells.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use serde::Serialize;

/// A file, or a command-line argument, as decoded text.
#[derive(Debug)]
pub(crate) struct SourceFile {
    pub(crate) name: String,
    pub(crate) text: String,
    /// The bytes on disk, kept only when decoding changed them.
    original: Option<Vec<u8>>,
    line_starts: OnceLock<Vec<u32>>,
}

impl SourceFile {
    pub(crate) fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Self::decoded(name, text, None)
    }

    pub(crate) fn decoded(
        name: impl Into<String>,
        text: impl Into<String>,
        bytes: Option<Vec<u8>>,
    ) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), original: bytes, line_starts: OnceLock::new() })
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.original.as_deref().unwrap_or(self.text.as_bytes())
    }

    pub(crate) fn span(self: &Arc<Self>, range: Range<usize>) -> Span {
        let end = self.text.ceil_char_boundary(range.end);
        let start = self.text.floor_char_boundary(range.start).min(end);
        Span { file: Arc::clone(self), start: start as u32, end: end as u32 }
    }

    pub(crate) fn whole(self: &Arc<Self>) -> Span {
        self.span(0..self.text.len())
    }

    /// The exhibit that this is the file of, as it would be typed in a command.
    pub(crate) fn as_argument(&self) -> String {
        let folder =
            self.name.strip_suffix("exhibit.yaml").filter(|_| base_name(&self.name) == "exhibit.yaml");
        let path = folder.map_or(self.name.as_str(), |folder| folder.trim_end_matches(['/', '\\']));
        match path {
            "" => ".".to_owned(),
            _ if path.contains([' ', '(', ')', '&']) => format!("\"{path}\""),
            _ => path.to_owned(),
        }
    }

    /// The number, from 1, and the extent of the line that holds `offset`.
    pub(crate) fn line_at(&self, offset: usize) -> (usize, Range<usize>) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect()
        });
        let number = starts.partition_point(|&start| start as usize <= offset);
        let end = starts.get(number).map_or(self.text.len(), |&next| next as usize - 1);
        (number, starts[number - 1] as usize..end)
    }
}

/// A file's name without its folders, for output that must not depend on where the file lies.
pub(crate) fn base_name(file: &str) -> &str {
    Path::new(file).file_name().and_then(|name| name.to_str()).unwrap_or(file)
}

#[derive(Clone)]
pub(crate) struct Span {
    pub(crate) file: Arc<SourceFile>,
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn text(&self) -> &str {
        &self.file.text[self.range()]
    }

    /// Whether it is digits right after a digit and a comma, and so may be the rest of a number.
    pub(crate) fn follows_digit_and_comma(&self) -> bool {
        let before = self.file.text[..self.range().start].strip_suffix(',');
        before.is_some_and(|before| before.ends_with(|c: char| c.is_ascii_digit()))
            && self.text().starts_with(|c: char| c.is_ascii_digit())
    }

    /// Where a word first stands in it, other than as a part of a longer one.
    pub(crate) fn word(&self, word: &str) -> Option<Self> {
        let (text, start) = (self.text(), self.range().start);
        let is_inner = |c: char| c.is_alphanumeric() || c == '_';
        let is_whole =
            |&at: &usize| !text[..at].ends_with(is_inner) && !text[at + word.len()..].starts_with(is_inner);
        let at = text.match_indices(word).map(|(at, _)| at).find(is_whole).filter(|_| !word.is_empty())?;
        Some(self.file.span(start + at..start + at + word.len()))
    }

    pub(crate) fn location(&self) -> Location {
        let (line, extent) = self.file.line_at(self.range().start);
        let column = self.file.text[extent.start..self.range().start].chars().count() + 1;
        Location { file: self.file.name.clone(), line, column, sheet: None, cell: None }
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.location())
    }
}

/// A cell of a workbook. Rows and columns count from 0.
#[derive(Clone, Debug)]
pub(crate) struct SheetCell {
    pub(crate) file: Arc<SourceFile>,
    /// A thin pointer, since every figure has a place.
    pub(crate) sheet: Arc<String>,
    pub(crate) row: u32,
    pub(crate) column: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum Place {
    Text(Span),
    Cell(SheetCell),
}

impl Place {
    pub(crate) fn file(&self) -> &Arc<SourceFile> {
        match self {
            Self::Text(span) => &span.file,
            Self::Cell(cell) => &cell.file,
        }
    }

    /// Just past its last character.
    pub(crate) fn end(&self) -> Location {
        match self {
            Self::Text(span) => span.file.span(span.range().end..span.range().end).location(),
            Self::Cell(_) => self.location(),
        }
    }

    pub(crate) fn location(&self) -> Location {
        match self {
            Self::Text(span) => span.location(),
            Self::Cell(cell) => Location {
                file: cell.file.name.clone(),
                line: cell.row as usize + 1,
                column: cell.column as usize + 1,
                sheet: Some(cell.sheet.to_string()),
                cell: Some(rust_xlsxwriter::utility::row_col_to_cell(
                    cell.row,
                    cell.column.min(16_383) as u16,
                )),
            },
        }
    }
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Self::Text(span)
    }
}

impl From<&Span> for Place {
    fn from(span: &Span) -> Self {
        Self::Text(span.clone())
    }
}

impl From<&Place> for Place {
    fn from(place: &Place) -> Self {
        place.clone()
    }
}

/// A position in a file. In a workbook, `line` is the row.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The file's path as it was given, or the option that gave the text, such as `--set`.
    pub file: String,
    /// The worksheet, for a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1, in characters.
    pub column: usize,
    /// The cell's address, such as `C5`, for a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cell: Option<String>,
}

impl Location {
    /// The way a trace cites it: `FILE:LINE`, a workbook's sheet and cell, or the option.
    pub(crate) fn citation(&self) -> String {
        match (&self.sheet, &self.cell) {
            (Some(sheet), Some(cell)) => format!("{}, {sheet}!{cell}", self.file),
            _ if self.file.starts_with("--") => self.file.clone(),
            _ => format!("{}:{}", self.file, self.line),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}
