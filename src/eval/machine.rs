//! The evaluator: the one place where a resolved formula becomes a value.

use smallvec::SmallVec;

use crate::functions::{self, Arguments, Rule};
use crate::model::CellId;
use crate::plan::{Applied, Plan, Term, TermKind};
use crate::source::Extent;
use crate::syntax::Chain;
use crate::value::rounding::{self, Direction};
use crate::value::{Fault, Operator, Value, arithmetic};

/// Each cell's value, or None where there is none yet or none to be had.
pub(crate) type Values = [Option<Value>];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Precision {
    #[default]
    AsFiled,
    /// Lines and `round` calls keep all their digits, so that a result moves smoothly with its inputs.
    Unrounded,
}

/// Why a formula has no value. It is empty if it merely reads a cell that has none.
#[derive(Debug)]
pub(crate) struct Stop(pub(crate) Option<Box<Failure>>);

#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) fault: Fault,
    pub(crate) extent: Extent,
    /// The step that failed, with its operands' values.
    pub(crate) working: String,
}

type Outcome<T = Value> = Result<T, Stop>;

#[cold]
fn stop(fault: Fault, extent: Extent, working: String) -> Stop {
    Stop(Some(Box::new(Failure { fault, extent, working })))
}

#[cold]
fn stop_at_operator(fault: Fault, extent: Extent, left: Value, operator: Operator, right: Value) -> Stop {
    let operand =
        |value: Value| if value < Value::from(0) { format!("({value})") } else { value.to_string() };
    stop(fault, extent, format!("{} {} {}", operand(left), operator.symbol(), operand(right)))
}

/// Holds the scratch space that evaluation reuses, so that it allocates nothing for a cell.
#[derive(Debug, Default)]
pub(crate) struct Machine {
    precision: Precision,
    stack: Vec<Option<Value>>,
    /// Warnings raised since this was last emptied.
    pub(super) cautions: Vec<(Extent, &'static str)>,
}

impl Machine {
    pub(crate) fn new(precision: Precision) -> Self {
        Self { precision, ..Self::default() }
    }

    /// A computed cell's value, with its line's rounding.
    #[inline]
    pub(crate) fn cell(&mut self, plan: &Plan, cell: CellId, values: &Values) -> Outcome {
        let term = plan.formula(cell).ok_or(Stop(None))?;
        self.stack.clear();
        self.cautions.clear();
        match plan.places(cell).filter(|_| self.precision == Precision::AsFiled) {
            Some(places) => {
                let value = self.toward(term, Some(places), values)?;
                value.rounded(places).map_err(|fault| stop(fault, term.extent, value.to_string()))
            }
            None => self.tidy(term, values),
        }
    }

    /// A value that is given, as the cell takes it.
    pub(crate) fn given(&self, plan: &Plan, cell: CellId, value: Value) -> Value {
        let places = plan
            .places(cell)
            .filter(|_| plan.formula(cell).is_none() && self.precision == Precision::AsFiled);
        places.and_then(|places| value.rounded(places).ok()).unwrap_or(value)
    }

    /// A term's value, without the noise of a division that came out even.
    #[inline]
    pub(crate) fn tidy(&mut self, term: &Term, values: &Values) -> Outcome {
        Ok(match self.value(term, values)? {
            Value::Number(number) if !matches!(term.kind, TermKind::Literal(_) | TermKind::Cell(_)) => {
                rounding::tidied(number).into()
            }
            value => value,
        })
    }

    #[inline]
    fn value(&mut self, term: &Term, values: &Values) -> Outcome {
        self.toward(term, None, values)
    }

    /// A term's value. If it is about to be rounded to `places`, it may come rounded already.
    #[inline]
    fn toward(&mut self, term: &Term, places: Option<i32>, values: &Values) -> Outcome {
        match &term.kind {
            TermKind::Literal(value) | TermKind::Key(value) => Ok(*value),
            TermKind::Cell(cell) => values[cell.index()].ok_or(Stop(None)),
            TermKind::Chain(chain) => self.chain(chain, term.extent, places, values),
            TermKind::Call(call) => self.call(call, term.extent, values),
            TermKind::Negate(operand) => self.negate(operand, term.extent, values),
            TermKind::Series(_) => Err(Stop(None)),
        }
    }

