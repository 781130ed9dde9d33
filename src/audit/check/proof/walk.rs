//! Walks the formulas with quantities in place of values, and sketches what the claims ask of the digits.
//!
//! A line that is rounded and filed is held at its filed value, which is what cuts an exhibit into small parts.

use std::cmp::Ordering;

use foldhash::HashMap;

use super::case::{Case, Claim, Demands, Guess, Room, Task};
use super::quantity::{Quantity, Spread, distance};
use super::sketch::{Fork, Limits, Meaning, Row, Site, Sketch};
use super::stair::Stair;
use crate::audit::check::range::Range;
use crate::functions::Rule;
use crate::model::CellId;
use crate::plan::{Term, TermKind};
use crate::value::arithmetic::to_float;
use crate::value::rounding::Direction;
use crate::value::{Operator, Precedence, Value};

/// The cells that are not as the typed inputs make them. None is a cell with no value.
pub(super) type Quantities = HashMap<CellId, Option<Quantity>>;

/// Which digits a walk is about.
#[derive(Clone, Copy)]
pub(super) enum View<'a> {
    /// The guess alone.
    Guess,
    /// All within these limits.
    Within(&'a Limits),
}

pub(super) struct Walk<'a> {
    case: &'a Case<'a>,
    demands: &'a Demands,
    /// What an earlier walk through the whole exhibit found.
    settled: &'a Quantities,
    guess: &'a Guess,
    view: View<'a>,
    task: Task,
    /// It is in a branch that may not be taken, where nothing can be demanded.
    pub(super) is_tentative: bool,
    pub(super) quantities: Quantities,
    pub(super) sketch: Sketch,
}

/// How two quantities compare.
#[derive(Clone, Copy)]
pub(super) struct Order {
    /// At the guess, or as near to that as the limits allow.
    pub(super) likely: Ordering,
    least: Ordering,
    most: Ordering,
}

impl Order {
    /// Whether a test holds, as far as that is settled.
    pub(super) fn settles(self, test: impl Fn(Ordering) -> bool) -> Option<bool> {
        let all = [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter();
        let mut answers = all.filter(|order| (self.least..=self.most).contains(order)).map(&test);
        answers.all(|answer| answer == test(self.likely)).then(|| test(self.likely))
    }
}

fn holds(operator: Operator, order: Ordering) -> bool {
    operator.apply((order as i64).into(), 0.into()) == Ok(Value::truth(true))
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        case: &'a Case<'a>,
        demands: &'a Demands,
        settled: &'a Quantities,
        guess: &'a Guess,
        view: View<'a>,
    ) -> Self {
        let (quantities, sketch, task) = (Quantities::default(), Sketch::default(), Task::Requirement(0));
        Self { case, demands, settled, guess, view, task, is_tentative: false, quantities, sketch }
    }

    pub(super) fn through(mut self, tasks: &[Task]) -> Self {
        tasks.iter().for_each(|&task| self.visit(task));
        self
    }

    pub(super) fn visit(&mut self, task: Task) {
        self.task = task;
        self.sketch.steps += 8;
        let is_known = match task {
            Task::Cell(cell) => {
                let quantity = self.cell(cell);
                let is_known = quantity.is_some();
                let typed = self.case.results.at(cell);
                let is_as_typed =
                    quantity.as_ref().is_some_and(|own| own.is_fixed() && Some(own.at) == typed);
                if !is_as_typed || self.settled.contains_key(&cell) {
                    self.quantities.insert(cell, quantity);
                }
                is_known
            }
            Task::Requirement(index) => {
                let term = &self.case.results.plan().requirements[index].term;
                !self.reads_moved(term) || self.require(term).is_some()
            }
        };
        self.sketch.is_blind |= !is_known;
    }

    fn moved(&self, cell: CellId) -> Option<&Option<Quantity>> {
        self.quantities.get(&cell).or_else(|| self.settled.get(&cell))
    }

    fn reads_moved(&self, term: &Term) -> bool {
        let is_moved = |cell: CellId| self.moved(cell).is_some() || self.case.misprints.contains_key(&cell);
        let mut found = false;
        term.walk(&mut |part| found = found || part.as_cell().is_some_and(is_moved));
        found
    }

