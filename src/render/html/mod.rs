//! The exhibit as one self-contained page. maud escapes all text that passes through it.

mod chart;
mod closing;
mod panel;
mod paper;
mod tables;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::layout::{Margin, Page, SIGNS};
use super::web::{self, Script};
use crate::audit::Check;
use crate::diagnostic::Error;
use crate::eval::{Phrase, Results, Status};
use crate::figures::Filed;
use crate::model::{CellId, Map};

struct Document<'r> {
    results: &'r Results,
    check: Option<Check>,
    /// By cell, its address in the page.
    anchors: Vec<String>,
    medium: Medium,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Medium {
    /// Every figure opens its trace.
    Screen,
    /// Only what is printed, with or without the record.
    Paper { has_record: bool },
}

/// The sign beside an input that was set for this run, since its file says otherwise.
const SET: (&str, &str) = ("†", "Set on the command line, in place of the figure in the exhibit's files.");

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
    fn new<'r>(results: &'r Results, filed: Option<&Filed>, medium: Medium) -> Result<Document<'r>, Error> {
        let check = filed.map(|filed| results.check(filed)).transpose()?;
        Ok(Document { results, check, anchors: anchors(results), medium })
    }

    fn address(&self, cell: CellId) -> String {
        format!("#{}", self.anchors[cell.index()])
    }

    /// Words, in which each figure that is quoted links to its cell.
    fn phrases(&self, phrases: &[Phrase<'_>]) -> Markup {
        let quoted = |phrase: &Phrase<'_>| {
            let cell = phrase.figure?.0.as_cell().filter(|_| self.medium == Medium::Screen);
            cell.filter(|&cell| self.results.status(cell) != Status::Param)
        };
        html! {
            @for phrase in phrases {
                @if let Some(cell) = quoted(phrase) { a.quoted href=(self.address(cell)) { (phrase.text) } } @else { (phrase.text) }
            }
        }
    }

    /// The sign beside a figure that the reader should know about, and its meaning.
    fn sign(&self, cell: CellId) -> Option<(&'static str, &'static str)> {
        let status = self.results.status(cell);
        let signed =
            SIGNS.iter().find(|(own, ..)| *own == status).map(|(_, sign, meaning)| (*sign, *meaning));
        signed.or_else(|| self.results.inputs.given.get(&cell)?.is_set().then_some(SET))
    }

    /// `tail` is the width, in digits, that lines its point up with those of its column.
    fn figure(&self, cell: CellId, tail: Option<f32>) -> Markup {
        let (results, shown) = (self.results, self.results.shown(cell));
        let class = match results.status(cell) {
            Status::Input | Status::Param | Status::Selected => "figure input",
            Status::Carried => "figure input flagged",
            Status::Overridden => "figure flagged",
            _ => "figure",
        };
        let (whole, rest) = shown.split_at(shown.len() - super::layout::tail(&shown).len());
        let sign = self.sign(cell).filter(|_| results.status(cell) != Status::Missing);
        let sign = html! { @if let Some((sign, meaning)) = sign { span.sign title=(meaning) { (sign) } } };
        let digits = html! {
            @if let Some(width) = tail { (whole) span.tail style={ "width:" (format!("{width:.1}")) "ch" } { (rest) (sign) } }
            @else { (shown) (sign) }
        };
        if self.medium != Medium::Screen {
            return html! { span class=(class) { (digits) } };
        }
        let formula = results.live_formula(cell).and_then(|_| results.equation(cell));
        let about = formula.unwrap_or_else(|| results.model().reference(cell));
        html! { a class=(class) id=(self.anchors[cell.index()]) href=(self.address(cell)) title=(about) { (digits) } }
    }

    /// A header or footer as the screen shows it. On paper it is in the margin.
    fn running(margin: &Margin, number: usize, count: usize) -> Markup {
        html! {
            @if margin.depth() > 0 {
                div.running { @for rows in margin.numbered(number, count) { div { @for row in rows { div { (row) } } } } }
            }
        }
    }

    fn whole(&self, filed: Option<&Filed>) -> Markup {
        let (results, captions) = (self.results, &self.results.plan().captions);
        let title = results.words(&captions.title).unwrap_or_else(|| "Exhibit".to_owned());
        let (pages, is_live) = (Page::all(results), self.medium == Medium::Screen);
        let style = include_str!("exhibit.css").to_owned() + &paper::rules(results, &pages);
        let cover = html! {
            header.cover {
                h1 { (title) }
                @if let Some(status) = results.words(&captions.status) { p.status { (status) } }
                @for note in &captions.notes { p { (self.phrases(&results.phrases(note))) } }
                @if is_live { p.legend { "Inputs are set in " span.input { "blue italics" } ". " span.hint hidden { "Select any figure to see where it comes from." } } }
            }
        };
        html! {
            (DOCTYPE)
            html lang="en" {
                (web::head(&title, &style, Script::Inline))
                body {
                    @if is_live {
                        nav aria-label="Pages" {
                            @for (number, page) in (1..).zip(&pages) { a href={ "#page-" (number) } title=(page.title()) { (number) " " (page.name.unwrap_or("exhibit")) } }
                            a href="#record" { "record" }
                        }
                    }
                    main {
                        @for (number, page) in (1..).zip(&pages) {
                            section.sheet.turned[paper::is_turned(results, page)] id={ "page-" (number) } {
                                @if is_live { (Self::running(&page.header, number, pages.len())) }
                                @if number == 1 { (cover) }
                                (self.page(page))
                                @if is_live { (Self::running(&page.footer, number, pages.len())) }
                            }
                        }
                        @if self.medium != (Medium::Paper { has_record: false }) {
                            section.sheet.unprinted[is_live] #record { (self.closing(filed)) }
                        }
                    }
                    @if is_live {
                        aside #panel hidden aria-label="Trace of the selected figure" aria-live="polite" {}
                        script #traces type="application/json" { (PreEscaped(self.traces())) }
                        script { (PreEscaped(include_str!("exhibit.js"))) }
                    }
                }
            }
        }
    }
}

impl Results {
    /// The exhibit as one HTML file that works offline. With filed figures it also gives the tie-out.
    /// The same sources give the same bytes.
    pub fn to_html(&self, filed: Option<&Filed>) -> Result<String, Error> {
        Ok(Document::new(self, filed, Medium::Screen)?.whole(filed).into_string())
    }

    /// The pages to file, as a PDF. It is printed by the Edge, Chrome or Chromium that is installed.
    pub fn to_pdf(&self) -> Result<Vec<u8>, Error> {
        self.printed(None, false)
    }

    /// The same with the record at the end: the tie-out, the params, and each source file's hash.
    pub fn to_pdf_with_record(&self, filed: Option<&Filed>) -> Result<Vec<u8>, Error> {
        self.printed(filed, true)
    }

    fn printed(&self, filed: Option<&Filed>, has_record: bool) -> Result<Vec<u8>, Error> {
        let page = Document::new(self, filed, Medium::Paper { has_record })?.whole(filed);
        Ok(crate::browser::print(&page.into_string())?)
    }
}
