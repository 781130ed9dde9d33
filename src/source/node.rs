//! A YAML file as a tree whose scalars keep their text and position.

use std::sync::Arc;

use super::{Text, templates, yaml};
use crate::diagnostic::{Messages, SourceFile, Span};

#[derive(Clone, Debug)]
pub(crate) enum Node {
    /// An empty value is a scalar with no text.
    Scalar(Text),
    List(Box<(Span, Vec<Node>)>),
    Map(Box<(Span, Vec<(Text, Node)>)>),
}

impl Node {
    /// The tree that an exhibit's fields are read from: its file's, with the templates written out.
    pub(crate) fn of_exhibit(file: &Arc<SourceFile>) -> Option<Self> {
        let mut messages = Messages::default();
        let mut tree = yaml::parse(file, &mut messages)?;
        templates::write_out(&mut tree, &mut messages).map(|()| tree)
    }

    pub(crate) fn span(&self) -> &Span {
        match self {
            Self::Scalar(text) => &text.span,
            Self::List(list) => &list.0,
            Self::Map(map) => &map.0,
        }
    }

    pub(crate) fn is_blank(&self) -> bool {
        matches!(self, Self::Scalar(text) if text.as_str().trim().is_empty())
    }

    pub(crate) fn entries(&self) -> &[(Text, Node)] {
        match self {
            Self::Map(map) => &map.1,
            _ => &[],
        }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Node> {
        self.entries().iter().find(|(name, _)| name.as_str() == key).map(|(_, value)| value)
    }

    /// Where its last scalar ends in the file.
    pub(crate) fn end(&self) -> usize {
        let last = match self {
            Self::Scalar(_) => None,
            Self::List(list) => list.1.last(),
            Self::Map(map) => map.1.last().map(|(_, value)| value),
        };
        last.map_or(self.span().range().end, Self::end)
    }
}
