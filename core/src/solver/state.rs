//! Where a solve stands.

use crate::cg::Cg;
use crate::cg::fine::Scales;
use crate::solution::{Outcome, Stop};
use crate::support::geometry::Point;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Phase {
    #[default]
    Unstarted,
    /// There is a solution on the present level, but not for the present data.
    Stale,
    Iterating,
    Stopped,
}

#[derive(Debug, Default)]
pub(super) struct Progress {
    pub(super) phase: Phase,
    pub(super) level: u32,
    pub(super) cg: Cg,
    pub(super) scales: Scales,
    /// CG's error at the start of the level, and the share of its root at which the level is done.
    pub(super) first_error: f64,
    pub(super) reduction: f64,
    /// The square of the solution's norm, and of what rounding alone adds to its error.
    /// They are measured when CG seems done, and guessed in between.
    pub(super) energy: f64,
    pub(super) noise: f64,
    /// Whether some level has shown the solution well above its rounding, which finer ones may hide.
    pub(super) varies: bool,
    pub(super) jump: Option<Point>,
    pub(super) outcome: Option<Outcome>,
}

impl Progress {
    pub(super) fn data_changed(&mut self) {
        self.phase = match self.outcome.map(|outcome| outcome.stop) {
            None if self.phase != Phase::Stale => Phase::Unstarted,
            Some(Stop::Breakdown) => Phase::Unstarted,
            _ => Phase::Stale,
        };
        self.outcome = None;
    }
}
