//! The exhibits that this one uses. Their lines are copied in after its own, so that every later stage
//! crosses a link as it crosses a page.

use std::ops::{Index, Range};

use super::frame::Param;
use super::{
    AxisId, Cell, CellId, DefinitionId, Details, Line, LineId, Map, Model, Page, PageId, Position, Shape,
    Table, TableId, id,
};
use crate::syntax::Name;

id!(LinkId: Model.links -> Link);

/// An exhibit that is used, directly or through another, however many ways lead to it.
#[derive(Debug, Default)]
pub(crate) struct Link {
    /// What its references start with: `premium`, or `losses.premium` if only another exhibit names it.
    pub(crate) name: Name,
    pub(super) scope: Scope,
    pub(super) pages: Range<usize>,
    /// Its own lines and axes, in their order.
    lines: Range<usize>,
    axes: Range<usize>,
    pub(crate) first_table: usize,
}

/// The words by which one exhibit's formulas reach beyond their page.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    /// The lines that have a `name`; and in a used exhibit, its params.
    pub(super) names: Map<Name, LineId>,
    pub(super) pages: Map<Name, PageId>,
    pub(super) uses: Map<Name, LinkId>,
}

/// An exhibit to copy in.
pub(crate) struct Used<'m> {
    pub(crate) name: Name,
    pub(crate) model: &'m Model,
    /// For each of its own links, the same exhibit among this one's.
    pub(crate) links: Vec<LinkId>,
}

/// Where a used exhibit's lines and axes, and those that it uses in turn, are in this one.
#[derive(Debug)]
pub(crate) struct Mapping {
    lines: Vec<LineId>,
    axes: Vec<AxisId>,
}

impl Mapping {
    pub(crate) fn line(&self, line: LineId) -> LineId {
        self.lines[line.index()]
    }

    pub(crate) fn axis(&self, axis: AxisId) -> AxisId {
        self.axes[axis.index()]
    }

    pub(crate) fn cell(&self, used: &Model, host: &Model, cell: CellId) -> CellId {
        let line = used[cell].line;
        CellId::new(host[self.line(line)].first_cell.index() + cell.index() - used[line].first_cell.index())
    }

    fn position(&self, position: &Position) -> Position {
        position.iter().map(|(axis, key)| (self.axis(axis), key)).collect()
    }

    fn shape(&self, shape: &Shape) -> Shape {
        let axes: Vec<_> = shape.axes().iter().map(|&axis| self.axis(axis)).collect();
        Shape::new(&axes, shape.positions().map(|position| self.position(&position)))
    }
}

impl Model {
    /// The lines that its own file gives rise to: those of its pages, its params and its workings.
    pub(crate) fn own_lines(&self) -> impl Iterator<Item = LineId> + use<> {
        (0..self.linked.start).chain(self.linked.end..self.lines.len()).map(LineId::new)
    }

    /// The used exhibit that a line belongs to.
    pub(crate) fn link_of(&self, line: LineId) -> Option<LinkId> {
        let link = self.links.partition_point(|link| link.lines.end <= line.index());
        self.linked.contains(&line.index()).then(|| LinkId::new(link))
    }

    pub(crate) fn link_of_page(&self, page: PageId) -> Option<LinkId> {
        self.links.iter().position(|link| link.pages.contains(&page.index())).map(LinkId::new)
    }

    pub(super) fn scope(&self, link: Option<LinkId>) -> &Scope {
        link.map_or(&self.scope, |link| &self[link].scope)
    }

    /// The pages of a used exhibit, or its own.
    pub(crate) fn pages_of(&self, link: Option<LinkId>) -> impl Iterator<Item = PageId> + Clone + use<> {
        let own = 0..self.links.first().map_or(self.pages.len(), |first| first.pages.start);
        link.map_or(own, |link| self[link].pages.clone()).map(PageId::new)
    }

