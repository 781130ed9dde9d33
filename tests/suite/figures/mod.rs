//! Figures from CSV, Excel and YAML: an ordinary file gives what a clean one gives, or a message.

mod accounts;
mod changes;
mod kinds;
mod layouts;
mod watch;

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};

use crate::support::{Desk, Output, years};
use crate::workbooks::rezipped;

const EXHIBIT: &str = "
axes:
  year: {keys: 2022 .. 2023, title: Policy Year}
pages:
  summary:
    - lines:
        - {input: (5a), label: Loss Limit}
        - input: (6)
        - input: start
        - result = (5a) * (6) + year(start) + sum(medical.actual * medical.paid)
  medical:
    - lines:
        - {input: 'actual[year]', label: Actual Loss Ratio}
        - input: paid[year]
";

const CLEAN: &str = "line,key,value\n(5a),,2221303\n(6),,0.0876\nstart,,2025-03-04\nactual,2022,0.94\nactual,2023,-0.05\npaid,2022,0.0012\npaid,2023,0\n";
const READ: &str = "2221303 0.0876 2025-03-04 0.94 -0.05 0.0012 0";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("x/exhibit.yaml", EXHIBIT);
    desk
}

/// Every input, as read from one file in the exhibit's folder.
fn read(name: &str, contents: impl AsRef<[u8]>) -> Output {
    let inputs = "(5a)*1 (6)*1 start actual[2022]*1 actual[2023]*1 paid[2022]*1 paid[2023]*1";
    let output = desk().write(&format!("x/{name}"), contents).type_in(&format!("eval x {inputs}"));
    Output { out: output.out.trim().replace('\n', " "), ..output }
}

#[test]
fn tables_of_every_shape_and_spelling() {
    let tables = [
        CLEAN.to_owned(),
        CLEAN.replace("2221303", "\"$2,221,303\"").replace("0.0876", "8.76%").replace("0.94", ".9400").replace("-0.05", "(0.05)").replace("0.0012", "1.2E-3"),
        CLEAN.replace(',', ";").replace('.', ",").replace("2221303", "2.221.303").replace("2025-03-04", "04.03.2025"),
        CLEAN.replace(',', "\t").replace("2025-03-04", "3/4/2025").replace("-0.05", "−5 %"),
        CLEAN.replace(',', ", ").replace("2025-03-04", "4 Mar 2025").replace("(5a)", "5A").replace("(6)", "-6").replace("actual", "ACTUAL").replace("line", "Line "),
        format!("\u{feff}Inputs for the filing,,\r\nExported,2026-01-31,\r\n\r\n{},,\r\n", CLEAN.replace('\n', "\r\n\r\n")),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        CLEAN.replace("line,key,value\n", ""),
        CLEAN.replace("actual,2023", ",2023").replace("paid,2023", ",2023"),
        "line,value\n(5a),2221303\n(6),0.0876\nstart,2025-03-04\nmedical\nyear,actual,paid\n2022,0.94,0.0012\n2023,-0.05,0\nSource: made up\n".to_owned(),
        "Value,Note,Key,Line,Label,Page\n2221303,\"a, b\",,(5a),x,Summary\n0.0876,,,(6),,\n2025-03-04,,,start,,\n0.94,,2022,actual,,medical\n-0.05,,2023,actual,,\n0.0012,,2022,paid,,\n0,,2023,paid,,\n".to_owned(),
        "line,label,value,2022,2023\n(5a),Limit,2221303,,\n(6),,0.0876,,\nstart,,2025-03-04,,\nmedical.actual,,,0.94,-0.05\npaid,,,0.0012,0\n".to_owned(),
        "ref,value\nsummary.(5a),2221303\n(6),0.0876\nstart,2025-03-04\n\nPolicy Year,Actual Loss Ratio,paid,note\n2022,0.94,0.0012,restated\n2023,-0.05,0,\n".to_owned(),
        ",2022,2023\nactual,0.94,-0.05\npaid,0.0012,0\n\nline,value\nLoss Limit,2221303\n(6),0.0876\nstart,2025-03-04\n".to_owned(),
    ];
    for table in tables {
        let output = read("inputs.csv", &table);
        assert_eq!((output.out.as_str(), output.err.as_str()), (READ, ""), "{table}");
    }
    let unicode_text: Vec<u8> =
        format!("\u{feff}{}", CLEAN.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read("Inputs.TSV", unicode_text).ok(), READ);
}

