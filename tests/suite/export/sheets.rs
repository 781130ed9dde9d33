//! What a workbook has besides its figures, and what it makes of groups, links, selections and long tables.

use std::fmt::Write;
use std::io::{Cursor, Read};

use crate::support::{Desk, evaluated};
use crate::workbooks::{cells, edited, rezipped};

fn part(workbook: &[u8], name: &str) -> String {
    let (mut zip, mut xml) = (zip::ZipArchive::new(Cursor::new(workbook)).unwrap(), String::new());
    zip.by_name(&format!("xl/{name}.xml")).unwrap().read_to_string(&mut xml).unwrap();
    xml
}

#[track_caller]
fn assert_holds(xml: &str, pieces: &[&str]) {
    pieces.iter().for_each(|piece| assert!(xml.contains(piece), "{piece} is not in {xml}"));
}

fn exported(desk: &Desk, exhibit: &str) -> Vec<u8> {
    assert_eq!(desk.type_in(&format!("export {exhibit} -o out.xlsx")).err, "");
    std::fs::read(desk.path("out.xlsx")).unwrap()
}

/// So many made-up classes in three groups, with shared parts, a running sum and a look-up.
pub(crate) fn classes(desk: &Desk, count: u32) {
    let mut csv = "class,name,industry,premium,losses\n".to_owned();
    for class in 1..=count {
        let industry = ["Office", "Trade", "Works"][(class * class % 7 % 3) as usize];
        writeln!(csv, "{class:04},Class {class},{industry},{},{}", 1000 + class * 37 % 911, class * 53 % 997)
            .unwrap();
    }
    desk.write("classes/classes.csv", csv).write(
        "classes/exhibit.yaml",
        "axes: {class: {file: classes.csv}, industry: {groups: class}}
pages:
  classes:
    - rows: class
      file: classes.csv
      lines:
        - {input: 'premium[class]', between: 1 .. 5000}
        - {input: 'losses[class]', require: losses <= premium}
        - share = premium / sum(premium)
        - running = sum(so_far(premium))
        - z = lookup(losses, {0, 250, 500}, {0.2, 0.6, 1})
        - {formula: 'relativity = z * losses / premium + [1 - z] * ratio', round: 3}
    - rows: industry
      lines:
        - ratio[industry] = sum(losses[industry]) / sum(premium[industry])
        - large[industry] = countif(losses[industry] > 500)
        - mean[industry] = weighted_average(z[industry], premium[industry]) + average(z[industry])
        - most[industry] = max(losses[industry])
        - middle = median(losses / premium) + sumif(losses > 500 and premium < 1500, premium)
",
    );
}

#[test]
fn a_long_table_has_one_short_formula_for_each_line() {
    let desk = Desk::new();
    classes(&desk, 400);
    let workbook = exported(&desk, "classes");
    let cells = cells(&workbook);
    let formula = |reference: &str| cells[&format!("classes.{reference}")].formula.as_str();
    assert_eq!(formula("share[0002]"), "D5/'Workings'!$B$4");
    assert_eq!(formula("running[0300]"), "'Workings by column'!A304");
    assert_eq!(
        formula("ratio[Trade]"),
        "SUMIF($C$4:$C$403,B406,$E$4:$E$403)/SUMIF($C$4:$C$403,B406,$D$4:$D$403)"
    );
    assert!(cells.values().all(|cell| cell.formula.len() < 200));
    assert_holds(&part(&workbook, "sharedStrings"), &[">0005 Class 5<"]);
    assert_holds(
        &part(&workbook, "worksheets/sheet2"),
        &["MIN('classes'!D4:D403)&gt;=1", "SUMPRODUCT(--('classes'!E4:E403&lt;='classes'!D4:D403))=400"],
    );
    assert_eq!(desk.type_in("diff classes classes --inputs out.xlsx").err, "");
    desk.write("edited.xlsx", rezipped(&workbook, |_, xml| xml.replace("<t>Trade</t>", "<t>Retail</t>")));
    assert_holds(
        &desk.type_in("run classes --inputs edited.xlsx").err,
        &["the heading Trade of industry has been changed"],
    );
}

