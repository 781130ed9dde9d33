//! The results that a filing printed.

use std::sync::Arc;

use serde::Serialize;

use super::{Collector, FigureFile, Given, Purpose};
use crate::diagnostic::{Diagnostic, Messages, SourceFile};
use crate::model::{CellId, Map};
use crate::plan::{Linked, Plan};

/// Where filed figures came from: the `origin` of `filed.yaml`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Provenance {
    /// They were typed from the printed filing, so agreeing with them is independent evidence.
    #[default]
    Printed,
    /// They are Tieout's own earlier results, so agreeing with them shows that nothing has changed.
    Frozen,
}

/// An exhibit's filed figures, to give to [`Results::check`](crate::Results::check).
#[derive(Clone, Debug)]
pub struct Filed {
    pub(crate) plan: Arc<Plan>,
    pub(crate) file: Arc<SourceFile>,
    pub(crate) used_files: Vec<Arc<SourceFile>>,
    pub(crate) provenance: Provenance,
    pub(crate) figures: Map<CellId, Given>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Filed {
    pub(crate) fn read(plan: &Arc<Plan>, file: FigureFile, messages: &mut Messages) -> Self {
        let mut collector = Collector::new(&plan.model, Purpose::Filed, messages);
        let file = collector.read_file(file);
        let mut figures = collector.finish();
        figures.retain(|_, given| given.typed().is_some());
        Self {
            plan: Arc::clone(plan),
            file,
            used_files: Vec::new(),
            provenance: collector.provenance,
            figures,
            warnings: Vec::new(),
        }
    }

    /// Takes in the figures of an exhibit that this one uses. Its own figure for one of them stays.
    pub(crate) fn add_used(&mut self, linked: &Linked, used: Self) {
        for (cell, given) in used.figures {
            self.figures.entry(linked.cell(&self.plan.model, cell)).or_insert(given);
        }
        self.warnings.extend(used.warnings);
        self.used_files.push(used.file);
    }

    /// Whether there is anything to tie out.
    pub(crate) fn has_results(&self) -> bool {
        self.figures.keys().any(|&cell| self.plan.formula(cell).is_some())
    }
}
