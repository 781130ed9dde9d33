//! Says why a formula does not parse, without a word of the grammar.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::Rule;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::{abridged, thousands};
use crate::limits;
use crate::source::{Extent, Text};

/// The parser recurses, so a formula's depth is bounded before it runs.
pub(super) fn check_size(text: &Text) -> Result<(), Diagnostic> {
    let formula = text.as_str();
    if formula.len() > limits::FORMULA_BYTES {
        let message =
            format!("this formula is too long: the limit is {} characters", thousands(limits::FORMULA_BYTES));
        return Err(text
            .error(Extent::new(0, 1), message)
            .help("split it over several lines of the exhibit"));
    }
    let (mut open, mut quoted_until) = (Vec::new(), 0);
    for (at, byte) in formula.bytes().enumerate().filter(|_| formula.len() > limits::NESTING) {
        match (byte, closer_of(byte)) {
            _ if at < quoted_until => {}
            (_, Some(closer)) => open.push(closer),
            (b'"' | b'\'', _) if starts_key(&formula[..at]) => {
                quoted_until = formula[at + 1..].find(byte as char).map_or(0, |length| at + length + 2);
            }
            // A key in words may hold a stray bracket, which ends with it.
            (b']', _) => open.truncate(open.iter().rposition(|&closer| closer == byte).unwrap_or(open.len())),
            _ => _ = open.pop_if(|closer| *closer == byte),
        }
        if open.len() > limits::NESTING {
            let message = format!("brackets are nested too deeply: the limit is {} levels", limits::NESTING);
            return Err(text
                .error(Extent::new(at, at + 1), message)
                .help("give the inner part a line of its own"));
        }
    }
    Ok(())
}

/// Whether a key could begin after this text, so that a quote there opens one.
fn starts_key(before: &str) -> bool {
    let before = before.trim_end_matches(' ');
    let before_axis = || {
        let name = before.strip_suffix('=')?.trim_end_matches(' ');
        let rest = name.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        super::is_name(&name[rest.len()..]).then(|| rest.trim_end_matches(' '))
    };
    before.ends_with(['[', ','])
        || before.ends_with("..")
        || before_axis().is_some_and(|rest| rest.ends_with('['))
}

fn closer_of(opener: u8) -> Option<u8> {
    match opener {
        b'(' => Some(b')'),
        b'[' => Some(b']'),
        b'{' => Some(b'}'),
        _ => None,
    }
}

fn unbalanced(text: &Text) -> Option<Diagnostic> {
    let at = |offset: usize| Extent::new(offset, offset + 1);
    let mut open = Vec::new();
    for (offset, byte) in text.as_str().bytes().enumerate() {
        if let Some(closer) = closer_of(byte) {
            open.push((offset, closer));
        } else if b")]}".contains(&byte) {
            match open.pop() {
                Some((_, closer)) if closer == byte => {}
                Some((_, closer)) => {
                    let message =
                        format!("`{}` is needed here, to match the bracket before it", closer as char);
                    return Some(
                        text.error(at(offset), message).help("close each bracket with one of its own kind"),
                    );
                }
                None => {
                    return Some(
                        text.error(at(offset), "this bracket closes nothing")
                            .help("remove it, or add its opening bracket"),
                    );
                }
            }
        }
    }
    let (offset, closer) = open.pop()?;
    Some(text.error(at(offset), "this bracket is never closed").help(format!("add `{}`", closer as char)))
}

pub(super) fn explain(text: &Text, start: Rule, error: &Error<Rule>) -> Diagnostic {
    if let Some(diagnostic) = unbalanced(text) {
        return diagnostic;
    }
    let formula = text.as_str();
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let rest = formula[offset..].trim_start();
    let offset = formula.len() - rest.len();
    let before = formula[..offset].trim_end();
    let wanted = |rule| matches!(&error.variant, ErrorVariant::ParsingError { positives, .. } if positives.contains(&rule));
    let word = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().filter(|word| !word.is_empty());
    let found = word.unwrap_or(&rest[..rest.ceil_char_boundary(1)]);
    let extent = match found {
        "" => Extent::new(before.floor_char_boundary(before.len().saturating_sub(1)), before.len()),
        _ => Extent::new(offset, offset + found.len()),
    };
    let digits = &before[before.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
    let touches_digits = !digits.is_empty() && before.len() == offset;
    let is_left_side = start == Rule::equation && !before.contains('=');

    let (message, hint) = match found {
        _ if start == Rule::lone_target => {
            ("this is not the name of a line".into(), "write a line's number or name, then any keys: (4a) or (3a)[Medical]".into())
        }
        _ if is_left_side && (before.is_empty() || !formula.contains('=')) => (
            "a formula starts with the line that it defines, then `=`".into(),
            "write it like `(5a) = (3b) / (1.0 - (4a))`; a field, such as `label:`, needs a space after its colon".into(),
        ),
        _ if is_left_side => {
            ("only a line and its keys can stand before `=`".into(), "a name has no spaces: write it like `loss_ratio` or (5a)".into())
        }
        "" if before.is_empty() => ("there is no formula here".into(), "write a figure, a line or a calculation".into()),
        "" => ("the formula ends too soon".into(), "a figure or a line must follow".into()),
        "$" => ("a formula's numbers have no `$`".into(), "write plain digits, or make the amount an input".into()),
        "\"" | "“" if ["sumif", "countif"].iter().any(|name| before.to_lowercase().contains(name)) => (
            "a test is written out, with no quotes".into(),
            "for Excel's SUMIF(claims, \">1000\", premium), write sumif(claims > 1000, premium); likewise countif(claims > 1000)".into(),
        ),
        "%" => ("`%` follows a number only".into(), "to take a line as a percentage, divide it by 100".into()),
        ";" => ("arguments are separated by commas".into(), "write `,` for `;`".into()),
        ":" => ("a run of lines is written with two dots".into(), "write it like (1a)..(1d)".into()),
        "!" if rest.starts_with("!=") => ("`!=` is not an operator".into(), "write `<>`, as in Excel".into()),
        "!" => ("a line of another page is written with a dot".into(), "write it like page.(3)".into()),
        "*" if before.ends_with('*') => ("`**` is not an operator".into(), "write `^` for a power".into()),
        "=" if before.ends_with('=') => ("there is one `=` too many".into(), "write a single `=`".into()),
        "," if touches_digits => {
            ("a formula's numbers have no commas".into(), "write 1250 without a separator, and 0.5 with a point".into())
        }
        "x" | "X" if !touches_digits => ("`x` does not multiply".into(), "write `*`".into()),
        _ if touches_digits && word.is_some() && !before[..before.len() - digits.len()].ends_with('.') => (
            format!("`{digits}{}` is neither a number nor a line", abridged(found)),
            format!("a line's number has brackets of its own, also inside a function's: ({digits}{})", abridged(found)),
        ),
        _ if wanted(Rule::operator) && (word.is_some() || ["(", "[", "{"].contains(&found)) => (
            format!("an operator is missing before `{}`", abridged(found)),
            "write `*` to multiply; keys follow their line with no space, as in (5a)[Total]".into(),
        ),
        ")" | "]" | "}" | "," | "*" | "/" | "^" | "<" | ">" | "=" if !wanted(Rule::operator) => {
            (format!("something is missing before `{found}`"), "write a figure or a line there".into())
        }
        _ => (
            format!("`{}` has no meaning here", abridged(found)),
            String::from("a formula holds numbers, dates, lines, functions and the operators + - * / ^"),
        ),
    };
    text.error(extent, message).help(hint)
}
