//! Each broken exhibit in `tests/mistakes` gets the message in its snapshot.
//!
//! A case is a YAML file or a folder. It is run with `run`, and must be refused unless its name
//! starts with `warning`.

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
    });
    assert_eq!(json["diagnostics"], serde_json::json!([expected]));
}
