//! `tieout.exe` under Wine, beside the program for Linux. `.ci/windows` builds what these need, in the
//! folder that `TIEOUT_WINDOWS` names.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::docs::follow;
use crate::support::{Desk, Output, bundled, root};

/// Types a command at Wine's command prompt, whose output is piped.
fn prompt(desk: &Desk, line: &str) -> Output {
    let folder = std::env::var("TIEOUT_WINDOWS").expect("run .ci/windows");
    let scripts = Desk::new();
    scripts.write("typed.bat", format!("@echo off\r\n{}\r\nexit %errorlevel%\r\n", line.replace('%', "%%")));
    let script = format!("Z:{}", scripts.path("typed.bat").display()).replace('/', "\\");
    let mut wine = Command::new("wine");
    wine.args(["cmd", "/c", &script]).env("WINEPATH", format!("Z:{folder}").replace('/', "\\"));
    wine.current_dir(desk.path("")).stdin(Stdio::null()).output().unwrap().into()
}

fn with_filings() -> Desk {
    let desk = Desk::new();
    prompt(&desk, "tieout examples filings").ok();
    desk
}

/// The words and figures of a text, without what draws its lines or separates its folders.
fn words(text: &str) -> Vec<String> {
    let plain = text.replace('\\', "/").replace(['│', '├', '└', '─', '█', '·', '|', '`', '#'], " ");
    let is_word = |word: &&str| word.chars().any(|c| c != '-');
    plain.split_whitespace().filter(is_word).map(str::to_owned).collect()
}

fn json(text: &str) -> Value {
    assert!(!text.is_empty());
    serde_json::from_str(&text.replace(r"\\", "/")).unwrap()
}

/// Runs a command on both systems, and requires the same of them.
#[track_caller]
fn compare(linux: &Desk, windows: &Desk, command: &str) {
    let (expected, got) = (linux.type_in(command), prompt(windows, &format!("tieout {command}")));
    assert_eq!(got.status, expected.status, "{command}: {}", got.err);
    if command.ends_with("--format json") {
        assert_eq!(json(&got.out), json(&expected.out), "{command}");
    } else {
        assert!(got.out.is_ascii(), "{command}: {}", got.out);
        assert_eq!(
            (words(&got.out), words(&got.err)),
            (words(&expected.out), words(&expected.err)),
            "{command}"
        );
    }
}

#[test]
#[ignore = "needs Wine"]
fn the_tutorial_goes_as_on_linux() {
    let (linux, windows, pages) = (Desk::new(), Desk::new(), Desk::new());
    let tutorial = fs::read_to_string(root().join("docs/tutorial.md")).unwrap();
    let mut typed = 0;
    for (index, part) in tutorial.split("```console\n").enumerate() {
        let (block, edits) = if index == 0 { ("", part) } else { part.split_once("```\n").unwrap() };
        for command in block.lines().filter_map(|row| row.strip_prefix("$ tieout ")) {
            // Wine has no browser to print with.
            compare(&linux, &windows, &command.replace(".pdf", ".html"));
            typed += 1;
        }
        pages.write("edits.md", edits);
        [&linux, &windows].into_iter().for_each(|desk| follow(&pages.path("edits.md"), desk));
    }
    assert!(typed > 10);
    compare(&linux, &windows, "run 2026 --format json");
    compare(&linux, &windows, "export 2026 -o 2026.xlsx");
    compare(&linux, &windows, "run 2026 --inputs 2026.xlsx --format json");
    for name in ["2026/exhibit.yaml", "2026/inputs.yaml", "2026/filed.yaml"] {
        assert_eq!(windows.read(name).replace('\\', "/"), linux.read(name), "{name}");
    }
}

#[test]
#[ignore = "needs Wine"]
fn each_bundled_exhibit_gives_the_same_figures_and_tie_out() {
    let (linux, windows) = (Desk::with_filings(), with_filings());
    for name in bundled() {
        for command in ["run", "check"] {
            compare(&linux, &windows, &format!("{command} filings/{name} --format json"));
        }
        compare(&linux, &windows, &format!("run filings/{name}"));
    }
    for command in [
        "diff filings/2021 filings/2025 --explain residual_change",
        "sensitivity filings/2025 residual_change",
        r#"trace filings/2025 "(8)" --set "(3a)=9%""#,
        r#"solve filings/2021 --vary "(8a)" --target "(8b)=0.7999""#,
        r#"sweep filings/2025 --vary "(5)=0.70..0.76:0.01" --show residual_change"#,
    ] {
        compare(&linux, &windows, command);
        compare(&linux, &windows, &format!("{command} --format json"));
    }
}

