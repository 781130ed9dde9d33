//! The three outcomes: proved, does not tie, and not proved.

use std::fmt::Write;

use tieout::{Doubt, Proof, Verdict};

use super::{checked, confirm};
use crate::support::{Desk, filing, root, snapshot, tieout, years};

#[test]
fn all_the_filed_figures_of_every_year_come_out_under_one_set_of_digits() {
    let mut figures = 0;
    for year in years() {
        let exhibit = filing(&year);
        let check = exhibit.evaluate().unwrap().check(&exhibit.filed().unwrap().unwrap()).unwrap();
        assert_eq!(check.proof, Proof::Proved, "{year}");
        assert_eq!(check.digits.is_empty(), check.summary.rounding == 0, "{year}");
        confirm(exhibit.inputs().unwrap(), &check);
        figures += check.summary.filed;
    }
    assert_eq!(figures, 1259);
}

#[test]
fn the_digits_are_a_file_of_inputs_that_never_becomes_the_exhibits_own() {
    let desk = Desk::with_filings();
    desk.type_in("check filings/2025 --strict --digits digits.yaml").ok();
    assert!(desk.read("digits.yaml").starts_with("# One possible set of hidden digits."));
    let again = desk.type_in("check filings/2025 --inputs digits.yaml --format json");
    assert_eq!(again.err, "");
    let summary = &again.json()["exhibits"][0]["summary"];
    assert_eq!((&summary["exact"], &summary["rounding"]), (&324.into(), &0.into()));

    let before = desk.read("filings/2025/inputs.yaml");
    for name in ["inputs.yaml", "Inputs.yml", "filed.yaml", "exhibit.yaml"] {
        let output = desk.type_in(&format!("check filings/2025 --digits filings/2025/{name}"));
        assert!(output.status == 2 && output.err.contains("stay out of"), "{name}: {}", output.err);
    }
    assert_eq!(desk.read("filings/2025/inputs.yaml"), before);
    desk.type_in("check filings/2025 filings/2021 --digits two.yaml").refused("one exhibit");
    assert!(desk.type_in("check filings/2025 --set (5)=0.74 --digits none.yaml").err.contains("not written"));
    assert!(!desk.path("none.yaml").exists());
}

#[test]
fn errors_that_each_fit_their_own_range_do_not_add_up_to_a_pass() {
    for case in ["drifted", "shared-digits"] {
        let output = tieout(&[
            "check",
            "exhibits/2025",
            "--brief",
            "--filed",
            &format!("tests/tie-out/2025-{case}.yaml"),
        ]);
        assert_eq!(output.status, 1, "{case}");
        snapshot(&format!("check-{case}"), &output.out);
    }
    // 0.94435 / 0.9429 and 0.91815 / 0.9168.
    let exhibit = filing("2025");
    let filed = exhibit.read_filed(root().join("tests/tie-out/2025-shared-digits.yaml")).unwrap();
    let reason = exhibit.evaluate().unwrap().check(&filed).unwrap().conflict.unwrap().reason;
    assert!(reason.contains("above 1.001538") && reason.contains("below 1.001473"), "{reason}");
}

#[test]
fn a_coarse_step_keeps_what_is_known_and_a_half_goes_one_way() {
    for (case, figure) in [("coarse-step", "factor"), ("upper-end", "copy")] {
        let output = tieout(&["check", &format!("tests/tie-out/{case}"), "--format", "json"]);
        let check = &serde_json::from_str::<serde_json::Value>(&output.out).unwrap()["exhibits"][0];
        assert_eq!(
            (output.status, &check["proof"], &check["passed"]),
            (1, &"impossible".into(), &false.into())
        );
        assert_eq!(
            (&check["conflict"]["figures"], &check["summary"]["differs"]),
            (&[figure].into(), &1.into())
        );
    }
    // 0.26135 prints as 0.2614, and leaves 0.73865, which prints as 0.7387.
    let shares = "lines:\n  - {input: a, value: 0.2614}\n  - b = 1 - a\n";
    assert_eq!(checked(shares, "b: 0.7387").digits[0].value.to_string(), "0.26135");
    assert_eq!(checked(shares, "b: 0.7385").proof, Proof::Impossible);
    let negative = "lines:\n  - {input: a, value: -0.26}\n  - b = a\n";
    assert_eq!(checked(negative, "b: -0.255").proof, Proof::Proved);
    assert_eq!(checked(negative, "b: -0.27").proof, Proof::Impossible);
}

