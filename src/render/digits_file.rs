//! The hidden digits that prove a tie-out, as a file of inputs with which anyone can confirm it.

use super::figure_file::{self, Entry};
use crate::audit::Check;
use crate::eval::{Results, Status};
use crate::figures::Remarks;
use crate::model::{CellId, Map, Role};
use crate::value::spelling::Typed;

const PREAMBLE: &str = "\
# One possible set of hidden digits. They are not the filer's, and are no exhibit's inputs.
# Each prints as the typed input does, and together they give every filed figure exactly.
# To confirm that: tieout run EXHIBIT --inputs THIS_FILE
format: 1
";

/// Every input, so that the file stands without the `--inputs` and `--set` that the check was given.
pub(crate) fn yaml(results: &Results, check: &Check) -> String {
    let digits: Map<_, _> = check.digits.iter().map(|digits| (digits.cell, digits.value)).collect();
    let entry = |cell: CellId| {
        let typed = results.inputs.typed(cell);
        let moved = digits.get(&cell).zip(typed);
        Entry {
            cell,
            figure: moved.map(|(&value, typed)| Typed { value, ..typed }).or(typed),
            comment: moved.map(|(_, typed)| format!("printed as {}", typed.spelled())),
            remarks: Remarks { reason: results.inputs.reason(cell).map(str::to_owned), ..Remarks::default() },
            ..Entry::default()
        }
    };
    let model = results.model();
    let is_moved =
        |&line: &_| model.param(line).map(|param| param.value) != results.at(model[line].first_cell);
    let params = model.all_params().filter(is_moved).map(|line| model[line].first_cell);
    let cells = params.chain(
        model
            .all_cells()
            .filter(|&cell| model.role(cell) == Role::Input || results.inputs.reason(cell).is_some()),
    );
    figure_file::yaml(results, PREAMBLE, &cells.map(entry).collect::<Vec<_>>())
}

/// The `--set` of each computed figure that the proof takes as given: an override, or a misprint that was carried on.
pub(crate) fn options(results: &Results, check: &Check) -> Vec<String> {
    let overrides = results.model().all_cells().filter(|&cell| results.status(cell) == Status::Overridden);
    let misprints =
        check.digits.iter().filter(|digits| !digits.input).map(|digits| (digits.cell, digits.value));
    let given = overrides.filter_map(|cell| Some((cell, results.at(cell)?))).chain(misprints);
    given.map(|(cell, value)| format!("--set \"{}={value}\"", results.model().reference(cell))).collect()
}