    pub(super) fn quantity(&self, cell: CellId) -> Option<Quantity> {
        self.moved(cell).cloned().unwrap_or_else(|| self.case.results.at(cell).map(Quantity::from))
    }

    fn limit(&self, site: Site) -> Option<Range> {
        match self.view {
            View::Within(limits) if !self.is_tentative => limits.get(&site).copied(),
            _ => None,
        }
    }

    fn given(&mut self, cell: CellId, room: Room) -> Option<Quantity> {
        let Range { low, high } = self.limit(Site::Input(cell)).unwrap_or(room.range);
        let at = self.guess.get(&cell).copied().unwrap_or(room.typed).max(low).min(high);
        if low == high || matches!(self.view, View::Guess) {
            return Some(at.into());
        }
        let spread = Spread { low: distance(at, low)?, high: distance(at, high)? };
        let scale = to_float(Range::unit(room.places)) / 2.0;
        Some(Quantity::of_unknown(at, self.sketch.unknown(Meaning::Input(cell, at), spread, scale), spread))
    }

    fn cell(&mut self, cell: CellId) -> Option<Quantity> {
        let plan = self.case.results.plan();
        let claims = self.demands.get(&cell).map_or(&[][..], Vec::as_slice);
        let rounding = plan.places(cell).map(Stair::nearest);
        let mut quantity = match (self.case.rooms.get(&cell), self.case.formula(cell)) {
            (Some(&room), _) => {
                let given = self.given(cell, room)?;
                match rounding.filter(|_| plan.formula(cell).is_none()) {
                    Some(stair) => self.climb(Site::Line(cell), stair, given, claims)?,
                    None => given,
                }
            }
            (None, Some(term)) if self.reads_moved(term) => match rounding {
                Some(stair) => {
                    // A `round` around the whole formula may leave the line nothing to round.
                    let is_last = |places| plan.places(cell).is_some_and(|own| places <= own);
                    let inner = self.claimed(term, claims, is_last)?;
                    self.climb(Site::Line(cell), stair, inner, claims)?
                }
                None => self.claimed(term, claims, |_| true)?,
            },
            _ => {
                let typed = self.case.results.at(cell)?.into();
                match rounding.filter(|_| self.case.formula(cell).is_some()) {
                    Some(stair) => self.climb(Site::Line(cell), stair, typed, claims)?,
                    None => typed,
                }
            }
        };
        for claim in claims {
            self.confine(Stair::nearest(claim.places), &mut quantity, Range::point(claim.filed));
        }
        Some(quantity)
    }

    /// A whole formula. If it is a `round` that `is_last`, the claims are about that.
    fn claimed(&mut self, term: &Term, claims: &[Claim], is_last: impl Fn(i32) -> bool) -> Option<Quantity> {
        let TermKind::Call(call) = &term.kind else { return self.term(term) };
        let (Rule::Round(direction), [number, places]) = (call.function.rule, &call.arguments[..]) else {
            return self.call(term, call);
        };
        let places = self.term(places)?;
        if !places.is_fixed() {
            return self.call(term, call);
        }
        let places = places.at.whole().ok()?.clamp(-28, 28) as i32;
        let number = self.term(number)?;
        let claims = if is_last(places) { claims } else { &[] };
        self.climb(Site::of(term, [0, 0]), Stair::Round(places, direction), number, claims)
    }

    fn refute(&mut self) {
        if self.sketch.refuted.last() != Some(&self.task) {
            self.sketch.refuted.push(self.task);
        }
    }

    /// Demands that the stair give one of `results`.
    fn confine(&mut self, stair: Stair, quantity: &mut Quantity, results: Range) {
        if quantity.is_fixed() || results.low > results.high {
            if !stair.result(quantity.at).is_some_and(|result| results.contains(result)) {
                self.refute();
            }
            return;
        }
        let size = self.sketch.size(&quantity.slopes);
        let Some(allowed) = stair.giving(results, quantity.at, size) else { return };
        if allowed.hull(quantity.spread) != allowed {
            let scale = if matches!(stair, Stair::Sign) { size } else { to_float(stair.unit()) / 2.0 };
            self.sketch.rows.push(Row {
                slopes: quantity.slopes.clone(),
                slack: quantity.slack,
                allowed,
                scale,
            });
        }
        match quantity.spread.meet(allowed) {
            Some(spread) => quantity.spread = spread,
            None => self.refute(),
        }
    }

