//! The lines and figures that changed, old beside new.

use maud::{Markup, html};
use similar::{Algorithm, DiffTag};

use crate::audit::{Diff, FigureChange, LineChange, LineName};
use crate::diagnostic::words::{count, thousands};
use crate::model::Map;

/// A page is for reading: CSV has the rest.
const MOST_FIGURES: usize = 2000;
const MOST_OF_A_LINE: usize = 150;
/// Finding what differs takes time with the square of a formula's words.
const MOST_WORDS: usize = 2000;

/// A formula's names, numbers, line numbers and signs.
fn words(text: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), text);
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    let word = |text: &str| text.find(|c| !is_part(c)).unwrap_or(text.len());
    while let Some(first) = rest.chars().next() {
        let end = match first {
            '(' if rest[1..].starts_with(|c: char| c.is_ascii_digit())
                && rest[1 + word(&rest[1..])..].starts_with(')') =>
            {
                word(&rest[1..]) + 2
            }
            _ => word(rest).max(first.len_utf8()),
        };
        words.push(&rest[..end]);
        rest = &rest[end..];
    }
    words
}

/// Two formulas, each with what the other lacks marked.
pub(super) fn marked(old: &str, new: &str) -> [Markup; 2] {
    let (was, is) = (words(old), words(new));
    if was.len().max(is.len()) > MOST_WORDS {
        return [html! { del { (old) } }, html! { ins { (new) } }];
    }
    let changes = similar::capture_diff_slices(Algorithm::Myers, &was, &is);
    let stretches = |is_old: bool| {
        let stretch = |change: &similar::DiffOp| {
            let text =
                if is_old { was[change.old_range()].concat() } else { is[change.new_range()].concat() };
            (change.tag() == DiffTag::Equal || text.trim().is_empty(), text)
        };
        changes.iter().map(stretch).collect::<Vec<_>>()
    };
    [
        html! { @for (is_kept, text) in stretches(true) { @if is_kept { (text) } @else { del { (text) } } } },
        html! { @for (is_kept, text) in stretches(false) { @if is_kept { (text) } @else { ins { (text) } } } },
    ]
}

fn heading(line: &LineName) -> Markup {
    html! { th scope="row" { @if let Some(label) = &line.label { (label) " " } small { code { (line.reference) } } } }
}

fn side_by_side(title: &str, rows: Vec<Markup>) -> Markup {
    html! {
        @if !rows.is_empty() {
            h3 { (title) }
            table.sides {
                thead { tr { th { "Line" } th { "Old" } th { "New" } } }
                tbody { @for row in rows { tr { (row) } } }
            }
        }
    }
}

fn formula(change: &LineChange) -> Markup {
    let [old, new] = marked(&change.old.replace("; ", "\n"), &change.new.replace("; ", "\n"));
    html! {
        (heading(&change.line))
        td { code { (old) } }
        td { code { (new) } @if change.old == change.new { small.member { "The text is the same, but it now names other lines." } } }
    }
}

fn plain(change: &LineChange) -> Markup {
    html! { (heading(&change.line)) td { (change.old) } td { (change.new) } }
}

/// The lines whose keys moved in the same way go together.
fn keys(changes: &[LineChange]) -> Vec<Markup> {
    let mut groups = Map::<_, Vec<_>>::default();
    for change in changes {
        groups.entry((&change.old, &change.new)).or_default().push(change.line.reference.as_str());
    }
    let row = |((old, new), lines): (_, Vec<_>)| html! { th scope="row" { small { code { (lines.join(", ")) } } } td { (old) } td { (new) } };
    groups.into_iter().map(row).collect()
}

/// Figures under their lines' labels.
fn figures(changes: &[&FigureChange]) -> Markup {
    let line =
        |change: &FigureChange| change.either().map(|figure| (figure.page.clone(), figure.line.clone()));
    let mut room = MOST_FIGURES;
    let lines = changes.chunk_by(|a, b| line(a) == line(b)).map(|changes| {
        let listed = changes.len().min(MOST_OF_A_LINE).min(room);
        room -= listed;
        &changes[..listed]
    });
    let lines: Vec<_> = lines.filter_map(|changes| Some((changes.first()?.either()?, changes))).collect();
    let unlisted = changes.len() - (MOST_FIGURES - room);
    html! {
        table.figures {
            thead { tr { th { "Line" } th { "Key" } th { "Old" } th { "New" } th { "Change" } } }
            @for (first, changes) in lines {
                tbody {
                    @for (index, change) in changes.iter().enumerate() {
                        tr {
                            @if index == 0 {
                                th scope="rowgroup" rowspan=(changes.len()) {
                                    @if let Some(label) = &first.label { (label) " " } small { code { (first.line_reference()) } }
                                }
                            }
                            td.key { (change.keys().join(" → ")) }
                            @for value in change.shown() { td { (value) } }
                            td { (change.amount()) }
                        }
                    }
                }
            }
        }
        @if unlisted > 0 { p.note { "And " (thousands(unlisted)) " more, which " code { "--format csv" } " lists." } }
    }
}

pub(super) fn restated(lines: &[Vec<&FigureChange>]) -> Markup {
    html! {
        @if !lines.is_empty() {
            section #restated {
                h2 { "Restated history" }
                p.note { "Both exhibits give these inputs for the same year or date, with different values." }
                (figures(&lines.concat()))
            }
        }
    }
}

pub(super) fn sections(diff: &Diff) -> Markup {
    let written = |line: &LineName| line.written.as_deref().unwrap_or_default().replace("; ", "\n");
    let removed =
        |line| html! { (heading(line)) td { code { del { (written(line)) } } } td.none { "removed" } };
    let added = |line| html! { (heading(line)) td.none { "added" } td { code { ins { (written(line)) } } } };
    let tables = [
        ("Formulas changed", diff.formulas.iter().map(formula).collect::<Vec<_>>()),
        ("Lines removed", diff.removed.iter().map(removed).collect()),
        ("Lines added", diff.added.iter().map(added).collect()),
        ("Lines renumbered", diff.renumbered.iter().map(plain).collect()),
        ("Rounding changed", diff.rounding.iter().map(plain).collect()),
        ("Keys changed", keys(&diff.keys)),
    ];
    let inputs: Vec<_> = diff.inputs.iter().collect();
    // Results at keys that only one exhibit has would swamp the rest, and their keys are listed above.
    let results: Vec<_> = diff.results.iter().filter(|change| change.change.is_some()).collect();
    html! {
        @if diff.is_empty() { p { "No differences." } }
        @if tables.iter().any(|(_, rows)| !rows.is_empty()) {
            section #lines { h2 { "Lines" } @for (title, rows) in tables { (side_by_side(title, rows)) } }
        }
        @for (id, title, changes, is_open) in [("inputs", "Inputs", &inputs, true), ("results", "Results", &results, results.len() <= 40)] {
            @if !changes.is_empty() {
                section id=(id) {
                    details open[is_open] {
                        summary { h2 { (title) " " small { (count(changes.len(), "figure")) " changed" } } }
                        (figures(changes))
                    }
                }
            }
        }
    }
}
