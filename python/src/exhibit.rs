//! An exhibit, and the figures that it is given.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tieout::{Goal, Setting};

use crate::results::Results;
use crate::sweep::Sweep;
use crate::{Failure, Report, json, number, report, unlocked};

#[pyclass(frozen, module = "tieout._native")]
pub(crate) struct Exhibit(tieout::Exhibit);

#[pyclass(frozen, module = "tieout._native")]
pub(crate) struct Filed(pub(crate) tieout::Filed);

/// Each change gives new inputs, so threads can share them.
#[pyclass(frozen, module = "tieout._native")]
pub(crate) struct Inputs(tieout::Inputs);

fn borrowed(files: &[(String, PyBackedBytes)]) -> Vec<(&str, &[u8])> {
    files.iter().map(|(name, bytes)| (name.as_str(), &**bytes)).collect()
}

fn strs(texts: &[String]) -> Vec<&str> {
    texts.iter().map(String::as_str).collect()
}

#[pymethods]
impl Exhibit {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, files: Vec<(String, PyBackedBytes)>) -> PyResult<Self> {
        unlocked(py, || tieout::Exhibit::open_with(path, &borrowed(&files)).map(Self))
    }

    #[staticmethod]
    fn from_yaml(
        py: Python<'_>,
        name: &str,
        yaml: &str,
        files: Vec<(String, PyBackedBytes)>,
    ) -> PyResult<Self> {
        unlocked(py, || tieout::Exhibit::from_yaml_with(name, yaml, &borrowed(&files)).map(Self))
    }

    fn pages(&self) -> String {
        json(&self.0.pages())
    }

    fn axes(&self) -> String {
        json(&self.0.axes())
    }

    fn line(&self, reference: &str) -> Result<String, Failure> {
        Ok(json(&self.0.line(reference)?))
    }

    fn inputs(&self, py: Python<'_>) -> PyResult<Inputs> {
        unlocked(py, || self.0.inputs().map(Inputs))
    }

    fn filed(&self, py: Python<'_>) -> PyResult<Option<Filed>> {
        unlocked(py, || Ok(self.0.filed()?.map(Filed)))
    }

    fn read_filed(&self, py: Python<'_>, path: PathBuf) -> PyResult<Filed> {
        unlocked(py, || self.0.read_filed(path).map(Filed))
    }

    fn read_filed_bytes(&self, py: Python<'_>, name: &str, contents: &[u8]) -> PyResult<Filed> {
        unlocked(py, || self.0.read_filed_bytes(name, contents).map(Filed))
    }
}

/// A reference, any keys, the figure unless it is missing, and any reason.
type Given = (String, Vec<String>, Option<String>, Option<String>);

fn setting((reference, keys, figure, reason): Given) -> Setting {
    let plain = figure.map_or_else(|| Setting::missing(&reference), |it| Setting::spelled(&reference, &it));
    reason.iter().fold(plain.at(&strs(&keys)), |setting, reason| setting.because(reason))
}

#[pymethods]
impl Inputs {
    fn read(&self, py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        unlocked(py, || self.0.clone().read(path).map(|inputs| Self(inputs.clone())))
    }

    fn read_bytes(&self, py: Python<'_>, name: &str, contents: &[u8]) -> PyResult<Self> {
        unlocked(py, || self.0.clone().read_bytes(name, contents).map(|inputs| Self(inputs.clone())))
    }

    fn apply(&self, py: Python<'_>, settings: Vec<Given>) -> PyResult<Self> {
        let settings = settings.into_iter().map(setting);
        unlocked(py, || self.0.clone().apply(settings).map(|inputs| Self(inputs.clone())))
    }

    fn evaluate(&self, py: Python<'_>, partial: bool) -> PyResult<Results> {
        unlocked(py, || if partial { self.0.evaluate_partial() } else { self.0.evaluate() }.map(Results))
    }

    fn solve(
        &self,
        py: Python<'_>,
        vary: &str,
        target: &str,
        value: &str,
        bounds: (Option<String>, Option<String>),
    ) -> PyResult<(Report, Vec<Report>)> {
        let mut goal = Goal::new(vary, target, number(value)?);
        if let Some(low) = bounds.0 {
            goal = goal.at_least(number(&low)?);
        }
        if let Some(high) = bounds.1 {
            goal = goal.at_most(number(&high)?);
        }
        unlocked(py, || self.0.solve(&goal).map(|it| (report(&it), crate::reports(&it.warnings))))
    }

    fn sweep(&self, py: Python<'_>, vary: Vec<String>, show: Vec<String>) -> PyResult<Sweep> {
        unlocked(py, || self.0.sweep(&strs(&vary), &strs(&show)).map(Sweep))
    }
}
