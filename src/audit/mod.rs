//! The auditor's three questions: where a figure came from, whether a filing adds up, and why it moved.

mod check;
mod diff;
mod explain;
mod leaves;
mod matching;
mod range;
mod shapley;
mod trace;
mod verdict;

pub use diff::{Diff, FigureChange, LineChange, LineName};
pub use explain::{Cause, CauseKind, Explanation, Grouping};
pub use range::Range;
pub use trace::{Depth, Direction, Step, Trace};
pub use verdict::{Check, Tally, Tie, Verdict};
