//! The arithmetic for callers that hold only plain values, whose noise has to be presumed.
//!
//! To work out a formula as the evaluator does, pass a [`Reckoned`] from step to step instead.

use rust_decimal::Decimal;

use super::fault::Fault;
pub(crate) use super::float::{from_float, to_float};
use super::number::Number;
use super::operator::Operator;
use super::plain::Value;
use super::reckoned::Reckoned;

impl Operator {
    pub(crate) fn apply(self, left: Value, right: Value) -> Result<Value, Fault> {
        Ok(Reckoned::presumed(left).apply(self, Reckoned::presumed(right))?.value())
    }
}

pub(crate) fn negate(value: Value) -> Result<Value, Fault> {
    Reckoned::exact(value).negated().map(Reckoned::value)
}

pub(crate) fn add(a: Decimal, b: Decimal) -> Result<Decimal, Fault> {
    Number::presumed(a).plus(Number::presumed(b)).map(|sum| sum.tidied().decimal)
}

pub(crate) fn multiply(a: Decimal, b: Decimal) -> Result<Decimal, Fault> {
    Number::exact(a).times(Number::exact(b)).map(Number::decimal)
}

pub(crate) fn divide(a: Decimal, b: Decimal) -> Result<Decimal, Fault> {
    super::decimal::divide(a, b)
}
