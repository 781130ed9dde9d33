//! The exhibit as text, laid out like the filing.

use super::columns::{Align, columns, width};
use super::{BOLD, CAUTION, FAINT, INPUT, PLAIN, WIDTH, paint, paragraph, wrapped};
use crate::eval::{Formulas, Results, Status, joined};
use crate::model::{CellId, PageId};
use crate::render::layout::{Block, Heading, Page, Row, Run, SIGNS, tail};

/// Labels wrap to keep a table, with its line numbers, inside a terminal of 120 columns.
const TABLE_WIDTH: usize = 112;
/// A table whose figures need more than this is printed in parts.
const SPLIT_WIDTH: usize = 132;

pub(crate) fn exhibit(results: &Results, pages: &[PageId]) -> String {
    let (model, captions) = (results.model(), &results.plan().captions);
    let mut front = results.words(&captions.title).map_or(String::new(), |title| paragraph(BOLD, "", &title));
    front.extend(results.words(&captions.status).map(|status| paragraph(PLAIN, "Status: ", &status)));
    if pages.iter().copied().eq(model.page_ids()) {
        let notes: String = captions
            .notes
            .iter()
            .filter_map(|note| results.words(note))
            .map(|note| paragraph(PLAIN, "", &note))
            .collect();
        front = [front, notes].join("\n").trim_matches('\n').to_owned() + "\n";
    }
    let mut parts = vec![front];
    for &id in pages {
        let page = Page::of(results, id);
        let count =
            if model.link_of_page(id).is_some() { model.pages.len() } else { model.page_ids().count() };
        let [mut header, footer] =
            [&page.header, &page.footer].map(|own| own.numbered(id.index() + 1, count));
        if page.header.is_default {
            header[0].clear();
        }
        if results.formulas == Formulas::All {
            header[0].extend(page.name.map(|name| format!("page `{name}`")));
        }
        let rule = paint(FAINT, "-".repeat(WIDTH)) + "\n";
        parts.extend((page.name.is_some() || !page.header.is_default).then(|| rule + &margin(&header)));
        let blocks = page.printed().flat_map(|block| block.split(results, SPLIT_WIDTH));
        parts.extend(blocks.flat_map(|block| block_parts(results, &block)));
        let mut foot: String = page
            .footnotes
            .iter()
            .map(|(mark, note)| paragraph(PLAIN, &format!("{mark} "), &joined(note)))
            .collect();
        let used = SIGNS
            .iter()
            .filter(|(status, ..)| page.printed_cells().any(|cell| results.status(cell) == *status));
        foot.extend(used.map(|(_, sign, meaning)| paragraph(CAUTION, &format!("{sign} "), meaning)));
        parts.extend([foot, margin(&footer)]);
    }
    parts.retain(|part| !part.trim().is_empty());
    parts.join("\n")
}

/// A header or footer: its rows on the left, in the middle and on the right.
fn margin(parts: &[Vec<String>; 3]) -> String {
    let row = |index: usize| {
        let mut row = String::new();
        for (side, part) in parts.iter().enumerate() {
            let own = paint(PLAIN, part.get(index).map_or("", String::as_str));
            let start = WIDTH.saturating_sub(width(&own)) * side / 2;
            let gap = start.saturating_sub(width(&row)).max(if row.is_empty() { 0 } else { 2 });
            row.extend((!own.is_empty()).then(|| " ".repeat(gap) + &own));
        }
        row + "\n"
    };
    (0..parts.iter().map(Vec::len).max().unwrap_or(0)).map(row).collect()
}

fn block_parts(results: &Results, block: &Block<'_>) -> [String; 3] {
    let titles = [joined(&block.title).to_uppercase(), joined(&block.subtitle)];
    let titles =
        titles.iter().filter(|title| !title.is_empty()).map(|title| paragraph(BOLD, "", title)).collect();
    let mut below: String =
        block.formulas.iter().map(|formula| paragraph(FAINT, "  ", &joined(formula))).collect();
    below.extend(block.notes.iter().map(|note| paragraph(PLAIN, "", &joined(note))));
    [titles, grid(results, block), below]
}

fn figure(results: &Results, cell: CellId) -> String {
    let (status, shown) = (results.status(cell), results.shown(cell));
    match SIGNS.iter().find(|(signed, ..)| *signed == status) {
        Some((Status::Missing, ..)) => paint(CAUTION, shown),
        Some((Status::Selected, sign, _)) => paint(INPUT, shown + sign),
        Some((_, sign, _)) => paint(CAUTION, shown + sign),
        None => paint(if status == Status::Input { INPUT } else { PLAIN }, shown),
    }
}

