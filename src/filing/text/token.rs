//! Tells figures from line numbers, words, signs and footnote marks.

use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;

use super::{Span, Word};
use crate::source::marks;
use crate::value::spelling::{self, CURRENCIES, Convention, Typed};
use crate::value::{Format, NumberStyle, Value};

/// The whole numbers that may be taken for years.
pub(in crate::filing) const YEARS: RangeInclusive<i64> = 1900..=2100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::filing) enum Kind {
    Word,
    Figure(Typed),
    /// It was plainly meant for a figure, and is none: `0.92G0`, `02.070`.
    Garbled,
    /// `(5a)`. Without a letter it may also be a negative figure.
    Number,
    Dash,
    /// `N/A`.
    Filler,
    /// An operator, a bracket or punctuation.
    Sign,
    /// A footnote's.
    Mark,
}

#[derive(Clone, Debug)]
pub(in crate::filing) struct Token {
    pub(in crate::filing) text: String,
    pub(in crate::filing) kind: Kind,
    pub(in crate::filing) span: Span,
    pub(in crate::filing) cell: usize,
    /// No space parts it from the token before.
    pub(in crate::filing) is_glued: bool,
    /// Its row in the filing, and its place in that row.
    pub(in crate::filing) at: (usize, usize),
}

impl Token {
    pub(in crate::filing) fn typed(&self) -> Option<Typed> {
        match self.kind {
            Kind::Figure(typed) => Some(typed),
            Kind::Number => spelling::read(&self.text, Convention::default()),
            _ => None,
        }
    }

    pub(in crate::filing) fn style(&self) -> Option<NumberStyle> {
        match self.typed()?.format {
            Format::Number(style) => Some(style),
            _ => None,
        }
    }

    /// Its value, if it is nothing but digits.
    pub(in crate::filing) fn whole(&self) -> Option<i64> {
        self.text.parse().ok().filter(|_| self.text.starts_with(|c: char| c.is_ascii_digit()))
    }

    pub(in crate::filing) fn is_year(&self) -> bool {
        self.whole().is_some_and(|year| YEARS.contains(&year))
    }

    pub(in crate::filing) fn is_date(&self) -> bool {
        matches!(self.kind, Kind::Figure(Typed { value: Value::Date(_), .. }))
    }

    /// A figure that may as well be part of a label, or a key.
    pub(in crate::filing) fn is_wordlike(&self) -> bool {
        self.whole().is_some() || self.is_date()
    }

    /// A figure that is nothing else.
    pub(in crate::filing) fn is_amount(&self) -> bool {
        matches!(self.kind, Kind::Figure(_)) && !self.is_wordlike()
    }

    pub(in crate::filing) fn is_sign(&self, signs: &str) -> bool {
        matches!(self.kind, Kind::Sign | Kind::Dash) && signs.contains(&self.text)
    }

    pub(in crate::filing) fn is_arithmetic_sign(&self) -> bool {
        self.is_sign("+-*/^×÷")
    }

    /// Whether it joins what stands on either side of it into a formula.
    pub(in crate::filing) fn is_operator(&self) -> bool {
        self.is_arithmetic_sign() || self.text == "x"
    }

    /// Whether the two are printed in one way.
    pub(in crate::filing) fn is_like(&self, other: &Self) -> bool {
        let look = |token: &Self| token.style().map(|style| (style.percent, style.places > 0));
        look(self) == look(other)
    }
}

pub(super) fn tokens(words: &[Word]) -> Vec<Token> {
    let (mut tokens, mut leaders) = (Vec::new(), 0);
    for word in joined(words) {
        let cell = word.cell + leaders;
        if word.text.chars().all(|c| "._·•…".contains(c)) {
            leaders += usize::from(word.text.len() > 2);
            continue;
        }
        let starts_cell = tokens.last().is_none_or(|last: &Token| last.cell != cell);
        let pieces = if word.is_raised { vec![(word.text.clone(), Kind::Mark)] } else { pieces(&word.text) };
        let pieces = match word.text.strip_suffix(')') {
            Some(bare) if starts_cell && is_line_number(bare) => vec![(format!("({bare})"), Kind::Number)],
            _ => pieces,
        };
        tokens.extend(pieces.into_iter().enumerate().map(|(index, (text, kind))| Token {
            text,
            kind,
            span: word.span,
            cell,
            is_glued: index > 0,
            at: (0, 0),
        }));
    }
    cite(&mut tokens);
    tokens
}

