//! Functions of one number: rounding, whole parts, roots and logarithms.

use super::Decisive::{Compared, Whole};
use super::Parameter::Value as One;
use super::Rule::{Compute, Round};
use super::table::{STEADY, USUAL};
use super::{Function, Grain, Method, Operands, Parameter, Response};
use crate::value::rounding::Direction;
use crate::value::{Fault, Float, Reckoned};

const NUMBER: &[Parameter] = &[One("number")];
const ROUNDING: Function = Function { parameters: &[One("number"), One("places")], ..STEADY };

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        name: "round",
        summary: "Rounds to so many decimal places, with halves away from zero. Negative places round to tens, hundreds and so on.",
        example: ("round(8.575, 2)", "8.58"),
        rule: Round(Direction::Nearest),
        ..ROUNDING
    },
    Function {
        name: "roundup",
        summary: "Rounds away from zero.",
        example: ("roundup(-3.141, 1)", "-3.2"),
        rule: Round(Direction::AwayFromZero),
        ..ROUNDING
    },
    Function {
        name: "rounddown",
        summary: "Rounds toward zero.",
        example: ("rounddown(3.149, 2)", "3.14"),
        rule: Round(Direction::TowardZero),
        ..ROUNDING
    },
    Function {
        name: "int",
        parameters: NUMBER,
        summary: "The whole number at or below the number.",
        example: ("int(-8.9)", "-9"),
        rule: Compute(|a| Ok(a.number(0)?.floor()?.into())),
        grain: Grain::Whole,
        method: Method::Floor,
        decisive: &[Whole(0)],
        ..USUAL
    },
    Function {
        name: "mod",
        parameters: &[One("number"), One("divisor")],
        summary: "What is left after dividing. It has the sign of the divisor.",
        example: ("mod(2.7, 1.2)", "0.3"),
        rule: Compute(remainder),
        response: Response::Bounded,
        grain: Grain::Added,
        method: Method::Remainder,
        decisive: &[Compared(0)],
        ..USUAL
    },
    Function {
        name: "abs",
        parameters: NUMBER,
        summary: "The number without its sign.",
        example: ("abs(-0.057)", "0.057"),
        rule: Compute(|a| Ok(a.number(0)?.abs().into())),
        response: Response::Absolute,
        grain: Grain::Picked,
        method: Method::Absolute,
        ..USUAL
    },
    Function {
        name: "sqrt",
        parameters: NUMBER,
        summary: "The square root.",
        example: ("sqrt(1.21)", "1.1"),
        rule: Compute(|a| Ok(a.number(0)?.sqrt()?.into())),
        method: Method::Root,
        ..USUAL
    },
    Function {
        name: "ln",
        parameters: NUMBER,
        summary: "The natural logarithm.",
        example: ("ln(2.0)", "0.693147180559945"),
        rule: Compute(|a| Ok(a.number(0)?.ln()?.into())),
        method: Method::Logarithm,
        ..USUAL
    },
    Function {
        name: "exp",
        parameters: NUMBER,
        summary: "e to the power of the number.",
        example: ("exp(0.05)", "1.05127109637602"),
        rule: Compute(|a| Ok(Float::from(a.number(0)?).exp().positive()?.into())),
        method: Method::Exponential,
        ..USUAL
    },
];

fn remainder(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    let (number, divisor) = (arguments.number(0)?, arguments.number(1)?);
    let times = number.over(divisor)?.floor()?;
    let left = number.minus(divisor.times(times)?)?;
    // A quotient of 28 digits can be rounded up to a whole number that the true one falls short of.
    let is_past =
        !left.is_zero() && left.decimal().is_sign_negative() != divisor.decimal().is_sign_negative();
    Ok(if is_past { left.plus(divisor)? } else { left }.into())
}
