//! Generated exhibits, exported and recalculated: every cell agrees with the engine, or has a warning.

use std::collections::BTreeMap;
use std::fmt::Write;

use tieout::{Results, Status, Value};

use super::cases::KINDS;
use super::draft::{DECIDED, Dice, Draft, exhibit};
use super::{examples, recalculated};
use crate::support::{float, tieout};
use crate::workbooks::{cells, rezipped};

const CASES_OF_A_KIND: usize = 60;
const CASES_OF_A_FUNCTION: usize = 12;
const CASES_IN_A_WORKBOOK: usize = 120;

/// One set of formulas, with the figures that are exported and others that are typed over them.
struct Case {
    kind: String,
    drafts: [Draft; 2],
}

fn formulas(draft: &Draft) -> Vec<&str> {
    draft.lines.lines().filter(|line| line.contains("formula")).collect()
}

/// `wanted` cases that the engine has results for.
fn generate(kind: &str, wanted: usize, write: impl Fn(&mut Draft)) -> Vec<Case> {
    // Each kind has its own seeds, so a new one changes no other's cases. `TIEOUT_SEED=7` draws others.
    let start = std::env::var("TIEOUT_SEED").map_or(0, |seed| seed.parse().unwrap());
    let first = kind
        .bytes()
        .fold(start, |seed: u64, byte| Dice(seed ^ u64::from(byte)).below(1 << 40).cast_unsigned());
    let case = |seed: u64| {
        let drafts = [false, true].map(|is_retyped| Draft::new(seed, is_retyped)).map(|mut draft| {
            write(&mut draft);
            draft
        });
        let is_sound = formulas(&drafts[0]) == formulas(&drafts[1])
            && drafts.iter().all(|draft| exhibit(&draft.lines).is_ok());
        is_sound.then(|| Case { kind: kind.to_owned(), drafts })
    };
    let cases: Vec<_> = (first..).take(50 * wanted).filter_map(case).take(wanted).collect();
    assert_eq!(
        cases.len(),
        wanted,
        "too few cases of `{kind}` have a result; give a function an example that bears varying"
    );
    cases
}

fn of_every_function(each: usize) -> Vec<Case> {
    let table = tieout(&["functions", "--format", "json"]).json();
    let mut cases = Vec::new();
    for function in table["functions"].as_array().unwrap() {
        let (name, example) = (function["name"].as_str().unwrap(), function["example"].as_str().unwrap());
        let own = generate(name, each, |draft| examples::call_like(draft, example));
        assert!(
            own.iter().any(|case| case.drafts[0].lines != case.drafts[1].lines),
            "nothing varies in {example}"
        );
        cases.extend(own);
    }
    cases
}

fn number(value: Value) -> f64 {
    match value {
        Value::Date(date) => {
            date.duration_since(tieout::Date::constant(1899, 12, 30)).as_hours() as f64 / 24.0
        }
        number => float(number),
    }
}

/// The workbook with the inputs of `lines` typed into it, before any rounding of theirs.
fn retyped(workbook: &[u8], lines: &str) -> Vec<u8> {
    let inputs = lines.lines().filter(|line| line.contains("{input"));
    let unrounded = |line: &str| {
        line.split_once(", round").map_or(format!("{line}\n"), |(start, _)| format!("{start}}}\n"))
    };
    let (typed, cells) = (exhibit(&inputs.map(unrounded).collect::<String>()).unwrap(), cells(workbook));
    let values: BTreeMap<_, _> = typed
        .figures()
        .map(|figure| (cells[&figure.reference].address.as_str(), number(figure.value.unwrap())))
        .collect();
    let retype = |cell: &str| match cell.split_once('"').and_then(|(address, _)| values.get(address)) {
        Some(value) => {
            let (start, end) = (cell.find("<v>").unwrap(), cell.find("</v>").unwrap());
            format!("{}<v>{value}{}", &cell[..start], &cell[end..])
        }
        None => cell.to_owned(),
    };
    rezipped(workbook, |part, xml| match part {
        "xl/worksheets/sheet1.xml" => xml.split("<c r=\"").map(retype).collect::<Vec<_>>().join("<c r=\""),
        _ => xml,
    })
}

/// What became of the cells, with one of the two sets of figures.
#[derive(Debug, Default)]
struct Tally {
    agreeing: usize,
    warned: usize,
    /// Those of the warned that did come out otherwise.
    rightly_warned: usize,
    past_twelve_digits: usize,
    wrong: usize,
}

