//! Reads YAML into a tree of [`Node`]s.
//!
//! This is the only module that calls serde_yaml. That crate gives a scalar's text, borrowed from
//! the source and so with a position, only when asked for a string; asked for "anything" it turns
//! `0.7440` into a float. So a first pass learns the tree's shape, and if it met such a scalar, a
//! second pass asks for each as a string.

mod aliases;
pub(super) mod mistakes;
mod nesting;
mod scalars;

use std::fmt;
use std::sync::Arc;

use foldhash::{HashMap, HashMapExt, HashSet};
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::plain_rows::{self, Cut};
use super::{Node, Text};
use crate::diagnostic::words::thousands;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Messages, SourceFile, Span};
use crate::limits;
use aliases::Anchors;

/// The file's tree, or nothing if it is not YAML. Mistakes that leave a tree are noted and read past.
pub(crate) fn parse(file: &Arc<SourceFile>, messages: &mut Messages) -> Option<Node> {
    messages.within(DiagnosticKind::Yaml, |messages| parse_file(file, messages))
}

fn parse_file(file: &Arc<SourceFile>, messages: &mut Messages) -> Option<Node> {
    messages.keep(mistakes::check_length(file).and_then(|()| nesting::check(file)))?;
    let cuts = plain_rows::cuts(&file.text);
    let shortened =
        (!cuts.is_empty()).then(|| parse_text(file, &plain_rows::without(&file.text, &cuts), &cuts));
    let (tree, found) =
        shortened.filter(|(tree, _)| tree.is_some()).unwrap_or_else(|| parse_text(file, &file.text, &[]));
    let tree = if found.has_errors() { tree.map(without_repeats) } else { tree };
    messages.append(found);
    if file.text.contains("<<") { tree.map(aliases::merged) } else { tree }
}

/// `text` is the file's, less the `cuts`.
fn parse_text(file: &Arc<SourceFile>, text: &str, cuts: &[Cut]) -> (Option<Node>, Messages) {
    let mut reader = Reader::new(file, text, cuts);
    let mut tree = reader.read(None);
    if let (Ok(shape), true) = (&tree, reader.lost_text) {
        reader = Reader::new(file, text, cuts);
        tree = reader.read(Some(shape));
    }
    let is_as_meant = !reader.misreadings.has_errors() && !reader.is_restored.contains(&false);
    reader.messages.append(reader.misreadings);
    (reader.messages.keep(tree).filter(|_| is_as_meant), reader.messages)
}

struct Reader<'f> {
    file: &'f Arc<SourceFile>,
    /// What the parser sees.
    text: &'f str,
    cuts: &'f [Cut],
    /// By cut, whether its rows are back in the tree.
    is_restored: Vec<bool>,
    /// Where the last scalar ended, from which one that cannot be borrowed is looked for.
    cursor: usize,
    /// The cursor, if a closing quote follows it, and where that ends.
    quote: Option<(usize, usize)>,
    /// The items of lists that have begun since the cursor last moved.
    items_begun: usize,
    anchors: Anchors<'f>,
    depth: usize,
    /// Characters that the tree may still grow by; only aliases can exhaust it.
    room: usize,
    lost_text: bool,
    refusal: Option<Diagnostic>,
    messages: Messages,
    /// These leave a tree that is not what was meant, and would only give further messages.
    misreadings: Messages,
}

impl<'f> Reader<'f> {
    fn new(file: &'f Arc<SourceFile>, text: &'f str, cuts: &'f [Cut]) -> Self {
        let room = 2 * file.text.len() + limits::ALIAS_GROWTH;
        Self {
            file,
            text,
            cuts,
            is_restored: vec![false; cuts.len()],
            cursor: 0,
            quote: None,
            items_begun: 0,
            anchors: Anchors::of(&file.text),
            depth: 0,
            room,
            lost_text: false,
            refusal: None,
            messages: Messages::default(),
            misreadings: Messages::default(),
        }
    }

