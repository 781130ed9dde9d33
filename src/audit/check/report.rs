//! What a tie-out reports of an exhibit as a whole.

use serde::Serialize;

use super::{Slip, Tally, Tie};
use crate::diagnostic::{Diagnostic, Location};
use crate::figures::Provenance;
use crate::model::CellId;
use crate::value::spelling::Typed;
use crate::value::{Format, Value};

/// Whether one set of hidden digits gives every filed figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Proof {
    /// One was found, and the evaluator has confirmed it.
    Proved,
    /// None that can be believed was found, but none has been ruled out.
    NotProved,
    /// There is none.
    Impossible,
}

/// Why a tie-out is not proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Doubt {
    /// The search ended without an answer.
    Undecided,
    /// It ties only if inputs such as 2 or 5% hide digits.
    ShortInputs,
    /// Some filed figures rest on inputs that are missing. The others tie.
    MissingInputs,
}

/// A figure with digits that its printing hides. They are one possibility, and not the filer's.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Digits {
    /// The figure's reference.
    #[serde(rename = "ref")]
    pub reference: String,
    /// False for a declared misprint, which later figures follow in place of its formula.
    pub input: bool,
    /// The figure as printed.
    pub printed: Value,
    /// A value that prints so, and with the others gives every filed figure.
    pub value: Value,
    #[serde(skip)]
    pub(crate) cell: CellId,
}

/// Filed figures that cannot all be true.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// Their references.
    pub figures: Vec<String>,
    /// Why not, in a sentence.
    pub reason: String,
}

/// An input or a filed figure whose correction alone would make everything tie.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Suspect {
    /// The figure's reference.
    #[serde(rename = "ref")]
    pub reference: String,
    /// Its line's label.
    pub label: Option<String>,
    /// Whether it is an input, and not a filed figure.
    pub input: bool,
    /// The figure as typed.
    pub typed: Value,
    /// A value with which everything ties.
    pub value: Value,
    /// The slip that would turn that value into the typed one, if one would.
    pub slip: Option<Slip>,
    /// Where it is typed.
    pub location: Location,
    /// Its `source`, such as its page in the filing.
    pub source: Option<String>,
    #[serde(skip)]
    pub(crate) format: Format,
}

impl Suspect {
    /// A value in the style of the typed figure.
    pub(crate) fn show(&self, value: Value) -> String {
        Typed { value, format: self.format }.spelled()
    }
}

/// The tie-out of one exhibit. It displays as `tieout check` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The exhibit file.
    pub exhibit: String,
    /// The exhibit's title.
    pub title: Option<String>,
    /// The exhibit's status.
    pub status: Option<String>,
    /// Whether the filed figures are printed or frozen.
    pub origin: Provenance,
    /// False only if it does not tie: `proof` is then [`Proof::Impossible`].
    pub passed: bool,
    /// Whether it is proved to tie, shown not to, or neither.
    pub proof: Proof,
    /// Why it is not proved, if it is not.
    pub doubt: Option<Doubt>,
    /// The inputs that are almost surely exact, but would have to hide digits.
    pub doubtful: Vec<String>,
    /// If it is proved, one possible set of digits. An input that is not listed stays as typed.
    pub digits: Vec<Digits>,
    /// If it does not tie, a smallest set of figures that cannot all be true.
    pub conflict: Option<Conflict>,
    /// If it does not tie, the single figures whose correction would make it tie, likeliest first.
    pub suspects: Vec<Suspect>,
    /// The figure that is the most units of its last digit from its filed value; then, if it is another, the
    /// one that is furthest off for its size. Empty if all are exact.
    pub furthest: Vec<String>,
    /// The counts.
    pub summary: Tally,
    /// The figures that were set in place of their formulas.
    pub overrides: Vec<String>,
    /// The inputs that are carried from the last filing and not yet confirmed.
    pub carried: Vec<String>,
    /// Every filed figure, in the order of the exhibit.
    pub figures: Vec<Tie>,
    /// Errata that in fact tie, and figures that are checked only loosely for want of digits.
    pub warnings: Vec<Diagnostic>,
}
