//! What is rewritten in files of figures, data files and other exhibits.

use rust_xlsxwriter::{Formula, Workbook, Worksheet};

use super::text::sides;
use super::{contents, refused};
use crate::support::Desk;

const EXHIBIT: &str = "axes: {n: 1 .. 2}
pages:
  main:
    lines:
      - {label: First, name: first, input: («1→2»)}
      - {label: Second, input: '(«2→3»)[n]'}
      - {name: result, formula: («3→4») = («1→2») * 100 + sum((«2→3»))}
  other:
    lines: [{input: (1), value: 7}, (2) = (1)]
";

/// Writes the files as they are before, renumbers, and compares each. Gives the warnings.
#[track_caller]
fn rewrites(command: &str, files: &[(&str, &str)]) -> String {
    let desk = Desk::new();
    files.iter().for_each(|(name, marked)| _ = desk.write(name, &sides(marked)[0]));
    let output = desk.type_in(command);
    assert_eq!(output.status, 0, "{}", output.err);
    files.iter().for_each(|(name, marked)| assert_eq!(desk.read(name), sides(marked)[1], "{name}"));
    output.err
}

#[test]
fn figures_move_with_their_lines_in_every_spelling() {
    for (name, text) in [
        ("inputs.yaml", "main:\n  «1→2»: (2)\n  '(«2→3»)': {1: 2, 2: 1}\nother: {(1): 7}\n"),
        ("inputs.yaml", "first: 5\nmain.(«2→3»)[1]: 2\n(«2→3»)[2]:\n"),
        (
            "inputs.csv",
            "page,line,key,value\r\nmain,«1→2»,,(2)\r\nmain,\"(«2→3»)\",1,2\r\nmain,-«2→3»,2,\r\nother,(1),,7\r\n",
        ),
        ("inputs.tsv", "n\t(«2→3») Second\n1\t2\n2\t1\n\nline\tvalue\nFirst\t1\n"),
        ("inputs.csv", "line,key,value\n(«2→3»),1,2\n(«2→3»),2,1\n"),
        ("inputs.csv", "(«2→3»)\nn,value\n1,2\n2,1\n"),
        ("filed.csv", "line;value\nmain.(«3→4»);1,5\nother.(2);7\n"),
    ] {
        assert_eq!(
            rewrites(
                "renumber x --make-room 1",
                &[("x/exhibit.yaml", EXHIBIT), (&format!("x/{name}"), text)]
            ),
            "",
            "{text}"
        );
    }
}

#[test]
fn a_scenario_moves_if_it_is_named_and_is_reported_if_not() {
    let (exhibit, high) = (("x/exhibit.yaml", EXHIBIT), "(«1→2»): 9\n");
    let by_name = ("x/low.yaml", "first: 1\n");
    let warnings =
        rewrites("renumber x --make-room 1", &[exhibit, ("x/high.yaml", &sides(high)[0]), by_name]);
    assert!(
        warnings.starts_with("x/high.yaml:1:1: warning: this file names lines that move")
            && !warnings.contains("low.yaml"),
        "{warnings}"
    );
    assert_eq!(
        rewrites("renumber x --make-room 1 --also x/high.yaml", &[exhibit, ("x/high.yaml", high), by_name]),
        ""
    );
}

#[test]
fn a_data_files_heading_moves_unless_a_column_names_it() {
    let exhibit = "axes: {n: }\nlines:\n  - {input: '(«1→2»)[n]', file: d.csv}\n  - {input: '(«2→3»)[n]', file: d.csv, column: (2x)}\n  - («3→4») = («1→2») * («2→3»)\n";
    rewrites(
        "renumber x --make-room 1",
        &[("x/exhibit.yaml", exhibit), ("x/d.csv", "n,(«1→2»),(2x)\n1,2,3\n2,(1),5\n")],
    );

    let desk = Desk::new();
    desk.write("x/exhibit.yaml", sides(exhibit)[0].replace("d.csv", "../d.csv"))
        .write("d.csv", "n,(1),(2x)\n1,2,3\n");
    refused(&desk, "renumber x --make-room 1", "`column: (1)`");
}

