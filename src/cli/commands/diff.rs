//! `diff`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::typed;
use crate::audit::{self, Explanation, Opening};
use crate::cli::args::Format;
use crate::cli::console::{Console, Exit, Outcome};
use crate::cli::layers::{Layer, Layers};
use crate::diagnostic::{Diagnostic, Error};
use crate::disk::{self, Existing, Folder};
use crate::eval::Missing;
use crate::render::{csv, json, text};

#[derive(Debug, Args)]
#[command(
    after_help = "--inputs and --set apply to NEW.\n\nExamples:\n  tieout diff filings/2021 filings/2025 --explain residual_change\n  tieout diff filings/2021 filings/2025 --explain residual_change -o change.html\n  tieout diff filings/2025 filings/2025 --inputs revised.xlsx"
)]
pub(in crate::cli) struct Diff {
    /// The earlier exhibit
    old: PathBuf,
    /// The later exhibit
    new: PathBuf,
    /// Split this figure's change among its causes; name it as NEW does
    #[arg(long, value_name = "REF")]
    explain: Option<String>,
    /// Show so many levels of causes; text otherwise shows enough for a memo
    #[arg(long, value_name = "N", requires = "explain", conflicts_with = "all", value_parser = clap::value_parser!(u32).range(1..))]
    depth: Option<u32>,
    /// Show every level of causes, and every restated figure
    #[arg(long, requires = "explain")]
    all: bool,
    /// Write to a file: .html is a web page, with a waterfall of --explain; or .txt, .json or .csv
    #[arg(short, long, value_name = "FILE", conflicts_with = "format")]
    pub(in crate::cli) output: Option<PathBuf>,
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
    let sides = [(&old_layers, &args.old), (&args.layers, &args.new)];
    args.output.iter().try_for_each(|output| check_output(output, sides))?;
    let [old, new] = sides.map(|(layers, path)| layers.load(path)?.evaluate(Missing::Refuse));
    for side in [&old, &new] {
        console.report(side.as_ref().map_or_else(Error::diagnostics, |results| results.warnings()));
    }
    let (old, new) = (old?, new?);
    let mut explanation =
        args.explain.as_ref().map(|reference| Explanation::of(&old, &new, reference)).transpose()?;
    let opening = match args.depth {
        Some(levels) => Opening::Levels(levels as usize),
        None if args.all => Opening::All,
        None => Opening::Memo,
    };
    explanation.iter_mut().for_each(|explanation| explanation.opening = opening);
    let changes = || audit::Diff::between(&old, &new);
    if let Some(output) = &args.output {
        let page = changes().to_html(explanation.as_ref());
        disk::write(output, page.as_bytes(), Existing::Replace)?;
        console.print(&format!("Wrote {}\n", typed(output)));
        return Ok(Exit::Fine);
    }
    if let (Some(explanation), Opening::Levels(levels), Format::Json | Format::Csv) =
        (&mut explanation, opening, args.format)
    {
        explanation.prune(levels);
    }
    match (explanation, args.format) {
        (Some(explanation), Format::Text) => console.print(&text::explanation(&explanation)),
        (Some(explanation), Format::Json) => console.print_data(&json::pretty(&explanation)),
        (Some(explanation), Format::Csv) if opening == Opening::Memo => {
            console.print_data(&csv::explanation(&explanation))
        }
        (Some(explanation), Format::Csv) => console.print_data(&csv::causes(&explanation)),
        (None, Format::Text) => console.print(&text::diff(&changes())),
        (None, Format::Json) => console.print_data(&json::pretty(&changes())),
        (None, Format::Csv) => console.print_data(&csv::diff(&changes())),
    }
    Ok(Exit::Fine)
}

fn check_output(output: &Path, sides: [(&Layers, &PathBuf); 2]) -> Result<(), Diagnostic> {
    let is_page =
        |ending: &std::ffi::OsStr| ["html", "htm"].iter().any(|own| ending.eq_ignore_ascii_case(own));
    if !output.extension().is_some_and(is_page) {
        return Err(Diagnostic::error(format!(
            "{} must end in .html, .txt, .json or .csv",
            output.display()
        ))
        .help("for a PDF, print the .html file from a browser"));
    }
    for (layers, path) in sides {
        disk::guard(Some(&Folder::locate(path)?), layers.files(), output)?;
    }
    Ok(())
}
