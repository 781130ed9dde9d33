//! Parts one row into its number, its words or key, and its figures.

use crate::filing::layout::{Key, Layout};
use crate::filing::text::{Kind, Row, Token};

/// The most tokens that a key is spelled with.
const KEY_TOKENS: usize = 16;

/// A row that is headed by a line's number or label, or by nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Labelled {
    pub(super) number: Option<String>,
    pub(super) stub: Vec<Token>,
    pub(super) figures: Vec<Token>,
    /// Its figures may as well be the last words of a sentence.
    pub(super) is_weak: bool,
}

/// A key, and the figures that follow it.
#[derive(Clone, Debug)]
pub(super) struct Keyed {
    pub(super) row: usize,
    /// Empty if the row has no key, or one that cannot be trusted.
    pub(super) keys: Vec<Key>,
    pub(super) stub: Vec<Token>,
    pub(super) figures: Vec<Token>,
}

/// The row without its footnote marks. A star is one if it ends its cell.
pub(super) fn unmarked(row: &Row) -> Vec<Token> {
    let stars = |cell: &[Token]| cell.iter().rev().take_while(|token| token.is_sign("*")).count();
    let cells = row.cells().flat_map(|cell| &cell[..cell.len() - stars(cell)]);
    cells.filter(|token| token.kind != Kind::Mark).cloned().collect()
}

fn starts_cell(tokens: &[Token], index: usize) -> bool {
    index == 0 || tokens[index - 1].cell != tokens[index].cell
}

fn is_alone(tokens: &[Token], index: usize) -> bool {
    starts_cell(tokens, index) && (index + 1 == tokens.len() || starts_cell(tokens, index + 1))
}

/// Whether the token can fill a figure's place.
fn is_value(tokens: &[Token], index: usize) -> bool {
    let token = &tokens[index];
    let is_whole_word = !token.is_glued && tokens.get(index + 1).is_none_or(|next| !next.is_glued);
    match token.kind {
        Kind::Figure(_) | Kind::Garbled => {
            is_whole_word || index > 0 && tokens[index - 1].is_sign("=:") && index + 1 == tokens.len()
        }
        Kind::Filler => is_whole_word,
        Kind::Dash => is_alone(tokens, index),
        Kind::Number => token.typed().is_some() && is_alone(tokens, index),
        _ => false,
    }
}

/// The line number that the row starts with, and how many tokens it takes: `(5a)`, `5a.`, `Line 5`.
pub(super) fn leading_number(tokens: &[Token]) -> Option<(String, usize)> {
    let first = tokens.first()?;
    if first.kind == Kind::Number {
        let is_formula = tokens.get(1).is_some_and(|next| {
            let is_label = next.text == "x" && tokens.get(2).is_none_or(|after| after.kind != Kind::Number);
            next.is_operator() && !is_label && next.cell == first.cell || next.is_glued && next.is_sign("[.")
        });
        return (!is_formula).then(|| (first.text.to_lowercase(), 1));
    }
    let start = usize::from(first.text.eq_ignore_ascii_case("line"));
    let digits = tokens.get(start)?.whole().filter(|number| *number < 100)?;
    let glued = |index: usize| tokens.get(index).filter(|token| token.is_glued);
    let letter = glued(start + 1).filter(|token| token.kind == Kind::Word && token.text.len() == 1);
    let end = start + 1 + usize::from(letter.is_some());
    let stop = glued(end).is_some_and(|token| token.is_sign(".:"));
    let label =
        tokens.get(end + usize::from(stop)).filter(|token| token.kind == Kind::Word && !token.is_glued)?;
    let number = format!("({digits}{})", letter.map_or(String::new(), |letter| letter.text.to_lowercase()));
    (stop || start > 0 || letter.is_some() || label.cell != first.cell)
        .then_some((number, end + usize::from(stop)))
}

/// The length of a remark in brackets after the figures, such as a fit's equation.
fn remark(tokens: &[Token]) -> usize {
    let open =
        tokens.iter().rposition(|token| token.is_sign("(")).filter(|_| tokens[tokens.len() - 1].is_sign(")"));
    let follows_figure = |&open: &usize| {
        open > 1
            && tokens[open - 1].is_amount()
            && (starts_cell(tokens, open - 1) || tokens[open - 2].is_sign("=:"))
    };
    open.filter(follows_figure).map_or(0, |open| tokens.len() - open)
}

