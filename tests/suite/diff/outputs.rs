//! An explanation as text, JSON, CSV and a web page.

use serde_json::Value;
use tieout::Decimal;

use crate::support::{Desk, decimal, snapshot, tieout};

fn explain(old: &str, new: &str, more: &[&str]) -> crate::support::Output {
    let [old, new] = [old, new].map(|year| format!("exhibits/{year}"));
    tieout(&[&["diff", &old, &new, "--explain", "residual_change"], more].concat())
}

fn levels(causes: &Value) -> usize {
    causes.as_array().into_iter().flatten().map(|cause| 1 + levels(&cause["causes"])).max().unwrap_or(0)
}

#[test]
fn the_memos_of_the_filings() {
    for (old, new) in [("2010", "2011"), ("2011", "2017"), ("2017", "2021"), ("2021", "2025")] {
        snapshot(&format!("explain-{old}-{new}"), &explain(old, new, &[]).ok());
    }
}

#[test]
fn depth_and_all_say_how_far_to_go() {
    let [first, second, all] =
        [&["--depth", "1"][..], &["--depth", "2"], &["--all"]].map(|more| explain("2021", "2025", more).ok());
    assert!(
        !first.contains("indemnity.(7)")
            && second.contains("indemnity.(7) ...")
            && !second.contains("indemnity.(6)")
    );
    assert!(
        all.contains("medical.cpi_selected")
            && all.contains("indemnity.actual[2013]")
            && !all.contains("--all")
    );
    assert!(levels(&explain("2021", "2025", &["--format", "json"]).json()["causes"]) > 8);
    assert_eq!(levels(&explain("2021", "2025", &["--format", "json", "--depth", "2"]).json()["causes"]), 2);
    explain("2021", "2025", &["--depth", "0"]).refused("--depth");
    tieout(&["diff", "exhibits/2021", "exhibits/2025", "--all"]).refused("--explain");
}

#[test]
fn csv_has_the_first_level_unless_more_is_asked_for_and_its_leaves_add_up() {
    assert_eq!(explain("2021", "2025", &["--format", "csv"]).ok().lines().count(), 6);
    for more in [&["--format", "csv", "--all"][..], &["--format", "csv", "--depth", "3"]] {
        let csv = explain("2021", "2025", more).ok();
        let leaves = csv.lines().filter(|row| row.ends_with(",true"));
        let effects: Vec<_> = leaves.map(|row| decimal(row.rsplit(',').nth(3).unwrap())).collect();
        assert!(effects.len() > 10);
        assert_eq!(effects.iter().sum::<Decimal>(), decimal("0.1266"));
    }
}

#[test]
fn the_page_is_one_file_that_is_the_same_each_time() {
    let desk = Desk::with_filings();
    let command = "diff filings/2017 filings/2021 --explain residual_change";
    assert_eq!(desk.type_in(&format!("{command} -o a.html")).ok(), "Wrote a.html\n");
    desk.type_in(&format!("{command} --output b.HTM")).ok();
    let page = desk.read("a.html");
    assert_eq!(page, desk.read("b.HTM"));
    assert!(
        page.contains("House Bill 373")
            && !page.contains("<script")
            && !page.contains("http://")
            && !page.contains("https://")
    );
    desk.type_in(&format!("{command} -o a.pdf")).refused("must end in .html");
    desk.type_in(&format!("{command} -o c.html --format json")).refused("--format");

    desk.type_in("diff filings/2017 filings/2021 -o lines.html").ok();
    assert!(
        desk.read("lines.html").contains("Formulas changed")
            && !desk.read("lines.html").contains("Why it moved")
    );
    desk.type_in("diff filings/2017 filings/2017 --explain residual_change -o same.html").ok();
    assert!(desk.read("same.html").contains("No differences.") && !desk.read("same.html").contains("NaN"));
}
