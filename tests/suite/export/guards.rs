//! A formula gets a guard only where binary arithmetic needs one, and a warning where none will do.

use crate::support::evaluated;
use crate::workbooks::cells;

/// `a` to `d` stand in D3 to D6, and `start` in D7.
const INPUTS: &str = "lines:
  - {input: a, value: 0.6194}
  - {input: b, value: 0.0817}
  - {input: c, value: 0.25, round: 2}
  - {formula: d = a * b, round: 4}
  - {input: start, value: 2025-01-01}
";

#[test]
fn each_form_has_the_lightest_guard_that_holds() {
    for (formula, expected) in [
        ("a - b", "D3-D4"),
        ("round(a / b, 4)", "ROUND(D3/D4,4)"),
        ("round(a * (1 + b), 4)", "ROUND(D3*(1+D4),4)"),
        ("round(d - 1, 4)", "ROUND(D6-1,4)"),
        ("rounddown(a * b, 2)", "ROUNDDOWN(D3*D4,2)"),
        ("a / b >= 0.5", "IF(D3/D4>=0.5,1,0)"),
        ("c * 100", "ROUND(D5,2)*100"),
        ("round(a * b, 0)", "ROUND(D3*D4*(1+1E-15),0)"),
        ("round(d - 1, 2)", "ROUND(ROUND(D6-1,4),2)"),
        ("round(a / (1 - b), 4)", "ROUND(D3/ROUND(1-D4,14),4)"),
        ("round(a / b - 1, 4)", "ROUND(ROUND(D3/D4-1,13),4)"),
        ("round(a - b, 2)", "ROUND(ROUND(D3-D4,14-INT(LOG10(MAX(ABS(D3),ABS(D4),1E-9)))),2)"),
        ("round(a * b + d * (1 - b), 4)", "ROUND(ROUND(D3*D4+D6*(1-D4),14),4)"),
        ("round(a ^ b, 4)", "ROUND(D3^D4,4)"),
        ("mod(a, 2)", "MOD(D3,2)"),
        ("start + 30", "D7+30"),
        ("start - a", "D7+INT(-D3)"),
    ] {
        let workbook = evaluated(&format!("{INPUTS}  - x = {formula}\n")).to_xlsx(None).unwrap();
        assert_eq!(
            (cells(&workbook.bytes)["x"].formula.as_str(), workbook.warnings.len()),
            (expected, 0),
            "{formula}"
        );
    }
}

#[test]
fn a_sum_of_figures_whose_range_keeps_them_from_cancelling_has_no_guard() {
    for (range, expected) in [("0 .. 1", "ROUND(D3+D4,2)"), ("-1 .. 1", "ROUND(ROUND(D3+D4,14),2)")] {
        let input = |name: &str| format!("  - {{input: {name}, value: 0.615, between: {range}}}\n");
        let results = evaluated(&format!("lines:\n{}{}  - x = round(a + b, 2)\n", input("a"), input("b")));
        assert_eq!(cells(&results.to_xlsx(None).unwrap().bytes)["x"].formula, expected);
    }
}

#[test]
fn a_difference_is_guarded_in_its_own_cell_if_a_later_one_decides_on_it() {
    let results =
        evaluated(&format!("{INPUTS}  - rise = a - 1\n  - twice = rise * 2\n  - x = twice >= 0.01\n"));
    assert_eq!(cells(&results.to_xlsx(None).unwrap().bytes)["rise"].formula, "ROUND(D3-1,14)");
}

#[test]
fn where_fifteen_digits_cannot_follow_the_cell_is_named_and_no_other() {
    for (a, b, formula) in [
        ("617249999999999", "999999999999999", "round((a + 0.38) / b, 4)"),
        ("987654321098765", "7", "round(a / b, 2)"),
        ("100000000000000", "0.0001", "a + b > a"),
        ("90000000000", "7", "a / b - 12857142857.14"),
        ("1", "0.00000000000000001", "sumproduct(exclude_high_low({a, a + b, 0.5, 0}), {1, 2, 3, 4})"),
        ("1", "2", "1900-01-15 + a + b"),
    ] {
        let yaml = format!(
            "lines:\n  - {{input: a, value: {a}}}\n  - {{input: b, value: {b}}}\n  - x = {formula}\n  - y = x - x\n"
        );
        let warnings = evaluated(&yaml).to_xlsx(None).unwrap().warnings;
        let messages: Vec<_> = warnings.iter().map(|warning| warning.message()).collect();
        assert_eq!(messages, ["x may recalculate to another figure in a spreadsheet"], "{formula}");
    }
    let required =
        evaluated("lines:\n  - {input: a, value: 1}\n  - {formula: b = a + 1e-17, require: b > a}\n");
    assert!(required.to_xlsx(None).unwrap().warnings[0].message().contains("this requirement"));
    let long = evaluated("lines:\n  - {input: a, value: 12345678901234.567}\n  - b = a * 2\n")
        .to_xlsx(None)
        .unwrap();
    assert_eq!(long.warnings[0].message(), "a has more digits than the 15 that a spreadsheet holds");
}

#[test]
fn a_zero_that_is_restored_does_not_round_the_rest_of_its_line() {
    let results = evaluated(
        "axes: {k: 1 .. 2}\nlines:\n  - {input: 'cdf[k]', value: {1: 1.000, 2: 1.001}}\n  - x = 51680983 * [1 - 1 / cdf]\n",
    );
    assert_eq!(cells(&results.to_xlsx(None).unwrap().bytes)["x[2]"].formula, "51680983*ROUND(1-1/E4,14)");
}
