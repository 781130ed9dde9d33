//! The data from which the page's script fills the trace panel.

use serde::Serialize;

use super::Document;
use crate::audit::{Tie, Verdict};
use crate::diagnostic::{Location, base_name};
use crate::eval::Status;
use crate::model::{CellId, Map};
use crate::render::text::{fit_rows, rounding_note};

/// The `Trace` of `exhibit.js`.
#[derive(Serialize)]
struct Entry<'d> {
    id: &'d str,
    name: String,
    shown: String,
    label: String,
    /// Headings and their text.
    facts: Vec<(&'static str, String)>,
    /// Positions in the list of entries.
    precedents: Vec<usize>,
    dependents: Vec<usize>,
}

fn verdict(tie: &Tie) -> String {
    let range = matches!(tie.verdict, Verdict::Rounding | Verdict::Differs | Verdict::Inherited)
        .then(|| format!("the filed figures before it allow {}", tie.range_text()));
    let parts =
        [Some(format!("{}: filed as {}", tie.verdict.word(), tie.show(tie.filed))), range, tie.remark()];
    parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

impl Document<'_> {
    /// JSON that is safe inside a `<script>`.
    pub(super) fn traces(&self) -> String {
        let results = self.results;
        let ties: Map<_, _> =
            self.check.iter().flat_map(|check| &check.figures).map(|tie| (tie.cell, tie)).collect();
        let entry = |cell: CellId| {
            let step = results.step(cell, 0);
            let given = match step.figure.status {
                Status::Input => Some("An input"),
                Status::Carried => Some("An input carried from the last filing, and not yet confirmed"),
                Status::Selected => Some("A selection"),
                Status::Param => Some("A param"),
                Status::Overridden => Some("Overridden: set in place of its formula"),
                _ => None,
            };
            let unfiled = given.is_none().then(|| "no filed value".to_owned());
            let written =
                Location { file: base_name(&step.location.file).to_owned(), ..step.location.clone() }
                    .citation();
            let rounding =
                rounding_note(&step).or_else(|| step.substituted.as_ref().map(|_| "none".to_owned()));
            let first = [
                ("Given", given.map(str::to_owned)),
                ("Formula", step.formula.clone()),
                ("Values put in", step.substituted.clone()),
                ("Rounding", rounding),
            ];
            let fits = step.fits.iter().map(|fit| ("Points of the fit", Some(fit_rows(fit).join("\n"))));
            let last = [
                ("Judgment", step.selection.clone()),
                ("Source", step.source.clone()),
                ("Note", step.note.clone()),
                ("Written at", Some(written)),
                ("Tie-out", ties.get(&cell).map(|tie| verdict(tie)).or(unfiled)),
            ];
            Entry {
                id: &self.anchors[cell.index()],
                facts: first
                    .into_iter()
                    .chain(fits)
                    .chain(last)
                    .filter_map(|(heading, text)| Some((heading, text?)))
                    .collect(),
                name: step.figure.reference,
                shown: step.figure.shown,
                label: step.figure.label.unwrap_or_default(),
                precedents: results.precedents(cell).into_iter().map(CellId::index).collect(),
                dependents: results.dependents(cell).into_iter().map(CellId::index).collect(),
            }
        };
        let entries: Vec<_> = (0..self.anchors.len()).map(CellId::new).map(entry).collect();
        serde_json::to_string(&entries).unwrap_or_default().replace('<', "\\u003c")
    }
}
