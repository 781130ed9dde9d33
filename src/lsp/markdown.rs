//! Users' text stays text in what the editor renders.

use lsp_types::{MarkupContent, MarkupKind};

use crate::diagnostic::words::printable;
use crate::functions::Function;

pub(super) fn plain(text: &str) -> String {
    let is_mark = |c: char| "\\`*_[]<>#|~&!$".contains(c);
    printable(text).chars().flat_map(|c| is_mark(c).then_some('\\').into_iter().chain([c])).collect()
}

pub(super) fn block(rows: &[String]) -> String {
    let text = rows.iter().map(|row| printable(row.trim_end())).collect::<Vec<_>>().join("\n");
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}text\n{text}\n{fence}")
}

pub(super) fn content(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

/// What a function does, and an example.
pub(super) fn help(function: &Function) -> String {
    let (example, result) = function.example;
    let given = if function.goes_by_key() { ", where x is 10, 20, 60" } else { "" };
    format!("{}\n\n`{example}` gives {}{given}", function.summary.replace('*', "\\*"), plain(result))
}
