//! Powers, roots and logarithms. They pass through binary floats, and keep 15 digits.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Sub};

use rust_decimal::Decimal;

use super::decimal;
use super::fault::Fault;
use super::number::Number;
use super::short::Short;

/// The nearest float, the same on every platform.
#[inline]
pub(crate) fn to_float(number: Decimal) -> f64 {
    Short::of(number).and_then(Short::to_float).unwrap_or_else(|| decimal::to_float(number))
}

/// A float's first 15 significant digits, which is all that Excel keeps of it.
pub(crate) fn from_float(float: f64) -> Result<Decimal, Fault> {
    Short::from_float(float).map_or_else(|| decimal::from_float(float), |short| Ok(short.decimal()))
}

/// A binary float with its noise.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Float {
    value: f64,
    noise: f64,
}

impl Float {
    /// The share of a figure that one step in binary can lose.
    pub(crate) const STEP: f64 = f64::EPSILON / 2.0;

    fn after_step(value: f64, carried: f64) -> Self {
        Self { value, noise: carried + value.abs() * Self::STEP }
    }

    /// libm's functions may miss the nearest float by one.
    fn after_function(value: f64, carried: f64) -> Self {
        Self::after_step(value, carried + value.abs() * Self::STEP)
    }

    pub(crate) fn is_zero(self) -> bool {
        self.value == 0.0
    }

    /// The logarithm of what is known to be positive.
    pub(crate) fn ln(self) -> Self {
        Self::after_function(libm::log(self.value), self.noise / self.value)
    }

    pub(crate) fn exp(self) -> Self {
        let value = libm::exp(self.value);
        Self::after_function(value, value * self.noise)
    }

    /// Its first 15 digits.
    fn number(self) -> Result<Number, Fault> {
        let decimal = from_float(self.value)?;
        let dropped = (to_float(decimal) - self.value).abs();
        Ok(Number { decimal, noise: Self::after_step(self.value, self.noise + dropped).noise })
    }

    /// The first 15 digits of a result that cannot truly be zero.
    pub(crate) fn positive(self) -> Result<Number, Fault> {
        if self.is_zero() { Err(Fault::TooSmall) } else { self.number() }
    }
}

impl From<Number> for Float {
    fn from(number: Number) -> Self {
        Self::after_step(to_float(number.decimal), number.noise)
    }
}

impl From<usize> for Float {
    fn from(count: usize) -> Self {
        Self { value: count as f64, noise: 0.0 }
    }
}

impl Add for Float {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::after_step(self.value + other.value, self.noise + other.noise)
    }
}

impl Sub for Float {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::after_step(self.value - other.value, self.noise + other.noise)
    }
}

impl Mul for Float {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let carried = self.noise * other.value.abs() + other.noise * self.value.abs();
        Self::after_step(self.value * other.value, carried)
    }
}

impl Div for Float {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        let value = self.value / divisor.value;
        Self::after_step(value, (self.noise + value.abs() * divisor.noise) / divisor.value.abs())
    }
}

impl std::iter::Sum for Float {
    fn sum<I: Iterator<Item = Self>>(floats: I) -> Self {
        floats.fold(Self::default(), Add::add)
    }
}

impl Number {
    /// As a float that has a logarithm.
    pub(crate) fn positive(self) -> Result<Float, Fault> {
        if self.decimal > Decimal::ZERO { Ok(self.into()) } else { Err(Fault::NotPositive) }
    }

    pub(crate) fn ln(self) -> Result<Self, Fault> {
        let float = self.positive()?;
        if !(Decimal::new(5, 1)..Decimal::TWO).contains(&self.decimal) {
            return float.ln().number();
        }
        // Near 1 the float would lose the very digits that the logarithm is made of.
        let excess = Float::from(self.minus(Self::ONE)?);
        Float::after_function(libm::log1p(excess.value), excess.noise / float.value).number()
    }

    pub(crate) fn sqrt(self) -> Result<Self, Fault> {
        if self.decimal < Decimal::ZERO {
            return Err(Fault::NegativeRoot);
        }
        let float = Float::from(self);
        let root = libm::sqrt(float.value);
        Float::after_step(root, if self.is_zero() { 0.0 } else { float.noise / (2.0 * root) }).number()
    }

    /// A whole power is decimal.
    pub(crate) fn power(self, exponent: Self) -> Result<Self, Fault> {
        if self.is_zero() {
            return match exponent.decimal.cmp(&Decimal::ZERO) {
                Ordering::Less => Err(Fault::DivisionByZero),
                Ordering::Equal => Err(Fault::ZeroToZero),
                Ordering::Greater => Ok(Self::ZERO),
            };
        }
        if let Some(whole) = exponent.as_whole() {
            return self.whole_power(whole);
        }
        if self.decimal.is_sign_negative() {
            return Err(Fault::NegativeBase);
        }
        let (base, exponent) = (Float::from(self), Float::from(exponent));
        let value = libm::pow(base.value, exponent.value);
        let share =
            exponent.value.abs() * base.noise / base.value + libm::log(base.value).abs() * exponent.noise;
        Float::after_function(value, value * share).positive()
    }

    fn whole_power(self, exponent: i128) -> Result<Self, Fault> {
        // Small numbers hold fewer digits, so a negative power is worked out on the side above 1.
        if exponent < 0 && self.decimal.abs() < Decimal::ONE {
            return Self::ONE.over(self)?.whole_power(-exponent);
        }
        let (mut result, mut square, mut left) = (Self::ONE, self, exponent.unsigned_abs());
        let too_far = |fault| if exponent < 0 { Fault::TooSmall } else { fault };
        while left > 0 {
            if left % 2 == 1 {
                result = result.times(square).map_err(too_far)?;
            }
            left /= 2;
            if left > 0 {
                square = square.times(square).map_err(too_far)?;
            }
        }
        if exponent < 0 { Self::ONE.over(result) } else { Ok(result) }
    }
}
