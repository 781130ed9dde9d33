//! A piece of text that knows where it was written.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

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

    fn len(self) -> u32 {
        self.end - self.start
    }
}

/// A stretch of a text, and the stretch of the file that gives it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) own: Extent,
    /// As long as `own`, unless it is an escape.
    pub(super) source: Extent,
    /// For a value that a template is given, the `$name` that it stands in place of.
    pub(super) stand_in: Option<Extent>,
}

impl Piece {
    /// The part of it that lies in `extent`.
    fn within(self, extent: Extent) -> Option<Self> {
        let own = Extent { start: self.own.start.max(extent.start), end: self.own.end.min(extent.end) };
        let shifted = |at: u32| at - self.own.start + self.source.start;
        (own.start < own.end).then(|| match self.own.len() == self.source.len() {
            true => Self { own, source: Extent { start: shifted(own.start), end: shifted(own.end) }, ..self },
            false => Self { own, ..self },
        })
    }
}

/// Text that folding, escapes or a template make differ from what its span holds.
#[derive(Debug, Default)]
pub(super) struct Unfolded {
    pub(super) text: String,
    /// In order, with only white space between them. Text that the program made up has none.
    pub(super) pieces: Vec<Piece>,
}

impl Unfolded {
    /// Adds a stretch of a text of the same file.
    pub(super) fn push(&mut self, from: &Text, extent: Extent, stand_in: Option<&Span>) {
        let shifted = |at: u32| at - extent.start + self.text.len() as u32;
        self.pieces.extend(from.pieces(extent).into_iter().map(|piece| Piece {
            own: Extent { start: shifted(piece.own.start), end: shifted(piece.own.end) },
            stand_in:
                stand_in.map(|span| Extent::new(span.range().start, span.range().end)).or(piece.stand_in),
            ..piece
        }));
        self.text.push_str(from.at(extent));
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub(crate) span: Span,
    unfolded: Option<Arc<Unfolded>>,
}

impl Text {
    pub(crate) fn verbatim(span: Span) -> Self {
        Self { span, unfolded: None }
    }

    /// Text that the program made up, and whose messages go to `span`.
    pub(crate) fn standing_for(span: Span, text: &str) -> Self {
        Self::unfolded(span, Unfolded { text: text.into(), pieces: Vec::new() })
    }

    pub(super) fn unfolded(span: Span, unfolded: Unfolded) -> Self {
        Self { span, unfolded: Some(Arc::new(unfolded)) }
    }

    /// Text that came from an argument, such as `--set`, and not from a file.
    pub(crate) fn argument(option: &str, text: &str) -> Self {
        Self::verbatim(SourceFile::new(option, text).whole())
    }

    pub(crate) fn as_str(&self) -> &str {
        self.unfolded.as_deref().map_or_else(|| self.span.text(), |unfolded| &unfolded.text)
    }

    pub(crate) fn whole(&self) -> Extent {
        Extent::new(0, self.as_str().len())
    }

    pub(crate) fn at(&self, extent: Extent) -> &str {
        self.as_str().get(extent.range()).unwrap_or_default()
    }

    pub(crate) fn slice(&self, extent: Extent) -> Self {
        if self.unfolded.is_none() {
            return Self::verbatim(self.span_of(extent));
        }
        let mut unfolded = Unfolded::default();
        unfolded.push(self, extent, None);
        Self::unfolded(self.span_of(extent), unfolded)
    }

    fn pieces(&self, extent: Extent) -> Vec<Piece> {
        let Some(unfolded) = &self.unfolded else {
            let source = Extent::new(self.span.range().start, self.span.range().end);
            return Piece { own: self.whole(), source, stand_in: None }.within(extent).into_iter().collect();
        };
        let first = unfolded.pieces.partition_point(|piece| piece.own.end <= extent.start);
        unfolded.pieces[first..].iter().map_while(|piece| piece.within(extent)).collect()
    }

    /// Where a stretch of the text stands in the file. One that lies wholly in a value that a template was
    /// given stands where that value does.
    pub(crate) fn span_of(&self, extent: Extent) -> Span {
        let (file, base) = (&self.span.file, self.span.range().start);
        let Some(unfolded) = &self.unfolded else {
            return file.span(base + extent.range().start..base + extent.range().end);
        };
        if unfolded.pieces.is_empty() {
            let mut inside =
                aligned(&unfolded.text, self.span.text()).filter(|(at, _)| extent.range().contains(at));
            let Some((_, first)) = inside.next() else { return self.span.clone() };
            return file
                .span(base + first.start..base + inside.last().map_or(first.end, |(_, last)| last.end));
        }
        match self.pieces(extent)[..] {
            [] => self.span.clone(),
            [only] => file.span(only.source.range()),
            [first, .., last] => {
                let place = |piece: Piece| piece.stand_in.unwrap_or(piece.source);
                file.span(place(first).to(place(last)).range())
            }
        }
    }

    /// The text to replace in the file so as to replace a stretch of this, and nothing else of it.
    pub(crate) fn source_of(&self, extent: Extent) -> Option<Span> {
        let pieces = self.pieces(extent);
        let (first, last) = (pieces.first()?, pieces.last()?);
        let is_unbroken = pieces.windows(2).all(|pair| {
            let between = self.span.file.text.get(pair[0].source.end as usize..pair[1].source.start as usize);
            pair[0].stand_in == pair[1].stand_in && between.is_some_and(|between| between.trim().is_empty())
        });
        (is_unbroken && first.own.to(last.own) == extent)
            .then(|| self.span.file.span(first.source.to(last.source).range()))
    }

    pub(crate) fn error(&self, extent: Extent, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span_of(extent))
    }
}

/// Pairs each visible character of made-up `text` with where it seems to stand in `source`.
fn aligned<'a>(text: &'a str, source: &'a str) -> impl Iterator<Item = (usize, Range<usize>)> + 'a {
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