/// Makes a word of the number in `Exhibit 4` or `p. 12.4`.
fn cite(tokens: &mut [Token]) {
    const PLACES: [&str; 16] = [
        "appendix",
        "attachment",
        "col",
        "column",
        "exh",
        "exhibit",
        "item",
        "line",
        "note",
        "p",
        "page",
        "row",
        "schedule",
        "section",
        "sheet",
        "table",
    ];
    for cell in tokens.chunk_by_mut(|a, b| a.cell == b.cell) {
        for index in 1..cell.len() {
            let before = &cell[index - 1 - usize::from(index > 1 && cell[index - 1].is_sign("."))];
            let is_place = PLACES.iter().any(|place| before.text.eq_ignore_ascii_case(place));
            let is_number =
                |part: &str| part.len() <= 3 && part.parse::<u16>().is_ok() && !part.starts_with(['0', '+']);
            if is_place && cell[index].text.split('.').all(is_number) {
                cell[index].kind = Kind::Word;
            }
        }
    }
}

/// The words in plain characters, with a figure's currency, minus and percent sign joined to it.
fn joined(words: &[Word]) -> Vec<Word> {
    let mut joined: Vec<Word> = Vec::new();
    for word in words.iter().flat_map(plain) {
        let is_figure = |text: &str| matches!(whole_word(text), Some(Kind::Figure(_) | Kind::Number));
        let before = joined.len().checked_sub(2).map(|index| &joined[index]);
        let joins = joined.last().filter(|last| !last.is_raised && !word.is_raised).is_some_and(|last| {
            let is_near = last.cell == word.cell;
            let opens = before.is_none_or(|before| before.cell != last.cell || before.text == "=");
            match (last.text.as_str(), word.text.as_str()) {
                (sign, text) if sign.chars().all(|c| CURRENCIES.contains(&c)) => {
                    text == "-" || is_figure(text)
                }
                ("-" | "+", text) => is_near && opens && before.is_some() && is_figure(text),
                (text, "%") => is_figure(text) && (is_near || text.contains('.')),
                (text, ")") => is_near && text.starts_with('(') && is_figure(&format!("{text})")),
                ("(", text) => is_near && opens && is_figure(&format!("({text}")),
                _ => false,
            }
        });
        match joined.last_mut().filter(|_| joins) {
            // A currency sign may stand far to the left, so the figure keeps its own place.
            Some(last) if last.cell != word.cell => {
                *last = Word { text: last.text.clone() + &word.text, ..word }
            }
            Some(last) => {
                (last.text, last.span) = (last.text.clone() + &word.text, last.span.join(word.span))
            }
            None => joined.push(word),
        }
    }
    joined
}

/// The word with one kind of dash, and parted where a row of dots leads to a figure.
fn plain(word: &Word) -> Vec<Word> {
    let simple = |c: char| -> Vec<char> {
        match c {
            '\u{2010}'..='\u{2015}' | '\u{2212}' => vec!['-'],
            '\u{200b}'..='\u{200d}' | '\u{ad}' => Vec::new(),
            '∗' => vec!['*'],
            c if c.is_ascii() => vec![c],
            c if marks::unmarked(&format!("a{c}")).is_some() => vec!['†'],
            c if c.is_numeric() && !('\u{ff10}'..='\u{ff19}').contains(&c) => vec![c],
            c => std::iter::once(c).nfkc().collect(),
        }
    };
    let text: String = word.text.chars().flat_map(simple).collect();
    let parts = match text.find("...") {
        Some(at) => vec![&text[..at], "...", text[at..].trim_start_matches('.')],
        None => vec![text.as_str()],
    };
    parts
        .into_iter()
        .filter(|part| !part.is_empty())
        .map(|text| Word { text: text.into(), ..*word })
        .collect()
}

fn is_line_number(text: &str) -> bool {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    (1..=3).contains(&digits.len())
        && text.len() <= digits.len() + 2
        && digits.bytes().all(|b| b.is_ascii_digit())
}

fn figure(text: &str) -> Option<Typed> {
    let digits = text.trim_start_matches(|c: char| !c.is_ascii_digit() && c != '.');
    let is_padded = digits.starts_with('0') && digits[1..].starts_with(|c: char| c.is_ascii_digit());
    let is_cut = text.ends_with(['.', ',']) || text.ends_with('-') && !text.contains('.');
    let is_spelled =
        text.chars().all(|c| c.is_ascii_digit() || ".,%()+-/".contains(c) || CURRENCIES.contains(&c));
    let typed = spelling::read(text, Convention::default()).filter(|_| is_spelled)?;
    (!is_cut && (!is_padded || matches!(typed.value, Value::Date(_)))).then_some(typed)
}

