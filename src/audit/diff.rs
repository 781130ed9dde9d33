//! What changed between two exhibits: lines, formulas, rounding, inputs and results.

use serde::Serialize;

use super::matching::Matching;
use crate::diagnostic::words::places;
use crate::eval::{Figure, Results};
use crate::model::{CellId, LineId, Role};
use crate::value::{Format, Operator, Value};

/// A line of one of the two exhibits.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LineName {
    /// Its reference, such as `summary.(5a)`.
    #[serde(rename = "ref")]
    pub reference: String,
    /// Its label.
    pub label: Option<String>,
    /// Its formulas as written, if only one exhibit has it.
    #[serde(skip)]
    pub(crate) written: Option<String>,
}

/// Something about a line that both exhibits have, before and after.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LineChange {
    /// The line in the new exhibit.
    #[serde(flatten)]
    pub line: LineName,
    /// What it was.
    pub old: String,
    /// What it is.
    pub new: String,
}

/// A figure whose value has changed, or that only one of the exhibits has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FigureChange {
    /// The figure in the old exhibit.
    pub old: Option<Figure>,
    /// The figure in the new exhibit.
    pub new: Option<Figure>,
    /// New less old; in days, for dates.
    pub change: Option<Value>,
    #[serde(skip)]
    pub(crate) format: Format,
}

/// The differences between two evaluated exhibits. It displays as `tieout diff` prints it.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Diff {
    /// The old exhibit's file.
    pub old: String,
    /// The new exhibit's file.
    pub new: String,
    /// Lines that only the new exhibit has.
    pub added: Vec<LineName>,
    /// Lines that only the old exhibit has.
    pub removed: Vec<LineName>,
    /// Lines with another number or page: the old reference and the new.
    pub renumbered: Vec<LineChange>,
    /// Lines whose formulas differ by more than renumbering.
    pub formulas: Vec<LineChange>,
    /// Lines that keep other places.
    pub rounding: Vec<LineChange>,
    /// Lines that have other keys.
    pub keys: Vec<LineChange>,
    /// Inputs and params of matched lines that changed.
    pub inputs: Vec<FigureChange>,
    /// Computed figures of matched lines that changed.
    pub results: Vec<FigureChange>,
    /// The old exhibit's title and the new one's.
    #[serde(skip)]
    pub(crate) titles: [Option<String>; 2],
}

impl Diff {
    /// Compares two exhibits. Lines are matched by `name`, then by id and label.
    pub fn between(old: &Results, new: &Results) -> Self {
        let matching = Matching::of(old, new);
        let mut diff =
            Self { old: old.plan().file.name.clone(), new: new.plan().file.name.clone(), ..Self::default() };
        diff.titles = [old, new].map(|results| results.words(&results.plan().captions.title));
        let lines = |results: &Results| {
            results.model().all_params().chain(results.model().all_lines()).collect::<Vec<_>>().into_iter()
        };
        diff.removed = lines(old)
            .filter(|&line| matching.new_line(line).is_none())
            .map(|line| LineName::lone(old, line))
            .collect();
        for line in lines(new) {
            match matching.old_line(line) {
                Some(old_line) => diff.compare(&matching, old_line, line),
                None => diff.added.push(LineName::lone(new, line)),
            }
        }
        diff
    }

    /// Whether nothing at all changed.
    pub fn is_empty(&self) -> bool {
        let has_line_changes = [&self.renumbered, &self.formulas, &self.rounding, &self.keys]
            .iter()
            .any(|changes| !changes.is_empty());
        !has_line_changes
            && self.added.is_empty()
            && self.removed.is_empty()
            && self.inputs.is_empty()
            && self.results.is_empty()
    }

    fn compare(&mut self, matching: &Matching<'_>, old_line: LineId, new_line: LineId) {
        let (old, new) = (matching.old, matching.new);
        let change = |describe: &dyn Fn(&Results, LineId) -> String| LineChange {
            line: LineName::of(new, new_line),
            old: describe(old, old_line),
            new: describe(new, new_line),
        };
        let if_changed = |change: LineChange| (change.old != change.new).then_some(change);
        self.renumbered.extend(if_changed(change(&|results, line| results.model().line_reference(line))));
        self.rounding.extend(if_changed(change(&describe_rounding)));
        self.keys.extend(if_changed(change(&|results, line| {
            results.model().describe_shape(&results.model()[line].shape)
        })));
        if !matching.has_same_method(old_line, new_line) {
            self.formulas.push(change(&written));
        }
        let gone = old.model()[old_line]
            .cells()
            .filter(|&cell| matching.new_cell(cell).is_none())
            .map(|cell| (Some(cell), None));
        for (old_cell, new_cell) in
            gone.chain(new.model()[new_line].cells().map(|cell| (matching.old_cell(cell), Some(cell))))
        {
            if old_cell.map(|cell| old.at(cell)) != new_cell.map(|cell| new.at(cell)) {
                let role = new_cell
                    .map(|cell| new.model().role(cell))
                    .or(old_cell.map(|cell| old.model().role(cell)));
                let is_selected = new_cell.and_then(|cell| new.inputs.reason(cell)).is_some();
                let list = if is_selected || matches!(role, Some(Role::Input | Role::Param)) {
                    &mut self.inputs
                } else {
                    &mut self.results
                };
                list.push(FigureChange::of(old, old_cell, new, new_cell));
            }
        }
    }
}

impl LineName {
    fn of(results: &Results, line: LineId) -> Self {
        Self { reference: results.model().line_reference(line), label: results.label(line), written: None }
    }

    fn lone(results: &Results, line: LineId) -> Self {
        let (model, cell) = (results.model(), results.model()[line].first_cell);
        let is_one_input = model[line].shape.is_single() && results.plan().formula(cell).is_none();
        let value = is_one_input.then(|| format!("an input: {}", results.shown(cell)));
        Self { written: Some(value.unwrap_or_else(|| written(results, line))), ..Self::of(results, line) }
    }
}

impl Matching<'_> {
    pub(super) fn change(&self, [old, new]: [Option<CellId>; 2]) -> FigureChange {
        FigureChange::of(self.old, old, self.new, new)
    }
}

impl FigureChange {
    pub(super) fn of(
        old: &Results,
        old_cell: Option<CellId>,
        new: &Results,
        new_cell: Option<CellId>,
    ) -> Self {
        let values = new_cell.and_then(|cell| new.at(cell)).zip(old_cell.and_then(|cell| old.at(cell)));
        let formats = [old_cell.map(|cell| old.format(cell)), new_cell.map(|cell| new.format(cell))];
        Self {
            old: old_cell.map(|cell| old.figure_of(cell)),
            new: new_cell.map(|cell| new.figure_of(cell)),
            change: values.and_then(|(new, old)| Operator::Subtract.apply(new, old).ok()),
            format: formats.into_iter().flatten().max_by_key(|format| format.places()).unwrap_or_default(),
        }
    }
}

fn written(results: &Results, line: LineId) -> String {
    let cells = results.model().defining_cells(line).into_iter();
    cells
        .map(|cell| results.equation(cell).unwrap_or_else(|| "an input".to_owned()))
        .collect::<Vec<_>>()
        .join("; ")
}

/// A total only adds up what the line's other cells keep, so it does not count.
fn describe_rounding(results: &Results, line: LineId) -> String {
    let cells = results.model()[line].cells().filter(|&cell| results.model().role(cell) != Role::Total);
    cells.filter_map(|cell| results.plan().places(cell)).next().map_or("none".to_owned(), places)
}
