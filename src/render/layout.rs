//! Places every figure, label, formula and footnote once, for the text, the HTML and the workbook alike.

use crate::eval::{Phrase, Results, joined};
use crate::model::{AxisId, CellId, LineId, PageId, Position, Role, Shape, TableId};
use crate::plan::Chart;

pub(super) type Phrases<'r> = Vec<Phrase<'r>>;

/// A longer formula goes under its table, not into a column's heading.
const HEADING_FORMULA: usize = 22;
/// An axis that no table names runs across only if it has no more keys than this.
const UNASKED_COLUMNS: usize = 16;

pub(super) struct Page<'r> {
    pub(super) name: Option<&'r str>,
    pub(super) blocks: Vec<Block<'r>>,
    pub(super) footnotes: Vec<(String, Phrases<'r>)>,
}

#[derive(Default)]
pub(super) struct Block<'r> {
    pub(super) title: Phrases<'r>,
    pub(super) subtitle: Phrases<'r>,
    /// The heading over the rows' labels.
    pub(super) corner: String,
    pub(super) columns: Vec<Heading<'r>>,
    pub(super) rows: Vec<Row<'r>>,
    /// Formulas that have no room beside their labels.
    pub(super) formulas: Vec<Phrases<'r>>,
    pub(super) notes: Vec<Phrases<'r>>,
    pub(super) charts: &'r [Chart],
    pub(super) run: Run,
}

/// Which way the lines run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Run {
    #[default]
    Down,
    Across,
}

/// What heads a row or a column: a line, or a key.
#[derive(Default)]
pub(super) struct Heading<'r> {
    pub(super) number: &'r str,
    pub(super) label: Phrases<'r>,
    pub(super) footnote: String,
    pub(super) formula: Phrases<'r>,
}

impl<'r> Heading<'r> {
    /// `(3) = (1) ^ (2)`, as it heads a column.
    pub(super) fn equation(&self) -> Phrases<'r> {
        let equals = if self.number.is_empty() || self.formula.is_empty() { "" } else { " = " };
        [words(format!("{}{equals}", self.number)), self.formula.clone()].concat()
    }

    /// The label with its footnote's mark.
    pub(super) fn marked_label(&self) -> Phrases<'r> {
        let mark = (!self.footnote.is_empty()).then(|| words(format!(" {}", self.footnote)));
        [self.label.clone(), mark.unwrap_or_default()].concat()
    }
}

#[derive(Default)]
pub(super) struct Row<'r> {
    pub(super) heading: Heading<'r>,
    /// One for each column.
    pub(super) cells: Vec<Option<CellId>>,
    pub(super) starts_group: bool,
}

pub(super) fn words<'r>(text: impl Into<String>) -> Phrases<'r> {
    vec![Phrase { text: text.into(), figure: None }]
}

impl Block<'_> {
    /// Whether lines run across with numbers or formulas to put under their labels.
    pub(super) fn has_column_formulas(&self) -> bool {
        self.columns.iter().any(|column| !column.number.is_empty() || !column.formula.is_empty())
    }

    pub(super) fn has_headings(&self) -> bool {
        !self.corner.is_empty()
            || self.columns.iter().any(|column| !column.label.is_empty() || !column.number.is_empty())
    }
}

impl<'r> Page<'r> {
    pub(super) fn all(results: &'r Results) -> Vec<Self> {
        results.model().all_pages().map(|page| Self::of(results, page)).collect()
    }

    pub(super) fn of(results: &'r Results, id: PageId) -> Self {
        let model = results.model();
        let mut writer = Writer {
            results,
            page: Page { name: model[id].name.as_deref(), blocks: Vec::new(), footnotes: Vec::new() },
        };
        model[id].tables.iter().for_each(|&table| writer.table(table));
        let quoted = model[id]
            .tables
            .iter()
            .flat_map(|&table| model[table].lines())
            .filter(|&line| model[line].details().is_inline);
        let first = writer.page.blocks.len();
        let mut quoted: Vec<_> = quoted.collect();
        quoted.sort_by_key(|&line| !model[line].shape.is_single());
        quoted
            .chunk_by(|&a, &b| model[a].shape.axes() == model[b].shape.axes())
            .for_each(|lines| writer.lines_down(lines, None));
        if let Some(block) = writer.page.blocks.get_mut(first) {
            block.subtitle = words("Figures Quoted Above");
        }
        writer.page
    }

    /// The page's first title, or its name.
    pub(super) fn title(&self) -> String {
        let titles = self.blocks.iter().map(|block| joined(&block.title));
        titles
            .chain(self.name.map(str::to_owned))
            .find(|title| !title.is_empty())
            .unwrap_or_else(|| "Exhibit".to_owned())
    }
}

struct Writer<'r> {
    results: &'r Results,
    page: Page<'r>,
}

