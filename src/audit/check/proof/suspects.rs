//! Finds the single inputs and filed figures whose correction would make everything tie.

use foldhash::HashMap;

use super::case::{Case, Claim, Guess, Room, Task};
use super::parts::Parts;
use super::quantity::{distance, moved};
use super::search::{Budget, Finding, Search};
use super::sketch::{Limits, Meaning, Sketch};
use super::walk::View;
use crate::audit::check::range::Range;
use crate::audit::check::slips::{Correction, Neighbours, Slip, corrections};
use crate::model::CellId;
use crate::value::arithmetic::to_float;
use crate::value::{Operator, Value};

/// The corrections of one figure that are tried before it is let go.
const TRIES: usize = 3;
/// How often the lines are drawn afresh on the way to an input's right value.
const ROUNDS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::audit::check) enum Blame {
    Input,
    Filed,
}

/// A correction with which the search found digits.
pub(super) struct Remedy<'r> {
    pub(super) cell: CellId,
    pub(super) blame: Blame,
    pub(super) correction: Correction,
    pub(super) case: Case<'r>,
    pub(super) digits: Guess,
}

impl<'r> Case<'r> {
    /// The cells that bear on every one of the failed parts. Nothing behind a held figure does.
    pub(super) fn common_ground(&self, failed: &[&[Task]]) -> Vec<CellId> {
        let demands = self.demands();
        let is_held = |cell: CellId| {
            let places = self.results.plan().places(cell);
            demands
                .get(&cell)
                .into_iter()
                .flatten()
                .any(|claim| places.is_some_and(|places| places <= claim.places))
        };
        let mut counts: HashMap<CellId, usize> = HashMap::default();
        for part in failed {
            let own =
                part.iter().filter_map(|task| if let Task::Cell(cell) = task { Some(*cell) } else { None });
            let read = part.iter().flat_map(|&task| self.reads(task));
            for cell in self.upstream(own.chain(read).collect(), is_held) {
                *counts.entry(cell).or_default() += 1;
            }
        }
        let mut cells: Vec<_> =
            counts.into_iter().filter(|(_, count)| *count == failed.len()).map(|(cell, _)| cell).collect();
        cells.sort_unstable();
        cells
    }

