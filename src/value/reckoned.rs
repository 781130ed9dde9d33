//! A value with its noise, as one step of a calculation hands it to the next.
//!
//! Each operation tries the fast path and falls back on the general one, so no caller knows of either.

use std::cmp::Ordering;
use std::num::NonZeroU64;

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::calendar;
use super::fault::Fault;
use super::number::Number;
use super::operator::{Operator, Precedence};
use super::plain::Value;
use super::rounding::Direction;
use super::short::Short;

/// A [`Number`] or a date. It is packed in two machine words, so that it passes in registers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reckoned {
    /// A number's low digits, or a date's serial number.
    low: u64,
    /// From the lowest bit: a 1, the sign, five bits of places, whether it is a date, 24 bits of
    /// noise, and a number's high digits.
    rest: NonZeroU64,
}

impl Reckoned {
    const DATE: u64 = 1 << 7;
    /// The bits of an `f32` that are left out of the noise.
    const COARSE: u32 = 7;

    #[inline(always)]
    fn packed(low: Short, high: u32, noise: u32) -> Self {
        let rest = u64::from(low.negative) << 1 | u64::from(low.places) << 2 | u64::from(noise) << 8;
        Self { low: low.digits, rest: NonZeroU64::MIN | rest | u64::from(high) << 32 }
    }

    #[inline(always)]
    fn of_decimal(decimal: Decimal, noise: u32) -> Self {
        let parts = decimal.unpack();
        let digits = u64::from(parts.mid) << 32 | u64::from(parts.lo);
        Self::packed(Short { digits, places: parts.scale, negative: parts.negative }, parts.hi, noise)
    }

    #[inline(always)]
    fn low_part(self) -> Short {
        let rest = self.rest.get();
        Short { digits: self.low, places: (rest >> 2) as u32 & 0x1f, negative: rest & 2 != 0 }
    }

    /// The number, if it is short and has no noise.
    #[inline(always)]
    fn short(self) -> Option<Short> {
        (self.rest.get() < Self::DATE).then(|| self.low_part())
    }

    /// A figure as it was typed.
    #[inline(always)]
    pub(crate) fn exact(value: Value) -> Self {
        match value {
            Value::Number(decimal) => Self::of_decimal(decimal, 0),
            Value::Date(date) => date.into(),
        }
    }

    /// A value whose history is lost, so that its noise is told from its length.
    pub(crate) fn presumed(value: Value) -> Self {
        value.as_number().map_or_else(|| Self::exact(value), |decimal| Number::presumed(decimal).into())
    }

    pub(crate) fn truth(holds: bool) -> Self {
        i64::from(holds).into()
    }

    #[inline(always)]
    pub(crate) fn is_date(self) -> bool {
        self.rest.get() & Self::DATE != 0
    }

    /// The value to show, in which 1 / 3 * 3 is 1. Calculation goes on from the digits as they are.
    #[inline]
    pub(crate) fn value(self) -> Value {
        self.number().map_or_else(|_| self.untidied(), |number| number.tidied().decimal.into())
    }

    #[inline(always)]
    fn untidied(self) -> Value {
        if self.is_date() {
            return Value::Date(calendar::from_serial(self.low.cast_signed()));
        }
        let (Short { digits, places, negative }, high) = (self.low_part(), (self.rest.get() >> 32) as u32);
        Value::Number(Decimal::from_parts(digits as u32, (digits >> 32) as u32, high, negative, places))
    }

    /// How far it may be from the true value.
    #[inline]
    pub(crate) fn noise(self) -> f64 {
        f32::from_bits(self.rest.get() as u32 >> 8 << Self::COARSE).into()
    }

    /// The same digits, with another noise. A date has none.
    pub(crate) fn with_noise(self, noise: f64) -> Self {
        self.number().map_or(self, |number| Number { noise, ..number }.into())
    }

    #[inline]
    pub(crate) fn number(self) -> Result<Number, Fault> {
        Ok(Number { decimal: self.untidied().number()?, noise: self.noise() })
    }

    pub(crate) fn date(self) -> Result<Date, Fault> {
        self.untidied().date()
    }

    /// The whole part, as Excel takes it for months, days and places.
    #[inline(always)]
    pub(crate) fn whole(self) -> Result<i64, Fault> {
        Ok(match self.short().and_then(Short::count) {
            Some(count) => count.into(),
            None => self.long_whole()?,
        })
    }

    #[inline(never)]
    fn long_whole(self) -> Result<i64, Fault> {
        self.number()?.whole()
    }

    pub(crate) fn is_true(self) -> Result<bool, Fault> {
        self.untidied().is_true()
    }

