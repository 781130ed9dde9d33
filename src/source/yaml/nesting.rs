//! The YAML parser slows with the square of the depth of brackets, so that is bounded before it runs.
//!
//! A bracket opens something only where a value may start, or inside another. Anywhere else it is
//! text, as in `label: Band - [1000, 2000)`.

use std::sync::Arc;

use super::mistakes::too_deep;
use crate::diagnostic::{Diagnostic, SourceFile};
use crate::limits;

pub(super) fn check(file: &Arc<SourceFile>) -> Result<(), Diagnostic> {
    if file.text.bytes().filter(|byte| matches!(byte, b'[' | b'{')).count() <= limits::NESTING {
        return Ok(());
    }
    first_too_deep(file.text.as_bytes()).map_or(Ok(()), |at| Err(too_deep(file.span(at..at + 1))))
}

fn first_too_deep(bytes: &[u8]) -> Option<usize> {
    let until = |at: usize, is_end: fn(&u8) -> bool| {
        bytes[at..].iter().position(is_end).map_or(bytes.len(), |end| at + end)
    };
    let (mut at, mut row_start, mut depth) = (0, 0, 0_usize);
    // Where the current text or key began, and the column of the key or dash that it is the value of.
    let (mut text_start, mut owner): (Option<usize>, Option<usize>) = (None, None);
    // Whether text is open that runs on over every row indented past its owner.
    let mut runs_on = false;
    while let Some(&byte) = bytes.get(at) {
        let is_spaced = bytes.get(at + 1).is_none_or(u8::is_ascii_whitespace);
        let mut next = at + 1;
        match byte {
            b'\n' => {
                let indent = until(next, |&byte| byte != b' ') - next;
                let is_inside =
                    owner.is_some_and(|owner| indent > owner) || bytes.get(next + indent) == Some(&b'\n');
                (row_start, runs_on) = (next, runs_on && is_inside);
                text_start = text_start.filter(|_| depth > 0);
                next = if runs_on { until(next, |&byte| byte == b'\n') } else { next };
            }
            b' ' | b'\t' => {}
            b'#' if text_start.is_none() || bytes[at - 1].is_ascii_whitespace() => {
                next = until(at, |&byte| byte == b'\n')
            }
            b':' if is_spaced || depth > 0 && text_start.is_none() => {
                owner =
                    text_start.filter(|_| depth == 0).map(|start| start.saturating_sub(row_start)).or(owner);
                (text_start, runs_on) = (None, false);
            }
            b'[' | b'{' if depth > 0 || text_start.is_none() => (depth, text_start) = (depth + 1, None),
            b']' | b'}' | b',' if depth > 0 => {
                (depth, text_start) = (depth - usize::from(byte != b','), None)
            }
            _ if text_start.is_some() => {}
            b'-' | b'?' if is_spaced => owner = if depth == 0 { Some(at - row_start) } else { owner },
            b'-' if at == row_start && bytes[at..].starts_with(b"--- ") => next = at + 3,
            b'&' | b'!' => next = until(at, |byte| byte.is_ascii_whitespace() || b",[]{}".contains(byte)),
            b'"' | b'\'' => {
                while bytes.get(next).is_some_and(|&own| own != byte) {
                    next += if byte == b'"' && bytes[next] == b'\\' { 2 } else { 1 };
                }
                // A doubled quote is read as the start of more quoted text.
                next += 1;
                text_start = (depth == 0 && bytes.get(next) != Some(&byte)).then_some(at);
            }
            _ => (text_start, runs_on) = (Some(at), depth == 0),
        }
        if depth > limits::NESTING {
            return Some(at);
        }
        at = next;
    }
    None
}
