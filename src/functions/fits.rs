//! Least-squares fits: a straight line in decimals, and an exponential curve on logarithms.

use super::Parameter::{Matched, Series, Value as One};
use super::Rule::Compute;
use super::table::STEADY;
use super::{Excel, Function, Method, Operands, Parameter};
use crate::value::{Fault, Float, Number, Reckoned, Value};

const STRAIGHT: Function =
    Function { parameters: &[Series("y"), Matched("x")], curve: Some(Curve::Straight), ..STEADY };
const FITTED: &[Parameter] = &[Series("y"), Matched("x"), One("new_x")];

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        name: "slope",
        summary: "The slope of the least-squares straight line.",
        example: ("slope({2, 4, 7}, {1, 2, 3})", "2.5"),
        rule: Compute(|a| Ok(StraightFit::of(a)?.slope()?.into())),
        method: Method::Slope,
        ..STRAIGHT
    },
    Function {
        name: "intercept",
        summary: "The least-squares straight line's value at x = 0.",
        example: ("intercept({3, 4, 8}, {1, 2, 3})", "0"),
        rule: Compute(|a| Curve::Straight.reckon(a, Number::ZERO)),
        method: Method::Intercept,
        ..STRAIGHT
    },
    Function {
        name: "rsq",
        summary: "R squared of the least-squares straight line. For an exponential fit, give it ln(y).",
        example: ("rsq({1, 3, 2}, {1, 2, 3})", "0.25"),
        rule: Compute(|a| Ok(StraightFit::of(a)?.r_squared()?.into())),
        method: Method::RSquared,
        ..STRAIGHT
    },
    Function {
        name: "trend",
        parameters: FITTED,
        summary: "The least-squares straight line's value at new_x.",
        example: ("trend({3, 4, 8}, {1, 2, 3}, 5)", "12.5"),
        rule: Compute(|a| Curve::Straight.reckon(a, a.number(2)?)),
        excel: Excel::FirstOfArray,
        method: Method::Fitted,
        ..STRAIGHT
    },
    Function {
        name: "forecast",
        parameters: &[One("new_x"), Series("y"), Matched("x")],
        summary: "The same as `trend`, with new_x first.",
        example: ("forecast(5, {3, 4, 8}, {1, 2, 3})", "12.5"),
        rule: Compute(|a| a.from(1, |points| Curve::Straight.reckon(points, a.number(0)?))),
        method: Method::Forecast,
        ..STEADY
    },
    Function {
        name: "logest",
        parameters: &[Series("y"), Matched("x")],
        optional: 1,
        summary: "The base b of the curve y = a * b^x, fitted by least squares on ln(y). Without x the points are numbered from 1, which is refused if y's keys have a gap.",
        example: ("logest({100, 110, 121})", "1.1"),
        rule: Compute(|a| Ok(ExponentialFit::of(a)?.base()?.into())),
        excel: Excel::FirstOfArray,
        curve: Some(Curve::Exponential),
        method: Method::Slope,
        ..STEADY
    },
    Function {
        name: "growth",
        parameters: FITTED,
        summary: "The value at new_x of the curve y = a * b^x. At 0 that is the coefficient a.",
        example: ("growth({110, 121, 133.1}, {1, 2, 3}, 0)", "100"),
        rule: Compute(|a| Curve::Exponential.reckon(a, a.number(2)?)),
        excel: Excel::FirstOfArray,
        curve: Some(Curve::Exponential),
        method: Method::Fitted,
        ..STEADY
    },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Curve {
    Straight,
    Exponential,
}

impl Curve {
    /// The fitted value at `x`, to be drawn.
    pub(crate) fn at(self, arguments: &Operands<'_>, x: Value) -> Result<Value, Fault> {
        self.reckon(arguments, Reckoned::exact(x).number()?).map(Reckoned::value)
    }

    /// The fitted value at `x`.
    fn reckon(self, arguments: &Operands<'_>, x: Number) -> Result<Reckoned, Fault> {
        match self {
            Self::Straight => StraightFit::of(arguments)?.at(x),
            Self::Exponential => ExponentialFit::of(arguments)?.at(x),
        }
        .map(Reckoned::from)
    }
}

