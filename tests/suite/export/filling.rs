//! The law of a line's formulas: filling one cell down or across gives the others.

use std::collections::BTreeMap;

use proptest::prelude::*;
use rust_xlsxwriter::utility::{column_name_to_number, column_number_to_name};
use tieout::{Exhibit, Results};

use crate::support::{evaluated, filing, root, seeded};
use crate::workbooks::cells;

fn row_and_column(address: &str) -> Option<(i64, i64)> {
    let address = address.replace('$', "");
    let (letters, digits) = address.split_at(address.find(|c: char| !c.is_ascii_uppercase())?);
    Some((
        digits.parse().ok()?,
        (1..=3).contains(&letters.len()).then(|| column_name_to_number(letters))?.into(),
    ))
}

/// The formula as a spreadsheet copies it to a cell so many rows and columns on.
fn filled(formula: &str, rows: i64, columns: i64) -> String {
    let piece = |piece: &str| {
        let word = piece.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
        let Some((row, column)) = row_and_column(word).filter(|_| !piece.ends_with('(')) else {
            return piece.to_owned();
        };
        let column = if word.starts_with('$') {
            format!("${}", column_number_to_name(column as u16))
        } else {
            column_number_to_name((column + columns) as u16)
        };
        let row = if word[1..].contains('$') { format!("${row}") } else { (row + rows).to_string() };
        format!("{column}{row}{}", &piece[word.len()..])
    };
    formula.split_inclusive(|c: char| !c.is_ascii_alphanumeric() && c != '$').map(piece).collect()
}

/// The lines in which filling some cell does not give the one next to it, each with an instance.
fn unfillable(results: &Results) -> BTreeMap<String, String> {
    let cells = cells(&results.to_xlsx(None).unwrap().bytes);
    let mut by_place = BTreeMap::new();
    for figure in results.figures().filter(|figure| !figure.reference.contains("[Total]")) {
        let (cell, line) =
            (&cells[&figure.reference], figure.reference.split('[').next().unwrap().to_owned());
        by_place.insert((line, row_and_column(&cell.address).unwrap()), &cell.formula);
    }
    let mut found = BTreeMap::new();
    for ((line, (row, column)), formula) in by_place.iter().filter(|(_, formula)| !formula.is_empty()) {
        for (rows, columns) in [(1, 0), (0, 1)] {
            let next = by_place.get(&(line.clone(), (row + rows, column + columns)));
            if let Some(next) =
                next.filter(|next| !next.is_empty() && ***next != filled(formula, rows, columns))
            {
                found.insert(line.clone(), format!("{formula} is followed by {next}"));
            }
        }
    }
    found
}

/// `v` has a figure for each year, `w` for each limit and `t` for both, and `s` is one figure.
const OPERANDS: [&str; 16] = [
    "s",
    "v",
    "w",
    "t",
    "year",
    "limit",
    "v[2020]",
    "t[limit = 100]",
    "sum(v)",
    "average(t[year])",
    "sum(so_far(v))",
    "sum(v * v)",
    "max(abs(v))",
    "position(v)",
    "lookup(year, keys(v), v)",
    "sumif(v > s, v)",
];

fn formulas() -> impl Strategy<Value = String> {
    proptest::sample::select(&OPERANDS[..]).prop_map(str::to_owned).prop_recursive(2, 6, 2, |part| {
        let form = proptest::sample::select(&["[A + B]", "[A - B]", "[A * B]", "[A / [1 + abs(B)]]", "round(A * B, 2)", "if(A > B, A, 1)"][..]);
        (form, part.clone(), part).prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn filling_any_cell_of_a_line_gives_the_others(
        formula in formulas(),
        figures in proptest::collection::vec(-300..9000_i32, 19),
        layout in proptest::sample::select(&["rows: year", "columns: year", "columns: limit"][..]),
        round in proptest::sample::select(&["none", "2", "0"][..]),
    ) {
        let mut figures = figures.into_iter().map(|digits| f64::from(digits) / 1000.0);
        let mut keyed = |keys: &[u32]| keys.iter().map(|key| format!("{key}: {}", figures.next().unwrap())).collect::<Vec<_>>().join(", ");
        let (years, limits) = ([2020, 2021, 2022, 2023], [100, 250, 500]);
        let (v, w) = (keyed(&years), keyed(&limits));
        let t = years.map(|year| format!("{year}: {{{}}}", keyed(&limits))).join(", ");
        // A line of one table is read in place from a table that runs the other way.
        let formula = if layout == "columns: year" { formula.replace("average(t[year])", "s").replace("t[limit = 100]", "v") } else { formula };
        let yaml = format!(
            "axes: {{year: 2020 .. 2023, limit: [100, 250, 500]}}
pages:
  one:
    - {{{}, lines: [{{input: 'v[year]', value: {{{v}}}}}, {{input: s, value: 1.25}}]}}
    - {{{}, lines: [{{input: 'w[limit]', value: {{{w}}}}}]}}
    - {layout}
      lines:
        - {{input: 't[year][limit]', value: {{{t}}}}}
        - {{formula: 'x[year][limit] = {formula}', round: {round}}}
", if layout == "columns: year" { layout } else { "rows: year" }, if layout == "columns: year" { "rows: limit" } else { "columns: limit" });
        prop_assert_eq!(unfillable(&evaluated(&yaml)), BTreeMap::new(), "{}", yaml);
    }
}

/// What is left takes the latest few points, or has none left to take at its last key.
#[test]
fn the_bundled_exhibits_fill_but_for_their_moving_windows() {
    let lines = |results: &Results| unfillable(results).into_keys().collect::<Vec<_>>().join(" ");
    let example = |name: &str| Exhibit::open(root().join("exhibits").join(name)).unwrap().evaluate().unwrap();
    assert_eq!(unfillable(&example("class-rates")), BTreeMap::new());
    assert_eq!(lines(&example("development")), "development.cdf development.exhilo_5 development.volume_3");
    // These also include the lines that have several formulas.
    let left = lines(&filing("2025").evaluate().unwrap());
    assert_eq!(
        left.split(' ')
            .filter(|line| !line.starts_with("summary.(1") && !line.starts_with("summary.(2"))
            .collect::<Vec<_>>()
            .join(" "),
        "cpi.index cpi.trend frequency.trend indemnity.all_years indemnity.trimmed medical.all_years medical.cpi_trend summary.(4a)"
    );
}

#[test]
fn keys_and_params_are_read_from_their_cells() {
    let results = evaluated(
        "params: {last: 2023}
axes: {year: 2021 .. last, code: {keys: [5, 7], label: 'Code {code}'}}
lines:
  - {input: trend, value: 1.05}
  - factor[year] = trend ^ (last - year)
  - twice[code] = code * 2
",
    );
    let cells = cells(&results.to_xlsx(None).unwrap().bytes);
    assert_eq!(cells["factor[2021]"].formula, "$F$4^('About'!$B$7-D3)");
    assert_eq!(cells["twice[7]"].formula, "'Workings'!C4*2");
}
