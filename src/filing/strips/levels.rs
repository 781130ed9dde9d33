//! Reads headings of two levels: `Losses` in the section `Medical`, or in the columns under that word.
//!
//! The two together may be one line's label. Or one may be a key, and the strip that key's part of a line.

use foldhash::{HashMap, HashSet};

use super::{Form, Heading, Strip, Strips};
use crate::filing::layout::{Key, Layout, Words};
use crate::filing::text::{Kind, Row, Token};
use crate::model::AxisId;

/// The most tokens in a section's heading, and in a key within a heading.
const SECTION_TOKENS: usize = 10;
const KEY_TOKENS: usize = 4;
/// By how much a reading must beat any other.
const MARGIN: f64 = 0.1;

/// What may head the section under these rows of words, nearest first: a row by itself, or a corner.
pub(super) fn sections(rows: &[Row], above: &[usize], first_figure: &Token) -> Vec<Vec<Token>> {
    let heading = |&above: &usize| {
        let cell = rows[above].cells().next()?;
        let is_apart = cell.len() == rows[above].tokens.len() || cell[0].span.to < first_figure.span.from;
        (is_apart && cell.len() <= SECTION_TOKENS && cell[0].kind != Kind::Number).then(|| cell.to_vec())
    };
    above.iter().rev().take(6).filter_map(heading).collect()
}

/// One way to read a strip's heading.
#[derive(Clone, Debug)]
struct Reading {
    line: usize,
    words: Words,
    likeness: f64,
    /// The key that the heading gives, if the strip is only part of the line.
    key: Option<(Key, u32)>,
}

fn with(keys: &[Key], key: Option<&Key>) -> Vec<Key> {
    key.into_iter().chain(keys).cloned().collect()
}

/// The lines that have these words and the strip's keys, with `key` if there is one.
fn readings(layout: &Layout<'_>, strip: &Strip, words: &Words, key: Option<(AxisId, &Key)>) -> Vec<Reading> {
    let reading = |line: usize| {
        let has_cell = |keys: &Vec<Key>| layout.cell(line, &with(keys, key.map(|(_, key)| key))).is_some();
        let key = match key {
            Some((axis, key)) if layout.axes(line).contains(&axis) => {
                Some((key.clone(), layout.keys.on(axis, key)?))
            }
            Some(_) => return None,
            None => None,
        };
        let likeness = layout.overlap(line, words).likeness();
        strip.keys.iter().take(50).any(has_cell).then(|| Reading {
            line,
            words: words.clone(),
            likeness,
            key,
        })
    };
    layout.lines_with(words).into_iter().filter_map(reading).collect()
}

/// The stretches of the tokens that are keys of the axis, and are part of no longer one.
fn keys_in(layout: &Layout<'_>, axis: AxisId, tokens: &[Token]) -> Vec<std::ops::Range<usize>> {
    let (mut found, mut start) = (Vec::new(), 0);
    while start < tokens.len() {
        let is_key = |end: &usize| layout.keys.on(axis, &Key::new(&tokens[start..*end])).is_some();
        let end = (start + 1..=tokens.len().min(start + KEY_TOKENS)).rev().find(is_key);
        found.extend(end.map(|end| start..end));
        start = end.unwrap_or(start + 1);
    }
    found
}

