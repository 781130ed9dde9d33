//! Sums, averages and their kin.

use std::cmp::Ordering;

use super::Operands;
use crate::value::{Fault, Float, Number, Reckoned};

pub(super) fn sum(mut values: impl Iterator<Item = Reckoned>) -> Result<Number, Fault> {
    values.try_fold(Number::ZERO, |sum, value| sum.plus(value.number()?))
}

pub(super) fn product(mut values: impl Iterator<Item = Reckoned>) -> Result<Number, Fault> {
    values.try_fold(Number::ONE, |product, value| product.times(value.number()?))
}

pub(super) fn average(values: impl Iterator<Item = Reckoned>) -> Result<Reckoned, Fault> {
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

pub(super) fn median(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    middle(arguments.pooled(), |count| Ok(count.saturating_sub(1) / 2))
}

pub(super) fn trimmed_mean(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    let share = arguments.number(1)?;
    if share.compare(Number::ZERO).is_lt() || share.compare(Number::ONE).is_ge() {
        return Err(Fault::ShareOutOfRange);
    }
    let each_end = |count: usize| Ok(share.abs().times((count as i64).into())?.whole()? as usize / 2);
    middle(arguments.series(0).iter().flatten().copied(), each_end)
}

pub(super) fn geometric_mean(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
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
pub(super) fn extreme(arguments: &Operands<'_>, way: Ordering) -> Result<Reckoned, Fault> {
    let mut values = arguments.pooled();
    let first = values.next().ok_or(Fault::NoValues)?;
    values.try_fold(first, |best, value| Ok(if value.compare(best)? == way { value } else { best }))
}

pub(super) fn sum_of_products(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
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