fn with_workbook(edit: impl Fn(&mut Worksheet)) -> Desk {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().set_name("main").unwrap();
    sheet.write_row(0, 0, ["line", "key", "value"]).unwrap().write_column(1, 0, ["(1)", "(2)"]).unwrap();
    // Excel stores a typed (2) as -2.
    sheet.write(3, 0, -2).unwrap().write_column(2, 1, [1, 2]).unwrap().write_column(1, 2, [5, 6, 7]).unwrap();
    edit(sheet);
    let desk = Desk::new();
    desk.write("x/exhibit.yaml", &sides(EXHIBIT)[0]).write("x/inputs.xlsx", book.save_to_buffer().unwrap());
    desk
}

#[test]
fn a_workbooks_cells_are_retyped_or_else_listed() {
    let desk = with_workbook(|_| ());
    assert!(
        desk.type_in("renumber x --make-room 1 --dry-run")
            .ok()
            .contains("main!A2: (1) -> (2)\nmain!A3: (2) -> (3)\nmain!A4: -2 -> (3)\n")
    );
    desk.type_in("renumber x --make-room 1").ok();
    assert_eq!(desk.type_in("eval x (2) result").ok(), "5\n513\n");

    let desk = with_workbook(|sheet| _ = sheet.write(1, 0, Formula::new("=\"(1)\"").set_result("(1)")));
    refused(&desk, "renumber x --make-room 1", "main!A2: (1) -> (2)");
}

#[test]
fn the_workbooks_that_tieout_writes_move_or_are_refused() {
    let desk = Desk::with_filings();
    desk.type_in("export filings/2025 -o export.xlsx").ok();
    desk.type_in("inputs filings/2025 -o filings/2025/inputs.xlsx --replace").ok();
    desk.type_in("renumber filings/2025 --make-room 3").ok();
    assert_eq!(desk.type_in("eval filings/2025 (6) (9)").ok(), "0.7313\n0.9429\n");
    desk.type_in("renumber filings/2025 --close-gaps").ok();

    std::fs::rename(desk.path("export.xlsx"), desk.path("filings/2025/inputs.xlsx")).unwrap();
    refused(
        &desk,
        "renumber filings/2025 --make-room 3",
        "inputs.xlsx would then give its figures to other lines",
    );
}

#[test]
fn exhibits_that_use_this_one_follow() {
    let (base, inputs) =
        (("base/exhibit.yaml", EXHIBIT), ("base/inputs.yaml", "first: 5\n(«2→3»): {1: 2, 2: 1}\n"));
    let user = (
        "user/exhibit.yaml",
        "uses: {b: ../base}\nlines:\n  - (1) = b.(«1→2») + b.main.(«3→4») + b.other.(1)\n  - (2) = (1) + b.result\n",
    );
    let frozen = ("user/filed.yaml", "origin: frozen\n(1): 515\nb.main:\n  («3→4»): 503\n");
    let top = ("exhibit.yaml", "uses: {u: user}\nlines:\n  - (1) = u.(1) + u.b.(«1→2»)\n");
    let far = ("a/b/far.yaml", "uses: {b: ../../base}\nlines:\n  - (1) = b.(«1→2»)\n");
    let stranger = ("stranger/exhibit.yaml", "lines: [(1) = 1]\n");
    assert_eq!(
        rewrites(
            "renumber base --make-room 1 --also a/b/far.yaml",
            &[base, inputs, user, frozen, top, far, stranger]
        ),
        ""
    );

    let broken = ("user/exhibit.yaml", "uses: {b: ../base}\nlines:\n  - (1) = b.(3) +\n");
    let warnings = rewrites("renumber base --make-room 1", &[base, inputs, broken]);
    assert!(
        warnings.contains("user/exhibit.yaml:3:13: warning")
            && warnings.contains("if it means main.(3), write (4)"),
        "{warnings}"
    );
}

#[test]
fn one_file_that_cannot_be_written_keeps_all_as_they_were() {
    let desk = Desk::with_filings();
    let (path, before) = (desk.path("filings/2025/filed.yaml"), contents(&desk.path("")));
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    desk.type_in("renumber filings/2025 --make-room 3").refused("no file was changed");
    assert!(contents(&desk.path("")) == before);
}
