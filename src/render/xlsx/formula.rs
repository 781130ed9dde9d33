//! Spells a resolved formula in Excel's language, with only functions that Excel 2016 and LibreOffice share.

use rust_xlsxwriter::Formula;

use super::{Writer, number};
use crate::functions::{Excel, Parameter, Response, Rule};
use crate::model::CellId;
use crate::plan::{Applied, Term, TermKind};
use crate::syntax::Chain;
use crate::value::{Precedence, Value};

const LONGEST: usize = 8192;
const DEEPEST: usize = 64;
pub(super) const MOST_ARGUMENTS: usize = 255;
/// Excel computes in binary, where 0.00635 may be 0.006349999999999856. Rounding first to this many
/// more places removes that noise, so that a half goes the way it does in decimal.
const GUARD_PLACES: i32 = 8;
const EXCEL_DIGITS: i32 = 15;

pub(super) fn with_result(formula: &str, result: Option<Value>) -> Formula {
    Formula::new(formula).set_result(result.map_or("#N/A".to_owned(), |value| number(value).to_string()))
}

pub(super) fn constant(value: Value) -> String {
    match value {
        Value::Number(number) if number.is_sign_negative() => format!("({})", number.normalize()),
        Value::Number(number) => number.normalize().to_string(),
        Value::Date(date) => format!("DATE({},{},{})", date.year(), date.month(), date.day()),
    }
}

/// The formula, if it is within Excel's limits.
pub(super) fn within_limits(formula: String) -> Option<String> {
    let depths = formula.bytes().scan(0_usize, |depth, byte| {
        *depth = (*depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        Some(*depth)
    });
    (formula.len() < LONGEST && depths.max() <= Some(DEEPEST)).then_some(formula)
}

fn is_test(term: &Term) -> bool {
    match &term.kind {
        TermKind::Chain(chain) => chain.precedence() <= Precedence::Comparison,
        TermKind::Call(call) => call.function.response == Response::Logical,
        _ => false,
    }
}

/// Where a formula is being written, and for which figure.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub(super) sheet: usize,
    pub(super) purpose: &'a str,
}

