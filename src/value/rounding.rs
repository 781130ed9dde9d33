//! Rounding, and keeping the noise that division leaves from deciding it.

use rust_decimal::{Decimal, RoundingStrategy};

use super::Fault;
use super::short::Short;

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
pub(super) const DECIDING_PLACES: i32 = 16;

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
    let short = Short::of(number).and_then(|short| short.round(places, direction));
    short.map_or_else(|| round_long(number, places, direction), |short| Ok(short.decimal()))
}

pub(super) fn round_long(number: Decimal, places: i32, direction: Direction) -> Result<Decimal, Fault> {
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::value::arithmetic::divide;

    proptest! {
        #![proptest_config(crate::seeded(4000))]

        #[test]
        fn dividing_and_multiplying_back_never_moves_a_half(units in 0_i64..10_000_000, by in 1_i64..5000) {
            let (half, by) = (Decimal::new(units * 10 + 5, 5), Decimal::from(by));
            let back = divide(half, by).unwrap() * by;
            prop_assert_eq!(round(back, 4, Direction::Nearest).unwrap(), Decimal::new(units + 1, 4));
        }
    }
}
