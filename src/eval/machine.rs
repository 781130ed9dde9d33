//! The evaluator: the one place where a resolved formula becomes a value.

use smallvec::SmallVec;

use crate::diagnostic::words::commas;
use crate::functions::{self, Arguments, Rule};
use crate::model::CellId;
use crate::plan::{Applied, Plan, Term, TermKind};
use crate::source::Extent;
use crate::syntax::Chain;
use crate::value::rounding::{self, Direction};
use crate::value::{Fault, Operator, Packed, Value, arithmetic};

/// Each cell's value, or None where there is none yet or none to be had.
pub(crate) type Values = [Option<Packed>];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Precision {
    #[default]
    AsFiled,
    /// Lines and `round` calls keep all their digits, so that a result moves smoothly with its inputs.
    Unrounded,
}

#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) fault: Fault,
    pub(crate) extent: Extent,
    /// The step that failed, with its operands' values.
    pub(crate) working: String,
}

/// Holds the scratch space that evaluation reuses, so that it allocates nothing for a cell.
///
/// A term without a value gives None. Unless it merely reads a cell that has none, `failure` says why.
#[derive(Debug, Default)]
pub(crate) struct Machine {
    precision: Precision,
    stack: Vec<Option<Value>>,
    pub(super) failure: Option<Failure>,
    /// Warnings raised by the last cell.
    pub(super) cautions: Vec<(Extent, &'static str)>,
}

impl Machine {
    pub(crate) fn new(precision: Precision) -> Self {
        Self { precision, ..Self::default() }
    }

    /// A computed cell's value, with its line's rounding.
    #[inline]
    pub(super) fn cell(&mut self, plan: &Plan, cell: CellId, values: &Values) -> Option<Packed> {
        let term = plan.formula(cell)?;
        self.cautions.clear();
        let Some(places) = plan.places(cell).filter(|_| self.precision == Precision::AsFiled) else {
            return self.tidy(term, values);
        };
        let value = self.toward(term, Some(places), values)?;
        match value.short().and_then(|short| short.round(places, Direction::Nearest)) {
            Some(rounded) => Some(rounded.into()),
            None => self
                .settle(Value::from(value).rounded(places), term.extent, || Value::from(value).to_string()),
        }
    }

    /// A value that is given, as the cell takes it.
    pub(super) fn given(&self, plan: &Plan, cell: CellId, value: Value) -> Packed {
        let places = plan
            .places(cell)
            .filter(|_| plan.formula(cell).is_none() && self.precision == Precision::AsFiled);
        places.and_then(|places| value.rounded(places).ok()).unwrap_or(value).into()
    }

    /// The value of a term that is no cell's formula.
    pub(crate) fn term(&mut self, term: &Term, values: &Values) -> Option<Value> {
        self.tidy(term, values).map(Value::from)
    }

    /// A term's value, without the noise of a division that came out even.
    #[inline]
    fn tidy(&mut self, term: &Term, values: &Values) -> Option<Packed> {
        let value = self.value(term, values)?;
        if value.short().is_some() || matches!(term.kind, TermKind::Literal(_) | TermKind::Cell(_)) {
            return Some(value);
        }
        Some(
            Value::from(value)
                .as_number()
                .map_or(value, |number| Value::from(rounding::tidied(number)).into()),
        )
    }

    #[inline(always)]
    fn value(&mut self, term: &Term, values: &Values) -> Option<Packed> {
        self.toward(term, None, values)
    }

    /// A term's value. If it is about to be rounded to `places`, it may come rounded already.
    #[inline(always)]
    fn toward(&mut self, term: &Term, places: Option<i32>, values: &Values) -> Option<Packed> {
        match &term.kind {
            TermKind::Cell(cell) => values[cell.index()],
            TermKind::Literal(value) | TermKind::Key(value) => Some((*value).into()),
            TermKind::Chain(chain) => self.chain(chain, term.extent, places, values),
            TermKind::Call(call) => self.call(call, term.extent, values),
            TermKind::Negate(operand) => self.negate(operand, term.extent, values),
            TermKind::Series(_) => None,
        }
    }

    /// The result of a step that did not take the fast path, or a note of why it has none.
    fn settle(
        &mut self,
        result: Result<Value, Fault>,
        extent: Extent,
        working: impl FnOnce() -> String,
    ) -> Option<Packed> {
        result
            .map(Packed::from)
            .map_err(|fault| self.failure = Some(Failure { fault, extent, working: working() }))
            .ok()
    }

    #[inline(never)]
    fn negate(&mut self, operand: &Term, extent: Extent, values: &Values) -> Option<Packed> {
        let value = Value::from(self.value(operand, values)?);
        self.settle(arithmetic::negate(value), extent, || format!("-{value}"))
    }

