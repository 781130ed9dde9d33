//! Functions of dates.

use jiff::civil::Date;

use super::Decisive::Whole;
use super::Parameter::Value as One;
use super::Rule::Compute;
use super::table::{STEADY, USUAL};
use super::{Excel, Function, Grain, Method, Operands, Response};
use crate::value::{Fault, Number, Reckoned, calendar};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        name: "date",
        parameters: &[One("year"), One("month"), One("day")],
        summary: "A date. Months and days past the end run on into the next year or month.",
        example: ("date(2025, 14, 1)", "2026-02-01"),
        rule: Compute(date),
        decisive: &[Whole(0), Whole(1), Whole(2)],
        ..USUAL
    },
    Function {
        name: "year",
        parameters: &[One("date")],
        summary: "The year of a date.",
        example: ("year(2026-12-01)", "2026"),
        rule: Compute(|a| Ok(i64::from(a.value(0)?.date()?.year()).into())),
        grain: Grain::Whole,
        ..USUAL
    },
    Function {
        name: "month",
        parameters: &[One("date")],
        summary: "The month of a date, from 1 to 12.",
        example: ("month(2026-12-01)", "12"),
        rule: Compute(|a| Ok(i64::from(a.value(0)?.date()?.month()).into())),
        grain: Grain::Whole,
        ..STEADY
    },
    Function {
        name: "day",
        parameters: &[One("date")],
        summary: "The day of the month, from 1 to 31.",
        example: ("day(2026-12-15)", "15"),
        rule: Compute(|a| Ok(i64::from(a.value(0)?.date()?.day()).into())),
        response: Response::Bounded,
        grain: Grain::Whole,
        method: Method::DayOfMonth,
        ..USUAL
    },
    Function {
        name: "edate",
        parameters: &[One("date"), One("months")],
        summary: "The same day so many months later, or the last day of a shorter month.",
        example: ("edate(2024-01-31, 1)", "2024-02-29"),
        rule: Compute(|a| Ok(months_later(a)?.into())),
        decisive: &[Whole(1)],
        ..USUAL
    },
    Function {
        name: "eomonth",
        parameters: &[One("date"), One("months")],
        summary: "The last day of the month so many months later.",
        example: ("eomonth(2025-12-01, -10)", "2025-02-28"),
        rule: Compute(|a| Ok(months_later(a)?.last_of_month().into())),
        decisive: &[Whole(1)],
        ..USUAL
    },
    Function {
        name: "yearfrac",
        parameters: &[One("from"), One("to"), One("basis")],
        optional: 1,
        summary: "The years between two dates, never negative. The basis is 0 for US 30/360 (the default), 1 for actual/actual, 2 for actual/360, 3 for actual/365 or 4 for European 30/360.",
        example: ("yearfrac(2025-01-01, 2026-10-01)", "1.75"),
        rule: Compute(|a| {
            let basis = a.optional(2).map_or(Ok(0), Reckoned::whole)?;
            Ok(year_fraction(a.value(0)?.date()?, a.value(1)?.date()?, basis)?.into())
        }),
        caution: Some(|a| {
            let warning =
                "these dates are in reverse order, yet `yearfrac` is never negative; `years` keeps the sign";
            a.optional(0)?.compare(a.optional(1)?).ok()?.is_gt().then_some(warning)
        }),
        decisive: &[Whole(2)],
        ..STEADY
    },
    Function {
        name: "years",
        parameters: &[One("from"), One("to")],
        summary: "A trend period: the years between two dates on the US 30/360 basis, negative if `to` comes first.",
        example: ("years(2009-01-01, 2008-10-01)", "-0.25"),
        rule: Compute(|a| {
            let (from, to) = (a.value(0)?.date()?, a.value(1)?.date()?);
            let size = year_fraction(from, to, 0)?;
            Ok(if to < from { -size } else { size }.into())
        }),
        excel: Excel::Spelled("SIGN({1}-{0})*YEARFRAC({0},{1},0)"),
        ..STEADY
    },
];

fn date(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    // Excel counts a year below 1900 from 1900.
    let year = match arguments.value(0)?.whole()? {
        year @ 0..1900 => year + 1900,
        year => year,
    };
    let start = calendar::month_start(year, arguments.value(1)?.whole()?)?;
    calendar::add_days(start, arguments.value(2)?.whole()?.saturating_sub(1)).map(Reckoned::from)
}

fn year_fraction(from: Date, to: Date, basis: i64) -> Result<Number, Fault> {
    let (days, year) = calendar::year_fraction(from, to, basis)?;
    Number::from(days).over(year.into())
}

fn months_later(arguments: &Operands<'_>) -> Result<Date, Fault> {
    calendar::add_months(arguments.value(0)?.date()?, arguments.value(1)?.whole()?)
}
