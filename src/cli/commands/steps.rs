//! The values of one `--vary`: `FROM..TO:STEP`, in numbers or in dates.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::{number, value};
use crate::diagnostic::Diagnostic;
use crate::source::{Extent, Text};
use crate::value::Value;
use crate::value::arithmetic::{add, divide, multiply};
use crate::value::calendar::{add_days, add_months, days_between};

pub(super) struct Steps {
    stride: Stride,
    pub(super) count: u64,
}

/// The first value and the step, which is negative in a range that falls.
#[derive(Clone, Copy)]
enum Stride {
    Number(Decimal, Decimal),
    Days(Date, i64),
    Months(Date, i64),
}

impl Steps {
    pub(super) fn parse(text: &Text) -> Result<Self, Diagnostic> {
        let whole = text.as_str();
        let malformed = || {
            Diagnostic::error("a range is written FROM..TO:STEP")
                .at(text)
                .help("write it like \"(5)=0.70..0.76:0.01\"")
        };
        let (dots, colon) = whole
            .find("..")
            .zip(whole.rfind(':'))
            .filter(|(dots, colon)| dots < colon)
            .ok_or_else(malformed)?;
        let [from, to, step] = [(0, dots), (dots + 2, colon), (colon + 1, whole.len())]
            .map(|(start, end)| text.slice(Extent::new(start, end)));
        let steps = match (value(&from)?, value(&to)?) {
            (Value::Number(from), Value::Number(to)) => Self::of_numbers(from, to, number(&step)?),
            (Value::Date(from), Value::Date(to)) => Self::of_dates(from, to, &step)?,
            _ => return Err(Diagnostic::error("a range runs between two numbers or two dates").at(text)),
        };
        steps.ok_or_else(|| {
            Diagnostic::error("this step never gets from the first value to the last").at(text)
        })
    }

    fn of_numbers(from: Decimal, to: Decimal, step: Decimal) -> Option<Self> {
        let step = if to < from { -step.abs() } else { Some(step).filter(Decimal::is_sign_positive)? };
        let steps = add(to, -from).and_then(|span| divide(span, step)).ok()?;
        let count = u64::try_from(Value::from(steps).whole().ok()?).ok()? + 1;
        Some(Self { stride: Stride::Number(from, step), count })
    }

    fn of_days(from: Date, to: Date, days: i64) -> Option<Self> {
        let steps = days_between(from, to).checked_div(days)?;
        Some(Self { stride: Stride::Days(from, days), count: u64::try_from(steps).ok()? + 1 })
    }

    fn of_months(from: Date, to: Date, months: i64) -> Option<Self> {
        let apart = i64::from(to.year() - from.year()) * 12 + i64::from(to.month() - from.month());
        let steps = apart.checked_div(months)?;
        // The last step can land in the right month, but beyond the day.
        let beyond = days_between(to, add_months(from, steps * months).ok()?) * months.signum();
        let count = u64::try_from(steps).ok()? + u64::from(beyond <= 0);
        Some(Self { stride: Stride::Months(from, months), count })
    }

    /// A bare number could mean days or months, so a step between dates names its unit.
    fn of_dates(from: Date, to: Date, step: &Text) -> Result<Option<Self>, Diagnostic> {
        let spelled = step.as_str().trim().to_lowercase();
        let digits = spelled.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(spelled.len());
        let length = spelled[..digits].parse::<u32>().map(i64::from);
        let length = length.map(|length| if to < from { -length } else { length });
        match (length, spelled[digits..].trim_start()) {
            (Ok(days), "day" | "days") => Ok(Self::of_days(from, to, days)),
            (Ok(months), "month" | "months") => Ok(Self::of_months(from, to, months)),
            (Ok(years), "year" | "years") => Ok(Self::of_months(from, to, years * 12)),
            _ => Err(Diagnostic::error("a step between dates is a whole number of days, months or years")
                .at(step)
                .help("write it like \"trend_to=2026-12-01..2027-06-01:3 months\"")),
        }
    }

    /// Each value is reckoned from the first, so that a short month does not shift those after it.
    pub(super) fn nth(&self, index: u64) -> Value {
        match self.stride {
            Stride::Number(from, step) => {
                let value = multiply(step, index.into()).and_then(|offset| add(from, offset)).unwrap_or(from);
                Value::from(value).rounded(from.scale().max(step.scale()) as i32).unwrap_or(value.into())
            }
            Stride::Days(from, days) => Value::Date(add_days(from, days * index as i64).unwrap_or(from)),
            Stride::Months(from, months) => {
                Value::Date(add_months(from, months * index as i64).unwrap_or(from))
            }
        }
    }
}
