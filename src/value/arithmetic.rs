//! The operators. They are decimal; only fractional powers and logarithms pass through binary floats.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::rounding::settled;
use super::short::Short;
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
fn short(a: Decimal, b: Decimal, operation: fn(Short, Short) -> Option<Short>) -> Option<Decimal> {
    operation(Short::of(a)?, Short::of(b)?).map(Short::decimal)
}

#[inline]
pub(crate) fn add(a: Decimal, b: Decimal) -> Result<Decimal, Fault> {
    short(a, b, Short::add).map_or_else(|| add_long(a, b), Ok)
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
    short(a, b, Short::multiply)
        .map_or_else(|| unless_vanished(a.checked_mul(b), a.is_zero() || b.is_zero()), Ok)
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
    let plain = settled(exponent).normalize();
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
    Short::of(number)
        .and_then(Short::to_float)
        .unwrap_or_else(|| number.to_string().parse().unwrap_or(f64::NAN))
}

/// A float's first 15 significant digits, which is all that Excel keeps of it.
pub(crate) fn from_float(float: f64) -> Result<Decimal, Fault> {
    if !float.is_finite() || float.abs() >= 7.9e28 {
        return Err(Fault::TooLarge);
    }
    if let Some(short) = Short::from_float(float) {
        return Ok(short.decimal());
    }
    let places = if float.abs() < 1e-14 { format!("{float:.28}") } else { format!("{float:.14e}") };
    let number = Decimal::from_scientific(&places).or_else(|_| places.parse());
    unless_vanished(number.ok(), float == 0.0)
}

/// As [`from_float`], for a result that cannot truly be zero.
pub(crate) fn from_positive_float(float: f64) -> Result<Decimal, Fault> {
    if float == 0.0 { Err(Fault::TooSmall) } else { from_float(float) }
}
