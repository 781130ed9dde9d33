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
    /// By cell.
    pub(crate) fn of_cells(results: &Results) -> Vec<Self> {
        let plan = results.plan();
        let mut stakes = vec![Self::Nothing; results.values.len()];
        let raise = |stakes: &mut [Self], term: &Term| {
            term.cells().into_iter().for_each(|cell| stakes[cell.index()] = Self::Decided);
        };
        plan.requirements.iter().for_each(|requirement| raise(&mut stakes, &requirement.term));
        for &cell in plan.order.iter().rev() {
            let Some(term) = results.live_formula(cell) else { continue };
            if stakes[cell.index()] == Self::Decided || plan.places(cell).is_some() || decides(results, term)
            {
                stakes[cell.index()] = Self::Decided;
                raise(&mut stakes, term);
            } else if results.declared_format(cell).is_some() {
                stakes[cell.index()] = Self::Shown;
            }
        }
        stakes
    }
}
