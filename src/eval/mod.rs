//! Evaluates a plan against its inputs, and says what stands in the way if it cannot.

mod describe;
mod findings;
mod fit;
mod machine;
mod rerun;
mod results;

pub use describe::{Figure, Status};
pub(crate) use describe::{Phrase, in_full, joined, splice};
pub use fit::{Extreme, Fit, FitPoint};
pub(crate) use machine::{Machine, Precision};
pub(crate) use rerun::{Rerun, Workspace};
pub use results::{Formulas, Results};

use crate::diagnostic::{Diagnostic, DiagnosticKind, Error, Messages};
use crate::figures::Inputs;

/// What a missing input does to a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Missing {
    Refuse,
    /// What rests on it has no value, and the rest is computed.
    Allow,
}

impl Inputs {
    /// Computes every figure. A missing input, a `require` that does not hold or a division by zero is an error.
    pub fn evaluate(&self) -> Result<Results, Error> {
        self.clone().into_results(Missing::Refuse, Messages::default())
    }

    /// Computes what it can from the inputs at hand. Figures that rest on a missing one have no value.
    pub fn evaluate_partial(&self) -> Result<Results, Error> {
        self.clone().into_results(Missing::Allow, Messages::default())
    }

    /// `messages` holds what earlier stages found, to be reported with this one's.
    pub(crate) fn into_results(self, missing: Missing, mut messages: Messages) -> Result<Results, Error> {
        messages.extend(self.warnings.iter().cloned());
        let mut results = self.report_on(missing, &mut messages);
        results.warnings = messages.finish()?;
        Ok(results)
    }

    /// Evaluates what it can, with all that there is to say of it.
    pub(crate) fn report_on(self, missing: Missing, messages: &mut Messages) -> Results {
        messages.within(DiagnosticKind::Calculation, |messages| {
            let results = self.compute(Precision::AsFiled, messages);
            messages
                .extend(results.missing_inputs(missing).map(|it| it.of_kind(DiagnosticKind::MissingInput)));
            results.caution_about_inputs(messages);
            results
        })
    }

    /// Evaluates every cell that can be, and reports those that fail of their own accord.
    pub(crate) fn compute(self, precision: Precision, messages: &mut Messages) -> Results {
        let plan = std::sync::Arc::clone(&self.plan);
        let mut machine = Machine::new(precision);
        let mut values = vec![None; plan.model.cells.len()];
        let mut is_given = vec![false; values.len()];
        for (&cell, given) in &self.given {
            values[cell.index()] = given.typed().map(|typed| machine.given(&plan, cell, typed.value));
            is_given[cell.index()] = true;
        }
        let mut failed = Vec::new();
        for &cell in plan.order.iter().filter(|cell| !is_given[cell.index()]) {
            values[cell.index()] = machine.cell(&plan, cell, &values);
            failed.extend(machine.failure.take().map(|failure| (cell, failure)));
            let text = || &plan.model.definition_of(cell).text;
            messages.extend(
                machine
                    .cautions
                    .drain(..)
                    .map(|(extent, caution)| Diagnostic::warning(caution).at(text().span_of(extent))),
            );
        }
        let results = Results { inputs: self, values, warnings: Vec::new(), formulas: Formulas::default() };
        if precision == Precision::AsFiled {
            results.report_failures(failed, messages);
        }
        results
    }
}
