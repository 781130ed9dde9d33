//! What an exhibit is made of: pages of tables of lines, each line a set of cells over axes.
//! Shapes come from the exhibit file alone, never from its inputs.

mod axes;
mod cells;
mod constant;
mod declare;
mod entry;
mod frame;
mod infer;
mod lookup;
mod naming;
mod select;
mod shape;

use std::ops::{Index, Range};

use indexmap::IndexMap;

pub(crate) use axes::{Axis, AxisId};
pub(crate) use frame::{Frame, Symbol};
pub(crate) use infer::Reach;
pub(crate) use lookup::{Found, Home, bracketed};
pub(crate) use shape::{Position, Shape};

use crate::diagnostic::{Messages, Span};
use crate::source::spec::{ChartSpec, ExhibitSpec};
use crate::source::{Extent, Node, Text};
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
    pub(crate) frame: Frame,
    pub(crate) pages: Vec<Page>,
    pub(crate) tables: Vec<Table>,
    /// In the order of the file, followed by a line for each param.
    pub(crate) lines: Vec<Line>,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) cells: Vec<Cell>,
    /// The lines that have a `name`.
    pub(crate) names: Map<Name, LineId>,
    page_names: Map<Name, PageId>,
    first_param: usize,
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
    lines: Range<usize>,
}

impl Table {
    pub(crate) fn lines(&self) -> impl Iterator<Item = LineId> + Clone + use<> {
        self.lines.clone().map(LineId::new)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Rounding {
    #[default]
    None,
    Places(i8),
}

impl Rounding {
    pub(crate) fn places(self) -> Option<i32> {
        match self {
            Self::None => None,
            Self::Places(places) => Some(places.into()),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Line {
    /// Its number, such as `(5a)`, or its word. Unique on its page.
    pub(crate) id: Name,
    /// None for a param.
    pub(crate) table: Option<TableId>,
    pub(crate) shape: Shape,
    pub(crate) first_cell: CellId,
    /// A mistake has been reported that leaves its cells unknown. It then has one, with no value.
    pub(crate) is_broken: bool,
    first_definition: DefinitionId,
    details: Option<Box<Details>>,
}

/// What a line's fields say. A line written as a bare formula has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    pub(crate) label: Option<Text>,
    pub(crate) name: Option<Name>,
    /// The column of a line that is `under` one.
    pub(crate) under: Option<(AxisId, u32)>,
    /// The keys at which it reads other lines, from `under` and `each`.
    pub(crate) context: Position,
    pub(crate) rounding: Option<Rounding>,
    pub(crate) show: Option<Format>,
    pub(crate) is_inline: bool,
    pub(crate) exactness: Exactness,
    pub(crate) source: Option<Text>,
    pub(crate) note: Option<Text>,
    pub(crate) rolls_from: Option<Text>,
    pub(crate) value: Option<Node>,
}

/// What an input's `exact` says of the digits that its printing may hide.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Exactness {
    #[default]
    Unstated,
    Exact,
    Rounded,
}

impl Details {
    pub(crate) fn is_implied(&self) -> bool {
        self.source.as_ref().is_some_and(|source| source.as_str().trim().eq_ignore_ascii_case("implied"))
    }
}

impl Line {
    pub(crate) fn details(&self) -> &Details {
        static NONE: std::sync::LazyLock<Details> = std::sync::LazyLock::new(Details::default);
        self.details.as_deref().unwrap_or_else(|| &NONE)
    }

    pub(crate) fn cells(&self) -> impl DoubleEndedIterator<Item = CellId> + Clone + use<> {
        (self.first_cell.index()..self.first_cell.index() + self.shape.len()).map(CellId::new)
    }

    pub(crate) fn cell_at(&self, position: &Position) -> Option<CellId> {
        self.shape.find(position).map(|offset| CellId::new(self.first_cell.index() + offset))
    }

    /// The id, if it is a number such as `(5a)`.
    pub(crate) fn number(&self) -> Option<&str> {
        self.id.starts_with('(').then_some(&self.id)
    }
}

/// One statement that gives cells of a line: an equation, an input or a param.
#[derive(Debug)]
pub(crate) struct Definition {
    pub(crate) text: Text,
    pub(crate) role: Role,
}

impl Definition {
    /// Whether an equation's keys are written on its left side.
    pub(crate) fn has_keys(&self) -> bool {
        self.text.as_str()[..self.right_side().range().start].contains('[')
    }

    /// The stretch of an equation after its `=`.
    pub(crate) fn right_side(&self) -> Extent {
        let text = self.text.as_str().trim_end();
        let mut depth = 0;
        let equals = text.bytes().position(|byte| {
            depth += i32::from(byte == b'[') - i32::from(byte == b']');
            byte == b'=' && depth == 0
        });
        Extent::new(text.len() - text[equals.map_or(0, |at| at + 1)..].trim_start().len(), text.len())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Formula,
    /// The formula that `total:` stands for.
    Total,
    NotApplicable,
    Input,
    Param,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) line: LineId,
    pub(crate) definition: DefinitionId,
}

/// A `require`, with the keys at which it must hold.
#[derive(Debug)]
pub(crate) struct Condition {
    pub(crate) page: PageId,
    pub(crate) text: Text,
    pub(crate) expr: Expr,
    pub(crate) message: Option<Text>,
    pub(crate) context: Position,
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
    pub(crate) fn build(spec: ExhibitSpec, messages: &mut Messages) -> Option<(Self, Formulas)> {
        let mut draft = declare::declare(spec, messages)?;
        cells::give_cells(&mut draft, messages)?;
        Some((draft.model, draft.formulas))
    }

    pub(crate) fn page_ids(&self) -> impl Iterator<Item = PageId> + use<> {
        (0..self.pages.len()).map(PageId::new)
    }

    /// The lines of the pages, without the params.
    pub(crate) fn line_ids(&self) -> impl Iterator<Item = LineId> + use<> {
        (0..self.first_param).map(LineId::new)
    }

    pub(crate) fn param_lines(&self) -> impl Iterator<Item = LineId> + use<> {
        (self.first_param..self.lines.len()).map(LineId::new)
    }

    /// The cells of the pages, without the params.
    pub(crate) fn cell_ids(&self) -> impl Iterator<Item = CellId> + use<> {
        (0..self.cells.len() - self.frame.params.len()).map(CellId::new)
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
        self.frame.params.get(line.index().checked_sub(self.first_param)?)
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
