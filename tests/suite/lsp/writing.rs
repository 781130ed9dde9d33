//! Completion, quick fixes and rename.

use serde_json::{Value, json};

use super::client::Editor;
use super::{EXHIBIT, FILED, INPUTS, NONE, with_2025};
use crate::support::Desk;

/// Types in place of `old`, with the cursor at `|`. Gives the labels, and the row as the first would leave it.
#[track_caller]
fn offered(editor: &mut Editor, name: &str, old: &str, typed: &str) -> (Vec<String>, String) {
    let original = editor.text(name);
    let start = original.find(old).expect(old);
    editor.edit(name, old, &typed.replace('|', ""));
    let at = super::position(&editor.text(name), start + typed.find('|').unwrap());
    let list = editor.request(
        "textDocument/completion",
        json!({ "textDocument": { "uri": editor.uri(name) }, "position": at }),
    );
    let mut items: Vec<_> = list["items"].as_array().into_iter().flatten().collect();
    items.sort_by_key(|item| item["sortText"].as_str());
    let text = editor.edited(name, &items.iter().take(1).map(|item| item["textEdit"].clone()).collect());
    let row =
        text.lines().nth(at["line"].as_u64().unwrap() as usize).unwrap_or_default().trim_start().to_owned();
    editor.put(name, &original);
    (items.iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect(), row)
}

#[test]
fn completion_knows_where_it_is() {
    let mut editor = with_2025();
    let (formula, field) = ("formula: (17) = (14) * (16) / (15)", "name: adjusted_voluntary_change");
    for (old, typed, labels, row) in [
        (formula, "formula: (17) = (4|)", "(4a) (4b)", "formula: (17) = (4a)"),
        (formula, "formula: (17) = sum((3|", "(3a) (3b)", "formula: (17) = sum((3a)"),
        (
            formula,
            "formula: (17) = 2 * permiss|",
            "permissible_ratio (5)",
            "formula: (17) = 2 * permissible_ratio",
        ),
        (formula, "formula: (17) = 1 - excess fac|", "(3a)", "formula: (17) = 1 - (3a)"),
        (formula, "formula: \"(17) = benefit ch|", "(7)", "formula: \"(17) = (7)"),
        (formula, "formula: (17) = frequency.(|", "(1) (2) (3)", "formula: (17) = frequency.(1)"),
        (formula, "formula: (17) = cpi.ro|", "rolling", "formula: (17) = cpi.rolling"),
        (
            formula,
            "formula: (17) = (4a)[M|]",
            "Medical medical_points months_from",
            "formula: (17) = (4a)[Medical]",
        ),
        (
            formula,
            "formula: \"(17) = medical.(7)[202|",
            "2020 2021 2022 2023",
            "formula: \"(17) = medical.(7)[2020",
        ),
        (formula, "formula: >\n            (17) = 1 +\n            sumpr|", "sumproduct", "sumproduct"),
        (formula, "formula: (17) = 1  # sumpr|", "", "formula: (17) = 1  # sumpr"),
        (field, "rou|", "round", "round: "),
        (field, "each: ex|", "experience", "each: experience"),
        (field, "total: a|", "average", "total: average"),
        (field, "note: Up by {loss_li|}", "loss_limit", "note: Up by {loss_limit}"),
        (field, "note: Up by loss_li|", "", "note: Up by loss_li"),
        (
            "input: loss_limit, inline: true",
            "input: loss_limit, inl|",
            "inline",
            "- {label: Loss Limit, input: loss_limit, inline: , hidden: true}",
        ),
        ("columns: group", "colu|", "columns", "columns: "),
        ("- y = severity", "- y = norm|", "normalized", "- y = normalized"),
        ("status: Filed", "sta|", "status", "status: "),
    ] {
        let (found, first) = offered(&mut editor, EXHIBIT, old, typed);
        let own: Vec<_> = found.iter().filter(|label| !label.contains('.')).map(String::as_str).collect();
        assert_eq!((own.join(" ").as_str(), first.as_str()), (labels, row), "{typed}");
    }
}

#[test]
fn completion_in_a_file_of_figures_offers_what_it_may_give() {
    let mut editor = with_2025();
    editor.open(INPUTS);
    assert_eq!(
        offered(&mut editor, INPUTS, "(7): 1.0106", "benefit|"),
        (vec!["(7)".to_owned()], "(7): ".to_owned())
    );
    assert_eq!(
        offered(&mut editor, INPUTS, "(7): 1.0106", "(1|").0,
        ["(10)", "(11)", "(12)", "(15)", "(16)"]
    );
    assert_eq!(offered(&mut editor, INPUTS, "Office: 0.9752", "O|").0, ["Office", "Other"]);
    assert_eq!(offered(&mut editor, INPUTS, "frequency:", "fr|").0, ["frequency"]);
}

