//! Hands each cause's effect down to its own causes, a line at a time.

use std::collections::BTreeMap;
use std::rc::Rc;

use foldhash::HashMap;
use rust_decimal::Decimal;

use super::leaves::{Leaf, given_as};
use super::restated::Restated;
use super::slopes::{Slopes, mean_slope};
use super::split::{Split, Splitter};
use super::{Cause, CauseKind, Either, NEW, OLD, PLACES, Pair, Scope, alone, keys};
use crate::audit::matching::Matching;
use crate::diagnostic::words::count;
use crate::model::{LineId, Map};
use crate::value::Value;
use crate::value::arithmetic::{add, from_float, to_float};

/// A line that is used in several places is a cause in each, so the tree could be far larger than the exhibit.
const MOST_CAUSES: usize = 4000;
const MOST_STEPS: usize = 3_000_000;
/// Below this level the lines between are left out, and only the first causes are listed.
const MOST_LEVELS: usize = 24;
const MOST_FIGURES: usize = 40;
/// How many of an input line's figures are causes of their own.
const MOST_SINGLES: usize = 15;

/// A cause, while its figures are gathered.
struct Draft {
    kind: CauseKind,
    scope: Scope,
    /// Its line, with the side that has it. A group of lines has none.
    line: Option<(usize, LineId)>,
    /// The figure whose formulas it quotes.
    quoted: Option<Pair>,
    /// Its figures, with their effects.
    figures: Map<Either, f64>,
    /// Figures of its line that stood still, with their slopes.
    still: Map<Pair, f64>,
}

struct Node {
    cause: Cause,
    line: Option<(usize, LineId)>,
    /// Its figures with their effects, until it is opened.
    figures: Vec<(Pair, f64)>,
    still: Map<Pair, f64>,
    parent: Option<usize>,
}

pub(super) struct Tree<'m> {
    matching: &'m Matching<'m>,
    restated: &'m Restated,
    splitter: Splitter<'m>,
    splits: HashMap<Pair, Rc<Split>>,
    /// By line, the computed leaves that did not move.
    still: HashMap<LineId, Vec<Pair>>,
    /// Each after its parent.
    nodes: Vec<Node>,
    steps: usize,
}

impl Draft {
    fn new(kind: CauseKind, scope: Scope, line: Option<(usize, LineId)>, quoted: Option<Pair>) -> Self {
        Self { kind, scope, line, quoted, figures: Map::default(), still: Map::default() }
    }

    fn add(&mut self, figure: Either, effect: f64) {
        *self.figures.entry(figure).or_default() += effect;
    }

    fn effect(&self) -> f64 {
        self.figures.values().sum()
    }
}

fn common_kind(mut kinds: impl Iterator<Item = CauseKind>) -> CauseKind {
    kinds.next().filter(|&first| kinds.all(|kind| kind == first)).unwrap_or(CauseKind::Mixed)
}

impl<'m> Tree<'m> {
    pub(super) fn new(matching: &'m Matching<'m>, restated: &'m Restated, unmoved: &[Leaf]) -> Self {
        let mut still = HashMap::<_, Vec<_>>::default();
        for leaf in unmoved.iter().filter(|leaf| matches!(leaf.kind, CauseKind::Method | CauseKind::Keys)) {
            still.entry(matching.new.model()[leaf.new].line).or_default().push([leaf.old, leaf.new]);
        }
        let splitter = Splitter::new(matching);
        Self { matching, restated, splitter, splits: HashMap::default(), still, nodes: Vec::new(), steps: 0 }
    }

    fn line_of(&self, pair: Pair) -> LineId {
        self.matching.new.model()[pair[NEW]].line
    }

    /// Adds a cause of the first level. `slopes` are those of the whole figure, before and after.
    pub(super) fn plant(
        &mut self,
        name: String,
        leaves: &[Leaf],
        effect: Decimal,
        slopes: &[(usize, Slopes)],
    ) {
        let pairs: Vec<_> = leaves.iter().map(|leaf| [leaf.old, leaf.new]).collect();
        let line =
            Some(self.line_of(pairs[0])).filter(|&line| pairs.iter().all(|&pair| self.line_of(pair) == line));
        let kind = common_kind(leaves.iter().map(|leaf| leaf.kind));
        let mut draft = Draft::new(kind, Scope::Line, line.map(|line| (NEW, line)), line.map(|_| pairs[0]));
        pairs.iter().for_each(|pair| draft.add(pair.map(Some), 0.0));
        for (pair, rate) in self.matching.rates(to_float(effect), &pairs, |pair| mean_slope(slopes, pair)) {
            draft.add(pair.map(Some), rate * self.matching.movement(pair));
        }
        let still = line
            .and_then(|line| self.still.get(&line))
            .filter(|_| kind == CauseKind::Method || kind == CauseKind::Keys);
        draft.still = still.into_iter().flatten().map(|&pair| (pair, mean_slope(slopes, pair))).collect();
        self.push(Some(name), draft, effect, None);
    }

