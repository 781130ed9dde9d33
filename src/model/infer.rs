//! Finds the keys of a target that is written without any: those of the operand whose keys all the others have.

use super::{AxisId, Found, Home, LineId, Model, Position, Shape};
use crate::diagnostic::Diagnostic;
use crate::functions::{Function, Parameter, Rule, Shaping};
use crate::source::{Extent, Text};
use crate::syntax::{Call, Expr, ExprKind, Reference};

/// What a bare reference to a line with keys means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Its cell at the current keys.
    Current,
    /// All its cells along its last axis.
    Whole,
}

impl Reach {
    /// How a call that is itself read with this reach reads its argument at `index`.
    pub(crate) fn of_argument(self, function: &Function, call: &Call, index: usize) -> Self {
        match function.parameter(index) {
            Parameter::Value(_) if function.is_pointwise() => self,
            Parameter::Value(_) | Parameter::Count(_) => Self::Current,
            Parameter::Pool if call.arguments.len() > 1 => Self::Current,
            _ => Self::Whole,
        }
    }
}

pub(super) enum Inferred {
    Shape(Shape),
    /// An operand's keys are unknown, through a mistake that is reported where it lies.
    Unknown,
    Conflict(Diagnostic),
}

pub(super) struct Inference<'m> {
    pub(super) model: &'m Model,
    pub(super) home: Home,
    pub(super) text: &'m Text,
    pub(super) context: &'m Position,
}

type Operands = Vec<(Extent, Shape)>;

impl Inference<'_> {
    /// The lines whose keys must be known first.
    pub(super) fn lines_used(&self, expr: &Expr, lines: &mut Vec<LineId>) {
        expr.references(&mut |reference| {
            self.model
                .try_find(self.home, self.text, reference)
                .iter()
                .for_each(|found| lines.extend(found.lines()));
        });
    }

    /// `keep` says which positions the formula may give, when others are given elsewhere.
    pub(super) fn shape(&self, expr: &Expr, keep: &dyn Fn(&Position) -> bool) -> Inferred {
        let mut operands = Operands::new();
        if self.gather(expr, Reach::Current, &mut operands).is_none() {
            return Inferred::Unknown;
        }
        let kept = operands.iter().map(|(_, shape)| shape.filtered(keep));
        let Some(narrowest) = kept.min_by_key(|shape| (std::cmp::Reverse(shape.axes().len()), shape.len()))
        else {
            return Inferred::Shape(Shape::default());
        };
        if operands.iter().all(|(_, other)| narrowest.is_within(other)) {
            return Inferred::Shape(narrowest);
        }
        let error = self.text.error(
            expr.extent,
            "the operands have different keys, so it is unclear which keys this line has",
        );
        let described = operands.iter().take(8).map(|(extent, shape)| {
            format!("{} has {}", self.text.at(*extent), self.model.describe_shape(shape))
        });
        Inferred::Conflict(
            described
                .fold(error, Diagnostic::detail)
                .help("write the keys on the left side, as in `line[2020 .. 2023] = ...`"),
        )
    }

    fn gather(&self, expr: &Expr, reach: Reach, operands: &mut Operands) -> Option<()> {
        match &expr.kind {
            ExprKind::Literal(_) => Some(()),
            ExprKind::Reference(reference) => self.gather_reference(reference, reach, operands),
            ExprKind::Negate(operand) => self.gather(operand, reach, operands),
            ExprKind::Chain(chain) => {
                chain.operands().try_for_each(|operand| self.gather(operand, reach, operands))
            }
            ExprKind::Series(items) => {
                items.iter().try_for_each(|item| self.gather(item, Reach::Current, operands))
            }
            ExprKind::Call(call) => {
                let function = Function::called(&call.name, call.arguments.len()).ok()?;
                if let Rule::Shape(Shaping::Position | Shaping::Keys) = function.rule {
                    let is_axis = call.arguments[0]
                        .bare_name()
                        .is_some_and(|name| self.model.frame.axis_named(name).is_some());
                    return if is_axis && reach == Reach::Whole {
                        Some(())
                    } else {
                        self.gather(&call.arguments[0], reach, operands)
                    };
                }
                let mut arguments = call.arguments.iter().enumerate();
                arguments.try_for_each(|(index, argument)| {
                    self.gather(argument, reach.of_argument(function, call, index), operands)
                })
            }
        }
    }

    fn gather_reference(&self, reference: &Reference, reach: Reach, operands: &mut Operands) -> Option<()> {
        let frame = &self.model.frame;
        let mut add = |shape: Shape| {
            if !shape.is_single() && !operands.iter().any(|(_, known)| *known == shape) {
                operands.push((reference.extent, shape));
            }
        };
        let is_free = |axis: &AxisId| self.context.get(*axis).is_none();
        let found = self.model.try_find(self.home, self.text, reference)?;
        match found {
            Found::Axis(axis) if is_free(&axis) => add(Shape::along(axis, frame[axis].plain_keys())),
            Found::Part(axis, keys) if is_free(&axis) && reach == Reach::Current => {
                add(Shape::along(axis, keys.iter().copied()))
            }
            _ => {}
        }
        for line in found.lines().iter().map(|&line| &self.model[line]) {
            if line.is_broken {
                return None;
            }
            if line.shape.is_single() {
                continue;
            }
            let selected = frame.match_selectors(self.text, &reference.selectors, line.shape.axes()).ok()?;
            let mut free: Vec<_> =
                line.shape.axes().iter().copied().filter(|axis| !selected.contains(axis)).collect();
            let is_series_already = reference.through.is_some()
                || reference.selectors.iter().any(|selector| frame.picks_several(selector));
            if reach == Reach::Whole && !is_series_already {
                free.pop();
            }
            for (selector, &axis) in reference.selectors.iter().zip(&selected) {
                if selector.single().is_some_and(|key| key.words == frame[axis].name) {
                    free.push(axis);
                } else if selector.single().is_none() || !frame.picks_several(selector) {
                    let names_part = |key: &crate::syntax::Key| {
                        matches!(frame.symbols.get(&key.words), Some(super::Symbol::Part(..)))
                    };
                    let named = frame
                        .axes_named_in(selector)
                        .into_iter()
                        .filter(|_| !selector.ends().any(names_part));
                    named
                        .filter(is_free)
                        .for_each(|named| add(Shape::along(named, frame[named].plain_keys())));
                }
            }
            let free: Vec<_> = line
                .shape
                .axes()
                .iter()
                .copied()
                .filter(|axis| free.contains(axis) && is_free(axis))
                .collect();
            add(Shape::new(&free, line.shape.positions()));
        }
        Some(())
    }
}
