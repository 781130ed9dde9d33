//! A piece of text that knows where it was written.

use std::fmt;
use std::ops::Range;

use crate::diagnostic::{Diagnostic, Place, SourceFile, Span};

/// A stretch of a [`Text`], in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extent {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Extent {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub(crate) fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub(crate) span: Span,
    /// The text, when folding or escapes make it differ from what the span holds.
    unfolded: Option<Box<str>>,
}

impl Text {
    pub(crate) fn verbatim(span: Span) -> Self {
        Self { span, unfolded: None }
    }

    pub(crate) fn standing_for(span: Span, text: &str) -> Self {
        Self { span, unfolded: Some(text.into()) }
    }

    /// Text that came from an argument, such as `--set`, and not from a file.
    pub(crate) fn argument(option: &str, text: &str) -> Self {
        Self::verbatim(SourceFile::new(option, text).whole())
    }

    pub(crate) fn as_str(&self) -> &str {
        self.unfolded.as_deref().unwrap_or_else(|| self.span.text())
    }

    pub(crate) fn at(&self, extent: Extent) -> &str {
        self.as_str().get(extent.range()).unwrap_or_default()
    }

    pub(crate) fn slice(&self, extent: Extent) -> Self {
        Self { span: self.span_of(extent), unfolded: self.unfolded.as_ref().map(|_| self.at(extent).into()) }
    }

    /// Where a stretch of the text stands in the file.
    pub(crate) fn span_of(&self, extent: Extent) -> Span {
        let base = self.span.range().start;
        let Some(text) = &self.unfolded else {
            return self.span.file.span(base + extent.range().start..base + extent.range().end);
        };
        let mut inside = aligned(text, self.span.text()).filter(|(at, _)| extent.range().contains(at));
        match inside.next() {
            Some((_, first)) => {
                let end = inside.last().map_or(first.end, |(_, last)| last.end);
                self.span.file.span(base + first.start..base + end)
            }
            None => self.span.clone(),
        }
    }

    pub(crate) fn error(&self, extent: Extent, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span_of(extent))
    }
}

/// Pairs each visible character of `text` with where it stands in `source`, in which line breaks,
/// indents and escapes may lie between them.
pub(super) fn aligned<'a>(
    text: &'a str,
    source: &'a str,
) -> impl Iterator<Item = (usize, Range<usize>)> + 'a {
    let mut cursor = 0;
    text.char_indices().filter(|(_, c)| !c.is_whitespace()).filter_map(move |(at, wanted)| {
        let mut ahead =
            source[cursor..].char_indices().take(400).filter(|(_, c)| !c.is_whitespace()).take(12);
        let (offset, _) = ahead.find(|&(_, c)| c == wanted)?;
        let start = cursor + offset;
        cursor = start + wanted.len_utf8();
        Some((at, start..cursor))
    })
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl From<&Text> for Place {
    fn from(text: &Text) -> Self {
        Self::Text(text.span.clone())
    }
}
