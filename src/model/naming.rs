//! How lines, cells and keys are written in references and messages.

use super::{AxisId, CellId, LineId, Model, Position, Shape};
use crate::syntax::Key;

impl Model {
    /// "2020 to 2023, by Indemnity, Medical"
    pub(crate) fn describe_shape(&self, shape: &Shape) -> String {
        let along = |&axis: &AxisId| {
            let keys = Shape::new(&[axis], shape.positions()).keys_along(axis, &Position::default());
            self.frame[axis].describe(&keys, " to ")
        };
        if shape.is_single() {
            "no keys".to_owned()
        } else {
            shape.axes().iter().map(along).collect::<Vec<_>>().join(", by ")
        }
    }

    /// `summary.(5a)`
    pub(crate) fn line_reference(&self, line: LineId) -> String {
        match self.page_name(line) {
            Some(page) => format!("{page}.{}", self[line].id),
            None => self[line].id.to_string(),
        }
    }

    /// `[Total]`
    pub(crate) fn selectors(&self, position: &Position) -> String {
        position
            .iter()
            .map(|(axis, key)| format!("[{}]", Key::spelled(self.frame[axis].key_name(key))))
            .collect()
    }

    /// `(5a)[Total]`
    pub(crate) fn local_reference(&self, cell: CellId) -> String {
        format!("{}{}", self.line_of(cell).id, self.selectors(&self.position(cell)))
    }

    /// `summary.(5a)[Total]`
    pub(crate) fn reference(&self, cell: CellId) -> String {
        self.line_reference(self[cell].line) + &self.selectors(&self.position(cell))
    }
}
