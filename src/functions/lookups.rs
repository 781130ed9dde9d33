//! Reading a table: by band, or on the straight line between two rows.

use std::cmp::Ordering;

use super::Decisive::Compared;
use super::Parameter::{Matched, Series, Value as One};
use super::Rule::Compute;
use super::table::USUAL;
use super::{Excel, Function, Method, Operands, Response};
use crate::value::{Fault, Operator, Reckoned};

const TABLE: Function =
    Function { response: Response::Bounded, decisive: &[Compared(0), Compared(1)], ..USUAL };

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        name: "lookup",
        parameters: &[One("value"), Series("keys"), Matched("results")],
        summary: "The result at the last key that is not above the value, so each key is where its band starts. The keys are numbers or dates, in rising order. A value below the first is refused.",
        example: ("lookup(750, {0, 500, 1000}, {0.25, 0.60, 1.00})", "0.60"),
        rule: Compute(lookup),
        method: Method::Lookup,
        ..TABLE
    },
    Function {
        name: "interpolate",
        parameters: &[One("value"), Series("xs"), Matched("ys")],
        summary: "The point on the straight line between the value's two neighbours in a table. The xs are numbers or dates, each above the last. A value outside them is refused.",
        example: ("interpolate(15, {12, 24, 36}, {1.80, 1.20, 1.05})", "1.65"),
        rule: Compute(interpolate),
        method: Method::Interpolation,
        excel: Excel::Worked,
        ..TABLE
    },
];

fn point(arguments: &Operands<'_>, index: usize, row: usize) -> Result<Reckoned, Fault> {
    arguments.series(index).get(row).copied().flatten().ok_or(Fault::NoValues)
}

/// How many keys are at or below the value. Each key must stand to the next in an order that `is_sorted`.
fn keys_reached(arguments: &Operands<'_>, is_sorted: fn(Ordering) -> bool) -> Result<usize, Fault> {
    let (value, keys, mut before) = (arguments.value(0)?, arguments.series(1), None::<Reckoned>);
    for &key in keys.iter().flatten() {
        if !before.replace(key).map_or(Ok(true), |before| before.compare(key).map(is_sorted))? {
            return Err(Fault::KeysOutOfOrder);
        }
    }
    // A date has no place among numbers.
    before.ok_or(Fault::NoValues)?.compare(value)?;
    Ok(keys.partition_point(|key| key.is_some_and(|key| key.compare(value).is_ok_and(Ordering::is_le))))
}

fn lookup(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    point(arguments, 2, keys_reached(arguments, Ordering::is_le)?.checked_sub(1).ok_or(Fault::BelowFirstKey)?)
}

fn interpolate(arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
    let row = keys_reached(arguments, Ordering::is_lt)?.checked_sub(1).ok_or(Fault::OutsideTable)?;
    let (value, x, y) = (arguments.value(0)?, point(arguments, 1, row)?, point(arguments, 2, row)?.number()?);
    let from_x = |to: Reckoned| to.apply(Operator::Subtract, x)?.number();
    let along = from_x(value)?;
    let Ok(next_x) = point(arguments, 1, row + 1) else {
        return if along.is_zero() { Ok(y.into()) } else { Err(Fault::OutsideTable) };
    };
    let rise = point(arguments, 2, row + 1)?.number()?.minus(y)?;
    Ok(y.plus(rise.times(along)?.over(from_x(next_x)?)?.trimmed())?.into())
}
