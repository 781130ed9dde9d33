//! Least-squares fits: a straight line in decimals, and an exponential curve on logarithms.

use super::Operands;
use crate::value::{Fault, Float, Number, Reckoned, Value};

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
    pub(super) fn reckon(self, arguments: &Operands<'_>, x: Number) -> Result<Reckoned, Fault> {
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

pub(super) struct StraightFit {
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
    pub(super) fn of(arguments: &Operands<'_>) -> Result<Self, Fault> {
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

    pub(super) fn slope(&self) -> Result<Number, Fault> {
        self.xy.over(self.xx)
    }

    fn at(&self, x: Number) -> Result<Number, Fault> {
        let from_mean = self.count.times(x.minus(self.origin.0)?)?.minus(self.sum_x)?;
        let rise = self.xy.times(from_mean)?.over(self.xx)?;
        self.origin.1.plus(self.sum_y.plus(rise)?.over(self.count)?).map(Number::trimmed)
    }

    pub(super) fn r_squared(&self) -> Result<Number, Fault> {
        if self.yy.is_zero() { Err(Fault::NoSpread) } else { self.slope()?.times(self.xy.over(self.yy)?) }
    }
}

pub(super) struct ExponentialFit {
    origin: (Number, Number),
    mean_x: Float,
    mean_log: Float,
    slope: Float,
}

impl ExponentialFit {
    pub(super) fn of(arguments: &Operands<'_>) -> Result<Self, Fault> {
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

    pub(super) fn base(&self) -> Result<Number, Fault> {
        self.slope.exp().positive()
    }

    fn at(&self, x: Number) -> Result<Number, Fault> {
        let from_mean = Float::from(x.minus(self.origin.0)?) - self.mean_x;
        (Float::from(self.origin.1) * (self.mean_log + self.slope * from_mean).exp()).positive()
    }
}
