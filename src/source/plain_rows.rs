//! Spares the YAML parser the middle of a long list of bare formulas, which is most of its time on a large exhibit.
//!
//! A row such as `- (2) = (1) * 2` holds nothing that YAML gives a meaning. Of a long run of such rows
//! the parser sees only the first and the last. If it finds the first to be an item of a list, the
//! rows between are items too; if not, the file is parsed whole.

use std::ops::Range;

/// Shorter runs are not worth it.
const LEAST_ROWS: usize = 16;

#[derive(Debug)]
pub(super) struct Cut {
    /// The text of the run's first item.
    pub(super) first: Range<usize>,
    /// The rows that the parser does not see.
    pub(super) rows: Range<usize>,
    /// The bytes cut out up to the end of these rows.
    removed: usize,
}

/// The length of a row's indent and dash, if the rest is plain text.
fn prefix(row: &str) -> Option<usize> {
    let text = row.trim_start_matches(' ').strip_prefix("- ")?.strip_suffix('\n')?;
    let is_plain = text
        .bytes()
        .fold(true, |all, byte| all & matches!(byte, b' '..=b'~') & (byte != b':') & (byte != b'#'));
    (is_plain && text.starts_with(|c: char| c == '(' || c.is_ascii_alphabetic()))
        .then(|| row.len() - text.len() - 1)
}

/// The text of each item in some plain rows.
pub(super) fn items(text: &str, rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    text[rows.clone()].split_inclusive('\n').scan(rows.start, |start, row| {
        let item = *start + row.find("- ")? + 2..*start + row.trim_end().len();
        *start += row.len();
        Some(item)
    })
}

pub(super) fn cuts(text: &str) -> Vec<Cut> {
    let mut cuts: Vec<Cut> = Vec::new();
    // The run so far: its prefix, its first row, the start of its last row, and its length.
    let (mut indent, mut first, mut last, mut length, mut start) = (None, 0..0, 0, 0, 0);
    for row in text.split_inclusive('\n').chain([""]) {
        let own = prefix(row);
        if own.is_none() || own != indent {
            if let Some(item) = (length >= LEAST_ROWS).then(|| items(text, first.clone()).next()).flatten() {
                let removed = cuts.last().map_or(0, |cut| cut.removed) + last - first.end;
                cuts.push(Cut { first: item, rows: first.end..last, removed });
            }
            (indent, first, length) = (own, start..start + row.len(), 0);
        }
        (last, length, start) = (start, length + 1, start + row.len());
    }
    cuts
}

pub(super) fn without(text: &str, cuts: &[Cut]) -> String {
    let starts = std::iter::once(0).chain(cuts.iter().map(|cut| cut.rows.end));
    starts
        .zip(cuts.iter().map(|cut| cut.rows.start).chain([text.len()]))
        .map(|(start, end)| &text[start..end])
        .collect()
}

/// Where an offset of the shortened text stands in the whole.
pub(super) fn original_offset(offset: usize, cuts: &[Cut]) -> usize {
    let before = cuts.partition_point(|cut| cut.rows.end - cut.removed <= offset);
    offset.saturating_add(before.checked_sub(1).map_or(0, |last| cuts[last].removed))
}
