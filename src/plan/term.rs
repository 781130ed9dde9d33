//! The resolved formula tree. Evaluation, the tie-out, traces and the Excel export all read it.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::functions::Function;
use crate::model::{AxisId, CellId};
use crate::source::Extent;
use crate::syntax::Chain;
use crate::value::Value;

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) kind: TermKind,
    /// The stretch of the formula that it came from.
    pub(crate) extent: Extent,
}

#[derive(Clone, Debug)]
pub(crate) enum TermKind {
    Literal(Value),
    /// A key or a position, which the layout fixes.
    Key(Value),
    Cell(CellId),
    Negate(Box<Term>),
    Chain(Box<Chain<Term>>),
    Call(Box<Applied>),
    /// Only ever an argument of a call. A table that many cells look up is held once.
    Series(Arc<Series>),
}

#[derive(Clone, Debug)]
pub(crate) struct Applied {
    pub(crate) function: &'static Function,
    pub(crate) arguments: SmallVec<[Term; 2]>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Series {
    /// None for a run of lines or a series in braces, whose keys count from 0.
    pub(crate) axis: Option<AxisId>,
    pub(crate) keys: Vec<u32>,
    pub(crate) points: Vec<Term>,
    /// Its highest and lowest points are left out, whichever those turn out to be.
    pub(crate) drops_extremes: bool,
}

impl Series {
    pub(super) fn unkeyed(points: Vec<Term>) -> Self {
        Self { keys: (0..points.len() as u32).collect(), points, ..Self::default() }
    }

    pub(super) fn into_term(self, extent: Extent) -> Term {
        Term { kind: TermKind::Series(Arc::new(self)), extent }
    }
}

impl Term {
    pub(crate) fn as_cell(&self) -> Option<CellId> {
        match self.kind {
            TermKind::Cell(cell) => Some(cell),
            _ => None,
        }
    }

    pub(crate) fn as_series(&self) -> Option<&Series> {
        match &self.kind {
            TermKind::Series(series) => Some(series),
            _ => None,
        }
    }

    /// A series' points, or the term itself.
    pub(crate) fn points(&self) -> &[Self] {
        self.as_series().map_or(std::slice::from_ref(self), |series| &series.points)
    }

    /// Visits it and then its parts, left to right.
    pub(crate) fn walk<'t>(&'t self, visit: &mut impl FnMut(&'t Self)) {
        visit(self);
        match &self.kind {
            TermKind::Literal(_) | TermKind::Key(_) | TermKind::Cell(_) => {}
            TermKind::Negate(operand) => operand.walk(visit),
            TermKind::Chain(chain) => chain.operands().for_each(|operand| operand.walk(visit)),
            TermKind::Call(call) => call.arguments.iter().for_each(|argument| argument.walk(visit)),
            TermKind::Series(series) => series.points.iter().for_each(|point| point.walk(visit)),
        }
    }

    /// Lets `change` alter it, and then its parts.
    pub(super) fn edit(&mut self, change: &mut impl FnMut(&mut Self)) {
        change(self);
        match &mut self.kind {
            TermKind::Literal(_) | TermKind::Key(_) | TermKind::Cell(_) => {}
            TermKind::Negate(operand) => operand.edit(change),
            TermKind::Chain(chain) => {
                chain.first.edit(change);
                chain.rest.iter_mut().for_each(|(_, operand)| operand.edit(change));
            }
            TermKind::Call(call) => call.arguments.iter_mut().for_each(|argument| argument.edit(change)),
            TermKind::Series(series) => {
                Arc::make_mut(series).points.iter_mut().for_each(|point| point.edit(change))
            }
        }
    }

    /// The cells that it reads, each once, in the order written.
    pub(crate) fn cells(&self) -> Vec<CellId> {
        let mut cells = indexmap::IndexSet::<_, foldhash::fast::RandomState>::default();
        self.walk(&mut |term| cells.extend(term.as_cell()));
        cells.into_iter().collect()
    }

    /// The calls in it that fit a curve.
    pub(crate) fn fits(&self) -> Vec<&Applied> {
        let mut fits = Vec::new();
        self.walk(&mut |term| match &term.kind {
            TermKind::Call(call) if call.function.curve.is_some() => fits.push(&**call),
            _ => {}
        });
        fits
    }

    pub(crate) fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }
}
