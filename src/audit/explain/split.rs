//! Splits one figure's change between its formula, its operands and its own rounding.

use foldhash::HashMap;

use super::formula::{Bench, Formulas, Neutrals, Step};
use super::ground::{Ground, Survey};
use super::leaves::given_as;
use super::slopes::{change, mean_slope, spread};
use super::{CauseKind, Either, NEW, OLD, Pair, shapley};
use crate::audit::matching::Matching;
use crate::model::LineId;
use crate::plan::Term;
use crate::value::Operator;
use crate::value::arithmetic::to_float;

/// Every subset of a formula's lines is evaluated, so they must be few: fewer still on a very long line.
const MOST_LINES: u32 = 7;
const MOST_STEPS: usize = 500_000;

/// The parts of a figure's change, in the figure's own units. They add up to it.
#[derive(Default)]
pub(super) struct Split {
    /// Each operand of a line that moved, and how far the figure moves for each unit of that.
    pub(super) operands: Vec<(Pair, f64)>,
    /// What is owed to no operand.
    pub(super) steps: Vec<Step>,
    /// Operands that changed together with the formula.
    pub(super) bound: Vec<Pair>,
    /// Keys of the operands that only one formula reads.
    pub(super) unpaired: Vec<Either>,
    pub(super) rounding: f64,
}

pub(super) struct Splitter<'m> {
    matching: &'m Matching<'m>,
    pub(super) survey: Survey<'m>,
    bench: Bench<'m>,
    /// By line and number of lone lines, what the search for its last figure found.
    neutrals: HashMap<(LineId, usize), Option<Neutrals>>,
    has_same_method: HashMap<LineId, bool>,
}

impl Matching<'_> {
    /// How far a figure moved, or 0 if that is no number.
    pub(super) fn movement(&self, [old, new]: Pair) -> f64 {
        self.old.at(old).zip(self.new.at(new)).and_then(|(old, new)| change(old, new)).unwrap_or(0.0)
    }

    /// Shares `total` among figures by their slopes in the two exhibits, and gives each one's share for
    /// each unit that it moved. One that stood still has its slope, for it may hide causes that cancel.
    pub(super) fn rates(&self, total: f64, pairs: &[Pair], slope: impl Fn(Pair) -> f64) -> Vec<(Pair, f64)> {
        let (still, moved): (Vec<_>, Vec<_>) =
            pairs.iter().map(|&pair| (pair, self.movement(pair))).partition(|(_, by)| *by == 0.0);
        let mut shares: Vec<_> = moved.iter().map(|&(pair, by)| slope(pair) * by).collect();
        spread(total, &mut shares);
        let moved = moved.into_iter().zip(shares).map(|((pair, by), share)| (pair, share / by));
        let still = still
            .into_iter()
            .filter(|&(pair, _)| given_as(self, pair).is_none())
            .map(|(pair, _)| (pair, slope(pair)));
        moved.chain(still).collect()
    }
}

impl<'m> Splitter<'m> {
    pub(super) fn new(matching: &'m Matching<'m>) -> Self {
        Self {
            matching,
            survey: Survey::new(matching),
            bench: Bench::new(matching.sides()),
            neutrals: HashMap::default(),
            has_same_method: HashMap::default(),
        }
    }

    pub(super) fn split(&mut self, figure: Pair) -> Split {
        let amount = self.matching.movement(figure);
        let whole =
            |kind| Split { steps: vec![Step { kind, lines: Vec::new(), amount }], ..Split::default() };
        match given_as(self.matching, figure) {
            Some(kind) => whole(kind),
            // Some mix of the old and new operands has no value.
            None => self.by_formulas(figure).unwrap_or_else(|| whole(CauseKind::Mixed)),
        }
    }

    /// The lines of operands that moved. Those past the number that can be afforded go together.
    fn moved_lines(&self, figure: Pair, ground: &mut Ground) {
        let matching = self.matching;
        let size = matching.new.plan().formula(figure[NEW]).map_or(1, Term::size) + ground.inner[NEW].len();
        let steps = size * matching.new.model().line_of(figure[NEW]).shape.len();
        let most = (MOST_STEPS / steps).max(8).ilog2().min(MOST_LINES) as usize;
        // The lines that did not move are kept, last, as a sign that the formulas have ground in common.
        let has_moved = |pairs: &Vec<Pair>| pairs.iter().any(|&pair| matching.movement(pair) != 0.0);
        let (mut moved, still): (Vec<_>, Vec<_>) = ground.shared.drain(..).partition(has_moved);
        if moved.len() > most {
            moved = vec![moved.concat()];
        }
        moved.push(still.concat());
        ground.shared = moved;
    }

