//! A decimal that knows its noise: how far the digits dropped on the way may have left it from the truth.
//!
//! A typed or rounded figure has none, and is taken as it stands. One that is within its noise of a
//! half, a whole or another figure is taken to be on it. No decision has any other tolerance.

use std::cmp::Ordering;
use std::ops::Neg;

use rust_decimal::Decimal;

use super::decimal::{self, digits};
use super::fault::Fault;
use super::rounding::{self, Direction};
use super::short::Short;

/// The zeros or nines that must come before the noise, to be no accident.
const RUN: i32 = 5;

/// A unit in each decimal place.
const UNITS: [f64; 29] = {
    let mut units = [1.0; 29];
    let mut places = 1;
    while places < units.len() {
        units[places] = units[places - 1] / 10.0;
        places += 1;
    }
    units
};

/// What dropping the digits past `places` can cost, with room for the error of reckoning that in floats.
fn dropped_past(places: i32) -> f64 {
    0.51 * UNITS[places.clamp(0, 28) as usize]
}

/// What a result may have lost by being cut to the digits that a decimal holds.
fn dropped_from(result: Decimal) -> f64 {
    dropped_past(result.scale() as i32 + (28 - digits(result)).max(0))
}

/// About how large it is.
#[inline]
fn size(number: Decimal) -> f64 {
    let parts = number.unpack();
    let word = 4_294_967_296.0;
    ((f64::from(parts.hi) * word + f64::from(parts.mid)) * word + f64::from(parts.lo))
        * UNITS[parts.scale.min(28) as usize]
}

#[inline]
fn short(a: Decimal, b: Decimal, operation: fn(Short, Short) -> Option<Short>) -> Option<Decimal> {
    operation(Short::of(a)?, Short::of(b)?).map(Short::decimal)
}

/// The product, and what it lost.
#[inline]
fn product(a: Decimal, b: Decimal) -> Result<(Decimal, f64), Fault> {
    if let Some(product) = short(a, b, Short::multiply) {
        return Ok((product, 0.0));
    }
    let product = decimal::multiply(a, b)?;
    let fits = a.scale() + b.scale() <= Decimal::MAX_SCALE
        && a.mantissa().checked_mul(b.mantissa()).is_some_and(|digits| digits.unsigned_abs() >> 96 == 0);
    Ok((product, if fits || product.is_zero() { 0.0 } else { dropped_from(product) }))
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    pub(super) decimal: Decimal,
    pub(super) noise: f64,
}

impl Number {
    pub(crate) const ZERO: Self = Self::exact(Decimal::ZERO);
    pub(crate) const ONE: Self = Self::exact(Decimal::ONE);

    pub(crate) const fn exact(decimal: Decimal) -> Self {
        Self { decimal, noise: 0.0 }
    }

    /// A decimal whose history is lost. If it runs past 22 digits or 24 places, as only a quotient
    /// does, the rest is presumed to be noise.
    pub(super) fn presumed(decimal: Decimal) -> Self {
        let (places, digits) = (decimal.scale() as i32, digits(decimal));
        let trusted = (places - digits + 22).clamp(0, 24);
        Self { decimal, noise: if places > trusted && digits >= 12 { dropped_past(trusted) } else { 0.0 } }
    }

    pub(crate) fn decimal(self) -> Decimal {
        self.decimal
    }

    pub(crate) fn is_zero(self) -> bool {
        self.decimal.is_zero()
    }

    pub(crate) fn abs(self) -> Self {
        Self { decimal: self.decimal.abs(), ..self }
    }

    /// Without trailing zeros.
    pub(crate) fn trimmed(self) -> Self {
        Self { decimal: self.decimal.normalize(), ..self }
    }

    /// Zero, if noise is all that is left, as in 1 / 3 * 3 - 1. It must not pass for a divisor or a yes.
    #[inline]
    pub(super) fn unless_noise(self) -> Self {
        let is_noise = self.noise > 0.0 && !self.is_zero() && size(self.decimal) <= self.noise;
        if is_noise { Self { decimal: Decimal::ZERO, noise: self.noise + size(self.decimal) } } else { self }
    }

    #[inline]
    pub(crate) fn plus(self, other: Self) -> Result<Self, Fault> {
        let (a, b) = (self.decimal, other.decimal);
        let decimal = short(a, b, Short::add).map_or_else(|| decimal::add(a, b), Ok)?;
        let lost = if decimal.scale() < a.scale().max(b.scale()) { dropped_from(decimal) } else { 0.0 };
        Ok(Self { decimal, noise: self.noise + other.noise + lost }.unless_noise())
    }

