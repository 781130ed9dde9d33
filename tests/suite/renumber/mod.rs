//! Moving and renaming lines.

mod files;
mod text;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use tieout::Exhibit;

use crate::support::{Desk, bundled, seeded};

/// Every file under a folder, with its bytes.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let of = |path: PathBuf| {
        if path.is_dir() { contents(&path) } else { [(path.clone(), std::fs::read(path).unwrap())].into() }
    };
    folder.read_dir().unwrap().flat_map(|entry| of(entry.unwrap().path())).collect()
}

/// Asserts that the command is refused with these words, and writes nothing.
#[track_caller]
fn refused(desk: &Desk, command: &str, words: &str) -> String {
    let before = contents(&desk.path(""));
    let message = desk.type_in(command).refused(words);
    assert!(contents(&desk.path("")) == before, "{command} wrote something");
    message
}

/// Each figure's value and filed value, which no renumbering may change.
fn figures(desk: &Desk, path: &str) -> Vec<String> {
    let exhibit = Exhibit::open(desk.path(path)).unwrap();
    let account = exhibit.account_for_filed(desk.path(path).join("filed.yaml")).unwrap();
    let filed: BTreeMap<_, _> = account.cells.into_iter().map(|cell| (cell.reference, cell.value)).collect();
    let described =
        |figure: tieout::Figure| format!("{:?} {:?}", figure.value, filed.get(&Some(figure.reference)));
    exhibit.evaluate().unwrap().figures().map(described).collect()
}

#[test]
fn closing_the_gaps_undoes_making_room_in_every_bundled_exhibit() {
    let desk = Desk::with_filings();
    let (original, mut moved) = (contents(&desk.path("")), 0);
    for name in bundled() {
        let path = format!("filings/{name}");
        let before = figures(&desk, &path);
        for at in ["(1)", "(4)"] {
            let output = desk.run(&["renumber", &path, "--make-room", at]);
            assert_eq!(output.err, "", "{name}");
            moved += usize::from(output.ok().contains("Every figure is the same"));
            assert_eq!(figures(&desk, &path), before, "{name}");
            desk.run(&["renumber", &path, "--close-gaps"]).ok();
            assert!(contents(&desk.path("")) == original, "{name} at {at}");
        }
    }
    assert!(moved >= 12, "{moved}");
}

#[test]
fn room_is_made_by_number_or_by_letter() {
    let ids = |at: &str| {
        let desk = Desk::new();
        let lines =
            ["(1)", "(2a)", "(2b)", "(2c)", "(2d)", "(3)", "(3a)", "(5)"].map(|id| format!("{id} = 1"));
        desk.write("x.yaml", format!("lines: [{}]", lines.join(", ")))
            .type_in(&format!("renumber x.yaml {at}"))
            .ok();
        desk.read("x.yaml").replace(" = 1", "").replace("lines: ", "").replace(['(', ')', ','], "")
    };
    assert_eq!(ids("--make-room (3)"), "[1 2a 2b 2c 2d 4 4a 6]");
    assert_eq!(ids("--make-room 2a"), "[1 3a 3b 3c 3d 4 4a 6]");
    assert_eq!(ids("--make-room (2c)"), "[1 2a 2b 2d 2e 3 3a 5]");
    assert_eq!(ids("--make-room 2c --make-room 2c"), "[1 2a 2b 2e 2f 3 3a 5]");
    assert_eq!(ids("--make-room (6)"), "[1 2a 2b 2c 2d 3 3a 5]");
    assert_eq!(ids("--close-gaps"), "[1 2a 2b 2c 2d 3 3a 4]");
    assert_eq!(ids("2=7 1=5 5=1"), "[5 7a 7b 7c 7d 3 3a 1]");
    assert_eq!(ids("(2b)..(2d)=(10)..(12)"), "[1 2a 10 11 12 3 3a 5]");
}

#[test]
fn what_cannot_be_done_writes_nothing() {
    let desk = Desk::with_filings();
    for (asked, words) in [
        ("(5)=(6)", "summary.(5) and summary.(6) would both be (6)"),
        ("(5)=(30) (6)=(30)", "would both be (30)"),
        ("(5)=(30) (5)=(31)", "cannot become both"),
        ("(50)=(51)", "there is no line (50)"),
        ("(5)", "the old number or word, `=`, and the new one"),
        ("(5)=5.5", "there is no page"),
        ("(5)=a-b", "cannot be the name"),
        ("(5)=medical.(9)", "another page"),
        ("(4a)[Total]=(30)", "with all its keys"),
        ("--page medicle (5)=(30)", "did you mean `medical`?"),
        ("--make-room (1c)", "this run would be broken up"),
        ("--make-room weight", "at a line's number"),
        ("rate_change=residual_change", "would both be `residual_change`"),
        ("loss_limit=latest", "already the name of a param"),
        ("loss_ratio_2=second", "rename `loss_ratio`"),
        ("year=period", "is an axis"),
        ("--page medical --make-room (3)", "--page medical --page indemnity"),
        ("medical_trended=medical_final", "would not come out as asked"),
    ] {
        refused(&desk, &format!("renumber filings/2025 {asked}"), words);
    }
    desk.edit("filings/2025/exhibit.yaml", "(6) * (7)", "(6) * / (7)");
    refused(&desk, "renumber filings/2025 --make-room (5)", "something is missing");
}

