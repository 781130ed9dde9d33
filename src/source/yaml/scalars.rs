//! Finds where each character of a quoted or folded scalar was written.

use std::sync::Arc;

use crate::diagnostic::SourceFile;
use crate::source::text::{Piece, Unfolded};
use crate::source::{Extent, Text};

/// Where the next scalar's content starts, past punctuation, comments and its opening mark; and its quote.
fn opening(source: &str, from: usize) -> (usize, Option<char>) {
    let mut rest = &source[from..];
    loop {
        rest = rest.trim_start_matches([' ', '\t', '\n', ',', '[', ']', '{', '}']);
        let at = source.len() - rest.len();
        let next_row = || rest.split_once('\n').map_or("", |(_, after)| after);
        rest = match rest.as_bytes() {
            [quote @ (b'"' | b'\''), ..] => return (at + 1, Some(char::from(*quote))),
            [b'|' | b'>', ..] => return (source.len() - next_row().len(), None),
            [b'#', ..] => next_row(),
            [b'-' | b'?' | b':', b' ' | b'\t' | b'\n', ..] => &rest[1..],
            [b':', ..] if source[..at].ends_with(['"', '\'']) => &rest[1..],
            [b'-', b'-', b'-', b' ' | b'\n', ..] => &rest[3..],
            [b'&' | b'!', ..] => rest.trim_start_matches(|c: char| !c.is_whitespace()),
            _ => return (at, None),
        };
    }
}

/// The character that `rest` starts with, and how many bytes spell it.
fn spelled(rest: &str, quote: Option<char>) -> Option<(char, usize)> {
    let mut characters = rest.chars();
    let first = characters.next()?;
    let coded = |digits: usize| {
        Some((char::from_u32(u32::from_str_radix(rest.get(2..2 + digits)?, 16).ok()?)?, 2 + digits))
    };
    match (quote, first, characters.next()) {
        (Some('\''), '\'', Some('\'')) => Some(('\'', 2)),
        (Some('"'), '\\', Some(mark)) => match mark {
            'x' => coded(2),
            'u' => coded(4),
            'U' => coded(8),
            't' | 'n' | 'v' | 'f' | 'r' | 'N' | '_' | 'L' | 'P' => Some((' ', 2)),
            '0' => Some(('\0', 2)),
            'a' => Some(('\x07', 2)),
            'b' => Some(('\x08', 2)),
            'e' => Some(('\x1b', 2)),
            mark => Some((mark, 1 + mark.len_utf8())),
        },
        _ => Some((first, first.len_utf8())),
    }
}

/// The first scalar after `from`, which YAML has read as `text`.
pub(super) fn located(file: &Arc<SourceFile>, from: usize, text: &str) -> Text {
    let (start, quote) = opening(&file.text, from);
    let (mut pieces, mut cursor) = (Vec::<Piece>::new(), start);
    for (at, wanted) in text.char_indices().filter(|(_, c)| !c.is_whitespace()) {
        let mut next = spelled(&file.text[cursor..], quote);
        while let Some((_, length)) = next.filter(|(c, _)| c.is_whitespace()) {
            cursor += length;
            next = spelled(&file.text[cursor..], quote);
        }
        // Only in a first pass, which has lost its place after a number.
        let Some((_, length)) = next.filter(|(c, _)| *c == wanted) else {
            return Text::standing_for(file.span(from..from), text);
        };
        let (own, source) = (Extent::new(at, at + wanted.len_utf8()), Extent::new(cursor, cursor + length));
        let goes_on = |last: &Piece| {
            let between = |last: Extent, next: Extent| last.end as usize..next.end as usize;
            length == wanted.len_utf8()
                && last.own.range().len() == last.source.range().len()
                && text[between(last.own, own)] == file.text[between(last.source, source)]
        };
        match pieces.last_mut() {
            Some(last) if goes_on(last) => (last.own.end, last.source.end) = (own.end, source.end),
            _ => pieces.push(Piece { own, source, stand_in: None }),
        }
        cursor += length;
    }
    let first = pieces.first().map_or(start, |first| first.source.range().start);
    Text::unfolded(file.span(first..cursor), Unfolded { text: text.into(), pieces })
}

/// Just past the quote that closes the first scalar after `from`, whose last visible character ends at `end`.
pub(super) fn past_quote(source: &str, from: usize, end: usize) -> Option<usize> {
    let (_, quote) = opening(source, from);
    let mut at = end;
    loop {
        match spelled(&source[at..], Some(quote?))? {
            (c, length) if c.is_whitespace() => at += length,
            (c, _) => return (Some(c) == quote).then_some(at + 1),
        }
    }
}
