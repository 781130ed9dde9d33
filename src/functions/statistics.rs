//! Sums, averages and their kin.

use std::cmp::Ordering;

use super::Decisive::Compared;
use super::Parameter::{Factors, Matched, Series, Tests, Value as One};
use super::Rule::Compute;
use super::table::{STEADY, USUAL};
use super::{Excel, Function, Grain, Method, Operands, Response};
use crate::value::{Fault, Float, Number, Reckoned};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        name: "sum",
        summary: "Adds the values.",
        example: ("sum({1, 2}, {3, 4})", "10"),
        rule: Compute(|a| Ok(sum(a.pooled())?.into())),
        grain: Grain::Added,
        method: Method::Sum,
        ..USUAL
    },
    Function {
        name: "product",
        summary: "Multiplies the values.",
        example: ("product({1.1, 1.2, 0.5})", "0.66"),
        rule: Compute(|a| Ok(product(a.pooled())?.into())),
        response: Response::Product,
        grain: Grain::Multiplied,
        method: Method::Product,
        ..USUAL
    },
    Function {
        name: "average",
        summary: "The arithmetic mean.",
        example: ("average({0.26, 0.29, 0.25, 0.24})", "0.26"),
        rule: Compute(|a| average(a.pooled())),
        method: Method::Average,
        ..USUAL
    },
    Function {
        name: "weighted_average",
        parameters: &[Series("values"), Matched("weights")],
        summary: "The sum of the values times their weights, over the sum of those weights. The weights are taken at the values' keys, and may have more.",
        example: ("weighted_average({1.2, 1.6}, {300, 100})", "1.3"),
        rule: Compute(weighted_average),
        response: Response::Bounded,
        method: Method::WeightedAverage,
        excel: Excel::Spelled("SUMPRODUCT({0},{1})/SUM({1})"),
        ..USUAL
    },
    Function {
        name: "median",
        summary: "The middle value, or the mean of the middle two.",
        example: ("median({7, 1, 4, 2})", "3"),
        rule: Compute(median),
        method: Method::Median,
        ..USUAL
    },
    Function {
        name: "geomean",
        summary: "The geometric mean of positive values.",
        example: ("geomean({1.21, 1.44})", "1.32"),
        rule: Compute(geometric_mean),
        method: Method::GeometricMean,
        ..USUAL
    },
    Function {
        name: "trimmean",
        parameters: &[Series("series"), One("share")],
        summary: "The mean without a share of the values, taken evenly from the top and bottom and rounded down to a whole number at each.",
        example: ("trimmean({1, 2, 3, 7, 100}, 0.4)", "4"),
        rule: Compute(trimmed_mean),
        decisive: &[Compared(1)],
        method: Method::TrimmedMean,
        ..STEADY
    },
    Function {
        name: "stdev",
        summary: "The standard deviation of a sample, which divides by one less than the count.",
        example: ("stdev({0.61, 0.65, 0.69})", "0.04"),
        rule: Compute(standard_deviation),
        response: Response::Bounded,
        method: Method::Deviation,
        ..USUAL
    },
    Function {
        name: "min",
        summary: "The smallest number, or the earliest date.",
        example: ("min(0.9, {1.1, 0.7})", "0.7"),
        rule: Compute(|a| extreme(a, Ordering::Less)),
        grain: Grain::Picked,
        method: Method::Least,
        ..USUAL
    },
    Function {
        name: "max",
        summary: "The largest number, or the latest date.",
        example: ("max(0, -0.9167)", "0"),
        rule: Compute(|a| extreme(a, Ordering::Greater)),
        grain: Grain::Picked,
        method: Method::Greatest,
        ..USUAL
    },
    Function {
        name: "count",
        summary: "How many values there are.",
        example: ("count({5, 0, 5})", "3"),
        rule: Compute(|a| Ok((a.pooled().count() as i64).into())),
        grain: Grain::Whole,
        method: Method::Count,
        ..USUAL
    },
    Function {
        name: "sumproduct",
        parameters: &[Factors],
        summary: "Multiplies the series value by value and adds the products. Series with keys must have the same keys.",
        example: ("sumproduct({0.5, 0.7}, {25%, 75%})", "0.650"),
        rule: Compute(sum_of_products),
        response: Response::SumOfProducts,
        grain: Grain::Multiplied,
        method: Method::SumOfProducts,
        ..USUAL
    },
    Function {
        name: "sumif",
        parameters: &[Tests, Matched("values")],
        summary: "Adds the values at whose keys the test holds. The test is written out, as in `claims > 1000`, or is a line of 1s and 0s.",
        example: ("sumif({500, 1500, 2500} > 1000, {10, 20, 40})", "60"),
        rule: Compute(|a| check_tests(a).and_then(|()| sum_of_products(a))),
        response: Response::SumOfProducts,
        grain: Grain::Multiplied,
        method: Method::SumOfProducts,
        excel: Excel::Spelled("SUMPRODUCT({0},{1})"),
        ..USUAL
    },
    Function {
        name: "countif",
        parameters: &[Tests],
        summary: "At how many keys the test holds.",
        example: ("countif({500, 1500, 2500} > 1000)", "2"),
        rule: Compute(|a| check_tests(a).and_then(|()| Ok(sum(a.pooled())?.into()))),
        grain: Grain::Whole,
        method: Method::Sum,
        excel: Excel::Spelled("SUM({0})"),
        ..USUAL
    },
];

