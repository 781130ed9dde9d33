//! An evaluated exhibit, and the questions that it answers.

use std::path::PathBuf;
use std::{panic, thread};

use pyo3::prelude::*;
use tieout::{Depth, Diff, Direction, Explanation, Formulas, Record};

use crate::exhibit::Filed;
use crate::{Failure, Report, json, number, report, reports, unlocked};

#[pyclass(frozen, module = "tieout._native")]
pub(crate) struct Results(pub(crate) tieout::Results);

#[pymethods]
impl Results {
    /// A reference comes first, so that `5` is line (5), as it is among inputs.
    fn value(&self, expression: &str) -> Result<String, Failure> {
        let figure = self.0.figure(expression).ok();
        let expression = figure.as_ref().map_or(expression, |figure| &figure.reference);
        let known = figure.as_ref().and_then(|figure| figure.value);
        Ok(known.map_or_else(|| self.0.value(expression), Ok)?.to_string())
    }

    fn figure(&self, reference: &str) -> Result<String, Failure> {
        Ok(json(&self.0.figure(reference)?))
    }

    fn figures(&self, py: Python<'_>, reference: Option<&str>) -> PyResult<String> {
        let figures = || reference.map_or_else(|| Ok(self.0.figures().collect()), |it| self.0.figures_of(it));
        unlocked(py, || Ok(json(&figures()?)))
    }

    fn warnings(&self) -> Vec<Report> {
        reports(self.0.warnings())
    }

    fn text(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_string())
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        unlocked(py, || self.0.to_html(None))
    }

    fn check(&self, py: Python<'_>, filed: &Filed) -> PyResult<(Report, Vec<Report>)> {
        unlocked(py, || self.0.check(&filed.0).map(|check| (report(&check), reports(&check.warnings))))
    }

    fn trace(
        &self,
        py: Python<'_>,
        reference: &str,
        direction: &str,
        depth: Option<usize>,
    ) -> PyResult<Report> {
        let direction = match direction {
            "precedents" => Direction::Precedents,
            "dependents" => Direction::Dependents,
            "inputs" => Direction::Inputs,
            _ => {
                let message = "direction is 'precedents', 'dependents' or 'inputs'";
                return Err(pyo3::exceptions::PyValueError::new_err(message));
            }
        };
        let depth = depth.map_or(Depth::All, Depth::Levels);
        unlocked(py, || Ok(report(&self.0.trace(reference, direction, depth)?)))
    }

    fn diff(&self, py: Python<'_>, old: &Self) -> Report {
        py.detach(|| report(&Diff::between(&old.0, &self.0)))
    }

    fn explain(&self, py: Python<'_>, reference: &str, old: &Self) -> PyResult<Report> {
        unlocked(py, || Ok(report(&Explanation::of(&old.0, &self.0, reference)?)))
    }

    fn sensitivity(&self, py: Python<'_>, reference: &str, step: &str, by_line: bool) -> PyResult<Report> {
        let rank = if by_line { tieout::Results::sensitivity_by_line } else { tieout::Results::sensitivity };
        let step = number(step)?;
        unlocked(py, || Ok(report(&rank(&self.0, reference, step)?)))
    }

    fn export(
        &self,
        py: Python<'_>,
        path: PathBuf,
        filed: Option<&Filed>,
        formulas: bool,
        record: bool,
    ) -> PyResult<Vec<Report>> {
        let results = self.0.clone().printing(if formulas { Formulas::All } else { Formulas::AsFiled });
        let record = if record { Record::Included } else { Record::Omitted };
        let export = || Ok(reports(&results.export(path, filed.map(|filed| &filed.0), record)?));
        // Spelling out the deepest formula for Excel can take more stack than Python has on Windows.
        thread::scope(|scope| {
            let thread = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, export)?;
            unlocked(py, || thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
        })
    }
}
