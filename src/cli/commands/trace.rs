//! `trace`.

use crate::audit::{Depth, Direction};
use crate::cli::args::{Trace, TraceFormat};
use crate::cli::console::{Console, Outcome};
use crate::render::{csv, json, text};

pub(in crate::cli) fn trace(args: &Trace, console: &mut Console) -> Outcome {
    let results = args.source.evaluate()?;
    let direction = match (args.dependents, args.inputs_only) {
        (true, _) => Direction::Dependents,
        (_, true) => Direction::Inputs,
        _ => Direction::Precedents,
    };
    let unasked = if args.all || args.format != TraceFormat::Text { Depth::All } else { Depth::Screen };
    let trace = results.trace(&args.reference, direction, args.depth.map_or(unasked, Depth::Levels))?;
    match args.format {
        TraceFormat::Text => console.print(&text::trace(&trace)),
        TraceFormat::Json => console.print_data(&json::pretty(&trace)),
        TraceFormat::Csv => console.print_data(&csv::trace(&trace)),
        TraceFormat::Dot => console.print_data(&trace.to_dot()),
    }
    Ok(console.keep(results))
}
