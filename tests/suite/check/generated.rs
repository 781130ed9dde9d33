//! Made-up exhibits whose hidden digits are known, printed as a filing would print them.

use std::fmt::Write;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use tieout::{Decimal, Exhibit, Proof};

use super::{checked, printed};
use crate::support::seeded;

/// `A` to `E` stand for earlier lines. Together these use every function that takes a figure with hidden digits.
const FORMS: [&str; 42] = [
    "A + B - C",
    "A * B",
    "A / B",
    "A / (A + B)",
    "1 - A",
    "A",
    "abs(A) ^ 2.9167",
    "(1 + abs(A) / 10) ^ min(B, 5)",
    "(A - B) ^ 3",
    "sqrt(abs(A))",
    "ln(1 + abs(A)) + exp(-abs(B))",
    "sum(A, B, C, D)",
    "average(A, B, C) * count(A, B)",
    "product(A, B, C)",
    "sumproduct({A, B}, {C, D})",
    "geomean(abs(A), abs(B), 2)",
    "min(A, B) + max(C, D, E)",
    "median(A, B, C, D) - trimmean({A, B, C, D, E}, 0.4)",
    "if(A > B, C, D)",
    "if(A >= B and not(C < D) or A = E, A, B * 2)",
    "(A < B) + and(A > 1, B > 1) + or(C > D, E <> A)",
    "round(A * B, 2) + roundup(C, 3) - rounddown(D, 1)",
    "round(A / B, 3)",
    "average(exclude_high_low({A, B, C, D, E}))",
    "slope(exclude_high_low({A, B, C, D, E}), {1, 2, 3, 4, 5})",
    "logest({abs(A), abs(B), abs(C), 2})",
    "growth({abs(A), abs(B), abs(C)}, {1, 2, 3}, 4)",
    "trend({A, B, C}, {1, 2 + abs(D), 9}, E) + intercept({A, C, E}, {1, 2, 4})",
    "rsq({A, B, C, 20}, {1, 2, 3, 4})",
    "int(A * 7) + int(B - C)",
    "mod(A, 0.25) + mod(B - 2, 1 + abs(C))",
    "day(2020-01-01 + min(abs(A), 9) * 50)",
    "stdev(A, B, C, 1)",
    "forecast(A, {B, C, D}, {1, 2, 4})",
    "weighted_average({A, B, C}, {abs(D), abs(E), 1})",
    "weighted_average(exclude_high_low({A, B, C, D}), {1, 2, 3, abs(E)})",
    "sumif({A, B, C} > D, {E, A, 2}) + countif({A, B} < 1.25) + countif({A > B and C > 1, D = E})",
    "lookup(abs(A), {0, 1.25, 2 + abs(B)}, {C, D, E})",
    "interpolate(min(abs(A), 4), {0, 1.25, 4 + abs(B)}, {C, D, E})",
    "earned_level({abs(A), abs(B) / 9}, {2020-07-16, 2020-01-01}, 2020-01-01, 2021-01-01, 3 + abs(C))",
    "written_level({abs(A) / 9, abs(B)}, {2020-03-01, 2020-03-01}, 2020-01-01, 2021-01-01)",
    "years(2020-01-01, edate(2020-01-01, min(abs(A), 9) * 7)) + (2021-01-01 + min(abs(B), 9) * 50 - 2020-01-01)",
];

#[derive(Clone, Debug)]
struct Line {
    form: usize,
    reads: [usize; 5],
    round: Option<u32>,
    /// The places that it is printed at, if it is.
    filed: Option<u32>,
}

#[derive(Clone, Debug)]
struct Filing {
    /// Each input's true value, and the places that it is printed at.
    inputs: Vec<(Decimal, u32)>,
    lines: Vec<Line>,
}

fn filings() -> impl Strategy<Value = Filing> {
    // Some inputs print alike, and some lie on or next to a half.
    let shown = prop_oneof![4 => 20_i64..400, 1 => Just(125)];
    let hidden = prop_oneof![6 => -5000_i64..5000, 1 => Just(-5000), 1 => Just(4999), 1 => Just(0)];
    let input = (shown, 0_i64..100, hidden, 2_u32..5).prop_map(|(shown, more, hidden, places)| {
        let digits = shown * 10_i64.pow(places - 2) + more % 10_i64.pow(places - 2);
        (Decimal::new(digits * 10_000 + hidden, places + 4), places)
    });
    let line = (
        0..FORMS.len(),
        any::<[usize; 5]>(),
        prop::option::of(2_u32..5),
        prop::option::weighted(0.7, 1_u32..6),
    );
    let line = line.prop_map(|(form, reads, round, filed)| Line { form, reads, round, filed });
    (prop::collection::vec(input, 3..7), prop::collection::vec(line, 3..10))
        .prop_map(|(inputs, lines)| Filing { inputs, lines })
}