#[test]
fn what_a_file_leaves_unsettled_is_read_the_us_way() {
    assert!(read("inputs.csv", CLEAN.replace("2221303", "\"1,250\"")).ok().starts_with("1250 "));
    assert!(
        read("inputs.csv", CLEAN.replace(',', ";").replace('.', ",").replace("2221303", "1,250"))
            .ok()
            .starts_with("1.25 ")
    );
    assert!(read("inputs.csv", CLEAN.replace("2025-03-04", "13/4/2025")).ok().contains("2025-04-13"));
}

#[test]
fn what_is_unclear_is_refused_where_it_stands() {
    for (old, new, words) in [
        ("0.0876", "", "inputs.csv:3:6: error: the input summary.(6) is missing"),
        ("0.0876", "N/A", "inputs.csv:3:6: error: a figure is needed here"),
        ("0.0876", "#DIV/0!", "the spreadsheet has #DIV/0!"),
        ("0.0876", "\"0,0876\"", "mixes two ways of writing numbers"),
        ("0.0876", "0.08.76", "not a number"),
        ("0.0876", "0.0876²", "not a number"),
        ("0.0876", "\"0.0876", "never closed"),
        ("2221303", "2,221,303", "split at its comma"),
        ("actual,2022", "actaul,2022", "did you mean `medical.actual`?"),
        ("actual,2022", "actual,2021", "it has 2022 to 2023"),
        ("actual,2022", "actual,", "needs its key"),
        ("(6),,", ",,", "this figure has no line"),
        ("paid,2023", "paid,2022", "given twice"),
        ("start", "result", "is computed"),
    ] {
        read("inputs.csv", CLEAN.replacen(old, new, 1)).refused(words);
    }
    read("inputs.csv", "line,2022,2032\nactual,1,2\n").refused("no key `2032`");
    read("inputs.csv", "year,actual,pade\n2022,1,2\n").refused("no line `pade`");
    read("inputs.csv", "1,2\n3,4\n").refused("in no table");
}

#[test]
fn a_later_file_may_not_be_empty_or_blank_and_a_folder_has_one() {
    let desk = desk();
    desk.write("x/inputs.csv", CLEAN);
    desk.write("a.csv", "line,value\n").type_in("run x --inputs a.csv").refused("gives no figures");
    desk.write("a.csv", "line,value\n(6),\n")
        .type_in("run x --inputs a.csv")
        .refused("a.csv:2:5: error: the input summary.(6) is missing");
    let serial = desk.write("a.csv", "line,value\nstart,45730\n").type_in("eval x (6) --inputs a.csv");
    assert!(serial.err.contains("takes the place of the date 2025-03-04"), "{}", serial.err);
    desk.write("x/inputs.yaml", "").type_in("run x").refused("both give the inputs");
}

#[test]
fn set_takes_the_same_spellings() {
    let desk = desk();
    desk.write("x/inputs.csv", CLEAN);
    for (typed, expected) in [
        ("$2,221,303", "2221303"),
        ("(0.05)", "-0.05"),
        ("8.76%", "0.0876"),
        ("0,5", "0.5"),
        ("1,250", "1250"),
        ("-$1.50", "-1.50"),
    ] {
        assert_eq!(desk.run(&["eval", "x", "(6)", "--set", &format!("(6)={typed}")]).ok().trim(), expected);
    }
}

