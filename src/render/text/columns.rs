//! Lines cells up in columns.

use unicode_width::UnicodeWidthStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Align {
    Left,
    Right,
}

/// A column is padded to no more than this, so that one huge cell does not widen every row.
const WIDEST: usize = 120;

/// The width on screen of painted text.
pub(super) fn width(text: &str) -> usize {
    anstream::adapter::strip_str(text).map(UnicodeWidthStr::width).sum()
}

/// Rows of painted cells. Columns past the end of `aligns` take its last; empty columns take no room.
pub(super) fn columns(indent: &str, aligns: &[Align], rows: &[Vec<String>]) -> String {
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widths: Vec<_> = (0..count)
        .map(|column| {
            rows.iter()
                .filter_map(|row| row.get(column))
                .map(|cell| width(cell))
                .max()
                .unwrap_or(0)
                .min(WIDEST)
        })
        .collect();
    let mut text = String::new();
    for row in rows {
        let mut line = indent.to_owned();
        for (column, cell) in row.iter().enumerate().filter(|(column, _)| widths[*column] > 0) {
            let padding = " ".repeat(widths[column].saturating_sub(width(cell)));
            line.extend(match aligns[column.min(aligns.len() - 1)] {
                Align::Left => [cell, padding.as_str(), "  "],
                Align::Right => [padding.as_str(), cell, "  "],
            });
        }
        text.extend([line.trim_end(), "\n"]);
    }
    text
}
