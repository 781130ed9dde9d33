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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Every kind of token, with `#` for any digit.
    const PIECES: &str = "#|##|#.#|.##|#.|#e#|#E-##|#%|# %|####-##-##|####-#-#|####–#–##|(#)|(##a)|( # )|x#|é#|p.(#)|p#.x|\
        [####]|[y = # .. #, #]|[\"#, #\"]|['#']|[#-# Mfg.]|(#)..(#)|sum(|{|}|(|)|[|]|,| |\u{a0}|\t| + | - |*|/|^|×|−|<=|<>|=| and | or#|..|.";

    fn forms() -> impl Strategy<Value = String> {
        let pieces: Vec<_> = PIECES.split('|').collect();
        let operand = prop::sample::select(pieces[..19].to_vec()).prop_map(str::to_owned);
        let piece = prop::sample::select(pieces);
        let sum = prop::collection::vec(operand, 1..50).prop_map(|operands| operands.join(" + "));
        let any = prop::collection::vec(piece.clone(), 0..6).prop_map(|pieces| pieces.concat());
        (piece, prop_oneof![sum, any])
            .prop_map(|(end, form)| format!("(#) = {form}{}", &end[..end.len() * (form.len() % 2)]))
    }

    fn afresh(text: &str) -> Result<String, String> {
        let mut tokens = Vec::new();
        flatten(Grammar::parse(Rule::equation, text).map_err(|error| error.to_string())?, &mut tokens);
        Ok(format!("{tokens:?}"))
    }

    fn remembered(text: &str) -> Result<String, String> {
        tokens(Rule::equation, text).map(|tokens| format!("{tokens:?}")).map_err(|error| error.to_string())
    }

    proptest! {
        #![proptest_config(crate::seeded(1500))]

        #[test]
        fn a_remembered_parse_is_the_grammars_own(form in forms(), digits in prop::collection::vec("[0-9]{1,9}", 3)) {
            for digits in digits {
                let mut digits = digits.chars().cycle();
                let text: String = form.chars().filter_map(|c| if c == '#' { digits.next() } else { Some(c) }).collect();
                prop_assert_eq!(remembered(&text), afresh(&text), "{}", text);
            }
        }
    }

    #[test]
    fn forms_are_shared_up_to_the_longest_and_stay_right_when_the_memory_fills() {
        let is_shared = |length: usize| {
            let [a, b] = ["1", "7"]
                .map(|digit| tokens(Rule::equation, &format!("x={}", digit.repeat(length - 2))).unwrap());
            Rc::ptr_eq(&a, &b)
        };
        assert!(is_shared(LONGEST) && !is_shared(LONGEST + 1));
        for index in 0..2 * FORMS + 2 {
            let text = format!("x = {}{index} +{}1", " ".repeat(index % 70), " ".repeat(index / 70));
            assert_eq!(remembered(&text), afresh(&text));
        }
    }
}
