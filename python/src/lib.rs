//! `tieout._native`: the library's calls, for the Python package to dress.
//!
//! Values cross as text, so no digit is lost, and reports as their JSON. Whatever may take time lets go of
//! the interpreter's lock.

mod exhibit;
mod results;
mod sweep;

use std::ffi::OsString;
use std::fmt::Display;

use pyo3::prelude::*;
use serde::Serialize;
use tieout::{Decimal, Diagnostic, Value};

/// A report's JSON, and its text.
type Report = (String, String);

fn json(data: &(impl Serialize + ?Sized)) -> String {
    serde_json::to_string(data).unwrap_or_default()
}

fn report(report: &(impl Serialize + Display)) -> Report {
    (json(report), report.to_string())
}

fn reports(diagnostics: &[Diagnostic]) -> Vec<Report> {
    diagnostics.iter().map(report).collect()
}

/// The library's error, on its way to being raised.
struct Failure(tieout::Error);

impl From<tieout::Error> for Failure {
    fn from(error: tieout::Error) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(Failure(error): Failure) -> Self {
        Python::attach(|py| {
            let errors = py.import("tieout._errors");
            let made =
                errors.and_then(|errors| errors.call_method1("error", (reports(error.diagnostics()),)));
            made.map_or_else(|failure| failure, PyErr::from_value)
        })
    }
}

/// Does some of the library's work while other Python threads run.
fn unlocked<T: Send>(py: Python<'_>, work: impl Send + FnOnce() -> Result<T, tieout::Error>) -> PyResult<T> {
    Ok(py.detach(work).map_err(Failure)?)
}

fn number(text: &str) -> PyResult<Decimal> {
    let number = text.parse::<Value>().map_err(Failure)?.as_number();
    number.ok_or_else(|| {
        pyo3::exceptions::PyTypeError::new_err(format!("a number is needed, not the date {text}"))
    })
}

/// Runs the `tieout` program, and gives its exit status.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| tieout::main_with(arguments))
}

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_class::<exhibit::Exhibit>()?;
    module.add_class::<exhibit::Filed>()?;
    module.add_class::<exhibit::Inputs>()?;
    module.add_class::<results::Results>()?;
    module.add_class::<sweep::Sweep>()
}
