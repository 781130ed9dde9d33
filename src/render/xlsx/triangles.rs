//! Formulas over a triangle that are the same in every row or column, though those differ in length.
//!
//! A range takes in the empty cells of its row or column, which Excel's functions pass over.

use super::Writer;
use super::addresses::{Address, Stretch, Way};
use super::binary::{Peers, Spelled};
use super::formula::{Site, Taken};
use crate::model::{CellId, LineId};
use crate::plan::{Applied, Term};
use crate::value::Value;

impl Writer<'_> {
    /// The figure that stands there.
    pub(super) fn figure_at(&self, at: Address) -> Option<CellId> {
        self.addresses.entry(at).filter(|&index| index < self.results.model().cells.len()).map(CellId::new)
    }

    fn is_of_line(&self, at: Option<Address>, line: LineId) -> bool {
        let model = self.results.model();
        at.and_then(|at| self.figure_at(at))
            .is_some_and(|cell| model[cell].line == line && !model.is_total(cell))
    }

    /// The range of a series that is a whole row or column of its line, made as long as the longest of them.
    pub(super) fn padded(&mut self, series: &Term, own: Stretch, site: Site<'_>) -> Option<Stretch> {
        let (axis, first) = (series.as_series()?.axis?, series.points().first()?.as_cell()?);
        let (line, name) = (self.results.model()[first].line, |axis| &self.results.model().frame[axis].name);
        let way = self.addresses.headings.of(own.first).find(|heading| name(heading.axis) == name(axis))?.way;
        let is_whole = self.results.model()[line].shape.axes().len() == 2
            && !self.is_of_line(own.first.moved(way, -1), line)
            && !self.is_of_line(own.last.moved(way, 1), line);
        let [top, end] = self.habits.area(self.part(series, site)?, own, is_whole)?;
        let [first, last] = [top, end].map(|corner| match way {
            Way::Down => Address { row: corner.row, ..own.first },
            Way::Across => Address { column: corner.column, ..own.first },
        });
        let padded = Stretch { first, last };
        let figures = padded.cells().filter(|&at| self.addresses.entry(at).is_some()).count();
        (figures == series.points().len() && (first, last) != (top, end)).then_some(padded)
    }

    /// A weighted average of a row or a column of a triangle, in which a weight counts only beside a value.
    pub(super) fn weighted_lane(
        &mut self,
        call: &Applied,
        [values, weights]: [&Term; 2],
        peers: Option<Peers>,
        site: Site<'_>,
    ) -> Option<Spelled> {
        let own = self
            .on_page(values.points(), Taken::AsItIs)
            .filter(|_| values.as_series().is_some_and(|own| !own.drops_extremes))?;
        let (by, padded) =
            (self.on_page(weights.points(), Taken::AsItIs)?, self.padded(values, own.stretch, site)?);
        let way = if padded.runs_down() { Way::Down } else { Way::Across };
        let shift = |from: Address, to: Address| {
            i64::from(to.row) - i64::from(from.row) + i64::from(to.column) - i64::from(from.column)
        };
        let is_parallel = by.stretch.first.moved(way, by.points.len() as i64 - 1) == Some(by.stretch.last);
        let beside = Stretch {
            first: by
                .stretch
                .first
                .moved(way, shift(own.stretch.first, padded.first))
                .filter(|_| is_parallel)?,
            last: by.stretch.last.moved(way, shift(own.stretch.last, padded.last))?,
        };
        // The further weights must be of the same, earlier line, or the formula could come to read itself.
        let line = self.results.model()[weights.points()[0].as_cell()?].line;
        let is_weight = |at: Address| self.addresses.entry(at).is_none() || self.is_of_line(Some(at), line);
        let reader = self.results.model()[site.figure?].line;
        let [values, weights] = [padded, beside].map(|range| range.name(&self.addresses, site.sheet));
        let text = format!("SUMPRODUCT({values},{weights})/SUMIF({values},\"<>\",{weights})");
        (line < reader && beside.cells().all(is_weight))
            .then(|| Spelled::call(call, text, &[own.points, by.points], peers))
    }

    /// The row of a triangle that ends in this figure, as long as the first row.
    fn row_ending_in(&self, cell: CellId) -> Option<Stretch> {
        let (model, at) = (self.results.model(), self.addresses[cell]);
        let line = model[cell].line;
        let top = self.addresses[model[line].first_cell];
        let length = |row: u32| {
            (0..)
                .take_while(|&step| self.is_of_line(Address { row, ..top }.moved(Way::Across, step), line))
                .count() as i64
        };
        let (first, own, full) = (Address { row: at.row, ..top }, length(at.row), length(top.row));
        let row =
            Stretch { first, last: first.moved(Way::Across, full - 1).filter(|_| own <= full && own > 0)? };
        let is_last = first.moved(Way::Across, own - 1) == Some(at)
            && row.cells().filter(|&at| self.addresses.entry(at).is_some()).count() as i64 == own;
        (model[line].shape.axes().len() == 2 && is_last).then_some(row)
    }

    /// `INDEX(D6:M6,COUNT(D6:M6))`, for the last figure of a row.
    pub(super) fn on_diagonal(&self, cell: CellId, site: Site<'_>) -> Option<String> {
        let row = self.row_ending_in(cell).filter(|_| {
            site.figure
                .is_some_and(|reader| self.results.model()[reader].line > self.results.model()[cell].line)
        })?;
        Some(format!("INDEX({0},COUNT({0}))", row.name(&self.addresses, site.sheet)))
    }

    /// The heading over the last figure in the reader's row of a triangle, if that is `value`. The triangle
    /// is one that the formula's `words` name.
    pub(super) fn latest_key(&mut self, words: &str, value: Value, site: Site<'_>) -> Option<String> {
        let (model, reader) = (self.results.model(), site.figure?);
        let names: Vec<_> = words.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let is_named = |line: &LineId| {
            let id = model[*line].id.trim_matches(['(', ')']).to_lowercase();
            model[*line].shape.axes().len() == 2 && *line < model[reader].line && names.contains(&id.as_str())
        };
        let (row, headings) = model.all_lines().filter(is_named).find_map(|line| {
            let (axis, position) = (model[line].shape.axes()[1], model.position(reader));
            position.get(model[line].shape.axes()[0])?;
            let key = *model[line].shape.keys_along(axis, &position).last()?;
            let row = self.row_ending_in(model[line].cell_at(&position.with(axis, key))?)?;
            let heading = |at: Address| {
                let own =
                    self.addresses.headings.of(at).find(|own| own.axis == axis && own.way == Way::Across)?;
                super::headings::as_number(&model.frame[axis], own.key).map(|_| own.at)
            };
            let headings = Stretch::of(&row.cells().map(heading).collect::<Option<Vec<_>>>()?)?;
            (model.frame[axis].key_value(key) == Some(value)).then_some((row, headings))
        })?;
        Some(format!(
            "INDEX({},COUNT({}))",
            self.read_headings(headings, site),
            row.name(&self.addresses, site.sheet)
        ))
    }
}