fn whole_word(text: &str) -> Option<Kind> {
    if text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).is_some_and(is_line_number) {
        return Some(Kind::Number);
    }
    if let Some(typed) = figure(text) {
        return Some(Kind::Figure(typed));
    }
    if text.contains('-') && text.chars().all(|c| c == '-' || CURRENCIES.contains(&c)) {
        return Some(Kind::Dash);
    }
    let is_filler = ["n/a", "na", "n.a.", "#n/a", "?"].iter().any(|word| word.eq_ignore_ascii_case(text));
    is_filler.then_some(Kind::Filler)
}

/// Digits, with a point or comma astray or a letter in place of a digit.
fn is_garbled(text: &str) -> bool {
    let bare = text.trim_start_matches(['-', '$']).trim_end_matches('%');
    let (digits, letters) =
        (bare.matches(|c: char| c.is_ascii_digit()).count(), bare.matches(char::is_alphabetic).count());
    let has_stop = bare.trim_end_matches(['.', ',']).contains(['.', ',']);
    bare.chars().all(|c| c.is_alphanumeric() || ".,".contains(c))
        && !bare.ends_with(['.', ','])
        && digits > letters
        && (has_stop || letters == 0)
}

fn pieces(text: &str) -> Vec<(String, Kind)> {
    if let Some(kind) = whole_word(text) {
        return vec![(if kind == Kind::Dash { "-" } else { text }.to_lowercase(), kind)];
    }
    if let [b'[', b'a'..=b'z', b']'] | [b'(', b'a'..=b'j', b')'] | [b'[', b'1'..=b'9', b']'] = text.as_bytes()
    {
        return vec![(text.to_owned(), Kind::Mark)];
    }
    let bare =
        marks::unmarked(text).filter(|bare| text.starts_with(bare)).or(text.strip_suffix(['#', '!', '~']));
    if let Some((bare, kind)) = bare.and_then(|bare| Some((bare, whole_word(bare)?))) {
        return vec![(bare.to_owned(), kind), (text[bare.len()..].to_owned(), Kind::Mark)];
    }
    if is_garbled(text) {
        return vec![(text.to_owned(), Kind::Garbled)];
    }
    let (mut pieces, mut rest) = (Vec::new(), text);
    while !rest.is_empty() {
        let may_be_signed =
            pieces.last().is_none_or(|(last, _): &(String, Kind)| "=([".contains(last.as_str()));
        let (length, kind) = piece(rest, may_be_signed);
        pieces.push((rest[..length].to_owned(), kind));
        rest = &rest[length..];
    }
    pieces
}

/// The length and kind of what the text starts with.
fn piece(text: &str, may_be_signed: bool) -> (usize, Kind) {
    let first = text.chars().next().unwrap_or(' ');
    let run = |from: usize, is_part: &dyn Fn(char) -> bool| {
        text[from..].find(|c| !is_part(c)).map_or(text.len(), |length| from + length)
    };
    if first.is_alphabetic() {
        return (run(0, &char::is_alphanumeric), Kind::Word);
    }
    let close = text.bytes().take(7).position(|byte| byte == b')');
    if let Some(close) = close.filter(|&close| first == '(' && is_line_number(&text[1..close])) {
        return (close + 1, Kind::Number);
    }
    let lead = if may_be_signed && "+-".contains(first) || CURRENCIES.contains(&first) {
        first.len_utf8()
    } else {
        0
    };
    if text[lead..].trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit()) {
        let end = |is_part: &dyn Fn(char) -> bool| {
            text[..run(lead, is_part)].trim_end_matches(['.', ',', '/']).len()
        };
        let (date, number) =
            (end(&|c| c.is_ascii_digit() || c == '/'), end(&|c| c.is_ascii_digit() || ".,".contains(c)));
        let number = number + usize::from(text[number..].starts_with('%'));
        let read = |end: usize| Some((end, Kind::Figure(figure(&text[..end])?)));
        return read(date)
            .filter(|_| date > number)
            .or_else(|| read(number))
            .unwrap_or((number, Kind::Garbled));
    }
    match first {
        '-' => (1, Kind::Dash),
        '†' | '‡' | '#' | '!' | '~' => (first.len_utf8(), Kind::Mark),
        _ => (first.len_utf8(), Kind::Sign),
    }
}