    fn by_formulas(&mut self, figure: Pair) -> Option<Split> {
        let (matching, mut ground) = (self.matching, self.survey.ground(figure));
        self.moved_lines(figure, &mut ground);
        let lines = ground.shared.len() - 1;
        let mut formulas = Formulas { bench: &mut self.bench, figure, ground: &ground };
        // The formula is one more cause after the lines, if both formulas can take either's operands.
        let (start, fair) = (matching.old.at(figure[OLD])?, ground.fair_sides());
        let mut outcome = |side: usize, set: usize| {
            let value = formulas.value(side, |line| set >> line & 1, &[])?;
            Operator::Subtract.apply(value, start).ok()?.as_number()
        };
        let sets = fair.iter().flat_map(|&side| (0..1 << lines).map(move |set| (side, set)));
        let outcomes = sets.map(|(side, set)| outcome(side, set)).collect::<Option<Vec<_>>>()?;
        let mut shares: Vec<_> = shapley::shares(&outcomes)?.into_iter().map(to_float).collect();
        if let (&[side], false) = (fair, ground.agrees) {
            // The other formula meets this one on its own operands.
            let set = if side == OLD { (1 << lines) - 1 } else { 0 };
            shares.push(to_float(outcome(NEW, set)?.checked_sub(outcome(OLD, set)?)?));
        }
        let mut rounding = matching.movement(figure) - shares.iter().sum::<f64>();

        let has_long_line = ground.shared[..lines].iter().any(|pairs| pairs.len() > 1);
        let states = fair.iter().filter(|_| has_long_line).flat_map(|&side| [(side, OLD), (side, NEW)]);
        let slopes: Vec<_> = states.map(|(side, end)| (side, formulas.slopes(side, end))).collect();
        let slope = |pair| mean_slope(&slopes, pair);
        let operands = ground.shared[..lines].iter().zip(&shares);
        let operands: Vec<_> =
            operands.flat_map(|(pairs, &share)| matching.rates(share, pairs, slope)).collect();

        let mut steps = match shares.get(lines) {
            Some(&amount) if amount != 0.0 => self.steps(figure, &ground, amount),
            _ => Vec::new(),
        };
        if let ([], [only]) = (&operands[..], &mut steps[..]) {
            only.amount += std::mem::take(&mut rounding);
        }
        ground.bound.retain(|&pair| matching.movement(pair) != 0.0);
        Some(Split { operands, steps, bound: ground.bound, unpaired: ground.unpaired, rounding })
    }

    /// The parts of the effect of a new formula.
    fn steps(&mut self, figure: Pair, ground: &Ground, amount: f64) -> Vec<Step> {
        let matching = self.matching;
        let sides = matching.sides();
        let [old, new] = [OLD, NEW].map(|side| sides[side].model()[figure[side]].line);
        let is_same = *self.has_same_method.entry(new).or_insert_with(|| {
            let right_side = |side: usize| {
                let definition = sides[side].model().definition_of(figure[side]);
                definition.text.at(definition.right_side())
            };
            match matching.new.model().is_working(figure[NEW]) {
                true => right_side(OLD) == right_side(NEW),
                false => matching.has_same_method(old, new),
            }
        });
        let mut formulas = Formulas { bench: &mut self.bench, figure, ground };
        let key = (new, ground.lone[OLD].len() + ground.lone[NEW].len());
        let is_short = matching.new.model()[new].shape.len() <= 100;
        let found = match self.neutrals.get(&key) {
            _ if key.1 == 0 => None,
            Some(Some(last)) if formulas.meet(last) => Some(last.clone()),
            Some(None) if !is_short => None,
            _ => formulas.search(),
        };
        self.neutrals.insert(key, found.clone());
        let neutrals = found.unwrap_or_else(|| formulas.outermost());
        formulas.steps(amount, &neutrals, if is_same { CauseKind::Keys } else { CauseKind::Method })
    }
}
