//! The ranges of the functions that jump or turn, whose corners would leave results out.

use super::range::Range;
use crate::functions::{Arguments, Function, Method};
use crate::value::Operator::{Add, Divide, Multiply, Power, Subtract};
use crate::value::{Reckoned, Value};

/// All that a function can give. `ranges` and `ends` are its arguments, as [`Arguments`] has them.
pub(super) fn of(function: &Function, ranges: &[Option<Range>], ends: &[u32]) -> Option<Range> {
    let all: Vec<Range> = ranges.iter().flatten().copied().collect();
    let at = |pick: fn(Range) -> Value| {
        let values: Vec<_> = ranges.iter().map(|range| range.map(pick)).collect();
        function.apply(&Arguments { values: &values, ends }).ok()
    };
    let table = || Some((*all.first()?, all[1..].split_at(all.len() / 2)));
    match function.method {
        Method::Remainder => remainder(*all.first()?, *all.get(1)?),
        Method::DayOfMonth => {
            let month = |end: Value| Some(end.date().ok()?.first_of_month());
            match month(all[0].low)? == month(all[0].high)? {
                true => Range::around([at(|range| range.low), at(|range| range.high)]),
                false => Some(Range { low: 1.into(), high: 31.into() }),
            }
        }
        Method::Deviation => deviation(at(Range::middle)?, &all),
        Method::WeightedAverage => {
            let (values, weights) = ranges.split_at(ranges.len() / 2);
            let rows: Vec<_> =
                values.iter().zip(weights).filter_map(|(value, weight)| value.zip(*weight)).collect();
            weighted_average(Range::point(at(Range::middle)?), &rows)
        }
        Method::Lookup => {
            let (value, (keys, results)) = table()?;
            let can_be_taken = |&row: &usize| {
                keys[row].low <= value.high && keys.get(row + 1).is_none_or(|next| next.high > value.low)
            };
            (0..keys.len()).filter(can_be_taken).map(|row| results[row]).reduce(Range::with)
        }
        Method::Interpolation => {
            let (value, (xs, ys)) = table()?;
            let stretches = xs.windows(2).zip(ys.windows(2));
            let reached = stretches.filter(|(x, _)| x[0].low <= value.high && value.low <= x[1].high);
            reached
                .map(|(x, y)| on_line(value, x, y))
                .reduce(|a, b| Some(a?.with(b?)))
                .unwrap_or(ys.first().copied())
        }
        _ => None,
    }
}

fn sum(mut parts: impl Iterator<Item = Option<Range>>) -> Option<Range> {
    parts.try_fold(Range::point(0.into()), |sum, part| sum.apply(Add, part?))
}

fn remainder(number: Range, divisor: Range) -> Option<Range> {
    let floor =
        |end: Value| Some(Reckoned::from(Reckoned::presumed(end).number().ok()?.floor().ok()?).value());
    let times =
        number.apply(Divide, divisor).and_then(|ratio| Range::around([floor(ratio.low), floor(ratio.high)]));
    match times.filter(|times| times.is_point()) {
        Some(times) => number.apply(Subtract, divisor.apply(Multiply, times)?),
        None => Some(divisor.with(Range::point(0.into()))),
    }
}

/// It moves by no more than the root mean square of its values' moves.
fn deviation(middle: Value, values: &[Range]) -> Option<Range> {
    let square = |value: &Range| {
        let reach = Range::point(Subtract.apply(value.high, value.middle()).ok()?);
        reach.apply(Multiply, reach)
    };
    let mean = Divide.apply(sum(values.iter().map(square))?.high, (values.len() as i64 - 1).into()).ok()?;
    let reach = Power.apply(mean, Divide.apply(1.into(), 2.into()).ok()?).ok()?;
    Some(Range {
        low: Subtract.apply(middle, reach).ok()?.max(0.into()),
        high: Add.apply(middle, reach).ok()?,
    })
}

/// Measured from its middle, so that a weight's range is not counted in full above and below the bar.
fn weighted_average(middle: Range, rows: &[(Range, Range)]) -> Option<Range> {
    let moments = rows.iter().map(|&(value, weight)| value.apply(Subtract, middle)?.apply(Multiply, weight));
    middle.apply(Add, sum(moments)?.apply(Divide, sum(rows.iter().map(|&(_, weight)| Some(weight)))?)?)
}

/// The part of the line between two rows that the value can be on.
fn on_line(value: Range, x: &[Range], y: &[Range]) -> Option<Range> {
    let whole = Range { low: 0.into(), high: 1.into() };
    let share = value.apply(Subtract, x[0])?.apply(Divide, x[1].apply(Subtract, x[0])?);
    let share = share.and_then(|share| share.meet(whole)).unwrap_or(whole);
    let at = |share: Value| {
        let rest = Range::point(Subtract.apply(1.into(), share).ok()?);
        y[0].apply(Multiply, rest)?.apply(Add, y[1].apply(Multiply, Range::point(share))?)
    };
    Some(at(share.low)?.with(at(share.high)?))
}
