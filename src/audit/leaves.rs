//! Follows two exhibits' formulas back from a figure for as long as they agree.

use super::CauseKind;
use super::matching::Matching;
use crate::eval::{Results, Status};
use crate::model::{CellId, Map};
use crate::plan::{Term, TermKind};
use crate::value::Value;

/// A figure at which the formulas are followed no further.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub(super) old: CellId,
    pub(super) new: CellId,
    /// The old value and the new.
    pub(super) values: [Value; 2],
    pub(super) kind: CauseKind,
}

struct Walk<'a> {
    matching: &'a Matching<'a>,
    /// The old figure that each new one stands for. Policy years may have moved on between them.
    paired: Map<CellId, CellId>,
    /// The formulas last compared use keys, such as the policy year, that differ.
    keys_moved: bool,
}

/// The leaves under a figure, in the order of the new exhibit. None if one has no value.
pub(super) fn leaves(matching: &Matching<'_>, old: CellId, new: CellId) -> Option<Vec<Leaf>> {
    let mut walk = Walk { matching, paired: [(new, old)].into_iter().collect(), keys_moved: false };
    let (mut leaves, mut done) = (Vec::new(), 0);
    while let Some((&new, &old)) = walk.paired.get_index(done) {
        let known = walk.paired.len();
        (done, walk.keys_moved) = (done + 1, false);
        let is_overridden =
            [matching.old.status(old), matching.new.status(new)].contains(&Status::Overridden);
        let kind = match (matching.old.live_formula(old), matching.new.live_formula(new)) {
            _ if is_overridden => CauseKind::Override,
            _ if matching.old.inputs.reason(old).or(matching.new.inputs.reason(new)).is_some() => {
                CauseKind::Selection
            }
            (None, None) => CauseKind::Input,
            (Some(old), Some(new)) if walk.agree(old, new) => match walk.keys_moved {
                true => CauseKind::Keys,
                false => continue,
            },
            _ => CauseKind::Method,
        };
        walk.paired.truncate(known);
        leaves.push(Leaf { old, new, values: [matching.old.at(old)?, matching.new.at(new)?], kind });
    }
    leaves.sort_by_key(|leaf| leaf.new);
    Some(leaves)
}

/// A cell's keys that are words, which unlike years cannot move on.
fn worded_keys(results: &Results, cell: CellId) -> Vec<&str> {
    let (frame, position) = (&results.model().frame, results.model().position(cell));
    position
        .iter()
        .filter(|&(axis, key)| frame[axis].key_value(key).is_none())
        .map(|(axis, key)| frame[axis].key_name(key))
        .collect()
}

impl Walk<'_> {
    fn all_agree<'t>(
        &mut self,
        mut old: impl Iterator<Item = &'t Term>,
        mut new: impl Iterator<Item = &'t Term>,
    ) -> bool {
        loop {
            match (old.next(), new.next()) {
                (Some(old), Some(new)) if self.agree(old, new) => {}
                (old, new) => return old.is_none() && new.is_none(),
            }
        }
    }

    /// Whether two terms do the same to matching figures, which it pairs.
    fn agree(&mut self, old: &Term, new: &Term) -> bool {
        match (&old.kind, &new.kind) {
            (TermKind::Literal(a), TermKind::Literal(b)) => a == b,
            (TermKind::Key(a), TermKind::Key(b)) => {
                self.keys_moved |= a != b;
                true
            }
            (TermKind::Negate(a), TermKind::Negate(b)) => self.agree(a, b),
            (TermKind::Chain(a), TermKind::Chain(b)) => {
                a.operators().eq(b.operators()) && self.all_agree(a.operands(), b.operands())
            }
            (TermKind::Call(a), TermKind::Call(b)) => {
                a.function.name == b.function.name && self.all_agree(a.arguments.iter(), b.arguments.iter())
            }
            (TermKind::Series(a), TermKind::Series(b)) => {
                a.drops_extremes == b.drops_extremes && self.all_agree(a.points.iter(), b.points.iter())
            }
            (&TermKind::Cell(a), &TermKind::Cell(b)) => {
                let (old, new) = (self.matching.old, self.matching.new);
                let is_same_line = self.matching.old_line(new.model()[b].line) == Some(old.model()[a].line);
                is_same_line
                    && worded_keys(old, a) == worded_keys(new, b)
                    && *self.paired.entry(b).or_insert(a) == a
            }
            _ => false,
        }
    }
}
