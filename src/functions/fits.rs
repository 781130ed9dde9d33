//! Least-squares fits: a straight line in decimals, and an exponential curve on logarithms.

use rust_decimal::Decimal;

use super::Arguments;
use super::statistics::logarithm;
use crate::value::arithmetic::{add, divide, from_positive_float, multiply, to_float};
use crate::value::{Fault, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Curve {
    Straight,
    Exponential,
}

impl Curve {
    /// The fitted value at `x`.
    pub(crate) fn at(self, arguments: &Arguments<'_>, x: Value) -> Result<Value, Fault> {
        match self {
            Self::Straight => StraightFit::of(arguments)?.at(x.number()?),
            Self::Exponential => ExponentialFit::of(arguments)?.at(x.number()?),
        }
        .map(Value::Number)
    }
}

/// The first point, from which the others are measured so that the sums stay small.
fn origin(arguments: &Arguments<'_>) -> Result<(Decimal, Decimal), Fault> {
    let mut points = arguments.points();
    let (x, y) = points.next().filter(|_| points.next().is_some()).ok_or(Fault::TooFewPoints)?;
    Ok((x.number()?, y.number()?))
}

pub(super) struct StraightFit {
    origin: (Decimal, Decimal),
    count: Decimal,
    sum_x: Decimal,
    sum_y: Decimal,
    /// The sums of squares and products about the means, times the count.
    xx: Decimal,
    xy: Decimal,
    yy: Decimal,
}

impl StraightFit {
    pub(super) fn of(arguments: &Arguments<'_>) -> Result<Self, Fault> {
        let origin = origin(arguments)?;
        let mut sums = [Decimal::ZERO; 6];
        for (x, y) in arguments.points() {
            let (x, y) = (add(x.number()?, -origin.0)?, add(y.number()?, -origin.1)?);
            for (sum, term) in
                sums.iter_mut().zip([Decimal::ONE, x, y, multiply(x, x)?, multiply(x, y)?, multiply(y, y)?])
            {
                *sum = add(*sum, term)?;
            }
        }
        let [count, sum_x, sum_y, xx, xy, yy] = sums;
        let centred = |raw, a, b| add(multiply(count, raw)?, -multiply(a, b)?);
        let (xx, xy, yy) =
            (centred(xx, sum_x, sum_x)?, centred(xy, sum_x, sum_y)?, centred(yy, sum_y, sum_y)?);
        if xx.is_zero() { Err(Fault::NoSpread) } else { Ok(Self { origin, count, sum_x, sum_y, xx, xy, yy }) }
    }

    pub(super) fn slope(&self) -> Result<Decimal, Fault> {
        divide(self.xy, self.xx)
    }

    fn at(&self, x: Decimal) -> Result<Decimal, Fault> {
        let from_mean = add(multiply(self.count, add(x, -self.origin.0)?)?, -self.sum_x)?;
        let rise = divide(multiply(self.xy, from_mean)?, self.xx)?;
        add(self.origin.1, divide(add(self.sum_y, rise)?, self.count)?).map(|fitted| fitted.normalize())
    }

    pub(super) fn r_squared(&self) -> Result<Decimal, Fault> {
        if self.yy.is_zero() {
            Err(Fault::NoSpread)
        } else {
            multiply(self.slope()?, divide(self.xy, self.yy)?)
        }
    }
}

pub(super) struct ExponentialFit {
    origin: (Decimal, Decimal),
    mean_x: f64,
    mean_log: f64,
    slope: f64,
}

impl ExponentialFit {
    pub(super) fn of(arguments: &Arguments<'_>) -> Result<Self, Fault> {
        let origin = origin(arguments)?;
        let mut points = smallvec::SmallVec::<[(f64, f64); 16]>::new();
        for (x, y) in arguments.points() {
            logarithm(y)?;
            points.push((
                to_float(add(x.number()?, -origin.0)?),
                libm::log(to_float(y.number()?) / to_float(origin.1)),
            ));
        }
        let mean = |pick: fn(&(f64, f64)) -> f64| points.iter().map(pick).sum::<f64>() / points.len() as f64;
        let (mean_x, mean_log) = (mean(|point| point.0), mean(|point| point.1));
        let xx: f64 = points.iter().map(|(x, _)| (x - mean_x) * (x - mean_x)).sum();
        let xy: f64 = points.iter().map(|(x, log)| (x - mean_x) * (log - mean_log)).sum();
        if xx == 0.0 { Err(Fault::NoSpread) } else { Ok(Self { origin, mean_x, mean_log, slope: xy / xx }) }
    }

    pub(super) fn base(&self) -> Result<Decimal, Fault> {
        from_positive_float(libm::exp(self.slope))
    }

    fn at(&self, x: Decimal) -> Result<Decimal, Fault> {
        let from_mean = to_float(add(x, -self.origin.0)?) - self.mean_x;
        from_positive_float(to_float(self.origin.1) * libm::exp(self.mean_log + self.slope * from_mean))
    }
}
