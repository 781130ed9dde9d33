//! Reports as CSV, in which users' text cannot become a spreadsheet's formula.

use std::fmt::Display;

use super::json::{cells_on, word};
use crate::audit::{Cause, Check, Diff, Explanation, Trace};
use crate::diagnostic::words::printable;
use crate::eval::Results;
use crate::figures::{Account, AccountCell};
use crate::model::PageId;
use crate::value::Value;
use crate::whatif::Sensitivity;

/// Text, with an apostrophe before it if Excel would take it for a formula.
pub(crate) fn text(text: impl Display) -> String {
    let text = printable(&text.to_string()).into_owned();
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

fn optional(value: Option<impl Display>) -> String {
    value.map(text).unwrap_or_default()
}

fn number(value: Option<Value>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub(crate) fn table<R: IntoIterator<Item = String>>(
    separator: u8,
    rows: impl IntoIterator<Item = R>,
) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(separator).flexible(true).from_writer(Vec::new());
    rows.into_iter().for_each(|row| _ = writer.write_record(row));
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}

pub(crate) fn headed<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    table(b',', std::iter::once(header.map(str::to_owned)).chain(rows))
}

pub(crate) fn exhibit(results: &Results, pages: &[PageId]) -> String {
    let row = |cell| {
        let figure = results.figure_of(cell);
        let (keys, status) = (text(figure.keys.join(", ")), word(&figure.status));
        [
            text(figure.reference),
            optional(figure.page),
            text(figure.line),
            keys,
            optional(figure.label),
            number(figure.value),
            figure.shown,
            figure.input.to_string(),
            status,
        ]
    };
    headed(
        ["ref", "page", "line", "key", "label", "value", "shown", "input", "status"],
        cells_on(results, pages).map(row),
    )
}

pub(crate) fn account(account: &Account) -> String {
    let row = |cell: &AccountCell| {
        let at = &cell.location;
        [
            text(&at.file),
            optional(at.sheet.as_ref()),
            optional(at.cell.as_ref()),
            at.line.to_string(),
            at.column.to_string(),
            text(&cell.text),
            word(&cell.read_as),
            optional(cell.reference.as_ref()),
            number(cell.value),
            word(&cell.reason),
        ]
    };
    let header = ["file", "sheet", "cell", "line", "column", "text", "read_as", "ref", "value", "reason"];
    headed(header, account.cells.iter().map(row))
}

pub(crate) fn checks(checks: &[Check]) -> String {
    let rows = checks.iter().flat_map(|check| {
        check.figures.iter().map(|tie| {
            let [filed, computed, low, high] = [
                Some(tie.filed),
                Some(tie.computed),
                tie.range.map(|range| range.low),
                tie.range.map(|range| range.high),
            ]
            .map(number);
            let (verdict, independent) = (word(&tie.verdict), tie.independent.to_string());
            [
                text(&check.exhibit),
                text(&tie.reference),
                optional(tie.label.as_ref()),
                verdict,
                independent,
                filed,
                computed,
                low,
                high,
                optional(tie.inherited_from.as_ref()),
                optional(tie.reason.as_ref()),
            ]
        })
    });
    headed(
        [
            "exhibit",
            "ref",
            "label",
            "verdict",
            "independent",
            "filed",
            "computed",
            "low",
            "high",
            "inherited_from",
            "reason",
        ],
        rows,
    )
}

pub(crate) fn trace(trace: &Trace) -> String {
    let rows = trace.steps.iter().map(|step| {
        let figure = &step.figure;
        let [label, formula, substituted, source, note] =
            [&figure.label, &step.formula, &step.substituted, &step.source, &step.note]
                .map(|field| optional(field.as_ref()));
        [
            text(&figure.reference),
            step.depth.to_string(),
            label,
            word(&figure.status),
            number(figure.value),
            number(step.unrounded),
            formula,
            substituted,
            text(step.location.citation()),
            source,
            note,
        ]
    });
    headed(
        [
            "ref",
            "depth",
            "label",
            "status",
            "value",
            "unrounded",
            "formula",
            "substituted",
            "location",
            "source",
            "note",
        ],
        rows,
    )
}

pub(crate) fn diff(diff: &Diff) -> String {
    let none = String::new;
    let lines = [("added", &diff.added), ("removed", &diff.removed)].into_iter().flat_map(|(kind, lines)| {
        lines.iter().map(move |line| {
            [kind.to_owned(), text(&line.reference), optional(line.label.as_ref()), none(), none(), none()]
        })
    });
    let changes = [
        ("renumbered", &diff.renumbered),
        ("formula", &diff.formulas),
        ("rounding", &diff.rounding),
        ("keys", &diff.keys),
    ]
    .into_iter()
    .flat_map(|(kind, changes)| {
        changes.iter().map(move |change| {
            [
                kind.to_owned(),
                text(&change.line.reference),
                optional(change.line.label.as_ref()),
                text(&change.old),
                text(&change.new),
                none(),
            ]
        })
    });
    let figures =
        [("input", &diff.inputs), ("result", &diff.results)].into_iter().flat_map(|(kind, changes)| {
            changes.iter().filter_map(move |change| {
                let figure = change.new.as_ref().or(change.old.as_ref())?;
                let [old, new] = [&change.old, &change.new]
                    .map(|side| number(side.as_ref().and_then(|figure| figure.value)));
                Some([
                    kind.to_owned(),
                    text(&figure.reference),
                    optional(figure.label.as_ref()),
                    old,
                    new,
                    number(change.change),
                ])
            })
        });
    headed(["kind", "ref", "label", "old", "new", "change"], lines.chain(changes).chain(figures))
}

pub(crate) fn explanation(explanation: &Explanation) -> String {
    let causes = explanation.causes.iter().map(|cause| {
        [text(&cause.cause), optional(cause.label.as_ref()), word(&cause.kind), cause.effect.to_string()]
    });
    let rounding =
        ["rounding".to_owned(), String::new(), "rounding".to_owned(), explanation.rounding.to_string()];
    headed(["cause", "label", "kind", "effect"], causes.chain([rounding]))
}

/// Every level of an explanation, each cause before its own.
pub(crate) fn causes(explanation: &Explanation) -> String {
    fn add(rows: &mut Vec<[String; 7]>, causes: &[Cause], depth: usize, parent: &str) {
        for cause in causes {
            let (label, kind) = (optional(cause.label.as_ref()), word(&cause.kind));
            let (effect, is_last) = (cause.effect.to_string(), cause.causes.is_empty().to_string());
            rows.push([text(&cause.cause), label, kind, effect, depth.to_string(), text(parent), is_last]);
            add(rows, &cause.causes, depth + 1, &cause.cause);
        }
    }
    let mut rows = Vec::new();
    add(&mut rows, &explanation.causes, 1, "");
    rows.push(
        ["rounding", "", "rounding", &explanation.rounding.to_string(), "1", "", "true"].map(str::to_owned),
    );
    headed(["cause", "label", "kind", "effect", "depth", "parent", "leaf"], rows.into_iter())
}

pub(crate) fn sensitivity(sensitivity: &Sensitivity) -> String {
    let rows = sensitivity.effects.iter().map(|effect| {
        let input = &effect.input;
        [
            text(&input.reference),
            optional(input.label.as_ref()),
            word(&input.status),
            number(input.value),
            number(effect.down),
            number(effect.up),
        ]
    });
    headed(["ref", "label", "status", "value", "down", "up"], rows)
}
