//! Holds a spreadsheet's binary arithmetic to the engine's decimals.
//!
//! Each part of a formula is spelled together with its [`Drift`]. Where a decision rests on it, the
//! part gets the lightest guard that its form calls for, whatever the inputs, and so do its [`Peers`] in
//! the line's other cells. The guard is then tried on the present figures, and if none lets the spreadsheet follow, the cell is in doubt.

mod calls;
mod comparing;
mod drift;
mod peers;
mod rounding;
mod spelled;
mod stakes;

pub(super) use comparing::Ties;
pub(super) use drift::Drift;
pub(super) use peers::Peers;
pub(super) use spelled::{Spelled, constant};
pub(super) use stakes::Stake;
