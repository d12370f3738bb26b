//! When to stop refining for an accuracy that has not been reached.

use crate::job::error::{Cause, Obstacle};
use kondra_core::Solution;

/// Follows the attempts at an accuracy, and decides whether another level is worth its cost.
pub(super) struct Pursuit {
    wanted: f64,
    highest_level: u32,
    best: f64,
    setbacks: u32,
}

impl Pursuit {
    pub(super) fn new(wanted: f64, highest_level: u32) -> Self {
        Self { wanted, highest_level, best: f64::INFINITY, setbacks: 0 }
    }

    /// `None` if the next level should be tried.
    pub(super) fn give_up(&mut self, solution: &Solution<'_, f64>) -> Option<Cause> {
        let (level, estimate) = (solution.level(), solution.relative_error());
        let (error, is_fine) = (estimate.unwrap_or(f64::INFINITY), solution.size().nodes > 200_000);
        self.setbacks = if error < 0.8 * self.best || !is_fine { 0 } else { self.setbacks + 1 };
        self.best = self.best.min(error);
        let levels_left = self.highest_level.saturating_sub(level);
        let at_best = estimate.map_or(0.0, |error| error / 64_f64.powf(levels_left.into()));
        let obstacle = match solution.dirichlet_jump() {
            Some(at) => Obstacle::Jump(at),
            None if self.setbacks > 2 => Obstacle::Stagnation,
            None if levels_left == 0 || (is_fine && at_best > self.wanted) => Obstacle::Memory,
            None => return None,
        };
        Some(Cause::Inaccurate { wanted: self.wanted, level, estimate, obstacle })
    }
}
