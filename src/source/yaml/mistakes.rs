//! The ways YAML trips a newcomer, in words that a newcomer can act on.

use std::sync::Arc;

use crate::diagnostic::words::{abridged, thousands};
use crate::diagnostic::{Diagnostic, SourceFile, Span};
use crate::limits;
use crate::source::Text;

pub(super) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(format!("this is nested too deeply: the limit is {} levels", limits::NESTING))
        .at(span)
        .help("look for brackets that are never closed")
}

pub(super) fn check_length(file: &Arc<SourceFile>) -> Result<(), Diagnostic> {
    let items = || file.text.bytes().filter(|byte| matches!(byte, b'\n' | b',')).count();
    if file.text.len() > limits::YAML_ITEMS && items() > limits::YAML_ITEMS {
        let message =
            format!("this file is too long: the limit is {} rows and commas", thousands(limits::YAML_ITEMS));
        return Err(Diagnostic::error(message).at(file.span(0..0)));
    }
    Ok(())
}

/// Inside `[...]` or `{...}`, YAML reads `1,250` as two values.
pub(super) fn split_number(span: &Span) -> Option<Diagnostic> {
    let after = span.file.text[span.range().end..].strip_prefix(',')?;
    let digits = after.bytes().take_while(u8::is_ascii_digit).count();

    let own = span.text().trim_start_matches(['$', '-', '(', '+']);
    if digits != 3
        || span.follows_digit_and_comma()
        || !(1..=3).contains(&own.len())
        || !own.bytes().all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    let rest =
        after.split(|c: char| !c.is_ascii_digit() && c != ',' && c != '.').next()?.trim_end_matches(',');
    let whole = span.file.span(span.range().start..span.range().end + 1 + rest.len());
    let hint = format!(
        "for one number write \"{}\" in quotes; for several, put a space after each comma",
        whole.text()
    );
    Some(Diagnostic::error("inside brackets, YAML splits this number at its commas").at(whole).help(hint))
}

const CURLY: &str = "YAML does not take curly quotes for quotes";

fn straightened(text: &str) -> String {
    format!("type straight quotes: \"{}\"", abridged(text.trim_matches(['“', '”', '„', '‘', '’'])))
}

/// In `formula: “(2) = (1) * 2”`, the quotes that a word processor made stay in the formula. In
/// prose they may be meant.
pub(super) fn curly_formula(span: &Span) -> Option<Diagnostic> {
    let inner = span.text().strip_prefix(['“', '”', '„', '‘'])?.strip_suffix(['”', '“', '’'])?;
    let before = span.file.text[..span.range().start].trim_end_matches(' ');
    let is_field =
        ["formula:", "input:", "require:", "not_applicable:"].iter().any(|field| before.ends_with(field));
    let is_bare_line = || {
        let list = before
            .rsplit('\n')
            .take(100)
            .map(str::trim)
            .find(|row| !row.starts_with('-') && row.ends_with(':'));
        before.ends_with('-') && inner.contains('=') && list.is_some_and(|list| list == "lines:")
    };
    (is_field || is_bare_line()).then(|| Diagnostic::error(CURLY).at(span).help(straightened(inner)))
}

/// In `label: &LAE ratio`, YAML takes `&LAE` for an anchor.
pub(in crate::source) fn dropped_start(text: &Text) -> Option<Diagnostic> {
    let (file, start) = (&text.span.file, text.span.range().start);
    let before = file.text[..start].strip_suffix(' ')?;
    let word = before.rsplit([' ', '\n']).next()?;
    let is_used = file.text.contains(&format!("*{}", word.strip_prefix('&')?));
    let warning = Diagnostic::warning(format!("YAML takes `{word}` for a bookmark and drops it"))
        .help("to keep it, put the whole text in quotes");
    (!is_used).then(|| warning.at(file.span(before.len() - word.len()..before.len())))
}

/// In `label: Bulletin #12`, YAML takes `#12` for a comment.
pub(in crate::source) fn dropped_words(text: &Text) -> Option<Diagnostic> {
    let file = &text.span.file;
    let end = text.span.range().end;
    let after = &file.text[end..];
    let comment = after.trim_start_matches(' ');
    let gap = after.len() - comment.len();
    let comment = comment.starts_with('#').then(|| comment.lines().next())??.trim_end();
    let is_meant = gap > 1 && comment.starts_with("# ");
    (gap > 0 && !is_meant).then(|| {
        let whole = format!("{text} {comment}");
        Diagnostic::warning("YAML takes the rest of this line for a comment and drops it")
            .at(file.span(end + gap..end + gap + comment.len()))
            .help(format!(
                "to keep it, use quotes: \"{}\"; for a comment, leave two spaces before `# `",
                whole.trim()
            ))
    })
}

