//! Operators and functions give what Excel gives, or refuse.

use crate::support::{evaluated, filing, float, tieout, value};

#[test]
fn decimal_cases() {
    let nothing = evaluated("lines: []");
    for (formula, expected) in [
        ("round(8.575, 2)", "8.58"),
        ("round(0.57 * 1.05, 3)", "0.599"),
        ("round((1.008746 + 1.003954) / 2.0 - 1.0, 4)", "0.0064"),
        ("round(-2.5, 0)", "-3"),
        ("round(1250, -2)", "1300"),
        ("round(1249.9, -2)", "1200"),
        ("roundup(1200.01, -2)", "1300"),
        ("rounddown(-1299.99, -2)", "-1200"),
        ("round(-0.00001, 4)", "0.0000"),
        ("round(0.00055 / 3 * 3, 4)", "0.0006"),
        ("round(0.49999999999999, 0)", "0"),
        ("rounddown(1 / 3 * 3, 0)", "1"),
        ("roundup(2 / 3 * 3, 0)", "2"),
        ("1 / 3 * 3", "1"),
        ("1 / 3 * 3 - 1", "0"),
        ("1 / 3 * 3 = 1", "1"),
        ("0.1 + 0.2", "0.3"),
        ("25% * 8 - 1", "1"),
        ("1 + 5%", "1.05"),
        ("1.2E-3", "0.0012"),
        ("[1 + 2] * 3", "9"),
        ("8 - 3 - 2", "3"),
        ("12 / 2 / 3", "2"),
        ("2 * 3 ^ 2", "18"),
        ("(-3)^2", "9"),
        ("-(3^2)", "-9"),
        ("1 - 3^2", "-8"),
        ("2^-2", "0.25"),
        ("1.05^10", "1.62889462677744140625"),
        ("1.21^0.5", "1.1"),
        ("6\u{a0}×\u{a0}7 − 2 ÷ 4 – 1", "40.5"),
        ("1 < 2 and 2 <= 2 or 1 <> 1", "1"),
        ("SUM({1, 2}, {3, 4})", "10"),
        ("sum({1, 2, 3} * {4, 5, 6} + 1)", "35"),
        ("sum({100,110,121})", "331"),
        ("if(0 = 0, 0, 1 / 0)", "0"),
        ("2024-03-01 - 2024-02-01", "29"),
        ("2024-02-28 + 2", "2024-03-01"),
        ("date(2024, 3, 0)", "2024-02-29"),
        ("date(2024, -1, 31)", "2023-12-01"),
        ("edate(2023-03-31, -1)", "2023-02-28"),
        ("max(2020-01-01, 2021-01-01)", "2021-01-01"),
        ("average(exclude_high_low({5, 5, 5}))", "5"),
        // Of the two highest points the first goes, which leaves (2, 2) and (3, 9).
        ("slope(exclude_high_low({9, 2, 9, 1}), {1, 2, 3, 4})", "7"),
    ] {
        assert_eq!(value(&nothing, formula), expected, "{formula}");
    }
}

