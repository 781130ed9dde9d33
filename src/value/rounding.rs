//! Rounding, and keeping the noise that division leaves from deciding it.

use rust_decimal::{Decimal, RoundingStrategy};

use super::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    /// Halves go away from zero.
    Nearest,
    AwayFromZero,
    TowardZero,
}

/// Of a decimal's 28 digits, the rest may be noise from division.
const TRUSTED_DIGITS: i32 = 22;
const TRUSTED_PLACES: i32 = 24;
/// How far past the last kept place rounding looks.
const DECIDING_PLACES: i32 = 16;

pub(super) const POWERS_OF_TEN: [u64; 20] = {
    let mut powers = [1; 20];
    let mut index = 1;
    while index < 20 {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// A decimal whose digits fit a machine word, as nearly every figure's do.
#[derive(Clone, Copy)]
pub(super) struct Short {
    pub(super) digits: u64,
    pub(super) places: u32,
    pub(super) negative: bool,
}

impl Short {
    #[inline]
    pub(super) fn of(number: Decimal) -> Option<Self> {
        let parts = number.unpack();
        let digits = u64::from(parts.mid) << 32 | u64::from(parts.lo);
        (parts.hi == 0).then_some(Self { digits, places: parts.scale, negative: parts.negative })
    }

    #[inline]
    pub(super) fn trimmed(mut self) -> Self {
        while self.places > 0 && self.digits.is_multiple_of(10) {
            self.digits /= 10;
            self.places -= 1;
        }
        self
    }

    #[inline]
    pub(super) fn decimal(self) -> Decimal {
        Decimal::from_parts(self.digits as u32, (self.digits >> 32) as u32, 0, self.negative, self.places)
    }
}

fn to_places(number: Decimal, places: i32) -> Decimal {
    number.round_dp_with_strategy(places.max(0).unsigned_abs(), RoundingStrategy::MidpointAwayFromZero)
}

/// The places of `number` that lie within its trusted digits.
fn trusted_places(number: Decimal) -> i32 {
    let digits = number.mantissa().unsigned_abs().checked_ilog10().map_or(0, |log| log as i32 + 1);
    (number.scale() as i32 - digits + TRUSTED_DIGITS).min(TRUSTED_PLACES)
}

/// `number` without the last digits that a division may have disturbed.
#[inline]
pub(crate) fn settled(number: Decimal) -> Decimal {
    if Short::of(number).is_some() { number } else { to_places(number, trusted_places(number)) }
}

/// The short decimal that `number` is but for noise, so that 1 / 3 * 3 is 1; or else `number`.
#[inline]
pub(crate) fn tidied(number: Decimal) -> Decimal {
    if Short::of(number).is_some() {
        return number;
    }
    let places = trusted_places(number);
    let short = to_places(number, places).normalize();
    let is_noise = number.scale() as i32 >= places + 3 && short.scale() as i32 + 8 <= places;
    if is_noise { short } else { number }
}

/// Rounds to `places`, which may be negative, and keeps trailing zeros.
#[inline]
pub(crate) fn round(number: Decimal, places: i32, direction: Direction) -> Result<Decimal, Fault> {
    round_short(number, places, direction).map_or_else(|| round_long(number, places, direction), Ok)
}

#[inline]
fn round_short(number: Decimal, places: i32, direction: Direction) -> Option<Decimal> {
    let short = Short::of(number)?;
    let places = u32::try_from(places).ok().filter(|&places| places <= Decimal::MAX_SCALE)?;
    let digits = match short.places.checked_sub(places) {
        None | Some(0) => short.digits.checked_mul(*POWERS_OF_TEN.get((places - short.places) as usize)?)?,
        Some(dropped) if dropped <= DECIDING_PLACES.unsigned_abs() => {
            let unit = POWERS_OF_TEN[dropped as usize];
            let rest = short.digits % unit;
            let goes_up = match direction {
                Direction::Nearest => rest >= unit / 2,
                Direction::AwayFromZero => rest > 0,
                Direction::TowardZero => false,
            };
            short.digits / unit + u64::from(goes_up)
        }
        Some(_) => return None,
    };
    Some(Short { digits, places, ..short }.decimal())
}

fn round_long(number: Decimal, places: i32, direction: Direction) -> Result<Decimal, Fault> {
    let places = places.clamp(-29, 28);
    let trusted = trusted_places(number);
    let deciding = if trusted > places { trusted.min(places.max(0) + DECIDING_PLACES) } else { 28 };
    let number = to_places(number, deciding);
    let strategy = match direction {
        Direction::Nearest => RoundingStrategy::MidpointAwayFromZero,
        Direction::AwayFromZero => RoundingStrategy::AwayFromZero,
        Direction::TowardZero => RoundingStrategy::ToZero,
    };
    if let Ok(places) = u32::try_from(places) {
        let mut rounded = number.round_dp_with_strategy(places, strategy);
        rounded.rescale(places);
        return Ok(if rounded.is_zero() { rounded.abs() } else { rounded });
    }
    let unit = 10_i128.pow(places.unsigned_abs());
    let whole = number.round_dp_with_strategy(
        0,
        if direction == Direction::Nearest { RoundingStrategy::ToZero } else { strategy },
    );
    let size = whole.mantissa().abs();
    let units = match direction {
        Direction::Nearest => (size + unit / 2) / unit,
        Direction::AwayFromZero => (size + unit - 1) / unit,
        Direction::TowardZero => size / unit,
    };
    Decimal::try_from_i128_with_scale(units * unit * whole.mantissa().signum(), 0)
        .map_err(|_| Fault::TooLarge)
}

/// `dividend / divisor` to the nearest of `places`, without working out 28 digits to drop most of
/// them. It declines whatever could differ from dividing and then rounding.
#[inline]
pub(crate) fn quotient(dividend: Decimal, divisor: Decimal, places: i32) -> Option<Decimal> {
    // Under these bounds a quotient is a half exactly, or further from one than noise reaches.
    const LARGEST_DIVISOR: u64 = POWERS_OF_TEN[12];
    const LARGEST_QUOTIENT: u64 = POWERS_OF_TEN[9];
    let (top, bottom) = (Short::of(dividend)?, Short::of(divisor)?);
    let places = u32::try_from(places).ok().filter(|&places| places <= 10)?;
    let power = |exponent: u32| POWERS_OF_TEN.get(exponent as usize).copied();
    let shift = places + bottom.places;
    let numerator = top.digits.checked_mul(power(shift.saturating_sub(top.places))?)?;
    let denominator = bottom.digits.checked_mul(power(top.places.saturating_sub(shift))?)?;
    if denominator == 0 || denominator >= LARGEST_DIVISOR {
        return None;
    }
    let digits = numerator / denominator + u64::from(2 * (numerator % denominator) >= denominator);
    (digits < LARGEST_QUOTIENT)
        .then(|| Short { digits, places, negative: top.negative != bottom.negative }.decimal())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::value::arithmetic::divide;

    fn decimals() -> impl Strategy<Value = Decimal> {
        let digits = prop_oneof![-2000_i64..2000, -99_999_999_i64..99_999_999, any::<i64>()];
        (digits, 0_u32..20).prop_map(|(digits, places)| Decimal::new(digits, places))
    }

    proptest! {
        #![proptest_config(crate::seeded(4000))]

        #[test]
        fn the_short_way_rounds_as_the_long_way_does(number in decimals(), places in 0..9) {
            for direction in [Direction::Nearest, Direction::AwayFromZero, Direction::TowardZero] {
                let long = round_long(number, places, direction).unwrap();
                prop_assert_eq!(round(number, places, direction).unwrap().to_string(), long.to_string());
            }
        }

        #[test]
        fn a_rounded_quotient_is_the_quotient_rounded(top in decimals(), bottom in decimals(), places in 0..11) {
            if let Some(short) = quotient(top, bottom, places) {
                let long = round_long(divide(top, bottom).unwrap(), places, Direction::Nearest).unwrap();
                prop_assert_eq!(short.to_string(), long.to_string());
            }
        }

        #[test]
        fn dividing_and_multiplying_back_never_moves_a_half(units in 0_i64..10_000_000, by in 1_i64..5000) {
            let (half, by) = (Decimal::new(units * 10 + 5, 5), Decimal::from(by));
            let back = divide(half, by).unwrap() * by;
            prop_assert_eq!(round(back, 4, Direction::Nearest).unwrap(), Decimal::new(units + 1, 4));
        }
    }
}
