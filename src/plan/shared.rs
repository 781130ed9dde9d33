//! Finds the parts of a formula that many cells would each work out again, and gives them lines of their own.
//!
//! Such a *working* is an ordinary line that no page prints. So `x / sum(x)` and a running sum cost no
//! more than they would have if the author had written that line.

use std::sync::RwLock;

use foldhash::HashMap;

use super::Term;
use super::bind::Binder;
use super::formulas::binder_of;
use crate::functions::{Function, Parameter, Rule, Shaping};
use crate::limits;
use crate::model::{AxisId, CellId, Found, Frame, LineId, Model, Position, Reach, Shape};
use crate::source::{Extent, Text};
use crate::syntax::{self, Call, Expr, ExprKind, Key, Reference};
use crate::value::Operator;

/// A part is shared once it saves this many operands. Below that a trace is plainer without it.
const WORTHWHILE: usize = 4096;
/// No exhibit whose lines are all shorter than this is searched.
const LONG_LINE: usize = 64;

#[derive(Debug)]
struct Working {
    line: LineId,
    /// For a run of keys such as `x[1 .. year - 1]`, its axis and the end that moves.
    end: Option<(AxisId, Key)>,
}

#[derive(Debug, Default)]
pub(super) struct Workings {
    /// By the part that each stands for.
    lines: HashMap<usize, Working>,
    /// By the call that looks in it, the keys and the results of a table that is the same for every cell.
    tables: RwLock<HashMap<usize, [Term; 2]>>,
}

/// A call or a chain.
fn address<T>(part: &T) -> usize {
    std::ptr::from_ref(part).addr()
}

impl Workings {
    pub(super) fn table(&self, call: &Call) -> Option<[Term; 2]> {
        self.tables.read().ok()?.get(&address(call)).cloned()
    }

    pub(super) fn keep_table(&self, call: &Call, table: [Term; 2]) {
        self.tables
            .write()
            .into_iter()
            .for_each(|mut tables| _ = tables.insert(address(call), table.clone()));
    }

    /// The cell that holds a part's result at the binder's keys.
    pub(super) fn find<T>(&self, part: &T, binder: &Binder<'_>) -> Option<CellId> {
        let Working { line, end } = self.lines.get(&address(part))?;
        match end {
            None => binder.model[*line].cell_at(&binder.at),
            Some((axis, key)) => {
                let key = binder.model.frame.key(binder.text, key, *axis, &binder.at).ok()?;
                binder.model[*line].cell_at(&binder.at.with(*axis, key))
            }
        }
    }
}

/// A working that is wanted.
struct Wanted {
    part: usize,
    extent: Extent,
    shape: Shape,
    method: Sharing,
}

enum Sharing {
    /// The part itself.
    Once,
    /// Each key's figure is its neighbour's with one more point.
    Running { point: String, operator: Operator, axis: AxisId, way: Shaping, end: Option<Key> },
}

/// Looks through one formula.
struct Scout<'m> {
    model: &'m Model,
    readers: Vec<CellId>,
    binder: Binder<'m>,
    wanted: Vec<Wanted>,
}

