//! What follows once the printed figures are placed: inputs that are printed only as copies or not at
//! all, and figures that were selected in place of their formulas.

use rust_decimal::Decimal;

use super::{Found, How};
use crate::diagnostic::Messages;
use crate::eval::{Precision, Rerun, Results};
use crate::figures::Inputs;
use crate::model::{CellId, Map, Role};
use crate::plan::{Plan, Term};
use crate::value::spelling::Typed;
use crate::value::{Format, Value};

/// Whether the two can be one figure, printed to different places.
pub(super) fn agree(a: Typed, b: Typed) -> bool {
    let places = a.printed_places().min(b.printed_places());
    let (Some(a), Some(b)) = (a.value.as_number(), b.value.as_number()) else { return a.value == b.value };
    let half = if places < 0 {
        Decimal::from(5 * 10_i64.pow((-places - 1).min(17).unsigned_abs()))
    } else {
        Decimal::new(5, (places as u32 + 1).min(28))
    };
    a.checked_sub(b).is_some_and(|gap| gap.abs() <= half)
}

/// The cell that this one is a bare copy of, through any others.
pub(super) fn original(plan: &Plan, mut cell: CellId) -> CellId {
    while let Some(source) = plan
        .formula(cell)
        .and_then(Term::as_cell)
        .filter(|_| plan.places(cell).is_none() && !plan.model.is_selectable(cell))
    {
        cell = source;
    }
    cell
}

/// An input that has no row of its own is printed all the same, if a line does no more than repeat it.
pub(super) fn copies(plan: &Plan, found: &mut Map<CellId, Found>, is_open: impl Fn(CellId) -> bool) {
    let mut copies: Map<CellId, Vec<(CellId, &Found)>> = Map::default();
    for (&cell, copy) in found.iter() {
        let input = original(plan, cell);
        if plan.model.role(input) == Role::Input && !found.contains_key(&input) && is_open(input) {
            copies.entry(input).or_default().push((cell, copy));
        }
    }
    let taken = |(input, copies): (CellId, Vec<(CellId, &Found)>)| {
        let &(cell, best) = copies.iter().rev().max_by_key(|(_, copy)| copy.typed.printed_places())?;
        let is_one = copies.iter().all(|(_, copy)| agree(copy.typed, best.typed));
        is_one.then(|| (input, Found { how: How::Copied, from: Some(cell), ..best.clone() }))
    };
    let taken: Vec<_> = copies.into_iter().filter_map(taken).collect();
    found.extend(taken);
}

fn given(bare: &Results, found: &Map<CellId, Found>, is_wanted: impl Fn(CellId) -> bool) -> Inputs {
    let mut inputs = bare.inputs.clone();
    found
        .iter()
        .filter(|(cell, _)| is_wanted(**cell))
        .for_each(|(&cell, found)| inputs.fix(cell, Some(found.typed.value)));
    inputs
}

/// The value of `input` that gives `target` as printed, to as many places as that printing tells.
fn read_off(inputs: &Inputs, input: CellId, target: CellId, printed: Typed) -> Option<Decimal> {
    let rerun = |precision| {
        Rerun::new(inputs.clone(), vec![input], precision, &mut Messages::default()).only_for(target)
    };
    let at = |rerun: &Rerun, value: Decimal| {
        rerun.run(&mut rerun.workspace(), [value.into()])?.at(target)?.as_number()
    };
    let (smooth, goal) = (rerun(Precision::Unrounded), printed.value.as_number()?);
    let (mut last, mut next, mut slope) = (Decimal::new(5, 1), Decimal::new(6, 1), Decimal::ZERO);
    for _ in 0..40 {
        let (before, after) = (at(&smooth, last)?, at(&smooth, next)?);
        if (next - last).abs() < Decimal::new(1, 10) {
            break;
        }
        slope = after.checked_sub(before)?.checked_div(next - last)?;
        (last, next) = (next, next.checked_add(goal.checked_sub(after)?.checked_div(slope)?)?.round_dp(14));
        Some(next).filter(|next| next.abs() < Decimal::from(i64::MAX))?;
    }
    let width =
        Decimal::new(1, printed.printed_places().clamp(0, 28).unsigned_abs()).checked_div(slope.abs())?;
    let exact = rerun(Precision::AsFiled);
    let gives_it = |value: &Decimal| {
        at(&exact, *value)
            .is_some_and(|result| Value::from(result).rounded(printed.printed_places()) == Ok(printed.value))
    };
    let places = (0..=12).filter(|&places| Decimal::new(1, places) <= width).take(2);
    places.filter_map(|places| Value::from(next).rounded(places as i32).ok()?.as_number()).find(gives_it)
}

/// Works each implied input out from the first printed result that rests on it and on nothing else unknown.
pub(super) fn implied(bare: &Results, found: &mut Map<CellId, Found>) {
    let (plan, model) = (bare.plan(), bare.model());
    let is_implied =
        |&cell: &CellId| model.role(cell) == Role::Input && model.line_of(cell).details().is_implied();
    for input in model
        .all_cells()
        .filter(is_implied)
        .filter(|cell| !found.contains_key(cell))
        .take(200)
        .collect::<Vec<_>>()
    {
        let is_reached = plan.reached_from(&[input], |cell| found.contains_key(&cell));
        let is_target = |cell: &CellId| plan.precedents(*cell).iter().any(|read| is_reached[read.index()]);
        let mut targets: Vec<_> = found.keys().copied().filter(is_target).collect();
        targets.sort_unstable();
        let solve = |&target: &CellId| {
            let number =
                read_off(&given(bare, found, |cell| cell != target), input, target, found[&target].typed)?;
            let format = bare.declared_format(input).unwrap_or(Format::fixed(0)).with_places(number.scale());
            let typed = Typed { value: number.into(), format };
            Some(Found {
                typed,
                printed: None,
                how: How::Implied,
                from: Some(target),
                row: found[&target].row,
            })
        };
        if let Some(solved) = targets.iter().take(8).find_map(solve) {
            found.insert(input, solved);
        }
    }
}

/// Marks each selectable figure that is printed as other than its formula makes of the printed figures before it.
pub(super) fn selections(bare: &Results, found: &mut Map<CellId, Found>) {
    let model = bare.model();
    if !found.keys().any(|&cell| model.is_selectable(cell)) {
        return;
    }
    let results = |is_wanted: &dyn Fn(CellId) -> bool| {
        given(bare, found, is_wanted).compute(Precision::AsFiled, &mut Messages::default())
    };
    let readings =
        [results(&|_| true), results(&|cell| model.role(cell) == Role::Input || model.is_selectable(cell))];
    for (&cell, found) in found.iter_mut().filter(|(cell, _)| model.is_selectable(**cell)) {
        let computed = |results: &Results| {
            results.term(bare.plan().formula(cell)?)?.rounded(found.typed.printed_places()).ok()
        };
        let computed: Vec<_> = readings.iter().filter_map(computed).collect();
        if !computed.is_empty() && !computed.contains(&found.typed.value) {
            found.how = How::Selected;
        }
    }
}