/// Whether the first of the figures at the row's end is really the end of its label or formula.
fn ends_label(layout: &Layout<'_>, tokens: &[Token], first: usize) -> bool {
    let (token, next) = (&tokens[first], tokens.get(first + 1));
    let is_unlike = next.is_some_and(|next| next.typed().is_some() && !token.is_like(next));
    if starts_cell(tokens, first) {
        return token.kind == Kind::Number && is_unlike;
    }
    let before = &tokens[first - 1];
    let is_mark = before.is_sign("*")
        && first > 2
        && tokens[first - 2].is_sign(")")
        && tokens[first - 3].kind == Kind::Word;
    if before.is_operator()
        && !is_mark
        && (before.text != "x"
            || first > 1 && (tokens[first - 2].typed().is_some() || tokens[first - 2].is_sign(")]")))
        || before.is_sign("([,")
    {
        return true;
    }
    let Some(next) = next else { return false };
    let is_parted = next.cell != token.cell;
    let is_known = || !layout.words(&tokens[first..=first]).known.is_empty();
    let is_quoted =
        ["at", "of", "to", "@"].contains(&before.text.as_str()) || token.text.starts_with(['$', '(']);
    is_parted
        && (token.is_wordlike() && tokens[first + 1..].iter().all(|next| !next.is_wordlike())
            || before.is_sign("=")
            || is_unlike)
        || is_parted && token.is_wordlike() && (is_known() || token.is_year())
        || (token.is_date() || token.is_year()) && !(next.is_date() || next.is_year())
        || is_unlike
            && (is_quoted
                || token.is_wordlike() && next.is_amount() && (is_known() || token.whole() > Some(9)))
}

pub(super) fn labelled(layout: &Layout<'_>, row: &Row) -> Labelled {
    let all = unmarked(row);
    let (number, start) = leading_number(&all).map_or((None, 0), |(number, length)| (Some(number), length));
    let tokens = &all[start..];
    // Several lines run together, with nothing to say whose figures are whose.
    if number.is_some()
        && tokens.len() > 1
        && tokens[0].kind == Kind::Number
        && matches!(tokens[1].kind, Kind::Word | Kind::Number)
        && tokens[1].text != "x"
    {
        return Labelled { stub: all, is_weak: true, ..Labelled::default() };
    }
    let tokens = &tokens[..tokens.len() - remark(tokens)];
    let mut first =
        (0..tokens.len()).rev().take_while(|&index| is_value(tokens, index)).last().unwrap_or(tokens.len());
    while first < tokens.len() && ends_label(layout, tokens, first) {
        first += 1;
    }
    let (mut stub, mut figures) = (tokens[..first].to_vec(), tokens[first..].to_vec());
    // Words may follow in the last cells, as a source does.
    let is_apart = |index: &usize| {
        let ends_field = row.has_fields() && tokens[*index].cell == tokens[tokens.len() - 1].cell;
        tokens[*index].is_amount()
            && is_value(tokens, *index)
            && (is_alone(tokens, *index)
                || starts_cell(tokens, *index)
                    && ends_field
                    && tokens.get(index + 1).is_some_and(|next| next.kind == Kind::Word))
    };
    let ends_in_words = figures.iter().all(|figure| {
        figure.is_wordlike() && first > 0 && figure.cell == tokens[first - 1].cell && !row.has_fields()
    });
    if let Some(first) = (1..tokens.len()).find(is_apart).filter(|_| ends_in_words) {
        let more =
            (first + 1..tokens.len()).take_while(|&index| is_value(tokens, index) && is_alone(tokens, index));
        let end = more.last().unwrap_or(first) + 1;
        if !tokens.get(end).is_some_and(|next| next.is_operator() || next.is_sign("%)")) {
            (stub, figures) = (tokens[..first].to_vec(), tokens[first..end].to_vec());
        }
    }
    let is_glued =
        first > 0 && first < tokens.len() && !starts_cell(tokens, first) && !tokens[first - 1].is_sign("=:");
    let is_weak = match &figures[..] {
        [] => true,
        [only] if is_glued && only.is_wordlike() => true,
        all => all.iter().all(|token| token.is_date() || !matches!(token.kind, Kind::Figure(_))),
    };
    Labelled { number, stub, figures, is_weak }
}

/// Whether the tokens start with two numbers and a dash between, as `2010-2025` does.
fn is_range(tokens: &[Token]) -> bool {
    matches!(tokens, [first, dash, last, ..] if first.is_year() && dash.kind == Kind::Dash && dash.is_glued && last.whole().is_some())
}

