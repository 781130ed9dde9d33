//! The exhibit as text, laid out like the filing.

use super::columns::{Align, columns, width};
use super::{BOLD, CAUTION, FAINT, INPUT, PLAIN, WIDTH, paint, paragraph, wrapped};
use crate::eval::{Results, Status, joined};
use crate::model::{CellId, PageId};
use crate::render::layout::{Block, Heading, Page, Run};

/// Labels wrap to keep a table, with its line numbers, inside a terminal of 120 columns.
const TABLE_WIDTH: usize = 112;

/// The signs beside figures that were not plainly given or computed.
const SIGNS: [(Status, &str, &str); 4] = [
    (Status::Selected, "*", "Selected in place of its formula, for the reason given."),
    (Status::Overridden, "!", "Overridden: set in place of its formula."),
    (Status::Carried, "~", "Carried from the last filing, and not yet confirmed."),
    (Status::Missing, "?", "Missing: an input that is not given yet, or a figure that rests on one."),
];

pub(crate) fn exhibit(results: &Results, pages: &[PageId]) -> String {
    let (model, captions) = (results.model(), &results.plan().captions);
    let mut front = results.words(&captions.title).map_or(String::new(), |title| paragraph(BOLD, "", &title));
    front.extend(results.words(&captions.status).map(|status| paragraph(PLAIN, "Status: ", &status)));
    let mut parts = vec![front];
    if pages.iter().copied().eq(model.page_ids()) {
        parts.push(
            captions
                .notes
                .iter()
                .filter_map(|note| results.words(note))
                .map(|note| paragraph(PLAIN, "", &note))
                .collect(),
        );
    }
    for &id in pages {
        let page = Page::of(results, id);
        parts.extend(page.name.map(|name| {
            let own = model.page_ids().count();
            let heading = if id.index() < own {
                format!("-- Page {} of {own}: {name} ", id.index() + 1)
            } else {
                format!("-- {name} ")
            };
            paint(FAINT, format!("{heading:-<WIDTH$}")) + "\n"
        }));
        page.blocks.iter().for_each(|block| parts.extend(block_parts(results, block)));
        let mut foot: String = page
            .footnotes
            .iter()
            .map(|(mark, note)| paragraph(PLAIN, &format!("{mark} "), &joined(note)))
            .collect();
        let cells =
            || page.blocks.iter().flat_map(|block| &block.rows).flat_map(|row| row.cells.iter().flatten());
        let used = SIGNS.iter().filter(|(status, ..)| cells().any(|&cell| results.status(cell) == *status));
        foot.extend(used.map(|(_, sign, meaning)| paragraph(CAUTION, &format!("{sign} "), meaning)));
        parts.push(foot);
    }
    parts.retain(|part| !part.is_empty());
    parts.join("\n")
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

/// A column's figures, padded on the right so that the points of plain decimals line up.
fn aligned_figures(results: &Results, cells: impl Iterator<Item = Option<CellId>>) -> Vec<String> {
    let mut figures: Vec<_> =
        cells.map(|cell| cell.map_or(String::new(), |cell| figure(results, cell))).collect();
    let tail = |figure: &str| {
        let plain = anstream::adapter::strip_str(figure).to_string();
        plain.find('.').filter(|_| !plain.contains('%')).map(|point| plain.len() - point)
    };
    let longest = figures.iter().filter_map(|figure| tail(figure)).max().unwrap_or(0);
    for figure in &mut figures {
        figure.extend(tail(figure).map(|own| " ".repeat(longest - own)));
    }
    figures
}

fn label_of(heading: &Heading<'_>) -> String {
    joined(&heading.marked_label()).trim().to_owned()
}

/// A row's label with its formula beside it, or under it if the two do not fit `room`.
fn stub(heading: &Heading<'_>, room: usize) -> Vec<String> {
    let (mut rows, formula) = (wrapped(&label_of(heading), room), joined(&heading.formula));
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
    let figures: Vec<_> = (0..block.columns.len())
        .map(|column| aligned_figures(results, block.rows.iter().map(|row| row.cells[column])))
        .collect();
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
        rows.extend(stub.map(|more| vec![String::new(), more]));
    }
    columns("", &[Align::Left, Align::Left, Align::Right], &rows)
}
