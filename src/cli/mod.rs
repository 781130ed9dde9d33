//! The `tieout` program: reads the command line, runs a command, and prints.

mod args;
mod commands;
mod console;
mod layers;
mod watch;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command, Format, FunctionsFormat, PlainFormat, SweepFormat, TraceFormat};
use commands::{account, check, diff, export, files, lsp, reference, renumber, run, sweep, trace, whatif};
use console::{Console, MessageFormat, Outcome};

/// Runs the `tieout` program with the process's arguments.
pub fn main() -> ExitCode {
    let command = Cli::parse_from(arguments()).command;
    let mut console =
        Console::new(if command.prints_json() { MessageFormat::Json } else { MessageFormat::Text });
    let outcome = match command.watched() {
        Some(watched) => watch::repeat(&watched, &mut console, |console| command.run(console)),
        None => command.run(&mut console),
    };
    let exit = console.finish(outcome);
    // The process is ending, and freeing a large exhibit formula by formula would only delay that.
    std::mem::forget(console);
    ExitCode::from(exit as u8)
}

/// The arguments, with a space before each formula of `eval` that clap would take for an option.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<_> = std::env::args_os().collect();
    if arguments.get(1).is_some_and(|command| command == "eval") {
        let is_formula = |text: &&str| {
            text.starts_with('-')
                && !["-", "-h", "--"].contains(text)
                && !text.strip_prefix("--").is_some_and(|option| option.starts_with(char::is_alphabetic))
        };
        for argument in &mut arguments[2..] {
            if let Some(formula) = argument.to_str().filter(is_formula) {
                *argument = format!(" {formula}").into();
            }
        }
    }
    arguments
}

impl Command {
    fn run(&self, console: &mut Console) -> Outcome {
        match self {
            Self::Run(args) => run::run(args, console),
            Self::Eval(args) => run::eval(args, console),
            Self::Check(args) => check::check(args, console),
            Self::Trace(args) => trace::trace(args, console),
            Self::Diff(args) => diff::diff(args, console),
            Self::Export(args) => export::export(args, console),
            Self::Inputs(args) => files::inputs(args, console),
            Self::Account(args) => account::account(args, console),
            Self::New(args) => files::new(args, console),
            Self::Renumber(args) => renumber::renumber(args, console),
            Self::Lsp(args) => lsp::lsp(args, console),
            Self::Freeze(args) => files::freeze(args, console),
            Self::Examples { directory } => files::examples(directory, console),
            Self::Solve(args) => whatif::solve(args, console),
            Self::Sensitivity(args) => whatif::sensitivity(args, console),
            Self::Sweep(args) => sweep::sweep(args, console),
            Self::Functions { name, format } => reference::functions(name.as_deref(), *format, console),
            Self::Schema => Ok(reference::schema(console)),
            Self::Completions { shell } => Ok(reference::completions(*shell, console)),
        }
    }

    fn prints_json(&self) -> bool {
        match self {
            Self::Run(args::Run { format, .. })
            | Self::Eval(args::Eval { format, .. })
            | Self::Account(args::Account { format, .. })
            | Self::Check(args::Check { format, .. }) => *format == Format::Json,
            Self::Diff(diff::Diff { format, .. }) | Self::Sensitivity(args::Sensitivity { format, .. }) => {
                *format == Format::Json
            }
            Self::Trace(args) => args.format == TraceFormat::Json,
            Self::Solve(args) => args.format == PlainFormat::Json,
            Self::Sweep(args) => args.format == SweepFormat::Json,
            Self::Functions { format, .. } => *format == FunctionsFormat::Json,
            _ => false,
        }
    }

    fn watched(&self) -> Option<watch::Watched> {
        let (exhibits, layers, filed) = match self {
            Self::Run(args) if args.watch => (vec![args.source.path.clone()], &args.source.layers, None),
            Self::Check(args) if args.watch => (args.paths.clone(), &args.layers, args.filed.clone()),
            Self::Export(args) if args.watch => {
                (vec![args.source.path.clone()], &args.source.layers, args.filed.clone())
            }
            _ => return None,
        };
        Some(watch::Watched { exhibits, files: layers.files().chain(filed).collect() })
    }
}
