//! Starting, editing and freezing next year's exhibit. All figures past the five filings are made up.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::sync::mpsc;
use std::time::Duration;

use tieout::{Exhibit, Status};

use crate::support::{Desk, SMALLEST, filing, float, program, root, value, years};
use crate::workbooks::assert_stores;

const ROLL_2025: &str = "new 2026 --from filings/2025 --param latest=2024 --param trend_to=2027-12-01";

#[test]
fn labels_years_and_periods_follow_the_params_in_every_exhibit() {
    let desk = Desk::with_filings();
    for year in years() {
        let old = filing(&year).evaluate().unwrap();
        let (latest, trend_to) = (value(&old, "latest + 3"), value(&old, "edate(trend_to, 36)"));
        desk.type_in(&format!(
            "new next-{year} --from filings/{year} --param latest={latest} --param trend_to={trend_to}"
        ))
        .ok();
        let (before, after) = (
            desk.read(&format!("filings/{year}/exhibit.yaml")),
            desk.read(&format!("next-{year}/exhibit.yaml")),
        );
        assert_eq!(
            before.lines().zip(after.lines().skip(1)).filter(|(old, new)| old != new).count(),
            3,
            "only the status and two params change"
        );

        let exhibit = Exhibit::open(desk.path(&format!("next-{year}"))).unwrap();
        let mut inputs = exhibit.inputs().unwrap();
        let partial = inputs.evaluate_partial().unwrap();
        let label = partial.figure("(2d)[Medical]").unwrap().label.unwrap();
        assert_eq!(
            label,
            format!("Policy Year {latest} Loss and LAE Ratio Trended to 12/1/{}", &trend_to[..4])
        );
        assert!(
            partial
                .to_string()
                .contains(&format!("{} Filing\nStatus: Draft", year.parse::<u32>().unwrap() + 3))
        );

        // Last year's figures, three years on, stand in for new data.
        for figure in partial.figures().filter(|figure| figure.input && figure.value.is_none()) {
            let line = format!("{}.{}", figure.page.as_ref().unwrap(), figure.line);
            let shifted: String = figure
                .keys
                .iter()
                .map(|key| key.parse::<i32>().map_or(format!("[{key}]"), |year| format!("[{}]", year - 3)))
                .collect();
            let earlier =
                old.value(&format!("{line}{shifted}")).or_else(|_| old.value(&figure.reference)).unwrap();
            inputs.set(&figure.reference, &earlier.to_string()).unwrap();
        }
        let new = inputs.evaluate().unwrap();
        for moved in ["(1e)[Total]", "indemnity.b", "frequency.b"] {
            assert_eq!(value(&new, moved), value(&old, moved), "{year} {moved}");
        }
        assert_ne!(value(&new, "residual_change"), "0");
    }
}

#[test]
fn nothing_stale_is_carried_but_this_years_current_is_last_years_proposed() {
    let desk = Desk::with_filings();
    assert!(desk.type_in(ROLL_2025).ok().contains("Next:"));
    let inputs = desk.read("2026/inputs.yaml");
    assert!(
        inputs.contains("  # Permissible Loss and Loss Adjustment Ratio\n  (5):   # last year: 0.7313\n")
    );
    let partial = Exhibit::open(desk.path("2026")).unwrap().inputs().unwrap().evaluate_partial().unwrap();
    let filled: Vec<_> = partial
        .figures()
        .filter(|figure| figure.status == Status::Input)
        .map(|figure| figure.shown)
        .collect();
    assert_eq!(filled, ["1.2958", "1.1043", "1.0269", "0.9859", "0.9072", "0.9072", "0.9986"]);

    let missing = desk
        .edit("2026/inputs.yaml", "(5): ", "(5): 0.7300")
        .type_in("run 2026")
        .refused("inputs are missing");
    assert!(
        missing.contains("indemnity.actual for 2014 to 2024")
            && !missing.contains("summary.(5)")
            && missing.matches("error").count() == 1
    );
    desk.type_in("inputs 2026 -o for-excel.csv").ok();
    assert!(
        desk.read("for-excel.csv").contains("Permissible Loss and Loss Adjustment Ratio,,,0.7300,,,0.7313\n")
    );
    assert_eq!(
        desk.type_in("run 2026 --partial --inputs for-excel.csv").out,
        desk.type_in("run 2026 --partial").out
    );
    let printed = desk.type_in("run 2026 --partial").ok();
    assert!(printed.contains("0.7300") && printed.contains("5.9167") && printed.contains("? Missing"));
}

