//! The fast path for decimals whose digits fit a machine word, as nearly every figure's do.
//!
//! Each operation here either gives exactly what the general one gives, or declines.

use std::num::NonZeroU64;

use rust_decimal::Decimal;

use super::rounding::{DECIDING_PLACES, Direction};
use super::{Operator, Value, calendar};

const POWERS_OF_TEN: [u64; 20] = {
    let mut powers = [1; 20];
    let mut index = 1;
    while index < 20 {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

#[inline(always)]
fn power_of_ten(exponent: u32) -> Option<u64> {
    POWERS_OF_TEN.get(exponent as usize).copied()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Short {
    digits: u64,
    places: u32,
    negative: bool,
}

impl Short {
    #[inline(always)]
    pub(super) fn of(number: Decimal) -> Option<Self> {
        Packed::from(Value::Number(number)).short()
    }

    #[inline(always)]
    pub(super) fn decimal(self) -> Decimal {
        Decimal::from_parts(self.digits as u32, (self.digits >> 32) as u32, 0, self.negative, self.places)
    }

    /// The number, if it is written without places and is small enough to count places with.
    #[inline(always)]
    pub(crate) fn count(self) -> Option<i32> {
        (self.places == 0 && !self.negative && self.digits <= 28).then_some(self.digits as i32)
    }

    #[inline(always)]
    fn trimmed(mut self) -> Self {
        while self.places > 0 && self.digits.is_multiple_of(10) {
            self.digits /= 10;
            self.places -= 1;
        }
        self
    }

    #[inline(always)]
    pub(crate) fn apply(self, operator: Operator, other: Self) -> Option<Self> {
        match operator {
            Operator::Add => self.add(other),
            Operator::Subtract => self.add(Self { negative: !other.negative, ..other }),
            Operator::Multiply => self.multiply(other),
            Operator::Divide => self.divide(other),
            Operator::Power => self.power(other),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn add(self, other: Self) -> Option<Self> {
        let places = self.places.max(other.places);
        let a = self.digits.checked_mul(power_of_ten(places - self.places)?)?;
        let b = other.digits.checked_mul(power_of_ten(places - other.places)?)?;
        let digits = if self.negative == other.negative { a.checked_add(b)? } else { a.abs_diff(b) };
        Some(Self { digits, places, negative: if a >= b { self.negative } else { other.negative } })
    }

    #[inline(always)]
    pub(super) fn multiply(self, other: Self) -> Option<Self> {
        let places = Some(self.places + other.places).filter(|&places| places <= Decimal::MAX_SCALE)?;
        let digits = self.digits.checked_mul(other.digits)?;
        Some(Self { digits, places, negative: self.negative != other.negative }.trimmed())
    }

    /// A quotient that comes out even within a few more places.
    #[inline(always)]
    fn divide(self, other: Self) -> Option<Self> {
        const MORE: u32 = 6;
        let places =
            (self.places + MORE).checked_sub(other.places).filter(|&places| places <= Decimal::MAX_SCALE)?;
        let top = self.digits.checked_mul(POWERS_OF_TEN[MORE as usize])?;
        let digits = top.checked_div(other.digits).filter(|digits| digits * other.digits == top)?;
        Some(Self { digits, places, negative: self.negative != other.negative }.trimmed())
    }

    /// A positive number to a fractional power.
    #[inline(always)]
    fn power(self, exponent: Self) -> Option<Self> {
        let exponent = Some(exponent.trimmed())
            .filter(|exponent| exponent.places > 0 && self.digits > 0 && !self.negative)?;
        Self::from_float(libm::pow(self.to_float()?, exponent.to_float()?))
    }

    #[inline(always)]
    pub(crate) fn round(self, places: i32, direction: Direction) -> Option<Self> {
        let places = u32::try_from(places).ok().filter(|&places| places <= Decimal::MAX_SCALE)?;
        if self.places <= places {
            return Some(Self {
                digits: self.digits.checked_mul(power_of_ten(places - self.places)?)?,
                places,
                ..self
            });
        }
        let unit = power_of_ten(
            Some(self.places - places).filter(|&dropped| dropped <= DECIDING_PLACES.unsigned_abs())?,
        )?;
        let goes_up = match direction {
            Direction::Nearest => self.digits % unit >= unit / 2,
            Direction::AwayFromZero => !self.digits.is_multiple_of(unit),
            Direction::TowardZero => false,
        };
        Some(Self { digits: self.digits / unit + u64::from(goes_up), places, ..self })
    }

    /// The quotient to the nearest of `places`, without working out 28 digits to drop most of them.
    #[inline(always)]
    pub(crate) fn quotient(self, divisor: Self, places: i32) -> Option<Self> {
        // Under these bounds a quotient is a half exactly, or further from one than noise reaches.
        const LARGEST_DIVISOR: u64 = POWERS_OF_TEN[12];
        const LARGEST_QUOTIENT: u64 = POWERS_OF_TEN[9];
        let places = u32::try_from(places).ok().filter(|&places| places <= 10)?;
        let shift = places + divisor.places;
        let top = self.digits.checked_mul(power_of_ten(shift.saturating_sub(self.places))?)?;
        let bottom = divisor
            .digits
            .checked_mul(power_of_ten(self.places.saturating_sub(shift))?)
            .filter(|bottom| (1..LARGEST_DIVISOR).contains(bottom))?;
        let digits = top / bottom + u64::from(2 * (top % bottom) >= bottom);
        (digits < LARGEST_QUOTIENT).then_some(Self {
            digits,
            places,
            negative: self.negative != divisor.negative,
        })
    }

    /// Both the digits and the power of ten are exact as floats, so the one division rounds correctly.
    #[inline(always)]
    pub(super) fn to_float(self) -> Option<f64> {
        let size =
            Some(self.digits).filter(|&digits| digits < 1 << 53)? as f64 / power_of_ten(self.places)? as f64;
        Some(if self.negative { -size } else { size })
    }

    /// A float's first 15 significant digits, by scaling its binary digits exactly, in integers.
    #[inline(always)]
    pub(super) fn from_float(float: f64) -> Option<Self> {
        const DECADES: [f64; 10] = [1e-4, 1e-3, 1e-2, 1e-1, 1e0, 1e1, 1e2, 1e3, 1e4, 1e5];
        let decade = DECADES.iter().filter(|&&start| float.abs() >= start).count();
        let places = 19 - Some(decade).filter(|decade| (1..DECADES.len()).contains(decade))?;
        let bits = float.abs().to_bits();
        let shift = 1075 - (bits >> 52);
        let scaled = u128::from(bits & ((1 << 52) - 1) | 1 << 52) * u128::from(POWERS_OF_TEN[places]);
        let (digits, rest, half) = ((scaled >> shift) as u64, scaled & ((1 << shift) - 1), 1 << (shift - 1));
        let digits = digits + u64::from(rest > half || (rest == half && digits % 2 == 1));
        Some(Self { digits, places: places as u32, negative: float < 0.0 }.trimmed())
    }
}

/// Any [`Value`] in two machine words, so that it passes from step to step in registers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packed {
    /// A number's low digits, or a date's serial number.
    low: u64,
    /// From the lowest bit: a 1, the sign, eight bits of places, whether it is a date; and a number's high digits.
    rest: NonZeroU64,
}

impl Packed {
    const DATE: u64 = 1 << 10;

    #[inline(always)]
    fn number(low: u64, high: u32, places: u32, negative: bool) -> Self {
        Self {
            low,
            rest: NonZeroU64::MIN | u64::from(negative) << 1 | u64::from(places) << 2 | u64::from(high) << 32,
        }
    }

    #[inline(always)]
    fn parts(self) -> Short {
        Short {
            digits: self.low,
            places: (self.rest.get() >> 2) as u32 & 0xff,
            negative: self.rest.get() & 2 != 0,
        }
    }

    #[inline(always)]
    pub(crate) fn short(self) -> Option<Short> {
        (self.rest.get() < Self::DATE).then(|| self.parts())
    }
}

impl From<Short> for Packed {
    #[inline(always)]
    fn from(short: Short) -> Self {
        Self::number(short.digits, 0, short.places, short.negative)
    }
}

impl From<Value> for Packed {
    #[inline(always)]
    fn from(value: Value) -> Self {
        match value {
            Value::Number(number) => {
                let parts = number.unpack();
                Self::number(
                    u64::from(parts.mid) << 32 | u64::from(parts.lo),
                    parts.hi,
                    parts.scale,
                    parts.negative,
                )
            }
            Value::Date(date) => {
                Self { low: calendar::serial(date).cast_unsigned(), rest: NonZeroU64::MIN | Self::DATE }
            }
        }
    }
}

impl From<Packed> for Value {
    #[inline(always)]
    fn from(packed: Packed) -> Self {
        if packed.rest.get() & Packed::DATE != 0 {
            return Self::Date(calendar::from_serial(packed.low.cast_signed()));
        }
        let (Short { digits, places, negative }, high) = (packed.parts(), (packed.rest.get() >> 32) as u32);
        Self::Number(Decimal::from_parts(digits as u32, (digits >> 32) as u32, high, negative, places))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::value::{arithmetic, rounding};

    fn decimals() -> impl Strategy<Value = Decimal> {
        let digits = prop_oneof![-50_i64..50, -99_999_i64..99_999, -99_999_999_i64..99_999_999, any::<i64>()];
        (digits, prop_oneof![0_u32..6, 0_u32..20]).prop_map(|(digits, places)| Decimal::new(digits, places))
    }

    fn text(short: Short) -> String {
        Value::from(Packed::from(short)).to_string()
    }

    proptest! {
        #![proptest_config(crate::seeded(6000))]

        #[test]
        fn short_arithmetic_is_the_decimal_crates(a in decimals(), b in decimals()) {
            let short = |operator| Short::of(a).unwrap().apply(operator, Short::of(b).unwrap());
            for (operator, long) in [(Operator::Add, a.checked_add(b)), (Operator::Subtract, a.checked_sub(b))] {
                prop_assert!(short(operator).is_none_or(|short| Some(short.decimal()) == long));
            }
            for (operator, long) in [(Operator::Multiply, a.checked_mul(b)), (Operator::Divide, a.checked_div(b))] {
                prop_assert!(short(operator).is_none_or(|short| text(short) == long.unwrap().normalize().to_string()));
            }
            if let Some(power) = short(Operator::Power) {
                prop_assert_eq!(text(power), arithmetic::power(a, b).unwrap().to_string());
            }
        }

        #[test]
        fn short_rounding_is_long_rounding(top in decimals(), bottom in decimals(), places in 0..11) {
            let short = Short::of(top).unwrap();
            for direction in [Direction::Nearest, Direction::AwayFromZero, Direction::TowardZero] {
                let long = rounding::round_long(top, places, direction).unwrap();
                prop_assert!(short.round(places, direction).is_none_or(|short| text(short) == long.to_string()));
            }
            if let Some(quotient) = short.quotient(Short::of(bottom).unwrap(), places) {
                let long = rounding::round_long(top / bottom, places, Direction::Nearest).unwrap();
                prop_assert_eq!(text(quotient), long.to_string());
            }
        }

        #[test]
        fn a_float_keeps_the_digits_that_printing_it_gives(size in -4.0..5.0_f64, negative: bool) {
            let float = libm::pow(10.0, size) * if negative { -1.0 } else { 1.0 };
            let printed = Decimal::from_scientific(&format!("{float:.14e}")).unwrap();
            prop_assert_eq!(Short::from_float(float).unwrap().decimal(), printed);
        }

        #[test]
        fn a_float_keeps_those_digits_past_the_fast_path_too(size in -6.0..7.0_f64, negative: bool) {
            let float = libm::pow(10.0, size) * if negative { -1.0 } else { 1.0 };
            prop_assert_eq!(arithmetic::from_float(float).unwrap(), Decimal::from_scientific(&format!("{float:.14e}")).unwrap());
        }

        #[test]
        fn packing_loses_nothing(parts: (u32, u32, u32, bool), places in 0_u32..=28, serial in 2_i64..2_958_465) {
            let number = Decimal::from_parts(parts.0, parts.1, parts.2, parts.3, places);
            for value in [Value::Number(number), Value::Date(calendar::from_serial(serial))] {
                prop_assert_eq!(Value::from(Packed::from(value)).to_string(), value.to_string());
            }
        }
    }
}
