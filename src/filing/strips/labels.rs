//! The label of a row of figures, which may have a formula beside it, and be wrapped over the rows around.

use super::rows::{Labelled, labelled};
use super::{Heading, text_of};
use crate::figures::units;
use crate::filing::layout::{Layout, Words};
use crate::filing::text::{Kind, Row, Token};

/// The longest list of items under one label.
const ITEMS: usize = 26;

/// A label's words: all of them, those before its formula, and those after an equation that comes first.
pub(super) fn wordings(layout: &Layout<'_>, stub: &[Token]) -> Vec<Words> {
    let is_formula = |token: &Token| token.is_sign("=^*") || token.kind == Kind::Number;
    let inner = &stub[..stub.len() - usize::from(stub.last().is_some_and(|last| last.is_sign("=:")))];
    let before = inner.iter().position(is_formula).map(|at| &inner[..at]);
    let after = inner.iter().rposition(is_formula).map(|at| &inner[at + 1..]).filter(|after| after.len() > 3);
    let cell = stub.chunk_by(|a, b| a.cell == b.cell).next().filter(|cell| cell.len() < stub.len());
    let others = [before, after, cell].into_iter().flatten().map(|tokens| layout.words(tokens));
    std::iter::once(layout.words(stub)).chain(others.filter(|words| !words.is_empty())).collect()
}

/// The letter of `a.`, `a)` or `(a)` at the row's start.
fn letter(row: &Row) -> Option<char> {
    let start = row.tokens.iter().enumerate().take_while(|(index, token)| *index == 0 || token.is_glued);
    match start.map(|(_, token)| token.text.as_str()).collect::<String>().as_bytes() {
        [letter @ b'a'..=b'z', b'.' | b')'] | [b'(', letter @ b'a'..=b'z', b')'] => Some(char::from(*letter)),
        _ => None,
    }
}

/// The heading of one of the items that are listed under a label, by letter or indented. Such a row is not
/// the rest of that label.
fn item(layout: &Layout<'_>, rows: &[Row], index: usize, own: &Labelled) -> Option<Heading> {
    let (row, letter) = (&rows[index], letter(&rows[index]));
    let indent = |row: &Row| row.tokens[0].span.from;
    let is_sibling = |other: &Row| {
        let its = labelled(layout, other);
        let is_alike = match letter {
            Some(_) => self::letter(other).is_some(),
            None => {
                (indent(other) - indent(row)).abs() < 0.5
                    && other.tokens[0].text.starts_with(char::is_uppercase)
            }
        };
        is_alike && its.number.is_none() && !its.is_weak
    };
    let before = rows[..index].iter().rev().take(ITEMS).take_while(|other| is_sibling(other)).count();
    let parent = &rows[(index - before).checked_sub(1)?];
    let above = labelled(layout, parent);
    let is_listed = is_sibling(row)
        && (before > 0 || rows.get(index + 1).is_some_and(is_sibling))
        && (letter.is_some() || indent(parent) + 0.5 < indent(row))
        && above.figures.is_empty();
    let stub = is_listed
        .then(|| &own.stub[if letter.is_some() && row.tokens[0].kind == Kind::Word { 2 } else { 0 }..])?;
    let number = above.number.zip(letter).map(|(number, letter)| number.replace(')', &format!("{letter})")));
    Some(Heading::new(number, wordings(layout, stub), text_of(stub), vec![stub.to_vec(), above.stub]))
}

/// The heading of the row at `index`. `above_it` are the rows of words just before.
pub(super) fn heading(
    layout: &Layout<'_>,
    rows: &[Row],
    index: usize,
    above_it: &[usize],
    sections: &[Vec<Token>],
    own: &Labelled,
) -> Heading {
    if let Some(item) = item(layout, rows, index, own) {
        return item;
    }
    let starts_with_formula =
        own.number.is_none() && own.stub.first().is_some_and(|first| first.kind == Kind::Number);
    let mut all = if starts_with_formula { vec![Words::default()] } else { wordings(layout, &own.stub) };
    let (mut text, mut number) = (text_of(&own.stub), own.number.clone());
    let (mut joined, mut below) = (all[0].clone(), index);
    for &above in above_it.iter().rev().take(if own.number.is_some() { 0 } else { 3 }) {
        let before = labelled(layout, &rows[above]);
        let is_led = joined.is_empty() || before.stub.last().is_some_and(|last| last.is_sign("=:"));
        if above + 1 != below || rows[below].follows_gap && !is_led {
            break;
        }
        text = if joined.is_empty() { text_of(&before.stub) } else { text };
        all.extend(wordings(layout, &before.stub).iter().map(|words| words.and(&joined)));
        (joined, below) = (joined.and(&layout.words(&before.stub)), above);
        if before.number.is_some() {
            let is_own_label =
                layout.likeness(&all[0], |_| true) >= 0.9 && layout.likeness(&joined, |_| true) < 0.9;
            number = before.number.filter(|_| !is_own_label);
            break;
        }
    }
    let after = (index + 1..rows.len()).take(2).take_while(|&next| !rows[next].follows_gap);
    let after = after
        .take_while(|&next| !heads_what_follows(layout, &rows[next..]))
        .map(|next| labelled(layout, &rows[next]))
        .take_while(|next| next.number.is_none() && next.figures.is_empty());
    let mut tail = Words::default();
    let heads = all.clone();
    for next in after {
        tail = tail.and(&layout.words(&next.stub));
        all.extend(heads.iter().filter(|words| !words.is_empty()).map(|words| words.and(&tail)));
    }
    Heading::new(number, all, text, [std::slice::from_ref(&own.stub), sections].concat())
}

impl Heading {
    fn new(number: Option<String>, wordings: Vec<Words>, text: String, levels: Vec<Vec<Token>>) -> Self {
        let text = [number.as_deref().unwrap_or_default(), &text].join(" ").trim().to_owned();
        Self { number, wordings, shared: None, unit: units::stated(&text), text, levels }
    }
}

/// Whether the first of these rows completes the label under it, and so is not the end of the one above.
fn heads_what_follows(layout: &Layout<'_>, rows: &[Row]) -> bool {
    let [words, next, ..] = rows else { return false };
    let own = layout.words(&labelled(layout, next).stub);
    let joined = own.and(&layout.words(&words.tokens));
    !own.is_empty() && layout.likeness(&joined, |_| true) >= 0.9 && layout.likeness(&own, |_| true) < 0.9
}
