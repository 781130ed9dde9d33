//! Resolves a formula for one cell: every name becomes a cell, and every series its points.

use std::cell::{Cell, RefCell};

use super::shared::Workings;
use super::{Series, Term, TermKind};
use crate::diagnostic::words::thousands;
use crate::diagnostic::{Diagnostic, Messages};
use crate::functions::Function;
use crate::limits;
use crate::model::{AxisId, Found, Home, Inference, LineId, Model, Position, Reach};
use crate::source::{Extent, Text};
use crate::syntax::{Chain, Expr, ExprKind, Reference};

/// Why a formula has no tree. It is empty when the cause has been reported already.
pub(super) struct Unbound(pub(super) Option<Diagnostic>);

impl From<Diagnostic> for Unbound {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(Some(diagnostic))
    }
}

pub(super) type Bound<T = Term> = Result<T, Unbound>;

pub(super) struct Binder<'m> {
    pub(super) model: &'m Model,
    pub(super) home: Home,
    pub(super) text: &'m Text,
    /// The current keys.
    pub(super) at: Position,
    pub(super) workings: Option<&'m Workings>,
    /// Operands made by spelling series out, which is what can outgrow the formula's text.
    pub(super) spent: Cell<usize>,
    pub(super) warnings: RefCell<Vec<Diagnostic>>,
}

pub(super) fn too_many_operands() -> Diagnostic {
    let limit = thousands(limits::OPERANDS);
    Diagnostic::error(format!(
        "the formulas are too large: the limit is {limit} operands in all, counted for every key"
    ))
    .help("give a part that repeats a line of its own; write a running total as a chain, total[year - 1] + x")
}

impl<'m> Binder<'m> {
    pub(super) fn new(model: &'m Model, home: Home, text: &'m Text, at: Position) -> Self {
        let at = model.frame.with_groups(at);
        Self { model, home, text, at, workings: None, spent: Cell::new(0), warnings: RefCell::default() }
    }