/// A workbook as an actuary keeps one: a sheet for each page, and a table that starts at C5.
fn workbook(change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().set_name("Read me").unwrap().write(0, 0, "Figures for the filing").unwrap();
    let summary = book.add_worksheet().set_name("Summary").unwrap();
    summary
        .write(1, 2, "Summary inputs")
        .unwrap()
        .write_row(4, 2, ["Line", "Value"])
        .unwrap()
        .write(5, 2, "5a")
        .unwrap()
        .write(5, 3, 2_221_303)
        .unwrap();
    summary
        .write(6, 2, -6)
        .unwrap()
        .write(6, 3, 0.087_600_000_000_000_01)
        .unwrap()
        .write(7, 2, "start")
        .unwrap();
    summary
        .write_with_format(
            7,
            3,
            ExcelDateTime::from_ymd(2025, 3, 4).unwrap(),
            &Format::new().set_num_format("m/d/yyyy"),
        )
        .unwrap();
    change(summary);
    let medical = book.add_worksheet().set_name("medical").unwrap();
    medical
        .write_row(0, 0, ["Year", "actual", "paid"])
        .unwrap()
        .write_row_matrix(1, 0, [[2022.0, 0.94, 0.0012], [2023.0, -0.05, 0.0]])
        .unwrap();
    book.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_is_read_and_traced_to_its_cells() {
    assert_eq!(read("inputs.xlsx", workbook(|_| ())).ok(), READ);
    let trace = desk().write("x/inputs.xlsx", workbook(|_| ())).type_in("trace x result --inputs-only").ok();
    assert!(
        trace.contains("inputs.xlsx, Summary!D7") && trace.contains("inputs.xlsx, medical!B3"),
        "{trace}"
    );
    assert!(desk().write("x/inputs.csv", CLEAN).type_in("trace x (6)").ok().contains("inputs.csv:3"));
    assert!(read("inputs.xlsx", workbook(|sheet| _ = sheet.write(6, 3, 0.1 + 0.2))).ok().contains(" 0.3 "));
}

#[test]
fn the_1904_date_system() {
    let in_1904 = rezipped(&workbook(|_| ()), |_, xml| {
        xml.replace("<workbookPr", "<workbookPr date1904=\"1\"").replace("<v>45720</v>", "<v>44258</v>")
    });
    assert_eq!(read("inputs.xlsx", in_1904).ok(), READ);
}

#[test]
fn a_formula_needs_its_stored_result() {
    let with_formula = workbook(|sheet| {
        _ = sheet.write_formula(6, 3, rust_xlsxwriter::Formula::new("876/10000").set_result("0.0876"))
    });
    assert_eq!(read("inputs.xlsx", &with_formula).ok(), READ);
    read("inputs.xlsx", rezipped(&with_formula, |_, xml| xml.replace("</f><v>0.0876</v>", "</f><v></v>")))
        .refused("inputs.xlsx:7:4: Summary!D7: error: this cell has a formula");
    read("inputs.xlsx", "not a workbook").refused("cannot be read as an Excel workbook");
}

#[test]
fn a_filed_figures_digits_come_from_its_number_format() {
    let desk = Desk::new();
    desk.write("exhibit.yaml", "lines:\n  - (1) = 2 / 3\n  - (2) = 0.7004\n");
    let check = |formats: [&str; 2]| {
        let mut book = Workbook::new();
        let sheet = book
            .add_worksheet()
            .write_row(0, 0, ["line", "value"])
            .unwrap()
            .write_column(1, 0, ["(1)", "(2)"])
            .unwrap();
        for (row, (value, format)) in (1..).zip([0.666_71, 0.7].into_iter().zip(formats)) {
            sheet.write_with_format(row, 1, value, &Format::new().set_num_format(format)).unwrap();
        }
        desk.write("filed.xlsx", book.save_to_buffer().unwrap()).type_in("check .").status
    };
    assert_eq!(
        [["0.0000", "0.000"], ["0.00%", "#,##0.00_);(#,##0.00)"], ["0.00000", "0.000"], ["0.0000", "0.0000"]]
            .map(check),
        [0, 0, 1, 1]
    );
}

#[test]
fn written_inputs_read_back_to_the_same_results() {
    let desk = Desk::with_filings();
    for year in years() {
        let expected = desk.type_in(&format!("run filings/{year} --format json")).ok();
        for kind in ["yaml", "csv", "tsv", "xlsx"] {
            let folder = format!("{year}-{kind}");
            desk.write(&format!("{folder}/exhibit.yaml"), desk.read(&format!("filings/{year}/exhibit.yaml")));
            desk.type_in(&format!("inputs filings/{year} -o {folder}/inputs.{kind}")).ok();
            let output = desk.type_in(&format!("run {folder} --format json"));
            assert_eq!((output.err.as_str(), output.out == expected), ("", true), "{folder}");
        }
    }
    assert!(
        desk.read("2025-csv/inputs.csv")
            .contains("summary,(5),Permissible Loss and Loss Adjustment Ratio,,,0.7313,,")
    );
    desk.type_in("inputs filings/2025 -o 2025-csv/inputs.csv").refused("exists already");
    desk.type_in("inputs filings/2025 -o filings/2025/inputs.yaml --force").refused("never overwritten");
}

const TWO_AXES: &str = "
axes: {year: {keys: 2022 .. 2023, total: Total}, month: [Jan, Feb]}
lines:
  - {input: '(1)[year]', label: Premium, total: sum, value: {2022: 1, 2023: 1}}
  - {input: '(2)[year]', label: Losses, value: {2022: 1, 2023: 1}}
  - {input: 'cpi[year][month]', value: {2022: {Jan: 1, Feb: 1}, 2023: {Jan: 1, Feb: 1}}}
  - all = sum((1)) + 10 * sum((2)) + 100 * sum(cpi[2023])
";

/// `all`, which is 222 until a file is laid over the exhibit's own figures.
fn laid_over(name: &str, contents: impl AsRef<[u8]>) -> Output {
    Desk::new()
        .write("x.yaml", TWO_AXES)
        .write(name, contents)
        .run(&["eval", "x.yaml", "all", "--inputs", name])
}

#[test]
fn layouts_copied_from_a_filing() {
    for (table, all, warning) in [
        ("line,key,value\n(1),2022,1000\n,2023,2000\n", "3220", ""),
        ("Year,Jan,Feb\n2023,3,4\n", "722", ""),
        ("Year,Earned Premium,Incurred Losses\n,(1),(2)\n2023,5,6\n", "276", ""),
        ("Year,(2) Incurred Losses\n2023,6\n", "272", ""),
        ("Year,Premium\n2022,2\n2023,3\nTotal,5\n", "225", "this total is not read"),
        ("Excess factor,0.09\nYear,Premium\n2022,2\n", "223", "above the header"),
        (
            "line,label,key,value\n(1),Losses,2022,2\n",
            "223",
            "this is the label of (2), but the figure is read as (1)",
        ),
        ("Year;Premium\n2022;1.250\n", "222.250", "`1.250` is read as 1.250"),
        ("Year;Premium\n2022;1.234,50 €\n", "1455.50", ""),
    ] {
        let output = laid_over("a.csv", table);
        assert!(
            output.err.contains(warning) && output.err.is_empty() == warning.is_empty(),
            "{table}{}",
            output.err
        );
        assert_eq!(output.ok().trim(), all, "{table}");
    }
}

#[test]
fn figures_under_an_unknown_heading_never_go_to_the_table_above() {
    for (table, words) in [
        ("Year,Premium\n2022,2\n\nYear,Claims Paid\n2023,3\n", "no line `Claims Paid`"),
        ("Year,Premium\n2022,2\nPaid\n2023,3\n", "`Paid` is no heading"),
        ("Year,Premium\n,prior\n2023,3\n", "`prior` is no heading"),
        ("line,2022,2023\n(1),2,3\n\n,Latest,Prior\n(2),4,5\n", "`Latest` is no heading"),
        ("Year,Loss Ratio (%)\n2022,45\n\nline,key,value\n(1),2022,2\n", "no line `Loss Ratio (%)`"),
    ] {
        laid_over("a.csv", table).refused(words);
    }
    laid_over("a.yaml", "(1):\n  2022: $2,000\n  2023: 8,76%\n").refused("mixes two ways");
}

#[test]
fn a_hidden_sheet_is_left_out() {
    let mut book = Workbook::new();
    for (year, is_hidden) in [(2022, false), (2023, true)] {
        book.add_worksheet()
            .set_hidden(is_hidden)
            .write_row(0, 0, ["Year", "Premium"])
            .unwrap()
            .write_row(1, 0, [year, 5])
            .unwrap();
    }
    let output = laid_over("a.xlsx", book.save_to_buffer().unwrap());
    assert!(output.err.contains("this sheet is hidden"));
    assert_eq!(output.ok(), "226\n");
}
