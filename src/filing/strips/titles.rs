//! Finds the rows that give the title of one of the exhibit's pages.

use crate::filing::layout::{Layout, Words};
use crate::filing::text::{Row, Token};

/// A title may be spread over this many rows.
const ROWS: usize = 3;
const ENOUGH: f64 = 0.62;

#[derive(Clone, Debug)]
pub(in crate::filing) struct Title {
    pub(in crate::filing) rows: std::ops::Range<usize>,
    /// The pages whose title it is most like.
    pub(in crate::filing) pages: Vec<usize>,
    pub(in crate::filing) likeness: f64,
}

/// The row's words, if it may be part of a title. A page's number may stand apart from it.
fn words(layout: &Layout<'_>, row: &Row) -> Option<Words> {
    let is_folio = |cell: &&[Token]| {
        ["page", "sheet", "exhibit"].iter().any(|word| cell[0].text.eq_ignore_ascii_case(word))
            && cell.len() <= 6
    };
    let mut cells = row.cells().filter(|cell| !is_folio(cell));
    let cell = cells.next().filter(|_| cells.next().is_none())?;
    let is_figure = |token: &Token| token.is_amount() && token.style().is_some_and(|style| style.places > 0);
    let start = cell
        .iter()
        .position(|token| token.is_sign(":"))
        .filter(|&at| at < 8 && cell[..at].iter().any(|token| token.text == "Page"));
    let words = layout.words(&cell[start.unwrap_or(0)..]);
    (!cell.iter().any(is_figure) && !words.known.is_empty()).then_some(words)
}

pub(super) fn titles(layout: &Layout<'_>, rows: &[Row]) -> Vec<Title> {
    let words: Vec<_> = rows.iter().map(|row| words(layout, row)).collect();
    let mut found: Vec<(f64, Title)> = Vec::new();
    for start in 0..rows.len() {
        let mut all = Words::default();
        for (end, own) in (start + 1..).zip(words[start..].iter().take(ROWS).map_while(Option::as_ref)) {
            all = all.and(own);
            // The more of a title is there, the better: a longer one may hold a shorter.
            let fit = |title: &Words| {
                let overlap = layout.title_weights.overlap(title, &Words::default(), &all);
                (overlap.likeness() + 0.02 * overlap.shared, overlap.likeness())
            };
            let best = |a: (f64, f64), b: (f64, f64)| if b.0 > a.0 { b } else { a };
            let fits: Vec<_> =
                layout.pages.iter().map(|page| page.titles.iter().map(fit).fold((0.0, 0.0), best)).collect();
            let (rank, likeness) = fits.iter().copied().fold((0.0, 0.0), best);
            if likeness >= ENOUGH
                && (likeness > 0.9 || all.known.len() > 1)
                && rows[start].page == rows[end - 1].page
            {
                let pages = (0..fits.len()).filter(|&page| fits[page].0 > rank - 0.01).collect();
                found
                    .push((rank - 0.001 * (end - start) as f64, Title { rows: start..end, pages, likeness }));
            }
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut is_taken = vec![false; rows.len()];
    found.retain(|(_, title)| {
        let is_free = !is_taken[title.rows.clone()].contains(&true);
        is_taken[title.rows.clone()].iter_mut().for_each(|taken| *taken |= is_free);
        is_free
    });
    let mut titles: Vec<_> = found.into_iter().map(|(_, title)| title).collect();
    titles.sort_by_key(|title| title.rows.start);
    // Under a title and before any figure, what is only rather like another is a column's heading.
    titles.dedup_by(|later, title| {
        let is_under =
            |row: &Row| row.page == rows[title.rows.start].page && !row.tokens.iter().any(Token::is_amount);
        later.likeness < title.likeness - 0.15 && rows[title.rows.end..later.rows.end].iter().all(is_under)
    });
    titles
}
