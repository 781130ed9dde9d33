//! Turns a file's bytes into text, whichever way Windows or Excel saved it.

use std::borrow::Cow;
use std::ops::Range;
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

/// How many of the file's bytes each character of its text comes from, and how many stand before the first.
fn widths(bytes: &[u8]) -> (usize, Vec<u8>) {
    let mut characters: Vec<(char, u8)> = Vec::new();
    match utf16(bytes) {
        Some(encoding) => {
            let unit = |pair: &[u8; 2]| {
                if encoding == UTF_16LE { u16::from_le_bytes(*pair) } else { u16::from_be_bytes(*pair) }
            };
            let decoded = char::decode_utf16(bytes.as_chunks().0.iter().map(unit));
            characters.extend(decoded.map(|c| c.unwrap_or('?')).map(|c| (c, 2 * c.len_utf16() as u8)));
        }
        None => bytes.utf8_chunks().for_each(|chunk| {
            characters.extend(chunk.valid().chars().map(|c| (c, c.len_utf8() as u8)));
            characters.extend(chunk.invalid().iter().map(|_| ('?', 1)));
        }),
    }
    let (marks, rest) = characters.split_at(characters.iter().take_while(|(c, _)| *c == '\u{feff}').count());
    let width =
        |characters: &[(char, u8)]| characters.iter().map(|(_, width)| usize::from(*width)).sum::<usize>();
    (width(marks), rest.chunk_by(|a, b| (a.0, b.0) == ('\r', '\n')).map(|own| width(own) as u8).collect())
}

/// The file's bytes with some stretches of its text replaced, in its own encoding. The stretches are in order.
pub(crate) fn spliced(file: &SourceFile, edits: &[(Range<usize>, &str)]) -> Vec<u8> {
    let (bytes, is_legacy) = (file.bytes(), str::from_utf8(file.bytes()).is_err());
    let encoded = |text: &str| match (utf16(bytes), WINDOWS_1252.encode(text)) {
        (Some(encoding), _) => text
            .encode_utf16()
            .flat_map(if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes })
            .collect(),
        (None, (legacy, _, false)) if is_legacy => legacy.into_owned(),
        _ => text.as_bytes().to_vec(),
    };
    let (mut byte, widths) = widths(bytes);
    let mut characters = file.text.char_indices().zip(widths).peekable();
    let mut byte_at = |offset: usize| {
        while let Some((_, width)) = characters.next_if(|((at, _), _)| *at < offset) {
            byte += usize::from(width);
        }
        byte
    };
    let (mut spliced, mut done) = (Vec::with_capacity(bytes.len()), 0);
    for (range, new) in edits {
        spliced.extend(&bytes[done..byte_at(range.start)]);
        spliced.extend(encoded(new));
        done = byte_at(range.end);
    }
    spliced.extend(&bytes[done..]);
    spliced
}
