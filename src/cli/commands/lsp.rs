//! `lsp`.

use clap::Args;

use crate::cli::console::{Console, Exit, Outcome};

#[derive(Debug, Args)]
pub(in crate::cli) struct Lsp {}

pub(in crate::cli) fn lsp(_: &Lsp, _: &mut Console) -> Outcome {
    Ok(Exit::Fine)
}
