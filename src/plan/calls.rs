//! Resolves function calls, and the series that they shape, match and take.

use smallvec::SmallVec;

use super::bind::{Binder, Bound};
use super::{Applied, Series, Term, TermKind};
use crate::diagnostic::Diagnostic;
use crate::functions::{Function, Method, Parameter, Rule, Shaping, TESTS_HINT};
use crate::model::{Found, Reach, Symbol};
use crate::source::Extent;
use crate::syntax::{Call, Expr, ExprKind};
use crate::value::Value;

pub(super) fn into_series(term: Term) -> Series {
    match term.kind {
        TermKind::Series(series) => std::sync::Arc::unwrap_or_clone(series),
        _ => Series::unkeyed(vec![term]),
    }
}

pub(super) fn numbered(series: &Series, numbers: impl Iterator<Item = i64>, extent: Extent) -> Series {
    let points = numbers
        .take(series.keys.len())
        .map(|number| Term { kind: TermKind::Key(number.into()), extent })
        .collect();
    Series { axis: series.axis, keys: series.keys.clone(), points, drops_extremes: false }
}

impl Binder<'_> {
    pub(super) fn call(&self, call: &Call, extent: Extent, reach: Reach) -> Bound {
        if let Some(cell) = self.workings.and_then(|workings| workings.find(call, self)) {
            return Ok(Term { kind: TermKind::Cell(cell), extent });
        }
        let function = self.function(call, extent)?;
        self.check_lone_number(function, call, extent)?;
        if let Rule::Shape(shaping) = function.rule {
            return self.shape(shaping, call, extent, reach);
        }
        if let Some(branch) = self.settled_branch(function, call) {
            return self.bind(branch, reach);
        }
        let tables =
            self.workings.filter(|_| matches!(function.method, Method::Lookup | Method::Interpolation));
        if let Some(table) = tables.and_then(|tables| tables.table(call)) {
            let arguments = std::iter::once(self.single(&call.arguments[0])?).chain(table).collect();
            return Ok(Term { kind: TermKind::Call(Box::new(Applied { function, arguments })), extent });
        }
        let mut arguments = SmallVec::<[Term; 2]>::with_capacity(call.arguments.len());
        for (index, argument) in call.arguments.iter().enumerate() {
            arguments.push(match function.parameter(index) {
                Parameter::Value(_) if !function.is_pointwise() => self.single(argument)?,
                _ => self.bind(argument, reach.of_argument(function, call, index))?,
            });
        }
        let is_empty = |argument: &Term| argument.as_series().is_some_and(|series| series.points.is_empty());
        if let Some(empty) =
            arguments.iter().find(|argument| is_empty(argument)).filter(|_| !function.is_pointwise())
        {
            let no_points = || {
                self.text
                    .error(empty.extent, "this series has no points here")
                    .help("narrow the keys on the left side")
            };
            let identity = function.method.identity().ok_or_else(no_points)?;
            arguments.retain(|argument| !is_empty(argument));
            if arguments.is_empty() || function.parameters != [Parameter::Pool] {
                return Ok(Term { kind: TermKind::Key(identity.into()), extent });
            }
        }
        if function.needs_every_point() {
            arguments.iter().try_for_each(|argument| self.check_untrimmed(argument))?;
        }
        let has_series = arguments.iter().any(|argument| argument.as_series().is_some());
        match function.parameters {
            _ if function.is_pointwise() && has_series => {
                let apply = |terms: &mut dyn Iterator<Item = Term>| {
                    Some(TermKind::Call(Box::new(Applied { function, arguments: terms.collect() })))
                };
                return self.pointwise(arguments.into_vec(), extent, &apply);
            }
            [Parameter::Tests, _]
                if arguments[0].as_series().is_some() && arguments[1].as_series().is_none() =>
            {
                let error = self
                    .text
                    .error(arguments[1].extent, "this is one figure, where the values to add are needed");
                return Err(error.help(TESTS_HINT).into());
            }
            [Parameter::Series(_) | Parameter::Tests, Parameter::Matched(_), ..] => {
                self.match_points(&mut arguments, 0, extent)?
            }
            [_, Parameter::Series(_), Parameter::Matched(_)] => {
                self.match_points(&mut arguments, 1, extent)?
            }
            [Parameter::Factors] => self.match_factors(&mut arguments)?,
            [Parameter::Pool]
                if arguments.len() == 1
                    && !has_series
                    && !matches!(arguments[0].kind, TermKind::Literal(_)) =>
            {
                let warning = Diagnostic::warning(format!("`{}` is given a single figure", function.name))
                    .at(self.text.span_of(extent));
                self.warnings.borrow_mut().push(warning.help("to take a whole line, write it without a key"));
            }
            _ => {}
        }
        if let Some(tables) =
            tables.filter(|_| call.arguments[1..].iter().all(|own| self.is_fixed_series(own)))
        {
            tables.keep_table(call, [arguments[1].clone(), arguments[2].clone()]);
        }
        Ok(Term { kind: TermKind::Call(Box::new(Applied { function, arguments })), extent })
    }

    /// Whether it is plainly the same series at any keys: a whole line with one axis, its keys, or figures in braces.
    fn is_fixed_series(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Series(items) => items.iter().all(|item| matches!(item.kind, ExprKind::Literal(_))),
            ExprKind::Reference(reference) if reference.selectors.is_empty() => {
                let found = self.model.find(self.home, self.text, reference);
                matches!(found, Ok(Found::Line(line)) if self.model[line].shape.axes().len() == 1)
            }
            ExprKind::Call(call) => {
                let is_keys = Function::find(&call.name)
                    .is_some_and(|own| matches!(own.rule, Rule::Shape(Shaping::Keys)));
                is_keys && call.arguments.iter().all(|argument| self.is_fixed_series(argument))
            }
            _ => false,
        }
    }

    /// In `average(7)` the brackets are the function's, so the line (7) is not what is averaged.
    fn check_lone_number(&self, function: &Function, call: &Call, extent: Extent) -> Bound<()> {
        let [Expr { kind: ExprKind::Literal(_), extent: digits }] = call.arguments[..] else { return Ok(()) };
        let line = format!("({})", self.text.at(digits));
        if !self.model.has_line(self.home, &line) {
            return Ok(());
        }
        let name = function.name;
        let message = format!("this takes the number {0}, not the line ({0})", self.text.at(digits));
        let hint = format!(
            "write {name}({line}) for the line, or {name}({}.0) for the number",
            self.text.at(digits)
        );
        if !function.is_pointwise() {
            return Err(self.text.error(extent, message).help(hint).into());
        }
        self.warnings
            .borrow_mut()
            .push(Diagnostic::warning(message).at(self.text.span_of(extent)).help(hint));
        Ok(())
    }

    /// The branch of an `if` that the current keys decide. The other may name a key that is not there.
    pub(super) fn settled_branch<'e>(&self, function: &Function, call: &'e Call) -> Option<&'e Expr> {
        let (Rule::Choose, [test, then, otherwise]) = (function.rule, &call.arguments[..]) else {
            return None;
        };
        let (mut has_key, mut has_line) = (false, false);
        test.references(&mut |reference| match reference
            .bare()
            .and_then(|name| self.model.frame.symbols.get(name))
        {
            Some(Symbol::Axis(_)) => has_key = true,
            Some(Symbol::Param(_)) => {}
            _ => has_line = true,
        });
        let is_settled = has_key && !has_line;
        let holds =
            is_settled.then(|| self.model.frame.constant(self.text, test, &self.at))?.ok()?.is_true().ok()?;
        Some(if holds { then } else { otherwise })
    }

    /// A series to work on further. Which points get dropped is known only when the figures are.
    pub(super) fn untrimmed(&self, term: Term) -> Bound<Series> {
        self.check_untrimmed(&term)?;
        Ok(into_series(term))
    }

    fn check_untrimmed(&self, term: &Term) -> Bound<()> {
        if term.as_series().is_some_and(|series| series.drops_extremes) {
            let hint =
                "work on the series first and drop its extremes last, as in exclude_high_low(last(y, 7))";
            return Err(self
                .text
                .error(
                    term.extent,
                    "a series without its high and low can only be summed, averaged or fitted",
                )
                .help(hint)
                .into());
        }
        Ok(())
    }

    fn describe(&self, series: &Series) -> String {
        match series.axis {
            Some(axis) => self.model.frame[axis].describe(&series.keys, " to "),
            None => crate::diagnostic::words::count(series.keys.len(), "value"),
        }
    }

    /// Puts `other`'s points in the order of `first`'s: by key if both have keys, otherwise by position.
    fn align(
        &self,
        first: (&Series, Extent),
        other: &mut Series,
        extent: Extent,
        may_have_more: bool,
    ) -> Bound<()> {
        let (lead, lead_extent) = first;
        let is_keyed = lead.axis.is_some() && other.axis.is_some();
        let fits = lead.keys.len() == other.keys.len() || is_keyed && may_have_more;
        if fits && (!is_keyed || lead.axis == other.axis && lead.keys == other.keys) {
            return Ok(());
        }
        let by_key: foldhash::HashMap<u32, &Term> = other.keys.iter().copied().zip(&other.points).collect();
        let points = lead
            .keys
            .iter()
            .map(|key| by_key.get(key).map(|&point| point.clone()))
            .collect::<Option<Vec<_>>>();
        let Some(points) = points.filter(|_| fits && lead.axis == other.axis && !other.drops_extremes) else {
            let error = self.text.error(extent, "these series do not match, point for point");
            let error = error.detail(format!("{} has {}", self.text.at(lead_extent), self.describe(lead)));
            let error = error.detail(format!("{} has {}", self.text.at(extent), self.describe(other)));
            return Err(error.help("give them the same keys, as in line[2020 .. 2023]; keys(y) and position(y) always match y").into());
        };
        (other.points, other.keys) = (points, lead.keys.clone());
        Ok(())
    }

    /// Applies `combine` point by point, if any operand is a series.
    pub(super) fn pointwise(
        &self,
        operands: Vec<Term>,
        extent: Extent,
        combine: &dyn Fn(&mut dyn Iterator<Item = Term>) -> Option<TermKind>,
    ) -> Bound {
        let combined = |terms: &mut dyn Iterator<Item = Term>| {
            combine(terms).map(|kind| Term { kind, extent }).ok_or(super::bind::Unbound(None))
        };
        let series = operands.iter().filter_map(|operand| Some((operand.as_series()?, operand.extent)));
        let Some((lead, lead_extent)) = series.min_by_key(|(series, _)| series.axis.is_none()) else {
            return combined(&mut operands.into_iter());
        };
        let lead = Series { axis: lead.axis, keys: lead.keys.clone(), ..Series::default() };
        let mut columns = Vec::new();
        for operand in operands {
            let own = operand.extent;
            columns.push(if operand.as_series().is_some() {
                let mut series = self.untrimmed(operand)?;
                self.align((&lead, lead_extent), &mut series, own, false)?;
                series.points.into_iter()
            } else {
                self.spend(operand.size().saturating_mul(lead.keys.len()), extent)?;
                vec![operand; lead.keys.len()].into_iter()
            });
        }
        let points = lead
            .keys
            .iter()
            .map(|_| combined(&mut columns.iter_mut().filter_map(Iterator::next)))
            .collect::<Bound<_>>()?;
        Ok(Series { points, ..lead }.into_term(extent))
    }

    /// Makes the argument at `first` and the next series with one x for each y.
    fn match_points(&self, arguments: &mut SmallVec<[Term; 2]>, first: usize, extent: Extent) -> Bound<()> {
        let y_extent = arguments[first].extent;
        let y = into_series(arguments.remove(first));
        let (mut x, x_extent) = if arguments.len() == first {
            self.check_no_gap(&y, y_extent, extent)?;
            (numbered(&y, 1.., Extent::default()), Extent::default())
        } else {
            let x_extent = arguments[first].extent;
            (self.untrimmed(arguments.remove(first))?, x_extent)
        };
        self.align((&y, y_extent), &mut x, x_extent, true)?;
        arguments.insert_many(first, [y.into_term(y_extent), x.into_term(x_extent)]);
        Ok(())
    }

    fn check_no_gap(&self, y: &Series, y_extent: Extent, extent: Extent) -> Bound<()> {
        let number = |key: u32| self.model.frame[y.axis?].key_value(key).and_then(Value::as_integer);
        let step = |pair: &[u32]| {
            (
                pair[1].wrapping_sub(pair[0]),
                number(pair[1]).zip(number(pair[0])).map(|(b, a)| b.saturating_sub(a)),
            )
        };
        let first = y.keys.windows(2).map(step).next();
        // Two years with some between them are a gap too, unless the whole axis goes in such steps.
        let axis_step =
            y.axis.filter(|&axis| self.model.frame[axis].plain_keys().len() > 1).map(|_| step(&[0, 1]));
        let is_even = y.keys.windows(2).all(|pair| Some(step(pair)) == first && step(pair).0 == 1)
            && (y.keys.len() != 2 || axis_step.is_none_or(|own| Some(own) == first));
        if is_even && !y.drops_extremes {
            return Ok(());
        }
        let name = self.text.at(y_extent);
        let (cause, hint) = if y.drops_extremes {
            (
                "dropping the high and low leaves gaps".to_owned(),
                format!("give x as a second argument, such as position({name}) or keys({name})"),
            )
        } else {
            (
                format!("its keys, {}, have a gap", self.describe(y)),
                format!("give x: position({name}) numbers the points afresh, and keys({name}) keeps the gap"),
            )
        };
        Err(self
            .text
            .error(extent, format!("it is unclear how to number the points of this fit: {cause}"))
            .help(hint)
            .into())
    }

    fn match_factors(&self, arguments: &mut SmallVec<[Term; 2]>) -> Bound<()> {
        let mut factors: Vec<_> = arguments.drain(..).map(|term| (term.extent, into_series(term))).collect();
        let Some((lead_extent, lead)) =
            factors.iter().min_by_key(|(_, series)| (series.axis.is_none(), !series.drops_extremes)).cloned()
        else {
            return Ok(());
        };
        for (extent, series) in &mut factors {
            self.align((&lead, lead_extent), series, *extent, false)?;
        }
        arguments.extend(factors.into_iter().map(|(extent, series)| series.into_term(extent)));
        Ok(())
    }
}
