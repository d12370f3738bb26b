//! How a solve ends.

use core::fmt;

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

impl Stop {
    /// Whether the level was solved as well as it can be.
    pub(crate) fn is_solved(self) -> bool {
        matches!(self, Self::Converged | Self::PrecisionLimit | Self::LevelLimit)
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Converged => "converged",
            Self::Paused => "paused",
            Self::IterationLimit => "the finest level did not converge in the iterations allowed",
            Self::PrecisionLimit => "rounding keeps the error above the tolerance",
            Self::LevelLimit => "the finest level does not reach the accuracy",
            Self::Breakdown => "rounding or overflow spoiled the iteration",
        })
    }
}
