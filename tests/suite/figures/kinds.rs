//! What only workbooks have, in every kind of workbook; and which files of a folder are read.

use rust_xlsxwriter::{Format, FormatScript, Formula, Workbook, Worksheet};
use tieout::{Account, Exhibit};

use super::layouts::{EXHIBIT, account, figures, messages};
use crate::support::{Desk, root};
use crate::workbooks::rezipped;

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(root().join("tests/reading").join(name)).unwrap()
}

const KINDS: [&str; 4] = ["kept.xlsx", "kept.xls", "kept.xlsb", "kept.ods"];

#[test]
fn every_kind_of_workbook_is_read_as_it_looks() {
    for name in KINDS {
        let inputs = account(EXHIBIT, name, fixture(name));
        assert_eq!(
            figures(&inputs),
            "ratio[2022][Indemnity]=0.400 ratio[2022][Medical]=0.3000 ratio[2023][Indemnity]=0.5 ratio[2023][Medical]=0.6 (1)=8.76 (2)=1234567 start=2025-03-04",
            "{name}: {:?}",
            messages(&inputs)
        );
        let expected = [
            "warning: this sheet gives 2 figures from hidden rows or columns",
            "warning: this cell shows `8.76%`, but holds 8.76, and is read as that",
        ];
        assert_eq!(messages(&inputs), expected, "{name}");
        let filed = Exhibit::from_yaml("x.yaml", EXHIBIT)
            .unwrap()
            .account_for_filed(root().join("tests/reading").join(name));
        assert!(figures(&filed.unwrap()).contains("(2)=1235000"), "{name}");
    }
}

#[test]
fn a_damaged_workbook_never_panics() {
    let (exhibit, desk) = (Exhibit::from_yaml("x.yaml", EXHIBIT).unwrap(), Desk::new());
    let bytes = fixture("kept.xls");
    let refused = (0..bytes.len()).step_by(13).filter(|&at| {
        let mut damaged = bytes.clone();
        damaged[at] ^= 0xff;
        let account = exhibit.account_for_inputs(desk.write("a.xls", damaged).path("a.xls")).unwrap();
        messages(&account).iter().any(|message| message.starts_with("error"))
    });
    assert!(refused.count() > 10);
    for (contents, cause) in [("<html><table>", "a web page"), ("line\tvalue\n", "plain text")] {
        assert!(messages(&account(EXHIBIT, "a.xls", contents))[0].contains(cause));
    }
    assert_eq!(figures(&account(EXHIBIT, "a.xlsx", fixture("times-differ.xlsx"))), "(1)=0.08");
}

