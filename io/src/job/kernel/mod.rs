//! Runs the kernel on a problem: `planning`, and then `solving`, within the `memory` there is.

mod explain;
mod junctions;
mod memory;
mod planning;
mod run;
mod solving;

pub(super) use memory::{Buffer, bytes_of};
pub(super) use planning::{ESTIMATING_LEVEL, Grading, Planned, Planner};
pub(super) use run::Run;
pub(super) use solving::Driver;