/// A column's figures, padded on the right so that their points line up.
fn aligned_figures(results: &Results, block: &Block<'_>, column: usize) -> Vec<String> {
    let with_tail = |row: &Row<'_>| {
        row.cells[column].map(|cell| {
            let (shown, figure) = (results.shown(cell), figure(results, cell));
            let tail = width(tail(&shown)) + width(&figure) - width(&paint(PLAIN, &shown));
            (if block.has_emphasis(row, column) { format!("{BOLD}{figure}{BOLD:#}") } else { figure }, tail)
        })
    };
    let figures: Vec<_> = block.rows.iter().map(with_tail).collect();
    let longest = figures.iter().flatten().map(|(_, tail)| *tail).max().unwrap_or(0);
    let padded = |(figure, tail): (String, usize)| figure + &" ".repeat(longest - tail);
    figures.into_iter().map(|figure| figure.map(padded).unwrap_or_default()).collect()
}

/// The double rule under a result, which shows where bold type does not.
fn ruled(figure: &str) -> String {
    let plain = anstream::adapter::strip_str(figure).to_string();
    plain.chars().map(|sign| if sign == ' ' { sign } else { '=' }).collect()
}

fn label_of(heading: &Heading<'_>) -> String {
    joined(&heading.marked_label()).trim().to_owned()
}

/// A row's label with its formula beside it, or under it if the two do not fit `room`.
fn stub(heading: &Heading<'_>, room: usize) -> Vec<String> {
    let style = if heading.has_emphasis { BOLD } else { PLAIN };
    let mut rows: Vec<_> =
        wrapped(&label_of(heading), room).into_iter().map(|row| paint(style, row)).collect();
    let formula = joined(&heading.formula);
    match rows.last_mut() {
        Some(last) if last.is_empty() && !heading.number.is_empty() => *last = paint(FAINT, formula),
        _ if formula.is_empty() => {}
        Some(last) if width(last) + 2 + width(&formula) <= room => {
            *last = format!("{last}  {}", paint(FAINT, formula))
        }
        _ => rows.extend(wrapped(&formula, room).into_iter().map(|row| format!("  {}", paint(FAINT, row)))),
    }
    rows
}

/// A column's heading, a row of text at a time.
fn head(heading: &Heading<'_>, run: Run) -> Vec<String> {
    let last = joined(&heading.equation());
    let mut rows: Vec<_> =
        wrapped(&label_of(heading), width(&last).max(14)).into_iter().map(|row| paint(BOLD, row)).collect();
    rows.extend((run == Run::Across).then(|| paint(FAINT, last)));
    rows
}

fn grid(results: &Results, block: &Block<'_>) -> String {
    let figures: Vec<_> =
        (0..block.columns.len()).map(|column| aligned_figures(results, block, column)).collect();
    let mut heads = vec![
        Vec::new(),
        head(
            &Heading { label: crate::render::layout::words(&block.corner), ..Heading::default() },
            block.run,
        ),
    ];
    heads.extend(block.columns.iter().map(|heading| head(heading, block.run)));
    let height = if block.has_headings() { heads.iter().map(Vec::len).max().unwrap_or(0) } else { 0 };
    let head_row = |row: usize| {
        heads
            .iter()
            .map(|head| (row + head.len()).checked_sub(height).map_or(String::new(), |row| head[row].clone()))
            .collect::<Vec<_>>()
    };
    let mut rows: Vec<_> =
        (0..height).map(head_row).filter(|row| row.iter().any(|cell| !cell.is_empty())).collect();

    let taken: usize = figures
        .iter()
        .zip(&heads[2..])
        .map(|(figures, head)| figures.iter().chain(head).map(|text| width(text)).max().unwrap_or(0) + 2)
        .sum();
    let room = TABLE_WIDTH.saturating_sub(taken).max(30);
    for (index, row) in block.rows.iter().enumerate() {
        rows.extend(row.starts_group.then(Vec::new));
        let mut stub = stub(&row.heading, room).into_iter();
        let own = figures.iter().map(|column| column[index].clone());
        rows.push(
            [paint(PLAIN, row.heading.number), stub.next().unwrap_or_default()]
                .into_iter()
                .chain(own)
                .collect(),
        );
        let is_ruled = row.heading.has_emphasis && row.cells.iter().any(Option::is_some);
        let is_last =
            block.rows.get(index + 1).is_none_or(|next| !next.heading.has_emphasis || next.starts_group);
        if is_ruled && is_last {
            let rules = figures.iter().map(|column| ruled(&column[index]));
            rows.push([String::new(), stub.next().unwrap_or_default()].into_iter().chain(rules).collect());
        }
        rows.extend(stub.map(|more| vec![String::new(), more]));
    }
    columns("", &[Align::Left, Align::Left, Align::Right], &rows)
}
