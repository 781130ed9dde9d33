//! What an evaluation has to report: failures, unmet requirements, and inputs that are missing or stale.

use super::machine::Failure;
use super::{Machine, Missing, Precision, Results, Status};
use crate::diagnostic::words::{count, list};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Messages, Place};
use crate::figures::Reading;
use crate::model::{Between, CellId, Role, Shape};
use crate::plan::{Requirement, Term};
use crate::source::{Extent, Text};
use crate::value::Operator;
use crate::value::spelling::Typed;

/// Operands listed under a message.
const OPERANDS: usize = 12;

impl Results {
    /// Adds the values of the cells that `term` reads inside `extent`.
    fn with_operands(&self, diagnostic: Diagnostic, term: &Term, extent: Extent) -> Diagnostic {
        let mut cells = Vec::new();
        term.walk(&mut |part| match part.as_cell() {
            Some(cell)
                if cells.len() < OPERANDS
                    && !cells.contains(&cell)
                    && part.extent.start >= extent.start
                    && part.extent.end <= extent.end =>
            {
                cells.push(cell)
            }
            _ => {}
        });
        let described = cells
            .into_iter()
            .filter_map(|cell| Some(format!("{} is {}", self.model().reference(cell), self.at(cell)?)));
        described.fold(diagnostic, Diagnostic::detail)
    }

    pub(super) fn failure(&self, text: &Text, term: &Term, failure: Failure) -> Diagnostic {
        let hint = failure.fault.hint();
        let error = text
            .error(failure.extent, format!("{}: {}", failure.fault, failure.working))
            .of_kind(DiagnosticKind::Calculation)
            .help(hint);
        self.with_operands(error, term, failure.extent)
    }

    fn failure_of(&self, cell: CellId, failure: Failure) -> Option<Diagnostic> {
        let error = self.failure(&self.model().definition_of(cell).text, self.plan().formula(cell)?, failure);
        Some(error.detail(format!("so {} has no value", self.model().reference(cell))))
    }

    /// Reports unmet requirements and failed cells, but not what follows from a figure already found wrong.
    pub(super) fn report_failures(&self, mut failed: Vec<(CellId, Failure)>, messages: &mut Messages) {
        let plan = self.plan();
        if failed.iter().any(|(cell, _)| plan.model.is_working(*cell)) {
            // A working may stand in a branch that is not taken.
            let lacking: Vec<_> = plan.model.all_cells().filter(|&cell| !self.has_value(cell)).collect();
            let is_needed = plan.feeding(&lacking, |cell| self.has_value(cell));
            failed.retain(|(cell, _)| is_needed[cell.index()]);
        }
        let mut machine = Machine::new(Precision::AsFiled);
        let mut unmet = Vec::new();
        for requirement in &plan.requirements {
            let truth = machine.term(&requirement.term, &self.values);
            unmet.extend(truth.filter(|truth| truth.is_true() != Ok(true)).map(|_| requirement));
            messages.extend(
                machine
                    .failure
                    .take()
                    .map(|failure| self.failure(&requirement.text, &requirement.term, failure)),
            );
        }
        let suspects: Vec<_> = unmet
            .iter()
            .flat_map(|requirement| requirement.term.cells())
            .flat_map(|cell| plan.dependents(cell))
            .collect();
        let follows =
            (!unmet.is_empty()).then(|| plan.reached_from(&suspects, |cell| self.inputs.is_overridden(cell)));
        let is_follow_on = |cell: &CellId| follows.as_ref().is_some_and(|follows| follows[cell.index()]);
        let is_first = |requirement: &Requirement| !requirement.term.cells().iter().any(is_follow_on);
        if unmet.iter().any(|requirement| is_first(requirement)) {
            unmet.retain(|requirement| is_first(requirement));
        }
        messages.extend(
            unmet
                .into_iter()
                .take(crate::limits::MESSAGES)
                .map(|requirement| self.unmet(requirement).of_kind(DiagnosticKind::Requirement)),
        );
        let mut reported = foldhash::HashSet::default();
        let own = failed
            .into_iter()
            .filter(|(cell, _)| !is_follow_on(cell) && reported.insert(self.model()[*cell].definition));
        messages.extend(
            own.take(crate::limits::MESSAGES).filter_map(|(cell, failure)| self.failure_of(cell, failure)),
        );
        for (term, text) in plan.captions.figures() {
            machine.term(term, &self.values);
            messages.extend(machine.failure.take().map(|failure| self.failure(text, term, failure)));
        }
    }

