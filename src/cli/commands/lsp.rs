//! `lsp`.

use std::io::{self, BufReader};

use clap::Args;

use crate::cli::console::{Console, Exit, Outcome};
use crate::lsp::{Ending, serve};

#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  tieout lsp\n\nAn editor starts this for itself, and speaks the Language Server Protocol to it."
)]
pub(in crate::cli) struct Lsp {
    /// Many editors pass this, and there is no other way
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(in crate::cli) fn lsp(_: &Lsp, _: &mut Console) -> Outcome {
    // The protocol asks for status 1 unless the client said `shutdown`.
    Ok(match serve(BufReader::new(io::stdin()), io::stdout().lock()) {
        Ok(Ending::Orderly) => Exit::Fine,
        Ok(Ending::Abrupt) | Err(_) => Exit::Unmet,
    })
}
