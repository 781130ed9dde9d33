//! Each figure's own verdict.

use tieout::{Status, Verdict};

use super::checked;
use crate::support::{Desk, filing, snapshot};

const EXHIBIT: &str = "round: 4
lines:
  - {input: (1), value: 0.50}
  - {input: (2), value: 40%, exact: true}
  - (3) = (1) * (2)
  - (4) = (3) * 2
  - (5) = (4) + 1
";

#[test]
fn each_verdict() {
    use Verdict::{Differs, Erratum, Exact, Inherited, Rounding};
    // (1) stands for 0.495 to 0.505, so (3) may be 0.1980 to 0.2020. (3) is rounded, and hides nothing.
    for (filed, expected) in [
        ("{(3): 0.2000, (4): 0.4000, (5): 1.4000}", [Exact, Exact, Exact]),
        ("{(3): 0.2020, (4): 0.4040, (5): 1.4040}", [Rounding, Rounding, Rounding]),
        ("{(3): 0.2020, (4): 0.4041, (5): 1.4041}", [Rounding, Differs, Inherited]),
        ("{(3): 0.2021, (4): 0.4042, (5): 1.4042}", [Differs, Inherited, Inherited]),
        ("{(3): 0.2021, (4): 0.4042, (5): 1.4050}", [Differs, Inherited, Differs]),
        ("{(3): 0.2900, (4): 0.4000, (5): 1.4000}", [Differs, Exact, Exact]),
        ("{(3): {value: 0.0200, erratum: Transposed}, (4): 0.4000, (5): 1.4000}", [Erratum, Exact, Exact]),
        ("{origin: frozen, (3): 0.2001, (4): 0.4002, (5): 1.4000}", [Differs, Inherited, Exact]),
    ] {
        let check = checked(EXHIBIT, filed);
        assert_eq!(check.figures.iter().map(|tie| tie.verdict).collect::<Vec<_>>(), expected, "{filed}");
        assert_eq!(check.passed, !expected.contains(&Differs), "{filed}");
    }
}

#[test]
fn an_inherited_difference_names_its_origin_through_unfiled_figures() {
    let check = checked(EXHIBIT, "{(3): 0.3000, (5): 1.6000}");
    assert_eq!((check.figures[1].inherited_from.as_deref(), check.summary.unfiled), (Some("(3)"), 1));
}

#[test]
fn a_needless_erratum_and_dropped_digits_are_reported() {
    let needless = checked(EXHIBIT, "(3): {value: 0.2001, erratum: Smudged}");
    assert_eq!(needless.warnings[0].message(), "(3) is declared an erratum, but it ties");
    assert!(checked(EXHIBIT, "(5): 1").warnings[0].message().contains("fewer digits"));
}

#[test]
fn hidden_digits_may_change_which_point_is_dropped() {
    let exhibit = "axes: {n: 1 .. 4}\nlines:\n  - {input: 'y[n]', value: {1: 9.0, 2: 2.0, 3: 9.0, 4: 1.0}}\n  - {formula: 'b = slope(exclude_high_low(y), keys(y))', round: 1}\n";
    let range = checked(exhibit, "b: 7.0").figures[0].range.unwrap();
    // Without the first point the slope is 7; without the third, -7; and each y hides 0.05.
    assert_eq!((range.low.to_string(), range.high.to_string()), ("-7.1".into(), "7.1".into()));
}

#[test]
fn a_wrong_input_is_found_where_it_enters() {
    let desk = Desk::with_filings();
    let output =
        desk.edit("filings/2017/inputs.yaml", "0.7056", "0.7065").type_in("check filings/2017 filings/2021");
    assert_eq!(output.status, 1);
    snapshot("check-transposed-input", &output.out);
    let json: serde_json::Value =
        serde_json::from_str(&desk.type_in("check filings/2017 --format json").out).unwrap();
    assert_eq!(
        (&json["exhibits"][0]["passed"], &json["exhibits"][0]["summary"]["differs"]),
        (&false.into(), &1.into())
    );
}

#[test]
fn an_override_is_never_counted_as_computed() {
    let exhibit = filing("2021");
    let verdict = |value: &str| {
        let results = exhibit.inputs().unwrap().set("(6)", value).unwrap().evaluate().unwrap();
        let check = results.check(&exhibit.filed().unwrap().unwrap()).unwrap();
        assert_eq!(check.overrides, ["summary.(6)"]);
        check.figures.into_iter().find(|tie| tie.status == Status::Overridden).unwrap().verdict
    };
    assert_eq!([verdict("0.8134"), verdict("0.8135")], [Verdict::Overridden, Verdict::Differs]);
}

#[test]
fn nothing_to_compare_is_not_a_pass() {
    let desk = Desk::with_filings();
    desk.write("x/exhibit.yaml", EXHIBIT).type_in("check x").refused("nothing to compare");
    desk.write("x/filed.yaml", "origin: printed\n(1): 0.50\n")
        .type_in("check x")
        .refused("nothing to compare");
    let both = desk.type_in("check x filings/2021");
    assert!(both.status == 2 && both.out.contains("Ties out"));
}

#[test]
fn too_few_digits_in_an_input_do_not_quietly_excuse_a_difference() {
    let desk = Desk::with_filings();
    assert_eq!(desk.type_in("check filings/2025 --set (7)=1").status, 1);
    assert_eq!(
        desk.write("a.csv", "line,value\n(7),1\n").type_in("check filings/2025 --inputs a.csv").status,
        1
    );
    let loose = desk.edit("filings/2025/inputs.yaml", "0.7313", "0.73").type_in("check filings/2025");
    assert!(
        loose.err.contains("summary.(6) is filed as 0.9330 and computed as 0.9347, and passes only because"),
        "{}",
        loose.err
    );
}

#[test]
fn a_range_stops_at_the_edge_of_a_function_and_none_excuses_nothing() {
    let exhibit = "round: 4\nlines:\n  - {input: n, value: 0}\n  - (1) = sqrt(n / 1082)\n  - (2) = (n / 1082) ^ 0.5\n  - (3) = 1 / (n + 0.25)\n";
    let ties = checked(exhibit, "{(1): 0.0215, (2): 0.0216, (3): 7.0000}").figures;
    assert_eq!(
        ties.iter().map(|tie| tie.verdict).collect::<Vec<_>>(),
        [Verdict::Rounding, Verdict::Differs, Verdict::Differs]
    );
    assert_eq!(ties[2].range, None);
}

#[test]
fn the_largest_number_has_a_range() {
    let check = checked("lines:\n  - y = rounddown(79228162514264337593543950335, -30)\n", "y: 0");
    assert_eq!(check.figures[0].verdict, Verdict::Exact);
}
