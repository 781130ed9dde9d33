//! Differences and reconciliations as text.

use super::columns::{Align, columns};
use super::{BOLD, FAINT, PLAIN, paint, paragraph};
use crate::audit::{Cause, CauseKind, Diff, Explanation, FigureChange, Grouping, LineChange, LineName};
use crate::diagnostic::words::count;
use crate::eval::{Figure, Status};
use crate::value::{Format, NumberStyle, Operator, Value};

/// A change with its sign, in the style of the figure that changed.
pub(super) fn signed(format: Format, change: Value) -> String {
    match format.fitted(change) {
        Format::Number(style) => Format::Number(NumberStyle { plus_sign: true, ..style }).show(change),
        other => other.show(change),
    }
}

fn shown(figure: Option<&Figure>) -> String {
    figure.map_or(String::new(), |figure| {
        if figure.status == Status::Overridden {
            format!("{} (overridden)", figure.shown)
        } else {
            figure.shown.clone()
        }
    })
}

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
        let (old, new) = (change.old.as_ref(), change.new.as_ref());
        let either = new.or(old)?;
        let lone = if old.is_none() {
            "added"
        } else if new.is_none() {
            "removed"
        } else {
            ""
        };
        let amount =
            change.change.map_or(lone.to_owned(), |amount| match (either.value, shown(old) == shown(new)) {
                (Some(Value::Date(_)), _) => format!("{} days", signed(Format::fixed(0), amount)),
                (_, true) => "hidden digits".to_owned(),
                _ => signed(change.format, amount),
            });
        let own_label = Some(&either.label)
            .filter(|own| last_label.replace((&either.line, *own)) != Some((&either.line, *own)));
        Some(vec![
            paint(PLAIN, &either.reference),
            shown(old),
            shown(new),
            amount,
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

/// The marks of causes that are not followed further back, and why they are not.
const MARKS: [(CauseKind, &str, &str); 2] = [
    (CauseKind::Method, "*", "The method of this line changed, so it is not followed further back."),
    (CauseKind::Keys, "+", "This line's formula uses its keys, such as the policy year, and those moved on."),
];

/// A cause's row, and under it a row for each figure of a small group.
fn cause_rows(cause: &Cause, effect: String) -> Vec<Vec<String>> {
    let values = |change: &FigureChange| [shown(change.old.as_ref()), shown(change.new.as_ref())];
    let (reference, [old, new], members) = match &cause.figures[..] {
        [only] => (only.new.as_ref().map_or(&cause.cause, |figure| &figure.reference), values(only), &[][..]),
        several => (&cause.cause, Default::default(), several),
    };
    let mark = MARKS
        .iter()
        .find(|(kind, ..)| *kind == cause.kind)
        .map_or(String::new(), |(_, mark, _)| format!(" {mark}"));
    let name = paint(PLAIN, cause.name.as_deref().unwrap_or_default());
    let mut rows = vec![vec![
        paint(PLAIN, format!("{reference}{mark}")),
        old,
        new,
        effect,
        name,
        label(cause.label.as_ref()),
    ]];
    let member = |member: &FigureChange| {
        let (was, is) = (member.old.as_ref()?, member.new.as_ref()?);
        let name = match () {
            () if !is.reference.starts_with(&format!("{}[", cause.cause)) => is.reference.clone(),
            () if was.keys == is.keys => is.keys.join(", "),
            () => format!("{} -> {}", was.keys.join(", "), is.keys.join(", ")),
        };
        Some([paint(FAINT, format!("  {name}"))].into_iter().chain(values(member)).collect())
    };
    match members.len() {
        ..=5 => rows.extend(members.iter().filter_map(member)),
        many => rows.push(vec![paint(FAINT, format!("  {}", count(many, "figure")))]),
    }
    rows
}

pub(crate) fn explanation(explanation: &Explanation) -> String {
    let Explanation { old, new, change, causes, format, .. } = explanation;
    let format = format.with_places((format.places() + 1).min(12));
    let at_places = |value: Value| value.rounded(format.places() as i32).unwrap_or(value);
    // What is shown must add up too, so the rounding row takes what the shown effects leave.
    let rounding = causes
        .iter()
        .try_fold(at_places(*change), |rest, cause| Operator::Subtract.apply(rest, at_places(cause.effect)))
        .unwrap_or(explanation.rounding);
    let mut rows = vec![["cause", "old", "new", "effect"].map(|heading| paint(FAINT, heading)).to_vec()];
    rows.extend(causes.iter().flat_map(|cause| cause_rows(cause, signed(format, cause.effect))));
    rows.push(vec!["rounding".to_owned(), String::new(), String::new(), signed(format, rounding)]);
    rows.push(
        [new.reference.clone(), shown(Some(old)), shown(Some(new)), signed(format, *change)]
            .map(|text| paint(BOLD, text))
            .to_vec(),
    );

    let was = if old.reference == new.reference { String::new() } else { format!(" (as {})", old.reference) };
    let title = new.label.as_deref().map_or(String::new(), |label| paragraph(BOLD, "", label));
    let heading =
        paragraph(PLAIN, "", &format!("{} moved from {}{was} to {}.", new.reference, old.shown, new.shown));
    let notes = [
        match explanation.grouping {
            Grouping::None => None,
            Grouping::Line => {
                Some("There are too many causes to take one by one, so they are grouped by line.")
            }
            Grouping::Page => {
                Some("There are too many causes to take one by one, so they are grouped by page.")
            }
            Grouping::Largest => Some(
                "There are too many causes to take one by one, so they are grouped by line, and the smallest lines together.",
            ),
        },
        Some(
            "Each effect is a Shapley value: the average over every order of the causes, with rounding off.",
        ),
    ];
    let marks = MARKS.iter().filter(|(kind, ..)| causes.iter().any(|cause| cause.kind == *kind));
    let marks = marks.map(|(kind, mark, meaning)| {
        let changed = causes.iter().filter(|cause| cause.kind == *kind && *kind == CauseKind::Method);
        let formulas = changed.map(|cause| {
            old_and_new(
                cause.old_formula.as_deref().unwrap_or("an input"),
                cause.new_formula.as_deref().unwrap_or("an input"),
            )
        });
        paragraph(PLAIN, &format!("{mark} "), meaning) + &formulas.collect::<String>()
    });
    let notes: String =
        marks.chain(notes.into_iter().flatten().map(|note| paragraph(PLAIN, "", note))).collect();
    format!(
        "{title}{heading}\n{}\n{notes}",
        columns("  ", &[Align::Left, Align::Right, Align::Right, Align::Right, Align::Left], &rows)
    )
}
