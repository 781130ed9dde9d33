//! The points and the curve of a trend fit, for traces and charts.

use serde::Serialize;

use super::{Machine, Precision, Results};
use crate::plan::Applied;
use crate::value::Value;

/// The points of a trend fit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The function that makes the fit.
    pub function: &'static str,
    /// Every point, used or dropped.
    pub points: Vec<FitPoint>,
}

/// A point that a fit was given.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FitPoint {
    /// Its key, such as its policy year, or its position if it has none.
    pub key: String,
    /// Its x.
    pub x: Value,
    /// Its y.
    pub y: Value,
    /// Why the fit left it out, if it did.
    pub dropped: Option<Extreme>,
    #[serde(skip)]
    pub(crate) shown: String,
}

/// The end of a series from which a point was dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Extreme {
    /// It was the highest.
    Highest,
    /// It was the lowest.
    Lowest,
}

impl Extreme {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Highest => "highest",
            Self::Lowest => "lowest",
        }
    }
}

impl Results {
    pub(crate) fn fit(&self, call: &Applied) -> Option<Fit> {
        let (y, x) = (call.arguments.first()?.as_series()?, call.arguments.get(1)?.as_series()?);
        let ys: Vec<_> = y.points.iter().map(|point| self.term(point)).collect();
        let extremes = crate::functions::high_and_low(&ys).filter(|_| y.drops_extremes);
        let point = |(index, &key): (usize, &u32)| {
            Some(FitPoint {
                key: y.axis.map_or_else(
                    || (key + 1).to_string(),
                    |axis| self.model().frame[axis].key_name(key).to_owned(),
                ),
                x: self.term(&x.points[index])?,
                y: ys[index]?,
                dropped: extremes
                    .into_iter()
                    .flatten()
                    .zip([Extreme::Highest, Extreme::Lowest])
                    .find(|(at, _)| *at == index)
                    .map(|(_, end)| end),
                shown: self.operand(&y.points[index]),
            })
        };
        Some(Fit {
            function: call.function.name,
            points: y.keys.iter().enumerate().map(point).collect::<Option<_>>()?,
        })
    }

    /// The value of a fit's curve at `x`.
    pub(crate) fn fitted(&self, call: &Applied, x: Value) -> Option<Value> {
        let curve = call.function.curve?;
        Machine::new(Precision::AsFiled)
            .with_arguments(call, &self.values, |arguments| curve.at(arguments, x))?
            .ok()
    }
}
