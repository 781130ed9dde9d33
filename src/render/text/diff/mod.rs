//! Differences and reconciliations as text.

mod explanation;

pub(crate) use self::explanation::explanation;
use super::columns::{Align, columns};
use super::{BOLD, FAINT, PLAIN, paint, paragraph};
pub(super) use crate::audit::signed;
use crate::audit::{Diff, FigureChange, LineChange, LineName};
use crate::diagnostic::words::count;

fn label(label: Option<&String>) -> String {
    paint(FAINT, label.map_or("", String::as_str))
}

fn section(title: &str, body: String) -> Option<String> {
    (!body.is_empty()).then(|| format!("{}\n{body}", paint(BOLD, title)))
}

fn lines(lines: &[LineName]) -> String {
    columns(
        "  ",
        &[Align::Left],
        &lines
            .iter()
            .map(|line| vec![paint(PLAIN, &line.reference), label(line.label.as_ref())])
            .collect::<Vec<_>>(),
    )
}

fn short_changes(changes: &[LineChange], name: impl Fn(&LineChange) -> &str) -> String {
    let row = |change: &LineChange| {
        vec![
            paint(PLAIN, name(change)),
            paint(PLAIN, &change.old),
            "->".to_owned(),
            paint(PLAIN, &change.new),
            label(change.line.label.as_ref()),
        ]
    };
    columns("  ", &[Align::Left], &changes.iter().map(row).collect::<Vec<_>>())
}

fn figures<'c>(changes: impl Iterator<Item = &'c FigureChange>) -> String {
    let mut last_label = None;
    let row = |change: &'c FigureChange| {
        let (either, [old, new]) = (change.either()?, change.shown());
        let own_label = Some(&either.label)
            .filter(|own| last_label.replace((&either.line, *own)) != Some((&either.line, *own)));
        Some(vec![
            paint(PLAIN, &either.reference),
            old,
            new,
            change.amount(),
            label(own_label.and_then(Option::as_ref)),
        ])
    };
    let mut rows: Vec<_> = changes.filter_map(row).collect();
    rows.splice(
        0..0,
        (!rows.is_empty())
            .then(|| ["", "old", "new", "change"].map(|heading| paint(FAINT, heading)).to_vec()),
    );
    columns("  ", &[Align::Left, Align::Right, Align::Right, Align::Right, Align::Left], &rows)
}

/// The lines whose keys moved in the same way go together.
fn key_changes(changes: &[LineChange]) -> String {
    let mut groups = indexmap::IndexMap::<_, Vec<_>>::new();
    changes.iter().for_each(|change| {
        groups.entry((&change.old, &change.new)).or_default().push(change.line.reference.as_str())
    });
    groups
        .iter()
        .map(|((old, new), lines)| {
            paragraph(PLAIN, "  ", &format!("{old} -> {new}")) + &paragraph(FAINT, "    ", &lines.join(", "))
        })
        .collect()
}

fn old_and_new(old: &str, new: &str) -> String {
    paragraph(PLAIN, "    old: ", old) + &paragraph(PLAIN, "    new: ", new)
}

pub(crate) fn diff(diff: &Diff) -> String {
    let formula = |change: &LineChange| {
        let heading =
            format!("  {}  {}", paint(PLAIN, &change.line.reference), label(change.line.label.as_ref()));
        let same = if change.old == change.new {
            "    The text is the same, but it now names other lines.\n"
        } else {
            ""
        };
        format!("{}\n{}{same}", heading.trim_end(), old_and_new(&change.old, &change.new))
    };
    let sections = [
        section("Lines removed", lines(&diff.removed)),
        section("Lines added", lines(&diff.added)),
        section("Lines renumbered", short_changes(&diff.renumbered, |_| "")),
        section("Formulas changed", diff.formulas.iter().map(formula).collect()),
        section("Rounding changed", short_changes(&diff.rounding, |change| &change.line.reference)),
        section("Keys changed", key_changes(&diff.keys)),
        section("Inputs changed", figures(diff.inputs.iter())),
        // Results at keys that only one exhibit has would swamp the rest, and their keys are listed above.
        section("Results changed", figures(diff.results.iter().filter(|change| change.change.is_some()))),
        diff.is_empty().then(|| "No differences.\n".to_owned()),
    ];
    let heading = format!("old: {}\nnew: {}\n", paint(PLAIN, &diff.old), paint(PLAIN, &diff.new));
    std::iter::once(heading).chain(sections.into_iter().flatten()).collect::<Vec<_>>().join("\n")
}

/// What moved between two saves: the inputs, then the first results.
pub(crate) fn moved(diff: &Diff) -> String {
    const LISTED: usize = 40;
    let is_visible = |change: &&FigureChange| {
        change.old.as_ref().zip(change.new.as_ref()).is_some_and(|(old, new)| old.shown != new.shown)
    };
    let changes: Vec<_> = diff.inputs.iter().chain(&diff.results).filter(is_visible).collect();
    let rest = changes
        .len()
        .checked_sub(LISTED + 1)
        .map_or(String::new(), |more| format!("  and {} more\n", more + 1));
    let mut parts: Vec<_> =
        [section("Lines removed", lines(&diff.removed)), section("Lines added", lines(&diff.added))]
            .into_iter()
            .flatten()
            .collect();
    parts.push(
        section(
            &format!("{} moved", count(changes.len(), "figure")),
            figures(changes.into_iter().take(LISTED)) + &rest,
        )
        .unwrap_or_else(|| "No figure moved.\n".to_owned()),
    );
    parts.join("\n")
}