    fn out_of_range(&self, cell: CellId, between: Between, message: Option<String>) -> Option<Diagnostic> {
        let (value, shown) =
            (self.at(cell)?, self.inputs.typed(cell).map_or_else(|| self.shown(cell), Typed::spelled));
        let range = match (between.low.map(Typed::spelled), between.high.map(Typed::spelled)) {
            (Some(low), Some(high)) => format!("between {low} and {high}"),
            (Some(low), None) => format!("at least {low}"),
            (None, high) => format!("at most {}", high?),
        };
        let meant = |operator: Operator, by: i64| {
            operator.apply(value, by.into()).ok().filter(|&meant| between.allows(meant))
        };
        let is_percent = shown.ends_with('%');
        let slips = [
            meant(Operator::Divide, 100)
                .filter(|_| !is_percent)
                .map(|meant| format!("for a percentage, type {shown}% or {meant}")),
            meant(Operator::Multiply, 100)
                .filter(|_| is_percent)
                .map(|meant| format!("type {meant}, without the percent sign")),
            meant(Operator::Add, 1)
                .filter(|_| between.allows(1.into()))
                .map(|meant| format!("if it is a change of {shown}, type the factor {meant}")),
        ];
        let slip = slips.into_iter().flatten().next().filter(|_| self.inputs.typed(cell).is_some());
        let error =
            Diagnostic::error(format!("{} is {shown}, but must be {range}", self.model().reference(cell)));
        Some(message.into_iter().fold(error, Diagnostic::detail).help_if(slip))
    }

    fn unmet(&self, Requirement { term, text, message, between }: &Requirement) -> Diagnostic {
        let ranged = between
            .and_then(|between| self.out_of_range(*term.cells().first()?, between, self.words(message)));
        let error = ranged.unwrap_or_else(|| {
            let message =
                self.words(message).unwrap_or_else(|| format!("this must hold, and does not: {text}"));
            self.with_operands(Diagnostic::error(message), term, term.extent)
        });
        // The place to mend is where the figure was typed: the latest layer's, if there are several.
        let typed = term
            .cells()
            .into_iter()
            .filter(|&cell| self.model().role(cell) != Role::Param)
            .filter_map(|cell| Some((cell, self.inputs.given.get(&cell)?)));
        match typed.min_by_key(|(cell, _)| !self.is_changed(*cell)) {
            Some((_, given)) => error.at(&given.place).also(text, "the exhibit requires this"),
            None => error.at(text),
        }
    }

    /// Whether `--set` or `--inputs` has given the cell another value than the exhibit's own.
    fn is_changed(&self, cell: CellId) -> bool {
        let value = |given: &crate::figures::Given| given.typed().map(|typed| typed.value);
        self.inputs
            .own
            .as_ref()
            .is_some_and(|own| own.get(&cell).and_then(value) != self.inputs.given.get(&cell).and_then(value))
    }

    /// Lists cells under a message, a line of the exhibit to a row.
    fn with_cells(
        &self,
        diagnostic: Diagnostic,
        cells: &[CellId],
        place: impl Fn(CellId) -> Place,
    ) -> Diagnostic {
        const ROWS: usize = 200;
        let model = self.model();
        let lines: Vec<_> = cells.chunk_by(|&a, &b| model[a].line == model[b].line).collect();
        let row = |cells: &&[CellId]| {
            let line = model[cells[0]].line;
            let shape = Shape::new(model[line].shape.axes(), cells.iter().map(|&cell| model.position(cell)));
            let keys = if shape.is_single() {
                String::new()
            } else {
                format!(" for {}", model.describe_shape(&shape))
            };
            let label = self.label(line).map_or(String::new(), |label| format!(": {label}"));
            format!("{}{keys}{label} ({})", model.line_reference(line), place(cells[0]).location().citation())
        };
        let rest =
            lines.len().checked_sub(ROWS + 1).map(|more| format!("and {}", count(more + 1, "more line")));
        lines.iter().take(ROWS).map(row).chain(rest).fold(diagnostic.at(place(cells[0])), Diagnostic::detail)
    }

    /// Where a cell was given, or else where it is declared.
    pub(crate) fn place_of(&self, cell: CellId) -> Place {
        self.inputs
            .given
            .get(&cell)
            .map_or_else(|| (&self.model().definition_of(cell).text).into(), |given| given.place.clone())
    }

