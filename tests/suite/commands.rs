//! What all commands share: formats, options, streams and exit statuses.

use std::io::Read;
use std::process::Stdio;

use crate::support::{Desk, SMALLEST, program, tieout, years};

#[test]
fn every_ref_in_the_json_is_accepted_and_gives_its_value() {
    for year in years() {
        let path = format!("exhibits/{year}");
        let json = tieout(&["run", &path, "--format", "json"]).json();
        let field = |name: &str| {
            json["cells"]
                .as_array()
                .unwrap()
                .iter()
                .map(|cell| cell[name].as_str().unwrap())
                .collect::<Vec<_>>()
        };
        assert_eq!(
            tieout(&[&["eval", &path], &field("ref")[..]].concat()).ok().lines().collect::<Vec<_>>(),
            field("value")
        );
    }
}

#[test]
fn a_cell_in_json_and_csv() {
    let json = tieout(&["run", "exhibits/2025", "--format", "json", "--page", "summary"]).json();
    let cells = json["cells"].as_array().unwrap();
    assert!(cells.iter().all(|cell| cell["page"] == "summary"));
    let expected = serde_json::json!({
        "ref": "summary.(4b)[Medical]", "page": "summary", "line": "(4b)", "keys": ["Medical"], "name": "share_of_total",
        "label": "Percentage of Total", "value": "0.4845", "shown": "48.45%", "input": false, "status": "computed",
    });
    assert!(cells.contains(&expected));
    let csv = tieout(&["run", "exhibits/2025", "--format", "csv", "--page", "1"]).ok();
    assert_eq!(csv.lines().count(), cells.len() + 1);
    assert!(csv.contains(
        "\nsummary.(5),summary,(5),,Permissible Loss and Loss Adjustment Ratio,0.7313,0.7313,true,input\n"
    ));
    tieout(&["run", "exhibits/2025", "--page", "medcal"]).refused("did you mean `medical`?");
}

#[test]
fn the_later_of_set_and_inputs_wins() {
    let desk = Desk::new();
    desk.write("my files/x.yaml", SMALLEST).write("my files/a.csv", "line,value\r\n(4a),0.5\r\n");
    let factor = |options: &str| desk.type_in(&format!("eval 'my files/x.yaml' (4a) {options}")).ok();
    assert_eq!(factor("--set (4a)=0.2 --inputs 'my files/a.csv'"), "0.5\n");
    assert_eq!(factor("--inputs 'my files/a.csv' --set (4a)=0.2"), "0.2\n");
    assert_eq!(factor("--set (4a)=0.2 --set '4A = 8.76%'"), "0.0876\n");
}

#[test]
fn formulas_may_start_with_a_minus_sign() {
    assert_eq!(tieout(&["eval", "exhibits/2025", "-(5)", "-1 + 3", "--set", "(5)=0.5"]).ok(), "-0.5\n2\n");
}

#[test]
fn a_date_param_can_be_set_but_not_one_that_fixes_the_layout() {
    assert_eq!(
        tieout(&["eval", "exhibits/2025", "indemnity.(2)[2023]", "--set", "trend_to=12/1/2027"]).ok(),
        "3.9167\n"
    );
    tieout(&["run", "exhibits/2025", "--set", "latest=2024"]).refused("fixes the layout");
    tieout(&["run", "exhibits/2025", "--set", "trend_to=45000"]).refused("is a date");
}

#[test]
fn a_given_total_that_is_left_behind_is_warned_of() {
    let warnings = |sets: &[&str]| tieout(&[&["eval", "exhibits/2025", "(8)"], sets].concat()).err;
    assert!(
        warnings(&["--set", "(11)[Mfg.]=1.2"])
            .contains("summary.(12)[Total] is a given total, so it stays 1.0015 although Mfg. moved")
    );
    assert_eq!(warnings(&["--set", "(11)[Mfg.]=1.2", "--set", "(12)[Total]=1.02"]), "");
    assert_eq!(warnings(&["--set", "(5)=0.7"]), "");
}

#[test]
fn users_text_stays_text_in_the_terminal_and_in_csv() {
    let desk = Desk::new();
    desk.write("x.yaml", "title: \"a\\e[2Jb\"\nlines:\n  - {label: \"=1+1\\e]0;x\\a\", formula: (1) = -2}\n  - {label: \"@x\", formula: (2) = (1)}\n");
    for command in ["run", "trace (2)", "sensitivity (2)", "run --format csv"] {
        let arguments: Vec<_> = command.split(' ').collect();
        let output = program(&desk.path(""))
            .args([arguments[0], "x.yaml"])
            .args(&arguments[1..])
            .env("CLICOLOR_FORCE", "1")
            .output()
            .unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(
            text.contains("@x")
                && !text.contains("\x1b[2J")
                && !text.contains("\x1b]")
                && !text.contains('\x07'),
            "{command}: {text:?}"
        );
    }
    let csv = desk.type_in("run x.yaml --format csv").ok();
    assert!(csv.contains(",'=1+1") && csv.contains(",'@x,-2,-2,"), "{csv}");
}

#[test]
fn there_is_colour_only_where_it_is_wanted() {
    assert!(!tieout(&["run", "exhibits/2025"]).ok().contains('\x1b'));
    let forced = program(crate::support::root())
        .args(["run", "exhibits/2025"])
        .env_remove("NO_COLOR")
        .env("CLICOLOR_FORCE", "1")
        .output()
        .unwrap();
    assert!(forced.stdout.contains(&0x1b));
}

#[test]
fn a_closed_pipe_is_quiet() {
    let desk = Desk::new();
    desk.write("x.yaml", "axes: {n: 1 .. 20000}\nlines:\n  - {input: (1), value: 1}\n  - (2)[n] = n * (1)\n")
        .write("y.yaml", SMALLEST);
    for command in
        ["run x.yaml", "run x.yaml --format json", "sweep y.yaml --vary (3b)=1..1000000000:1 --show (5a)"]
    {
        let mut child = program(&desk.path(""))
            .args(command.split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), String::from_utf8_lossy(&output.stderr).as_ref()),
            (Some(0), ""),
            "{command}"
        );
    }
}

/// The commands, as `--help` lists them.
pub(crate) fn command_names() -> Vec<String> {
    let help = tieout(&["--help"]).ok();
    let rows = help.lines().take_while(|row| *row != "Options:").filter_map(|row| row.strip_prefix("  "));
    rows.map(|row| row.split_whitespace().next().unwrap().to_owned()).collect()
}

#[test]
fn each_command_has_examples_and_completions() {
    let (names, script) = (command_names(), tieout(&["completions", "powershell"]).ok());
    assert_eq!(names.len(), 20);
    for name in names {
        assert!(tieout(&[&name, "--help"]).ok().contains(&format!("  tieout {name}")), "{name}");
        assert!(script.contains(&format!("tieout;{name}")), "{name}");
    }
}

#[test]
fn a_wrong_path_is_explained() {
    tieout(&["run", "exhibits/1999"]).refused("no such file or folder");
    tieout(&["run", "exhibits"]).refused("has no exhibit.yaml");
    tieout(&["run", "exhibits/2025/inputs.yaml"]).refused("holds figures, not an exhibit");
    tieout(&["run", "exhibits/2025", "--inputs", "exhibits/2025/filed.yaml"]).refused("never inputs");
    tieout(&["run"]).refused("Usage");
    assert_eq!(tieout(&["eval", "exhibits/2025/exhibit.yaml", "(8)"]).ok(), "0.9429\n");
}
