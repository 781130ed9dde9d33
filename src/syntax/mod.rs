//! From a formula's text to its tree. Nothing here knows what a name stands for.

mod ast;
mod build;
mod mistakes;
mod print;
mod template;

use pest::Parser;
use pest::iterators::Pairs;

pub(crate) use ast::{Call, Chain, Equation, Expr, ExprKind, Key, KeyRange, Name, Reference, Selector};
pub(crate) use template::{Part, template};

use crate::diagnostic::Diagnostic;
use crate::source::Text;
use build::Builder;
use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/formula.pest"]
    pub(super) struct Grammar;
}

fn parse(rule: Rule, text: &Text) -> Result<Pairs<'_, Rule>, Diagnostic> {
    mistakes::check_size(text)?;
    Grammar::parse(rule, text.as_str()).map_err(|error| mistakes::explain(text, rule, &error))
}

/// `(5a) = (3b) / (1.0 - (4a))`
pub(crate) fn equation(text: &Text) -> Result<Equation, Diagnostic> {
    let builder = Builder { text };
    let mut parts = parse(Rule::equation, text)?;
    let target = builder.target(builder.next(&mut parts)?)?;
    builder.next(&mut parts)?;
    Ok(Equation { target, value: builder.expression(builder.next(&mut parts)?)? })
}

pub(crate) fn expression(text: &Text) -> Result<Expr, Diagnostic> {
    let builder = Builder { text };
    builder.expression(builder.next(&mut parse(Rule::lone_value, text)?)?)
}

/// `(3a)[Indemnity, Medical]`
pub(crate) fn target(text: &Text) -> Result<Reference, Diagnostic> {
    let builder = Builder { text };
    builder.target(builder.next(&mut parse(Rule::lone_target, text)?)?)
}

/// The line that a broken equation was meant to define.
pub(crate) fn leading_target(text: &Text) -> Option<Reference> {
    let left = text.as_str().split(['=', '[']).next()?;
    let mut parts = Grammar::parse(Rule::leading_target, left).ok()?;
    Builder { text }.target(parts.next()?).ok()
}

/// `2007, 2008, 2011 .. latest`
pub(crate) fn keys(text: &Text) -> Result<Vec<KeyRange>, Diagnostic> {
    let parts = parse(Rule::lone_keys, text)?.filter(|part| part.as_rule() == Rule::keys);
    parts.map(|part| Builder { text }.keys(part)).collect()
}

/// Whether `word` can stand in a formula as a name.
pub(crate) fn is_name(word: &str) -> bool {
    let is_reserved =
        ["and", "or", "true", "false"].iter().any(|reserved| word.eq_ignore_ascii_case(reserved));
    !is_reserved && Grammar::parse(Rule::name, word).is_ok_and(|parts| parts.as_str() == word)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn formulas() -> impl Strategy<Value = String> {
        let leaf = prop_oneof![
            "[0-9]{1,4}(\\.[0-9]{1,4})?%?",
            "(p\\.)?\\([1-9][a-c]?\\)(\\[(Total|Mfg\\.|year - 1|2019 \\.\\. latest, 2025|year = 3)\\])?",
            "[x-z]{1,3}",
            Just("2018-12-01".to_owned()),
            Just("(1a)..(1d)[Total]".to_owned()),
        ];
        leaf.prop_recursive(5, 40, 3, |inner| {
            prop_oneof![
                (inner.clone(), "[-+*/^=<]|>=|<>|and|or", inner.clone())
                    .prop_map(|(a, op, b)| format!("{a} {op} {b}")),
                inner.clone().prop_map(|a| format!("[{a}]")),
                inner.clone().prop_map(|a| format!("-{a}")),
                (inner.clone(), inner).prop_map(|(a, b)| format!("max({a}, {{{b}, 1}})")),
            ]
        })
    }

    /// The tree without its positions.
    fn structure(expr: &Expr) -> String {
        let debug = format!("{expr:?}");
        debug.split("Extent {").map(|part| part.split_once('}').map_or(part, |(_, rest)| rest)).collect()
    }

    proptest! {
        #![proptest_config(crate::seeded(1000))]

        #[test]
        fn a_printed_formula_parses_back_to_itself(formula in formulas()) {
            if let Ok(tree) = expression(&Text::argument("test", &format!("0 + {formula}"))) {
                let printed = tree.to_string();
                let again = expression(&Text::argument("test", &printed)).unwrap();
                prop_assert_eq!(structure(&again), structure(&tree), "{}", printed);
            }
        }
    }
}
