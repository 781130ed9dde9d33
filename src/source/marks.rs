//! What people write beside a figure or a name, and in place of one.

use crate::value::spelling::{self, CURRENCIES};

fn is_raised(c: char) -> bool {
    matches!(c, '¹' | '²' | '³' | '\u{2070}'..='\u{207f}' | '\u{2b0}'..='\u{2b8}' | '\u{2e1}'..='\u{2e3}' | '\u{1d2c}'..='\u{1dbf}')
}

fn is_mark(c: char) -> bool {
    "*†‡§¶".contains(c) || is_raised(c)
}

/// Whether a raised digit follows a digit, so that folding would make another number of the two.
pub(crate) fn has_raised_digit(text: &str) -> bool {
    let level = text.trim_end_matches(is_raised);
    level.ends_with(|c: char| c.is_ascii_digit()) && text[level.len()..].starts_with(char::is_numeric)
}

/// The text without its footnote marks, if it has any: `2023*`, `1250²`, `Premium (a)`, `2023 [1]`.
pub(crate) fn unmarked(text: &str) -> Option<&str> {
    let bare =
        text.trim_end_matches(|c| is_mark(c) || c == ' ' || c == ',').trim_start_matches(is_mark).trim();
    let bare = match bare.as_bytes() {
        [_, .., b'(', b'a'..=b'j', b')'] | [_, .., b'[', b'a'..=b'z' | b'0'..=b'9', b']'] => {
            &bare[..bare.len() - 3]
        }
        _ => bare,
    };
    Some(bare.trim_end()).filter(|bare| !bare.is_empty() && bare.len() < text.trim_end_matches(',').len())
}

/// Whether it begins as a footnote or a credit does.
pub(crate) fn starts_remark(text: &str) -> bool {
    let first = text.split([' ', ':']).next().unwrap_or_default().to_lowercase();
    text.starts_with(is_mark)
        || text.ends_with(':')
        || ["note", "notes", "source", "sources"].contains(&first.as_str())
}

/// What stands for "nothing here", as typed or as Excel, R, pandas and SAS write it.
pub(crate) fn is_filler(text: &str) -> bool {
    const WORDS: [&str; 14] =
        ["n/a", "na", "n.a.", "#n/a", "<na>", "nan", "null", "none", "x", "xx", "xxx", ".", "…", "..."];
    if text.ends_with(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let bare = text.trim_matches(|c: char| c == ' ' || CURRENCIES.contains(&c));
    bare.chars().all(|c| "-–—".contains(c)) || WORDS.iter().any(|word| word.eq_ignore_ascii_case(bare))
}

/// A minus or a bracket in a cell of its own.
pub(crate) fn is_sign(text: &str) -> bool {
    let bare = text.trim_matches(|c: char| c == ' ' || CURRENCIES.contains(&c)).to_lowercase();
    ["-", "–", "−", "—", "(", ")", "(-)", "%)", "cr", "minus", "neg", "negative"].contains(&bare.as_str())
}

pub(crate) fn is_total(text: &str) -> bool {
    if !text.ends_with(['l', 'L', 's', 'S', 'm', 'M', ':']) {
        return false;
    }
    let text = text.to_lowercase();
    let words: Vec<_> = text.split([' ', ':', '-', '_']).filter(|word| !word.is_empty()).collect();
    matches!(
        words[..],
        ["total" | "totals" | "sum" | "all"]
            | ["grand", "total"]
            | ["all", "years"]
            | ["total", "all", "years"]
    )
}

/// Whether it is a figure, or was plainly meant for one: `120*`, `1.2.3`, `12O`, `~5`, `120 est`.
pub(crate) fn resembles_figure(text: &str) -> bool {
    let text = unmarked(text).unwrap_or(text);
    let number = text.trim_start_matches(|c: char| !c.is_alphanumeric());
    number.starts_with(|c: char| c.is_ascii_digit())
        && text.split_whitespace().filter(|word| word.contains(char::is_alphabetic)).count() <= 1
        || spelling::read_alone(text).is_some()
}
