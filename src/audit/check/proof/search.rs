//! Looks for digits that meet every claim of a part, or shows that there are none.
//!
//! It follows the straight lines of a sketch to their best margin. If that fails, and the sketch cannot
//! rule the digits in view out either, it splits them at a fork or in half, and looks at each piece.

use super::case::{Case, Guess, Task};
use super::parts::Parts;
use super::program::Move;
use super::quantity::{distance, moved};
use super::sketch::{Fork, Limits, Meaning, Site, Sketch};
use super::walk::View;
use crate::audit::check::range::Range;
use crate::model::CellId;
use crate::value::{Operator, Value};

/// How often the lines are drawn afresh at a better guess.
const ROUNDS: usize = 3;
/// The places that a guess has beyond the printed ones.
const HIDDEN_PLACES: i32 = 9;
/// With more forks than this, half of them are first tried as the guess has them.
const FEW_FORKS: usize = 4;

/// The work that may still be done. It is counted, never timed, so that every machine gives the same answer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    left: u64,
    /// The most that one part may take, and what each of its cells adds to that.
    for_a_part: [u64; 2],
}

impl Budget {
    /// For deciding a case. It grows in line with the exhibit.
    pub(super) fn to_decide(case: &Case<'_>) -> Self {
        Self { left: 10_000_000 + 20_000 * case.ranks.len() as u64, for_a_part: [4_000_000, 20_000] }
    }

    /// For the many small searches that narrow a conflict or try suspects.
    pub(super) fn to_explain(case: &Case<'_>) -> Self {
        Self { left: 30_000_000 + 5_000 * case.ranks.len() as u64, for_a_part: [200_000, 3_000] }
    }

    /// Takes the steps, and says whether they were there to take.
    pub(super) fn spend(&mut self, steps: u64) -> bool {
        self.left = self.left.saturating_sub(steps);
        !self.is_spent()
    }

    pub(super) fn is_spent(&self) -> bool {
        self.left == 0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Finding {
    Digits(Guess),
    Impossible,
    Undecided,
}

/// Some of a part's digits, to be looked through.
#[derive(Clone)]
struct Piece {
    limits: Limits,
    guess: Guess,
    /// It is a short cut into digits that other pieces cover.
    is_hunch: bool,
}

pub(super) struct Search<'p> {
    parts: &'p Parts<'p>,
    part: &'p [Task],
    budget: Budget,
}

impl<'p> Search<'p> {
    /// Runs `work` on a part, within that part's share of the budget.
    pub(super) fn of<T>(
        parts: &'p Parts<'p>,
        part: &'p [Task],
        budget: &mut Budget,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let share = budget.left.min(budget.for_a_part[0] + budget.for_a_part[1] * part.len() as u64);
        let mut search = Self { parts, part, budget: Budget { left: share, ..*budget } };
        let outcome = work(&mut search);
        budget.spend(share - search.budget.left);
        outcome
    }

    pub(super) fn sketch(&mut self, guess: &Guess, view: View<'_>) -> Sketch {
        let sketch = self.parts.walk(self.part, guess, view).sketch;
        self.budget.spend(sketch.steps);
        sketch
    }

    /// Asks a program of the sketch, if the budget has room for it.
    pub(super) fn ask<T>(&mut self, sketch: &Sketch, question: impl FnOnce(&Sketch) -> T) -> Option<T> {
        self.budget.spend(sketch.program_steps()).then(|| question(sketch))
    }

    fn works(&mut self, guess: &Guess) -> bool {
        let sketch = self.sketch(guess, View::Guess);
        sketch.refuted.is_empty() && !sketch.is_blind
    }

    pub(super) fn run(&mut self, start: &Guess) -> Finding {
        let guess = self.parts.share(self.part, start);
        if self.works(&guess) {
            return Finding::Digits(guess);
        }
        let mut pending = vec![Piece { limits: Limits::default(), guess, is_hunch: false }];
        let mut is_thorough = true;
        while let Some(mut piece) = pending.pop() {
            match self.look(&mut piece) {
                Ok(Finding::Impossible) => {}
                Ok(finding) => return finding,
                Err(sketch) => {
                    let pieces = self.split(&piece, &sketch);
                    is_thorough &= piece.is_hunch || !pieces.is_empty();
                    pending.extend(pieces.into_iter().rev());
                }
            }
        }
        if is_thorough { Finding::Impossible } else { Finding::Undecided }
    }

