//! Leaves out the text of charts, whose scales would pass for figures in the rows of a table beside them.
//!
//! A scale is three or more round numbers, written one after the other, that rise evenly up the sheet and
//! have no row of their own type beside them.

use std::ops::Range;

use rust_decimal::Decimal;

use super::glyphs::Glyph;
use crate::filing::text::{Kind, tokens_of};

/// Glyphs that are written one after the other, side by side.
struct Item {
    glyphs: Range<usize>,
    from: f64,
    to: f64,
    y: f64,
    size: f64,
    text: String,
}

impl Item {
    fn number(&self) -> Option<Decimal> {
        match &tokens_of(&self.text)[..] {
            [token] if token.kind == Kind::Dash => Some(Decimal::ZERO),
            [token] => token.typed()?.value.as_number(),
            _ => None,
        }
    }

    fn has_type_of(&self, other: &Self) -> bool {
        (self.size - other.size).abs() < 0.01 * self.size
    }
}

fn items(glyphs: &[Glyph]) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    for (index, glyph) in glyphs.iter().enumerate() {
        let goes_on = |item: &&mut Item| {
            (glyph.y - item.y).abs() < 0.1 * glyph.size && (glyph.x - item.to).abs() < 0.5 * glyph.size
        };
        match items.last_mut().filter(goes_on) {
            Some(item) => {
                (item.glyphs.end, item.to) = (index + 1, glyph.x + glyph.width);
                item.text.push_str(&glyph.text);
            }
            None => items.push(Item {
                glyphs: index..index + 1,
                from: glyph.x,
                to: glyph.x + glyph.width,
                y: glyph.y,
                size: glyph.size,
                text: glyph.text.clone(),
            }),
        }
    }
    items
}

/// The runs of items that may be scales.
fn scales(items: &[Item]) -> Vec<Range<usize>> {
    let numbers: Vec<_> = items.iter().map(Item::number).collect();
    let step = |index: usize| {
        let (a, b) = (&items[index], items.get(index + 1)?);
        let (step, rise) = (numbers[index + 1]?.checked_sub(numbers[index]?)?, a.y - b.y);
        let is_lined_up = (a.to - b.to).abs() < 0.6 * a.size || (a.from - b.from).abs() < 0.6 * a.size;
        let is_round = numbers[index]?.checked_rem(step)?.is_zero();
        (is_lined_up
            && is_round
            && a.has_type_of(b)
            && rise.abs() > 0.9 * a.size
            && (rise > 0.0) == step.is_sign_positive())
        .then_some((step, rise))
    };
    let (mut scales, mut start) = (Vec::new(), 0);
    while start < items.len() {
        let is_even = |index: &usize| {
            step(start)
                .zip(step(*index))
                .is_some_and(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() < 0.1 * a.1.abs())
        };
        let steps = (start..items.len()).take_while(is_even).count();
        scales.extend((steps >= 2).then_some(start..start + steps + 1));
        start += steps.max(1);
    }
    scales
}

pub(super) fn leave_out(glyphs: &mut Vec<Glyph>) {
    let items = items(glyphs);
    let scales = scales(&items);
    let mut is_tick = vec![false; items.len()];
    scales.iter().for_each(|scale| is_tick[scale.clone()].fill(true));
    let mut is_chart = vec![false; glyphs.len()];
    for scale in scales.into_iter().take(100) {
        let ticks = &items[scale.clone()];
        let is_in_row = |tick: &&Item| {
            let mut others = items.iter().zip(&is_tick).filter(|(_, is_tick)| !**is_tick);
            others.any(|(other, _)| {
                other.has_type_of(tick)
                    && (other.y - tick.y).abs() < 0.1 * tick.size
                    && !other.text.trim().is_empty()
            })
        };
        if 2 * ticks.iter().filter(is_in_row).count() > ticks.len() {
            continue;
        }
        // The chart's other words are written just before the scale or after it, and stand near it.
        let (tick, last) = (&ticks[0], &ticks[ticks.len() - 1]);
        let heights = tick.y.min(last.y) - 5.0 * tick.size..tick.y.max(last.y) + 6.0 * tick.size;
        let is_part = |item: &&Item| {
            let is_words =
                !item.text.contains(|c: char| c.is_ascii_digit()) && item.text.contains(char::is_alphabetic);
            heights.contains(&item.y)
                && item.to > tick.from
                && (item.has_type_of(tick) && item.y > heights.start + 4.0 * tick.size
                    || is_words && item.y < tick.y.min(last.y))
        };
        let before = items[..scale.start].iter().rev().take_while(is_part);
        for item in before.chain(ticks).chain(items[scale.end..].iter().take_while(is_part)) {
            is_chart[item.glyphs.clone()].fill(true);
        }
    }
    let mut is_chart = is_chart.into_iter();
    glyphs.retain(|_| is_chart.next() == Some(false));
}