/// Each expected value is what exact arithmetic on real numbers gives.
#[test]
fn noise_decides_nothing_and_hides_nothing() {
    let nothing = evaluated("lines: []");
    for (formula, expected) in [
        ("100 / 300000000 * 300000000 >= 100", "1"),
        ("rounddown(0.000000001 / 3 * 3, 12)", "0.000000001000"),
        ("roundup(2e-20 / 3 * 3, 20)", "0.00000000000000000002"),
        ("round(0.5 / 7e20 * 7e20, 0)", "1"),
        ("rounddown((1e20 + 1 / 3 - 1e20) * 3, 0)", "1"),
        ("rounddown(1e27 / 3 * 3, -27)", "1000000000000000000000000000"),
        ("rounddown(ln(1000) / ln(10.0), 0)", "3"),
        ("ln(1000) / ln(10.0)", "3"),
        ("1 / 3 + 2 / 3", "1"),
        ("1 / 3 - 1 / 3", "0"),
        ("round(sqrt(1.21), 16)", "1.1000000000000000"),
        ("sqrt(2.0) ^ 2 = 2", "1"),
        ("if(sqrt(2.0) ^ 2 - 2, 1, 0)", "0"),
        ("round(sqrt(3.0) ^ 2 / 3 * 1234567890.125, 2)", "1234567890.13"),
        ("roundup(exp(ln(7.0)), 0)", "7"),
        ("rounddown(geomean({2, 3}) ^ 2, 0)", "6"),
        ("rounddown(logest({1, 3}, {0, 2}) ^ 2, 0)", "3"),
        ("(-2) ^ (ln(1000) / ln(10.0))", "-8"),
        ("edate(2024-01-31, ln(1000) / ln(10.0))", "2024-04-30"),
        ("2024-01-01 + 1 / 3e12 * 3e12", "2024-01-02"),
        ("2024-01-02 - 2 / 3e12 * 3e12", "2023-12-31"),
        ("trimmean({1, 2, 3, 7, 100}, 0.4 / 3e12 * 3e12)", "4"),
        // The first two points tie for the highest, which leaves (2, 2) and (3, 1).
        ("slope(exclude_high_low({2 / 6e12 * 6e12, 2, 1, 0}), {1, 2, 3, 4})", "-1"),
        ("round(0.49999999999999999999999999, 0)", "0"),
        ("roundup(1.00000000000000000000000001, 0)", "2"),
        ("1.00000000000000000000000001 > 1", "1"),
        ("1e-28 > 0", "1"),
        ("1 / 3 > 0.33333333333333333333333333", "1"),
        ("sqrt(2.0) > 1.41421356237308", "1"),
        ("round(6172499999999999999 / 1e19, 4)", "0.6172"),
    ] {
        assert_eq!(value(&nothing, formula), expected, "{formula}");
    }
}

#[test]
fn noise_passes_from_line_to_line_without_swamping_a_long_chain() {
    let results = evaluated(
        "axes: {n: 1 .. 300}
lines:
  - frequency = 1 / 7e15
  - root = sqrt(5.0)
  - x[1 .. 2] = n / 3
  - x[3 .. 300] = 2 * x[n - 1] - x[n - 2]",
    );
    for test in ["frequency * 7e15 = 1", "root * root = 5", "x[300] = 100", "x[300] > 99.99999"] {
        assert_eq!(value(&results, test), "1", "{test}");
    }
}

#[test]
fn noise_decides_no_key_count_or_test_of_the_layout() {
    let results = evaluated(
        "params: {parts: 3}
axes: {n: 1 .. 4}
lines:
  - x[n] = n
  - key = x[int(1 / 3e12 * 3e12)]
  - count = sum(last(x, int(ln(1000) / ln(10.0))))
  - test = if(100 / (parts * 1e8) * (parts * 1e8) >= 100, 1, 0)
  - exact = if(1.00000000000000000000000001 * parts > 3, 1, 0)",
    );
    assert_eq!(["key", "count", "test", "exact"].map(|line| value(&results, line)), ["1", "9", "1", "1"]);
}

#[test]
fn a_precision_in_a_format_string_rounds() {
    let number = |text: &str| tieout::Value::from(crate::support::decimal(text));
    assert_eq!(
        format!("{:.2} {:.2} {:.0}", number("0.6799"), number("-0.125"), number("2.5")),
        "0.68 -0.13 3"
    );
    assert_eq!(
        format!("{:.2}|{:>+7.1}|{:07.2}", number("-0.001"), number("1"), number("-1.5")),
        "0.00|   +1.0|-001.50"
    );
    for places in [28, 40] {
        assert_eq!(format!("{:.places$}", number("2221303")), format!("2221303.{}", "0".repeat(places)));
    }
    assert_eq!(format!("{:.2}", evaluated("lines: []").value("2026-12-01").unwrap()), "2026-12-01");
}

