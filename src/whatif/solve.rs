//! Finds the value of one figure that gives a target.

use rust_decimal::Decimal;
use serde::Serialize;

use super::Sweep;
use super::search::{FARTHEST, Search, Tread};
use crate::diagnostic::{Diagnostic, Error, Messages};
use crate::eval::Precision;
use crate::figures::Inputs;
use crate::source::Text;
use crate::value::{Format, Value};

/// What to solve for.
#[derive(Clone, Debug)]
pub struct Goal {
    vary: Text,
    target: Text,
    value: Decimal,
    bounds: [Option<Decimal>; 2],
}

impl Goal {
    /// Varies the figure `vary` until the figure `target` is `value`.
    pub fn new(vary: &str, target: &str, value: Decimal) -> Self {
        Self {
            vary: Text::argument("--vary", vary),
            target: Text::argument("--target", target),
            value,
            bounds: [None; 2],
        }
    }

    /// Tries nothing below `low`.
    #[must_use]
    pub fn at_least(mut self, low: Decimal) -> Self {
        self.bounds[0] = Some(low);
        self
    }

    /// Tries nothing above `high`.
    #[must_use]
    pub fn at_most(mut self, high: Decimal) -> Self {
        self.bounds[1] = Some(high);
        self
    }
}

/// A result that can be reached, and the values of the varied figure that reach it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reach {
    /// The target figure's value.
    pub result: Value,
    /// The shortest decimal that gives it.
    pub value: Value,
    /// The lowest value that gives it. None if no end was found that way.
    pub low: Option<Value>,
    /// The highest value that gives it.
    pub high: Option<Value>,
}

/// The outcome of [`Inputs::solve`]. It displays as `tieout solve` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The figure that was varied.
    pub vary: String,
    /// Whether that figure is computed, so that a value overrides its formula.
    pub overridden: bool,
    /// Its value before solving, if it had one.
    pub current: Option<Value>,
    /// The figure that was aimed at.
    pub target: String,
    /// The value that was wanted of it.
    pub wanted: Value,
    /// The answer, if there is one.
    pub solution: Option<Reach>,
    /// If there is none, the nearest results below and above.
    pub nearest: Vec<Reach>,
    /// What deserves a look.
    pub warnings: Vec<Diagnostic>,
}

impl Inputs {
    /// Finds the value of one input, or overridden figure, that gives a target.
    ///
    /// A figure that is not rounded counts as hit when it agrees to the places that it shows.
    pub fn solve(&self, goal: &Goal) -> Result<Solution, Error> {
        let Goal { vary, target, value: wanted, bounds } = goal;
        let (model, end) = (&self.plan.model, self.plan.cell_named(target)?);
        if bounds[0].zip(bounds[1]).is_some_and(|(low, high)| low > high)
            || bounds.iter().flatten().any(|bound| bound.abs() > FARTHEST.into())
        {
            return Err(Diagnostic::error(
                "the lower bound must not be above the upper one, and neither beyond 10^18",
            )
            .into());
        }
        let sweep =
            Sweep::new(self.clone(), std::slice::from_ref(vary), vec![target.clone()], Messages::default())?;
        let varied = sweep.rerun().varied[0];
        let (vary_name, target_name) = (model.reference(varied), model.reference(end));
        let before = self.clone().compute(Precision::AsFiled, &mut Messages::default());
        if let Some((text, _)) = [(vary, varied), (target, end)]
            .into_iter()
            .find(|(_, cell)| matches!(before.at(*cell), Some(Value::Date(_))))
        {
            return Err(Diagnostic::error("this is a date, and `solve` works on numbers")
                .at(text)
                .help("list dates in a file of scenarios, for `sweep`")
                .into());
        }
        let mut warnings = sweep.warnings().to_vec();
        if !sweep.rerun().is_affected[end.index()] {
            warnings.push(
                Diagnostic::warning(format!("{target_name} does not depend on {vary_name}"))
                    .at(vary)
                    .help("`trace --inputs-only` lists what it rests on"),
            );
        }

        let places =
            before.declared_format(end).unwrap_or(Format::General).places().max(wanted.scale()) as i32;
        let mut runner = sweep.runner();
        let result = |x: Decimal| runner.attempt(&[x.into()])?[0].rounded(places).ok()?.as_number();
        let current = before.at(varied);
        let mut search =
            Search::new(result, current.and_then(Value::as_number).unwrap_or(Decimal::ONE), *bounds);
        let reach = |tread: Tread| {
            let exact = sweep.runner().attempt(&[tread.shortest.into()])?[0];
            let result = if exact.places() as i32 > places { exact.rounded(places).ok()? } else { exact };
            Some(Reach {
                result,
                value: tread.shortest.into(),
                low: tread.low.map(Value::from),
                high: tread.high.map(Value::from),
            })
        };
        let solution = search.find(*wanted).and_then(reach);
        let others: Vec<_> =
            search.nearest(*wanted).into_iter().flatten().filter(|_| solution.is_none()).collect();
        for refused in others.iter().filter_map(|&value| search.refused_beside(value)) {
            let error = sweep.runner().run(&[refused.into()]).err();
            let reasons = error
                .iter()
                .flat_map(Error::diagnostics)
                .filter(|reason| reason.is_error())
                .map(Diagnostic::message);
            let warning = Diagnostic::warning(format!(
                "the search ends where the exhibit refuses {vary_name}, as it does {refused}"
            ));
            warnings.push(reasons.fold(warning, Diagnostic::detail));
        }
        let nearest =
            others.into_iter().filter_map(|value| search.tread_of(value)).filter_map(reach).collect();
        let overridden = self.plan.formula(varied).is_some();
        Ok(Solution {
            vary: vary_name,
            overridden,
            current,
            target: target_name,
            wanted: (*wanted).into(),
            solution,
            nearest,
            warnings,
        })
    }
}
