//! `check`, `trace` and `diff`.

use std::path::Path;

use super::filed_figures;
use crate::audit::{self, Depth, Direction, Explanation};
use crate::cli::args::{Check, Diff, Format, Trace, TraceFormat};
use crate::cli::console::{Console, Exit, Outcome};
use crate::cli::layers::{Layer, Layers};
use crate::diagnostic::{Diagnostic, Error};
use crate::eval::Missing;
use crate::render::text::Listing;
use crate::render::{csv, json, text};

fn check_one(args: &Check, path: &Path, console: &mut Console) -> Result<audit::Check, Error> {
    let loaded = args.layers.load(path)?;
    let filed = filed_figures(&loaded.exhibit, args.filed.as_deref());
    let results = loaded.evaluate(Missing::Refuse).inspect_err(|error| {
        console.report(error.diagnostics());
        console.report(filed.as_ref().err().map_or(&[], Error::diagnostics));
    })?;
    let unfiled = || {
        Diagnostic::error(format!("there is nothing to compare: {} has no filed figures", path.display()))
            .help("type the printed results into filed.yaml, or record the present ones with `tieout freeze`")
    };
    let check = filed.and_then(|filed| results.check(&filed.ok_or_else(unfiled)?));
    console.keep(results);
    check.inspect(|check| console.report(&check.warnings))
}

/// Goes on to the next exhibit after one that cannot be read.
pub(in crate::cli) fn check(args: &Check, console: &mut Console) -> Exit {
    let checks = args.paths.iter().filter_map(|path| {
        check_one(args, path, console).map_err(|error| console.report(error.diagnostics())).ok()
    });
    let checks: Vec<_> = checks.collect();
    let listing = match (args.brief, args.all) {
        (true, _) => Listing::None,
        (_, true) => Listing::All,
        _ => Listing::NotExact,
    };
    match args.format {
        _ if checks.is_empty() => {}
        Format::Text => console
            .print(&checks.iter().map(|check| text::check(check, listing)).collect::<Vec<_>>().join("\n")),
        Format::Json => console.print_data(&json::pretty(&serde_json::json!({ "exhibits": checks }))),
        Format::Csv => console.print_data(&csv::checks(&checks)),
    }
    if checks.iter().all(|check| check.passed) { Exit::Fine } else { Exit::Unmet }
}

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
