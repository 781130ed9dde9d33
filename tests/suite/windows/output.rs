//! `--output`, and the completions for PowerShell.

use crate::support::{Desk, tieout};

const ACCENTED: &str =
    "lines:\n  - {label: Prime acquise à Montréal, input: (1), value: 5}\n  - (2) = (1) * 2\n";

#[test]
fn a_file_holds_what_would_be_printed_in_the_format_of_its_ending() {
    let desk = Desk::with_filings();
    for command in [
        "run filings/2017",
        "eval filings/2017 residual_change",
        "check filings/2017",
        "trace filings/2017 residual_change",
        "account filings/2017",
        "diff filings/2017 filings/2021",
        "sensitivity filings/2017 residual_change",
        "sweep filings/2025 --vary (5)=0.70..0.72:0.01 --show residual_change",
    ] {
        for (format, name) in [("csv", "out.csv"), ("json", "OUT.JSON"), ("text", "out.txt")] {
            if format != "text" || !command.starts_with("sweep") {
                assert_eq!(desk.type_in(&format!("{command} -o {name}")).ok(), format!("Wrote {name}\n"));
                assert_eq!(desk.read(name), desk.type_in(&format!("{command} --format {format}")).ok());
            }
        }
    }
}

#[test]
fn a_csv_file_tells_excel_that_it_is_utf_8_and_a_pipe_gets_it_bare() {
    let desk = Desk::new();
    desk.write("x.yaml", ACCENTED).type_in("run x.yaml -o x.csv").ok();
    let piped = desk.type_in("run x.yaml --format csv").ok();
    assert!(piped.starts_with("ref,") && piped.contains("à Montréal"));
    assert_eq!(desk.read("x.csv"), format!("\u{feff}{piped}"));
}

#[test]
fn no_file_is_lost_to_a_slip_or_a_failure() {
    let desk = Desk::with_filings();
    desk.write("scenarios.csv", "(5)\n0.7\n")
        .write("more.csv", "line,value\n(5),0.7\n")
        .write("old.csv", "kept");
    for command in [
        "run filings/development -o filings/development/triangle.csv",
        "run filings/2025 --inputs more.csv -o more.csv",
        "diff filings/2025 filings/2025 --old-inputs more.csv -o ./more.csv",
        "sweep filings/2025 scenarios.csv --show residual_change -o scenarios.csv",
    ] {
        desk.type_in(command).refused("never overwritten");
    }
    desk.type_in("run filings/2025 -o filings/2025/inputs.csv").refused("would be read as");
    desk.type_in("run filings/2025 -o x.xlsx").refused("must end in .txt, .json or .csv");
    desk.type_in("run filings/2025 -o old.csv --format json").refused("no name for a file of json");
    desk.type_in("run filings/2025 --set (99)=1 -o old.csv").refused("no line (99)");
    desk.type_in("run filings/2025 -o nowhere/x.csv").refused("cannot write nowhere/x.csv");
    assert_eq!(desk.read("old.csv"), "kept");
}

#[test]
fn the_completions_for_powershell_can_stand_anywhere_in_a_profile() {
    let script = tieout(&["completions", "powershell"]).ok();
    assert!(!script.lines().any(|row| row.starts_with("using ")));
    let types = script.split('[').skip(1).filter_map(|rest| rest.split_once(']')).map(|(name, _)| name);
    let types: Vec<_> =
        types.filter(|name| name.starts_with(char::is_uppercase) && *name != "Total").collect();
    assert!(types.len() > 100);
    for name in types {
        assert!(name.starts_with("System.Management.Automation."), "{name}");
    }
}

#[test]
fn a_figure_that_the_shell_has_eaten_is_explained() {
    tieout(&["run", "exhibits/2025", "--set", "(5)="]).refused("takes `$` for a variable");
}
