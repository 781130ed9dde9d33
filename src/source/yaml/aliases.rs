//! Aliases (`*name`) and merge keys (`<<`), which repeat what an anchor (`&name`) marks.

use foldhash::{HashMap, HashSet};

use crate::source::Node;

/// Where an alias ends, and where the name of its anchor does.
#[derive(Clone, Copy)]
pub(super) struct Alias {
    pub(super) end: usize,
    pub(super) anchor_end: usize,
}

pub(super) struct Anchors<'t> {
    text: &'t str,
    /// Where each use of a name as an anchor ends, in order.
    ends: HashMap<&'t str, Vec<usize>>,
}

fn name(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '-').unwrap_or(text.len())]
}

impl<'t> Anchors<'t> {
    pub(super) fn of(text: &'t str) -> Self {
        let mut ends = HashMap::<_, Vec<_>>::default();
        for (at, _) in text.match_indices('&') {
            let name = name(&text[at + 1..]);
            let is_marking =
                text[..at].trim_end_matches(' ').chars().next_back().is_none_or(|c| ":-[{,\n".contains(c));
            if is_marking && !name.is_empty() {
                ends.entry(name).or_default().push(at + 1 + name.len());
            }
        }
        Self { text, ends }
    }

    /// The alias that comes next after `cursor`, if the lists that open before it are no more
    /// than those whose items have begun. Otherwise it is only the first item of what comes next.
    pub(super) fn alias_at(&self, cursor: usize, items_begun: usize) -> Option<Alias> {
        let (mut rest, mut opened) = (self.text.get(cursor..).filter(|_| !self.ends.is_empty())?, 0_usize);
        loop {
            rest = rest.trim_start_matches([' ', '\t', '\n', ':', ',', '}', '"', '\'']);
            (rest, opened) = match rest.as_bytes() {
                [b'#', ..] => (rest.split_once('\n')?.1, opened),
                [b'-', b' ' | b'\n', ..] | [b'[', ..] => (&rest[1..], opened + 1),
                [b']', ..] => (&rest[1..], opened.saturating_sub(1)),
                [b'&', ..] => (&rest[1 + name(&rest[1..]).len()..], opened),
                [b'*', ..] if opened <= items_begun => break,
                _ => return None,
            };
        }
        let name = name(&rest[1..]);
        let (end, ends) = (self.text.len() - rest.len() + 1 + name.len(), self.ends.get(name)?);
        let anchor_end = *ends[..ends.partition_point(|&anchor| anchor < end)].last()?;
        Some(Alias { end, anchor_end })
    }
}

/// The tree with each `<<` replaced by those entries of its maps that their neighbours do not override.
pub(super) fn merged(node: Node) -> Node {
    match node {
        Node::Scalar(_) => node,
        Node::List(list) => Node::List(Box::new((list.0, list.1.into_iter().map(merged).collect()))),
        Node::Map(map) => {
            let (mut own, mut inherited) = (Vec::new(), Vec::new());
            for (key, value) in map.1 {
                let is_map = |node: &Node| matches!(node, Node::Map(_));
                match merged(value) {
                    Node::Map(map) if key.as_str() == "<<" => inherited.extend(map.1),
                    Node::List(list) if key.as_str() == "<<" && list.1.iter().all(is_map) => {
                        inherited.extend(list.1.iter().flat_map(Node::entries).cloned());
                    }
                    value => own.push((key, value)),
                }
            }
            let mut taken: HashSet<_> = own.iter().map(|(key, _)| key.as_str().to_owned()).collect();
            inherited.retain(|(key, _)| taken.insert(key.as_str().to_owned()));
            inherited.extend(own);
            Node::Map(Box::new((map.0, inherited)))
        }
    }
}