#[test]
fn the_advice_about_excel_leaves_one_inputs_file() {
    let desk = Desk::with_filings();
    let advice = desk.type_in(ROLL_2025).ok();
    let command = advice.lines().find_map(|row| row.split_once("in Excel: tieout ")).unwrap().1;
    let (draft, typed) = (
        desk.edit("2026/inputs.yaml", "(5): ", "(5): 0.7300").type_in("run 2026 --partial").ok(),
        desk.read("2026/inputs.yaml"),
    );
    desk.type_in("inputs 2026 -o elsewhere.xlsx --replace").refused("would not be read");
    assert!(desk.type_in(command).ok().contains("kept as 2026/inputs.yaml.bak"));
    let after = desk.type_in("run 2026 --partial");
    assert!(after.err.contains("inputs.xlsx") && !after.err.contains("inputs.yaml"), "{}", after.err);
    assert_eq!((after.ok(), desk.read("2026/inputs.yaml.bak")), (draft, typed.clone()));

    // There and back again loses no earlier copy.
    desk.type_in("inputs 2026 -o 2026/inputs.yaml --replace").ok();
    assert!(desk.type_in(command).ok().contains("kept as 2026/inputs.yaml.bak.bak"));
    assert_eq!(desk.read("2026/inputs.yaml.bak"), typed);
}

#[test]
fn a_carried_figure_is_flagged_until_its_mark_is_removed() {
    let desk = Desk::with_filings();
    desk.type_in("new again --from filings/2021 --keep-inputs").ok();
    desk.write("again/filed.yaml", "residual_change: 0.8163\n");
    for command in [
        "run again",
        "check again",
        "export again -o x.html",
        "export again -o x.xlsx",
        "run filings/2021 --inputs x.xlsx",
    ] {
        let output = desk.type_in(command);
        assert!(
            output.status == 0
                && output.err.contains("carried from the last filing")
                && output.err.contains("medical.actual for 2010 to 2019"),
            "{command}"
        );
    }
    assert!(
        desk.type_in("run again").out.contains("0.6812~")
            && desk.read("x.html").contains("not yet confirmed.\">~")
    );
    desk.type_in("freeze again --force").refused("not final");
    desk.write("again/inputs.yaml", desk.read("again/inputs.yaml").replace("carried ", ""));
    assert_eq!(desk.type_in("run again").err, "");
}

#[test]
fn values_in_the_exhibit_file_are_not_carried_either() {
    let desk = Desk::new();
    let keyed = "  - input: x[n]\n    value:\n      1: 5\n      2: 6\n  - {input: 'y[n]', value: {1: 7, 2: 8}, label: Y}\n  - z = x * y  # kept\naxes: {n: 1 .. 2}\n";
    desk.write("x.yaml", format!("{SMALLEST}{keyed}")).type_in("new next --from x.yaml").ok();
    desk.type_in("run next").refused("6 inputs are missing");
    assert!(
        desk.read("next/exhibit.yaml").contains("# kept")
            && desk.read("next/inputs.yaml").contains("# last year: 0.6194")
    );
}

#[test]
fn new_never_overwrites_and_writes_nothing_if_it_fails() {
    let desk = Desk::with_filings();
    desk.write("2026/inputs.csv", "mine").type_in(ROLL_2025).refused("exists already");
    desk.type_in("examples filings").refused("exists already");
    desk.type_in("new other --from filings/2025 --param lates=2024").refused("did you mean `latest`?");
    desk.type_in("new other --from filings/2025 --param trend_to=2027").refused("is a date");
    desk.type_in("new other --from filings/2025 --param indemnity_points=40").refused("the last 42 of 11");
    assert!(!desk.path("other").exists() && !desk.path("2026/exhibit.yaml").exists());
}

