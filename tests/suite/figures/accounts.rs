//! The `account` command.

use super::layouts::EXHIBIT;
use crate::support::{Desk, years};

#[test]
fn a_file_with_a_mistake_still_gets_its_account_in_every_format() {
    let desk = Desk::new();
    desk.write("exhibit.yaml", EXHIBIT)
        .write("inputs.csv", "=Title\u{1b}[2J\nline,value\n(1),5%\n(2),oops\n");
    let text = desk.type_in("account .");
    assert!(text.status == 2 && text.err.contains("`oops` is not a number") && !text.out.contains('\u{1b}'));
    assert!(text.out.ends_with("1 figure read, 1 cell passed over and 1 cell refused.\n"), "{}", text.out);

    let csv = desk.type_in("account . inputs.csv --format csv").out;
    let rows: Vec<_> = csv.lines().collect();
    assert_eq!(rows[0], "file,sheet,cell,line,column,text,read_as,ref,value,reason");
    assert!(
        rows[1].starts_with("inputs.csv,,A1,1,1,'=Title") && rows[1].ends_with("passed_over,,,words"),
        "{csv}"
    );
    assert_eq!(rows[5], "inputs.csv,,B3,3,5,5%,figure,(1),0.05,");

    let json: serde_json::Value =
        serde_json::from_str(&desk.type_in("account . inputs.csv --format json").out).unwrap();
    let expected = serde_json::json!({
        "location": { "file": "inputs.csv", "line": 3, "column": 5, "cell": "B3" },
        "text": "5%", "read_as": "figure", "ref": "(1)", "value": "0.05", "reason": null,
    });
    assert_eq!(json["cells"][4], expected);
    desk.type_in("account . --filed").refused("has no file of filed figures");
}

#[test]
fn every_way_of_writing_a_filings_inputs_accounts_for_the_same_figures() {
    let desk = Desk::with_filings();
    let year = years().pop().unwrap();
    let figures = |arguments: &str| {
        let output = desk.type_in(&format!("account filings/{year} {arguments} --format json"));
        assert_eq!(output.err, "", "{arguments}");
        let cells = output.json()["cells"].as_array().unwrap().clone();
        assert!(cells.iter().all(|cell| cell["read_as"] != "refused"), "{arguments}");
        let mut figures: Vec<_> =
            cells.iter().filter_map(|cell| Some(cell["ref"].as_str()?.to_owned())).collect();
        // An export also gives the params, which are on no page.
        figures.retain(|reference| reference.contains('.'));
        figures.sort();
        figures
    };
    let run = desk.type_in(&format!("run filings/{year} --format json")).json();
    let inputs = run["cells"].as_array().unwrap().iter().filter(|cell| cell["input"] == true);
    let mut expected: Vec<_> = inputs.map(|cell| cell["ref"].as_str().unwrap().to_owned()).collect();
    expected.sort();
    for (command, file) in
        [("inputs", "a.yaml"), ("inputs", "a.csv"), ("inputs", "a.xlsx"), ("export", "b.xlsx")]
    {
        desk.type_in(&format!("{command} filings/{year} -o {file}")).ok();
        assert_eq!(figures(file), expected, "{file}");
    }
    assert!(figures("--filed").len() > 100);
}
