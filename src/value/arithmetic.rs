//! The operators. They are decimal; only fractional powers and logarithms pass through binary floats.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::rounding::{POWERS_OF_TEN, Short, settled};
use super::{Fault, Value, calendar};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Power,
    Operand,
}

impl Precedence {
    pub(crate) fn tighter(self) -> Self {
        match self {
            Self::Or => Self::And,
            Self::And => Self::Comparison,
            Self::Comparison => Self::Sum,
            Self::Sum => Self::Product,
            Self::Product => Self::Power,
            Self::Power | Self::Operand => Self::Operand,
        }
    }
}

impl Operator {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Or => "or",
            Self::And => "and",
            Self::Equal => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Power => "^",
        }
    }

    pub(crate) fn precedence(self) -> Precedence {
        match self {
            Self::Or => Precedence::Or,
            Self::And => Precedence::And,
            Self::Add | Self::Subtract => Precedence::Sum,
            Self::Multiply | Self::Divide => Precedence::Product,
            Self::Power => Precedence::Power,
            _ => Precedence::Comparison,
        }
    }

    /// Whether the result is a yes or a no.
    pub(crate) fn is_test(self) -> bool {
        self.precedence() <= Precedence::Comparison
    }

    #[inline]
    pub(crate) fn apply(self, left: Value, right: Value) -> Result<Value, Fault> {
        let (Value::Number(a), Value::Number(b)) = (left, right) else {
            return self.apply_to_dates(left, right);
        };
        Ok(match self {
            Self::Add => add(a, b)?.into(),
            Self::Subtract => add(a, -b)?.into(),
            Self::Multiply => multiply(a, b)?.into(),
            Self::Divide => divide(a, b)?.into(),
            Self::Power => power(a, b)?.into(),
            Self::Or => Value::truth(!a.is_zero() || !b.is_zero()),
            Self::And => Value::truth(!a.is_zero() && !b.is_zero()),
            _ => self.compare(settled(a).cmp(&settled(b))),
        })
    }

    fn apply_to_dates(self, left: Value, right: Value) -> Result<Value, Fault> {
        use Value::{Date, Number};
        let later = |date, days| calendar::add_days(date, Number(settled(days).floor()).whole()?).map(Date);
        match (self, left, right) {
            (Self::Subtract, Date(a), Date(b)) => Ok(calendar::days_between(b, a).into()),
            (Self::Add, Date(date), Number(days)) | (Self::Add, Number(days), Date(date)) => {
                later(date, days)
            }
            (Self::Subtract, Date(date), Number(days)) => later(date, -days),
            (_, Date(a), Date(b)) if self.precedence() == Precedence::Comparison => {
                Ok(self.compare(a.cmp(&b)))
            }
            _ if self.precedence() == Precedence::Comparison => Err(Fault::NeedsDate),
            _ => Err(Fault::NeedsNumber),
        }
    }

    fn compare(self, order: Ordering) -> Value {
        Value::truth(match self {
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
            Self::NotEqual => order.is_ne(),
            _ => order.is_eq(),
        })
    }
}

pub(crate) fn negate(value: Value) -> Result<Value, Fault> {
    let number = value.number()?;
    Ok(Value::Number(if number.is_zero() { number } else { -number }))
}

#[inline]
pub(crate) fn add(a: Decimal, b: Decimal) -> Result<Decimal, Fault> {
    add_short(a, b).map_or_else(|| add_long(a, b), Ok)
}

#[inline]
fn add_short(a: Decimal, b: Decimal) -> Option<Decimal> {
    let (a, b) = (Short::of(a)?, Short::of(b)?);
    let places = a.places.max(b.places);
    let widen =
        |short: Short| short.digits.checked_mul(*POWERS_OF_TEN.get((places - short.places) as usize)?);
    let (x, y) = (widen(a)?, widen(b)?);
    let digits = if a.negative == b.negative { x.checked_add(y)? } else { x.abs_diff(y) };
    Some(Short { digits, places, negative: if x >= y { a.negative } else { b.negative } }.decimal())
}

fn add_long(a: Decimal, b: Decimal) -> Result<Decimal, Fault> {
    let sum = a.checked_add(b).ok_or(Fault::TooLarge)?;
    // When all that is left is noise, as in 1 / 3 * 3 - 1, it must not pass for a divisor.
    let is_noise = sum.scale() > 20 && sum.mantissa().abs() < 10_000 && settled(a) == settled(-b);
    Ok(if is_noise { Decimal::ZERO } else { sum })
}

/// Refuses a result that vanished: it would come back as a wrong 0 when scaled up again.
fn unless_vanished(result: Option<Decimal>, should_be_zero: bool) -> Result<Decimal, Fault> {
    match result {
        None => Err(Fault::TooLarge),
        Some(result) if result.is_zero() && !should_be_zero => Err(Fault::TooSmall),
        Some(result) => Ok(result.normalize()),
    }
}

#[inline]
pub(crate) fn multiply(a: Decimal, b: Decimal) -> Result<Decimal, Fault> {
    multiply_short(a, b).map_or_else(|| unless_vanished(a.checked_mul(b), a.is_zero() || b.is_zero()), Ok)
}

