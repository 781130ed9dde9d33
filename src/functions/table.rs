//! Every built-in function: its arguments, meaning, example, evaluation and Excel spelling.

use std::cmp::Ordering;

use super::Decisive::{Compared, Whole};
use super::Parameter::{Axis, Count, Factors, Matched, Pool, Series, Value as One};
use super::Rule::{Choose, Compute, Round, Shape};
use super::dates::{date, months_later, year_fraction};
use super::fits::{Curve, ExponentialFit, StraightFit};
use super::{Excel, Function, Grain, Method, Parameter, Response, Shaping, statistics};
use crate::value::rounding::Direction;
use crate::value::{Float, Number, Reckoned};

/// What most functions have in common.
const USUAL: Function = Function {
    name: "",
    parameters: &[Pool],
    optional: 0,
    summary: "",
    example: ("", ""),
    rule: Choose,
    method: Method::Unstated,
    response: Response::Rising,
    excel: Excel::Same,
    grain: Grain::Any,
    decisive: &[],
    curve: None,
    caution: None,
};
const STEADY: Function = Function { response: Response::Steady, ..USUAL };
const ROUNDING: Function = Function { parameters: &[One("number"), One("places")], ..STEADY };
const LOGICAL: Function =
    Function { method: Method::Logical, response: Response::Logical, grain: Grain::Whole, ..USUAL };
const SHAPING: Function = Function { parameters: &[Series("series")], excel: Excel::None, ..USUAL };
const STRAIGHT: Function =
    Function { parameters: &[Series("y"), Matched("x")], curve: Some(Curve::Straight), ..STEADY };
const NUMBER: &[Parameter] = &[One("number")];
const FITTED: &[Parameter] = &[Series("y"), Matched("x"), One("new_x")];

