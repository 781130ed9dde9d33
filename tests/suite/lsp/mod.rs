//! The language server, through its protocol.

mod client;
mod reading;
mod writing;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use serde_json::{Value, json};

use crate::support::{Desk, bundled, seeded};
use client::{Editor, position};

const EXHIBIT: &str = "filings/2025/exhibit.yaml";
const INPUTS: &str = "filings/2025/inputs.yaml";
const FILED: &str = "filings/2025/filed.yaml";
const NONE: [&str; 0] = [];

fn with_2025() -> Editor {
    let mut editor = Editor::start(Desk::with_filings());
    editor.open(EXHIBIT);
    editor
}

#[test]
fn it_keeps_to_the_protocols_order_and_survives_what_is_not_the_protocol() {
    let mut editor = Editor::uninitialized(Desk::new());
    assert_eq!(editor.response("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(editor.request("initialize", json!({ "capabilities": {} }))["serverInfo"]["name"], "tieout");
    for garbled in [&b"{"[..], b"[]", b"\xff\xfe", b""] {
        editor.send(garbled);
        assert_eq!(editor.receive()["error"]["code"], -32700);
    }
    editor.notify("textDocument/didChange", json!({ "textDocument": 5 }));
    assert_eq!(editor.response("textDocument/hover", json!({ "position": "here" }))["error"]["code"], -32602);
    assert_eq!(editor.response("textDocument/dance", json!({}))["error"]["code"], -32601);

    // Half of a UTF-16 pair, in a file that has never been saved.
    editor.send(br#"{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:one","languageId":"tieout","version":1,"text":"lines: [{label: \ud83d \\ud83d, formula: x = y}]"}}}"#);
    assert_eq!(
        editor.receive()["params"]["diagnostics"][0]["range"]["start"],
        json!({ "line": 0, "character": 39 })
    );
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    assert_eq!(editor.response("textDocument/hover", json!({}))["error"]["code"], -32600);
    assert_eq!(editor.exit(), (Some(0), String::new()));
    assert_eq!(Editor::start(Desk::new()).exit().0, Some(1));
}

#[test]
fn a_request_that_is_cancelled_is_answered_once() {
    let mut editor = with_2025();
    editor.send(json!({ "id": "late", "method": "textDocument/hover", "params": editor.place(EXHIBIT, "(8) = (|6)") }).to_string().as_bytes());
    editor.notify("$/cancelRequest", json!({ "id": "late" }));
    let response =
        std::iter::repeat_with(|| editor.receive()).find(|message| message["id"] == "late").unwrap();
    // Whether the notice came in time is up to the threads.
    assert!(response["error"]["code"] == -32800 || response["result"]["contents"].is_object(), "{response}");
    editor.send(br#"{"id":"next","method":"shutdown"}"#);
    assert_eq!(
        std::iter::repeat_with(|| editor.receive()).find(|message| message.get("id").is_some()).unwrap()["id"],
        "next"
    );
}

#[test]
fn the_bundled_exhibits_have_no_messages_and_other_yaml_is_left_alone() {
    let mut editor = Editor::start(Desk::with_filings());
    for name in bundled().iter().map(|name| format!("filings/{name}/exhibit.yaml")) {
        assert_eq!(editor.open(&name).messages(&name), NONE, "{name}");
        assert!(editor.hinted(&name).contains("«= ") && !editor.hinted(&name).contains('✗'), "{name}");
    }
    assert_eq!(editor.put("workflow.yaml", "jobs: [").messages("workflow.yaml"), NONE);
    assert_eq!(editor.ask("hover", "workflow.yaml", "jo|bs"), Value::Null);
}

#[test]
fn messages_underline_the_text_at_fault_and_go_when_it_is_mended() {
    let (mut editor, name) = (Editor::start(Desk::new()), "the café/x.yaml");
    editor.put(name, "lines:\r\n  - {label: \"𝄞\u{a0}\\u00e9\", formula: \"größe = 2 \\u00d7 rat\"}\r\n  - formula: >\r\n      rate = 1 +\r\n      sqr(4.0)\r\n");
    assert_eq!(
        editor.messages(name),
        ["[rat] unknown_name: there is no line `rat`", "[sqr] unknown_name: there is no function `sqr`"]
    );
    assert_eq!(editor.edit(name, "rat\"", "rate\"").edit(name, "sqr", "sqrt").messages(name), NONE);
    assert_eq!(
        editor.edit(name, "1 +", "1 / 0 +").messages(name),
        ["[1 / 0] calculation: division by zero: 1 / 0"]
    );
    editor.close(name);
    assert_eq!(editor.messages(name), NONE);
}

#[test]
fn each_file_is_read_as_it_stands_in_the_editor() {
    let mut editor = with_2025();
    // The inputs file is not open, and has the message even so.
    editor.edit(EXHIBIT, "input: (5), between: 0 .. 1", "input: (5), between: 0 .. 0.5");
    assert_eq!(
        editor.messages(INPUTS),
        ["[0.7313] requirement: summary.(5) is 0.7313, but must be between 0 and 0.5"]
    );
    editor.open(INPUTS).edit(INPUTS, "0.7313", "0.5000");
    assert_eq!(editor.messages(INPUTS), NONE);
    // 0.6823 / 0.5
    assert!(editor.hinted(EXHIBIT).contains("(6) = (4a) / (5)«= 1.3646  ✗ filed 0.9330»"));
    editor.close(INPUTS);
    assert_eq!(editor.messages(INPUTS).len(), 1);
    editor.desk.edit(INPUTS, "0.7313", "0.4");
    editor.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": editor.uri(INPUTS), "type": 2 }] }),
    );
    assert_eq!(editor.messages(INPUTS), NONE);
}

#[test]
fn an_exhibit_sees_the_unsaved_text_of_one_that_it_uses() {
    let desk = Desk::new();
    desk.write("a/exhibit.yaml", "lines: [{input: x}, y = x]").write("a/inputs.yaml", "x: 1");
    let mut editor = Editor::start(desk);
    assert!(editor.put("b.yaml", "uses: {a: a}\nlines: [z = a.y * 2]").hinted("b.yaml").contains("«= 2»"));
    assert!(editor.put("a/inputs.yaml", "x: 21").hinted("b.yaml").contains("«= 42»"));
    let found = editor.ask("definition", "b.yaml", "a.|y");
    assert_eq!(editor.within("a/exhibit.yaml", &found[0]["range"]), "y = x");
}

#[test]
fn the_page_follows_the_text_and_is_withheld_while_it_is_wrong() {
    let mut editor = with_2025();
    let params = json!({ "textDocument": { "uri": editor.uri(EXHIBIT) } });
    let page =
        editor.edit(EXHIBIT, "status: Filed", "status: Amended").request("tieout/page", params.clone());
    assert!(page["html"].as_str().is_some_and(|html| html.contains("Amended") && html.contains("0.9429")));
    let page = editor.edit(EXHIBIT, "(6) * (7)", "(6) * (70)").request("tieout/page", params);
    assert_eq!(page, json!({ "html": null, "mistake": "there is no line (70) on the page `summary`" }));
}

const SMALL: &str = "title: \"É {(2)}\"\nparams: {n: 2}\naxes: {k: {keys: 1 .. n, total: All}}\nuses: {}\ntemplates:\n  t: {takes: a, lines: ['${a}_x = 1']}\npages:\n  p:\n    - columns: k\n      lines:\n        - {input: '(1)[k]', value: {1: 2, 2: 3}, name: one}\n        - formula: >\n            (2) = sum((3a)..(3b),\n            p.(1)[1])  # 𝄞\n          note: See line (1).\n        - {formula: (3a)..(3b) = one, each: k}\n        - {use: t, with: {a: y}}\n";

#[test]
fn no_text_makes_any_request_fail() {
    const PIECES: [&str; 26] = [
        "", "(", ")", "[", "]", "{", "}", "\"", "'", "\\", ": ", "- ", "\n", "\r", "\t", "#", "..", ".", "$",
        "*a", "&a ", "é", "𝄞", "\u{a0}", "\0", "(1)",
    ];
    let (mut editor, mut runner) =
        (Editor::start(Desk::new()), proptest::test_runner::TestRunner::new(seeded(1)));
    let cases = (prop::collection::vec((any::<usize>(), 0..6_usize, 0..PIECES.len()), 1..4), any::<usize>());
    for round in 0..160 {
        let (changes, cut) = cases.new_tree(&mut runner).unwrap().current();
        let (name, whole) = match round % 4 {
            0 => ("x/inputs.yaml", "p:\n  (1): {1: 5, 2: {value: 6, note: 'é'}}\n"),
            _ => ("x/exhibit.yaml", SMALL),
        };
        let (mut text, mut at) = (whole.to_owned(), 0);
        if round % 4 == 0 {
            editor.put("x/exhibit.yaml", SMALL);
        }
        for (start, length, piece) in changes {
            at = text.floor_char_boundary(start % (text.len() + 1));
            text.replace_range(at..text.ceil_char_boundary(at + length), PIECES[piece]);
            at += PIECES[piece].len();
        }
        editor.put(name, &text[..if round % 5 == 0 { at } else { text.len() }]);
        for offset in [at, text.floor_char_boundary(cut % (text.len() + 1))] {
            let (start, uri) = (position(&text, offset), editor.uri(name));
            let range = json!({ "start": start, "end": { "line": 99, "character": 99 } });
            let params = json!({ "textDocument": { "uri": uri }, "position": start, "range": range, "context": {}, "newName": "(9)" });
            for what in [
                "hover",
                "completion",
                "signatureHelp",
                "definition",
                "references",
                "documentSymbol",
                "inlayHint",
                "codeAction",
                "rename",
            ] {
                let response = editor.response(&format!("textDocument/{what}"), params.clone());
                assert!(
                    response.get("result").is_some()
                        || what == "rename" && response["error"]["code"] == -32803,
                    "{what} at {offset} in {text:?}: {response}"
                );
            }
        }
        if round % 4 == 0 {
            editor.close(name);
        }
    }
    // A panic that was caught would have left its message.
    assert_eq!(editor.exit().1, "");
}
