//! Reads YAML nodes into typed fields, going on past mistakes. The same types give the JSON Schema.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

use super::Node;
use super::Text;
use super::yaml::mistakes as yaml_mistakes;
use crate::diagnostic::words::{did_you_mean, list, nearest};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Messages};

pub(super) trait FromYaml: Sized {
    /// `field` names what is being read, for messages.
    fn read(node: Node, field: &str, messages: &mut Messages) -> Option<Self>;
}

/// A field that is one of Rust's own words has `r#` before it.
pub(super) const fn field_name(name: &str) -> &str {
    if let [b'r', b'#', ..] = name.as_bytes() { name.split_at(2).1 } else { name }
}

/// Declares a map of optional fields, with its reader and its schema.
macro_rules! fields {
    ($(#[$meta:meta])* struct $name:ident as $noun:literal { $($(#[$doc:meta])* $field:ident: $kind:ty,)* }) => {
        #[derive(Debug, Default, schemars::JsonSchema)]
        $(#[$meta])*
        #[schemars(deny_unknown_fields)]
        pub(crate) struct $name {
            $($(#[$doc])* pub(crate) $field: Option<$kind>,)*
        }

        impl $name {
            pub(super) const FIELDS: &[&str] = &[$($crate::source::fields::field_name(stringify!($field))),*];
        }

        impl FromYaml for $name {
            fn read(node: Node, _: &str, messages: &mut Messages) -> Option<Self> {
                let mut read = Self::default();
                for (name, value) in known_fields(node, $noun, Self::FIELDS, messages)? {
                    match name {
                        $(_ if name == const { $crate::source::fields::field_name(stringify!($field)) } => read.$field = FromYaml::read(value, name, messages),)*
                        _ => {}
                    }
                }
                Some(read)
            }
        }
    };
}
pub(super) use fields;

/// Gives a type that is read by hand its schema.
macro_rules! schema {
    ($name:ty $(where $item:ident)?, |$generator:pat_param| $schema:tt) => {
        impl$(<$item: JsonSchema>)? JsonSchema for $name {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema($generator: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    };
}
pub(super) use schema;

/// A map's entries under their proper names. A misspelt field is reported, and then read as the
/// field that was meant, so that its absence causes no further messages.
pub(super) fn known_fields(
    node: Node,
    noun: &str,
    known: &[&'static str],
    messages: &mut Messages,
) -> Option<Vec<(&'static str, Node)>> {
    let Node::Map(map) = node else {
        let hint = format!(
            "write its fields as `name: value`, with a space after the colon; they are {}",
            list(known, "and")
        );
        messages.push(Diagnostic::error(format!("this is not {noun}")).at(node.span()).help(hint));
        return None;
    };
    let mut entries = Vec::with_capacity(map.1.len());
    for (key, value) in map.1 {
        match known.iter().find(|name| **name == key.as_str()) {
            Some(name) => entries.push((*name, value)),
            None if messages.is_full() => {}
            None => {
                let hint = match key.as_str() {
                    text if text.contains('=') => {
                        "a formula that holds a colon and a space needs quotes".to_owned()
                    }
                    _ => format!("the fields of {noun} are {}", known.join(", ")),
                };
                let error = Diagnostic::error(format!("{noun} has no field `{key}`"))
                    .at(&key)
                    .of_kind(DiagnosticKind::Field)
                    .help(hint)
                    .help_if(did_you_mean(key.as_str(), known.iter().copied()));
                match nearest(key.as_str(), known.iter().copied())[..] {
                    [meant] => {
                        entries.insert(0, (meant, value));
                        messages.push(error);
                    }
                    _ => messages.push(error.dropping_text()),
                }
            }
        }
    }
    Some(entries)
}

/// Refuses a file written for a later version of the format.
pub(crate) fn format_version(version: &Node) -> Result<(), Diagnostic> {
    match version {
        Node::Scalar(text) if text.as_str() == "1" => Ok(()),
        _ => Err(Diagnostic::error("this version of Tieout reads format 1 only")
            .at(version.span())
            .help("a file in a later format needs a later Tieout")),
    }
}

impl FromYaml for Text {
    fn read(node: Node, field: &str, messages: &mut Messages) -> Option<Self> {
        let mistake = match node {
            Node::Scalar(text) if !text.as_str().trim().is_empty() => return Some(text),
            Node::Scalar(_) => Diagnostic::error(format!("`{field}` is empty"))
                .help("write its value after the colon, in quotes if it starts with #"),
            _ => Diagnostic::error(format!(
                "`{field}` takes one piece of text, but YAML reads this as a list or as fields"
            ))
            .help("text that starts with { or [, or holds a colon and a space, needs quotes"),
        };
        messages.push(mistake.at(node.span()));
        None
    }
}
schema!(Text, |_| { "type": ["string", "number", "boolean"] });

/// Words for a reader, which may hold `{placeholders}` and may be empty.
#[derive(Clone, Debug)]
pub(crate) struct Prose(pub(crate) Text);

impl FromYaml for Prose {
    fn read(node: Node, field: &str, messages: &mut Messages) -> Option<Self> {
        let text = match node {
            Node::Scalar(text) => text,
            other => Text::read(other, field, messages)?,
        };
        messages.extend(yaml_mistakes::dropped_start(&text).or_else(|| yaml_mistakes::dropped_words(&text)));
        Some(Self(text))
    }
}
schema!(Prose, |_| { "type": ["string", "number", "boolean"], "contentMediaType": "text/plain" });

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flag(pub(crate) bool);

impl FromYaml for Flag {
    fn read(node: Node, field: &str, messages: &mut Messages) -> Option<Self> {
        let text = Text::read(node, field, messages)?;
        messages.keep(match text.as_str().to_lowercase().as_str() {
            "true" | "yes" => Ok(Self(true)),
            "false" | "no" => Ok(Self(false)),
            _ => Err(Diagnostic::error(format!("`{field}` is either true or false")).at(&text)),
        })
    }
}
schema!(Flag, |_| { "enum": [true, false, "yes", "no"] });

/// A list, which may be written as its only item.
#[derive(Clone, Debug)]
pub(crate) struct List<T>(pub(crate) Vec<T>);

impl<T> List<T> {
    pub(crate) fn items(list: Option<Self>) -> Vec<T> {
        list.map_or_else(Vec::new, |list| list.0)
    }
}

impl<T: FromYaml> FromYaml for List<T> {
    fn read(node: Node, field: &str, messages: &mut Messages) -> Option<Self> {
        let items = match node {
            Node::List(list) => list.1,
            single => vec![single],
        };
        let mut read = Vec::with_capacity(items.len());
        read.extend(items.into_iter().filter_map(|item| T::read(item, field, messages)));
        Some(Self(read))
    }
}
schema!(List<T> where T, |generator| {
    "anyOf": [{ "type": "array", "items": generator.subschema_for::<T>() }, generator.subschema_for::<T>()]
});

/// Things under names of the author's choosing, in the order written.
#[derive(Clone, Debug)]
pub(crate) struct Named<T>(pub(crate) Vec<(Text, T)>);

impl<T: FromYaml> FromYaml for Named<T> {
    fn read(node: Node, field: &str, messages: &mut Messages) -> Option<Self> {
        let Node::Map(map) = node else {
            let hint = "write each on its own indented line as `name: ...`, with no dash before it";
            messages.push(
                Diagnostic::error(format!("`{field}` takes names, each with its own value"))
                    .at(node.span())
                    .help(hint),
            );
            return None;
        };
        let read =
            |(name, value): (Text, Node)| T::read(value, name.as_str(), messages).map(|value| (name, value));
        Some(Self(map.1.into_iter().filter_map(read).collect()))
    }
}
schema!(Named<T> where T, |generator| { "type": "object", "additionalProperties": generator.subschema_for::<T>() });

impl FromYaml for Node {
    fn read(node: Node, _: &str, _: &mut Messages) -> Option<Self> {
        Some(node)
    }
}
schema!(Node, |_| { "type": ["string", "number", "object", "null"] });
