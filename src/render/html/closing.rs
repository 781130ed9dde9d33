//! The closing page: status, tie-out, params, version and source files.

use maud::{Markup, html};

use super::Document;
use crate::audit::{Check, Verdict};
use crate::diagnostic::words::count;
use crate::figures::Filed;
use crate::render::record;

impl Document<'_> {
    pub(super) fn closing(&self, filed: Option<&Filed>) -> Markup {
        let (results, model) = (self.results, self.results.model());
        let departures = record::departures(results);
        html! {
            h2 { "Record" }
            p { "Status of the filing: " strong { (results.words(&results.plan().captions.status).unwrap_or_else(|| "not stated".to_owned())) } ". Computed by " (record::VERSION) "." }
            h3 { "Tie-out" }
            @if let Some(check) = &self.check { (self.tie_out(check)) } @else { p { "This exhibit has no filed figures, so it is not tied out." } }
            @if !departures.is_empty() {
                h3 { "Figures Set or Carried" }
                table.record { @for (cell, how) in departures { tr { th scope="row" { a href=(self.address(cell)) { (model.reference(cell)) } } td { (results.shown(cell)) } td { (how) } } } }
            }
            @if model.all_params().next().is_some() {
                h3 { "Params" }
                table.record { @for line in model.all_params() { tr { th scope="row" { (model[line].id) } td { (self.figure(model[line].first_cell, None)) } } } }
            }
            @if model.workings().next().is_some() {
                h3 { "Parts That Many Formulas Share" }
                table.record { @for cell in model.workings().flat_map(|line| model[line].cells()) { tr { th scope="row" { (model.reference(cell)) } td { (self.figure(cell, None)) } } } }
            }
            h3 { "Source Files and Their SHA-256" }
            table.record { @for (name, digest) in record::digests(results, filed) { tr { th scope="row" { (name) } td { code { (digest) } } } } }
        }
    }

    fn tie_out(&self, check: &Check) -> Markup {
        let notable = check
            .figures
            .iter()
            .filter(|tie| !tie.independent || matches!(tie.verdict, Verdict::Differs | Verdict::Erratum));
        let notable: Vec<_> = notable.collect();
        html! {
            p { strong { (record::outcome(check)) "." } " " (count(check.summary.filed, "filed figure")) " in all; " (count(check.summary.unfiled, "computed figure")) " with no filed value." }
            @for words in record::grounds(check) { p { (words) } }
            table.record { @for (count, name, meaning) in record::tally_rows(&check.summary) { tr { td.count { (count) } th scope="row" { (name) } td { (meaning) } } } }
            @if !notable.is_empty() {
                table.record {
                    thead { tr { @for heading in ["Figure", "Filed", "Computed", "Verdict"] { th scope="col" { (heading) } } } }
                    @for tie in notable {
                        tr {
                            th scope="row" { a href=(self.address(tie.cell)) { (tie.reference) } }
                            td { (tie.show(tie.filed)) } td { (tie.show(tie.computed)) }
                            td { (tie.verdict.word()) @if let Some(remark) = tie.remark() { ", " (remark) } }
                        }
                    }
                }
            }
        }
    }
}
