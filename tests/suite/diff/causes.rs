//! The causes beneath a change of method. Expected effects are worked by hand, or come from a separate calculation.

use tieout::{Cause, CauseKind, Exhibit, Explanation};

use super::{effects, results};
use crate::support::{Desk, evaluated, float};

fn explained(old: &str, new: &str) -> Explanation {
    effects(&evaluated(old), &evaluated(new), "x").0
}

/// An exhibit of these inputs and formulas.
fn lines(inputs: &[(&str, f64)], formulas: &[&str]) -> String {
    let inputs = inputs.iter().map(|(name, value)| format!("  - {{input: {name}, value: {value}}}\n"));
    let formulas = formulas.iter().map(|formula| format!("  - {formula}\n"));
    format!("lines:\n{}", inputs.chain(formulas).collect::<String>())
}

/// The causes of the only cause, as "a input +3".
#[track_caller]
fn beneath(old: &str, new: &str) -> Vec<String> {
    let explanation = explained(old, new);
    assert_eq!(explanation.causes.len(), 1, "{explanation}");
    listed(&explanation.causes[0].causes)
}

fn listed(causes: &[Cause]) -> Vec<String> {
    causes.iter().map(|cause| format!("{} {:?} {}", cause.cause, cause.kind, cause.effect)).collect()
}

fn every<'c>(causes: &'c [Cause], levels: usize) -> Vec<&'c Cause> {
    let below = |cause: &'c Cause| [vec![cause], every(&cause.causes, levels - 1)].concat();
    causes.iter().filter(|_| levels > 0).flat_map(below).collect()
}

/// The points owed to some lines, wherever they stand in the first four levels.
fn points(explanation: &Explanation, names: &[&str]) -> f64 {
    let is_named = |cause: &&Cause| names.contains(&cause.name.as_deref().unwrap_or(&cause.cause));
    every(&explanation.causes, 4).into_iter().filter(is_named).map(|cause| float(cause.effect) * 100.0).sum()
}

#[test]
fn the_moves_of_the_filings_agree_with_a_flat_shapley_split_of_their_drivers() {
    let drivers: [(&[&str], [f64; 2]); 9] = [
        (&["indemnity.actual"], [6.3, 14.9]),
        (&["medical.actual"], [-19.3, 1.8]),
        (&["law_adjustment"], [19.8, 0.0]),
        (&["indemnity_severity_factor"], [-8.7, 2.0]),
        (&["medical_severity_factor", "medical_earlier_factor"], [-15.0, 2.1]),
        (&["frequency_factor"], [0.6, -5.0]),
        (&["summary.weight"], [0.0, 0.9]),
        (&["permissible_ratio"], [3.2, -6.2]),
        (&["excess_factor", "benefit_change"], [-0.3, 2.3]),
    ];
    for (index, years) in [["2017", "2021"], ["2021", "2025"]].into_iter().enumerate() {
        let [old, new] = years.map(results);
        let [forwards, backwards] =
            [(&old, &new), (&new, &old)].map(|(a, b)| effects(a, b, "residual_change").0);
        for (names, expected) in drivers {
            for found in [points(&forwards, names), -points(&backwards, names)] {
                assert!((found - expected[index]).abs() < 0.4, "{years:?} {names:?}: {found}");
            }
        }
    }
}

#[test]
fn a_new_method_is_told_from_its_operands() {
    // a + b is 5 and then 7, a * b is 6 and then 12: a gives (2 + 6) / 2, and the method (1 + 5) / 2.
    let (old, new) =
        (lines(&[("a", 2.0), ("b", 3.0)], &["x = a + b"]), lines(&[("a", 4.0), ("b", 3.0)], &["x = a * b"]));
    assert_eq!(beneath(&old, &new), ["a Input 4", "x Method 3"]);
}

