//! Enters the pages, tables and lines of an exhibit file into the model.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::data::{Named, Shelf};
use super::data_lines::Reader;
use super::entry::{self, Entry, Statement, TotalRule};
use super::keys::{self, KeyFinder};
use super::{
    CellId, Definition, DefinitionId, Details, Formulas, Frame, Line, LineId, LinkId, Model, Page, PageId,
    RESERVED, Role, Rounding, Shape, Table, TableId, Used, select,
};
use crate::diagnostic::{Diagnostic, Messages};
use crate::limits;
use crate::source::spec::{ExhibitSpec, LineEntry, TableEntry, TableSpec};
use crate::source::{Files, Flag, List, Prose, Text};
use crate::syntax::{self, Name};

/// The model before its lines have cells.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) model: Model,
    pub(super) formulas: Formulas,
    /// By line.
    pub(super) lines: Vec<DraftLine>,
    declared_cells: usize,
    /// The data file of the table being entered.
    pub(super) table_file: Option<Named>,
}

#[derive(Default)]
pub(super) struct DraftLine {
    pub(super) clauses: SmallVec<[Clause; 1]>,
    pub(super) total: Option<Box<(Text, TotalRule)>>,
    /// Its data file, and the headings that its column there may have.
    pub(super) data: Option<Box<(Named, Vec<String>)>>,
}

/// A definition and the cells that it gives.
pub(super) struct Clause {
    pub(super) definition: DefinitionId,
    pub(super) shape: Shape,
    /// Its target has no keys, so it takes them from its operands.
    pub(super) is_inferred: bool,
}

/// Entries parsed at a time: enough to share among threads, few enough to stay in the cache.
const BATCH: usize = 2048;

fn texts(prose: Option<List<Prose>>) -> Vec<Text> {
    List::items(prose).into_iter().map(|prose| prose.0).collect()
}

