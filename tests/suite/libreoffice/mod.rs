//! The exported workbooks, recalculated by LibreOffice, give the engine's figures.

mod cases;
mod differential;
mod draft;
mod examples;

use std::process::Command;

use calamine::Reader;
use tieout::{Exhibit, Results};

use crate::support::{Desk, evaluated, filing, root, tieout, years};
use crate::workbooks::{assert_stores, edited, rezipped};

/// Has LibreOffice save each file with this ending, in the folder `saved`.
pub(crate) fn save_as(desk: &Desk, ending: &str, names: &[String]) {
    let profile = format!("-env:UserInstallation={}", desk.url("profile"));
    let mut soffice = Command::new("soffice");
    soffice.current_dir(desk.path("")).args([
        &profile,
        "--headless",
        "--convert-to",
        ending,
        "--outdir",
        "saved",
    ]);
    assert!(
        soffice.args(names).output().expect("LibreOffice's `soffice` must be on the PATH").status.success()
    );
}

/// Each workbook as LibreOffice saves it after recalculating. Stored results are spoilt first, so
/// that none can pass for a recalculated one.
fn recalculated(workbooks: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let desk = Desk::new();
    desk.write(
        "profile/user/registrymodifications.xcu",
        std::fs::read(root().join("tests/always-recalculate.xcu")).unwrap(),
    );
    let names: Vec<_> = (0..workbooks.len()).map(|index| format!("{index}.xlsx")).collect();
    for (name, bytes) in names.iter().zip(workbooks) {
        desk.write(
            name,
            rezipped(bytes, |_, xml| xml.replace("</f><v>-", "</f><v>").replace("</f><v>", "</f><v>77")),
        );
    }
    save_as(&desk, "xlsx", &names);
    names.iter().map(|name| std::fs::read(desk.path("saved").join(name)).unwrap()).collect()
}

fn exported(results: &Results) -> Vec<u8> {
    let workbook = results.to_xlsx(None).unwrap();
    assert!(workbook.warnings.is_empty(), "{:?}", workbook.warnings);
    workbook.bytes
}

