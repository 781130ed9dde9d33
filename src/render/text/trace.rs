//! A trace as an indented tree.

use std::collections::HashMap;

use super::columns::{Align, columns};
use super::{BOLD, CAUTION, FAINT, INPUT, PLAIN, WIDTH, paint, paragraph, wrapped};
use crate::audit::{Direction, Step, Trace};
use crate::diagnostic::words::{commas, count, places};
use crate::eval::{Fit, FitPoint, Status, in_full};

/// Past this depth the tree stops moving right, or a long chain would be mostly spaces.
const DEEPEST_INDENT: usize = 16;

/// What happened between a formula's result and the figure shown, if anything did.
pub(crate) fn rounding_note(step: &Step) -> Option<String> {
    let (unrounded, value) = (step.unrounded?, step.figure.value?);
    match step.rounded_to {
        Some(count) if unrounded == value => {
            Some(format!("{value}, which rounding to {} leaves as it is", places(count)))
        }
        Some(count) => Some(format!("{}, rounded to {} is {value}", in_full(unrounded), places(count))),
        None => Some(format!("{}, not rounded", in_full(value)))
            .filter(|_| step.substituted.is_some() && in_full(value) != step.figure.shown),
    }
}

fn kind(status: Status) -> String {
    match status {
        Status::Overridden => paint(CAUTION, "overridden"),
        Status::Selected => paint(INPUT, "selected"),
        Status::Carried => paint(CAUTION, "carried input"),
        Status::Missing => paint(CAUTION, "missing"),
        Status::Param => paint(INPUT, "param"),
        _ => paint(INPUT, "input"),
    }
}

/// A row for each point of a fit.
pub(crate) fn fit_rows(fit: &Fit) -> Vec<String> {
    let row = |point: &FitPoint| {
        let fate = point.dropped.map_or("used".to_owned(), |end| format!("dropped as the {}", end.word()));
        format!("{}: x = {}, y = {}, {fate}", point.key, point.x, point.shown)
    };
    fit.points.iter().map(row).collect()
}

/// The rows under a figure's own.
fn details(step: &Step) -> Vec<String> {
    let place = paint(FAINT, step.location.citation());
    let mut rows = Vec::new();
    match (&step.formula, &step.substituted) {
        (Some(formula), Some(substituted)) => {
            rows.push(format!("{}  {place}", paint(PLAIN, formula)));
            // A copy or a key has nothing to work out, unless rounding then changes it.
            let is_worked = substituted.trim_matches(['(', ')']).parse::<crate::Decimal>().is_err()
                && *substituted != step.figure.shown;
            let rounding = rounding_note(step).filter(|_| is_worked || step.unrounded != step.figure.value);
            let working: Vec<_> =
                is_worked.then(|| substituted.clone()).into_iter().chain(rounding).collect();
            rows.extend((!working.is_empty()).then(|| paint(PLAIN, format!("= {}", working.join(" = ")))));
        }
        (formula, _) => {
            let unused = formula
                .as_ref()
                .map_or(String::new(), |formula| paint(PLAIN, format!(", in place of {formula}")));
            rows.push(format!("{}{unused}  {place}", kind(step.figure.status)));
            rows.extend(rounding_note(step).map(|note| paint(PLAIN, format!("= {note}"))));
        }
    }
    let remarks = [("judgment", &step.selection), ("source", &step.source), ("note", &step.note)]
        .into_iter()
        .filter_map(|(name, text)| Some((name, text.clone()?)));
    rows.extend(step.fits.iter().flat_map(fit_rows).map(|row| paint(FAINT, "point ") + &paint(PLAIN, row)));
    for (name, text) in remarks {
        let lead = |index: usize| if index == 0 { format!("{name}: ") } else { " ".repeat(name.len() + 2) };
        rows.extend(
            wrapped(&text, WIDTH - 20)
                .into_iter()
                .enumerate()
                .map(|(index, row)| paint(FAINT, lead(index)) + &row),
        );
    }
    rows
}

