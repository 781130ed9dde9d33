//! How far a spreadsheet's value may stray from the engine's, step by step.

use crate::value::arithmetic::to_float;
use crate::value::rounding::Direction;
use crate::value::{Float, Operator, Reckoned};

/// The share of a figure that one step in binary can lose.
pub(super) const STEP: f64 = Float::STEP;
/// LibreOffice takes figures for equal if they differ by less than this share.
pub(super) const LEVEL: f64 = 32.0 * STEP;
/// The steps that a spreadsheet forgives, since it rounds and compares on 15 digits.
pub(super) const FORGIVEN: u32 = 4;
/// A guard leaves room for errors this many times the present ones.
pub(super) const ROOM: f64 = 10.0;
/// Past so many steps, a share of the value is no longer the handy measure of its error.
const MOST_STEPS: u32 = 400;
/// Whole numbers are exact in binary up to here.
const EXACT: f64 = 9e15;

pub(super) fn unit(places: i32) -> f64 {
    libm::pow(10.0, -f64::from(places))
}

/// The power of ten of its first digit.
pub(super) fn decade(size: f64) -> i32 {
    libm::log10(size).floor().clamp(-99.0, 99.0) as i32
}

/// What a formula's form says of its error, whatever figures are typed. The best comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Form {
    /// A whole number or a date, which is exact.
    Whole,
    /// Typed or rounded, and so the float nearest to a short decimal.
    Clean,
    /// Within so many steps of the true value.
    Steps(u32),
    /// Leading digits may have cancelled, so the error need not be small beside the value.
    Cancelled,
}

impl Form {
    pub(super) fn steps(self) -> u32 {
        match self {
            Self::Whole => 0,
            Self::Clean => 1,
            Self::Steps(steps) => steps,
            Self::Cancelled => MOST_STEPS + 1,
        }
    }

