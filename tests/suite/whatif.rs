//! Overrides, `solve`, `sensitivity` and `sweep`.

use proptest::prelude::*;
use tieout::{Decimal, Goal, Value};

use crate::support::{Desk, SMALLEST, decimal, evaluated, filing, float, seeded, tieout, years};

#[test]
fn every_output_marks_an_override() {
    let desk = Desk::with_filings();
    let overridden = |command: &str| desk.type_in(&format!("{command} --set medical.selected=3%"));
    assert!(overridden("run filings/2025").ok().contains("3.0%!"));
    assert!(overridden("eval filings/2025 (8)").err.contains("medical.selected is overridden"));
    for command in [
        "run filings/2025 --format json",
        "run filings/2025 --format csv",
        "trace filings/2025 medical.(1)",
        "trace filings/2025 (8) --format dot",
        "diff filings/2025 filings/2025",
        "diff filings/2025 filings/2025 --explain (8)",
        "sensitivity filings/2025 (8)",
        "check filings/2025",
    ] {
        assert!(overridden(command).out.to_lowercase().contains("overridden"), "{command}");
    }
    overridden("export filings/2025 -o x.html").ok();
    let sign = "<span class=\"sign\" title=\"Overridden: set in place of its formula.\">!";
    assert!(desk.read("x.html").contains(&format!(".0%{sign}")));
    // 1.03 ^ 2.9167 is 1.09004.
    assert_eq!(overridden("eval filings/2025 medical.(3)[2023]").ok(), "1.0900\n");
}

#[test]
fn solving_2021_finds_the_compromise_factor() {
    let reach = filing("2021")
        .inputs()
        .unwrap()
        .solve(&Goal::new("(8a)", "(8b)", decimal("0.7999")))
        .unwrap()
        .solution
        .unwrap();
    let (low, high) = (float(reach.low.unwrap()), float(reach.high.unwrap()));
    assert!(low < 0.97991 && 0.97991 < high);
    assert!(
        (0.0..1e-7).contains(&(low - 0.79985 / 0.8163)) && (0.0..1e-7).contains(&(0.79995 / 0.8163 - high))
    );
    assert!(
        tieout(&["solve", "exhibits/2021", "--vary", "(8a)", "--target", "(8b)=0.7999"])
            .ok()
            .starts_with("0.9799\n")
    );
}

#[test]
fn whatever_solve_prints_works() {
    let inputs = filing("2025").inputs().unwrap();
    for (vary, wanted) in [
        ("(5)", "1.0000"),
        ("(3a)", "0.9000"),
        ("indemnity.actual[2023]", "0.9500"),
        ("frequency.claims[2020]", "0.9500"),
        ("medical.selected", "0.9429"),
    ] {
        let reach = inputs.solve(&Goal::new(vary, "(8)", decimal(wanted))).unwrap().solution.expect(vary);
        for value in [Some(reach.value), reach.low, reach.high] {
            let results = inputs.clone().set(vary, &value.unwrap().to_string()).unwrap().evaluate().unwrap();
            assert_eq!(results.value("(8)").unwrap().to_string(), wanted, "{vary}");
        }
    }
}

#[test]
fn solve_copes_with_smooth_flat_and_broken_curves() {
    for (formula, wanted, expected) in [
        ("x * x", "2.25", "1.5"),
        ("1 / (x - 2)", "4", "2.25"),
        ("sqrt(x - 0.5)", "0.01", "0.5001"),
        ("x / 1000000", "7", "7000000"),
        ("3 - x", "10", "-7"),
        ("5 - (x - 3.3) ^ 2", "5", "3.3"),
        ("max(x, 5)", "5", "1"),
    ] {
        let inputs =
            evaluated(&format!("lines:\n  - {{input: x, value: 1}}\n  - y = {formula}\n")).inputs().clone();
        assert_eq!(
            inputs
                .solve(&Goal::new("x", "y", decimal(wanted)))
                .unwrap()
                .solution
                .expect(formula)
                .value
                .to_string(),
            expected,
            "{formula}"
        );
    }
}

#[test]
fn a_target_that_is_stepped_over_or_out_of_bounds_gives_the_nearest() {
    let desk = Desk::new();
    desk.write("x.yaml", "lines:\n  - {input: x, value: 1}\n  - y = round(x, 0) * 10\n");
    let stepped = desk.type_in("solve x.yaml --vary x --target y=25");
    assert!(
        stepped.status == 1
            && stepped.out.contains("x = 2 gives y = 20.")
            && stepped.out.contains("x = 3 gives y = 30."),
        "{}",
        stepped.out
    );
    let bounded = desk.type_in("solve x.yaml --vary x --target y=-50 --min -2 --max 4 --format json");
    let json: serde_json::Value = serde_json::from_str(&bounded.out).unwrap();
    assert_eq!(
        (bounded.status, &json["solution"], &json["nearest"][0]["result"]),
        (1, &serde_json::Value::Null, &"-20".into())
    );
}

