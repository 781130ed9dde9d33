//! The one kind of message that every stage reports: a cause, a place and a hint.

mod hint;
mod kind;
mod place;
mod print;
pub(crate) mod words;

use std::collections::HashSet;
use std::fmt;
use std::ops::Range;

use serde::{Serialize, Serializer};

pub(crate) use hint::Hint;
pub use kind::DiagnosticKind;
pub use place::Location;
pub(crate) use place::{Place, SheetCell, SourceFile, Span, base_name};

use crate::limits;

/// The result of a step that stops at its first mistake.
pub(crate) type Built<T> = Result<T, Diagnostic>;

/// Whether a message stops the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Severity {
    /// No result is given.
    Error,
    /// The result stands, but something deserves a look.
    Warning,
}

/// One mistake or warning. It displays with an excerpt of its source.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug)]
struct Parts {
    severity: Severity,
    /// None until its stage, or the code that made it, gives it one.
    kind: Option<DiagnosticKind>,
    message: String,
    place: Option<Place>,
    related: Vec<(Place, String)>,
    details: Vec<String>,
    hint: Option<Hint>,
    /// Part of the exhibit was left out for it, so later stages may only complain of that.
    drops_text: bool,
}

impl Diagnostic {
    fn new(severity: Severity, message: String) -> Self {
        Self(Box::new(Parts {
            severity,
            kind: None,
            message,
            place: None,
            related: vec![],
            details: vec![],
            hint: None,
            drops_text: false,
        }))
    }

    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message.into())
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message.into())
    }

    pub(crate) fn at(mut self, place: impl Into<Place>) -> Self {
        self.0.place = Some(place.into());
        self
    }

    /// Gives the place to a message that was raised where none was known.
    pub(crate) fn or_at(self, place: impl Into<Place>) -> Self {
        if self.0.place.is_some() { self } else { self.at(place) }
    }

    pub(crate) fn also(mut self, place: impl Into<Place>, label: impl Into<String>) -> Self {
        self.0.related.push((place.into(), label.into()));
        self
    }

    pub(crate) fn detail(mut self, line: impl Into<String>) -> Self {
        self.0.details.push(line.into());
        self
    }

    pub(crate) fn help(self, hint: impl Into<Hint>) -> Self {
        self.help_if(Some(hint))
    }

    pub(crate) fn help_if(mut self, hint: Option<impl Into<Hint>>) -> Self {
        self.0.hint = hint.map(Into::into).or(self.0.hint.take());
        self
    }

    /// Gives it a kind, unless it has one: the first is the finest.
    pub(crate) fn of_kind(mut self, kind: DiagnosticKind) -> Self {
        self.0.kind.get_or_insert(kind);
        self
    }

    /// Says that what it points at is left out of the exhibit.
    pub(crate) fn dropping_text(mut self) -> Self {
        self.0.drops_text = true;
        self
    }

    /// What it is about.
    pub fn kind(&self) -> DiagnosticKind {
        self.0.kind.unwrap_or_default()
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The cause, in one sentence.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where the cause lies, if it lies in a file or an argument.
    pub fn location(&self) -> Option<Location> {
        self.0.place.as_ref().map(Place::location)
    }

    /// The text at fault: from its [`location`](Self::location) to just past its last character.
    /// For a cell of a workbook, both ends are that cell.
    pub fn range(&self) -> Option<Range<Location>> {
        self.0.place.as_ref().map(|place| place.location()..place.end())
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_ref().map(|hint| hint.words.as_str())
    }

    /// The names that may have been meant, which the hint also gives in words.
    pub fn suggestions(&self) -> &[String] {
        self.0.hint.as_ref().map_or(&[], |hint| &hint.suggestions)
    }

    /// The text that any of the suggestions would replace.
    pub(crate) fn mistyped(&self) -> Option<Span> {
        let (Some(Place::Text(span)), Some(hint)) = (&self.0.place, &self.0.hint) else { return None };
        span.word(&hint.typed)
    }

    pub(crate) fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    pub(crate) fn related(&self) -> &[(Place, String)] {
        &self.0.related
    }

    pub(crate) fn details(&self) -> &[String] {
        &self.0.details
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.message() == other.message()
            && self.details() == other.details()
            && self.location() == other.location()
    }

    pub(crate) fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", anstream::adapter::strip_str(&self.styled()))
    }
}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let related = |(place, label): &(Place, String)| serde_json::json!({ "message": label, "location": place.location() });
        serde_json::json!({
            "severity": self.0.severity,
            "message": self.0.message,
            "location": self.location(),
            "details": self.0.details,
            "related": self.0.related.iter().map(related).collect::<Vec<_>>(),
            "hint": self.hint(),
            "kind": self.kind(),
            "range": self.range(),
            "suggestions": self.suggestions(),
        })
        .serialize(serializer)
    }
}