    /// With no keys fixed beforehand.
    pub(super) fn inference(&self) -> Inference<'m> {
        static NONE: std::sync::LazyLock<Position> = std::sync::LazyLock::new(Position::default);
        Inference { model: self.model, home: self.home, text: self.text, context: &NONE }
    }

    /// Binds a part at other keys.
    pub(super) fn bind_at(&self, at: Position, expr: &Expr, reach: Reach) -> Bound {
        let there = Self {
            workings: self.workings,
            spent: self.spent.clone(),
            ..Self::new(self.model, self.home, self.text, at)
        };
        let bound = there.bind(expr, reach);
        self.spent.set(there.spent.get());
        self.warnings.borrow_mut().extend(there.warnings.take());
        bound
    }

    /// The tree of a whole formula. Without one, `messages` has every unknown name or else the first mistake.
    pub(super) fn formula(&self, expr: &Expr, messages: &mut Messages) -> Option<Term> {
        let bound = self.single(expr);
        messages.extend(self.warnings.take());
        bound
            .map_err(|Unbound(mistake)| {
                if self.report_unknown_names(expr, messages) == 0 {
                    messages.extend(mistake);
                }
            })
            .ok()
    }

    pub(super) fn report_unknown_names(&self, expr: &Expr, messages: &mut Messages) -> usize {
        let mut mistakes = Vec::new();
        self.unknown_names(expr, &mut mistakes);
        let count = mistakes.len();
        messages.extend(mistakes);
        count
    }

    fn unknown_names(&self, expr: &Expr, mistakes: &mut Vec<Diagnostic>) {
        match &expr.kind {
            _ if mistakes.len() >= limits::MESSAGES => {}
            ExprKind::Literal(_) => {}
            ExprKind::Reference(reference) => {
                mistakes.extend(self.model.find(self.home, self.text, reference).err())
            }
            ExprKind::Negate(operand) => self.unknown_names(operand, mistakes),
            ExprKind::Chain(chain) => {
                chain.operands().for_each(|operand| self.unknown_names(operand, mistakes))
            }
            ExprKind::Series(items) => items.iter().for_each(|item| self.unknown_names(item, mistakes)),
            ExprKind::Call(call) => {
                mistakes.extend(self.function(call, expr.extent).err());
                call.arguments.iter().for_each(|argument| self.unknown_names(argument, mistakes));
            }
        }
    }

    pub(super) fn function(
        &self,
        call: &crate::syntax::Call,
        extent: Extent,
    ) -> Result<&'static Function, Diagnostic> {
        let name = Extent { end: extent.start + call.name.len() as u32, ..extent };
        Function::called(&call.name, call.arguments.len()).map_err(|error| error.at(self.text.span_of(name)))
    }

    pub(super) fn spend(&self, operands: usize, extent: Extent) -> Bound<()> {
        self.spent.set(self.spent.get().saturating_add(operands));
        if self.spent.get() > limits::OPERANDS {
            Err(too_many_operands().at(self.text.span_of(extent)).into())
        } else {
            Ok(())
        }
    }

    /// A term that must be one value.
    pub(super) fn single(&self, expr: &Expr) -> Bound {
        let term = self.bind(expr, Reach::Current)?;
        if term.as_series().is_some() {
            let hint = "use it in a function such as sum() or average(); to compute a figure for each key, put the keys on the left side";
            return Err(self
                .text
                .error(expr.extent, "this is a series, where one figure is needed")
                .help(hint)
                .into());
        }
        Ok(term)
    }

    pub(super) fn bind(&self, expr: &Expr, reach: Reach) -> Bound {
        let extent = expr.extent;
        let kind = match &expr.kind {
            ExprKind::Literal(value) => TermKind::Literal(*value),
            ExprKind::Reference(reference) => return self.reference(reference, reach),
            ExprKind::Call(call) => return self.call(call, extent, reach),
            ExprKind::Negate(operand) => {
                let negate = |terms: &mut dyn Iterator<Item = Term>| {
                    terms.next().map(|term| TermKind::Negate(Box::new(term)))
                };
                return self.pointwise(vec![self.bind(operand, reach)?], extent, &negate);
            }
            ExprKind::Chain(chain) => {
                if let Some(cell) = self.workings.and_then(|workings| workings.find(&**chain, self)) {
                    return Ok(Term { kind: TermKind::Cell(cell), extent });
                }
                let chain = chain.try_map(|operand| self.bind(operand, reach))?;
                if chain.operands().any(|operand| operand.as_series().is_some()) {
                    let operators: Vec<_> = chain.operators().collect();
                    let operands = std::iter::once(chain.first)
                        .chain(chain.rest.into_iter().map(|(_, operand)| operand))
                        .collect();
                    return self.pointwise(operands, extent, &|terms| {
                        Some(TermKind::Chain(Box::new(Chain {
                            first: terms.next()?,
                            rest: operators.iter().copied().zip(terms).collect(),
                        })))
                    });
                }
                TermKind::Chain(Box::new(chain))
            }
            ExprKind::Series(items) => {
                let mut points = Vec::new();
                for item in items {
                    points.extend(self.untrimmed(self.bind(item, Reach::Current)?)?.points);
                }
                return Ok(Series::unkeyed(points).into_term(extent));
            }
        };
        Ok(Term { kind, extent })
    }

    fn reference(&self, reference: &Reference, reach: Reach) -> Bound {
        let extent = reference.extent;
        let located = |error: Diagnostic| error.at(self.text.span_of(extent));
        match self.model.find(self.home, self.text, reference)? {
            Found::Line(line) => self.line(line, reference, reach),
            Found::Part(axis, keys) if reach == Reach::Whole => {
                Ok(self.key_values(axis, keys.to_vec(), extent)?.into_term(extent))
            }
            Found::Axis(axis) | Found::Part(axis, _) => Ok(Term {
                kind: TermKind::Key(self.model.frame.key_value(axis, &self.at).map_err(located)?),
                extent,
            }),
            Found::Run(lines) => {
                let mut points = Vec::new();
                for &line in &lines {
                    points.extend_from_slice(self.line(line, reference, Reach::Current)?.points());
                }
                self.spend(points.len(), extent)?;
                Ok(Series::unkeyed(points).into_term(extent))
            }
        }
    }

    /// A series whose points are its own keys.
    pub(super) fn key_values(&self, axis: AxisId, keys: Vec<u32>, extent: Extent) -> Bound<Series> {
        self.spend(keys.len(), extent)?;
        let own = &self.model.frame[axis];
        let point = |&key: &u32| {
            let not_numeric = || {
                self.text
                    .error(extent, format!("the key {} is not a number", own.key_name(key)))
                    .help("position(series) numbers the points from 1")
            };
            Ok(Term { kind: TermKind::Key(own.key_value(key).ok_or_else(not_numeric)?), extent })
        };
        Ok(Series {
            axis: Some(axis),
            points: keys.iter().map(point).collect::<Bound<_>>()?,
            keys,
            drops_extremes: false,
        })
    }

    fn line(&self, id: LineId, reference: &Reference, reach: Reach) -> Bound {
        let (line, frame, extent) = (&self.model[id], &self.model.frame, reference.extent);
        let cell_term = |cell| Term { kind: TermKind::Cell(cell), extent };
        if line.is_broken {
            return Err(Unbound(None));
        }
        if line.shape.is_single()
            && (reference.selectors.is_empty() || self.model.names_own_column(id, &reference.selectors))
        {
            return Ok(cell_term(line.first_cell));
        }
        let axes = line.shape.axes();
        if let Some(cell) =
            line.cell_at(&self.at).filter(|_| reach == Reach::Current && reference.selectors.is_empty())
        {
            return Ok(cell_term(cell));
        }
        let selected = frame.match_selectors(self.text, &reference.selectors, axes)?;
        let (mut position, mut several) = (self.at.clone(), None);
        for (selector, &axis) in reference.selectors.iter().zip(&selected) {
            let keys = frame.pick(self.text, selector, axis, &self.at).map_err(|error| {
                let fits = |other: &&AxisId| frame.pick(self.text, selector, **other, &self.at).is_ok();
                let keys = self.text.at(selector.extent).trim_start_matches('[');
                let other = axes.iter().find(fits).filter(|_| selector.axis.is_none());
                error.help_if(other.map(|&other| {
                    format!("if these are keys of `{0}`, say so: [{0} = {keys}", frame[other].name)
                }))
            })?;
            position.set(axis, keys.first().copied().unwrap_or_default());
            if frame.picks_several(selector, axis) && several.replace((axis, Some(keys))).is_some() {
                return Err(self
                    .text
                    .error(extent, "a series runs along one axis")
                    .help("pick a single key on the other")
                    .into());
            }
        }
        let unselected = axes.iter().rev().find(|axis| !selected.contains(axis));
        let along = several.or(unselected.filter(|_| reach == Reach::Whole).map(|&axis| (axis, None)));
        let is_along = |axis: AxisId| along.as_ref().is_some_and(|(along, _)| *along == axis);
        for &axis in axes
            .iter()
            .filter(|&&axis| frame.namesake(axis) != axis && !selected.contains(&axis) && !is_along(axis))
        {
            let Some(key) = self.at.get(frame.namesake(axis)) else { continue };
            let lacking = || self.lacks(id, frame[frame.namesake(axis)].key_name(key), extent);
            position.set(axis, frame.same_key(frame.namesake(axis), key, axis).ok_or_else(lacking)?);
        }
        if let Some(&axis) = axes.iter().find(|&&axis| position.get(axis).is_none() && !is_along(axis)) {
            return Err(self.needs_key(id, axis, extent).into());
        }
        let cell = |position: &Position| {
            line.cell_at(position).map(cell_term).ok_or_else(|| self.lacks_key(id, position, extent))
        };
        let Some((axis, keys)) = along else { return Ok(cell(&position)?) };
        let keys = match keys {
            Some(keys) => keys,
            None => {
                let mut keys = line.shape.keys_along(axis, &position);
                keys.retain(|&key| frame[axis].total() != Some(key));
                let others: Position = position.iter().filter(|&(own, _)| own != axis).collect();
                Some(keys)
                    .filter(|keys| !keys.is_empty())
                    .ok_or_else(|| self.lacks_key(id, &others, extent))?
            }
        };
        self.spend(keys.len(), extent)?;
        let points = keys.iter().map(|&key| cell(&position.with(axis, key))).collect::<Result<_, _>>()?;
        // A used exhibit's series is matched with this one's by key, if it has no key that is unknown here.
        let own = frame.namesake(axis);
        let own_keys = (own != axis)
            .then(|| keys.iter().map(|&key| frame.same_key(axis, key, own)).collect::<Option<Vec<_>>>());
        let (axis, keys) = own_keys.flatten().map_or((axis, keys), |keys| (own, keys));
        Ok(Series { axis: Some(axis), keys, points, drops_extremes: false }.into_term(extent))
    }

    fn needs_key(&self, id: LineId, axis: AxisId, extent: Extent) -> Diagnostic {
        let line = &self.model[id];
        let example = self.model.selectors(&line.shape.position(line.shape.len() - 1));
        let message = format!(
            "{} has a figure for each {}, so it needs a key here",
            line.id, self.model.frame[axis].name
        );
        let error = self
            .text
            .error(extent, message)
            .detail(format!("it has {}", self.model.describe_shape(&line.shape)));
        let name = self.text.at(extent).split('[').next().unwrap_or_default();
        error.help(format!("pick one, as in {name}{example}, or take them all with a function such as sum()"))
    }

    fn lacks_key(&self, id: LineId, position: &Position, extent: Extent) -> Diagnostic {
        let line = &self.model[id];
        let keys: Vec<_> = line
            .shape
            .axes()
            .iter()
            .filter_map(|&axis| Some(self.model.frame[axis].key_name(position.get(axis)?)))
            .collect();
        self.lacks(id, &keys.join(", "), extent)
    }

    fn lacks(&self, id: LineId, keys: &str, extent: Extent) -> Diagnostic {
        let line = &self.model[id];
        self.text
            .error(extent, format!("{} has no figure for {keys}", line.id))
            .detail(format!("it has {}", self.model.describe_shape(&line.shape)))
            .help(format!("give {} that key, or narrow the keys on the left side", line.id))
    }
}
