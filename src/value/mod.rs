//! Numbers and dates: their arithmetic, rounding, display and spellings.

pub(crate) mod arithmetic;
pub(crate) mod calendar;
mod format;
pub(crate) mod rounding;
mod short;
pub(crate) mod spelling;

use std::fmt;

use jiff::civil::Date;
use rust_decimal::Decimal;
use serde::{Serialize, Serializer};

pub(crate) use arithmetic::{Operator, Precedence};
pub(crate) use format::{DateStyle, Format, NumberStyle};
pub(crate) use short::Packed;

/// The value of a figure. It displays, and serializes, as a plain decimal or an ISO date.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A decimal of up to 28 digits. It remembers trailing zeros: 0.7440 has four places.
    Number(Decimal),
    /// A day.
    Date(Date),
}

impl Value {
    /// The number, unless it is a date.
    pub fn as_number(self) -> Option<Decimal> {
        self.number().ok()
    }

    #[inline]
    pub(crate) fn number(self) -> Result<Decimal, Fault> {
        match self {
            Self::Number(number) => Ok(number),
            Self::Date(_) => Err(Fault::NeedsNumber),
        }
    }

    pub(crate) fn date(self) -> Result<Date, Fault> {
        match self {
            Self::Date(date) => Ok(date),
            Self::Number(_) => Err(Fault::NeedsDate),
        }
    }

    /// The whole part, as Excel takes it for months, days and places.
    pub(crate) fn whole(self) -> Result<i64, Fault> {
        let number = self.number()?;
        let whole = if number.scale() == 0 { number } else { rounding::settled(number).trunc() };
        i64::try_from(whole.mantissa()).map_err(|_| Fault::TooLarge)
    }

    /// The number, if it has no fraction.
    pub(crate) fn as_integer(self) -> Option<i64> {
        self.whole().ok().filter(|&whole| Self::from(whole) == self)
    }

    /// Conditions are numbers: 0 is false, and any other is true.
    pub(crate) fn is_true(self) -> Result<bool, Fault> {
        Ok(!self.number()?.is_zero())
    }

    pub(crate) fn truth(holds: bool) -> Self {
        Self::from(i64::from(holds))
    }

    /// The number of decimal places it was written or rounded with.
    pub(crate) fn places(self) -> u32 {
        self.as_number().map_or(0, |number| number.scale())
    }

    /// Rounded to `places`, with halves away from zero. A date stays as it is.
    #[inline]
    pub(crate) fn rounded(self, places: i32) -> Result<Self, Fault> {
        match self {
            Self::Number(number) => {
                rounding::round(number, places, rounding::Direction::Nearest).map(Self::Number)
            }
            Self::Date(_) => Ok(self),
        }
    }
}

impl From<Decimal> for Value {
    fn from(number: Decimal) -> Self {
        Self::Number(number)
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Number(number.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) if number.is_zero() => number.abs().fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Why a calculation has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    DivisionByZero,
    TooLarge,
    TooSmall,
    ZeroToZero,
    NegativeBase,
    NegativeRoot,
    NotPositive,
    NeedsNumber,
    NeedsDate,
    DateOutOfRange,
    TooFewPoints,
    NoSpread,
    NoValues,
    UnknownBasis,
    ShareOutOfRange,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::DivisionByZero => "division by zero",
            Self::TooLarge => "the result is too large: numbers hold 28 digits",
            Self::TooSmall => "the result is too small to hold: numbers have 28 decimal places",
            Self::ZeroToZero => "zero to the power zero has no value",
            Self::NegativeBase => "a negative number has no fractional power",
            Self::NegativeRoot => "a negative number has no square root",
            Self::NotPositive => "zero and negative numbers have no logarithm",
            Self::NeedsNumber => "a date is used where a number is needed",
            Self::NeedsDate => "a number is used where a date, such as 2026-12-01, is needed",
            Self::DateOutOfRange => "the date falls outside the years 1900 to 9999",
            Self::TooFewPoints => "a fit needs at least two points",
            Self::NoSpread => "the points do not vary, so the fit has no value",
            Self::NoValues => "there are no values to work on",
            Self::UnknownBasis => "the day-count basis must be 0, 1, 2, 3 or 4",
            Self::ShareOutOfRange => "the share to trim must be at least 0 and less than 1",
        })
    }
}
