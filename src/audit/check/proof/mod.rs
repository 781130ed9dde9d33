//! The proof: one set of hidden digits under which the evaluator gives every filed figure, or the reason there is none.
//!
//! `walk` sketches a `case` with bounded errors, `program` asks linear programs of the sketch, and `search`
//! splits it where they cannot decide. Digits count only once the ordinary evaluator has confirmed them.

mod calls;
mod case;
mod conflict;
mod parts;
mod program;
mod quantity;
mod search;
mod sketch;
mod stair;
mod suspects;
mod tables;
mod walk;

pub(super) use suspects::Blame;

use super::hidden::{Hidden, hidden};
use super::slips::Correction;
use super::{Tie, Verdict};
use crate::diagnostic::Messages;
use crate::eval::{Precision, Results};
use crate::figures::Provenance;
use crate::model::{CellId, Map, Role};
use crate::value::Value;
use case::{Case, Claim, Guess, Room, Task};
use parts::Parts;
use search::{Budget, Finding, Search};
use suspects::Remedy;

/// What each figure that would still need hidden digits takes from a suspect's weight.
const INEXACT: f64 = 0.5;
/// The suspects that are looked for, of which the likeliest are kept.
const CANDIDATES: usize = 400;

pub(super) enum Outcome {
    /// The inputs that had to move, and the misprints that later figures follow, with their values.
    Proved(Map<CellId, Value>),
    /// Digits exist, but only if these inputs hide some.
    Doubtful(Vec<CellId>),
    Undecided,
    Impossible {
        figures: Vec<CellId>,
        reason: String,
        suspects: Vec<Suspicion>,
    },
}

pub(super) struct Suspicion {
    pub(super) cell: CellId,
    pub(super) blame: Blame,
    pub(super) correction: Correction,
}

impl Case<'_> {
    /// What the ordinary evaluator makes of the digits, if it takes them and gives every claim.
    fn evaluated(&self, digits: &Guess) -> Option<Results> {
        let mut inputs = self.results.inputs.clone();
        for (&cell, room) in &self.rooms {
            let value = Some(digits.get(&cell).copied().unwrap_or(room.typed))
                .filter(|&value| room.range.contains(value))?;
            inputs.fix(cell, Some(value));
        }
        let mut messages = Messages::default();
        let results = inputs.compute(Precision::AsFiled, &mut messages);
        let is_met =
            |(&cell, claim): (&CellId, &Claim)| results.at(cell).is_some_and(|value| claim.is_met_by(value));
        (!messages.has_errors() && self.claims.iter().all(is_met)).then_some(results)
    }

    /// Confirmed digits, as few and as short as are readily found.
    fn prove(&self, budget: &mut Budget) -> Finding {
        let none = Guess::default();
        if self.evaluated(&none).is_some() {
            return Finding::Digits(none);
        }
        let found = match self.search(&none, budget) {
            Finding::Digits(found) => found,
            other => return other,
        };
        let parts = Parts::of(self, &none);
        let mut simplest = found.clone();
        for part in &parts.parts {
            simplest.extend(Search::of(&parts, part, budget, |search| {
                search.simplest(parts.share(part, &found))
            }));
        }
        [simplest, found]
            .into_iter()
            .find(|digits| self.evaluated(digits).is_some())
            .map_or(Finding::Undecided, Finding::Digits)
    }

    fn with_closed(&self, cells: &[CellId]) -> Self {
        let mut case = self.clone();
        cells.iter().for_each(|cell| case.rooms[cell] = case.rooms[cell].closed());
        case
    }

    fn moved(&self, mut digits: Guess) -> Map<CellId, Value> {
        digits.retain(|cell, value| *value != self.rooms[cell].typed);
        let followed = self.rooms.iter().filter(|(cell, _)| self.results.live_formula(**cell).is_some());
        followed.for_each(|(&cell, room)| _ = digits.entry(cell).or_insert(room.typed));
        digits.sort_unstable_keys();
        digits
    }
}

pub(super) struct Prover<'a> {
    results: &'a Results,
    ties: &'a [Tie],
    ranks: Vec<u32>,
    /// Every input that stands in a file, with what it hides.
    inputs: Map<CellId, Hidden>,
}

