//! Rounds a decimal as its digits stand.

use rust_decimal::{Decimal, RoundingStrategy};

use super::fault::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    /// Halves go away from zero.
    Nearest,
    AwayFromZero,
    TowardZero,
}

/// Rounds to `places`, which may be negative, and keeps trailing zeros.
pub(super) fn round(number: Decimal, places: i32, direction: Direction) -> Result<Decimal, Fault> {
    let places = places.clamp(-30, 28);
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