impl Writer<'_> {
    /// A computed cell's formula, with its rounding. None if Excel cannot hold it.
    pub(super) fn cell_formula(&mut self, cell: CellId, term: &Term) -> Option<String> {
        let site = Site { sheet: self.addresses[cell].sheet, purpose: &self.results.model().reference(cell) };
        let places = self
            .results
            .plan()
            .places(cell)
            .filter(|_| !matches!(self.results.at(cell), Some(Value::Date(_))));
        within_limits(match places {
            Some(places) => self.rounded("ROUND", term, &places.to_string(), site)?,
            None => self.value(term, site)?,
        })
    }

    fn rounded(&mut self, function: &str, term: &Term, places: &str, site: Site<'_>) -> Option<String> {
        let value = self.value(term, site)?;
        let guard = places.parse::<i8>().map_or_else(
            |_| format!("{places}+{GUARD_PLACES}"),
            |places| self.guard(term, places.into()).to_string(),
        );
        Some(match term.kind {
            TermKind::Literal(_) | TermKind::Key(_) => format!("{function}({value},{places})"),
            _ => format!("{function}(ROUND({value},{guard}),{places})"),
        })
    }

    /// The places that clear a term of noise before `places` of it count. Large amounts leave room for fewer.
    fn guard(&self, term: &Term, places: i32) -> i32 {
        let mut largest = 1.0_f64;
        term.walk(&mut |part| {
            largest = largest.max(self.results.term(part).map_or(0.0, |value| number(value).abs()))
        });
        (EXCEL_DIGITS - 1 - libm::log10(largest) as i32)
            .clamp(places + GUARD_PLACES / 2, places + GUARD_PLACES)
    }

    /// One side of a comparison. 1.005 - 1 is less than 0.005 in binary, so what is computed is cleared of noise.
    fn compared(&mut self, term: &Term, site: Site<'_>) -> Option<String> {
        let is_clean = match term.kind {
            TermKind::Literal(_) | TermKind::Key(_) => true,
            TermKind::Cell(cell) => {
                self.results.live_formula(cell).is_none() || self.results.plan().places(cell).is_some()
            }
            _ => false,
        };
        if is_clean {
            self.value(term, site)
        } else {
            Some(format!("ROUND({},{})", self.value(term, site)?, self.guard(term, 4)))
        }
    }

    /// A term as a number. SUM and its kin would skip Excel's TRUE, so a test becomes 1 or 0.
    pub(super) fn value(&mut self, term: &Term, site: Site<'_>) -> Option<String> {
        let text = self.spell(term, site)?;
        Some(if is_test(term) { format!("IF({text},1,0)") } else { text })
    }

    pub(super) fn spell(&mut self, term: &Term, site: Site<'_>) -> Option<String> {
        match &term.kind {
            TermKind::Literal(value) | TermKind::Key(value) => Some(constant(*value)),
            TermKind::Cell(cell) => Some(match self.fixed_param(*cell) {
                Some(value) => constant(value),
                None => self.addresses.name(self.addresses[*cell], Some(site.sheet)),
            }),
            TermKind::Negate(operand) => {
                Some(format!("-{}", self.operand(operand, Precedence::Operand, site)?))
            }
            TermKind::Chain(chain) => self.chain(chain, site),
            TermKind::Call(call) => self.call(call, site),
            TermKind::Series(_) => None,
        }
    }

    /// The value of a param that fixes the layout, which editing a cell could not move.
    pub(super) fn fixed_param(&self, cell: CellId) -> Option<Value> {
        let model = self.results.model();
        model.param(model[cell].line).filter(|param| param.fixes_layout()).map(|param| param.value)
    }

    fn operand(&mut self, term: &Term, beside: Precedence, site: Site<'_>) -> Option<String> {
        let needs_brackets = match &term.kind {
            TermKind::Chain(chain) => chain.precedence() <= beside && !is_test(term),
            TermKind::Negate(_) => true,
            _ => false,
        };
        self.value(term, site).map(|text| if needs_brackets { format!("({text})") } else { text })
    }

    fn chain(&mut self, chain: &Chain<Term>, site: Site<'_>) -> Option<String> {
        let level = chain.precedence();
        if level < Precedence::Comparison {
            let tests = chain
                .operands()
                .map(|operand| self.spell(operand, site))
                .collect::<Option<Vec<_>>>()
                .filter(|tests| tests.len() <= MOST_ARGUMENTS)?;
            return Some(format!(
                "{}({})",
                if level == Precedence::And { "AND" } else { "OR" },
                tests.join(",")
            ));
        }
        if let (Precedence::Comparison, [(operator, right)]) = (level, &chain.rest[..]) {
            return Some(format!(
                "{}{}{}",
                self.compared(&chain.first, site)?,
                operator.symbol(),
                self.compared(right, site)?
            ));
        }
        let mut text = self.operand(&chain.first, level, site)?;
        for (operator, operand) in &chain.rest {
            text = Some(text + operator.symbol() + &self.operand(operand, level, site)?)
                .filter(|text| text.len() < LONGEST)?;
        }
        Some(text)
    }

    fn call(&mut self, call: &Applied, site: Site<'_>) -> Option<String> {
        let (function, name) = (call.function, call.function.name.to_uppercase());
        let arguments = match (function.rule, &call.arguments[..]) {
            (Rule::Round(_), [number, places]) => {
                let places = self.operand(places, Precedence::Comparison, site)?;
                return self.rounded(&name, number, &places, site);
            }
            (Rule::Choose, [test, then, otherwise]) => {
                vec![self.spell(test, site)?, self.value(then, site)?, self.value(otherwise, site)?]
            }
            _ if function.parameters == [Parameter::Pool] => self.pooled(call, site)?,
            _ if matches!(function.excel, Excel::Spelled(_)) => call
                .arguments
                .iter()
                .map(|argument| self.operand(argument, Precedence::Operand, site))
                .collect::<Option<_>>()?,
            _ => self.side_by_side(call, site)?,
        };
        match function.excel {
            _ if arguments.len() > MOST_ARGUMENTS => None,
            Excel::Same => Some(format!("{name}({})", arguments.join(","))),
            Excel::FirstOfArray => Some(format!("INDEX({name}({}),1,1)", arguments.join(","))),
            Excel::Spelled(pattern) => {
                // An argument may hold braces of its own, so the pattern is filled in one pass.
                let fill = |piece: &str| {
                    piece
                        .split_once('}')
                        .and_then(|(index, rest)| {
                            Some(format!("{}{rest}", arguments.get(index.parse::<usize>().ok()?)?))
                        })
                        .unwrap_or_else(|| piece.to_owned())
                };
                Some(pattern.split('{').map(fill).collect::<String>()).filter(|text| text.len() < LONGEST)
            }
            Excel::None => None,
        }
    }
}
