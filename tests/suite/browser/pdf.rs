//! The PDF, as Chromium prints it.

use pdf_extract::Document;

use crate::support::{Desk, filing, years};

/// The words of each sheet, with one space between them.
fn sheets(desk: &Desk, arguments: &str) -> Vec<String> {
    desk.type_in(&format!("export {arguments} -o out.pdf")).ok();
    let sheets = pdf_extract::extract_text_by_pages(desk.path("out.pdf")).unwrap();
    sheets.iter().map(|sheet| sheet.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

#[track_caller]
fn assert_has(sheet: &str, words: &str) {
    assert!(squeezed(sheet).contains(&squeezed(words)), "no `{words}` in:\n{sheet}");
}

#[test]
#[ignore = "needs Chromium"]
fn each_delaware_page_is_one_sheet_with_its_header_and_no_record() {
    let desk = Desk::with_filings();
    for year in years() {
        let sheets = sheets(&desk, &format!("filings/{year}"));
        let mut pages: Vec<_> =
            filing(&year).evaluate().unwrap().figures().map(|figure| figure.page).collect();
        pages.dedup();
        assert_eq!(sheets.len(), pages.len(), "{year}");
        for (number, sheet) in (1..).zip(&sheets) {
            assert_has(sheet, "Delaware Compensation Rating Bureau");
            assert_has(sheet, &format!("Sheet {number} of {}", sheets.len()));
            assert!(!sheet.contains("SHA"));
        }
    }
    let bookmarks = Document::load(desk.path("out.pdf")).unwrap().get_toc().unwrap().toc;
    assert!(bookmarks.iter().any(|mark| mark.title.contains("CLAIM FREQUENCY") && mark.page == 5));
    assert_has(sheets(&desk, "filings/2025 --record").last().unwrap(), "SHA-256");
}

#[test]
#[ignore = "needs Chromium"]
fn a_long_table_repeats_its_headings_and_counts_its_sheets() {
    let desk = Desk::new();
    let exhibit = "title: Rates\naxes: {class: 1 .. 300}\npages:\n  a:\n    - title: Class Rates\n      rows: class\n      \
                   lines: [{label: Proposed, formula: \"x[class] = 7000 + class\"}]\n";
    let sheets = sheets(desk.write("x.yaml", exhibit), "x.yaml --set x[300]=1");
    assert!(sheets.len() > 4);
    for (number, sheet) in (1..).zip(&sheets) {
        ["CLASS RATES", "Proposed", &format!("Page {number} of {}", sheets.len())]
            .iter()
            .for_each(|words| assert_has(sheet, words));
    }
    assert_has(sheets.last().unwrap(), "1!");
    assert_has(sheets.last().unwrap(), "Overridden");
}

#[test]
#[ignore = "needs Chromium"]
fn a_wide_table_turns_the_sheet_and_a_header_stays_text() {
    let desk = Desk::new();
    let words = r#"a"; } </style><b>\26"#;
    let exhibit = format!(
        "header: {{left: '{}'}}\naxes: {{n: 1 .. 18}}\npages:\n  a: [{{columns: n, lines: \"x[n] = 100000 + n\"}}]\n",
        words.replace('}', "}}")
    );
    let sheets = sheets(desk.write("x.yaml", exhibit), "x.yaml");
    assert_has(&sheets[0], words);
    assert_has(&sheets[0], "100017 100018");
    assert!(
        String::from_utf8_lossy(&std::fs::read(desk.path("out.pdf")).unwrap())
            .contains("/MediaBox [0 0 792 612]")
    );
}
