//! The label of a row of figures, which may have a formula beside it, and be wrapped over the rows around.

use super::rows::{Labelled, labelled};
use super::{Heading, text_of};
use crate::figures::units;
use crate::filing::layout::{Layout, Words};
use crate::filing::text::{Kind, Row, Token};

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

/// The heading of the row at `index`. `above_it` are the rows of words just before.
pub(super) fn heading(
    layout: &Layout<'_>,
    rows: &[Row],
    index: usize,
    above_it: &[usize],
    own: &Labelled,
) -> Heading {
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
    let after = rows[index + 1..].iter().take(2).take_while(|next| !next.follows_gap);
    let after = after
        .map(|next| labelled(layout, next))
        .take_while(|next| next.number.is_none() && next.figures.is_empty());
    let mut tail = Words::default();
    let heads = all.clone();
    for next in after {
        tail = tail.and(&layout.words(&next.stub));
        all.extend(heads.iter().filter(|words| !words.is_empty()).map(|words| words.and(&tail)));
    }
    let text = [number.as_deref().unwrap_or_default(), &text].join(" ").trim().to_owned();
    Heading { number, wordings: all, shared: None, unit: units::stated(&text), text }
}
