//! Hints, hover and navigation. The figures are the 2025 filing's.

use serde_json::Value;

use super::client::Editor;
use super::{EXHIBIT, FILED, INPUTS, NONE, with_2025};
use crate::support::{Desk, root};

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
}

fn hover(editor: &mut Editor, name: &str, marked: &str) -> String {
    editor.ask("hover", name, marked)["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

#[test]
fn each_formula_has_its_figures_beside_it() {
    assert_has(
        &with_2025().hinted(EXHIBIT),
        &[
            "(8) = (6) * (7)«= 0.9429»\n",
            "input: (3a)«= 0.0876»\n",
            "(4a)[Total] = (2e) / (1.0 - (3a))«= 0.6823»\n",
            "(4a) / (4a)[Total]\"«= 51.55%  48.45%»",
            "indemnity.actual«= 0.4327  0.4252  0.4446  0.4145»",
            "claims[year]«= 18.44  15.85 … 10.12  9.80»",
            "latest + 2«= 2025»",
            "= actual\"«= indemnity 0.4327  0.4252  0.4446  0.4145; medical 0.3526  0.3251  0.3224  0.3375»",
        ],
    );
}

#[test]
fn a_figure_that_does_not_tie_is_marked_in_both_files() {
    let mut editor = with_2025();
    editor.open(FILED).edit(FILED, "(9): 0.9168", "(9): 0.9186");
    assert_has(&editor.hinted(EXHIBIT), &["current_lcm]«= 0.9168  ✗ filed 0.9186»"]);
    assert_eq!(editor.hinted(FILED), "(9): 0.9186«✗ computed 0.9168»\n");
    assert_eq!(
        editor.messages(FILED),
        ["[0.9186] tie_out: summary.(9) does not tie: it is filed as 0.9186, and computed as 0.9168"]
    );
}

#[test]
fn what_only_the_proof_can_find_is_marked_once_it_is_done() {
    let mut editor = with_2025();
    editor
        .put(FILED, &std::fs::read_to_string(root().join("tests/tie-out/2025-shared-digits.yaml")).unwrap());
    while editor.messages(FILED).is_empty() {
        editor.receive();
    }
    assert_has(&editor.messages(FILED)[0], &["tie_out: the filing does not tie out"]);
    assert_has(&editor.hinted(EXHIBIT), &["✗ (13)[Total] filed"]);
}

#[test]
fn hover_tells_of_lines_functions_axes_and_fields() {
    let mut editor = with_2025();
    let expected = "**summary.(6)** Indicated Change in Rates · `rate_change`\n\n```text\n(6) = (4a) / (5)\n  0.9330 = 0.6823 / 0.7313  (filed 0.9330)\n```";
    assert_eq!(hover(&mut editor, EXHIBIT, "(8) = (|6)"), expected);
    assert_has(
        &hover(&mut editor, EXHIBIT, "indemnity.(|7)"),
        &["**indemnity.(7)** Trended Loss Ratio", "2020     0.2943 = 0.4327 * 0.6802"],
    );
    assert_has(&hover(&mut editor, EXHIBIT, "(6) = (|3) * (4)"), &["**indemnity.(3)**", "**medical.(3)**"]);
    assert_has(&hover(&mut editor, EXHIBIT, "{loss_|limit}"), &["$1,979,451"]);
    assert_has(&hover(&mut editor, EXHIBIT, "= sum|product("), &["sumproduct(series, ...)", "gives"]);
    assert_has(
        &hover(&mut editor, EXHIBIT, "each: exp|erience"),
        &["a part of `year`, with 4 keys: 2020 to 2023"],
    );
    assert_has(&hover(&mut editor, EXHIBIT, "rolls|_from"), &["when `tieout new` starts the next filing"]);
    assert_has(&hover(editor.open(INPUTS), INPUTS, "(|5)"), &["Permissible Loss"]);
    assert_eq!(hover(&mut editor, EXHIBIT, "# the lat|est policy year"), "");
}

#[test]
fn a_label_stays_text() {
    let mut editor = Editor::start(Desk::new());
    editor.put("x.yaml", "lines:\n  - {label: '![a](b) <i>', formula: x = 1}\n");
    assert_has(&hover(&mut editor, "x.yaml", "|x = 1"), &["\\!\\[a\\](b) \\<i\\>"]);
}

#[test]
fn half_broken_text_keeps_what_can_be_known() {
    let mut editor = with_2025();
    editor.edit(EXHIBIT, "(13) = (8) * (12)", "(13) = (8) * ");
    assert_has(&hover(&mut editor, EXHIBIT, "(13) = (|8)"), &["0.9429"]);
    let hints = editor.hinted(EXHIBIT);
    assert!(hints.contains("«= 0.9168»") && !hints.contains("(13)"), "{hints}");

    // Without the row that is not YAML, nothing would be rounded, so only what is unchanged is shown.
    editor.edit(EXHIBIT, "(8) * }", "(8) * (12)}");
    assert_eq!(editor.messages(EXHIBIT), NONE);
    editor.edit(EXHIBIT, "round: 4", "round: \"4");
    assert_eq!(editor.messages(EXHIBIT).len(), 1);
    let hints = editor.hinted(EXHIBIT);
    assert!(hints.contains("input: (3a)«= 0.0876»") && !hints.contains("(6) = (4a)"), "{hints}");
    let found = editor.ask("definition", EXHIBIT, "(4a) / (|5)");
    assert_eq!(found[0]["range"]["start"], editor.place(EXHIBIT, "input: |(5)")["position"]);
}

/// The start of each row that a location is in.
fn rows(editor: &Editor, found: &Value) -> Vec<String> {
    let row = |at: &Value| {
        let name = [EXHIBIT, INPUTS, FILED]
            .into_iter()
            .find(|name| at["uri"].as_str().unwrap().ends_with(name))
            .unwrap();
        let text = editor.text(name);
        let row = text.lines().nth(at["range"]["start"]["line"].as_u64().unwrap() as usize).unwrap();
        format!(
            "{} in {}",
            editor.within(name, &at["range"]),
            row.trim().chars().take(20).collect::<String>()
        )
    };
    found.as_array().unwrap().iter().map(row).collect()
}

#[test]
fn definitions_and_references_cross_pages_and_files() {
    let mut editor = with_2025();
    editor.open(INPUTS).open(FILED);
    let mut find = |what, name, marked| {
        let found = editor.ask(what, name, marked);
        rows(&editor, &found)
    };
    assert_eq!(find("definition", EXHIBIT, "frequency.(|3)"), ["(3) in - {label: Frequency "]);
    assert_eq!(find("definition", INPUTS, "(3|a)"), ["(3a) in input: (3a)"]);
    assert_eq!(find("definition", FILED, "(1|b)"), ["(1a)..(1d)[Indemnity] in - (1a)..(1d)[Indemni"]);
    assert_eq!(find("definition", EXHIBIT, "> lat|est"), ["latest in latest: 2023  # the "]);
    assert_eq!(find("definition", EXHIBIT, "use: tre|nded"), ["trended in trended:"]);
    assert_eq!(
        find("references", EXHIBIT, "input: (1|6)"),
        [
            "(16) in rolls_from: (16)",
            "proposed_offset in - {label: Proposed O",
            "(16) in - {label: Proposed O",
            "(16) in formula: (17) = (14)",
            "(16) in (16): 0.9986"
        ]
    );
}

#[test]
fn the_outline_has_pages_and_their_lines() {
    let outline = with_2025().ask("documentSymbol", EXHIBIT, "|format");
    let names = |list: &Value| {
        list.as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(names(&outline)[7..], ["summary", "indemnity", "medical", "cpi", "frequency"]);
    assert_eq!(
        names(&outline[7]["children"])[1],
        "(1b) Policy Year 2021 Loss and Loss Adjustment Expense Ratio"
    );
}
