//! Warnings about an exhibit that is allowed, but likely not what its author meant.

use foldhash::HashSet;

use super::{Plan, Subject, Term, TermKind};
use crate::diagnostic::Diagnostic;
use crate::functions::{Method, Rule};
use crate::limits;
use crate::model::{CellId, LineId, Role};
use crate::value::{Operator, Precedence};

impl Plan {
    pub(super) fn unused_inputs(&self) -> Vec<Diagnostic> {
        let model = &self.model;
        let mut quoted = HashSet::default();
        self.captions.figures().for_each(|(term, _)| quoted.extend(term.cells()));
        for chart in self.captions.tables.iter().flat_map(|table| &table.charts) {
            if let Subject::Lines(_, lines) = &chart.subject {
                quoted.extend(lines.iter().flat_map(|line| &line.cells).map(|(_, cell)| *cell));
            }
        }
        let is_unused = |cell: CellId| {
            model.role(cell) == Role::Input
                && self.graph.dependents(cell).next().is_none()
                && !quoted.contains(&cell)
        };
        let warn = |line: LineId| {
            Diagnostic::warning(format!("nothing uses the input {}", model[line].id))
                .at(model.place_of(line))
                .help("use it in a formula or a label, or remove it")
        };
        model
            .line_ids()
            .filter(|&line| model[line].cells().all(is_unused))
            .take(limits::MESSAGES)
            .map(warn)
            .collect()
    }

    /// A formula without keys applies to a total as to any key. That is right for a ratio, and wrong for a cap.
    pub(super) fn bent_totals(&self) -> Vec<Diagnostic> {
        let model = &self.model;
        if model.frame.axes.iter().all(|axis| axis.total().is_none()) {
            return Vec::new();
        }
        let (mut sums, mut warnings) = (HashSet::default(), Vec::new());
        for &cell in self
            .order
            .iter()
            .filter(|&&cell| model.is_total(cell) && model.link_of(model[cell].line).is_none())
        {
            let (Some(term), definition) = (self.formula(cell), model.definition_of(cell)) else { continue };
            let is_summed = matches!(&term.kind, TermKind::Call(call) if call.function.method == Method::Sum);
            sums.extend((is_summed || is_sum(term, &sums)).then_some(cell));
            let bend =
                (definition.role == Role::Formula && !definition.has_keys()).then(|| bend(term, &sums));
            if let Some(part) = bend.flatten().filter(|_| warnings.len() < limits::MESSAGES) {
                let name = model.local_reference(cell);
                let message =
                    format!("{name} applies this to a total, so it is not the sum of the figures beside it");
                let hint = format!(
                    "for their sum, add `total: sum`; if it is meant, give {name} a formula of its own"
                );
                warnings
                    .push(Diagnostic::warning(message).at(definition.text.span_of(part.extent)).help(hint));
            }
        }
        warnings
    }
}

/// Whether a term is a summed total, or follows from such totals as a sum of its parts would.
fn is_sum(term: &Term, sums: &HashSet<CellId>) -> bool {
    match &term.kind {
        TermKind::Cell(cell) => sums.contains(cell),
        TermKind::Negate(operand) => is_sum(operand, sums),
        TermKind::Chain(chain) if matches!(chain.precedence(), Precedence::Sum | Precedence::Product) => {
            let is_ratio =
                chain.rest.iter().any(|(operator, by)| *operator == Operator::Divide && is_sum(by, sums));
            !is_ratio && chain.operands().any(|operand| is_sum(operand, sums))
        }
        TermKind::Call(call) if matches!(call.function.rule, Rule::Round(_)) => {
            is_sum(&call.arguments[0], sums)
        }
        _ => false,
    }
}

/// The first part of a formula that caps, floors or tests a summed total. Guarding a divisor is no such test.
fn bend<'t>(formula: &'t Term, sums: &HashSet<CellId>) -> Option<&'t Term> {
    let (mut divisors, mut found) = (Vec::new(), None);
    formula.walk(&mut |part| {
        let TermKind::Chain(chain) = &part.kind else { return };
        divisors.extend(
            chain
                .rest
                .iter()
                .filter(|(operator, _)| *operator == Operator::Divide)
                .flat_map(|(_, by)| by.cells()),
        );
    });
    formula.walk(&mut |part| {
        let bends = match &part.kind {
            TermKind::Chain(chain) if chain.precedence() == Precedence::Comparison => chain
                .operands()
                .any(|side| is_sum(side, sums) && !side.cells().iter().all(|cell| divisors.contains(cell))),
            TermKind::Call(call) if call.function.method.has_corners() => {
                call.arguments.iter().any(|argument| is_sum(argument, sums))
            }
            _ => false,
        };
        found = found.or(bends.then_some(part));
    });
    found
}
