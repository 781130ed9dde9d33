//! The commands. Each loads, asks the library, and prints.

pub(super) mod account;
pub(super) mod check;
pub(super) mod diff;
pub(super) mod export;
pub(super) mod files;
#[cfg(feature = "lsp")]
pub(super) mod lsp;
pub(super) mod read;
pub(super) mod reference;
pub(super) mod renumber;
pub(super) mod run;
mod scenarios;
mod steps;
pub(super) mod sweep;
pub(super) mod trace;
pub(super) mod whatif;

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use rust_decimal::Decimal;

use super::args::Source;
use crate::diagnostic::words::printable;
use crate::diagnostic::{Diagnostic, Error};
use crate::disk::{self, Exhibit, Existing, Folder};
use crate::eval::{Missing, Results};
use crate::figures::Filed;
use crate::figures::convention::unreadable;
use crate::source::Text;
use crate::value::{Value, spelling};

impl Source {
    fn evaluate(&self) -> Result<Results, Error> {
        self.layers.load(&self.path)?.evaluate(Missing::Refuse)
    }
}

/// The figures of `--filed`, or else those beside the exhibit.
fn filed_figures(exhibit: &Exhibit, chosen: Option<&Path>) -> Result<Option<Filed>, Error> {
    chosen.map_or_else(|| exhibit.filed(), |path| exhibit.read_filed(path).map(Some))
}

/// It hides itself unless standard error is a terminal.
fn progress_bar(total: u64, things: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!(
        "{{bar:40}} {{human_pos}} of {{human_len}} {things}, {{eta}} to go"
    ));
    ProgressBar::new(total).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// A figure on the command line, in any spelling that a file may use.
fn value(text: &Text) -> Result<Value, Diagnostic> {
    let typed = spelling::read_alone(text.as_str());
    typed.map(|typed| typed.value).ok_or_else(|| unreadable(text.as_str().trim()).at(text))
}

fn number(text: &Text) -> Result<Decimal, Diagnostic> {
    value(text)?.as_number().ok_or_else(|| Diagnostic::error("a number is needed here, not a date").at(text))
}

/// A path as it would be typed in a command.
fn typed(path: &Path) -> String {
    let path = printable(&path.display().to_string()).into_owned();
    if path.contains([' ', '(', ')', '&']) { format!("\"{path}\"") } else { path }
}

fn existing(force: bool) -> Existing {
    if force { Existing::Replace } else { Existing::Refuse }
}

/// Refuses to write over a file that the command reads.
fn guard_sources(output: &Path, source: &Source, also: Option<&PathBuf>) -> Result<(), Diagnostic> {
    disk::guard(Some(&Folder::locate(&source.path)?), source.layers.files().chain(also.cloned()), output)
}
