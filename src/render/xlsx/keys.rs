//! Formulas that read a key from its heading, or find a figure by it.

use foldhash::HashSet;

use super::addresses::{Address, Stretch, Way};
use super::binary::{Spelled, constant};
use super::formula::Site;
use super::headings::{Key, as_number};
use super::{Entry, Kind, Writer};
use crate::figures::exported::{KEY, VALUE};
use crate::model::{AxisId, CellId, LineId};
use crate::plan::{Series, Term, TermKind};
use crate::value::Value;

/// MATCH reads every key up to its own, so a longer table is read by address.
const LONGEST_SEARCH: usize = 1000;

/// What has been worked out about whole axes and lines.
#[derive(Default)]
pub(super) struct Known {
    /// An axis' values on a sheet of workings, for headings that are text.
    values: foldhash::HashMap<(AxisId, Way), Option<Stretch>>,
    /// A line's figures and their headings.
    tables: foldhash::HashMap<LineId, Option<[Stretch; 2]>>,
    watched: HashSet<Stretch>,
    /// The tables that were last looked in: where their two series lie in memory, and the sheet that looked.
    pub(super) lookups: foldhash::HashMap<[usize; 3], super::series::Arguments>,
}

/// Whether a spreadsheet that searches for these words takes them as they stand.
pub(super) fn is_literal(label: &str) -> bool {
    label.len() < 250 && !label.is_empty() && !label.contains(['*', '?', '~'])
}

