//! Finds the keys of a target that is written without any: those of the operand whose keys all the others have.

use super::{AxisId, Found, Home, LineId, Model, Position, Shape};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::did_you_mean;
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
            Parameter::Value(_)
                if function.is_pointwise()
                    || matches!(function.rule, Rule::Shape(Shaping::Next | Shaping::Previous)) =>
            {
                self
            }
            Parameter::Value(_) | Parameter::Count(_) | Parameter::Axis => Self::Current,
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

pub(crate) struct Inference<'m> {
    pub(crate) model: &'m Model,
    pub(crate) home: Home,
    pub(crate) text: &'m Text,
    pub(crate) context: &'m Position,
}

#[derive(Default)]
struct Operands {
    shapes: Vec<(Extent, Shape)>,
    /// One reads a neighbouring key, so the result exists only where all of them do.
    has_neighbour: bool,
}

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

    /// The axes whose current keys a formula depends on.
    pub(crate) fn axes_read(&self, expr: &Expr) -> Option<Vec<AxisId>> {
        let mut operands = Operands::default();
        self.gather(expr, Reach::Current, &mut operands)?;
        let axes: indexmap::IndexSet<_> =
            operands.shapes.iter().flat_map(|(_, shape)| shape.axes()).copied().collect();
        Some(axes.into_iter().collect())
    }

    /// The keys that a line with this formula would have.
    pub(crate) fn shape_of(&self, expr: &Expr) -> Option<Shape> {
        if let Inferred::Shape(shape) = self.shape(expr, &|_| true) { Some(shape) } else { None }
    }

    /// The axis along which `next` or `previous` steps: the one that it names, or the last of its operand's.
    pub(crate) fn stepped_axis(&self, call: &Call) -> Result<AxisId, Diagnostic> {
        let frame = &self.model.frame;
        let Some(named) = call.arguments.get(1) else {
            let mut axes = Vec::new();
            call.arguments[0].references(&mut |reference| {
                let found = self.model.try_find(self.home, self.text, reference);
                axes.extend(
                    found
                        .iter()
                        .flat_map(Found::lines)
                        .filter_map(|&line| self.model[line].shape.axes().last()),
                );
                axes.extend(
                    found.and_then(|found| if let Found::Axis(axis) = found { Some(axis) } else { None }),
                );
            });
            let first = axes.first().map(|&axis| frame.namesake(axis));
            let hint = format!("name the axis, as in {}(claims, age)", call.name);
            return first.filter(|&first| axes.iter().all(|&axis| frame.namesake(axis) == first)).ok_or_else(
                || {
                    self.text
                        .error(call.arguments[0].extent, "it is unclear along which axis to step")
                        .help(hint)
                },
            );
        };
        named.bare_name().and_then(|name| frame.axis_named(name)).ok_or_else(|| {
            let hint =
                did_you_mean(self.text.at(named.extent), frame.axes.iter().map(|axis| axis.name.as_str()));
            self.text.error(named.extent, "this is not the name of an axis").help_if(hint)
        })
    }

    /// `keep` says which positions the formula may give, when others are given elsewhere.
    pub(super) fn shape(&self, expr: &Expr, keep: &dyn Fn(&Position) -> bool) -> Inferred {
        let mut operands = Operands::default();
        if self.gather(expr, Reach::Current, &mut operands).is_none() {
            return Inferred::Unknown;
        }
        let Operands { shapes: operands, has_neighbour } = operands;
        let frame = &self.model.frame;
        // A key stands for its group too, so a class is narrower than an industry.
        let breadth = |shape: &Shape| {
            let groups = frame.axes.iter().filter(|axis| {
                axis.groups.as_ref().is_some_and(|groups| shape.axes().contains(&groups.axis))
            });
            shape.axes().len() + groups.count()
        };
        let kept = operands.iter().map(|(_, shape)| shape.filtered(keep));
        let Some(narrowest) = kept.min_by_key(|shape| (std::cmp::Reverse(breadth(shape)), shape.len()))
        else {
            return Inferred::Shape(Shape::default());
        };
        let others: Vec<_> =
            operands.iter().map(|(_, other)| other).filter(|other| **other != narrowest).collect();
        let is_shared = |at: &Position| {
            let at = frame.with_groups(at.clone());
            others.iter().all(|other| other.find(&at).is_some())
        };
        if others.is_empty() || narrowest.positions().all(|at| is_shared(&at)) {
            return Inferred::Shape(narrowest);
        } else if let Some(shared) =
            has_neighbour.then(|| narrowest.filtered(is_shared)).filter(|shared| shared.len() > 0)
        {
            return Inferred::Shape(shared);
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
                match function.rule {
                    Rule::Shape(way @ (Shaping::Next | Shaping::Previous)) => {
                        return self.gather_neighbour(call, way, reach, operands);
                    }
                    Rule::Shape(Shaping::SoFar | Shaping::Onward) => {
                        return self.gather(&call.arguments[0], Reach::Current, operands);
                    }
                    _ => {}
                }
                let mut arguments = call.arguments.iter().enumerate();
                arguments.try_for_each(|(index, argument)| {
                    self.gather(argument, reach.of_argument(function, call, index), operands)
                })
            }
        }
    }

    fn gather_neighbour(
        &self,
        call: &Call,
        way: Shaping,
        reach: Reach,
        operands: &mut Operands,
    ) -> Option<()> {
        let mut own = Operands::default();
        self.gather(&call.arguments[0], reach, &mut own)?;
        // Binding says what is wrong with the axis.
        let axis = self.stepped_axis(call).ok();
        let back = |at: Position| {
            let axis = axis?;
            let keys = self.model.frame[axis].plain_keys();
            let key = at.get(axis).filter(|key| keys.contains(key))?;
            let key = if way == Shaping::Next { key.checked_sub(1)? } else { key + 1 };
            keys.contains(&key).then(|| at.with(axis, key))
        };
        operands.has_neighbour = true;
        for (extent, shape) in own.shapes {
            let steps = axis.is_some_and(|axis| shape.axes().contains(&axis));
            let moved = steps.then(|| Shape::new(shape.axes(), shape.positions().filter_map(back)));
            operands.shapes.push((extent, moved.filter(|moved| moved.len() > 0).unwrap_or(shape)));
        }
        Some(())
    }

    /// A used exhibit's keys, on the axes of the same names here. Those that these lack are left out.
    fn at_home(&self, shape: Shape) -> Shape {
        let frame = &self.model.frame;
        let axes: Vec<_> = shape.axes().iter().map(|&axis| frame.namesake(axis)).collect();
        let key =
            |(axis, key)| Some((frame.namesake(axis), frame.same_key(axis, key, frame.namesake(axis))?));
        let moved = (axes != shape.axes())
            .then(|| Shape::new(&axes, shape.positions().filter_map(|at| at.iter().map(key).collect())));
        moved.filter(|moved| moved.len() > 0).unwrap_or(shape)
    }

    fn gather_reference(&self, reference: &Reference, reach: Reach, operands: &mut Operands) -> Option<()> {
        let frame = &self.model.frame;
        let mut add = |shape: Shape| {
            let shape = self.at_home(shape);
            if !shape.is_single() && !operands.shapes.iter().any(|(_, known)| *known == shape) {
                operands.shapes.push((reference.extent, shape));
            }
        };
        let is_free = |axis: &AxisId| self.context.get(frame.namesake(*axis)).is_none();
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
                || reference
                    .selectors
                    .iter()
                    .zip(&selected)
                    .any(|(selector, &axis)| frame.picks_several(selector, axis));
            if reach == Reach::Whole && !is_series_already {
                free.pop();
            }
            for (selector, &axis) in reference.selectors.iter().zip(&selected) {
                if selector.single().is_some_and(|key| key.words == frame[axis].name) {
                    free.push(axis);
                } else if selector.single().is_none()
                    || !frame.picks_several(selector, axis)
                    || frame.grouping(selector, axis).is_some()
                {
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
            add(if free == line.shape.axes() {
                line.shape.clone()
            } else {
                Shape::new(&free, line.shape.positions())
            });
        }
        Some(())
    }
}