    /// Opens every cause, a level at a time, and gives those of the first.
    pub(super) fn grow(mut self) -> Vec<Cause> {
        let mut next = 0;
        while next < self.nodes.len() && self.nodes.len() < MOST_CAUSES && self.steps < MOST_STEPS {
            self.open(next);
            next += 1;
        }
        let mut first = Vec::new();
        while let Some(Node { mut cause, parent, .. }) = self.nodes.pop() {
            cause.causes.reverse();
            parent.map_or(&mut first, |parent| &mut self.nodes[parent].cause.causes).push(cause);
        }
        first.reverse();
        first
    }

    fn open(&mut self, at: usize) {
        let figures = std::mem::take(&mut self.nodes[at].figures);
        let Node { cause, line, parent, .. } = &self.nodes[at];
        let (line, is_first, kind) = (*line, parent.is_none(), cause.kind);
        if cause.scope != Scope::Line || figures.is_empty() {
            return;
        }
        let Some((_, own)) = line else {
            let mut lines = Map::default();
            figures.into_iter().for_each(|(pair, effect)| self.gather(&mut lines, pair, effect));
            return self.adopt(at, lines.into_values().map(|draft| (None, draft)).collect(), 0.0);
        };
        let is_given = figures.iter().all(|&(pair, _)| given_as(self.matching, pair).is_some());
        if is_given {
            return self.adopt(at, self.singles(figures), 0.0);
        }
        let (mut drafts, rounding) = self.follow(at, own, &figures);
        let is_whole = |draft: &Draft| {
            draft.scope == Scope::Formula
                && figures.iter().all(|(pair, _)| draft.figures.contains_key(&pair.map(Some)))
        };
        match &drafts[..] {
            [] if !is_first => self.nodes[at].cause.kind = CauseKind::Rounding,
            // Its formula is all that there is to it.
            [only] if is_whole(only) && rounding == 0.0 && (!is_first || only.kind == kind) => {
                if let Some(only) = drafts.pop().filter(|_| !is_first) {
                    let effect = self.nodes[at].cause.effect.as_number().unwrap_or_default();
                    self.push(None, Draft { scope: Scope::Line, ..only }, effect, self.nodes[at].parent);
                    self.nodes.swap_remove(at);
                }
            }
            _ => self.adopt(at, drafts.into_iter().map(|draft| (None, draft)).collect(), rounding),
        }
    }

    /// Adds a figure to the cause that stands for its line.
    fn gather(&self, lines: &mut Map<LineId, Draft>, pair: Pair, effect: f64) {
        let (line, kind) = (self.line_of(pair), given_as(self.matching, pair).unwrap_or(CauseKind::Computed));
        let draft =
            lines.entry(line).or_insert_with(|| Draft::new(kind, Scope::Line, Some((NEW, line)), Some(pair)));
        draft.kind = match [draft.kind, kind] {
            kinds if kinds.contains(&CauseKind::Computed) => CauseKind::Computed,
            kinds => common_kind(kinds.into_iter()),
        };
        draft.add(pair.map(Some), effect);
    }

    /// The figures of a line of inputs, each as a cause.
    fn singles(&self, mut figures: Vec<(Pair, f64)>) -> Vec<(Option<String>, Draft)> {
        let draft = |figures: &[(Pair, f64)]| {
            let kind = common_kind(figures.iter().filter_map(|&(pair, _)| given_as(self.matching, pair)));
            let mut draft = Draft::new(kind, Scope::Figures, Some((NEW, self.line_of(figures[0].0))), None);
            figures.iter().for_each(|&(pair, effect)| draft.add(pair.map(Some), effect));
            let name = match figures {
                [(pair, _)] => self.matching.new.model().reference(pair[NEW]),
                _ => count(figures.len(), "other figure"),
            };
            (Some(name), draft)
        };
        figures.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        let (largest, rest) = figures.split_at(figures.len().min(MOST_SINGLES));
        let parts = largest.chunks(1).chain(Some(rest).filter(|rest| !rest.is_empty()));
        parts.filter(|_| figures.len() > 1).map(draft).collect()
    }