/// A sheet with these rows, in which numbers are numbers, after a `change`.
fn workbook(rows: &str, change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    change(sheet);
    for (row, cells) in (0..).zip(rows.split(" / ")) {
        for (column, cell) in (0..).zip(cells.split(',')).filter(|(_, cell)| !cell.is_empty()) {
            cell.parse::<f64>()
                .map(|number| sheet.write(row, column, number).map(drop))
                .unwrap_or_else(|_| sheet.write(row, column, cell).map(drop))
                .unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

fn sheet(rows: &str, change: impl FnOnce(&mut Worksheet)) -> Account {
    account(EXHIBIT, "a.xlsx", workbook(rows, change))
}

#[test]
fn merged_cells_work_in_any_direction() {
    for (rows, areas, expected, warnings) in [
        (
            "year,part,ratio / 2022,Indemnity,1 / ,Medical,2",
            &[(1, 0, 2, 0)][..],
            "ratio[2022][Indemnity]=1 ratio[2022][Medical]=2",
            0,
        ),
        (
            "line,key,key 2,value / ratio,2022,Indemnity,1 / ,,Medical,2",
            &[(1, 0, 2, 0), (1, 1, 2, 1)],
            "ratio[2022][Indemnity]=1 ratio[2022][Medical]=2",
            0,
        ),
        (
            "line,2022, / ,Indemnity,Medical / ratio,1,2",
            &[(0, 0, 1, 0), (0, 1, 0, 2)],
            "ratio[2022][Indemnity]=1 ratio[2022][Medical]=2",
            0,
        ),
        (
            "year,premium,ratio / ,,Medical / 2022,100,2",
            &[(0, 0, 1, 0), (0, 1, 1, 1)],
            "(3)[2022]=100 ratio[2022][Medical]=2",
            0,
        ),
        (
            "Inputs / line,,value, / (1),,5,",
            &[(0, 0, 0, 3), (1, 0, 1, 1), (1, 2, 1, 3), (2, 0, 2, 1), (2, 2, 2, 3)],
            "(1)=5",
            0,
        ),
        ("year,premium, / 2022,$,100", &[(0, 1, 0, 2)], "(3)[2022]=100", 0),
        ("line,2022,2023 / (1),5,", &[(1, 1, 1, 2)], "(1)=5", 0),
        ("year,premium / 2022,100 / 2023,", &[(1, 1, 2, 1)], "(3)[2022]=100 (3)[2023]=100", 1),
    ] {
        let account = sheet(rows, |sheet| {
            for &(top, left, bottom, right) in areas {
                sheet.merge_range(top, left, bottom, right, "", &Format::new()).unwrap();
            }
        });
        assert_eq!(
            (figures(&account).as_str(), account.diagnostics.len()),
            (expected, warnings),
            "{rows}: {:?}",
            messages(&account)
        );
    }
}

#[test]
fn a_sheets_name_may_be_a_line_or_a_key() {
    let named = |name: &str, rows| figures(&sheet(rows, |sheet| _ = sheet.set_name(name)));
    assert_eq!(named("weight", "year,Medical / 2022,4"), "weight[2022][Medical]=4");
    assert_eq!(named("Medical", "year,weight,premium / 2022,4,100"), "weight[2022][Medical]=4 (3)[2022]=100");
}

#[test]
fn a_raised_footnote_is_no_digit_of_its_figure() {
    let raised = Format::new().set_font_script(FormatScript::Superscript);
    let account = sheet("line,value / (1)", |sheet| {
        _ = sheet.write_rich_string(1, 1, &[(&Format::new(), "1250"), (&raised, "2")])
    });
    assert_eq!(messages(&account), ["error: `1250²` is not a number or a date: it has a footnote mark"]);
}

#[test]
fn a_zero_that_was_never_calculated_is_refused() {
    let bytes =
        workbook("line,value / (1)", |sheet| _ = sheet.write_formula(1, 1, Formula::new("0.05-0.05")));
    let with = |settings: &str| {
        account(EXHIBIT, "a.xlsx", rezipped(&bytes, |_, xml| xml.replace("fullCalcOnLoad=\"1\"", settings)))
    };
    assert!(messages(&with("fullCalcOnLoad=\"1\""))[0].contains("holds no result"));
    assert!(messages(&with("calcMode=\"manual\" calcOnSave=\"0\""))[0].contains("saved without calculating"));
    assert_eq!((figures(&with("")).as_str(), with("").diagnostics.len()), ("(1)=0", 0));

    let desk = Desk::new();
    desk.write("x.yaml", "lines:\n  - {input: (1), value: 2}\n  - (2) = (1) - 2\n")
        .type_in("export x.yaml -o a.xlsx")
        .ok();
    desk.type_in("check x.yaml --filed a.xlsx").ok();
}

#[test]
fn excels_built_in_formats_give_their_places() {
    for (index, expected) in
        [(5, "1235"), (6, "1235"), (7, "1234.57"), (8, "1234.57"), (42, "1235"), (0, "1234.567")]
    {
        let format = Format::new().set_num_format_index(index);
        let desk = Desk::new();
        desk.write(
            "a.xlsx",
            workbook("line,value / (1)", |sheet| _ = sheet.write_with_format(1, 1, 1234.567, &format)),
        );
        let filed =
            Exhibit::from_yaml("x.yaml", EXHIBIT).unwrap().account_for_filed(desk.path("a.xlsx")).unwrap();
        assert_eq!(figures(&filed), format!("(1)={expected}"));
    }
}

#[test]
fn a_file_that_looks_like_the_inputs_is_read_or_named() {
    let desk = |names: &[&str]| {
        let desk = Desk::new();
        desk.write("exhibit.yaml", "lines:\n  - {input: (1), value: 7}\n  - (2) = (1) * 2\n");
        names.iter().for_each(|name| _ = desk.write(name, "line,value\n(1),7\n"));
        desk
    };
    for name in [
        "inputs.txt",
        "inputs.csv.txt",
        "Input.csv",
        "inputs (1).csv",
        "inputs - Copy.csv",
        "inputs.json",
        "inputs_2025.csv",
        "exhibit.inputs.csv",
    ] {
        let warning = desk(&[name]).type_in("eval . (2)").err;
        assert!(
            warning.contains(name) && warning.contains("looks like the exhibit's inputs"),
            "{name}: {warning}"
        );
    }
    assert_eq!(
        desk(&["inputs.csv", "inputs-high.csv", "inputs.csv.bak", "~$inputs.xlsx", "inputs.md"])
            .type_in("eval . (2)")
            .err,
        ""
    );
    assert_eq!(desk(&["inputs.txt"]).type_in("eval . (2) --inputs inputs.txt").err, "");
    let output = desk(&["inputs.csv", "inputs.xls"]).type_in("eval . (2)");
    assert!(output.err.contains("inputs.csv is read instead"), "{}", output.err);
    assert_eq!(output.ok(), "14\n");
    desk(&[]).type_in("inputs . -o a.xls").refused("read, but not written");

    for kind in KINDS {
        let desk = Desk::new();
        desk.write("exhibit.yaml", EXHIBIT).write(&kind.replace("kept", "inputs"), fixture(kind));
        assert!(desk.type_in("run . --partial").ok().contains("8.76"), "{kind}");
    }
}