/// Makes each set of edits in the workbook and with `set`, and compares every figure.
fn assert_live(cases: &[(Exhibit, Vec<(&str, &str)>)]) {
    let mut expected = Vec::new();
    let mut workbooks = Vec::new();
    for (exhibit, edits) in cases {
        let mut inputs = exhibit.inputs().unwrap();
        let mut bytes = exported(&inputs.evaluate().unwrap());
        for (reference, value) in edits {
            inputs.set(reference, value).unwrap();
            bytes = edited(&bytes, reference, &format!("<v>{value}</v>"));
        }
        expected.push(inputs.evaluate().unwrap());
        workbooks.push(bytes);
    }
    let desk = Desk::new();
    for ((saved, results), (exhibit, _)) in recalculated(&workbooks).iter().zip(&expected).zip(cases) {
        assert_stores(saved, results);
        let mut book = calamine::Xlsx::new(std::io::Cursor::new(saved)).unwrap();
        let mut checks = book
            .worksheet_range("About")
            .unwrap()
            .used_cells()
            .map(|(.., cell)| cell.to_string())
            .collect::<Vec<_>>();
        checks.retain(|words| ["FAILS", "not checked"].contains(&words.as_str()) || words.starts_with('#'));
        assert_eq!(checks, [""; 0]);
        // Saved by another program, it still reads back, and no formula is taken for overwritten.
        let read_back = exhibit
            .inputs()
            .unwrap()
            .read(desk.write("saved.xlsx", saved).path("saved.xlsx"))
            .unwrap()
            .evaluate()
            .unwrap();
        assert!(read_back.warnings().is_empty(), "{}", read_back.warnings()[0]);
        assert!(
            read_back.figures().map(|figure| figure.value).eq(results.figures().map(|figure| figure.value))
        );
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn every_figure_of_every_filing_recalculates_and_follows_edits() {
    let edits = [("medical.actual[latest]", "0.5123"), ("frequency.claims[latest - 2]", "9.87")];
    let named = |year: &str| {
        let results = filing(year).evaluate().unwrap();
        edits
            .iter()
            .map(|(reference, value)| (results.figure(reference).unwrap().reference, *value))
            .collect::<Vec<_>>()
    };
    let named: Vec<_> = years().iter().map(|year| (filing(year), named(year))).collect();
    let unedited = named.iter().map(|(exhibit, _)| (exhibit.clone(), Vec::new()));
    let changed = named.iter().map(|(exhibit, edits)| {
        (exhibit.clone(), edits.iter().map(|(reference, value)| (reference.as_str(), *value)).collect())
    });
    assert_live(&unedited.chain(changed).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs LibreOffice"]
fn triangles_groups_and_links_recalculate_and_follow_edits() {
    let (desk, example) =
        (Desk::new(), |name: &str| Exhibit::open(root().join("exhibits").join(name)).unwrap());
    crate::export::sheets::classes(&desk, 400);
    assert_live(&[
        (example("development"), vec![("development.claims[1982][24]", "5000"), ("development.tail", "1.1")]),
        (example("reserves"), Vec::new()),
        (example("workers-comp"), vec![("losses.development.medical.tail", "1.2")]),
        (example("class-rates"), vec![("experience.(5)[0005]", "600"), ("level.change[2022-07-01]", "0.2")]),
        (Exhibit::open(desk.path("classes")).unwrap(), vec![("classes.losses[0007]", "500")]),
    ]);
}

#[test]
#[ignore = "needs LibreOffice"]
fn an_edit_can_change_which_years_are_dropped() {
    let (highest, lowest) = (("indemnity.actual[2022]", "0.55"), ("indemnity.actual[2017]", "0.45"));
    let results = filing("2025").inputs().unwrap().set(highest.0, highest.1).unwrap().evaluate().unwrap();
    assert!(
        results
            .trace("indemnity.b", tieout::Direction::Precedents, tieout::Depth::Levels(0))
            .unwrap()
            .to_string()
            .contains("2022: x = 10, y = 1.0022, dropped as the highest")
    );
    assert_live(&[(filing("2025"), vec![highest]), (filing("2025"), vec![highest, lowest])]);
}

/// The expected figures are worked out by hand.
#[test]
#[ignore = "needs LibreOffice"]
fn what_binary_arithmetic_once_got_wrong_recalculates() {
    let cases: [(_, &[(_, f64)]); 5] = [
        ("guard", &[("ratio", 0.6172), ("down", 0.6999), ("pos", 1.0), ("r0", 0.6172)]),
        ("date-half", &[("days", 183.0), ("factor", 1.0393), ("same", 1.0)]),
        ("log10", &[("digits", 3.0), ("same", 1.0), ("back", 1.0)]),
        ("ties", &[("s", 0.075)]),
        ("input-round", &[("b", 13.0)]),
    ];
    let export = |name: &str| {
        exported(
            &Exhibit::open(root().join(format!("tests/workbook/{name}.yaml"))).unwrap().evaluate().unwrap(),
        )
    };
    let mut workbooks = cases.map(|(name, _)| export(name));
    workbooks[4] = edited(&workbooks[4], "a", "<v>0.1267</v>");
    for (saved, (name, figures)) in recalculated(&workbooks).iter().zip(cases) {
        let cells = crate::workbooks::cells(saved);
        figures.iter().for_each(|(figure, expected)| {
            assert_eq!(cells[*figure].number(), *expected, "{name}: {figure}")
        });
    }
}

const EVERY_FUNCTION: &str = include_str!("../../every-function.yaml");

#[test]
fn the_exhibit_of_every_function_has_every_function() {
    for function in tieout(&["functions", "--format", "json"]).json()["functions"].as_array().unwrap() {
        assert!(
            EVERY_FUNCTION.contains(&format!("{}(", function["name"].as_str().unwrap())),
            "{}",
            function["name"]
        );
    }
    assert_stores(&exported(&evaluated(EVERY_FUNCTION)), &evaluated(EVERY_FUNCTION));
}

#[test]
#[ignore = "needs LibreOffice"]
fn every_function_recalculates_and_follows_edits() {
    let exhibit = Exhibit::from_yaml("every-function.yaml", EVERY_FUNCTION).unwrap();
    let tied = vec![("y[2019]", "0.9"), ("y[2021]", "0.9"), ("y[2020]", "0.2"), ("y[2023]", "0.2")];
    let moved = vec![("n", "-2.675"), ("shift", "13"), ("y[2022]", "0.05")];
    assert_live(&[(exhibit.clone(), Vec::new()), (exhibit.clone(), tied), (exhibit, moved)]);
}

#[test]
#[ignore = "needs LibreOffice"]
fn an_export_saved_in_another_format_reads_back_and_no_formula_is_said_to_have_changed() {
    let desk = Desk::with_filings();
    desk.type_in("export filings/2025 -o book.xlsx --set (7)=1").ok();
    for (ending, warnings) in [("ods", 0), ("xls", 1)] {
        save_as(&desk, ending, &["book.xlsx".to_owned()]);
        let output = desk.type_in(&format!("eval filings/2025 (8) --inputs saved/book.{ending}"));
        assert_eq!(output.err.matches("warning:").count(), warnings, "{}", output.err);
        assert_eq!(output.err.matches("cannot be noticed").count(), warnings);
        // With no benefit change, it is the filing's line (6).
        assert_eq!(output.ok(), "0.9330\n");
    }
}
