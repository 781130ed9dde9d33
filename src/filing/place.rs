//! Puts the figures of the paired strips into cells.

use foldhash::{HashMap, HashSet};

use super::layout::{Key, Layout};
use super::matching::{Matching, Printing};
use super::strips::{Form, Run, Slot, Strip, Strips};
use super::text::{Kind, Token};
use super::units;
use crate::figures::units::Unit;
use crate::model::{CellId, Map, Role};
use crate::value::spelling::Typed;
use crate::value::{Format, Value};

/// Why a figure that is printed was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Doubt {
    Garbled,
    /// The row has too few figures or too many, or they stand under the wrong keys.
    Column,
}

/// A figure, where it is printed.
#[derive(Clone, Debug)]
pub(super) struct Sighting {
    pub(super) token: Token,
    pub(super) typed: Typed,
}

#[derive(Debug, Default)]
pub(super) struct Placed {
    pub(super) sightings: Map<CellId, Vec<Sighting>>,
    pub(super) doubts: HashMap<CellId, (Doubt, Token)>,
    /// The tokens that are accounted for.
    pub(super) used: HashSet<(usize, usize)>,
    /// Figures of paired strips that the line has no cell for.
    pub(super) spare: Vec<(Slot, Token)>,
    /// Strips whose headings state a unit that was not applied.
    pub(super) units: Vec<usize>,
}

impl Placed {
    pub(super) fn sight(&mut self, cell: CellId, token: &Token, typed: Typed) {
        self.used.insert(token.at);
        self.sightings.entry(cell).or_default().push(Sighting { token: token.clone(), typed });
    }
}

struct Placer<'a> {
    layout: &'a Layout<'a>,
    strips: &'a [Strip],
    matching: &'a Matching,
    placed: Placed,
}

pub(super) fn place(layout: &Layout<'_>, cut: &Strips, matching: &Matching) -> Placed {
    let mut placer = Placer { layout, strips: &cut.strips, matching, placed: Placed::default() };
    cut.runs.iter().for_each(|run| placer.run(run));
    placer.singles_among_keys();
    matching.printings.iter().for_each(|printing| placer.echoes(printing));
    placer.placed
}

/// Whether the figure has lost its point or its percent sign, going by nearly all the others of its strip.
fn is_odd(token: &Token, strip: &Strip) -> bool {
    let size = |token: &Token| Some(token.typed()?.value.as_number()?.abs());
    let (Some(own), Some(style)) = (size(token).filter(|size| !size.is_zero()), token.style()) else {
        return false;
    };
    let others = || {
        strip
            .figures
            .iter()
            .take(40)
            .filter(|other| other.at != token.at)
            .filter_map(|other| other.style().zip(size(other)))
    };
    let is_unlike = |(other, size): &(crate::value::NumberStyle, rust_decimal::Decimal)| {
        let (is_small, is_large) = (
            own / rust_decimal::Decimal::from(20) > *size,
            *size > rust_decimal::Decimal::from(20) * own.min(1_000_000.into()),
        );
        other.percent != style.percent && (style.percent || is_small)
            || style.places == 0 && other.places > 0 && is_small
            || style.places == 3 && other.places == 0 && other.thousands && is_large
    };
    let (all, unlike) = (others().count(), others().filter(is_unlike).count());
    all >= 2 && unlike * 5 >= all * 4
}

/// Whether a line that is shown in per cent has a bare figure that cannot be a fraction, as `60.0` under `50.0%`.
fn lacks_percent(token: &Token, strip: &Strip, declared: Option<Format>) -> bool {
    let is_percent = |token: &Token| token.style().is_some_and(|style| style.percent);
    let size = token.typed().and_then(|typed| typed.value.as_number()).unwrap_or_default().abs();
    matches!(declared, Some(Format::Number(style)) if style.percent)
        && strip.heading.unit != Some(Unit::Percent)
        && !is_percent(token)
        && (size >= 10.into() || !size.is_zero() && strip.figures.iter().take(40).any(is_percent))
}

