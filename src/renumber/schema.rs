//! What the fields of an exhibit file hold, read from its schema so that a new field needs no word here.

use std::sync::LazyLock;

use serde_json::Value;

use crate::source::spec::ExhibitSpec;

static SCHEMA: LazyLock<Value> =
    LazyLock::new(|| serde_json::from_str(&ExhibitSpec::schema()).unwrap_or_default());

/// A place in an exhibit file, as all the schemas that may describe it. A list is the same as its items.
#[derive(Clone, Debug, Default)]
pub(crate) struct Slot(Vec<&'static Value>);

impl Slot {
    pub(crate) fn top() -> Self {
        Self::of([&*SCHEMA])
    }

    fn of(schemas: impl IntoIterator<Item = &'static Value>) -> Self {
        let (mut all, mut pending): (Vec<&Value>, Vec<_>) = (Vec::new(), schemas.into_iter().collect());
        while let Some(schema) = pending.pop() {
            if !all.iter().any(|known| std::ptr::eq(*known, schema)) {
                all.push(schema);
                pending
                    .extend(schema["$ref"].as_str().and_then(|path| SCHEMA.pointer(path.strip_prefix('#')?)));
                pending.extend(
                    ["anyOf", "allOf", "oneOf"]
                        .iter()
                        .filter_map(|key| schema[key].as_array())
                        .flatten()
                        .rev(),
                );
                pending.extend(schema.get("items"));
            }
        }
        Self(all)
    }

    pub(crate) fn field(&self, name: &str) -> Self {
        let named = |schema: &'static Value| schema.get("additionalProperties").filter(|it| it.is_object());
        Self::of(self.0.iter().filter_map(|&schema| schema["properties"].get(name).or(named(schema))))
    }

    /// The slot under these keys. What a template holds is as what a page does.
    pub(crate) fn at(path: &[&str]) -> Self {
        let page = || Self::top().field("pages").field("");
        let (start, rest) = match path {
            ["templates", _, "tables", rest @ ..] => (page(), rest),
            ["templates", _, "lines", rest @ ..] => (page().field("lines"), rest),
            _ => (Self::top(), path),
        };
        rest.iter().fold(start, |slot, name| slot.field(name))
    }

    /// Its fields, each with its description.
    pub(crate) fn fields(&self) -> Vec<(&'static str, &'static str)> {
        let all = self.0.iter().filter_map(|schema| schema["properties"].as_object()).flatten();
        all.map(|(name, about)| (name.as_str(), about["description"].as_str().unwrap_or_default())).collect()
    }

    /// Whether it holds words for a reader, with placeholders.
    pub(crate) fn is_prose(&self) -> bool {
        self.0.iter().any(|schema| schema.get("contentMediaType").is_some())
    }

    /// The words that it may hold, if it may hold no others.
    pub(crate) fn choices(&self) -> Vec<String> {
        let listed = self.0.iter().filter_map(|schema| schema["enum"].as_array()).flatten();
        let spelled = |choice: &Value| choice.as_str().map_or_else(|| choice.to_string(), str::to_owned);
        listed.filter(|choice| !choice.is_null()).map(spelled).collect()
    }
}

/// Whether a field that is no prose may hold a formula or a reference. Any that is not listed here may.
pub(crate) fn may_hold_formula(field: &str) -> bool {
    const PLAIN: [&str; 18] = [
        "name", "each", "under", "total", "round", "show", "between", "value", "columns", "rows", "file",
        "sheet", "column", "labels", "of", "groups", "format", "use",
    ];
    !PLAIN.contains(&field)
}
