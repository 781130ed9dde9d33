//! What an exhibit is made of: pages of tables of lines, each line a set of cells over axes.
//! Shapes come from the exhibit file and the data files that it names, never from its inputs.

mod axes;
mod cells;
mod conditions;
mod constant;
mod data;
mod data_lines;
mod declare;
mod entry;
mod frame;
mod infer;
mod items;
mod keys;
mod line;
mod links;
mod lookup;
mod naming;
mod select;
mod shape;
mod triangle;
mod workings;

use std::ops::{Index, Range};

use indexmap::IndexMap;

pub(crate) use axes::{Axis, AxisId};
pub(crate) use data::{DataFile, Stretch, Taken};
pub(crate) use frame::{Frame, Symbol};
pub(crate) use infer::{Inference, Reach};
pub(crate) use line::{Between, Cell, Definition, Details, Exactness, Line, Role, Rounding};
pub(crate) use links::{Link, LinkId, Mapping, Used};
pub(crate) use lookup::{Found, Home, bracketed};
pub(crate) use shape::{Position, Shape};

use crate::diagnostic::{Messages, Span};
use crate::source::spec::{ChartSpec, ExhibitSpec, MarginSpec};
use crate::source::{Files, Text};
use crate::syntax::{Expr, Name};
use crate::value::Format;

pub(crate) type Map<K, V> = IndexMap<K, V, foldhash::fast::RandomState>;

/// Words that `inputs.yaml` and `filed.yaml` use at their top level.
pub(crate) const RESERVED: [&str; 2] = ["format", "origin"];

/// An index into one of the model's lists.
macro_rules! id {
    ($name:ident: $owner:ident.$list:ident -> $item:ty) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$name> for $owner {
            type Output = $item;

            fn index(&self, id: $name) -> &$item {
                &self.$list[id.index()]
            }
        }
    };
}
use id;
id!(PageId: Model.pages -> Page);
id!(TableId: Model.tables -> Table);
id!(LineId: Model.lines -> Line);
id!(DefinitionId: Model.definitions -> Definition);
id!(CellId: Model.cells -> Cell);

#[derive(Debug, Default)]
pub(crate) struct Model {
    pub(crate) title: Option<Text>,
    pub(crate) status: Option<Text>,
    pub(crate) notes: Vec<Text>,
    /// The header, and the footer.
    pub(crate) margins: [Option<MarginSpec>; 2],
    pub(crate) frame: Frame,
    pub(crate) pages: Vec<Page>,
    pub(crate) tables: Vec<Table>,
    /// Those of its pages in the order of the file, one for each param, those of the exhibits that it
    /// uses, and last its workings.
    pub(crate) lines: Vec<Line>,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) cells: Vec<Cell>,
    pub(crate) links: Vec<Link>,
    pub(crate) data: Vec<DataFile>,
    scope: links::Scope,
    first_param: usize,
    /// The lines of the exhibits that it uses, and the params among them.
    linked: Range<usize>,
    linked_params: Map<LineId, frame::Param>,
    /// The cells of its own pages.
    own_cells: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Page {
    /// None in an exhibit that has only `lines`.
    pub(crate) name: Option<Name>,
    pub(crate) tables: Vec<TableId>,
    pub(crate) lines: Map<Name, LineId>,
}

#[derive(Debug, Default)]
pub(crate) struct Table {
    pub(crate) page: PageId,
    pub(crate) title: Option<Text>,
    pub(crate) subtitle: Option<Text>,
    pub(crate) columns: Option<AxisId>,
    pub(crate) rows: Option<AxisId>,
    pub(crate) rounding: Rounding,
    pub(crate) show: Option<Format>,
    pub(crate) notes: Vec<Text>,
    pub(crate) charts: Vec<ChartSpec>,
    pub(crate) is_hidden: bool,
    pub(crate) margins: [Option<MarginSpec>; 2],
    lines: Range<usize>,
}

