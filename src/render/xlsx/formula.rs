//! Spells a resolved formula in Excel's language, with only functions that Excel 2016 and LibreOffice share.

use rust_xlsxwriter::Formula;

use super::binary::{Drift, Spelled, Stake};
use super::{Writer, number};
use crate::functions::{Decisive, Excel, Parameter, Response, Rule};
use crate::model::CellId;
use crate::plan::{Applied, Term, TermKind};
use crate::syntax::Chain;
use crate::value::rounding::Direction;
use crate::value::{Precedence, Value};

const LONGEST: usize = 8192;
const DEEPEST: usize = 64;
pub(super) const MOST_ARGUMENTS: usize = 255;

pub(super) fn with_result(formula: &str, result: Option<Value>) -> Formula {
    Formula::new(formula).set_result(result.map_or("#N/A".to_owned(), |value| number(value).to_string()))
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

impl Writer<'_> {
    /// Spells every computed cell, each after those that it reads, since its guards depend on theirs.
    pub(super) fn spell_cells(&mut self) {
        let (results, stakes) = (self.results, Stake::of_cells(self.results));
        for &cell in &results.plan().order {
            let Some(term) = results.live_formula(cell) else { continue };
            let purpose = &results.model().reference(cell);
            let site = Site { sheet: self.addresses[cell].sheet, purpose, stake: stakes[cell.index()] };
            let places = results.plan().places(cell).filter(|_| !self.drifts[cell.index()].is_date());
            let spelled = self.spell(term, site).map(|spelled| match places {
                Some(places) => {
                    spelled.rounded(Direction::Nearest, &Spelled::constant(i64::from(places).into()))
                }
                None => spelled.number(site.stake).restored(),
            });
            self.written[cell.index()] =
                match spelled.and_then(|own| Some((within_limits(own.text)?, own.drift))) {
                    Some((formula, drift)) => {
                        self.drifts[cell.index()] = drift.of_cell(results.values[cell.index()]);
                        Written::Formula(formula)
                    }
                    None => Written::TooLong,
                };
        }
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

    /// None if Excel cannot hold it.
    fn spell(&mut self, term: &Term, site: Site<'_>) -> Option<Spelled> {
        let spelled = match &term.kind {
            TermKind::Literal(value) | TermKind::Key(value) => Spelled::constant(*value),
            TermKind::Cell(cell) => self.cell(*cell, site),
            TermKind::Negate(operand) => self.value(operand, site)?.negated(),
            TermKind::Chain(chain) => self.chain(chain, site)?,
            TermKind::Call(call) => self.call(call, site)?,
            TermKind::Series(_) => return None,
        };
        (spelled.text.len() < LONGEST).then_some(spelled)
    }

    fn cell(&self, cell: CellId, site: Site<'_>) -> Spelled {
        if let Some(value) = self.fixed_param(cell) {
            return Spelled::constant(value);
        }
        let address = self.addresses.name(self.addresses[cell], Some(site.sheet));
        let spelled = Spelled::operand(address, self.drifts[cell.index()].as_read());
        match self.input_places(cell) {
            Some(places) => spelled.rounded(Direction::Nearest, &Spelled::constant(i64::from(places).into())),
            None => spelled,
        }
    }

    /// The drift of a cell that formulas read just as it stands, and so can read as part of a range.
    pub(super) fn as_it_stands(&self, cell: CellId) -> Option<Drift> {
        (self.fixed_param(cell).is_none() && self.input_places(cell).is_none())
            .then(|| self.drifts[cell.index()].as_read())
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

    fn chain(&mut self, chain: &Chain<Term>, site: Site<'_>) -> Option<Spelled> {
        let (level, operator) = (chain.precedence(), chain.operators().next()?);
        if level < Precedence::Comparison {
            let tests =
                chain.operands().map(|test| self.condition(test, site)).collect::<Option<Vec<_>>>()?;
            return (tests.len() <= MOST_ARGUMENTS).then(|| Spelled::joined(operator, &tests));
        }
        if chain.rest.len() > LONGEST / 2 {
            return None;
        }
        let first = self.value(&chain.first, site)?;
        let rest = chain.rest.iter().map(|(operator, right)| Some((*operator, self.value(right, site)?)));
        let rest = rest.collect::<Option<Vec<_>>>()?;
        Some(match level {
            Precedence::Comparison => rest
                .into_iter()
                .fold(first, |left, (operator, right)| left.number(site.stake).compared(operator, right)),
            _ => Spelled::chain(first, rest),
        })
    }

    fn call(&mut self, call: &Applied, site: Site<'_>) -> Option<Spelled> {
        let (function, name) = (call.function, call.function.name.to_uppercase());
        let arguments = match (function.rule, &call.arguments[..]) {
            (Rule::Round(direction), [number, places]) => {
                let places = self.point(places, Taken::Whole, site)?;
                return Some(self.spell(number, site)?.rounded(direction, &places));
            }
            (Rule::Choose, [test, then, otherwise]) => {
                let test = self.condition(test, site)?;
                return Some(Spelled::chosen(&test, &self.value(then, site)?, &self.value(otherwise, site)?));
            }
            _ if function.parameters == [Parameter::Pool] => self.pooled(call, site)?,
            _ => self.side_by_side(call, site)?,
        };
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
        Some(Spelled::call(call, text, &arguments.drifts))
    }
}