impl Scout<'_> {
    /// `reach` is whole inside a series, where a part is repeated for every point.
    fn look(&mut self, expr: &Expr, reach: Reach) {
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Reference(_) => {}
            ExprKind::Negate(operand) => self.look(operand, reach),
            ExprKind::Chain(chain) => {
                let before = self.wanted.len();
                chain.operands().for_each(|operand| self.look(operand, reach));
                // `sum(losses) / sum(premium)` is one figure, and not two to divide again for each cell.
                let parts = &self.wanted[before..];
                let is_whole = parts.len() > 1
                    && parts.len() == chain.operands().count()
                    && parts
                        .iter()
                        .zip(chain.operands())
                        .all(|(part, operand)| part.extent == operand.extent)
                    && parts
                        .iter()
                        .all(|part| matches!(part.method, Sharing::Once) && part.shape == parts[0].shape);
                if is_whole {
                    self.wanted.truncate(before + 1);
                    (self.wanted[before].part, self.wanted[before].extent) = (address(&**chain), expr.extent);
                }
            }
            ExprKind::Series(items) => items.iter().for_each(|item| self.look(item, Reach::Current)),
            ExprKind::Call(call) => {
                let Ok(function) = Function::called(&call.name, call.arguments.len()) else { return };
                let is_reduction = matches!(function.rule, Rule::Compute(_)) && !function.is_pointwise();
                let takes_series = (0..call.arguments.len())
                    .any(|index| Reach::Current.of_argument(function, call, index) == Reach::Whole);
                match is_reduction
                    .then(|| self.once(expr, takes_series, reach).or_else(|| self.running(function, call)))
                    .flatten()
                {
                    Some((shape, method)) => self.wanted.push(Wanted {
                        part: address(&**call),
                        extent: expr.extent,
                        shape,
                        method,
                    }),
                    // A branch that the keys rule out may name a key that is not there.
                    None if self.binder.settled_branch(function, call).is_some() => {}
                    None => {
                        for (index, argument) in call.arguments.iter().enumerate() {
                            self.look(argument, reach.of_argument(function, call, index));
                        }
                    }
                }
            }
        }
    }

    fn once(&self, expr: &Expr, takes_series: bool, reach: Reach) -> Option<(Shape, Sharing)> {
        let repeats = if reach == Reach::Whole { LONG_LINE } else { 1 };
        let axes = self.binder.inference().axes_read(expr)?;
        let own = self.model.line_of(self.readers[0]).shape.axes();
        if repeats == 1 && (self.readers.len() == 1 || own.iter().all(|axis| axes.contains(axis))) {
            return None;
        }
        // The part is measured by its lines, since binding it could cost all that is to be saved.
        let (mut longest, mut references, mut picks_several) = (0, 0, false);
        expr.references(&mut |reference| {
            let found = self.model.find(self.binder.home, self.binder.text, reference);
            longest = found
                .iter()
                .flat_map(Found::lines)
                .map(|&line| self.model[line].shape.len())
                .fold(longest, usize::max);
            picks_several |= !reference.selectors.is_empty();
            references += 1;
        });
        if axes.len() > limits::LINE_AXES || !(takes_series || picks_several) {
            return None;
        }
        let (frame, context) = (&self.model.frame, &self.model.line_of(self.readers[0]).details().context);
        let shape = Shape::new(
            &axes,
            self.readers.iter().map(|&cell| frame.with_groups(self.model.position(cell).within(context))),
        );
        let points = longest / shape.len().max(1);
        let saved = (self.readers.len() * repeats).saturating_sub(shape.len()) * points * references;
        (shape.len() > 0 && points >= 8 && saved >= WORTHWHILE).then_some((shape, Sharing::Once))
    }

    /// `sum(so_far(x))`, `product(onward(x))` or `sum(x[1 .. year])`.
    fn running(&self, function: &Function, call: &Call) -> Option<(Shape, Sharing)> {
        let (operator, [argument]) = (function.method.running_operator()?, &call.arguments[..]) else {
            return None;
        };
        let (frame, inference) = (&self.model.frame, self.binder.inference());
        let (point, way, run) = match &argument.kind {
            _ if self.readers.len().pow(2) < 4 * WORTHWHILE => return None,
            ExprKind::Call(inner) => match Function::called(&inner.name, inner.arguments.len()).ok()?.rule {
                Rule::Shape(way @ (Shaping::SoFar | Shaping::Onward)) => {
                    (inner.arguments[0].clone(), way, None)
                }
                _ => return None,
            },
            ExprKind::Reference(reference) => {
                let ([selector], None) = (&reference.selectors[..], &reference.through) else { return None };
                let [syntax::KeyRange { from, to: Some(to) }] = &selector.keys[..] else { return None };
                let (way, fixed, moving) =
                    if moves(frame, from) { (Shaping::Onward, to, from) } else { (Shaping::SoFar, from, to) };
                let whole = Reference { selectors: Box::default(), ..(**reference).clone() };
                (
                    Expr { kind: ExprKind::Reference(Box::new(whole)), extent: argument.extent },
                    way,
                    Some((fixed, moving)),
                )
            }
            _ => return None,
        };
        let points = inference.shape_of(&point)?;
        let &axis = points.axes().last()?;
        let is_plain = inference.axes_read(argument)?.iter().all(|read| points.axes().contains(read))
            && is_pointwise(&point);
        let limit = run
            .map(|(fixed, _)| frame.key(self.binder.text, fixed, axis, &Position::default()))
            .transpose()
            .ok()?;
        let is_within = |key: u32| {
            limit.is_none_or(|limit| if way == Shaping::SoFar { key >= limit } else { key <= limit })
        };
        let shape = points.filtered(|at| {
            at.get(axis).is_some_and(|key| frame[axis].total() != Some(key) && is_within(key))
        });
        let has_limit = limit.is_none_or(|key| {
            shape.axes().len() == 1 && shape.find(&Position::default().with(axis, key)).is_some()
        });
        let method = Sharing::Running {
            point: point.to_string(),
            operator,
            axis,
            way,
            end: run.map(|(_, moving)| moving.clone()),
        };
        (is_plain && has_limit && shape.is_unbroken()).then_some((shape, method))
    }
}

