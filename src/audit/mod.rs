//! The auditor's three questions: where a figure came from, whether a filing adds up, and why it moved.

mod check;
mod diff;
mod explain;
mod leaves;
mod matching;
mod range;
mod shapley;
mod trace;

pub use check::{Check, Tally, Tie, Verdict};
pub use diff::{Diff, FigureChange, LineChange, LineName};
pub use explain::{Cause, CauseKind, Explanation, Grouping};
pub use range::Range;
pub use trace::{Depth, Direction, Step, Trace};