    /// What is found in a piece without splitting it; or else the sketch at its last guess.
    fn look(&mut self, piece: &mut Piece) -> Result<Finding, Sketch> {
        let mut round = 0;
        loop {
            let sketch = self.sketch(&piece.guess, View::Within(&piece.limits));
            if !sketch.refuted.is_empty() {
                return Ok(Finding::Impossible);
            } else if round >= ROUNDS {
                return Err(sketch);
            }
            let Some(best) = self.ask(&sketch, Sketch::best_move) else { return Ok(Finding::Undecided) };
            let margin = best.as_ref().map_or(-1.0, |best| best.margin);
            if margin <= 0.0 && self.ask(&sketch, Sketch::is_impossible) == Some(true) {
                return Ok(Finding::Impossible);
            }
            piece.guess = self.after(&sketch, &piece.guess, best.as_ref(), 1.0);
            // With no margin, only an exact half or an exact equality will do, and those have few digits.
            let lengths: &[i32] =
                if margin.abs() < 1e-4 { &[HIDDEN_PLACES, 1, 2, 4] } else { &[HIDDEN_PLACES] };
            if let Some(digits) =
                lengths.iter().find_map(|&places| self.cut_to(&piece.guess, places, &sketch))
            {
                return Ok(Finding::Digits(digits));
            }
            // Drawing the lines again mends a bend, but not a jump.
            round += if sketch.forks.is_empty() && best.is_some() { 1 } else { ROUNDS };
        }
    }

    /// The guess after a share of a move.
    pub(super) fn after(&self, sketch: &Sketch, guess: &Guess, best: Option<&Move>, share: f64) -> Guess {
        let mut guess = guess.clone();
        for (index, unknown) in sketch.unknowns.iter().enumerate() {
            if let Meaning::Input(cell, at) = unknown.meaning {
                let value = moved(at, best.map_or(0.0, |best| best.by[index] * share)).unwrap_or(at);
                guess.insert(cell, self.shortened(cell, value, HIDDEN_PLACES));
            }
        }
        guess
    }

    /// An input's value with so many places past its printed ones, and within its room.
    fn shortened(&self, cell: CellId, value: Value, hidden: i32) -> Value {
        let room = self.parts.case.rooms[&cell];
        let stair = super::stair::Stair::nearest((room.places + hidden).min(28));
        let inside =
            stair.results_in(room.range).filter(|range| range.low <= range.high).unwrap_or(room.range);
        stair.result(value).unwrap_or(value).max(inside.low).min(inside.high)
    }

    /// The guess with so many hidden places, if it then works. Cutting digits off breaks a sum that
    /// must be exact, so one input of each makes up the difference.
    fn cut_to(&mut self, guess: &Guess, hidden: i32, sketch: &Sketch) -> Option<Guess> {
        let mut cut: Guess =
            guess.iter().map(|(&cell, &value)| (cell, self.shortened(cell, value, hidden))).collect();
        for row in sketch.rows.iter().filter(|row| row.allowed.width() == 0.0) {
            let input = |&(unknown, slope): &(u32, f64)| match sketch.unknowns[unknown as usize].meaning {
                Meaning::Input(cell, at) => Some((cell, slope, slope * distance(at, cut[&cell])?)),
                _ => None,
            };
            let Some(inputs) = row.slopes.iter().map(input).collect::<Option<Vec<_>>>() else { continue };
            let lacking = row.allowed.low - inputs.iter().map(|(.., part)| part).sum::<f64>();
            let mended = |&(cell, slope, _): &(CellId, f64, f64)| {
                let value = moved(cut[&cell], lacking / slope)?;
                self.parts.case.rooms[&cell]
                    .range
                    .contains(value)
                    .then(|| (cell, self.shortened(cell, value, hidden + 1)))
            };
            cut.extend(inputs.iter().find_map(mended));
        }
        self.works(&cut).then_some(cut)
    }

    /// Digits that work as well, with fewer places and fewer inputs moved.
    pub(super) fn simplest(&mut self, digits: Guess) -> Guess {
        let rooms = &self.parts.case.rooms;
        let sketch = self.sketch(&digits, View::Within(&Limits::default()));
        let mut digits =
            (0..HIDDEN_PLACES).find_map(|hidden| self.cut_to(&digits, hidden, &sketch)).unwrap_or(digits);
        for index in 0..digits.len() {
            let typed = digits.get_index(index).map_or(digits[index], |(cell, _)| rooms[cell].typed);
            let found = std::mem::replace(&mut digits[index], typed);
            if found != typed && (self.budget.is_spent() || !self.works(&digits)) {
                digits[index] = found;
            }
        }
        digits
    }