#[test]
fn a_proof_that_moves_a_count_or_a_selection_is_not_believed_until_the_exhibit_says() {
    let desk = Desk::new();
    for name in ["exhibit.yaml", "filed.yaml"] {
        desk.write(name, std::fs::read(root().join("tests/tie-out/wide-range").join(name)).unwrap());
    }
    snapshot("check-not-proved", &desk.type_in("check .").ok());
    let strict = desk.type_in("check . --strict --format json");
    let check = &serde_json::from_str::<serde_json::Value>(&strict.out).unwrap()["exhibits"][0];
    assert_eq!((strict.status, &check["proof"], &check["passed"]), (1, &"not_proved".into(), &true.into()));
    assert_eq!(check["doubtful"], serde_json::json!(["(2)", "(3)"]));
    desk.type_in("export . -o page.html").ok();
    assert!(
        ["Not proved", "exact: true", "1,102,500"].iter().all(|words| desk.read("page.html").contains(words))
    );

    // 1.05 ^ 2.5 is 1.1297, and 1.055 ^ 2.5 is 1.1432.
    let with = |trend: &str, years: &str| {
        let exhibit = desk.read("exhibit.yaml").replace("5%", &format!("5%, exact: {trend}"));
        checked(
            &exhibit.replace("value: 2}", &format!("value: 2, exact: {years}}}")),
            &desk.read("filed.yaml"),
        )
        .proof
    };
    assert_eq!([with("true", "false"), with("false", "false")], [Proof::Impossible, Proof::Proved]);
}

#[test]
fn a_short_input_that_need_not_move_casts_no_doubt() {
    let exhibit = "lines:\n  - {input: a, value: 1.05}\n  - {input: n, value: 2}\n  - b = a ^ n\n";
    let check = checked(exhibit, "b: 1.1100");
    assert_eq!((check.proof, check.digits.len()), (Proof::Proved, 1));
}

#[test]
fn a_figure_in_millions_is_short_by_the_digits_that_are_typed() {
    let proof = |typed: &str, filed: &str| {
        let desk = Desk::new();
        desk.write("exhibit.yaml", format!("lines:\n  - {{input: a, value: {typed}}}\n  - b = a / 1000\n"));
        desk.write("filed.yaml", format!("b: {filed}")).type_in("check . --format json").out
    };
    for (typed, filed, expected) in [
        ("$2 million", "2040", "not_proved"),
        ("2.5 million", "2540", "proved"),
        ("2.5 million", "2560", "impossible"),
        ("645 thousand", "645.4", "proved"),
    ] {
        assert!(proof(typed, filed).contains(&format!("\"proof\": \"{expected}\"")), "{typed}");
    }
}

#[test]
fn a_suspect_and_a_figure_that_differs_are_shown_with_their_sources() {
    let exhibit = "lines:\n  - {input: a, value: 1.2345}\n  - b = a * 2\n";
    let check = checked(exhibit, "b: {value: 2.4960, source: 'filing.pdf, page 3, row 7'}");
    assert_eq!(check.figures[0].source.as_deref(), Some("filing.pdf, page 3, row 7"));
    assert_eq!(check.to_string().matches("filed.yaml:1 (filing.pdf, page 3, row 7)").count(), 2, "{check}");
}

#[test]
fn a_rounded_line_that_is_not_filed_takes_only_its_own_steps() {
    // `step` is 1.0 or 1.1, so `c` is 10.0 or 11.0 and nothing between.
    let exhibit =
        "lines:\n  - {input: a, value: 0.35}\n  - {formula: step = a * 3, round: 1}\n  - c = step * 10\n";
    let proofs = ["10.0", "10.5", "11.0"].map(|c| checked(exhibit, &format!("c: {c}")).proof);
    assert_eq!(proofs, [Proof::Proved, Proof::Impossible, Proof::Proved]);
}

#[test]
fn both_ways_of_a_test_are_tried_but_not_at_once() {
    let exhibit = "lines:\n  - {input: a, value: 0.50}\n  - b = if(a > 0.501, 10, 20)\n  - c = a * 100\n";
    let proof = |b: u32, c: &str| checked(exhibit, &format!("{{b: {b}, c: {c}}}")).proof;
    assert_eq!([proof(10, "50.3"), proof(20, "49.8")], [Proof::Proved; 2]);
    assert_eq!([proof(10, "49.8"), proof(20, "50.3"), proof(15, "50.1")], [Proof::Impossible; 3]);
}

