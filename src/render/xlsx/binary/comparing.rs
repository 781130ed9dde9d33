//! Comparisons and ties that come out as they do in decimal.

use super::drift::{Drift, FORGIVEN, Form, LEVEL, ROOM, STEP, decade, unit};
use super::spelled::{Clearing, Spelled};
use super::stakes::Stake;
use crate::value::{Operator, Precedence};

/// The steps of both sides that a comparison forgives.
const BOTH_SIDES: u32 = FORGIVEN + 2;

/// Whether the two can be compared as they are, whatever is typed.
fn are_plain(a: &Drift, b: &Drift) -> bool {
    let is_zero = |side: &Drift| side.is_constant && side.size() == 0.0;
    let keeps_its_sign = |side: &Drift| side.form != Form::Cancelled && !side.rests_on_signs;
    keeps_its_sign(a)
        && keeps_its_sign(b)
        && (a.form.steps() + b.form.steps() <= BOTH_SIDES || is_zero(a) || is_zero(b))
}

/// Whether the present figures compare in a spreadsheet as they do in the engine.
fn follow(a: &Drift, b: &Drift) -> bool {
    let size = a.size().max(b.size());
    // Excel compares 15 digits, and so may take figures a unit apart in the last for equal.
    let blur = if a.is_clean() && b.is_clean() { LEVEL } else { 1e-14 };
    match a.gap(b.value) {
        None => true,
        Some(0.0) => a.error + b.error <= (f64::from(BOTH_SIDES) + 0.5) * STEP * size,
        Some(gap) => gap.abs() > a.distance() + b.distance() + blur * size,
    }
}

impl Spelled {
    fn test(text: String, drift: Drift, binding: Precedence) -> Self {
        Self { binding, is_test: true, ..Self::operand(text, drift) }
    }

    pub(crate) fn compared(self, operator: Operator, other: Self) -> Self {
        self.widened().compared_as_they_are(operator, other.widened())
    }

    fn compared_as_they_are(self, operator: Operator, other: Self) -> Self {
        let value = self.drift.value.zip(other.drift.value).and_then(|(a, b)| a.apply(operator, b).ok());
        let drift = Drift::truth(value).made_from([&self.drift, &other.drift]);
        let test = |a: &str, b: &str, follows: bool| {
            Self::test(
                format!("{a}{}{b}", operator.symbol()),
                drift.doubted_unless(follows),
                Precedence::Comparison,
            )
        };
        let at_grain = |side: &Self| match side.drift.clear_grain() {
            Some(grain) if !side.drift.is_clean() => side.cleared(grain),
            _ => side.clone(),
        };
        for (a, b) in [(self.clone(), other.clone()), (at_grain(&self), at_grain(&other))] {
            if are_plain(&a.drift, &b.drift) && follow(&a.drift, &b.drift) {
                return test(&a.text, &b.text, true);
            }
        }
        let gap = match other.drift.is_constant && other.drift.size() == 0.0 {
            true => self.clone(),
            false => {
                let mut gap = self.apply(Operator::Subtract, &other);
                let sides = [&self.drift, &other.drift];
                gap.drift.peers_distance =
                    sides.iter().map(|side| side.peers_distance + STEP * side.peers_size).sum();
                gap
            }
        };
        let follows = |&places: &i32| match gap.drift.size() {
            0.0 => gap.drift.distance() < unit(places) / 2.0,
            size => size > gap.drift.distance() + unit(places) / 2.0,
        };
        let Some(places) = [ROOM, 1.0].map(|times| gap.drift.clear_places(times)).into_iter().find(follows)
        else {
            return test(&self.text, &other.text, follow(&self.drift, &other.drift));
        };
        // Sides that are about equal are about as large as either, so either can say how many places count.
        let has_size = |side: &&Self| side.drift.form != Form::Cancelled;
        let sides = [&self, &other];
        let measure = sides
            .into_iter()
            .filter(has_size)
            .min_by_key(|side| side.text.matches(|c: char| !c.is_ascii_alphanumeric()).count());
        let size = self.drift.largest().max(other.drift.largest());
        let clearing = match measure.filter(|side| side.text.len() < 200) {
            Some(side) if sides.iter().all(|side| !side.drift.is_constant && has_size(side)) => {
                let digits = if size > 0.0 { places + 1 + decade(size.max(1e-9)) } else { 13 };
                Clearing::to_digits(digits, &[&side.text], side.drift.size())
            }
            _ => places.into(),
        };
        test(&gap.cleared(clearing).text, "0", true)
    }

