//! The auditor's three questions: where a figure came from, whether a filing adds up, and why it moved.

mod check;
mod diff;
mod explain;
mod matching;
mod trace;
mod words;

pub use check::{Check, Conflict, Digits, Doubt, Proof, Range, Slip, Suspect, Tally, Tie, Verdict};
pub use diff::{Diff, FigureChange, LineChange, LineName};
pub use explain::{Cause, CauseKind, Explanation, Grouping};
pub(crate) use explain::{Opening, Outline, Row};
pub use trace::{Depth, Direction, Step, Trace};
pub(crate) use words::signed;
