//! A figure that hidden digits can move: its value at one guess of them, and bounds on all the others.
//!
//! The value is a decimal. Everything else is a distance from that value, for which floats are precise enough.

use rust_decimal::Decimal;

use crate::value::arithmetic::{from_float, to_float};
use crate::value::{Operator, Value};

/// How far a function that keeps 15 digits may be from the truth, as a share of its result.
const FLOAT_NOISE: f64 = 2e-14;

/// The distances from `low` to `high`, either of which may be infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Spread {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Spread {
    pub(super) const NONE: Self = Self { low: 0.0, high: 0.0 };
    pub(super) const ANY: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    pub(super) fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let point = |at: f64| if at.is_nan() { Self::ANY } else { Self { low: at, high: at } };
        values.into_iter().map(point).reduce(Self::hull).unwrap_or(Self::ANY)
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }

    pub(super) fn shifted(self, by: f64) -> Self {
        self.plus(Self { low: by, high: by })
    }

    pub(super) fn scaled(self, by: f64) -> Self {
        self.times(Self { low: by, high: by })
    }

    fn times(self, other: Self) -> Self {
        let product = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let (a, b) = (self, other);
        Self::around(
            [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)].map(|(a, b)| product(a, b)),
        )
    }

    pub(super) fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// What the two have in common. Ends that touch but for the floats' own error still do.
    pub(super) fn meet(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        (low <= high + 1e-11 * low.abs().max(high.abs())).then(|| Self::around([low, high]))
    }

    pub(super) fn width(self) -> f64 {
        self.high - self.low
    }
}

/// Something that the search is free to choose, by its place in a sketch's list.
pub(super) type UnknownId = u32;

/// It lies at `at`, plus each unknown's move times its slope, plus something within `slack`.
#[derive(Clone, Debug)]
pub(super) struct Quantity {
    pub(super) at: Value,
    /// In the order of the unknowns.
    pub(super) slopes: Vec<(UnknownId, f64)>,
    /// What a straight line misses.
    pub(super) slack: Spread,
    /// How far it can be from `at`, all told.
    pub(super) spread: Spread,
}

/// `to` less `from`, in days if they are dates.
pub(super) fn distance(from: Value, to: Value) -> Option<f64> {
    Operator::Subtract.apply(to, from).ok()?.as_number().map(to_float)
}

/// `from` moved by a distance, without the distance's binary noise: an end that is an exact half stays one.
pub(super) fn moved(from: Value, by: f64) -> Option<Value> {
    let by = from_float(by).ok().or((by.abs() < 1.0).then_some(Decimal::ZERO))?;
    Operator::Add.apply(from, by.round_sf(12).unwrap_or(by).normalize().into()).ok()
}

impl From<Value> for Quantity {
    fn from(at: Value) -> Self {
        Self::within(at, Spread::NONE)
    }
}

impl Quantity {
    /// Something of which only the bounds are known.
    pub(super) fn within(at: Value, spread: Spread) -> Self {
        Self { at, slopes: Vec::new(), slack: spread, spread }
    }

    pub(super) fn of_unknown(at: Value, unknown: UnknownId, spread: Spread) -> Self {
        Self { at, slopes: vec![(unknown, 1.0)], slack: Spread::NONE, spread }
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.slopes.is_empty() && self.slack == Spread::NONE
    }

    fn float(&self) -> Option<f64> {
        self.at.as_number().map(to_float)
    }

    /// The lowest and the highest that it can be.
    pub(super) fn ends(&self) -> Option<[Value; 2]> {
        Some([moved(self.at, self.spread.low)?, moved(self.at, self.spread.high)?])
    }

    /// Its spread, measured from another value.
    pub(super) fn spread_from(&self, other: Value) -> Spread {
        distance(other, self.at).map_or(Spread::ANY, |gap| self.spread.shifted(gap))
    }