    /// Copies the used exhibits in. Their cells are given back, to follow its own once those are known.
    pub(super) fn graft(&mut self, used: &[Used<'_>]) -> (Vec<Cell>, Vec<Mapping>) {
        let (mut line, mut axis) = (self.lines.len(), self.frame.axes.len());
        for Used { name, model, .. } in used {
            let (lines, axes) = (line..line + model.own_lines().count(), axis..axis + model.frame.own_axes);
            (line, axis) = (lines.end, axes.end);
            self.links.push(Link { name: name.clone(), lines, axes, ..Link::default() });
        }
        self.linked = self.lines.len()..line;
        let mut cells = Vec::new();
        let mappings = used
            .iter()
            .enumerate()
            .map(|(index, used)| self.copy(LinkId::new(index), used, &mut cells))
            .collect();
        (cells, mappings)
    }

    fn mapping(&self, link: LinkId, used: &Used<'_>) -> Mapping {
        let mut lines = vec![LineId::default(); used.model.lines.len()];
        used.model
            .own_lines()
            .zip(self[link].lines.clone())
            .for_each(|(from, to)| lines[from.index()] = LineId::new(to));
        for (from, &to) in used.model.links.iter().zip(&used.links) {
            from.lines
                .clone()
                .zip(self[to].lines.clone())
                .for_each(|(from, to)| lines[from] = LineId::new(to));
        }
        let axes = std::iter::once(&link).chain(&used.links).flat_map(|&link| self[link].axes.clone());
        Mapping { lines, axes: axes.map(AxisId::new).collect() }
    }

    fn copy(&mut self, link: LinkId, used: &Used<'_>, cells: &mut Vec<Cell>) -> Mapping {
        let (from, mapping) = (used.model, self.mapping(link, used));
        let (first_page, first_table) = (self.pages.len(), self.tables.len());
        let page = |page: PageId| PageId::new(first_page + page.index());
        let table = |table: TableId| TableId::new(first_table + table.index());
        let lines = |lines: &Map<Name, LineId>| {
            lines.iter().map(|(id, &line)| (id.clone(), mapping.line(line))).collect::<Map<_, _>>()
        };
        for axis in &from.frame.axes[..from.frame.own_axes] {
            self.frame.add_copy(axis, |axis| mapping.axis(axis));
        }
        for own in from.page_ids().map(|page| &from[page]) {
            let name =
                own.name.as_ref().map_or(used.name.clone(), |name| format!("{}.{name}", used.name).into());
            self.pages.push(Page {
                name: Some(name),
                tables: own.tables.iter().copied().map(table).collect(),
                lines: lines(&own.lines),
            });
            self.tables.extend(own.tables.iter().map(|&id| &from[id]).map(|own| Table {
                page: page(own.page),
                columns: own.columns.map(|axis| mapping.axis(axis)),
                rows: own.rows.map(|axis| mapping.axis(axis)),
                lines: self.lines.len() + own.lines.start..self.lines.len() + own.lines.end,
                rounding: own.rounding,
                show: own.show,
                is_hidden: own.is_hidden,
                ..Table::default()
            }));
        }
        let mut scope = Scope {
            names: lines(&from.scope.names),
            pages: from.scope.pages.iter().map(|(name, &own)| (name.clone(), page(own))).collect(),
            uses: from.scope.uses.iter().map(|(name, own)| (name.clone(), used.links[own.index()])).collect(),
        };
        let mut definitions: Map<DefinitionId, DefinitionId> = Map::default();
        let first_definition = self.definitions.len();
        let mut definition = |own: DefinitionId| {
            let next = DefinitionId::new(first_definition + definitions.len());
            *definitions.entry(own).or_insert(next)
        };
        for id in from.own_lines() {
            let (own, line) = (&from[id], mapping.line(id));
            let details = own.details.as_deref().map(|own| Details {
                under: own.under.map(|(axis, key)| (mapping.axis(axis), key)),
                context: mapping.position(&own.context),
                ..own.clone()
            });
            let mut name = own.id.clone();
            if let Some(param) = from.param(id) {
                scope.names.insert(name.clone(), line);
                name = format!("{}.{name}", used.name).into();
                self.linked_params.insert(line, Param::clone(param));
            }
            self.lines.push(Line {
                id: name,
                table: own.table.map(table),
                shape: mapping.shape(&own.shape),
                first_cell: CellId::new(cells.len()),
                is_broken: own.is_broken,
                first_definition: definition(own.first_definition),
                details: details.map(Box::new),
            });
            cells
                .extend(own.cells().map(|cell| Cell { line, definition: definition(from[cell].definition) }));
        }
        self.definitions.extend(definitions.keys().map(|&own| from[own].clone()));
        let own = &mut self.links[link.index()];
        (own.scope, own.pages, own.first_table) = (scope, first_page..self.pages.len(), first_table);
        mapping
    }
}