    /// The results that a stair can give, once it is held to `limit`. Nothing if they have no bound.
    fn results(&mut self, stair: Stair, argument: &mut Quantity, limit: Option<Range>) -> Option<Range> {
        limit.into_iter().for_each(|limit| self.confine(stair, argument, limit));
        let own = match stair {
            _ if argument.is_fixed() => stair.result(argument.at).map(Range::point),
            // An end that is zero but for the floats' error may be either side of it.
            Stair::Sign => {
                let (ends, size) = (argument.spread_from(0.into()), self.sketch.size(&argument.slopes));
                let sign = |end: f64| i64::from(end > 1e-9 * size) - i64::from(end < -1e-9 * size);
                Some(Range { low: sign(ends.low).into(), high: sign(ends.high).into() })
            }
            Stair::Round(..) => argument
                .ends()
                .and_then(|[low, high]| Some(Range { low: stair.result(low)?, high: stair.result(high)? })),
        };
        match (own, limit) {
            (Some(own), Some(limit)) => Some(own.meet(limit).unwrap_or(Range::point(limit.low))),
            (own, limit) => own.or(limit),
        }
    }

    /// A rounding, which is held to what the claims on its result allow.
    pub(super) fn climb(
        &mut self,
        site: Site,
        stair: Stair,
        mut argument: Quantity,
        claims: &[Claim],
    ) -> Option<Quantity> {
        let Stair::Round(places, _) = stair else { return None };
        // Much finer results could lie in the sliver that a printed range leaves out.
        let claimed =
            claims.iter().filter(|claim| places <= claim.places + 4 && argument.at.as_number().is_some());
        let claimed =
            claimed.filter_map(|claim| stair.results_in(Range::printed_as(claim.filed, claim.places)));
        let limit = claimed
            .chain(self.limit(site))
            .reduce(|a, b| Range { low: a.low.max(b.low), high: a.high.min(b.high) });
        let results = self.results(stair, &mut argument, limit);
        if let Some(only) = results.filter(|results| results.is_point()) {
            return Some(only.low.into());
        }
        let (at, unit) = (stair.result(argument.at)?, to_float(stair.unit()));
        let most = if matches!(stair, Stair::Round(_, Direction::Nearest)) { unit / 2.0 } else { unit };
        let undone = distance(at, argument.at)?;
        let error = Spread { low: -most, high: most }.shifted(undone);
        let rounding = self.sketch.unknown(Meaning::Rounding(undone), error, unit / 2.0);
        let mut result =
            Quantity::combined(at, [(&argument, 1.0), (&Quantity::of_unknown(at, rounding, error), 1.0)]);
        if let Some(results) = results {
            result.spread = Spread { low: distance(at, results.low)?, high: distance(at, results.high)? };
            self.fork(Fork { site, stair, results, at, rounding: Some(rounding) });
        }
        Some(self.sketch.tidy(result))
    }

    fn fork(&mut self, fork: Fork) {
        if !self.is_tentative {
            self.sketch.forks.push(fork);
        }
    }

    /// Compares two quantities for the sake of `test`, and offers the search a fork if that is left open.
    pub(super) fn order(
        &mut self,
        site: Site,
        [a, b]: [&Quantity; 2],
        test: impl Fn(Ordering) -> bool,
        demanded: Option<Range>,
    ) -> Option<Order> {
        let sign =
            |operator: Operator| operator.apply(a.at, b.at).and_then(Value::is_true).map(i64::from).ok();
        let at = Value::from(sign(Operator::Greater)? - sign(Operator::Less)?);
        let mut gap = match a.is_fixed() && b.is_fixed() {
            true => at.into(),
            false => self.sketch.tidy(a.apply(Operator::Subtract, b)?),
        };
        let results = self.results(Stair::Sign, &mut gap, demanded.or(self.limit(site)))?;
        let [least, likely, most] = [results.low, at.max(results.low).min(results.high), results.high]
            .map(|sign| sign.cmp(&0.into()));
        let order = Order { likely, least, most };
        if order.settles(test).is_none() {
            self.fork(Fork { site, stair: Stair::Sign, results, at, rounding: None });
        }
        Some(order)
    }

