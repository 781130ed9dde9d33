//! Lays a message out like a compiler's, under a first line that editors can jump from.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::words::printable;
use super::{Diagnostic, Place, Span};

/// How much of a very long line is shown on each side of the mistake, in bytes.
const CONTEXT: usize = 100;

struct Excerpt {
    text: String,
    first_line: usize,
    marked: std::ops::Range<usize>,
}

impl Excerpt {
    fn of(span: &Span) -> Self {
        let source = &span.file.text;
        let start = span.range().start;
        let end = span.range().end.min(source.floor_char_boundary(start + 3 * CONTEXT));
        let (first_line, first) = span.file.line_at(start);
        let (_, last) = span.file.line_at(end.saturating_sub(1).max(start));
        let end = end.min(last.end).max(start);
        let from = first.start.max(source.floor_char_boundary(start.saturating_sub(CONTEXT)));
        let to = last.end.min(source.floor_char_boundary(end + CONTEXT)).max(end);
        let lead = if from > first.start { "..." } else { "" };
        let tail = if to < last.end { "..." } else { "" };
        let shift = |offset: usize| offset - from + lead.len();
        Self {
            text: format!("{lead}{}{tail}", &source[from..to]),
            first_line,
            marked: shift(start)..shift(end),
        }
    }
}

fn locate(place: &Place) -> String {
    let at = place.location();
    match (&at.sheet, &at.cell) {
        (Some(sheet), Some(cell)) => format!("{at}: {sheet}!{cell}"),
        _ => at.to_string(),
    }
}

fn with_excerpt<'a>(group: Group<'a>, place: Option<&Place>) -> Group<'a> {
    match place {
        Some(Place::Text(span)) if !span.file.text.trim().is_empty() => {
            let Excerpt { text, first_line, marked } = Excerpt::of(span);
            group.element(
                Snippet::source(text).line_start(first_line).annotation(AnnotationKind::Primary.span(marked)),
            )
        }
        _ => group,
    }
}

impl Diagnostic {
    /// The message with terminal colours.
    pub(crate) fn styled(&self) -> String {
        let parts = &self.0;
        let heading = |level: Level<'static>, word: &str, place: Option<&Place>, text: &str| {
            let name =
                place.map_or(word.to_owned(), |place| format!("{}: {word}", printable(&locate(place))));
            with_excerpt(
                Group::with_title(level.with_name(name).primary_title(printable(text).into_owned())),
                place,
            )
        };
        let (level, word) =
            if self.is_error() { (Level::ERROR, "error") } else { (Level::WARNING, "warning") };
        let mut main = heading(level, word, parts.place.as_ref(), &parts.message);
        if !parts.details.is_empty() {
            let lines: Vec<_> = parts.details.iter().map(|line| printable(line)).collect();
            main = main.element(Level::NOTE.no_name().message(lines.join("\n")));
        }
        if let Some(hint) = self.hint() {
            main = main.element(Level::HELP.with_name("hint").message(printable(hint).into_owned()));
        }
        let related =
            parts.related.iter().map(|(place, label)| heading(Level::NOTE, "note", Some(place), label));
        let renderer = Renderer::styled().term_width(6 * CONTEXT);
        let groups = std::iter::once(main).chain(related);
        groups.map(|group| renderer.render(&[group]) + "\n").collect()
    }
}
