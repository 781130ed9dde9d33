//! Totals that the exhibit has no cell for. Each is checked against the figures that it totals.

use rust_decimal::Decimal;

use super::collect::Collector;
use super::{Given, Reading};
use crate::diagnostic::words::count;
use crate::diagnostic::{Diagnostic, Place};
use crate::model::{CellId, LineId, Map, Position};
use crate::source::grid::Content;
use crate::value::Value;
use crate::value::spelling::{self, Convention};

pub(super) struct Total {
    pub(super) content: Content,
    pub(super) place: Place,
    pub(super) parts: Vec<CellId>,
}

impl Collector<'_> {
    /// The line's cells that have these keys, along all its other axes.
    pub(super) fn cells_at(&self, line: LineId, keys: &Position) -> Vec<CellId> {
        let (model, line) = (self.names.model, &self.names.model[line]);
        let free: Vec<_> = line.shape.axes().iter().filter(|&&axis| keys.get(axis).is_none()).collect();
        if let [&axis] = free[..] {
            return model.frame[axis]
                .plain_keys()
                .filter_map(|key| line.cell_at(&keys.with(axis, key)))
                .collect();
        }
        let is_part = |&cell: &CellId| {
            let position = model.position(cell);
            !model.is_total(cell) && keys.iter().all(|(axis, key)| position.get(axis) == Some(key))
        };
        line.cells().filter(is_part).collect()
    }
}

impl Total {
    /// A warning, unless it is the sum of those of its parts that the file gives.
    pub(super) fn check(&self, figures: &Map<CellId, Given>, convention: Convention) -> Option<Diagnostic> {
        let parts: Vec<_> = self.parts.iter().filter_map(|cell| figures.get(cell)).collect();
        if parts.iter().any(|part| part.reading == Reading::Refused) {
            return None;
        }
        let numbers: Vec<_> = parts.iter().filter_map(|part| part.typed()?.value.as_number()).collect();
        let sum = numbers.iter().try_fold(Decimal::ZERO, |sum, &number| sum.checked_add(number))?;
        let text = self.content.text();
        let stated = self.content.stored().or_else(|| spelling::read(&text, convention));
        let agrees = |stated: Decimal| {
            // A spreadsheet adds in binary, and a typed total may have fewer places than its parts.
            let noise = numbers.iter().map(Decimal::abs).max().unwrap_or_default() * Decimal::new(1, 11);
            stated.checked_sub(sum).is_some_and(|gap| gap.abs() <= noise)
                || Value::from(sum).rounded(stated.scale() as i32) == Ok(stated.into())
        };
        let message = match stated.and_then(|stated| stated.value.as_number()) {
            Some(stated) if agrees(stated) => return None,
            None if !text.contains(char::is_numeric) => return None,
            _ if numbers.is_empty() => {
                format!("the total {text} is not read, and the file gives none of its parts")
            }
            _ => format!(
                "this total is {text}, but the sum of its {} is {sum}",
                count(numbers.len(), "figure")
            ),
        };
        Some(
            Diagnostic::warning(message)
                .at(&self.place)
                .help("the total is not read; look for a figure that is mistyped or missing"),
        )
    }
}
