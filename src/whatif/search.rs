//! Finds where a staircase takes a value, by sampling and bisection. Slopes are no use on it.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, RoundingStrategy};

/// The finest place that is tried.
const FINEST: u32 = 15;
/// How often the samples nearest the target are made denser.
const REFINEMENTS: usize = 14;
/// How far from zero the search goes, well inside what a decimal holds.
pub(super) const FARTHEST: i64 = 1_000_000_000_000_000_000;

/// A stretch over which the function keeps one value.
pub(super) struct Tread {
    pub(super) shortest: Decimal,
    /// An end is None if the stretch goes on as far as was searched.
    pub(super) low: Option<Decimal>,
    pub(super) high: Option<Decimal>,
}

pub(super) struct Search<F> {
    /// None where the exhibit has no value.
    function: F,
    start: Decimal,
    bounds: [Option<Decimal>; 2],
    seen: BTreeMap<Decimal, Option<Decimal>>,
}

fn between(a: Decimal, b: Decimal, part: u32, parts: u32) -> Decimal {
    (a + (b - a) / Decimal::from(parts) * Decimal::from(part)).round_dp(FINEST)
}

impl<F: FnMut(Decimal) -> Option<Decimal>> Search<F> {
    /// Samples outward from `start` in growing steps, and evenly between two bounds.
    pub(super) fn new(function: F, start: Decimal, bounds: [Option<Decimal>; 2]) -> Self {
        let mut search = Self { function, start, bounds, seen: BTreeMap::new() };
        search.start = search.clamped(start);
        let size = if search.start.is_zero() { Decimal::ONE } else { search.start.abs() };
        let steps = std::iter::successors(
            Some((size / Decimal::from(10_000)).max(Decimal::new(1, FINEST))),
            |step| Some(step * Decimal::new(13, 1)),
        );
        let offsets =
            steps.take_while(|step| *step < FARTHEST.into()).take(140).flat_map(|step| [step, -step]);
        let mut samples: Vec<_> = offsets
            .map(|offset| (search.start + offset).round_dp(FINEST))
            .chain([search.start, Decimal::ZERO])
            .chain(bounds.into_iter().flatten())
            .collect();
        if let [Some(low), Some(high)] = bounds {
            samples.extend((1..200).map(|part| between(low, high, part, 200)));
        }
        samples.into_iter().for_each(|x| _ = search.at(search.clamped(x)));
        // The answer may lie right up against values that the exhibit refuses.
        for (a, b) in search.neighbours(|a, b| a.is_some() != b.is_some()) {
            let has_value = search.at(a).is_some();
            search.bisect(a, b, |y| y.is_some() == has_value);
        }
        search
    }

    fn clamped(&self, x: Decimal) -> Decimal {
        x.clamp(self.bounds[0].unwrap_or((-FARTHEST).into()), self.bounds[1].unwrap_or(FARTHEST.into()))
    }

    fn at(&mut self, x: Decimal) -> Option<Decimal> {
        *self.seen.entry(x).or_insert_with(|| (self.function)(x))
    }

    fn neighbours(
        &self,
        wanted: impl Fn(Option<Decimal>, Option<Decimal>) -> bool,
    ) -> Vec<(Decimal, Decimal)> {
        let pairs = self.seen.iter().zip(self.seen.iter().skip(1));
        pairs.filter(|((_, a), (_, b))| wanted(**a, **b)).map(|((a, _), (b, _))| (*a, *b)).collect()
    }

    /// Closes in on where `holds` stops being true, between `inside` and `outside`.
    fn bisect(
        &mut self,
        mut inside: Decimal,
        mut outside: Decimal,
        holds: impl Fn(Option<Decimal>) -> bool,
    ) -> (Decimal, Decimal) {
        loop {
            match between(inside, outside, 1, 2) {
                middle if middle == inside || middle == outside => return (inside, outside),
                middle if holds(self.at(middle)) => inside = middle,
                middle => outside = middle,
            }
        }
    }

    /// Of the samples that give `target`, the one nearest the start.
    fn hit(&self, target: Decimal) -> Option<Decimal> {
        self.seen
            .iter()
            .filter(|(_, y)| **y == Some(target))
            .map(|(x, _)| *x)
            .min_by_key(|x| (x - self.start).abs())
    }

    /// The stretch that gives `target`, nearest the start.
    pub(super) fn find(&mut self, target: Decimal) -> Option<Tread> {
        for _ in 0..REFINEMENTS {
            self.search_crossings(target);
            if let Some(tread) = self.tread_of(target) {
                return Some(tread);
            }
            // A peak or a pole may hide the target between two samples that both fall short of it.
            let closest = self.nearest(target).map(|value| self.hit(value?));
            for x in closest.into_iter().flatten() {
                let sides = [self.seen.range(..x).next_back(), self.seen.range(x..).nth(1)]
                    .map(|side| side.map(|(other, _)| *other));
                for other in sides.into_iter().flatten() {
                    (1..8).for_each(|part| _ = self.at(between(x, other, part, 8)));
                }
            }
        }
        None
    }