    /// As the test of an `if`, in which any number but 0 holds.
    pub(crate) fn condition(self) -> Self {
        let zero = Self::constant(0.into());
        if self.is_test || are_plain(&self.widest(), &zero.drift) && follow(&self.drift, &zero.drift) {
            return self;
        }
        let number = self.number(Stake::Decided);
        number.compared(Operator::NotEqual, zero)
    }

    /// `AND(...)` or `OR(...)` of conditions.
    pub(crate) fn joined(operator: Operator, tests: &[Self]) -> Self {
        let values = tests.iter().map(|test| test.drift.value);
        let value = values.reduce(|a, b| a?.apply(operator, b?).ok()).flatten();
        let texts: Vec<_> = tests.iter().map(|test| test.text.as_str()).collect();
        let text = format!("{}({})", operator.symbol().to_uppercase(), texts.join(","));
        Self::test(
            text,
            Drift::truth(value).made_from(tests.iter().map(|test| &test.drift)),
            Precedence::Operand,
        )
    }

    pub(crate) fn chosen(test: &Self, then: &Self, otherwise: &Self) -> Self {
        let holds = test.drift.value.and_then(|test| test.is_true().ok());
        let (taken, other) = if holds == Some(false) { (otherwise, then) } else { (then, otherwise) };
        let drift = taken.drift.or(&other.drift).doubted_unless(!test.drift.is_in_doubt);
        Self::operand(format!("IF({},{},{})", test.text, then.text, otherwise.text), drift)
    }
}

impl Drift {
    /// Of the result at the last of the `keys` that a value reaches.
    pub(crate) fn looked_up(&self, keys: &[Self], results: &[Self]) -> Self {
        let reached = keys.partition_point(|key| self.gap(key.value).is_some_and(|gap| gap >= 0.0));
        let taken = reached.checked_sub(1).and_then(|row| results.get(row));
        let mut nearest = keys.iter().skip(reached.saturating_sub(1)).take(2);
        let follows =
            keys.iter().chain([self]).all(|key| !key.is_in_doubt) && nearest.all(|key| follow(self, key));
        results.iter().fold(taken.copied().unwrap_or(Self::typed(None)), Self::or).doubted_unless(follows)
    }
}

/// How a spreadsheet is to tell which points of a series tie for the highest and the lowest.
pub(crate) struct Ties {
    /// How near points must be to tie, as a formula and its present value. Short decimals tie exactly.
    pub(crate) tolerance: Option<(String, f64)>,
    pub(crate) follows: bool,
}

impl Ties {
    /// `extremes` are the positions of the highest and the lowest among the `points`, which stand in `range`.
    pub(crate) fn among(points: &[Drift], extremes: [usize; 2], range: &str) -> Self {
        const SHARE: f64 = 1e-14;
        let most = |measure: fn(&Drift) -> f64| points.iter().map(measure).fold(0.0, f64::max);
        let (size, distance) = (most(Drift::size), 2.0 * most(Drift::distance));
        let tolerance =
            (!points.iter().all(|point| point.is_clean() && !point.strays_by(1.5 * STEP))).then(|| {
                let share = format!("1E-14*MAX(MAX({range}),-MIN({range}))");
                let has_cancelled = points.iter().any(|point| point.form == Form::Cancelled);
                if distance > SHARE * size || has_cancelled && distance > 0.0 {
                    let power = 1 + decade(2.0 * distance);
                    (format!("{share}+1E{power}"), SHARE * size + unit(-power))
                } else {
                    (share, SHARE * size)
                }
            });
        let reach = distance + tolerance.as_ref().map_or(LEVEL * size, |(_, tolerance)| *tolerance);
        let mut gaps =
            points.iter().flat_map(|point| extremes.map(|end| point.gap(points[end].value))).flatten();
        Self { tolerance, follows: gaps.all(|gap| gap == 0.0 || gap.abs() > reach) }
    }
}
