//! Interval arithmetic: all that a formula can give when each figure it reads is known only to a range.

use rust_decimal::Decimal;
use serde::Serialize;

use super::bounds;
use crate::functions::{self, Arguments, Parameter, Response, Rule};
use crate::model::CellId;
use crate::plan::{Applied, Term, TermKind};
use crate::value::{Operator, Precedence, Value, arithmetic};

/// A range that stops short of a half stops this share of a unit short, and so many places further on.
pub(super) const SLIVER: f64 = 1e-6;
const SLIVER_PLACES: i32 = 6;

/// The values from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Range {
    /// The lowest value.
    pub low: Value,
    /// The highest value.
    pub high: Value,
}

impl Range {
    pub(crate) fn point(value: Value) -> Self {
        Self { low: value, high: value }
    }

    /// One in the last of so many decimal places.
    pub(super) fn unit(places: i32) -> Decimal {
        match u32::try_from(places.clamp(-28, 28)) {
            Ok(places) => Decimal::new(1, places),
            Err(_) => Decimal::from_i128_with_scale(10_i128.pow(places.unsigned_abs().min(28)), 0),
        }
    }

    /// All that prints as `value` does: half a unit either way, but for the half that would round away from it.
    pub(super) fn printed_as(value: Value, places: i32) -> Self {
        let (Some(number), ..28) = (value.as_number(), places) else { return Self::point(value) };
        let half = Self::unit(places) / Decimal::TWO;
        let short = half - Self::unit((places + SLIVER_PLACES).min(28));
        let end = |operator: Operator, is_outward: bool| {
            operator.apply(value, if is_outward { short } else { half }.normalize().into()).unwrap_or(value)
        };
        Self {
            low: end(Operator::Subtract, number <= Decimal::ZERO),
            high: end(Operator::Add, number >= Decimal::ZERO),
        }
    }

    /// What the two have in common.
    pub(super) fn meet(self, other: Self) -> Option<Self> {
        Some(Self { low: self.low.max(other.low), high: self.high.min(other.high) })
            .filter(|both| both.low <= both.high)
    }

    /// "0.9509 to 0.9510"
    pub(super) fn words(self, show: impl Fn(Value) -> String) -> String {
        if self.is_point() { show(self.low) } else { format!("{} to {}", show(self.low), show(self.high)) }
    }

