//! A comparison as one self-contained page, with no script. maud escapes all text that passes through it.

mod lines;
mod waterfall;

use maud::{DOCTYPE, Markup, html};

use super::record;
use super::web::{self, Script};
use crate::audit::{Diff, Explanation, Outline};

impl Diff {
    /// The comparison as one HTML file that works offline. With an explanation of the same two
    /// exhibits, it starts with a waterfall of the causes. The same sources give the same bytes.
    pub fn to_html(&self, explanation: Option<&Explanation>) -> String {
        let title = explanation.map_or("What changed", |explanation| {
            explanation.new.label.as_deref().unwrap_or(&explanation.new.reference)
        });
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                (web::head(title, include_str!("change.css"), Script::None))
                body { main {
                    header {
                        h1 { (title) }
                        @if let Some(explanation) = explanation { (headline(explanation)) }
                        dl.sources {
                            @for (side, file, title) in [("Old", &self.old, &self.titles[0]), ("New", &self.new, &self.titles[1])] {
                                dt { (side) } dd { @if let Some(title) = title { (title) " " } code { (file) } }
                            }
                        }
                    }
                    @if let Some(explanation) = explanation {
                        @let outline = Outline::of(explanation);
                        (waterfall::section(explanation, &outline))
                        (lines::restated(&outline.restated))
                    } @else if !self.is_empty() {
                        p.hint { "Add " code { "--explain" } " and a figure to the command for a waterfall of why it moved." }
                    }
                    (lines::sections(self))
                    footer { (record::VERSION) }
                } }
            }
        };
        page.into_string()
    }
}

fn headline(explanation: &Explanation) -> Markup {
    let (whole, Explanation { old, new, .. }) = (explanation.whole(), explanation);
    let [was, is] = whole.shown();
    html! {
        p.headline {
            code { (new.reference) }
            @if old.value == new.value { " stayed at " b { (is) } } @else {
                " moved from " b { (was) }
                @if old.reference != new.reference { " (as " code { (old.reference) } ")" }
                " to " b { (is) } ", a change of " b { (whole.amount()) }
            }
            "."
        }
    }
}
