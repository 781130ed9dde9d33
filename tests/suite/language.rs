//! Keys, shapes, rounding and labels.

use crate::support::{Desk, SMALLEST, evaluated, value};

const AXES: &str = "
params: {latest: 2023, trend_to: 2026-12-01}
axes:
  year: {keys: latest - 3 .. latest, total: Total}
  recent: {of: year, last: 2}
  part: {keys: [Indemnity, Medical], total: Total}
lines:
  - input: x[year]
    value: {2020: 1, 2021: 2, 2022: 4, 2023: 8}
  - input: grid[year][part]
    value:
      2020: {Indemnity: 1, Medical: 10}
      2021: {Indemnity: 2, Medical: 20}
      2022: {Indemnity: 3, Medical: 30}
      2023: {Indemnity: 4, Medical: 40}
";

/// The cells of the line `y`, as `keys=value`.
fn line(lines: &str) -> String {
    let cells = evaluated(&format!("{AXES}{lines}"));
    let cells = cells.figures().filter(|figure| figure.line == "y");
    cells.map(|figure| format!("{}={}", figure.keys.join("/"), figure.shown)).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_smallest_exhibit() {
    assert_eq!(value(&evaluated(SMALLEST), "round((5a), 4)"), "0.6745");
}

#[test]
fn a_target_takes_its_keys_from_its_operands() {
    for (lines, expected) in [
        ("  - y = x * 2", "2020=2 2021=4 2022=8 2023=16"),
        ("  - y = x + z\n  - z[recent] = 100", "2022=104 2023=108"),
        ("  - y = year - latest", "2020=-3 2021=-2 2022=-1 2023=0"),
        ("  - y = x / sum(x) * 15", "2020=1 2021=2 2022=4 2023=8"),
        ("  - y = sum(x[recent])", "=12"),
        ("  - y = sum(grid)", "2020=11 2021=22 2022=33 2023=44"),
        ("  - y = sum(grid[Medical])", "=100"),
        ("  - y = sum(grid[recent])", "Indemnity=7 Medical=70"),
        ("  - y = max(x, 3)", "2020=3 2021=3 2022=4 2023=8"),
        ("  - y = max(x[2020 .. 2022], 3)", "=4"),
        ("  - y = sum(last(x, year - 2019))", "2020=8 2021=12 2022=14 2023=15"),
        ("  - y = sum(x[2020 .. year])", "2020=1 2021=3 2022=7 2023=15"),
        ("  - y = position(recent)", "2022=1 2023=2"),
        ("  - y[recent][Medical] = grid * x", "2022/Medical=120 2023/Medical=320"),
        ("  - formula: y = x\n    total: average", "2020=1 2021=2 2022=4 2023=8 Total=3.75"),
        ("  - formula: y = x\n    not_applicable: y[2020, 2021] = 1", "2020=N/A 2021=N/A 2022=4 2023=8"),
        ("  - y[2020] = 1\n  - y[2021 .. latest] = y[year - 1] * x", "2020=1 2021=2 2022=8 2023=64"),
        ("  - y[year] = if(year = 2020, 0, x - x[year - 1])", "2020=0 2021=1 2022=2 2023=4"),
        ("  - y = logest(x[2020, 2021, 2023], keys(x))", "=2"),
        ("  - y = round(logest(x[2020, 2023], position(x[2020, 2023])), 6)", "=8.000000"),
    ] {
        assert_eq!(line(lines), expected, "{lines}");
    }
}

#[test]
fn lines_may_depend_on_each_other_while_their_cells_do_not() {
    let lines = "  - y = z + x\n  - z = w[2020]\n  - w[2020] = 5\n  - w[2021] = y[2021]";
    assert_eq!(line(lines), "2020=6 2021=7 2022=9 2023=13");
}

#[test]
fn rounding_changes_the_value_and_show_only_the_display() {
    let results = evaluated(
        "round: 2\nlines:
  - {input: (1), value: 1.0050}
  - (2) = (1)
  - (3) = (1) * 1
  - {formula: (4) = (1) * 1, round: none, show: 0.0%}
  - {formula: (5) = (1), round: 1}
  - (6) = (4) * 1000",
    );
    let cells: Vec<_> =
        results.figures().map(|figure| format!("{} {}", figure.value.unwrap(), figure.shown)).collect();
    assert_eq!(
        cells,
        ["1.0050 1.0050", "1.0050 1.0050", "1.01 1.01", "1.005 100.5%", "1.0 1.0", "1005.00 1005.00"]
    );
}

#[test]
fn labels_show_params_keys_and_figures() {
    let label = "{{{latest - 1}}} {trend_to} {trend_to:mmm yyyy} {recent} {x[recent]} {sum(grid[Medical]) * 1000:$#,##0}";
    let results = evaluated(&format!("{AXES}  - formula: y = 1\n    label: \"{label}\""));
    assert_eq!(
        results.figure("y").unwrap().label.unwrap(),
        "{2022} 12/1/2026 Dec 2026 2022 - 2023 2022 - 4; 2023 - 8 $100,000"
    );
}

#[test]
fn yaml_keeps_what_was_typed() {
    let results = evaluated(
        "axes:\n  code: [NO, 0042, 1e3, \"a, b\"]\nlines:
  - label: 0042
    input: x[code]
    value: {NO: 1.050, 0042: .5, 1e3: -1e3, \"a, b\": 0}
  - {label: null, formula: \"y = x[NO] + x[0042] + x[1e3] + x['a, b']\"}",
    );
    let cells: Vec<_> = results
        .figures()
        .map(|figure| format!("{} {} {}", figure.label.unwrap(), figure.reference, figure.shown))
        .collect();
    assert_eq!(
        cells,
        [
            "0042 x[NO] 1.050",
            "0042 x[0042] 0.5",
            "0042 x[1e3] -1000",
            "0042 x[\"a, b\"] 0",
            "null y -998.450"
        ]
    );
}

#[test]
fn anchors_and_folded_formulas_work() {
    let results = evaluated(
        "lines:\n  - {input: (1), value: &same 0.50}\n  - {input: (2), value: *same}\n  - formula: >\n      (3) = (1)\n      + (2)\n",
    );
    assert_eq!(value(&results, "(3)"), "1.00");
}

#[test]
fn every_encoding_and_line_end_gives_the_same_result() {
    let text = "title: Café × 2\nlines:\n  - input: (1)\n    value:\u{a0}1.50\n  - (2) = (1) × 2 – 1\n";
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(to_bytes).collect::<Vec<_>>()
    };
    let desk = Desk::new();
    let plain = desk.write("x.yaml", text).run(&["run", "x.yaml"]).ok();
    assert!(plain.contains("Café × 2"));
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
    ] {
        let output = desk.write("x.yaml", bytes).run(&["run", "x.yaml"]);
        assert_eq!(output.err, "");
        assert_eq!(output.ok(), plain);
    }
}

#[test]
fn where_two_brackets_name_one_axis_their_order_decides() {
    let results = evaluated(
        "axes: {ay: 2020 .. 2022, cy: 2020 .. 2022}
lines:
  - paid[ay][cy] = ay * 10000 + cy
  - d[cy = 2021 .. 2022] = paid[cy - 1][cy]
  - e[cy = 2021 .. 2022] = paid[cy - 1][cy = 2022]
  - f[cy] = sum(paid[2020 .. cy][cy])
  - g[ay][cy] = paid[cy][ay]
",
    );
    let figures = ["d[2021]", "e[2021]", "f[2021]", "g[ay = 2020][cy = 2022]"].map(|it| value(&results, it));
    assert_eq!(figures, ["20202021", "20202022", "40414042", "20202022"]);
}

#[test]
fn keys_in_quotes_or_with_stray_brackets_are_not_nested() {
    let keys: Vec<_> = (0..70).map(|n| format!("k({n}")).collect();
    for spelled in ["x[\"KEY\"]", "x[c = 'KEY']", "x[KEY]"] {
        let sum: Vec<_> = keys.iter().map(|key| spelled.replace("KEY", key)).collect();
        let exhibit = format!(
            "axes: {{c: [{}]}}\nlines:\n  - x[c] = 1\n  - y = {}\n",
            keys.join(", "),
            sum.join(" + ")
        );
        assert_eq!(value(&evaluated(&exhibit), "y"), "70", "{spelled}");
    }
}

#[test]
fn a_cap_or_a_test_on_a_summed_total_is_warned_of_and_a_ratio_is_not() {
    let warnings = |line: &str| {
        let head = "axes: {year: {keys: 1 .. 3, total: Total}}\nlines:\n  - {formula: 'a[year] = year * 300', total: sum}\n  - b = a * 2\n";
        evaluated(&format!("{head}  - {line}\n")).warnings().len()
    };
    for bent in [
        "c = min(a, 500)",
        "c = max(0, b - 700)",
        "c = if(a > 500, 500, a)",
        "c = abs(a - 400)",
        "c = a * (b < 900)",
    ] {
        assert_eq!(warnings(bent), 1, "{bent}");
    }
    for fine in [
        "c = min(a / b, 0.4)",
        "c = if(b = 0, 0, a / b)",
        "{formula: 'c = min(a, 500)', total: sum}",
        "c[Total] = min(a, 500)",
    ] {
        assert_eq!(warnings(fine), 0, "{fine}");
    }
}
