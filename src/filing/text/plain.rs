//! Rows from a text: spaced as on the page, parted by tabs or bars, or run together; with the markup that OCR adds.

use unicode_width::UnicodeWidthStr;

use super::{Row, Spacing, Span, Word};

/// The places that one field takes up.
const FIELD: f64 = 20.0;

pub(super) fn rows(text: &str) -> Vec<Row> {
    let (mut rows, mut page, mut follows_gap) = (Vec::new(), 1, true);
    for (number, line) in (1..).zip(text.split('\n')) {
        for (index, part) in line.split('\u{c}').enumerate() {
            page += u32::from(index > 0);
            let (words, spacing) = words(part);
            if !words.is_empty() {
                rows.push(Row::new(page, number, &words, spacing, follows_gap || index > 0));
            }
            follows_gap = part.trim().is_empty();
        }
    }
    rows
}

fn words(line: &str) -> (Vec<Word>, Spacing) {
    let barred = line.trim().strip_prefix('|').map(|inner| inner.strip_suffix('|').unwrap_or(inner));
    let is_rule = line.matches(['-', '=', '_']).count() > 2 && line.chars().all(|c| "-=_:|+ \t".contains(c));
    let fields: Vec<_> = match barred {
        _ if is_rule => return (Vec::new(), Spacing::Spaces),
        Some(inner) => inner.split('|').collect(),
        None if line.contains('\t') => line.split('\t').collect(),
        None if line.contains(" | ") => line.split('|').collect(),
        None => return (spaced(&unmarked(line)), Spacing::Spaces),
    };
    let in_field = |(cell, field): (usize, &&str)| {
        let span = Span { from: cell as f64 * FIELD, to: (cell as f64 + 0.5) * FIELD };
        spaced(&unmarked(field)).into_iter().map(move |word| Word { span, cell, ..word })
    };
    (fields.iter().enumerate().flat_map(in_field).collect(), Spacing::Fields(fields.len()))
}

fn spaced(text: &str) -> Vec<Word> {
    let (mut words, mut place, mut cell) = (Vec::new(), 0, 0);
    for part in text.split(char::is_whitespace) {
        let (from, to) = (place as f64, (place + part.width()) as f64);
        if part.is_empty() {
            cell += 1;
        } else {
            words.push(Word { text: part.to_owned(), span: Span { from, to }, cell, is_raised: false });
        }
        place += part.width() + 1;
    }
    words
}

/// The text without HTML, Markdown and TeX. What they raise becomes a footnote mark.
fn unmarked(text: &str) -> String {
    let mut text = without_tex(text);
    for (open, close) in [("<sup>", "</sup>"), ("^{", "}")] {
        let mut parts = text.split(open);
        let first = parts.next().unwrap_or_default().to_owned();
        text = parts.fold(first, |text, part| match part.split_once(close) {
            Some((raised, rest)) if raised.len() <= 3 => format!("{text}†{rest}"),
            Some((raised, rest)) => format!("{text}{raised}{rest}"),
            None => text + part,
        });
    }
    for tag in ["u", "b", "i", "em", "strong"].into_iter().filter(|_| text.contains('<')).collect::<Vec<_>>()
    {
        text = text.replace(&format!("<{tag}>"), "").replace(&format!("</{tag}>"), "");
    }
    // Alone, two stars are a footnote's mark.
    if text.matches("**").count().is_multiple_of(2) && !text.contains(" ** ") {
        text = text.replace("**", "");
    }
    [("<br>", " "), ("<br/>", " "), ("^*", "*"), ("\\times", "*"), ("\\%", "%"), ("\\#", "#"), ("\\*", "*")]
        .into_iter()
        .fold(text.replace("&amp;", "&"), |text, (marked, plain)| text.replace(marked, plain))
}

/// Dollar signs are TeX's if they come in pairs, and the last neither starts a figure nor ends one.
fn without_tex(text: &str) -> String {
    let parts: Vec<_> = text.split("\\$").collect();
    let bare = parts.concat();
    let closes = |(before, after): (&str, &str)| {
        before.contains(['=', '^', '\\'])
            && !before.ends_with(' ')
            && !after.starts_with(|c: char| !c.is_whitespace())
    };
    if bare.matches('$').count().is_multiple_of(2) && bare.rsplit_once('$').is_some_and(closes) {
        return parts.iter().map(|part| part.replace('$', "")).collect::<Vec<_>>().join("$");
    }
    parts.join("$")
}
