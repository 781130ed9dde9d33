//! Reads what a row says of its figures: their page, line, keys and notes.

use smallvec::SmallVec;

use super::body::{Keys, Named, Table};
use super::columns::{Column, Kind};
use super::sheet::{Spot, Strip};
use super::{Reader, SHAPES};
use crate::diagnostic::{Diagnostic, Place};
use crate::figures::Remarks;
use crate::figures::account::Fate;
use crate::figures::collect::Raw;
use crate::figures::names::{Key, split_keys};
use crate::model::PageId;

/// What a row says of all its figures.
pub(super) struct RowHead<'g> {
    pub(super) strip: Strip<'g>,
    pub(super) keys: Keys<'g>,
    /// It has the word Total in place of a line or a key.
    pub(super) is_total: bool,
    pub(super) remarks: Remarks,
    /// Cells that may state the unit of its figures.
    pub(super) units: SmallVec<[Spot<'g>; 2]>,
}

impl<'g> Reader<'_, '_, 'g> {
    pub(super) fn named(&mut self, page: Option<PageId>, text: &str, place: &'g Place) -> Named<'g> {
        let (name, keys) = split_keys(text);
        let keys = keys.into_iter().map(|key| Key { text: key.to_owned().into(), place, axis: None });
        Named { line: self.collector.line(page, name, place), keys: keys.collect() }
    }

    fn named_by(&mut self, page: Option<PageId>, spot: Spot<'g>) -> Named<'g> {
        let named =
            self.named(page, &self.names.line_in(page, spot).unwrap_or_else(|| spot.text()), spot.place());
        spot.settle(if named.line.is_some() { Fate::Key } else { Fate::Refused });
        named
    }

    fn key(&self, spot: Spot<'g>, column: Option<&Column<'g>>) -> Key<'g> {
        Key {
            text: self.names.key_text(spot),
            place: spot.place(),
            axis: column.and_then(|column| column.axis),
        }
    }

    pub(super) fn read_row(&mut self, table: &mut Table<'g>, strip: Strip<'g>) {
        if !std::mem::replace(&mut table.has_data, true) {
            table.claim_headings();
        }
        let Some(head) = self.read_head(table, strip) else {
            return strip.iter().for_each(|spot| spot.claim(Fate::Refused));
        };
        let mut beside = Vec::new();
        for position in 0..table.header.columns.len() {
            if table.header.columns[position].kind.holds_figures() {
                self.read_figure(table, &head, position, &mut beside);
            }
        }
        if let Some((line, label)) =
            table.line.as_ref().and_then(|named| named.line).zip(table.header.filled(strip, Kind::Label))
        {
            self.check_label(line, label);
        }
        self.pass_strays(&table.header, strip);
    }

    fn read_head(&mut self, table: &mut Table<'g>, strip: Strip<'g>) -> Option<RowHead<'g>> {
        let (names, has_keys_down) = (self.names, table.has_keys_down());
        let header = &table.header;
        if let Some(spot) = header.filled(strip, Kind::Page).filter(|_| names.model.pages[0].name.is_some()) {
            self.page = names.page(&spot.text());
            if self.page.is_none() {
                self.collector.is_unsure = true;
                self.report(names.model.unknown_page(&spot.text()).at(spot.place()));
                return None;
            }
            spot.claim(Fate::Key);
        }
        let remark = |kind| {
            let spot = header.filled(strip, kind)?;
            spot.claim(Fate::Note);
            Some(spot.text().into_owned())
        };
        let remarks = Remarks {
            source: remark(Kind::Source),
            note: remark(Kind::Note),
            erratum: remark(Kind::Erratum),
            reason: remark(Kind::Reason),
        };
        let mut head = RowHead {
            strip,
            keys: Keys::new(),
            is_total: false,
            remarks,
            units: self.units_in(header, strip),
        };

        let (stub, stub_column) = (header.filled(strip, Kind::Line), header.all(Kind::Line).next());
        let is_line = |spot: Spot<'g>| names.line_in(self.page, spot).is_some();
        let is_key = |spot: Spot<'g>| match stub_column.and_then(|column| column.axis) {
            // The corner may instead name the axis that runs across.
            Some(axis) if names.is_key_on(axis, spot) => true,
            Some(_) if table.is_keyed && spot.resembles_figure() && spot.bracketed_number().is_none() => true,
            _ => names.key_in(spot).is_some() && (table.is_keyed && spot.count().is_some() || !is_line(spot)),
        };
        let is_total = |spot: Spot<'g>| {
            spot.is_total()
                && !is_key(spot)
                && (has_keys_down && table.is_keyed || !names.is_wanted_line(self.page, &spot.text()))
        };
        let (key_stub, line_stub) = match stub {
            Some(stub) if table.knows(self.page, stub) => (None, Some(stub)),
            Some(stub) if is_total(stub) => {
                head.is_total = true;
                stub.claim(Fate::Key);
                (None, None)
            }
            Some(stub) if is_key(stub) => (Some(stub), None),
            stub => (None, stub),
        };
        let keyed = header.all(Kind::Key).filter_map(|column| Some((strip.get(column.index)?, Some(column))));
        for (spot, column) in key_stub.map(|spot| (spot, stub_column)).into_iter().chain(keyed) {
            // A merged key covers several columns.
            if head.keys.last().is_none_or(|last| !std::ptr::eq(last.place, spot.place())) {
                spot.claim(Fate::Key);
                head.keys.push(self.key(spot, column));
            }
        }
        if strip.only().is_some() {
            table.section = line_stub.or(table.section);
        } else if stub.is_some() && !head.is_total {
            table.is_keyed = key_stub.is_some();
        }
        table.line = match line_stub {
            Some(spot) => {
                let known = spot.words().and_then(|words| table.known.get(&(self.page, words))).cloned();
                if let Some(line) = known.as_ref().and_then(|named| named.line) {
                    self.collector.note_naming(spot.place(), line);
                }
                let named = known.unwrap_or_else(|| self.named_by(self.page, spot));
                spot.claim(Fate::Key);
                if let Some(words) = spot
                    .words()
                    .filter(|_| named.line.is_some() && named.keys.is_empty() && spot.count().is_none())
                {
                    table.known.entry((self.page, words)).or_insert_with(|| named.clone());
                }
                Some(named)
            }
            None => table.line.take().filter(|_| stub.is_none() && !head.keys.is_empty()),
        };
        Some(head)
    }

    /// A row with no header: perhaps a page, then the line, any keys, and the figure.
    pub(super) fn read_headless(&mut self, strip: Strip<'g>, page: Option<PageId>) {
        let own_page = self.names.page(&strip.spots[0].text());
        let [line, keys @ .., figure] = &strip.spots[usize::from(own_page.is_some())..] else {
            strip.iter().for_each(|spot| spot.settle(Fate::Refused));
            return self.report(
                Diagnostic::error("this row needs a line and a figure")
                    .at(strip.spots[0].place())
                    .help(SHAPES),
            );
        };
        let mut named = self.named_by(own_page.or(page), *line);
        let keys: Keys<'g> = keys
            .iter()
            .map(|&key| self.key(key, None))
            .filter(|key| named.keys.iter().all(|own| own.text != key.text))
            .collect();
        named.keys.extend(keys);
        let raw = Raw {
            content: figure.cell.content.clone(),
            place: figure.place().clone(),
            remarks: Remarks::default(),
        };
        match named.line.ok_or(Fate::Refused).and_then(|found| self.file(found, named.keys, &[], raw)) {
            Ok(cell) => {
                self.note_figure(cell, *figure, strip, strip.spots[..strip.spots.len() - 1].iter());
                figure.settle(Fate::Figure);
            }
            Err(fate) => figure.settle(fate),
        }
        strip.iter().for_each(|spot| spot.claim(Fate::Key));
    }
}
