//! Gathers one file's figures by cell, and reads them once its convention is known.

use std::rc::Rc;

use foldhash::HashMap;
use indexmap::map::Entry;

use super::account::{Fate, Ledger, PassedOver};
use super::convention::{Witnesses, unreadable};
use super::names::{Key, Miss, Names};
use super::totals::Total;
use super::units::{self, Unit};
use super::{CARRIED, Given, Provenance, Purpose, Reading, Remarks};
use crate::diagnostic::words::abridged;
use crate::diagnostic::{Diagnostic, Messages, Place, SourceFile};
use crate::model::{CellId, LineId, Map, Model, PageId, Role};
use crate::source::delimited;
use crate::source::grid::Content;
use crate::source::marks;
use crate::value::spelling::{self, Convention, DecimalMark, Evidence, Typed};
use crate::value::{Format, Value};

/// A figure as the file has it.
pub(super) struct Raw {
    pub(super) content: Content,
    pub(super) place: Place,
    pub(super) remarks: Remarks,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Dialect {
    /// A point is always a decimal point.
    #[default]
    Yaml,
    Table,
    Semicolons,
}

impl Dialect {
    pub(super) fn of_table(file: &SourceFile) -> Self {
        let has_semicolons = !file.text.is_empty() && delimited::separator(&file.text) == b';';
        if has_semicolons { Self::Semicolons } else { Self::Table }
    }
}

pub(super) struct Collector<'m> {
    pub(super) names: Rc<Names<'m>>,
    pub(super) purpose: Purpose,
    pub(super) messages: &'m mut Messages,
    pub(super) dialect: Dialect,
    pub(super) provenance: Provenance,
    /// Lines that a misspelt entry may have been meant for. They are not also reported as missing.
    pub(super) meant: Vec<LineId>,
    /// Part of the file could not be read at all, so what is missing is not known.
    pub(super) is_unsure: bool,
    pub(super) ledger: Option<Ledger>,
    unknown: Vec<(Option<PageId>, String)>,
    /// The figures, which stay blank until `contents`, in the same order, are read.
    figures: Map<CellId, Given>,
    contents: Vec<Content>,
    totals: Vec<Total>,
    /// Whether the exhibit states a unit for a line.
    own_units: HashMap<(Unit, LineId), bool>,
}

pub(super) fn is_filler(content: &Content) -> bool {
    content.is_blank() || matches!(content, Content::Text(text) if marks::is_filler(text))
}

fn without_mark(text: &str) -> (&str, bool) {
    match text.split_at_checked(CARRIED.len()) {
        Some((mark, rest)) if mark.eq_ignore_ascii_case(CARRIED) => (rest.trim(), true),
        _ => (text, false),
    }
}

impl<'m> Collector<'m> {
    pub(super) fn new(model: &'m Model, purpose: Purpose, messages: &'m mut Messages) -> Self {
        let (dialect, provenance) = Default::default();
        Self {
            names: Rc::new(Names::new(model, purpose)),
            purpose,
            messages,
            dialect,
            provenance,
            meant: Vec::new(),
            is_unsure: false,
            unknown: Vec::new(),
            ledger: None,
            figures: Map::default(),
            contents: Vec::new(),
            totals: Vec::new(),
            own_units: HashMap::default(),
        }
    }

    pub(super) fn line(&mut self, page: Option<PageId>, text: &str, place: &Place) -> Option<LineId> {
        if self.messages.is_full() {
            return None;
        }
        // A line with many rows is reported once.
        if self.unknown.iter().any(|(on, name)| *on == page && name == text) {
            return None;
        }
        let found = self.names.line(page, text).map_err(|(error, meant)| {
            self.is_unsure |= meant.is_empty() && self.names.is_near_page(page, text);
            self.meant.extend(meant);
            self.unknown.push((page, text.to_owned()));
            error.at(place)
        });
        let line = self.messages.keep(found)?;
        self.note_naming(place, line);
        Some(line).filter(|&line| !self.names.model[line].is_broken)
    }

    pub(super) fn note_naming(&mut self, place: &Place, line: LineId) {
        self.ledger.iter_mut().for_each(|ledger| ledger.namings.push((place.clone(), line)));
    }

    /// Files a figure that stands in no table under its line and keys.
    pub(super) fn add(&mut self, line: LineId, keys: &[(&str, &Place)], raw: Raw) {
        let keys: Vec<_> =
            keys.iter().map(|&(key, place)| Key { text: key.into(), place, axis: None }).collect();
        let noted = self.ledger.is_some().then(|| (raw.place.clone(), raw.content.clone()));
        let fate = self.file(line, &keys, raw).err().unwrap_or(Fate::Figure);
        if let Some((ledger, (place, content))) = self.ledger.as_mut().zip(noted) {
            ledger.note(&place, None, &content, fate);
        }
    }

