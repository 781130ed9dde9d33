//! Lays a page's tables out as blocks of rows and columns.

use super::{Block, Heading, Page, Phrases, Row, Run, words};
use crate::eval::{Formulas, Results, Status};
use crate::model::{AxisId, LineId, PageId, Position, Shape, TableId};

/// An axis that no table names runs across only if it has no more keys than this.
const UNASKED_COLUMNS: usize = 16;

pub(super) struct Writer<'r> {
    pub(super) results: &'r Results,
    pub(super) page: Page<'r>,
}

/// Where on its page a line goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Table,
    /// At the foot, since formulas and labels quote it.
    Quoted,
    Hidden,
}

impl<'r> Writer<'r> {
    pub(super) fn fill(mut self, id: PageId) -> Page<'r> {
        let model = self.results.model();
        let tables = || model[id].tables.iter().copied();
        tables().for_each(|table| self.table(table));
        let mut quoted: Vec<_> = tables().flat_map(|table| self.lines(table, Place::Quoted)).collect();
        quoted.sort_by_key(|&line| !model[line].shape.is_single());
        let first = self.page.blocks.len();
        quoted
            .chunk_by(|&a, &b| model[a].shape.axes() == model[b].shape.axes())
            .for_each(|lines| self.lines_down(lines, None));
        self.head(first, "Figures Quoted Above");
        let first = self.page.blocks.len();
        tables().for_each(|table| self.blocks(table, Place::Hidden));
        self.head(first, "Working Lines");
        self.page.blocks[first..].iter_mut().for_each(|block| block.is_hidden = true);
        self.page
    }

    fn head(&mut self, block: usize, subtitle: &str) {
        self.page.blocks.get_mut(block).into_iter().for_each(|block| block.subtitle = words(subtitle));
    }

    /// A figure that was carried, selected or set by hand is never kept from the reader.
    pub(super) fn place(&self, line: LineId) -> Place {
        let (results, model) = (self.results, self.results.model());
        let (details, table) = (model[line].details(), model[line].table);
        let is_plain = |cell| match results.status(cell) {
            Status::Carried | Status::Selected | Status::Overridden | Status::Missing => false,
            _ => results.inputs.given.get(&cell).is_none_or(|given| !given.is_set()),
        };
        let is_hidden = details.is_hidden || table.is_some_and(|table| model[table].is_hidden);
        match details.is_inline {
            _ if is_hidden && results.formulas == Formulas::AsFiled && model[line].cells().all(is_plain) => {
                Place::Hidden
            }
            true => Place::Quoted,
            false => Place::Table,
        }
    }

    fn lines(&self, table: TableId, place: Place) -> Vec<LineId> {
        self.results.model()[table].lines().filter(|&line| self.place(line) == place).collect()
    }

    fn blocks(&mut self, id: TableId, place: Place) {
        let model = self.results.model();
        let down_the_side = model[id].rows.filter(|_| model[id].columns.is_none());
        let (across, down): (Vec<_>, Vec<_>) = (self.lines(id, place).into_iter())
            .partition(|&line| down_the_side.is_some_and(|axis| model[line].shape.axes() == [axis]));
        down_the_side
            .into_iter()
            .filter(|_| !across.is_empty())
            .for_each(|axis| self.lines_across(&across, axis));
        self.lines_down(&down, Some(id));
    }

    fn table(&mut self, id: TableId) {
        let (results, first) = (self.results, self.page.blocks.len());
        let captions = &results.plan().captions.tables[id.index()];
        self.blocks(id, Place::Table);
        if self.page.blocks.len() == first {
            if results.model()[id].is_hidden && captions.charts.is_empty() {
                return;
            }
            self.page.blocks.push(Block::default());
        }
        let blocks = &mut self.page.blocks[first..];
        (blocks[0].title, blocks[0].subtitle) =
            (results.phrases(&captions.title), results.phrases(&captions.subtitle));
        let last = blocks.len() - 1;
        blocks[if blocks[0].run == Run::Across { 0 } else { last }].charts = &captions.charts;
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
            // A line with rows of its own, such as a triangle, starts a block.
            let joins = |&(index, &line): &(usize, &LineId)| {
                across(line).is_none_or(|own| Some(own) == axis)
                    && (index == 0 || model[line].shape.axes().len() < 2)
            };
            let length = lines.iter().enumerate().take_while(joins).count();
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
            .filter(|side| lines.iter().any(|&line| model[line].shape.axes().contains(side)))
            .or(across)
            .filter(|_| across.is_some())
            .and_then(|axis| model.frame[axis].title.clone())
            .unwrap_or_default();
        block.columns.resize_with(keys.len().max(1), Heading::default);
        let width = block.columns.len();
        let (mut last_number, mut had_rows) = ("", false);
        for &id in lines {
            let line = &model[id];
            let heading = self.line_heading(id, Run::Down, &mut block.formulas);
            let (follows_rows, has_emphasis) =
                (std::mem::replace(&mut had_rows, line.shape.axes().len() > 1), heading.has_emphasis);
            let is_result = has_emphasis && !heading.number.is_empty() && !block.rows.is_empty();
            let starts_group = follows_rows || is_result || starts_group(last_number, heading.number);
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
                    heading: Heading { label: words(label), has_emphasis, ..Heading::default() },
                    cells: cells_at(&position),
                    starts_group: false,
                });
            }
        }
        self.page.blocks.push(block);
    }

    /// Formulas that have no room in the heading go `below`.
    fn line_heading(&mut self, id: LineId, run: Run, below: &mut Vec<Phrases<'r>>) -> Heading<'r> {
        let (results, line) = (self.results, &self.results.model()[id]);
        let own_label = results.plan().captions.labels.get(&id).map(|label| results.phrases(label));
        let label = own_label
            .unwrap_or_else(|| if line.number().is_some() { Vec::new() } else { words(line.id.as_str()) });
        let footnote = if self.place(id) == Place::Hidden { String::new() } else { self.footnote(id) };
        let formula = self.formula(id, &label, run, below);
        Heading {
            is_worded: results.formulas == Formulas::AsFiled && line.details().prints.is_some(),
            number: line.number().unwrap_or_default(),
            label,
            footnote,
            formula,
            has_emphasis: line.details().has_emphasis,
        }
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
