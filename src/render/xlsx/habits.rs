//! What each part of a formula does over all the cells that share it.
//!
//! The cells are spelled twice: once to learn this, and once to write all of a line's cells alike.

use foldhash::HashMap;

use super::addresses::{Address, Stretch};
use super::binary::Peers;
use crate::model::DefinitionId;

/// A formula, whether it is that of a total, and a stretch of its text.
pub(super) type Part = (DefinitionId, bool, u32, u32);

/// How a reference moves as its reader does.
struct Motion {
    /// The first reader, and the cell that it reads.
    first: [Address; 2],
    readers: usize,
    /// For rows and for columns: whether it has always stayed, and whether it has always moved in step.
    ways: [[bool; 2]; 2],
}

#[derive(Default)]
pub(super) struct Habits {
    peers: HashMap<Part, Peers>,
    motions: HashMap<Part, Motion>,
    /// The corners of all that a series has covered, as long as it has always been a whole row or column of its line.
    areas: HashMap<Part, Option<[Address; 2]>>,
    /// For a position, whether counting the headings across, and down, has always given it.
    counts: HashMap<Part, [bool; 2]>,
    pub(super) are_learnt: bool,
}

impl Habits {
    pub(super) fn learn(&mut self, part: Part, own: impl FnOnce() -> Peers) {
        if !self.are_learnt {
            let own = own();
            self.peers.entry(part).and_modify(|peers| *peers = peers.with(own)).or_insert(own);
        }
    }

    pub(super) fn peers(&self, part: Part) -> Option<Peers> {
        self.peers.get(&part).copied().filter(|_| self.are_learnt)
    }

    /// The corners of all the ranges that a series is, once they are known and if each `is_whole`.
    pub(super) fn area(
        &mut self,
        part: Part,
        Stretch { first, last }: Stretch,
        is_whole: bool,
    ) -> Option<[Address; 2]> {
        let area = self.areas.entry(part).or_insert(Some([first, last]));
        *area = area.filter(|[top, _]| is_whole && top.sheet == first.sheet).map(|[top, end]| {
            [
                Address { row: top.row.min(first.row), column: top.column.min(first.column), ..top },
                Address { row: end.row.max(last.row), column: end.column.max(last.column), ..end },
            ]
        });
        area.filter(|_| self.are_learnt)
    }

    /// Which of the two ways of counting, of those that `give` a position here, give it everywhere.
    pub(super) fn counts(&mut self, part: Part, give: [bool; 2]) -> [bool; 2] {
        let known = self.counts.entry(part).or_insert(give);
        *known = [known[0] && give[0], known[1] && give[1]];
        *known
    }

    /// Whether no anchors would let the reference be filled, as when a row reads a column.
    pub(super) fn wanders(&mut self, part: Part, reader: Address, read: Address) -> bool {
        let motion = self.motions.entry(part).or_insert(Motion {
            first: [reader, read],
            readers: 0,
            ways: [[true; 2]; 2],
        });
        if self.are_learnt {
            return motion.readers > 1 && motion.ways.contains(&[false; 2]);
        }
        let moves = |from: Address, to: Address| {
            [i64::from(to.row) - i64::from(from.row), i64::from(to.column) - i64::from(from.column)]
        };
        let moves = moves(motion.first[0], reader).into_iter().zip(moves(motion.first[1], read));
        for ([stays, follows], (reader, read)) in motion.ways.iter_mut().zip(moves) {
            (*stays, *follows) = (*stays && read == 0, *follows && read == reader);
        }
        motion.readers += 1;
        false
    }
}
