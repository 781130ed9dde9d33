//! Finds history that the new exhibit states differently.

use foldhash::HashSet;

use super::{NEW, OLD, Pair, keys};
use crate::audit::FigureChange;
use crate::audit::matching::Matching;
use crate::eval::Results;
use crate::model::{CellId, LineId, Role};

pub(super) struct Restated {
    pairs: Vec<Pair>,
    /// In the new exhibit.
    lines: HashSet<LineId>,
}

impl Restated {
    /// Among the inputs of the lines that a figure rests on.
    pub(super) fn under(matching: &Matching<'_>, figure: Pair) -> Self {
        let sides @ [old, new] = matching.sides();
        let feeds = [OLD, NEW].map(|side| {
            sides[side].plan().feeding(&[figure[side]], |cell| sides[side].live_formula(cell).is_none())
        });
        let restated = |line: LineId| {
            let lines = [matching.old_line(line)?, line];
            let cells = [OLD, NEW].map(|side| inputs_of(sides[side], lines[side]));
            let periods = [OLD, NEW].map(|side| {
                let model = sides[side].model();
                let axes = model[lines[side]].shape.axes().iter().filter(|_| !cells[side].is_empty());
                axes.filter_map(|&axis| keys::latest_period(&model.frame[axis])).collect::<Vec<_>>()
            });
            // Other inputs for the same exhibit and the same years are a what-if, and no restatement.
            let is_another_filing =
                periods[OLD] != periods[NEW] || old.plan().file.name != new.plan().file.name;
            let is_used =
                [OLD, NEW].iter().any(|&side| cells[side].iter().any(|cell| feeds[side][cell.index()]));
            let are_weights = [OLD, NEW].iter().all(|&side| keys::are_weights(sides[side], &cells[side]));
            if periods[NEW].is_empty() || !is_another_filing || !is_used || are_weights {
                return None;
            }
            let [mut same, moved] = keys::pairings(sides, [&cells[OLD], &cells[NEW]]);
            let differs = |pair: &Pair| old.at(pair[OLD]) != new.at(pair[NEW]);
            same.retain(differs);
            // Figures that moved on with the years belong to a year's age, and not to the year.
            (moved.len() < 2 || moved.iter().any(differs)).then_some(same)
        };
        let pairs: Vec<_> = new.model().all_lines().filter_map(restated).flatten().collect();
        Self { lines: pairs.iter().map(|pair| new.model()[pair[NEW]].line).collect(), pairs }
    }

    pub(super) fn has(&self, line: LineId) -> bool {
        self.lines.contains(&line)
    }

    pub(super) fn figures(&self, matching: &Matching<'_>) -> Vec<FigureChange> {
        self.pairs.iter().map(|pair| matching.change(pair.map(Some))).collect()
    }
}

fn inputs_of(results: &Results, line: LineId) -> Vec<CellId> {
    results.model()[line].cells().filter(|&cell| results.model().role(cell) == Role::Input).collect()
}
