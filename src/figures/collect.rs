//! Gathers one file's figures by cell, and reads them once its convention is known.

use super::convention::{Witnesses, unreadable};
use super::names::Names;
use super::{CARRIED, Given, Provenance, Purpose, Reading, Remarks};
use crate::diagnostic::words::folded;
use crate::diagnostic::{Diagnostic, Messages, Place};
use crate::model::{CellId, LineId, Map, Model, PageId, Role};
use crate::source::grid::Content;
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

pub(super) struct Collector<'m> {
    pub(super) names: Names<'m>,
    pub(super) purpose: Purpose,
    pub(super) messages: &'m mut Messages,
    pub(super) dialect: Dialect,
    pub(super) provenance: Provenance,
    /// Lines that a misspelt entry may have been meant for. They are not also reported as missing.
    pub(super) meant: Vec<LineId>,
    /// Part of the file could not be read at all, so what is missing is not known.
    pub(super) is_unsure: bool,
    unknown: Vec<(Option<PageId>, String)>,
    raw: Map<CellId, Raw>,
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
            names: Names::new(model, purpose),
            purpose,
            messages,
            dialect,
            provenance,
            meant: Vec::new(),
            is_unsure: false,
            unknown: Vec::new(),
            raw: Map::default(),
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
            self.is_unsure |= meant.is_empty() && error.hint().is_some_and(|hint| hint.starts_with("did"));
            self.meant.extend(meant);
            self.unknown.push((page, text.to_owned()));
            error.at(place)
        });
        self.messages.keep(found).filter(|&line| !self.names.model[line].is_broken)
    }

    /// Files a figure under its line and keys. A blank, or a dash where the line has no cell, may stand anywhere.
    pub(super) fn add(&mut self, line: LineId, keys: &[(&str, &Place)], raw: Raw) {
        let is_filler = match &raw.content {
            Content::Text(text) => ["n/a", "na", "-", "–", "—"].contains(&folded(text).as_str()),
            content => content.is_blank(),
        };
        let model = self.names.model;
        match self.names.cell(line, &keys.iter().map(|(key, _)| *key).collect::<Vec<_>>()) {
            Ok(cell) if is_filler && (!self.names.wants(cell) || model.role(cell) == Role::NotApplicable) => {
            }
            Ok(cell) => self.add_cell(cell, raw),
            Err(_) if is_filler => {}
            Err((error, key)) => {
                self.meant.push(line);
                self.messages.push(error.at(key.map_or(&raw.place, |index| keys[index].1)));
            }
        }
    }

    pub(super) fn add_cell(&mut self, cell: CellId, raw: Raw) {
        let model = self.names.model;
        let name = || model.reference(cell);
        if !self.names.wants(cell) && model.role(cell) == Role::Total && self.dialect != Dialect::Yaml {
            return self.messages.push(
                Diagnostic::warning(format!("{} is computed, so this total is not read", name()))
                    .at(raw.place),
            );
        } else if !self.names.wants(cell) {
            let error =
                Diagnostic::error(format!("{} is computed, so it is not an input", name())).at(raw.place);
            let hint = "remove it here; to try another value for it, use --set";
            return self
                .messages
                .push(error.also(&model.definition_of(cell).text, "this is its formula").help(hint));
        }
        match self.raw.get(&cell).filter(|first| !first.content.is_blank()) {
            Some(_) if raw.content.is_blank() => {}
            Some(first) => {
                let error = Diagnostic::error(format!("{} is given twice", name()))
                    .at(raw.place)
                    .help("keep one of the two");
                self.messages.push(error.also(&first.place, "it is first given here"));
            }
            None => _ = self.raw.insert(cell, raw),
        }
    }

    pub(super) fn finish(&mut self) -> Map<CellId, Given> {
        let mut witnesses = Witnesses::default();
        for raw in self.raw.values() {
            if let Content::Text(text) = &raw.content {
                let text = without_mark(text).0;
                let evidence = match spelling::evidence(text) {
                    Evidence::EitherMark if self.dialect == Dialect::Yaml && text.contains('.') => {
                        Evidence::Mark(DecimalMark::Point)
                    }
                    evidence => evidence,
                };
                witnesses.note(evidence, text, || raw.place.clone());
            }
        }
        let convention = witnesses.settle(self.messages);
        self.messages.extend(
            convention
                .into_iter()
                .flat_map(|convention| witnesses.doubts(convention, self.dialect == Dialect::Semicolons)),
        );
        std::mem::take(&mut self.raw)
            .into_iter()
            .map(|(cell, raw)| (cell, self.given(raw, convention)))
            .collect()
    }

    fn given(&mut self, Raw { content, place, remarks }: Raw, convention: Option<Convention>) -> Given {
        let (text, is_carried) =
            if let Content::Text(text) = &content { without_mark(text) } else { ("", false) };
        let reading = match (&content, convention) {
            (Content::Blank, _) => Ok(Reading::Blank),
            (Content::Stored(stored), _) => Ok(Reading::Figure(self.as_printed(*stored))),
            (Content::Uncalculated, _) => {
                Err(Diagnostic::error("this cell has a formula, but the workbook holds no result for it")
                    .help("open the workbook in Excel and save it, so that its formulas are calculated"))
            }
            (Content::Text(_), None) => {
                spelling::read_alone(text).map(|_| Reading::Refused).ok_or_else(|| unreadable(text))
            }
            (Content::Text(_), Some(convention)) => {
                spelling::read(text, convention).map(Reading::Figure).ok_or_else(|| unreadable(text))
            }
        };
        let reading =
            self.messages.keep(reading.map_err(|error| error.at(&place))).unwrap_or(Reading::Refused);
        Given {
            reading,
            place,
            is_carried,
            remarks: (remarks != Remarks::default()).then(|| Box::new(remarks)),
        }
    }

    /// A workbook's number with the places that its format shows. An input never loses a stored digit.
    fn as_printed(&self, Typed { value, format }: Typed) -> Typed {
        let places = match (format, self.purpose) {
            (Format::Number(_), Purpose::Filed) => format.places(),
            (Format::Number(_), Purpose::Inputs) => format.places().max(value.places()),
            _ => value.places(),
        };
        let value: Value = value.rounded(places as i32).unwrap_or(value);
        Typed { value, format: format.with_places(value.places()) }
    }
}
