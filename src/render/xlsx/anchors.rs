//! Puts `$` on what stays the same along a line, so that filling one of its cells gives the others.

use std::fmt::Write;

use foldhash::HashMap;
use rust_xlsxwriter::utility::{column_name_to_number, column_number_to_name};

use super::addresses::Address;

/// Stands for an address in a pattern.
pub(super) const SLOT: char = '\0';

/// A formula without its addresses, and their rows and columns. Sheets' names stay in the pattern.
pub(super) fn parted(formula: &str) -> (String, Vec<(u32, u16)>) {
    let is_word = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.');
    let (mut pattern, mut addresses, mut rest) = (String::with_capacity(formula.len()), Vec::new(), formula);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '\'' => rest.find("'!").map_or(rest.len(), |end| end + 2),
            _ => rest.find(|c| !is_word(c)).unwrap_or(rest.len()).max(first.len_utf8()),
        };
        let (word, after) = rest.split_at(length);
        let (letters, digits) = word.split_at(word.find(|c: char| !c.is_ascii_uppercase()).unwrap_or(0));
        match digits.parse::<u32>() {
            Ok(row @ 1..) if (1..=3).contains(&letters.len()) && !after.starts_with('(') => {
                pattern.push(SLOT);
                addresses.push((row - 1, column_name_to_number(letters)));
            }
            _ => pattern.push_str(word),
        }
        rest = after;
    }
    (pattern, addresses)
}

/// Anchors formulas that were written as one, each with the cell that it stands in.
pub(super) fn anchor<'f>(formulas: impl Iterator<Item = (Address, &'f mut String)>) {
    let mut alike = HashMap::<String, Vec<_>>::default();
    for (at, formula) in formulas {
        let (pattern, addresses) = parted(formula);
        alike.entry(pattern).or_default().push((at, addresses, formula));
    }
    for (pattern, mut cells) in alike.into_iter().filter(|(_, cells)| cells.len() > 1) {
        let (start, first) = (cells[0].0, &cells[0].1);
        let runs_down = cells.iter().any(|(at, ..)| at.row != start.row);
        let runs_across = cells.iter().any(|(at, ..)| at.column != start.column);
        let anchors = |(slot, &(row, column)): (usize, &(u32, u16))| {
            let keeps_row = cells.iter().all(|(_, own, _)| own[slot].0 == row);
            let keeps_column = cells.iter().all(|(_, own, _)| own[slot].1 == column);
            // One cell is anchored both ways. Otherwise only what filling would move needs it.
            let is_one = keeps_row && keeps_column;
            [is_one || keeps_column && runs_across, is_one || keeps_row && runs_down]
                .map(|is_held| if is_held { "$" } else { "" })
        };
        let anchors: Vec<_> = first.iter().enumerate().map(anchors).collect();
        for (_, addresses, formula) in &mut cells {
            formula.clear();
            let mut slots = addresses.iter().zip(&anchors);
            for piece in pattern.split(SLOT) {
                formula.push_str(piece);
                if let Some(((row, column), [before, between])) = slots.next() {
                    _ = write!(formula, "{before}{}{between}{}", column_number_to_name(*column), row + 1);
                }
            }
        }
    }
}
