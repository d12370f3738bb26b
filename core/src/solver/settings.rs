//! How far to solve, and how far a solve has come.

use crate::support::real::Real;
use crate::support::runner::{MAX_JOBS, Runner};

/// Bounds and tolerances for a [`Solver`](crate::Solver).
#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub(super) tolerance: Option<f64>,
    pub(super) accuracy: Option<f64>,
    pub(super) max_iterations: u32,
    pub(super) runner: Runner,
}

impl Settings {
    /// No pass is cut into more jobs than this, so more threads would only idle.
    pub const MOST_THREADS: usize = MAX_JOBS;

    /// The tolerance if none is given: 1e-8 in `f64`, and 1e-4 in `f32`.
    pub const fn default_tolerance<T: Real>() -> f64 {
        if T::ULP < 1e-10 { 1e-8 } else { 1e-4 }
    }

    /// The default tolerance, and at most 500 iterations on each level.
    pub const fn new() -> Self {
        Self {
            tolerance: None,
            accuracy: None,
            max_iterations: 500,
            runner: Runner { parallel: true, vectorized: true },
        }
    }

    /// Stops CG when the algebraic error in the energy norm, as the preconditioned residual
    /// estimates it, is under `tolerance` times the solution's norm.
    #[must_use]
    pub const fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Stops at the first level where the extrapolated energy, integral and fluxes have an
    /// estimated relative error under `accuracy`. The plan's levels are then only a limit, and the
    /// default tolerance is tightened to suit.
    #[must_use]
    pub const fn accuracy(mut self, accuracy: f64) -> Self {
        self.accuracy = Some(accuracy);
        self
    }

    /// Bounds the iterations on each level.
    #[must_use]
    pub const fn max_iterations(mut self, iterations: u32) -> Self {
        self.max_iterations = iterations;
        self
    }

    /// Whether to use the current rayon pool, with the feature `rayon`. The bits are the same.
    #[must_use]
    pub const fn parallel(mut self, parallel: bool) -> Self {
        self.runner.parallel = parallel;
        self
    }

    /// Whether to use AVX2 where the processor has it. The bits are the same.
    #[must_use]
    pub const fn vectorized(mut self, vectorized: bool) -> Self {
        self.runner.vectorized = vectorized;
        self
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}

/// How far a solve has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The level in hand.
    pub level: u32,
    /// The iterations done on it.
    pub iterations: u32,
}