fn sum(mut values: impl Iterator<Item = Reckoned>) -> Result<Number, Fault> {
    values.try_fold(Number::ZERO, |sum, value| sum.plus(value.number()?))
}

fn product(mut values: impl Iterator<Item = Reckoned>) -> Result<Number, Fault> {
    values.try_fold(Number::ONE, |product, value| product.times(value.number()?))
}

fn average(values: impl Iterator<Item = Reckoned>) -> Result<Reckoned, Fault> {
    let mut count = 0_i64;
    let total = sum(values.inspect(|_| count += 1))?;
    if count == 0 { Err(Fault::NoValues) } else { total.over(count.into()).map(Reckoned::from) }
}

/// The average of what is left when `trim(n)` values go from each end.
fn middle(
    values: impl Iterator<Item = Reckoned>,
    trim: impl Fn(usize) -> Result<usize, Fault>,
) -> Result<Reckoned, Fault> {
    let mut sorted = values.map(Reckoned::number).collect::<Result<smallvec::SmallVec<[_; 16]>, _>>()?;
    sorted.sort_unstable_by_key(|number| number.decimal());
    let each_end = trim(sorted.len())?;
    average(sorted.iter().take(sorted.len() - each_end).skip(each_end).map(|&number| number.into()))
}

fn median(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    middle(arguments.pooled(), |count| Ok(count.saturating_sub(1) / 2))
}

fn trimmed_mean(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    let share = arguments.number(1)?;
    if share.compare(Number::ZERO).is_lt() || share.compare(Number::ONE).is_ge() {
        return Err(Fault::ShareOutOfRange);
    }
    let each_end = |count: usize| Ok(share.abs().times((count as i64).into())?.whole()? as usize / 2);
    middle(arguments.series(0).iter().flatten().copied(), each_end)
}

fn geometric_mean(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    let (mut total, mut count) = (Float::default(), 0_usize);
    // Measuring from the first value keeps the logarithms, and so their errors, small.
    let first = arguments.pooled().next().ok_or(Fault::NoValues)?.number()?.positive()?;
    for value in arguments.pooled() {
        total = total + (value.number()?.positive()? / first).ln();
        count += 1;
    }
    (first * (total / count.into()).exp()).positive().map(Reckoned::from)
}

/// The value that lies furthest that way. Dates compare too.
fn extreme(arguments: &Operands<'_>, way: Ordering) -> Result<Reckoned, Fault> {
    let mut values = arguments.pooled();
    let first = values.next().ok_or(Fault::NoValues)?;
    values.try_fold(first, |best, value| Ok(if value.compare(best)? == way { value } else { best }))
}

fn sum_of_products(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    let mut total = Number::ZERO;
    for index in 0..arguments.series(0).len() {
        let factors =
            || (0..arguments.ends.len()).map(|series| arguments.series(series).get(index).copied().flatten());
        if factors().all(|factor| factor.is_some()) {
            total = total.plus(product(factors().flatten())?)?;
        }
    }
    Ok(total.into())
}

/// Any other figure is likely the range of Excel's SUMIF, which would be taken for a yes at every key.
fn check_tests(arguments: &Operands<'_>) -> Result<(), Fault> {
    let is_test = |point: &Reckoned| {
        point.number().is_ok_and(|number| number.is_zero() || number.compare(Number::ONE).is_eq())
    };
    arguments.series(0).iter().flatten().all(is_test).then_some(()).ok_or(Fault::NeedsTest)
}

fn weighted_average(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    let weight = sum(arguments.points().map(|(weight, _)| weight))?;
    Ok(sum_of_products(arguments)?.number()?.over(weight)?.trimmed().into())
}

fn standard_deviation(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    let count = arguments.pooled().count() as i64;
    let first = arguments.pooled().next().filter(|_| count > 1).ok_or(Fault::TooFewValues)?;
    // Measuring from the first value keeps the squares small, and exact.
    let origin = first.with_noise(0.0).number()?;
    let (mut total, mut squares) = (Number::ZERO, Number::ZERO);
    for value in arguments.pooled() {
        let distance = value.number()?.minus(origin)?;
        (total, squares) = (total.plus(distance)?, squares.plus(distance.times(distance)?)?);
    }
    let about_mean = squares.minus(total.times(total.over(count.into())?)?)?;
    Ok(about_mean.over((count - 1).into())?.sqrt()?.into())
}
