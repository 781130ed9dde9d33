//! `trace` and `diff`.

use crate::audit::{self, Depth, Direction, Explanation};
use crate::cli::args::{Diff, Format, Trace, TraceFormat};
use crate::cli::console::{Console, Exit, Outcome};
use crate::cli::layers::{Layer, Layers};
use crate::diagnostic::Error;
use crate::eval::Missing;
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

pub(in crate::cli) fn diff(args: &Diff, console: &mut Console) -> Outcome {
    let old_layers = Layers(
        args.old_inputs
            .iter()
            .cloned()
            .map(Layer::File)
            .chain(args.old_set.iter().cloned().map(Layer::Set))
            .collect(),
    );
    let [old, new] = [(&old_layers, &args.old), (&args.layers, &args.new)]
        .map(|(layers, path)| layers.load(path)?.evaluate(Missing::Refuse));
    for side in [&old, &new] {
        console.report(side.as_ref().map_or_else(Error::diagnostics, |results| results.warnings()));
    }
    let (old, new) = (old?, new?);
    match (
        args.explain.as_ref().map(|reference| Explanation::of(&old, &new, reference)).transpose()?,
        args.format,
    ) {
        (Some(explanation), Format::Text) => console.print(&text::explanation(&explanation)),
        (Some(explanation), Format::Json) => console.print_data(&json::pretty(&explanation)),
        (Some(explanation), Format::Csv) => console.print_data(&csv::explanation(&explanation)),
        (None, Format::Text) => console.print(&text::diff(&audit::Diff::between(&old, &new))),
        (None, Format::Json) => console.print_data(&json::pretty(&audit::Diff::between(&old, &new))),
        (None, Format::Csv) => console.print_data(&csv::diff(&audit::Diff::between(&old, &new))),
    }
    Ok(Exit::Fine)
}
