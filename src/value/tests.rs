//! The fast path against the general one, and the laws of noise, over the whole range of a decimal.

use proptest::prelude::*;
use rust_decimal::Decimal;

use super::rounding::{self, Direction};
use super::short::Short;
use super::{Number, Operator, Reckoned, Value, calendar, decimal};

const DIRECTIONS: [Direction; 3] = [Direction::Nearest, Direction::AwayFromZero, Direction::TowardZero];

/// Every length of digits at every scale, and the runs of nines, halves and zeros where rounding turns.
fn shorts() -> impl Strategy<Value = Short> {
    let any_length = || (any::<u64>(), 0..64_u32).prop_map(|(digits, shift)| digits >> shift);
    let near_round = (0_u64..200, 0_u32..20, -2_i64..=2).prop_map(|(lead, zeros, off)| {
        (lead * 5).saturating_mul(10_u64.pow(zeros)).saturating_add_signed(off)
    });
    let digits = prop_oneof![0_u64..50, any_length(), any_length(), near_round];
    (digits, prop_oneof![0_u32..6, 0_u32..=28], any::<bool>()).prop_map(|(digits, places, negative)| Short {
        digits,
        places,
        negative,
    })
}

/// With its trailing zeros, which are part of a result.
fn text(number: Decimal) -> String {
    Value::from(number).to_string()
}

fn general(a: Short, operator: Operator, b: Short) -> Option<Decimal> {
    let (a, b) = (a.decimal(), b.decimal());
    match operator {
        Operator::Add => decimal::add(a, b),
        Operator::Subtract => decimal::add(a, -b),
        Operator::Multiply => decimal::multiply(a, b),
        _ => decimal::divide(a, b),
    }
    .ok()
}

fn operators() -> impl Strategy<Value = Operator> {
    prop::sample::select(&[Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Divide][..])
}

fn rounds_as_the_general_path(
    a: Short,
    operator: Operator,
    b: Short,
    places: i32,
) -> Result<(), TestCaseError> {
    let Some(short) = a.apply_rounded(operator, b, places) else { return Ok(()) };
    let (x, y) = (Number::exact(a.decimal()), Number::exact(b.decimal()));
    let long = match operator {
        Operator::Power => x.power(y),
        Operator::Divide => x.over(y),
        _ => Ok(Number::exact(general(a, operator, b).unwrap())),
    };
    let long = long.unwrap().rounded(places, Direction::Nearest).unwrap();
    prop_assert_eq!((text(short.decimal()), 0.0), (text(long.decimal), long.noise));
    Ok(())
}

/// `back` is `figure` by way of noise, so it must compare and round as `figure` does.
fn decides_as(back: Number, figure: Decimal) -> Result<(), TestCaseError> {
    prop_assert!(back.compare(Number::exact(figure)).is_eq(), "{back:?}");
    prop_assert!(back.minus(Number::exact(figure)).unwrap().is_zero(), "{back:?}");
    let places = figure.scale() as i32;
    for (places, direction) in DIRECTIONS.into_iter().flat_map(|way| [(places - 1, way), (places, way)]) {
        let expected = rounding::round(figure, places, direction).unwrap();
        prop_assert_eq!(back.rounded(places, direction).unwrap().decimal, expected, "{:?}", back);
    }
    // Nor may the noise hide a real difference.
    let next = Number::exact(figure + Decimal::new(1, figure.scale()));
    prop_assert!(back.compare(next).is_lt(), "{back:?}");
    Ok(())
}

