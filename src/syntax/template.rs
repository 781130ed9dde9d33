//! Labels with placeholders: `Policy Year {latest}`, `Trended to {trend_to:m/d/yy}`.

use super::Expr;
use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::source::{Extent, Text};
use crate::value::Format;

#[derive(Debug)]
pub(crate) enum Part {
    Words(String),
    Placeholder { text: Text, expr: Expr, format: Option<Format> },
}

pub(crate) fn template(text: &Text) -> Result<Vec<Part>, Diagnostic> {
    parts(text).map_err(|error| error.of_kind(DiagnosticKind::Syntax))
}

fn parts(text: &Text) -> Result<Vec<Part>, Diagnostic> {
    const LITERAL: &str = "for the bracket itself, write it twice: {{ or }}";
    let whole = text.as_str().trim_end();
    let (mut parts, mut words, mut rest) = (Vec::new(), String::new(), whole);
    while let Some(at) = rest.find(['{', '}']) {
        words.push_str(&rest[..at]);
        let (bracket, after) = (&rest[at..=at], &rest[at + 1..]);
        let start = whole.len() - after.len();
        if let Some(after) = after.strip_prefix(bracket) {
            words.push_str(bracket);
            rest = after;
            continue;
        }
        let Some(length) = closing(after).filter(|_| bracket == "{") else {
            return Err(text.error(Extent::new(start - 1, start), "this brace has no partner").help(LITERAL));
        };
        let (formula, code) =
            after[..length].split_once(':').map_or((&after[..length], None), |(a, b)| (a, Some(b)));
        let unknown = || {
            text.error(Extent::new(start + formula.len() + 1, start + length), "this is not a display format")
        };
        let format = code.map(|code| {
            Format::parse(code).ok_or_else(|| unknown().help(format!("write one like {}", Format::EXAMPLES)))
        });
        let inner = text.slice(Extent::new(start, start + formula.len()));
        let expr = super::expression(&inner)
            .map_err(|error| error.help(format!("braces in a label hold a figure; {LITERAL}")))?;
        parts.push(Part::Words(std::mem::take(&mut words)));
        parts.push(Part::Placeholder { text: inner, expr, format: format.transpose()? });
        rest = &after[length + 1..];
    }
    parts.push(Part::Words(words + rest));
    Ok(parts)
}

fn closing(text: &str) -> Option<usize> {
    let mut depth = 1;
    text.bytes().position(|byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0
    })
}
