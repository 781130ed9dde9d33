//! A page's tables and footnotes.

use maud::{Markup, html};

use super::{Document, Medium};
use crate::eval::joined;
use crate::render::layout::{Block, Heading, Page, Row, Run, tail};

/// A table with more rows than this may run on to another sheet, which then repeats its title.
const LONG: usize = 45;
/// A table with more rows or columns than this has its charts under it, and not beside it.
const BESIDE_CHART: (usize, usize) = (16, 60);

const SHORT_LABEL: usize = 24;

/// The width of a figure's tail in digits, as the usual typefaces set it.
fn breadth(tail: &str) -> f32 {
    let sign = |sign: char| match sign {
        '0'..='9' => 1.0,
        '.' | ' ' => 0.5,
        ')' => 0.7,
        _ => 1.7,
    };
    tail.chars().map(sign).sum()
}

/// Whether it only names the rows under it.
fn is_heading(row: &Row<'_>) -> bool {
    row.cells.iter().all(Option::is_none)
}

fn has_short_labels(block: &Block<'_>) -> bool {
    block.rows.iter().all(|row| is_heading(row) || joined(&row.heading.label).len() <= SHORT_LABEL)
}

impl Document<'_> {
    pub(super) fn page(&self, page: &Page<'_>) -> Markup {
        let room = page.orientation(self.results).room();
        let blocks = |is_hidden: bool| {
            let own = page.blocks.iter().filter(move |block| block.is_hidden == is_hidden);
            own.flat_map(move |block| block.split(self.results, room))
        };
        let signs: indexmap::IndexSet<_> = page.printed_cells().filter_map(|cell| self.sign(cell)).collect();
        html! {
            @if page.name.is_some() && page.printed().all(|block| block.title.is_empty()) { h2 { (page.title().replace('_', " ")) } }
            @for block in blocks(false) { (self.block(&block)) }
            @if !page.footnotes.is_empty() || !signs.is_empty() {
                footer {
                    @for (mark, note) in &page.footnotes { p { sup { (mark.trim_matches(['[', ']'])) } " " (self.phrases(note)) } }
                    @for (sign, meaning) in signs { p { b { (sign) } " " (meaning) } }
                }
            }
            @if self.medium == Medium::Screen && page.blocks.iter().any(|block| block.is_hidden) {
                details.unprinted {
                    summary { "Working lines, which are not printed" }
                    @for block in blocks(true) { (self.block(&Block { subtitle: Vec::new(), ..block })) }
                }
            }
        }
    }

    fn block(&self, block: &Block<'_>) -> Markup {
        let (is_long, width) = (block.rows.len() > LONG, block.width(self.results));
        let is_beside =
            !block.charts.is_empty() && block.rows.len() <= BESIDE_CHART.0 && width <= BESIDE_CHART.1;
        let is_narrow = has_short_labels(block) || block.columns.len() == 1;
        // A heading that is repeated on each sheet would be repeated in its bookmark, so these are only words.
        let repeated = html! { div.title { (self.phrases(&block.title)) } div.subtitle { (self.phrases(&block.subtitle)) } };
        html! {
            @if !block.title.is_empty() { h2.repeated[is_long] { (self.phrases(&block.title)) } }
            div.block.long[is_long].charted[is_beside].titled[!block.title.is_empty()] {
                div.narrow[is_narrow] {
                    @if !block.subtitle.is_empty() { h3.repeated[is_long] { (self.phrases(&block.subtitle)) } }
                    @if !block.rows.is_empty() { div.scroll { (self.table(block, width, is_long.then_some(repeated))) } }
                    @for formula in &block.formulas { p.formula { (self.phrases(formula)) } }
                    @for note in &block.notes { p.note { (self.phrases(note)) } }
                }
                @if !block.charts.is_empty() { div.charts { @for chart in block.charts { (self.chart(chart)) } } }
            }
        }
    }

    fn label(&self, heading: &Heading<'_>) -> Markup {
        html! { (self.phrases(&heading.label)) @if !heading.footnote.is_empty() { sup { (heading.footnote.trim_matches(['[', ']'])) } } }
    }

    /// For each column whose figures end differently, the room to leave after their units.
    fn tails(&self, block: &Block<'_>) -> Vec<Option<f32>> {
        let column = |index: usize| {
            let cells = block.rows.iter().filter_map(|row| row.cells[index]);
            let own: Vec<_> = cells.map(|cell| breadth(tail(&self.results.shown(cell)))).collect();
            own.iter().copied().reduce(f32::max).filter(|&most| own.iter().any(|&other| other < most))
        };
        (0..block.columns.len()).map(column).collect()
    }

    /// Print scales the type to `width`, in characters, so that a wide table fits the sheet.
    fn table(&self, block: &Block<'_>, width: usize, titles: Option<Markup>) -> Markup {
        let has_numbers = block.rows.iter().any(|row| !row.heading.number.is_empty());
        let (tails, span) = (self.tails(block), block.columns.len() + 1);
        let is_total = |row: &Row<'_>| block.run == Run::Across && row.starts_group;
        html! {
            table.across[block.run == Run::Across].down[block.run == Run::Down].unwrapped[has_short_labels(block)] style={ "--characters:" (width) } {
                thead {
                    @if let Some(titles) = titles { tr aria-hidden="true" { td.titles colspan=(span + usize::from(has_numbers)) { (titles) } } }
                    @if block.has_headings() {
                        tr {
                            @if has_numbers { td {} }
                            th.stub scope="col" { (block.corner) }
                            @for heading in &block.columns {
                                th scope="col" {
                                    (self.label(heading))
                                    @if block.has_column_formulas() { span.formula { (self.phrases(&heading.equation())) } }
                                }
                            }
                        }
                    }
                }
                tbody {
                    @for row in &block.rows {
                        tr.group[row.starts_group].total[is_total(row)].result[row.heading.has_emphasis].lead[is_heading(row)] {
                            @if has_numbers { td.number { (row.heading.number) } }
                            th.stub scope="row" colspan=[is_heading(row).then_some(span)] {
                                (self.label(&row.heading))
                                @if !row.heading.formula.is_empty() { " " span.formula { (self.phrases(&row.heading.formula)) } }
                            }
                            @for (index, cell) in row.cells.iter().enumerate().filter(|_| !is_heading(row)) {
                                td.result[block.has_emphasis(row, index)] { @if let Some(cell) = cell { (self.figure(*cell, tails[index])) } }
                            }
                        }
                    }
                }
            }
        }
    }
}
