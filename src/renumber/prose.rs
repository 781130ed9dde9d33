//! Line numbers among words, as in "the printed split of line (4a)", and how sure it is whose they are.

use super::number::Number;
use crate::model::{Home, LineId, Model, PageId};
use crate::source::{Extent, Text};

#[derive(Clone, Debug)]
pub(super) struct Citation {
    pub(super) text: Text,
    pub(super) extent: Extent,
    pub(super) number: Number,
    /// The pages whose line it may be.
    pub(super) pages: Vec<PageId>,
    /// It is surely a line, and of the only one of them.
    pub(super) is_certain: bool,
    /// It is surely a line of some page that is not named, as in "See Page 12.5, column (3)".
    is_on_some_page: bool,
}

impl Citation {
    /// A line's own words point at what its formula reads, if that is one line of another page with this number.
    pub(super) fn settle(&mut self, model: &Model, home: Home, read: impl Iterator<Item = LineId>) {
        let id = self.number.to_string();
        let mut pages: Vec<_> =
            read.filter(|&line| model[line].id == id).filter_map(|line| model.page_of(line)).collect();
        pages.dedup();
        if self.is_on_some_page && matches!(pages[..], [only] if Home::Page(only) != home) {
            (self.pages, self.is_certain) = (pages, true);
        }
    }
}

const LINES: [&str; 9] = ["line", "lines", "column", "columns", "col", "cols", "row", "rows", "item"];
/// What may stand between two numbers that are both lines, if one is.
const JOINTS: [&str; 6] = [",", "and", ", and", "or", "to", "through"];
const OPERATORS: [&str; 11] = ["+", "-", "–", "−", "*", "x", "×", "/", "÷", "^", "="];
/// Words which show that another document, or another year, may be meant.
const ELSEWHERE: [&str; 20] = [
    "page",
    "pages",
    "exhibit",
    "table",
    "schedule",
    "section",
    "appendix",
    "attachment",
    "sheet",
    "form",
    "report",
    "bulletin",
    "circular",
    "statement",
    "last",
    "prior",
    "previous",
    "earlier",
    "formerly",
    "was",
];

/// Each number in brackets that is not the end of a word, as in `Section 12(3)`.
pub(super) fn numbers(text: &str) -> impl Iterator<Item = (Extent, Number)> {
    text.match_indices('(').filter_map(|(open, _)| {
        let length = text[open + 1..].bytes().take(14).position(|byte| !byte.is_ascii_alphanumeric())?;
        let written = text.get(open..open + length + 2).filter(|written| written.ends_with(')'))?;
        let number = Number::read(written).filter(|_| !text[..open].ends_with(char::is_alphanumeric))?;
        Some((Extent::new(open, open + written.len()), number))
    })
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = String> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
}

/// The text with its placeholders blanked out, and with no full stop but those that end a sentence or follow a page.
fn plain(text: &str) -> String {
    let (mut plain, mut depth) = (String::with_capacity(text.len()), 0_usize);
    for c in text.replace("{{", "  ").chars() {
        depth += usize::from(c == '{');
        plain.extend(std::iter::repeat_n(
            if depth > 0 { '0' } else { c },
            if depth > 0 { c.len_utf8() } else { 1 },
        ));
        depth = depth.saturating_sub(usize::from(c == '}'));
    }
    ["Col.", "col.", "Cols.", "cols."]
        .iter()
        .fold(plain, |text, short| text.replace(short, &short.replace('.', " ")))
}

pub(super) fn citations(model: &Model, home: Home, text: &Text, field: &str) -> Vec<Citation> {
    /// Further off, words say nothing of a number.
    const REACH: usize = 200;
    let plain = if text.as_str().contains('(') { plain(text.as_str()) } else { String::new() };
    let named = |word: &str| {
        model
            .all_pages()
            .find(|&page| model[page].name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(word)))
    };
    let (mut found, mut last_line) = (Vec::new(), None);
    for (extent, number) in numbers(&plain) {
        let (start, end) = (extent.range().start, extent.range().end);
        let before = plain[plain.ceil_char_boundary(start.saturating_sub(REACH))..start]
            .rsplit(". ")
            .next()
            .unwrap_or_default();
        let after = plain[end..plain.floor_char_boundary(end + REACH)].split(". ").next().unwrap_or_default();
        let dotted =
            before.strip_suffix('.').and_then(|path| named(path.rsplit([' ', '(', '[', '`']).next()?));
        let is_operator = |word: Option<&str>| word.is_some_and(|word| OPERATORS.contains(&word));
        let is_line = dotted.is_some()
            || field == "prints"
            || !number.letters.is_empty()
            || plain.trim() == &plain[extent.range()]
            || words(before).next_back().is_some_and(|word| LINES.contains(&word.as_str()))
            || last_line.is_some_and(|last: usize| JOINTS.contains(&plain[last..start].trim()))
            || is_operator(before.split_whitespace().next_back()) && numbers(before).next().is_some()
            || is_operator(after.split_whitespace().next()) && after.contains(|c: char| c.is_ascii_digit());
        last_line = is_line.then_some(end);

        // "of the claim frequency page"
        let phrase: Vec<_> = words(after).take(6).collect();
        let stated = match phrase.iter().position(|word| word == "page") {
            Some(at @ 2..)
                if ["of", "on"].contains(&phrase[0].as_str())
                    && numbers(after.split("page").next().unwrap_or_default()).next().is_none() =>
            {
                named(&phrase[at - 1])
            }
            _ => None,
        };
        let around: Vec<_> = words(before).chain(words(after)).collect();
        let strange = around.iter().filter(|word| ELSEWHERE.contains(&word.as_str())).count();
        let says_page = around.iter().any(|word| word == "page");
        let mut pages: Vec<_> = match (dotted.or(stated), home) {
            (Some(page), _) => vec![page],
            (None, Home::Page(own)) if !says_page => {
                around.iter().filter_map(|word| named(word)).chain([own]).collect()
            }
            (None, _) => model
                .page_ids()
                .filter(|&page| model[page].lines.contains_key(&*number.to_string()))
                .collect(),
        };
        pages.sort_unstable();
        pages.dedup();
        // A source is another document.
        let is_here = dotted.is_some() || field != "source" && strange == usize::from(stated.is_some());
        let is_certain = is_line && is_here && pages.len() == 1;
        let is_on_some_page = is_line && !is_here && field != "source" && says_page && strange == 1;
        found.push(Citation { text: text.clone(), extent, number, pages, is_certain, is_on_some_page });
    }
    found
}