#[test]
fn a_dry_run_shows_the_difference_and_writes_nothing() {
    let desk = Desk::with_filings();
    let before = contents(&desk.path(""));
    let shown = desk.type_in("renumber filings/2025 (5)=(30) --dry-run").ok();
    assert!(
        shown.contains("+++ filings/2025/inputs.yaml\n")
            && shown.contains("\n-  (5): 0.7313\n+  (30): 0.7313\n"),
        "{shown}"
    );
    assert!(contents(&desk.path("")) == before);
}

#[test]
fn a_draft_with_blank_inputs_is_renumbered() {
    let desk = Desk::with_filings();
    desk.type_in("new 2026 --from filings/2025 --param latest=2024 --param trend_to=2027-12-01").ok();
    let output = desk.type_in("renumber 2026 --make-room (3)");
    assert_eq!((output.status, output.err.as_str()), (0, ""));
    assert!(
        desk.read("2026/inputs.yaml")
            .contains("  # Permissible Loss and Loss Adjustment Ratio\n  (6):   # last year: 0.7313\n")
    );
}

#[test]
fn the_message_of_a_short_run_gives_a_command_that_works() {
    let desk = Desk::with_filings();
    desk.edit("filings/2025/exhibit.yaml", "last: 4", "last: 5").edit(
        "filings/2025/inputs.yaml",
        "{2020: 10%",
        "{2019: 0%, 2020: 10%",
    );
    let by_hand = Desk::new();
    for name in ["exhibit", "inputs"].map(|name| format!("filings/2025/{name}.yaml")) {
        by_hand.write(&name, desk.read(&name));
    }
    let message = by_hand.type_in("run filings/2025").refused("`experience` has 5 keys");
    for command in message.split("`tieout ").skip(1) {
        by_hand.type_in(command.split('`').next().unwrap()).ok();
    }
    let text =
        by_hand.read("filings/2025/exhibit.yaml").replace("..(1d)", "..(1e)").replace("..(2d)", "..(2e)");

    let fitted = desk.type_in("renumber filings/2025 --fit-runs");
    assert_eq!(desk.read("filings/2025/exhibit.yaml"), text);
    assert!(
        fitted.err.contains("filed.yaml:6:3: warning: (1a) may now stand for another key"),
        "{}",
        fitted.err
    );
    // The new year has no weight, so the filed result stands.
    assert_eq!(desk.type_in("eval filings/2025 residual_change").ok(), "0.9429\n");
}

#[test]
fn a_run_that_is_too_long_is_shortened_unless_its_last_line_is_read() {
    let desk = Desk::new();
    let text = "axes: {n: 1 .. 2}\nlines:\n  - {formula: (1)..(3) = n, each: n}\n  - (4) = sum((1)..(3))\n";
    refused(
        desk.write("x.yaml", format!("{text}  - (5) = (3)\n")),
        "renumber x.yaml --fit-runs",
        "there is no line (3)",
    );
    desk.write("x.yaml", text).type_in("renumber x.yaml --fit-runs").ok();
    assert_eq!(desk.read("x.yaml"), text.replace("..(3)", "..(2)"));
}

proptest! {
    #![proptest_config(seeded(24))]

    /// The same exhibit is written out with other numbers, which is what renumbering must give.
    #[test]
    fn any_shuffle_gives_the_exhibit_as_it_would_have_been_written(
        new in Just((1..=12).collect::<Vec<usize>>()).prop_shuffle(),
        reads in prop::collection::vec((any::<usize>(), any::<usize>(), 0..4_usize), 7),
    ) {
        let written = |number: &dyn Fn(usize) -> usize| {
            let line = |(index, &(a, b, style)): (usize, &(usize, usize, usize))| {
                let [own, a, b] = [index + 1, a % (index + 1), b % (index + 1)].map(|line| format!("({})", number(line)));
                match style {
                    0 => format!("      - {own} = {a} + 2 * {b}  # é\r\n"),
                    1 => format!("      - {{label: \"\\u00e9 {{{a}}}\", formula: '{own}={a}-{b}'}}\r\n"),
                    2 => format!("      - formula: >\r\n          {own} =\r\n          {a} * p.{b}\r\n"),
                    _ => format!("      - formula: {own} = {a} + q.(1)\r\n        require: {b} = {b}\r\n"),
                }
            };
            let lines: String = reads.iter().enumerate().map(line).collect();
            format!("pages:\r\n  p:\r\n    lines:\r\n      - {{input: ({0}), value: 3}}\r\n{lines}  q:\r\n    lines: [(1) = p.({0}), (2) = (1)]", number(0))
        };
        let desk = Desk::new();
        let moves: Vec<_> = (0..8).map(|line| format!("{}={}", line + 1, new[line])).collect();
        desk.write("x.yaml", written(&|line| line + 1)).type_in(&format!("renumber x.yaml {}", moves.join(" "))).ok();
        prop_assert_eq!(desk.read("x.yaml"), written(&|line| new[line]));
    }
}