#[test]
fn a_line_that_is_added_or_removed_is_a_cause() {
    let old = lines(&[("a", 100.0)], &["x = a * 1"]);
    for (value, formula, expected) in [
        (1.1, "x = a * c", ["a Input 21", "c Added 11"]),
        (5.0, "x = a + c", ["a Input 20", "c Added 5"]),
        (0.1, "x = a * (1 - c)", ["a Input 19", "c Added -11"]),
        (115.0, "x = min(a, c)", ["a Input 17.5", "c Added -2.5"]),
        (100.0, "x = average(a, c)", ["a Input 15", "c Added -5"]),
    ] {
        let new = lines(&[("a", 120.0), ("c", value)], &[formula]);
        assert_eq!(beneath(&old, &new), expected);
        assert!(beneath(&new, &old)[1].starts_with("c Removed"), "{formula}");
    }
}

#[test]
fn several_lines_and_a_new_formula_are_separate_causes() {
    let old = lines(&[("a", 100.0), ("fee", 8.0)], &["x = a + fee"]);
    let new = lines(&[("a", 100.0), ("tax", 3.0)], &["x = a + tax"]);
    assert_eq!(beneath(&old, &new), ["fee Removed -8", "tax Added 3"]);
    let new = lines(&[("a", 100.0), ("tax", 3.0)], &["x = 2 * a + tax"]);
    assert_eq!(beneath(&old, &new), ["x Method 100", "fee Removed -8", "tax Added 3"]);
}

#[test]
fn a_complement_goes_with_its_credibility() {
    let old = lines(&[("a", 0.8)], &["x = a * 1"]);
    let new = lines(&[("a", 0.8), ("z", 0.75), ("prior", 0.6)], &["x = z * a + (1 - z) * prior"]);
    assert_eq!(beneath(&old, &new), ["z Added -0.05"]);
    assert!(explained(&old, &new).to_string().contains("added, with prior"));
}

#[test]
fn one_amount_in_place_of_another_is_not_two_vast_causes() {
    let old = lines(&[("a", 2.0), ("payroll", 500.0)], &["x = a * payroll"]);
    let new = lines(&[("a", 3.0), ("wages", 510.0)], &["x = a * wages"]);
    assert_eq!(beneath(&old, &new), ["a Input 505", "x Method 25"]);
}

#[test]
fn steps_that_only_one_exhibit_writes_out_are_looked_through() {
    let old = lines(&[("a", 2.0), ("b", 3.0)], &["x = a * b + 1"]);
    let new = lines(&[("a", 4.0), ("b", 4.0)], &["first = a * b", "second = first + 1", "x = second"]);
    assert_eq!(beneath(&old, &new), ["a Input 7", "b Input 3"]);
    assert_eq!(beneath(&new, &old), ["a Input -7", "b Input -3"]);
}

#[test]
fn a_mix_that_has_no_value_is_left_whole() {
    let (old, new) = (lines(&[("a", 0.0)], &["x = a + 1"]), lines(&[("a", 4.0)], &["x = 8 / a"]));
    assert_eq!(beneath(&old, &new), ["x Mixed 1"]);
    assert!(explained(&old, &new).to_string().contains("not split"));
}

fn by_year(first: usize, figures: &[u32], formula: &str) -> String {
    let values: Vec<_> =
        figures.iter().zip(first..).map(|(figure, year)| format!("{year}: {figure}")).collect();
    let (last, values) = (first + figures.len() - 1, values.join(", "));
    format!(
        "axes:\n  year: {first} .. {last}\nlines:\n  - input: loss[year]\n    value: {{{values}}}\n  - {formula}\n"
    )
}

#[test]
fn a_new_year_is_told_from_restated_ones() {
    let (old, new) =
        (by_year(2020, &[10, 20], "x = sum(loss)"), by_year(2020, &[10, 23, 40], "x = sum(loss)"));
    assert_eq!(beneath(&old, &new), ["x Keys 40", "loss Input 3"]);
    assert!(explained(&old, &new).to_string().contains("loss[2022] added"));
    let restated = explained(&old, &new).restated;
    assert_eq!(
        restated.iter().map(|change| &change.new.as_ref().unwrap().reference).collect::<Vec<_>>(),
        ["loss[2021]"]
    );
}