impl Writer<'_> {
    /// Names headings that a formula reads, and lists them, so that an edit to one is noticed.
    pub(super) fn read_headings(&mut self, headings: Stretch, site: Site<'_>) -> String {
        let is_new = self.known.watched.insert(headings);
        for at in headings.cells().take_while(|_| is_new) {
            if let Some(Key { axis, key, .. }) =
                self.addresses.headings.at(at).filter(|_| self.addresses.enter(at))
            {
                let axis = &self.results.model().frame[axis];
                let label = axis.key_label(key);
                self.index.push(Entry {
                    name: format!("{KEY} {} of {}", axis.key_name(key), axis.name),
                    kind: Kind::Words(format!("{VALUE} {label}")),
                    result: as_number(axis, key)
                        .map_or_else(|| label.to_owned(), |value| super::result(Some(value))),
                });
            }
        }
        headings.name(&self.addresses, site.sheet)
    }

    pub(super) fn read_heading(&mut self, at: Address, site: Site<'_>) -> String {
        self.read_headings(Stretch { first: at, last: at }, site);
        self.addresses.name(at, Some(site.sheet))
    }

    /// A key or a position. It is a constant only where no heading of the figure tells it.
    pub(super) fn key(&mut self, term: &Term, value: Value, site: Site<'_>) -> Spelled {
        let own = Spelled::constant(value);
        let written =
            site.figure.filter(|_| !site.is_point).map(|figure| (figure, self.written_as(figure, term)));
        let text = written.and_then(|(figure, words)| {
            let at = self.addresses[figure];
            match words.split_once('(').map(|(function, _)| function.trim()) {
                Some("position") => self.position(term, at, value.as_integer()?, site),
                Some("keys") => self.own_key(at, None, value, site),
                Some("latest") if words.contains("keys") => self.latest_key(&words, value, site),
                Some(_) => None,
                None => self.own_key(at, Some(&words), value, site),
            }
        });
        text.map_or(own.clone(), |text| Spelled::operand(text, own.drift))
    }

    fn written_as(&self, figure: CellId, term: &Term) -> String {
        self.results
            .model()
            .definition_of(figure)
            .text
            .as_str()
            .get(term.extent.range())
            .unwrap_or_default()
            .to_lowercase()
    }

    /// The heading of a figure that has this value. `name` is that of its axis, or of a part of it.
    fn own_key(
        &mut self,
        figure: Address,
        name: Option<&str>,
        value: Value,
        site: Site<'_>,
    ) -> Option<String> {
        let frame = &self.results.model().frame;
        let name = name.filter(|name| frame.axes.iter().any(|axis| axis.name.eq_ignore_ascii_case(name)));
        let Key { axis, key, at, way } = self.addresses.headings.of(figure).find(|own| {
            let axis = &frame[own.axis];
            axis.key_value(own.key) == Some(value)
                && name.is_none_or(|name| axis.name.eq_ignore_ascii_case(name))
        })?;
        if as_number(&frame[axis], key).is_some() {
            return Some(self.read_heading(at, site));
        }
        if !self.known.values.contains_key(&(axis, way)) {
            let values = frame[axis].plain_keys().map(|key| frame[axis].key_value(key));
            let cells = values.map(|value| (value.map_or("NA()".to_owned(), constant), value)).collect();
            let lane =
                self.lane(Site { purpose: &frame[axis].name, ..site }, "its keys as numbers", cells, way);
            self.known.values.insert((axis, way), lane);
        }
        Some(self.addresses.name(self.known.values[&(axis, way)]?.nth(key as usize), Some(site.sheet)))
    }

    /// `COLUMNS(D4:F4)`: the count of the headings from the first point's to the figure's own.
    fn position(&mut self, term: &Term, figure: Address, position: i64, site: Site<'_>) -> Option<String> {
        let headings = &self.addresses.headings;
        let counted = [Way::Across, Way::Down].map(|way| {
            let own = headings.of(figure).find(|own| own.way == way)?;
            let first =
                headings.at(own.at.moved(way, 1 - position)?).filter(|first| first.axis == own.axis)?;
            Some(Stretch { first: first.at, last: own.at })
        });
        let give = counted.map(|own| own.is_some());
        let always = self.part(term, site).map_or(give, |part| self.habits.counts(part, give));
        let way = always.iter().position(|&does| does)?;
        Some(format!("{}({})", ["COLUMNS", "ROWS"][way], counted[way]?.name(&self.addresses, site.sheet)))
    }

    /// The headings of the figures of `beside`, if they are the points of `keys`.
    pub(super) fn headings_of(&self, keys: &Series, beside: &Series) -> Option<Stretch> {
        let frame = &self.results.model().frame;
        let heading = |(point, figure): (&Term, &Term)| {
            let TermKind::Key(value) = point.kind else { return None };
            let is_it = |own: &Key| {
                frame[own.axis].name == frame[keys.axis.unwrap_or(own.axis)].name
                    && as_number(&frame[own.axis], own.key) == Some(value)
            };
            Some(self.addresses.headings.of(self.addresses[figure.as_cell()?]).find(is_it)?.at)
        };
        Stretch::of(&keys.points.iter().zip(&beside.points).map(heading).collect::<Option<Vec<_>>>()?)
    }

    /// `INDEX(figures,MATCH(key,keys,0))`, for a figure that has a key of the one that reads it.
    pub(super) fn by_key(&mut self, cell: CellId, site: Site<'_>) -> Option<String> {
        let (model, line) = (self.results.model(), self.results.model()[cell].line);
        if !self.known.tables.contains_key(&line) {
            self.known.tables.insert(line, self.table(line));
        }
        let [figures, keys] = self.known.tables[&line].filter(|_| !model.is_total(cell))?;
        let (axis, key) = model.position(cell).iter().next()?;
        let there = &model.frame[axis];
        let own = self.addresses.headings.of(self.addresses[site.figure?]).find(|own| {
            let here = &model.frame[own.axis];
            (&here.name, here.key_label(own.key), as_number(here, own.key))
                == (&there.name, there.key_label(key), as_number(there, key))
        })?;
        let (own, keys) = (self.read_heading(own.at, site), self.read_headings(keys, site));
        Some(format!("INDEX({},MATCH({own},{keys},0))", figures.name(&self.addresses, site.sheet)))
    }

    /// The figures of a line with one axis and their headings, if a search tells those apart.
    fn table(&self, line: LineId) -> Option<[Stretch; 2]> {
        let model = self.results.model();
        let (&[axis], ..=LONGEST_SEARCH) = (model[line].shape.axes(), model[line].shape.len()) else {
            return None;
        };
        let figures: Vec<_> = model[line]
            .cells()
            .filter(|&cell| !model.is_total(cell))
            .map(|cell| self.addresses[cell])
            .collect();
        let mut labels = HashSet::default();
        let heading = |&figure: &Address| {
            let own = self.addresses.headings.of(figure).find(|own| own.axis == axis)?;
            let label = model.frame[axis].key_label(own.key);
            // LibreOffice finds the text 05 where it looks for 5.
            let as_searched =
                label.parse::<f64>().map_or_else(|_| label.to_lowercase(), |number| number.to_string());
            (is_literal(label) && labels.insert(as_searched)).then_some(own.at)
        };
        Some([
            Stretch::of(&figures)?,
            Stretch::of(&figures.iter().map(heading).collect::<Option<Vec<_>>>()?)?,
        ])
    }
}
