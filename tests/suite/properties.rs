//! Laws that hold for any input: nothing panics, and the order of lines changes nothing.

use std::collections::BTreeMap;

use proptest::prelude::*;
use tieout::{Depth, Direction, Exhibit, Results};

use crate::support::{Desk, evaluated, filing_path, seeded};

const SMALL: &str = "
params: {p: 2021, d: 2024-02-29}
axes: {year: {keys: 2020 .. 2023, total: Total}, part: [A, B], recent: {of: year, last: 2}}
lines:
  - {input: 'x[year]', value: {2020: 1, 2021: 0.5, 2022: -2, 2023: 0}}
  - {input: (1), value: 3}
  - g[year][part] = x * (1)
";

const WORDS: &str = "( ) [ ] { } , .. + - * / ^ = < % . ' \" − é 0 1 2 0.5 -1 2021 1e27 1e-27 79228162514264337593543950335 2024-02-29 9999-12-31 (1) (2) x g p d \
    year part recent A Total and sum( round( logest( last( keys( position( exclude_high_low( if( date( edate( yearfrac( trimmean( growth( sumproduct( slope(";

fn pieces(words: &'static str, separator: char, most: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(words.split(separator).collect::<Vec<_>>()), 0..most)
        .prop_map(|pieces| pieces.concat())
}

