//! Large exhibits work, and what is past a limit is refused by name.

use std::fmt::Write as _;
use std::io::Write as _;

use crate::support::{Desk, Output, SMALLEST};

fn eval(lines: &str, expression: &str) -> Output {
    Desk::new().write("x.yaml", lines).run(&["eval", "x.yaml", expression])
}

#[test]
fn a_chain_of_100_000_lines_written_last_first() {
    let mut text = String::from("axes: {unused: [a]}\nlines:\n");
    (2..=100_000).rev().for_each(|line| writeln!(text, "  - ({line}) = ({}) + 1", line - 1).unwrap());
    let desk = Desk::new();
    desk.write("x.yaml", format!("{text}  - {{input: (1), value: 1}}\n"));
    let trace = desk.type_in("trace x.yaml (100000) --all").ok();
    assert!(
        trace.starts_with("(100000) = 100000\n")
            && trace.contains("[depth 99999] (1) = 1\n")
            && trace.len() < 40_000_000
    );
    desk.write("x.yaml", format!("{text}  - (1) = (100000)\n"))
        .type_in("run x.yaml")
        .refused("99980 more, (100000)");
}

#[test]
fn a_row_of_100_000_keys_that_each_use_the_one_before() {
    let exhibit = "axes: {n: 1 .. 100000}\nlines:\n  - z[1] = 1\n  - z[2 .. 100000] = z[n - 1] + n\n";
    assert_eq!(eval(exhibit, "z[100000]").ok(), "5000050000\n");
}

#[test]
fn long_sums_and_deep_brackets() {
    assert_eq!(
        eval(&format!("lines:\n  - (1) = 1\n  - (2) = (1){}\n", " + (1)".repeat(19_999)), "(2)").ok(),
        "20000\n"
    );
    // Each bracket holds every level of precedence, which is as deep as a tree can get.
    let nested = format!("{}1{}", "abs(0 or 1 and 1 = 0 + 1 * 1 ^ -".repeat(63), ")".repeat(63));
    let desk = Desk::new();
    desk.write("x.yaml", format!("axes: {{n: 1 .. 5000}}\nlines:\n  - many[n] = 1\n  - x = 0 + {nested}\n"))
        .write("x.filed.yaml", "x: 1\n");
    for command in
        ["check x.yaml", "trace x.yaml x", "diff x.yaml x.yaml --explain x", "export x.yaml -o x.xlsx"]
    {
        desk.type_in(command).ok();
    }
}

#[test]
fn past_a_limit_the_refusal_names_it() {
    let (open, close) = ("(".repeat(10_000), ")".repeat(10_000));
    eval(&format!("lines:\n  - x = {open}1.0{close}\n"), "x").refused("the limit is 64 levels");
    eval(&format!("lines: {}{}\n", "[".repeat(1_000_000), "]".repeat(1_000_000)), "1")
        .refused("the limit is 64 levels");
    eval(&format!("lines:\n{}1\n", "- ".repeat(10_000)), "1").refused("the limit is 64 levels");
    eval(&format!("lines:\n  - x = 1{}\n", "+1".repeat(600_000)), "x")
        .refused("the limit is 1,048,576 characters");
    eval("axes: {a: 1..3000, b: 1..3000}\nlines:\n  - x[a][b] = 1\n", "1").refused("the limit is 5,000,000");
    eval("axes: {a: 1..20000}\nlines:\n  - x[a] = 1\n  - y = max(abs(x - a))\n", "1")
        .refused("the limit is 20,000,000 operands");
    eval("lines:\n  - x = sum((1)..(999999999))\n", "1").refused("the limit is 1,000,000 lines");
    eval(&format!("lines: [{}]", "1,".repeat(15_000_001)), "1")
        .refused("the limit is 15,000,000 rows and commas");
    let aliases: String = (1..12)
        .map(|level| format!("a{level}: &a{level} [{}]\n", vec![format!("*a{}", level - 1); 9].join(", ")))
        .collect();
    eval(&format!("a0: &a0 [x]\n{aliases}"), "1").refused("the limit is 1,000,000 added characters");
}

#[test]
fn a_huge_file_and_a_workbook_that_swells_are_refused() {
    let desk = Desk::new();
    std::fs::File::create(desk.path("huge.yaml")).unwrap().set_len(300 << 20).unwrap();
    desk.type_in("run huge.yaml").refused("the limit is 256 MB");
    // One real megabyte, copied under many names.
    let mut one = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    one.start_file("0", zip::write::SimpleFileOptions::default()).unwrap();
    one.write_all(&vec![b' '; 1 << 20]).unwrap();
    let mut one = one.finish_into_readable().unwrap();
    let mut bomb = zip::ZipWriter::new(std::fs::File::create(desk.path("bomb.xlsx")).unwrap());
    (0..300).for_each(|copy| bomb.raw_copy_file_rename(one.by_index(0).unwrap(), copy.to_string()).unwrap());
    bomb.finish().unwrap();
    desk.write("x.yaml", SMALLEST)
        .type_in("run x.yaml --inputs bomb.xlsx")
        .refused("the limit is 256 MB unzipped");
}

#[test]
fn a_flood_of_mistakes_is_cut_short() {
    let lines: String = (1..=10_000).map(|line| format!("  - ({line}) = missing_{line}\n")).collect();
    let message = eval(&format!("lines:\n{lines}"), "1").refused("100 errors; there may be more");
    assert!(message.starts_with("x.yaml:2:"));
}
