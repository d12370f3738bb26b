//! What is measured on each level, how that is followed to its limit, and when it is enough.

mod climb;
mod doubt;
mod flaws;
mod meter;
mod pursuit;
mod selection;

pub(super) use climb::{Climb, WEAKEST_COUPLING};
pub(super) use doubt::{Doubted, geometric_doubts};
pub(super) use flaws::Flaws;
pub(super) use meter::locate;
pub(super) use pursuit::{Pursuit, Shortfall};
