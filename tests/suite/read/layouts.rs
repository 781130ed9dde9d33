//! The kinds of layout that are read, and the kinds of damage that leave a blank.

use proptest::prelude::*;

use super::{
    DAMAGE, DAMAGE_FIGURES, EXHIBIT, INJURY, INJURY_FIGURES, Reading, SUMMARY, SUMMARY_FIGURES, whole,
};
use crate::support::{entries, seeded};

fn read(filing: &str) -> Reading {
    Reading::of(EXHIBIT, filing)
}

fn run_together(text: &str) -> String {
    text.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

fn has_none_wrong(found: &str, right: &str) -> bool {
    found.split(' ').zip(right.split(' ')).all(|(found, right)| found == "_" || found == right)
}

fn without(text: &str, start: &str) -> String {
    text.lines().filter(|row| !row.starts_with(start)).map(|row| format!("{row}\n")).collect()
}

#[test]
fn a_filing_is_read_with_its_spacing_or_without() {
    for filing in [whole(), run_together(&whole()), whole().replace('\n', "\r\n")] {
        let reading = read(&filing);
        reading.assert_whole();
        assert!(
            reading.each("extra_rows", "text").is_empty() && reading.each("missing_lines", "line").is_empty()
        );
    }
}

#[test]
fn pages_built_alike_are_told_apart_by_their_titles() {
    read(&[DAMAGE, SUMMARY, INJURY].join("\u{c}")).assert_whole();
    let reading = read(&[SUMMARY, DAMAGE].join("\n"));
    assert_eq!(reading.values("damage"), DAMAGE_FIGURES);
    assert_eq!(reading.figure("injury.(1)[2021]")["reason"], "no_page");
}

#[test]
fn a_page_that_could_be_either_of_two_is_neither() {
    let reading = read(&[SUMMARY, &without(DAMAGE, "DAMAGE")].join("\n"));
    assert_eq!(reading.values("summary"), SUMMARY_FIGURES);
    assert!(!(reading.values("injury") + &reading.values("damage")).contains(char::is_numeric));
}

#[test]
fn a_table_may_run_the_other_way() {
    let turned = "LOSS TREND, INJURY\n\
        Accident Year         2024    2023    2022    2021  Average\n\
        Reported Losses      4,000   3,000   2,000   1,000\n\
        Trend Factor         1.100   1.200   1.300   1.400\n\
        Trended Losses       4,400   3,600   2,600   1,400    3,000\n";
    assert_eq!(read(turned).values("injury"), INJURY_FIGURES);
}

#[test]
fn labels_may_be_reworded_wrapped_and_marked() {
    let filing = whole()
        .replace("(3)  Current Expense Ratio ", "(3)  Expense Ratio Now in\n     Current Rates [a]     ")
        .replace("Experience Loss Ratio", "Expereince Loss Ratios")
        .replace("0.300", "0.300*")
        .replace("2023 ", "2023¹")
        .replace("Indicated Rate Change", "Required Revision    ");
    let reading = read(&filing);
    reading.assert_whole();
    assert!(reading.each("changed_lines", "line").contains(&"summary.(5)"));
}

#[test]
fn a_renumbered_line_goes_by_its_label_and_a_new_one_is_listed() {
    let filing = without(SUMMARY, "(3)").replace("(4)  Proposed", "(3)  Proposed").replace(
        "(5)  Indicated",
        "(4)  Catastrophe Surcharge                                  1.020\n(5)  Indicated",
    );
    let reading = read(&filing);
    assert_eq!(reading.values("summary"), SUMMARY_FIGURES.replace("0.280", "_"));
    assert_eq!(reading.each("extra_rows", "heading"), ["(4) Catastrophe Surcharge"]);
    assert_eq!(reading.each("changed_lines", "line"), ["summary.(4)"]);
    assert_eq!(reading.each("missing_lines", "line")[0], "summary.(3)");
}

#[test]
fn rows_that_ocr_has_stacked_in_fields_are_parted() {
    let filing = "RATE INDICATION\n\t\t<u>Injury</u>\t<u>Damage</u>\t<u>Total</u>\n\
        (1)\tExperience Loss Ratio\t0.410\t0.250\t0.660\n\
        (2)\tLarge Loss Load above \\$250,000\t\t\t**1.100**\n\
        (3) (4) (5)\tCurrent Expense Ratio Proposed Expense Ratio Indicated Rate Change\t\t\t0.280 0.300 1.037 3.7%\n\
        LOSS TREND\nINJURY\n\
        Accident Year\tReported Losses (1)\tTrend Factor (2)\tTrended Losses $(3) = (1)^*(2)$\n\
        2021 2022 2023 2024\t1,000 2,000 3,000 4,000\t1.400 1.300 1.200 1.100\t1,400 2,600 3,600 4,400\n\
        Average\t\t\t3,000\n";
    let reading = read(filing);
    assert_eq!([reading.values("summary"), reading.values("injury")], [SUMMARY_FIGURES, INJURY_FIGURES]);
    // With a figure fewer than its lines, a field does not say whose is missing.
    assert_eq!(
        read(&filing.replace("0.280 0.300 1.037 3.7%", "0.300 1.037")).values("summary"),
        "0.410 0.250 0.660 1.100 250000 _ _ _ _"
    );
}

#[test]
fn a_gap_in_a_row_is_placed_only_by_its_position() {
    let filing = INJURY.replace("1.300", "     ");
    assert_eq!(read(&filing).values("injury"), INJURY_FIGURES.replace("1.300", "_"));
    let reading = read(&run_together(&filing));
    assert_eq!(reading.values("injury"), "1000 _ 3000 4000 1.400 _ 1.200 1.100 1400 _ 3600 4400 3000");
    assert_eq!(reading.figure("injury.(2)[2022]")["reason"], "unclear_column");
}

#[test]
fn a_garbled_figure_or_key_is_left_blank() {
    for garbled in ["1.3O0", "1,300", "01.30", " 1300"] {
        let reading = read(&INJURY.replace("1.300", garbled));
        assert_eq!(reading.values("injury.(2)"), "1.400 _ 1.200 1.100", "{garbled}");
        let figure = reading.figure("injury.(2)[2022]");
        assert_eq!((&figure["reason"], &figure["nearest"]["row"]), (&"garbled".into(), &8.into()));
    }
    assert_eq!(read(&INJURY.replace("2022", "2023")).values("injury.(1)"), "1000 _ 3000 4000");
}

#[test]
fn another_years_keys_are_listed_and_not_moved() {
    let later = ["2024", "2023", "2022", "2021"].iter().zip(["2025", "2024", "2023", "2022"]);
    let reading = read(&later.fold(INJURY.to_owned(), |text, (old, new)| text.replace(old, new)));
    assert_eq!(reading.values("injury.(1)"), "_ 1000 2000 3000");
    assert_eq!(reading.0["extra_rows"][0]["keys"][0], "2025");
}

#[test]
fn a_figure_printed_twice_with_two_values_is_reported() {
    read(&[&whole(), INJURY].join("\u{c}")).assert_whole();
    let reading = read(&[whole(), INJURY.replace("1.300", "1.310")].join("\u{c}"));
    assert_eq!(reading.values("injury.(2)"), "1.400 _ 1.200 1.100");
    assert_eq!(reading.each("conflicts", "ref"), ["injury.(2)[2022]"]);
    let printings = &reading.0["conflicts"][0]["printings"];
    assert_eq!((&printings[0]["printed"], &printings[1]["page"]), (&"1.300".into(), &2.into()));
}

#[test]
fn a_line_without_its_figure_does_not_take_the_percentage_under_it() {
    assert_eq!(read(&SUMMARY.replace("1.037", "")).values("summary.(5)"), "_");
}

#[test]
fn a_line_that_is_not_printed_takes_no_stray_figure_for_one_word_of_its_label() {
    let exhibit = "pages:
  p:
    - lines:
        - {label: Indicated Rate Level, input: (1)}
        - {label: Selected Rate Level, input: (2)}
        - {label: Cap on a Change, input: cap, hidden: true, show: 0%}";
    let filing =
        "(1)  Indicated Rate Level  1.037\n(2)  Selected Rate Level  1.030\nany change holds up to  50%\n";
    assert_eq!(Reading::of(exhibit, filing).values("p."), "1.037 1.030 _");
}

const TRIANGLE: &str = r#"
axes:
  year: {keys: 2022 .. 2024}
  age: {keys: [12, 24, 36], label: "{age} to {age + 12}"}
pages:
  p:
    - title: Development
      rows: year
      columns: age
      lines:
        - {label: Link Ratios, input: "link[year][age]", file: t.csv}
"#;

#[test]
fn a_triangle_is_read_under_wrapped_intervals() {
    let desk = super::desk(TRIANGLE, "");
    desk.write("mine/t.csv", "year,12,24,36\n2022,9,9,9\n2023,9,9,\n2024,9,,\n");
    let filing = "DEVELOPMENT\nAccident  12 to 24 to 36 to\nYear       24    36    48\n\
        2022      1.500 1.200 1.100\n2023      1.600 1.250\n2024      1.700\n";
    let read =
        |filing: &str| Reading::in_file(desk.write("filing.txt", filing), "mine", "filing.txt").values("");
    assert_eq!([read(filing), read(&run_together(filing))], ["1.500 1.200 1.100 1.600 1.250 1.700"; 2]);
    // The ends of the intervals alone are one age late.
    assert_eq!(read(&without(filing, "Accident")), "_ _ _ _ _ _");
}

/// Each file of `tests/layouts/` is an exhibit, and then filings of it. A filing starts with `==` and what it
/// shows, and `->` and its figures, with `_` for one that must be left blank.
#[test]
fn each_layout_gives_its_figures_and_none_wrong_once_its_spacing_is_lost() {
    for path in entries("tests/layouts") {
        let text = std::fs::read_to_string(path).unwrap();
        let (exhibit, cases) = text.split_once("\n== ").unwrap();
        for case in cases.split("\n== ") {
            let (shows, rest) = case.split_once("\n-> ").unwrap();
            let (figures, filing) = rest.split_once('\n').unwrap();
            assert_eq!(Reading::of(exhibit, filing).values(""), figures, "{shows}");
            let found = Reading::of(exhibit, &run_together(filing)).values("");
            assert!(has_none_wrong(&found, figures), "{shows}: {found}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn whatever_rows_are_lost_no_figure_is_wrong(is_kept in prop::collection::vec(prop::bool::weighted(0.85), 40), is_spaced: bool) {
        let filing = if is_spaced { whole() } else { run_together(&whole()) };
        let kept: String = filing.lines().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(row, _)| format!("{row}\n")).collect();
        let (found, all) = (read(&kept).values(""), [SUMMARY_FIGURES, INJURY_FIGURES, DAMAGE_FIGURES].join(" "));
        prop_assert!(has_none_wrong(&found, &all), "{kept}\n{found}");
    }

    #[test]
    fn no_text_makes_it_panic(words in prop::collection::vec(prop::sample::select(&[
        "(1)", "(3)", "(5a)", "2021", "2022", "Average", "Total", "Injury", "Damage", "LOSS TREND", "Trend Factor", "0.5", "-", "$", "%", "(", ")",
        "=", "*", "to", "x", "12", "1/1/21", "N/A", "é", "²", "...", "99999999999999999999999999999", "0.0000000000000000000000000001", "\n", "\n", "\n", "\t", "\t", "  ", "\u{c}", "|",
    ][..]), 1..300)) {
        prop_assert_eq!(read(&format!("{INJURY}{}", words.join(" "))).figures().len(), 35);
    }
}
