//! How fast a figure moves with each cell under it. One pass gives them all, however many there are, so
//! this is what shares a line's effect among its figures.

use foldhash::HashMap;

use super::Pair;
use crate::eval::{Machine, Precision, Results};
use crate::functions::{Method, Rule};
use crate::model::CellId;
use crate::plan::{Applied, Term, TermKind};
use crate::syntax::Chain;
use crate::value::arithmetic::{from_float, to_float};
use crate::value::{Operator, Reckoned, Value};

/// Each nudge reads every point, so beyond a thousand points neighbours are nudged together.
const MOST_STEPS: usize = 1_000_000;

pub(super) type Slopes = HashMap<CellId, f64>;

/// The slopes of `end`, through the formulas of `cells`, each of which comes before those that it reads.
pub(super) fn through(
    results: &Results,
    cells: impl Iterator<Item = CellId>,
    end: CellId,
    values: &[Option<Reckoned>],
) -> Slopes {
    let slopes = [(end, 1.0)].into_iter().collect();
    let mut descent = Descent { machine: Machine::new(Precision::Unrounded), values, slopes };
    for cell in cells {
        if let (Some(&slope), Some(formula)) = (descent.slopes.get(&cell), results.plan().formula(cell)) {
            descent.term(formula, slope);
        }
    }
    descent.slopes
}

/// The average of a figure's slopes, each taken in the exhibit on one side.
pub(super) fn mean_slope(slopes: &[(usize, Slopes)], pair: Pair) -> f64 {
    let total: f64 = slopes.iter().filter_map(|(side, slopes)| slopes.get(&pair[*side])).sum();
    total / slopes.len().max(1) as f64
}

/// Makes estimates add up to `total`, by moving each in proportion to its size.
pub(super) fn spread(total: f64, estimates: &mut [f64]) {
    estimates.iter_mut().filter(|estimate| !estimate.is_finite()).for_each(|estimate| *estimate = 0.0);
    let (rest, count) = (total - estimates.iter().sum::<f64>(), estimates.len() as f64);
    let gross: f64 = estimates.iter().map(|estimate| estimate.abs()).sum();
    for estimate in estimates {
        *estimate += rest * if gross > 0.0 { estimate.abs() / gross } else { 1.0 / count };
    }
}

/// New less old; in days, for dates.
pub(super) fn change(old: Value, new: Value) -> Option<f64> {
    match (old, new) {
        (Value::Number(old), Value::Number(new)) => new.checked_sub(old),
        _ => Operator::Subtract.apply(new, old).ok()?.as_number(),
    }
    .map(to_float)
}

struct Descent<'v> {
    machine: Machine,
    values: &'v [Option<Reckoned>],
    slopes: Slopes,
}

