//! An evaluated exhibit.

use super::{Figure, Machine, Precision};
use crate::diagnostic::{Diagnostic, Error, Messages};
use crate::figures::Inputs;
use crate::model::{CellId, Model};
use crate::plan::{Plan, Term};
use crate::source::Text;
use crate::value::{Reckoned, Value};

/// Every figure of an exhibit, computed from one set of inputs.
///
/// It displays as `tieout run` prints it, and serializes to the JSON of `tieout run --format json`.
#[derive(Clone, Debug)]
pub struct Results {
    pub(crate) inputs: Inputs,
    pub(crate) values: Vec<Option<Reckoned>>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) formulas: Formulas,
}

/// Which formulas an exhibit's pages print.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulas {
    /// Those that a filing would print, in line numbers, operators and figures; or the words that stand for them.
    #[default]
    AsFiled,
    /// Every one as it is written, with the hidden lines too.
    All,
}

impl Results {
    pub(crate) fn plan(&self) -> &Plan {
        &self.inputs.plan
    }

    pub(crate) fn model(&self) -> &Model {
        &self.inputs.plan.model
    }

    pub(crate) fn at(&self, cell: CellId) -> Option<Value> {
        self.values[cell.index()].map(Reckoned::value)
    }

    pub(crate) fn has_value(&self, cell: CellId) -> bool {
        self.values[cell.index()].is_some()
    }

    /// A term's value, if it has one.
    pub(crate) fn term(&self, term: &Term) -> Option<Value> {
        Machine::new(Precision::AsFiled).term(term, &self.values)
    }

    pub(crate) fn expression(&self, text: &Text, messages: &mut Messages) -> Option<Value> {
        let term = self.plan().expression(text, messages)?;
        let mut machine = Machine::new(Precision::AsFiled);
        let value = machine.term(&term, &self.values).ok_or_else(|| match machine.failure.take() {
            Some(failure) => self.failure(text, &term, failure),
            None => Diagnostic::error("this rests on an input that is missing").at(text),
        });
        messages.extend(
            machine
                .cautions
                .into_iter()
                .map(|(extent, caution)| Diagnostic::warning(caution).at(text.span_of(extent))),
        );
        messages.keep(value)
    }

    pub(crate) fn cell_named(&self, reference: &str) -> Result<CellId, Diagnostic> {
        self.plan().cell_named(&Text::argument("<reference>", reference))
    }

    /// The value of a figure, or of any formula over the figures: `(9)`, `residual_change - 1`.
    pub fn value(&self, expression: &str) -> Result<Value, Error> {
        let mut messages = Messages::default();
        self.expression(&Text::argument("<expression>", expression), &mut messages)
            .ok_or_else(|| messages.into_error())
    }

    /// One figure, with its label and display.
    pub fn figure(&self, reference: &str) -> Result<Figure, Error> {
        Ok(self.figure_of(self.cell_named(reference)?))
    }

    /// Every figure, in the order of the exhibit.
    pub fn figures(&self) -> impl Iterator<Item = Figure> {
        self.model().cell_ids().map(|cell| self.figure_of(cell))
    }

    /// Chooses the formulas that its pages print: as text, and in every export.
    #[must_use]
    pub fn printing(self, formulas: Formulas) -> Self {
        Self { formulas, ..self }
    }

    /// What deserves a look, though it did not stop the run.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The inputs that these results came from.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }
}
