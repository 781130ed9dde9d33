//! Separates tables that stand side by side, so that each can be read down its own columns.

use super::columns::{Around, Kind, LINE_HEADINGS};
use super::header::Header;
use super::sheet::{Spot, Strip};
use super::words::plain_heading;
use crate::figures::names::Names;
use crate::model::PageId;

/// How many rows apart the headers of two tables side by side may be.
const REACH: usize = 50;
/// How many of a row's cells are enough to tell whether a header starts with them.
const GLANCE: usize = 40;
/// How many rows of titles a table takes with it.
pub(super) const TITLE_ROWS: usize = 4;

/// Rows that can be read from the top down, and the page that they start on.
pub(super) struct Panel<'g> {
    pub(super) strips: Vec<Strip<'g>>,
    pub(super) page: Option<PageId>,
}

/// The panel, and then those that stood to the right of its tables.
pub(super) fn separated<'g>(whole: Panel<'g>, names: &Names<'_>) -> Vec<Panel<'g>> {
    let (mut panels, mut done) = (vec![whole], 0);
    while let Some(panel) = panels.get_mut(done) {
        let mut cutter = Cutter { names, page: panel.page, strips: &mut panel.strips };
        let right: Vec<_> = (0..cutter.strips.len()).filter_map(|row| cutter.cut(row)).collect();
        panel.strips.retain(|strip| !strip.spots.is_empty());
        panels.extend(right);
        done += 1;
    }
    panels
}

struct Cutter<'a, 'g> {
    names: &'a Names<'a>,
    page: Option<PageId>,
    strips: &'a mut [Strip<'g>],
}

impl<'g> Cutter<'_, 'g> {
    /// Takes out the table, if there is one, whose header starts in this row to the right of another table.
    fn cut(&mut self, row: usize) -> Option<Panel<'g>> {
        self.page = self.strips[row].only().and_then(|title| self.names.page(title.words()?)).or(self.page);
        let column = self.second_table(row)?;
        let is_title = |strip: &Strip<'g>| {
            let (left, right) = strip.split(column);
            !right.iter().any(Spot::is_figure)
                && (left.get(column - 1).is_none() || !left.iter().any(Spot::is_figure))
        };
        let start = row
            - self.strips[..row].iter().rev().take(TITLE_ROWS).take_while(|strip| is_title(strip)).count();
        let end =
            (row + 1..self.strips.len()).find(|&row| self.spans(row, column)).unwrap_or(self.strips.len());
        let mut strips = Vec::new();
        for strip in &mut self.strips[start..end] {
            let (left, right) = strip.split(column);
            strips.extend((!right.spots.is_empty()).then_some(right));
            *strip = left;
        }
        Some(Panel { strips, page: self.page })
    }

    /// The header, with figures and a column that names its rows, that these cells of a row start.
    fn header(&self, row: usize, spots: &[Spot<'g>]) -> Option<Header<'g>> {
        let around =
            Around { names: self.names, page: self.page, above: &[], below: &self.strips[row + 1..] };
        let header = Header::recognise(&spots[..spots.len().min(GLANCE)], around)?;
        (header.has_figures() && header.columns.iter().any(|column| column.kind.names_rows()))
            .then_some(header)
    }

    fn names_rows(&self, spot: Spot<'g>) -> bool {
        spot.words().is_some_and(|words| {
            words.starts_with(char::is_alphabetic) && {
                let heading = plain_heading(spot);
                ["page", "label", "description"].iter().chain(&LINE_HEADINGS).any(|word| *word == heading)
                    || self.names.axis_in(spot).is_some()
            }
        })
    }

    fn second_table(&self, row: usize) -> Option<u32> {
        let strip = self.strips[row];
        strip.iter().enumerate().find_map(|(index, spot)| {
            let before = spot.column().checked_sub(1).filter(|&before| before > 0)?;
            let has_gap = strip.get(before).is_none();
            let column = if self.names_rows(spot) {
                spot.column()
            } else {
                // A blank corner, with the name of a row under it.
                let stub = self.strips.get(row + 1).filter(|_| has_gap && index > 0)?.get(before)?;
                let is_name = self.names.key_in(stub).is_some()
                    || !stub.is_figure() && self.names.line_in(self.page, stub).is_some()
                    || stub.bracketed_number().is_some();
                let is_tier = || {
                    self.header(row + 1, self.strips[row + 1].spots)
                        .is_some_and(|lower| lower.is_explicit || lower.is_bare())
                };
                (is_name && stub.column() == before && !is_tier()).then_some(before)?
            };
            let right = self
                .header(row, &strip.spots[index..])
                .filter(|right| right.is_explicit || right.is_bare())?;
            let left = |row: usize| self.header(row, self.strips[row].split(column).0.spots);
            let is_apart = match left(row) {
                // Two axes with a line between them are the keys of one table.
                Some(left) if !has_gap => {
                    let around = Around {
                        names: self.names,
                        page: self.page,
                        above: &[],
                        below: &self.strips[row + 1..],
                    };
                    let is_name = |first: Spot<'g>| {
                        around.is_line(first)
                            || self.names.key_in(first).is_some()
                            || self.names.page(&first.text()).is_some()
                    };

                    let axes =
                        |header: &Header<'g>| header.all(Kind::Key).next().and_then(|column| column.axis);
                    left.is_explicit
                        && around.beneath(spot).is_some_and(is_name)
                        && axes(&left).zip(axes(&right)).is_none_or(|(left, right)| left == right)
                }
                Some(left) if left.is_explicit || left.is_bare() => true,
                _ => {
                    let near = row.saturating_sub(REACH)..self.strips.len().min(row + REACH);
                    let is_beside = |other: usize| {
                        self.strips[other].get(column - 1).is_none()
                            && left(other).is_some_and(|left| left.is_explicit)
                    };
                    has_gap && column == spot.column() && near.into_iter().any(is_beside)
                }
            };
            is_apart.then_some(column)
        })
    }

    /// Whether the row is the header of one table that runs across the edge before `column`.
    fn spans(&self, row: usize, column: u32) -> bool {
        let (left, right) = self.strips[row].split(column);
        let (Some(first), Some(_)) = (right.spots.first(), left.get(column - 1)) else { return false };
        left.iter().any(|spot| self.names_rows(spot))
            && !self.names_rows(*first)
            && self.header(row, self.strips[row].spots).is_some_and(|whole| whole.is_explicit)
    }
}
