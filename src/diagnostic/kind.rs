//! What a message is about, for programs that must not go by its words.

use serde::Serialize;

/// What a message is about. Most kinds are the stage that found the mistake; a few are finer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// A file cannot be found, read or written.
    File,
    /// The text is not YAML, or YAML reads it otherwise than was meant.
    Yaml,
    /// A field or a template of the exhibit file is unknown, or holds the wrong kind of thing.
    Field,
    /// A formula does not parse.
    Syntax,
    /// A formula or a reference names a line, page or function that does not exist.
    UnknownName,
    /// A run of lines, such as `(1a)..(1d)`, does not have one line for each key of its axis.
    RunLength,
    /// Figures depend on each other in a loop.
    Loop,
    /// Lines, axes, keys or data files do not fit together in some other way.
    Layout,
    /// A file of inputs or filed figures, or a figure that was set, cannot be read as meant.
    Figures,
    /// An input has no figure.
    MissingInput,
    /// A `require` or a `between` does not hold.
    Requirement,
    /// A figure cannot be computed, as after a division by zero, or deserves a look.
    Calculation,
    /// It is about a tie-out.
    TieOut,
    /// Anything else, such as a request that cannot be met.
    #[default]
    Other,
}
