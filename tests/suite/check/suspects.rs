//! The culprit of a filing that does not tie.

use tieout::{Proof, Slip};

use super::checked;
use crate::support::{Desk, years};

#[test]
fn a_mistyped_input_is_the_first_suspect_with_its_place_and_its_value() {
    let slips = [
        ("2017", "summary.(6)", "0.7056", "0.7065", "digits_swapped"),
        ("2025", "frequency.claims[2013]", "18.44", "14.84", "digits_swapped"),
        ("2025", "medical.actual[2021]", "0.3251", "0.3751", "digit_changed"),
        ("2025", "cpi.monthly[2022][Jun]", "9.1", "1.9", "digits_swapped"),
        ("2021", "summary.(5)", "0.6812", "0.9812", "digit_changed"),
        ("2010", "summary.(4a)", "0.0709", "0.709", "point_moved"),
        ("2010", "medical.adjustment", "-1.8%", "1.8%", "sign_changed"),
    ];
    for (year, reference, right, wrong, slip) in slips {
        assert!(years().contains(&year.to_owned()));
        let (desk, file) = (Desk::with_filings(), format!("filings/{year}/inputs.yaml"));
        let row = desk.read(&file).lines().position(|row| row.contains(right)).unwrap() + 1;
        let output = desk.edit(&file, right, wrong).type_in(&format!("check filings/{year} --format json"));
        let check = &serde_json::from_str::<serde_json::Value>(&output.out).unwrap()["exhibits"][0];
        let first = &check["suspects"][0];
        assert_eq!(
            (output.status, &first["ref"], &first["slip"]),
            (1, &reference.into(), &slip.into()),
            "{first}"
        );
        assert_eq!(first["value"], right.replace("-1.8%", "-0.018"));
        assert_eq!((&first["location"]["file"], &first["location"]["line"]), (&file.into(), &row.into()));
    }
}

const EXHIBIT: &str = "round: 4
lines:
  - {input: a, value: 0.6194}
  - {input: b, value: 0.0817}
  - c = a / (1 - b)
  - d = c * 2
  - e = a + b
";

#[test]
fn a_misprint_that_nothing_follows_is_the_filed_figures_own_fault() {
    let suspects = checked(EXHIBIT, "{c: 0.6475, d: 1.3490, e: 0.7011}").suspects;
    let found: Vec<_> =
        suspects.iter().map(|it| (it.reference.as_str(), it.input, it.value.to_string(), it.slip)).collect();
    assert_eq!(found, [("c", false, "0.6745".to_owned(), Some(Slip::DigitsSwapped))]);
}

#[test]
fn two_slips_have_no_single_culprit() {
    let check = checked(EXHIBIT, "{c: 0.6745, d: 1.4390, e: 0.7101}");
    assert_eq!((check.proof, check.suspects.len()), (Proof::Impossible, 0));
}

#[test]
fn a_mistyped_date_is_a_suspect_too() {
    let exhibit =
        "lines:\n  - {input: from, value: 2021-01-01}\n  - t = years(from, 2026-12-01)\n  - u = t * 2\n";
    let first = &checked(exhibit, "{t: 14.9167, u: 29.8333}").suspects[0];
    assert_eq!((first.value.to_string(), first.slip), ("2012-01-01".to_owned(), Some(Slip::DigitsSwapped)));
}
