//! Rounding and whole parts that go the way they do in decimal.

use super::drift::{Drift, FORGIVEN, Form, ROOM, STEP, decade, unit};
use super::spelled::Spelled;
use super::stakes::Stake;
use crate::value::rounding::Direction;
use crate::value::{Precedence, Reckoned};

/// A nudge moves a figure by a multiple of this share of it.
const NUDGE: f64 = 1e-15;
/// From so many units of the last place on, LibreOffice's ROUND soon stops forgiving any error.
const MANY_UNITS: f64 = 1e9;
/// The digits that a spreadsheet looks at. LibreOffice's ROUNDUP, ROUNDDOWN and TRUNC look at fewer.
const DIGITS: i32 = 15;
const FEW_DIGITS: i32 = 12;

/// A decision to be made of a figure.
#[derive(Clone, Copy)]
struct Decision {
    places: i32,
    direction: Direction,
    digits: i32,
}

impl Decision {
    /// Whether the spreadsheet's own function forgives a few steps, for figures like this one.
    fn forgives(self, drift: &Drift) -> bool {
        // LibreOffice's ROUND to a whole number forgives nothing, nor can CEILING and FLOOR be relied on to.
        let can =
            if self.direction == Direction::Nearest { self.places != 0 } else { self.digits == FEW_DIGITS };
        can && drift.largest() < MANY_UNITS * unit(self.places)
    }

    /// Whether the spreadsheet decides the present figure as the engine does, given so many nudges.
    fn follows(self, drift: &Drift, nudges: u32) -> bool {
        let Self { places, direction, digits } = self;
        let Some(past) = drift.gap(drift.at_places(places, Direction::Nearest)) else { return true };
        let (size, half, past) = (drift.size(), unit(places) / 2.0, past * drift.float().signum());
        let nudge = f64::from(nudges) * NUDGE * size;
        let blur = if size > 0.0 { unit(digits - 1 - decade(size)) } else { 0.0 };
        let reach =
            drift.distance() + nudge + if direction == Direction::AwayFromZero { blur } else { blur / 2.0 };
        // How far the nearest boundary is, and whether the figure goes the way that the boundary does.
        let (gap, goes_alike) = match direction {
            Direction::Nearest => (half - past.abs(), past < 0.0),
            Direction::TowardZero => (past.abs(), past >= 0.0),
            Direction::AwayFromZero => (past.abs(), past <= 0.0),
        };
        let forgiven = match drift.form {
            _ if nudges > 0 => nudge - 2.0 * STEP * size,
            _ if self.forgives(drift) => (f64::from(FORGIVEN) + 0.5) * STEP * size,
            Form::Whole | Form::Clean if places <= 0 => STEP * size,
            _ => 0.0,
        };
        // What is exactly a short decimal is not moved by the engine's noise.
        let distance =
            if drift.is_clean() && past.abs() % half < half * 1e-9 { drift.error } else { drift.distance() };
        let is_idle = (direction == Direction::Nearest || digits == FEW_DIGITS)
            && (past, nudges) == (0.0, 0)
            && drift.error <= STEP * size
            && drift.ends_at(digits - 1 - decade(size));
        gap > reach
            || goes_alike && distance <= gap.max(0.0) + forgiven && gap + reach < 2.0 * half
            || is_idle
    }

    /// The guards to try, as places to clear it to and then nudges. The first suits any inputs best.
    fn guards(self, drift: &Drift) -> Vec<(Option<i32>, u32)> {
        let places = self.places.max(0);
        let roomy = drift.clear_places(ROOM).min((places + 10).max(14));
        let is_short = drift.form.steps() <= FORGIVEN && !drift.rests_on_signs;
        let usual = match drift.form {
            _ if is_short => None,
            _ if drift.clear_grain().is_some() => drift.clear_grain(),
            Form::Cancelled => Some(roomy),
            _ => drift.rests_on_signs.then_some(roomy.max(places + 8)),
        };
        let mut guards = Vec::new();
        for clearing in [usual, Some(drift.clear_places(1.0)), None] {
            let clearing =
                clearing.filter(|&clearing| clearing > self.places || Some(clearing) == drift.grain);
            // A guard that is idle at this size leaves the figure as it was.
            let is_idle = clearing.is_some_and(|clearing| clearing > drift.clear_places(1.0));
            let cleared = clearing.filter(|_| !is_idle).map_or(*drift, |places| drift.cleared(places));
            let nudges = |steps: f64| ((steps + 2.0) * STEP / NUDGE).ceil() as u32;
            let is_forgiven = cleared.form.steps() <= FORGIVEN && self.forgives(&cleared)
                || cleared.is_clean() && self.places <= 0 && self.direction == Direction::Nearest;
            let by_form = if is_forgiven || cleared.form == Form::Cancelled {
                0
            } else {
                nudges(cleared.form.steps().into())
            };
            let by_figures = nudges((cleared.distance() / (STEP * cleared.size())).min(400.0));
            guards.extend([by_form, by_figures, 0].map(|nudges| (clearing, nudges)));
        }
        guards
    }

