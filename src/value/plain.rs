//! The value of a figure, as a user is given it.

use std::fmt;

use jiff::civil::Date;
use rust_decimal::Decimal;
use serde::{Serialize, Serializer};

use super::fault::Fault;
use super::number::Number;
use super::rounding::Direction;

/// The value of a figure. It displays, and serializes, as a plain decimal or an ISO date.
///
/// A precision, as in `{:.2}`, rounds a number as a line does, with halves away from zero.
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
        Number::presumed(self.number()?).whole()
    }

    /// The number, if it has no fraction.
    pub(crate) fn as_integer(self) -> Option<i64> {
        self.as_number().filter(Decimal::is_integer)?.try_into().ok()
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
                Ok(Number::presumed(number).rounded(places, Direction::Nearest)?.decimal().into())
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
        let number = match (*self, f.precision()) {
            (Self::Date(date), _) => return date.fmt(f),
            (Self::Number(number), None) if number.is_zero() => return number.abs().fmt(f),
            (Self::Number(number), None) => return number.fmt(f),
            (Self::Number(number), Some(places)) => {
                self.rounded(places.min(28) as i32).and_then(Self::number).unwrap_or(number)
            }
        };
        let mut digits = number.abs().to_string();
        // A decimal has no room for all the zeros that may be asked for.
        let zeros = f.precision().unwrap_or(0).saturating_sub(number.scale() as usize);
        digits.extend((zeros > 0 && number.scale() == 0).then_some('.'));
        digits.extend(std::iter::repeat_n('0', zeros));
        f.pad_integral(number >= Decimal::ZERO, "", &digits)
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
