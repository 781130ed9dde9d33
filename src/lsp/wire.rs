//! Messages in and out. lsp-server's own reader gives up at the first that is malformed, and this one goes on.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};

use super::Event;
use crate::limits;

/// Nothing, once the input has ended.
pub(super) fn read(input: &mut impl BufRead) -> Option<Event> {
    let (mut length, mut row) = (None, Vec::new());
    loop {
        row.clear();
        input.by_ref().take(limits::FILE_BYTES).read_until(b'\n', &mut row).ok().filter(|&read| read > 0)?;
        let header = String::from_utf8_lossy(&row).to_lowercase();
        // What is left of a message of the wrong length may stand before the next one's header.
        match header.rsplit_once("content-length:") {
            Some((_, digits)) => length = digits.trim().parse::<u64>().ok(),
            None if header.trim().is_empty() && length.is_some() => break,
            None => {}
        }
    }
    let (mut body, length) = (Vec::new(), length?);
    input.by_ref().take(length.min(2 * limits::FILE_BYTES)).read_to_end(&mut body).ok()?;
    let parsed = serde_json::from_str(&whole_characters(&String::from_utf8_lossy(&body)));
    Some(parsed.map_or_else(|error| Event::Garbled(error.to_string()), Event::Message))
}

/// JSON in which each half of a UTF-16 pair that lacks the other is replaced. An editor can hold one, and Rust cannot.
fn whole_characters(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        let (before, escape) = rest.split_at(at);
        let (length, replacement) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (12, None),
            (Some(0xd800..=0xdfff), _) => (6, Some("\\ufffd")),
            _ => (escape.ceil_char_boundary(2), None),
        };
        mended.extend([before, replacement.unwrap_or(&escape[..length])]);
        rest = &escape[length..];
    }
    mended + rest
}

pub(super) fn write_all(
    output: &mut impl Write,
    mut messages: impl Iterator<Item = Message>,
) -> io::Result<()> {
    messages.try_for_each(|message| message.write(output))
}

/// The answer to something that has no `id` to answer to.
pub(super) fn write_refusal(output: &mut impl Write, why: &str) -> io::Result<()> {
    let error = serde_json::json!({ "code": ErrorCode::ParseError as i32, "message": why });
    let body = serde_json::json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush())
}