impl Filing {
    fn exhibit(&self, typed: impl Fn(Decimal, u32) -> Decimal) -> String {
        let mut text = String::from("lines:\n");
        for (index, &(value, places)) in self.inputs.iter().enumerate() {
            writeln!(text, "  - {{input: v{index}, value: {}}}", typed(value, places)).unwrap();
        }
        for (index, line) in (self.inputs.len()..).zip(&self.lines) {
            let put = |formula: String, (letter, read): (char, usize)| {
                formula.replace(letter, &format!("v{}", read % index))
            };
            let formula = ('A'..).zip(line.reads).fold(FORMS[line.form].to_owned(), put);
            let round = line.round.map_or("none".to_owned(), |places| places.to_string());
            writeln!(text, "  - {{formula: 'v{index} = {formula}', round: {round}}}").unwrap();
        }
        text
    }

    /// The exhibit with its inputs as printed, and the figures that its true inputs give.
    fn printed(&self) -> Option<(String, Vec<(usize, Decimal)>)> {
        let shown = |value: Decimal, places: u32| {
            let mut shown = printed(value.into(), Decimal::new(0, places).into()).as_number().unwrap();
            shown.rescale(places);
            shown
        };
        let evaluated = |text: &str| Exhibit::from_yaml("made-up", text).unwrap().evaluate().ok();
        let (truth, exhibit) = (evaluated(&self.exhibit(|value, _| value))?, self.exhibit(shown));
        let figure = |(index, line): (usize, &Line)| {
            let value = truth.value(&format!("v{index}")).unwrap().as_number().unwrap();
            Some((index, shown(value, line.filed?))).filter(|_| value.abs() < Decimal::from(1_000_000))
        };
        let figures: Vec<_> = (self.inputs.len()..).zip(&self.lines).filter_map(figure).collect();
        (evaluated(&exhibit).is_some() && !figures.is_empty()).then_some((exhibit, figures))
    }
}

fn filed(figures: &[(usize, Decimal)]) -> String {
    figures.iter().map(|(index, value)| format!("v{index}: {value}\n")).collect()
}

/// How many of so many filings are proved, not proved and impossible, once `edit` has had their figures.
fn outcomes(cases: usize, edit: impl Fn(&mut [(usize, Decimal)]), judge: impl Fn(Proof, &str)) -> [usize; 3] {
    let (mut runner, mut counts) = (TestRunner::new(seeded(0)), [0; 3]);
    let filings = std::iter::repeat_with(|| filings().new_tree(&mut runner).unwrap().current());
    for (exhibit, mut figures) in filings.filter_map(|filing| filing.printed()).take(cases) {
        edit(&mut figures);
        let check = checked(&exhibit, &filed(&figures));
        judge(check.proof, &format!("{exhibit}{}{check}", filed(&figures)));
        counts[[Proof::Proved, Proof::NotProved, Proof::Impossible]
            .iter()
            .position(|&it| it == check.proof)
            .unwrap()] += 1;
    }
    counts
}

#[test]
fn a_filing_that_was_printed_from_real_digits_is_never_called_impossible() {
    let [proved, ..] =
        outcomes(300, |_| {}, |proof, filing| assert_ne!(proof, Proof::Impossible, "{filing}"));
    assert!(proved >= 291, "only {proved} of 300 are proved");
}

/// `checked` confirms each proof, so a planted error that passes comes with digits that truly give it.
#[test]
fn a_planted_error_is_caught_or_comes_with_its_proof() {
    let plant = |figures: &mut [(usize, Decimal)]| {
        let (_, value) = &mut figures[figures.len() / 2];
        *value += Decimal::new(3, value.scale());
    };
    let [proved, undecided, caught] = outcomes(150, plant, |_, _| {});
    assert!(undecided <= 6 && caught >= 60, "{proved} proved, {undecided} not proved, {caught} caught");
}