/// The expected values are from Python's `statistics` and `math`, on the 2017 indemnity severities.
#[test]
fn statistics_match_an_independent_calculation() {
    let nothing = evaluated("lines: []");
    for (formula, expected) in [
        ("slope(Y, X)", 0.018825),
        ("intercept(Y, X)", 0.4081714285714286),
        ("trend(Y, X, 9.5)", 0.5870089285714286),
        ("rsq(Y, X)", 0.5651747886613859),
        ("rsq(ln(Y), X)", 0.5836782521892938),
        ("logest(Y)", 1.0403788652180495),
        ("growth(Y, X, 0)", 0.41046226611204845),
        ("growth(Y, X, 9.5)", 0.5978506273338726),
        ("geomean(Y)", 0.4808828878550544),
        ("median(Y)", 0.4838),
        ("trimmean(Y, 0.3)", 0.4827),
        ("product(Y)", 0.005946689478704752),
        ("average(Y)", 0.4834714285714286),
        ("ln(0.4277)", -0.8493332637492741),
        ("exp(-0.4277)", 0.6520069875576185),
        ("sqrt(0.4277)", 0.6539877674696982),
        ("1.0404 ^ 5.9167", 1.2640646099013664),
    ] {
        let formula = formula
            .replace('Y', "{0.4277, 0.4210, 0.4453, 0.5102, 0.5465, 0.5498, 0.4838}")
            .replace('X', "{1, 2, 3, 4, 5, 6, 7}");
        let found = float(nothing.value(&formula).unwrap());
        assert!((found / expected - 1.0_f64).abs() < 2e-14, "{formula} gives {found}");
    }
}

/// Each expected value is a count of days over the basis's year.
#[test]
fn day_counts() {
    let nothing = evaluated("lines: []");
    for (formula, expected) in [
        ("yearfrac(2023-12-31, 2024-07-01)", "181 / 360"),
        ("yearfrac(2024-02-29, 2025-02-28)", "1"),
        ("yearfrac(2023-02-28, 2023-03-31, 0)", "31 / 360"),
        ("yearfrac(2017-01-01, 2018-01-31)", "390 / 360"),
        ("yearfrac(2024-01-01, 2024-07-30, 1)", "211 / 366"),
        ("yearfrac(2023-07-01, 2024-03-01, 1)", "244 / 366"),
        ("yearfrac(2023-07-01, 2024-02-01, 1)", "215 / 365"),
        ("yearfrac(2022-07-01, 2024-07-01, 1)", "731 * 3 / 1096"),
        ("yearfrac(2024-01-01, 2024-07-30, 2)", "211 / 360"),
        ("yearfrac(2024-01-01, 2024-07-30, 3)", "211 / 365"),
        ("yearfrac(2017-01-01, 2018-01-31, 4)", "389 / 360"),
        ("years(2009-01-01, 2008-09-01)", "-1 / 3"),
        ("years(2021-01-01, 2026-12-01)", "71 / 12"),
    ] {
        assert_eq!(value(&nothing, formula), value(&nothing, expected), "{formula}");
    }
    let reversed = tieout(&["eval", "-", "yearfrac(2009-01-01, 2008-07-01)"]);
    assert!(reversed.err.contains("warning: these dates are in reverse order"));
    assert_eq!(reversed.ok(), "0.5\n");
}