impl Placer<'_> {
    fn cell(&self, slot: &Slot) -> Option<CellId> {
        self.layout.cell(self.matching.line_of(slot.strip)?, &slot.keys)
    }

    fn run(&mut self, run: &Run) {
        let cells: Vec<_> = run.slots.iter().map(|slot| self.cell(slot)).collect();
        let (first, is_one_strip) =
            (&run.slots[0], run.slots.iter().all(|slot| slot.strip == run.slots[0].strip));
        if let Some(line) = self.matching.line_of(first.strip).filter(|_| is_one_strip) {
            let own = &self.layout.model[self.layout[line].id];
            if let ([figure], true) = (&run.figures[..], own.shape.is_single()) {
                return self.put(own.first_cell, first.strip, figure);
            }
            if run.slots.len() == 1 && first.keys.is_empty() {
                let is_whole = run.figures.len() == own.shape.len() && self.has_keys_in_order(line);
                return match is_whole {
                    true => own
                        .cells()
                        .zip(&run.figures)
                        .for_each(|(cell, figure)| self.put(cell, first.strip, figure)),
                    false => self.refuse(own.cells(), run),
                };
            }
        }
        let Some(places) = self.places(run, &cells) else {
            return self.refuse(cells.into_iter().flatten(), run);
        };
        for (figure, place) in run.figures.iter().zip(places) {
            match place.map(|place| (&run.slots[place], cells[place])) {
                Some((slot, Some(cell))) => self.put(cell, slot.strip, figure),
                Some((slot, None)) if slot.keys.iter().any(Key::is_doubted) => self.doubt_key(slot, figure),
                Some((slot, None)) if self.matching.pairs[slot.strip].is_some() => {
                    self.placed.spare.push((slot.clone(), figure.clone()))
                }
                _ => {}
            }
        }
    }

    /// Whether the slot is surely empty, because its line has its axes' keys and no cell at them.
    fn is_vacant(&self, slot: &Slot) -> bool {
        let heading = &self.strips[slot.strip].heading;
        let Some(line) = self.matching.line_of(slot.strip) else {
            // A stray number among those that OCR has run together stands for no row.
            return heading.wordings[0].is_empty()
                && heading
                    .number
                    .as_ref()
                    .is_some_and(|number| self.layout.lines_numbered(number).is_empty());
        };
        let own_column = self.layout.model.own_column(self.layout[line].id).map(|(axis, _)| axis);
        let axes = || self.layout.axes(line).iter().copied().chain(own_column);
        !slot.keys.is_empty()
            && slot.keys.iter().all(|key| axes().any(|axis| self.layout.keys.on(axis, key).is_some()))
    }

    /// The slot of each figure: by where it stands, or by there being one figure for each cell.
    fn places(&self, run: &Run, cells: &[Option<CellId>]) -> Option<Vec<Option<usize>>> {
        let filled: Vec<_> = (0..cells.len()).filter(|&slot| cells[slot].is_some()).map(Some).collect();
        let Some(places) = &run.places else {
            let is_known =
                run.slots.iter().zip(cells).all(|(slot, cell)| cell.is_some() || self.is_vacant(slot));
            let figures = || run.figures.iter().filter(|figure| figure.style().is_some());
            let is_percent = |figure: &Token| figure.style().is_some_and(|style| style.percent);
            let is_mixed = run.slots[0].strip == run.slots[run.slots.len() - 1].strip
                && figures().any(is_percent)
                && !figures().all(is_percent);
            return (is_known && !is_mixed && filled.len() == run.figures.len()).then_some(filled);
        };
        let is_astray = |(place, figure): (&Option<usize>, &Token)| {
            matches!(figure.kind, Kind::Figure(_))
                && place.is_some_and(|slot| cells[slot].is_none() && self.is_vacant(&run.slots[slot]))
        };
        let is_shifted = places.iter().zip(&run.figures).any(is_astray)
            && filled.iter().any(|slot| !places.contains(slot));
        (!is_shifted).then(|| places.clone())
    }

    /// Whether figures with no keys can only be the line's in order: its keys are numbers, and the page
    /// shows the last of them elsewhere, and none that the axis lacks.
    fn has_keys_in_order(&self, line: usize) -> bool {
        let (layout, &[axis]) = (self.layout, self.layout.axes(line)) else { return false };
        let beside = self
            .matching
            .pairs
            .iter()
            .flatten()
            .filter(|fit| layout[fit.line].page == layout[line].page && layout.axes(fit.line) == [axis]);
        let keys = beside.flat_map(|fit| self.strips[fit.strip].keys.iter().flatten());
        let keys: Option<Vec<_>> = keys.map(|key| layout.keys.on(axis, key)).collect();
        let last = layout.model.frame[axis]
            .plain_keys()
            .last()
            .filter(|&last| layout.model.frame[axis].key_value(last).is_some());
        let is_whole_axis =
            layout.model[layout[line].id].shape.len() == layout.model.frame[axis].plain_keys().len();
        is_whole_axis && keys.zip(last).is_some_and(|(keys, last)| keys.contains(&last))
    }

    /// A figure whose key is misread may be any that the line then lacks.
    fn doubt_key(&mut self, slot: &Slot, figure: &Token) {
        let line = self.matching.line_of(slot.strip).map(|line| &self.layout.model[self.layout[line].id]);
        for cell in line.iter().flat_map(|line| line.cells()).take(10_000) {
            self.placed.doubts.entry(cell).or_insert((Doubt::Column, figure.clone()));
        }
    }

    fn refuse(&mut self, cells: impl Iterator<Item = CellId>, run: &Run) {
        for (cell, figure) in cells.zip(run.figures.first().into_iter().cycle()) {
            self.placed.doubts.entry(cell).or_insert((Doubt::Column, figure.clone()));
        }
    }

    fn put(&mut self, cell: CellId, index: usize, token: &Token) {
        let (model, strip) = (self.layout.model, &self.strips[index]);
        self.placed.used.insert(token.at);
        if model.role(cell) == Role::NotApplicable && token.typed().is_none() || token.kind == Kind::Filler {
            return;
        }
        let declared = self.layout.bare.declared_format(cell);
        let typed = match token.kind {
            // A dash is a zero, to as many places as the figures beside it.
            Kind::Dash => {
                let format = strip
                    .figures
                    .iter()
                    .find_map(Token::typed)
                    .map(|typed| typed.format)
                    .or(declared.map(Format::plain))
                    .unwrap_or(Format::fixed(0));
                Some(Typed { value: rust_decimal::Decimal::new(0, format.places().min(28)).into(), format })
            }
            _ => token.typed().filter(|_| {
                !is_odd(token, strip)
                    && !lacks_percent(token, strip, declared)
                    && units::suits(token, declared)
            }),
        };
        let is_its_kind = |typed: &Typed| {
            declared.is_none_or(|format| {
                matches!(format, Format::Date(_)) == matches!(typed.value, Value::Date(_))
                    || format == Format::General
            })
        };
        let Some(typed) = typed.filter(is_its_kind) else {
            self.placed.doubts.insert(cell, (Doubt::Garbled, token.clone()));
            return;
        };
        let scaled = units::as_shown(typed, strip.heading.unit, declared);
        let is_dressed = token.style().is_some_and(|style| style.percent);
        let unit = strip.heading.unit.filter(|unit| !is_dressed && !unit.is_own(model, model[cell].line));
        if scaled.is_none()
            && unit.is_some_and(|unit| unit != Unit::Percent || strip.heading.text.contains("(%)"))
            && !self.placed.units.contains(&index)
        {
            self.placed.units.push(index);
        }
        self.placed.sight(cell, token, scaled.unwrap_or(typed));
    }

    /// A single figure may be printed as one more row of a column, with its label for a key.
    fn singles_among_keys(&mut self) {
        let layout = self.layout;
        for (slot, token) in std::mem::take(&mut self.placed.spare) {
            let table = |line: usize| layout.model[layout[line].id].table;
            let is_named = |&line: &usize| {
                let (own, label) =
                    (&layout.model[layout[line].id], layout.bare.label(layout[line].id).unwrap_or_default());
                let label = format!(" {} ", Key::new(&super::text::tokens_of(&label)).as_str());
                own.shape.is_single()
                    && !self.placed.sightings.contains_key(&own.first_cell)
                    && slot.keys.iter().all(|key| label.contains(&format!(" {} ", key.as_str())))
            };
            let column = self.matching.line_of(slot.strip).filter(|_| {
                self.strips[slot.strip].form == Form::Column && self.strips[slot.strip].table.len() == 1
            });
            let beside = column.iter().flat_map(|&column| {
                layout.pages[layout[column].page]
                    .lines
                    .clone()
                    .filter(move |&line| table(line) == table(column))
            });
            match beside.filter(is_named).collect::<Vec<_>>()[..] {
                [line] => self.put(layout.model[layout[line].id].first_cell, slot.strip, &token),
                _ => self.placed.spare.push((slot, token)),
            }
        }
    }

    /// OCR may give a column a second time, with no heading. Where the two differ, neither can be trusted.
    fn echoes(&mut self, printing: &Printing) {
        let is_bare = |&&strip: &&usize| {
            self.matching.pairs[strip].is_none() && self.strips[strip].heading.wordings[0].is_empty()
        };
        for &echo in printing.strips.iter().filter(is_bare) {
            let own = &self.strips[echo].figures;
            let is_echoed = |fit: &super::matching::Fit| {
                let same = self.strips[fit.strip]
                    .figures
                    .iter()
                    .zip(own)
                    .filter(|(a, b)| a.text == b.text)
                    .map(|(a, _)| &a.text);
                fit.strip.abs_diff(echo) <= 3
                    && same.collect::<HashSet<_>>().len() * 5 >= own.len().max(6) * 4
            };
            let Some(fit) = self.matching.pairs_in(printing).find(is_echoed) else { continue };
            for (first, second) in self.strips[fit.strip].figures.iter().zip(own) {
                let mut cells = self.layout.model[self.layout[fit.line].id].cells();
                let is_first = |cell: &CellId| {
                    self.placed.sightings.get(cell).is_some_and(|seen| seen[0].token.at == first.at)
                };
                cells.find(is_first).into_iter().for_each(|cell| self.put(cell, fit.strip, second));
            }
        }
    }
}
