//! The sheets of workings: parts that many formulas share, and series that are no unbroken range of a page.
//!
//! Each is a *lane* of cells. Those that run across are the rows of one sheet, and those that run down
//! the columns of another.

use rust_xlsxwriter::{Format, FormatAlign, Worksheet, XlsxError};

use super::addresses::{Address, Stretch, Way};
use super::anchors::anchor;
use super::formula::{Site, with_result, within_limits};
use super::headings::Headings;
use super::sheet::{bold, depth, height};
use super::{Entry, Kind, Writer, result};
use crate::figures::exported::WORKING;
use crate::model::{LineId, Map, Model};
use crate::value::Value;

/// Under the sheet's two rows of explanation and a blank one.
const FIRST_ROW: u32 = 3;
/// A lane of more cells runs down.
pub(super) const WIDEST: usize = 255;

/// A formula, and its present result. An empty one leaves its cell blank.
pub(super) type Working = (String, Option<Value>);

#[derive(Default)]
struct Lanes {
    /// The exhibit's own workings, which come first.
    lines: Vec<LineId>,
    /// By their formulas, so that a fit's coefficient and base share theirs.
    series: Map<Vec<String>, (String, Vec<Option<Value>>)>,
}

pub(super) struct Workings {
    first_sheet: usize,
    /// Across, and down.
    lanes: [Lanes; 2],
}

impl Workings {
    pub(super) fn new(first_sheet: usize) -> Self {
        Self { first_sheet, lanes: Default::default() }
    }

    pub(super) fn sheet(&self, way: Way) -> usize {
        self.first_sheet + way as usize
    }

    fn stretch(&self, way: Way, lane: usize, length: usize) -> Stretch {
        let at = |along: usize| {
            let (row, column) = if way == Way::Down { (along + 1, lane) } else { (lane, along + 1) };
            Address { sheet: self.sheet(way), row: FIRST_ROW + row as u32, column: column.min(16_384) as u16 }
        };
        Stretch { first: at(0), last: at(length.max(1) - 1) }
    }

    /// Gives one of the exhibit's own workings a lane, which runs as its keys do on the pages.
    pub(super) fn place(&mut self, model: &Model, line: LineId, headings: &Headings) -> Stretch {
        let shape = &model[line].shape;
        let runs_down =
            shape.len() > WIDEST || shape.axes().last().is_some_and(|&axis| headings.runs_down(axis));
        let way = if runs_down { Way::Down } else { Way::Across };
        self.lanes[way as usize].lines.push(line);
        self.stretch(way, self.lanes[way as usize].lines.len() - 1, shape.len())
    }

    /// Where the next new series will stand.
    pub(super) fn next_lane(&self, way: Way, length: usize) -> Stretch {
        let lanes = &self.lanes[way as usize];
        self.stretch(way, lanes.lines.len() + lanes.series.len(), length)
    }

    pub(super) fn forget_series(&mut self) {
        self.lanes.iter_mut().for_each(|lanes| lanes.series.clear());
    }
}

impl Writer<'_> {
    /// Lays cells out, unless the same stand there already. Their formulas are spelled for that way's sheet.
    pub(super) fn lane(
        &mut self,
        site: Site<'_>,
        what: &str,
        cells: Vec<Working>,
        way: Way,
    ) -> Option<Stretch> {
        let (length, lanes) = (cells.len(), &mut self.workings.lanes[way as usize]);
        let columns = if way == Way::Down { lanes.lines.len() + lanes.series.len() } else { length };
        let (formulas, values): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        let formulas =
            formulas.into_iter().map(within_limits).collect::<Option<_>>().filter(|_| columns < 16_383)?;
        let entry = lanes.series.entry(formulas);
        let (lane, mut new) = (lanes.lines.len() + entry.index(), Vec::new());
        if let indexmap::map::Entry::Vacant(entry) = entry {
            new.extend(entry.key().iter().cloned().zip(values.iter().copied()));
            entry.insert((format!("{}: {what}", site.purpose), values));
        }
        let stretch = self.workings.stretch(way, lane, length);
        for (at, (formula, value)) in stretch.cells().zip(new).filter(|(_, (formula, _))| !formula.is_empty())
        {
            self.addresses.enter(at);
            let name = format!("{WORKING} {}", site.purpose);
            self.index.push(Entry { name, kind: Kind::Formula(formula), result: result(value) });
        }
        Some(stretch)
    }

    /// Nothing, if no lane runs that way.
    pub(super) fn workings_sheet(&mut self, way: Way) -> Result<Option<Worksheet>, XlsxError> {
        let (model, Lanes { lines, series }) =
            (self.results.model(), std::mem::take(&mut self.workings.lanes[way as usize]));
        if lines.is_empty() && series.is_empty() {
            return Ok(None);
        }
        let (mut sheet, name) = (Worksheet::new(), &self.addresses.sheets[self.workings.sheet(way)]);
        sheet.set_name(name)?.set_landscape().set_print_fit_to_pages(1, 0).set_paper_size(1);
        sheet.write_string_with_format(0, 0, name, &bold())?;
        sheet.write_string(
            1,
            0,
            "Steps that the pages' formulas read. They follow the inputs, so there is nothing to edit here.",
        )?;
        let mut style = Format::new().set_text_wrap().set_align(FormatAlign::Top);
        if way == Way::Down {
            style = style.set_bold();
            sheet.set_column_range_width(0, (lines.len() + series.len() - 1) as u16, 28)?;
            sheet.set_freeze_panes(FIRST_ROW + 1, 0)?.set_repeat_rows(FIRST_ROW, FIRST_ROW)?;
        } else {
            sheet.set_column_width(0, 58)?.set_freeze_panes(0, 1)?;
        }
        let head = |sheet: &mut Worksheet, first: Address, label: &str| {
            let at = first.moved(way, -1).unwrap_or(first);
            let label = crate::diagnostic::words::abridged_to(label, 250);
            let lines = if way == Way::Down { 4 } else { depth(&label, 54) };
            sheet.set_row_height(at.row, height(lines))?;
            sheet.write_string_with_format(at.row, at.column, label, &style).map(drop)
        };
        for &line in &lines {
            let formula = model.definition_of(model[line].cells().last().unwrap_or_default()).text.as_str();
            let page = model.page_name(line).map(|page| format!("{page}.")).unwrap_or_default();
            head(&mut sheet, self.addresses[model[line].first_cell], &format!("{page}{formula}"))?;
            model[line].cells().try_for_each(|cell| self.figure(&mut sheet, cell, Format::new()))?;
        }
        let date = Format::new().set_num_format("yyyy-mm-dd");
        for (lane, (mut formulas, (label, values))) in (lines.len()..).zip(series) {
            let stretch = self.workings.stretch(way, lane, values.len());
            head(&mut sheet, stretch.first, &label)?;
            anchor(stretch.cells().zip(&mut formulas));
            for (at, (formula, value)) in stretch.cells().zip(formulas.iter().zip(values)) {
                if formula.is_empty() {
                    continue;
                }
                sheet.write_formula(at.row, at.column, with_result(formula, value))?;
                if let Some(Value::Date(_)) = value {
                    sheet.set_cell_format(at.row, at.column, &date)?.set_column_width(at.column, 11)?;
                }
            }
        }
        Ok(Some(sheet))
    }
}
