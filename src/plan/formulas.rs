//! Resolves all of an exhibit's formulas and conditions, on several threads when there are many.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use super::bind::{Binder, too_many_operands};
use super::captions::Writer;
use super::shared::Workings;
use super::{Caption, Term, TermKind};
use crate::diagnostic::{Diagnostic, Messages};
use crate::functions::{Response, Rule};
use crate::limits;
use crate::model::{Between, CellId, Condition, Home, Model, Position};
use crate::source::Text;
use crate::syntax::Expr;

/// Cells resolved at a time by one thread.
const BATCH: usize = 4096;

/// A `require` at one set of keys.
#[derive(Debug)]
pub(crate) struct Requirement {
    pub(crate) term: Term,
    pub(crate) text: Text,
    pub(crate) message: Caption,
    /// The range that it stands for, which the first cell that it reads must lie in.
    pub(crate) between: Option<Between>,
}

pub(super) fn binder_of<'m>(model: &'m Model, cell: CellId, workings: Option<&'m Workings>) -> Binder<'m> {
    let home = model.page_of(model[cell].line).map_or(Home::Outside, Home::Page);
    let at = model.position(cell).within(&model.line_of(cell).details().context);
    Binder { workings, ..Binder::new(model, home, &model.definition_of(cell).text, at) }
}

/// Each cell's tree. Gives nothing if they would be too large.
pub(super) fn bind_cells(
    model: &Model,
    right_sides: Vec<Option<Expr>>,
    workings: &Workings,
    messages: &mut Messages,
) -> Option<Vec<Option<Term>>> {
    messages.keep(check_expected_size(model, &right_sides, workings))?;
    let spent = AtomicUsize::new(0);
    // The first batch to give up. Later ones then stop too, and the messages are still the earliest.
    let given_up = AtomicUsize::new(usize::MAX);
    let bind_batch = |(batch, terms): (usize, &mut [Option<Term>])| {
        let (mut messages, mut failed) = (Messages::default(), None);
        for (cell, term) in (batch * BATCH..).map(CellId::new).zip(terms) {
            let definition = model[cell].definition;
            let Some(expr) = right_sides[definition.index()].as_ref().filter(|_| failed != Some(definition))
            else {
                continue;
            };
            if messages.is_full() || given_up.load(Ordering::Relaxed) < batch {
                break;
            }
            let binder = binder_of(model, cell, Some(workings));
            if model.line_of(cell).is_broken {
                binder.report_unknown_names(expr, &mut messages);
                continue;
            }
            *term = binder.formula(expr, &mut messages);
            // A formula that fails for one key is not reported again for the next.
            failed = term.is_none().then_some(definition).or(failed);
            let size = term
                .as_ref()
                .filter(|_| binder.spent.get() > 0 || !model.line_of(cell).shape.is_single())
                .map_or(0, Term::size);
            if size > 0 && spent.fetch_add(size, Ordering::Relaxed) > limits::OPERANDS {
                messages.push(too_many_operands().at(binder.text));
                break;
            }
        }
        if messages.is_full() || messages.has_errors() && spent.load(Ordering::Relaxed) > limits::OPERANDS {
            given_up.fetch_min(batch, Ordering::Relaxed);
        }
        messages
    };
    let mut terms = vec![None; model.cells.len()];
    if terms.len() > BATCH {
        let (batches, found) = (Mutex::new(terms.chunks_mut(BATCH).enumerate()), Mutex::new(BTreeMap::new()));
        let work = || {
            for batch in std::iter::from_fn(|| batches.lock().ok()?.next()) {
                let own = (batch.0, bind_batch(batch));
                found.lock().unwrap_or_else(PoisonError::into_inner).extend([own]);
            }
        };
        // This thread works too, since only it can use again the memory that reading the files has left.
        rayon::in_place_scope(|scope| {
            (1..rayon::current_num_threads()).for_each(|_| scope.spawn(|_| work()));
            work();
        });
        let found = found.into_inner().unwrap_or_else(PoisonError::into_inner);
        found.into_values().for_each(|found| messages.append(found));
        // Freeing them takes a while, and nothing waits for it.
        rayon::spawn(move || drop(right_sides));
    } else {
        messages.append(bind_batch((0, &mut terms)));
    }
    (given_up.into_inner() == usize::MAX).then_some(terms)
}

/// Judges long lines by their first and last cells, to refuse before the memory is spent.
fn check_expected_size(
    model: &Model,
    right_sides: &[Option<Expr>],
    workings: &Workings,
) -> Result<(), Diagnostic> {
    let size = |cell: CellId| {
        let expr = right_sides[model[cell].definition.index()].as_ref();
        expr.and_then(|expr| binder_of(model, cell, Some(workings)).single(expr).ok())
            .map_or(0, |term| term.size())
    };
    let mut expected = 0_usize;
    for id in model.own_lines().filter(|&line| model[line].shape.len() > 256) {
        let cells = model[id].shape.len();
        // The very ends often have formulas of their own.
        let [early, late] =
            [1, cells - 2].map(|offset| size(CellId::new(model[id].first_cell.index() + offset)));
        expected = expected.saturating_add((early + late) / 2 * cells);
        if expected > limits::OPERANDS {
            return Err(too_many_operands().at(model.place_of(id)));
        }
    }
    Ok(())
}

pub(super) fn bind_conditions(
    model: &Model,
    conditions: &[Condition],
    messages: &mut Messages,
) -> Vec<Requirement> {
    let (mut requirements, mut spent) = (Vec::new(), 0);
    for Condition { page, text, expr, message, context, range_of, shape } in conditions {
        let home = Home::Page(*page);
        let Some(shape) = shape else {
            Binder::new(model, home, text, Position::default()).report_unknown_names(expr, messages);
            continue;
        };
        for at in shape.positions().map(|position| position.within(context)) {
            let Some(term) = Binder::new(model, home, text, at.clone()).formula(expr, messages) else {
                break;
            };
            spent += term.size();
            if spent > limits::OPERANDS {
                messages.push(too_many_operands().at(text));
                return requirements;
            }
            if !is_test(&term) {
                messages.push(
                    Diagnostic::error("`require` takes a comparison")
                        .at(text)
                        .help("write it like `0 < (4a) and (4a) < 1`"),
                );
                break;
            }
            let message = Writer { model, home, at, messages }.caption(message.as_ref());
            requirements.push(Requirement {
                term,
                text: text.clone(),
                message,
                between: range_of.and_then(|line| model[line].details().between),
            });
        }
    }
    requirements
}

fn is_test(term: &Term) -> bool {
    match &term.kind {
        TermKind::Chain(chain) => chain.operators().all(|operator| operator.is_test()),
        TermKind::Call(call) => {
            call.function.response == Response::Logical || matches!(call.function.rule, Rule::Choose)
        }
        TermKind::Literal(value) => value.as_integer().is_some_and(|truth| truth == 0 || truth == 1),
        _ => false,
    }
}
