//! Finds which line of one exhibit is which line of another.

use foldhash::{HashMap, HashSet};

use crate::eval::Results;
use crate::model::{CellId, Found, Home, LineId};
use crate::source::Text;
use crate::syntax::{self, Reference};

pub(super) struct Matching<'r> {
    pub(super) old: &'r Results,
    pub(super) new: &'r Results,
    old_of: HashMap<LineId, LineId>,
    new_of: HashMap<LineId, LineId>,
}

/// What identifies a line in one round of matching, if anything does.
type Identity = fn(&Results, LineId) -> Option<String>;

/// From the surest to the weakest.
const ROUNDS: [Identity; 5] = [
    |results, line| {
        let model = results.model();
        Some(format!(
            "{:?} {}",
            model.link_of(line).map(|link| &model[link].name),
            model[line].details().name.as_ref()?
        ))
    },
    // The same id and the same label, as written or as filled in.
    |results, line| {
        Some(format!(
            "{} {}",
            results.model().line_reference(line),
            results.model()[line].details().label.as_ref()?
        ))
    },
    // The same label on the same page: a renumbering.
    |results, line| Some(format!("{:?} {}", results.model().page_name(line), results.label(line)?)),
    // A word is a name already, and an id is all that a line without a label has.
    |results, line| {
        let own = &results.model()[line];
        (own.number().is_none() || own.details().label.is_none())
            .then(|| results.model().line_reference(line))
    },
    // The same number and formula under a reworded label.
    |results, line| {
        Some(format!(
            "{} {:?}",
            results.model().line_reference(line),
            results.equation(results.model()[line].first_cell)
        ))
    },
];

impl<'r> Matching<'r> {
    pub(super) fn of(old: &'r Results, new: &'r Results) -> Self {
        let mut matching = Self { old, new, old_of: HashMap::default(), new_of: HashMap::default() };
        for identity in ROUNDS {
            let unmatched = |results: &Results, matched: &HashMap<LineId, LineId>| {
                let lines = results
                    .model()
                    .all_lines()
                    .chain(results.model().all_params())
                    .filter(|line| !matched.contains_key(line));
                let (mut found, mut repeated) = (HashMap::default(), HashSet::default());
                for (key, line) in lines.filter_map(|line| Some((identity(results, line)?, line))) {
                    repeated.extend(found.insert(key.clone(), line).map(|_| key));
                }
                found.retain(|key, _| !repeated.contains(key));
                found
            };
            let olds = unmatched(old, &matching.new_of);
            for (key, new_line) in unmatched(new, &matching.old_of) {
                let Some(&old_line) = olds.get(&key) else { continue };
                // Two names that differ say that the lines do.
                let names = old.model()[old_line]
                    .details()
                    .name
                    .as_ref()
                    .zip(new.model()[new_line].details().name.as_ref());
                if names.is_none_or(|(old, new)| old == new) {
                    matching.old_of.insert(new_line, old_line);
                    matching.new_of.insert(old_line, new_line);
                }
            }
        }
        matching
    }

    /// The old exhibit and the new.
    pub(super) fn sides(&self) -> [&'r Results; 2] {
        [self.old, self.new]
    }

    /// Whether two lines' formulas differ only in spacing, order and renumbering.
    pub(super) fn has_same_method(&self, old: LineId, new: LineId) -> bool {
        let name = |line: LineId| Some(self.new.model().line_reference(line));
        method(self.old, old, &|line| name(self.new_line(line)?)) == method(self.new, new, &name)
    }

    pub(super) fn old_line(&self, new: LineId) -> Option<LineId> {
        self.old_of.get(&new).copied()
    }

    pub(super) fn new_line(&self, old: LineId) -> Option<LineId> {
        self.new_of.get(&old).copied()
    }

    /// The cell of the matching line that has the same keys.
    pub(super) fn old_cell(&self, new: CellId) -> Option<CellId> {
        self.old
            .model()
            .cell_keyed(self.old_line(self.new.model()[new].line)?, &self.new.model().key_names(new))
    }

    pub(super) fn new_cell(&self, old: CellId) -> Option<CellId> {
        self.new
            .model()
            .cell_keyed(self.new_line(self.old.model()[old].line)?, &self.old.model().key_names(old))
    }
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