#[test]
fn what_has_no_value_or_two_readings_is_refused() {
    for (formula, words) in [
        ("0 ^ (-1)", "division by zero: 0 ^ (-1)"),
        ("0 ^ 0", "zero to the power zero"),
        ("1 / (1 / 3 * 3 - 1)", "division by zero"),
        ("10 ^ 400", "too large"),
        ("0.1 ^ 40 * 10 ^ 20", "too small"),
        ("exp(1000.0)", "too large"),
        ("(-0.2) ^ 2.5", "no fractional power"),
        ("ln(0)", "no logarithm"),
        ("sqrt(-1)", "no square root"),
        ("logest({1.5})", "at least two points"),
        ("logest({1, 0, 2})", "no logarithm"),
        ("slope({1, 2}, {3, 3})", "do not vary"),
        ("slope({1, 2, 3}, {1, 2})", "do not match"),
        ("trimmean({1, 2}, 1)", "less than 1"),
        ("yearfrac(2020-01-01, 2021-01-01, 5)", "basis"),
        ("2020-01-01 * 2", "a date is used where a number is needed"),
        ("year(2020)", "a number is used where a date"),
        ("2023-02-29", "there is no date"),
        ("-3^2", "(-3)^2 for Excel's reading, or -(3^2)"),
        ("2^3^2", "(2^3)^2 for Excel's reading, or 2^(3^2)"),
        ("7/1/2025", "2025-07-01 for the date, or 7 / 1 / 2025"),
        ("12-1-2025", "2025-12-01 for the date, or 12 - 1 - 2025"),
        ("min(2000000, 1,979,451)", "one number or two"),
        ("max(5,1,000)", "one number or two"),
        ("0 < 1 < 2", "0 < 1 and 1 < 2"),
        ("0.12345678901234567890123456789012", "cannot be held exactly"),
        ("{1, 2}", "this is a series"),
        ("2 ^ (3)", "write 3 without brackets"),
    ] {
        let message = tieout(&["eval", "-", formula]).refused(words);
        assert!(message.starts_with("<expression>:1:"), "{message}");
    }
}

#[test]
fn cases_from_the_filings() {
    let (of_2010, of_2025) = (filing("2010").evaluate().unwrap(), filing("2025").evaluate().unwrap());
    assert_eq!(value(&of_2010, "(1e)[Total]"), "0.9114");
    assert_eq!(value(&of_2010, "round(average((1a)..(1d)[Total]), 4)"), "0.9113");
    assert_eq!(
        value(&of_2025, "round(average(cpi.monthly[2018][Dec], cpi.monthly[2019][Jan .. Nov]), 4)"),
        "1.7833"
    );
}

#[test]
fn each_example_in_the_function_table_holds() {
    let listed = tieout(&["functions", "--format", "json"]).json();
    let functions = listed["functions"].as_array().unwrap();
    assert!(functions.len() > 30);
    for function in functions {
        let example = function["example"].as_str().unwrap();
        assert!(example.contains(&format!("{}(", function["name"].as_str().unwrap())));
        let expected = function["result"].as_str().unwrap();
        // An example with several results is a line's formula.
        if expected.contains(", ") {
            let yaml = format!(
                "axes: {{k: 1 .. 3}}\nlines:\n  - {{input: 'x[k]', value: {{1: 10, 2: 20, 3: 60}}}}\n  - y = {example}\n"
            );
            let figures: Vec<_> =
                evaluated(&yaml).figures().skip(3).map(|figure| figure.value.unwrap().to_string()).collect();
            assert_eq!(figures.join(", "), expected, "{example}");
        } else {
            assert_eq!(value(&evaluated("lines: []"), example), expected, "{example}");
        }
    }
}

/// Werner and Modlin's rate history, from chapter 5.
const HISTORY: &str = "{5%, 10%, -1%}, {2010-07-01, 2011-01-01, 2012-04-01}";

