//! Whether a filing adds up.

mod generated;
mod proof;
mod suspects;
mod verdicts;

use tieout::{Check, Exhibit, Inputs, Proof, Value};

use crate::support::Desk;

fn opened(exhibit: &str, filed: &str) -> (Inputs, Check) {
    let desk = Desk::new();
    let exhibit =
        Exhibit::open(desk.write("exhibit.yaml", exhibit).write("filed.yaml", filed).path("")).unwrap();
    let results = exhibit.evaluate().unwrap_or_else(|error| panic!("{error}"));
    (exhibit.inputs().unwrap(), results.check(&exhibit.filed().unwrap().unwrap()).unwrap())
}

/// The tie-out of an exhibit. A proof is confirmed here, apart from the search.
fn checked(exhibit: &str, filed: &str) -> Check {
    let (inputs, check) = opened(exhibit, filed);
    if check.proof == Proof::Proved {
        confirm(inputs, &check);
    }
    check
}

/// `value` to the places of `like`, with halves away from zero.
fn printed(value: Value, like: Value) -> Value {
    let places = like.as_number().unwrap().scale();
    value
        .as_number()
        .unwrap()
        .round_dp_with_strategy(places, rust_decimal::RoundingStrategy::MidpointAwayFromZero)
        .into()
}

/// Asserts that each of the digits prints as typed, and that together they give every filed figure.
#[track_caller]
fn confirm(mut inputs: Inputs, check: &Check) {
    for digits in &check.digits {
        assert_eq!(printed(digits.value, digits.printed), digits.printed, "{}", digits.reference);
        inputs.set(&digits.reference, &digits.value.to_string()).unwrap();
    }
    let results = inputs.evaluate().unwrap();
    for tie in check.figures.iter().filter(|tie| tie.reason.is_none()) {
        let value = results.figure(&tie.reference).unwrap().value.unwrap();
        assert_eq!(printed(value, tie.filed), tie.filed, "{}", tie.reference);
    }
}