#[test]
fn sensitivity_sees_through_rounding() {
    let results = evaluated(
        "round: 1\nlines:\n  - {input: a, value: 2}\n  - {input: b, value: -0.5}\n  - {input: c, value: 1}\n  - y = round(a, 0) * 3 + b\n  - z = c\n",
    );
    let effects = results.sensitivity("y", decimal("0.01")).unwrap().effects;
    let effects: Vec<_> = effects
        .iter()
        .map(|effect| format!("{} {} {}", effect.input.reference, effect.down.unwrap(), effect.up.unwrap()))
        .collect();
    assert_eq!(effects, ["a -0.06 0.06", "b -0.005 0.005"]);
    // The 2010 trend is selected at 0.1%, which a small move of this figure would not shift.
    let of_2010 = filing("2010").evaluate().unwrap().sensitivity("(9)", decimal("0.0001")).unwrap();
    assert!(
        float(
            of_2010
                .effects
                .iter()
                .find(|effect| effect.input.reference == "medical.actual[2004]")
                .unwrap()
                .up
                .unwrap()
        ) < 0.0
    );
    assert!(
        tieout(&["sensitivity", "exhibits/2025", "(8)", "--format", "csv"])
            .ok()
            .lines()
            .nth(1)
            .unwrap()
            .starts_with("summary.(5),")
    );
}

#[test]
fn a_failing_scenario_keeps_its_row_and_the_rest_go_on() {
    let desk = Desk::new();
    desk.write("x.yaml", SMALLEST).write(
        "s.csv",
        "Scenarios\r\n\r\nscenario;3B;(4a)\r\n=low;1,5;50%\r\nzero;1;1\r\nblank;1;\r\nhigh;1,250;0\r\n",
    );
    let output = desk.type_in("sweep x.yaml s.csv --show (5a) (5a)*2");
    let expected = "scenario,3B,(4a),error,(5a),(5a)*2\n'=low,1.5,0.50,,3,6\nzero,1,1,division by zero: 1 / 0.0 ((3b) is 1; (4a) is 1; so (5a) has no value),,\nblank,1,,(4a): a figure is needed here,,\nhigh,1.250,0,,1.25,2.5\n";
    assert_eq!((output.status, output.out.as_str()), (2, expected));
    assert!(output.err.contains("2 of 4 scenarios failed"));
    desk.write("s.csv", "(3b),(4b)\n1,2\n")
        .type_in("sweep x.yaml s.csv --show (5a)")
        .refused("s.csv:1:6: error: the exhibit has no line `(4b)`");
}

#[test]
fn a_grid_comes_in_order_across_batches() {
    let desk = Desk::new();
    desk.write("x.yaml", SMALLEST);
    let rows = desk.type_in("sweep x.yaml --vary (3b)=1..5000:1 --vary (4a)=75%..50%:25% --show (5a)").ok();
    let expected = (1..=5000).flat_map(|losses| {
        [format!("{losses},0.75,,{}", losses * 4), format!("{losses},0.50,,{}", losses * 2)]
    });
    assert!(rows.lines().skip(1).map(str::to_owned).eq(expected));
    let json = desk.type_in("sweep x.yaml --vary (4a)=0..0.6:0.5 --show (5a) --format json").json();
    assert_eq!(
        json["scenarios"][1],
        serde_json::json!({ "given": { "(4a)": "0.5" }, "shown": { "(5a)": "1.2388" }, "error": null })
    );
    desk.type_in("sweep x.yaml --vary (4a)=0..1:0 --show (5a)").refused("never gets");
}

