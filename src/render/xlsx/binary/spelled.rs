//! Part of a formula in Excel's language, with its drift; and the guard on a difference.

use super::drift::{Drift, Form, decade, unit};
use super::stakes::Stake;
use crate::value::arithmetic::{from_float, to_float};
use crate::value::rounding::Direction;
use crate::value::{Operator, Precedence, Reckoned, Value};

/// A guard leaves room for errors this many times the present ones.
pub(super) const ROOM: f64 = 10.0;

/// The 15 digits of a number that a formula can hold.
fn as_written(value: Value) -> Value {
    value.as_number().and_then(|number| from_float(to_float(number)).ok()).map_or(value, Value::from)
}

pub(crate) fn constant(value: Value) -> String {
    match as_written(value) {
        Value::Number(number) if number.is_sign_negative() => format!("({})", number.normalize()),
        Value::Number(number) => number.normalize().to_string(),
        Value::Date(date) => format!("DATE({},{},{})", date.year(), date.month(), date.day()),
    }
}

/// A `ROUND` that removes only the error.
#[derive(Clone, Debug)]
pub(super) struct Clearing {
    /// With the present figures.
    places: i32,
    /// A formula for the places, if they must follow the size of what is typed.
    formula: Option<String>,
}

impl Clearing {
    /// To so many significant digits of the largest of `figures`, which now has that `size`.
    pub(super) fn to_digits(digits: i32, figures: &[&str], size: f64) -> Self {
        let sizes: String = figures.iter().map(|figure| format!("ABS({figure}),")).collect();
        let formula = format!("{}-INT(LOG10(MAX({sizes}1E-9)))", digits - 1);
        Self { places: digits - 1 - decade(size.max(1e-9)), formula: Some(formula) }
    }
}