    pub(super) fn around(values: impl IntoIterator<Item = Option<Value>>) -> Option<Self> {
        values.into_iter().map(|value| value.map(Self::point)).reduce(|a, b| Some(a?.with(b?)))?
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub(super) fn middle(self) -> Value {
        let half = Operator::Subtract
            .apply(self.high, self.low)
            .and_then(|width| Operator::Divide.apply(width, 2.into()));
        half.and_then(|half| Operator::Add.apply(self.low, half)).unwrap_or(self.low)
    }

    pub(super) fn contains(self, value: Value) -> bool {
        self.low <= value && value <= self.high
    }

    pub(super) fn is_point(self) -> bool {
        self.low == self.high
    }

    pub(super) fn rounded(self, places: i32) -> Option<Self> {
        Some(Self { low: self.low.rounded(places).ok()?, high: self.high.rounded(places).ok()? })
    }

    /// As a yes or no: 0 to 0, 1 to 1, or 0 to 1 if it could be either.
    fn truth(self) -> Self {
        let zero = Value::from(0);
        Self { low: Value::truth(!self.contains(zero)), high: Value::truth(self != Self::point(zero)) }
    }

    /// Nothing, if the result has no bound.
    pub(super) fn apply(self, operator: Operator, other: Self) -> Option<Self> {
        let zero = Value::from(0);
        let (a, b) = if operator.precedence() < Precedence::Comparison {
            (self.truth(), other.truth())
        } else {
            (self, other)
        };
        // Only a number of zero or more has a fractional power.
        let a = if operator == Operator::Power
            && a.contains(zero)
            && b.low.as_integer().filter(|_| b.is_point()).is_none()
        {
            Self { low: zero, ..a }
        } else {
            a
        };
        let corners = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
        let at = |(a, b): (Value, Value)| operator.apply(a, b).ok();
        let inner = match operator {
            Operator::Divide if b.contains(zero) => return None,
            Operator::Power if a.contains(zero) => Some((zero, b.low)),
            Operator::Equal | Operator::NotEqual if a.low <= b.high && b.low <= a.high => Some((zero, zero)),
            _ => None,
        };
        Self::around(corners.into_iter().chain(inner).map(at))
    }
}

/// The range of a term, given the range of each cell. Nothing means that it has no bound.
pub(super) fn range_of(term: &Term, cell: &impl Fn(CellId) -> Option<Range>) -> Option<Range> {
    match &term.kind {
        TermKind::Literal(value) | TermKind::Key(value) => Some(Range::point(*value)),
        TermKind::Cell(id) => cell(*id),
        TermKind::Negate(operand) => {
            let range = range_of(operand, cell)?;
            Range::around([range.low, range.high].map(|end| arithmetic::negate(end).ok()))
        }
        TermKind::Chain(chain) => {
            chain.rest.iter().try_fold(range_of(&chain.first, cell)?, |left, (operator, right)| {
                left.apply(*operator, range_of(right, cell)?)
            })
        }
        TermKind::Call(call) => match (call.function.rule, &call.arguments[..]) {
            (Rule::Choose, [test, then, otherwise]) => match range_of(test, cell)?.truth() {
                truth if !truth.is_point() => Some(range_of(then, cell)?.with(range_of(otherwise, cell)?)),
                truth => range_of(if truth.low == Value::truth(true) { then } else { otherwise }, cell),
            },
            _ => range_of_call(call, cell),
        },
        TermKind::Series(_) => None,
    }
}

fn range_of_call(call: &Applied, cell: &impl Fn(CellId) -> Option<Range>) -> Option<Range> {
    let (mut ranges, mut ends, mut trimmed) = (Vec::new(), Vec::new(), Vec::new());
    for (index, argument) in call.arguments.iter().enumerate() {
        let (start, are_tests) = (ranges.len(), call.function.parameter(index) == Parameter::Tests);
        for point in argument.points() {
            let range = range_of(point, cell)?;
            ranges.push(Some(if are_tests { range.truth() } else { range }));
        }
        ends.push(ranges.len() as u32);
        trimmed.extend(
            argument.as_series().is_some_and(|series| series.drops_extremes).then_some(start..ranges.len()),
        );
    }
    if call.function.response == Response::Rising {
        // Whichever points are dropped, the rest rise when all of them do.
        let end = |pick: fn(Range) -> Value| {
            let mut values: Vec<_> = ranges.iter().map(|range| range.map(pick)).collect();
            trimmed.iter().for_each(|series| functions::drop_extremes(&mut values[series.clone()]));
            call.function.apply(&Arguments { values: &values, ends: &ends }).ok()
        };
        // A root of what may be a little below zero starts at zero.
        let low = end(|range| range.low).or_else(|| end(|range| range.low.max(0.into())));
        return Range::around([low, end(|range| range.high)]);
    }
    let cases = trimmed.iter().fold(vec![ranges], |cases, series| {
        cases.iter().flat_map(|case| without_extremes(case, series.clone())).take(CASES).collect()
    });
    cases.iter().map(|case| respond(call, case, &ends)).reduce(|a, b| Some(a?.with(b?)))?
}

/// Ways of dropping highs and lows that are tried. Only a long series of equal figures has more.
const CASES: usize = 256;

/// The arguments with each pair of points dropped that hidden digits could make the highest and lowest.
fn without_extremes(ranges: &[Option<Range>], series: std::ops::Range<usize>) -> Vec<Vec<Option<Range>>> {
    let points: Vec<(usize, Range)> = series.filter_map(|index| Some((index, ranges[index]?))).collect();
    // Of exactly equal points the earliest goes, so a later one must be able to pass it.
    let could = |beats: fn(Range, Range) -> std::cmp::Ordering, skip: Option<usize>| {
        let rivals = points.iter().filter(move |(index, _)| Some(*index) != skip);
        let wins = move |&&(index, own): &&(usize, Range)| {
            rivals.clone().all(|&(other, rival)| beats(own, rival).then(other.cmp(&index)).is_ge())
        };
        points.iter().filter(move |(index, _)| Some(*index) != skip).filter(wins).map(|(index, _)| *index)
    };
    let pairs = could(|own, rival| own.high.cmp(&rival.low), None).flat_map(|high| {
        could(|own, rival| rival.high.cmp(&own.low), Some(high)).map(move |low| [high, low])
    });
    let without = |pair: [usize; 2]| {
        ranges.iter().enumerate().map(|(index, range)| range.filter(|_| !pair.contains(&index))).collect()
    };
    pairs.take(CASES).map(without).collect()
}

fn respond(call: &Applied, ranges: &[Option<Range>], ends: &[u32]) -> Option<Range> {
    let apply = |values: &[Option<Value>]| call.function.apply(&Arguments { values, ends }).ok();
    let pick = |end: &dyn Fn(usize, Range) -> Value| {
        ranges
            .iter()
            .enumerate()
            .map(|(index, range)| range.map(|range| end(index, range)))
            .collect::<Vec<_>>()
    };
    let product = |factors: &[Range]| {
        factors
            .iter()
            .try_fold(Range::point(1.into()), |product, &factor| product.apply(Operator::Multiply, factor))
    };
    match call.function.response {
        Response::Logical => Range::around([
            apply(&pick(&|_, range| range.truth().low)),
            apply(&pick(&|_, range| range.truth().high)),
        ]),
        Response::Absolute => {
            let range = ranges[0]?;
            Range::around(
                [range.low, range.high]
                    .into_iter()
                    .chain(range.contains(0.into()).then_some(0.into()))
                    .map(|end| apply(&[Some(end)])),
            )
        }
        Response::Bounded if ranges.iter().flatten().all(|range| range.is_point()) => {
            apply(&pick(&|_, range| range.low)).map(Range::point)
        }
        Response::Bounded => bounds::of(call.function, ranges, ends),
        Response::Product => product(&ranges.iter().flatten().copied().collect::<Vec<_>>()),
        Response::SumOfProducts => {
            let length = ends[0] as usize;
            let rows = (0..length)
                .filter_map(|row| ranges[row..].iter().step_by(length).copied().collect::<Option<Vec<_>>>());
            rows.into_iter()
                .try_fold(Range::point(0.into()), |sum, row| sum.apply(Operator::Add, product(&row)?))
        }
        Response::Steady | Response::Rising => {
            // Raise each argument alone to learn its direction, then take the two extreme corners.
            let mut values = pick(&|_, range| range.low);
            let (start, mut seen, mut rises) = (apply(&values)?, Vec::new(), vec![true; ranges.len()]);
            for (index, range) in ranges
                .iter()
                .enumerate()
                .filter_map(|(index, range)| Some((index, range.filter(|range| !range.is_point())?)))
            {
                values[index] = Some(range.high);
                let raised = apply(&values)?;
                (values[index], rises[index]) = (Some(range.low), raised >= start);
                seen.push(Some(raised));
            }
            let corner = |top: bool| {
                apply(&pick(&|index, range| if rises[index] == top { range.high } else { range.low }))
            };
            Range::around(
                [corner(false), corner(true), apply(&pick(&|_, range| range.middle())), Some(start)]
                    .into_iter()
                    .chain(seen),
            )
        }
    }
}
