//! Records an exhibit's results as its filed figures.

use crate::diagnostic::Diagnostic;
use crate::eval::{Results, Status};
use crate::model::CellId;
use crate::render::figure_file::{self, Entry};
use crate::value::spelling::Typed;

const PREAMBLE: &str = "# Tieout's own results, recorded by `tieout freeze`. `tieout check` says if any has changed.\nformat: 1\norigin: frozen\n";

/// The text of `filed.yaml`, and the number of figures in it.
pub(crate) fn frozen(results: &Results) -> Result<(String, usize), Diagnostic> {
    let model = results.model();
    if let Some(cell) =
        model.all_cells().find(|&cell| matches!(results.status(cell), Status::Carried | Status::Overridden))
    {
        let error = Diagnostic::error(format!(
            "the exhibit is not final while {} is carried or overridden",
            model.reference(cell)
        ));
        return Err(error.at(results.place_of(cell)).help("confirm every carried figure, and override none"));
    }
    let entry = |cell: CellId| {
        // As it is shown, or with all the places that it keeps if those are more.
        let format = results.format(cell);
        let value = results
            .at(cell)?
            .rounded((format.places() as i32).max(results.plan().places(cell).unwrap_or(0)))
            .ok()?;
        Some(Entry { cell, figure: Some(Typed { value, format }), ..Entry::default() })
    };
    // What it reads of other exhibits is recorded too, so that a change there is named as that.
    let is_own = |line| model.link_of(line).is_none();
    let readers = model.own_lines().flat_map(|line| model[line].cells());
    let mut used: Vec<_> =
        readers.flat_map(|cell| results.precedents(cell)).filter(|&cell| !is_own(model[cell].line)).collect();
    used.sort_unstable_by_key(|&cell| (model.page_of(model[cell].line).is_none(), cell));
    used.dedup();
    let own =
        model.cell_ids().filter(|&cell| matches!(results.status(cell), Status::Computed | Status::Selected));
    let entries: Vec<_> = own.chain(used).filter_map(entry).collect();
    Ok((figure_file::yaml(results, PREAMBLE, &entries), entries.len()))
}