#[test]
fn hidden_digits_choose_the_dropped_point_once_for_all_figures() {
    let exhibit = "axes: {n: 1 .. 4}\nlines:\n  - {input: 'y[n]', value: {1: 9.0, 2: 2.0, 3: 9.0, 4: 1.0}}\n  - b = slope(exclude_high_low(y), keys(y))\n  - gap = y[1] - y[3]\n";
    // Without the first point the slope is 7, and without the third -7.
    let proof = |b: &str, gap: &str| checked(exhibit, &format!("{{b: {b}, gap: {gap}}}")).proof;
    assert_eq!([proof("7.0", "0.04"), proof("-7.0", "-0.04")], [Proof::Proved; 2]);
    assert_eq!([proof("7.0", "-0.04"), proof("0.0", "0.00")], [Proof::Impossible; 2]);
}

#[test]
fn later_figures_may_follow_a_misprint_or_the_truth() {
    let exhibit =
        "round: 4\nlines:\n  - {input: a, value: 0.50}\n  - b = a * 0.4\n  - c = b * 2\n  - d = c + a\n";
    let check = |rest: &str| checked(exhibit, &format!("{{b: {{value: 0.0200, erratum: Slipped}}, {rest}}}"));
    assert_eq!(check("c: 0.4010, d: 0.9022").proof, Proof::Proved);
    let followed = check("c: 0.0400, d: 0.5412");
    assert_eq!(
        (followed.proof, followed.digits.iter().filter(|digits| !digits.input).count()),
        (Proof::Proved, 1)
    );
    assert_eq!(check("c: 0.4010, d: 0.9000").proof, Proof::Impossible);
    assert_eq!(check("c: 0.0400, d: 0.5500").proof, Proof::Impossible);
}

#[test]
fn digits_keep_to_what_the_exhibit_requires() {
    let exhibit = "axes: {n: 1 .. 3}\nlines:\n  - {input: 'w[n]', value: {1: 0.33, 2: 0.33, 3: 0.34}, require: sum(w) = 1}\n  - a = w[1] * 100\n  - b = w[2] * 100\n";
    assert_eq!(checked(exhibit, "{a: 33.3, b: 33.1}").proof, Proof::Proved);
    // The third would be under 0.335.
    assert_eq!(checked(exhibit, "{a: 33.4, b: 33.4}").proof, Proof::Impossible);
}

#[test]
fn overrides_and_frozen_figures_hide_nothing() {
    let exhibit = filing("2025");
    let filed = exhibit.filed().unwrap().unwrap();
    let proof = |value: &str| {
        exhibit.inputs().unwrap().set("(6)", value).unwrap().evaluate().unwrap().check(&filed).unwrap().proof
    };
    assert_eq!([proof("0.9330"), proof("0.9331")], [Proof::Proved, Proof::Impossible]);
    let small = "lines:\n  - {input: a, value: 0.50}\n  - b = a * 2\n";
    let proofs = ["1.000", "1.001"].map(|b| checked(small, &format!("{{origin: frozen, b: {b}}}")).proof);
    assert_eq!(proofs, [Proof::Proved, Proof::Impossible]);
}

#[test]
fn a_search_that_runs_long_is_not_proved_and_never_impossible() {
    // Forty even numbers never add up to an odd one, but only trying them all would show it.
    let values: String = (1..=40).map(|n| format!("{n}: {}.0, ", 100 + n)).collect();
    let exhibit = format!(
        "axes: {{n: 1 .. 40}}\nlines:\n  - {{input: 'x[n]', value: {{{values}}}}}\n  - even = 2 * round(x * 100, 0)\n  - all = sum(even)\n"
    );
    let odd = checked(&exhibit, "all: 964101");
    assert_eq!((odd.proof, odd.doubt, odd.passed), (Proof::NotProved, Some(Doubt::Undecided), true));
    assert_eq!(checked(&exhibit, "all: 964102").proof, Proof::Proved);
}

#[test]
fn many_independent_parts_are_each_proved_and_one_bad_one_is_found() {
    let (mut inputs, mut filed) = (String::new(), String::from("y:\n"));
    for n in 1..=600 {
        write!(inputs, "{n}: {n}.25, ").unwrap();
        writeln!(filed, "  {n}: {}.753", 3 * n).unwrap();
    }
    let exhibit =
        format!("axes: {{n: 1 .. 600}}\nlines:\n  - {{input: 'x[n]', value: {{{inputs}}}}}\n  - y = x * 3\n");
    assert_eq!(checked(&exhibit, &filed).digits.len(), 600);
    let bad = checked(&exhibit, &filed.replace(" 900.753", " 900.573"));
    assert_eq!(bad.conflict.unwrap().figures, ["y[300]"]);
    assert_eq!(bad.figures.iter().filter(|tie| tie.verdict == Verdict::Differs).count(), 1);
}
