//! An open file, and the protocol's ways of saying where: addresses, and columns counted in UTF-16.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Position, Range, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use crate::diagnostic::{Messages, SourceFile, Span};
use crate::disk::{Holds, Unsaved, exhibit_of};
use crate::renumber::is_exhibit_text;
use crate::source::Files;
use crate::source::decode::decode;

pub(super) struct Document {
    pub(super) uri: Uri,
    pub(super) path: PathBuf,
    pub(super) identity: PathBuf,
    pub(super) version: i32,
    /// As the editor has it.
    pub(super) text: String,
    /// As every stage reads it. Its rows and columns are the same.
    pub(super) file: Arc<SourceFile>,
    /// The exhibit that it belongs to, and what it holds if it is not the exhibit's own file.
    pub(super) owner: Option<(PathBuf, Option<Holds>)>,
    /// The row that was last typed in.
    pub(super) edited_row: Option<usize>,
}

impl Document {
    pub(super) fn open(item: TextDocumentItem, files: &Unsaved) -> Self {
        let path = path_of(&item.uri);
        let is_named = path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("exhibit"));
        let owner = exhibit_of(&path, files).map(|(exhibit, holds)| (exhibit, Some(holds)));
        let owner =
            owner.or_else(|| (is_named || item.language_id == "tieout").then(|| (path.clone(), None)));
        let (identity, file) = (files.identity(&path), SourceFile::new("", ""));
        let mut document = Self {
            uri: item.uri,
            path,
            identity,
            version: item.version,
            text: item.text,
            file,
            owner,
            edited_row: None,
        };
        document.read();
        document
    }

    fn read(&mut self) {
        self.file = decode(
            &self.path.display().to_string(),
            self.text.clone().into_bytes(),
            &mut Messages::default(),
        );
        // Once an exhibit, always one, whatever is typed.
        if self.owner.is_none() && is_exhibit_text(&self.file.text) {
            self.owner = Some((self.path.clone(), None));
        }
    }

    pub(super) fn change(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        for change in changes {
            match change.range.map(|range| [range.start, range.end].map(|end| offset(&self.text, end))) {
                Some([start, end]) => self.text.replace_range(start..end.max(start), &change.text),
                None => self.text = change.text,
            }
        }
        let old = Arc::clone(&self.file);
        self.read();
        self.version = version;
        self.edited_row = old
            .text
            .split('\n')
            .chain([""])
            .zip(self.file.text.split('\n'))
            .position(|(old, new)| old != new);
    }

    pub(super) fn holds(&self) -> Option<Holds> {
        self.owner.as_ref()?.1
    }
}

/// The byte that a position stands for. One past the end of its row is at that end.
pub(super) fn offset(text: &str, position: Position) -> usize {
    let mut rest = text;
    for _ in 0..position.line {
        let Some(end) = rest.find(['\n', '\r']) else { return text.len() };
        rest = &rest[end + if rest[end..].starts_with("\r\n") { 2 } else { 1 }..];
    }
    let mut units = 0;
    let is_past = |&(_, c): &(usize, char)| {
        units += c.len_utf16();
        units > position.character as usize || c == '\n' || c == '\r'
    };
    text.len() - rest.len() + rest.char_indices().find(is_past).map_or(rest.len(), |(at, _)| at)
}

pub(super) fn position(file: &SourceFile, offset: usize) -> Position {
    let offset = file.text.floor_char_boundary(offset);
    let (number, row) = file.line_at(offset);
    Position::new(number as u32 - 1, file.text[row.start..offset].encode_utf16().count() as u32)
}

pub(super) fn range(span: &Span) -> Range {
    Range::new(position(&span.file, span.range().start), position(&span.file, span.range().end))
}

/// What is not a file's address, such as `untitled:Untitled-1`, stands for itself.
fn path_of(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.as_str().strip_prefix("file:") else { return uri.as_str().into() };
    let (mut bytes, mut rest) = (Vec::new(), rest.strip_prefix("//localhost").unwrap_or(rest).as_bytes());
    while let Some((&byte, after)) = rest.split_first() {
        let coded = after
            .get(..2)
            .filter(|_| byte == b'%')
            .and_then(|digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok());
        bytes.push(coded.unwrap_or(byte));
        rest = &after[if coded.is_some() { 2 } else { 0 }..];
    }
    let text = String::from_utf8_lossy(&bytes);
    // With a host, it is a Windows share: //server/folder.
    let path = text.strip_prefix("//").filter(|path| path.starts_with('/')).unwrap_or(&text);
    match path.as_bytes() {
        [b'/', _, b':', ..] if cfg!(windows) => path[1..].replace('/', "\\").into(),
        _ if cfg!(windows) => path.replace('/', "\\").into(),
        _ => path.into(),
    }
}

pub(super) fn uri_of(path: &Path) -> Option<Uri> {
    let path = std::path::absolute(path).ok()?.display().to_string();
    let path = if cfg!(windows) { path.replace('\\', "/") } else { path };
    let coded = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let slashes = ["///", "//", ""][path.bytes().take(2).take_while(|&byte| byte == b'/').count()];
    format!("file:{slashes}{}", path.bytes().map(coded).collect::<String>()).parse().ok()
}
