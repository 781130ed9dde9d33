//! The general path: arithmetic on plain decimals, and the way to and from binary floats.

use rust_decimal::Decimal;

use super::fault::Fault;

/// How many digits it has, from the first that is not zero.
pub(super) fn digits(number: Decimal) -> i32 {
    number.mantissa().unsigned_abs().checked_ilog10().map_or(0, |log| log as i32 + 1)
}

/// The sum has the places of the longer operand, if there is room for them.
pub(super) fn add(a: Decimal, b: Decimal) -> Result<Decimal, Fault> {
    let mut sum = a.checked_add(b).ok_or(Fault::TooLarge)?;
    if a.is_zero() || b.is_zero() {
        sum.rescale(a.scale().max(b.scale()));
    }
    Ok(sum)
}

/// Refuses a result that vanished: it would come back as a wrong 0 when scaled up again.
fn unless_vanished(result: Option<Decimal>, should_be_zero: bool) -> Result<Decimal, Fault> {
    match result {
        None => Err(Fault::TooLarge),
        Some(result) if result.is_zero() && !should_be_zero => Err(Fault::TooSmall),
        Some(result) => Ok(result.normalize()),
    }
}

pub(super) fn multiply(a: Decimal, b: Decimal) -> Result<Decimal, Fault> {
    unless_vanished(a.checked_mul(b), a.is_zero() || b.is_zero())
}

pub(super) fn divide(a: Decimal, b: Decimal) -> Result<Decimal, Fault> {
    if b.is_zero() {
        return Err(Fault::DivisionByZero);
    }
    unless_vanished(a.checked_div(b), a.is_zero())
}

pub(super) fn to_float(number: Decimal) -> f64 {
    number.to_string().parse().unwrap_or(f64::NAN)
}

pub(super) fn from_float(float: f64) -> Result<Decimal, Fault> {
    if !float.is_finite() || float.abs() >= 7.9e28 {
        return Err(Fault::TooLarge);
    }
    let places = if float.abs() < 1e-14 { format!("{float:.28}") } else { format!("{float:.14e}") };
    let number = Decimal::from_scientific(&places).or_else(|_| places.parse());
    unless_vanished(number.ok(), float == 0.0)
}