    /// The figure with the first guard that lets the spreadsheet follow, if one does.
    fn guarded(self, figure: &Spelled, is_irrational: bool) -> Result<String, String> {
        let guarded = |(clearing, nudges): (Option<i32>, u32)| {
            let mut guarded = clearing.map_or_else(|| figure.clone(), |places| figure.cleared(places));
            if clearing.is_some_and(|places| places > figure.drift.clear_places(1.0)) {
                guarded.drift = Drift { error: guarded.drift.error, ..figure.drift };
            }
            let sign = if self.direction == Direction::AwayFromZero { '-' } else { '+' };
            let text = match nudges {
                0 => guarded.text.clone(),
                _ => format!("{}*(1{sign}{nudges}E-15)", guarded.beside(Precedence::Sum)),
            };
            if self.follows(&guarded.drift, nudges) { Ok(text) } else { Err(text) }
        };
        let mut tried =
            is_irrational.then_some((None, 0)).into_iter().chain(self.guards(&figure.drift)).map(guarded);
        tried
            .next()
            .unwrap_or_else(|| Err(figure.text.clone()))
            .or_else(|usual| tried.find_map(Result::ok).ok_or(usual))
    }
}

impl Spelled {
    /// `ROUND`, `ROUNDUP` or `ROUNDDOWN` of a figure that has not yet had the guard that it is owed.
    pub(crate) fn rounded(self, direction: Direction, places: &Self) -> Self {
        let count =
            places.drift.value.and_then(|places| places.whole().ok()).unwrap_or(0).clamp(-40, 40) as i32;
        let (raw, to, is_irrational) = (self.widest(), &places.text, self.is_irrational());
        let value = raw.at_places(count, direction);
        let own = if places.drift.is_constant { Drift::rounded(value, count) } else { Drift::typed(value) };
        let own = own.unsigned_if(raw.is_never_negative);
        // What has no more places than are kept is nowhere near a half.
        let is_ready = direction == Direction::Nearest
            && places.drift.is_constant
            && !self.is_test
            && raw.clear_grain().is_some_and(|grain| grain <= count)
            && raw.distance() < unit(count) / 8.0;
        if is_ready && raw.form == Form::Whole && raw.is_constant {
            return self;
        } else if is_ready {
            return Self::operand(format!("ROUND({},{to})", self.text), own.made_from([&raw, &places.drift]));
        }
        let figure = self.number(Stake::Decided).widened();
        let at = |digits: i32| Decision { places: count, direction, digits }.guarded(&figure, is_irrational);
        let (short, long) = match direction {
            Direction::Nearest => ("ROUND", None),
            Direction::AwayFromZero => ("ROUNDUP", Some("CEILING")),
            Direction::TowardZero => ("ROUNDDOWN", Some("FLOOR")),
        };
        let usual = at(if long.is_some() { FEW_DIGITS } else { DIGITS });
        let long = long.filter(|_| usual.is_err() || raw.largest() >= MANY_UNITS * unit(count));
        let guarded = if long.is_some() { at(DIGITS) } else { usual };
        let drift = own.made_from([&figure.drift, &places.drift]).doubted_unless(guarded.is_ok());
        let (Ok(text) | Err(text)) = guarded;
        let text = match long {
            None => format!("{short}({text},{to})"),
            Some(long) => {
                format!("ROUND(_xlfn.{long}.MATH({text},10^-{},1),{to})", places.beside(Precedence::Power))
            }
        };
        Self::operand(text, drift)
    }

    /// The whole part, as a count of days, months or places. Excel takes that itself of what is typed.
    pub(crate) fn whole(&self) -> Self {
        let is_plain =
            self.widest().is_clean() && self.drift.ends_at(0) && self.drift.error <= STEP * self.drift.size();
        if is_plain {
            return Self {
                drift: Drift::rounded(self.drift.value, 0).made_from([&self.drift]),
                ..self.clone()
            };
        }
        self.whole_by("TRUNC", Direction::TowardZero)
    }

    pub(super) fn whole_by(&self, function: &str, direction: Direction) -> Self {
        if self.widest().form == Form::Whole {
            return self.clone();
        }
        let cleared = self.decisive();
        let follows = Decision { places: 0, direction, digits: FEW_DIGITS }.follows(&cleared.drift, 0);
        let value: Option<Reckoned> = self.drift.at_places(0, direction);
        let drift = Drift::rounded(value, 0).made_from([&self.drift]).doubted_unless(follows);
        Self::operand(format!("{function}({})", cleared.text), drift)
    }
}
