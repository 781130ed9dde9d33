//! Follows a figure back to its inputs, or forward to what it feeds.

use serde::Serialize;

use crate::diagnostic::{Error, Location};
use crate::eval::{Figure, Fit, Results};
use crate::functions::Rule;
use crate::model::{CellId, Map, Role};
use crate::plan::{Term, TermKind};
use crate::source::Text;
use crate::value::Value;

/// Which way a trace goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Direction {
    /// Back through the figures that it is computed from.
    Precedents,
    /// Forward through the figures that are computed from it.
    Dependents,
    /// Straight to all the inputs that it rests on.
    Inputs,
}

/// How far a trace goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// As many levels as fit a screen or two.
    Screen,
    /// So many steps from the figure.
    Levels(usize),
    /// To the end.
    All,
}

/// The figures of a screen or two, at about three rows each.
const SCREEN: usize = 26;

/// How a figure was derived, or what it feeds. It displays as `tieout trace` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// Which way it goes.
    pub direction: Direction,
    /// The figures that were asked about.
    pub roots: Vec<String>,
    /// Whether it reached the end on every path.
    pub complete: bool,
    /// Each figure reached, once, nearest first. The list is flat, however deep the trace.
    pub steps: Vec<Step>,
    /// For each step, the step that it was first reached from.
    #[serde(skip)]
    pub(crate) parents: Vec<Option<usize>>,
}

/// One figure of a trace.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// The figure.
    #[serde(flatten)]
    pub figure: Figure,
    /// The fewest steps from a root.
    pub depth: usize,
    /// Its formula as written.
    pub formula: Option<String>,
    /// The formula's right side with the values put in.
    pub substituted: Option<String>,
    /// The value before rounding.
    pub unrounded: Option<Value>,
    /// The places that it is rounded to.
    pub rounded_to: Option<i32>,
    /// Where its formula, or its given value, is written.
    pub location: Location,
    /// Where an input comes from.
    pub source: Option<String>,
    /// Its note.
    pub note: Option<String>,
    /// For a selection, the value that its formula gives.
    pub replaced: Option<Value>,
    /// For a selection, the reason.
    pub reason: Option<String>,
    /// The fits in its formula.
    pub fits: Vec<Fit>,
    /// The figures that its formula reads.
    pub precedents: Vec<String>,
    /// The figures whose formulas read it.
    pub dependents: Vec<String>,
    #[serde(skip)]
    pub(crate) selection: Option<String>,
}

impl Step {
    pub(crate) fn next(&self, direction: Direction) -> &[String] {
        if direction == Direction::Dependents { &self.dependents } else { &self.precedents }
    }
}

impl Results {
    /// Traces a figure, or all the figures of a line that is named without keys.
    pub fn trace(&self, reference: &str, direction: Direction, depth: Depth) -> Result<Trace, Error> {
        let roots = self.plan().cells_named(&Text::argument("<reference>", reference))?;
        let depth = if direction == Direction::Inputs { Depth::All } else { depth };
        let next = |cell| {
            if direction == Direction::Dependents { self.dependents(cell) } else { self.precedents(cell) }
        };
        // Breadth first, so that each figure is spelled out where it is nearest the root.
        let mut reached: Map<CellId, (usize, Option<usize>)> =
            roots.iter().map(|&root| (root, (0, None))).collect();
        let (mut level_start, mut complete) = (0, true);
        for level in 1.. {
            let level_end = reached.len();
            for parent in level_start..level_end {
                for cell in reached.get_index(parent).map(|(&cell, _)| next(cell)).unwrap_or_default() {
                    reached.entry(cell).or_insert((level, Some(parent)));
                }
            }
            let room = match depth {
                Depth::Levels(levels) if level > levels => level_end,
                Depth::Screen if reached.len() > SCREEN && level > 1 => level_end,
                Depth::Screen => level_end + 2 * SCREEN,
                _ => usize::MAX,
            };
            complete = reached.len() <= room;
            reached.truncate(room);
            if !complete || reached.len() == level_end {
                break;
            }
            level_start = level_end;
        }
        if direction == Direction::Inputs {
            reached.retain(|cell, _| {
                self.inputs.given.contains_key(cell) || self.model().role(*cell) == Role::Input
            });
            reached.sort_unstable_keys();
        }
        Ok(Trace {
            direction,
            roots: roots.iter().map(|&root| self.model().reference(root)).collect(),
            complete,
            steps: reached.iter().map(|(&cell, &(depth, _))| self.step(cell, depth)).collect(),
            parents: reached.values().map(|&(_, parent)| parent).collect(),
        })
    }

