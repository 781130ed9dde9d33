//! Cuts a case into parts that share no hidden digits, so that each can be searched alone.

use foldhash::HashMap;
use petgraph::unionfind::UnionFind;

use super::case::{Case, Demands, Guess, Task};
use super::sketch::Limits;
use super::walk::{Quantities, View, Walk};
use crate::model::Map;

pub(super) struct Parts<'c> {
    pub(super) case: &'c Case<'c>,
    pub(super) demands: Demands,
    /// What one walk through the whole case found. A part reads only fixed values from outside itself.
    settled: Quantities,
    /// Those that ask something of the digits, each in the order of evaluation.
    pub(super) parts: Vec<Vec<Task>>,
    pub(super) steps: u64,
}

impl<'c> Parts<'c> {
    pub(super) fn of(case: &'c Case<'c>, guess: &Guess) -> Self {
        let (tasks, demands, none, limits) =
            (case.tasks(None), case.demands(), Quantities::default(), Limits::default());
        let mut walk = Walk::new(case, &demands, &none, guess, View::Within(&limits));
        let (mut joined, mut loose, mut asking) =
            (UnionFind::<usize>::new(tasks.len()), HashMap::default(), Vec::new());
        for (index, &task) in tasks.iter().enumerate() {
            let asked = |walk: &Walk<'_>| (walk.sketch.rows.len(), walk.sketch.refuted.len());
            let before = asked(&walk);
            walk.visit(task);
            let asks = asked(&walk) != before || std::mem::take(&mut walk.sketch.is_blind);
            let is_loose = match task {
                Task::Cell(cell) if walk.quantity(cell).is_none_or(|quantity| !quantity.is_fixed()) => {
                    loose.insert(cell, index).is_none()
                }
                _ => false,
            };
            if asks || is_loose {
                case.reads(task)
                    .iter()
                    .filter_map(|cell| loose.get(cell))
                    .for_each(|&read| _ = joined.union(index, read));
            }
            asking.extend(asks.then_some(index));
        }
        let mut parts: Map<usize, Vec<Task>> =
            asking.into_iter().map(|index| (joined.find_mut(index), Vec::new())).collect();
        for (index, &task) in tasks.iter().enumerate() {
            parts.get_mut(&joined.find_mut(index)).into_iter().for_each(|part| part.push(task));
        }
        let (settled, steps) = (walk.quantities, walk.sketch.steps + case.rooms.len() as u64);
        Self { case, demands, settled, parts: parts.into_values().collect(), steps }
    }

    pub(super) fn walk<'w>(&'w self, part: &[Task], guess: &'w Guess, view: View<'w>) -> Walk<'w> {
        Walk::new(self.case, &self.demands, &self.settled, guess, view).through(part)
    }

    /// The part's share of a guess.
    pub(super) fn share(&self, part: &[Task], guess: &Guess) -> Guess {
        let own = |task: &Task| match task {
            Task::Cell(cell) => {
                Some((*cell, guess.get(cell).copied().unwrap_or(self.case.rooms.get(cell)?.typed)))
            }
            Task::Requirement(_) => None,
        };
        part.iter().filter_map(own).collect()
    }
}
