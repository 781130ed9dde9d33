//! What a page prints: formulas, marks, footnotes, margins and formats.

use proptest::prelude::*;
use tieout::Formulas;

use crate::support::{Desk, bundled, evaluated, filing, seeded};

/// The page, with each run of spaces as one.
fn printed(exhibit: &str) -> String {
    let text = evaluated(exhibit).to_string();
    text.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

const LINES: &str = "
params: {term: 12}
axes: {year: {keys: 2023 .. 2024, total: Total}}
lines:
  - {input: \"(1)[year]\", value: {2023: 4, 2024: 6}, total: sum}
  - {input: load, value: 25%, inline: true, hidden: true}
  - {formula: (8) = 2, hidden: true}
  - word = 3
";

#[test]
fn a_formula_prints_only_in_line_numbers_operators_and_figures() {
    for (formula, expected) in [
        ("(1) / [1 - load]", "(1) / [1 - 25%]"),
        ("round((1) * term, 2)", "(1) * 12"),
        ("(1) / (1)[Total]", "(1) / (1) Total"),
        ("(1) - (1)[2023]", "(1) - (1) for 2023"),
        ("(1) * word", ""),
        ("(1) * (8)", ""),
        ("(1) / sum((1))", ""),
        ("max((1), 5)", ""),
        ("if(year = 2023, (1) * 2, (1) * 3)", ""),
        ("(1) * year", ""),
        ("round((1), 0) * 2", ""),
    ] {
        let page = printed(&format!(
            "{LINES}  - {{label: Shown, formula: \"(2)[year] = {formula}\", show: 0.0%}}\n"
        ));
        let row = page.lines().find_map(|row| row.strip_prefix("(2) Shown")).unwrap();
        let words: Vec<_> = row.split_whitespace().collect();
        assert_eq!(words[..words.len() - 2].join(" "), expected, "{formula}");
    }
}

#[test]
fn a_formula_for_some_keys_is_printed_with_them() {
    let page = printed(&format!(
        "{LINES}  - {{label: Mixed, input: \"(2)[2023]\", value: {{2023: 1}}, formula: \"(2)[2024] = (1) * 2\"}}\n"
    ));
    assert!(page.contains("(2) Mixed 1 12\n") && page.contains("(2) for 2024 = (1) * 2\n"), "{page}");
}

#[test]
fn words_or_nothing_can_stand_in_and_a_reviewer_sees_it_all() {
    let exhibit = format!(
        "{LINES}  - {{label: A, formula: (2) = (1) * 2, prints: \"Twice (1) at {{load}}\"}}\n  \
         - {{label: B, formula: (3) = (1) * word, prints: nothing}}\n"
    );
    let page = printed(&exhibit);
    assert!(
        page.contains("(2) A Twice (1) at 25% 8 12 20\n(3) B 12 18 30\n") && !page.contains("(8)"),
        "{page}"
    );
    let all = evaluated(&exhibit).printing(Formulas::All).to_string();
    assert!(["(1) * 2", "(1) * word", "(8)", "load"].iter().all(|words| all.contains(words)), "{all}");
}

#[test]
fn a_hidden_line_is_printed_once_a_figure_of_it_is_set_by_hand() {
    let desk = Desk::new();
    desk.write("x.yaml", format!("{LINES}  - (2) = (1) * (8) * load\n"));
    let page = desk.type_in("run x.yaml --set (8)=5 --set load=30%").ok();
    assert!(page.contains("5!") && page.contains("Overridden") && page.contains("load  30%"), "{page}");
}

#[test]
fn remarks_in_the_inputs_file_are_footnotes() {
    let desk = Desk::new();
    desk.write(
        "x/exhibit.yaml",
        "axes: {year: 2022 .. 2024}\nlines:\n  - input: (1)\n  - input: (2)[year]\n  - (3) = (1) * (2)\n",
    );
    let inputs = "(1): {value: 5%, source: Chief actuary, note: Below the fit}\n(2):\n  2022: 1\n  \
                  2023: {value: 2, source: \"a.pdf, page 1, row 3\"}\n  2024: {value: 3, source: \"a.pdf, page 1, row 4\"}\n";
    desk.write("x/inputs.yaml", inputs).type_in("export x -o x.html").ok();
    for page in [desk.type_in("run x").ok(), desk.read("x.html")] {
        assert!(page.contains("Source: Chief actuary. Below the fit."), "{page}");
        assert!(page.contains("For 2023 to 2024: Source: a.pdf, page 1."), "{page}");
    }
}

#[test]
fn a_table_can_replace_part_of_the_header() {
    let page = printed(
        "title: Rates\nheader: {left: [Filer, \"{title}\"], right: \"Sheet {sheet} of {sheets}\"}\nfooter: {center: \"Page {page}\"}\n\
         pages:\n  a: [{lines: x = 1}]\n  b: [{lines: y = 2, header: {right: Appendix}}]\n",
    );
    for rows in ["Filer Sheet 1 of 2\nRates\n", "Filer Appendix\nRates\n", "y 2\n\nPage 2\n"] {
        assert!(page.contains(rows), "{page}");
    }
}

fn shown(format: &str, value: &str) -> String {
    evaluated(&format!("lines:\n  - {{formula: x = {value}, show: '{format}'}}\n")).figure("x").unwrap().shown
}

#[test]
fn formats_show_as_in_excel() {
    for (format, expected) in [
        ("#,##0;(#,##0);-", ["1,234,568", "(1,234,568)", "-"]),
        ("#,##0_);[Red](#,##0)", ["1,234,568", "(1,234,568)", "0"]),
        (r#"_($* #,##0_);_($* (#,##0);_($* "-"??_);_(@_)"#, ["$1,234,568", "$(1,234,568)", "$-"]),
        ("#,##0,", ["1,235", "-1,235", "0"]),
        (r#"$0.0,,"M""#, ["$1.2M", "-$1.2M", "$0.0M"]),
        ("+0.0;-0.0;0", ["+1234567.8", "-1234567.8", "0"]),
        ("0%;(0%)", ["123456780%", "(123456780%)", "0%"]),
        (".00", ["1234567.80", "-1234567.80", ".00"]),
        (r#"0" pts""#, ["1234568 pts", "-1234568 pts", "0 pts"]),
    ] {
        assert_eq!(["1234567.8", "-1234567.8", "0"].map(|value| shown(format, value)), expected, "{format}");
    }
    for format in ["0;0", "0;[Red]0", "0.0;(0)", "(0)", "0.##", "[>5]0", "0%,", "\"0", "0 0", "0E+00"] {
        let exhibit = format!("lines:\n  - {{formula: x = 1, show: '{format}'}}\n");
        Desk::new().write("x.yaml", exhibit).type_in("run x.yaml").refused("is not a display format");
    }
}

#[test]
fn frozen_figures_read_back_whatever_their_format() {
    let desk = Desk::new();
    let lines = [("1234567", "#,##0,"), ("0", "0;(0);-"), ("-2.5", "0.0\"x\";(0.0\"x\")")];
    let lines: String = (1..)
        .zip(lines)
        .map(|(n, (value, show))| format!("  - {{formula: ({n}) = {value}, show: '{show}'}}\n"))
        .collect();
    desk.write("x.yaml", format!("lines:\n{lines}")).type_in("freeze x.yaml").ok();
    assert_eq!(desk.type_in("check x.yaml --format json").json()["exhibits"][0]["summary"]["exact"], 3);
}

#[test]
fn a_wide_table_is_printed_in_parts_that_leave_nothing_out() {
    let page = evaluated("axes: {n: 1 .. 60}\npages:\n  a: [{columns: n, lines: \"x[n] = 100000 + n\"}]\n")
        .to_string();
    assert!(page.lines().all(|row| row.len() <= 132));
    assert!((100_001..=100_060).all(|figure| page.matches(&figure.to_string()).count() == 1));
}

#[test]
fn no_bundled_exhibit_prints_code() {
    for name in bundled() {
        let page = filing(&name).evaluate().unwrap().to_string();
        let is_code = |word: &&str| {
            word.contains('_')
                || word.split_once('(').is_some_and(|(before, _)| {
                    before.ends_with(|last: char| last.is_lowercase() || last == '.')
                })
        };
        assert_eq!(page.split_whitespace().find(is_code), None, "{name}");
    }
}

#[test]
fn a_chart_that_cannot_be_drawn_is_refused() {
    for (chart, words) in [
        ("{lines: word}", "a chart draws lines that have keys"),
        ("{lines: [x, y]}", "this runs along `m`, but the chart along `n`"),
        ("{lines: x * 2}", "give the figures a line of their own"),
        ("{title: T}", "no `fit` and no `lines`"),
        ("{lines: xx}", "there is no line `xx`"),
    ] {
        let exhibit = format!(
            "axes: {{n: 1 .. 3, m: [a, b]}}\npages:\n  a:\n    - chart: {chart}\n      lines: [\"x[n] = n\", \"y[m] = 1\", word = 1]\n"
        );
        Desk::new().write("x.yaml", exhibit).type_in("run x.yaml").refused(words);
    }
}

#[test]
fn without_a_browser_the_message_says_what_to_do() {
    let desk = Desk::with_filings();
    let output = crate::support::program(&desk.path(""))
        .env("TIEOUT_BROWSER", desk.path("none"))
        .args(["export", "filings/2025", "-o", "x.pdf"])
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("set TIEOUT_BROWSER to the path"));
    assert!(output.status.code() == Some(2) && !desk.path("x.pdf").exists());
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_points_of_a_column_line_up(
        figures in prop::collection::vec((-99_999..99_999_i32, prop::sample::select(vec!["0.0", "0.000%", "#,##0.00;(#,##0.00)", "$0.0000"])), 2..6),
    ) {
        let line = |(number, (value, show)): (u32, &(i32, &str))| format!("  - {{formula: ({number}) = {value} / 7, show: '{show}'}}\n");
        let page = evaluated(&format!("lines:\n{}", (1..).zip(&figures).map(line).collect::<String>())).to_string();
        let points: Vec<_> = page.lines().map(|row| row.rfind('.')).collect();
        prop_assert!(points.len() == figures.len() && points.iter().all(|point| point.is_some() && *point == points[0]), "{}", page);
    }
}

#[test]
fn a_figure_typed_in_thousands_is_known_only_to_the_thousand() {
    let desk = Desk::new();
    desk.write("x.yaml", "lines:\n  - {input: x, value: \"6,450 thousand\"}\n  - y = x * 2\n");
    assert_eq!(desk.type_in("eval x.yaml y").ok(), "12900000\n");
    assert!(desk.type_in("inputs x.yaml").ok().contains("6,450 thousand"));
    for (filed, status) in [("12900900", 0), ("12901100", 1), ("12.9 million", 0), ("13.0 million", 1)] {
        assert_eq!(
            desk.write("x.filed.yaml", format!("y: {filed}\n")).type_in("check x.yaml --strict").status,
            status,
            "{filed}"
        );
    }
    desk.type_in("eval x.yaml y --set x=6M").refused("6M");
}
