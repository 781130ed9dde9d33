//! Where the cursor stands among the fields. It goes by indents alone, so it works on text that is not yet YAML.

use std::ops::Range;

use crate::model::{Home, LineId, Model, PageId};
use crate::renumber::{Slot, may_hold_formula};
use crate::source::Text;
use crate::syntax;

#[derive(Debug)]
pub(super) struct Cursor<'t> {
    /// The keys that it stands under, outermost first.
    pub(super) path: Vec<&'t str>,
    /// A key could stand here, though in a list so could a value.
    pub(super) is_at_key: bool,
    /// It follows a list's dash.
    pub(super) is_item: bool,
    /// The key or the value so far.
    pub(super) typed: &'t str,
}

pub(super) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The word at an offset; for a line's number, with its brackets.
pub(super) fn word_at(text: &str, offset: usize) -> Option<Range<usize>> {
    let inner = if text[offset..].starts_with('(') && !text[..offset].ends_with(is_word) {
        offset + 1
    } else {
        offset
    };
    let (start, end) = (
        text[..inner].trim_end_matches(is_word).len(),
        text.len() - text[inner..].trim_start_matches(is_word).len(),
    );
    let is_number = text[start..].starts_with(|c: char| c.is_ascii_digit())
        && text[..start].ends_with('(')
        && text[end..].starts_with(')');
    (start < end).then(|| if is_number { start - 1..end + 1 } else { start..end })
}

/// A row's column past its indent and dashes, and what stands there.
fn content(row: &str) -> (usize, &str) {
    let mut rest = row.trim_start_matches(' ');
    while let Some(item) = rest.strip_prefix("- ") {
        rest = item.trim_start_matches(' ');
    }
    (row.len() - rest.len(), rest)
}

/// `key: value` as its two sides.
fn split_key(text: &str) -> Option<(&str, &str)> {
    let quoted = text.strip_prefix(['"', '\'']).map(|rest| rest.find(&text[..1]).map(|end| end + 2));
    let from = quoted.unwrap_or(Some(0)).filter(|_| !text.starts_with(['{', '[']))?;
    let colon = from + text[from..].find(": ")?;
    Some((text[..colon].trim_matches(['"', '\'', ' ']), text[colon + 1..].trim_start()))
}

impl<'t> Cursor<'t> {
    /// Nothing, in a comment.
    pub(super) fn at(text: &'t str, offset: usize) -> Option<Self> {
        let start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
        let (mut column, mut rest) = content(&text[start..offset]);
        let mut cursor = Self {
            path: Vec::new(),
            is_at_key: true,
            is_item: text[start..start + column].contains('-'),
            typed: rest,
        };
        for row in text[..start].rsplit_terminator('\n') {
            let (own, words) = content(row);
            if column == 0 {
                break;
            } else if own >= column || words.is_empty() || words.starts_with('#') {
                continue;
            }
            let bare = || Some((words.trim_end().strip_suffix(':')?.trim_matches(['"', '\'']), ""));
            let (key, value) =
                split_key(words).or_else(bare).map_or((None, words), |(key, value)| (Some(key), value));
            // The value began above, and goes on in this row.
            if !value.is_empty() && !value.starts_with(['#', '&']) {
                let from = value.as_ptr() as usize - text.as_ptr() as usize
                    + usize::from(value.starts_with(['>', '|']));
                (cursor.is_at_key, rest) =
                    (false, text[from..offset].trim_start_matches(['-', '+']).trim_start());
                cursor.path.clear();
            }
            cursor.path.extend(key);
            column = own;
        }
        cursor.path.reverse();
        if let Some((key, value)) = split_key(rest).filter(|_| cursor.is_at_key) {
            cursor.path.push(key);
            (cursor.is_at_key, rest) = (false, value);
        }
        let is_comment = rest.starts_with('#')
            || !rest.starts_with(['"', '\'']) && text[start..offset].contains(" #") && !rest.contains('"');
        cursor.typed = rest;
        if rest.starts_with(['{', '[']) {
            cursor.enter_brackets(rest);
        }
        cursor.typed = cursor.typed.strip_prefix(['"', '\'']).unwrap_or(cursor.typed);
        (!is_comment).then_some(cursor)
    }

    /// Follows `{key: [a, {key: ` to its end.
    fn enter_brackets(&mut self, text: &'t str) {
        let (mut open, mut start, mut quote) = (Vec::new(), 0, None);
        for (at, c) in text.char_indices() {
            let is_fresh = text[start..at].trim().is_empty();
            match c {
                _ if quote.is_some() => {
                    quote = quote.filter(|&own| own != c);
                    continue;
                }
                '"' | '\'' if is_fresh => {
                    quote = Some(c);
                    continue;
                }
                '{' | '[' => open.push((c, self.path.len())),
                '}' | ']' => self.path.truncate(open.pop().map_or(usize::MAX, |(_, depth)| depth)),
                ',' => self.path.truncate(open.last().map_or(usize::MAX, |&(_, depth)| depth)),
                ':' if text[at + 1..].starts_with(' ') => {
                    self.path.push(text[start..at].trim().trim_matches(['"', '\'']))
                }
                _ => continue,
            }
            (start, self.is_item) = (at + 1, false);
        }
        self.is_at_key = open.last() == Some(&('{', self.path.len()));
        self.typed = text[start..].trim_start();
    }

    pub(super) fn field(&self) -> &'t str {
        self.path.last().copied().unwrap_or_default()
    }

    /// The formula so far, if it is in one.
    pub(super) fn formula(&self) -> Option<&'t str> {
        let slot = Slot::at(&self.path);
        if slot.is_prose() {
            let (before, inner) = self.typed.rsplit_once('{')?;
            return Some(inner).filter(|_| !inner.contains(['}', ':']) && !before.ends_with(['{', '$']));
        }
        let is_value =
            (!self.is_at_key || self.is_item) && (slot.fields().is_empty() || self.field() == "lines");
        let is_named = matches!(
            self.path[..],
            [] | ["uses", ..] | ["pages"] | ["templates"] | ["templates", _, "takes"]
        );
        (is_value && !is_named && may_hold_formula(self.field()) && slot.choices().is_empty())
            .then_some(self.typed)
    }

    /// A template is taken to be on the first page that has a line from it.
    pub(super) fn home(&self, model: &Model) -> Home {
        match self.path[..] {
            ["pages", page, ..] => model.page_named(page).map_or(Home::Outside, Home::Page),
            ["lines", ..] => Home::Page(PageId::default()),
            ["templates", name, ..] => {
                let is_its = |line: &LineId| {
                    let span = model.place_of(*line);
                    Cursor::at(&span.file.text, span.range().start)
                        .is_some_and(|own| own.path.starts_with(&["templates", name]))
                };
                model
                    .line_ids()
                    .take(2000)
                    .find(is_its)
                    .and_then(|line| model.page_of(line))
                    .map_or(Home::Outside, Home::Page)
            }
            _ => Home::Outside,
        }
    }

    /// The line that some of a formula ends with.
    pub(super) fn line_before(&self, model: &Model, formula: &str) -> Option<LineId> {
        let last = word_at(formula, formula.strip_suffix(')').unwrap_or(formula).len())
            .filter(|word| word.end == formula.len())?;
        let before = &formula[..last.start];
        let has_page = before.ends_with('.') && !before.ends_with("..");
        let start =
            if has_page { before.trim_end_matches(|c| is_word(c) || c == '.').len() } else { last.start };
        let text = Text::argument("", &formula[start..]);
        model.find(self.home(model), &text, &syntax::target(&text).ok()?).ok()?.lines().first().copied()
    }
}
