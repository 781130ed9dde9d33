//! Resolves what is written outside the exhibit: references and expressions on the command line.

use super::bind::Binder;
use super::{Plan, Term};
use crate::diagnostic::{Diagnostic, Messages};
use crate::model::{CellId, Found, Home, Position, bracketed};
use crate::source::Text;
use crate::syntax;

impl Plan {
    pub(crate) fn expression(&self, text: &Text, messages: &mut Messages) -> Option<Term> {
        let expr = messages.keep(syntax::expression(text))?;
        Binder::new(&self.model, Home::Outside, text, Position::default()).formula(&expr, messages)
    }

    /// The cells that a reference names: all of a line's, if it gives no keys.
    pub(crate) fn cells_named(&self, written: &Text) -> Result<Vec<CellId>, Diagnostic> {
        let model = &self.model;
        // Shells eat brackets, so `5a` and `summary.5a` are taken for line numbers.
        let (line, keys) = written
            .as_str()
            .trim()
            .split_at(written.as_str().trim().find('[').unwrap_or(written.as_str().trim().len()));
        let (page, id) = line.split_at(line.rfind('.').map_or(0, |dot| dot + 1));
        let respelled = bracketed(id)
            .filter(|number| number != id)
            .map(|number| Text::standing_for(written.span.clone(), &format!("{page}{number}{keys}")));
        let text = respelled.as_ref().unwrap_or(written);
        let reference = syntax::target(text)?;
        let found = model.find(Home::Outside, text, &reference)?;
        if let Found::Axis(_) | Found::Part(..) = found {
            return Err(Diagnostic::error(format!("`{written}` is an axis, not a figure")).at(written));
        }
        let mut cells = Vec::new();
        for &id in found.lines() {
            let line = &model[id];
            let selectors = if line.is_broken || model.names_own_column(id, &reference.selectors) {
                &[]
            } else {
                &reference.selectors[..]
            };
            let axes = model.frame.match_selectors(text, selectors, line.shape.axes())?;
            let picks = selectors
                .iter()
                .zip(&axes)
                .map(|(selector, &axis)| model.frame.pick(text, selector, axis, &Position::default()));
            let picks = picks.collect::<Result<Vec<_>, _>>()?;
            let before = cells.len();
            if axes.len() == line.shape.axes().len() && picks.iter().all(|keys| keys.len() == 1) {
                cells.extend(
                    line.cell_at(&axes.iter().zip(&picks).map(|(&axis, keys)| (axis, keys[0])).collect()),
                );
            } else {
                let is_picked = |position: Position| {
                    axes.iter()
                        .zip(&picks)
                        .all(|(&axis, keys)| position.get(axis).is_some_and(|key| keys.contains(&key)))
                };
                cells.extend(line.cells().filter(|&cell| is_picked(model.position(cell))));
            }
            if cells.len() == before {
                let hint = format!("it has {}", model.describe_shape(&line.shape));
                return Err(Diagnostic::error(format!("{} has no such figure", line.id))
                    .at(written)
                    .help(hint));
            }
        }
        Ok(cells)
    }

    pub(crate) fn cell_named(&self, written: &Text) -> Result<CellId, Diagnostic> {
        match self.cells_named(written)?[..] {
            [cell] => Ok(cell),
            ref cells => {
                let example = cells
                    .last()
                    .map(|&cell| format!("pick one by its key, as in {}", self.model.reference(cell)));
                Err(Diagnostic::error(format!(
                    "{written} has {} figures, and one is needed here",
                    cells.len()
                ))
                .at(written)
                .help_if(example))
            }
        }
    }
}
