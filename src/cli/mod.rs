//! The `tieout` program: reads the command line, runs a command, and prints.

mod args;
mod commands;
mod console;
mod help;
mod layers;
mod output;
mod portable;
mod watch;
#[cfg(windows)]
mod wildcards;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;
use std::thread;

use clap::{CommandFactory, FromArgMatches};

use crate::diagnostic::{Built, Error};
use args::{Cli, Command};
use commands::{account, check, diff, export, files, read, reference, renumber, run, sweep, trace, whatif};
use console::{Console, Exit, Outcome};

/// Runs the `tieout` program with the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(main_with(std::env::args_os().collect()))
}

/// The same with these arguments, of which the first is the program's name. It gives the exit status.
pub fn main_with(arguments: Vec<OsString>) -> u8 {
    /// The main thread has this much on Linux, but on Windows too little for the deepest formula.
    const STACK: usize = 8 << 20;
    if !cfg!(windows) {
        return run_program(&arguments);
    }
    thread::scope(|scope| {
        match thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || run_program(&arguments)) {
            Ok(thread) => thread.join().unwrap_or_else(|cause| std::panic::resume_unwind(cause)),
            Err(_) => run_program(&arguments),
        }
    })
}

fn run_program(arguments: &[OsString]) -> u8 {
    let (command, mut console) = match parse(&spaced(arguments.to_vec())) {
        Ok(parsed) => parsed,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { Exit::BadInput } else { Exit::Fine } as u8;
        }
    };
    let outcome = command.map_err(Error::from).and_then(|command| match command.watched() {
        Some(watched) => watch::repeat(&watched, &mut console, |console| command.run(console)),
        None => command.run(&mut console),
    });
    let exit = console.finish(outcome);
    // The process is ending, and freeing a large exhibit formula by formula would only delay that.
    std::mem::forget(console);
    exit as u8
}

/// The whole command line, for parsing and for completions.
fn definition() -> clap::Command {
    help::grouped(Cli::command().mut_subcommands(output::offer))
}

/// The command, unless its `--output` is refused; and where it prints.
fn parse(arguments: &[OsString]) -> Result<(Built<Command>, Console), clap::Error> {
    let matches = definition().try_get_matches_from(arguments)?;
    let mut command = Cli::from_arg_matches(&matches)?.command;
    let (name, given) = matches.subcommand().unwrap_or(("", &matches));
    let file = match output::chosen(name, given) {
        Ok(file) => file,
        Err(error) => return Ok((Err(error), Console::new(&output::format(given), None))),
    };
    if let Some((_, format)) = &file {
        let format: &str = format.clone().leak();
        let in_format = |command: clap::Command| command.mut_arg("format", |arg| arg.default_value(format));
        let matches = definition().mut_subcommand(name, in_format).try_get_matches_from(arguments)?;
        command = Cli::from_arg_matches(&matches)?.command;
    }
    match &mut command {
        Command::Diff(args) if file.is_some() => args.output = None,
        #[cfg(windows)]
        Command::Check(args) => args.paths = wildcards::expand(&args.paths),
        _ => {}
    }
    let (path, format) = file.unzip();
    Ok((Ok(command), Console::new(&format.unwrap_or_else(|| output::format(given)), path)))
}

/// The arguments, with a space before each formula of `eval` that clap would take for an option.
fn spaced(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if arguments.get(1).is_some_and(|command| command == "eval") {
        let is_formula = |text: &&str| {
            text.starts_with('-')
                && !["-", "-h", "--"].contains(text)
                && !text.strip_prefix("--").is_some_and(|option| option.starts_with(char::is_alphabetic))
        };
        // `-o` is also the negative of a line called o.
        let is_file = |next: &OsString| {
            let ending = Path::new(next).extension();
            ending.is_some_and(|ending| {
                ["txt", "json", "csv"].iter().any(|own| ending.eq_ignore_ascii_case(own))
            })
        };
        for index in 2..arguments.len() {
            let is_output = arguments[index] == "-o" && arguments.get(index + 1).is_some_and(is_file);
            if let Some(formula) = arguments[index].to_str().filter(|text| is_formula(text) && !is_output) {
                arguments[index] = format!(" {formula}").into();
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
            Self::Read(args) => read::read(args, console),
            Self::Check(args) => check::check(args, console),
            Self::Trace(args) => trace::trace(args, console),
            Self::Diff(args) => diff::diff(args, console),
            Self::Export(args) => export::export(args, console),
            Self::Inputs(args) => files::inputs(args, console),
            Self::Account(args) => account::account(args, console),
            Self::New(args) => files::new(args, console),
            Self::Renumber(args) => renumber::renumber(args, console),
            #[cfg(feature = "lsp")]
            Self::Lsp(args) => commands::lsp::lsp(args, console),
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