    /// A weighted sum of the parts' moves, around a value that is known already.
    pub(super) fn combined<'q>(at: Value, parts: impl IntoIterator<Item = (&'q Self, f64)>) -> Self {
        let mut sum = Self::from(at);
        for (part, weight) in parts {
            sum.slopes.extend(part.slopes.iter().map(|&(unknown, slope)| (unknown, slope * weight)));
            sum.slack = sum.slack.plus(part.slack.scaled(weight));
            sum.spread = sum.spread.plus(part.spread.scaled(weight));
        }
        sum.slopes.sort_by_key(|&(unknown, _)| unknown);
        sum.slopes.dedup_by(|(next, more), (unknown, slope)| {
            *slope += if next == unknown { *more } else { 0.0 };
            next == unknown
        });
        sum
    }

    fn give_or_take(mut self, error: Spread) -> Self {
        (self.slack, self.spread) = (self.slack.plus(error), self.spread.plus(error));
        self
    }

    /// The same, around what the evaluator's own function gives at the guess.
    pub(super) fn anchored(self, at: Value) -> Option<Self> {
        let error = distance(self.at, at)?.abs() + FLOAT_NOISE * self.float()?.abs();
        Some(Self { at, ..self }.give_or_take(Spread { low: -error, high: error }))
    }

    pub(super) fn sum(parts: &[Self]) -> Option<Self> {
        let at = parts.iter().try_fold(Value::from(0), |sum, part| Operator::Add.apply(sum, part.at).ok())?;
        Some(Self::combined(at, parts.iter().map(|part| (part, 1.0))))
    }

    pub(super) fn mean(parts: &[Self]) -> Option<Self> {
        Self::sum(parts)?.apply(Operator::Divide, &Value::from(parts.len() as i64).into())
    }

    /// Any operator but a test.
    pub(super) fn apply(&self, operator: Operator, other: &Self) -> Option<Self> {
        let at = operator.apply(self.at, other.at).ok()?;
        if self.is_fixed() && other.is_fixed() {
            return Some(at.into());
        }
        match operator {
            Operator::Add | Operator::Subtract => {
                let sign = if operator == Operator::Add { 1.0 } else { -1.0 };
                // A date drops the fraction of a day.
                let fraction = if at.as_number().is_some() { 0.0 } else { 1.0 };
                let sum = Self::combined(at, [(self, 1.0), (other, sign)]);
                Some(sum.give_or_take(Spread { low: -fraction, high: fraction }))
            }
            Operator::Multiply => self.product(other, at),
            Operator::Divide => self.product(&other.power(Value::from(-1))?, at),
            Operator::Power if other.is_fixed() => self.power(other.at)?.anchored(at),
            Operator::Power => {
                self.logarithm()?.apply(Operator::Multiply, other)?.exponential()?.anchored(at)
            }
            _ => None,
        }
    }

    fn product(&self, other: &Self, at: Value) -> Option<Self> {
        let (a, b) = (self.float()?, other.float()?);
        let corners = [self.spread.low, self.spread.high]
            .into_iter()
            .flat_map(|x| [other.spread.low, other.spread.high].map(|y| x * b + y * a + x * y));
        let mut product =
            Self::combined(at, [(self, b), (other, a)]).give_or_take(self.spread.times(other.spread));
        product.spread = product.spread.meet(Spread::around(corners)).unwrap_or(product.spread);
        Some(product)
    }

    /// A function that bends one way only, so that it is furthest from its tangent at the ends.
    /// `change` gives the result's move for a move of the argument.
    fn curved(&self, at: Value, spread: Spread, slope: f64, change: impl Fn(f64) -> f64) -> Self {
        let ends = [spread.low, spread.high];
        if !slope.is_finite() {
            return Self::within(at, Spread::around(ends.map(&change)));
        }
        let mut result = Self::combined(at, [(self, slope)]);
        let bend = Spread::around(ends.map(|end| change(end) - slope * end)).hull(Spread::NONE);
        (result.slack, result.spread) = (result.slack.plus(bend), Spread::around(ends.map(&change)));
        result
    }

    fn power(&self, exponent: Value) -> Option<Self> {
        let at = Operator::Power.apply(self.at, exponent).ok()?;
        if self.is_fixed() {
            return Some(at.into());
        }
        let (base, result, power) =
            (self.float()?, to_float(at.as_number()?), to_float(exponent.as_number()?));
        let slope = power * libm::pow(base, power - 1.0);
        let change = |by: f64| match base {
            0.0 => libm::pow(by, power),
            _ => result * libm::expm1(power * libm::log1p((by / base).max(-1.0))),
        };
        let reach = self.spread.hull(Spread::NONE).shifted(base);
        Some(match exponent.as_integer() {
            _ if reach.low > 0.0 || reach.high < 0.0 => self.curved(at, self.spread, slope, change),
            // Only a number of zero or more has a fractional power.
            None => self.curved(at, Spread { low: self.spread.low.max(-base), ..self.spread }, slope, change),
            Some(whole @ 1..=16) => {
                (1..whole).try_fold(self.clone(), |product, _| product.apply(Operator::Multiply, self))?
            }
            Some(_) => Self::combined(at, [(self, slope)]).give_or_take(Spread::ANY),
        })
    }

    pub(super) fn logarithm(&self) -> Option<Self> {
        let number = self.float().filter(|&number| number > 0.0)?;
        let at = from_float(libm::log(number)).ok()?.into();
        let result = self.curved(at, self.spread, 1.0 / number, |by| libm::log1p((by / number).max(-1.0)));
        result.give_or_take(Spread { low: -FLOAT_NOISE, high: FLOAT_NOISE }).anchored(at)
    }

    pub(super) fn exponential(&self) -> Option<Self> {
        let result = libm::exp(self.float()?);
        let at = from_float(result).ok()?.into();
        self.curved(at, self.spread, result, |by| result * libm::expm1(by)).anchored(at)
    }
}
