//! Evaluates either exhibit's formula for a figure on either's operands, and takes a change of formula
//! apart into the lines that were removed, the lines that were added, and the rest.

use super::ground::Ground;
use super::slopes::{self, Slopes, change, spread};
use super::{CauseKind, NEW, OLD, Pair};
use crate::eval::{Machine, Precision, Results};
use crate::model::CellId;
use crate::plan::{Term, TermKind};
use crate::value::arithmetic::{divide, to_float};
use crate::value::{Operator, Reckoned, Value};

/// How many ways of taking lines out are tried for one figure.
const MOST_TRIALS: usize = 256;

/// Both exhibits' values, to be changed for a moment.
pub(super) struct Bench<'r> {
    sides: [&'r Results; 2],
    values: [Vec<Option<Reckoned>>; 2],
}

/// What stands in for a line's figures when it is taken out of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Neutral {
    One,
    Zero,
    EqualWeights,
    /// A cap that is never reached.
    Unlimited,
}

/// For each lone line, old ones first, how it is taken out. None leaves it in.
pub(super) type Neutrals = Vec<Option<Neutral>>;

/// A part of a change of formula.
pub(super) struct Step {
    pub(super) kind: CauseKind,
    /// The lone lines that it is owed to, by side. An added or removed line comes first.
    pub(super) lines: Vec<(usize, Vec<CellId>)>,
    pub(super) amount: f64,
}

/// The two formulas of one figure.
pub(super) struct Formulas<'b, 'r> {
    pub(super) bench: &'b mut Bench<'r>,
    pub(super) figure: Pair,
    pub(super) ground: &'b Ground,
}

impl<'r> Bench<'r> {
    pub(super) fn new(sides: [&'r Results; 2]) -> Self {
        Self { sides, values: sides.map(|results| results.values.clone()) }
    }
}

impl Neutral {
    fn value(self, figures: usize) -> Option<Reckoned> {
        match self {
            Self::One => Some(1.into()),
            Self::Zero => Some(0.into()),
            Self::EqualWeights => {
                divide(1.into(), figures.into()).ok().map(|share| Reckoned::presumed(share.into()))
            }
            Self::Unlimited => Some(1_000_000_000_000_000.into()),
        }
    }
}

fn are_equal(a: Option<Value>, b: Option<Value>) -> bool {
    let size = a.and_then(Value::as_number).map_or(0.0, to_float).abs();
    a.zip(b).and_then(|(a, b)| change(a, b)).is_some_and(|gap| gap.abs() <= size * 1e-11)
}

impl<'b> Formulas<'b, '_> {
    /// Lends one side's values to `read`, with each shared line as the side that `from` picks has it, and
    /// other cells as `set`.
    fn with_values<T>(
        &mut self,
        side: usize,
        from: impl Fn(usize) -> usize,
        set: &[(CellId, Option<Reckoned>)],
        read: impl FnOnce(&Results, &[Option<Reckoned>]) -> T,
    ) -> T {
        let (Bench { sides, values }, ground) = (&mut *self.bench, self.ground);
        let (results, values) = (sides[side], &mut values[side]);
        let swapped = ground.shared.iter().enumerate().filter(|(line, _)| from(*line) != side);
        let swapped = swapped.flat_map(|(_, pairs)| pairs);
        let changes = swapped.map(|pair| (pair[side], sides[1 - side].values[pair[1 - side].index()]));
        let changes: Vec<_> = changes.chain(set.iter().copied()).collect();
        changes.iter().for_each(|&(cell, value)| values[cell.index()] = value);
        let mut machine = Machine::new(Precision::Unrounded);
        for &cell in &ground.inner[side] {
            let value = results.plan().formula(cell).and_then(|formula| machine.term(formula, values));
            values[cell.index()] = value.map(Reckoned::presumed);
        }
        let value = read(results, values);
        for cell in changes.iter().map(|(cell, _)| cell).chain(&ground.inner[side]) {
            values[cell.index()] = results.values[cell.index()];
        }
        value
    }

    /// One side's formula, on values as `with_values` mixes them.
    pub(super) fn value(
        &mut self,
        side: usize,
        from: impl Fn(usize) -> usize,
        set: &[(CellId, Option<Reckoned>)],
    ) -> Option<Value> {
        let figure = self.figure[side];
        self.with_values(side, from, set, |results, values| match results.live_formula(figure) {
            Some(formula) => Machine::new(Precision::Unrounded).term(formula, values),
            None => results.at(figure),
        })
    }

