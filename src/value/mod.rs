//! Numbers and dates: their arithmetic, rounding, display and spellings.
//!
//! Each file of the arithmetic imports only from those before it:
//!
//! | File | Job |
//! |---|---|
//! | `fault`, `operator`, `calendar` | Why there is no answer; the operators; dates |
//! | `rounding`, `decimal` | The general path on plain decimals |
//! | `short` | The fast path |
//! | `number`, `float` | A decimal with its noise; the functions that keep 15 digits |
//! | `plain` | [`Value`], the figure that a user is given |
//! | `reckoned` | [`Reckoned`], the value with its noise that the evaluator passes on |
//! | `arithmetic` | The same arithmetic for callers that hold only plain values |

pub(crate) mod arithmetic;
pub(crate) mod calendar;
mod decimal;
mod fault;
mod float;
mod format;
mod format_code;
mod number;
mod operator;
mod plain;
mod reckoned;
pub(crate) mod rounding;
mod short;
pub(crate) mod spelling;
#[cfg(test)]
mod tests;

pub(crate) use fault::Fault;
pub(crate) use float::Float;
pub(crate) use format::{DateStyle, Format, NumberStyle};
pub(crate) use format_code::LONGEST_CODE;
pub(crate) use number::Number;
pub(crate) use operator::{Operator, Precedence};
pub use plain::Value;
pub(crate) use reckoned::Reckoned;
