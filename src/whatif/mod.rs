//! What-if questions: many scenarios, the input that gives a target, and the inputs that matter most.

mod search;
mod sensitivity;
mod solve;
mod sweep;

pub(crate) use sensitivity::Moving;
pub use sensitivity::{Effect, Sensitivity};
pub use solve::{Goal, Reach, Solution};
pub use sweep::{Runner, Sweep};
