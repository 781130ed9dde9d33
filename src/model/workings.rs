//! Adds the lines that hold parts which many formulas share.

use super::{
    Cell, CellId, Definition, DefinitionId, Details, Home, Line, LineId, Model, Role, Rounding, Shape,
};
use crate::source::Text;
use crate::syntax::Name;
use crate::value::Format;

impl Model {
    /// An id for another working on a line's page.
    pub(crate) fn working_id(&self, beside: LineId) -> Name {
        let home = self.page_of(beside).map_or(Home::Outside, Home::Page);
        let ids = (self.lines.len() - self.linked.end + 1..)
            .map(|number| compact_str::format_compact!("working_{number}"));
        ids.into_iter()
            .find(|id| !self.has_line(home, id) && !self.frame.symbols.contains_key(id))
            .unwrap_or_default()
    }

    /// Adds a line that keeps all its digits. `formulas` says which of the equations gives each cell.
    pub(crate) fn add_working(
        &mut self,
        beside: LineId,
        id: Name,
        shape: Shape,
        equations: Vec<Text>,
        formulas: &[usize],
    ) -> LineId {
        let (line, first) = (LineId::new(self.lines.len()), self.definitions.len());
        self.page_of(beside)
            .into_iter()
            .for_each(|page| _ = self.pages[page.index()].lines.insert(id.clone(), line));
        let details = Details {
            is_working: true,
            rounding: Some(Rounding::None),
            show: Some(Format::General),
            ..Details::default()
        };
        self.lines.push(Line {
            id,
            table: self[beside].table,
            shape,
            first_cell: CellId::new(self.cells.len()),
            is_broken: false,
            first_definition: DefinitionId::new(first),
            details: Some(Box::new(details)),
        });
        self.definitions.extend(equations.into_iter().map(|text| Definition { text, role: Role::Formula }));
        self.cells.extend(
            formulas.iter().map(|formula| Cell { line, definition: DefinitionId::new(first + formula) }),
        );
        line
    }
}
