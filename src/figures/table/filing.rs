//! Finds the line and the keys of each figure in a row, and files it under them.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::Reader;
use super::body::{Keys, Table};
use super::columns::{Column, Kind};
use super::rows::RowHead;
use super::sheet::Spot;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::{abridged, list};
use crate::figures::account::{Fate, PassedOver};
use crate::figures::collect::{Raw, is_filler};
use crate::figures::names::Key;
use crate::figures::totals::Total;
use crate::model::{CellId, LineId};
use crate::source::marks;
use crate::value::spelling::CURRENCIES;

impl<'g> Reader<'_, '_, 'g> {
    /// Reads the row's cell in one column. `beside` gathers the row's figures for a total to their right.
    pub(super) fn read_figure(
        &mut self,
        table: &mut Table<'g>,
        head: &RowHead<'g>,
        position: usize,
        beside: &mut Vec<CellId>,
    ) {
        let column = &table.header.columns[position];
        let spot = head.strip.get(column.index);
        let Some(cell) = spot
            .map(|spot| Cow::Borrowed(spot.cell))
            .or_else(|| head.strip.row.cell(column.index).map(Cow::Owned))
        else {
            return;
        };
        // Under a merged heading, a currency may have a cell of its own.
        let is_currency =
            |spot: Spot<'g>| spot.words().is_some_and(|text| text.trim_matches(CURRENCIES).is_empty());
        if let Some(spot) = spot
            .filter(|&spot| is_currency(spot) && column.heading.is_some_and(|own| own.last > column.index))
        {
            return spot.claim(Fate::Passed(PassedOver::Unit));
        }
        let raw =
            Raw { content: cell.content.clone(), place: cell.place.clone(), remarks: head.remarks.clone() };
        let named = match (column.kind, column.heading) {
            (Kind::OfLine, Some(heading)) => {
                if table.lines[position].as_ref().is_none_or(|(page, _)| *page != self.page) {
                    let named = self.named(self.page, &column.name, heading.place());
                    if let Some(line) = named.line {
                        self.check_headings(line, column);
                    }
                    table.lines[position] = Some((self.page, named));
                }
                table.lines[position].as_ref().map(|(_, named)| named)
            }
            _ => table.line.as_ref(),
        };
        let mut keys = named.map(|named| named.keys.clone()).unwrap_or_default();
        let own = keys.len();
        let across =
            column.heading.filter(|_| matches!(column.kind, Kind::OfKey | Kind::Total)).map(|heading| Key {
                text: if column.kind == Kind::OfKey { column.name.clone() } else { heading.text() },
                place: heading.place(),
                axis: None,
            });
        // A single figure that is merged across the keys belongs to none of them.
        let is_single =
            named.and_then(|named| named.line).is_some_and(|line| self.names.model[line].shape.is_single());
        let across = across.filter(|_| !is_single || spot.is_none_or(|spot| spot.last == spot.column()));
        for key in head.keys.iter().cloned().chain(across) {
            if !keys[..own].iter().any(|own| own.text == key.text) {
                keys.push(key);
            }
        }
        let over: SmallVec<[_; 4]> = table
            .section
            .iter()
            .chain(&column.over)
            .chain(column.heading.iter().filter(|_| column.kind == Kind::Value))
            .copied()
            .collect();
        let is_total = |key: &Key<'_>| marks::is_total(&key.text) && !self.names.is_key(&key.text);
        let fate = match named {
            None if head.is_total || keys.iter().any(is_total) => {
                let is_across =
                    keys.iter().any(is_total) && !head.is_total && !head.keys.iter().any(is_total);
                let parts = std::mem::take(if is_across { beside } else { &mut table.parts[position] });
                table.parts[position].extend(parts.iter().filter(|_| is_across));
                self.collector.add_total(Total { content: raw.content, place: raw.place, parts })
            }
            _ => {
                let line = match named {
                    Some(named) => named.line.ok_or(Fate::Refused),
                    None => self.unnamed_line(table, column, &keys, &raw),
                };
                match line.and_then(|line| self.file(line, keys, &over, raw)) {
                    Ok(cell) => {
                        table.parts[position].push(cell);
                        beside.push(cell);
                        spot.into_iter().for_each(|spot| {
                            self.note_figure(cell, spot, head.strip, head.units.iter().chain(&column.units))
                        });
                        Fate::Figure
                    }
                    Err(fate) => fate,
                }
            }
        };
        spot.into_iter()
            .for_each(|spot| if fate == Fate::Figure { spot.settle(fate) } else { spot.claim(fate) });
    }