    pub(crate) fn missing_inputs(&self, missing: Missing) -> Option<Diagnostic> {
        let (model, inputs) = (self.model(), &self.inputs);
        let is_missing = |&cell: &CellId| {
            !self.has_value(cell)
                && model.role(cell) == Role::Input
                && !model.line_of(cell).is_broken
                && inputs.given.get(&cell).map_or_else(
                    || !inputs.is_unsure && !inputs.meant.contains(&model[cell].line),
                    |given| given.reading == Reading::Blank,
                )
        };
        let blank_params = model
            .all_params()
            .map(|line| model[line].first_cell)
            .filter(|cell| inputs.given.get(cell).is_some_and(|given| given.reading == Reading::Blank));
        let cells: Vec<_> = model.all_cells().filter(is_missing).chain(blank_params).collect();
        let message = match cells[..] {
            [] => return None,
            [cell] => format!("the input {} is missing", model.reference(cell)),
            _ => format!("{} are missing", count(cells.len(), "input")),
        };
        let diagnostic = match missing {
            Missing::Refuse => Diagnostic::error(message).help("a blank is never taken for zero, so fill in each one; `run --partial` shows what can be computed so far"),
            Missing::Allow => Diagnostic::warning(message),
        };
        Some(self.with_cells(diagnostic, &cells, |cell| self.place_of(cell)))
    }

    pub(crate) fn caution_about_inputs(&self, messages: &mut Messages) {
        let model = self.model();
        let unusual = self
            .inputs
            .given
            .iter()
            .filter(|(cell, given)| given.is_carried || model.role(**cell) != Role::Input);
        let mut given: Vec<_> = unusual.map(|(&cell, _)| cell).collect();
        given.sort_unstable();
        let carried: Vec<_> =
            given.iter().copied().filter(|&cell| self.status(cell) == Status::Carried).collect();
        if !carried.is_empty() {
            let message = format!(
                "{} carried from the last filing, and not yet confirmed",
                if carried.len() == 1 {
                    "1 figure is".to_owned()
                } else {
                    format!("{} are", count(carried.len(), "figure"))
                }
            );
            let warning = Diagnostic::warning(message)
                .help("check each against this year's data, then delete the word `carried` before it");
            messages.push(self.with_cells(warning, &carried, |cell| self.place_of(cell)));
        }
        for cell in given {
            if self.status(cell) == Status::Overridden {
                let message = format!(
                    "{} is overridden with {}, so its formula is not used",
                    model.reference(cell),
                    self.shown(cell)
                );
                let unread = self
                    .plan()
                    .dependents(cell)
                    .is_empty()
                    .then(|| "no formula reads it, so nothing else moves".to_owned());
                messages.push(Diagnostic::warning(message).at(self.place_of(cell)).help_if(unread));
            }
        }
        if !messages.has_errors() {
            messages.extend(self.stale_totals());
        }
    }

    /// The totals that are inputs.
    pub(crate) fn given_totals(&self) -> impl Iterator<Item = CellId> {
        let model = self.model();
        let has_totals = model.frame.axes.iter().any(|axis| axis.total().is_some());
        let given = self.inputs.given.keys().copied().take_while(move |_| has_totals);
        given.filter(|&cell| model.role(cell) == Role::Input && model.is_total(cell))
    }

    /// Given totals that stayed as they were while the figures beside them moved.
    fn stale_totals(&self) -> Vec<Diagnostic> {
        let model = self.model();
        let totals: Vec<_> = self.given_totals().filter(|&cell| !self.is_changed(cell)).collect();
        let Some(own) = self.inputs.own.clone().filter(|_| !totals.is_empty()) else { return Vec::new() };
        let before = crate::figures::Inputs { given: own, own: None, ..self.inputs.clone() }
            .compute(Precision::AsFiled, &mut Messages::default());
        let warn = |total: CellId| {
            let moved = model
                .cells_beside(total)
                .filter(|&cell| before.at(cell).is_some() && before.at(cell) != self.at(cell));
            let moved: Vec<_> = moved.map(|cell| model.key_names(cell).join(" ")).collect();
            (!moved.is_empty()).then(|| self.stale_total(total, &format!("{} moved", list(moved, "and"))))
        };
        totals.into_iter().filter_map(warn).collect()
    }

    pub(crate) fn stale_total(&self, total: CellId, what_moves: &str) -> Diagnostic {
        let name = self.model().reference(total);
        let warning = Diagnostic::warning(format!(
            "{name} is a given total, so it stays {} although {what_moves}",
            self.shown(total)
        ));
        warning
            .at(self.place_of(total))
            .help(format!("give it a new value too, as with --set \"{name}=...\""))
    }
}
