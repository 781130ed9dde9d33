//! `diff`.

use std::path::PathBuf;

use clap::Args;

use crate::audit::{self, Explanation};
use crate::cli::args::Format;
use crate::cli::console::{Console, Exit, Outcome};
use crate::cli::layers::{Layer, Layers};
use crate::diagnostic::Error;
use crate::eval::Missing;
use crate::render::{csv, json, text};

#[derive(Debug, Args)]
#[command(
    after_help = "--inputs and --set apply to NEW.\n\nExamples:\n  tieout diff filings/2021 filings/2025 --explain residual_change\n  tieout diff filings/2025 filings/2025 --inputs revised.xlsx"
)]
pub(in crate::cli) struct Diff {
    /// The earlier exhibit
    old: PathBuf,
    /// The later exhibit
    new: PathBuf,
    /// Split this figure's change among its causes; name it as NEW does
    #[arg(long, value_name = "REF")]
    explain: Option<String>,
    #[command(flatten)]
    layers: Layers,
    /// As --inputs, for OLD
    #[arg(long, value_name = "FILE")]
    old_inputs: Vec<PathBuf>,
    /// As --set, for OLD; applied after --old-inputs
    #[arg(long, value_name = "REF=VALUE")]
    old_set: Vec<String>,
    /// How to print the comparison
    #[arg(long, value_enum, default_value_t)]
    pub(in crate::cli) format: Format,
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
