//! Follows two exhibits' formulas back from a figure for as long as they agree.

use foldhash::HashMap;

use super::{CauseKind, Pair};
use crate::audit::matching::Matching;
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
    /// Workings that the formulas last compared use, each with the position of the one that reads it.
    workings: Vec<(Pair, Option<usize>)>,
    /// Workings that are known to differ, and how.
    unlike: HashMap<Pair, CauseKind>,
}

/// The leaves under a figure, in the order of the new exhibit. None if one has no value.
pub(super) fn leaves(matching: &Matching<'_>, old: CellId, new: CellId) -> Option<Vec<Leaf>> {
    let mut walk = Walk {
        matching,
        paired: [(new, old)].into_iter().collect(),
        keys_moved: false,
        workings: Vec::new(),
        unlike: HashMap::default(),
    };
    let (mut leaves, mut done) = (Vec::new(), 0);
    while let Some((&new, &old)) = walk.paired.get_index(done) {
        let known = walk.paired.len();
        done += 1;
        if matching.new.model().is_working(new) {
            continue;
        }
        let Some(kind) = given_as(matching, [old, new]).or_else(|| walk.difference([old, new])) else {
            continue;
        };
        walk.paired.truncate(known);
        leaves.push(Leaf { old, new, values: [matching.old.at(old)?, matching.new.at(new)?], kind });
    }
    leaves.sort_by_key(|leaf| leaf.new);
    Some(leaves)
}

/// How a figure was given, if it has no formulas to follow.
pub(super) fn given_as(matching: &Matching<'_>, [old, new]: Pair) -> Option<CauseKind> {
    if [matching.old.status(old), matching.new.status(new)].contains(&Status::Overridden) {
        Some(CauseKind::Override)
    } else if matching.old.inputs.reason(old).or(matching.new.inputs.reason(new)).is_some() {
        Some(CauseKind::Selection)
    } else {
        matching
            .old
            .live_formula(old)
            .or(matching.new.live_formula(new))
            .is_none()
            .then_some(CauseKind::Input)
    }
}

/// A cell's keys that are words, which unlike years cannot move on.
pub(super) fn worded_keys(results: &Results, cell: CellId) -> Vec<&str> {
    let (frame, position) = (&results.model().frame, results.model().position(cell));
    position
        .iter()
        .filter(|&(axis, key)| frame[axis].key_value(key).is_none())
        .map(|(axis, key)| frame[axis].key_name(key))
        .collect()
}

impl Walk<'_> {
    /// How two figures' formulas differ, if they do. Their workings count as part of them.
    fn difference(&mut self, figure: Pair) -> Option<CauseKind> {
        self.workings = vec![(figure, None)];
        let (mut next, mut difference) = (0, None);
        while let Some(&([old, new], _)) = self.workings.get(next) {
            let known = self.workings.len();
            self.keys_moved = false;
            let formulas = self.matching.old.live_formula(old).zip(self.matching.new.live_formula(new));
            let kind = self.unlike.get(&[old, new]).copied().or_else(|| match formulas {
                Some((old, new)) if self.agree(old, new) => self.keys_moved.then_some(CauseKind::Keys),
                _ => Some(CauseKind::Method),
            });
            self.workings[known..].iter_mut().for_each(|(_, reader)| *reader = Some(next));
            if let Some(kind) = kind {
                for at in std::iter::successors(Some(next), |&at| self.workings[at].1) {
                    if self.unlike.insert(self.workings[at].0, kind) == Some(kind) {
                        break;
                    }
                }
                if difference.insert(kind) == &CauseKind::Method {
                    break;
                }
            }
            next += 1;
        }
        difference
    }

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
        let Matching { old: was, new: is, .. } = *self.matching;
        let working =
            |results: &Results, term: &Term| term.as_cell().filter(|&cell| results.model().is_working(cell));
        match (working(was, old), working(is, new)) {
            (Some(old), Some(new)) => {
                if !self.paired.contains_key(&new) {
                    self.workings.push(([old, new], None));
                }
                return *self.paired.entry(new).or_insert(old) == old;
            }
            (None, None) => {}
            _ => return false,
        }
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
                let is_same_line = self.matching.old_line(is.model()[b].line) == Some(was.model()[a].line);
                is_same_line
                    && worded_keys(was, a) == worded_keys(is, b)
                    && *self.paired.entry(b).or_insert(a) == a
            }
            _ => false,
        }
    }
}