#[inline]
fn multiply_short(a: Decimal, b: Decimal) -> Option<Decimal> {
    let (a, b) = (Short::of(a)?, Short::of(b)?);
    let places = Some(a.places + b.places).filter(|&places| places <= Decimal::MAX_SCALE)?;
    Some(
        Short { digits: a.digits.checked_mul(b.digits)?, places, negative: a.negative != b.negative }
            .trimmed()
            .decimal(),
    )
}

#[inline]
pub(crate) fn divide(a: Decimal, b: Decimal) -> Result<Decimal, Fault> {
    if b.is_zero() {
        return Err(Fault::DivisionByZero);
    }
    unless_vanished(a.checked_div(b), a.is_zero())
}

pub(crate) fn power(base: Decimal, exponent: Decimal) -> Result<Decimal, Fault> {
    if base.is_zero() {
        return match exponent.cmp(&Decimal::ZERO) {
            Ordering::Less => Err(Fault::DivisionByZero),
            Ordering::Equal => Err(Fault::ZeroToZero),
            Ordering::Greater => Ok(Decimal::ZERO),
        };
    }
    let exponent = settled(exponent);
    let plain = Short::of(exponent).map_or_else(|| exponent.normalize(), |short| short.trimmed().decimal());
    if plain.scale() == 0 {
        return whole_power(base, plain.mantissa());
    }
    if base.is_sign_negative() {
        return Err(Fault::NegativeBase);
    }
    from_positive_float(libm::pow(to_float(base), to_float(plain)))
}

fn whole_power(base: Decimal, exponent: i128) -> Result<Decimal, Fault> {
    // Small numbers hold fewer digits, so a negative power is worked out on the side above 1.
    if exponent < 0 && base.abs() < Decimal::ONE {
        return whole_power(divide(Decimal::ONE, base)?, -exponent);
    }
    let (mut result, mut square, mut left) = (Decimal::ONE, base, exponent.unsigned_abs());
    let too_far = |fault| if exponent < 0 { Fault::TooSmall } else { fault };
    while left > 0 {
        if left % 2 == 1 {
            result = multiply(result, square).map_err(too_far)?;
        }
        left /= 2;
        if left > 0 {
            square = multiply(square, square).map_err(too_far)?;
        }
    }
    if exponent < 0 { divide(Decimal::ONE, result) } else { Ok(result) }
}

/// The nearest float, the same on every platform.
#[inline]
pub(crate) fn to_float(number: Decimal) -> f64 {
    match Short::of(number) {
        // Both are exact as floats, so the one division rounds correctly.
        Some(Short { digits, places, negative }) if digits < 1 << 53 && places < 20 => {
            let size = digits as f64 / POWERS_OF_TEN[places as usize] as f64;
            if negative { -size } else { size }
        }
        _ => number.to_string().parse().unwrap_or(f64::NAN),
    }
}

/// A float's first 15 significant digits, which is all that Excel keeps of it.
pub(crate) fn from_float(float: f64) -> Result<Decimal, Fault> {
    if !float.is_finite() || float.abs() >= 7.9e28 {
        return Err(Fault::TooLarge);
    }
    if let Some(short) = from_moderate_float(float) {
        return Ok(short);
    }
    let places = if float.abs() < 1e-14 { format!("{float:.28}") } else { format!("{float:.14e}") };
    let number = Decimal::from_scientific(&places).or_else(|_| places.parse());
    unless_vanished(number.ok(), float == 0.0)
}

/// As [`from_float`], for a result that cannot truly be zero.
pub(crate) fn from_positive_float(float: f64) -> Result<Decimal, Fault> {
    if float == 0.0 { Err(Fault::TooSmall) } else { from_float(float) }
}

/// Scales the float's binary digits exactly, in integers, instead of printing and parsing them.
fn from_moderate_float(float: f64) -> Option<Decimal> {
    const DECADES: [f64; 10] = [1e-4, 1e-3, 1e-2, 1e-1, 1e0, 1e1, 1e2, 1e3, 1e4, 1e5];
    let decade = DECADES.iter().take_while(|&&start| float.abs() >= start).count();
    if decade == 0 || decade == DECADES.len() {
        return None;
    }
    let places = 19 - decade;
    let bits = float.abs().to_bits();
    let shift = 1075 - (bits >> 52);
    let scaled = u128::from(bits & ((1 << 52) - 1) | 1 << 52) * u128::from(POWERS_OF_TEN[places]);
    let (digits, rest, half) = ((scaled >> shift) as u64, scaled & ((1 << shift) - 1), 1 << (shift - 1));
    let digits = digits + u64::from(rest > half || (rest == half && digits % 2 == 1));
    Some(Short { digits, places: places as u32, negative: float < 0.0 }.trimmed().decimal())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(4000))]

        #[test]
        fn a_float_keeps_the_digits_that_printing_it_gives(size in -6.0..7.0_f64, negative: bool) {
            let float = libm::pow(10.0, size) * if negative { -1.0 } else { 1.0 };
            prop_assert_eq!(from_float(float).unwrap(), Decimal::from_scientific(&format!("{float:.14e}")).unwrap());
        }

        #[test]
        fn short_sums_and_products_match_the_decimal_crate(a: i32, b: i32, p in 0_u32..12, q in 0_u32..12) {
            let (a, b) = (Decimal::new(a.into(), p), Decimal::new(b.into(), q));
            prop_assert_eq!(add(a, b).unwrap(), a + b);
            prop_assert_eq!(multiply(a, b).unwrap(), a * b);
        }
    }
}
