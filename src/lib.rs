//! Tieout evaluates a rate filing exhibit written as YAML, and shows where each figure came from.
//!
#![doc = include_str!("../docs/library.md")]

// The stages, each of which knows only those before it, are mapped in docs/architecture.md.
mod audit;
mod browser;
mod cli;
mod diagnostic;
mod disk;
mod eval;
mod figures;
mod functions;
mod limits;
mod lsp;
mod model;
mod plan;
mod render;
mod renumber;
mod scaffold;
mod source;
mod syntax;
mod value;
mod whatif;

pub use jiff::civil::Date;
pub use rust_decimal::Decimal;

pub use audit::*;
#[doc(hidden)]
pub use cli::main;
pub use diagnostic::{Diagnostic, DiagnosticKind, Error, Location, Severity};
pub use disk::Exhibit;
pub use eval::{Extreme, Figure, Fit, FitPoint, Formulas, Results, Status};
pub use figures::{Account, AccountCell, Filed, Inputs, PassedOver, Provenance, ReadAs};
pub use render::xlsx::Workbook;
pub use value::Value;
pub use whatif::{Effect, Goal, Reach, Runner, Sensitivity, Solution, Sweep};

/// Property tests run the same cases every time.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(12);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