pub(super) fn declare(
    spec: ExhibitSpec,
    files: &dyn Files,
    used: &[Used<'_>],
    messages: &mut Messages,
) -> Option<Draft> {
    let tables = |tables: List<TableEntry>| tables.0.into_iter().map(|table| table.0).collect();
    let pages: Vec<(_, Vec<_>)> = match spec.pages {
        Some(pages) => pages.0.into_iter().map(|(name, own)| (Some(name), tables(own))).collect(),
        None => vec![(None, vec![TableSpec { lines: spec.lines, ..TableSpec::default() }])],
    };
    let (params, axes) = (
        spec.params.map_or_else(Vec::new, |named| named.0),
        spec.axes.map_or_else(Vec::new, |named| named.0),
    );
    let rounding = spec.round.and_then(|text| messages.keep(entry::rounding(&text))).unwrap_or_default();
    let (mut shelf, uses) =
        (Shelf::new(files), keys::first_uses(pages.iter().flat_map(|(_, tables)| tables)));
    let declared = axes.iter().map(keys::outline).collect();
    let finder = KeyFinder { shelf: &mut shelf, uses: &uses, used, declared, messages };
    let Some(frame) = Frame::build(params, axes, finder) else {
        let entries =
            pages.into_iter().flat_map(|(_, tables)| tables).flat_map(|table| List::items(table.lines));
        messages.extend(entries.flat_map(|entry| Entry::parse(entry).mistakes));
        return None;
    };
    let (title, status) = (spec.title.map(|title| title.0), spec.status.map(|status| status.0));
    let mut draft = Draft {
        model: Model {
            title,
            status,
            notes: texts(spec.notes),
            margins: [spec.header, spec.footer],
            frame,
            ..Model::default()
        },
        ..Draft::default()
    };
    for (name, tables) in pages {
        messages.extend(name.as_ref().and_then(|name| check_page_name(name).err()));
        draft
            .model
            .scope
            .pages
            .extend(name.as_ref().map(|name| (name.as_str().into(), PageId::new(draft.model.pages.len()))));
        draft.model.pages.push(Page { name: name.map(|name| name.as_str().into()), ..Page::default() });
        for table in tables {
            draft.add_table(table, rounding, messages);
        }
    }
    if draft.model.pages.is_empty() {
        draft.model.pages.push(Page::default());
    }
    draft.add_params();
    (0..draft.lines.len()).for_each(|line| draft.read_data(LineId::new(line), &mut shelf, messages));
    draft.model.data = shelf.close(messages);
    Some(draft)
}

fn check_page_name(name: &Text) -> Result<(), Diagnostic> {
    Frame::default().check_name(name)?;
    check_unreserved(name.as_str()).map_err(|error| error.at(name))
}

fn check_unreserved(name: &str) -> Result<(), Diagnostic> {
    if RESERVED.contains(&name) {
        return Err(Diagnostic::error(format!("`{name}` has a meaning of its own in files of figures"))
            .help("choose another name"));
    }
    Ok(())
}

impl Draft {
    pub(super) fn table_id(&self) -> TableId {
        TableId::new(self.model.tables.len() - 1)
    }

    pub(super) fn page_id(&self) -> PageId {
        PageId::new(self.model.pages.len() - 1)
    }

    /// Gives the name by which formulas reach a used exhibit.
    pub(super) fn add_use(&mut self, name: &Text, link: LinkId) -> Result<(), Diagnostic> {
        check_page_name(name)?;
        if self.model.scope.pages.contains_key(name.as_str()) {
            return Err(Diagnostic::error(format!("`{name}` is already the name of a page"))
                .at(name)
                .help("choose another name"));
        }
        self.model.scope.uses.insert(name.as_str().into(), link);
        Ok(())
    }

    fn read_data(&mut self, line: LineId, shelf: &mut Shelf<'_>, messages: &mut Messages) {
        let Some((named, headings)) = self.lines[line.index()].data.take().map(|data| *data) else { return };
        let mut clauses = self.lines[line.index()].clauses.iter_mut();
        let input = clauses.find(|clause| self.model[clause.definition].role == Role::Input);
        let Some(input) = input.filter(|_| !self.model[line].is_broken) else { return };
        let reader = Reader {
            frame: &self.model.frame,
            line,
            shape: &input.shape,
            named: &named,
            headings: &headings,
        };
        match reader.read(shelf, messages) {
            Some(shape) => input.shape = shape,
            None => self.model.lines[line.index()].is_broken = true,
        }
    }

    fn add_table(&mut self, spec: TableSpec, default: Rounding, messages: &mut Messages) {
        self.table_file = keys::table_file(&spec);
        let mut axis = |name: Option<Text>| Some(messages.keep(self.model.frame.keys_named(&name?))?.0);
        let (columns, rows) = (axis(spec.columns), axis(spec.rows));
        let start = self.model.lines.len();
        self.model.tables.push(Table {
            page: self.page_id(),
            title: spec.title.map(|title| title.0),
            subtitle: spec.subtitle.map(|subtitle| subtitle.0),
            columns,
            rows,
            rounding: spec.round.and_then(|text| messages.keep(entry::rounding(&text))).unwrap_or(default),
            show: spec.show.and_then(|text| messages.keep(entry::display_format(&text))),
            notes: texts(spec.notes),
            charts: List::items(spec.chart),
            is_hidden: spec.hidden == Some(Flag(true)),
            margins: [spec.header, spec.footer],
            lines: start..start,
        });
        let (table, page) = (self.table_id(), self.page_id());
        self.model.pages[page.index()].tables.push(table);

        self.add_entries(List::items(spec.lines), messages);
        self.model.tables[table.index()].lines.end = self.model.lines.len();
    }

    fn add_entries(&mut self, entries: Vec<LineEntry>, messages: &mut Messages) {
        match entries.get(limits::CELLS.saturating_sub(self.lines.len())) {
            Some(LineEntry::Formula(text)) => return messages.push(select::too_many_cells().at(text)),
            Some(LineEntry::Fields(fields)) => return messages.push(select::too_many_cells().at(&fields.0)),
            None => {}
        }
        if entries.len() <= BATCH {
            return entries.into_iter().for_each(|entry| self.add_entry(Entry::parse(entry), messages));
        }
        let page = self.page_id();
        self.model.pages[page.index()].lines.reserve(entries.len());
        self.model.lines.reserve(entries.len());
        self.model.definitions.reserve(entries.len());
        self.formulas.right_sides.reserve(entries.len());
        self.lines.reserve(entries.len());
        // Lines are entered in order on one thread, while the others parse the next batch.
        let mut entries = entries.into_iter();
        let (mut batch, mut parsed, mut next) = (Vec::new(), Vec::new(), Vec::new());
        rayon::scope(|_| {
            while !messages.is_full() && (entries.len() > 0 || !parsed.is_empty()) {
                batch.extend(entries.by_ref().take(BATCH));
                let enter = || parsed.drain(..).for_each(|entry| self.add_entry(entry, messages));
                rayon::join(enter, || {
                    batch.par_drain(..).with_max_len(BATCH / 16).map(Entry::parse).collect_into_vec(&mut next)
                });
                std::mem::swap(&mut parsed, &mut next);
            }
        });
    }

    fn add_entry(&mut self, entry: Entry, messages: &mut Messages) {
        let Entry { statements, fields, mistakes } = entry;
        let is_sound = mistakes.is_empty();
        messages.extend(mistakes);
        let lines = match fields {
            None => statements
                .into_iter()
                .filter_map(|statement| messages.keep(self.add_bare(statement)))
                .collect(),
            Some(fields) => self.add_described(statements, *fields, is_sound, messages),
        };
        for line in lines {
            self.model.lines[line.index()].is_broken |= !is_sound;
        }
    }

    /// The line with this id on the current page. A bare formula may add cells to an earlier line.
    pub(super) fn line_for(
        &mut self,
        id: &Name,
        statement: &Statement,
        details: Option<Details>,
    ) -> Result<LineId, Diagnostic> {
        let place = || statement.text.span_of(statement.target.extent);
        let (page, new) = (self.page_id(), LineId::new(self.model.lines.len()));
        if statement.target.page.is_some() {
            return Err(Diagnostic::error("a line is defined on its own page")
                .at(place())
                .help("move it to that page, and leave the page's name out"));
        }
        if !id.starts_with('(') {
            let unreserved = if self.model[page].name.is_none() { check_unreserved(id) } else { Ok(()) };
            unreserved.and_then(|()| self.model.frame.check_unused(id)).map_err(|error| error.at(place()))?;
        }
        let line = *self.model.pages[page.index()].lines.entry(id.clone()).or_insert(new);
        if line == new {
            self.push_line(id.clone(), Some(self.table_id()));
        }
        if let Some(details) = details {
            if self.model[line].details.is_some() {
                let hint = "keep one; to give a line several formulas, list them under one `formula:`";
                let error = Diagnostic::error(format!("{id} is defined twice")).at(place()).help(hint);
                return Err(error.also(self.model.place_of(line), "it is first defined here"));
            }
            self.model.lines[line.index()].details = Some(Box::new(details));
        }
        Ok(line)
    }

    fn push_line(&mut self, id: Name, table: Option<TableId>) {
        let first_definition = DefinitionId::new(self.model.definitions.len());
        let (shape, first_cell) = (Shape::default(), CellId::default());
        self.model.lines.push(Line {
            id,
            table,
            shape,
            first_cell,
            is_broken: false,
            first_definition,
            details: None,
        });
        self.lines.push(DraftLine::default());
    }

    pub(super) fn define(&mut self, text: Text, role: Role, value: Option<syntax::Expr>) -> DefinitionId {
        self.model.definitions.push(Definition { text, role });
        self.formulas.right_sides.push(value);
        DefinitionId::new(self.model.definitions.len() - 1)
    }

    pub(super) fn add_clause(&mut self, line: LineId, statement: Statement) -> Result<(), Diagnostic> {
        let Statement { text, role, target, value } = statement;
        let table = &self.model[self.table_id()];
        let preferred: SmallVec<[_; 2]> = table.rows.into_iter().chain(table.columns).collect();
        let shape = match target.selectors.len() {
            0 => Ok(Shape::default()),
            _ if self.declared_cells > limits::CELLS => Err(select::too_many_cells().at(&text)),
            _ => self.model.frame.declared_shape(&text, &target, &preferred),
        };
        let is_inferred = target.selectors.is_empty() && role == Role::Formula;
        let definition = self.define(text, role, value);
        if self.lines[line.index()].clauses.is_empty() {
            self.model.lines[line.index()].first_definition = definition;
        }
        self.model.lines[line.index()].is_broken |= shape.is_err();
        let (shape, outcome) =
            shape.map_or_else(|error| (Shape::default(), Err(error)), |shape| (shape, Ok(())));
        self.declared_cells += shape.len();
        self.lines[line.index()].clauses.push(Clause { definition, shape, is_inferred });
        outcome
    }

    /// Each param is also a cell, so that it is traced, set and exported as an input is.
    fn add_params(&mut self) {
        self.model.first_param = self.model.lines.len();
        for index in 0..self.model.frame.params.len() {
            let param = &self.model.frame.params[index];
            let text = param.text.clone();
            self.push_line(param.name.as_str().into(), None);
            let clause = Clause {
                definition: self.define(text, Role::Param, None),
                shape: Shape::default(),
                is_inferred: false,
            };
            self.lines[self.model.first_param + index].clauses.push(clause);
        }
    }
}
