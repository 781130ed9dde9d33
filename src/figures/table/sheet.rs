//! A grid as a reader sees it: blanks left out, merged cells in every row they cover, and a fate to fill in for each.

use std::borrow::Cow;
use std::cell::Cell;

use crate::diagnostic::Place;
use crate::figures::account::Fate;
use crate::figures::{CARRIED, units};
use crate::limits;
use crate::source::grid::{Area, Content, Grid, GridCell, Row};
use crate::source::marks;
use crate::value::spelling;

/// A cell that is not empty.
#[derive(Clone, Copy)]
pub(super) struct Spot<'g> {
    pub(super) cell: &'g GridCell,
    fate: &'g Cell<Option<Fate>>,
    /// The last column that it covers.
    pub(super) last: u32,
}

impl<'g> Spot<'g> {
    pub(super) fn column(self) -> u32 {
        self.cell.column
    }

    pub(super) fn place(self) -> &'g Place {
        &self.cell.place
    }

    pub(super) fn text(self) -> Cow<'g, str> {
        self.cell.content.text()
    }

    /// Its text, if it is no stored number or date.
    pub(super) fn words(self) -> Option<&'g str> {
        if let Content::Text(text) = &self.cell.content { Some(text) } else { None }
    }

    pub(super) fn is(self, other: Self) -> bool {
        std::ptr::eq(self.cell, other.cell)
    }

    pub(super) fn fate(self) -> Option<Fate> {
        self.fate.get()
    }

    pub(super) fn settle(self, fate: Fate) {
        self.fate.set(Some(fate));
    }

    /// Gives it a fate, unless it has one.
    pub(super) fn claim(self, fate: Fate) {
        self.fate.set(self.fate().or(Some(fate)));
    }

    pub(super) fn is_figure(self) -> bool {
        self.words().is_none_or(|text| {
            text.starts_with('#') && text.ends_with(['!', '?'])
                || spelling::read_alone(text.trim_start_matches(CARRIED)).is_some()
        })
    }

    pub(super) fn resembles_figure(self) -> bool {
        self.is_figure() || self.words().is_some_and(marks::resembles_figure) && !self.is_unit()
    }

    pub(super) fn is_unit(self) -> bool {
        self.words().is_some_and(units::is_only_unit)
    }

    pub(super) fn is_total(self) -> bool {
        self.words().is_some_and(|text| marks::is_total(marks::unmarked(text).unwrap_or(text)))
    }

    /// The whole number, not negative, that it is in bare digits.
    pub(super) fn count(self) -> Option<u64> {
        let text = self.text();
        text.parse().ok().filter(|_| !text.starts_with('+'))
    }

    /// The number in `(5)`, which Excel stores as -5.
    pub(super) fn bracketed_number(self) -> Option<u32> {
        let text = self.cell.content.shown().map_or_else(|| self.text(), Cow::from);
        text.strip_prefix('-').or_else(|| text.strip_prefix('(')?.strip_suffix(')'))?.parse().ok()
    }
}

/// A row, or the part of it that one of several tables side by side takes up.
#[derive(Clone, Copy)]
pub(super) struct Strip<'g> {
    pub(super) row: &'g Row,
    pub(super) spots: &'g [Spot<'g>],
}

impl<'g> Strip<'g> {
    pub(super) fn iter(self) -> impl DoubleEndedIterator<Item = Spot<'g>> + Clone {
        self.spots.iter().copied()
    }

    /// The cell that covers `column`.
    pub(super) fn get(self, column: u32) -> Option<Spot<'g>> {
        self.reaching(column).filter(|spot| column <= spot.last)
    }

    /// The last cell that starts at or before `column`.
    pub(super) fn reaching(self, column: u32) -> Option<Spot<'g>> {
        self.spots[..self.spots.partition_point(|spot| spot.column() <= column)].last().copied()
    }

    pub(super) fn only(self) -> Option<Spot<'g>> {
        if let [spot] = self.spots { Some(*spot) } else { None }
    }

    /// The cells before `column`, and the rest.
    pub(super) fn split(self, column: u32) -> (Self, Self) {
        let (left, right) = self.spots.split_at(self.spots.partition_point(|spot| spot.column() < column));
        (Self { spots: left, ..self }, Self { spots: right, ..self })
    }
}

/// The fate of each of a grid's cells that is not empty.
pub(super) struct Fates<'g> {
    grid: &'g Grid,
    fates: Vec<Cell<Option<Fate>>>,
}

impl<'g> Fates<'g> {
    pub(super) fn of(grid: &'g Grid) -> Self {
        Self { grid, fates: vec![Cell::new(None); grid.rows.iter().flat_map(Row::filled).count()] }
    }

    /// Each cell once.
    pub(super) fn cells(&self) -> impl Iterator<Item = Spot<'_>> {
        let cells = self.grid.rows.iter().flat_map(Row::filled);
        cells.zip(&self.fates).map(|(cell, fate)| Spot { cell, fate, last: cell.column })
    }

    /// The rows that have a cell of their own. Nothing if merged cells swell them past the limit.
    pub(super) fn rows(&self) -> Option<Vec<(&Row, Vec<Spot<'_>>)>> {
        let (mut cells, merged) = (self.cells(), &self.grid.layout.merged);
        let (mut rows, mut room) = (Vec::new(), limits::CELLS);
        // Merged cells that reach down from the rows above.
        let mut open: Vec<(Spot<'_>, Area)> = Vec::new();
        for row in &self.grid.rows {
            let mut spots: Vec<_> = cells.by_ref().take(row.filled().count()).collect();
            if spots.is_empty() {
                continue;
            }
            open.retain(|(_, area)| row.number <= area.last.0);
            let inherited = open.len();
            for spot in &mut spots {
                if let Ok(index) =
                    merged.binary_search_by_key(&(row.number, spot.column()), |area| area.first)
                {
                    spot.last = merged[index].last.1.max(spot.last);
                    open.push((*spot, merged[index]));
                }
            }
            spots.extend(open[..inherited].iter().map(|(spot, _)| *spot));
            spots.sort_by_key(|spot| spot.column());
            spots.dedup_by_key(|spot| spot.column());
            // A merged cell may hide others that still hold something.
            for index in 1..spots.len() {
                spots[index - 1].last = spots[index - 1].last.min(spots[index].column() - 1);
            }
            room = room.checked_sub(spots.len())?;
            rows.push((row, spots));
        }
        Some(rows)
    }
}