proptest! {
    #![proptest_config(crate::seeded(20_000))]

    #[test]
    fn short_arithmetic_is_general_arithmetic(a in shorts(), operator in operators(), b in shorts()) {
        if let Some(short) = a.apply(operator, b) {
            prop_assert_eq!(Some(text(short.decimal())), general(a, operator, b).map(text));
        }
    }

    #[test]
    fn short_rounding_is_general_rounding(a in shorts(), places in -2..31) {
        for direction in DIRECTIONS {
            if let Some(short) = a.round(places, direction) {
                prop_assert_eq!(Ok(text(short.decimal())), rounding::round(a.decimal(), places, direction).map(text));
            }
        }
    }

    #[test]
    fn rounding_on_the_way_is_rounding_afterwards(a in shorts(), operator in operators(), b in shorts(), places in -1..13) {
        rounds_as_the_general_path(a, operator, b, places)?;
        rounds_as_the_general_path(a, Operator::Divide, b, places)?;
        rounds_as_the_general_path(a, Operator::Power, b, places)?;
    }

    #[test]
    fn a_short_power_at_or_beside_a_half_is_the_general_one(units in 0_u64..400_000_000, off in 0_u64..3, places in 0_u32..9) {
        let square = Short { digits: (units / 10 * 10 + 5).pow(2) + off - 1, places: 2 * places + 2, negative: false };
        rounds_as_the_general_path(square, Operator::Power, Short { digits: 5, places: 1, negative: false }, places as i32)?;
    }

    #[test]
    fn short_floats_are_general_floats(a in shorts(), size in -30.0..30.0_f64, decade in -6..8_i32, steps in -3_i64..=3) {
        prop_assert!(a.to_float().is_none_or(|float| float == decimal::to_float(a.decimal())));
        let beside = |float: f64| f64::from_bits(float.to_bits().saturating_add_signed(steps));
        for float in [libm::pow(10.0, size), -libm::pow(10.0, size / 5.0), beside(libm::pow(10.0, decade.into())), beside(decimal::to_float(a.decimal()))] {
            if let Some(short) = Short::from_float(float) {
                prop_assert_eq!(Ok(text(short.decimal())), decimal::from_float(float).map(text));
            }
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(4000))]

    #[test]
    fn packing_keeps_the_digits_and_a_bound_on_the_noise(parts: (u32, u32, u32, bool), places in 0_u32..=28, size in -35.0..25.0_f64, serial in 2_i64..2_958_465) {
        let (decimal, noise) = (Decimal::from_parts(parts.0, parts.1, parts.2, parts.3, places), libm::pow(10.0, size));
        let packed = Reckoned::from(Number { decimal, noise });
        prop_assert_eq!(text(packed.number().unwrap().decimal), text(decimal));
        prop_assert!((0.999_999..1.0001).contains(&(packed.noise() / noise)));
        let date = calendar::from_serial(serial);
        prop_assert_eq!(Reckoned::from(date).value(), Value::Date(date));
    }

    #[test]
    fn the_noise_of_a_division_decides_nothing(units in -10_000_000_i64..10_000_000, places in 1_u32..25, by in 1_i64..i64::MAX, shift in 0..63_u32, by_places in 0_u32..12) {
        let (figure, by) = (Decimal::new(units * 10 + 5, places), Number::exact(Decimal::new((by >> shift).max(1), by_places)));
        // The quotient must still hold the figure's digits among its 28 places.
        if decimal::digits(by.decimal) - by_places as i32 + (places as i32) < 26 {
            decides_as(Number::exact(figure).over(by).unwrap().times(by).unwrap(), figure)?;
        }
    }

    #[test]
    fn the_noise_of_a_15_digit_function_decides_nothing(units in 0_i64..10_000_000, places in 1_u32..20, base in 2_i64..1000, whole in 1_i64..9) {
        let figure = Decimal::new(units * 10 + 5, places);
        let (number, base, whole) = (Number::exact(figure), Number::from(base), Number::from(whole));
        let root = number.power(Number::ONE.over(whole).unwrap()).unwrap();
        decides_as(root.power(whole).unwrap(), figure)?;
        decides_as(number.sqrt().unwrap().power(2.into()).unwrap(), figure)?;
        decides_as(super::Float::from(number.ln().unwrap()).exp().positive().unwrap(), figure)?;
        decides_as(base.power(whole).unwrap().ln().unwrap().over(base.ln().unwrap()).unwrap(), whole.decimal)?;
    }
}

/// A fast path that always declined would pass every test above.
#[test]
fn everyday_figures_take_the_fast_path() {
    let short = |text: &str| Short::of(text.parse().unwrap()).unwrap();
    for (a, operator, b, expected) in [
        ("0.6194", Operator::Divide, "0.9183", "0.6745"),
        ("617249996", Operator::Divide, "1000000000", "0.6172"),
        ("0.9380", Operator::Power, "2.9167", "0.8297"),
        ("0.57", Operator::Multiply, "1.005", "0.5729"),
        ("1", Operator::Subtract, "0.0876", "0.9124"),
    ] {
        assert_eq!(text(short(a).apply_rounded(operator, short(b), 4).unwrap().decimal()), expected);
    }
}