/// What the levels say together, if that is plainly more than the strip's own words say.
fn reading(layout: &Layout<'_>, strip: &Strip) -> Option<Reading> {
    let (own, over) = strip.heading.levels.split_first()?;
    let words = layout.words(own);
    let alone = readings(layout, strip, &words, None).iter().map(|it| it.likeness).fold(0.0, f64::max);
    if alone > 1.0 - MARGIN {
        return None;
    }
    let mut all = Vec::new();
    for upper in over {
        let both = readings(layout, strip, &words.and(&layout.words(upper)), None);
        all.extend(both.into_iter().filter(|both| layout.overlap(both.line, &words).shared > 0.0));
    }
    for axis in layout.keys.axes() {
        let mut add = |words: &Words, key: &[Token]| {
            all.extend(readings(layout, strip, words, Some((axis, &Key::new(key)))));
        };
        if let [key] = &keys_in(layout, axis, own)[..] {
            let rest = layout.words(&[&own[..key.start], &own[key.end..]].concat());
            add(&rest, &own[key.clone()]);
            over.iter().take(1).for_each(|upper| add(&rest.and(&layout.words(upper)), &own[key.clone()]));
        }
        let mut keyed = over.iter().map(|upper| (upper, keys_in(layout, axis, upper)));
        if let Some((upper, keys)) = keyed.find(|(_, keys)| !keys.is_empty())
            && let [key] = &keys[..]
        {
            add(&words, &upper[key.clone()]);
        }
    }
    let best = all.iter().max_by(|a, b| a.likeness.total_cmp(&b.likeness))?;
    let place = |reading: &Reading| reading.key.as_ref().map(|(_, place)| *place);
    // Namesakes are told apart later, by their numbers and their order.
    let is_rival = |other: &Reading| {
        other.likeness > best.likeness - MARGIN
            && (place(other) != place(best) || layout[other.line].label != layout[best.line].label)
    };
    (best.likeness >= 0.75 && best.likeness > alone + MARGIN && !all.iter().any(is_rival))
        .then(|| best.clone())
}

/// Gives each strip the words of both its levels, and makes one strip of the parts of a line.
pub(super) fn join(layout: &Layout<'_>, cut: Strips) -> Strips {
    let mut readings: Vec<_> = cut.strips.iter().map(|strip| reading(layout, strip)).collect();
    // One key alone may be a word like any other.
    let mut keys: HashMap<Words, HashSet<u32>> = HashMap::default();
    for reading in readings.iter().flatten() {
        keys.entry(reading.words.clone()).or_default().extend(reading.key.iter().map(|(_, place)| place));
    }
    for reading in &mut readings {
        reading.take_if(|reading| reading.key.is_some() && keys[&reading.words].len() < 2);
    }

    let (mut strips, mut moved) = (Vec::<Strip>::new(), Vec::new());
    // By label, the strip that is being put together, and the keys that it has.
    let mut wholes: HashMap<Words, (usize, HashSet<u32>)> = HashMap::default();
    // By old place, how many strips are before it.
    let mut kept = vec![0];
    for (mut strip, reading) in cut.strips.into_iter().zip(&readings) {
        let mut index = strips.len();
        match reading {
            Some(Reading { words, key: Some((key, place)), .. }) => {
                strip.keys.iter_mut().for_each(|keys| *keys = with(keys, Some(key)));
                let whole = wholes.entry(words.clone()).or_insert((index, HashSet::default()));
                // A key that comes again starts a namesake, or a second printing.
                if !whole.1.insert(*place) {
                    *whole = (index, [*place].into_iter().collect());
                }
                index = whole.0;
                strip.form = if strip.keys[0].len() > 1 { Form::Grid } else { Form::Row };
                strip.heading = Heading { wordings: vec![words.clone()], ..strip.heading };
            }
            Some(Reading { words, key: None, .. }) => strip.heading.wordings = vec![words.clone()],
            None => {}
        }
        match strips.get_mut(index) {
            Some(whole) => whole.append(strip),
            None => strips.push(strip),
        }
        moved.push(index);
        kept.push(strips.len());
    }
    strips.iter_mut().for_each(|strip| strip.table = kept[strip.table.start]..kept[strip.table.end]);

    let mut runs = cut.runs;
    for slot in runs.iter_mut().flat_map(|run| &mut run.slots) {
        let key = readings[slot.strip].iter().find_map(|reading| reading.key.as_ref());
        (slot.strip, slot.keys) = (moved[slot.strip], with(&slot.keys, key.map(|(key, _)| key)));
    }
    Strips { strips, runs, titles: cut.titles }
}

impl Strip {
    fn append(&mut self, part: Self) {
        // Each part may have a number of its own, and then the line's is none of them.
        self.heading.number.take_if(|own| part.heading.number.as_ref().is_some_and(|other| other != own));
        self.keys.extend(part.keys);
        self.figures.extend(part.figures);
        self.rows.end = self.rows.end.max(part.rows.end);
        self.is_weak &= part.is_weak;
    }
}