/// The keys at the row's start, and the tokens that they take.
fn leading_keys(layout: &Layout<'_>, tokens: &[Token]) -> Option<(Vec<Key>, usize)> {
    let ends_word = |length: &usize| tokens.get(*length).is_none_or(|next| !next.is_glued);
    let leads = |length: &usize| {
        *length == tokens.len() || is_value(tokens, *length) || tokens[*length].kind == Kind::Number
    };
    let is_own_cell =
        |length: &usize| !(1..*length).any(|index| is_alone(tokens, index) && is_value(tokens, index));
    let lengths =
        || (1..=tokens.len().min(KEY_TOKENS)).rev().filter(ends_word).filter(leads).filter(is_own_cell);
    // In `12 24 36`, the first two are not the key `12 to 24`.
    let is_one = |length: &usize| {
        !["to", ","].contains(&tokens[length - 1].text.as_str())
            && !tokens[..*length].windows(2).any(|pair| pair.iter().all(|token| token.typed().is_some()))
    };
    let key = |length: usize| Key::new(&tokens[..length]);
    if let Some(length) = lengths().filter(is_one).find(|&length| layout.keys.is_known(&key(length))) {
        return Some((vec![key(length)], length));
    }
    let foreign = if is_range(tokens) { 3 } else { 1 };
    if (tokens[0].is_year() || tokens[0].is_date()) && leads(&foreign) && ends_word(&foreign) {
        return Some((vec![key(foreign)], foreign));
    }
    // Several keys, parted by commas or set in cells of their own.
    let length = lengths().next()?;
    let cells = tokens[..length]
        .chunk_by(|a, b| a.cell == b.cell)
        .flat_map(|cell| cell.split(|token| token.is_sign(",")));
    let keys: Vec<_> = cells.map(Key::new).collect();
    let has_axes = (0..layout.lines.len()).any(|line| layout.axes(line).len() >= keys.len());
    (keys.len() > 1 && has_axes && keys.iter().all(|key| layout.keys.is_spelled(key)))
        .then_some((keys, length))
}

/// A code followed by its description, and the tokens that the two take.
fn described_key(layout: &Layout<'_>, tokens: &[Token]) -> Option<(Vec<Key>, usize)> {
    let key = Key::new(&tokens[..1]);
    let is_year = key.is_year() && !layout.keys.is_code(&key);
    let is_code =
        tokens[0].text.len() >= 3 && tokens[0].text.contains(|c: char| c.is_ascii_digit()) && !is_year;
    let length = (1..tokens.len()).rev().take_while(|&index| is_value(tokens, index)).last()?;
    let length = (length..tokens.len()).find(|&index| starts_cell(tokens, index)).unwrap_or(length);
    let is_label = || layout.likeness(&layout.words(&tokens[..length]), |_| true) >= 0.6;
    (is_code && length > 1 && !tokens[1].is_glued && layout.keys.is_spelled(&key) && !is_label())
        .then_some((vec![key], length))
}

/// The row's key and figures; and those of any second table that stands beside the first.
pub(super) fn keyed(layout: &Layout<'_>, row: &Row) -> Vec<Keyed> {
    let tokens = unmarked(row);
    let (mut parts, mut rest) = (Vec::new(), &tokens[..]);
    while !rest.is_empty() {
        let found =
            leading_keys(layout, rest).or_else(|| described_key(layout, rest).filter(|_| parts.is_empty()));
        let Some((keys, length)) = found else { break };
        let (mut figures, mut end) = (Vec::<Token>::new(), length);
        while end < rest.len() && !is_range(&rest[end..]) {
            let token = &rest[end];
            let is_next_key = token.is_year()
                && keys[0].is_year()
                && figures.last().is_some_and(Token::is_amount)
                && rest.get(end + 1).is_some_and(Token::is_amount)
                && layout.keys.is_spelled(&Key::new(&rest[end..=end]));
            let is_bare = matches!(token.kind, Kind::Dash | Kind::Number)
                && !token.is_glued
                && rest.get(end + 1).is_none_or(|next| !next.is_glued);
            match () {
                () if is_next_key => break,
                () if is_value(rest, end) || is_bare => figures.push(token.clone()),
                // A cell of words between two cells of figures is passed over.
                () if (end + 1..rest.len()).any(|index| is_value(rest, index) && is_alone(rest, index))
                    && (starts_cell(rest, end) || !is_value(rest, end - 1))
                    && !(starts_cell(rest, end)
                        && leading_keys(layout, &rest[end..])
                            .is_some_and(|(_, length)| end + length < rest.len())
                        && !figures.is_empty()) => {}
                () => break,
            }
            end += 1;
        }
        let is_heading =
            rest[0].is_date() && !layout.keys.is_known(&keys[0]) && figures.iter().all(Token::is_date);
        if is_heading || !parts.is_empty() && figures.is_empty() {
            break;
        }
        parts.push(Keyed { row: rest[0].at.0, keys, stub: rest[..length].to_vec(), figures });
        rest = &rest[end..];
    }
    parts
}
