//! The commands. Each loads, asks the library, and prints.

pub(super) mod account;
pub(super) mod audit;
pub(super) mod check;
pub(super) mod files;
pub(super) mod reference;
pub(super) mod run;
mod scenarios;
mod steps;
pub(super) mod sweep;
pub(super) mod whatif;

use std::path::Path;

use rust_decimal::Decimal;

use super::args::Source;
use crate::diagnostic::{Diagnostic, Error};
use crate::disk::Exhibit;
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

/// A figure on the command line, in any spelling that a file may use.
fn value(text: &Text) -> Result<Value, Diagnostic> {
    let typed = spelling::read_alone(text.as_str());
    typed.map(|typed| typed.value).ok_or_else(|| unreadable(text.as_str().trim()).at(text))
}

fn number(text: &Text) -> Result<Decimal, Diagnostic> {
    value(text)?.as_number().ok_or_else(|| Diagnostic::error("a number is needed here, not a date").at(text))
}
