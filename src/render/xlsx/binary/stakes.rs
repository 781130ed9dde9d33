//! What rests on each cell's last digits, which says whether its formula needs guards at all.

use crate::eval::Results;
use crate::functions::{Response, Rule};
use crate::plan::{Term, TermKind};
use crate::value::Precedence;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stake {
    #[default]
    Nothing,
    /// The way that a half is displayed.
    Shown,
    /// A rounding, a whole part, a comparison or a tie, here or in a cell that it feeds.
    Decided,
}

/// Whether some part of it turns on which side of a boundary a figure lies.
fn decides(results: &Results, term: &Term) -> bool {
    let mut decides = false;
    term.walk(&mut |part| {
        decides |= match &part.kind {
            TermKind::Chain(chain) => chain.precedence() <= Precedence::Comparison,
            TermKind::Call(call) => {
                let function = call.function;
                !matches!(function.rule, Rule::Compute(_))
                    || function.response == Response::Logical
                    || !function.decisive.is_empty()
            }
            TermKind::Series(series) => series.drops_extremes,
            TermKind::Cell(cell) => results.values[cell.index()].is_some_and(|value| value.is_date()),
            _ => false,
        }
    });
    decides
}

impl Stake {
    /// By definition, since the cells of one are to have one formula.
    pub(crate) fn of_definitions(results: &Results) -> Vec<Self> {
        let (plan, model) = (results.plan(), results.model());
        let mut stakes = vec![Self::Nothing; model.definitions.len()];
        let (mut reads, mut pending) = (vec![Vec::new(); stakes.len()], Vec::new());
        let read = |term: &Term, definitions: &mut Vec<usize>| {
            term.walk(&mut |part| {
                let definition = part.as_cell().map(|cell| model[cell].definition.index());
                definitions.extend(
                    definition.filter(|own| !definitions.iter().rev().take(8).any(|known| known == own)),
                );
            });
        };
        plan.requirements.iter().for_each(|requirement| read(&requirement.term, &mut pending));
        for &cell in &plan.order {
            let (Some(term), own) = (plan.formula(cell), model[cell].definition.index()) else { continue };
            read(term, &mut reads[own]);
            if plan.places(cell).is_some() || decides(results, term) {
                pending.push(own);
            } else if results.declared_format(cell).is_some() {
                stakes[own] = Self::Shown;
            }
        }
        while let Some(definition) = pending.pop() {
            stakes[definition] = Self::Decided;
            pending.append(&mut reads[definition]);
        }
        stakes
    }
}
