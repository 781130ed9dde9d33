//! The evaluator: the one place where a resolved formula becomes a value.

use smallvec::SmallVec;

use crate::diagnostic::words::commas;
use crate::functions::{self, Operands, Rule};
use crate::model::CellId;
use crate::plan::{Applied, Plan, Term, TermKind};
use crate::source::Extent;
use crate::syntax::Chain;
use crate::value::rounding::Direction;
use crate::value::{Fault, Operator, Reckoned, Value};

/// Each cell's value, or None where there is none yet or none to be had.
pub(crate) type Values = [Option<Reckoned>];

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
    stack: Vec<Option<Reckoned>>,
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
    pub(super) fn cell(&mut self, plan: &Plan, cell: CellId, values: &Values) -> Option<Reckoned> {
        let term = plan.formula(cell)?;
        self.cautions.clear();
        let Some(places) = plan.places(cell).filter(|_| self.precision == Precision::AsFiled) else {
            return self.reckon(term, values);
        };
        let value = self.toward(term, Some(places), values)?;
        match value.rounded(places, Direction::Nearest) {
            Ok(rounded) => Some(rounded),
            Err(fault) => self.fail(fault, term.extent, || value.value().to_string()),
        }
    }

    /// A value that is given, as the cell takes it.
    pub(super) fn given(&self, plan: &Plan, cell: CellId, value: Value) -> Reckoned {
        let places = plan
            .places(cell)
            .filter(|_| plan.formula(cell).is_none() && self.precision == Precision::AsFiled);
        let value = Reckoned::exact(value);
        places.and_then(|places| value.rounded(places, Direction::Nearest).ok()).unwrap_or(value)
    }

    /// The value of a term that is no cell's formula.
    pub(crate) fn term(&mut self, term: &Term, values: &Values) -> Option<Value> {
        self.reckon(term, values).map(Reckoned::value)
    }

    /// A term's value with its noise, as a line would hold it.
    #[inline]
    pub(super) fn reckon(&mut self, term: &Term, values: &Values) -> Option<Reckoned> {
        self.value(term, values).map(Reckoned::held)
    }

    #[inline(always)]
    fn value(&mut self, term: &Term, values: &Values) -> Option<Reckoned> {
        self.toward(term, None, values)
    }

    /// A term's value. If it is about to be rounded to `places`, it may come rounded already.
    #[inline(always)]
    fn toward(&mut self, term: &Term, places: Option<i32>, values: &Values) -> Option<Reckoned> {
        match &term.kind {
            TermKind::Cell(cell) => values[cell.index()],
            TermKind::Literal(value) | TermKind::Key(value) => Some(Reckoned::exact(*value)),
            TermKind::Chain(chain) => self.chain(chain, term.extent, places, values),
            TermKind::Call(call) => self.call(call, term.extent, values),
            TermKind::Negate(operand) => self.negate(operand, term.extent, values),
            TermKind::Series(_) => None,
        }
    }

    /// Notes why a step has no result.
    #[cold]
    #[inline(never)]
    fn fail(&mut self, fault: Fault, extent: Extent, working: impl FnOnce() -> String) -> Option<Reckoned> {
        self.failure = Some(Failure { fault, extent, working: working() });
        None
    }

    #[inline(never)]
    fn negate(&mut self, operand: &Term, extent: Extent, values: &Values) -> Option<Reckoned> {
        let value = self.value(operand, values)?;
        value.negated().map_or_else(|fault| self.fail(fault, extent, || format!("-{}", value.value())), Some)
    }

    fn chain(
        &mut self,
        chain: &Chain<Term>,
        extent: Extent,
        places: Option<i32>,
        values: &Values,
    ) -> Option<Reckoned> {
        let mut left = self.value(&chain.first, values)?;
        for (index, (operator, operand)) in chain.rest.iter().enumerate() {
            let right = self.value(operand, values)?;
            let places = places.filter(|_| index + 1 == chain.rest.len());
            left = match left.apply_toward(*operator, right, places) {
                Ok(result) => result,
                Err(fault) => return self.fail(fault, extent, move || step(left, *operator, right)),
            };
        }
        Some(left)
    }

    fn call(&mut self, call: &Applied, extent: Extent, values: &Values) -> Option<Reckoned> {
        match (call.function.rule, &call.arguments[..]) {
            (Rule::Round(_), [number, _]) if self.precision == Precision::Unrounded => {
                self.value(number, values)
            }
            (Rule::Round(direction), [number, places]) => {
                let places = self.value(places, values)?;
                let count = places.whole().ok().and_then(|count| i32::try_from(count).ok());
                let number =
                    self.toward(number, count.filter(|_| direction == Direction::Nearest), values)?;
                match count.filter(|_| !number.is_date()).map(|count| number.rounded(count, direction)) {
                    Some(Ok(rounded)) => Some(rounded),
                    _ => self.apply_to(call, [number, places], extent),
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
    ) -> Option<Reckoned> {
        // A `round` in a test is part of the question asked, so it is never turned off.
        let precision = std::mem::take(&mut self.precision);
        let test = self.value(test, values);
        self.precision = precision;
        let test = test?.value();
        match test.is_true() {
            Ok(holds) => self.value(if holds { then } else { otherwise }, values),
            Err(fault) => self.fail(fault, extent, || format!("if({test}, ...)")),
        }
    }

    #[inline(never)]
    fn apply_to(&mut self, call: &Applied, pair: [Reckoned; 2], extent: Extent) -> Option<Reckoned> {
        let arguments = Operands { values: &pair.map(Some), ends: &[1, 2] };
        let result = call.function.reckon(&arguments);
        result.map_or_else(|fault| self.fail(fault, extent, || working(call, &arguments)), Some)
    }

    #[inline(never)]
    fn apply(&mut self, call: &Applied, extent: Extent, values: &Values) -> Option<Reckoned> {
        let (result, working, caution) = self.with_arguments(call, values, |arguments| {
            let result = call.function.reckon(arguments);
            (
                result,
                result.is_err().then(|| working(call, arguments)),
                call.function.caution.and_then(|caution| caution(arguments)),
            )
        })?;
        self.cautions.extend(caution.map(|caution| (extent, caution)));
        result.map_or_else(|fault| self.fail(fault, extent, || working.unwrap_or_default()), Some)
    }

    /// Evaluates a call's arguments and lends them to `read`.
    pub(super) fn with_arguments<T>(
        &mut self,
        call: &Applied,
        values: &Values,
        read: impl FnOnce(&Operands<'_>) -> T,
    ) -> Option<T> {
        let base = self.stack.len();
        let mut ends = SmallVec::<[u32; 8]>::new();
        let pushed = call.arguments.iter().try_for_each(|argument| {
            let start = self.stack.len();
            for point in argument.points() {
                let value = self.value(point, values)?;
                self.stack.push(Some(value));
            }
            if argument.as_series().is_some_and(|series| series.drops_extremes) {
                functions::drop_extremes(&mut self.stack[start..]);
            }
            ends.push((self.stack.len() - base) as u32);
            Some(())
        });
        let result = pushed.map(|()| read(&Operands { values: &self.stack[base..], ends: &ends }));
        self.stack.truncate(base);
        result
    }
}

/// `0 ^ (-1)`
fn step(left: Reckoned, operator: Operator, right: Reckoned) -> String {
    let operand =
        |value: Value| if value < Value::from(0) { format!("({value})") } else { value.to_string() };
    format!("{} {} {}", operand(left.value()), operator.symbol(), operand(right.value()))
}

/// `ln(0)`, `logest({0.5, 0}, {1, 2})`
fn working(call: &Applied, arguments: &Operands<'_>) -> String {
    let argument = |(index, term): (usize, &Term)| {
        let mut points: Vec<_> =
            arguments.series(index).iter().flatten().map(|point| point.value().to_string()).collect();
        if points.len() > 24 {
            points.splice(20..points.len() - 2, ["...".to_owned()]);
        }
        let values = commas(points);
        if term.as_series().is_some() { format!("{{{values}}}") } else { values }
    };
    format!("{}({})", call.function.name, commas(call.arguments.iter().enumerate().map(argument)))
}