/// Messages gathered while work goes on past a mistake.
#[derive(Clone, Debug, Default)]
pub(crate) struct Messages {
    list: Vec<Diagnostic>,
    errors: usize,
    /// The kind of those that come without one.
    stage: Option<DiagnosticKind>,
    /// One of them drops text.
    is_unsure: bool,
}

impl Messages {
    /// Runs a stage, whose messages are of this kind unless they have a finer one.
    pub(crate) fn within<T>(&mut self, kind: DiagnosticKind, stage: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.stage.replace(kind);
        let outcome = stage(self);
        self.stage = outer;
        outcome
    }

    pub(crate) fn push(&mut self, mut diagnostic: Diagnostic) {
        use DiagnosticKind::{Field, File, Syntax, Yaml};
        diagnostic.0.kind = diagnostic.0.kind.or(self.stage);
        // What is wrong with the text itself is wrong whatever was left out. All else may follow from that.
        if self.is_unsure
            && diagnostic.0.kind.is_some_and(|kind| ![File, Yaml, Field, Syntax].contains(&kind))
        {
            return;
        }
        self.is_unsure |= diagnostic.0.drops_text;
        let alike = if diagnostic.is_error() { self.errors } else { self.list.len() - self.errors };
        if alike < limits::MESSAGES && !self.list.iter().any(|known| known.is_same(&diagnostic)) {
            self.errors += usize::from(diagnostic.is_error());
            self.list.push(diagnostic);
        }
    }

    /// The value, or nothing once its error is noted.
    pub(crate) fn keep<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|diagnostic| self.push(diagnostic)).ok()
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.extend(other.list);
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Further errors would be dropped, so there is no point in looking for them.
    pub(crate) fn is_full(&self) -> bool {
        self.errors >= limits::MESSAGES
    }

    /// The warnings, if there are only warnings.
    pub(crate) fn finish(self) -> Result<Vec<Diagnostic>, Error> {
        if self.has_errors() { Err(self.into_error()) } else { Ok(self.sorted()) }
    }

    pub(crate) fn into_error(self) -> Error {
        Error { diagnostics: self.sorted() }
    }

    /// File by file as they were read, and from the top of each.
    fn sorted(mut self) -> Vec<Diagnostic> {
        let mut seen = HashSet::new();
        let mut files: Vec<String> = self.list.iter().filter_map(|d| Some(d.location()?.file)).collect();
        files.retain(|file| seen.insert(file.clone()));
        self.list
            .sort_by_cached_key(|d| d.location().map(|at| (files.iter().position(|f| *f == at.file), at)));
        self.list
    }
}

impl Extend<Diagnostic> for Messages {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        diagnostics.into_iter().for_each(|diagnostic| self.push(diagnostic));
    }
}

/// Why there is no result: every independent mistake that was found, with any warnings.
#[derive(Clone, Debug, Serialize)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// The messages, at least one of which is an error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics.iter().try_for_each(|diagnostic| writeln!(f, "{diagnostic}"))
    }
}

impl std::error::Error for Error {}
