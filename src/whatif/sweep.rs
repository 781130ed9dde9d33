//! Compile once, evaluate many times, on any number of threads.

use crate::diagnostic::words::count;
use crate::diagnostic::{Diagnostic, Error, Messages};
use crate::eval::{Missing, Precision, Rerun, Workspace};
use crate::figures::Inputs;
use crate::model::{CellId, Role};
use crate::plan::Term;
use crate::source::Text;
use crate::value::Value;

/// An exhibit made ready for many scenarios that vary the same figures. Share it among threads, and
/// give each its own [`Runner`].
#[derive(Debug)]
pub struct Sweep {
    rerun: Rerun,
    shown: Vec<(Text, Term)>,
    /// The requirements that the varied figures reach.
    requirements: Vec<Term>,
    /// The placeholders of labels that they reach. One that fails stops a run, so it stops a scenario.
    placeholders: Vec<Term>,
    warnings: Vec<Diagnostic>,
}

/// Runs the scenarios of a [`Sweep`] on one thread, reusing its memory.
#[derive(Debug)]
pub struct Runner<'s> {
    sweep: &'s Sweep,
    space: Workspace,
    shown: Vec<Value>,
}

impl Inputs {
    /// Prepares scenarios that give values to the figures `vary`, and read the figures or formulas `show`.
    pub fn sweep(&self, vary: &[&str], show: &[&str]) -> Result<Sweep, Error> {
        let texts = |option, texts: &[&str]| {
            texts.iter().map(|text| Text::argument(option, text)).collect::<Vec<_>>()
        };
        Sweep::new(self.clone(), &texts("--vary", vary), texts("--show", show), Messages::default())
    }
}

impl Sweep {
    pub(crate) fn new(
        inputs: Inputs,
        vary: &[Text],
        show: Vec<Text>,
        mut messages: Messages,
    ) -> Result<Self, Error> {
        let plan = std::sync::Arc::clone(&inputs.plan);
        let model = &plan.model;
        messages.extend(inputs.warnings.iter().cloned());
        let mut varied: Vec<CellId> = Vec::new();
        for text in vary {
            let Some(cell) = messages.keep(plan.cell_named(text)) else { continue };
            let name = model.reference(cell);
            messages.extend(inputs.check_variable(cell).err().map(|error| error.at(text)));
            messages.extend(
                varied.contains(&cell).then(|| Diagnostic::error(format!("{name} is varied twice")).at(text)),
            );
            let is_computed = !matches!(model.role(cell), Role::Input | Role::Param);
            messages.extend(is_computed.then(|| {
                Diagnostic::warning(format!("{name} is overridden, so its formula is not used")).at(text)
            }));
            varied.push(cell);
        }
        let term = |text: Text| {
            let cell = plan
                .cell_named(&text)
                .ok()
                .map(|cell| Term { kind: crate::plan::TermKind::Cell(cell), extent: Default::default() });
            cell.or_else(|| plan.expression(&text, &mut messages)).map(|term| (text, term))
        };
        let shown: Vec<_> = show.into_iter().filter_map(term).collect();
        let rerun = Rerun::new(inputs, varied, Precision::AsFiled, &mut messages);
        let base = &rerun.base;
        messages.extend(base.missing_inputs(Missing::Refuse));
        base.caution_about_inputs(&mut messages);
        let is_affected = |cell: CellId| rerun.is_affected[cell.index()];
        let is_stale = |&total: &CellId| !is_affected(total) && model.cells_beside(total).any(is_affected);
        messages.extend(
            base.given_totals()
                .filter(is_stale)
                .map(|total| base.stale_total(total, "the figures beside it move")),
        );
        let affected = |terms: &mut dyn Iterator<Item = &Term>| {
            terms.filter(|term| term.cells().into_iter().any(is_affected)).cloned().collect()
        };
        let requirements = affected(&mut plan.requirements.iter().map(|requirement| &requirement.term));
        let placeholders = affected(
            &mut plan.captions.figures().map(|(term, _)| term).filter(|term| term.as_cell().is_none()),
        );
        Ok(Self { warnings: messages.finish()?, rerun, shown, requirements, placeholders })
    }

    /// A runner for one thread.
    pub fn runner(&self) -> Runner<'_> {
        Runner { sweep: self, space: self.rerun.workspace(), shown: Vec::new() }
    }

    /// What deserves a look, whatever the scenario.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(super) fn rerun(&self) -> &Rerun {
        &self.rerun
    }

    /// Why a scenario fails, in the very words of a full evaluation.
    fn explain(&self, settings: &[Value]) -> Error {
        if settings.len() != self.rerun.varied.len() {
            return Diagnostic::error(format!(
                "a scenario needs {}, not {}",
                count(self.rerun.varied.len(), "value"),
                settings.len()
            ))
            .into();
        }
        let (mut inputs, mut messages) = (self.rerun.base.inputs.clone(), Messages::default());
        for (&cell, &value) in self.rerun.varied.iter().zip(settings) {
            let value = messages.keep(inputs.check_kind(cell, value)).map(|()| value);
            inputs.fix(cell, value);
        }
        let results = inputs.compute(Precision::AsFiled, &mut messages);
        for (text, _) in &self.shown {
            if !messages.has_errors() {
                results.expression(text, &mut messages);
            }
        }
        messages.into_error()
    }
}

impl Runner<'_> {
    /// The shown values, given one value for each varied figure. They, or the error, are those of
    /// [`Inputs::set`] followed by [`Inputs::evaluate`].
    pub fn run(&mut self, values: &[Value]) -> Result<&[Value], Error> {
        let sweep = self.sweep;
        self.attempt(values).ok_or_else(|| sweep.explain(values))
    }

    /// As [`Self::run`], without the cost of saying why it fails.
    pub(super) fn attempt(&mut self, settings: &[Value]) -> Option<&[Value]> {
        let Sweep { rerun, shown, requirements, placeholders, .. } = self.sweep;
        let is_allowed =
            |(&cell, &value): (&CellId, &Value)| rerun.base.inputs.check_kind(cell, value).is_ok();
        if settings.len() != rerun.varied.len() || !rerun.varied.iter().zip(settings).all(is_allowed) {
            return None;
        }
        let space = rerun.run(&mut self.space, settings.iter().copied())?;
        for requirement in requirements {
            space.term(requirement).filter(|truth| truth.is_true() == Ok(true))?;
        }
        placeholders.iter().try_for_each(|term| space.term(term).map(drop))?;
        self.shown.clear();
        for (_, term) in shown {
            self.shown.push(space.term(term)?);
        }
        Some(&self.shown)
    }
}
