//! Edits an exhibit file's text for the next filing. Whatever is not edited stays, comments included.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::{did_you_mean, list};
use crate::figures::convention::unreadable;
use crate::plan::Plan;
use crate::source::{Node, Text};
use crate::value::spelling;

pub(super) type Edit = (Range<usize>, String);

/// The text with the params moved, the status back at Draft, and no `value` left in it.
pub(super) fn next_layout(
    plan: &Plan,
    params: &[(Text, Text)],
    more: Vec<Edit>,
) -> Result<String, Diagnostic> {
    let (model, source) = (&plan.model, &plan.file.text);
    let mut edits = params
        .iter()
        .rev()
        .map(|(name, value)| move_param(plan, name, value))
        .collect::<Result<Vec<_>, _>>()?;
    edits.extend(model.status.iter().map(|status| (status.span.range(), "Draft".to_owned())));
    edits.extend(
        model
            .line_ids()
            .filter_map(|line| model[line].details().value.as_ref())
            .map(|value| remove_value(source, value)),
    );
    edits.extend(more);
    Ok(edited(source, edits))
}

/// Of two edits of one place, the first stays.
pub(super) fn edited(source: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|(range, _)| range.start);
    edits.dedup_by_key(|(range, _)| range.start);
    let (mut text, mut done) = (String::new(), 0);
    for (range, replacement) in edits {
        text.extend([source.get(done..range.start).unwrap_or_default(), &replacement]);
        done = range.end;
    }
    text + &source[done..]
}

fn move_param(plan: &Plan, name: &Text, value: &Text) -> Result<Edit, Diagnostic> {
    let params = &plan.model.frame.params;
    let names = || params.iter().map(|param| param.name.as_str());
    let param = params.iter().find(|param| param.name.as_str() == name.as_str().trim()).ok_or_else(|| {
        let all = if params.is_empty() {
            "it has none".to_owned()
        } else {
            format!("its params are {}", list(names(), "and"))
        };
        Diagnostic::error(format!("the exhibit has no param `{name}`"))
            .at(name)
            .help(all)
            .help_if(did_you_mean(name.as_str(), names()))
    })?;
    let moved =
        spelling::read_alone(value.as_str()).ok_or_else(|| unreadable(value.as_str()).at(value))?.value;
    if moved.as_number().is_some() != param.value.as_number().is_some()
        || moved.as_number().is_some() && moved.as_integer().is_none()
    {
        let kind = if param.value.as_number().is_some() { "a whole number" } else { "a date" };
        return Err(Diagnostic::error(format!("`{name}` is {kind}"))
            .at(value)
            .help(format!("it is now {}", param.value)));
    }
    Ok((param.text.span.range(), moved.to_string()))
}

/// Takes a `value` out: its rows if it has rows of its own, and otherwise just its figures.
fn remove_value(source: &str, value: &Node) -> Edit {
    let start = value.span().range().start;
    let mut depth = 0;
    let closing = source[start..].bytes().position(|byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0
    });
    let end =
        closing.filter(|_| source[start..].starts_with('{')).map_or(value.end(), |length| start + length + 1);
    let key = source[..start].rfind("value").unwrap_or(start);
    let row_start = source[..key].rfind('\n').map_or(0, |at| at + 1);
    let row_end = source[end..].find('\n').map_or(source.len(), |length| end + length + 1);
    let rest = source[end..row_end].trim_start_matches(['"', '\'', ' ', '\n']);
    if source[row_start..key].trim().is_empty() && (rest.is_empty() || rest.starts_with('#')) {
        (row_start..row_end, String::new())
    } else {
        (start..end, String::new())
    }
}
