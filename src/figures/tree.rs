//! Reads figures from YAML: page, then line, then key.

use std::collections::HashSet;

use super::collect::{Collector, Raw};
use super::names::{Key, split_keys};
use super::{Provenance, Purpose, Remarks};
use crate::diagnostic::words::{did_you_mean, folded};
use crate::diagnostic::{Diagnostic, Place};
use crate::model::{LineId, PageId};
use crate::source::grid::Content;
use crate::source::{Node, Text, format_version};

const REMARKS: [&str; 5] = ["value", "source", "note", "reason", "erratum"];

impl Collector<'_> {
    pub(super) fn read_tree(&mut self, tree: &Node) {
        if !self.is_map(
            tree,
            "a file of figures lists them by name",
            "write each as `(4a): 0.0817`, under its page if the exhibit has pages",
        ) {
            return;
        }
        for (key, node) in tree.entries() {
            match (key.as_str(), self.names.page(key.as_str())) {
                ("format", _) if self.messages.keep(format_version(node)).is_none() => {
                    return self.is_unsure = true;
                }
                ("format", _) => {}
                ("origin", _) => self.read_origin(node.span().text(), node.span().into()),
                // A line may share its page's name, and a lone figure can only be a line's.
                (_, Some(page))
                    if !matches!(node, Node::Scalar(_))
                        || node.is_blank()
                        || self.names.candidates(None, key.as_str()).is_empty() =>
                {
                    if self.is_map(
                        node,
                        "a page lists its lines by name",
                        "indent each line under it, as `(4a): 0.0817`, with no dash",
                    ) {
                        node.entries().iter().for_each(|(line, node)| self.read_line(Some(page), line, node));
                    }
                }
                _ => self.read_line(None, key, node),
            }
        }
    }

    fn is_map(&mut self, node: &Node, message: &str, hint: &str) -> bool {
        let is_map = matches!(node, Node::Map(_)) || node.is_blank();
        if !is_map {
            self.is_unsure = true;
            self.messages.push(Diagnostic::error(message).at(node.span()).help(hint));
        }
        is_map
    }

    pub(super) fn read_origin(&mut self, origin: &str, place: Place) {
        let hint = "`printed` figures were typed from a filing, and `frozen` ones are Tieout's own results";
        match folded(origin).as_str() {
            _ if self.purpose == Purpose::Inputs => {
                self.messages.push(
                    Diagnostic::error("this is a file of filed results, which are never inputs")
                        .at(place)
                        .help("give it to `check --filed`"),
                );
            }
            "printed" => self.provenance = Provenance::Printed,
            "frozen" => self.provenance = Provenance::Frozen,
            _ => self
                .messages
                .push(Diagnostic::error("`origin` is `printed` or `frozen`").at(place).help(hint)),
        }
    }

    fn read_line(&mut self, page: Option<PageId>, name: &Text, node: &Node) {
        let place = Place::from(name);
        let (name, keys) = split_keys(name.as_str());
        if let Some(line) = self.line(page, name, &place) {
            self.read_keys(line, &keys.into_iter().map(|key| (key, &place)).collect::<Vec<_>>(), node);
        }
    }

    /// Reads what stands under a line and the keys so far.
    pub(super) fn read_keys(&mut self, line: LineId, keys: &[(&str, &Place)], node: &Node) {
        let axes = self.names.model[line].shape.axes();
        let is_remark = |name: &Text| {
            REMARKS.contains(&name.as_str())
                && !axes.iter().any(|&axis| self.names.model.frame[axis].key_named(name.as_str()).is_some())
        };
        match node {
            Node::Scalar(text) => {
                // A blank must name a real cell, or it would hide a misspelt key.
                let is_whole = keys.len() >= axes.len() && !keys.is_empty();
                let named: Vec<_> =
                    keys.iter().map(|&(key, place)| Key { text: key.into(), place, axis: None }).collect();
                if let Some(miss) =
                    (node.is_blank() && is_whole).then(|| self.names.cell(line, &named).err()).flatten()
                {
                    let (error, place) = self.names.explain(line, &named, miss);
                    let place = place.unwrap_or(keys[0].1);
                    let is_split = matches!(place, Place::Text(span) if span.follows_digit_and_comma());
                    let hint = is_split.then(|| {
                        "inside braces, YAML splits a number at its comma: use a point, or quotes".to_owned()
                    });
                    self.meant.push(line);
                    self.messages.push(error.at(place).help_if(hint));
                }
                self.add(
                    line,
                    keys,
                    Raw {
                        content: Content::of_text(text.as_str()),
                        place: text.into(),
                        remarks: Remarks::default(),
                    },
                );
            }
            Node::Map(_) if node.entries().iter().any(|(name, _)| is_remark(name)) => {
                self.read_remarked(line, keys, node)
            }
            Node::Map(_) => {
                // A repeated key was reported when the YAML was read.
                let mut seen = HashSet::new();
                for (key, inner) in node.entries().iter().filter(|(key, _)| seen.insert(key.as_str())) {
                    let place = Place::from(key);
                    self.read_keys(line, &[keys, &[(key.as_str(), &place)]].concat(), inner);
                }
            }
            Node::List(_) => {
                self.meant.push(line);
                let hint = if axes.is_empty() {
                    "write the one figure without brackets"
                } else {
                    "write each after its key, as in {2022: 0.4446, 2023: 0.4145}, so that none can slip to another"
                };
                self.messages
                    .push(Diagnostic::error("figures are not given as a list").at(node.span()).help(hint));
            }
        }
    }

    /// `{value: 0.0817, note: ...}`
    fn read_remarked(&mut self, line: LineId, keys: &[(&str, &Place)], node: &Node) {
        let mut remarks = Remarks::default();
        for (name, field) in node.entries().iter().filter(|(name, _)| name.as_str() != "value") {
            let text = if let Node::Scalar(text) = field {
                Some(text.as_str().trim().to_owned()).filter(|text| !text.is_empty())
            } else {
                None
            };
            match name.as_str() {
                _ if text.is_none() && REMARKS.contains(&name.as_str()) => {
                    self.messages.push(Diagnostic::error(format!("`{name}` needs a few words")).at(name))
                }
                "source" => remarks.source = text,
                "note" => remarks.note = text,
                "reason" if self.purpose == Purpose::Inputs => remarks.reason = text,
                "erratum" if self.purpose == Purpose::Filed => remarks.erratum = text,
                _ => {
                    let hint = did_you_mean(name.as_str(), REMARKS).filter(|_| name.as_str() != "erratum");
                    let fields = "a figure has `value`, `source` and `note`, in a selection `reason`, and in filed figures `erratum`; put text with a comma in quotes";
                    self.messages.push(
                        Diagnostic::error(format!("a figure has no field `{name}`"))
                            .at(name)
                            .help(fields)
                            .help_if(hint),
                    );
                }
            }
        }
        match node.get("value") {
            Some(Node::Scalar(text)) => self.add(
                line,
                keys,
                Raw { content: Content::of_text(text.as_str()), place: text.into(), remarks },
            ),
            _ => {
                self.meant.push(line);
                let hint = "remarks go with a single figure: {value: 0.0817, note: ...}";
                self.messages.push(
                    Diagnostic::error("one figure is needed here, as `value`").at(node.span()).help(hint),
                );
            }
        }
    }
}