    /// The value that a filed figure could have had, with all the others as they are.
    pub(super) fn refiled(&self, cell: CellId, start: &Guess, budget: &mut Budget) -> Option<Remedy<'r>> {
        let mut case = self.clone();
        let Claim { filed, places } = case.claims.shift_remove(&cell)?;
        let Finding::Digits(digits) = case.search(start, budget) else { return None };
        let found = case.evaluated(&digits)?.at(cell)?.rounded(places).ok()?;
        let computed = self.results.at(cell)?.rounded(places).ok()?;
        let near = |value: Value| {
            distance(found, value).is_some_and(|gap| gap.abs() <= 10.0 * to_float(Range::unit(places)))
        };
        let mut tried: Vec<_> =
            corrections(filed).into_iter().filter(|correction| near(correction.value)).collect();
        tried.extend([computed, found].map(|value| Correction::other(filed, value)));
        // What the typed inputs give is likelier than what only hidden digits do.
        let weight = |correction: &Correction| {
            correction.weight + if correction.value == computed { 1.0 } else { 0.0 }
        };
        tried.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
        tried.into_iter().find_map(|correction| {
            case.claims.insert(
                cell,
                Claim {
                    filed: correction.value,
                    places: places + correction.value.places() as i32 - filed.places() as i32,
                },
            );
            let Finding::Digits(digits) = case.search(&digits, budget) else { return None };
            Some(Remedy { cell, blame: Blame::Filed, correction, case: case.clone(), digits })
        })
    }

    /// The value that an input could have had. `room` is what it hides as typed, which may be nothing.
    pub(super) fn retyped(
        &self,
        cell: CellId,
        room: Room,
        start: &Guess,
        budget: &mut Budget,
    ) -> Option<Remedy<'r>> {
        let room_for = |value: Value| {
            let own = Room::printed(value, room.places + value.places() as i32 - room.typed.places() as i32);
            if room.range.is_point() { own.closed() } else { own }
        };
        let (mut case, mut start, mut tried) = (self.clone(), start.clone(), corrections(room.typed));
        let mut tries = tried.len();
        if room.typed.as_number().is_some() {
            let needed = self.needed(cell, room, &mut start, budget)?;
            let middle = needed.middle();
            tried.retain(|correction| room_for(correction.value).range.meet(needed).is_some());
            let lengths = (0..4).filter_map(|more| middle.rounded(room.typed.places() as i32 + more).ok());
            let fitting = lengths.filter(|&value| room_for(value).range.meet(needed).is_some()).take(1);
            tried.extend(fitting.map(|value| Correction::other(room.typed, value)));
            tries = TRIES;
        }
        let neighbours = Neighbours::of(self.results, cell);
        let fit = |value: Value| {
            neighbours.as_ref().map_or(0.0, |near| near.weight(value) - near.weight(room.typed))
        };
        tried.iter_mut().for_each(|correction| correction.weight += fit(correction.value));
        tried.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        let last_resort = tried.iter().skip(tries).find(|correction| correction.slip.is_none()).copied();
        tried.into_iter().take(tries).chain(last_resort).find_map(|correction| {
            case.rooms.insert(cell, room_for(correction.value));
            start.insert(cell, correction.value);
            let Finding::Digits(digits) = (!budget.is_spent()).then(|| case.search(&start, budget))? else {
                return None;
            };
            Some(Remedy { cell, blame: Blame::Input, correction, case: case.clone(), digits })
        })
    }

    /// About where an input must lie for its part to tie, found by letting it go anywhere and following the lines.
    fn needed(&self, cell: CellId, room: Room, start: &mut Guess, budget: &mut Budget) -> Option<Range> {
        let far = Value::from(1_000_000_000_000_000_000);
        let anywhere = Range {
            low: Operator::Subtract.apply(room.typed, far).ok()?,
            high: Operator::Add.apply(room.typed, far).ok()?,
        };
        let mut case = self.clone();
        case.rooms.insert(cell, Room { range: anywhere, ..room });
        let parts = Parts::of(&case, start);
        let part = parts
            .parts
            .iter()
            .find(|part| part.contains(&Task::Cell(cell)))
            .filter(|_| budget.spend(parts.steps))?;
        let limits = Limits::default();
        Search::of(&parts, part, budget, |search| {
            let mut sketched = |guess: Guess| (search.sketch(&guess, View::Within(&limits)), guess);
            // A moved point is too far for straight lines to find.
            let is_leap = |correction: &Correction| {
                matches!(correction.slip, Some(Slip::PointMoved | Slip::SignChanged))
            };
            let leaps =
                corrections(room.typed).into_iter().filter(is_leap).map(|correction| correction.value);
            let starts = [room.typed].into_iter().chain(leaps).map(|value| {
                let mut guess = parts.share(part, start);
                guess.insert(cell, value);
                sketched(guess)
            });
            let (mut sketch, mut guess) = starts.min_by(|a, b| a.0.miss().total_cmp(&b.0.miss()))?;
            let mut margin = f64::NEG_INFINITY;
            for _ in 0..ROUNDS {
                let best = search.ask(&sketch, Sketch::best_move)??;
                let steps = [1.0, 0.5, 0.2, 0.05].into_iter().find_map(|share| {
                    let next = search.after(&sketch, &guess, Some(&best), share);
                    let next_sketch = search.sketch(&next, View::Within(&limits));
                    (next_sketch.miss() < sketch.miss()).then_some((next_sketch, next))
                });
                let miss = sketch.miss();
                margin = best.margin;
                let Some(next) = steps else { break };
                (sketch, guess) = next;
                // Near the answer the miss stops falling fast, and the lines are straight enough.
                if sketch.miss() == 0.0 || sketch.miss() > 0.98 * miss {
                    break;
                }
            }
            let is_own = |meaning: Meaning| matches!(meaning, Meaning::Input(own, _) if own == cell);
            let unknown = sketch.unknowns.iter().position(|unknown| is_own(unknown.meaning))?;
            // A rounding on the way may make up for what the lines lack, so a near miss is still tried.
            let lacking = margin.min(0.0) * 1.001 - if sketch.forks.is_empty() { 0.0 } else { 0.5 };
            if margin < -2.0 && sketch.forks.is_empty() {
                return None;
            }
            let leeway = search.ask(&sketch, |sketch| sketch.leeway(unknown as u32, lacking))?;
            let end = |by: f64, otherwise: Value| moved(guess[&cell], by).unwrap_or(otherwise);
            let needed = Range { low: end(leeway.low, anywhere.low), high: end(leeway.high, anywhere.high) };
            start.extend(guess);
            Some(needed)
        })
    }
}