    fn negate(&mut self, operand: &Term, extent: Extent, values: &Values) -> Outcome {
        let value = self.value(operand, values)?;
        arithmetic::negate(value).map_err(|fault| stop(fault, extent, format!("-{value}")))
    }

    fn chain(
        &mut self,
        chain: &Chain<Term>,
        extent: Extent,
        places: Option<i32>,
        values: &Values,
    ) -> Outcome {
        let mut left = self.value(&chain.first, values)?;
        for (index, (operator, operand)) in chain.rest.iter().enumerate() {
            let right = self.value(operand, values)?;
            if let (Operator::Divide, Some(places), Value::Number(top), Value::Number(bottom)) =
                (operator, places, left, right)
                && index + 1 == chain.rest.len()
                && let Some(quotient) = rounding::quotient(top, bottom, places)
            {
                return Ok(quotient.into());
            }
            left = operator
                .apply(left, right)
                .map_err(|fault| stop_at_operator(fault, extent, left, *operator, right))?;
        }
        Ok(left)
    }

    fn call(&mut self, call: &Applied, extent: Extent, values: &Values) -> Outcome {
        let function = call.function;
        match (function.rule, &call.arguments[..]) {
            (Rule::Round(_), [number, _]) if self.precision == Precision::Unrounded => {
                self.value(number, values)
            }
            (Rule::Round(direction), [number, places]) => {
                let places = self.value(places, values)?;
                let nearest = places
                    .whole()
                    .ok()
                    .filter(|_| direction == Direction::Nearest)
                    .and_then(|places| places.try_into().ok());
                let number = self.toward(number, nearest, values)?;
                functions::round(number, places, direction)
                    .map_err(|fault| stop(fault, extent, format!("{}({number}, {places})", function.name)))
            }
            (Rule::Choose, [test, then, otherwise]) => {
                let test = self.value(test, values)?;
                let holds =
                    test.is_true().map_err(|fault| stop(fault, extent, format!("if({test}, ...)")))?;
                self.value(if holds { then } else { otherwise }, values)
            }
            _ => {
                let (result, caution) = self.with_arguments(call, values, |arguments| {
                    let result = function
                        .apply(arguments)
                        .map_err(|fault| stop(fault, extent, working(call, arguments)));
                    (result, function.caution.and_then(|caution| caution(arguments)))
                })?;
                self.cautions.extend(caution.map(|caution| (extent, caution)));
                result
            }
        }
    }

    /// Evaluates a call's arguments and lends them to `read`.
    pub(crate) fn with_arguments<T>(
        &mut self,
        call: &Applied,
        values: &Values,
        read: impl FnOnce(&Arguments<'_>) -> T,
    ) -> Outcome<T> {
        let base = self.stack.len();
        let mut ends = SmallVec::<[u32; 8]>::new();
        for argument in &call.arguments {
            let start = self.stack.len();
            for point in argument.points() {
                let value = self.value(point, values)?;
                self.stack.push(Some(value));
            }
            if argument.as_series().is_some_and(|series| series.drops_extremes) {
                functions::drop_extremes(&mut self.stack[start..]);
            }
            ends.push((self.stack.len() - base) as u32);
        }
        let result = read(&Arguments { values: &self.stack[base..], ends: &ends });
        self.stack.truncate(base);
        Ok(result)
    }
}

/// `ln(0)`, `logest({0.5, 0}, {1, 2})`
fn working(call: &Applied, arguments: &Arguments<'_>) -> String {
    let argument = |(index, term): (usize, &Term)| {
        let values = crate::diagnostic::words::commas(arguments.series(index).iter().flatten());
        if term.as_series().is_some() { format!("{{{values}}}") } else { values }
    };
    format!(
        "{}({})",
        call.function.name,
        crate::diagnostic::words::commas(call.arguments.iter().enumerate().map(argument))
    )
}