    pub(super) fn after(steps: u32) -> Self {
        if steps > MOST_STEPS { Self::Cancelled } else { Self::Steps(steps) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Drift {
    /// The engine's value, which a branch that is not taken may lack.
    pub(crate) value: Option<Reckoned>,
    /// A bound on how far the spreadsheet is from the true value, with the present figures.
    pub(super) error: f64,
    pub(super) form: Form,
    /// The most decimal places that it can have, whatever is typed.
    pub(super) grain: Option<i32>,
    /// It holds a sum that would cancel if a figure were typed with the other sign.
    pub(super) rests_on_signs: bool,
    /// No figures that the exhibit allows make it less than zero.
    pub(super) is_never_negative: bool,
    /// With the present figures it has been rounded to just the engine's value.
    pub(super) is_restored: bool,
    /// No input moves it.
    pub(super) is_constant: bool,
    /// With the present figures, some decision in it may go the other way in a spreadsheet.
    pub(super) is_in_doubt: bool,
    /// The largest distance and size that a guard on it must also suit, or 0.
    pub(super) peers_distance: f64,
    pub(super) peers_size: f64,
}

impl Drift {
    /// A figure in a cell of its own, in which anything may be typed.
    pub(crate) fn typed(value: Option<Reckoned>) -> Self {
        let (form, grain) =
            if value.is_some_and(Reckoned::is_date) { (Form::Whole, Some(0)) } else { (Form::Clean, None) };
        Self {
            value,
            error: 0.0,
            form,
            grain,
            rests_on_signs: false,
            is_never_negative: false,
            is_restored: false,
            is_constant: false,
            is_in_doubt: false,
            peers_distance: 0.0,
            peers_size: 0.0,
        }
        .stored()
    }

    /// A figure that has no more than `places`.
    pub(super) fn rounded(value: Option<Reckoned>, places: i32) -> Self {
        let typed = Self::typed(value);
        let form = if places <= 0 && typed.size() < EXACT { Form::Whole } else { typed.form };
        Self { form, grain: typed.grain.or(Some(places.max(0))), ..typed }.stored()
    }

    /// Knowing, if it is so, that it is never negative.
    pub(crate) fn unsigned_if(self, is_so: bool) -> Self {
        Self { is_never_negative: self.is_never_negative || is_so, ..self }
    }

    /// A test's 1 or 0.
    pub(super) fn truth(value: Option<Reckoned>) -> Self {
        Self::rounded(value, 0).unsigned_if(true)
    }

    /// With only the error of being stored.
    fn stored(self) -> Self {
        Self { error: if self.form == Form::Whole { 0.0 } else { STEP * self.size() }, ..self }
    }

    /// With what it inherits from the parts that it is computed from.
    pub(super) fn made_from<'d>(self, parts: impl IntoIterator<Item = &'d Self>) -> Self {
        parts.into_iter().fold(Self { is_constant: true, ..self }, |own, part| Self {
            is_constant: own.is_constant && part.is_constant,
            is_in_doubt: own.is_in_doubt || part.is_in_doubt,
            ..own
        })
    }

    pub(crate) fn doubted_unless(self, follows: bool) -> Self {
        Self { is_in_doubt: self.is_in_doubt || !follows, ..self }
    }

    /// A result of several rows of workings, which together may lose `error`.
    pub(crate) fn worked(value: Option<Reckoned>, error: f64, parts: &[Self]) -> Self {
        let own = Self::typed(value).made_from(parts);
        let carried: f64 = parts.iter().filter(|part| !part.is_date()).map(|part| part.error).sum();
        Self {
            error: error * STEP * own.size().max(1.0) + carried * own.size().max(1.0),
            form: Form::Cancelled,
            ..own
        }
    }

    pub(crate) fn is_date(&self) -> bool {
        self.value.is_some_and(Reckoned::is_date)
    }

    pub(crate) fn is_clean(&self) -> bool {
        self.form <= Form::Clean
    }

    pub(super) fn float(&self) -> f64 {
        self.value.and_then(|value| value.number().ok()).map_or(0.0, |number| to_float(number.decimal()))
    }

    pub(super) fn size(&self) -> f64 {
        self.float().abs()
    }

    /// A bound on how far the spreadsheet is from the engine, which has noise of its own.
    pub(super) fn distance(&self) -> f64 {
        self.error + self.value.map_or(0.0, Reckoned::noise)
    }

    /// How far apart the engine has the two, which is 0 if it takes them for equal.
    pub(super) fn gap(&self, other: Option<Reckoned>) -> Option<f64> {
        let gap = self.value?.apply(Operator::Subtract, other?).ok()?;
        Some(Self::typed(Some(gap)).float())
    }

    pub(super) fn at_places(&self, places: i32, direction: Direction) -> Option<Reckoned> {
        self.value?.rounded(places, direction).ok()
    }

    /// Whether its present value has no more than `places`.
    pub(super) fn ends_at(&self, places: i32) -> bool {
        self.gap(self.at_places(places, Direction::Nearest)) == Some(0.0)
    }

    /// The most places to which rounding clears it of `times` its present error.
    pub(super) fn clear_places(&self, times: f64) -> i32 {
        const UNKNOWN: i32 = 12;
        let distance = self.distance().max(self.peers_distance);
        if distance > 0.0 { (-1 - decade(2.0 * times * distance)).min(28) } else { UNKNOWN }
    }

    /// The size that a guard on it must suit.
    pub(super) fn largest(&self) -> f64 {
        self.size().max(self.peers_size)
    }

    pub(super) fn has_lost_digits(&self) -> bool {
        !self.is_clean() && !self.is_restored && self.strays_by(1e-11)
    }

    /// The places at which rounding gives just its present value, if any do.
    pub(super) fn present_places(&self) -> Option<i32> {
        [ROOM, 1.0].map(|times| self.clear_places(times)).into_iter().find(|&places| self.ends_at(places))
    }

    /// Its grain, if rounding to that clears it, as it then does for other inputs too.
    pub(super) fn clear_grain(&self) -> Option<i32> {
        self.grain.filter(|&grain| grain <= self.clear_places(1.0))
    }

    /// After `ROUND(x, places)` that is meant to remove only the error.
    pub(super) fn cleared(self, places: i32) -> Self {
        let half = unit(places) / 2.0;
        let is_restored = self.ends_at(places) && self.distance() < half;
        let error = if is_restored { STEP * self.size() } else { self.error + half };
        Self { error, form: Form::Clean, rests_on_signs: false, peers_distance: 0.0, ..self }
    }

    /// Whether the error may be more than this share of the value.
    pub(super) fn strays_by(&self, share: f64) -> bool {
        self.value.is_some() && self.distance() > share * self.size()
    }

    /// Whether it is a day of early 1900, which spreadsheets do not agree on.
    pub(crate) fn is_early(&self) -> bool {
        self.value
            .and_then(|value| value.date().ok())
            .is_some_and(|date| date < jiff::civil::date(1900, 3, 1))
    }

    /// Whether a spreadsheet may show another figure than the engine's.
    pub(crate) fn cannot_follow(&self) -> bool {
        self.is_in_doubt
            || self.is_early()
            || !self.is_restored && self.strays_by(1e-9) && self.distance() > 1e-12
    }

    /// As the drift of a whole cell, whose value the engine has, and over which anything may be typed.
    pub(crate) fn of_cell(self, value: Option<Reckoned>) -> Self {
        Self { value, is_constant: false, peers_distance: 0.0, peers_size: 0.0, ..self }
    }

    /// As other cells read it. One that cannot follow is warned of once, and not again in all that it feeds.
    pub(crate) fn as_read(self) -> Self {
        if !self.cannot_follow() {
            return self;
        }
        Self { value: self.value.map(|value| value.with_noise(0.0)), is_in_doubt: false, ..self }.stored()
    }

    pub(super) fn negated(self) -> Self {
        Self { value: self.value.and_then(|value| value.negated().ok()), is_never_negative: false, ..self }
    }

    /// Either branch of an `if`, of which this is the one taken.
    pub(super) fn or(self, other: &Self) -> Self {
        Self {
            form: self.form.max(other.form),
            grain: self.grain.zip(other.grain).map(|(a, b)| a.max(b)),
            rests_on_signs: self.rests_on_signs || other.rests_on_signs,
            is_never_negative: self.is_never_negative && other.is_never_negative,
            is_constant: false,
            ..self
        }
    }

    /// One of `+ - * / ^`.
    pub(super) fn apply(&self, operator: Operator, other: &Self) -> Self {
        let value = self.value.zip(other.value).and_then(|(a, b)| a.apply(operator, b).ok());
        let is_unsigned = operator != Operator::Subtract
            && self.is_never_negative
            && (other.is_never_negative || operator == Operator::Power);
        let own = Self::typed(value).made_from([self, other]).unsigned_if(is_unsigned);
        let (size, a, b) = (own.size(), self.size(), other.size());
        let (steps, grains) = ([self.form.steps(), other.form.steps()], self.grain.zip(other.grain));
        let mut rests_on_signs = self.rests_on_signs || other.rests_on_signs;
        let (carried, form, grain) = match operator {
            Operator::Add | Operator::Subtract => {
                let has_constant = self.is_constant || other.is_constant;
                rests_on_signs |= !has_constant && !is_unsigned;
                // A factor such as 1 + rate stays far from zero, though the rate be negative.
                let is_factor = has_constant && 2.0 * size >= a.max(b);
                let is_opposed = (self.float() < 0.0) != (other.float() < 0.0);
                let cancels = operator == Operator::Subtract || is_opposed && !is_factor;
                let form = if cancels { Form::Cancelled } else { Form::after(steps[0].max(steps[1]) + 1) };
                // Spreadsheets make a zero of a difference in the last digit.
                let lost = if size < LEVEL * a { size } else { 0.0 };
                (self.error + other.error + lost, form, grains.map(|(a, b)| a.max(b)))
            }
            Operator::Multiply => {
                let carried = self.error * (b + other.error) + other.error * a;
                (carried, Form::after(steps[0] + steps[1] + 1), grains.map(|(a, b)| a + b))
            }
            Operator::Divide => {
                let least = (b - other.error).max(STEP * b).max(f64::MIN_POSITIVE);
                ((self.error + size * other.error) / least, Form::after(steps[0] + steps[1] + 1), None)
            }
            _ => {
                let carried = match a {
                    0.0 if self.error > 0.0 => libm::pow(self.error, b),
                    0.0 => 0.0,
                    _ => size * (b * self.error / a + libm::log(a).abs() * other.error + STEP),
                };
                // Only a whole power is likely to land on a half.
                let times = if other.ends_at(0) { b.clamp(1.0, 1e3) as u32 } else { 1 };
                (carried, Form::after(steps[0] * times + steps[1] + 1), None)
            }
        };
        let grain = grain.filter(|&grain| grain <= 28);
        if steps == [0, 0] && grain == Some(0) && size < EXACT {
            return Self::rounded(value, 0).made_from([self, other]).unsigned_if(is_unsigned);
        }
        Self { error: carried + STEP * size, form, grain, rests_on_signs, ..own }
    }
}
