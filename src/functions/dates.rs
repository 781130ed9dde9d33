//! Functions of dates.

use jiff::civil::Date;

use super::Operands;
use crate::value::{Fault, Number, Reckoned, calendar};

pub(super) fn date(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    // Excel counts a year below 1900 from 1900.
    let year = match arguments.value(0)?.whole()? {
        year @ 0..1900 => year + 1900,
        year => year,
    };
    let start = calendar::month_start(year, arguments.value(1)?.whole()?)?;
    calendar::add_days(start, arguments.value(2)?.whole()?.saturating_sub(1)).map(Reckoned::from)
}

pub(super) fn year_fraction(from: Date, to: Date, basis: i64) -> Result<Number, Fault> {
    let (days, year) = calendar::year_fraction(from, to, basis)?;
    Number::from(days).over(year.into())
}

pub(super) fn months_later(arguments: &Operands<'_>) -> Result<Date, Fault> {
    calendar::add_months(arguments.value(0)?.date()?, arguments.value(1)?.whole()?)
}
