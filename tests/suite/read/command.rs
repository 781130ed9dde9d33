//! The files that `read` writes, and the figures that it works out.

use super::{EXHIBIT, Reading, desk, whole};

#[test]
fn the_files_tie_out_and_a_trace_ends_in_the_filing() {
    let desk = desk(EXHIBIT, &whole().replace("LOSS TREND", "\u{c}LOSS TREND"));
    assert!(desk.type_in("read mine filing.txt -o mine").ok().ends_with("Next: tieout check mine\n"));
    desk.type_in("check mine --strict").ok();
    assert!(desk.type_in("trace mine damage.(2)[2023]").ok().contains("filing.txt, page 3, row 30"));
    assert!(
        desk.read("mine/inputs.yaml")
            .contains("limit: {value: \"$250,000\", source: \"filing.txt, page 1, row 4\"}")
    );
}

#[test]
fn a_misprint_is_read_as_printed_whatever_the_exhibit_holds() {
    let desk = desk(EXHIBIT, &whole());
    desk.type_in("read mine filing.txt -o mine").ok();
    desk.edit("filing.txt", "2,600", "2,060").type_in("read mine filing.txt -o mine --force").ok();
    assert!(desk.read("mine/filed.yaml").contains("2,060"));
    assert_eq!(desk.type_in("check mine").status, 1);
}

#[test]
fn nothing_is_overwritten_without_force() {
    let desk = desk(EXHIBIT, &whole());
    desk.write("out/filed.yaml", "kept").type_in("read mine filing.txt -o out").refused("--force");
    assert!(desk.read("out/filed.yaml") == "kept" && !desk.path("out/inputs.yaml").exists());
    let next = desk.type_in("read mine filing.txt -o out --force").ok();
    desk.type_in(next.lines().last().unwrap().strip_prefix("Next: tieout ").unwrap()).ok();
}

#[test]
fn a_blank_input_is_named_and_the_check_goes_as_far_as_it_can() {
    let desk = desk(EXHIBIT, &whole().replace("1.060", "l.O6O"));
    let report = desk.type_in("read mine filing.txt -o mine").ok();
    assert!(
        report.contains("damage.(2)[2022]  Trend Factor") && report.ends_with("check mine --partial\n"),
        "{report}"
    );
    assert!(desk.type_in("check mine --partial").err.contains("damage.(2)[2022]"));
}

#[test]
fn another_exhibits_filing_writes_nothing() {
    let desk = desk(EXHIBIT, "Minutes of the meeting\nCoffee  4.50\n");
    assert_eq!(desk.type_in("read mine filing.txt -o out").status, 1);
    assert!(!desk.path("out").exists());
}

const SPLIT: &str = "
round: 4
lines:
  - {label: Excess Provision, input: (1)}
  - {label: Share for Injury, input: share, source: implied, hidden: true}
  - {label: Injury Provision, formula: (2) = (1) * share}
  - {label: Base Factor, input: base, hidden: true}
  - {label: Factor Applied, formula: (3) = base}
  - {label: Selected Provision, formula: (4) = (2) * (3), selectable: true}
";
const SPLIT_FILING: &str = "(1) Excess Provision  0.0500\n(2) Injury Provision  0.0138\n(3) Factor Applied  2.0000\n(4) Selected Provision  0.0276\n";

#[test]
fn inputs_that_have_no_row_are_worked_out_or_asked_for() {
    let reading = Reading::of(SPLIT, SPLIT_FILING);
    let told = |name| ["value", "how", "from"].map(|field| reading.figure(name)[field].as_str().unwrap());
    assert_eq!([told("share"), told("base")], [["0.276", "implied", "(2)"], ["2.0000", "copied", "(3)"]]);
    let reading = Reading::of(SPLIT, "(1) Excess Provision  0.0500\n(3) Factor Applied  2.0000\n");
    assert_eq!(reading.figure("share")["reason"], "implied");
}

#[test]
fn a_selection_that_departs_from_its_formula_becomes_an_input() {
    assert_eq!(Reading::of(SPLIT, SPLIT_FILING).figure("(4)")["how"], "printed");
    let desk = desk(SPLIT, &SPLIT_FILING.replace("0.0276", "0.0300"));
    assert!(desk.type_in("read mine filing.txt -o mine").ok().contains("(4) = 0.0300  selected"));
    assert_eq!(desk.type_in("eval mine (4)").ok(), "0.0300\n");
}

#[test]
fn a_unit_is_applied_only_where_the_exhibit_shows_its_line_in_it() {
    let exhibit = "lines:\n  - {label: Losses, input: (1), show: '#,##0,'}\n  - {label: Fees, input: (2)}\n  - {label: Premium, formula: (3) = (1) + (2), show: '0.0,,\"M\"'}\n  - {label: Surplus, input: (4)}\n";
    let desk =
        desk(exhibit, "(1) Losses  6,450\n(2) Fees ($000)  12\n(3) Premium  6.5M\n(4) Surplus  2.5M\n");
    assert_eq!(Reading::in_file(&desk, "mine", "filing.txt").values(""), "6450000 12 6500000 _");
    assert!(desk.type_in("read mine filing.txt -o mine").err.contains("states a unit, which is not applied"));
    assert!(desk.read("mine/filed.yaml").contains("6.5 million"));
}
