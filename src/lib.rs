//! Tieout evaluates a rate filing exhibit written as YAML, and shows where each figure came from.
//!
#![doc = include_str!("../docs/library.md")]
// The stages have parts that only the program calls. The full build still finds what nothing calls.
#![cfg_attr(not(feature = "lsp"), allow(dead_code, unused_imports))]

// The stages, each of which knows only those before it, are mapped in docs/architecture.md.
mod audit;
mod browser;
#[cfg(feature = "cli")]
mod cli;
mod diagnostic;
mod disk;
mod eval;
mod figures;
#[cfg(feature = "cli")]
mod filing;
mod functions;
mod library;
mod limits;
#[cfg(feature = "lsp")]
mod lsp;
mod model;
mod plan;
mod render;
#[cfg(feature = "cli")]
mod renumber;
#[cfg(feature = "cli")]
mod scaffold;
mod source;
mod syntax;
mod value;
mod whatif;

pub use jiff::civil::Date;
pub use rust_decimal::Decimal;

pub use audit::*;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{main, main_with};
pub use diagnostic::{Diagnostic, DiagnosticKind, Error, Location, Severity};
pub use disk::Exhibit;
pub use eval::{Extreme, Figure, Fit, FitPoint, Formulas, Results, Status};
pub use figures::{Account, AccountCell, Filed, Inputs, PassedOver, Provenance, ReadAs};
pub use library::{Axis, Line, Page, Record, Setting};
pub use render::xlsx::Workbook;
pub use value::Value;
pub use whatif::{Effect, Goal, Reach, Runner, Sensitivity, Solution, Sweep};

/// Property tests run the same cases every time.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(12);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
