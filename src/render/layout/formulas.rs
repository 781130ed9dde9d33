//! What a page prints of a line's formulas.

use std::cell::Cell;

use super::blocks::{Place, Writer};
use super::{Phrases, Run, words};
use crate::eval::{Formulas, Phrase, joined, splice};
use crate::model::{CellId, LineId, Role, Shape};
use crate::plan::{Term, TermKind};
use crate::source::Extent;

/// A longer formula goes under its table, not into a column's heading.
const HEADING_FORMULA: usize = 22;

/// `(4a) Total`, `(2) for 36`
fn keyed(line: &str, keys: &str) -> String {
    format!("{line} {}{keys}", if keys.starts_with(char::is_alphabetic) { "" } else { "for " })
}

impl<'r> Writer<'r> {
    /// What stands in the line's heading. A formula goes `below` if it has no room there, or holds for only some keys.
    pub(super) fn formula(
        &self,
        id: LineId,
        label: &Phrases<'r>,
        run: Run,
        below: &mut Vec<Phrases<'r>>,
    ) -> Phrases<'r> {
        let (results, model) = (self.results, self.results.model());
        let (line, is_reviewed) = (&model[id], results.formulas == Formulas::All);
        let name = if is_reviewed || line.number().is_some() { line.id.to_string() } else { joined(label) };
        let fits = |text: &Phrases<'_>| run == Run::Down || joined(text).chars().count() <= HEADING_FORMULA;
        if let Some(own) = results.plan().captions.prints.get(&id).filter(|_| !is_reviewed) {
            let own = results.phrases(own);
            if fits(&own) {
                return own;
            }
            below.push(
                [words(format!("{name}{} ", if line.number().is_some() { "" } else { ":" })), own].concat(),
            );
            return Vec::new();
        }
        // A total that is summed, averaged or given is read as one, whatever stands over its column.
        let is_exception = |&cell: &CellId| match model.role(cell) {
            Role::Total | Role::NotApplicable => false,
            Role::Input => !model.is_total(cell),
            Role::Formula | Role::Param => true,
        };
        let definitions: Vec<_> = model.defining_cells(id).into_iter().filter(is_exception).collect();
        let is_whole = definitions.len() == 1;
        // A reviewer meets a line's word in other formulas.
        let is_named = is_reviewed && line.number().is_none() && joined(label) != name;
        let mut heading = if is_named { words(&name) } else { Vec::new() };
        for cell in definitions.into_iter().filter(|&cell| model.role(cell) == Role::Formula) {
            let right = if is_reviewed { self.as_written(cell) } else { self.as_filed(cell) };
            let is_copy = results.plan().formula(cell).is_some_and(|term| term.as_cell().is_some());
            match right.filter(|_| is_reviewed || !(is_copy && is_whole)) {
                Some(right) if is_whole && fits(&right) => {
                    heading.extend(words(if is_named { " = " } else { "" }).into_iter().chain(right));
                }
                Some(right) => {
                    let left = if is_whole { name.clone() } else { self.left_side(cell, &name) };
                    below.push([words(format!("{left} = ")), right].concat());
                }
                None => {}
            }
        }
        heading
    }

    /// The line's name with the keys that share the cell's formula.
    fn left_side(&self, cell: CellId, name: &str) -> String {
        let model = self.results.model();
        let line = model.line_of(cell);
        let own = line.cells().filter(|&other| model[other].definition == model[cell].definition);
        let keys = model.describe_shape(&Shape::new(line.shape.axes(), own.map(|cell| model.position(cell))));
        if self.results.formulas == Formulas::All { format!("{name}[{keys}]") } else { keyed(name, &keys) }
    }

    fn as_written(&self, cell: CellId) -> Option<Phrases<'r>> {
        let definition = self.results.model().definition_of(cell);
        Some(words(
            definition.text.at(definition.right_side()).split_whitespace().collect::<Vec<_>>().join(" "),
        ))
    }

    /// The right side in line numbers, operators and figures, if it needs nothing else.
    fn as_filed(&self, cell: CellId) -> Option<Phrases<'r>> {
        let (results, model) = (self.results, self.results.model());
        let definition = model.definition_of(cell);
        let (text, mut extent, mut term) =
            (&definition.text, definition.right_side(), results.plan().formula(cell)?);
        // The places are plain from the figures, so a filing leaves its rounding unsaid.
        if let TermKind::Call(call) = &term.kind
            && call.function.name == "round"
            && call.arguments.len() == 2
        {
            let (whole, start) = (text.at(term.extent), term.extent.start as usize);
            (extent, term) =
                (Extent::new(start + whole.find('(')? + 1, start + whole.rfind(',')?), &call.arguments[0]);
        }
        let (is_sound, operands) = (Cell::new(true), Cell::new(0));
        let operand = |term: &'r Term| {
            let printed = match term.kind {
                TermKind::Literal(_) | TermKind::Negate(_) | TermKind::Chain(_) => return None,
                TermKind::Cell(read) => self.operand(cell, read, term, text.at(term.extent)),
                _ => None,
            };
            is_sound.set(is_sound.get() && printed.is_some());
            operands.set(operands.get() + 1);
            printed
        };
        let phrases = splice(text, extent, term, &operand);
        // Operands and what lies between them take turns. A word between is a function that left no call behind.
        let has_words = phrases
            .iter()
            .step_by(2)
            .any(|between| between.text.contains([',', '{']) || between.text.contains(char::is_alphabetic));
        (is_sound.get() && operands.get() > 0 && !has_words).then_some(phrases)
    }

    fn operand(&self, reader: CellId, cell: CellId, term: &'r Term, written: &str) -> Option<Phrase<'r>> {
        let (results, model) = (self.results, self.results.model());
        let (id, line) = (model[cell].line, model.line_of(cell));
        if line.details().is_inline && line.shape.is_single() || model.param(id).is_some() {
            return Some(results.figure_phrase(term, None));
        }
        let is_in_sight =
            model.page_of(id) == model.page_of(model[reader].line) && self.place(id) != Place::Hidden;
        let number = line.number().filter(|_| is_in_sight)?;
        let text = match written.split_once('[') {
            // Whatever else holds brackets is a function, such as next((3)).
            None => Some(number.to_owned()).filter(|_| written == number || !written.contains('('))?,
            Some((_, key)) => {
                let key =
                    key.strip_suffix(']').map(str::trim).filter(|key| model.key_names(cell) == [*key])?;
                keyed(number, key)
            }
        };
        Some(Phrase { text, figure: None })
    }
}
