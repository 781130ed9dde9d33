//! Narrows an impossible case down to a smallest set of figures, and says why they cannot all be true.

use foldhash::HashSet;

use super::case::{Case, Guess, Task};
use super::quantity::{Quantity, moved};
use super::search::{Budget, Finding};
use super::sketch::Limits;
use super::walk::{Quantities, View, Walk};
use crate::audit::check::range::Range;
use crate::diagnostic::words::list;
use crate::model::CellId;
use crate::value::{Format, Value};

/// How many figures, and how many cells that they share, are tried as the subject of the reason.
const TRIED: usize = 6;

impl Case<'_> {
    /// Figures of an impossible part, in the order of evaluation, of which none can be left out as far as the search can tell.
    pub(super) fn smallest_conflict(&self, part: &[Task], budget: &mut Budget) -> Self {
        let cells = part.iter().flat_map(|&task| match task {
            Task::Cell(cell) => vec![cell],
            Task::Requirement(_) => self.reads(task),
        });
        let behind: HashSet<_> = self.upstream(cells.collect(), |_| false).into_iter().collect();
        let mut figures: Vec<_> =
            self.claims.keys().copied().filter(|&cell| behind.contains(&self.original(cell))).collect();
        figures.sort_by_key(|cell| self.ranks[cell.index()]);
        let mut case = self.only(&figures);
        case.rooms.retain(|cell, _| behind.contains(cell));
        case.requirements.retain(|&index| part.contains(&Task::Requirement(index)));

        // What is kept should lie near where things first go wrong: so the figures that come out from
        // the typed inputs are dropped first, from the earliest, and then the others, from the latest.
        let is_met =
            |cell: &CellId| self.results.at(*cell).is_some_and(|value| self.claims[cell].is_met_by(value));
        figures.sort_by_key(|cell| {
            if is_met(cell) { self.ranks[cell.index()] } else { u32::MAX - self.ranks[cell.index()] }
        });
        let mut length = figures.len().div_ceil(2);
        while length > 0 && !budget.is_spent() {
            let mut start = 0;
            while start < figures.len() && !budget.is_spent() {
                let rest = [&figures[..start], &figures[(start + length).min(figures.len())..]].concat();
                match !rest.is_empty()
                    && case.only(&rest).search(&Guess::default(), budget) == Finding::Impossible
                {
                    true => figures = rest,
                    false => start += length,
                }
            }
            length = if length == 1 { 0 } else { length.min(figures.len()).div_ceil(2) };
        }
        figures.sort_by_key(|cell| self.ranks[cell.index()]);
        case.only(&figures)
    }

    /// All that a cell can be while every figure but one is true.
    fn reach(&self, cell: CellId, without: CellId, budget: &mut Budget) -> Option<Range> {
        let case =
            self.only(&self.claims.keys().copied().filter(|&other| other != without).collect::<Vec<_>>());
        let (demands, none, guess, limits) =
            (case.demands(), Quantities::default(), Guess::default(), Limits::default());
        let walk =
            Walk::new(&case, &demands, &none, &guess, View::Within(&limits)).through(&case.tasks(Some(cell)));
        let quantity: Quantity = walk.quantity(cell)?;
        let bounds = budget
            .spend(walk.sketch.steps + 2 * walk.sketch.program_steps())
            .then(|| walk.sketch.bounds(&quantity))?;
        Some(Range { low: moved(quantity.at, bounds.low)?, high: moved(quantity.at, bounds.high)? })
    }

    /// Why the claims cannot all be true. `show` gives a value as a filed figure is printed.
    pub(super) fn reason(&self, show: &dyn Fn(CellId, Value) -> String, budget: &mut Budget) -> String {
        let model = self.results.model();
        let figures: Vec<_> = self.claims.keys().copied().collect();
        let given = |except: &[CellId]| {
            let others = figures.iter().filter(|cell| !except.contains(cell));
            list(
                others.map(|&cell| {
                    format!("{} = {}", model.reference(cell), show(cell, self.claims[&cell].filed))
                }),
                "and",
            )
        };
        let too_far = |budget: &mut Budget, &cell: &CellId| {
            let claim = self.claims[&cell];
            let range = self
                .reach(cell, cell, budget)?
                .rounded(claim.places)
                .filter(|range| !range.contains(claim.filed))?;
            let (name, filed) = (model.reference(cell), show(cell, claim.filed));
            let allowed = range.words(|value| show(cell, value));
            Some(match given(&[cell]).as_str() {
                "" => format!("{name} is filed as {filed}, but the inputs allow only {allowed}"),
                given => format!("{name} is filed as {filed}, but with {given} it can only be {allowed}"),
            })
        };
        let pulled_apart = |budget: &mut Budget| {
            let latest = &figures[figures.len().saturating_sub(TRIED)..];
            let mut pairs =
                (1..latest.len()).rev().flat_map(|b| (0..b).rev().map(move |a| [latest[a], latest[b]]));
            let (pair, words) = pairs.find_map(|pair| Some((pair, self.pulled_apart(pair, budget)?)))?;
            Some(match given(&pair).as_str() {
                "" => words,
                given => format!("{words}, given {given}"),
            })
        };
        let last = figures.last().copied().unwrap_or_default();
        let behind: HashSet<_> = self.upstream(vec![last], |_| false).into_iter().collect();
        let is_one_chain = figures.iter().all(|&cell| behind.contains(&self.original(cell)));
        (is_one_chain.then(|| too_far(budget, &last)).flatten())
            .or_else(|| pulled_apart(budget))
            .or_else(|| figures.iter().rev().take(TRIED).find_map(|cell| too_far(budget, cell)))
            .unwrap_or_else(|| format!("no digits that the inputs can hide give {}", given(&[])))
    }

    /// A figure that two others rest on, of which one needs it higher than the other allows.
    fn pulled_apart(&self, pair: [CellId; 2], budget: &mut Budget) -> Option<String> {
        let model = self.results.model();
        let [behind_a, behind_b] = pair.map(|cell| self.upstream(vec![cell], |_| false));
        let behind_a: HashSet<_> = behind_a.into_iter().collect();
        let is_free = |cell: &CellId| {
            self.original(*cell) == *cell
                && !(self.claims.contains_key(cell) && self.results.plan().places(*cell).is_some())
        };
        let mut shared: Vec<_> =
            behind_b.into_iter().rev().filter(|cell| behind_a.contains(cell) && is_free(cell)).collect();
        let nearest = pair.map(|cell| self.reads(Task::Cell(self.original(cell))));
        shared.sort_by_key(|cell| nearest.iter().filter(|reads| !reads.contains(cell)).count());
        shared.into_iter().filter(|cell| !pair.contains(cell)).take(TRIED).find_map(|cell| {
            let (by_a, by_b) = (self.reach(cell, pair[1], budget)?, self.reach(cell, pair[0], budget)?);
            let ((a_side, a_end), (b_side, b_end)) = match () {
                () if by_a.low > by_b.high => (("above", by_a.low), ("below", by_b.high)),
                () if by_a.high < by_b.low => (("below", by_a.high), ("above", by_b.low)),
                () => return None,
            };
            let format: Format = self.results.format(cell);
            let shown = |more: u32| {
                [a_end, b_end].map(|end| format.with_places((format.places() + more).min(28)).show(end))
            };
            let [a_end, b_end] = (2..6).map(shown).find(|[a, b]| a != b).unwrap_or_else(|| shown(2));
            let [a, b] = pair.map(|cell| model.reference(cell));
            Some(format!(
                "{a} needs {} {a_side} {a_end}, and {b} needs it {b_side} {b_end}",
                model.reference(cell)
            ))
        })
    }
}
