//! Reads one item of a table's `lines`: parses its formulas and makes sense of its fields.

use smallvec::SmallVec;

use super::{Between, Details, Exactness, Frame, Role, Rounding, Table};
use crate::diagnostic::{Diagnostic, Messages, Span};
use crate::source::spec::{LineEntry, LineSpec};
use crate::source::{Flag, List, Prose, Text};
use crate::syntax::{self, Expr, Reference};
use crate::value::{Format, spelling};

/// An equation or an input, parsed. A formula that did not parse has no `value`.
pub(super) struct Statement {
    pub(super) text: Text,
    pub(super) role: Role,
    pub(super) target: Reference,
    pub(super) value: Option<Expr>,
}

#[derive(Default)]
pub(super) struct Entry {
    pub(super) statements: SmallVec<[Statement; 1]>,
    pub(super) fields: Option<Box<(Span, LineSpec)>>,
    pub(super) mistakes: Vec<Diagnostic>,
}

impl Entry {
    /// Needs nothing but the entry, so entries parse on any thread.
    pub(super) fn parse(entry: LineEntry) -> Self {
        let mut parsed = Self::default();
        match entry {
            LineEntry::Formula(text) => parsed.add(text, Role::Formula),
            LineEntry::Fields(mut fields) => {
                let spec = &mut fields.1;
                List::items(spec.formula.take()).into_iter().for_each(|text| parsed.add(text, Role::Formula));
                spec.input.take().into_iter().for_each(|text| parsed.add(text, Role::Input));
                spec.not_applicable.take().into_iter().for_each(|text| parsed.add(text, Role::NotApplicable));
                parsed.fields = Some(fields);
            }
        }
        parsed
    }

    fn add(&mut self, text: Text, role: Role) {
        let parsed = match role {
            Role::Input => syntax::target(&text).map(|target| (target, None)),
            _ => syntax::equation(&text).map(|equation| (equation.target, Some(equation.value))),
        };
        let saved = parsed.map_err(|mistake| self.mistakes.push(mistake)).ok().or_else(|| {
            Some((
                syntax::leading_target(&text)
                    .filter(|_| role == Role::Input || text.as_str().contains('='))?,
                None,
            ))
        });
        self.statements.extend(saved.map(|(target, value)| Statement { text, role, target, value }));
    }
}

/// How a line's total cell is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TotalRule {
    /// By the function of this name.
    Function(&'static str),
    Input,
}

pub(super) fn total_rule(text: &Text) -> Result<TotalRule, Diagnostic> {
    match text.as_str().to_lowercase().as_str() {
        "sum" => Ok(TotalRule::Function("sum")),
        "average" => Ok(TotalRule::Function("average")),
        "input" => Ok(TotalRule::Input),
        _ => Err(Diagnostic::error("`total` is `sum`, `average` or `input`")
            .at(text)
            .help("for any other total, add a formula for that key: (5a)[Total] = ...")),
    }
}

pub(super) fn rounding(text: &Text) -> Result<Rounding, Diagnostic> {
    match text.as_str().parse::<i8>() {
        Ok(places @ -28..=28) => Ok(Rounding::Places(places)),
        _ if text.as_str().eq_ignore_ascii_case("none") => Ok(Rounding::None),
        _ => Err(Diagnostic::error("`round` is a number of decimal places, up to 28, or `none`")
            .at(text)
            .help("to keep 0.1%, write `round: 3`")),
    }
}

pub(super) fn display_format(text: &Text) -> Result<Format, Diagnostic> {
    Format::parse(text.as_str()).ok_or_else(|| {
        Diagnostic::error(format!("`{text}` is not a display format"))
            .at(text)
            .help(format!("write one like {}", Format::EXAMPLES))
    })
}

fn between(text: &Text) -> Result<Between, Diagnostic> {
    let end = |end: &str| {
        if end.trim().is_empty() { Some(None) } else { spelling::read(end, Default::default()).map(Some) }
    };
    let ends = text.as_str().split_once("..").and_then(|(low, high)| Some((end(low)?, end(high)?)));
    let hint = "write it like `0 .. 1`, `-5% .. 15%` or `0 ..`; for a bound that is a formula, use `require`";
    match ends {
        Some((Some(low), Some(high)))
            if low.value > high.value
                || low.value.as_number().is_some() != high.value.as_number().is_some() =>
        {
            Err(Diagnostic::error("nothing lies between these two").at(text).help("put the lower one first"))
        }
        Some((low, high)) if low.or(high).is_some() => Ok(Between { low, high }),
        _ => {
            Err(Diagnostic::error("`between` is two figures with two dots between them").at(text).help(hint))
        }
    }
}

