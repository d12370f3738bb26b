//! Conjugate gradients: the third step of the method.
//!
//! Each iteration applies the operator once and the V-cycle once, and a solve can pause after any.
//! The recurrence here knows no vectors: [`coarse`] has those of level 0, and [`fine`] the others.
//! [`plain`] has those of any level, for a solver without the cycle.

mod coarse;
pub(crate) mod fine;
pub(crate) mod plain;

use crate::support::real::is_positive;

/// The vectors that CG works on.
pub(crate) trait Space {
    /// Computes z = B r, and returns r . z.
    fn precondition(&mut self) -> f64;
    /// How many times r . z the square of the error may be.
    fn amplification(&self) -> f64 {
        1.0
    }
    /// Sets p = z + beta p, or p = z, and returns p . A p.
    fn turn(&mut self, beta: Option<f64>) -> f64;
    /// Adds alpha p to the solution, and takes alpha A p from the residual.
    fn step(&mut self, alpha: f64);
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Cg {
    /// r . z.
    rho: f64,
    amplification: f32,
    beta: Option<f64>,
    pub(crate) iterations: u32,
}

impl Cg {
    pub(crate) fn start(space: &mut dyn Space) -> Self {
        let mut cg = Self::default();
        cg.renew(space);
        Self { beta: None, ..cg }
    }

    /// Returns the energy of the step, or `None`, with the solution untouched, at a breakdown.
    pub(crate) fn iterate(&mut self, space: &mut dyn Space) -> Option<f64> {
        self.step(space).inspect(|_| self.renew(space))
    }

    /// The first half of an iteration, which is all that the last one needs.
    pub(crate) fn step(&mut self, space: &mut dyn Space) -> Option<f64> {
        let alpha = self.rho / space.turn(self.beta);
        if !(self.rho > 0.0 && is_positive(alpha)) {
            return None;
        }
        space.step(alpha);
        self.iterations += 1;
        Some(alpha * self.rho)
    }

    pub(crate) fn renew(&mut self, space: &mut dyn Space) {
        let before = core::mem::replace(&mut self.rho, space.precondition());
        (self.amplification, self.beta) = (space.amplification() as f32, Some(self.rho / before));
    }

    /// The estimated square of the algebraic error in the energy norm.
    pub(crate) fn error(&self) -> f64 {
        self.rho * f64::from(self.amplification)
    }

    /// The error that [`renew`](Self::renew) would find, if the last step has gained as much as the one before.
    pub(crate) fn next_error(&self) -> Option<f64> {
        self.beta.map(|beta| beta * self.error())
    }
}