impl<'a> Prover<'a> {
    pub(super) fn new(results: &'a Results, provenance: Provenance, ties: &'a [Tie]) -> Self {
        let mut ranks = vec![0; results.model().cells.len()];
        (0..).zip(&results.plan().order).for_each(|(rank, cell)| ranks[cell.index()] = rank);
        let inputs = results.model().all_cells().filter(|&cell| results.model().role(cell) == Role::Input);
        let inputs = inputs.filter_map(|cell| Some((cell, hidden(results, provenance, cell)?))).collect();
        Self { results, ties, ranks, inputs }
    }

    fn room(&self, cell: CellId) -> Room {
        let own = self.inputs[&cell];
        Room { typed: own.typed, places: own.places, range: own.range() }
    }

    fn errata(&self) -> impl Iterator<Item = &'a Tie> + Clone {
        let is_read = |tie: &&Tie| {
            self.results.live_formula(tie.cell).is_some() && !self.results.dependents(tie.cell).is_empty()
        };
        self.ties.iter().filter(|tie| tie.verdict == Verdict::Erratum).filter(is_read)
    }

    /// What a misprint stands for, if the figures after it were worked out from the print.
    fn misprint(&self, tie: &Tie) -> Room {
        let room = Room::printed(tie.filed, tie.printed.printed_places());
        if self.results.plan().places(tie.cell).is_some_and(|own| own <= room.places) {
            room.closed()
        } else {
            room
        }
    }

    /// The case in which later figures follow the print of these misprints, and the truth of the others.
    fn case(&self, followed: &[&Tie]) -> Case<'_> {
        let loose = self
            .inputs
            .keys()
            .map(|&cell| (cell, self.room(cell)))
            .filter(|(_, room)| !room.range.is_point());
        let claim = |tie: &Tie| (tie.cell, Claim { filed: tie.filed, places: tie.printed.printed_places() });
        Case {
            results: self.results,
            ranks: &self.ranks,
            rooms: loose.chain(followed.iter().map(|tie| (tie.cell, self.misprint(tie)))).collect(),
            claims: self.ties.iter().filter(|tie| tie.verdict != Verdict::Erratum).map(claim).collect(),
            requirements: (0..self.results.plan().requirements.len())
                .filter(|&index| self.results.term(&self.results.plan().requirements[index].term).is_some())
                .collect(),
            misprints: Map::default(),
        }
    }

    /// The ways of reading the misprints that are tried, the likeliest first.
    fn readings(&self) -> Vec<Case<'_>> {
        let model = self.results.model();
        let is_followed = |erratum: &&Tie| {
            self.ties.iter().any(|tie| tie.inherited_from.as_deref() == Some(&model.reference(erratum.cell)))
        };
        let mut sets: Vec<Vec<_>> = vec![self.errata().filter(is_followed).collect()];
        for set in [Vec::new(), self.errata().collect()] {
            sets.extend(
                (set.len() != sets[0].len() && set.len() != sets[sets.len() - 1].len()).then_some(set),
            );
        }
        sets.iter().map(|followed| self.case(followed)).collect()
    }

    pub(super) fn outcome(&self) -> Outcome {
        let readings = self.readings();
        let budget = || Budget::to_decide(&readings[0]);
        let doubtful: Vec<_> =
            self.inputs.iter().filter(|(_, own)| own.is_doubtful()).map(|(&cell, _)| cell).collect();
        let mut findings = Vec::new();
        for case in &readings {
            match case.with_closed(&doubtful).prove(&mut budget()) {
                Finding::Digits(digits) => return Outcome::Proved(case.moved(digits)),
                finding => findings.push(finding),
            }
        }
        for (case, finding) in readings.iter().zip(&mut findings).filter(|_| !doubtful.is_empty()) {
            *finding = case.prove(&mut budget());
            if let Finding::Digits(digits) = finding {
                return self.least_doubtful(case, digits.clone(), &doubtful, &mut budget());
            }
        }
        let mut widest = self.case(&[]);
        widest.misprints = self.errata().map(|tie| (tie.cell, self.misprint(tie))).collect();
        let is_impossible = match widest.misprints.len() {
            0 => findings[0] == Finding::Impossible,
            _ => widest.search(&Guess::default(), &mut budget()) == Finding::Impossible,
        };
        if is_impossible { self.explained(&widest, &readings[0]) } else { Outcome::Undecided }
    }

    /// Does without each doubtful input in turn, so as to name only those that are needed.
    fn least_doubtful(
        &self,
        case: &Case<'_>,
        mut digits: Guess,
        doubtful: &[CellId],
        budget: &mut Budget,
    ) -> Outcome {
        let is_moved = |digits: &Guess, cell: &CellId| {
            digits.get(cell).is_some_and(|value| *value != case.rooms[cell].typed)
        };
        let (moved, mut closed): (Vec<_>, Vec<_>) = doubtful.iter().partition(|cell| is_moved(&digits, cell));
        for &cell in &moved {
            closed.push(cell);
            match (!budget.is_spent()).then(|| case.with_closed(&closed).prove(budget)) {
                Some(Finding::Digits(fewer)) => digits = fewer,
                _ => _ = closed.pop(),
            }
        }
        let needed: Vec<_> = moved.into_iter().filter(|cell| is_moved(&digits, cell)).collect();
        if needed.is_empty() { Outcome::Proved(case.moved(digits)) } else { Outcome::Doubtful(needed) }
    }

    fn show(&self, cell: CellId, value: Value) -> String {
        let tie = self.ties.binary_search_by_key(&cell, |tie| tie.cell);
        tie.map_or_else(|_| value.to_string(), |index| self.ties[index].show(value))
    }

    /// The conflict in a case that is impossible, and the suspects in its likeliest reading.
    fn explained(&self, case: &Case<'_>, likeliest: &Case<'_>) -> Outcome {
        let (parts, failed, _) = survey(case);
        let Some(&first) = failed.first() else { return Outcome::Undecided };
        let mut budget = Budget::to_explain(case);
        let conflict = case.smallest_conflict(&parts.parts[first], &mut budget);
        let figures: Vec<_> = conflict.claims.keys().copied().collect();
        let mut budget = Budget::to_explain(case);
        let reason = conflict.reason(&|cell, value| self.show(cell, value), &mut budget);
        Outcome::Impossible { suspects: self.suspects(likeliest, &figures), figures, reason }
    }

    /// A single culprit is one of the conflict's figures or an input behind them, and bears on every part that fails.
    fn suspects(&self, case: &Case<'_>, conflict: &[CellId]) -> Vec<Suspicion> {
        let (parts, failed, start) = survey(case);
        let ground = case
            .common_ground(&failed.iter().map(|&index| &parts.parts[index][..]).collect::<Vec<&[Task]>>());
        let behind: foldhash::HashSet<_> = case.upstream(conflict.to_vec(), |_| false).into_iter().collect();
        let mut budget = Budget::to_explain(case);
        let filed = conflict.iter().filter(|&&cell| ground.binary_search(&case.original(cell)).is_ok());
        let inputs = ground.iter().filter(|cell| behind.contains(cell) && self.inputs.contains_key(*cell));
        let candidates =
            filed.map(|&cell| (cell, Blame::Filed)).chain(inputs.map(|&cell| (cell, Blame::Input)));
        let confirmed = |(cell, blame): (CellId, Blame)| {
            let remedy = match blame {
                _ if !budget.spend(10 * self.ranks.len() as u64) => None,
                Blame::Filed => case.refiled(cell, &start, &mut budget),
                Blame::Input => case.retyped(cell, self.room(cell), &start, &mut budget),
            };
            let Remedy { cell, blame, mut correction, case, digits } = remedy?;
            case.evaluated(&digits)?;
            let typed = Case { claims: Map::default(), ..case.clone() }.evaluated(&Guess::default());
            let is_exact = |&(&cell, claim): &(&CellId, &Claim)| {
                typed.as_ref().and_then(|typed| typed.at(cell)).is_some_and(|value| claim.is_met_by(value))
            };
            correction.weight += INEXACT * case.claims.iter().filter(is_exact).count() as f64;
            Some(Suspicion { cell, blame, correction })
        };
        let mut suspects: Vec<_> = candidates.take(CANDIDATES).filter_map(confirmed).collect();
        suspects.sort_by(|a, b| b.correction.weight.total_cmp(&a.correction.weight));
        suspects
    }
}

/// A case's parts, which of them are impossible, and digits for the others.
fn survey<'c>(case: &'c Case<'c>) -> (Parts<'c>, Vec<usize>, Guess) {
    let (none, mut budget) = (Guess::default(), Budget::to_decide(case));
    let (parts, mut failed, mut digits) = (Parts::of(case, &none), Vec::new(), Guess::default());
    for (index, part) in parts.parts.iter().enumerate() {
        match Search::of(&parts, part, &mut budget, |search| search.run(&none)) {
            Finding::Digits(found) => digits.extend(found),
            Finding::Impossible => failed.push(index),
            Finding::Undecided => {}
        }
    }
    (parts, failed, digits)
}