/// The fields that a line has, and that mean nothing on a line of its kind.
pub(super) fn stray_fields(
    spec: &LineSpec,
    has_input: bool,
    has_formula: bool,
    has_file: bool,
) -> Vec<Diagnostic> {
    fn span(text: &Option<Text>) -> Option<&Span> {
        text.as_ref().map(|text| &text.span)
    }
    let of_input =
        (has_input, "an input", "declare the line with `input:`; a computed line can have a `note`");
    let of_file =
        (has_file || !has_input, "an input that has a `file`", "name the file, here or on the table");
    let selectable = span(&spec.name)
        .or(spec.label.as_ref().map(|label| &label.0.span))
        .filter(|_| spec.selectable == Some(Flag(true)));
    let fields = [
        ("value", spec.value.as_ref().map(|value| value.span()), of_input),
        ("rolls_from", span(&spec.rolls_from), of_input),
        ("source", spec.source.as_ref().map(|source| &source.0.span), of_input),
        ("file", span(&spec.file), of_input),
        ("column", span(&spec.column), if has_input { of_file } else { of_input }),
        ("sheet", span(&spec.sheet), if has_input { of_file } else { of_input }),
        (
            "value",
            spec.value.as_ref().map(|value| value.span()),
            (!has_file, "an input that has no `file`", "keep one of the two"),
        ),
        (
            "between",
            span(&spec.between),
            (has_input || has_formula, "a line", "put it beside `input:` or `formula:`"),
        ),
        (
            "selectable",
            selectable,
            (has_formula, "a line with a formula", "remove it: any input can be given"),
        ),
    ];
    let stray = |(field, span, (fits, owner, hint)): (&str, Option<&Span>, (bool, &str, &str))| {
        Some(
            Diagnostic::error(format!("`{field}` belongs to {owner}")).at(span.filter(|_| !fits)?).help(hint),
        )
    };
    fields.into_iter().filter_map(stray).collect()
}

/// Takes out of `spec` the fields that describe the line. `under` is left if it names no key.
pub(super) fn details(
    spec: &mut LineSpec,
    has_input: bool,
    frame: &Frame,
    table: &Table,
    messages: &mut Messages,
) -> Details {
    let column = |key: &Text| {
        let target =
            Text::standing_for(key.span.clone(), &format!("line[{}]", syntax::Key::spelled(key.as_str())));
        let preferred: Vec<_> = table.columns.into_iter().chain(table.rows).collect();
        let picked = syntax::target(&target)
            .and_then(|line| frame.declared_keys(&target, &line.selectors[0], &preferred));
        let hint = (preferred.is_empty()).then(|| "name the key's axis as the table's `columns:`".to_owned());
        match picked.map_err(|error| error.at(key).help_if(hint))? {
            (axis, keys) if keys.len() == 1 => Ok((axis, keys[0])),
            _ => Err(Diagnostic::error("`under` takes a single key").at(key)),
        }
    };
    let under = spec.under.as_ref().and_then(|key| messages.keep(column(key)));
    spec.under.take_if(|_| under.is_some());
    Details {
        label: spec.label.take().map(|label| label.0),
        name: spec
            .name
            .as_ref()
            .filter(|name| messages.keep(frame.check_name(name)).is_some())
            .map(|name| name.as_str().into()),
        under,
        context: under.into_iter().collect(),
        rounding: spec.round.as_ref().and_then(|text| messages.keep(rounding(text))),
        show: spec.show.as_ref().and_then(|text| messages.keep(display_format(text))),
        prints: spec.prints.take().map(|Prose(words)| match words.as_str().trim().to_lowercase().as_str() {
            "nothing" | "none" | "false" => Text::standing_for(words.span, ""),
            _ => words,
        }),
        is_hidden: spec.hidden == Some(Flag(true)),
        has_emphasis: spec.emphasis == Some(Flag(true)),
        is_inline: spec.inline == Some(Flag(true)),
        is_selectable: spec.selectable == Some(Flag(true)),
        is_working: false,
        between: spec.between.as_ref().and_then(|text| messages.keep(between(text))),
        exactness: match spec.exact {
            None => Exactness::Unstated,
            Some(Flag(true)) => Exactness::Exact,
            Some(Flag(false)) => Exactness::Rounded,
        },
        source: spec.source.take().map(|source| source.0),
        note: spec.note.take().map(|note| note.0),
        rolls_from: spec.rolls_from.take(),
        value: spec.value.take().filter(|value| has_input && !value.is_blank()),
    }
}