    /// Bisects wherever the target lies between two neighbouring samples.
    fn search_crossings(&mut self, target: Decimal) -> Option<()> {
        let mut crossings =
            self.neighbours(|a, b| a.zip(b).is_some_and(|(a, b)| a.min(b) < target && target < a.max(b)));
        crossings.sort_by_key(|(a, b)| (a - self.start).abs().min((b - self.start).abs()));
        for (a, b) in crossings.into_iter().take(16) {
            let (y_a, y_b) = (self.at(a)?, self.at(b)?);
            let (before, after) =
                self.bisect(a, b, |y| y.is_some_and(|y| y != target && (y < target) == (y_a < target)));
            if self.at(after) == Some(target) {
                break;
            }
            // Roundings that pull opposite ways can step over the target and then back onto it.
            let jump =
                self.at(after).zip(self.at(before)).and_then(|(after, before)| after.checked_sub(before));
            let width = jump
                .and_then(|jump| {
                    (b - a).checked_mul(jump.checked_div(y_b.checked_sub(y_a)?)?.abs().min(Decimal::ONE))
                })
                .unwrap_or_default()
                * Decimal::from(4);
            for part in (0..=400).take_while(|_| !width.is_zero()) {
                if self.at(self.clamped(between(before - width, before + width, part, 400))) == Some(target) {
                    break;
                }
            }
        }
        Some(())
    }

    /// The values just below and just above `target` that were seen.
    pub(super) fn nearest(&self, target: Decimal) -> [Option<Decimal>; 2] {
        let values = || self.seen.values().flatten().copied();
        [values().filter(|&y| y < target).max(), values().filter(|&y| y > target).min()]
    }

    /// A sample without a value that lies right beside the stretch that gives `value`.
    pub(super) fn refused_beside(&self, value: Decimal) -> Option<Decimal> {
        let (a, b) = *self
            .neighbours(|a, b| [a, b] == [Some(value), None] || [a, b] == [None, Some(value)])
            .first()?;
        // The next sample out has fewer digits than one at the very edge.
        let beyond = if self.seen[&a].is_none() {
            self.seen.range(..=a).rev().collect::<Vec<_>>()
        } else {
            self.seen.range(b..).collect()
        };
        beyond
            .into_iter()
            .take_while(|(_, y)| y.is_none())
            .map(|(x, _)| x.normalize())
            .take(40)
            .min_by_key(Decimal::scale)
    }

    pub(super) fn tread_of(&mut self, value: Decimal) -> Option<Tread> {
        self.hit(value).map(|hit| self.tread(hit, value))
    }

    fn tread(&mut self, hit: Decimal, value: Decimal) -> Tread {
        let mut ends = [None; 2];
        // Sampling inside the stretch may show a break in it, and then its ends are sought again.
        for _ in 0..8 {
            let is_other = |(_, y): &(&Decimal, &Option<Decimal>)| **y != Some(value);
            let beyond = [self.seen.range(..hit).rev().find(is_other), self.seen.range(hit..).find(is_other)]
                .map(|other| other.map(|(x, _)| *x));
            ends = [0, 1].map(|side| {
                beyond[side]
                    .map(|other| self.bisect(hit, other, |y| y == Some(value)).0)
                    .or(self.bounds[side])
            });
            let (low, high) = (ends[0].unwrap_or(hit), ends[1].unwrap_or(hit));
            if (1..64).filter(|&part| self.at(between(low, high, part, 64)) != Some(value)).count() == 0 {
                break;
            }
        }
        let centre = match ends {
            [Some(low), Some(high)] if hit != self.start => between(low, high, 1, 2),
            _ => hit,
        };
        let slack = Decimal::new(2, FINEST);
        let mut works = |x: Decimal| {
            let is_inside = ends[0].is_none_or(|low| x >= low - slack)
                && ends[1].is_none_or(|high| x <= high + slack)
                && self.clamped(x) == x;
            is_inside && self.at(x) == Some(value)
        };
        let (down, up) = (RoundingStrategy::ToNegativeInfinity, RoundingStrategy::ToPositiveInfinity);
        let mut candidates = (0..=FINEST).flat_map(|places| {
            [
                centre.round_dp(places),
                centre.round_dp_with_strategy(places, down),
                centre.round_dp_with_strategy(places, up),
            ]
        });
        let shortest = candidates.find(|&x| works(x)).unwrap_or(hit).normalize();
        let mut inward = |end: Decimal, strategy| {
            let places = (shortest.scale() + 3).clamp(6, FINEST);
            [end.round_dp(places), end.round_dp_with_strategy(places, strategy)]
                .into_iter()
                .find(|&x| works(x))
                .unwrap_or(end)
                .normalize()
        };
        Tread {
            shortest,
            low: ends[0].map(|end| inward(end, up)),
            high: ends[1].map(|end| inward(end, down)),
        }
    }
}
