//! Finds the common ground of two formulas: the operands that they share, and those that only one has.
//! Where one exhibit takes in several lines what the other takes in one, it looks through those lines.

use foldhash::{HashMap, HashSet};

use super::leaves::worded_keys;
use super::{Either, NEW, OLD, Pair, alone, keys};
use crate::audit::matching::Matching;
use crate::model::{CellId, LineId, Map};
use crate::plan::{Term, TermKind};
use crate::value::Value;

/// How many times lines are looked through, and how many are searched for one that the other side reads.
const MOST_ROUNDS: usize = 12;
const MOST_LINES: usize = 200;
/// How many operands all the figures of one line may gather by looking through others.
const MOST_OPERANDS: usize = 2_000_000;

/// A line, by a name that is the same in both exhibits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Shared {
    New(LineId),
    OnlyOld(LineId),
    /// Any working. They have no names, and pair in their order.
    Working,
}

/// By line, the cells that one side reads.
type Operands = Map<Shared, Vec<CellId>>;

#[derive(Default)]
pub(super) struct Ground {
    /// Whether the two do the same to their operands, with the same keys.
    pub(super) agrees: bool,
    /// By line, the operands that both have.
    pub(super) shared: Vec<Vec<Pair>>,
    /// Operands that change only together with the formula.
    pub(super) bound: Vec<Pair>,
    /// By side and line, the operands from lines that the other side does not read.
    pub(super) lone: [Vec<Vec<CellId>>; 2],
    /// By side, the cells that were looked through, each after those that it reads.
    pub(super) inner: [Vec<CellId>; 2],
    /// Figures of the shared lines that have no partner.
    pub(super) unpaired: Vec<Either>,
}

impl Ground {
    /// The sides whose formulas can fairly be given the other's operands. A fit to ten years cannot take
    /// five of them from another filing: the step between the two would pass for a trend.
    pub(super) fn fair_sides(&self) -> &'static [usize] {
        match [OLD, NEW].map(|side| self.unpaired.iter().any(|figure| figure[side].is_some())) {
            _ if self.agrees => &[OLD],
            [true, false] => &[NEW],
            [false, true] => &[OLD],
            _ => &[OLD, NEW],
        }
    }
}

pub(super) struct Survey<'m> {
    matching: &'m Matching<'m>,
    /// By side and cell, its place in the order of evaluation.
    pub(super) ranks: [Vec<usize>; 2],
    /// By side and line, the lines that it reads.
    reads: HashMap<(usize, LineId), Vec<LineId>>,
    /// By the lines that each side reads, those to look through.
    choices: HashMap<[Vec<LineId>; 2], [Vec<Shared>; 2]>,
}

impl<'m> Survey<'m> {
    pub(super) fn new(matching: &'m Matching<'m>) -> Self {
        let ranks = matching.sides().map(|results| {
            let mut ranks = vec![0; results.values.len()];
            results.plan().order.iter().enumerate().for_each(|(rank, cell)| ranks[cell.index()] = rank);
            ranks
        });
        Self { matching, ranks, reads: HashMap::default(), choices: HashMap::default() }
    }

    pub(super) fn ground(&mut self, figure: Pair) -> Ground {
        let mut ground = self.in_step(figure).unwrap_or_else(|| self.by_line(figure));
        if !ground.agrees {
            self.bind_dates(figure, &mut ground);
        }
        ground
    }

    fn line(&self, side: usize, cell: CellId) -> LineId {
        self.matching.sides()[side].model()[cell].line
    }

    fn name(&self, side: usize, line: LineId) -> Shared {
        match side {
            _ if self.matching.sides()[side].model()[line].details().is_working => Shared::Working,
            NEW => Shared::New(line),
            _ => self.matching.new_line(line).map_or(Shared::OnlyOld(line), Shared::New),
        }
    }

