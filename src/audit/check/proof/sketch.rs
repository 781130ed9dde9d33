//! What one walk through the formulas has learnt: a linear picture of the claims, with its error bounded.

use super::case::Task;
use super::quantity::{Quantity, Spread, UnknownId};
use super::stair::Stair;
use crate::audit::check::range::Range;
use crate::model::{CellId, Map};
use crate::plan::Term;
use crate::value::Value;

/// A quantity with more slopes than this becomes an unknown of its own, so that a long chain stays sparse.
const MOST_SLOPES: usize = 48;

/// Where in the exhibit the search can narrow things down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Site {
    /// An input's digits.
    Input(CellId),
    /// A line's own rounding.
    Line(CellId),
    /// A part of a formula, by its address, and which two of its operands are compared.
    Step(usize, [usize; 2]),
}

impl Site {
    pub(super) fn of(term: &Term, operands: [usize; 2]) -> Self {
        Self::Step(std::ptr::from_ref(term).addr(), operands)
    }
}

/// The part of all possible digits that is being looked at: an input's range, or a stair's results.
pub(super) type Limits = Map<Site, Range>;

#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning {
    Input(CellId, Value),
    /// What a rounding adds or drops. It is nothing when the unknown has moved this far.
    Rounding(f64),
    /// It stands for a long sum.
    Link,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Unknown {
    pub(super) meaning: Meaning,
    pub(super) spread: Spread,
    /// A move that counts as 1.
    pub(super) scale: f64,
}

/// A quantity's move, which must lie within `allowed`.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) slopes: Vec<(UnknownId, f64)>,
    pub(super) slack: Spread,
    pub(super) allowed: Spread,
    /// A margin that counts as 1.
    pub(super) scale: f64,
}

/// A stair whose result the digits in view do not settle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fork {
    pub(super) site: Site,
    pub(super) stair: Stair,
    pub(super) results: Range,
    /// Its result at the guess.
    pub(super) at: Value,
    pub(super) rounding: Option<UnknownId>,
}

#[derive(Debug, Default)]
pub(super) struct Sketch {
    pub(super) unknowns: Vec<Unknown>,
    pub(super) rows: Vec<Row>,
    pub(super) forks: Vec<Fork>,
    /// The tasks that no digits in view can satisfy.
    pub(super) refuted: Vec<Task>,
    /// Some formula has no value at the guess, so nothing is known of it.
    pub(super) is_blind: bool,
    /// The work done, in steps.
    pub(super) steps: u64,
}

impl Sketch {
    pub(super) fn unknown(&mut self, meaning: Meaning, spread: Spread, scale: f64) -> UnknownId {
        self.unknowns.push(Unknown { meaning, spread, scale });
        self.unknowns.len() as UnknownId - 1
    }

    /// How far the unknowns can move a straight line.
    pub(super) fn reach(&self, slopes: &[(UnknownId, f64)]) -> Spread {
        let part =
            |&(unknown, slope): &(UnknownId, f64)| self.unknowns[unknown as usize].spread.scaled(slope);
        slopes.iter().map(part).fold(Spread::NONE, Spread::plus)
    }

    /// The size of a straight line's ordinary moves.
    pub(super) fn size(&self, slopes: &[(UnknownId, f64)]) -> f64 {
        let part = |&(unknown, slope): &(UnknownId, f64)| self.unknowns[unknown as usize].scale * slope.abs();
        Some(slopes.iter().map(part).sum()).filter(|size: &f64| size.is_normal()).unwrap_or(1e-12)
    }

    /// The quantity with the tighter of its two bounds, and with few slopes.
    pub(super) fn tidy(&mut self, mut quantity: Quantity) -> Quantity {
        self.steps += 4 + quantity.slopes.len() as u64;
        let linear = self.reach(&quantity.slopes).plus(quantity.slack);
        quantity.spread = quantity.spread.meet(linear).unwrap_or(quantity.spread);
        if quantity.slopes.len() <= MOST_SLOPES {
            return quantity;
        }
        let Quantity { at, mut slopes, slack, spread } = quantity;
        let scale = self.size(&slopes);
        let link = self.unknown(Meaning::Link, self.reach(&slopes), scale);
        slopes.push((link, -1.0));
        self.rows.push(Row { slopes, slack: Spread::NONE, allowed: Spread::NONE, scale });
        Quantity { slack, ..Quantity::of_unknown(at, link, spread) }
    }

    /// One of several ways that a formula may go, as a stand-in for them all: they lie within `spread`.
    pub(super) fn standing_for(&self, quantity: Quantity, spread: Spread) -> Quantity {
        let slack = spread.plus(self.reach(&quantity.slopes).scaled(-1.0));
        Quantity { slack, spread, ..quantity }
    }

    /// By how many margins the guess itself misses the worst row.
    pub(super) fn miss(&self) -> f64 {
        let miss = |row: &Row| row.allowed.low.max(-row.allowed.high) / row.scale;
        if self.is_blind { f64::INFINITY } else { self.rows.iter().map(miss).fold(0.0, f64::max) }
    }
}
