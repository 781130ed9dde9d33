//! From a formula's text to its tree. Nothing here knows what a name stands for.

mod ambiguity;
mod ast;
mod build;
mod mistakes;
mod print;
mod template;
mod tokens;

use pest::Parser;

pub(crate) use ast::{Call, Chain, Equation, Expr, ExprKind, Key, KeyRange, Name, Reference, Selector};
pub(crate) use template::{Part, template};

use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::source::Text;
use build::Builder;
use grammar::{Grammar, Rule};
use tokens::{Nodes, tokens};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/formula.pest"]
    pub(super) struct Grammar;
}

/// Parses `text` by `rule`, and hands the matches to `build`.
fn parse<T>(
    rule: Rule,
    text: &Text,
    build: impl FnOnce(Builder<'_>, &mut Nodes<'_>) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let tokens = mistakes::check_size(text)
        .and_then(|()| tokens(rule, text.as_str()).map_err(|error| mistakes::explain(text, rule, &error)));
    tokens
        .and_then(|tokens| build(Builder::new(text), &mut Nodes(&tokens)))
        .map_err(|error| error.of_kind(DiagnosticKind::Syntax))
}

/// `(5a) = (3b) / (1.0 - (4a))`
pub(crate) fn equation(text: &Text) -> Result<Equation, Diagnostic> {
    parse(Rule::equation, text, |builder, parts| {
        Ok(Equation {
            target: builder.target(builder.next(parts)?)?,
            value: builder.expression(builder.next(parts)?)?,
        })
    })
}

pub(crate) fn expression(text: &Text) -> Result<Expr, Diagnostic> {
    parse(Rule::lone_value, text, |builder, parts| builder.expression(builder.next(parts)?))
}

/// `(3a)[Indemnity, Medical]`
pub(crate) fn target(text: &Text) -> Result<Reference, Diagnostic> {
    parse(Rule::lone_target, text, |builder, parts| builder.target(builder.next(parts)?))
}

/// The line that a broken equation was meant to define.
pub(crate) fn leading_target(text: &Text) -> Option<Reference> {
    let tokens = tokens(Rule::leading_target, text.as_str().split(['=', '[']).next()?).ok()?;
    Builder::new(text).target(Nodes(&tokens).next()?).ok()
}

/// `2007, 2008, 2011 .. latest`
pub(crate) fn keys(text: &Text) -> Result<Vec<KeyRange>, Diagnostic> {
    parse(Rule::lone_keys, text, |builder, parts| {
        parts.filter(|part| part.rule == Rule::keys).map(|part| builder.keys(part)).collect()
    })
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