fn inputs(trace: &Trace) -> String {
    let mut rows = Vec::new();
    let mut remarks = indexmap::IndexSet::new();
    for Step { figure, location, source, note, reason, .. } in &trace.steps {
        let status = if figure.status == Status::Input { String::new() } else { kind(figure.status) };
        rows.push(vec![
            paint(PLAIN, &figure.reference),
            paint(INPUT, &figure.shown),
            status,
            paint(FAINT, location.citation()),
            paint(PLAIN, figure.label.as_deref().unwrap_or_default()),
        ]);
        let line = figure.reference.split('[').next().unwrap_or_default();
        remarks.extend(
            [("reason", reason), ("source", source), ("note", note)]
                .into_iter()
                .filter_map(|(name, text)| Some(format!("{line}, {name}: {}", text.as_ref()?))),
        );
    }
    let verb = if trace.roots.len() == 1 { "rests" } else { "rest" };
    let heading = paint(BOLD, format!("{} {verb} on {}", commas(&trace.roots), count(rows.len(), "input")));
    let remarks: String = remarks.iter().map(|remark| paragraph(PLAIN, "", remark)).collect();
    format!(
        "{heading}\n\n{}{}{remarks}",
        columns("", &[Align::Left, Align::Right, Align::Left], &rows),
        if remarks.is_empty() { "" } else { "\n" }
    )
}

pub(crate) fn trace(trace: &Trace) -> String {
    if trace.direction == Direction::Inputs {
        return inputs(trace);
    }
    let index: HashMap<_, _> =
        trace.steps.iter().enumerate().map(|(index, step)| (step.figure.reference.as_str(), index)).collect();
    let mut children = vec![Vec::new(); trace.steps.len()];
    trace
        .parents
        .iter()
        .enumerate()
        .for_each(|(child, parent)| parent.iter().for_each(|&parent| children[parent].push(child)));
    let mut is_shown = vec![false; trace.steps.len()];
    let mut text = String::new();
    // Each entry is a step, what leads its first row, and what leads the rows under it.
    let mut pending: Vec<_> =
        (0..trace.roots.len()).rev().map(|root| (root, String::new(), String::new())).collect();
    while let Some((number, branch, trunk)) = pending.pop() {
        let step = &trace.steps[number];
        is_shown[number] = true;
        let depth = if step.depth > DEEPEST_INDENT {
            paint(FAINT, format!("[depth {}] ", step.depth))
        } else {
            String::new()
        };
        let label =
            step.figure.label.as_deref().map_or(String::new(), |label| format!("  {}", paint(PLAIN, label)));
        let gap = if step.depth == 0 && number > 0 { "\n" } else { "" };
        text += &format!(
            "{gap}{branch}{depth}{}{label}\n",
            paint(BOLD, format!("{} = {}", step.figure.reference, step.figure.shown))
        );

        let mut rows = details(step);
        let others = step
            .next(trace.direction)
            .iter()
            .map(|reference| (reference, index.get(reference.as_str()).copied()))
            .filter(|(_, other)| other.is_none_or(|other| trace.parents[other] != Some(number)));
        let mut groups =
            [("shown above", Vec::new()), ("shown below", Vec::new()), ("goes on to", Vec::new())];
        others.for_each(|(reference, other)| {
            groups[other.map_or(2, |other| usize::from(!is_shown[other]))].1.push(reference)
        });
        for (name, references) in groups.iter().filter(|(_, references)| !references.is_empty()) {
            let named = if references.len() > 4 {
                format!("{} and {} more", commas(&references[..2]), references.len() - 2)
            } else {
                commas(references)
            };
            rows.push(paint(FAINT, format!("{name}: {named}")));
        }
        let stem = if children[number].is_empty() { "  " } else { "│ " };
        rows.iter().for_each(|row| text.extend([&trunk, stem, row, "\n"]));
        for (position, &child) in children[number].iter().rev().enumerate() {
            let (fork, below) = if position == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            pending.push((
                child,
                format!("{trunk}{fork}"),
                if step.depth < DEEPEST_INDENT { format!("{trunk}{below}") } else { trunk.clone() },
            ));
        }
    }
    if !trace.complete {
        let depth = trace.steps.last().map_or(0, |step| step.depth);
        text += &format!(
            "\nShown to depth {depth}. To go deeper, add --depth {} or --all, or trace a figure named above.\n",
            depth + 2
        );
    }
    text
}
