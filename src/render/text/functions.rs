//! The function reference, for the terminal and for the manual.

use super::columns::{Align, columns};
use super::{BOLD, FAINT, PLAIN, paint, paragraph};
use crate::functions::Function;

pub(crate) fn functions() -> String {
    let row = |function: &Function| {
        vec![paint(BOLD, function.signature()), format!("{} = {}", function.example.0, function.example.1)]
    };
    let table = columns("", &[Align::Left], &Function::all().iter().map(row).collect::<Vec<_>>());
    format!("{table}\n{}\n", paint(FAINT, "For what one does, name it: tieout functions logest"))
}

pub(crate) fn function(function: &Function) -> String {
    let origin = if function.is_in_excel() { "As in Excel." } else { "Excel does not have it." };
    let (example, result) = function.example;
    let given = if function.goes_by_key() { ", where x is 10, 20, 60" } else { "" };
    format!(
        "{}\n{}\n  {example} = {result}{given}\n",
        paint(BOLD, function.signature()),
        paragraph(PLAIN, "  ", &format!("{} {origin}", function.summary))
    )
}

/// `docs/functions.md`
pub(crate) fn functions_page(functions: &[Function]) -> String {
    let table = |is_in_excel: bool| {
        let row = |function: &Function| {
            format!(
                "| `{}` | {} | `{}` | {} |\n",
                function.signature(),
                function.summary.replace('*', "\\*"),
                function.example.0,
                function.example.1
            )
        };
        let rows: String =
            functions.iter().filter(|function| function.is_in_excel() == is_in_excel).map(row).collect();
        format!("| Function | What it gives | Example | Result |\n|---|---|---|---|\n{rows}")
    };
    format!(
        "# Functions\n\nNames work in any letter case. A series is a line with keys, a run such as `(1a)..(1d)`, or values in\nbraces; [the language](language.md#series) says how each function reads one. Where an example has several results,\nit is a line's formula, and `x` is a line with the figures 10, 20 and 60. This page is the output of\n`tieout functions --format markdown`.\n\n## As in Excel\n\n{}\n## Beyond Excel\n\n{}",
        table(true),
        table(false)
    )
}
