//! `check`.

use std::path::Path;

use super::filed_figures;
use crate::audit::{self, Proof};
use crate::cli::args::{Check, Format};
use crate::cli::console::{Console, Exit, Outcome};
use crate::diagnostic::words::list;
use crate::diagnostic::{Diagnostic, Error};
use crate::disk::{self, Existing, Folder};
use crate::eval::{Missing, Results};
use crate::figures::FileKind;
use crate::render::text::Listing;
use crate::render::{csv, digits_file, json, text};

/// The digits must never become the exhibit's own inputs, nor replace any file that it is read from.
fn write_digits(
    args: &Check,
    output: &Path,
    results: &Results,
    check: &audit::Check,
    console: &mut Console,
) -> Result<(), Diagnostic> {
    let folder = Folder::locate(&args.paths[0])?;
    let parent = output.parent().unwrap_or(output).join(".");
    let is_own = |holds| {
        folder
            .yaml(holds)
            .file_stem()
            .zip(output.file_stem())
            .is_some_and(|(own, stem)| own.eq_ignore_ascii_case(stem))
    };
    let would_be_own = disk::is_same_file(&parent, &folder.directory().join("."))
        && [disk::Holds::Inputs, disk::Holds::Filed].into_iter().any(is_own);
    if would_be_own || disk::is_source(&folder, args.layers.files().chain(args.filed.clone()), output) {
        let message = format!(
            "{} is a name of the exhibit's own files, which hidden digits stay out of",
            output.display()
        );
        return Err(Diagnostic::error(message).help("write to another name, such as digits.yaml"));
    }
    if FileKind::of(output).ok() != Some(FileKind::Yaml) {
        return Err(Diagnostic::error(format!("{} must end in .yaml", output.display())));
    }
    if check.proof != Proof::Proved {
        let message = format!("the tie-out is not proved, so {} is not written", output.display());
        console.report(&[Diagnostic::warning(message)]);
        return Ok(());
    }
    disk::write(output, digits_file::yaml(results, check).as_bytes(), Existing::Replace)?;
    let options = digits_file::options(results, check);
    if !options.is_empty() {
        let message = format!(
            "a file of inputs cannot hold a computed figure, so `run` also needs {}",
            list(options, "and")
        );
        console.report(&[Diagnostic::warning(message)]);
    }
    Ok(())
}

fn check_one(args: &Check, path: &Path, console: &mut Console) -> Result<audit::Check, Error> {
    let loaded = args.layers.load(path)?;
    let filed = filed_figures(&loaded.exhibit, args.filed.as_deref());
    let results = loaded.evaluate(Missing::Allow).inspect_err(|error| {
        console.report(error.diagnostics());
        console.report(filed.as_ref().err().map_or(&[], Error::diagnostics));
    });
    let mut results = results?;
    // Blanks are an error, but the figures that do not rest on them are still tied out.
    if let Some(error) = results.missing_inputs(Missing::Refuse).filter(|_| !args.partial) {
        let allowed = results.missing_inputs(Missing::Allow);
        results
            .warnings
            .retain(|warning| allowed.as_ref().is_none_or(|it| it.message() != warning.message()));
        let error = error.help(
            "a blank is never taken for zero, so fill in each one; with --partial they are only a warning",
        );
        if args.format != Format::Text {
            console.keep(results);
            return Err(error.into());
        }
        console.report(&[error]);
    }
    let unfiled = || {
        Diagnostic::error(format!("there is nothing to compare: {} has no filed figures", path.display()))
            .help("type the printed results into filed.yaml, or record the present ones with `tieout freeze`")
    };
    let check = filed.and_then(|filed| results.check(&filed.ok_or_else(unfiled)?));
    if let (Ok(check), Some(output)) = (&check, &args.digits) {
        let written = write_digits(args, output, &results, check, console);
        console.report(written.err().as_slice());
    }
    console.keep(results);
    check.inspect(|check| console.report(&check.warnings))
}

/// Goes on to the next exhibit after one that cannot be read.
pub(in crate::cli) fn check(args: &Check, console: &mut Console) -> Outcome {
    if args.digits.is_some() && args.paths.len() > 1 {
        return Err(Diagnostic::error("--digits writes the digits of one exhibit")
            .help("check each on its own")
            .into());
    }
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
    let is_fine = |check: &audit::Check| check.proof == Proof::Proved || check.passed && !args.strict;
    Ok(if checks.iter().all(is_fine) { Exit::Fine } else { Exit::Unmet })
}
