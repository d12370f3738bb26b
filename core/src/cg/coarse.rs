//! The vectors of CG on level 0, where the matrix is assembled.

use super::Space;
use crate::multigrid::coarse::{Coarse, add_multiple};
use crate::support::access::Access;
use crate::support::real::Real;

impl<T: Real> Space for Coarse<'_, T> {
    fn precondition(&mut self) -> f64 {
        self.amg.cycle(&self.matrix, self.residual, self.preconditioned, self.image);
        let rho = wide_dot(self.residual, self.preconditioned);
        // An underflow must not pass for convergence.
        if rho == 0.0 && self.residual.iter().any(|&r| r != T::ZERO) { f64::NAN } else { rho }
    }

    fn turn(&mut self, beta: Option<f64>) -> f64 {
        let beta = beta.map(T::of);
        for (direction, &new) in self.direction.iter_mut().zip(&*self.preconditioned) {
            *direction = beta.map_or(new, |beta| new + beta * *direction);
        }
        self.matrix.multiply(self.direction, self.image);
        for (&row, &stiffness) in self.springs.iter().zip(&*self.stiffnesses) {
            self.image.add(row, -stiffness * self.direction.at(row));
        }
        wide_dot(self.direction, self.image)
    }

    fn step(&mut self, alpha: f64) {
        add_multiple(self.correction, T::of(alpha), self.direction);
        add_multiple(self.residual, T::of(-alpha), self.image);
    }
}

/// These vectors are not scaled, so their products could leave the range of `f32`.
fn wide_dot<T: Real>(a: &[T], b: &[T]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a.wide() * b.wide())
}