    fn read(&mut self, shape: Option<&Node>) -> Result<Node, Diagnostic> {
        let deserializer = serde_yaml::Deserializer::from_str(self.text);
        let expect = shape.map_or(Expect::Anything, Expect::like);
        Seed { reader: self, expect }.deserialize(deserializer).map_err(|error| {
            let offset = error.location().map_or(self.cursor, |location| location.index());
            let message = error.to_string();
            match self.refusal.take() {
                Some(refusal) => refusal,
                None if message.contains("repetition limit") => self.too_many_aliases(),
                None => mistakes::explain(self.file, &message, offset),
            }
        })
    }

    /// The start of the next thing after the cursor, past punctuation and comments.
    fn next_start(&self) -> usize {
        let mut rest = &self.file.text[self.cursor..];
        loop {
            rest = rest.trim_start_matches([' ', '\t', '\n', ':', ',', ']', '}', '"', '\'']);
            rest = match rest.as_bytes() {
                [b'#' | b'|' | b'>', ..] => rest.split_once('\n').map_or("", |(_, after)| after),
                [b'-', b' ' | b'\n', ..] => &rest[1..],
                [b'&', ..] => rest.trim_start_matches(|c: char| !c.is_whitespace()),
                _ => return self.file.text.len() - rest.len(),
            };
        }
    }

    fn here(&self) -> Span {
        let start = self.next_start();
        self.file.span(start..start + 1)
    }

    /// What the list or map that has just been read takes up of the row in which it starts.
    fn first_row(&self, opening: Span) -> Span {
        const LONGEST: usize = 200;
        let (text, start) = (&self.file.text, opening.range().start);
        let row =
            text[start..text.floor_char_boundary(start + LONGEST)].split('\n').next().unwrap_or_default();
        let own = self.cursor.saturating_sub(start).min(row.len());
        let mut depth = 0;
        let closing = row.bytes().position(|byte| {
            depth += i32::from(b"[{".contains(&byte)) - i32::from(b"]}".contains(&byte));
            depth == 0
        });
        let length = closing.filter(|_| row.starts_with(['[', '{'])).map_or(own, |at| at + 1);
        self.file.span(start..opening.range().end.max(start + length))
    }

    fn too_many_aliases(&self) -> Diagnostic {
        let limit = thousands(limits::ALIAS_GROWTH);
        Diagnostic::error(format!("aliases (*name) repeat too much: the limit is {limit} added characters"))
            .at(self.here())
            .help("write the repeated part out, or give the line keys")
    }

    fn refuse<E: de::Error>(&mut self, refusal: Diagnostic) -> E {
        self.refusal = Some(refusal);
        E::custom("refused")
    }

    fn grow<E: de::Error>(&mut self, size: usize) -> Result<(), E> {
        self.room = self.room.checked_sub(size + 1).ok_or_else(|| self.refuse(self.too_many_aliases()))?;
        Ok(())
    }