    /// The causes of a line's figures, and the effect of their rounding. It goes on through copies, workings,
    /// and the lines that it has come by, so a line that is built up year by year is one cause.
    fn follow(&mut self, at: usize, own: LineId, figures: &[(Pair, f64)]) -> (Vec<Draft>, f64) {
        let matching = self.matching;
        let path = std::iter::successors(Some(at), |&at| self.nodes[at].parent);
        let path: Vec<_> = path.filter_map(|at| Some(self.nodes[at].line?.1)).collect();
        // By rank, so that a figure is split once, after all that read it.
        let mut pending = BTreeMap::<(usize, Pair), f64>::new();
        let place =
            |splitter: &Splitter<'_>, pair: Pair| (splitter.survey.ranks[NEW][pair[NEW].index()], pair);
        for &(pair, effect) in figures.iter().filter(|(pair, _)| matching.movement(*pair) != 0.0) {
            pending.insert(place(&self.splitter, pair), effect / matching.movement(pair));
        }
        pending
            .extend(self.nodes[at].still.iter().map(|(&pair, &slope)| (place(&self.splitter, pair), slope)));
        let mut still = Vec::new();
        let (mut lines, mut own_parts, mut rounding) = (Map::default(), Map::default(), 0.0);
        while let Some(((_, pair), rate)) = pending.pop_last() {
            let split =
                Rc::clone(self.splits.entry(pair).or_insert_with(|| Rc::new(self.splitter.split(pair))));
            self.steps += 1 + split.operands.len();
            rounding += rate * split.rounding;
            for &(operand, slope) in &split.operands {
                let is_between = given_as(matching, operand).is_none()
                    && (path.len() >= MOST_LEVELS
                        || path.contains(&self.line_of(operand))
                        || self.is_transparent(operand));
                if is_between {
                    *pending.entry(place(&self.splitter, operand)).or_default() += rate * slope;
                } else if matching.movement(operand) == 0.0 {
                    still.push((operand, rate * slope));
                } else {
                    self.gather(&mut lines, operand, rate * slope * matching.movement(operand));
                }
            }
            // A working is a part of the line that uses it.
            let is_working = matching.new.model().is_working(pair[NEW]);
            let shown = figures.first().filter(|_| is_working).map_or(pair, |figure| figure.0);
            let host = (NEW, if is_working { own } else { self.line_of(pair) });
            for step in &split.steps {
                let lone =
                    step.lines.iter().flat_map(|(side, cells)| cells.iter().map(|&cell| alone(*side, cell)));
                let (line, scope, figures): (_, _, Vec<_>) = match (step.kind, step.lines.first()) {
                    (CauseKind::Added | CauseKind::Removed, Some((side, cells))) => {
                        ((*side, matching.sides()[*side].model()[cells[0]].line), Scope::Line, lone.collect())
                    }
                    (CauseKind::Method | CauseKind::Keys, _) => {
                        let bound = split.bound.iter().filter(|_| step.kind == CauseKind::Method);
                        let pairs = [&shown].into_iter().chain(bound).map(|pair| pair.map(Some));
                        let unpaired =
                            split.unpaired.iter().filter(|_| step.kind == CauseKind::Keys).copied();
                        (host, Scope::Formula, pairs.chain(lone).chain(unpaired).collect())
                    }
                    _ => (host, Scope::Formula, vec![shown.map(Some)]),
                };
                let draft = own_parts
                    .entry((line, step.kind as u8))
                    .or_insert_with(|| Draft::new(step.kind, scope, Some(line), Some(shown)));
                figures.iter().for_each(|&figure| draft.add(figure, 0.0));
                draft.add(figures[0], rate * step.amount);
            }
        }
        for (pair, slope) in still {
            lines
                .get_mut(&self.line_of(pair))
                .into_iter()
                .for_each(|draft| *draft.still.entry(pair).or_default() += slope);
        }
        (lines.into_values().chain(own_parts.into_values()).collect(), rounding)
    }

    /// Whether a figure is a working, or in both exhibits a bare copy of the same line.
    fn is_transparent(&self, pair: Pair) -> bool {
        let Matching { old, new, .. } = *self.matching;
        let source = |side: usize| {
            let results = self.matching.sides()[side];
            Some(results.model()[results.live_formula(pair[side])?.as_cell()?].line)
        };
        new.model().is_working(pair[NEW])
            || old.model().is_working(pair[OLD])
            || source(NEW)
                .is_some_and(|line| source(OLD).is_some() && self.matching.old_line(line) == source(OLD))
    }