    /// Numbers that differ by no more than their noise are equal. A number and a date have no order.
    pub(crate) fn compare(self, other: Self) -> Result<Ordering, Fault> {
        match (self.number(), other.number()) {
            (Ok(a), Ok(b)) => Ok(a.compare(b)),
            _ => Ok(self.date()?.cmp(&other.date()?)),
        }
    }

    pub(crate) fn negated(self) -> Result<Self, Fault> {
        Ok((-self.number()?).into())
    }

    /// As a line that is not rounded holds it.
    #[inline(always)]
    pub(crate) fn held(self) -> Self {
        if self.short().is_some() { self } else { self.long_held() }
    }

    #[inline(never)]
    fn long_held(self) -> Self {
        self.number().map_or(self, |number| number.held().into())
    }

    /// Rounded to `places`. A date stays as it is.
    #[inline(always)]
    pub(crate) fn rounded(self, places: i32, direction: Direction) -> Result<Self, Fault> {
        Ok(match self.short().and_then(|short| short.round(places, direction)) {
            Some(short) => short.into(),
            None => self.long_rounded(places, direction)?,
        })
    }

    #[inline(never)]
    fn long_rounded(self, places: i32, direction: Direction) -> Result<Self, Fault> {
        self.number().map_or(Ok(self), |number| number.rounded(places, direction).map(Self::from))
    }

    pub(crate) fn apply(self, operator: Operator, other: Self) -> Result<Self, Fault> {
        self.apply_toward(operator, other, None)
    }

    /// The operator's result. If it is about to be rounded to the nearest of `places`, it may come
    /// rounded already.
    #[inline(always)]
    pub(crate) fn apply_toward(
        self,
        operator: Operator,
        other: Self,
        places: Option<i32>,
    ) -> Result<Self, Fault> {
        let short = self.short().zip(other.short()).and_then(|(a, b)| match places {
            Some(places) => a.apply_rounded(operator, b, places),
            None => a.apply(operator, b),
        });
        Ok(match short {
            Some(short) => short.into(),
            None => self.long_apply(operator, other)?,
        })
    }

    #[inline(never)]
    fn long_apply(self, operator: Operator, other: Self) -> Result<Self, Fault> {
        let later = |date: Self, days: Number| {
            calendar::add_days(date.date()?, days.floor()?.whole()?).map(Self::from)
        };
        Ok(match (operator, self.number(), other.number()) {
            _ if operator.precedence() == Precedence::Comparison => {
                Self::truth(operator.holds(self.compare(other)?))
            }
            (Operator::Add, Ok(a), Ok(b)) => a.plus(b)?.into(),
            (Operator::Subtract, Ok(a), Ok(b)) => a.minus(b)?.into(),
            (Operator::Multiply, Ok(a), Ok(b)) => a.times(b)?.into(),
            (Operator::Divide, Ok(a), Ok(b)) => a.over(b)?.into(),
            (Operator::Power, Ok(a), Ok(b)) => a.power(b)?.into(),
            (Operator::Or, Ok(a), Ok(b)) => Self::truth(!a.is_zero() || !b.is_zero()),
            (Operator::And, Ok(a), Ok(b)) => Self::truth(!a.is_zero() && !b.is_zero()),
            (Operator::Add, Err(_), Ok(days)) => later(self, days)?,
            (Operator::Add, Ok(days), Err(_)) => later(other, days)?,
            (Operator::Subtract, Err(_), Ok(days)) => later(self, -days)?,
            (Operator::Subtract, Err(_), Err(_)) => {
                calendar::days_between(other.date()?, self.date()?).into()
            }
            _ => return Err(Fault::NeedsNumber),
        })
    }
}

impl From<Short> for Reckoned {
    #[inline(always)]
    fn from(short: Short) -> Self {
        Self::packed(short, 0, 0)
    }
}

impl From<Number> for Reckoned {
    #[inline]
    fn from(number: Number) -> Self {
        // Packing rounds the noise up, so that it is still a bound.
        let bits = (number.noise.min(1e30) as f32).abs().to_bits();
        Self::of_decimal(number.decimal, bits.div_ceil(1 << Self::COARSE))
    }
}

impl From<i64> for Reckoned {
    fn from(whole: i64) -> Self {
        Self::exact(whole.into())
    }
}

impl From<Date> for Reckoned {
    fn from(date: Date) -> Self {
        Self { low: calendar::serial(date).cast_unsigned(), rest: NonZeroU64::MIN | Self::DATE }
    }
}

impl From<Value> for Reckoned {
    fn from(value: Value) -> Self {
        Self::presumed(value)
    }
}
