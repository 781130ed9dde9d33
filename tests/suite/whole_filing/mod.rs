//! What feeds an indication: triangles, class tables, selections, links and templates.

mod classes;
mod links;
mod selections;
mod templates;
mod triangles;

use crate::support::Desk;

/// The values of some formulas, each to `places`.
fn rounded(desk: &Desk, exhibit: &str, formulas: &[&str], places: u32) -> String {
    let formulas: Vec<_> = formulas.iter().map(|formula| format!("round({formula}, {places})")).collect();
    let arguments: Vec<_> =
        ["eval", exhibit].into_iter().chain(formulas.iter().map(String::as_str)).collect();
    desk.run(&arguments).ok().lines().collect::<Vec<_>>().join(" ")
}