#[test]
fn years_that_moved_on_are_paired_and_both_are_shown() {
    let (old, new) =
        (by_year(2020, &[10, 20], "x = sum(loss)"), by_year(2021, &[20, 26], "x = sum(loss) + 1"));
    let explanation = explained(&old, &new);
    assert_eq!(
        listed(&explanation.causes[0].causes[0].causes),
        ["loss[2021] Input 10", "loss[2022] Input 6"]
    );
    assert!(explanation.to_string().contains("[2020-2021 -> 2021-2022]"), "{explanation}");
    assert!(explanation.restated.is_empty());
}

#[test]
fn restated_history_is_flagged_but_a_what_if_and_weights_are_not() {
    let explanation = effects(&results("2021"), &results("2025"), "residual_change").0;
    let shown = explanation.restated.iter().map(|change| {
        let (old, new) = (change.old.as_ref().unwrap(), change.new.as_ref().unwrap());
        format!("{} {} {}", new.reference, old.shown, new.shown)
    });
    assert!(shown.collect::<Vec<_>>().contains(&"indemnity.actual[2019] 0.3171 0.6200".to_owned()));

    let before = results("2025");
    let mut inputs = before.inputs().clone();
    inputs.set("medical.actual[2022]", "0.35").unwrap();
    assert!(effects(&before, &inputs.evaluate().unwrap(), "residual_change").0.restated.is_empty());

    let [old, new] = [2020, 2021].map(|first| by_year(first, &[1, 2, 7], "x = sum(loss)"));
    assert!(explained(&old, &new).restated.is_empty());
}

#[test]
fn causes_are_followed_into_a_used_exhibit() {
    let desk = Desk::new();
    for (side, level, formula) in
        [("old", 2.0, "x = premium.factor * 100"), ("new", 3.0, "x = premium.factor * 100 + 7")]
    {
        desk.write(
            &format!("{side}/level/exhibit.yaml"),
            lines(&[("level", level)], &["factor = level / 2"]),
        );
        desk.write(
            &format!("{side}/rate/exhibit.yaml"),
            format!("uses: {{premium: ../level}}\nlines:\n  - {formula}\n"),
        );
    }
    let [old, new] =
        ["old/rate", "new/rate"].map(|path| Exhibit::open(desk.path(path)).unwrap().evaluate().unwrap());
    let explanation = effects(&old, &new, "x").0;
    assert_eq!(listed(&explanation.causes[0].causes), ["premium.factor Computed 50", "x Method 7"]);
    assert_eq!(listed(&explanation.causes[0].causes[0].causes), ["premium.level Input 50"]);
}

#[test]
fn the_workings_of_a_long_line_are_never_causes() {
    let exhibit = |scale: u32, share: &str, last: &str| {
        let formulas =
            [&*format!("size[class] = class + {scale} * load"), share, "running = sum(so_far(share))", last];
        format!("axes:\n  class: 1 .. 400\n{}", lines(&[("load", f64::from(scale))], &formulas))
    };
    let (share, last) = ("share = size / sum(size)", "x = running[200]");
    let same = exhibit(1, share, last).replace("value: 1}", "value: 5}");
    let causes = explained(&exhibit(1, share, last), &same).causes;
    assert_eq!(
        causes.iter().map(|cause| (&*cause.cause, cause.kind)).collect::<Vec<_>>(),
        [("load", CauseKind::Input)]
    );

    for new in [exhibit(2, "share = size / max(size)", last), exhibit(2, share, "x = running[200] * 2")] {
        let explanation = explained(&exhibit(1, share, last), &new);
        assert!(every(&explanation.causes, 30).iter().any(|cause| cause.cause == "load"), "{explanation}");
        assert!(!serde_json::to_string(&explanation).unwrap().contains("working"));
    }
}

