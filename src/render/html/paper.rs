//! The style rules that give each page its paper, its header and its footer.

use std::fmt::Write;

use crate::eval::Results;
use crate::render::layout::{Margin, Orientation, Page, Stamped};

/// The height of a row in a margin, and the space around the rows, in points.
const ROW: usize = 10;
const CLEARANCE: usize = 34;

pub(super) fn is_turned(results: &Results, page: &Page<'_>) -> bool {
    page.orientation(results) == Orientation::Landscape
}

/// A CSS string in which nothing but letters and digits is itself, so that it can end neither the rule nor the style.
fn string(text: &str) -> String {
    let escaped = |sign: char| {
        if sign.is_alphanumeric() || sign == ' ' {
            sign.to_string()
        } else {
            format!("\\{:06x} ", u32::from(sign))
        }
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

fn boxes(edge: &str, margin: &Margin) -> String {
    let stamp = |stamped: &Stamped| match stamped {
        Stamped::Words(words) => string(words),
        Stamped::Page => "counter(page)".to_owned(),
        Stamped::Pages => "counter(pages)".to_owned(),
    };
    let mut rules = format!("margin-{edge}: {}pt;", CLEARANCE + ROW * margin.depth());
    for (side, rows) in
        ["left", "center", "right"].iter().zip(&margin.parts).filter(|(_, rows)| !rows.is_empty())
    {
        let rows: Vec<_> =
            rows.iter().map(|row| row.iter().map(stamp).collect::<Vec<_>>().join(" ")).collect();
        let _ = write!(rules, " @{edge}-{side} {{ content: {}; }}", rows.join(" \"\\a\" "));
    }
    rules
}

pub(super) fn rules(results: &Results, pages: &[Page<'_>]) -> String {
    let mut rules = String::new();
    for (number, page) in (1..).zip(pages) {
        let size = if is_turned(results, page) { "letter landscape" } else { "letter" };
        let (header, footer) = (boxes("top", &page.header), boxes("bottom", &page.footer));
        let _ = writeln!(rules, "#page-{number} {{ page: page-{number}; }}");
        let _ = writeln!(rules, "@page page-{number} {{ size: {size}; {header} {footer} }}");
    }
    // The title is on the first sheet already.
    if pages.first().is_some_and(|first| first.header.is_default) {
        rules.push_str("@page page-1:first { @top-left { content: none; } }\n");
    }
    rules
}
