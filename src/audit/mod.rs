//! The auditor's three questions: where a figure came from, whether a filing adds up, and why it moved.

mod check;
mod diff;
mod explain;
mod leaves;
mod matching;
mod shapley;
mod trace;

pub use check::{Check, Conflict, Digits, Doubt, Proof, Range, Slip, Suspect, Tally, Tie, Verdict};
pub use diff::{Diff, FigureChange, LineChange, LineName};
pub use explain::{Cause, CauseKind, Explanation, Grouping};
pub use trace::{Depth, Direction, Step, Trace};