#[test]
fn an_edit_on_a_used_exhibits_sheet_is_read_back() {
    let desk = Desk::new();
    desk.write("a/exhibit.yaml", "params: {load: 2}\nlines:\n  - {input: base, value: 3}\n  - {formula: (1) = base * load, name: factor}\n");
    desk.write("b/exhibit.yaml", "uses: {level: ../a}\nlines:\n  - rate = level.factor + 1\n");
    let workbook = exported(&desk, "b");
    assert_eq!(cells(&workbook)["rate"].formula, "'level'!D4+1");
    desk.write("edited.xlsx", edited(&edited(&workbook, "level.base", "<v>5</v>"), "level.load", "<v>3</v>"));
    let output = desk.type_in("eval b rate --inputs edited.xlsx");
    assert_eq!((output.out.as_str(), output.err.as_str()), ("16\n", ""));
}

#[test]
fn a_selection_is_a_marked_input_that_keeps_its_formula_and_its_reason() {
    let desk = Desk::new();
    desk.write(
        "x/exhibit.yaml",
        "lines:\n  - {input: a, value: 1.25}\n  - {formula: b = a * 2, selectable: true}\n  - c = b + 1\n",
    );
    desk.write("chosen.yaml", "b: {value: 2.4, reason: One year is distorted.}\n");
    let workbook = exported(&desk, "x --inputs chosen.yaml");
    assert_eq!(cells(&workbook)["a working for b"].formula, "'Exhibit'!D3*2");
    assert_holds(
        &part(&workbook, "comments1"),
        &["selected in place of 2.5", "One year is distorted.", "'Workings'!B4"],
    );
    desk.write("edited.xlsx", edited(&workbook, "b", "<v>2.2</v>"));
    assert_eq!(desk.type_in("eval x c --inputs edited.xlsx").ok(), "3.2\n");
    assert!(desk.type_in("trace x b --inputs edited.xlsx").ok().contains("One year is distorted."));
}

#[test]
fn a_sheet_is_set_up_to_scroll_to_print_and_to_refuse_a_figure_out_of_range() {
    let results = evaluated(
        "header: {left: Smith & Co, right: 'Page {page} of {pages}'}
axes: {year: 2021 .. 2023}
pages:
  trend:
    - title: Trend
      rows: year
      chart: [{lines: [ratio]}, {fit: fitted}]
      lines:
        - {input: 'ratio[year]', value: {2021: 0.61, 2022: 0.65, 2023: 0.66}, between: 0 .. 2}
        - {formula: 'fitted = logest(ratio)', name: x1, emphasis: true}
        - {formula: 'spare = fitted - 1', hidden: true}
",
    );
    let workbook = results.to_xlsx(None).unwrap().bytes;
    assert_holds(
        &part(&workbook, "worksheets/sheet1"),
        &[
            "state=\"frozen\"",
            "fitToPage=\"1\"",
            "Smith &amp;&amp; Co",
            "Page &amp;P of &amp;N",
            "sqref=\"D5:D7\"><formula1>0</formula1><formula2>2<",
            "outlineLevel=\"1\"",
        ],
    );
    assert_holds(
        &part(&workbook, "workbook"),
        &["\"_x1\">'trend'!$D$41<", "\"ratio\">'trend'!$D$5:$D$7<", "Print_Titles", ">trend!$A$3:$D$43<"],
    );
    assert_eq!(cells(&workbook)["trend.spare"].address, "D46");
    assert_holds(&part(&workbook, "charts/chart1"), &["<c:lineChart>", "trend!$B$5:$B$7", "trend!$D$5:$D$7"]);
    assert_holds(&part(&workbook, "charts/chart2"), &["<c:scatterChart>", "<c:trendlineType val=\"exp\"/>"]);
}
