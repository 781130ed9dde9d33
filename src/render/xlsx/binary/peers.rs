//! What the same part of a formula is like in all the cells of its line, so that they get the same guard.

use super::drift::{Drift, Form, decade};
use super::spelled::Spelled;

/// The worst of each thing that calls for a guard.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peers {
    form: Form,
    grain: Option<i32>,
    rests_on_signs: bool,
    distance: f64,
    size: f64,
    is_irrational: bool,
    pub(super) has_lost_digits: bool,
    /// One is a short decimal that has lost digits, and can be rounded back to it.
    pub(super) can_be_restored: bool,
    pub(super) has_zero: bool,
    /// The size of the smallest that is not a short decimal, which a rounding would cut short.
    pub(super) least_long: f64,
}

impl Peers {
    /// Of a part that stands alone.
    pub(crate) fn of(part: &Spelled) -> Self {
        let (drift, has_lost_digits) = (&part.drift, part.drift.has_lost_digits());
        // Only a root, a logarithm or the like leaves the engine this much noise.
        let is_irrational = drift.value.is_none_or(|value| {
            value.noise() > 1e-20 * drift.size() && !drift.ends_at(10 - decade(drift.size()))
        });
        let can_be_restored = has_lost_digits && drift.present_places().is_some();
        Self {
            form: drift.form,
            grain: drift.grain,
            rests_on_signs: drift.rests_on_signs,
            distance: drift.distance(),
            size: drift.size(),
            is_irrational,
            has_lost_digits,
            can_be_restored,
            has_zero: has_lost_digits && drift.size() == 0.0,
            least_long: if drift.size() == 0.0 || can_be_restored { f64::INFINITY } else { drift.size() },
        }
    }

    pub(crate) fn with(self, other: Self) -> Self {
        Self {
            form: self.form.max(other.form),
            grain: self.grain.zip(other.grain).map(|(a, b)| a.max(b)),
            rests_on_signs: self.rests_on_signs || other.rests_on_signs,
            distance: self.distance.max(other.distance),
            size: self.size.max(other.size),
            is_irrational: self.is_irrational && other.is_irrational,
            has_lost_digits: self.has_lost_digits || other.has_lost_digits,
            can_be_restored: self.can_be_restored || other.can_be_restored,
            has_zero: self.has_zero || other.has_zero,
            least_long: self.least_long.min(other.least_long),
        }
    }
}

impl Spelled {
    /// Itself and its peers together.
    pub(super) fn worst(&self) -> Peers {
        let own = Peers::of(self);
        self.peers.map_or(own, |peers| own.with(peers))
    }

    /// Whether a spreadsheet is unlikely ever to find it on a half, since its digits never end.
    pub(super) fn is_irrational(&self) -> bool {
        self.worst().is_irrational
    }

    /// Its drift as a guard is to be chosen for it. That is never passed on to what is computed from it,
    /// or each cell of a chain would be taken for worse than the last.
    pub(super) fn widest(&self) -> Drift {
        let Some(peers) = self.peers else { return self.drift };
        Drift {
            form: self.drift.form.max(peers.form),
            grain: self.drift.grain.zip(peers.grain).map(|(a, b)| a.max(b)),
            rests_on_signs: self.drift.rests_on_signs || peers.rests_on_signs,
            peers_distance: peers.distance,
            peers_size: peers.size,
            ..self.drift
        }
    }

    pub(super) fn widened(self) -> Self {
        Self { drift: self.widest(), ..self }
    }
}