impl<'r> Writer<'r> {
    fn table(&mut self, id: TableId) {
        let (results, model) = (self.results, self.results.model());
        let (table, captions) = (&model[id], &results.plan().captions.tables[id.index()]);
        let first = self.page.blocks.len();
        let down_the_side = table.rows.filter(|_| table.columns.is_none());
        let lines = table.lines().filter(|&line| !model[line].details().is_inline);
        let (across, down): (Vec<_>, Vec<_>) =
            lines.partition(|&line| down_the_side.is_some_and(|axis| model[line].shape.axes() == [axis]));
        down_the_side
            .into_iter()
            .filter(|_| !across.is_empty())
            .for_each(|axis| self.lines_across(&across, axis));
        self.lines_down(&down, Some(id));
        if self.page.blocks.len() == first {
            self.page.blocks.push(Block::default());
        }
        let blocks = &mut self.page.blocks[first..];
        (blocks[0].title, blocks[0].subtitle) =
            (results.phrases(&captions.title), results.phrases(&captions.subtitle));
        let last = blocks.len() - 1;
        blocks[0].charts = &captions.charts;
        blocks[last].notes = captions.notes.iter().map(|note| results.phrases(note)).collect();
    }

    fn key_heading(&self, axis: AxisId, key: u32) -> Heading<'r> {
        Heading { label: words(self.results.model().frame[axis].key_label(key)), ..Heading::default() }
    }

    fn keys_of(&self, lines: &[LineId], axis: AxisId) -> Vec<u32> {
        let model = self.results.model();
        let under = lines
            .iter()
            .filter_map(|&line| model[line].details().under)
            .map(|(axis, key)| Position::default().with(axis, key));
        let positions = lines.iter().flat_map(|&line| model[line].shape.positions()).chain(under);
        Shape::new(&[axis], positions).keys_along(axis, &Position::default())
    }

    fn lines_across(&mut self, lines: &[LineId], axis: AxisId) {
        let model = self.results.model();
        let mut block =
            Block { corner: model.frame[axis].heading().to_owned(), run: Run::Across, ..Block::default() };
        for &line in lines {
            let heading = self.line_heading(line, Run::Across, &mut block.formulas);
            block.columns.push(heading);
        }
        let row = |key: u32| {
            let cells =
                lines.iter().map(|&line| model[line].cell_at(&Position::default().with(axis, key))).collect();
            Row {
                heading: self.key_heading(axis, key),
                cells,
                starts_group: model.frame[axis].total() == Some(key),
            }
        };
        block.rows = self.keys_of(lines, axis).into_iter().map(row).collect();
        self.page.blocks.push(block);
    }

    /// One block for each run of lines that share the axis across. A single figure joins any.
    fn lines_down(&mut self, mut lines: &[LineId], table: Option<TableId>) {
        let model = self.results.model();
        let (columns, rows) = table.map_or((None, None), |table| (model[table].columns, model[table].rows));
        let across = |line: LineId| {
            let shape = &model[line].shape;
            let is_short = |axis: &AxisId| {
                Some(*axis) != rows && Shape::new(&[*axis], shape.positions()).len() <= UNASKED_COLUMNS
            };
            (!shape.is_single()).then(|| {
                columns
                    .filter(|axis| shape.axes().contains(axis))
                    .or_else(|| shape.axes().last().copied().filter(is_short))
            })
        };
        while !lines.is_empty() {
            let axis = lines.iter().find_map(|&line| across(line));
            let length =
                lines.iter().take_while(|&&line| across(line).is_none_or(|own| Some(own) == axis)).count();
            self.block_down(&lines[..length], axis.flatten(), rows);
            lines = &lines[length..];
        }
    }

    fn block_down(&mut self, lines: &[LineId], across: Option<AxisId>, side: Option<AxisId>) {
        let model = self.results.model();
        let keys = across.map_or_else(Vec::new, |axis| self.keys_of(lines, axis));
        let mut block = Block {
            columns: across
                .into_iter()
                .flat_map(|axis| keys.iter().map(move |&key| (axis, key)))
                .map(|(axis, key)| self.key_heading(axis, key))
                .collect(),
            ..Block::default()
        };
        block.corner = side
            .or(across)
            .filter(|_| across.is_some())
            .and_then(|axis| model.frame[axis].title.clone())
            .unwrap_or_default();
        block.columns.resize_with(keys.len().max(1), Heading::default);
        let width = block.columns.len();
        let mut last_number = "";
        for &id in lines {
            let line = &model[id];
            let heading = self.line_heading(id, Run::Down, &mut block.formulas);
            let starts_group = starts_group(last_number, heading.number);
            last_number = line.number().unwrap_or(last_number);
            let cells_at = |position: &Position| match across {
                Some(axis) => keys.iter().map(|&key| line.cell_at(&position.with(axis, key))).collect(),
                None => vec![line.cell_at(position)],
            };
            let others: Vec<_> =
                line.shape.axes().iter().copied().filter(|&axis| Some(axis) != across).collect();
            let mut cells = vec![None; width];
            if line.shape.is_single() {
                let own = model
                    .own_column(id)
                    .filter(|(axis, _)| Some(*axis) == across)
                    .and_then(|(_, own)| keys.iter().position(|&key| key == own));
                cells[own.unwrap_or(width - 1)] = Some(line.first_cell);
            } else if others.is_empty() {
                cells = cells_at(&Position::default());
            }
            block.rows.push(Row { heading, cells, starts_group });
            for position in
                Shape::new(&others, line.shape.positions()).positions().filter(|_| !others.is_empty())
            {
                let label = position
                    .iter()
                    .map(|(axis, key)| model.frame[axis].key_label(key))
                    .collect::<Vec<_>>()
                    .join(", ");
                block.rows.push(Row {
                    heading: Heading { label: words(label), ..Heading::default() },
                    cells: cells_at(&position),
                    starts_group: false,
                });
            }
        }
        self.page.blocks.push(block);
    }

    /// A line's first formula stands in its heading if it has room; any others go `below`.
    fn line_heading(&mut self, id: LineId, run: Run, below: &mut Vec<Phrases<'r>>) -> Heading<'r> {
        let (results, plan, line) = (self.results, self.results.plan(), &self.results.model()[id]);
        let own_label = plan.captions.labels.get(&id).map(|label| results.phrases(label));
        // A word is printed only if the reader meets it in another formula, and not in the label.
        let is_read = || {
            line.cells().any(|cell| {
                plan.dependents(cell)
                    .into_iter()
                    .any(|reader| plan.formula(reader).is_some_and(|term| term.as_cell().is_none()))
            })
        };
        let is_named = line.number().is_none()
            && !line.details().is_inline
            && own_label.as_ref().is_some_and(|label| {
                !joined(label).split(' ').any(|word| word.eq_ignore_ascii_case(&line.id))
            })
            && is_read();
        let mut formula = if is_named { words(line.id.as_str()) } else { Vec::new() };
        let is_worked = |&cell: &CellId| {
            plan.model.role(cell) == Role::Formula
                && plan.formula(cell).is_some_and(|term| term.as_cell().is_none())
        };
        let worked: Vec<_> = plan.model.defining_cells(id).into_iter().filter(is_worked).collect();
        for &cell in &worked {
            let right = results.printed_formula(cell);
            let has_room =
                run == Run::Down || worked.len() == 1 && joined(&right).chars().count() <= HEADING_FORMULA;
            if cell == worked[0] && has_room {
                formula.extend(words(if is_named { " = " } else { "" }).into_iter().chain(right));
            } else {
                let definition = plan.model.definition_of(cell);
                let left = definition.text.as_str()[..definition.right_side().range().start]
                    .trim_end_matches([' ', '\n', '=']);
                let target = if worked.len() > 1 { left } else { &line.id };
                below.push(words(format!("{target} = ")).into_iter().chain(right).collect());
            }
        }
        let label = own_label
            .unwrap_or_else(|| if line.number().is_some() { Vec::new() } else { words(line.id.as_str()) });
        Heading { number: line.number().unwrap_or_default(), label, footnote: self.footnote(id), formula }
    }

    /// Enters the line's note and source at the foot of the page, and gives their mark.
    fn footnote(&mut self, line: LineId) -> String {
        let details = self.results.model()[line].details();
        let mut note = self
            .results
            .plan()
            .captions
            .line_notes
            .get(&line)
            .map_or_else(Vec::new, |note| self.results.phrases(note));
        if let Some(source) = &details.source {
            let source = if details.is_implied() {
                "Implied input. ".to_owned()
            } else {
                format!("Source: {}. ", source.as_str().trim().trim_end_matches('.'))
            };
            note.splice(0..0, words(if note.is_empty() { source.trim_end() } else { &source }));
        }
        let model = self.results.model();
        for cell in model[line].cells().filter(|_| details.is_selectable) {
            let Some(selection) = self.results.selection(cell) else { continue };
            let figure = if model[line].shape.is_single() {
                self.results.shown(cell)
            } else {
                format!("For {}, {}", model.key_names(cell).join(", "), self.results.shown(cell))
            };
            note.extend(words(format!(
                "{}{figure} is {}.",
                if note.is_empty() { "" } else { " " },
                selection.trim_end_matches('.')
            )));
        }
        if note.is_empty() {
            return String::new();
        }
        let footnotes = &mut self.page.footnotes;
        if let Some((mark, _)) =
            footnotes.iter().rev().take(8).find(|(_, known)| joined(known) == joined(&note))
        {
            return mark.clone();
        }
        let mark = match u8::try_from(footnotes.len()) {
            Ok(index @ ..26) => format!("[{}]", (b'a' + index) as char),
            _ => format!("[{}]", footnotes.len() + 1),
        };
        footnotes.push((mark.clone(), note));
        mark
    }
}

/// Lettered lines, such as (1a) to (1e), form a group, with space around it.
fn starts_group(last: &str, number: &str) -> bool {
    let digits = |id: &'_ str| id.trim_matches(|c: char| !c.is_ascii_digit()).len();
    let is_lettered = |id: &str| id.len() > digits(id) + 2;
    !last.is_empty()
        && !number.is_empty()
        && last[..=digits(last)] != number[..=digits(number)]
        && (is_lettered(last) || is_lettered(number))
}