    fn enter<E: de::Error>(&mut self) -> Result<Span, E> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(self.refuse(mistakes::too_deep(self.here())));
        }
        self.grow(0)?;
        Ok(self.here())
    }

    /// Adds the rows that were cut out after the last of `items`, if any were.
    fn restore_cut<E: de::Error>(&mut self, items: &mut Vec<Node>) -> Result<(), E> {
        let Some(Node::Scalar(last)) = items.last() else { return Ok(()) };
        let found = self.cuts.binary_search_by_key(&last.span.range().start, |cut| cut.first.start).ok();
        let Some(index) =
            found.filter(|&index| last.as_str() == &self.file.text[self.cuts[index].first.clone()])
        else {
            return Ok(());
        };
        let rows = self.cuts[index].rows.clone();
        (self.is_restored[index], self.cursor) = (true, self.cursor.max(rows.end));
        self.grow(rows.len())?;
        items.extend(
            plain_rows::items(&self.file.text, rows)
                .map(|item| Node::Scalar(Text::verbatim(self.file.span(item)))),
        );
        Ok(())
    }

    /// What YAML calls null: nothing at all, or a word for it, which is kept as typed like any other.
    fn nothing(&mut self) -> Node {
        let after = &self.file.text[self.cursor..];
        let mut rest = after.trim_start_matches([':', ' ', ',', '[']);
        for _ in 0..self.items_begun.min(limits::NESTING) {
            rest = rest
                .trim_start_matches([' ', '\n', '"', '\''])
                .strip_prefix("- ")
                .map_or(rest, |item| item.trim_start_matches(' '));
        }
        let is_whole = |word: &&str| {
            rest.strip_prefix(word)
                .is_some_and(|more| more.is_empty() || more.starts_with([' ', '\n', ',', ']', '}']))
        };
        if let Some(word) = ["null", "Null", "NULL", "~"].into_iter().find(is_whole) {
            (self.cursor, self.items_begun) = (self.file.text.len() - rest.len() + word.len(), 0);
            return Node::Scalar(Text::verbatim(self.file.span(self.cursor - word.len()..self.cursor)));
        }
        let end = self.cursor + usize::from(after.starts_with(':'));
        Node::Scalar(Text::verbatim(self.file.span(end..end)))
    }

    /// After a key, a digit can only begin a scalar. Knowing it saves most files the second pass.
    fn number_follows(&self) -> bool {
        let rest = self.file.text[self.cursor..].strip_prefix(": ").unwrap_or_default();
        rest.trim_start_matches(' ').starts_with(|c: char| c.is_ascii_digit())
    }
}

#[derive(Clone, Copy)]
enum Expect<'s> {
    Anything,
    Scalar,
    Like(&'s Node),
}

impl<'s> Expect<'s> {
    fn like(shape: &'s Node) -> Self {
        match shape {
            Node::Scalar(_) if !shape.is_blank() => Self::Scalar,
            _ => Self::Like(shape),
        }
    }
}

struct Seed<'r, 'f, 's> {
    reader: &'r mut Reader<'f>,
    expect: Expect<'s>,
}

impl<'de> DeserializeSeed<'de> for Seed<'_, '_, '_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        let Self { reader, expect } = self;
        // serde_yaml plays an alias's anchor again without saying so, and the cursor must follow it there and back.
        let alias = reader.anchors.alias_at(reader.cursor, reader.items_begun);
        if let Some(alias) = alias {
            (reader.cursor, reader.items_begun) = (alias.anchor_end, 0);
        }
        let node = match expect {
            Expect::Scalar => deserializer.deserialize_str(Seed { reader, expect }),
            _ => deserializer.deserialize_any(Seed { reader, expect }),
        };
        if let Some(alias) = alias {
            (reader.cursor, reader.items_begun) = (alias.end, 0);
        }
        node
    }
}

/// Visits a scalar that serde_yaml has converted, so that its text must be asked for again.
macro_rules! converted {
    ($($visit:ident: $kind:ty),*) => {$(
        fn $visit<E: de::Error>(self, _: $kind) -> Result<Node, E> {
            self.reader.lost_text = true;
            self.reader.grow(0)?;
            Ok(Node::Scalar(Text::standing_for(self.reader.file.span(0..0), "?")))
        }
    )*};
}

