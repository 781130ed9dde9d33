//! What changed between two exhibits: lines, formulas, rounding, inputs and results.

use serde::Serialize;

use super::matching::Matching;
use crate::diagnostic::words::places;
use crate::eval::{Figure, Results};
use crate::model::{CellId, Found, Home, LineId, Role};
use crate::source::Text;
use crate::syntax::{self, Reference};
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
}

impl Diff {
    /// Compares two exhibits. Lines are matched by `name`, then by id and label.
    pub fn between(old: &Results, new: &Results) -> Self {
        let matching = Matching::of(old, new);
        let mut diff =
            Self { old: old.plan().file.name.clone(), new: new.plan().file.name.clone(), ..Self::default() };
        let lines = |results: &Results| {
            results.model().all_params().chain(results.model().all_lines()).collect::<Vec<_>>().into_iter()
        };
        diff.removed = lines(old)
            .filter(|&line| matching.new_line(line).is_none())
            .map(|line| LineName::of(old, line))
            .collect();
        for line in lines(new) {
            match matching.old_line(line) {
                Some(old_line) => diff.compare(&matching, old_line, line),
                None => diff.added.push(LineName::of(new, line)),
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
        let rename_old = |line: LineId| matching.new_line(line).map(|line| new.model().line_reference(line));
        if method(old, old_line, &rename_old)
            != method(new, new_line, &|line| Some(new.model().line_reference(line)))
        {
            self.formulas.push(change(&|results, line| {
                let written = results
                    .model()
                    .defining_cells(line)
                    .into_iter()
                    .map(|cell| results.equation(cell).unwrap_or_else(|| "an input".to_owned()));
                written.collect::<Vec<_>>().join("; ")
            }));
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
        Self { reference: results.model().line_reference(line), label: results.label(line) }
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

/// A total only adds up what the line's other cells keep, so it does not count.
fn describe_rounding(results: &Results, line: LineId) -> String {
    let cells = results.model()[line].cells().filter(|&cell| results.model().role(cell) != Role::Total);
    cells.filter_map(|cell| results.plan().places(cell)).next().map_or("none".to_owned(), places)
}

/// The line's formulas in a form that spacing, order and renumbering do not change.
fn method(results: &Results, line: LineId, rename: &dyn Fn(LineId) -> Option<String>) -> Vec<String> {
    let model = results.model();
    let home = model.page_of(line).map_or(Home::Outside, Home::Page);
    let cells = results.model().defining_cells(line);
    let standard = |text: &Text| {
        let renamed = |reference: &Reference| match model.find(home, text, reference) {
            Ok(found @ (Found::Line(_) | Found::Run(_))) => {
                let names = found.lines().iter().map(|&line| {
                    rename(line).unwrap_or_else(|| format!("removed {}", model.line_reference(line)))
                });
                Reference {
                    page: None,
                    through: None,
                    line: names.collect::<Vec<_>>().join(" ").into(),
                    ..reference.clone()
                }
            }
            _ => reference.clone(),
        };
        let equation = syntax::equation(text).ok()?;
        let keys = equation
            .target
            .selectors
            .iter()
            .filter(|_| cells.len() > 1)
            .map(ToString::to_string)
            .collect::<String>();
        Some(format!("{keys} = {}", equation.value.renamed(&renamed)))
    };
    let mut method: Vec<_> = cells
        .iter()
        .map(|&cell| {
            results
                .plan()
                .formula(cell)
                .and_then(|_| standard(&model.definition_of(cell).text))
                .unwrap_or_default()
        })
        .collect();
    method.sort();
    method
}
