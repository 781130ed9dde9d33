//! Enters the pages, tables and lines of an exhibit file into the model.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::data::{Named, Shelf};
use super::data_lines::Reader;
use super::entry::{self, Entry, Statement, TotalRule};
use super::keys::{self, KeyFinder};
use super::lookup::ids_of;
use super::{
    CellId, Condition, Definition, DefinitionId, Details, Formulas, Frame, Line, LineId, LinkId, Model, Page,
    PageId, Position, RESERVED, Role, Rounding, Shape, Table, TableId, Used, select,
};
use crate::diagnostic::words::count;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Messages, Span};
use crate::limits;
use crate::source::spec::{ExhibitSpec, LineEntry, LineSpec, TableEntry, TableSpec};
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
    table_file: Option<Named>,
}

#[derive(Default)]
pub(super) struct DraftLine {
    pub(super) clauses: SmallVec<[Clause; 1]>,
    pub(super) total: Option<Box<(Text, TotalRule)>>,
    /// Its data file, and the headings that its column there may have.
    data: Option<Box<(Named, Vec<String>)>>,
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
    fn table_id(&self) -> TableId {
        TableId::new(self.model.tables.len() - 1)
    }

    fn page_id(&self) -> PageId {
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

    fn add_bare(&mut self, statement: Statement) -> Result<LineId, Diagnostic> {
        if statement.target.through.is_some() {
            return Err(needs_each(&statement));
        }
        let line = self.line_for(&statement.target.line, &statement, None)?;
        self.add_clause(line, statement).map(|()| line)
    }

    fn add_described(
        &mut self,
        statements: SmallVec<[Statement; 1]>,
        (span, mut spec): (Span, LineSpec),
        is_sound: bool,
        messages: &mut Messages,
    ) -> SmallVec<[LineId; 1]> {
        let total =
            spec.total.take().map(|text| messages.keep(entry::total_rule(&text)).map(|rule| (text, rule)));
        let has_input = statements.iter().any(|statement| statement.role == Role::Input)
            || matches!(total, Some(Some((_, TotalRule::Input))));
        let data = statements.iter().find(|statement| statement.role == Role::Input).and_then(|input| {
            Some(Box::new((
                keys::file_of(&spec, self.table_file.as_ref(), &input.target)?,
                keys::headings_of(&spec, &input.target.line),
            )))
        });
        let has_formula = statements.iter().any(|statement| statement.role == Role::Formula);
        messages.extend(entry::stray_fields(
            &spec,
            has_input || !is_sound,
            has_formula || !is_sound,
            data.is_some(),
        ));
        let details = entry::details(
            &mut spec,
            has_input || !is_sound,
            &self.model.frame,
            &self.model[self.table_id()],
            messages,
        );
        let (mut lines, mut contexts) = (SmallVec::new(), Vec::new());
        match statements.first().map(|first| self.repeats(first, spec.each.as_ref(), &details)) {
            None if spec.require.is_some() => contexts.push(details.context.clone()),
            None if is_sound => {
                let hint = "give it `formula:` or `input:`; the fields of one line have no dash before them, apart from the first";
                messages.push(
                    Diagnostic::error("this line has neither a formula nor an input").at(span).help(hint),
                );
            }
            None => {}
            Some(repeats) => {
                // The lines are entered even so, for others refer to them.
                let ids = || ids_of(&statements[0].text, &statements[0].target).unwrap_or_default();
                let repeats = messages.keep(repeats);
                let is_broken = repeats.is_none() || spec.under.is_some() || matches!(total, Some(None));
                let unkeyed = |(number, id)| {
                    let name = details.name.as_ref().map(|name| format!("{name}_{number}").into());
                    (id, Details { name, ..Details::default() })
                };
                for (id, details) in repeats.unwrap_or_else(|| (1..).zip(ids()).map(unkeyed).collect()) {
                    contexts.extend((!is_broken).then(|| details.context.clone()));
                    let Some(line) = messages.keep(self.line_for(&id, &statements[0], Some(details))) else {
                        continue;
                    };
                    self.lines[line.index()].data.clone_from(&data);
                    self.lines[line.index()].total = total.clone().flatten().map(Box::new);
                    self.model.lines[line.index()].is_broken |= is_broken;
                    messages.extend(spec.name.as_ref().and_then(|name| self.enter_name(line, name).err()));
                    lines.push(line);
                }
            }
        }
        for statement in &statements {
            let (first, own) = (&statements[0].target, &statement.target);
            if (&own.line, &own.through) != (&first.line, &first.through) {
                let message = format!("this defines {}, among the formulas of {}", own.line, first.line);
                messages.push(
                    statement
                        .text
                        .error(own.extent, message)
                        .help("start another item, with a dash, for each line"),
                );
                lines.iter().for_each(|line: &LineId| self.model.lines[line.index()].is_broken = true);
                continue;
            }
            for &line in &lines {
                let Statement { text, role, target, value } = statement;
                let copy = Statement {
                    text: text.clone(),
                    role: *role,
                    target: target.clone(),
                    value: value.clone(),
                };
                messages.keep(self.add_clause(line, copy));
            }
        }
        self.add_conditions(spec, &contexts, &lines, messages);
        lines
    }

    /// The id and details of each line that an entry stands for: one, or a run with `each`.
    fn repeats(
        &self,
        first: &Statement,
        each: Option<&Text>,
        details: &Details,
    ) -> Result<Vec<(Name, Details)>, Diagnostic> {
        let ids = ids_of(&first.text, &first.target)?;
        let Some(each) = each else {
            return if first.target.through.is_some() {
                Err(needs_each(first))
            } else {
                Ok(vec![(ids[0].clone(), details.clone())])
            };
        };
        let (axis, keys) = self.model.frame.keys_named(each)?;
        if keys.len() != ids.len() {
            let message = format!(
                "this numbers {}, but `{each}` has {}",
                count(ids.len(), "line"),
                count(keys.len(), "key")
            );
            let error = first.text.error(first.target.extent, message).of_kind(DiagnosticKind::RunLength);
            return Err(error.help(self.how_to_fit(first, &ids, keys.len())));
        }
        let repeat = |(number, (id, key)): (usize, (Name, u32))| {
            let name = details.name.as_ref().map(|name| format!("{name}_{number}").into());
            (id, Details { name, context: details.context.with(axis, key), ..details.clone() })
        };
        Ok((1..).zip(ids.into_iter().zip(keys)).map(repeat).collect())
    }

    /// The commands that give a run one line for each key.
    fn how_to_fit(&self, first: &Statement, ids: &[Name], keys: usize) -> String {
        let later = |steps: usize| {
            let inner = ids[0].trim_matches(['(', ')']);
            match (inner.parse::<usize>(), inner.as_bytes().split_last()?) {
                (Ok(number), _) => Some(format!("({})", number.checked_add(steps)?)),
                (_, (&letter, _)) => {
                    let letter = (letter..=b'z').nth(steps)?;
                    Some(format!("({}{})", &inner[..inner.len() - 1], char::from(letter)))
                }
            }
        };
        let ends = later(ids.len()).zip(later(keys.saturating_sub(1)));
        let Some((next, last)) = ends.filter(|_| first.target.through.is_some()) else {
            return "number one line for each key, as in (1a)..(1d) or (1)..(30)".to_owned();
        };
        let page =
            self.model[self.page_id()].name.as_ref().map_or(String::new(), |name| format!(" --page {name}"));
        let command = format!("tieout renumber {}{page}", first.text.span.file.as_argument());
        match keys.saturating_sub(ids.len()) {
            more @ 1..=5 => format!(
                "make room with `{command}{}`, then write {}..{last}; with `--fit-runs` in place of `--make-room`, it does both for every run",
                format!(" --make-room \"{next}\"").repeat(more),
                ids[0]
            ),
            _ => format!("`{command} --fit-runs` makes it {}..{last} wherever it is written", ids[0]),
        }
    }

    fn enter_name(&mut self, line: LineId, written: &Text) -> Result<(), Diagnostic> {
        let Some(name) = self.model[line].details().name.clone() else { return Ok(()) };
        match *self.model.scope.names.entry(name.clone()).or_insert(line) {
            first if first == line => Ok(()),
            first => Err(Diagnostic::error(format!("two lines have the name `{name}`"))
                .at(written)
                .also(self.model.place_of(first), "this line has it too")),
        }
    }

    /// The line with this id on the current page. A bare formula may add cells to an earlier line.
    fn line_for(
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

    fn add_clause(&mut self, line: LineId, statement: Statement) -> Result<(), Diagnostic> {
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

    fn add_conditions(
        &mut self,
        spec: LineSpec,
        contexts: &[Position],
        lines: &[LineId],
        messages: &mut Messages,
    ) {
        let message = spec.message.map(|message| message.0);
        if let (Some(message), None, None) = (&message, &spec.require, &spec.between) {
            messages.push(
                Diagnostic::error("`message` belongs with `require` or `between`")
                    .at(message)
                    .help("for a footnote, write `note`"),
            );
        }
        for (&line, written) in lines.iter().filter_map(|line| Some((line, spec.between.as_ref()?))) {
            let own = &self.model[line];
            let Some(between) = own.details().between else { continue };
            let tests = [
                between.low.map(|low| format!("{} <= {}", low.value, own.id)),
                between.high.map(|high| format!("{} <= {}", own.id, high.value)),
            ];
            let text = Text::standing_for(
                written.span.clone(),
                &tests.into_iter().flatten().collect::<Vec<_>>().join(" and "),
            );
            let Some(expr) = messages.keep(syntax::expression(&text)) else { continue };
            // A message that stands beside a `require` is that one's.
            let (message, context) =
                (message.clone().filter(|_| spec.require.is_none()), own.details().context.clone());
            self.formulas.conditions.push(Condition {
                page: self.page_id(),
                text,
                expr,
                message,
                context,
                range_of: Some(line),
                shape: None,
            });
        }
        for text in List::items(spec.require) {
            let Some(expr) = messages.keep(syntax::expression(&text)) else { continue };
            for context in contexts {
                let (page, text, expr, message, context) =
                    (self.page_id(), text.clone(), expr.clone(), message.clone(), context.clone());
                self.formulas.conditions.push(Condition {
                    page,
                    text,
                    expr,
                    message,
                    context,
                    range_of: None,
                    shape: None,
                });
            }
        }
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

fn needs_each(statement: &Statement) -> Diagnostic {
    let hint = "add `each:` with the axis that the run goes over, one line for each key";
    statement
        .text
        .error(statement.target.extent, "this defines a run of lines, but does not say over what")
        .help(hint)
}
