//! Cuts the filing's rows anew, so that each holds one line or one key, and starts with it.

use super::rows::{self, labelled};
use crate::filing::layout::{Key, Layout};
use crate::filing::text::{Kind, Row, Span, Token};

/// Longer rows than this are those of wide tables.
const ROW_TOKENS: usize = 60;

fn part(row: &Row, tokens: &[Token]) -> Row {
    Row { text: row.text.clone(), tokens: tokens.to_vec(), ..*row }
}

fn likeness(layout: &Layout<'_>, stub: &[Token]) -> f64 {
    layout.likeness(&layout.words(stub), |_| true)
}

/// Where a second line starts, after the figures of the first.
fn second_line(layout: &Layout<'_>, row: &Row) -> Option<usize> {
    let tokens = &row.tokens;
    let is_capital =
        |at: usize| tokens.get(at).is_some_and(|token| token.text.starts_with(char::is_uppercase));
    let starts_label = |&at: &usize| {
        let is_numbered = tokens[at].kind == Kind::Number && is_capital(at + 1);
        tokens[at - 1].is_amount()
            && (is_numbered || is_capital(at) && tokens[at].cell != tokens[at - 1].cell)
    };
    (2..tokens.len()).filter(starts_label).find(|&at| {
        let [left, right] = [&tokens[..at], &tokens[at..]].map(|tokens| labelled(layout, &part(row, tokens)));
        let apart = likeness(layout, &left.stub).max(likeness(layout, &right.stub));
        !left.is_weak
            && !right.is_weak
            && left.stub.iter().any(|token| token.kind == Kind::Word)
            && rows::keyed(layout, row).is_empty()
            && apart >= 0.85
            && apart > likeness(layout, &labelled(layout, row).stub)
    })
}

/// The key that the row starts with, if figures follow it.
fn key_of(layout: &Layout<'_>, row: &Row) -> Option<Key> {
    match &rows::keyed(layout, row)[..] {
        [only] if !only.figures.iter().all(Token::is_year) => only.keys.first().cloned(),
        _ => None,
    }
}

fn are_neighbours(layout: &Layout<'_>, a: &Key, b: &Key) -> bool {
    let is_on = |axis| [a, b].iter().all(|key| layout.keys.on(axis, key).is_some());
    a != b && layout.keys.axes().any(is_on)
}

/// Where a key starts, if it follows a label and the next row starts with another of its axis.
fn first_key(layout: &Layout<'_>, row: &Row, next: &Row) -> Option<usize> {
    let below = key_of(layout, next).filter(|_| rows::keyed(layout, row).is_empty())?;
    let whole = likeness(layout, &labelled(layout, row).stub);
    (1..row.tokens.len()).take_while(|&at| !row.tokens[at - 1].is_amount()).find(|&at| {
        let (label, rest) = row.tokens.split_at(at);
        !rest[0].is_glued
            && key_of(layout, &part(row, rest)).is_some_and(|own| are_neighbours(layout, &own, &below))
            && likeness(layout, label) >= whole.max(0.75)
    })
}

/// The row from its second cell on, if that is a key, and the first is a number or words that name no line.
fn from_second_cell(layout: &Layout<'_>, row: &Row) -> Option<(Key, Row)> {
    let first = row.cells().next().filter(|_| rows::keyed(layout, row).is_empty())?;
    let is_one_of_a_run =
        layout.lines_numbered(&first[0].text).iter().any(|&line| layout[line].key.is_some());
    let rest = part(row, &row.tokens[first.len()..]);
    let is_spare = !is_one_of_a_run && !first.iter().any(Token::is_amount) && likeness(layout, first) < 0.6;
    Some((key_of(layout, &rest).filter(|_| is_spare)?, rest))
}

/// The two as one, if the first is a code and the start of its description, and the second has the rest and the figures.
fn unwrapped(layout: &Layout<'_>, row: &Row, next: &Row) -> Option<Row> {
    let [code, words] = row.cells().collect::<Vec<_>>()[..] else { return None };
    let below = labelled(layout, next);
    let is_wrapped = words[0].kind == Kind::Word
        && layout.keys.is_spelled(&Key::new(code))
        && !below.is_weak
        && !next.follows_gap
        && below.stub.first().is_some_and(|first| Span::of(words).gap(first.span) < 0.0);
    let figures =
        below.figures.iter().map(|figure| Token { cell: figure.cell + words[0].cell, ..figure.clone() });
    is_wrapped.then(|| part(next, &row.tokens.iter().cloned().chain(figures).collect::<Vec<_>>()))
}

pub(in crate::filing) fn recut(layout: &Layout<'_>, rows: &[Row]) -> Vec<Row> {
    let shifted: Vec<_> = rows.iter().map(|row| from_second_cell(layout, row)).collect();
    let in_a_column = |index: usize| {
        let (key, own) = shifted[index].as_ref()?;
        let beside = [index.wrapping_sub(1), index + 1].map(|other| shifted.get(other)?.as_ref());
        let is_beside = |(other, row): &(Key, Row)| {
            are_neighbours(layout, key, other) && row.tokens[0].span.gap(own.tokens[0].span) < 0.0
        };
        beside.into_iter().flatten().any(is_beside).then(|| own.clone())
    };
    let (mut parts, mut indices) = (Vec::with_capacity(rows.len()), 0..rows.len());
    while let Some(index) = indices.next() {
        let next = rows.get(index + 1);
        if let Some(whole) = next.and_then(|next| unwrapped(layout, &rows[index], next)) {
            parts.push(Row { follows_gap: rows[index].follows_gap, ..whole });
            indices.next();
            continue;
        }
        let mut row = in_a_column(index).unwrap_or_else(|| rows[index].clone());
        let cut = |row: &Row| second_line(layout, row).or_else(|| first_key(layout, row, next?));
        while let Some(at) = Some(&row).filter(|row| row.tokens.len() <= ROW_TOKENS).and_then(cut) {
            parts.push(part(&row, &row.tokens[..at]));
            row = Row { follows_gap: false, ..part(&row, &row.tokens[at..]) };
        }
        parts.push(row);
    }
    parts
}
