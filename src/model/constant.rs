//! Works out what the layout alone decides: keys, counts and the labels of keys.

use super::{AxisId, Frame, Position, Symbol};
use crate::diagnostic::words::did_you_mean;
use crate::diagnostic::{Built, Diagnostic};
use crate::functions::{Function, Operands, Rule};
use crate::source::Text;
use crate::syntax::{self, Expr, ExprKind, Name, Part as TemplatePart};
use crate::value::{Reckoned, Value};

impl Frame {
    /// How many points are wanted, which may be no more than are `available`.
    pub(crate) fn count(
        &self,
        text: &Text,
        expr: &Expr,
        at: &Position,
        available: Option<usize>,
    ) -> Built<usize> {
        let value = self.constant(text, expr, at)?;
        let count = value.as_integer().and_then(|count| usize::try_from(count).ok());
        count.filter(|count| (1..=available.unwrap_or(usize::MAX)).contains(count)).ok_or_else(|| match available {
            Some(available) => text
                .error(expr.extent, format!("this asks for the last {value} of {available}"))
                .help(format!("ask for a whole number from 1 to {available}, or give the line more keys; `latest` takes as many as there are")),
            None => text.error(expr.extent, format!("a number of points is a whole number from 1, and this is {value}")),
        })
    }

    /// A label whose placeholders are all constants, at each of `positions`.
    pub(super) fn fill(&self, label: &Text, positions: impl Iterator<Item = Position>) -> Built<Vec<String>> {
        let parts = syntax::template(label)?;
        let piece = |part: &TemplatePart, at: &Position| match part {
            TemplatePart::Words(words) => Ok(words.clone()),
            TemplatePart::Placeholder { text, expr, format } => {
                match expr.bare_name().and_then(|name| self.current_key(name, at)) {
                    Some((axis, key)) if format.is_none() => Ok(self[axis].key_name(key).to_owned()),
                    _ => Ok(format.unwrap_or_default().show(self.constant(text, expr, at)?)),
                }
            }
        };
        positions.map(|at| parts.iter().map(|part| piece(part, &at)).collect()).collect()
    }

    /// The axis of which `name` is the name, or names a part.
    pub(crate) fn axis_named(&self, name: &str) -> Option<AxisId> {
        match self.symbols.get(name)? {
            Symbol::Axis(axis) | Symbol::Part(axis, _) => Some(*axis),
            Symbol::Param(_) => None,
        }
    }

    pub(crate) fn current_key(&self, name: &str, at: &Position) -> Option<(AxisId, u32)> {
        self.axis_named(name).and_then(|axis| Some((axis, at.get(axis)?)))
    }

    /// The number or date that an axis's name stands for at `at`.
    pub(crate) fn key_value(&self, axis: AxisId, at: &Position) -> Built<Value> {
        let name = &self[axis].name;
        let key = at.get(axis).ok_or_else(|| {
            Diagnostic::error(format!("`{name}` stands for the current key, but this figure has no {name}"))
                .help(format!("give the line keys, as in `line[{name}] = ...`; for all the keys of a series, write keys(series)"))
        })?;
        self[axis].key_value(key).ok_or_else(|| {
            Diagnostic::error(format!(
                "`{name}` stands for {} here, which is not a number",
                self[axis].key_name(key)
            ))
            .help("give that key a formula of its own")
        })
    }

    /// The value of a formula of numbers, params, current keys and functions of them.
    pub(crate) fn constant(&self, text: &Text, expr: &Expr, at: &Position) -> Built<Value> {
        Ok(self.reckon(text, expr, at)?.held().value())
    }

    fn reckon(&self, text: &Text, expr: &Expr, at: &Position) -> Built<Reckoned> {
        let fault = |fault: crate::value::Fault| text.error(expr.extent, fault.to_string());
        let not_constant = || {
            text.error(expr.extent, format!("`{}` is not a param or an axis", text.at(expr.extent)))
                .help(
                    "keys and counts fix the layout, so they use only numbers, params and keys, and no lines",
                )
                .help_if(did_you_mean(text.at(expr.extent), self.symbols.keys().map(Name::as_str)))
        };
        match &expr.kind {
            ExprKind::Literal(value) => Ok(Reckoned::exact(*value)),
            ExprKind::Reference(reference) => {
                match reference.bare().and_then(|name| self.symbols.get(name)).ok_or_else(not_constant)? {
                    Symbol::Param(index) => Ok(self.params[*index].use_in_layout()),
                    Symbol::Axis(axis) | Symbol::Part(axis, _) => {
                        self.key_value(*axis, at).map_err(|error| error.at(text.span_of(expr.extent)))
                    }
                }
                .map(Reckoned::exact)
            }
            ExprKind::Negate(operand) => self.reckon(text, operand, at)?.negated().map_err(fault),
            ExprKind::Chain(chain) => {
                chain.rest.iter().try_fold(self.reckon(text, &chain.first, at)?, |left, (operator, right)| {
                    left.apply(*operator, self.reckon(text, right, at)?).map_err(fault)
                })
            }
            ExprKind::Call(call) => {
                let function = Function::called(&call.name, call.arguments.len())
                    .map_err(|error| error.at(text.span_of(expr.extent)))?;
                if function.curve.is_some() || matches!(function.rule, Rule::Shape(_)) {
                    return Err(not_constant());
                }
                let values = call
                    .arguments
                    .iter()
                    .map(|argument| self.reckon(text, argument, at).map(Some))
                    .collect::<Built<Vec<_>>>()?;
                function
                    .reckon(&Operands {
                        values: &values,
                        ends: &(1..=values.len() as u32).collect::<Vec<_>>(),
                    })
                    .map_err(fault)
            }
            ExprKind::Series(_) => Err(not_constant()),
        }
    }
}
