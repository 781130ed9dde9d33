//! `--output` for each command that can print CSV. A shell's `>` is no substitute: Windows PowerShell
//! makes a UTF-16 file, which Excel opens as one column.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, CommandFactory, ValueHint, parser::ValueSource, value_parser};

use super::args::Cli;
use crate::diagnostic::words::list;
use crate::diagnostic::{Built, Diagnostic, DiagnosticKind};
use crate::disk::{self, Folder, Holds};

const OUTPUT: &str = "output";
const FORMAT: &str = "format";

fn formats(command: &Command) -> Vec<String> {
    let format = command.get_arguments().filter(|arg| arg.get_id() == FORMAT);
    format.flat_map(Arg::get_possible_values).map(|value| value.get_name().to_owned()).collect()
}

fn ending(format: &str) -> &str {
    if format == "text" { "txt" } else { format }
}

fn endings(command: &Command) -> String {
    list(formats(command).iter().map(|format| format!(".{}", ending(format))), "or")
}

fn has_output(command: &Command) -> bool {
    command.get_arguments().any(|arg| arg.get_id() == OUTPUT)
}

/// Gives the command the option, if it can print CSV and has no `--output` of its own.
pub(super) fn offer(command: Command) -> Command {
    if has_output(&command) || !formats(&command).contains(&"csv".into()) {
        return command;
    }
    let help = format!(
        "Write to this file, and not the screen; its ending, {}, gives the format",
        endings(&command)
    );
    let output = Arg::new(OUTPUT).short('o').long(OUTPUT).value_name("FILE").help(help);
    command.arg(output.value_parser(value_parser!(PathBuf)).value_hint(ValueHint::FilePath))
}

/// What `--format` says, or its default.
pub(super) fn format(given: &ArgMatches) -> String {
    let stated = given.try_get_raw(FORMAT).ok().flatten().and_then(|mut values| values.next());
    stated.map_or("text".into(), |format| format.display().to_string())
}

/// The file that is to take what a command prints, and the format that its ending stands for.
pub(super) fn chosen(name: &str, given: &ArgMatches) -> Built<Option<(PathBuf, String)>> {
    let Ok(Some(path)) = given.try_get_one::<PathBuf>(OUTPUT) else { return Ok(None) };
    let declared = Cli::command();
    let Some(command) = declared.find_subcommand(name) else { return Ok(None) };
    let is_meant =
        |format: &String| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending(format)));
    let refusal = |message: String| Diagnostic::error(message).of_kind(DiagnosticKind::File);
    let format = match formats(command).into_iter().find(is_meant) {
        Some(format) if name == "diff" || !has_output(command) => format,
        // The command writes it itself, as `diff` does a web page.
        _ if has_output(command) => return Ok(None),
        _ => {
            let error = refusal(format!("{} must end in {}", path.display(), endings(command)));
            return Err(error.help("`tieout export` writes .pdf, .html and .xlsx"));
        }
    };
    let stated =
        given.get_raw(FORMAT).filter(|_| given.value_source(FORMAT) == Some(ValueSource::CommandLine));
    if let Some(stated) = stated.into_iter().flatten().find(|stated| **stated != *format) {
        let error = refusal(format!("{} is no name for a file of {}", path.display(), stated.display()));
        return Err(error.help("leave out --format: the ending gives it"));
    }
    guard(given, path)?;
    Ok(Some((path.clone(), format)))
}

/// Every other path on the command line is an exhibit, or a file that the command uses.
fn guard(given: &ArgMatches, output: &Path) -> Built<()> {
    let ids = given.ids().filter(|id| *id != OUTPUT);
    let paths: Vec<_> =
        ids.filter_map(|id| given.try_get_many::<PathBuf>(id.as_str()).ok()?).flatten().cloned().collect();
    #[cfg(windows)]
    let paths = super::wildcards::expand(&paths);
    for path in paths {
        let folder = Folder::locate(&path).ok();
        disk::guard(folder.as_ref(), std::iter::once(path), output)?;
        let holds = [Holds::Inputs, Holds::Filed]
            .into_iter()
            .find(|&holds| folder.as_ref().is_some_and(|folder| is_named_as(&folder.yaml(holds), output)));
        if let Some(holds) = holds {
            let message = format!("{} would be read as the exhibit's {}", output.display(), holds.words());
            return Err(Diagnostic::error(message)
                .of_kind(DiagnosticKind::File)
                .help("write to another name"));
        }
    }
    Ok(())
}

/// Whether two files are in one folder, with one name before their endings.
fn is_named_as(own: &Path, other: &Path) -> bool {
    let folder = |path: &Path| path.with_file_name(".");
    own.file_stem().zip(other.file_stem()).is_some_and(|(own, other)| own.eq_ignore_ascii_case(other))
        && disk::is_same_file(&folder(own), &folder(other))
}
