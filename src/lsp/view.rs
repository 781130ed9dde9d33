//! One open file with all that is known of its exhibit: what each answer is made from.

use std::path::Path;

use lsp_types::{Location, Position, Range, Uri};

use super::analysis::Analysis;
use super::document::{self, Document};
use crate::diagnostic::{Place, Span};
use crate::disk::Unsaved;
use crate::model::Map;
use crate::renumber::{Mention, Survey};
use crate::source::Files;

/// The open files, and the disk as it would be if they were saved.
#[derive(Default)]
pub(super) struct Desk {
    pub(super) documents: Map<String, Document>,
    pub(super) files: Unsaved,
}

impl Desk {
    /// The open document that a message's file is.
    pub(super) fn document_named(&self, name: &str) -> Option<&Document> {
        let by_identity = || {
            let identity = self.files.identity(Path::new(name));
            self.documents.values().find(|document| document.identity == identity)
        };
        self.documents.values().find(|document| document.file.name == name).or_else(by_identity)
    }

    pub(super) fn uri(&self, name: &str) -> Option<Uri> {
        self.document_named(name)
            .map(|document| document.uri.clone())
            .or_else(|| document::uri_of(Path::new(name)))
    }

    /// A cell of a workbook is at the top of its file.
    pub(super) fn location(&self, place: &Place) -> Option<Location> {
        let range = if let Place::Text(span) = place { document::range(span) } else { Range::default() };
        Some(Location::new(self.uri(&place.file().name)?, range))
    }
}

#[derive(Clone, Copy)]
pub(super) struct View<'v> {
    pub(super) desk: &'v Desk,
    pub(super) document: &'v Document,
    pub(super) exhibit: &'v Path,
    pub(super) analysis: &'v Analysis,
}

impl<'v> View<'v> {
    pub(super) fn survey(self) -> Option<&'v Survey> {
        self.analysis.survey.as_deref()
    }

    pub(super) fn offset(self, position: Position) -> usize {
        document::offset(&self.document.file.text, position)
    }

    pub(super) fn range(self, bytes: std::ops::Range<usize>) -> Range {
        document::range(&self.document.file.span(bytes))
    }

    pub(super) fn holds(self, span: &Span) -> bool {
        Path::new(&span.file.name) == self.document.path
    }

    pub(super) fn mentions(self) -> impl Iterator<Item = &'v Mention> {
        self.survey()
            .into_iter()
            .flat_map(|survey| &survey.mentions.lines)
            .filter(move |it| self.holds(&it.text.span))
    }

    /// There are several where a template's text serves several lines.
    pub(super) fn mentions_at(self, position: Position) -> Vec<&'v Mention> {
        let offset = self.offset(position);
        let mut found: Vec<_> = self
            .mentions()
            .filter(|it| (it.span().range().start..=it.span().range().end).contains(&offset))
            .collect();
        let last_start = found.iter().map(|it| it.span().range().start).max();
        let mut seen = foldhash::HashSet::default();
        found.retain(|it| Some(it.span().range().start) == last_start && seen.insert(it.line));
        found
    }
}