pub(super) static FUNCTIONS: &[Function] = &[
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
    Function {
        name: "sum",
        summary: "Adds the values.",
        example: ("sum({1, 2}, {3, 4})", "10"),
        rule: Compute(|a| Ok(statistics::sum(a.pooled())?.into())),
        grain: Grain::Added,
        method: Method::Sum,
        ..USUAL
    },
    Function {
        name: "product",
        summary: "Multiplies the values.",
        example: ("product({1.1, 1.2, 0.5})", "0.66"),
        rule: Compute(|a| Ok(statistics::product(a.pooled())?.into())),
        response: Response::Product,
        grain: Grain::Multiplied,
        method: Method::Product,
        ..USUAL
    },
    Function {
        name: "average",
        summary: "The arithmetic mean.",
        example: ("average({0.26, 0.29, 0.25, 0.24})", "0.26"),
        rule: Compute(|a| statistics::average(a.pooled())),
        method: Method::Average,
        ..USUAL
    },
    Function {
        name: "median",
        summary: "The middle value, or the mean of the middle two.",
        example: ("median({7, 1, 4, 2})", "3"),
        rule: Compute(statistics::median),
        method: Method::Median,
        ..USUAL
    },
    Function {
        name: "geomean",
        summary: "The geometric mean of positive values.",
        example: ("geomean({1.21, 1.44})", "1.32"),
        rule: Compute(statistics::geometric_mean),
        method: Method::GeometricMean,
        ..USUAL
    },
    Function {
        name: "trimmean",
        parameters: &[Series("series"), One("share")],
        summary: "The mean without a share of the values, taken evenly from the top and bottom and rounded down to a whole number at each.",
        example: ("trimmean({1, 2, 3, 7, 100}, 0.4)", "4"),
        rule: Compute(statistics::trimmed_mean),
        decisive: &[Compared(1)],
        method: Method::TrimmedMean,
        ..STEADY
    },
    Function {
        name: "min",
        summary: "The smallest number, or the earliest date.",
        example: ("min(0.9, {1.1, 0.7})", "0.7"),
        rule: Compute(|a| statistics::extreme(a, Ordering::Less)),
        grain: Grain::Picked,
        method: Method::Least,
        ..USUAL
    },
    Function {
        name: "max",
        summary: "The largest number, or the latest date.",
        example: ("max(0, -0.9167)", "0"),
        rule: Compute(|a| statistics::extreme(a, Ordering::Greater)),
        grain: Grain::Picked,
        method: Method::Greatest,
        ..USUAL
    },
    Function {
        name: "count",
        summary: "How many values there are.",
        example: ("count({5, 0, 5})", "3"),
        rule: Compute(|a| Ok((a.pooled().count() as i64).into())),
        grain: Grain::Whole,
        method: Method::Count,
        ..USUAL
    },
    Function {
        name: "sumproduct",
        parameters: &[Factors],
        summary: "Multiplies the series value by value and adds the products. Series with keys must have the same keys.",
        example: ("sumproduct({0.5, 0.7}, {25%, 75%})", "0.650"),
        rule: Compute(statistics::sum_of_products),
        response: Response::SumOfProducts,
        grain: Grain::Multiplied,
        method: Method::SumOfProducts,
        ..USUAL
    },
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
        excel: Excel::Spelled("(SIGN({1}-{0})*YEARFRAC({0},{1},0))"),
        ..STEADY
    },
    Function {
        name: "slope",
        summary: "The slope of the least-squares straight line.",
        example: ("slope({2, 4, 7}, {1, 2, 3})", "2.5"),
        rule: Compute(|a| Ok(StraightFit::of(a)?.slope()?.into())),
        method: Method::Slope,
        ..STRAIGHT
    },
    Function {
        name: "intercept",
        summary: "The least-squares straight line's value at x = 0.",
        example: ("intercept({3, 4, 8}, {1, 2, 3})", "0"),
        rule: Compute(|a| Curve::Straight.reckon(a, Number::ZERO)),
        method: Method::Intercept,
        ..STRAIGHT
    },
    Function {
        name: "rsq",
        summary: "R squared of the least-squares straight line. For an exponential fit, give it ln(y).",
        example: ("rsq({1, 3, 2}, {1, 2, 3})", "0.25"),
        rule: Compute(|a| Ok(StraightFit::of(a)?.r_squared()?.into())),
        method: Method::RSquared,
        ..STRAIGHT
    },
    Function {
        name: "trend",
        parameters: FITTED,
        summary: "The least-squares straight line's value at new_x.",
        example: ("trend({3, 4, 8}, {1, 2, 3}, 5)", "12.5"),
        rule: Compute(|a| Curve::Straight.reckon(a, a.number(2)?)),
        excel: Excel::FirstOfArray,
        method: Method::Fitted,
        ..STRAIGHT
    },
    Function {
        name: "logest",
        parameters: &[Series("y"), Matched("x")],
        optional: 1,
        summary: "The base b of the curve y = a * b^x, fitted by least squares on ln(y). Without x the points are numbered from 1, which is refused if y's keys have a gap.",
        example: ("logest({100, 110, 121})", "1.1"),
        rule: Compute(|a| Ok(ExponentialFit::of(a)?.base()?.into())),
        excel: Excel::FirstOfArray,
        curve: Some(Curve::Exponential),
        method: Method::Slope,
        ..STEADY
    },
    Function {
        name: "growth",
        parameters: FITTED,
        summary: "The value at new_x of the curve y = a * b^x. At 0 that is the coefficient a.",
        example: ("growth({110, 121, 133.1}, {1, 2, 3}, 0)", "100"),
        rule: Compute(|a| Curve::Exponential.reckon(a, a.number(2)?)),
        excel: Excel::FirstOfArray,
        curve: Some(Curve::Exponential),
        method: Method::Fitted,
        ..STEADY
    },
    Function {
        name: "last",
        parameters: &[Series("series"), Count("n")],
        summary: "The last n points of a series, with their keys. n is a number, a param or a key.",
        example: ("sum(last({1, 2, 3, 4}, 2))", "7"),
        rule: Shape(Shaping::Last),
        ..SHAPING
    },
    Function {
        name: "latest",
        parameters: &[Series("series"), Count("n")],
        optional: 1,
        summary: "The last n points, or all if there are fewer. Without n, the last point alone: of a triangle's rows, the latest diagonal.",
        example: ("average(latest({1, 2, 6}, 5)) + latest({1, 2, 6})", "9"),
        rule: Shape(Shaping::Latest),
        ..SHAPING
    },
    Function {
        name: "next",
        parameters: &[One("figure"), Axis],
        optional: 1,
        summary: "The figure at the next key of an axis, by default its line's last. A line that uses it has only the keys at which all its operands exist.",
        example: ("next(x) / x", "2, 3"),
        rule: Shape(Shaping::Next),
        ..SHAPING
    },
    Function {
        name: "previous",
        parameters: &[One("figure"), Axis],
        optional: 1,
        summary: "The same, at the key before.",
        example: ("x - previous(x)", "10, 40"),
        rule: Shape(Shaping::Previous),
        ..SHAPING
    },
    Function {
        name: "so_far",
        summary: "The points up to and including the current key, for a running sum.",
        example: ("sum(so_far(x))", "10, 30, 90"),
        rule: Shape(Shaping::SoFar),
        ..SHAPING
    },
    Function {
        name: "onward",
        summary: "The points from the current key on, for a cumulative factor. Past the last there are none, whose product is 1.",
        example: ("product(onward(x))", "12000, 1200, 60"),
        rule: Shape(Shaping::Onward),
        ..SHAPING
    },
    Function {
        name: "exclude_high_low",
        parameters: &[Series("series"), Count("least")],
        optional: 1,
        summary: "The series without its highest and its lowest point. Of equal points the earliest goes. The rest keep their keys, and so their x. With `least`, a series of fewer points is kept whole.",
        example: ("average(exclude_high_low({9, 2, 4, 1}))", "3"),
        rule: Shape(Shaping::ExcludeHighLow),
        ..SHAPING
    },
    Function {
        name: "position",
        summary: "Numbers the points of a series from 1, whatever their keys.",
        example: ("sum(position({0.69, 0.61, 0.57}))", "6"),
        rule: Shape(Shaping::Position),
        ..SHAPING
    },
    Function {
        name: "keys",
        summary: "The keys of a series as numbers, such as its policy years. A series in braces has the keys 1, 2, 3 and so on.",
        example: ("sum(keys(last({0.69, 0.61, 0.57}, 2)))", "5"),
        rule: Shape(Shaping::Keys),
        ..SHAPING
    },
];
