//! What was found and what was not, in the shape of the JSON.

use foldhash::{HashMap, HashSet};
use serde::Serialize;

use super::layout::Layout;
use super::matching::{Agreement, Fit, Matching, label_likeness};
use super::place::{Doubt, Placed};
use super::strips::Strip;
use super::text::{Kind, Token};
use super::{Filing, Found, How, derive};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::abridged;
use crate::model::{CellId, LineId, Map, Role};
use crate::value::Value;
use crate::value::spelling::Typed;

/// A label that is less like the exhibit's than this is listed, so that a reader can confirm it.
const REWORDED: f64 = 0.7;

/// A row of the filing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Spot {
    /// None in a text that is not parted into pages.
    pub(crate) page: Option<u32>,
    pub(crate) row: u32,
    pub(crate) text: String,
}

impl Spot {
    pub(crate) fn place(&self) -> String {
        format!("{}row {}", self.page.map_or(String::new(), |page| format!("page {page}, ")), self.row)
    }
}

/// Why a figure is blank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Reason {
    NoPage,
    NoLine,
    Hidden,
    NoFigure,
    Garbled,
    UnclearColumn,
    Conflict,
    Implied,
}

impl Reason {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::NoPage => "its page was not found",
            Self::NoLine => "its line was not found",
            Self::Hidden => "the exhibit keeps it off the page",
            Self::NoFigure => "its line has no figure for it",
            Self::Garbled => "its figure is garbled",
            Self::UnclearColumn => "it is not clear which figure is which",
            Self::Conflict => "it is printed with different values",
            Self::Implied => "it is implied, and no printed result gives it",
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Figure {
    #[serde(rename = "ref")]
    pub(crate) reference: String,
    pub(crate) input: bool,
    pub(crate) value: Option<Value>,
    pub(crate) printed: Option<String>,
    pub(crate) how: Option<How>,
    pub(crate) from: Option<String>,
    pub(crate) page: Option<u32>,
    pub(crate) row: Option<u32>,
    pub(crate) reason: Option<Reason>,
    pub(crate) nearest: Option<Spot>,
    #[serde(skip)]
    pub(crate) cell: CellId,
    #[serde(skip)]
    pub(crate) typed: Option<Typed>,
}

impl Figure {
    pub(crate) fn place(&self) -> Option<String> {
        Some(Spot { page: self.page, row: self.row?, text: String::new() }.place())
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Printing {
    #[serde(rename = "ref")]
    pub(crate) reference: String,
    pub(crate) printed: String,
    #[serde(flatten)]
    pub(crate) spot: Spot,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Conflict {
    #[serde(rename = "ref")]
    pub(crate) reference: String,
    pub(crate) printings: Vec<Printing>,
}

/// Figures of the filing that the exhibit has no cell for.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Extra {
    pub(crate) heading: String,
    /// The line that they are in, if it is only their keys that it lacks.
    pub(crate) line: Option<String>,
    pub(crate) keys: Vec<String>,
    pub(crate) figures: Vec<String>,
    #[serde(flatten)]
    pub(crate) spot: Spot,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Line {
    pub(crate) line: String,
    pub(crate) label: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Changed {
    #[serde(flatten)]
    pub(crate) line: Line,
    pub(crate) heading: String,
    pub(crate) renumbered: bool,
    pub(crate) reworded: bool,
    #[serde(flatten)]
    pub(crate) spot: Spot,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Reading {
    pub(crate) filing: String,
    pub(crate) figures: Vec<Figure>,
    pub(crate) conflicts: Vec<Conflict>,
    pub(crate) missing_lines: Vec<Line>,
    pub(crate) changed_lines: Vec<Changed>,
    pub(crate) extra_rows: Vec<Extra>,
    /// The sheets that have figures, and none of the exhibit's.
    pub(crate) other_pages: Vec<u32>,
    #[serde(skip)]
    pub(crate) warnings: Vec<Diagnostic>,
}

pub(super) struct Reporter<'a> {
    pub(super) filing: &'a Filing,
    pub(super) layout: &'a Layout<'a>,
    pub(super) strips: &'a [Strip],
    pub(super) matching: &'a Matching,
    pub(super) placed: &'a Placed,
    pub(super) found: &'a Map<CellId, Found>,
}

impl Reporter<'_> {
    pub(super) fn reading(&self) -> Reading {
        let (layout, model) = (self.layout, self.layout.model);
        let paired: HashMap<_, _> =
            self.matching.pairs.iter().rev().flatten().map(|fit| (fit.line, fit.strip)).collect();
        let (mut figures, mut missing_lines) = (Vec::new(), Vec::new());
        for line in 0..layout.lines.len() {
            let id = layout[line].id;
            let cells = || model[id].cells().filter(|&cell| model.role(cell) != Role::NotApplicable);
            let lack = std::cell::LazyCell::new(|| self.lack(line, paired.get(&line).copied()));
            figures.extend(cells().map(|cell| self.figure(cell, &|| (*lack).clone())));
            let is_seen = paired.contains_key(&line)
                || cells()
                    .any(|cell| self.found.contains_key(&cell) || self.placed.sightings.contains_key(&cell));
            missing_lines.extend((!is_seen && lack.0 != Reason::Hidden).then(|| self.line(id)));
        }
        let sheet = |strip: &Strip| self.filing.rows[strip.rows.start].page;
        let read: HashSet<_> = self.placed.used.iter().map(|&(row, _)| self.filing.rows[row].page).collect();
        let mut other_pages: Vec<_> = self
            .strips
            .iter()
            .map(sheet)
            .filter(|page| self.filing.has_pages && !read.contains(page))
            .collect();
        other_pages.dedup();
        let unit = |&strip: &usize| {
            let (heading, spot) = (&self.strips[strip].heading, self.spot(self.strips[strip].rows.start));
            let message = format!(
                "{}, {}: `{}` states a unit, which is not applied",
                self.filing.name,
                spot.place(),
                abridged(&heading.text)
            );
            Diagnostic::warning(message).help("its figures are read as printed; if the exhibit is in that unit too, say so in the line's label")
        };
        Reading {
            filing: self.filing.name.clone(),
            figures,
            conflicts: self.conflicts(),
            missing_lines,
            changed_lines: self.matching.pairs.iter().flatten().filter_map(|fit| self.changed(fit)).collect(),
            extra_rows: self.extras(&other_pages),
            other_pages,
            warnings: self
                .filing
                .warnings
                .iter()
                .cloned()
                .chain(self.placed.units.iter().map(unit))
                .collect(),
        }
    }

    fn spot(&self, row: usize) -> Spot {
        let row = &self.filing.rows[row];
        Spot { page: self.filing.has_pages.then_some(row.page), row: row.number, text: row.text.clone() }
    }

    fn line(&self, id: LineId) -> Line {
        Line { line: self.layout.model.line_reference(id), label: self.layout.bare.label(id) }
    }

    /// Why a line's figures are blank, where there is nothing to say of the figure itself.
    fn lack(&self, line: usize, strip: Option<usize>) -> (Reason, Option<Spot>) {
        let layout = self.layout;
        if let Some(strip) = strip {
            return (Reason::NoFigure, Some(self.spot(self.strips[strip].rows.start)));
        }
        let printings = self.matching.printings.iter().filter(|printing| printing.page == layout[line].page);
        let rows: Vec<_> = printings.flat_map(|printing| printing.rows.iter().cloned().flatten()).collect();
        let is_quoted = || layout.quoted.contains(&layout.model[layout[line].id].first_cell);
        let reason = match () {
            () if layout.model[layout[line].id].details().is_implied() && layout[line].number.is_none() => {
                return (Reason::Implied, None);
            }
            () if rows.is_empty() => Reason::NoPage,
            () if layout[line].is_hidden && !layout[line].is_inline && !is_quoted() => {
                return (Reason::Hidden, None);
            }
            () => Reason::NoLine,
        };
        let of_row = |&row: &usize| {
            let tokens = &self.filing.rows[row].tokens;
            let is_numbered =
                tokens.iter().take(3).any(|token| Some(&token.text) == layout[line].number.as_ref());
            let is_taken = tokens.iter().any(|token| self.placed.used.contains(&token.at));
            let likeness =
                layout.overlap(line, &layout.words(tokens)).likeness() + if is_numbered { 0.3 } else { 0.0 };
            (likeness * if is_taken { 0.5 } else { 1.0 }, row)
        };
        let is_near = |strip: &Strip| rows.is_empty() || rows.contains(&strip.rows.start);
        let free = self
            .strips
            .iter()
            .zip(&self.matching.pairs)
            .filter(|(strip, pair)| pair.is_none() && is_near(strip));
        let of_strips = free.map(|(strip, _)| (label_likeness(layout, strip, line), strip.rows.start));
        let nearest = rows.iter().map(of_row).chain(of_strips).filter(|(likeness, _)| *likeness >= 0.15);
        (reason, nearest.reduce(|a, b| if b.0 > a.0 { b } else { a }).map(|(_, row)| self.spot(row)))
    }

    fn figure(&self, cell: CellId, lack: &dyn Fn() -> (Reason, Option<Spot>)) -> Figure {
        let (model, found) = (self.layout.model, self.found.get(&cell));
        let (reason, nearest) = match (self.placed.sightings.get(&cell), self.placed.doubts.get(&cell)) {
            _ if found.is_some() => (None, None),
            (Some(sightings), _) => (Some(Reason::Conflict), Some(self.spot(sightings[0].token.at.0))),
            (_, Some((doubt, token))) => {
                let reason = if *doubt == Doubt::Garbled { Reason::Garbled } else { Reason::UnclearColumn };
                (Some(reason), Some(self.spot(token.at.0)))
            }
            _ => Some(lack()).map(|(reason, nearest)| (Some(reason), nearest)).unwrap_or_default(),
        };
        let row = found.map(|found| &self.filing.rows[found.row]);
        Figure {
            reference: model.reference(cell),
            input: model.role(cell) == Role::Input,
            value: found.map(|found| found.typed.value),
            printed: found.and_then(|found| found.printed.clone()),
            how: found.map(|found| found.how),
            from: found.and_then(|found| found.from).map(|from| model.reference(from)),
            page: row.map(|row| row.page).filter(|_| self.filing.has_pages),
            row: row.map(|row| row.number),
            reason,
            nearest,
            cell,
            typed: found.map(|found| found.typed),
        }
    }

    /// Figures that are printed with different values, in their own line or in lines that only repeat it.
    fn conflicts(&self) -> Vec<Conflict> {
        let (plan, model) = (self.layout.bare.plan(), self.layout.model);
        let mut by_original: Map<CellId, Vec<_>> = Map::default();
        for (&cell, sightings) in &self.placed.sightings {
            by_original
                .entry(derive::original(plan, cell))
                .or_default()
                .extend(sightings.iter().map(|sighting| (cell, sighting)));
        }
        by_original.retain(|_, all| {
            let best =
                all.iter().map(|(_, sighting)| sighting.typed).max_by_key(|typed| typed.printed_places());
            best.is_some_and(|best| all.iter().any(|(_, other)| !derive::agree(other.typed, best)))
        });
        by_original.sort_unstable_keys();
        let conflict = |(cell, mut all): (CellId, Vec<(CellId, &super::place::Sighting)>)| {
            all.sort_by_key(|(_, sighting)| sighting.token.at);
            let printings = all.into_iter().map(|(cell, sighting)| Printing {
                reference: model.reference(cell),
                printed: sighting.token.text.clone(),
                spot: self.spot(sighting.token.at.0),
            });
            Conflict { reference: model.reference(cell), printings: printings.collect() }
        };
        by_original.into_iter().map(conflict).collect()
    }

    fn changed(&self, fit: &Fit) -> Option<Changed> {
        let (strip, line) = (&self.strips[fit.strip], &self.layout[fit.line]);
        let has_words = !line.label.is_empty() && !strip.heading.wordings[0].is_empty();
        let (renumbered, reworded) = (fit.number == Agreement::Differs, fit.label < REWORDED && has_words);
        let (heading, spot) = (strip.heading.text.clone(), self.spot(strip.rows.start));
        (renumbered || reworded).then(|| Changed {
            line: self.line(line.id),
            heading,
            renumbered,
            reworded,
            spot,
        })
    }

    fn extras(&self, other_pages: &[u32]) -> Vec<Extra> {
        let is_left =
            |token: &&Token| matches!(token.kind, Kind::Figure(_)) && !self.placed.used.contains(&token.at);
        let mut spare: HashMap<usize, Vec<_>> = HashMap::default();
        self.placed
            .spare
            .iter()
            .filter(|(_, token)| is_left(&token))
            .for_each(|(slot, token)| spare.entry(slot.strip).or_default().push((slot, token)));
        let extra = |(index, strip): (usize, &Strip)| {
            let line = self
                .matching
                .line_of(index)
                .map(|line| self.layout.model.line_reference(self.layout[line].id));
            let spare = spare.get(&index).map_or(&[][..], Vec::as_slice);
            let figures: Vec<_> = match line {
                Some(_) => spare.iter().map(|(_, token)| *token).collect(),
                None => strip.figures.iter().filter(is_left).collect(),
            };
            let keys = spare
                .iter()
                .map(|(slot, _)| slot.keys.iter().map(|key| key.as_str()).collect::<Vec<_>>().join(", "));
            let spot = self.spot(figures.first()?.at.0);
            let is_wanted = !strip.is_weak && !spot.page.is_some_and(|page| other_pages.contains(&page));
            let heading = strip.heading.text.clone();
            let figures = figures.iter().map(|token| token.text.clone()).collect();
            is_wanted.then(|| Extra { heading, line, keys: keys.collect(), figures, spot })
        };
        self.strips.iter().enumerate().filter_map(extra).collect()
    }
}
