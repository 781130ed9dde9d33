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
        model.cell_ids().find(|&cell| matches!(results.status(cell), Status::Carried | Status::Overridden))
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
    let entries: Vec<_> =
        model.cell_ids().filter(|&cell| results.status(cell) == Status::Computed).filter_map(entry).collect();
    Ok((figure_file::yaml(results, PREAMBLE, &entries), entries.len()))
}
