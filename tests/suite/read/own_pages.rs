//! Every figure of Tieout's own pages is read back as it is shown.

use serde_json::Value;

use super::Reading;
use crate::support::{Desk, bundled, decimal};

/// Long and wide tables, three axes, keys of several words, and most kinds of format.
const AWKWARD: &str = r#"
footer: {center: ["Filed 1/1/2026"]}
axes:
  year: {keys: 1995 .. 2024, title: Accident Year, total: Total}
  recent: {of: year, last: 2}
  cover: {keys: [Bodily Injury Liability, Property Damage Liability, Collision], total: All Coverages}
  zone: {keys: 1 .. 70, title: Territory}
  tier: [A, B]
pages:
  summary:
    - title: Summary by Coverage
      columns: cover
      lines:
        - label: Reserve Change after Salvage, Subrogation and All Other Recoveries That Were Booked in the Latest Calendar Year
          input: (1)[cover]
          show: '#,##0;(#,##0);-'
          total: sum
          value: {Bodily Injury Liability: -12, Property Damage Liability: 0, Collision: -1234}
        - {label: Effective Date, input: (2), value: 2026-07-01}
        - {label: Refunds, input: (3), value: -7, show: '0;(0)'}
        - {label: Surplus, input: (4), value: 2500000, show: '0.0,,"M"'}
        - {label: Margin, input: (5), value: 3.5, show: '0.0" pts"'}
        - {formula: "(6) = year((2)) + (3) + (4) + (5)", show: '$#,##0.0', emphasis: true}
  wide:
    - title: Wide History
      columns: year
      lines:
        - {label: Paid Losses, formula: "paid[year] = year * 12345", show: '#,##0', total: sum}
  long:
    - title: Territory Counts
      rows: zone
      lines:
        - {label: Exposures, formula: "(1)[zone] = zone + 1"}
        - {label: Shortfall, formula: "(2) = 30 - (1)", show: '0;(0);-'}
  cube:
    - title: Three Ways
      columns: tier
      lines:
        - {label: Tier Factor, input: "factor[tier]", value: {A: 0.90, B: 1.15}}
        - {label: Rate, formula: "rate[recent][1 .. 2][tier] = factor * wide.paid / long.(1)", round: 2}
"#;

fn desk() -> Desk {
    let desk = Desk::with_filings();
    desk.write("filings/awkward/exhibit.yaml", AWKWARD);
    desk
}

/// Each figure that `run` gives is the one read, to the places that were printed.
#[track_caller]
fn assert_all_read(desk: &Desk, exhibit: &str, reading: &Reading) {
    let run = desk.run(&["run", exhibit, "--format", "json"]).json();
    for cell in run["cells"].as_array().unwrap().iter().filter(|cell| cell["status"] != "not_applicable") {
        let figure = reading.figure(cell["ref"].as_str().unwrap());
        let [read, own] = [figure, cell]
            .map(|figure| figure["value"].as_str().unwrap_or_else(|| panic!("{exhibit}: {figure}")));
        let is_as_shown = || {
            figure["printed"]
                .as_str()
                .is_some_and(|printed| cell["shown"].as_str().unwrap().eq_ignore_ascii_case(printed))
        };
        let is_near = || {
            (decimal(read) - decimal(own)).abs() * decimal("2")
                <= tieout::Decimal::new(1, decimal(read).scale())
        };
        assert!(
            read == own
                || is_near()
                    && (is_as_shown() || figure["how"] != "printed" || decimal(read) == decimal(own)),
            "{exhibit}: {figure} is not {cell}"
        );
    }
    assert_eq!(reading.0["conflicts"], Value::Array(Vec::new()), "{exhibit}");
}

fn exhibits() -> impl Iterator<Item = String> {
    bundled().into_iter().chain(["awkward".to_owned()]).map(|name| format!("filings/{name}"))
}

#[test]
fn the_text_of_each_exhibit_is_read_back() {
    let desk = desk();
    for exhibit in exhibits() {
        desk.write("pages.txt", desk.run(&["run", &exhibit]).ok());
        assert_all_read(&desk, &exhibit, &Reading::in_file(&desk, &exhibit, "pages.txt"));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_pdf_of_each_exhibit_is_read_back_and_ties_out() {
    let desk = desk();
    for exhibit in exhibits() {
        desk.run(&["export", &exhibit, "-o", "pages.pdf"]).ok();
        let reading = Reading::in_file(&desk, &exhibit, "pages.pdf");
        assert_all_read(&desk, &exhibit, &reading);
        assert!(reading.figures().iter().all(|figure| figure["value"].is_string()), "{exhibit}");
        desk.run(&["read", &exhibit, "pages.pdf", "-o", "read", "--force"]).ok();
        desk.run(&["check", &exhibit, "--inputs", "read/inputs.yaml", "--filed", "read/filed.yaml"]).ok();
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn a_spreadsheets_print_of_each_exhibit_is_read_back() {
    let desk = Desk::with_filings();
    let books: Vec<_> = bundled().iter().map(|name| format!("{name}.xlsx")).collect();
    for (name, book) in bundled().iter().zip(&books) {
        desk.run(&["export", &format!("filings/{name}"), "-o", book]).ok();
    }
    crate::libreoffice::save_as(&desk, "pdf", &books);
    for name in bundled() {
        let exhibit = format!("filings/{name}");
        assert_all_read(&desk, &exhibit, &Reading::in_file(&desk, &exhibit, &format!("saved/{name}.pdf")));
    }
}