impl Descent<'_> {
    fn number(&mut self, term: &Term) -> f64 {
        self.machine.term(term, self.values).and_then(Value::as_number).map_or(f64::NAN, to_float)
    }

    fn term(&mut self, term: &Term, slope: f64) {
        match &term.kind {
            _ if slope == 0.0 || !slope.is_finite() => {}
            TermKind::Literal(_) | TermKind::Key(_) => {}
            TermKind::Cell(cell) => *self.slopes.entry(*cell).or_default() += slope,
            TermKind::Negate(operand) => self.term(operand, -slope),
            TermKind::Series(series) => series.points.iter().for_each(|point| self.term(point, slope)),
            TermKind::Chain(chain) => self.chain(chain, slope),
            TermKind::Call(call) => self.call(term, call, slope),
        }
    }

    fn chain(&mut self, chain: &Chain<Term>, mut slope: f64) {
        let mut left = self.number(&chain.first);
        // For each step, its slopes by what stands to the left and by its operand.
        let mut steps = Vec::new();
        for (operator, operand) in &chain.rest {
            let right = self.number(operand);
            let (result, by_left, by_right) = match operator {
                Operator::Add => (left + right, 1.0, 1.0),
                Operator::Subtract => (left - right, 1.0, -1.0),
                Operator::Multiply => (left * right, right, left),
                Operator::Divide => (left / right, 1.0 / right, -left / (right * right)),
                Operator::Power => {
                    let power = libm::pow(left, right);
                    (power, right * libm::pow(left, right - 1.0), power * libm::log(left))
                }
                _ => return,
            };
            steps.push((operand, by_left, by_right));
            left = result;
        }
        for (operand, by_left, by_right) in steps.into_iter().rev() {
            self.term(operand, slope * by_right);
            slope *= by_left;
        }
        self.term(&chain.first, slope);
    }

    fn call(&mut self, term: &Term, call: &Applied, slope: f64) {
        let points: Vec<_> = call.arguments.iter().flat_map(Term::points).collect();
        let is_whole = call.arguments.iter().filter_map(Term::as_series).all(|series| !series.drops_extremes);
        match (call.function.rule, call.function.method, &call.arguments[..]) {
            (Rule::Round(_), _, [number, ..]) => self.term(number, slope),
            (Rule::Choose, _, [test, then, otherwise]) => {
                let branch = if self.number(test) == 0.0 { otherwise } else { then };
                self.term(branch, slope);
            }
            (_, Method::Sum, _) if is_whole => points.iter().for_each(|point| self.term(point, slope)),
            (_, Method::Average, _) if is_whole => {
                points.iter().for_each(|point| self.term(point, slope / points.len() as f64));
            }
            (_, Method::Least | Method::Greatest, _) => {
                let result = self.number(term);
                let chosen: Vec<_> =
                    points.into_iter().filter(|point| self.number(point) == result).collect();
                chosen.iter().for_each(|point| self.term(point, slope / chosen.len() as f64));
            }
            (_, Method::WeightedAverage, [values, weights]) if is_whole => {
                let (mean, total) =
                    (self.number(term), weights.points().iter().map(|point| self.number(point)).sum::<f64>());
                for (value, weight) in values.points().iter().zip(weights.points()) {
                    let (by_value, by_weight) = (self.number(weight), self.number(value) - mean);
                    self.term(value, slope * by_value / total);
                    self.term(weight, slope * by_weight / total);
                }
            }
            (_, Method::SumOfProducts, factors) if is_whole => {
                for key in 0..factors.first().map_or(0, |factor| factor.points().len()) {
                    let row: Vec<_> = factors.iter().filter_map(|factor| factor.points().get(key)).collect();
                    let numbers: Vec<_> = row.iter().map(|point| self.number(point)).collect();
                    for (own, point) in row.into_iter().enumerate() {
                        let others: f64 = numbers[..own].iter().chain(&numbers[own + 1..]).product();
                        self.term(point, slope * others);
                    }
                }
            }
            _ => {
                _ = self.nudge(term, call, slope, points.len().saturating_pow(2).div_ceil(MOST_STEPS).max(1))
            }
        }
    }

    /// Finds any other function's slopes by moving its points a little, `together` at a time.
    fn nudge(&mut self, term: &Term, call: &Applied, slope: f64, together: usize) -> Option<()> {
        fn points_of(term: &mut Term, argument: usize) -> &mut [Term] {
            let TermKind::Call(call) = &mut term.kind else { return &mut [] };
            match &mut call.arguments[argument] {
                Term { kind: TermKind::Series(series), .. } => &mut std::sync::Arc::make_mut(series).points,
                point => std::slice::from_mut(point),
            }
        }
        let mut copy = term.clone();
        for argument in 0..call.arguments.len() {
            for point in points_of(&mut copy, argument) {
                point.kind = TermKind::Literal(self.machine.term(point, self.values)?);
            }
        }
        let before = self.machine.term(&copy, self.values)?;
        for (argument, own) in call.arguments.iter().enumerate() {
            for (index, points) in own.points().chunks(together).enumerate() {
                let size = points.iter().map(|point| self.number(point).abs()).fold(1e-3, f64::max);
                let (step, mut moved) = (from_float(size * 1e-6).ok()?, copy.clone());
                for point in &mut points_of(&mut moved, argument)[index * together..][..points.len()] {
                    if let TermKind::Literal(Value::Number(number)) = &mut point.kind {
                        *number = number.checked_add(step)?;
                    }
                }
                let Some(rise) =
                    self.machine.term(&moved, self.values).and_then(|after| change(before, after))
                else {
                    continue;
                };
                let each = slope * rise / to_float(step) / points.len() as f64;
                points.iter().for_each(|point| self.term(point, each));
            }
        }
        Some(())
    }
}
