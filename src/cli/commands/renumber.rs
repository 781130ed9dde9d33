//! `renumber`.

use clap::Args;

use crate::cli::console::{Console, Exit, Outcome};

#[derive(Debug, Args)]
pub(in crate::cli) struct Renumber {}

pub(in crate::cli) fn renumber(_: &Renumber, _: &mut Console) -> Outcome {
    Ok(Exit::Fine)
}