impl From<i32> for Clearing {
    fn from(places: i32) -> Self {
        Self { places, formula: None }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Spelled {
    pub(crate) text: String,
    pub(crate) drift: Drift,
    /// How tightly its outermost operator binds.
    pub(super) binding: Precedence,
    /// Excel gives TRUE or FALSE for it.
    pub(super) is_test: bool,
    /// The guard that it is owed as a difference, if so much is at stake.
    pub(super) owed: Option<(Clearing, Stake)>,
}

impl Spelled {
    /// An address or a call, which needs no brackets.
    pub(crate) fn operand(text: String, drift: Drift) -> Self {
        Self { text, drift, binding: Precedence::Operand, is_test: false, owed: None }
    }

    pub(crate) fn constant(value: Value) -> Self {
        let written = as_written(value);
        let places = written.as_number().map_or(0, |number| number.normalize().scale() as i32);
        let own = Drift::rounded(Some(Reckoned::exact(value)), places);
        let dropped = own.gap(Some(Reckoned::exact(written))).unwrap_or(0.0).abs();
        Self::operand(constant(value), Drift { error: own.error + dropped, is_constant: true, ..own })
    }

    /// Its text as an operand of an operator that binds so tightly.
    pub(crate) fn beside(&self, level: Precedence) -> String {
        if self.binding <= level && self.binding != Precedence::Operand {
            format!("({})", self.text)
        } else {
            self.text.clone()
        }
    }

    pub(super) fn cleared(&self, clearing: impl Into<Clearing>) -> Self {
        let Clearing { places, formula } = clearing.into();
        let text = format!("ROUND({},{})", self.text, formula.unwrap_or_else(|| places.to_string()));
        Self::operand(text, self.drift.cleared(places))
    }

    /// As a number, with the guard that it is owed. SUM and its kin would skip TRUE, so a test becomes 1 or 0.
    pub(crate) fn number(mut self, stake: Stake) -> Self {
        if self.is_test {
            return Self::operand(format!("IF({},1,0)", self.text), self.drift);
        }
        match self.owed.take() {
            Some((clearing, due)) if stake >= due || self.has_lost_digits() => self.cleared(clearing),
            // Only a true zero has a root, or shows as one.
            _ if self.drift.size() == 0.0 => self.restored(),
            _ => self,
        }
    }

    fn has_lost_digits(&self) -> bool {
        !self.drift.is_clean() && !self.drift.is_restored && self.drift.strays_by(1e-11)
    }

    /// Rounded to its present value, if that is short and has lost many digits. With other inputs the
    /// rounding is one more error, so later guards must allow for it.
    pub(crate) fn restored(self) -> Self {
        let drift = self.drift;
        match present_places(&drift).filter(|_| self.has_lost_digits()) {
            Some(places) => {
                let drift = Drift { error: drift.error + unit(places) / 2.0, is_restored: true, ..drift };
                Self { drift, ..self.cleared(places) }
            }
            None => self,
        }
    }

    pub(crate) fn negated(self) -> Self {
        let text = format!("-{}", self.beside(Precedence::Power));
        Self { binding: Precedence::Sum, ..Self::operand(text, self.drift.negated()) }
    }

    /// Operands joined by arithmetic operators of one precedence.
    pub(crate) fn chain(first: Self, rest: Vec<(Operator, Self)>) -> Self {
        let Some(level) = rest.first().map(|(operator, _)| operator.precedence()) else { return first };
        let mut whole = Self { text: first.beside(level), ..first.clone() };
        for (operator, right) in &rest {
            whole = whole.then(*operator, right);
        }
        let operands: Vec<_> = std::iter::once(&first).chain(rest.iter().map(|(_, right)| right)).collect();
        let is_difference = level == Precedence::Sum && whole.drift.form == Form::Cancelled;
        Self { owed: is_difference.then(|| owed(&whole.drift, &operands)).flatten(), ..whole }
    }

    fn then(self, operator: Operator, right: &Self) -> Self {
        let level = operator.precedence();
        let drift = self.drift.apply(operator, &right.drift);
        // The engine's dates have no time of day.
        let (left, operator, right) = match (self.drift.is_date(), right.drift.is_date()) {
            (true, false) if right.drift.form != Form::Whole => {
                let days = if operator == Operator::Add { right.clone() } else { right.clone().negated() };
                (self, Operator::Add, days.floor())
            }
            (false, true) => (self.floor(), operator, right.clone()),
            // A negative number has only whole powers.
            _ if operator == Operator::Power && self.drift.float() < 0.0 && !right.drift.is_clean() => {
                (self, operator, right.decisive())
            }
            _ => (self, operator, right.clone()),
        };
        let drift = Drift { value: drift.value, ..left.drift.apply(operator, &right.drift) };
        let text = left.text + operator.symbol() + &right.beside(level);
        Self { binding: level, ..Self::operand(text, drift) }
    }

    /// Cleared as far as can be, for a function that compares it or takes its whole part.
    pub(crate) fn decisive(&self) -> Self {
        let drift = &self.drift;
        // The places go by its size where they can, so that equal figures stay equal.
        let by_size = 12 - if drift.size() > 0.0 { decade(drift.size()) } else { 0 };
        if drift.is_clean() {
            return self.clone();
        }
        self.cleared(drift.clear_grain().unwrap_or_else(|| by_size.min(drift.clear_places(ROOM))))
    }

    fn floor(&self) -> Self {
        let way = if self.drift.float() < 0.0 { Direction::AwayFromZero } else { Direction::TowardZero };
        self.whole_by("INT", way)
    }
}

/// The places at which rounding gives just its present value, if any do.
fn present_places(drift: &Drift) -> Option<i32> {
    [ROOM, 1.0].map(|times| drift.clear_places(times)).into_iter().find(|&places| drift.ends_at(places))
}

/// The guard for a long sum of short decimals of both signs, whose size is too much to spell out.
pub(super) fn owed_as_sum(sum: &Drift) -> Option<(Clearing, Stake)> {
    Some((sum.clear_grain().or_else(|| present_places(sum))?.into(), Stake::Decided))
}

/// The guard for a difference of short decimals, which is itself one. It is put where the digits
/// cancel, since only there is the size of the error known whatever is typed.
fn owed(difference: &Drift, operands: &[&Spelled]) -> Option<(Clearing, Stake)> {
    if let Some(grain) = difference.clear_grain() {
        return Some((grain.into(), Stake::Shown));
    }
    if !operands.iter().all(|operand| operand.drift.is_clean()) {
        return None;
    }
    if operands.len() > 4 || operands.iter().any(|operand| operand.text.len() > 48) {
        return owed_as_sum(difference);
    }
    let (fixed, free): (Vec<&Spelled>, Vec<_>) =
        operands.iter().partition(|operand| operand.drift.is_constant);
    let size =
        |operands: &[&Spelled]| operands.iter().map(|operand| operand.drift.size()).fold(0.0, f64::max);
    match free.len() {
        // It can cancel only when it is about as large as the constant.
        0 | 1 => (size(&fixed) > 0.0).then(|| ((14 - decade(size(&fixed))).into(), Stake::Shown)),
        _ => {
            let figures: Vec<_> = operands.iter().map(|operand| operand.text.as_str()).collect();
            Some((Clearing::to_digits(15, &figures, size(operands)), Stake::Decided))
        }
    }
}
