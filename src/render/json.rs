//! The JSON of `run`. Other reports serialize as their own types.

use serde::{Serialize, Serializer};

use crate::eval::{Figure, Results};
use crate::model::{CellId, PageId};
use crate::value::Value;

#[derive(Serialize)]
pub(crate) struct Exhibit {
    title: Option<String>,
    status: Option<String>,
    params: indexmap::IndexMap<String, Option<Value>>,
    cells: Vec<Figure>,
}

/// The cells of some pages, which are in order.
pub(super) fn cells_on<'r>(results: &'r Results, pages: &'r [PageId]) -> impl Iterator<Item = CellId> + 'r {
    let model = results.model();
    model.all_cells().filter(|&cell| {
        model.page_of(model[cell].line).is_some_and(|page| pages.binary_search(&page).is_ok())
    })
}

impl Exhibit {
    pub(crate) fn of(results: &Results, pages: &[PageId]) -> Self {
        let (model, captions) = (results.model(), &results.plan().captions);
        Self {
            title: results.words(&captions.title),
            status: results.words(&captions.status),
            params: model
                .param_lines()
                .map(|line| (model[line].id.to_string(), results.at(model[line].first_cell)))
                .collect(),
            cells: cells_on(results, pages).map(|cell| results.figure_of(cell)).collect(),
        }
    }
}

impl Serialize for Results {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Exhibit::of(self, &self.model().page_ids().collect::<Vec<_>>()).serialize(serializer)
    }
}

pub(crate) fn pretty(report: &impl Serialize) -> String {
    serde_json::to_string_pretty(report).unwrap_or_default() + "\n"
}

/// An enum's name as the JSON spells it.
pub(super) fn word(variant: &impl Serialize) -> String {
    serde_json::to_value(variant).ok().and_then(|value| value.as_str().map(str::to_owned)).unwrap_or_default()
}