/// Holds a recalculated workbook to the results, and describes each cell that differs unwarned.
fn compare(
    cases: &[Case],
    draw: usize,
    results: &Results,
    saved: &[u8],
    tally: &mut Tally,
    report: &mut String,
) {
    let tieout::Workbook { bytes: afresh, warnings, .. } = results.to_xlsx(None).unwrap();
    assert!(warnings.len() < 100, "some warnings may have been dropped");
    let warned: Vec<_> =
        warnings.iter().map(|warning| warning.message().split(' ').next().unwrap()).collect();
    let (cells, afresh) = (cells(saved), cells(&afresh));
    for figure in results.figures().filter(|figure| figure.status == Status::Computed) {
        let (name, expected) = (&figure.reference, number(figure.value.unwrap()));
        let tolerance =
            if name.contains(DECIDED) { 1e-14 * expected.abs() } else { (1e-9 * expected.abs()).max(1e-12) };
        let found = calamine::DataType::as_f64(&cells[name].stored)
            .or(calamine::DataType::get_datetime(&cells[name].stored).map(|date| date.as_f64()));
        let agrees = found.is_some_and(|found| (found - expected).abs() <= tolerance);
        let rests_on_a_warning = || {
            let trace =
                results.trace(name, tieout::Direction::Precedents, tieout::Depth::All).unwrap().to_string();
            warned.iter().any(|warned| trace.split_whitespace().any(|word| word == *warned))
        };
        // LibreOffice's ROUNDUP and ROUNDDOWN see 12 digits. The export avoids them only if its own figures need more.
        let is_long = |formula: &str| formula.contains(".MATH(");
        if draw == 1 && !agrees && is_long(&afresh[name].formula) && !is_long(&cells[name].formula) {
            tally.past_twelve_digits += 1;
        } else if warned.contains(&name.as_str()) {
            println!("Warned of {name}, which is {expected}: {:?}", cells[name]);
            tally.warned += 1;
            tally.rightly_warned += usize::from(!agrees);
        } else if agrees {
            tally.agreeing += 1;
        } else if !rests_on_a_warning() {
            tally.wrong += 1;
            let case = cases.iter().find(|case| name.starts_with(&case.drafts[0].prefix)).unwrap();
            let (kind, lines, when) =
                (&case.kind, &case.drafts[draw].lines, ["as exported", "retyped"][draw]);
            writeln!(report, "{kind}, {when}: {name} is {expected}, not {:?}\n{lines}", cells[name]).unwrap();
        }
    }
}

#[test]
fn every_entry_of_the_function_table_can_be_generated_and_exported() {
    let cases = of_every_function(3);
    let lines: String = cases.iter().map(|case| case.drafts[0].lines.as_str()).collect();
    let warnings = exhibit(&lines).unwrap().to_xlsx(None).unwrap().warnings;
    assert!(!warnings.iter().any(|warning| warning.message().contains("written as a value")), "{warnings:?}");
}

#[test]
#[ignore = "needs LibreOffice"]
fn generated_exhibits_recalculate_to_the_engines_figures() {
    let mut cases = of_every_function(CASES_OF_A_FUNCTION);
    cases.extend(KINDS.iter().flat_map(|(kind, write)| generate(kind, CASES_OF_A_KIND, write)));
    let (mut expected, mut workbooks) = (Vec::new(), Vec::new());
    for cases in cases.chunks(CASES_IN_A_WORKBOOK) {
        let lines =
            [0, 1].map(|draw| cases.iter().map(|case| case.drafts[draw].lines.as_str()).collect::<String>());
        let results = lines.each_ref().map(|lines| exhibit(lines).unwrap());
        let workbook = results[0].to_xlsx(None).unwrap().bytes;
        workbooks.extend(lines.iter().map(|lines| retyped(&workbook, lines)));
        expected.extend(results.into_iter().enumerate().map(|(draw, results)| (cases, draw, results)));
    }
    let (mut tallies, mut report) = (<[Tally; 2]>::default(), String::new());
    for ((cases, draw, results), saved) in expected.iter().zip(recalculated(&workbooks)) {
        compare(cases, *draw, results, &saved, &mut tallies[*draw], &mut report);
    }
    println!("{} cases. As exported: {:?}. Retyped: {:?}", cases.len(), tallies[0], tallies[1]);
    assert!(report.is_empty(), "{report}");
    // Warning of everything would pass the test above.
    assert!(tallies.iter().all(|tally| tally.warned * 50 < tally.agreeing), "{tallies:?}");
}
