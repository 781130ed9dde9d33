//! Turns a file's bytes into text, whichever way Windows or Excel saved it.

use std::borrow::Cow;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::{Diagnostic, DiagnosticKind, Messages, SourceFile};

/// The UTF-16 flavour that the first bytes show, with or without a byte-order mark.
pub(crate) fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// UTF-8, with any byte that is not read as Windows-1252.
pub(crate) fn lenient(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
        let chunks = bytes.utf8_chunks();
        chunks
            .flat_map(|chunk| {
                [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
            })
            .collect::<String>()
            .into()
    })
}

/// Decodes a text file. Line ends become `\n`, and the fixed spaces of web pages plain ones.
pub(crate) fn decode(name: &str, bytes: Vec<u8>, messages: &mut Messages) -> Arc<SourceFile> {
    let is_odd_space = |c: char| matches!(c, '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}');
    if bytes.is_ascii() && !bytes.contains(&b'\r') && utf16(&bytes).is_none() {
        return SourceFile::new(name, String::from_utf8(bytes).unwrap_or_default());
    }
    let text = match utf16(&bytes) {
        Some(encoding) => encoding.decode(&bytes).0,
        None => lenient(&bytes),
    };
    let text = text
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(is_odd_space, " ");
    let is_legacy = utf16(&bytes).is_none()
        && UTF_8.decode_without_bom_handling_and_without_replacement(&bytes).is_none();
    let file = SourceFile::decoded(name, text, Some(bytes));
    // Western text has its accents one or two at a time; a run of them is another alphabet misread.
    let mut runs = file.text.split(|c: char| c.is_ascii());
    if let Some(run) = runs.find(|run| is_legacy && run.chars().count() >= 3) {
        let start = run.as_ptr() as usize - file.text.as_ptr() as usize;
        let warning = Diagnostic::warning(
            "this file is not UTF-8, and its text may be garbled: it was read as Windows-1252",
        )
        .of_kind(DiagnosticKind::File);
        messages
            .push(warning.at(file.span(start..start + run.len())).help("save it with the UTF-8 encoding"));
    }
    file
}