impl<'de> Visitor<'de> for Seed<'_, '_, '_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("plain text")
    }

    converted!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128, visit_f64: f64);

    fn visit_unit<E: de::Error>(self) -> Result<Node, E> {
        self.reader.grow(0)?;
        Ok(self.reader.nothing())
    }

    fn visit_none<E: de::Error>(self) -> Result<Node, E> {
        self.visit_unit()
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Node, E> {
        let reader = self.reader;
        reader.grow(text.len())?;
        let start = (text.as_ptr() as usize).wrapping_sub(reader.text.as_ptr() as usize);
        let start = plain_rows::original_offset(start, reader.cuts);
        let span = reader.file.span(start..start.saturating_add(text.len()));
        reader.cursor = reader.cursor.max(span.range().end);
        let end = span.range().end;
        reader.quote = reader.file.text[end..].starts_with(['"', '\'']).then_some((end, end + 1));
        reader.items_begun = 0;
        reader.misreadings.extend(mistakes::split_number(&span).or_else(|| mistakes::curly_formula(&span)));
        Ok(Node::Scalar(Text::verbatim(span)))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        let reader = self.reader;
        reader.grow(text.len())?;
        let from = reader
            .quote
            .filter(|(cursor, _)| *cursor == reader.cursor)
            .map_or(reader.cursor, |(_, past)| past);
        let text = scalars::located(reader.file, from, text);
        let end = text.span.range().end;
        reader.quote = scalars::past_quote(&reader.file.text, from, end).map(|past| (end, past));
        (reader.cursor, reader.items_begun) = (end, 0);
        Ok(Node::Scalar(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let span = self.reader.enter()?;
        let shapes = if let Expect::Like(Node::List(list)) = self.expect { &list.1[..] } else { &[] };
        let mut items = Vec::new();
        loop {
            let expect = shapes.get(items.len()).map_or(Expect::Anything, Expect::like);
            self.reader.items_begun += 1;
            let Some(item) = access.next_element_seed(Seed { reader: self.reader, expect })? else {
                self.reader.items_begun = self.reader.items_begun.saturating_sub(1);
                break;
            };
            items.push(item);
            self.reader.restore_cut(&mut items)?;
        }
        self.reader.depth -= 1;
        Ok(Node::List(Box::new((self.reader.first_row(span), items))))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let span = self.reader.enter()?;
        let shapes = if let Expect::Like(shape) = self.expect { shape.entries() } else { &[] };
        let mut entries = Vec::new();
        while let Some(Node::Scalar(key)) =
            access.next_key_seed(Seed { reader: self.reader, expect: Expect::Scalar })?
        {
            let is_in_place = key.span.range().end == self.reader.cursor && !self.reader.lost_text;
            let expect = match shapes.get(entries.len()) {
                Some((_, shape)) => Expect::like(shape),
                None if is_in_place && self.reader.number_follows() => Expect::Scalar,
                None => Expect::Anything,
            };
            entries.push((key, access.next_value_seed(Seed { reader: self.reader, expect })?));
        }
        self.reader.depth -= 1;
        self.reader.messages.extend(repeated_keys(&entries));
        Ok(Node::Map(Box::new((self.reader.first_row(span), entries))))
    }
}

fn repeated_keys(entries: &[(Text, Node)]) -> Vec<Diagnostic> {
    let mut seen = HashMap::with_capacity(entries.len());
    let repeats = entries.iter().filter_map(|(key, _)| Some((key, seen.insert(key.as_str(), key)?)));
    let refuse = |(key, first): (&Text, &Text)| {
        Diagnostic::error(format!("`{key}` is given twice"))
            .at(key)
            .also(first, "it is first given here")
            .help("keep one of the two; a new item of a list needs a dash before it")
            .dropping_text()
    };
    repeats.take(limits::MESSAGES).map(refuse).collect()
}

/// The tree with only the first of each repeated key, since the others have been reported.
fn without_repeats(node: Node) -> Node {
    match node {
        Node::Scalar(_) => node,
        Node::List(list) => Node::List(Box::new((list.0, list.1.into_iter().map(without_repeats).collect()))),
        Node::Map(map) => {
            let mut seen = HashSet::default();
            let firsts = map.1.into_iter().filter(|(key, _)| seen.insert(key.to_string()));
            Node::Map(Box::new((map.0, firsts.map(|(key, value)| (key, without_repeats(value))).collect())))
        }
    }
}

#[cfg(test)]
mod tests;
