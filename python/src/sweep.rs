//! Many scenarios, on every core.

use std::{panic, thread};

use pyo3::prelude::*;
use tieout::{Error, Runner, Value};

use crate::{Report, reports};

/// Fewer scenarios than this are not worth a thread.
const SHARE: usize = 64;

#[pyclass(frozen, module = "tieout._native")]
pub(crate) struct Sweep(pub(crate) tieout::Sweep);

/// The values that were given and those that are shown, as far as there are any; and why it failed, if it did.
type Outcome = (Vec<Option<String>>, Vec<String>, Vec<Report>);

fn scenario(runner: &mut Runner<'_>, spelled: &[String]) -> Outcome {
    let given: Vec<Result<Value, Error>> = spelled.iter().map(|text| text.parse()).collect();
    let plain = given.iter().map(|value| value.as_ref().ok().map(Value::to_string)).collect();
    let values = given.into_iter().collect::<Result<Vec<_>, _>>();
    match values.and_then(|values| Ok(runner.run(&values)?.iter().map(Value::to_string).collect())) {
        Ok(shown) => (plain, shown, Vec::new()),
        Err(error) => (plain, Vec::new(), reports(error.diagnostics())),
    }
}

#[pymethods]
impl Sweep {
    fn warnings(&self) -> Vec<Report> {
        reports(self.0.warnings())
    }

    /// Its threads end with the call. A standing pool would be dead in a process that Python forks later.
    fn run(&self, py: Python<'_>, scenarios: Vec<Vec<String>>) -> Vec<Outcome> {
        let run = |some: &[Vec<String>]| {
            let mut runner = self.0.runner();
            some.iter().map(|spelled| scenario(&mut runner, spelled)).collect::<Vec<_>>()
        };
        let share = scenarios.len().div_ceil(thread::available_parallelism().map_or(1, usize::from));
        py.detach(|| {
            thread::scope(|scope| {
                let threads: Vec<_> =
                    scenarios.chunks(share.max(SHARE)).map(|some| scope.spawn(|| run(some))).collect();
                let joined = threads.into_iter().map(|thread| thread.join());
                joined.flat_map(|done| done.unwrap_or_else(|cause| panic::resume_unwind(cause))).collect()
            })
        })
    }
}
