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
    TooFewValues,
    NeedsTest,
    KeysOutOfOrder,
    BelowFirstKey,
    OutsideTable,
    EmptyPeriod,
    NoTerm,
    RateVanishes,
}

impl Fault {
    pub(crate) fn hint(self) -> &'static str {
        match self {
            Self::DivisionByZero => "check the figures above; if a zero can occur, write if(x = 0, 0, ...)",
            Self::NeedsTest => {
                "write the comparison out, as in sumif(claims > 1000, premium) or countif(group = 2)"
            }
            Self::KeysOutOfOrder => "sort the table by its keys, smallest first",
            Self::BelowFirstKey => {
                "each key is where its band starts, so start the first band lower, such as at 0"
            }
            Self::OutsideTable => "extend the table, or hold the value inside it with min() and max()",
            Self::EmptyPeriod => {
                "`to` is the day after the period: the year 2025 runs from 2025-01-01 to 2026-01-01"
            }
            Self::NoTerm => {
                "give the term in months, such as 12; for premium as it is written, use written_level"
            }
            Self::RateVanishes => "write a decrease of five percent as -5% or -0.05",
            _ => "check the figures that go into it",
        }
    }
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
            Self::TooFewValues => "this needs at least two values",
            Self::NeedsTest => "a figure is used where a test, which gives 1 or 0, is needed",
            Self::KeysOutOfOrder => "the table's keys do not rise from first to last",
            Self::BelowFirstKey => "the value is below the table's first key",
            Self::OutsideTable => "the value is outside the table",
            Self::EmptyPeriod => "the period must end after it starts",
            Self::NoTerm => "the policy term must be more than zero",
            Self::RateVanishes => "a rate change must be more than -100%",
        })
    }
}
