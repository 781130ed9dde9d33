//! Part of a formula in Excel's language, with its drift; and the guard on a difference.

use super::drift::{Drift, Form, ROOM, decade, unit};
use super::peers::Peers;
use super::stakes::Stake;
use crate::value::arithmetic::{from_float, to_float};
use crate::value::rounding::Direction;
use crate::value::{Operator, Precedence, Reckoned, Value};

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
    /// The same part in the line's other cells.
    pub(crate) peers: Option<Peers>,
}

impl Spelled {
    /// An address or a call, which needs no brackets.
    pub(crate) fn operand(text: String, drift: Drift) -> Self {
        Self { text, drift, binding: Precedence::Operand, is_test: false, owed: None, peers: None }
    }

    pub(crate) fn constant(value: Value) -> Self {
        let written = as_written(value);
        let places = written.as_number().map_or(0, |number| number.normalize().scale() as i32);
        let own = Drift::rounded(Some(Reckoned::exact(value)), places);
        let dropped = own.gap(Some(Reckoned::exact(written))).unwrap_or(0.0).abs();
        Self::operand(
            constant(value),
            Drift { error: own.error + dropped, is_constant: true, ..own }.unsigned_if(own.float() >= 0.0),
        )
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
            Some((clearing, due)) if stake >= due || self.worst().has_lost_digits => {
                self.widened().cleared(clearing)
            }
            // Only a true zero has a root, or shows as one.
            _ if !self.drift.is_clean() && self.worst().has_zero => self.restored(),
            _ => self,
        }
    }

    /// `--(D5>0)`, if it is a comparison: its 1 or 0 in a form that works on whole ranges.
    pub(crate) fn as_factor(&self) -> Option<String> {
        (self.is_test && self.binding == Precedence::Comparison).then(|| format!("--({})", self.text))
    }

    /// Rounded to its present value, if that is short and has lost many digits. With other inputs the
    /// rounding is one more error, so later guards must allow for it.
    pub(crate) fn restored(self) -> Self {
        if self.drift.is_restored || !self.worst().can_be_restored {
            return self;
        }
        let (drift, widest) = (self.drift, self.widest());
        // The rest of its line is rounded with it only if that costs them nothing that matters.
        let cost = unit(widest.clear_places(ROOM)) / 2.0;
        if self.peers.is_some() && cost > 1e-12 * self.worst().least_long.max(1.0) {
            return Self { peers: self.peers, ..Self { peers: None, ..self }.restored() };
        }
        let own = widest.present_places();
        let places = own.unwrap_or_else(|| widest.clear_places(ROOM));
        let drift = Drift { error: drift.error + unit(places) / 2.0, is_restored: own.is_some(), ..drift };
        Self { drift, ..self.cleared(places) }
    }

    pub(crate) fn negated(self) -> Self {
        let text = format!("-{}", self.beside(Precedence::Power));
        Self { binding: Precedence::Sum, ..Self::operand(text, self.drift.negated()) }
    }

    /// Operands joined by arithmetic operators of one precedence.
    pub(crate) fn chain(first: Self, rest: Vec<(Operator, Self)>, peers: Option<Peers>) -> Self {
        let Some(level) = rest.first().map(|(operator, _)| operator.precedence()) else { return first };
        let mut whole = Self { text: first.beside(level), ..first.clone() };
        for (operator, right) in &rest {
            whole = whole.then(*operator, right);
        }
        let operands: Vec<_> = std::iter::once(&first).chain(rest.iter().map(|(_, right)| right)).collect();
        let whole = Self { peers, ..whole };
        let is_difference = level == Precedence::Sum && whole.widest().form == Form::Cancelled;
        Self { owed: is_difference.then(|| owed(&whole.widest(), &operands)).flatten(), ..whole }
    }

    pub(crate) fn with_drift(self, drift: Drift) -> Self {
        Self { drift, owed: None, ..self }
    }

    /// One operator between two operands.
    pub(crate) fn apply(&self, operator: Operator, other: &Self) -> Self {
        Self::chain(self.clone(), vec![(operator, other.clone())], None)
    }

    /// What is left after dividing. Excel's MOD(0.3,0.1) is 0.1, so it serves only for a whole divisor.
    pub(crate) fn remainder(&self, divisor: &Self) -> Self {
        let (number, divisor) = (self.clone().widened(), divisor.clone().widened());
        let times = number.apply(Operator::Divide, &divisor).floor();
        let left = number.apply(Operator::Subtract, &divisor.apply(Operator::Multiply, &times));
        match divisor.drift.form == Form::Whole && number.drift.is_clean() {
            true => Self::operand(format!("MOD({},{})", number.text, divisor.text), left.drift),
            false => left,
        }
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
        let drift = &self.widest();
        // The places go by its size where they can, so that equal figures stay equal.
        let by_size = 12 - if drift.largest() > 0.0 { decade(drift.largest()) } else { 0 };
        if drift.is_clean() {
            return self.clone();
        }
        self.cleared(drift.clear_grain().unwrap_or_else(|| by_size.min(drift.clear_places(ROOM))))
    }

    pub(crate) fn floor(&self) -> Self {
        let way = if self.drift.float() < 0.0 { Direction::AwayFromZero } else { Direction::TowardZero };
        self.whole_by("INT", way)
    }
}

/// The guard for a long sum of short decimals of both signs, whose size is too much to spell out.
pub(super) fn owed_as_sum(sum: &Drift) -> Option<(Clearing, Stake)> {
    Some((sum.clear_grain().or_else(|| sum.present_places())?.into(), Stake::Decided))
}

/// The guard for a difference of short decimals, which is itself one. It is put where the digits
/// cancel, since only there is the size of the error known whatever is typed.
fn owed(difference: &Drift, operands: &[&Spelled]) -> Option<(Clearing, Stake)> {
    if let Some(grain) = difference.clear_grain() {
        return Some((grain.into(), Stake::Shown));
    }
    if !operands.iter().all(|operand| operand.widest().is_clean()) {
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