#[test]
fn completion_works_in_a_file_that_has_never_been_whole() {
    let mut editor = Editor::start(Desk::new());
    editor.put("x.yaml", "lines:\n  - {label: Earned Premium, input: (1)}\n  - {formula: \"(2) = prem\n");
    assert_eq!(editor.ask("completion", "x.yaml", "= prem|")["items"][0]["label"], "(1)");
    editor.put("x.yaml", "lines:\n  - x = round(max(1, 2), ");
    let help = editor.ask("signatureHelp", "x.yaml", "2), |");
    assert!(
        help["signatures"][0]["label"].as_str().unwrap().starts_with("round(")
            && help["activeParameter"] == 1,
        "{help}"
    );
}

#[test]
fn did_you_mean_is_a_quick_fix() {
    let mut editor = with_2025();
    editor.open(INPUTS);
    for (name, right, slip) in [
        (EXHIBIT, "frequency.normalized", "frequency.norm|lized"),
        (EXHIBIT, "frequency.(3)", "frequ|ncy.(3)"),
        (EXHIBIT, "= sumproduct(", "= sump|rodct("),
        (EXHIBIT, "(4a)[Total] - (4a)[Indemnity]", "(4a)[Total] - (4a)[Indem|nty]"),
        (EXHIBIT, "rolls_from: (11)", "rols_|from: (11)"),
        (INPUTS, "loss_limit", "los|_limit"),
        (INPUTS, "Office", "Of|ice"),
    ] {
        let original = editor.text(name);
        let fixes = editor.edit(name, right, &slip.replace('|', "")).ask("codeAction", name, slip);
        assert_eq!(editor.changed(name, &fixes[0]["edit"]), original, "{slip}");
        editor.put(name, &original);
    }
}

fn rename(editor: &mut Editor, name: &str, marked: &str, new: &str) -> Value {
    let mut params = editor.place(name, marked);
    params["newName"] = new.into();
    editor.response("textDocument/rename", params)
}

/// Asserts that an edit does to the unsaved files what the command does to them once they are saved.
#[track_caller]
fn assert_is_command(editor: &Editor, edit: &Value, asked: &str) {
    let desk = Desk::new();
    [EXHIBIT, INPUTS, FILED].iter().for_each(|name| _ = desk.write(name, editor.text(name)));
    assert!(desk.type_in(&format!("renumber filings/2025 {asked}")).ok().contains("Changed"));
    [EXHIBIT, INPUTS, FILED]
        .iter()
        .for_each(|name| assert_eq!(editor.changed(name, edit), desk.read(name), "{asked}"));
}

#[test]
fn rename_is_renumber_on_the_unsaved_text() {
    let mut editor = with_2025();
    editor.edit(EXHIBIT, "status: Filed", "# é𝄞\nstatus: Was {(5)}").open(INPUTS);
    assert_eq!(editor.ask("prepareRename", EXHIBIT, "frequency.(|3)")["placeholder"], "(3)");
    assert_eq!(editor.ask("prepareRename", EXHIBIT, "sta|tus"), Value::Null);
    for (name, marked, new, asked) in [
        (EXHIBIT, "(4a) / (|5)", "(30)", "5=30"),
        (INPUTS, "loss_|limit", "cap", "loss_limit=cap"),
        (EXHIBIT, "name: loss_r|atio", "ratio", "loss_ratio=ratio"),
        (EXHIBIT, "medical.(|7)", "8", "--page medical --page indemnity 7=8"),
    ] {
        let response = rename(&mut editor, name, marked, new);
        assert_is_command(&editor, &response["result"], asked);
    }
    let clash = rename(&mut editor, EXHIBIT, "(4a) / (|5)", "(6)");
    assert!(clash["error"]["message"].as_str().unwrap().contains("would both be (6)"));
    assert!(editor.desk.read(EXHIBIT).contains("status: Filed"));
}

#[test]
fn room_is_made_and_runs_are_fitted_from_the_editor() {
    let mut editor = with_2025();
    let offer = editor.ask("codeAction", EXHIBIT, "input: (3|a)")[0]["command"].clone();
    assert_eq!(offer["title"], "Make room at (3a)");
    editor.request("workspace/executeCommand", offer);
    let asked = editor.others.pop().unwrap();
    assert!(
        editor.others.pop().unwrap()["params"]["message"]
            .as_str()
            .unwrap()
            .contains("3 files. Save them all")
    );
    assert_eq!(asked["method"], "workspace/applyEdit");
    assert_is_command(&editor, &asked["params"]["edit"], "--make-room 3a");

    editor.put(FILED, "").edit(EXHIBIT, "last: 4", "last: 5").open(INPUTS).edit(
        INPUTS,
        "{2020",
        "{2019: 0%, 2020",
    );
    let fix = editor.ask("codeAction", EXHIBIT, "- (1a).|.(1d)")[0]["edit"].clone();
    assert_is_command(&editor, &fix, "--fit-runs");
    let fitted = editor.changed(EXHIBIT, &fix);
    assert_eq!(editor.put(EXHIBIT, &fitted).messages(EXHIBIT), NONE);
}
