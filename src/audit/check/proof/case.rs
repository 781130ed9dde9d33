//! The question that the search answers: can these inputs, each within its room, give these figures?

use foldhash::{HashMap, HashSet};

use crate::audit::check::range::Range;
use crate::eval::Results;
use crate::model::{CellId, Map};
use crate::plan::Term;
use crate::value::Value;

/// What a given figure may really be.
#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    pub(super) typed: Value,
    /// The places that it was printed at.
    pub(super) places: i32,
    pub(super) range: Range,
}

impl Room {
    pub(super) fn printed(typed: Value, places: i32) -> Self {
        Self { typed, places, range: Range::printed_as(typed, places) }
    }

    /// With no digit hidden.
    pub(super) fn closed(self) -> Self {
        Self { range: Range::point(self.typed), ..self }
    }
}

/// A filed figure, which must come out as printed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Claim {
    pub(super) filed: Value,
    pub(super) places: i32,
}

impl Claim {
    pub(super) fn is_met_by(self, value: Value) -> bool {
        value.rounded(self.places) == Ok(self.filed)
    }
}

/// A value for each given figure that is not taken as typed.
pub(super) type Guess = Map<CellId, Value>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Task {
    Cell(CellId),
    /// A `require`, by its place in the plan. Digits that break one are refused by the evaluator.
    Requirement(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Case<'r> {
    pub(super) results: &'r Results,
    /// By cell, its place in the order of evaluation.
    pub(super) ranks: &'r [u32],
    /// The inputs that hide digits, and any other cell that is given a value of its own.
    pub(super) rooms: Map<CellId, Room>,
    pub(super) claims: Map<CellId, Claim>,
    pub(super) requirements: Vec<usize>,
    /// Declared misprints of which each later formula may have used either the print or the truth.
    pub(super) misprints: Map<CellId, Room>,
}

/// The claims by the cell that each is really about: a bare copy's is its source's.
pub(super) type Demands = HashMap<CellId, Vec<Claim>>;

impl<'r> Case<'r> {
    pub(super) fn formula(&self, cell: CellId) -> Option<&'r Term> {
        self.results.live_formula(cell).filter(|_| !self.rooms.contains_key(&cell))
    }

    pub(super) fn reads(&self, task: Task) -> Vec<CellId> {
        match task {
            Task::Cell(cell) => self.formula(cell).map_or_else(Vec::new, Term::cells),
            Task::Requirement(index) => self.results.plan().requirements[index].term.cells(),
        }
    }

    /// The cell of which this one is only a copy, or else itself.
    pub(super) fn original(&self, cell: CellId) -> CellId {
        let source = |&cell: &CellId| {
            let source = self.formula(cell)?.as_cell()?;
            (self.results.plan().places(cell).is_none() && !self.misprints.contains_key(&source))
                .then_some(source)
        };
        std::iter::successors(Some(cell), source).last().unwrap_or(cell)
    }

    pub(super) fn demands(&self) -> Demands {
        let mut demands = Demands::default();
        for (&cell, &claim) in &self.claims {
            demands.entry(self.original(cell)).or_default().push(claim);
        }
        demands
    }

    /// `ends` and what they rest on, in the order of evaluation. The walk does not look behind a cell that it `stops_at`.
    pub(super) fn upstream(&self, ends: Vec<CellId>, stops_at: impl Fn(CellId) -> bool) -> Vec<CellId> {
        let (mut pending, mut seen, mut cells) = (ends, HashSet::default(), Vec::new());
        while let Some(cell) = pending.pop() {
            if seen.insert(cell) {
                cells.push(cell);
                pending.extend((!stops_at(cell)).then(|| self.reads(Task::Cell(cell))).into_iter().flatten());
            }
        }
        cells.sort_unstable_by_key(|cell| self.ranks[cell.index()]);
        cells
    }

    /// All that must be worked out to judge the claims, and to know `also`.
    pub(super) fn tasks(&self, also: Option<CellId>) -> Vec<Task> {
        let requirements = self.requirements.iter().map(|&index| Task::Requirement(index));
        let required = requirements.clone().flat_map(|task| self.reads(task));
        let ends = self.claims.keys().copied().chain(required).chain(also).collect();
        self.upstream(ends, |_| false).into_iter().map(Task::Cell).chain(requirements).collect()
    }

    /// The same question about fewer figures.
    pub(super) fn only(&self, figures: &[CellId]) -> Self {
        let claims = figures.iter().map(|cell| (*cell, self.claims[cell])).collect();
        let (requirements, misprints) = (self.requirements.clone(), self.misprints.clone());
        Self { rooms: self.rooms.clone(), claims, requirements, misprints, ..*self }
    }
}