    /// The slopes of one side's formula on the operands of `end`.
    pub(super) fn slopes(&mut self, side: usize, end: usize) -> Slopes {
        let (figure, inner) = (self.figure[side], self.ground.inner[side].iter().rev().copied());
        self.with_values(
            side,
            |_| end,
            &[],
            |results, values| slopes::through(results, [figure].into_iter().chain(inner), figure, values),
        )
    }

    fn lone(&self) -> impl Iterator<Item = (usize, &'b Vec<CellId>)> + use<'b> {
        let ground = self.ground;
        [OLD, NEW].into_iter().flat_map(move |side| ground.lone[side].iter().map(move |cells| (side, cells)))
    }

    /// One side's formula on the operands of `end`, with lone lines taken out.
    fn without(&mut self, side: usize, end: usize, neutrals: &[Option<Neutral>]) -> Option<Value> {
        let out = self.lone().zip(neutrals).filter(|((own, _), _)| *own == side);
        let set = out.filter_map(|((_, cells), neutral)| Some((cells, (*neutral)?.value(cells.len()))));
        let set: Vec<_> =
            set.flat_map(|(cells, value)| cells.iter().map(move |&cell| (cell, value))).collect();
        self.value(side, |_| end, &set)
    }

    /// Whether the formulas give the same, on the old operands and on the new, with lone lines taken out.
    pub(super) fn meet(&mut self, neutrals: &[Option<Neutral>]) -> bool {
        [OLD, NEW]
            .into_iter()
            .all(|end| are_equal(self.without(OLD, end, neutrals), self.without(NEW, end, neutrals)))
    }

    /// The ways in which each lone line may be taken out, likeliest first.
    fn candidates(&mut self) -> Vec<Vec<Neutral>> {
        let lone: Vec<_> = self.lone().collect();
        let has_ground = self.ground.shared.iter().any(|pairs| !pairs.is_empty());
        let is_exchange = self.ground.lone.iter().all(|lines| !lines.is_empty());
        let candidates = |(line, &(side, cells)): (usize, &(usize, &Vec<CellId>))| {
            let results = self.bench.sides[side];
            let is_number = cells.iter().all(|&cell| matches!(results.at(cell), Some(Value::Number(_))));
            let mut all = vec![Neutral::EqualWeights, Neutral::One, Neutral::Zero, Neutral::Unlimited];
            all.retain(|&neutral| {
                has_ground && is_number && (neutral != Neutral::EqualWeights || cells.len() > 1)
            });
            // Where one line takes the place of another that was most of the figure, having neither is no fair
            // step between them: it would make two vast causes that cancel.
            all.retain(|&neutral| {
                !is_exchange || {
                    let mut neutrals = vec![None; line + 1];
                    neutrals[line] = Some(neutral);
                    let [with, without] =
                        [results.at(self.figure[side]), self.without(side, side, &neutrals)]
                            .map(|value| value.and_then(Value::as_number).map_or(f64::NAN, to_float));
                    (0.5..=2.0).contains(&(without / with))
                }
            });
            all
        };
        lone.iter().enumerate().map(candidates).collect()
    }

    /// A way to take lone lines out that makes the formulas the same, and takes out no more than it must.
    pub(super) fn search(&mut self) -> Option<Neutrals> {
        let candidates = self.candidates();
        let ways = candidates.iter().fold(1, |ways: usize, own| ways.saturating_mul(own.len().max(1)));
        let way = |mut number: usize| {
            let pick = |own: &Vec<Neutral>| {
                let index = number % own.len().max(1);
                number /= own.len().max(1);
                own.get(index).copied()
            };
            candidates.iter().map(pick).collect::<Neutrals>()
        };
        let mut ways = [self.outermost()].into_iter().chain((0..ways.min(MOST_TRIALS)).map(way));
        let mut neutrals = ways.find(|neutrals| self.meet(neutrals))?;
        for line in 0..neutrals.len().min(MOST_TRIALS) {
            let neutral = neutrals[line].take();
            if !self.meet(&neutrals) {
                neutrals[line] = neutral;
            }
        }
        Some(neutrals)
    }

    /// Takes out the lone lines that the whole formula is multiplied by or added to.
    pub(super) fn outermost(&mut self) -> Neutrals {
        let candidates = self.candidates();
        let neutral = |((side, cells), candidates): ((usize, &Vec<CellId>), Vec<Neutral>)| {
            let TermKind::Chain(chain) = &self.bench.sides[side].live_formula(self.figure[side])?.kind else {
                return None;
            };
            let is_it = |term: &Term| term.as_cell().is_some_and(|cell| cells[..] == [cell]);
            let neutral = match chain.operators().next().filter(|_| chain.operands().any(is_it))? {
                Operator::Multiply | Operator::Divide => Neutral::One,
                Operator::Add | Operator::Subtract => Neutral::Zero,
                _ => return None,
            };
            candidates.contains(&neutral).then_some(neutral)
        };
        self.lone().zip(candidates).map(neutral).collect()
    }

    /// Shares `amount`, the effect of the new formula, among the lines that can be taken out and the rest.
    pub(super) fn steps(&mut self, amount: f64, neutrals: &[Option<Neutral>], rest: CauseKind) -> Vec<Step> {
        let lone: Vec<_> = self.lone().map(|(side, cells)| (side, cells.clone())).collect();
        let (out, mut kept): (Vec<_>, Vec<_>) = (0..lone.len()).partition(|&line| neutrals[line].is_some());
        let lines = |lines: &[usize]| lines.iter().map(|&line| lone[line].clone()).collect::<Vec<_>>();
        let kind = |line: usize| if lone[line].0 == OLD { CauseKind::Removed } else { CauseKind::Added };
        let Some(mut amounts) = self.amounts(neutrals, &out).filter(|_| !out.is_empty()) else {
            let kind = if lone.len() == 1 && self.blends(lone[0].0, &lone[0].1) { kind(0) } else { rest };
            return vec![Step { kind, lines: lone, amount }];
        };
        let is_all = self.meet(neutrals);
        amounts.truncate(out.len() + usize::from(!is_all));
        spread(amount, &mut amounts);
        let step = |(index, amount): (usize, f64)| match out.get(index) {
            Some(&line) => {
                // What matters only through this line, as a complement does through its credibility.
                let beside = kept.extract_if(.., |other| is_all && lone[*other].0 == lone[line].0);
                Step {
                    kind: kind(line),
                    lines: lines(&[line].into_iter().chain(beside).collect::<Vec<_>>()),
                    amount,
                }
            }
            None => Step { kind: rest, lines: lines(&kept), amount },
        };
        amounts.into_iter().enumerate().map(step).collect()
    }

    /// The effect of each line that is taken `out`, and last of what then still differs. It is the average
    /// over the old and new operands, and over taking the lines out forwards and backwards.
    fn amounts(&mut self, neutrals: &[Option<Neutral>], out: &[usize]) -> Option<Vec<f64>> {
        let sides: Vec<_> = self.lone().map(|(side, _)| side).collect();
        let mut amounts = vec![0.0; out.len() + 1];
        for (end, is_backwards) in [(OLD, false), (OLD, true), (NEW, false), (NEW, true)] {
            let mut state = vec![None; neutrals.len()];
            let mut values = [self.without(OLD, end, &state)?, self.without(NEW, end, &state)?];
            for turn in 0..out.len() {
                let index = if is_backwards { out.len() - 1 - turn } else { turn };
                let (line, side) = (out[index], sides[out[index]]);
                state[line] = neutrals[line];
                let value = self.without(side, end, &state)?;
                let rise = change(std::mem::replace(&mut values[side], value), value)?;
                amounts[index] += if side == OLD { rise } else { -rise } / 4.0;
            }
            amounts[out.len()] += change(values[OLD], values[NEW])? / 4.0;
        }
        Some(amounts)
    }

    /// Whether a formula only blends a line with what the other formula gives, as an average does.
    fn blends(&mut self, side: usize, cells: &[CellId]) -> bool {
        [OLD, NEW].into_iter().all(|end| {
            let other = self.value(1 - side, |_| end, &[]);
            let set: Vec<_> = cells.iter().map(|&cell| (cell, other.map(Reckoned::presumed))).collect();
            are_equal(self.value(side, |_| end, &set), other)
        })
    }
}
