//! Fits blocks to the width that there is: lines figures up, turns the sheet, and splits a wide table.

use unicode_width::UnicodeWidthStr;

use super::{Block, Page, Row, Run};
use crate::eval::{Results, joined};

/// A row's label is counted as no wider than this, since it can wrap.
const STUB: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) enum Orientation {
    Portrait,
    Landscape,
}

impl Orientation {
    /// The digits that fit across letter paper, in the smallest type that is used.
    pub(in crate::render) fn room(self) -> usize {
        if self == Self::Portrait { 128 } else { 176 }
    }
}

/// What follows a figure's units, which is what stands to the right when points line up: `.25%` of `-1.25%`.
pub(in crate::render) fn tail(shown: &str) -> &str {
    let first = shown.find(|sign: char| sign.is_ascii_digit() || sign == '.').unwrap_or(shown.len());
    let rest = shown[first..].trim_start_matches(|sign: char| sign.is_ascii_digit() || sign == ',');
    let is_date = rest.starts_with(['/', '-']) || shown.starts_with(char::is_alphabetic);
    if is_date { "" } else { rest }
}

impl<'r> Block<'r> {
    /// In characters: the rows' labels, and each column.
    fn widths(&self, results: &Results) -> (usize, Vec<usize>) {
        let label = |row: &Row<'_>| row.heading.number.len() + joined(&row.heading.label).width();
        let column = |(index, heading): (usize, &super::Heading<'_>)| {
            let figures =
                self.rows.iter().filter_map(|row| row.cells[index]).map(|cell| results.shown(cell).width());
            let word = joined(&heading.label).split(' ').map(UnicodeWidthStr::width).max();
            let formula = (self.run == Run::Across).then(|| joined(&heading.equation()).width());
            figures.chain(word).chain(formula).max().unwrap_or(0) + 2
        };
        let stub = self.rows.iter().map(label).max().unwrap_or(0).clamp(8, STUB);
        (stub, self.columns.iter().enumerate().map(column).collect())
    }

    pub(in crate::render) fn width(&self, results: &Results) -> usize {
        let (stub, columns) = self.widths(results);
        stub + columns.iter().sum::<usize>()
    }

    /// The block in as few parts as fit `room`, and as even as can be. Each repeats the labels of its rows.
    pub(in crate::render) fn split(&self, results: &Results, room: usize) -> Vec<Self> {
        let (stub, widths) = self.widths(results);
        let ends = |most: usize| {
            let (mut ends, mut start, mut used) = (Vec::new(), 0, stub);
            for (index, width) in widths.iter().enumerate() {
                if index > start && (used + width > room || index - start == most) {
                    ends.push(index);
                    (start, used) = (index, stub);
                }
                used += width;
            }
            ends.push(widths.len());
            ends
        };
        let greedy = ends(usize::MAX);
        let even = Some(ends(widths.len().div_ceil(greedy.len()))).filter(|even| even.len() == greedy.len());
        let ends = even.unwrap_or(greedy);
        let part = |(start, &end): (usize, &usize)| {
            let is_wanted = |row: &&Row<'_>| {
                row.cells[start..end].iter().any(Option::is_some) || row.cells.iter().all(Option::is_none)
            };
            let row = |row: &Row<'r>| Row {
                heading: row.heading.clone(),
                cells: row.cells[start..end].to_vec(),
                ..*row
            };
            let mut part = Self {
                corner: self.corner.clone(),
                columns: self.columns[start..end].to_vec(),
                rows: self.rows.iter().filter(is_wanted).map(row).collect(),
                run: self.run,
                is_hidden: self.is_hidden,
                ..Self::default()
            };
            if start == 0 {
                (part.title, part.subtitle) = (self.title.clone(), self.subtitle.clone());
            }
            if end == widths.len() {
                (part.formulas, part.notes, part.charts) =
                    (self.formulas.clone(), self.notes.clone(), self.charts);
            }
            part
        };
        std::iter::once(0).chain(ends.iter().copied()).zip(&ends).map(part).collect()
    }
}

impl Page<'_> {
    /// The sheet is turned if that keeps every table whole. Otherwise the wide ones are split.
    pub(in crate::render) fn orientation(&self, results: &Results) -> Orientation {
        let widest = self.printed().map(|block| block.width(results)).max().unwrap_or(0);
        let is_turned = Orientation::Portrait.room() < widest && widest <= Orientation::Landscape.room();
        if is_turned { Orientation::Landscape } else { Orientation::Portrait }
    }
}
