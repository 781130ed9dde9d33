//! The exhibit as one self-contained page. maud escapes all text that passes through it.

mod chart;
mod closing;
mod panel;
mod tables;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::layout::Page;
use super::record;
use crate::audit::Check;
use crate::diagnostic::Error;
use crate::eval::{Phrase, Results, Status};
use crate::figures::Filed;
use crate::model::{CellId, Map};

/// The page loads nothing, so whatever a label held could reach nowhere.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

struct Document<'r> {
    results: &'r Results,
    check: Option<Check>,
    /// By cell, its address in the page.
    anchors: Vec<String>,
}

/// `summary.(5a)[Total]` as `summary.5a.Total`, which survives being pasted into an email.
fn anchors(results: &Results) -> Vec<String> {
    let model = results.model();
    let mut taken = Map::<String, usize>::default();
    let anchor = |cell: CellId| {
        let line = model[cell].line;
        let page =
            model.page_name(line).unwrap_or(if model.param(line).is_some() { "params" } else { "line" });
        let parts = [page, &model[line].id].into_iter().chain(model.key_names(cell));
        let plain = |part: &str| {
            part.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join("-")
        };
        let anchor = parts.map(plain).collect::<Vec<_>>().join(".");
        match *taken.entry(anchor.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => anchor,
            count => format!("{anchor}~{count}"),
        }
    };
    (0..model.cells.len()).map(CellId::new).map(anchor).collect()
}

impl Document<'_> {
    fn address(&self, cell: CellId) -> String {
        format!("#{}", self.anchors[cell.index()])
    }

    /// Words, in which each figure that is quoted links to its cell.
    fn phrases(&self, phrases: &[Phrase<'_>]) -> Markup {
        let quoted = |phrase: &Phrase<'_>| {
            phrase.figure?.0.as_cell().filter(|&cell| self.results.status(cell) != Status::Param)
        };
        html! {
            @for phrase in phrases {
                @if let Some(cell) = quoted(phrase) { a.quoted href=(self.address(cell)) { (phrase.text) } } @else { (phrase.text) }
            }
        }
    }

    fn figure(&self, cell: CellId) -> Markup {
        let results = self.results;
        let (class, sign) = match results.status(cell) {
            Status::Input | Status::Param => ("figure input", None),
            Status::Carried => ("figure input flagged", Some("carried")),
            Status::Selected => ("figure input", Some("selected")),
            Status::Overridden => ("figure flagged", Some("overridden")),
            _ => ("figure", None),
        };
        let about = results
            .live_formula(cell)
            .and_then(|_| results.equation(cell))
            .unwrap_or_else(|| results.model().reference(cell));
        html! {
            a class=(class) id=(self.anchors[cell.index()]) href=(self.address(cell)) title=(about) { (results.shown(cell)) }
            @if let Some(sign) = sign { small.sign { (sign) } }
        }
    }

    fn whole(&self, filed: Option<&Filed>) -> Markup {
        let (results, captions) = (self.results, &self.results.plan().captions);
        let title = results.words(&captions.title).unwrap_or_else(|| "Exhibit".to_owned());
        let status = results.words(&captions.status);
        let pages = Page::all(results);
        let running_head = |place: &str| html! { p.running { span { (title) @if let Some(status) = &status { " · " (status) } } span { (place) } } };
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content=(POLICY);
                    meta name="generator" content=(record::VERSION);
                    link rel="icon" href="data:,";
                    title { (title) }
                    style { (PreEscaped(include_str!("exhibit.css"))) }
                }
                body {
                    nav aria-label="Pages" {
                        @for (number, page) in (1..).zip(&pages) { a href={ "#page-" (number) } title=(page.title()) { (number) " " (page.name.unwrap_or("exhibit")) } }
                        a href="#record" { "record" }
                    }
                    main {
                        header.sheet.cover {
                            h1 { (title) }
                            @if let Some(status) = &status { p.status { (status) } }
                            @for note in &captions.notes { p { (self.phrases(&results.phrases(note))) } }
                            p.legend { "Inputs are set in " span.input { "blue italics" } ". " span.hint hidden { "Select any figure to see where it comes from." } }
                        }
                        @for (number, page) in (1..).zip(&pages) {
                            section.sheet id={ "page-" (number) } {
                                (running_head(&format!("Page {number} of {}", pages.len())))
                                (self.page(page))
                            }
                        }
                        section.sheet #record { (running_head("Record")) (self.closing(filed)) }
                    }
                    aside #panel hidden aria-label="Trace of the selected figure" aria-live="polite" {}
                    script #traces type="application/json" { (PreEscaped(self.traces())) }
                    script { (PreEscaped(include_str!("exhibit.js"))) }
                }
            }
        }
    }
}

impl Results {
    /// The exhibit as one HTML file that works offline. With filed figures it also gives the tie-out.
    /// The same sources give the same bytes.
    pub fn to_html(&self, filed: Option<&Filed>) -> Result<String, Error> {
        let check = filed.map(|filed| self.check(filed)).transpose()?;
        Ok(Document { results: self, check, anchors: anchors(self) }.whole(filed).into_string())
    }
}
