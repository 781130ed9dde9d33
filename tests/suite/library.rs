//! What the library gives a program that has its figures in memory.

use tieout::{Date, DiagnosticKind, Exhibit, Record, Setting, Status, Value};

use crate::support::{Desk, bundled, decimal, filing, filing_path, value};

const SMALL: &str = "\
axes: {state: {title: State, keys: [New York, Ohio], total: Total}}
pages:
  summary:
    - title: Premium
      lines:
        - {label: Earned, input: 'earned[state]', value: {New York: 10, Ohio: 30}, total: sum}
        - {input: start, value: 2025-12-01}
        - {formula: (1) = earned * 2, name: doubled, selectable: true}
        - end = start + 31
";
const TRIANGLE: &[u8] = b"year,12,24\n2023,100,150\n2024,200,\n";

fn small() -> Exhibit {
    Exhibit::from_yaml("small.yaml", SMALL).unwrap()
}

#[test]
fn typed_values_keep_their_digits() {
    let mut inputs = small().inputs().unwrap();
    inputs.set_value("earned[Ohio]", decimal("1.250")).unwrap();
    let results = inputs.set_value("start", Date::constant(2026, 1, 31)).unwrap().evaluate().unwrap();
    assert_eq!([value(&results, "earned[Total]"), value(&results, "end")], ["11.250", "2026-03-03"]);
    assert_eq!("8.76%".parse::<Value>().unwrap(), Value::from(decimal("0.0876")));
    assert!("soon".parse::<Value>().is_err());
}

#[test]
fn settings_are_given_all_together_or_not_at_all() {
    let mut inputs = small().inputs().unwrap();
    let good = Setting::new("earned", 70).at(&["new york"]);
    let bad = [
        Setting::new("earned", 1).at(&["Texas"]),
        Setting::new("earned", 1).at(&["Ohio", "Ohio"]),
        Setting::new("earned[Ohio]", 1).at(&["New York"]),
        Setting::new("start", 1).because("It has no formula"),
        Setting::new("doubled[Ohio]", 1).because(" "),
        Setting::spelled("start", "soon"),
        Setting::missing("end"),
    ];
    let error = inputs.apply(bad.iter().chain([&good]).cloned()).unwrap_err();
    assert_eq!(error.diagnostics().len(), bad.len(), "{error}");
    assert_eq!(value(&inputs.evaluate().unwrap(), "earned[Total]"), "40");
    assert_eq!(value(&inputs.apply([good]).unwrap().evaluate().unwrap(), "earned[Total]"), "100");
}

#[test]
fn a_figure_can_be_selected_or_missing() {
    let mut inputs = small().inputs().unwrap();
    let doubled = |inputs: &tieout::Inputs| inputs.evaluate().unwrap().figure("doubled[Ohio]").unwrap();
    inputs.apply([Setting::new("doubled[Ohio]", 55).because("A large loss")]).unwrap();
    assert_eq!((doubled(&inputs).status, doubled(&inputs).value), (Status::Selected, Some(55.into())));
    inputs.apply([Setting::missing("doubled[Ohio]")]).unwrap();
    assert_eq!((doubled(&inputs).status, doubled(&inputs).value), (Status::Computed, Some(60.into())));
    let error = inputs.apply([Setting::missing("start")]).unwrap().evaluate().unwrap_err();
    assert_eq!(error.diagnostics()[0].kind(), DiagnosticKind::MissingInput);
}

#[test]
fn inputs_and_filed_figures_come_from_memory() {
    let exhibit = small();
    let mut inputs = exhibit.inputs().unwrap();
    let results = inputs.read_bytes("more.csv", b"state,earned\nOhio,5\n").unwrap().evaluate().unwrap();
    let passed =
        |yaml: &[u8]| results.check(&exhibit.read_filed_bytes("f.yaml", yaml).unwrap()).unwrap().passed;
    assert!(passed(b"earned: {Total: 15}") && !passed(b"earned: {Total: 40}"));
    let error = inputs.read_bytes("more.csv", b"state,earned\nOhio,five\n").unwrap_err();
    assert!(error.to_string().starts_with("more.csv:2:6: "), "{error}");
    assert!(inputs.read_bytes("more", b"").is_err());
}

#[test]
fn a_data_file_comes_from_memory() {
    let open = |name| Exhibit::open_with(filing_path("development"), &[(name, TRIANGLE)]);
    let results = open("./triangle.csv").unwrap().evaluate().unwrap();
    // (150 + 200 * 1.5) * 1.05
    assert_eq!(results.value("ultimate[Total]").unwrap(), decimal("472.5").into());
    let error = open("triangel.csv").unwrap_err().to_string();
    assert!(
        error.contains("reads no file called triangel.csv") && error.contains("reads triangle.csv"),
        "{error}"
    );

    let yaml = "axes: {year: {}, age: {}}\nlines: [{input: 'paid[year][age]', file: paid.csv}]";
    let results =
        Exhibit::from_yaml_with("x.yaml", yaml, &[("paid.csv", TRIANGLE)]).unwrap().evaluate().unwrap();
    let row: Vec<_> = results.figures_of("paid[2023]").unwrap().into_iter().map(|it| it.shown).collect();
    assert_eq!(row, ["100", "150"]);
}

#[test]
fn pages_lines_and_axes_are_listed() {
    let exhibit = small();
    let [page] = &exhibit.pages()[..] else { panic!() };
    assert_eq!((page.name.as_deref(), page.title.as_deref()), (Some("summary"), Some("Premium")));
    let lines: Vec<_> = page.lines.iter().map(|it| (it.line.as_str(), it.input, it.axes.len())).collect();
    assert_eq!(lines, [("earned", true, 1), ("start", true, 0), ("(1)", false, 1), ("end", false, 0)]);
    let line = exhibit.line("doubled[Ohio]").unwrap();
    assert_eq!((line.reference.as_str(), line.location.line, line.selectable), ("summary.(1)", 8, true));
    assert_eq!(line.formulas, ["(1) = earned * 2"]);
    let [axis] = &exhibit.axes()[..] else { panic!() };
    assert_eq!((axis.keys.join("/"), axis.total.as_deref()), ("New York/Ohio".to_owned(), Some("Total")));
}

#[test]
fn the_listed_lines_hold_every_figure_of_each_bundled_exhibit() {
    for name in bundled() {
        let (exhibit, results) = (filing(&name), filing(&name).evaluate().unwrap());
        let lines = exhibit.lines();
        assert!(exhibit.pages().iter().flat_map(|page| &page.lines).eq(&lines), "{name}");
        let figures = lines.iter().flat_map(|line| results.figures_of(&line.reference).unwrap());
        assert!(figures.eq(results.figures()), "{name}");
    }
}

#[test]
fn an_export_never_replaces_a_file_that_was_read() {
    let (desk, exhibit) = (Desk::new(), small());
    let book = desk.path("book.xlsx");
    assert!(exhibit.evaluate().unwrap().export(&book, None, Record::Omitted).unwrap().is_empty());
    let again = exhibit.inputs().unwrap().read(&book).unwrap().evaluate().unwrap();
    assert!(
        again.export(&book, None, Record::Omitted).unwrap_err().to_string().contains("never overwritten")
    );
}
