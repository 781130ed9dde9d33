//! `account`: what became of each cell of a file of figures.

use crate::cli::args::{Account, Format};
use crate::cli::console::{Console, Exit, Outcome};
use crate::diagnostic::Diagnostic;
use crate::disk::{Exhibit, Holds};
use crate::render::{csv, json, text};

pub(in crate::cli) fn account(args: &Account, console: &mut Console) -> Outcome {
    let exhibit = Exhibit::open(&args.path)?;
    let holds = if args.filed { Holds::Filed } else { Holds::Inputs };
    let path = match &args.file {
        Some(path) => path.clone(),
        None => {
            console.report(&exhibit.look_alikes(holds, &[]));
            exhibit.own_file(holds)?.ok_or_else(|| {
                Diagnostic::error(format!("{} has no file of {}", args.path.display(), holds.words()))
                    .help("name the file after the exhibit")
            })?
        }
    };
    let account = match holds {
        Holds::Inputs => exhibit.account_for_inputs(path)?,
        Holds::Filed => exhibit.account_for_filed(path)?,
    };
    match args.format {
        Format::Text => console.print(&text::account(&account)),
        Format::Json => console.print_data(&json::pretty(&account)),
        Format::Csv => console.print_data(&csv::account(&account)),
    }
    console.report(&account.diagnostics);
    Ok(Exit::Fine)
}