    /// A comparison, as 1 or 0.
    pub(super) fn test(&mut self, site: Site, operator: Operator, pair: [&Quantity; 2]) -> Option<Quantity> {
        let test = |order| holds(operator, order);
        let order = self.order(site, pair, test, None)?;
        let open =
            if test(order.likely) { Spread { low: -1.0, high: 0.0 } } else { Spread { low: 0.0, high: 1.0 } };
        Some(Quantity::within(
            Value::truth(test(order.likely)),
            order.settles(test).map_or(open, |_| Spread::NONE),
        ))
    }

    /// Whether it is other than zero, as 1 or 0.
    pub(super) fn truth(&mut self, site: Site, quantity: &Quantity) -> Option<Quantity> {
        self.test(site, Operator::NotEqual, [quantity, &Value::from(0).into()])
    }

    /// Demands that a condition hold.
    fn require(&mut self, term: &Term) -> Option<()> {
        let site = Site::of(term, [0, 0]);
        if let TermKind::Chain(chain) = &term.kind {
            match &chain.rest[..] {
                _ if chain.precedence() == Precedence::And => {
                    return chain.operands().try_for_each(|operand| self.require(operand));
                }
                [(operator, right)]
                    if chain.precedence() == Precedence::Comparison && *operator != Operator::NotEqual =>
                {
                    let signs =
                        || (-1..=1_i64).filter(|sign| holds(*operator, sign.cmp(&0))).map(Value::from);
                    let demanded = Range { low: signs().min()?, high: signs().max()? };
                    let pair = [&self.term(&chain.first)?, &self.term(right)?];
                    return self.order(site, pair, |_| true, Some(demanded)).map(drop);
                }
                _ => {}
            }
        }
        let condition = self.term(term)?;
        let mut truth = self.truth(Site::of(term, [1, 0]), &condition)?;
        self.confine(Stair::nearest(0), &mut truth, Range::point(1.into()));
        Some(())
    }

    pub(super) fn term(&mut self, term: &Term) -> Option<Quantity> {
        match &term.kind {
            TermKind::Literal(value) | TermKind::Key(value) => Some((*value).into()),
            TermKind::Cell(cell) => {
                let quantity = self.quantity(*cell)?;
                let Some(print) = self.case.misprints.get(cell) else { return Some(quantity) };
                let ends =
                    [distance(quantity.at, print.range.low)?, distance(quantity.at, print.range.high)?];
                let either = quantity.spread.hull(Spread::around(ends));
                Some(self.sketch.standing_for(quantity, either))
            }
            TermKind::Negate(operand) => {
                Quantity::from(Value::from(0)).apply(Operator::Subtract, &self.term(operand)?)
            }
            TermKind::Chain(chain) => {
                let mut left = self.term(&chain.first)?;
                for (index, (operator, operand)) in chain.rest.iter().enumerate() {
                    let right = self.term(operand)?;
                    left = match operator.precedence() {
                        Precedence::Comparison => {
                            self.test(Site::of(term, [0, index]), *operator, [&left, &right])?
                        }
                        Precedence::And | Precedence::Or => {
                            let truths = [
                                self.truth(Site::of(term, [2, index]), &left)?,
                                self.truth(Site::of(term, [3, index]), &right)?,
                            ];
                            Quantity::rising(&truths, |ends| operator.apply(ends[0], ends[1]).ok())?
                        }
                        _ => self.sketch.tidy(left.apply(*operator, &right)?),
                    };
                }
                Some(left)
            }
            TermKind::Call(_) => self.claimed(term, &[], |_| false),
            TermKind::Series(_) => None,
        }
    }
}
