//! Average rate levels, by the parallelogram method.
//!
//! Each change adds a *rise* to the level, and the average is 1 plus each rise times the share of the
//! period's premium that was written on or after its date.

use jiff::civil::Date;

use super::Parameter::{Matched, Series, Value as One};
use super::Rule::Compute;
use super::table::STEADY;
use super::{Excel, Function, Method, Operands};
use crate::value::{Fault, Number, Reckoned};

const LEVEL: Function = Function {
    rule: Compute(average_level),
    method: Method::RateLevel,
    excel: Excel::Worked,
    caution: Some(caution),
    ..STEADY
};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        name: "earned_level",
        parameters: &[Series("changes"), Matched("dates"), One("from"), One("to"), One("term_months")],
        summary: "The average rate level of the premium earned from `from` up to but not including `to`, by the parallelogram method. The level is 1 before the first change, and policies of that term are written evenly. Each month is 1/12 of a year, shared evenly among its days. The changes may come in any order, and those of one date compound.",
        example: ("earned_level({5%, 10%}, {2010-07-01, 2011-01-01}, 2011-01-01, 2012-01-01, 12)", "1.09625"),
        ..LEVEL
    },
    Function {
        name: "written_level",
        parameters: &[Series("changes"), Matched("dates"), One("from"), One("to")],
        summary: "The same, for the premium written in the period.",
        example: ("written_level({5%, 10%}, {2010-07-01, 2011-04-01}, 2011-01-01, 2012-01-01)", "1.12875"),
        ..LEVEL
    },
];

/// Where a day starts, in months from the start of 2000.
pub(crate) fn in_months(date: Date) -> Result<Number, Fault> {
    let whole = (i64::from(date.year()) - 2000) * 12 + i64::from(date.month()) - 1;
    Number::from(i64::from(date.day()) - 1).over(i64::from(date.days_in_month()).into())?.plus(whole.into())
}

/// The premium of a period: that earned under policies of a term, or else that written.
#[derive(Clone, Copy)]
pub(crate) struct Premium {
    from: Number,
    to: Number,
    term: Option<Number>,
}

impl Premium {
    pub(crate) fn new(from: Date, to: Date, term: Option<Number>) -> Result<Self, Fault> {
        match term {
            _ if to <= from => Err(Fault::EmptyPeriod),
            Some(term) if term.compare(Number::ZERO).is_le() => Err(Fault::NoTerm),
            _ => Ok(Self { from: in_months(from)?, to: in_months(to)?, term }),
        }
    }

    /// What the policies of the last so many months have brought in, in units of `area(1)` a month.
    fn area(self, months: Number) -> Result<Number, Fault> {
        match self.term {
            _ if months.compare(Number::ZERO).is_le() => Ok(Number::ZERO),
            None => Ok(months),
            Some(term) if months.compare(term).is_le() => months.times(months),
            Some(term) => term.times(months.plus(months)?.minus(term)?),
        }
    }

    fn whole_area(self) -> Result<Number, Fault> {
        let length = self.to.minus(self.from)?;
        self.term.map_or(Ok(length), |term| length.times(term.plus(term)?))
    }

    fn area_since(self, date: Date) -> Result<Number, Fault> {
        let start = in_months(date)?;
        self.area(self.to.minus(start)?)?.minus(self.area(self.from.minus(start)?)?)
    }

    /// The share of it that was written on or after a date.
    pub(crate) fn share_since(self, date: Date) -> Result<Number, Fault> {
        self.area_since(date)?.over(self.whole_area()?)
    }
}

fn average_level(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    let term = arguments.optional(4).map(Reckoned::number).transpose()?;
    let premium = Premium::new(arguments.value(2)?.date()?, arguments.value(3)?.date()?, term)?;
    let dated = |(date, change): (Reckoned, Reckoned)| Ok((date.date()?, change.number()?));
    let mut changes = arguments.points().map(dated).collect::<Result<Vec<_>, Fault>>()?;
    changes.sort_by_key(|&(date, _)| date);
    // Dividing once, at the end, keeps a level that comes out even free of noise.
    let (mut level, mut added) = (Number::ONE, Number::ZERO);
    for (date, change) in changes {
        if change.compare(-Number::ONE).is_le() {
            return Err(Fault::RateVanishes);
        }
        let rise = level.times(change)?;
        (level, added) = (level.plus(rise)?, added.plus(rise.times(premium.area_since(date)?)?)?);
    }
    Ok(added.over(premium.whole_area()?)?.plus(Number::ONE)?.trimmed().into())
}

fn caution(arguments: &Operands<'_>) -> Option<&'static str> {
    let (from, to) = (arguments.optional(2)?.date().ok()?, arguments.optional(3)?.date().ok()?);
    if from.day() == 1 && to == to.last_of_month() {
        return Some(
            "this period leaves out its last day, since `to` is not included; give the first of the next month",
        );
    }
    let half = Number::ONE.over(2.into()).ok()?;
    let is_large = |change: &Reckoned| change.number().is_ok_and(|change| change.compare(half).is_gt());
    let warning = "every rate change here is above 50%; a change is written 5% or 0.05, not 5 or 1.05";
    arguments.series(0).iter().flatten().all(is_large).then_some(warning)
}