    fn parts(&self, side: usize, cells: impl Iterator<Item = CellId>) -> Vec<&'m Term> {
        let mut parts = Vec::new();
        let formulas = cells.filter_map(|cell| self.matching.sides()[side].live_formula(cell));
        formulas.for_each(|formula| formula.walk(&mut |part| parts.push(part)));
        parts
    }

    /// The ground of two formulas of the same form, whose operands pair as they stand.
    fn in_step(&self, figure: Pair) -> Option<Ground> {
        let [old, new] = [OLD, NEW].map(|side| self.parts(side, [figure[side]].into_iter()));
        let (mut shared, mut agrees) = (Map::<_, Vec<_>>::default(), true);
        let mut partners = [HashMap::default(), HashMap::default()];
        for (old, new) in Some(old.iter().zip(&new)).filter(|_| old.len() == new.len())? {
            let is_alike = match (&old.kind, &new.kind) {
                (TermKind::Literal(a), TermKind::Literal(b)) | (TermKind::Key(a), TermKind::Key(b)) => {
                    agrees &= a == b;
                    true
                }
                (TermKind::Negate(_), TermKind::Negate(_)) => true,
                (TermKind::Chain(a), TermKind::Chain(b)) => a.operators().eq(b.operators()),
                (TermKind::Call(a), TermKind::Call(b)) => {
                    a.function.name == b.function.name && a.arguments.len() == b.arguments.len()
                }
                (TermKind::Series(a), TermKind::Series(b)) => {
                    a.drops_extremes == b.drops_extremes && a.points.len() == b.points.len()
                }
                (&TermKind::Cell(a), &TermKind::Cell(b)) => {
                    let known = (partners[OLD].insert(a, b), partners[NEW].insert(b, a));
                    if known == (None, None) {
                        shared.entry(self.line(NEW, b)).or_default().push([a, b]);
                    }
                    [(None, None), (Some(b), Some(a))].contains(&known)
                        && self.name(OLD, self.line(OLD, a)) == self.name(NEW, self.line(NEW, b))
                        && worded_keys(self.matching.old, a) == worded_keys(self.matching.new, b)
                }
                _ => false,
            };
            if !is_alike {
                return None;
            }
        }
        Some(Ground { agrees, shared: shared.into_values().collect(), ..Ground::default() })
    }

    /// The ground of two formulas of different forms, whose operands pair by line and key.
    fn by_line(&mut self, figure: Pair) -> Ground {
        let (sides, mut ground) = (self.matching.sides(), Ground::default());
        let mut operands = [OLD, NEW].map(|side| self.operands(side, figure[side], &[]));
        let most = MOST_OPERANDS / sides[NEW].model().line_of(figure[NEW]).shape.len();
        ground.inner = self.runs_of_copies(&operands);
        if ground.inner.iter().any(|cells| !cells.is_empty()) {
            operands = [OLD, NEW].map(|side| self.operands(side, figure[side], &ground.inner[side]));
        }
        for _ in 0..MOST_ROUNDS {
            let (lines, mut inner) = (self.worth_looking_through(&operands), ground.inner.clone());
            for side in [OLD, NEW] {
                let cells = lines[side].iter().flat_map(|line| &operands[side][line]);
                inner[side].extend(cells.filter(|&&cell| sides[side].live_formula(cell).is_some()));
            }
            let size = |side| self.parts(side, inner[side].iter().copied()).len();
            if inner == ground.inner || size(OLD) + size(NEW) > most {
                break;
            }
            operands = [OLD, NEW].map(|side| self.operands(side, figure[side], &inner[side]));
            ground.inner = inner;
        }
        for side in [OLD, NEW] {
            ground.inner[side].sort_by_key(|cell| self.ranks[side][cell.index()]);
            let is_lone = |line: &Shared| *line != Shared::Working && !operands[1 - side].contains_key(line);
            ground.lone[side] = operands[side]
                .iter()
                .filter(|(line, _)| is_lone(line))
                .map(|(_, cells)| cells.clone())
                .collect();
        }
        for (line, new) in &operands[NEW] {
            let Some(old) = operands[OLD].get(line) else { continue };
            let pairs = match line {
                Shared::Working => old.iter().zip(new).map(|(&old, &new)| [old, new]).collect(),
                _ => keys::paired(sides, [old, new]),
            };
            // Some of a set of weights make no sense without the rest.
            let is_partial = pairs.len() < old.len().max(new.len());
            if is_partial && keys::are_weights(sides[OLD], old) && keys::are_weights(sides[NEW], new) {
                ground.bound.extend(pairs);
            } else {
                for (side, cells) in
                    [(OLD, old), (NEW, new)].into_iter().filter(|_| is_partial && *line != Shared::Working)
                {
                    let paired: HashSet<_> = pairs.iter().map(|pair| pair[side]).collect();
                    ground.unpaired.extend(
                        cells.iter().filter(|cell| !paired.contains(cell)).map(|&cell| alone(side, cell)),
                    );
                }
                ground.shared.push(pairs);
            }
        }
        ground
    }

    /// The lines that each copy one year of another, where one side has more of them. Their numbers say
    /// nothing of which year is which, so it is the years that are paired.
    fn runs_of_copies(&self, operands: &[Operands; 2]) -> [Vec<CellId>; 2] {
        let source = |side: usize, cell: CellId| {
            let source = self.matching.sides()[side].live_formula(cell)?.as_cell()?;
            Some(self.name(side, self.line(side, source)))
        };
        let sources = |is_common: bool| {
            let lines =
                [OLD, NEW].into_iter().flat_map(|side| operands[side].iter().map(move |line| (side, line)));
            let lines = lines.filter(|(side, (name, _))| operands[1 - side].contains_key(*name) == is_common);
            lines.filter_map(|(side, (_, cells))| source(side, cells[0])).collect::<HashSet<_>>()
        };
        let uneven = &sources(true) & &sources(false);
        [OLD, NEW].map(|side| {
            let cells = operands[side].values().flatten().copied().filter(|_| !uneven.is_empty());
            cells.filter(|&cell| source(side, cell).is_some_and(|line| uneven.contains(&line))).collect()
        })
    }

    /// What a figure and the `inner` cells read, apart from each other.
    fn operands(&self, side: usize, figure: CellId, inner: &[CellId]) -> Operands {
        let mut seen: HashSet<_> = inner.iter().copied().collect();
        let mut operands = Operands::default();
        let parts = self.parts(side, inner.iter().copied().chain([figure]));
        for cell in parts.into_iter().filter_map(Term::as_cell).filter(|&cell| seen.insert(cell)) {
            operands.entry(self.name(side, self.line(side, cell))).or_default().push(cell);
        }
        operands
    }

    /// By side, the lines that only it reads, and that lead to something that the other side reads too.
    fn worth_looking_through(&mut self, operands: &[Operands; 2]) -> [Vec<Shared>; 2] {
        let lines =
            [OLD, NEW].map(|side| operands[side].values().map(|cells| self.line(side, cells[0])).collect());
        if let Some(known) = self.choices.get(&lines) {
            return known.clone();
        }
        let is_common = |line: Shared| operands.iter().all(|side| side.contains_key(&line));
        let reaches = [OLD, NEW].map(|side| {
            let lone = operands[side].keys().zip(&lines[side]).filter(|(name, _)| !is_common(**name));
            lone.map(|(&name, &line)| (name, self.reach(side, line, &is_common))).collect::<Vec<_>>()
        });
        let leading_to = |goals: [HashSet<Shared>; 2]| {
            [OLD, NEW].map(|side| {
                let leads = reaches[side].iter().filter(|(_, reach)| !reach.is_disjoint(&goals[1 - side]));
                leads.map(|(name, _)| *name).collect::<Vec<_>>()
            })
        };
        // A line that the other side reads itself is the nearest common ground.
        let mut choice =
            leading_to(reaches.each_ref().map(|side| side.iter().map(|(name, _)| *name).collect()));
        if choice.iter().all(Vec::is_empty) {
            choice = leading_to(
                reaches.each_ref().map(|side| side.iter().flat_map(|(_, reach)| reach).copied().collect()),
            );
        }
        self.choices.insert(lines, choice.clone());
        choice
    }

    /// The lines that a line rests on, short of those that are common ground already.
    fn reach(&mut self, side: usize, line: LineId, is_common: &dyn Fn(Shared) -> bool) -> HashSet<Shared> {
        let results = self.matching.sides()[side];
        let (mut found, mut done) = (indexmap::IndexSet::from([line]), 0);
        while let Some(&line) = found.get_index(done).filter(|_| done < MOST_LINES) {
            done += 1;
            let reads = self.reads.entry((side, line)).or_insert_with(|| {
                let cells = results.model()[line].cells().filter_map(|cell| results.live_formula(cell));
                let lines = cells.flat_map(Term::cells).map(|cell| results.model()[cell].line);
                lines.collect::<indexmap::IndexSet<_>>().into_iter().collect()
            });
            let reads = reads.clone();
            found.extend(reads.into_iter().filter(|&line| !is_common(self.name(side, line))));
        }
        found.iter().skip(1).map(|&line| self.name(side, line)).collect()
    }

    /// A date moves on with the keys or the date that it is measured from: apart, each would seem a large cause.
    fn bind_dates(&self, figure: Pair, ground: &mut Ground) {
        let [old, new] = [OLD, NEW].map(|side| {
            let parts = self.parts(side, ground.inner[side].iter().copied().chain([figure[side]]));
            let keys = parts.into_iter().filter_map(|part| match part.kind {
                TermKind::Key(key) => Some(key),
                _ => None,
            });
            keys.collect::<Vec<_>>()
        });
        let results = self.matching.new;
        let is_date = |&[_, cell]: &Pair| match results.at(cell) {
            Some(Value::Date(_)) => true,
            value => results.model().param(self.line(NEW, cell)).and(value).and_then(keys::period).is_some(),
        };
        let has_lone_date = |side: usize| {
            let mut lone = ground.lone[side].iter().flatten();
            lone.any(|&cell| matches!(self.matching.sides()[side].at(cell), Some(Value::Date(_))))
        };
        if old != new || has_lone_date(OLD) || has_lone_date(NEW) {
            ground.bound.extend(ground.shared.extract_if(.., |pairs| pairs.iter().all(is_date)).flatten());
        }
    }
}