    /// Gives a cause its own, with effects stated so that they add up to its effect exactly.
    fn adopt(&mut self, at: usize, mut drafts: Vec<(Option<String>, Draft)>, rounding: f64) {
        let gross = drafts.iter().map(|(_, draft)| draft.effect().abs()).sum::<f64>() + rounding.abs();
        // Twelve digits of a float are sure.
        let places = (PLACES - libm::log10(gross).ceil().clamp(0.0, 28.0) as i32).min(PLACES);
        let stated = |effect: f64| match effect.abs() < 1e-15 {
            true => Some(Decimal::ZERO),
            false => Value::from(from_float(effect).ok()?).rounded(places).ok()?.as_number(),
        };
        drafts.retain(|(_, draft)| {
            draft.figures.values().any(|&effect| stated(effect) != Some(Decimal::ZERO))
                || stated(draft.effect()) != Some(Decimal::ZERO)
        });
        drafts.sort_by_cached_key(|(_, draft)| std::cmp::Reverse(stated(draft.effect().abs())));
        let mut effects: Vec<_> = drafts.iter().map(|(_, draft)| stated(draft.effect())).collect();
        let mut last = 0;
        if stated(rounding) != Some(Decimal::ZERO) {
            last = drafts.len();
            drafts.push((
                Some("rounding".to_owned()),
                Draft::new(CauseKind::Rounding, Scope::Line, None, None),
            ));
            effects.push(stated(rounding));
        }
        // The last digit goes to the rounding, or else to the largest.
        let whole = self.nodes[at].cause.effect.as_number();
        let Some(mut effects) = effects.into_iter().collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())
        else {
            return;
        };
        let total = |effects: &[Decimal]| {
            effects.iter().try_fold(Decimal::ZERO, |total, &effect| add(total, effect).ok())
        };
        effects[last] = Decimal::ZERO;
        effects[last] = whole
            .zip(total(&effects))
            .and_then(|(whole, others)| add(whole, -others).ok())
            .unwrap_or_default();
        if total(&effects) == whole {
            for ((name, draft), effect) in drafts.into_iter().zip(effects) {
                self.push(name, draft, effect.normalize(), Some(at));
            }
        }
    }

    fn push(&mut self, name: Option<String>, draft: Draft, effect: Decimal, parent: Option<usize>) {
        let (matching, sides) = (self.matching, self.matching.sides());
        let line = draft.line.map(|(side, line)| (sides[side], line));
        let mut figures: Vec<_> = draft.figures.into_iter().collect();
        let is_lone = matches!(draft.kind, CauseKind::Added | CauseKind::Removed);
        let is_own = |figure: &Either| {
            (is_lone || !figure.contains(&None))
                && draft.line.is_some_and(|(side, line)| {
                    figure[side].is_some_and(|cell| sides[side].model()[cell].line == line)
                })
        };
        let own = |side: usize| {
            figures.iter().filter(|(figure, _)| is_own(figure)).filter_map(move |(figure, _)| figure[side])
        };
        let keys = [OLD, NEW].map(|side| keys::in_words(sides[side], own(side)));
        let pairs = figures.iter().filter_map(|&([old, new], effect)| Some(([old?, new?], effect))).collect();
        let figure_count = figures.len();
        let own_figures = figures.iter().filter(|(figure, _)| is_own(figure)).count();
        if parent.is_some() {
            figures.sort_by(|a, b| is_own(&b.0).cmp(&is_own(&a.0)).then(b.1.abs().total_cmp(&a.1.abs())));
            figures.truncate(MOST_FIGURES);
            figures.sort_by_key(|(figure, _)| (!is_own(figure), figure[NEW], figure[OLD]));
        }
        let cause = Cause {
            cause: name
                .or(line.map(|(results, line)| results.model().line_reference(line)))
                .unwrap_or_default(),
            name: line
                .and_then(|(results, line)| Some(results.model()[line].details().name.as_ref()?.to_string())),
            label: line.and_then(|(results, line)| results.label(line)),
            kind: draft.kind,
            old_formula: draft.quoted.and_then(|pair| matching.old.equation(pair[OLD])),
            new_formula: draft.quoted.and_then(|pair| matching.new.equation(pair[NEW])),
            effect: effect.into(),
            figures: figures.iter().map(|&(figure, _)| matching.change(figure)).collect(),
            figure_count,
            own_figures,
            restated: draft.line.is_some_and(|(side, line)| side == NEW && self.restated.has(line)),
            causes: Vec::new(),
            keys,
            scope: draft.scope,
        };
        self.nodes.push(Node { cause, line: draft.line, figures: pairs, still: draft.still, parent });
    }
}