    /// Files a figure under its line and keys, or says what became of it. A blank or a dash may
    /// stand where the line has no cell.
    pub(super) fn file(&mut self, line: LineId, keys: &[Key<'_>], raw: Raw) -> Result<CellId, Fate> {
        let (names, is_filler) = (Rc::clone(&self.names), is_filler(&raw.content));
        let passed = Err(Fate::Passed(PassedOver::Filler));
        let miss = match names.cell(line, keys) {
            Ok(cell)
                if is_filler && (!names.wants(cell) || names.model.role(cell) == Role::NotApplicable) =>
            {
                return passed;
            }
            Ok(cell) => return self.file_cell(cell, raw),
            Err(miss) => miss,
        };
        let is_total = |key: &Key<'_>| marks::is_total(marks::unmarked(&key.text).unwrap_or(&key.text));
        if self.dialect != Dialect::Yaml && keys.iter().any(is_total) {
            let others: Vec<_> = keys.iter().filter(|key| !is_total(key)).cloned().collect();
            match names.position(line, &others) {
                Ok(_) if is_filler => return passed,
                // A single figure may stand in the row or column of totals.
                Ok(_) if names.model[line].shape.is_single() => return self.file(line, &others, raw),
                Ok(position) => {
                    let parts = self.cells_at(line, &position);
                    return Err(self.add_total(Total { content: raw.content, place: raw.place, parts }));
                }
                Err(_) => {}
            }
        }
        if !is_filler {
            let (error, place) = names.explain(line, keys, miss);
            self.meant.push(line);
            self.messages.push(error.at(place.unwrap_or(&raw.place)));
            return Err(Fate::Refused);
        }
        // A mistyped key would hide that its figure is missing.
        if let Miss::Key(index) = miss
            && let Key { text, place, .. } = &keys[index]
            && self.dialect != Dialect::Yaml
            && !names.is_key(text)
            && (!raw.content.is_blank() || marks::resembles_figure(text))
        {
            let warning = Diagnostic::warning(format!(
                "`{}` is no key of the exhibit, and has no figure",
                abridged(text)
            ));
            self.messages.push(warning.at(*place).help("mend the key, or delete it"));
        }
        passed
    }

    pub(super) fn reserve(&mut self, figures: usize) {
        self.figures.reserve(figures);
        self.contents.reserve(figures);
    }

    pub(super) fn add_total(&mut self, total: Total) -> Fate {
        self.totals.push(total);
        Fate::Passed(PassedOver::Total)
    }

    pub(super) fn file_cell(
        &mut self,
        cell: CellId,
        Raw { content, place, remarks }: Raw,
    ) -> Result<CellId, Fate> {
        let model = self.names.model;
        let name = || model.reference(cell);
        if !self.names.wants(cell) && model.role(cell) == Role::Total && self.dialect != Dialect::Yaml {
            self.messages.push(
                Diagnostic::warning(format!("{} is computed, so this total is not read", name())).at(place),
            );
            return Err(Fate::Passed(PassedOver::Total));
        } else if !self.names.wants(cell) {
            let error = Diagnostic::error(format!("{} is computed, so it is not an input", name())).at(place);
            let hint = "remove it here; to try another value for it, use --set, and to select one, give its line `selectable: true`";
            self.messages.push(error.also(&model.definition_of(cell).text, "this is its formula").help(hint));
            return Err(Fate::Refused);
        }
        // Where nothing is selected, the formula stands.
        let is_unselected =
            self.purpose == Purpose::Inputs && model.is_selectable(cell) && is_filler(&content);
        let content = if is_unselected { Content::Blank } else { content };
        let remarks = (remarks != Remarks::default()).then(|| Box::new(remarks));
        let given = Given { reading: Reading::Blank, place, is_carried: false, remarks };
        let mut first = match self.figures.entry(cell) {
            Entry::Occupied(first) => first,
            Entry::Vacant(entry) => {
                entry.insert(given);
                self.contents.push(content);
                return Ok(cell);
            }
        };
        if self.contents[first.index()].is_blank() {
            self.contents[first.index()] = content;
            first.insert(given);
            return Ok(cell);
        }
        // A merged cell may reach the same figure from two rows or columns.
        if content.is_blank()
            || matches!(given.place, Place::Cell(_)) && given.place.location() == first.get().place.location()
        {
            return Err(Fate::Passed(PassedOver::Filler));
        }
        let error = Diagnostic::error(format!("{} is given twice", name()))
            .at(given.place)
            .help("keep one of the two");
        self.messages.push(error.also(&first.get().place, "it is first given here"));
        Err(Fate::Refused)
    }

    /// Whether the exhibit says that the line is in this unit.
    pub(super) fn is_in(&mut self, unit: Unit, line: LineId) -> bool {
        *self.own_units.entry((unit, line)).or_insert_with(|| unit.is_own(self.names.model, line))
    }

    pub(super) fn finish(&mut self) -> Map<CellId, Given> {
        let mut witnesses = Witnesses::default();
        for (content, given) in self.contents.iter().zip(self.figures.values()) {
            if let Content::Text(text) = content {
                let text = without_mark(text).0;
                let evidence = match spelling::evidence(text) {
                    Evidence::EitherMark if self.dialect == Dialect::Yaml && text.contains('.') => {
                        Evidence::Mark(DecimalMark::Point)
                    }
                    evidence => evidence,
                };
                witnesses.note(evidence, text, || given.place.clone());
            }
        }
        let convention = witnesses.settle(self.messages);
        self.messages.extend(
            convention
                .into_iter()
                .flat_map(|convention| witnesses.doubts(convention, self.dialect == Dialect::Semicolons)),
        );
        let (mut figures, mut doubted) = (std::mem::take(&mut self.figures), Vec::new());
        for ((&cell, given), content) in figures.iter_mut().zip(std::mem::take(&mut self.contents)) {
            self.read(&content, given, convention);
            // One warning is enough for all the cells in a format.
            if let Some((added, warning)) =
                self.doubt_format(cell, &content).filter(|(added, _)| !doubted.contains(added))
            {
                self.messages.push(warning.at(&given.place));
                doubted.push(added);
            }
        }
        for total in std::mem::take(&mut self.totals) {
            self.messages.extend(convention.and_then(|convention| total.check(&figures, convention)));
        }
        figures
    }

    fn read(&mut self, content: &Content, given: &mut Given, convention: Option<Convention>) {
        let (text, is_carried) =
            if let Content::Text(text) = content { without_mark(text) } else { ("", false) };
        let reading = match (content, content.stored(), convention) {
            (_, Some(stored), _) => Ok(Reading::Figure(self.as_printed(stored))),
            (Content::Blank, ..) => Ok(Reading::Blank),
            (Content::Uncalculated, ..) => {
                Err(Diagnostic::error("this cell has a formula, but the workbook holds no result for it")
                    .help("it was never calculated: open the workbook in Excel, and save it"))
            }
            (.., None) => {
                spelling::read_alone(text).map(|_| Reading::Refused).ok_or_else(|| unreadable(text))
            }
            (.., Some(convention)) => {
                spelling::read(text, convention).map(Reading::Figure).ok_or_else(|| unreadable(text))
            }
        };
        given.is_carried = is_carried;
        given.reading =
            self.messages.keep(reading.map_err(|error| error.at(&given.place))).unwrap_or(Reading::Refused);
    }

    /// The unit or sign that a number format adds to a figure without its being stored, and the warning.
    fn doubt_format(&mut self, cell: CellId, content: &Content) -> Option<(String, Diagnostic)> {
        let (shown, number) = (content.shown()?, content.stored()?.value.as_number()?);
        let digits = shown.find(|c: char| c.is_ascii_digit())?..=shown.rfind(|c: char| c.is_ascii_digit())?;
        let (before, after) = (&shown[..*digits.start()], &shown[digits.end() + 1..]);
        let has_sign =
            number.is_sign_positive() && !number.is_zero() && [before, after].into_iter().any(marks::is_sign);
        let line = self.names.model[cell].line;
        let has_unit =
            [before, after].into_iter().filter_map(units::stated).any(|unit| !self.is_in(unit, line));
        (has_sign || has_unit).then(|| {
            let message =
                format!("this cell shows `{shown}`, but holds {}, and is read as that", content.text());
            let hint =
                "its number format adds the rest as text: store the figure that is meant, in a plain format";
            (format!("{before}{after}"), Diagnostic::warning(message).help(hint))
        })
    }

    /// A workbook's number with the places that its format shows. An input never loses a stored digit.
    fn as_printed(&self, Typed { value, format }: Typed) -> Typed {
        let places = match (format, self.purpose) {
            (Format::Number(style), Purpose::Filed) if style.scale > 0 => {
                return Typed { value: value.rounded(format.signed_places()).unwrap_or(value), format };
            }
            (Format::Number(_), Purpose::Filed) => format.places(),
            (Format::Number(_), Purpose::Inputs) => format.places().max(value.places()),
            _ => value.places(),
        };
        let value: Value = value.rounded(places as i32).unwrap_or(value);
        Typed { value, format: format.with_places(value.places()) }
    }
}
