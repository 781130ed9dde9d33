//! What changed, and why a figure moved.

mod causes;
mod law;
mod outputs;

use proptest::prelude::*;
use tieout::{CauseKind, Decimal, Diff, Explanation, Grouping, Results};

use crate::support::{decimal, evaluated, filing, float, seeded, snapshot, tieout, years};

fn results(year: &str) -> Results {
    filing(year).evaluate().unwrap()
}

#[track_caller]
fn effects(old: &Results, new: &Results, reference: &str) -> (Explanation, Vec<(String, String)>) {
    let explanation = Explanation::of(old, new, reference).unwrap();
    let parts: Decimal = explanation
        .causes
        .iter()
        .map(|cause| cause.effect)
        .chain([explanation.rounding])
        .map(|part| part.as_number().unwrap())
        .sum();
    assert_eq!(parts, explanation.change.as_number().unwrap(), "the parts do not add up");
    law::assert_adds_up(&explanation.causes);
    let effects =
        explanation.causes.iter().map(|cause| (cause.cause.clone(), cause.effect.to_string())).collect();
    (explanation, effects)
}

#[test]
fn renumbering_is_shown_as_renumbering() {
    let diff = Diff::between(&results("2017"), &results("2021"));
    assert!(
        diff.renumbered.iter().any(|change| (&*change.old, &*change.new) == ("summary.(9)", "summary.(8)"))
    );
    assert!(diff.removed.iter().any(|line| line.label.as_deref() == Some("House Bill 373 Adjustment")));
    let changed = |reference: &str| diff.formulas.iter().any(|change| change.line.reference == reference);
    assert!(changed("summary.(9)") && !changed("summary.(8)") && !changed("summary.(4a)"));
    assert!(Diff::between(&results("2025"), &results("2025")).is_empty());
}

#[test]
fn lines_without_names_match_by_label() {
    let old = evaluated(
        "lines:\n  - {label: Losses, input: (1), value: 2}\n  - {label: Doubled, formula: (2) = (1) * 2, round: 1}\n",
    );
    let new = evaluated(
        "lines:\n  - {label: New, formula: (1) = 7}\n  - {label: Losses, input: (2), value: 3}\n  - {label: Doubled, formula: (3) = (2)*2}\n",
    );
    let diff = Diff::between(&old, &new);
    assert_eq!(
        (diff.added.len(), diff.removed.len(), diff.renumbered.len(), diff.formulas.len()),
        (1, 0, 2, 0)
    );
    assert_eq!((&*diff.rounding[0].old, &*diff.rounding[0].new), ("1 place", "none"));
    assert_eq!(
        [diff.inputs[0].change, diff.results[0].change].map(|change| float(change.unwrap())),
        [1.0, 2.0]
    );
}

#[test]
fn the_diff_of_two_years() {
    snapshot("diff-2010-2011", &tieout(&["diff", "exhibits/2010", "exhibits/2011"]).ok());
}

#[test]
fn the_reconciliation_of_2021_to_2025_matches_an_average_over_all_orders() {
    let (explanation, _) = effects(&results("2021"), &results("2025"), "residual_change");
    let names: Vec<_> = explanation.causes.iter().map(|cause| cause.name.as_deref().unwrap()).collect();
    assert_eq!(names, ["trended_loss_ratio", "permissible_ratio", "excess_factor", "benefit_change"]);
    assert_eq!(
        (explanation.causes[0].kind, explanation.change.to_string()),
        (CauseKind::Method, "0.1266".into())
    );

    let (old, new) = ([0.5152, 0.6812, 0.0702, 1.0036], [0.6225, 0.7313, 0.0876, 1.0106]);
    let headline =
        |[losses, permissible, excess, benefit]: [f64; 4]| losses / (1.0 - excess) / permissible * benefit;
    let orders = (0..256)
        .map(|code| [0, 2, 4, 6].map(|shift| code >> shift & 3))
        .filter(|order: &[usize; 4]| (0..4).all(|cause| order.contains(&cause)));
    let mut expected = [0.0; 4];
    for order in orders {
        let mut state = old;
        for cause in order {
            let before = headline(state);
            state[cause] = new[cause];
            expected[cause] += (headline(state) - before) / 24.0;
        }
    }
    for (cause, expected) in explanation.causes.iter().zip(expected) {
        assert!((float(cause.effect) - expected).abs() < 1e-11, "{}", cause.cause);
    }
}

#[test]
fn any_two_years_reconcile_with_little_left_to_rounding() {
    let all: Vec<_> = years().iter().map(|year| results(year)).collect();
    for (old, new) in all.iter().flat_map(|old| all.iter().map(move |new| (old, new))) {
        assert!(
            effects(old, new, "residual_change").0.rounding.as_number().unwrap().abs() < decimal("0.002")
        );
    }
}

#[test]
fn many_causes_are_grouped_and_said_to_be() {
    let before = results("2017");
    let mut inputs = before.inputs().clone();
    for figure in before.figures().filter(|figure| ["actual", "claims"].contains(&figure.line.as_str())) {
        inputs
            .set(
                &figure.reference,
                &(figure.value.unwrap().as_number().unwrap() + decimal("0.01")).to_string(),
            )
            .unwrap();
    }
    let (explanation, effects) = effects(&before, &inputs.evaluate().unwrap(), "(9)");
    assert_eq!((explanation.grouping, effects.len()), (Grouping::Line, 3));
    assert!(explanation.to_string().contains("grouped by line"));
}

#[test]
fn with_many_lines_on_one_page_the_smallest_go_together() {
    let exhibit = |factor: usize| {
        let inputs: String =
            (1..=20).map(|line| format!("  - {{input: ({line}), value: {}}}\n", line * factor)).collect();
        evaluated(&format!("lines:\n{inputs}  - total = sum((1)..(20))\n"))
    };
    let (explanation, effects) = effects(&exhibit(1), &exhibit(2), "total");
    assert_eq!(explanation.grouping, Grouping::Largest);
    assert_eq!(effects[..2], [("9 other lines".into(), "45".into()), ("(20)".into(), "20".into())]);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn effects_add_up_and_do_not_depend_on_the_order_of_lines(values in [1..99_u32, 1..99, 1..99, 1..99, 1..99, 1..99], order in Just(vec![0, 1, 2]).prop_shuffle()) {
        let explained = |order: &[usize]| {
            let exhibit = |values: &[u32]| {
                let inputs: String = order.iter().map(|&line| format!("  - {{input: ({line}), value: {}}}\n", values[line])).collect();
                evaluated(&format!("round: 2\nlines:\n{inputs}  - (9) = (0) * (1) / (2)\n"))
            };
            effects(&exhibit(&values[..3]), &exhibit(&values[3..]), "(9)").1
        };
        prop_assert_eq!(explained(&order), explained(&[0, 1, 2]));
    }
}
