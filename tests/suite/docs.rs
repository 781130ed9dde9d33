//! The manual's examples work, and print what it says they print.
//!
//! A page is followed from the top in a folder of its own. A comment before a fenced block says what
//! to do with it: `<!-- file NAME -->` or `<!-- edit NAME -->`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::commands::command_names;
use crate::support::{Desk, entries, filing, root, tieout, years};

fn pages() -> Vec<PathBuf> {
    let manual =
        entries("docs").into_iter().filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    manual.chain([root().join("README.md")]).collect()
}

fn page(name: &str) -> String {
    fs::read_to_string(root().join("docs").join(name)).unwrap()
}

/// Whether `actual` is `expected`, where a row of `...` stands for any rows.
fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"...", rest)) => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        Some((row, rest)) => actual.first() == Some(row) && matches(rest, &actual[1..]),
    }
}

fn run_console(desk: &Desk, block: &[&str]) {
    for rows in block.chunk_by(|_, next| !next.starts_with("$ ")) {
        let command = ["$ tieout ", "$ cargo run --release -- "]
            .iter()
            .find_map(|start| rows[0].strip_prefix(start))
            .unwrap();
        let output = desk.type_in(command);
        let printed = output.out + &output.err;
        assert!(
            rows.len() > 1 && matches(&rows[1..], &printed.lines().collect::<Vec<_>>()),
            "{} prints:\n{printed}",
            rows[0]
        );
    }
}

fn apply_diff(desk: &Desk, name: &str, block: &[&str]) {
    for hunk in block.split(|row| *row == "...") {
        let without = |sign: char| {
            hunk.iter()
                .filter(|row| !row.starts_with(sign))
                .map(|row| &row[1..])
                .collect::<Vec<_>>()
                .join("\n")
        };
        desk.edit(name, &without('+'), &without('-'));
    }
}

pub(crate) fn follow(path: &Path, desk: &Desk) {
    let text = fs::read_to_string(path).unwrap();
    let (mut rows, mut before) = (text.lines(), "");
    while let Some(row) = rows.next() {
        if let Some(language) = row.strip_prefix("```") {
            let block: Vec<_> = rows.by_ref().take_while(|row| *row != "```").collect();
            match before.split(' ').collect::<Vec<_>>()[..] {
                ["<!--", "file", name, "-->"] => _ = desk.write(name, block.join("\n") + "\n"),
                ["<!--", "edit", name, "-->"] => apply_diff(desk, name, &block),
                _ if language == "console" => run_console(desk, &block),
                _ => {}
            }
        }
        before = row;
    }
}

#[test]
fn each_example_prints_what_is_shown() {
    for path in pages() {
        let desk = Desk::new();
        desk.type_in("examples exhibits").ok();
        follow(&path, &desk);
    }
}

#[test]
fn each_link_leads_somewhere_and_the_readme_lists_each_page() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for path in pages() {
        assert!(
            path.ends_with("README.md")
                || readme.contains(&format!("(docs/{})", path.file_name().unwrap().display())),
            "{path:?}"
        );
        let text = fs::read_to_string(&path).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
            .filter(|link| !link.starts_with("http"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target =
                fs::read(if file.is_empty() { path.clone() } else { path.with_file_name(file) }).expect(link);
            let has_heading = String::from_utf8_lossy(&target)
                .to_lowercase()
                .contains(&format!("# {}\n", heading.replace('-', " ")));
            assert!(heading.is_empty() || has_heading, "{path:?}: {link}");
        }
    }
}

#[test]
fn the_references_are_complete() {
    assert_eq!(page("functions.md"), tieout(&["functions", "--format", "markdown"]).ok());
    let commands = page("commands.md");
    for name in command_names() {
        let help = tieout(&[&name, "--help"]).ok();
        let options =
            help.split([' ', '\n', ',', ';']).filter(|word| word.starts_with("--") && *word != "--help");
        assert!(options.chain([name.as_str()]).all(|word| commands.contains(&format!("`{word}"))), "{name}");
    }
    let (schema, fields) = (tieout(&["schema"]).json(), page("exhibit-file.md"));
    for kind in schema["definitions"].as_object().unwrap().values().chain([&schema]) {
        for (field, about) in kind["properties"].as_object().unwrap() {
            assert!(fields.contains(&format!("`{field}`")) && about["description"].is_string(), "{field}");
        }
    }
}

#[test]
fn the_counts_of_the_filings_are_current() {
    for year in years() {
        let exhibit = filing(&year);
        let tally = exhibit.evaluate().unwrap().check(&exhibit.filed().unwrap().unwrap()).unwrap().summary;
        let row = format!(
            "| {year} | {} | {} | {} | {} |",
            tally.filed, tally.exact, tally.rounding, tally.not_independent
        );
        assert!(page("filings.md").contains(&row), "docs/filings.md needs the row {row}");
    }
}