impl Table {
    pub(crate) fn lines(&self) -> impl Iterator<Item = LineId> + Clone + use<> {
        self.lines.clone().map(LineId::new)
    }
}

/// A `require`, with the keys at which it must hold.
#[derive(Debug)]
pub(crate) struct Condition {
    pub(crate) page: PageId,
    pub(crate) text: Text,
    pub(crate) expr: Expr,
    pub(crate) message: Option<Text>,
    pub(crate) context: Position,
    /// The line whose `between` it stands for.
    pub(crate) range_of: Option<LineId>,
    /// None if a mistake leaves them unknown.
    pub(crate) shape: Option<Shape>,
}

/// The parsed formulas, which the plan resolves and then drops.
#[derive(Debug, Default)]
pub(crate) struct Formulas {
    /// By definition.
    pub(crate) right_sides: Vec<Option<Expr>>,
    pub(crate) conditions: Vec<Condition>,
}

impl Model {
    /// Builds what it can past mistakes. Gives nothing if the params or axes have one.
    pub(crate) fn build(
        spec: ExhibitSpec,
        files: &dyn Files,
        (uses, used): (&[(Text, LinkId)], &[Used<'_>]),
        messages: &mut Messages,
    ) -> Option<(Self, Formulas, Vec<Mapping>)> {
        let mut draft = declare::declare(spec, files, used, messages)?;
        uses.iter().for_each(|(name, link)| _ = messages.keep(draft.add_use(name, *link)));
        let (linked_cells, mappings) = draft.model.graft(used);
        draft.formulas.right_sides.resize(draft.model.definitions.len(), None);
        cells::give_cells(&mut draft, linked_cells, messages)?;
        Some((draft.model, draft.formulas, mappings))
    }

    /// Its own pages.
    pub(crate) fn page_ids(&self) -> impl Iterator<Item = PageId> + Clone + use<> {
        self.pages_of(None)
    }

    /// Its own pages, and then those of the exhibits that it uses.
    pub(crate) fn all_pages(&self) -> impl Iterator<Item = PageId> + Clone + use<> {
        (0..self.pages.len()).map(PageId::new)
    }

    /// The lines of its own pages.
    pub(crate) fn line_ids(&self) -> impl Iterator<Item = LineId> + use<> {
        (0..self.first_param).map(LineId::new)
    }

    /// The lines of all the pages, those of used exhibits included.
    pub(crate) fn all_lines(&self) -> impl Iterator<Item = LineId> {
        let is_printed = |line: &LineId| self[*line].table.is_some() && !self[*line].details().is_working;
        self.line_ids().chain(self.linked.clone().map(LineId::new).filter(is_printed))
    }

    pub(crate) fn param_lines(&self) -> impl Iterator<Item = LineId> + use<> {
        (self.first_param..self.first_param + self.frame.params.len()).map(LineId::new)
    }

    /// Its own params, and then those of the exhibits that it uses.
    pub(crate) fn all_params(&self) -> impl Iterator<Item = LineId> {
        self.param_lines().chain(self.linked_params.keys().copied())
    }

    pub(crate) fn workings(&self) -> impl Iterator<Item = LineId> {
        (self.linked.start..self.lines.len()).map(LineId::new).filter(|&line| self[line].details().is_working)
    }

    /// The cells of its own pages.
    pub(crate) fn cell_ids(&self) -> impl Iterator<Item = CellId> + use<> {
        (0..self.own_cells).map(CellId::new)
    }

    /// The cells of all the pages, those of used exhibits included.
    pub(crate) fn all_cells(&self) -> impl Iterator<Item = CellId> {
        self.all_lines().flat_map(|line| self[line].cells())
    }

    /// Whether an inputs file may give the cell in place of its formula.
    pub(crate) fn is_selectable(&self, cell: CellId) -> bool {
        self.role(cell) == Role::Formula && self.line_of(cell).details().is_selectable
    }

    pub(crate) fn is_working(&self, cell: CellId) -> bool {
        cell.index() >= self.own_cells && self.line_of(cell).details().is_working
    }

    pub(crate) fn line_of(&self, cell: CellId) -> &Line {
        &self[self[cell].line]
    }

    pub(crate) fn definition_of(&self, cell: CellId) -> &Definition {
        &self[self[cell].definition]
    }

    pub(crate) fn role(&self, cell: CellId) -> Role {
        self.definition_of(cell).role
    }

    /// The param that a line stands for.
    pub(crate) fn param(&self, line: LineId) -> Option<&frame::Param> {
        self.frame
            .params
            .get(line.index().checked_sub(self.first_param)?)
            .or_else(|| self.linked_params.get(&line))
    }

    pub(crate) fn page_of(&self, line: LineId) -> Option<PageId> {
        self[line].table.map(|table| self[table].page)
    }

    pub(crate) fn page_name(&self, line: LineId) -> Option<&str> {
        self[self.page_of(line)?].name.as_deref()
    }

    pub(crate) fn place_of(&self, line: LineId) -> &Span {
        &self[self[line].first_definition].text.span
    }

    /// The cell's own keys.
    pub(crate) fn position(&self, cell: CellId) -> Position {
        let line = self.line_of(cell);
        line.shape.position(cell.index() - line.first_cell.index())
    }

    pub(crate) fn key_names(&self, cell: CellId) -> Vec<&str> {
        self.position(cell).iter().map(|(axis, key)| self.frame[axis].key_name(key)).collect()
    }

    /// The line's cell with these keys, in the order of its axes.
    pub(crate) fn cell_keyed(&self, line: LineId, keys: &[&str]) -> Option<CellId> {
        let axes = Some(self[line].shape.axes()).filter(|axes| axes.len() == keys.len())?;
        let position =
            axes.iter().zip(keys).map(|(&axis, key)| Some((axis, self.frame[axis].key_named(key)?)));
        self[line].cell_at(&position.collect::<Option<_>>()?)
    }

    pub(crate) fn is_total(&self, cell: CellId) -> bool {
        self.position(cell).iter().any(|(axis, key)| self.frame[axis].total() == Some(key))
    }

    /// One cell for each of the line's definitions, in the order written.
    pub(crate) fn defining_cells(&self, line: LineId) -> Vec<CellId> {
        let mut cells: Vec<_> = self[line].cells().collect();
        cells.sort_by_key(|&cell| self[cell].definition);
        cells.dedup_by_key(|cell| self[*cell].definition);
        cells
    }

    /// The cells that a total cell is the total of.
    pub(crate) fn cells_beside(&self, total: CellId) -> impl Iterator<Item = CellId> {
        let keys = self.position(total);
        let is_beside = move |&cell: &CellId| {
            let own = self.position(cell);
            cell != total
                && keys
                    .iter()
                    .all(|(axis, key)| self.frame[axis].total() == Some(key) || own.get(axis) == Some(key))
        };
        self.line_of(total).cells().filter(is_beside)
    }

    /// The column in which a line without keys is printed: the one it is `under`, or its table's total.
    pub(crate) fn own_column(&self, line: LineId) -> Option<(AxisId, u32)> {
        self[line].details().under.or_else(|| {
            let axis = self[self[line].table?].columns?;
            Some((axis, self.frame[axis].total()?))
        })
    }

    /// Whether `selectors` merely name the column of a line without keys, as in `(7)[Total]`.
    pub(crate) fn names_own_column(&self, line: LineId, selectors: &[crate::syntax::Selector]) -> bool {
        let ([selector], Some((axis, key))) = (selectors, self.own_column(line)) else { return false };
        self[line].shape.is_single()
            && selector.single().is_some_and(|own| own.words == self.frame[axis].key_name(key))
    }
}
