//! A table that is being read: its header, and what its rows hand on to the rows below.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::columns::Kind;
use super::header::Header;
use super::sheet::{Spot, Strip};
use crate::figures::account::{Fate, PassedOver};
use crate::figures::collect::is_filler;
use crate::figures::names::Key;
use crate::model::{CellId, LineId, PageId};
use crate::source::marks;

pub(super) type Keys<'g> = SmallVec<[Key<'g>; 3]>;

/// A line as a cell names it, with any keys in brackets after it. No line if that has been reported.
#[derive(Clone)]
pub(super) struct Named<'g> {
    pub(super) line: Option<LineId>,
    pub(super) keys: Keys<'g>,
}

/// A header, and what has been read under it.
pub(super) struct Table<'g> {
    pub(super) header: Header<'g>,
    pub(super) has_data: bool,
    /// The line of the rows above. A blank beside a key stands for it.
    pub(super) line: Option<Named<'g>>,
    /// The lines that its rows have named, so that each name is looked up once.
    pub(super) known: HashMap<(Option<PageId>, &'g str), Named<'g>>,
    /// Words in a row of their own, which may give a line or a key to the rows below.
    pub(super) section: Option<Spot<'g>>,
    /// Whether the last row began with a key, where it might have named a line.
    pub(super) is_keyed: bool,
    /// By column, the line that heads it, on the page for which it was found.
    pub(super) lines: Vec<Option<(Option<PageId>, Named<'g>)>>,
    /// By column, the figures since the last total.
    pub(super) parts: Vec<Vec<CellId>>,
}

impl<'g> Table<'g> {
    pub(super) fn new(header: Header<'g>) -> Self {
        let (lines, parts) = (vec![None; header.columns.len()], vec![Vec::new(); header.columns.len()]);
        Self {
            header,
            has_data: false,
            line: None,
            known: HashMap::default(),
            section: None,
            is_keyed: false,
            lines,
            parts,
        }
    }

    pub(super) fn has_line(&self) -> bool {
        self.line.is_some()
    }

    pub(super) fn knows(&self, page: Option<PageId>, stub: Spot<'g>) -> bool {
        stub.words().is_some_and(|words| self.known.contains_key(&(page, words)))
    }

    /// Whether its first column may hold keys in place of lines.
    pub(super) fn has_keys_down(&self) -> bool {
        self.is_keyed
            || self.header.all(Kind::Line).any(|column| column.axis.is_some() || column.heading.is_none())
    }

    pub(super) fn claim_headings(&self) {
        for column in self.header.columns.iter().filter(|column| column.kind != Kind::Unknown) {
            // Of a heading that is wrapped over two rows, the upper part comes first.
            let upper =
                column.over.first().filter(|upper| column.name.starts_with(&format!("{} ", upper.text())));
            column.heading.iter().chain(upper).for_each(|heading| heading.claim(Fate::Heading));
        }
    }

    /// Whether the row holds nothing but units or dashes under the headings of figures.
    pub(super) fn is_units(&self, strip: Strip<'g>) -> bool {
        let is_caption = |spot: Spot<'g>| {
            self.header.column(spot.column()).is_some_and(|column| {
                column.kind.names_rows()
                    && (column.heading.is_some_and(|own| own.is(spot))
                        || spot.text().to_lowercase().starts_with("unit"))
            })
        };
        self.header.figures(strip).next().is_some()
            && strip.iter().all(|spot| spot.is_unit() || is_filler(&spot.cell.content) || is_caption(spot))
    }

    pub(super) fn take_units(&mut self, strip: Strip<'g>) {
        for spot in strip.iter() {
            spot.claim(Fate::Passed(if is_filler(&spot.cell.content) {
                PassedOver::Filler
            } else {
                PassedOver::Unit
            }));
        }
        for column in self.header.columns.iter_mut().filter(|column| column.kind.holds_figures()) {
            column.units.extend(strip.get(column.index));
        }
    }

    /// Whether something that was meant for a figure stands where one belongs.
    pub(super) fn has_near_figures(&self, strip: Strip<'g>) -> bool {
        let is_remark = strip.spots[0].words().is_some_and(marks::starts_remark);
        !is_remark && self.header.figures(strip).any(Spot::resembles_figure)
    }

    /// The words, in a row that has no figures, that show this table to be over: any under a
    /// heading of figures, or any at all where the rows name no line.
    pub(super) fn ended_by(&mut self, strip: Strip<'g>) -> Option<Spot<'g>> {
        self.section = strip.only().or(self.section);
        self.header
            .figures(strip)
            .next()
            .or_else(|| strip.iter().next().filter(|_| !self.header.has(Kind::Line)))
    }
}