#[test]
fn the_starter_runs_and_freezing_guards_it() {
    let desk = Desk::new();
    desk.type_in("new start").ok();
    // (0.62 * 1.02^4.9167 + 0.655 * 1.02^3.9167 + 0.641 * 1.02^2.9167) / 3 / 0.68 - 1
    assert_eq!(desk.type_in("eval start rate_change").ok(), "0.0149\n");
    desk.type_in("freeze start").ok();
    assert!(desk.type_in("check start").ok().contains("frozen figures"));
    desk.type_in("freeze start").refused("--force");
    // One unit in the last place is within what printing hides, but nothing here was printed.
    assert_eq!(desk.edit("start/inputs.yaml", "0.6800", "0.6801").type_in("check start").status, 1);
    desk.type_in("freeze start --force").ok();
    desk.type_in("check start").ok();
}

#[test]
fn each_filing_freezes_to_figures_that_are_all_exact() {
    let desk = Desk::with_filings();
    for year in years() {
        desk.type_in(&format!("freeze filings/{year} --force")).ok();
        let check = &desk.type_in(&format!("check filings/{year} --format json")).json()["exhibits"][0];
        assert!(
            check["figures"].as_array().unwrap().iter().all(|tie| tie["verdict"] == "exact")
                && check["summary"]["unfiled"] == 0
        );
    }
}

#[test]
fn the_schema_accepts_the_exhibits_and_refuses_a_slip() {
    let desk = Desk::with_filings();
    desk.type_in("new start").ok();
    assert!(
        desk.read("start/exhibit.yaml").starts_with("# yaml-language-server: $schema=exhibit.schema.json\n")
    );
    assert_eq!(desk.read("start/exhibit.schema.json"), desk.type_in("schema").ok());
    let validator = jsonschema::validator_for(&desk.type_in("schema").json()).unwrap();
    let as_json =
        |yaml: &str| serde_json::to_value(serde_yaml::from_str::<serde_yaml::Value>(yaml).unwrap()).unwrap();
    for folder in years().iter().map(|year| format!("filings/{year}")).chain(["start".to_owned()]) {
        let text = desk.read(&format!("{folder}/exhibit.yaml"));
        assert_eq!(
            validator.validate(&as_json(&text)).err().map(|error| error.to_string()),
            None,
            "{folder}"
        );
        assert!(!validator.is_valid(&as_json(&text.replacen("formula:", "fromula:", 1))));
    }
    assert!(validator.is_valid(&as_json(SMALLEST)));
}

#[test]
fn watching_survives_an_error_and_a_save_by_rename() {
    struct Running(std::process::Child);
    impl Drop for Running {
        fn drop(&mut self) {
            let _ = self.0.kill().and_then(|()| self.0.wait());
        }
    }
    for command in ["run x", "check x", "export x -o x/out.html"] {
        let desk = Desk::new();
        desk.write("x/exhibit.yaml", format!("round: 4\n{SMALLEST}")).write("x/filed.yaml", "(5a): 0.6745\n");
        let mut running = Running(
            program(&desk.path(""))
                .args(command.split(' '))
                .arg("--watch")
                .stdout(Stdio::null())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        );
        let (sender, rows) = mpsc::channel();
        let stderr = BufReader::new(running.0.stderr.take().unwrap());
        std::thread::spawn(move || stderr.lines().map_while(Result::ok).try_for_each(|row| sender.send(row)));
        let next_round = || {
            std::iter::from_fn(|| Some(rows.recv_timeout(Duration::from_secs(60)).unwrap()))
                .take_while(|row| !row.starts_with("Watching"))
                .collect::<String>()
        };
        let save = |factor: &str| {
            std::fs::rename(
                desk.write("x/draft", format!("round: 4\n{}", SMALLEST.replace("0.0817", factor)))
                    .path("x/draft"),
                desk.path("x/exhibit.yaml"),
            )
            .unwrap()
        };
        next_round();
        save("1");
        assert!(next_round().contains("division by zero"));
        save("0.5");
        let moved = next_round();
        assert!(
            moved.contains("2 figures moved") && moved.contains("(5a)  0.6745  1.2388  +0.5643"),
            "{command}: {moved}"
        );
    }
}

