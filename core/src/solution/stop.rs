//! How a solve ends.

/// Why a solve stopped. Whatever the reason, the solution is the best one found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The tolerance is met, and the accuracy if one was asked for.
    Converged,
    /// The iterations given to [`Solver::advance`](crate::Solver::advance) are used up.
    Paused,
    /// The finest level took [`Settings::max_iterations`](crate::Settings::max_iterations) without converging.
    IterationLimit,
    /// The error is down to the rounding of the solution, which is above the tolerance.
    PrecisionLimit,
    /// The finest level is solved, but the estimated error is above
    /// [`Settings::accuracy`](crate::Settings::accuracy).
    LevelLimit,
    /// Rounding or overflow spoiled the iteration.
    Breakdown,
}
