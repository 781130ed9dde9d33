//! The linear programs that are asked of a sketch. This is the only module that calls microlp.

use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem, Variable};

use super::quantity::{Quantity, Spread, UnknownId};
use super::sketch::{Meaning, Sketch};
use crate::audit::check::range::SLIVER;

/// A bound this many scales away binds nothing, and would only blunt the solver.
const FAR: f64 = 1e11;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// The straight lines are taken at their word, and roundings as leaving all as it is.
    Likely,
    /// Every error is allowed in full, so what fails here fails in truth.
    Generous,
}

struct Program<'s> {
    sketch: &'s Sketch,
    problem: Problem,
    /// By unknown, in its own scale.
    variables: Vec<Variable>,
    /// What is left to spare in the tightest row. At 1, each figure is in the middle of what prints as it.
    margin: Variable,
}

/// A move for each unknown.
pub(super) struct Move {
    pub(super) margin: f64,
    pub(super) by: Vec<f64>,
}

impl<'s> Program<'s> {
    /// Maximises the margin; or else a straight line, at a margin that is given with it.
    fn new(sketch: &'s Sketch, reading: Reading, aim: Option<(&[(UnknownId, f64)], f64)>) -> Self {
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let mut weights = vec![0.0; sketch.unknowns.len()];
        let slopes = aim.map_or(&[][..], |(slopes, _)| slopes);
        let size = sketch.size(slopes);
        for &(unknown, slope) in slopes {
            weights[unknown as usize] = slope * sketch.unknowns[unknown as usize].scale / size;
        }
        let open = |end: f64| if end.abs() > FAR { end * f64::INFINITY } else { end };
        let variable = |(unknown, weight): (&super::sketch::Unknown, f64)| {
            let spread = match (unknown.meaning, reading) {
                (Meaning::Rounding(undone), Reading::Likely) => Spread::NONE.shifted(undone),
                _ => unknown.spread,
            };
            problem.add_var(weight, (open(spread.low / unknown.scale), open(spread.high / unknown.scale)))
        };
        let variables = sketch.unknowns.iter().zip(weights).map(variable).collect();
        let margin = match aim {
            None => problem.add_var(1.0, (f64::NEG_INFINITY, 1.0)),
            Some((_, margin)) => problem.add_var(0.0, (margin, margin)),
        };
        let mut program = Self { sketch, problem, variables, margin };
        for row in &sketch.rows {
            let slack = if reading == Reading::Generous { row.slack } else { Spread::NONE };
            program.add(&row.slopes, row.allowed.plus(slack.scaled(-1.0)), row.scale);
        }
        program
    }

    fn add(&mut self, slopes: &[(UnknownId, f64)], allowed: Spread, scale: f64) {
        let terms = || {
            let term = |&(unknown, slope): &(UnknownId, f64)| {
                (
                    self.variables[unknown as usize],
                    slope * self.sketch.unknowns[unknown as usize].scale / scale,
                )
            };
            // What is left when two slopes cancel is the floats' own error.
            slopes.iter().map(term).filter(|(_, weight)| weight.abs() > 1e-11).collect::<LinearExpr>()
        };
        if allowed.width() == 0.0 {
            return self.problem.add_constraint(terms(), ComparisonOp::Eq, allowed.low / scale);
        }
        for (end, side, sign) in
            [(allowed.low, ComparisonOp::Ge, -1.0), (allowed.high, ComparisonOp::Le, 1.0)]
        {
            if end.is_finite() {
                let mut terms = terms();
                terms.add(self.margin, sign);
                self.problem.add_constraint(terms, side, end / scale);
            }
        }
    }

    fn solve(&self) -> Result<Option<Move>, microlp::Error> {
        let Ok(solution) = self.problem.solve()?.into_solution() else { return Ok(None) };
        let by = self.variables.iter().zip(&self.sketch.unknowns);
        let by = by.map(|(&variable, unknown)| solution.var_value(variable) * unknown.scale).collect();
        Ok(Some(Move { margin: solution.var_value(self.margin), by }))
    }
}

impl Sketch {
    /// About what solving one program takes, in steps.
    pub(super) fn program_steps(&self) -> u64 {
        let terms: usize = self.rows.iter().map(|row| row.slopes.len() + 1).sum();
        (400 + (terms + self.unknowns.len()) * (40 + self.rows.len().min(self.unknowns.len()) / 4)) as u64
    }

    /// The move that leaves the tightest row the most to spare, if the straight lines are right.
    pub(super) fn best_move(&self) -> Option<Move> {
        Program::new(self, Reading::Likely, None).solve().ok()?
    }

    /// Whether no move meets every row, however the errors fall. A solver that fails shows nothing.
    pub(super) fn is_impossible(&self) -> bool {
        match Program::new(self, Reading::Generous, None).solve() {
            Ok(best) => best.is_some_and(|best| best.margin < -SLIVER / 4.0),
            Err(error) => error == microlp::Error::Infeasible,
        }
    }

    /// Bounds on a quantity's move while every row is met.
    pub(super) fn bounds(&self, quantity: &Quantity) -> Spread {
        let linear = self.extremes(&quantity.slopes, Reading::Generous, 0.0).plus(quantity.slack);
        linear.meet(quantity.spread).unwrap_or(quantity.spread)
    }

    /// About how far an unknown can move while every row keeps this margin.
    pub(super) fn leeway(&self, unknown: UnknownId, margin: f64) -> Spread {
        self.extremes(&[(unknown, 1.0)], Reading::Likely, margin)
    }

    fn extremes(&self, slopes: &[(UnknownId, f64)], reading: Reading, margin: f64) -> Spread {
        let end = |way: f64| {
            let aim: Vec<_> = slopes.iter().map(|&(unknown, slope)| (unknown, slope * way)).collect();
            let best = Program::new(self, reading, Some((&aim, margin))).solve().ok().flatten();
            let moved =
                |best: Move| slopes.iter().map(|&(unknown, slope)| slope * best.by[unknown as usize]).sum();
            best.map_or(way * f64::INFINITY, moved)
        };
        Spread { low: end(-1.0), high: end(1.0) }
    }
}
