//! The exports, as far as they can be judged without a browser or a spreadsheet.

mod filling;
mod guards;
mod rows;
pub(crate) mod sheets;

use std::io::Cursor;

use calamine::{Reader, Xlsx};
use sha2::{Digest, Sha256};
use tieout::Status;

use crate::support::{Desk, SMALLEST, evaluated, filing, years};
use crate::workbooks::{assert_stores, cells, edited};

pub(crate) const HOSTILE: &str = "
title: </title><script>alert(1)</script>
lines:
  - {label: '</script><img src=x onerror=alert(2)>', input: (1), value: 1, note: <!-- <script>}
  - {label: '=1+1', formula: (2) = (1) + 1}
  - {label: '@SUM(A1)\" & {(1)}', formula: (3) = (2) + 1}
";

#[test]
fn the_same_sources_give_the_same_bytes_wherever_they_lie() {
    let (here, there) = (Desk::with_filings(), Desk::new());
    there.type_in("examples 'other place'").ok();
    for name in ["x.html", "x.xlsx"] {
        here.run(&["export", "filings/2025", "-o", name]).ok();
        there
            .run(&[
                "export".as_ref(),
                there.path("other place/2025").as_os_str(),
                "-o".as_ref(),
                name.as_ref(),
            ])
            .ok();
        assert!(
            std::fs::read(here.path(name)).unwrap() == std::fs::read(there.path(name)).unwrap(),
            "{name}"
        );
    }
}

#[test]
fn the_page_holds_every_figure_its_charts_and_its_record() {
    for year in years() {
        let exhibit = filing(&year);
        let results = exhibit.evaluate().unwrap();
        let html = results.to_html(exhibit.filed().unwrap().as_ref()).unwrap();
        let record = html.find("id=\"record\"").unwrap();
        assert_eq!(html[..record].matches("<a class=\"figure").count(), results.figures().count(), "{year}");
        assert!(
            html.matches("<svg").count() >= 3
                && !html.contains("http:")
                && !html.contains("https:")
                && !html.contains(" src=")
        );
        assert!(
            html[record..].contains("Ties out against the printed figures")
                && html[record..].contains(env!("CARGO_PKG_VERSION"))
        );
        for file in ["exhibit", "inputs", "filed"] {
            let bytes = std::fs::read(format!("{}/{file}.yaml", crate::support::filing_path(&year))).unwrap();
            assert!(html[record..].contains(
                &Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect::<String>()
            ));
        }
    }
}

#[test]
fn labels_stay_text() {
    let results = evaluated(HOSTILE);
    let html = results.to_html(None).unwrap();
    assert_eq!(
        (html.matches("<script").count(), html.matches("</script").count(), html.matches("<img").count()),
        (2, 2, 0)
    );
    let mut book = Xlsx::new(Cursor::new(results.to_xlsx(None).unwrap().bytes)).unwrap();
    let formulas: Vec<_> = book
        .worksheet_formula("Exhibit")
        .unwrap()
        .used_cells()
        .map(|(.., formula)| formula.clone())
        .collect();
    assert_eq!(formulas, ["D3+1", "\"@SUM(A1)\"\" & \"&TEXT(D3,\"0\")", "D4+1"]);
    assert!(book.worksheet_range("Exhibit").unwrap().used_cells().any(|(.., text)| text == "=1+1"));
}

#[test]
fn every_computed_cell_is_a_formula_that_stores_its_result() {
    for year in years() {
        let results = filing(&year).evaluate().unwrap();
        let workbook = results.to_xlsx(None).unwrap();
        assert!(workbook.warnings.is_empty());
        assert_stores(&workbook.bytes, &results);
        let cells = cells(&workbook.bytes);
        assert!(results.figures().all(|figure| cells[&figure.reference].formula.is_empty() == (figure.status == Status::Input)), "{year}");
    }
}

#[test]
fn what_excel_cannot_hold_is_a_marked_value() {
    let results = evaluated(&format!(
        "lines:\n  - {{input: (1), value: 1}}\n  - (2) = (1){}\n  - (3) = (2) * 2\n",
        " + (1)".repeat(4000)
    ));
    let workbook = results.to_xlsx(None).unwrap();
    assert_eq!(
        workbook.warnings[0].message(),
        "(2) is written as a value, for Excel cannot hold its formula"
    );
    let cells = cells(&workbook.bytes);
    assert_eq!(
        (cells["(2)"].number(), cells["(2)"].formula.as_str(), cells["(3)"].formula.as_str()),
        (4001.0, "", "D4*2")
    );
    assert!(zip::ZipArchive::new(Cursor::new(workbook.bytes)).unwrap().by_name("xl/comments1.xml").is_ok());
}

#[test]
fn an_edited_workbook_is_read_back() {
    let desk = Desk::with_filings();
    let exported = filing("2025").evaluate().unwrap().to_xlsx(None).unwrap().bytes;
    let run = |bytes: &[u8]| {
        desk.write("edited.xlsx", bytes).type_in("eval filings/2025 residual_change --inputs edited.xlsx")
    };
    let untouched = run(&exported);
    assert_eq!((untouched.out.as_str(), untouched.err.as_str()), ("0.9429\n", ""));
    assert_eq!(
        run(&edited(&exported, "indemnity.actual[2023]", "<v>0.45</v>")).ok(),
        desk.type_in("eval filings/2025 residual_change --set indemnity.actual[2023]=0.45").ok()
    );
    let formula = &cells(&exported)["summary.(6)"].formula;
    for overwritten in [
        "<v>0.95</v>".to_owned(),
        format!("<f>{formula}*1.1</f><v>1</v>"),
        format!("<f>{}</f><v>1</v>", formula.replacen('F', "E", 1)),
    ] {
        let output = run(&edited(&exported, "summary.(6)", &overwritten));
        assert!(output.err.contains("the formula of summary.(6) has been overwritten"), "{overwritten}");
        assert_eq!(output.ok(), "0.9429\n");
    }
    for (reference, words) in
        [("a working for summary.(2e)[Medical]", "has been overwritten"), ("indemnity_points", "is no input")]
    {
        assert!(run(&edited(&exported, reference, "<v>7</v>")).err.contains(words), "{reference}");
    }
    run(&edited(&exported, "summary.(5)", "")).refused("summary.(5) is missing");
}

#[test]
fn a_failed_export_leaves_the_file_as_it_was_and_a_source_is_never_replaced() {
    let desk = Desk::new();
    desk.write("x/exhibit.yaml", SMALLEST).write("old.html", "old");
    desk.type_in("export x -o old.html --set (4a)=1").refused("division by zero");
    assert_eq!(desk.read("old.html"), "old");
    desk.type_in("export x -o x.doc").refused("must end in .pdf, .html or .xlsx");
    desk.type_in("export x -o nowhere/x.html").refused("cannot write");
    desk.type_in("inputs x -o x/inputs.xlsx").ok();
    desk.type_in("export x -o x/../x/inputs.xlsx").refused("never overwritten");
    assert_eq!(crate::support::entries(desk.path("")).len(), 2);
}
