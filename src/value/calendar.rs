//! Dates and day counts, as Excel has them.

use jiff::civil::{Date, date};

use super::fault::Fault;

/// Day 0 of Excel's serial numbers, for dates from March 1900 on.
const EPOCH: Date = date(1899, 12, 30);

pub(crate) fn valid_date(year: i64, month: i64, day: i64) -> Option<Date> {
    let year = i16::try_from(year).ok().filter(|&year| year >= 1900)?;
    Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
}

pub(crate) fn days_between(from: Date, to: Date) -> i64 {
    to.duration_since(from).as_hours() / 24
}

pub(crate) fn serial(date: Date) -> i64 {
    days_between(EPOCH, date)
}

pub(crate) fn from_serial(serial: i64) -> Date {
    EPOCH.saturating_add(jiff::SignedDuration::from_hours(serial * 24))
}

pub(crate) fn add_days(date: Date, days: i64) -> Result<Date, Fault> {
    let moved = jiff::Span::new().try_days(days).and_then(|span| date.checked_add(span));
    moved.ok().filter(|moved| moved.year() >= 1900).ok_or(Fault::DateOutOfRange)
}

/// The first of a month, where month 13 is January of the next year.
pub(crate) fn month_start(year: i64, month: i64) -> Result<Date, Fault> {
    let months = year.saturating_mul(12).saturating_add(month).saturating_sub(1);
    valid_date(months.div_euclid(12), months.rem_euclid(12) + 1, 1).ok_or(Fault::DateOutOfRange)
}

/// The same day so many months on, or the last of a month that is too short.
pub(crate) fn add_months(date: Date, months: i64) -> Result<Date, Fault> {
    let start = month_start(date.year().into(), months.saturating_add(date.month().into()))?;
    add_days(start, i64::from(date.day().min(start.days_in_month())) - 1)
}

/// Excel's YEARFRAC, which is never negative, as so many days over the days of a year.
pub(crate) fn year_fraction(a: Date, b: Date, basis: i64) -> Result<(i64, i64), Fault> {
    let (from, to) = (a.min(b), a.max(b));
    let actual = days_between(from, to);
    let thirty = |from_day: i8, to_day: i8| {
        let months = i64::from(to.year() - from.year()) * 12 + i64::from(to.month() - from.month());
        months * 30 + i64::from(to_day - from_day)
    };
    Ok(match basis {
        0 => {
            let (from_day, to_day) = us_days(from, to);
            (thirty(from_day, to_day), 360)
        }
        1 => {
            let (days, years) = actual_year(from, to);
            (actual * years, days)
        }
        2 => (actual, 360),
        3 => (actual, 365),
        4 => (thirty(from.day().min(30), to.day().min(30)), 360),
        _ => return Err(Fault::UnknownBasis),
    })
}

/// The days of the month as the US 30/360 basis counts them.
fn us_days(from: Date, to: Date) -> (i8, i8) {
    let ends_february = |date: Date| date.month() == 2 && date == date.last_of_month();
    match (from.day(), to.day()) {
        (30 | 31, day) => (30, day.min(30)),
        _ if ends_february(from) && ends_february(to) => (30, 30),
        (_, day) if ends_february(from) => (30, day),
        days => days,
    }
}

/// The length of a year on the actual/actual basis, as so many days in so many years.
fn actual_year(from: Date, to: Date) -> (i64, i64) {
    let within_a_year = to.year() == from.year() + 1 && (to.month(), to.day()) <= (from.month(), from.day());
    if within_a_year {
        let leap_day = |year: i16| Date::new(year, 2, 29).is_ok_and(|day| (from..=to).contains(&day));
        return (365 + i64::from(leap_day(from.year()) || leap_day(to.year())), 1);
    }
    (days_between(from.first_of_year(), to.last_of_year()) + 1, i64::from(to.year() - from.year()) + 1)
}
