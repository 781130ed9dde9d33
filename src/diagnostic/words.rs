//! Small pieces of wording that messages and reports share.

use std::borrow::Cow;
use std::fmt::Display;

use unicode_normalization::UnicodeNormalization;

use super::Hint;

/// Users' text with nothing in it that a terminal would obey.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let is_command =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_command) {
        return Cow::Borrowed(text);
    }
    let replace = |c: char| match c {
        '\n' | '\r' | '\t' => ' ',
        c if is_command(c) => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    Cow::Owned(text.chars().map(replace).collect())
}

/// A name as it is compared in files of figures: letter case, spacing and a closing dot aside.
pub(crate) fn folded(text: &str) -> String {
    let plain: String = text.nfkc().flat_map(char::to_lowercase).collect();
    plain.split_whitespace().collect::<Vec<_>>().join(" ").trim_end_matches(['.', ':']).to_owned()
}

/// `text`, cut short if quoting it whole would swamp a message.
pub(crate) fn abridged(text: &str) -> Cow<'_, str> {
    abridged_to(text, 60)
}

pub(crate) fn abridged_to(text: &str, characters: usize) -> Cow<'_, str> {
    match text.char_indices().nth(characters) {
        Some((at, _)) => Cow::Owned(format!("{}...", &text[..at])),
        None => Cow::Borrowed(text),
    }
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// 1234567 as "1,234,567".
pub(crate) fn thousands(digits: impl Display) -> String {
    let digits = digits.to_string();
    let mut grouped = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// "1 figure", "2 figures".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}

pub(crate) fn places(number: i32) -> String {
    format!("{number} place{}", if number == 1 { "" } else { "s" })
}

/// "a, b, c", with the middle of a long list left out.
pub(crate) fn commas<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.len() > 24 {
        items.splice(4..items.len() - 2, ["...".to_owned()]);
    }
    items.join(", ")
}

/// "a, b and c"
pub(crate) fn list<T: Display>(items: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    let mut items: Vec<T> = items.into_iter().collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {conjunction} {last}", commas(items)),
        last => commas(last),
    }
}

/// The known names that `typed` is most likely a slip for.
pub(crate) fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    // A hint is not worth a search through a million lines.
    const SEARCHED: usize = 20_000;
    let bare = |name: &str| abridged(name).trim_matches(['(', ')']).to_lowercase();
    let typed = bare(typed);
    let allowed = (typed.chars().count() / 3).max(1);
    let mut scored: Vec<_> = known
        .into_iter()
        .take(SEARCHED)
        .filter_map(|name| {
            let other = bare(name);
            let is_part = typed.len() >= 3
                && other.len() >= 3
                && (other.starts_with(&typed) || typed.starts_with(&other));
            let distance = strsim::osa_distance(&typed, &other);
            // (5c) is more likely meant for (5a) than for (4c).
            let starts_otherwise = typed.chars().next() != other.chars().next();
            (distance <= allowed || is_part).then_some(((distance, starts_otherwise), name))
        })
        .collect();
    let best = scored.iter().map(|(score, _)| *score).min();
    scored.retain(|(score, _)| Some(*score) == best);
    let mut names: Vec<_> = scored.into_iter().map(|(_, name)| name).collect();
    names.dedup();
    names.truncate(4);
    names
}

pub(crate) fn did_you_mean<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<Hint> {
    Hint::meant(typed, nearest(typed, known))
}