    /// Files a figure. Keys that its row and column leave out may stand `over` it, or be the sheet's name.
    pub(super) fn file(
        &mut self,
        line: LineId,
        mut keys: Keys<'g>,
        over: &[Spot<'g>],
        raw: Raw,
    ) -> Result<CellId, Fate> {
        let (names, axes) = (self.names, self.names.model[line].shape.axes().len());
        for &spot in over {
            if let Some(text) = (keys.len() < axes).then(|| names.key_in(spot)).flatten() {
                keys.push(Key { text, place: spot.place(), axis: None });
                match names.position(line, &keys) {
                    Ok(_) => spot.settle(Fate::Heading),
                    Err(_) => _ = keys.pop(),
                }
            }
        }
        let sheet = self.grid.name.as_deref().filter(|name| keys.len() + 1 == axes && names.is_key(name));
        let place = sheet.map(|_| raw.place.clone());
        match sheet.zip(place.as_ref()) {
            Some((name, place)) => self.collector.file(
                line,
                &[&keys[..], &[Key { text: name.into(), place, axis: None }]].concat(),
                raw,
            ),
            None => self.collector.file(line, &keys, raw),
        }
    }

    /// The line of a figure whose row and column name none: one that a title names, or the only one with its keys.
    fn unnamed_line(
        &mut self,
        table: &Table<'g>,
        column: &Column<'g>,
        keys: &[Key<'g>],
        raw: &Raw,
    ) -> Result<LineId, Fate> {
        let (names, page) = (self.names, self.page);
        let fits = |&line: &LineId| {
            !keys.is_empty()
                && names.position(line, keys).is_ok()
                && names.wants_line(line)
                && !names.model[line].shape.is_single()
        };
        let titled = |text: &str| {
            Some(names.candidates(page, text))
                .filter(|lines| lines.len() == 1)
                .map(|lines| lines[0])
                .filter(fits)
        };
        let titles = table.section.as_ref().map_or(&column.over[..], std::slice::from_ref);
        for &title in titles.iter().filter(|title| title.count().is_none()) {
            if let Some(line) = names.line_in(page, title).and_then(|text| titled(&text)) {
                title.settle(Fate::Heading);
                self.collector.note_naming(title.place(), line);
                return Ok(line);
            }
        }
        if let Some(line) =
            self.grid.name.as_deref().filter(|name| name.parse::<u32>().is_err()).and_then(titled)
        {
            return Ok(line);
        }
        let more = column
            .over
            .iter()
            .filter_map(|&spot| Some(Key { text: names.key_in(spot)?, place: spot.place(), axis: None }));
        let mut keys: Keys<'g> = keys.iter().cloned().collect();
        let own = keys.len();
        let mut lines = self.lines_with(&keys);
        for key in more.take_while(|_| own > 0) {
            if lines.is_empty() {
                keys.push(key);
                lines = self.lines_with(&keys);
            }
        }
        let error = match (&lines[..], keys[..own].iter().find(|key| !names.is_key(&key.text))) {
            ([line], _) => {
                self.check_group(*line, column);
                return Ok(*line);
            }
            _ if is_filler(&raw.content) => return Err(Fate::Passed(PassedOver::Filler)),
            (_, Some(key)) if table.is_keyed => {
                Diagnostic::error(format!("the exhibit has no key `{}`", abridged(&key.text))).at(key.place)
            }
            ([], _) if table.is_keyed => Diagnostic::error(format!(
                "no line takes a figure for {}",
                list(keys[..own].iter().map(|key| &key.text), "and")
            ))
            .at(&raw.place)
            .help("leave it blank, or name its line in a title above the table"),
            ([], _) => {
                Diagnostic::error("this figure has no line").at(&raw.place).help("name its line in this row")
            }
            _ => {
                let lines =
                    list(lines.iter().map(|&line| format!("`{}`", names.model.line_reference(line))), "or");
                Diagnostic::error(format!("this table names no line, and could be for {lines}"))
                    .at(table
                        .header
                        .columns
                        .iter()
                        .find_map(|column| column.heading)
                        .map_or(&raw.place, Spot::place))
                    .help("put the line's name in a title above it")
            }
        };
        self.collector.is_unsure |= table.is_keyed;
        self.report(error);
        Err(Fate::Refused)
    }

    /// The lines that take a figure at just these keys.
    fn lines_with(&mut self, keys: &[Key<'_>]) -> SmallVec<[LineId; 2]> {
        let (names, model, page) = (self.names, self.names.model, self.page);
        let shaped = self.shaped.entry((page, keys.len())).or_insert_with(|| {
            let is_shaped = |&line: &LineId| {
                !keys.is_empty()
                    && model[line].shape.axes().len() == keys.len()
                    && page.is_none_or(|page| model.page_of(line) == Some(page))
            };
            model.line_ids().filter(is_shaped).filter(|&line| names.wants_line(line)).collect()
        });
        shaped
            .iter()
            .copied()
            .filter(|&line| names.cell(line, keys).is_ok_and(|cell| names.wants(cell)))
            .collect()
    }
}