    #[inline]
    pub(crate) fn minus(self, other: Self) -> Result<Self, Fault> {
        self.plus(-other)
    }

    #[inline]
    pub(crate) fn times(self, other: Self) -> Result<Self, Fault> {
        let (decimal, lost) = product(self.decimal, other.decimal)?;
        let carried = self.noise * (size(other.decimal) + other.noise) + other.noise * size(self.decimal);
        Ok(Self { decimal, noise: carried + lost })
    }

    pub(crate) fn over(self, divisor: Self) -> Result<Self, Fault> {
        let decimal = decimal::divide(self.decimal, divisor.decimal)?;
        let is_even = digits(decimal) < 28 && product(decimal, divisor.decimal) == Ok((self.decimal, 0.0));
        let carried = (self.noise + size(decimal) * divisor.noise) / size(divisor.decimal);
        Ok(Self { decimal, noise: carried + if is_even { 0.0 } else { dropped_from(decimal) } })
    }

    /// Figures that differ by no more than their noise are equal.
    pub(crate) fn compare(self, other: Self) -> Ordering {
        let noise = self.noise + other.noise;
        let is_level =
            noise > 0.0 && self.decimal.checked_sub(other.decimal).is_some_and(|gap| size(gap) <= noise);
        if is_level { Ordering::Equal } else { self.decimal.cmp(&other.decimal) }
    }

    /// The decimal of so many places that it is but for its noise; or else itself.
    fn snapped(self, places: i32) -> Self {
        if self.decimal.scale() as i32 <= places.max(0) && places >= 0 {
            return self;
        }
        match rounding::round(self.decimal, places, Direction::Nearest) {
            Ok(near) if near.is_zero() == self.is_zero() && self.compare(Self::exact(near)).is_eq() => {
                Self { decimal: near.normalize(), ..self }
            }
            _ => self,
        }
    }

    /// The last place whose unit is larger than the noise.
    fn clear_places(self) -> i32 {
        match UNITS.partition_point(|&unit| unit > self.noise) {
            0 => -1 - libm::log10(self.noise).min(30.0) as i32,
            count => count as i32 - 1,
        }
    }

    /// The much shorter decimal that it is but for its noise, so that 1 / 3 * 3 is 1; or else itself.
    pub(super) fn tidied(self) -> Self {
        if self.noise == 0.0 { self } else { self.snapped(self.clear_places() - RUN) }
    }

    /// As a line holds it. Noise is reckoned at its worst, which along a chain of lines that each
    /// read the last two would soon dwarf the figures; so it is held to a billionth of each.
    pub(super) fn held(self) -> Self {
        Self { noise: self.noise.min((size(self.decimal) * 1e-9).max(1e-26)), ..self }
    }

    /// Rounded to `places`, which may be negative, with its trailing zeros.
    pub(crate) fn rounded(self, places: i32, direction: Direction) -> Result<Self, Fault> {
        let places = places.clamp(-30, 28);
        // Noise that reaches the digit after the last one kept would make a half of everything.
        let is_clear = self.noise == 0.0 || self.clear_places() > places;
        let meant =
            if self.noise > 0.0 && is_clear { self.tidied().snapped(places + 1) } else { self.tidied() };
        let decimal = Short::of(meant.decimal)
            .and_then(|short| short.round(places, direction))
            .map_or_else(|| rounding::round(meant.decimal, places, direction), |short| Ok(short.decimal()))?;
        let is_short = || meant.decimal.normalize().scale() as i32 <= self.clear_places() - RUN;
        Ok(Self { decimal, noise: if is_clear || is_short() { 0.0 } else { self.noise } })
    }

    /// The whole number at or below it.
    pub(crate) fn floor(self) -> Result<Self, Fault> {
        let is_negative = self.decimal.is_sign_negative();
        self.rounded(0, if is_negative { Direction::AwayFromZero } else { Direction::TowardZero })
    }

    /// The whole part, as Excel takes it for months, days and places.
    pub(crate) fn whole(self) -> Result<i64, Fault> {
        self.rounded(0, Direction::TowardZero)?.decimal.mantissa().try_into().map_err(|_| Fault::TooLarge)
    }

    /// The whole number that it is but for its noise.
    pub(super) fn as_whole(self) -> Option<i128> {
        Some(self.snapped(0).decimal.normalize()).filter(|near| near.scale() == 0).map(|near| near.mantissa())
    }
}

impl From<i64> for Number {
    fn from(whole: i64) -> Self {
        Self::exact(whole.into())
    }
}

impl Neg for Number {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        if self.is_zero() { self } else { Self { decimal: -self.decimal, ..self } }
    }
}