#[test]
fn tables_levels_and_remainders_give_what_is_worked_out_by_hand() {
    let results = evaluated("lines: []");
    for (formula, expected) in [
        (format!("round(earned_level({HISTORY}, 2011-01-01, 2012-01-01, 12), 4)"), "1.0963"),
        (format!("round(earned_level({HISTORY}, 2011-01-01, 2012-01-01, 6), 4)"), "1.1288"),
        (format!("round(written_level({HISTORY}, 2012-01-01, 2013-01-01), 4)"), "1.1463"),
        (format!("earned_level({HISTORY}, 2005-01-01, 2006-01-01, 12)"), "1"),
        (format!("earned_level({HISTORY}, 2020-01-01, 2020-02-01, 36)"), "1.14345"),
    ]
    .iter()
    .map(|(formula, expected)| (formula.as_str(), *expected))
    .chain([
        (
            "earned_level({-1%, 5%, 10%}, {2012-04-01, 2010-07-01, 2011-01-01}, 2011-01-01, 2012-01-01, 12)",
            "1.09625",
        ),
        // Two changes of one date compound, and the 16th of April is half way through it.
        ("written_level({10%, 10%}, {2025-04-16, 2025-04-16}, 2025-04-01, 2025-05-01)", "1.105"),
        // A quarter of a year's premium under two-year policies was written within that year.
        ("earned_level({20%}, {2025-01-01}, 2025-01-01, 2026-01-01, 24)", "1.05"),
        ("lookup(1 / 3 * 3, {0, 1, 1, 2}, {5, 6, 7, 8})", "7"),
        ("lookup(0.99999999999999999999, {0, 1}, {5, 6})", "5"),
        ("lookup(2025-03-01, {2025-01-01, 2025-03-01}, {2030-01-01, 2031-01-01})", "2031-01-01"),
        ("interpolate(2 / 3 * 3, {0, 2}, {5, 6})", "6"),
        ("interpolate(2025-01-11, {2025-01-01, 2025-01-21}, {1, 2})", "1.5"),
        ("int(1 / 3 * 3) + int(-0.1)", "0"),
        ("mod(0.3, 0.1) + mod(1 / 3 * 3, 1)", "0.0"),
        ("mod(-7, 3) * 10 + mod(7, -3)", "18"),
        ("stdev({1000000001, 1000000002, 1000000003})", "1"),
        ("stdev(1 / 3, 1 / 3, 1 / 3)", "0"),
        ("weighted_average(exclude_high_low({1, 2, 3, 9}), {5, 1, 3, 5})", "2.75"),
        ("sumif({1, 0, 1}, {2, 4, 8})", "10"),
    ]) {
        assert_eq!(value(&results, formula), expected, "{formula}");
    }
}

#[test]
fn a_table_or_a_period_that_would_mislead_is_refused() {
    let results = evaluated("lines: []");
    for (formula, words) in [
        ("lookup(0, {1, 2}, {3, 4})", "below the table's first key"),
        ("lookup(1, {0, 5, 2}, {3, 4, 5})", "do not rise"),
        ("lookup(1, {0, 5}, {3, 4, 5})", "do not match"),
        ("lookup(2025-01-01, {0, 5}, {3, 4})", "a date"),
        ("lookup(1, exclude_high_low({0, 1, 2}), {3, 4, 5})", "without its high and low"),
        ("interpolate(2.01, {1, 2}, {3, 4})", "outside the table"),
        ("interpolate(1, {1, 1}, {3, 4})", "do not rise"),
        ("earned_level({5%}, {2025-01-01}, 2026-01-01, 2026-01-01, 12)", "must end after it starts"),
        ("earned_level({5%}, {2025-01-01}, 2025-01-01, 2026-01-01, 0)", "term must be more than zero"),
        ("written_level({-5}, {2025-01-01}, 2025-01-01, 2026-01-01)", "more than -100%"),
        ("weighted_average({1, 2}, {0, 0})", "division by zero"),
        ("weighted_average({1, 2, 3}, exclude_high_low({1, 2, 3}))", "without its high and low"),
        ("mod(1, 0)", "division by zero"),
        ("stdev({1.0})", "at least two values"),
        ("sumif({1, 2}, {3, 4})", "sumif(claims > 1000, premium)"),
        ("sumif({1, 2}, 2)", "sumif(group = 2, premium)"),
        ("sumif({1, 2}, 2, {3, 4})", "sumif(group = 2, premium)"),
        ("countif({1, 2}, 2)", "countif(claims > 1000)"),
    ] {
        let error = results.value(formula).unwrap_err().to_string();
        assert!(error.contains(words), "{formula}: {error}");
    }
}

#[test]
fn a_line_may_have_the_name_of_a_function() {
    let results = evaluated(
        "lines:\n  - {input: lookup, value: 2}\n  - {input: day, value: 3}\n  - next = lookup * day\n  - mod = mod(next, 4) + lookup(lookup, {0, day}, {1, 2})\n",
    );
    assert_eq!(value(&results, "mod"), "3");
}