#[test]
fn a_long_chain_of_lines_leads_to_its_input_in_a_tree_that_json_readers_take() {
    let exhibit = |start: f64, last: &str| {
        let steps: Vec<_> = (1..=300).map(|step| format!("s{step} = s{} + 1", step - 1)).collect();
        lines(&[("s0", start)], &steps.iter().map(String::as_str).chain([last]).collect::<Vec<_>>())
    };
    let explanation = explained(&exhibit(1.0, "x = s300"), &exhibit(4.0, "x = s300 + 1"));
    assert!(
        every(&explanation.causes, 30).iter().any(|cause| cause.cause == "s0" && float(cause.effect) == 3.0)
    );
    serde_json::from_str::<serde_json::Value>(&serde_json::to_string(&explanation).unwrap()).unwrap();
}

#[test]
fn a_fit_is_never_given_some_years_from_one_exhibit_and_some_from_the_other() {
    // Every year is restated a third higher and the fit is shorter, but the trend of those years is the same.
    let old = by_year(2018, &[3, 3, 3, 6, 12], "x = logest(loss)");
    let new = by_year(2018, &[4, 4, 4, 8, 16], "x = logest(last(loss, 3))");
    let causes = &explained(&old, &new).causes[0].causes;
    assert!(
        causes.iter().all(|cause| cause.kind == CauseKind::Method || float(cause.effect).abs() < 1e-9),
        "{:?}",
        listed(causes)
    );
}

#[test]
fn a_change_that_is_balanced_away_explains_nothing_however_many_classes_there_are() {
    for classes in [40, 1500] {
        let exhibit = |relativity: &str, load: &str| {
            let formulas = [
                "premium[class] = class * class",
                relativity,
                &format!("rate = relativity / weighted_average(relativity, premium){load}"),
                "x = sumproduct(rate, premium) / sum(premium)",
            ];
            format!("axes:\n  class: 1 .. {classes}\n{}", lines(&[], &formulas))
        };
        let new = exhibit(&format!("relativity[class] = 1 + class / {classes} / 50"), " * 1.01");
        let explanation = explained(&exhibit("relativity[class] = 1", ""), &new);
        for cause in every(&explanation.causes, 9) {
            let expected = if cause.cause == "rate" { 0.01 } else { 0.0 };
            assert!((float(cause.effect) - expected).abs() < 5e-5, "{explanation}");
        }
    }
}

#[test]
fn causes_that_cancel_in_one_figure_of_a_line_still_count() {
    let (old, new) = (
        by_year(2020, &[10, 20], "part = loss + 0\n  - x = sum(part)"),
        by_year(2020, &[5, 20], "part = loss + 5\n  - x = sum(part)"),
    );
    assert_eq!(beneath(&old, &new), ["part Method 10", "loss Input -5"]);
}

#[test]
fn lines_that_each_stand_for_a_year_are_paired_by_their_years() {
    let exhibit = |first: usize, losses: &[u32], run: &str, formula: &str| {
        let lines =
            format!("{{label: Loss, each: year, formula: {run} = {formula}}}\n  - x = average({run})");
        by_year(first, losses, &lines)
    };
    // An earlier year joins the average, and nothing else changes.
    let (old, new) =
        (exhibit(2021, &[10, 20], "(1a)..(1b)", "loss"), exhibit(2020, &[60, 10, 20], "(1a)..(1c)", "loss"));
    let explanation = explained(&old, &new);
    assert_eq!(
        (listed(&explanation.causes), explanation.causes[0].causes.len()),
        (vec!["x Method 15".to_owned()], 0)
    );

    let (old, new) =
        (exhibit(2021, &[10, 20], "(1a)..(1b)", "loss"), exhibit(2022, &[20, 30], "(1a)..(1b)", "loss * 2"));
    assert!(explained(&old, &new).to_string().contains("[2022 -> 2023]"));
}