/// Formulas that parse, so that the stages after the parser are reached.
fn formulas() -> impl Strategy<Value = String> {
    let leaves = "0 1 2 0.5 -1 28 2021 1e27 1e-27 79228162514264337593543950335 2024-02-29 9999-12-31 1900-01-01 (1) x x[p] x[year-1] x[recent] g g[A] g[p][B] p d year recent part";
    let listed = crate::support::tieout(&["functions", "--format", "json"]).json();
    let functions: Vec<_> = listed["functions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|function| function["signature"].as_str().unwrap().to_owned())
        .collect();
    prop::sample::select(leaves.split(' ').collect::<Vec<_>>()).prop_map(str::to_owned).prop_recursive(
        3,
        20,
        3,
        move |inner| {
            let call = |(signature, arguments): (String, Vec<String>)| {
                format!(
                    "{}({})",
                    signature.split('(').next().unwrap(),
                    arguments[..=signature.matches(',').count()].join(", ")
                )
            };
            prop_oneof![
                (inner.clone(), "[-+*/^<=]", inner.clone())
                    .prop_map(|(a, operator, b)| format!("[{a}] {operator} [{b}]")),
                (prop::sample::select(functions.clone()), prop::collection::vec(inner.clone(), 5))
                    .prop_map(call),
                prop::collection::vec(inner, 1..4).prop_map(|items| format!("{{{}}}", items.join(", "))),
            ]
        },
    )
}

/// Puts results, or their error, through everything that prints them.
fn exercise(outcome: Result<Results, tieout::Error>) -> String {
    let results = match outcome {
        Ok(results) => results,
        Err(error) => {
            assert!(
                error.diagnostics().iter().any(|message| message.severity() == tieout::Severity::Error),
                "an error with no message"
            );
            return error.to_string();
        }
    };
    assert!(
        results.figures().all(|figure| figure.value.is_some()),
        "a figure has no value, and no message says why"
    );
    let trace = results.figures().last().map(|figure| {
        results.trace(&figure.reference, Direction::Precedents, Depth::All).unwrap().to_string()
    });
    format!("{results}{trace:?}{}", results.to_html(None).unwrap().len())
}

fn load(yaml: &str) -> Result<Results, tieout::Error> {
    Exhibit::from_yaml("test.yaml", yaml)?.evaluate()
}

/// The text with one stretch replaced.
fn damaged(text: &str, at: prop::sample::Index, length: usize, insert: &str) -> String {
    let start = text.floor_char_boundary(at.index(text.len()));
    format!("{}{insert}{}", &text[..start], &text[text.floor_char_boundary(start + length)..])
}

const YAML_PIECES: &str = "\n|\n  |- |: |[|]|{|}|,|\"|'|#|&a |*a|!|>|\t|\\|~|é|\u{0}|1|0.5|(1)|x|lines|input|value|formula|total: sum|each: year|under: Total|..|=|---";

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_text_as_a_formula_gives_a_result_or_a_message(text in prop_oneof![pieces(WORDS, ' ', 12), any::<String>()]) {
        let line = serde_json::json!(format!("y = {text}"));
        exercise(load(&format!("{SMALL}  - {line}\n")));
        exercise(load(&format!("{SMALL}  - {}\n", serde_json::json!({ "label": text, "input": text, "require": text }))));
    }

    #[test]
    fn any_formula_gives_a_result_or_a_message(formula in formulas()) {
        let outcome = load(&format!("{SMALL}  - formula: y = {formula}\n    round: 2\n"));
        outcome.iter().for_each(|results| _ = results.to_xlsx(None).unwrap());
        exercise(outcome);
    }

    #[test]
    fn any_text_as_an_exhibit_gives_a_result_or_a_message(at: prop::sample::Index, length in 0..6_usize, insert in pieces(YAML_PIECES, '|', 5)) {
        exercise(load(&insert));
        exercise(load(&damaged(SMALL, at, length, &insert)));
    }

    #[test]
    fn any_file_of_figures_gives_a_result_or_a_message(
        text in pieces("line|key|value|year|x|(1)|-1|2020|Total|,|,|;|\n|\n|\"|: |{|}|0.5|1,250|3/4/25|carried |N/A|é|\r|\t| ", '|', 25),
        bytes: Vec<u8>,
    ) {
        let (desk, inputs) = (Desk::new(), evaluated(SMALL).inputs().clone());
        for (name, contents) in [("a.csv", text.as_bytes()), ("a.yaml", text.as_bytes()), ("b.csv", &bytes), ("b.yaml", &bytes), ("b.xlsx", &bytes)] {
            exercise(inputs.clone().read(desk.write(name, contents).path(name)).and_then(|inputs| inputs.evaluate()));
        }
    }

    #[test]
    fn the_order_of_lines_never_changes_a_value(order in Just((0..8).collect::<Vec<usize>>()).prop_shuffle()) {
        let lines = ["(2a) = sum(x) / 7", "(2b) = (2a) * 3", "(2c) = z[2023] - (2b)", "(3) = average((2a)..(2c))", "z[2020] = (2a)", "z[2021 .. 2023] = z[year - 1] + x", "w = z * g", "v = sum(w) + (3)"];
        let values = |order: &[usize]| {
            let results = evaluated(&format!("round: 3{SMALL}{}", order.iter().map(|&line| format!("  - {}\n", lines[line])).collect::<String>()));
            results.figures().map(|figure| (figure.reference, figure.value)).collect::<BTreeMap<_, _>>()
        };
        prop_assert_eq!(values(&order), values(&[0, 1, 2, 3, 4, 5, 6, 7]));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_damaged_filing_gives_a_result_or_a_message(at: prop::sample::Index, length in 0..12_usize, insert in pieces(YAML_PIECES, '|', 3)) {
        let read = |name: &str| std::fs::read_to_string(format!("{}/{name}", filing_path("2025"))).unwrap();
        let desk = Desk::new();
        desk.write("exhibit.yaml", damaged(&read("exhibit.yaml"), at, length, &insert)).write("inputs.yaml", read("inputs.yaml"));
        exercise(Exhibit::open(desk.path("")).and_then(|exhibit| exhibit.evaluate()));
    }

    #[test]
    fn a_damaged_workbook_gives_a_result_or_a_message(at: prop::sample::Index, length in 0..4_usize, insert in "[0-9A-Z<>\"-]{0,9}", part in 0..3_usize) {
        let (desk, results) = (Desk::new(), evaluated(SMALL));
        let damage = |name: &str, xml: String| if name.contains(["sheet1", "sheet3", "styles"][part]) { damaged(&xml, at, length, &insert) } else { xml };
        desk.write("a.xlsx", crate::workbooks::rezipped(&results.to_xlsx(None).unwrap().bytes, damage));
        exercise(results.inputs().clone().read(desk.path("a.xlsx")).and_then(|inputs| inputs.evaluate()));
    }
}
