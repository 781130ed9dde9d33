//! Sums, averages and their kin.

use rust_decimal::Decimal;

use super::Arguments;
use crate::value::arithmetic::{add, divide, from_float, from_positive_float, multiply, to_float};
use crate::value::{Fault, Operator, Value};

pub(super) fn sum(mut values: impl Iterator<Item = Value>) -> Result<Decimal, Fault> {
    values.try_fold(Decimal::ZERO, |sum, value| add(sum, value.number()?))
}

pub(super) fn product(mut values: impl Iterator<Item = Value>) -> Result<Decimal, Fault> {
    values.try_fold(Decimal::ONE, |product, value| multiply(product, value.number()?))
}

pub(super) fn average(values: impl Iterator<Item = Value>) -> Result<Value, Fault> {
    let mut count = 0_u32;
    let total = sum(values.inspect(|_| count += 1))?;
    if count == 0 { Err(Fault::NoValues) } else { divide(total, count.into()).map(Value::Number) }
}

/// The average of what is left when `trim(n)` values go from each end.
fn middle(
    values: impl Iterator<Item = Value>,
    trim: impl Fn(usize) -> Result<usize, Fault>,
) -> Result<Value, Fault> {
    let mut sorted = values.map(Value::number).collect::<Result<smallvec::SmallVec<[_; 16]>, _>>()?;
    sorted.sort_unstable();
    let each_end = trim(sorted.len())?;
    average(sorted.iter().take(sorted.len() - each_end).skip(each_end).map(|&number| number.into()))
}

pub(super) fn median(arguments: &Arguments<'_>) -> Result<Value, Fault> {
    middle(arguments.pooled(), |count| Ok(count.saturating_sub(1) / 2))
}

pub(super) fn trimmed_mean(arguments: &Arguments<'_>) -> Result<Value, Fault> {
    let share = arguments.value(1)?.number()?;
    if share < Decimal::ZERO || share >= Decimal::ONE {
        return Err(Fault::ShareOutOfRange);
    }
    let each_end = |count: usize| Ok(Value::Number(multiply(share, count.into())?).whole()? as usize / 2);
    middle(arguments.series(0).iter().flatten().copied(), each_end)
}

pub(super) fn logarithm(value: Value) -> Result<f64, Fault> {
    let number = value.number()?;
    if number <= Decimal::ZERO {
        return Err(Fault::NotPositive);
    }
    // Near 1 the float would lose the very digits that the logarithm is made of.
    let is_near_one = (Decimal::new(5, 1)..Decimal::TWO).contains(&number);
    Ok(if is_near_one { libm::log1p(to_float(number - Decimal::ONE)) } else { libm::log(to_float(number)) })
}

pub(super) fn geometric_mean(arguments: &Arguments<'_>) -> Result<Value, Fault> {
    let (mut total, mut count) = (0.0, 0.0);
    // Measuring from the first value keeps the logarithms, and so their errors, small.
    let first = to_float(arguments.pooled().next().ok_or(Fault::NoValues)?.number()?);
    for value in arguments.pooled() {
        logarithm(value)?;
        total += libm::log(to_float(value.number()?) / first);
        count += 1.0;
    }
    from_positive_float(first * libm::exp(total / count)).map(Value::Number)
}

pub(super) fn square_root(arguments: &Arguments<'_>) -> Result<Value, Fault> {
    let number = arguments.value(0)?.number()?;
    if number < Decimal::ZERO {
        Err(Fault::NegativeRoot)
    } else {
        from_float(libm::sqrt(to_float(number))).map(Value::Number)
    }
}

/// The value for which `beats` holds against all the others. Dates compare too.
pub(super) fn extreme(arguments: &Arguments<'_>, beats: Operator) -> Result<Value, Fault> {
    let mut values = arguments.pooled();
    let first = values.next().ok_or(Fault::NoValues)?;
    values.try_fold(first, |best, value| Ok(if beats.apply(value, best)?.is_true()? { value } else { best }))
}

pub(super) fn sum_of_products(arguments: &Arguments<'_>) -> Result<Value, Fault> {
    let mut total = Decimal::ZERO;
    for index in 0..arguments.series(0).len() {
        let factors =
            || (0..arguments.ends.len()).map(|series| arguments.series(series).get(index).copied().flatten());
        if factors().all(|factor| factor.is_some()) {
            total = add(total, product(factors().flatten())?)?;
        }
    }
    Ok(total.into())
}
