//! Spells a resolved formula in Excel's language, with only functions that Excel 2016 and LibreOffice share.

use rust_xlsxwriter::Formula;

use super::addresses::Way;
use super::anchors::anchor;
use super::binary::{Drift, Peers, Spelled, Stake};
use super::habits::Part;
use super::{Writer, result};
use crate::functions::{Decisive, Excel, Method, Parameter, Response, Rule};
use crate::model::{CellId, Map};
use crate::plan::{Applied, Plan, Term, TermKind};
use crate::syntax::Chain;
use crate::value::rounding::Direction;
use crate::value::{Operator, Precedence, Value};

const LONGEST: usize = 8192;
const DEEPEST: usize = 64;
pub(super) const MOST_ARGUMENTS: usize = 255;

pub(super) fn with_result(formula: &str, value: Option<Value>) -> Formula {
    Formula::new(formula).set_result(result(value))
}

/// The formula, if it is within Excel's limits.
pub(super) fn within_limits(formula: String) -> Option<String> {
    let depths = formula.bytes().scan(0_usize, |depth, byte| {
        *depth = (*depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        Some(*depth)
    });
    (formula.len() < LONGEST && depths.max() <= Some(DEEPEST)).then_some(formula)
}

/// Where a formula is being written, for which figure, and what rests on its last digits.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub(super) sheet: usize,
    pub(super) purpose: &'a str,
    pub(super) stake: Stake,
    /// The figure whose formula it is, or is a working for.
    pub(super) figure: Option<CellId>,
    /// That figure is a total, which stands apart from the rest of its line.
    pub(super) is_total: bool,
    /// It is within a point of a series.
    pub(super) is_point: bool,
    /// It is added to other figures.
    pub(super) is_addend: bool,
    /// Its guards are to suit only its own figures, and not its whole line's.
    pub(super) is_alone: bool,
}

impl<'a> Site<'a> {
    /// For a formula that is no figure's.
    pub(super) fn apart(sheet: usize, purpose: &'a str, stake: Stake) -> Self {
        Self {
            sheet,
            purpose,
            stake,
            figure: None,
            is_total: false,
            is_point: false,
            is_addend: false,
            is_alone: true,
        }
    }
}

/// What a figure's cell holds.
#[derive(Clone)]
pub(super) enum Written {
    Typed,
    Formula(String),
    /// A value, since Excel cannot hold the formula.
    TooLong,
}

/// How a function takes one of its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Taken {
    AsItIs,
    AsCondition,
    Whole,
    Compared,
}

impl Taken {
    pub(super) fn by(call: &Applied, index: usize) -> Self {
        match call.function {
            function if function.response == Response::Logical => Self::AsCondition,
            function if function.decisive.contains(&Decisive::Whole(index)) => Self::Whole,
            function if function.decisive.contains(&Decisive::Compared(index)) => Self::Compared,
            _ => Self::AsItIs,
        }
    }
}

/// The cells in the order of the exhibit, but each after those that it reads. Their workings come in this order.
fn reading_order(plan: &Plan) -> Vec<CellId> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; plan.order.len()]);
    let mut pending: Vec<_> = (0..is_seen.len()).rev().map(|index| (CellId::new(index), false)).collect();
    while let Some((cell, is_ready)) = pending.pop() {
        if is_ready {
            order.push(cell);
        } else if let Some(term) =
            plan.formula(cell).filter(|_| !std::mem::replace(&mut is_seen[cell.index()], true))
        {
            pending.push((cell, true));
            let start = pending.len();
            term.walk(&mut |part| pending.extend(part.as_cell().map(|read| (read, false))));
            pending[start..].reverse();
        }
    }
    order
}

