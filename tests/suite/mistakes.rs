//! Each broken exhibit in `tests/mistakes` gets the message in its snapshot.
//!
//! A case is a YAML file or a folder. It is run with `run`, and must be refused unless its name
//! starts with `warning`.

use tieout::{Diagnostic, DiagnosticKind, Exhibit};

use crate::support::{Desk, SMALLEST, entries, root, run_in, snapshot, stem};

#[test]
fn each_mistake_has_its_message() {
    let folder = root().join("tests/mistakes");
    for path in entries(&folder) {
        let name = stem(&path);
        let output = run_in(&folder, &["run".as_ref(), path.file_name().unwrap()]);
        assert_eq!(output.status, if name.starts_with("warning") { 0 } else { 2 }, "{name}: {}", output.err);
        assert!(output.status == 0 || output.out.is_empty(), "{name} printed figures");
        let place: Vec<_> = output.err.split(':').take(3).collect();
        assert!(
            place[0].starts_with(&name) && place[1..].iter().all(|number| number.parse::<u32>().is_ok()),
            "{name}: {}",
            output.err
        );
        snapshot(&format!("mistake-{name}"), &output.err);
    }
}

#[test]
fn messages_are_json_when_the_output_is() {
    let desk = Desk::new();
    let message = desk
        .write("x.yaml", SMALLEST.replace("(4a))", "(4b))"))
        .type_in("run x.yaml --format json")
        .refused("");
    let json: serde_json::Value = serde_json::from_str(&message).unwrap();
    let expected = serde_json::json!({
        "severity": "error", "message": "there is no line (4b)", "hint": "did you mean `(4a)`?",
        "location": { "file": "x.yaml", "line": 6, "column": 22 }, "details": [], "related": [],
        "kind": "unknown_name", "suggestions": ["(4a)"],
        "range": { "start": { "file": "x.yaml", "line": 6, "column": 22 }, "end": { "file": "x.yaml", "line": 6, "column": 26 } },
    });
    assert_eq!(json["diagnostics"], serde_json::json!([expected]));
}

fn messages_of(yaml: &str) -> Vec<Diagnostic> {
    Exhibit::from_yaml("x.yaml", yaml)
        .and_then(|exhibit| exhibit.evaluate())
        .expect_err(yaml)
        .diagnostics()
        .to_vec()
}

/// The text in the range of the only message.
#[track_caller]
fn underlined(yaml: &str) -> String {
    let [message] = &messages_of(yaml)[..] else { panic!("{yaml}\n{:#?}", messages_of(yaml)) };
    let range = message.range().unwrap();
    let [start, end] = [range.start, range.end].map(|at| {
        let row: usize = yaml.split_inclusive('\n').take(at.line - 1).map(str::len).sum();
        row + yaml[row..].chars().take(at.column - 1).map(char::len_utf8).sum::<usize>()
    });
    yaml[start..end].to_owned()
}