/// The tutorial's 2026 headlines, worked out in floats with nothing of the engine's.
fn by_hand() -> [f64; 2] {
    let round = |x: f64| (x * 1e4 + 0.5 + 1e-7).floor() / 1e4;
    let base = |points: &[(f64, f64)]| {
        let n = points.len() as f64;
        let sum = |term: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| term(x, y.ln())).sum::<f64>();
        ((n * sum(&|x, y| x * y) - sum(&|x, _| x) * sum(&|_, y| y))
            / (n * sum(&|x, _| x * x) - sum(&|x, _| x).powi(2)))
        .exp()
    };
    let numbered = |values: &[f64]| (1..).map(f64::from).zip(values.iter().copied()).collect::<Vec<_>>();
    // Policy years 2018 to 2024.
    let indemnity = [0.56, 0.62, 0.43, 0.43, 0.44, 0.41, 0.40];
    let medical = [0.43, 0.43, 0.35, 0.33, 0.32, 0.34, 0.33];
    let frequency = [12.8, 12.6, 11.8, 10.4, 10.1, 9.8, 9.3].map(|claims| claims / 15.9);
    let severity = |losses: [f64; 7]| {
        numbered(&std::array::from_fn::<_, 7, _>(|year| round(losses[year] / frequency[year])))
    };
    let mut by_size = severity(indemnity);
    by_size.sort_by(|a, b| a.1.total_cmp(&b.1));
    // The CPI-U for 2022 to 2026; only its growth from 2022 on affects the fit.
    let growth = [(8.0, 4.0), (4.0, 3.0), (3.0, 2.0), (2.0, 3.0)]
        .map(|(december, rest)| 1.0 + (december + 11.0 * rest) / 1200.0);
    let index: Vec<f64> = (0..5).map(|years| growth[..years].iter().product()).collect();
    let medical_trend = (base(&severity(medical)[2..]) + base(&numbered(&index))) / 2.0;
    let (indemnity_trend, frequency_trend, later_years) =
        (base(&by_size[1..6]), base(&numbered(&frequency)), round(29.0 / 12.0));

    let mut averages = [0.0; 2];
    for (year, weight) in (2..7).zip([0.05, 0.10, 0.15, 0.30, 0.40]) {
        let period = round(35.0 / 12.0 + (6 - year) as f64);
        let severities = [
            indemnity_trend.powf(period),
            medical_trend.powf(period - later_years) * (medical_trend - 0.01).powf(later_years),
        ];
        for (part, losses) in [indemnity, medical].iter().enumerate() {
            averages[part] += weight
                * round(losses[year] * round(round(severities[part]) * round(frequency_trend.powf(period))));
        }
    }
    let losses = round(averages[0]) + round(round(averages[1]) * 0.95);
    let residual = round(round(round(losses / 0.91) / 0.73) * 1.01);
    [residual, round(residual / (1.3 / 1.2958))]
}

/// The tutorial changes the years, the numbering, the groups and a method, in YAML alone, and runs,
/// traces, compares and exports the result.
#[test]
fn structure_is_data() {
    let desk = Desk::new();
    crate::docs::follow(&root().join("docs/tutorial.md"), &desk);
    let results = Exhibit::open(desk.path("2026")).unwrap().evaluate().unwrap();
    assert_eq!(["(9)", "(10)"].map(|line| float(results.value(line).unwrap())), by_hand());
    assert_eq!(value(&results, "(13)[Health]"), "1.0105");
    assert_stores(&std::fs::read(desk.path("2026.xlsx")).unwrap(), &results);
    assert!(desk.read("2026.html").contains("id=\"summary.18.Health\""));
}
