//! The ways in which a figure gets mistyped, and how likely each makes a correction.

use rust_decimal::Decimal;
use serde::Serialize;

use crate::eval::Results;
use crate::model::CellId;
use crate::value::arithmetic::to_float;
use crate::value::{Value, spelling};

/// How a typed figure differs from the one that would tie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Slip {
    /// Two neighbouring digits have changed places.
    DigitsSwapped,
    /// One digit is another.
    DigitChanged,
    /// The decimal point is elsewhere, as when a percent sign is left out.
    PointMoved,
    /// The sign is the opposite.
    SignChanged,
}

impl Slip {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::DigitsSwapped => "two digits swapped",
            Self::DigitChanged => "a digit changed",
            Self::PointMoved => "the point moved",
            Self::SignChanged => "the sign changed",
        }
    }
}

/// A value that may have been meant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Correction {
    pub(super) value: Value,
    pub(super) slip: Option<Slip>,
    /// The logarithm of the chance that this was meant and the other typed. Only differences mean anything.
    pub(super) weight: f64,
}

impl Correction {
    /// One that no single slip explains, as when the wrong row was copied.
    pub(super) fn other(typed: Value, value: Value) -> Self {
        let unit = libm::pow(10.0, -f64::from(typed.places()));
        let units = typed
            .as_number()
            .zip(value.as_number())
            .map_or(0.0, |(a, b)| (to_float(a) - to_float(b)).abs() / unit);
        Self { value, slip: None, weight: libm::log(0.02 / (units + 10.0)) }
    }
}

/// Every value that one slip would have turned into `typed`.
pub(super) fn corrections(typed: Value) -> Vec<Correction> {
    let text = typed.to_string().into_bytes();
    let digits: Vec<_> = (0..text.len()).filter(|&at| text[at].is_ascii_digit()).collect();
    let mut found = Vec::new();
    let mut add = |value: Option<Value>, slip: Slip, chance: f64| {
        let is_new =
            |value: &Value| *value != typed && value.as_number().is_some() == typed.as_number().is_some();
        found.extend(value.filter(is_new).map(|value| Correction {
            value,
            slip: Some(slip),
            weight: libm::log(chance),
        }));
    };
    let edited = |edit: &dyn Fn(&mut Vec<u8>)| {
        let mut text = text.clone();
        edit(&mut text);
        Some(spelling::read(str::from_utf8(&text).ok()?, Default::default())?.value)
    };
    for pair in digits.windows(2) {
        add(edited(&|text| text.swap(pair[0], pair[1])), Slip::DigitsSwapped, 0.3 / digits.len() as f64);
    }
    for (&at, digit) in digits.iter().flat_map(|at| (b'0'..=b'9').map(move |digit| (at, digit))) {
        add(edited(&|text| text[at] = digit), Slip::DigitChanged, 0.05 / digits.len() as f64);
    }
    let Some(number) = typed.as_number() else { return found };
    for digit in b'1'..=b'9' {
        add(edited(&|text| text.insert(digits[0], digit)), Slip::DigitChanged, 0.01 / digits.len() as f64);
    }
    for shift in [-3, -2, -1, 1, 2, 3_i32] {
        let moved = spelling::decimal(
            &number.mantissa().unsigned_abs().to_string(),
            "",
            shift - number.scale() as i32,
        );
        let moved = moved.map(|size| if number.is_sign_negative() { -size } else { size });
        // Zeros that the move left at the end may not have been printed.
        let as_long = moved
            .map(|moved| moved.round_dp(number.scale()))
            .filter(|short| shift < 0 && Some(*short) == moved);
        add(as_long.or(moved).map(Value::from), Slip::PointMoved, 0.03);
    }
    add(Some((Decimal::ZERO - number).into()), Slip::SignChanged, 0.05);
    found
}

/// The figures on either side of one in its line, by which a value for it looks ordinary or odd.
pub(super) struct Neighbours {
    middle: f64,
    usual_step: f64,
}

impl Neighbours {
    pub(super) fn of(results: &Results, cell: CellId) -> Option<Self> {
        const REACH: usize = 8;
        let (model, line) = (results.model(), results.model().line_of(cell));
        let near = line
            .cells()
            .skip((cell.index() - line.first_cell.index()).saturating_sub(REACH))
            .take(2 * REACH + 1);
        let near = near.filter(|&other| other != cell && !model.is_total(other));
        let near: Vec<_> =
            near.filter_map(|other| Some((other, to_float(results.at(other)?.as_number()?)))).collect();
        let mut steps: Vec<_> = near.windows(2).map(|pair| (pair[1].1 - pair[0].1).abs()).collect();
        steps.sort_by(f64::total_cmp);
        let beside: Vec<_> =
            near.iter().filter(|(other, _)| other.index().abs_diff(cell.index()) == 1).collect();
        let middle = beside.iter().map(|(_, value)| value).sum::<f64>() / beside.len() as f64;
        let usual_step = steps.get(steps.len() * 2 / 3).copied().filter(|step| *step > 0.0)?;
        (middle.is_finite() && !model.is_total(cell)).then_some(Self { middle, usual_step })
    }

    /// The logarithm of how well a value fits in, which falls slowly since real series do jump.
    pub(super) fn weight(&self, value: Value) -> f64 {
        let steps =
            value.as_number().map_or(0.0, |number| (to_float(number) - self.middle) / self.usual_step);
        -1.5 * libm::log1p(steps * steps)
    }
}