    /// The formula that gives the cell its value: none, if a value is set in its place.
    pub(crate) fn live_formula(&self, cell: CellId) -> Option<&Term> {
        self.plan().formula(cell).filter(|_| !self.inputs.is_overridden(cell))
    }

    pub(crate) fn precedents(&self, cell: CellId) -> Vec<CellId> {
        self.live_formula(cell).map_or_else(Vec::new, Term::cells)
    }

    pub(crate) fn dependents(&self, cell: CellId) -> Vec<CellId> {
        let mut cells = self.plan().dependents(cell);
        cells.retain(|&dependent| !self.inputs.is_overridden(dependent));
        cells
    }

    /// The value before the line, or a `round` around the whole formula, rounds it; and to what places.
    fn before_rounding(&self, cell: CellId) -> Option<(Value, i32)> {
        let places = self.plan().places(cell);
        let Some(term) = self.live_formula(cell) else {
            return self
                .inputs
                .typed(cell)
                .map(|typed| typed.value)
                .zip(places.filter(|_| !self.inputs.is_overridden(cell)));
        };
        match &term.kind {
            TermKind::Call(call) if matches!(call.function.rule, Rule::Round(_)) => {
                let own = self.term(&call.arguments[1])?.whole().ok()?.clamp(-40, 40) as i32;
                Some((self.term(&call.arguments[0])?, places.map_or(own, |places| places.min(own))))
            }
            _ => self.term(term).zip(places),
        }
    }

    pub(crate) fn step(&self, cell: CellId, depth: usize) -> Step {
        let (model, line) = (self.model(), self.model()[cell].line);
        let (term, definition) = (self.live_formula(cell), model.definition_of(cell));
        let remarks = self
            .inputs
            .given
            .get(&cell)
            .and_then(|given| given.remarks.as_deref())
            .cloned()
            .unwrap_or_default();
        let declared_source = model[line]
            .details()
            .source
            .as_ref()
            .filter(|_| definition.role == Role::Input)
            .map(ToString::to_string);
        let line_note = self.plan().captions.line_notes.get(&line).and_then(|note| self.words(note));
        let both = |a: Option<String>, b: Option<String>| {
            [a, b].into_iter().flatten().reduce(|a, b| if a == b { a } else { format!("{a}; {b}") })
        };
        let references = |cells: Vec<CellId>| cells.into_iter().map(|cell| model.reference(cell)).collect();
        let rounding = self.before_rounding(cell).filter(|(value, _)| value.as_number().is_some());
        Step {
            figure: self.figure_of(cell),
            depth,
            formula: self.equation(cell),
            substituted: term.map(|term| self.substituted(&definition.text, definition.right_side(), term)),
            unrounded: rounding.map(|(value, _)| value).or(self.at(cell)),
            rounded_to: rounding.map(|(_, places)| places),
            location: self.place_of(cell).location(),
            source: both(declared_source, remarks.source),
            note: both(line_note, remarks.note),
            replaced: self.replaced(cell),
            reason: remarks.reason,
            selection: self.selection(cell),
            fits: term
                .map(Term::fits)
                .unwrap_or_default()
                .into_iter()
                .filter_map(|call| self.fit(call))
                .collect(),
            precedents: references(self.precedents(cell)),
            dependents: references(self.dependents(cell)),
        }
    }
}