/// Rewords the YAML parser's complaint about the character at `offset`.
pub(super) fn explain(file: &Arc<SourceFile>, complaint: &str, offset: usize) -> Diagnostic {
    let mut offset = file.text.floor_char_boundary(offset);
    let says = |words: &str| complaint.contains(words);
    if let Some(quote) = runaway_quote(file, offset) {
        return Diagnostic::error("this quote is never closed")
            .at(file.span(quote..quote + 1))
            .help("add the closing quote");
    }
    // For something left open, the parser stops far below the place that needs mending.
    let is_left_open = says("quoted scalar") && !says("escape")
        || says("flow sequence")
        || says("flow mapping")
        || says("simple key");
    if is_left_open {
        offset = opening(file, complaint).unwrap_or(offset);
    }
    if says("more than one document") {
        offset = file.text.rfind("\n---").map_or(offset, |at| at + 1);
    }
    let line = &file.text[file.line_at(offset).1];
    let indent = &line[..line.len() - line.trim_start().len()];
    let value =
        line.split_once(": ").map_or(line.trim_start().trim_start_matches("- "), |(_, value)| value).trim();
    let quote = if value.contains('"') { '\'' } else { '"' };
    let use_quotes = format!("put the whole text in quotes: {quote}{}{quote}", abridged(value));
    let is_curly = value.starts_with(['“', '”', '„', '‘']);
    let is_bad_bullet = |row: &&str| {
        row.starts_with(['–', '—', '•'])
            || row
                .strip_prefix('-')
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == '('))
    };
    let bad_bullet = file.text[..file.line_at(offset).1.end]
        .lines()
        .rev()
        .take(2)
        .map(str::trim_start)
        .find(is_bad_bullet);
    let (message, hint) = if indent.contains('\t') {
        offset = file.line_at(offset).1.start + indent.find('\t').unwrap_or(0);
        (
            "this line is indented with a tab, which YAML does not allow",
            "indent with spaces, two for each level".to_owned(),
        )
    } else if let Some(row) = bad_bullet {
        offset = row.as_ptr() as usize - file.text.as_ptr() as usize;
        ("an item of a list starts with a plain dash and a space", "write `- ` here".to_owned())
    } else if is_curly {
        offset = value.as_ptr() as usize - file.text.as_ptr() as usize;
        (CURLY, straightened(value))
    } else if file.text.trim_start().starts_with("```") {
        offset = file.text.find('`').unwrap_or(0);
        (
            "the file starts with a code fence, which is not YAML",
            "delete the lines that start with ```".to_owned(),
        )
    } else if says("mapping values are not allowed")
        && (value.contains(": ") || value.ends_with(':'))
        && line.contains(": ")
    {
        ("a colon followed by a space starts a new field in YAML", use_quotes)
    } else if says("mapping values are not allowed") {
        let hint =
            "line this field up with the others, and check that the line above has a space after its colon";
        ("YAML did not expect a field here", hint.to_owned())
    } else if says("simple key") {
        (
            "this line is not a field",
            "write a field as `name: value`, with a space after the colon".to_owned(),
        )
    } else if says("escape") || says("hexdecimal") {
        (
            "a backslash has a special meaning inside double quotes",
            "use single quotes, or double the backslash".to_owned(),
        )
    } else if says("quoted scalar") {
        ("this quote is never closed", "add the closing quote".to_owned())
    } else if says("flow sequence") || says("flow mapping") || says("flow node") {
        let hint =
            "close it, and put commas between its items; an item that itself holds brackets needs quotes";
        ("YAML cannot find the end of this bracket", hint.to_owned())
    } else if says("more than one document") {
        ("a line of `---` starts a second document, but a file holds one", "delete the line".to_owned())
    } else if says("control characters") || says("Unicode") {
        (
            "the file holds a character that is not text",
            "check that it is a YAML file, saved as plain text".to_owned(),
        )
    } else if says("recursion limit") {
        return too_deep(file.span(offset..offset + 1));
    } else if value.starts_with(['{', '[', '*', '&', '!', '%', '@', '`', '|', '>', '"', '\'', '-', '?'])
        && value.len() > 1
        && !lines_up_badly(file, offset)
    {
        ("YAML gives the first character of this text a special meaning", use_quotes)
    } else {
        let hint = "start each field in the same column as the others of its group, and each item of a list with `- `";
        ("this line does not line up with the lines above it", hint.to_owned())
    };
    Diagnostic::error(message).at(file.span(offset..offset + 1)).help(hint)
}

/// A quote that is left open runs on to the next one, however far below, and the parser stops only just after that.
fn runaway_quote(file: &SourceFile, stop: usize) -> Option<usize> {
    let (text, row) = (&file.text, file.line_at(stop).1);
    let indent = |row: &str| row.len() - row.trim_start_matches([' ', '-']).len();
    ['"', '\''].into_iter().find_map(|quote| {
        let opening = text[..row.start].rfind(quote).filter(|_| text[row.start..stop].contains(quote))?;
        let own = file.line_at(opening).1;
        let next = text[own.end..].lines().find(|row| !row.trim().is_empty())?;
        // Text that is meant to go on is indented.
        let is_unmeant = indent(next) <= indent(&text[own.clone()]) || next.trim_start().starts_with("- ");
        let opens = [": ", "- "].iter().any(|mark| text[..opening].ends_with(mark))
            && !text[own.start..opening].contains('#');
        (opens && is_unmeant && text[own.start..opening].matches(quote).count().is_multiple_of(2))
            .then_some(opening)
    })
}

/// Whether the parser stopped at the very start of a line, before any value.
fn lines_up_badly(file: &SourceFile, offset: usize) -> bool {
    file.text[file.line_at(offset).1.start..offset].trim().is_empty()
}

/// The place in "..., while parsing a flow mapping at line 3 column 7".
fn opening(file: &SourceFile, complaint: &str) -> Option<usize> {
    let (line, column) = complaint.rsplit_once(" at line ")?.1.split_once(" column ")?;
    let (line, column) =
        (line.parse::<usize>().ok()?.checked_sub(1)?, column.parse::<usize>().ok()?.checked_sub(1)?);
    let start: usize = file.text.split_inclusive('\n').take(line).map(str::len).sum();
    Some(start + file.text[start..].char_indices().nth(column)?.0)
}
