//! Why a calculation has no answer.

use std::fmt;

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
