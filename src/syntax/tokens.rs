//! pest's parse of a formula as a flat list, which formulas that differ only in their digits share.
//!
//! The grammar treats all digits alike, and a large exhibit repeats a few forms many times over.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;
use pest::Parser;
use pest::error::Error;
use pest::iterators::Pairs;

use super::{Grammar, Rule};
use crate::source::Extent;

/// The forms that one thread remembers, and the longest formula that it remembers one for.
const FORMS: usize = 2048;
const LONGEST: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    rule: Rule,
    extent: Extent,
    /// How many of the tokens that follow lie inside it.
    inside: usize,
}

/// A rule that matched.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node<'t> {
    pub(super) rule: Rule,
    pub(super) extent: Extent,
    pub(super) children: Nodes<'t>,
}

/// Rules that matched one after another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Nodes<'t>(pub(super) &'t [Token]);

impl<'t> Iterator for Nodes<'t> {
    type Item = Node<'t>;

    fn next(&mut self) -> Option<Node<'t>> {
        let (first, rest) = self.0.split_first()?;
        let (inside, after) = rest.split_at(first.inside);
        self.0 = after;
        Some(Node { rule: first.rule, extent: first.extent, children: Nodes(inside) })
    }
}

fn flatten(pairs: Pairs<'_, Rule>, tokens: &mut Vec<Token>) {
    for pair in pairs {
        let (index, span) = (tokens.len(), pair.as_span());
        tokens.push(Token { rule: pair.as_rule(), extent: Extent::new(span.start(), span.end()), inside: 0 });
        flatten(pair.into_inner(), tokens);
        tokens[index].inside = tokens.len() - index - 1;
    }
}

pub(super) fn tokens(rule: Rule, text: &str) -> Result<Rc<[Token]>, Box<Error<Rule>>> {
    thread_local! {
        static KNOWN: RefCell<HashMap<Vec<u8>, Rc<[Token]>>> = RefCell::default();
    }
    let parse = || {
        let mut tokens = Vec::new();
        flatten(Grammar::parse(rule, text)?, &mut tokens);
        Ok(Rc::from(tokens))
    };
    if rule != Rule::equation || text.len() > LONGEST {
        return parse();
    }
    let mut form = [0; LONGEST];
    form.iter_mut()
        .zip(text.bytes())
        .for_each(|(own, byte)| *own = if byte.is_ascii_digit() { b'0' } else { byte });
    let form = &form[..text.len()];
    KNOWN.with_borrow_mut(|known| {
        if known.len() == FORMS {
            known.clear();
        }
        known
            .get(form)
            .cloned()
            .map_or_else(|| parse().inspect(|tokens| _ = known.insert(form.to_vec(), Rc::clone(tokens))), Ok)
    })
}
