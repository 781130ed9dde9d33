//! Prints a tree in one standard spelling, which parses back to the same tree.

use std::fmt::{self, Display, Formatter};

use super::{Expr, ExprKind, Key, Reference, Selector};
use crate::value::Precedence;

impl Expr {
    /// Prints with each line named as `rename` says, so that formulas compare across a renumbering.
    pub(crate) fn renamed<'a>(&'a self, rename: &'a dyn Fn(&Reference) -> Reference) -> impl Display + 'a {
        fmt::from_fn(move |f| self.write(f, rename))
    }

    fn write(&self, f: &mut Formatter<'_>, rename: &dyn Fn(&Reference) -> Reference) -> fmt::Result {
        let operand = |f: &mut Formatter<'_>, operand: &Self, beside: Precedence| {
            let needs_brackets = match &operand.kind {
                ExprKind::Chain(chain) => chain.precedence() <= beside,
                ExprKind::Negate(_) => beside >= Precedence::Power,
                _ => false,
            };
            if needs_brackets { write!(f, "({})", operand.renamed(rename)) } else { operand.write(f, rename) }
        };
        let list = |items: &[Self]| {
            items.iter().map(|item| item.renamed(rename).to_string()).collect::<Vec<_>>().join(", ")
        };
        match &self.kind {
            ExprKind::Literal(value) => value.fmt(f),
            ExprKind::Reference(reference) => rename(reference).fmt(f),
            ExprKind::Negate(inner) => f.write_str("-").and_then(|()| operand(f, inner, Precedence::Operand)),
            ExprKind::Chain(chain) => {
                operand(f, &chain.first, chain.precedence())?;
                chain.rest.iter().try_for_each(|(operator, next)| {
                    write!(f, " {} ", operator.symbol())?;
                    operand(f, next, chain.precedence())
                })
            }
            ExprKind::Call(call) => write!(f, "{}({})", call.name.to_lowercase(), list(&call.arguments)),
            ExprKind::Series(items) => write!(f, "{{{}}}", list(items)),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write(f, &Reference::clone)
    }
}

impl Display for Reference {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.page.iter().try_for_each(|page| write!(f, "{page}."))?;
        f.write_str(&self.line)?;
        self.through.iter().try_for_each(|last| write!(f, "..{last}"))?;
        self.selectors.iter().try_for_each(|selector| selector.fmt(f))
    }
}

impl Display for Selector {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        self.axis.iter().try_for_each(|axis| write!(f, "{axis} = "))?;
        for (index, range) in self.keys.iter().enumerate() {
            write!(f, "{}{}", if index == 0 { "" } else { ", " }, range.from)?;
            range.to.iter().try_for_each(|to| write!(f, " .. {to}"))?;
        }
        f.write_str("]")
    }
}

impl Display for Key {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.expr {
            Some(Expr { kind: ExprKind::Literal(_), .. }) => f.write_str(&self.words),
            Some(expr) => expr.fmt(f),
            None => f.write_str(&Self::spelled(&self.words)),
        }
    }
}

impl Key {
    /// A key as it is written inside square brackets, in quotes if it needs them.
    pub(crate) fn spelled(words: &str) -> String {
        let is_plain = !words.contains([',', '[', ']', '=', '"'])
            && !words.contains("..")
            && !words.starts_with(['\'', '+']);
        match (is_plain && words.trim() == words, words.contains('"')) {
            (true, _) => words.to_owned(),
            (false, false) => format!("\"{words}\""),
            (false, true) => format!("'{words}'"),
        }
    }
}
