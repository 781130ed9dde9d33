//! `read`.

use clap::Args;

use crate::cli::console::{Console, Exit, Outcome};

#[derive(Debug, Args)]
pub(in crate::cli) struct Read {}

impl Read {
    pub(in crate::cli) fn prints_json(&self) -> bool {
        false
    }
}

pub(in crate::cli) fn read(_: &Read, _: &mut Console) -> Outcome {
    Ok(Exit::Fine)
}