    fn chain(
        &mut self,
        chain: &Chain<Term>,
        extent: Extent,
        places: Option<i32>,
        values: &Values,
    ) -> Option<Packed> {
        let mut left = self.value(&chain.first, values)?;
        for (index, (operator, operand)) in chain.rest.iter().enumerate() {
            let right = self.value(operand, values)?;
            let short = left.short().zip(right.short()).and_then(|(left, right)| match places {
                Some(places) if *operator == Operator::Divide && index + 1 == chain.rest.len() => {
                    left.quotient(right, places)
                }
                _ => left.apply(*operator, right),
            });
            left = match short {
                Some(short) => short.into(),
                None => self.operate(left, *operator, right, extent)?,
            };
        }
        Some(left)
    }

    #[inline(never)]
    fn operate(&mut self, left: Packed, operator: Operator, right: Packed, extent: Extent) -> Option<Packed> {
        let (left, right) = (Value::from(left), Value::from(right));
        let operand =
            |value: Value| if value < Value::from(0) { format!("({value})") } else { value.to_string() };
        self.settle(operator.apply(left, right), extent, || {
            format!("{} {} {}", operand(left), operator.symbol(), operand(right))
        })
    }

    fn call(&mut self, call: &Applied, extent: Extent, values: &Values) -> Option<Packed> {
        match (call.function.rule, &call.arguments[..]) {
            (Rule::Round(_), [number, _]) if self.precision == Precision::Unrounded => {
                self.value(number, values)
            }
            (Rule::Round(direction), [number, places]) => {
                let places = self.value(places, values)?;
                let count = places.short().and_then(|places| places.count());
                let number =
                    self.toward(number, count.filter(|_| direction == Direction::Nearest), values)?;
                match number.short().zip(count).and_then(|(number, count)| number.round(count, direction)) {
                    Some(rounded) => Some(rounded.into()),
                    None => self.apply_to(call, &[number, places], extent),
                }
            }
            (Rule::Choose, [test, then, otherwise]) => self.choose(test, [then, otherwise], extent, values),
            _ => self.apply(call, extent, values),
        }
    }

    #[inline(never)]
    fn choose(
        &mut self,
        test: &Term,
        [then, otherwise]: [&Term; 2],
        extent: Extent,
        values: &Values,
    ) -> Option<Packed> {
        // A `round` in a test is part of the question asked, so it is never turned off.
        let precision = std::mem::take(&mut self.precision);
        let test = self.value(test, values);
        self.precision = precision;
        let test = Value::from(test?);
        match test.is_true() {
            Ok(holds) => self.value(if holds { then } else { otherwise }, values),
            Err(fault) => self.settle(Err(fault), extent, || format!("if({test}, ...)")),
        }
    }

    #[inline(never)]
    fn apply_to(&mut self, call: &Applied, pair: &[Packed; 2], extent: Extent) -> Option<Packed> {
        let arguments = Arguments { values: &pair.map(|value| Some(value.into())), ends: &[1, 2] };
        self.settle(call.function.apply(&arguments), extent, || working(call, &arguments))
    }

    #[inline(never)]
    fn apply(&mut self, call: &Applied, extent: Extent, values: &Values) -> Option<Packed> {
        let (result, working, caution) = self.with_arguments(call, values, |arguments| {
            let result = call.function.apply(arguments);
            (
                result,
                result.is_err().then(|| working(call, arguments)),
                call.function.caution.and_then(|caution| caution(arguments)),
            )
        })?;
        self.cautions.extend(caution.map(|caution| (extent, caution)));
        self.settle(result, extent, || working.unwrap_or_default())
    }

    /// Evaluates a call's arguments and lends them to `read`.
    pub(super) fn with_arguments<T>(
        &mut self,
        call: &Applied,
        values: &Values,
        read: impl FnOnce(&Arguments<'_>) -> T,
    ) -> Option<T> {
        let base = self.stack.len();
        let mut ends = SmallVec::<[u32; 8]>::new();
        let pushed = call.arguments.iter().try_for_each(|argument| {
            let start = self.stack.len();
            for point in argument.points() {
                let value = self.value(point, values)?;
                self.stack.push(Some(value.into()));
            }
            if argument.as_series().is_some_and(|series| series.drops_extremes) {
                functions::drop_extremes(&mut self.stack[start..]);
            }
            ends.push((self.stack.len() - base) as u32);
            Some(())
        });
        let result = pushed.map(|()| read(&Arguments { values: &self.stack[base..], ends: &ends }));
        self.stack.truncate(base);
        result
    }
}

/// `ln(0)`, `logest({0.5, 0}, {1, 2})`
fn working(call: &Applied, arguments: &Arguments<'_>) -> String {
    let argument = |(index, term): (usize, &Term)| {
        let values = commas(arguments.series(index).iter().flatten());
        if term.as_series().is_some() { format!("{{{values}}}") } else { values }
    };
    format!("{}({})", call.function.name, commas(call.arguments.iter().enumerate().map(argument)))
}
