//! Choices and tests.

use super::Parameter::Value as One;
use super::Rule::{Choose, Compute};
use super::table::USUAL;
use super::{Function, Grain, Method, Response};
use crate::value::Reckoned;

const LOGICAL: Function =
    Function { method: Method::Logical, response: Response::Logical, grain: Grain::Whole, ..USUAL };

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        name: "if",
        parameters: &[One("test"), One("then"), One("otherwise")],
        summary: "One of two values. The one not taken is not evaluated.",
        example: ("if(2 > 1, 0.5, 1 / 0)", "0.5"),
        rule: Choose,
        ..USUAL
    },
    Function {
        name: "and",
        summary: "1 if every test holds, otherwise 0. It can also stand between two tests.",
        example: ("and(0 < 0.08, 0.08 < 1)", "1"),
        rule: Compute(|a| {
            a.pooled().try_fold(true, |all, test| Ok(test.is_true()? && all)).map(Reckoned::truth)
        }),
        ..LOGICAL
    },
    Function {
        name: "or",
        summary: "1 if any test holds, otherwise 0. It can also stand between two tests.",
        example: ("or(1 > 2, 2 > 3)", "0"),
        rule: Compute(|a| {
            a.pooled().try_fold(false, |any, test| Ok(test.is_true()? || any)).map(Reckoned::truth)
        }),
        ..LOGICAL
    },
    Function {
        name: "not",
        parameters: &[One("test")],
        summary: "1 if the test does not hold, otherwise 0.",
        example: ("not(1 = 2)", "1"),
        rule: Compute(|a| Ok(Reckoned::truth(!a.value(0)?.is_true()?))),
        ..LOGICAL
    },
];
