//! Pairs the figures of one line in two exhibits whose years may have moved on, and names their keys.

use foldhash::HashMap;

use super::Pair;
use crate::diagnostic::words::count;
use crate::eval::Results;
use crate::model::{Axis, CellId};
use crate::value::Value;

/// A year or date as a number that moves evenly from one period to the next. Other numbers, such as
/// class codes and ages, are no periods.
pub(super) fn period(key: Value) -> Option<i64> {
    match key {
        Value::Date(date) => {
            let day = if date == date.last_of_month() { 31 } else { date.day() };
            Some((i64::from(date.year()) * 12 + i64::from(date.month())) * 31 + i64::from(day))
        }
        Value::Number(_) => key.as_integer().filter(|year| (1900..=2200).contains(year)),
    }
}

/// The last of an axis's keys, if they are years or dates.
pub(super) fn latest_period(axis: &Axis) -> Option<i64> {
    axis.plain_keys().try_fold(i64::MIN, |latest, key| Some(latest.max(period(axis.key_value(key)?)?)))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'r> {
    Period(i64),
    Name(&'r str),
}

fn keys_of(results: &Results, cell: CellId) -> Vec<Key<'_>> {
    let key = |(axis, key)| {
        let axis: &Axis = &results.model().frame[axis];
        let ends = [0, axis.plain_keys().end.saturating_sub(1)];
        let period = |key| period(axis.key_value(key)?);
        period(key)
            .filter(|_| ends.into_iter().all(|end| period(end).is_some()))
            .map_or(Key::Name(axis.key_name(key)), Key::Period)
    };
    results.model().position(cell).iter().map(key).collect()
}

/// Pairs cells by their keys, or else latest with latest if that pairs more of them.
pub(super) fn paired(sides: [&Results; 2], cells: [&[CellId]; 2]) -> Vec<Pair> {
    let [same, moved] = pairings(sides, cells);
    match cells {
        [&[old], &[new]]
            if sides[0].model().position(old).iter().count()
                != sides[1].model().position(new).iter().count() =>
        {
            vec![[old, new]]
        }
        _ if moved.len() > same.len() => moved,
        _ => same,
    }
}

/// The cells that have the same keys, and those that stand equally far from the latest period.
pub(super) fn pairings(sides: [&Results; 2], cells: [&[CellId]; 2]) -> [Vec<Pair>; 2] {
    let keyed = [0, 1]
        .map(|side| cells[side].iter().map(|&cell| (keys_of(sides[side], cell), cell)).collect::<Vec<_>>());
    let mut from_latest = keyed.clone();
    for side in &mut from_latest {
        for axis in 0..side.first().map_or(0, |(keys, _)| keys.len()) {
            let periods = side.iter_mut().filter_map(|(keys, _)| match keys.get_mut(axis) {
                Some(Key::Period(period)) => Some(period),
                _ => None,
            });
            let periods: Vec<_> = periods.collect();
            let latest = periods.iter().map(|period| **period).max().unwrap_or(0);
            periods.into_iter().for_each(|period| *period -= latest);
        }
    }
    [keyed, from_latest].map(|[old, new]| {
        let mut old: HashMap<_, _> = old.into_iter().collect();
        new.into_iter().filter_map(|(keys, new)| Some([old.remove(&keys)?, new])).collect()
    })
}

/// Whether the cells are the whole of a set of weights.
pub(super) fn are_weights(results: &Results, cells: &[CellId]) -> bool {
    let figures =
        cells.iter().map(|&cell| results.at(cell)?.as_number().filter(|number| !number.is_sign_negative()));
    let total = figures.reduce(|a, b| a?.checked_add(b?)).flatten();
    cells.len() > 1 && total.is_some_and(|total| total.round_dp(9) == 1.into())
}

/// "2016-2019, Medical", of some cells of one line.
pub(super) fn in_words(results: &Results, cells: impl Iterator<Item = CellId>) -> String {
    let model = results.model();
    let mut cells = cells.peekable();
    let Some(&first) = cells.peek() else { return String::new() };
    let positions: Vec<_> = cells.map(|cell| model.position(cell)).collect();
    let along = |&id| {
        let axis: &Axis = &model.frame[id];
        let mut keys: Vec<_> = positions.iter().filter_map(|position| position.get(id)).collect();
        keys.sort_unstable();
        keys.dedup();
        let run = |run: &[u32]| match *run {
            [first, .., last] if axis.key_value(first).and(axis.key_value(last)).is_some() => {
                let (first, last) = (axis.key_name(first), axis.key_name(last));
                format!("{first}{}{last}", if first.contains(['-', ' ']) { " to " } else { "-" })
            }
            _ => run.iter().map(|&key| axis.key_name(key)).collect::<Vec<_>>().join(", "),
        };
        let runs: Vec<_> = keys.chunk_by(|a, b| a + 1 == *b && axis.total() != Some(*b)).collect();
        match runs.len() {
            ..=3 if keys.len() <= 4
                || axis.key_value(keys[0]).and(axis.key_value(keys[keys.len() - 2])).is_some() =>
            {
                runs.into_iter().map(run).collect::<Vec<_>>().join(", ")
            }
            _ => count(keys.len(), "key"),
        }
    };
    // A line that stands for one year has that year, though not as a key.
    let line = model.line_of(first);
    let year =
        line.details().context.iter().filter(|&(axis, key)| model.frame[axis].key_value(key).is_some());
    let year = year.map(|(axis, key)| model.frame[axis].key_name(key).to_owned());
    year.chain(line.shape.axes().iter().map(along)).collect::<Vec<_>>().join(", ")
}
