//! A page's tables and footnotes.

use maud::{Markup, html};

use super::Document;
use crate::eval::joined;
use crate::render::layout::{Block, Heading, Page, Run};

impl Document<'_> {
    pub(super) fn page(&self, page: &Page<'_>) -> Markup {
        html! {
            @for block in &page.blocks { (self.block(block)) }
            @if !page.footnotes.is_empty() {
                footer { @for (mark, note) in &page.footnotes { p { sup { (mark.trim_matches(['[', ']'])) } " " (self.phrases(note)) } } }
            }
        }
    }

    fn block(&self, block: &Block<'_>) -> Markup {
        html! {
            @if !block.title.is_empty() { h2 { (self.phrases(&block.title)) } }
            div.block.charted[!block.charts.is_empty()].centred[block.run == Run::Across].titled[!block.title.is_empty()] {
                div {
                    @if !block.subtitle.is_empty() { h3 { (self.phrases(&block.subtitle)) } }
                    @if !block.rows.is_empty() { div.scroll { (self.table(block)) } }
                    @for formula in &block.formulas { p.formula { (self.phrases(formula)) } }
                    @for note in &block.notes { p.note { (self.phrases(note)) } }
                }
                @for chart in block.charts { (self.chart(chart)) }
            }
        }
    }

    fn label(&self, heading: &Heading<'_>) -> Markup {
        html! { (self.phrases(&heading.label)) @if !heading.footnote.is_empty() { sup { (heading.footnote.trim_matches(['[', ']'])) } } }
    }

    fn table(&self, block: &Block<'_>) -> Markup {
        let has_numbers = block.rows.iter().any(|row| !row.heading.number.is_empty());
        // Print scales the type to the table's width in characters, so that a wide table fits the sheet.
        let column = |index: usize| {
            let figures = block
                .rows
                .iter()
                .filter_map(|row| row.cells[index])
                .map(|cell| self.results.shown(cell).len());
            let label = joined(&block.columns[index].label);
            figures.chain(label.split(' ').map(str::len)).max().unwrap_or(0) + 2
        };
        let characters = 16 + (0..block.columns.len()).map(column).sum::<usize>();
        html! {
            table class=(if block.run == Run::Across { "across" } else { "down" }) style={ "--characters:" (characters) } {
                @if block.has_headings() {
                    thead { tr {
                        @if has_numbers { td {} }
                        th.stub scope="col" { (block.corner) }
                        @for heading in &block.columns {
                            th scope="col" {
                                (self.label(heading))
                                @if block.has_column_formulas() { span.formula { (self.phrases(&heading.equation())) } }
                            }
                        }
                    } }
                }
                tbody {
                    @for row in &block.rows {
                        tr class=[row.starts_group.then_some("group")] {
                            @if has_numbers { td.number { (row.heading.number) } }
                            th.stub scope="row" { (self.label(&row.heading)) @if !row.heading.formula.is_empty() { " " span.formula { (self.phrases(&row.heading.formula)) } } }
                            @for cell in &row.cells { td { @if let Some(cell) = cell { (self.figure(*cell)) } } }
                        }
                    }
                }
            }
        }
    }
}