impl Writer<'_> {
    /// Spells every computed cell, with the same guards and anchors along each line.
    pub(super) fn spell_cells(&mut self) {
        let (model, stakes) = (self.results.model(), Stake::of_definitions(self.results));
        let order = reading_order(self.results.plan());
        self.spell_in_order(&order, &stakes);
        self.habits.are_learnt = true;
        self.known = Default::default();
        self.workings.forget_series();
        self.addresses.truncate(model.cells.len());
        self.index.truncate(model.cells.len());
        self.spell_in_order(&order, &stakes);
        let mut alike = Map::<_, Vec<_>>::default();
        for (cell, written) in (0..).map(CellId::new).zip(&mut self.written) {
            if let Written::Formula(formula) = written {
                alike.entry(model[cell].definition).or_default().push((self.addresses[cell], formula));
            }
        }
        alike.into_values().for_each(|formulas| anchor(formulas.into_iter()));
    }

    /// Each cell comes after those that it reads, since its guards depend on theirs.
    fn spell_in_order(&mut self, order: &[CellId], stakes: &[Stake]) {
        let (results, model) = (self.results, self.results.model());
        for &cell in order {
            let Some(term) = results.plan().formula(cell) else { continue };
            let (purpose, stake) = (&model.reference(cell), stakes[model[cell].definition.index()]);
            let site = Site {
                figure: Some(cell),
                is_total: model.is_total(cell),
                is_alone: false,
                ..Site::apart(self.addresses[cell].sheet, purpose, stake)
            };
            if results.inputs.reason(cell).is_some() {
                let there = Site { sheet: self.workings.sheet(Way::Across), ..site };
                let formula = self
                    .whole_formula(cell, term, there)
                    .map(|(formula, _)| (formula, results.replaced(cell)));
                let lane = formula
                    .and_then(|own| self.lane(site, "what the selection replaces", vec![own], Way::Across));
                self.replaced.extend(lane.map(|lane| (cell, lane.first)));
            }
            if results.live_formula(cell).is_none() {
                continue;
            }
            let follows = |own: &(String, Drift)| !own.1.cannot_follow();
            let mut spelled = self.whole_formula(cell, term, site);
            if self.habits.are_learnt && !spelled.as_ref().is_some_and(follows) {
                spelled = self
                    .whole_formula(cell, term, Site { is_alone: true, ..site })
                    .filter(follows)
                    .or(spelled);
            }
            (self.written[cell.index()], self.drifts[cell.index()]) = match spelled {
                Some((formula, drift)) => (Written::Formula(formula), drift),
                None => (Written::TooLong, Drift::typed(results.values[cell.index()])),
            };
        }
    }

    /// A cell's formula with its line's rounding.
    fn whole_formula(&mut self, cell: CellId, term: &Term, site: Site<'_>) -> Option<(String, Drift)> {
        let (spelled, value) = (self.spell(term, site)?, self.results.values[cell.index()]);
        let own = match self.results.plan().places(cell).filter(|_| !spelled.drift.is_date()) {
            Some(places) => spelled.rounded(Direction::Nearest, &Spelled::constant(i64::from(places).into())),
            None => spelled.number(site.stake).restored(),
        };
        Some((within_limits(own.text)?, own.drift.of_cell(value)))
    }

    /// A term as a number.
    pub(super) fn value(&mut self, term: &Term, site: Site<'_>) -> Option<Spelled> {
        Some(self.spell(term, site)?.number(site.stake))
    }

    /// A term as a test, which holds unless it is 0.
    pub(super) fn condition(&mut self, term: &Term, site: Site<'_>) -> Option<Spelled> {
        Some(self.spell(term, site)?.condition())
    }

    /// A value or a point that a function is given.
    pub(super) fn point(&mut self, term: &Term, taken: Taken, site: Site<'_>) -> Option<Spelled> {
        Some(match taken {
            Taken::AsItIs => self.value(term, site)?,
            Taken::AsCondition => self.condition(term, site)?,
            Taken::Whole => self.value(term, site)?.whole(),
            Taken::Compared => self.value(term, site)?.decisive(),
        })
    }

    /// What a term is known by in all the cells of its line.
    pub(super) fn part(&self, term: &Term, site: Site<'_>) -> Option<Part> {
        let (cell, model) = (site.figure.filter(|_| !site.is_alone)?, self.results.model());
        Some((model[cell].definition, site.is_total, term.extent.start, term.extent.end))
    }

    /// None if Excel cannot hold it.
    pub(super) fn spell(&mut self, term: &Term, site: Site<'_>) -> Option<Spelled> {
        let (part, is_addend, site) =
            (self.part(term, site), site.is_addend, Site { is_addend: false, ..site });
        let peers = part.and_then(|part| self.habits.peers(part));
        let mut spelled = match &term.kind {
            TermKind::Literal(value) => return Some(Spelled::constant(*value)),
            TermKind::Key(value) => self.key(term, *value, site),
            TermKind::Cell(cell) => self.cell(*cell, part, site),
            TermKind::Negate(operand) => self.value(operand, site)?.negated(),
            TermKind::Chain(chain) => self.chain(chain, peers, is_addend, site)?,
            TermKind::Call(call) => self.call(term, call, peers, site)?,
            TermKind::Series(_) => return None,
        };
        part.into_iter().for_each(|part| self.habits.learn(part, || Peers::of(&spelled)));
        spelled.peers = peers;
        (spelled.text.len() < LONGEST).then_some(spelled)
    }

    fn cell(&mut self, cell: CellId, part: Option<Part>, site: Site<'_>) -> Spelled {
        let at = self.addresses[cell];
        let wanders = part
            .zip(site.figure)
            .filter(|_| !site.is_point)
            .is_some_and(|(part, reader)| self.habits.wanders(part, self.addresses[reader], at));
        let text = wanders
            .then(|| self.by_key(cell, site).or_else(|| self.on_diagonal(cell, site)))
            .flatten()
            .unwrap_or_else(|| self.addresses.name(at, Some(site.sheet)));
        let fixed = self.fixed_param(cell).map(|value| Spelled::constant(value).drift);
        let spelled = Spelled::operand(text, fixed.unwrap_or(self.as_read(cell)));
        match self.input_places(cell) {
            Some(places) => spelled.rounded(Direction::Nearest, &Spelled::constant(i64::from(places).into())),
            None => spelled,
        }
    }

    fn as_read(&self, cell: CellId) -> Drift {
        let least = self.results.model().line_of(cell).details().between.and_then(|between| between.low);
        self.drifts[cell.index()]
            .as_read()
            .unsigned_if(least.is_some_and(|least| least.value >= Value::from(0)))
    }

    /// The drift of a cell that formulas read just as it stands, and so can read as part of a range.
    pub(super) fn as_it_stands(&self, cell: CellId) -> Option<Drift> {
        self.input_places(cell).is_none().then(|| self.as_read(cell))
    }

    /// The places to which an input is rounded. Its cell holds what is typed, so its readers round it.
    fn input_places(&self, cell: CellId) -> Option<i32> {
        let plan = self.results.plan();
        plan.places(cell).filter(|_| plan.formula(cell).is_none() && !self.drifts[cell.index()].is_date())
    }

    /// The value of a param that fixes the layout, which editing a cell could not move.
    pub(super) fn fixed_param(&self, cell: CellId) -> Option<Value> {
        let model = self.results.model();
        model.param(model[cell].line).filter(|param| param.fixes_layout()).map(|param| param.value)
    }

    fn chain(
        &mut self,
        chain: &Chain<Term>,
        peers: Option<Peers>,
        is_addend: bool,
        site: Site<'_>,
    ) -> Option<Spelled> {
        let (level, operator) = (chain.precedence(), chain.operators().next()?);
        if level < Precedence::Comparison {
            let tests =
                chain.operands().map(|test| self.condition(test, site)).collect::<Option<Vec<_>>>()?;
            return (tests.len() <= MOST_ARGUMENTS).then(|| Spelled::joined(operator, &tests));
        }
        if chain.rest.len() > LONGEST / 2 {
            return None;
        }
        let is_figure = |operand: &&Term| !matches!(operand.kind, TermKind::Literal(_) | TermKind::Key(_));
        let each = Site {
            is_addend: level == Precedence::Sum && chain.operands().filter(is_figure).count() > 1,
            ..site
        };
        // The guard on a sum also covers a factor of its terms, such as 1 - z, though not a divisor.
        let mut operand = |operator: Operator, term: &Term| {
            let is_covered = is_addend && level == Precedence::Product && operator == Operator::Multiply;
            Some(self.spell(term, each)?.number(if is_covered { Stake::Nothing } else { site.stake }))
        };
        let first = operand(Operator::Multiply, &chain.first)?;
        let rest = chain.rest.iter().map(|(operator, right)| Some((*operator, operand(*operator, right)?)));
        let rest = rest.collect::<Option<Vec<_>>>()?;
        Some(match level {
            Precedence::Comparison => rest
                .into_iter()
                .fold(first, |left, (operator, right)| left.number(site.stake).compared(operator, right)),
            _ => Spelled::chain(first, rest, peers),
        })
    }

    fn call(&mut self, term: &Term, call: &Applied, peers: Option<Peers>, site: Site<'_>) -> Option<Spelled> {
        let (function, name) = (call.function, call.function.name.to_uppercase());
        if let Some(spelled) = self.over_ranges(call, peers, site) {
            return Some(spelled);
        }
        let mut arguments = match (function.rule, &call.arguments[..]) {
            (Rule::Round(direction), [number, places]) => {
                let places = self.point(places, Taken::Whole, site)?;
                return Some(self.spell(number, site)?.rounded(direction, &places));
            }
            (Rule::Choose, [test, then, otherwise]) => {
                let test = self.condition(test, site)?;
                return Some(Spelled::chosen(&test, &self.value(then, site)?, &self.value(otherwise, site)?));
            }
            (_, [number]) if function.method == Method::Floor => {
                return Some(self.value(number, site)?.floor());
            }
            (_, [number, divisor]) if function.method == Method::Remainder => {
                return Some(self.value(number, site)?.remainder(&self.value(divisor, site)?));
            }
            _ if function.method == Method::Lookup => return self.lookup(call, site),
            _ if function.method == Method::Interpolation => return self.interpolation(call, site),
            _ if function.method == Method::RateLevel => return self.rate_level(term, call, site),
            // It does not matter which of two equal points goes. 2.5 in n is one at each end, rounded down.
            (_, [only])
                if function.method == Method::Average
                    && only.as_series().is_some_and(|own| own.drops_extremes) =>
            {
                let range = self.range(only.points(), Taken::AsItIs, site)?;
                let text =
                    format!("TRIMMEAN({0},2.5/COUNT({0}))", range.stretch.name(&self.addresses, site.sheet));
                return Some(Spelled::call(call, text, &[range.points], peers));
            }
            (_, [values, weights]) if function.method == Method::WeightedAverage => {
                if let Some(spelled) = self.weighted_lane(call, [values, weights], peers, site) {
                    return Some(spelled);
                }
                self.side_by_side(call, site)?
            }
            _ if function.parameters == [Parameter::Pool] => self.pooled(call, site)?,
            _ => self.side_by_side(call, site)?,
        };
        // Points that the author did not number are numbered by Excel too.
        if function.curve.is_some()
            && call.arguments.len() == 2
            && call.arguments[1].extent.range().is_empty()
        {
            arguments.texts.pop();
        }
        let texts = &arguments.texts;
        let text = match function.excel {
            _ if texts.len() > MOST_ARGUMENTS => return None,
            Excel::Same => format!("{name}({})", texts.join(",")),
            Excel::FirstOfArray => format!("INDEX({name}({}),1,1)", texts.join(",")),
            Excel::Spelled(pattern) => {
                // An argument may hold braces of its own, so the pattern is filled in one pass.
                let fill = |piece: &str| {
                    piece
                        .split_once('}')
                        .and_then(|(index, rest)| {
                            Some(format!("{}{rest}", texts.get(index.parse::<usize>().ok()?)?))
                        })
                        .unwrap_or_else(|| piece.to_owned())
                };
                pattern.split('{').map(fill).collect()
            }
            Excel::Worked | Excel::None => return None,
        };
        Some(Spelled::call(call, text, &arguments.drifts, peers))
    }
}