fn moves(frame: &Frame, key: &Key) -> bool {
    let mut found = false;
    key.expr.iter().for_each(|expr| {
        expr.references(&mut |reference| found |= frame.axis_named(&reference.line).is_some())
    });
    found
}

/// Whether it means the same at one key as it does as a point of a series.
fn is_pointwise(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(_) => true,
        ExprKind::Reference(reference) => reference.selectors.is_empty() && reference.through.is_none(),
        ExprKind::Negate(operand) => is_pointwise(operand),
        ExprKind::Chain(chain) => chain.operands().all(is_pointwise),
        ExprKind::Call(call) => Function::find(&call.name).is_some_and(|function| {
            function.is_pointwise() && call.arguments.iter().all(is_pointwise)
                || function.parameters == [Parameter::Pool] && call.arguments.len() == 1
        }),
        ExprKind::Series(_) => false,
    }
}

impl Wanted {
    /// Adds the working, and its parsed formulas.
    fn add(self, model: &mut Model, reader: CellId, right_sides: &mut Vec<Option<Expr>>) -> Option<Working> {
        let (id, text) = (model.working_id(model[reader].line), &model.definition_of(reader).text);
        let (formulas, end) = match &self.method {
            Sharing::Once => (vec![text.at(self.extent).to_owned()], None),
            Sharing::Running { point, operator, axis, way, end } => {
                let neighbour = if *way == Shaping::SoFar { "previous" } else { "next" };
                let step =
                    format!("{neighbour}({id}, {}) {} [{point}]", model.frame[*axis].name, operator.symbol());
                (vec![point.clone(), step], end.clone().map(|end| (*axis, end)))
            }
        };
        let equation =
            |formula: &String| Text::standing_for(text.span_of(self.extent), &format!("{id} = {formula}"));
        let texts: Vec<_> = formulas.iter().map(equation).collect();
        let values = texts
            .iter()
            .map(|text| syntax::equation(text).ok().map(|equation| equation.value))
            .collect::<Option<Vec<_>>>()?;
        let formula_at = |at: &Position| match self.method {
            Sharing::Once => 0,
            Sharing::Running { axis, way, .. } => {
                let before = at
                    .get(axis)
                    .and_then(|key| if way == Shaping::SoFar { key.checked_sub(1) } else { Some(key + 1) });
                usize::from(before.is_some_and(|key| self.shape.find(&at.with(axis, key)).is_some()))
            }
        };
        let formulas: Vec<_> = self.shape.positions().map(|at| formula_at(&at)).collect();
        right_sides.resize(model.definitions.len(), None);
        right_sides.extend(values.into_iter().map(Some));
        Some(Working { line: model.add_working(model[reader].line, id, self.shape, texts, &formulas), end })
    }
}

/// Adds a working for each part that is worth one, those inside other workings included.
pub(super) fn share(model: &mut Model, right_sides: &mut Vec<Option<Expr>>) -> Workings {
    let mut workings = Workings::default();
    if model.lines.iter().all(|line| line.shape.len() < LONG_LINE) {
        return workings;
    }
    let mut pending: Vec<_> = model.line_ids().filter(|&line| !model[line].is_broken).collect();
    pending.reverse();
    while let Some(line) = pending.pop() {
        for first in model.defining_cells(line) {
            let definition = model[first].definition;
            let Some(expr) = &right_sides[definition.index()] else { continue };
            let readers = model[line].cells().filter(|&cell| model[cell].definition == definition).collect();
            let mut scout =
                Scout { model, readers, binder: binder_of(model, first, None), wanted: Vec::new() };
            scout.look(expr, Reach::Current);
            for wanted in scout.wanted {
                let part = wanted.part;
                let working = wanted.add(model, first, right_sides);
                pending.extend(working.as_ref().map(|working| working.line));
                workings.lines.extend(working.map(|working| (part, working)));
            }
        }
    }
    workings
}