    /// Pieces that cover this one between them, the likeliest first.
    fn split(&self, piece: &Piece, sketch: &Sketch) -> Vec<Piece> {
        let narrowed = |limits: &mut dyn Iterator<Item = (Site, Range)>, is_hunch: bool| {
            let mut piece = Piece { is_hunch: is_hunch || piece.is_hunch, ..piece.clone() };
            piece.limits.extend(limits);
            piece
        };
        let forks = by_influence(sketch);
        let Some(fork) = forks.first() else { return self.halves(piece, sketch) };
        let likely =
            |fork: &Fork| (fork.site, Range::point(fork.at.max(fork.results.low).min(fork.results.high)));
        let hunch = (forks.len() > FEW_FORKS)
            .then(|| narrowed(&mut forks[..forks.len() / 2].iter().map(likely), true));
        if piece.is_hunch && hunch.is_some() {
            return hunch.into_iter().collect();
        }
        let (at, beside) = (likely(fork).1.low, |way| fork.stair.beside(likely(fork).1.low, way));
        let sides = [
            beside(Operator::Add).map(|low| Range { low, ..fork.results }),
            beside(Operator::Subtract).map(|high| Range { high, ..fork.results }),
        ];
        let mut ranges: Vec<_> =
            sides.into_iter().flatten().filter(|range| range.low <= range.high).collect();
        // Two figures are seldom exactly equal.
        ranges.insert(
            if fork.rounding.is_none() && at == 0.into() { ranges.len() } else { 0 },
            Range::point(at),
        );
        hunch
            .into_iter()
            .chain(ranges.into_iter().map(|range| narrowed(&mut [(fork.site, range)].into_iter(), false)))
            .collect()
    }

    /// Splits the input that is widest for its size, since that is what bends the lines.
    fn halves(&self, piece: &Piece, sketch: &Sketch) -> Vec<Piece> {
        let inputs = sketch.unknowns.iter().filter_map(|unknown| match unknown.meaning {
            Meaning::Input(cell, at) if unknown.spread.width() > 1e-4 * unknown.scale => {
                let size = distance(0.into(), at)?.abs().max(unknown.scale);
                Some((cell, at, unknown.spread, unknown.spread.width() / size))
            }
            _ => None,
        });
        let Some((cell, at, spread, _)) = inputs.max_by(|a, b| a.3.total_cmp(&b.3)) else {
            return Vec::new();
        };
        let whole =
            piece.limits.get(&Site::Input(cell)).copied().unwrap_or(self.parts.case.rooms[&cell].range);
        let point = |share: f64| {
            moved(at, spread.low + share * spread.width()).unwrap_or(at).max(whole.low).min(whole.high)
        };
        let half = |(range, middle): (Range, Value)| {
            let mut half = piece.clone();
            half.limits.insert(Site::Input(cell), range);
            half.guess.insert(cell, middle);
            half
        };
        let mut halves = [
            (Range { high: point(0.5), ..whole }, point(0.25)),
            (Range { low: point(0.5), ..whole }, point(0.75)),
        ];
        halves.rotate_left(usize::from(at > point(0.5)));
        halves.map(half).into()
    }
}

/// The forks, those whose jumps move the rows most first. A test's may move anything.
fn by_influence(sketch: &Sketch) -> Vec<Fork> {
    let mut influence = vec![0.0_f64; sketch.unknowns.len()];
    for row in &sketch.rows {
        for &(unknown, slope) in &row.slopes {
            let own = slope.abs() * sketch.unknowns[unknown as usize].scale / row.scale;
            influence[unknown as usize] = influence[unknown as usize].max(own);
        }
    }
    let of = |fork: &Fork| fork.rounding.map_or(f64::INFINITY, |unknown| influence[unknown as usize]);
    let mut forks = sketch.forks.clone();
    forks.sort_by(|a, b| of(b).total_cmp(&of(a)));
    forks
}

impl Case<'_> {
    /// Searches every part in turn, from `start`.
    pub(super) fn search(&self, start: &Guess, budget: &mut Budget) -> Finding {
        let parts = Parts::of(self, start);
        let (mut digits, mut is_decided) = (start.clone(), budget.spend(parts.steps));
        for part in &parts.parts {
            match Search::of(&parts, part, budget, |search| search.run(start)) {
                Finding::Digits(found) => digits.extend(found),
                Finding::Impossible => return Finding::Impossible,
                Finding::Undecided => is_decided = false,
            }
        }
        if is_decided { Finding::Digits(digits) } else { Finding::Undecided }
    }
}
