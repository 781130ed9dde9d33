//! What to do about a message: words for the user, and what an editor can put in for them.

use super::words::list;

#[derive(Clone, Debug, Default)]
pub(crate) struct Hint {
    pub(super) words: String,
    /// The text that each of the suggestions would replace.
    pub(super) typed: String,
    pub(super) suggestions: Vec<String>,
}

impl Hint {
    /// "`lead` `a` or `b``end`", with each name as a replacement for `typed`.
    pub(crate) fn offering(lead: &str, typed: &str, names: Vec<String>, end: &str) -> Self {
        let words = format!("{lead} {}{end}", list(names.iter().map(|name| format!("`{name}`")), "or"));
        Self { words, typed: typed.to_owned(), suggestions: names }
    }

    /// Nothing, if there are no names.
    pub(crate) fn meant(typed: &str, names: impl IntoIterator<Item = impl Into<String>>) -> Option<Self> {
        let names: Vec<_> = names.into_iter().map(Into::into).collect();
        (!names.is_empty()).then(|| Self::offering("did you mean", typed, names, "?"))
    }
}

impl From<String> for Hint {
    fn from(words: String) -> Self {
        Self { words, ..Self::default() }
    }
}

impl From<&str> for Hint {
    fn from(words: &str) -> Self {
        words.to_owned().into()
    }
}

impl From<&String> for Hint {
    fn from(words: &String) -> Self {
        words.clone().into()
    }
}
