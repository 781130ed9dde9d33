//! The steps of a formula at which a result jumps: roundings, and tests of which of two figures is larger.

use rust_decimal::Decimal;

use super::quantity::{Spread, distance};
use crate::audit::check::range::{Range, SLIVER};
use crate::value::arithmetic::to_float;
use crate::value::rounding::Direction;
use crate::value::{Operator, Reckoned, Value};

#[derive(Clone, Copy, Debug)]
pub(super) enum Stair {
    Round(i32, Direction),
    /// -1, 0 or 1.
    Sign,
}

impl Stair {
    pub(super) fn nearest(places: i32) -> Self {
        Self::Round(places, Direction::Nearest)
    }

    pub(super) fn result(self, value: Value) -> Option<Value> {
        match (self, value) {
            (Self::Round(places, direction), _) => {
                Some(Reckoned::presumed(value).rounded(places, direction).ok()?.value())
            }
            (Self::Sign, _) => Some((value.number().ok()?.cmp(&Decimal::ZERO) as i64).into()),
        }
    }

    /// The distance between two of its results.
    pub(super) fn unit(self) -> Decimal {
        match self {
            Self::Round(places, _) => Range::unit(places),
            Self::Sign => Decimal::ONE,
        }
    }

    /// The result next to this one.
    pub(super) fn beside(self, result: Value, way: Operator) -> Option<Value> {
        way.apply(result, self.unit().into()).ok()
    }

    /// What gives one of these results, as distances from `at`. `size` is how far the argument can move.
    pub(super) fn giving(self, results: Range, at: Value, size: f64) -> Option<Spread> {
        let unit = to_float(self.unit());
        // How far from a result its arguments reach, on the side of `way`, which is 1 or -1.
        let reach = |result: Value, way: f64| {
            let outward = to_float(result.as_number()?) * way;
            let beyond = match self {
                Self::Sign => {
                    let edge = if outward < 0.0 { -SLIVER * size } else { 0.0 };
                    let zero = distance(at, 0.into())?;
                    return Some(if outward > 0.0 { way * f64::INFINITY } else { zero + way * edge });
                }
                Self::Round(_, Direction::Nearest) => 0.5 - if outward >= 0.0 { SLIVER } else { 0.0 },
                Self::Round(_, Direction::TowardZero) if outward >= 0.0 => 1.0 - SLIVER,
                Self::Round(_, Direction::AwayFromZero) if outward < 0.0 => 1.0 - SLIVER,
                Self::Round(..) => 0.0,
            };
            Some(distance(at, result)? + way * beyond * unit)
        };
        Some(Spread { low: reach(results.low, -1.0)?, high: reach(results.high, 1.0)? })
    }

    /// Its results that lie in a range. The low end passes the high one if there is none.
    pub(super) fn results_in(self, range: Range) -> Option<Range> {
        let (low, high) = (self.result(range.low)?, self.result(range.high)?);
        Some(Range {
            low: if low < range.low { self.beside(low, Operator::Add)? } else { low },
            high: if high > range.high { self.beside(high, Operator::Subtract)? } else { high },
        })
    }
}