#[test]
#[ignore = "needs Wine"]
fn every_function_and_the_deepest_formula_give_the_same() {
    let desk = Desk::new();
    desk.write("every.yaml", fs::read(root().join("tests/every-function.yaml")).unwrap());
    compare(&desk, &desk, "run every.yaml --format json");
    // The main thread has a smaller stack on Windows.
    desk.write("deep.yaml", format!("lines:\n  - x = {}2{}\n", "abs(1 + ".repeat(63), ")".repeat(63)));
    compare(&desk, &desk, "trace deep.yaml x --format json");
    compare(&desk, &desk, "export deep.yaml -o deep.xlsx");
}

#[test]
#[ignore = "needs Wine"]
fn wildcards_stand_for_paths_and_never_for_formulas() {
    let desk = with_filings();
    fs::rename(desk.path("filings"), desk.path("Rates [old]")).unwrap();
    let checked =
        json(&prompt(&desk, r#"tieout check "Rates [old]\201?" "Rates [old]\DEV*" --format json"#).ok());
    let names: Vec<_> = checked["exhibits"].as_array().unwrap().iter().map(|it| &it["exhibit"]).collect();
    let expected =
        ["2010", "2011", "2017", "development"].map(|name| format!("Rates [old]/{name}/exhibit.yaml"));
    assert_eq!(names, expected.iter().map(String::as_str).collect::<Vec<_>>());

    desk.write("2023", "");
    assert_eq!(prompt(&desk, "tieout eval - 2*3").ok(), "6\n");
    for command in [r"tieout check none\*", "tieout run 20*"] {
        assert!(!prompt(&desk, command).refused("only `check` takes wildcards").contains("Excel"));
    }
    prompt(&desk, r#"tieout run "Rates [old]\2025\""#).refused("before the closing quote");
}

#[test]
#[ignore = "needs Wine"]
fn redirected_output_survives_any_code_page() {
    let desk = Desk::new();
    desk.write("x.yaml", "lines:\n  - {label: Montréal 𝒳, input: (1), value: 5}\n  - (2) = (1) * 2\n");
    prompt(&desk, "tieout trace x.yaml 2 > trace.txt").ok();
    assert!(desk.read("trace.txt").contains("| = 5 * 2") && desk.read("trace.txt").contains("`- (1) = 5"));

    let piped = prompt(&desk, "tieout run x.yaml --format json").ok();
    assert!(piped.is_ascii());
    assert_eq!(json(&piped)["cells"][0]["label"], "Montréal 𝒳");

    let csv = desk.type_in("run x.yaml --format csv").ok();
    assert_eq!(prompt(&desk, "tieout run x.yaml --format csv").ok(), csv);
    prompt(&desk, "tieout run x.yaml --format csv > x.csv").ok();
    prompt(&desk, "tieout run x.yaml --format csv >> x.csv").ok();
    assert_eq!(desk.read("x.csv"), format!("\u{feff}{csv}{csv}"));
    prompt(&desk, "tieout run x.yaml -o x.csv").ok();
    assert_eq!(desk.read("x.csv"), format!("\u{feff}{csv}"));
}

#[test]
#[ignore = "needs Wine"]
fn a_file_that_excel_holds_is_read_but_not_replaced() {
    let desk = with_filings();
    prompt(&desk, r"tieout export filings\2025 -o book.xlsx").ok();
    let before = fs::read(desk.path("book.xlsx")).unwrap();
    let held = |shared, command| prompt(&desk, &format!(r#"hold book.xlsx {shared} "tieout {command}""#));

    assert_eq!(held("read", r"eval filings\2025 residual_change --inputs book.xlsx").ok(), "0.9429\n");
    held("none", r"run filings\2025 --inputs book.xlsx")
        .refused("cannot read book.xlsx: another program has it open");
    for command in [r"export filings\2021 -o book.xlsx", r"inputs filings\2021 -o book.xlsx --force"] {
        let message = held("read", command).refused("cannot write book.xlsx: another program has it open");
        assert!(message.contains("close it in Excel") && !message.contains("os error"), "{message}");
    }
    assert_eq!(fs::read(desk.path("book.xlsx")).unwrap(), before);
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 2, "a draft was left behind");
}