#[test]
fn a_grid_of_dates_steps_by_days_months_or_years() {
    let desk = Desk::new();
    desk.write("x.yaml", "params:\n  on: 2024-01-01\nlines:\n  - y = year(on)\n");
    let sweep = |range: &str| desk.type_in(&format!("sweep x.yaml --vary on={range} --show y"));
    for (range, dates) in [
        ("2024-01-31..2024-04-29:1month", "2024-01-31 2024-02-29 2024-03-31"),
        ("2024-01-31..2024-04-30:3months", "2024-01-31 2024-04-30"),
        ("2024-03-15..2024-01-16:1month", "2024-03-15 2024-02-15"),
        ("2024-03-15..2024-03-20:1month", "2024-03-15"),
        ("2/29/2024..2/28/2026:1Year", "2024-02-29 2025-02-28 2026-02-28"),
        ("2024-03-02..2024-02-25:3days", "2024-03-02 2024-02-28 2024-02-25"),
    ] {
        let rows = sweep(range).ok();
        assert_eq!(rows.lines().skip(1).map(|row| &row[..10]).collect::<Vec<_>>().join(" "), dates);
    }
    sweep("2024-01-01..2025-01-01:3").refused("days, months or years");
    sweep("2024-01-01..2025-01-01:1.5months").refused("days, months or years");
    sweep("2024-01-01..2025-01-01:0days").refused("never gets");
    sweep("2024-01-01..5:1").refused("two numbers or two dates");
}

#[test]
fn one_sweep_serves_many_threads() {
    let sweep = evaluated(SMALLEST).inputs().sweep(&["(3b)", "(4a)"], &["(5a)"]).unwrap();
    std::thread::scope(|scope| {
        for losses in 1..=4 {
            let sweep = &sweep;
            scope.spawn(move || {
                assert_eq!(
                    sweep.runner().run(&[losses.into(), decimal("0.5").into()]).unwrap(),
                    [Value::from(losses * 2)]
                )
            });
        }
    });
}

proptest! {
    #![proptest_config(seeded(6))]

    /// Some of these values break a requirement, and then the errors must match too.
    #[test]
    fn a_sweep_gives_what_set_gives(rows in prop::collection::vec([-500_i64..9000, 0..11000, 8000..11000, -1000..1000], 1..12)) {
        let varied = ["indemnity.actual[2019]", "(3a)", "frequency.claims[2023]", "medical.selected"];
        let shown = ["residual_change", "(17)[Total]", "indemnity.b"];
        let inputs = filing("2025").inputs().unwrap();
        let sweep = inputs.sweep(&varied, &shown).unwrap();
        let mut runner = sweep.runner();
        for row in rows {
            let values = [(0, 4), (1, 4), (2, 3), (3, 4)].map(|(column, places)| Value::from(Decimal::new(row[column], places)));
            let mut set = inputs.clone();
            for (reference, value) in varied.iter().zip(values) {
                set.set(reference, &value.to_string()).unwrap();
            }
            let errors = |error: tieout::Error| {
                let errors = error.diagnostics().iter().filter(|message| message.severity() == tieout::Severity::Error);
                errors.map(|error| error.message().to_owned()).collect::<std::collections::BTreeSet<_>>()
            };
            let expected = set.evaluate().map(|results| shown.map(|figure| results.value(figure).unwrap().to_string()).to_vec());
            prop_assert_eq!(runner.run(&values).map(|shown| shown.iter().map(Value::to_string).collect()).map_err(errors), expected.map_err(errors));
        }
    }
}

#[test]
fn overriding_a_selected_trend_moves_the_headline() {
    for year in years() {
        // 2011 takes its indemnity trend from fitted values, and only shows the selection.
        for page in ["indemnity", "medical", "frequency"]
            .into_iter()
            .filter(|page| (year.as_str(), *page) != ("2011", "indemnity"))
        {
            let results = filing(&year)
                .inputs()
                .unwrap()
                .set(&format!("{page}.selected"), "20%")
                .unwrap()
                .evaluate()
                .unwrap();
            assert!(
                results.value("residual_change").unwrap()
                    > filing(&year).evaluate().unwrap().value("residual_change").unwrap(),
                "{year} {page}"
            );
        }
    }
    assert!(
        tieout(&["eval", "exhibits/2011", "(9)", "--set", "indemnity.selected=5%"])
            .err
            .contains("nothing else moves")
    );
}

#[test]
fn solve_says_when_a_requirement_ends_the_search() {
    let output = tieout(&["solve", "exhibits/2025", "--vary", "weight[2023]", "--target", "(8)=0.95"]);
    assert!(output.status == 1 && output.err.contains("The weights must add up to 100%"), "{}", output.err);
}

#[test]
fn rounding_inside_a_test_stays_on() {
    let results = evaluated("lines:\n  - {input: a, value: 2}\n  - y = if(round(a, 0) = 2, 10, 20)\n");
    assert_eq!(results.sensitivity("y", decimal("0.01")).unwrap().effects[0].up, Some(0.into()));
}