#[test]
fn the_range_is_the_text_at_fault_however_it_is_written() {
    for line in [
        "y = x + xx",
        "{label: Prämie 𝄞, formula: y = x × xx + x}",
        r#""y = x\t+ \x78 \u00d7 \U00000078 + xx + x""#,
        "\"y = x + \\\n      x + xx\"",
        "'y = x +\n\n      xx'",
        "y = x +\n    x + xx +\n    x",
        "formula: >-  # x + x\n      y = x +\n      xx * x",
        "formula: |\n      y = x\n        - xx\n      + x",
        r##"{label: '"# it''s'' {x} x x', formula: "y = x \u002b xx"}"##,
        "label: \"\\\"x\\\" is \\u00e9\\u00e9 {x} and {xx}\"\n    formula: y = x",
        "label: >\n      # - 'x' is {x},\n      : and {xx}\n    formula: y = x",
        "label: ''\n    note: \"a\\n \"\n    formula: 'y = x\n      + xx'",
    ] {
        for end in ["\n", "\r\n"] {
            let yaml = format!("lines:\n  - {{input: x, value: 0.50}}\n  - {line}\n").replace('\n', end);
            assert_eq!(underlined(&yaml), "xx", "{yaml}");
        }
    }
    assert_eq!(underlined(r#"lines: ["y = 1 + \x78\u0078 * 2"]"#), r"\x78\u0078");
    assert_eq!(underlined("lines:\n  - {formula: y = 1, label: {a: b}}\n"), "{a: b}");
}

#[test]
fn a_quote_that_runs_on_to_a_later_one_is_blamed_where_it_opens() {
    for first in ["formula: \"x = 1", "{formula: \"x = 1}", "\"x = 1"] {
        let message =
            &messages_of(&format!("lines:\n  - {first}\n  - y = 2\n  - label: \"Z\"\n    formula: z = 3\n"))
                [0];
        assert_eq!(
            (message.message(), message.location().unwrap().line),
            ("this quote is never closed", 2),
            "{first}"
        );
    }
}

#[test]
fn a_mistake_in_a_template_is_where_it_was_typed() {
    let using = |body: &str, value: &str| {
        format!(
            "templates:\n  t: {{takes: a, lines: [\"{body}\"]}}\nlines:\n  - x = 1\n  - {{use: t, with: {{a: {value}}}}}\n"
        )
    };
    assert_eq!(underlined(&using("y = $a + xx", "x * x * x * x * x * x * x * x")), "xx");
    assert_eq!(underlined(&using("y = x + $a", "x * xx")), "xx");
    assert_eq!(underlined(&using("y = x + ${a}_z + x", "x")), "${a}_z");
}

#[test]
fn each_message_has_its_kind() {
    use DiagnosticKind::*;
    for (yaml, kind) in [
        ("uses: {a: nowhere.yaml}\nlines: [x = 1]", File),
        ("lines: [x = 1", Yaml),
        ("lines: [{formula: x = 1, rond: 2}]", Field),
        ("lines: [x = 1 +]", Syntax),
        ("lines: [{formula: x = 1, label: '{'}]", Syntax),
        ("lines: [x = y]", UnknownName),
        ("lines: [x = sun(1.0)]", UnknownName),
        ("axes: {n: 1 .. 3}\nlines: [{formula: (1)..(2) = n, each: n}]", RunLength),
        ("lines: [x = y, y = x]", Loop),
        ("lines: [{formula: x = 1, round: many}]", Layout),
        ("lines: [{input: x, value: many}, y = x]", Figures),
        ("lines: [{input: x}, y = x]", MissingInput),
        ("lines: [{formula: x = 2, between: 0 .. 1}]", Requirement),
        ("lines: [x = 1 / 0]", Calculation),
    ] {
        assert_eq!(messages_of(yaml).iter().map(Diagnostic::kind).collect::<Vec<_>>(), [kind], "{yaml}");
    }
}

#[test]
fn one_misspelt_field_gives_one_message() {
    let text = std::fs::read_to_string(root().join("exhibits/2025/exhibit.yaml")).unwrap();
    let schema = crate::support::tieout(&["schema"]).json();
    let kinds = schema["definitions"].as_object().unwrap().values().chain([&schema]);
    let fields: std::collections::BTreeSet<_> =
        kinds.flat_map(|kind| kind["properties"].as_object().unwrap().keys()).collect();
    for field in &fields {
        let key = format!("{field}:");
        let Some((at, _)) = text.match_indices(&key).find(|(at, _)| text[..*at].ends_with([' ', '\n', '{']))
        else {
            continue;
        };
        for slip in [format!("{field}e"), "zzz".to_owned()].into_iter().filter(|slip| !fields.contains(slip))
        {
            assert_eq!(
                underlined(&format!("{}{slip}{}", &text[..at], &text[at + field.len()..])),
                slip,
                "{field}"
            );
        }
    }
}

#[test]
fn a_key_that_is_given_twice_gives_one_message() {
    for (yaml, key) in [
        ("params:\n  n: 1\n  n: 2\nlines: [x = n]", "n"),
        ("axes: {n: 1 .. 2, n: 1 .. 3}\nlines: ['x[n] = n']", "n"),
        ("pages:\n  a: {lines: [x = 1]}\n  a: {lines: [y = 1]}\n  b: {lines: [z = a.x + a.y]}", "a"),
        ("lines:\n  - formula: x = 1\n    formula: y = 2\n  - z = x + y", "formula"),
    ] {
        assert_eq!(underlined(yaml), key);
    }
}
