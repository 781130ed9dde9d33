//! A formula as it was written.

use compact_str::CompactString;
use smallvec::SmallVec;

use crate::source::Extent;
use crate::value::{Operator, Precedence, Value};

/// A word, or a line number with its brackets and in lower case.
pub(crate) type Name = CompactString;

#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub(crate) target: Reference,
    pub(crate) value: Expr,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) extent: Extent,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Literal(Value),
    Reference(Box<Reference>),
    Negate(Box<Expr>),
    Chain(Box<Chain<Expr>>),
    Call(Box<Call>),
    Series(Box<[Expr]>),
}

/// Operands joined by operators of one precedence, applied left to right. Being flat, a sum of
/// thousands of terms is no deeper than a sum of two.
#[derive(Clone, Debug)]
pub(crate) struct Chain<T> {
    pub(crate) first: T,
    pub(crate) rest: SmallVec<[(Operator, T); 1]>,
}

impl<T> Chain<T> {
    pub(crate) fn operands(&self) -> impl Iterator<Item = &T> {
        std::iter::once(&self.first).chain(self.rest.iter().map(|(_, operand)| operand))
    }

    pub(crate) fn operators(&self) -> impl Iterator<Item = Operator> {
        self.rest.iter().map(|(operator, _)| *operator)
    }

    pub(crate) fn precedence(&self) -> Precedence {
        self.operators().next().map_or(Precedence::Operand, Operator::precedence)
    }

    pub(crate) fn try_map<U, E>(&self, mut convert: impl FnMut(&T) -> Result<U, E>) -> Result<Chain<U>, E> {
        let mut chain =
            Chain { first: convert(&self.first)?, rest: SmallVec::with_capacity(self.rest.len()) };
        for (operator, operand) in &self.rest {
            chain.rest.push((*operator, convert(operand)?));
        }
        Ok(chain)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub(crate) name: Name,
    pub(crate) arguments: SmallVec<[Expr; 2]>,
}

/// `(5a)`, `medical.(7)[latest]` or `(1a)..(1d)`; also the name of a param or an axis.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    /// A page, or a used exhibit and perhaps its page, with dots between.
    pub(crate) page: Option<Box<str>>,
    pub(crate) line: Name,
    /// The end of a run of lines.
    pub(crate) through: Option<Box<str>>,
    pub(crate) selectors: Box<[Selector]>,
    pub(crate) extent: Extent,
}

impl Reference {
    /// The name, if that is all there is.
    pub(crate) fn bare(&self) -> Option<&str> {
        (self.page.is_none() && self.through.is_none() && self.selectors.is_empty()).then_some(&self.line)
    }
}

/// One pair of square brackets, which picks keys of one axis.
#[derive(Clone, Debug)]
pub(crate) struct Selector {
    pub(crate) axis: Option<Name>,
    pub(crate) keys: Vec<KeyRange>,
    pub(crate) extent: Extent,
}

#[derive(Clone, Debug)]
pub(crate) struct KeyRange {
    pub(crate) from: Key,
    pub(crate) to: Option<Key>,
}

/// `Mfg.` is only words; `latest - 3` and `Total` are expressions too. The axis decides which is meant.
#[derive(Clone, Debug)]
pub(crate) struct Key {
    pub(crate) words: Name,
    pub(crate) expr: Option<Expr>,
    pub(crate) extent: Extent,
}

impl Expr {
    pub(crate) fn bare_name(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Reference(reference) => reference.bare(),
            _ => None,
        }
    }

    /// Calls `visit` on every reference, those inside square brackets included.
    pub(crate) fn references<'a>(&'a self, visit: &mut impl FnMut(&'a Reference)) {
        match &self.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Reference(reference) => {
                visit(reference);
                reference
                    .selectors
                    .iter()
                    .flat_map(Selector::expressions)
                    .for_each(|key| key.references(visit));
            }
            ExprKind::Negate(operand) => operand.references(visit),
            ExprKind::Chain(chain) => chain.operands().for_each(|operand| operand.references(visit)),
            ExprKind::Call(call) => call.arguments.iter().for_each(|argument| argument.references(visit)),
            ExprKind::Series(items) => items.iter().for_each(|item| item.references(visit)),
        }
    }
}

impl Selector {
    pub(crate) fn ends(&self) -> impl Iterator<Item = &Key> {
        self.keys.iter().flat_map(|range| std::iter::once(&range.from).chain(&range.to))
    }

    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.ends().filter_map(|key| key.expr.as_ref())
    }

    /// The key, if one alone is written.
    pub(crate) fn single(&self) -> Option<&Key> {
        match &self.keys[..] {
            [KeyRange { from, to: None }] => Some(from),
            _ => None,
        }
    }
}