/// The first point, from which the others are measured so that the sums stay small.
fn origin(arguments: &Operands<'_>) -> Result<(Number, Number), Fault> {
    let mut points = arguments.points();
    let (x, y) = points.next().filter(|_| points.next().is_some()).ok_or(Fault::TooFewPoints)?;
    // Any point would serve, so its noise need not be counted in all the others.
    Ok((x.with_noise(0.0).number()?, y.with_noise(0.0).number()?))
}

struct StraightFit {
    origin: (Number, Number),
    count: Number,
    sum_x: Number,
    sum_y: Number,
    /// The sums of squares and products about the means, times the count.
    xx: Number,
    xy: Number,
    yy: Number,
}

impl StraightFit {
    fn of(arguments: &Operands<'_>) -> Result<Self, Fault> {
        let origin = origin(arguments)?;
        let mut sums = [Number::ZERO; 6];
        for (x, y) in arguments.points() {
            let (x, y) = (x.number()?.minus(origin.0)?, y.number()?.minus(origin.1)?);
            for (sum, term) in sums.iter_mut().zip([Number::ONE, x, y, x.times(x)?, x.times(y)?, y.times(y)?])
            {
                *sum = sum.plus(term)?;
            }
        }
        let [count, sum_x, sum_y, xx, xy, yy] = sums;
        let centred = |raw, a: Number, b| count.times(raw)?.minus(a.times(b)?);
        let (xx, xy, yy) =
            (centred(xx, sum_x, sum_x)?, centred(xy, sum_x, sum_y)?, centred(yy, sum_y, sum_y)?);
        if xx.is_zero() { Err(Fault::NoSpread) } else { Ok(Self { origin, count, sum_x, sum_y, xx, xy, yy }) }
    }

    fn slope(&self) -> Result<Number, Fault> {
        self.xy.over(self.xx)
    }

    fn at(&self, x: Number) -> Result<Number, Fault> {
        let from_mean = self.count.times(x.minus(self.origin.0)?)?.minus(self.sum_x)?;
        let rise = self.xy.times(from_mean)?.over(self.xx)?;
        self.origin.1.plus(self.sum_y.plus(rise)?.over(self.count)?).map(Number::trimmed)
    }

    fn r_squared(&self) -> Result<Number, Fault> {
        if self.yy.is_zero() { Err(Fault::NoSpread) } else { self.slope()?.times(self.xy.over(self.yy)?) }
    }
}

struct ExponentialFit {
    origin: (Number, Number),
    mean_x: Float,
    mean_log: Float,
    slope: Float,
}

impl ExponentialFit {
    fn of(arguments: &Operands<'_>) -> Result<Self, Fault> {
        let origin = origin(arguments)?;
        let first = origin.1.positive()?;
        let mut points = smallvec::SmallVec::<[(Float, Float); 16]>::new();
        for (x, y) in arguments.points() {
            let log = (y.number()?.positive()? / first).ln();
            points.push((x.number()?.minus(origin.0)?.into(), log));
        }
        let mean =
            |pick: fn(&(Float, Float)) -> Float| points.iter().map(pick).sum::<Float>() / points.len().into();
        let (mean_x, mean_log) = (mean(|point| point.0), mean(|point| point.1));
        let xx: Float = points.iter().map(|&(x, _)| (x - mean_x) * (x - mean_x)).sum();
        let xy: Float = points.iter().map(|&(x, log)| (x - mean_x) * (log - mean_log)).sum();
        if xx.is_zero() {
            Err(Fault::NoSpread)
        } else {
            Ok(Self { origin, mean_x, mean_log, slope: xy / xx })
        }
    }

    fn base(&self) -> Result<Number, Fault> {
        self.slope.exp().positive()
    }

    fn at(&self, x: Number) -> Result<Number, Fault> {
        let from_mean = Float::from(x.minus(self.origin.0)?) - self.mean_x;
        (Float::from(self.origin.1) * (self.mean_log + self.slope * from_mean).exp()).positive()
    }
}
