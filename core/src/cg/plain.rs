//! The vectors of CG with the diagonal for its preconditioner.

use super::Space;
use crate::assembly::equations::Equations;
use crate::multigrid::copies::Copies;
use crate::multigrid::diagonal::Spectrum;
use crate::support::access::Access;
use crate::support::real::{Real, Values};

pub(crate) struct Plain<'s, 'a, T> {
    pub(crate) equations: Equations<'s, T>,
    pub(crate) copies: &'s Copies<'a>,
    pub(crate) inverses: &'s [T],
    pub(crate) u: &'s mut [T],
    pub(crate) residual: &'s mut [T],
    pub(crate) direction: &'s mut [T],
    pub(crate) spectrum: &'s mut Spectrum,
}

impl<T: Real> Space for Plain<'_, '_, T> {
    fn precondition(&mut self) -> f64 {
        // Each term is an energy, but the square of a residual could leave the range of `f32`.
        let term = |(&r, &inverse): (&T, &T)| r * (inverse * r);
        let rho =
            self.residual.iter().zip(self.inverses).map(term).fold(T::ZERO, |sum, term| sum + term).wide();
        // An underflow must not pass for convergence.
        let is_left = |(&r, &inverse): (&T, &T)| r != T::ZERO && inverse != T::ZERO;
        if rho == 0.0 && self.residual.iter().zip(self.inverses).any(is_left) { f64::NAN } else { rho }
    }

    fn amplification(&self) -> f64 {
        1.0 + self.spectrum.inverse()
    }

    fn turn(&mut self, beta: Option<f64>) -> f64 {
        *self.spectrum = match beta {
            Some(beta) => Spectrum { length: 1.0 + beta * self.spectrum.length, ..*self.spectrum },
            None => Spectrum { length: 1.0, sum: 0.0, known: self.spectrum.inverse() },
        };
        let beta = beta.map(T::of);
        for ((p, &r), &inverse) in self.direction.iter_mut().zip(&*self.residual).zip(self.inverses) {
            *p = beta.map_or(inverse * r, |beta| inverse * r + beta * *p);
        }
        for &[slot, node] in &*self.copies.others {
            self.direction.put(slot, self.direction.at(self.copies.homes.at(node)));
        }
        let linear = self.equations.linear.curvature(self.direction);
        self.equations.curvature(Values::of(self.direction), linear)
    }

    fn step(&mut self, alpha: f64) {
        self.spectrum.sum += alpha * self.spectrum.length;
        let alpha = T::of(alpha);
        self.u.iter_mut().zip(&*self.direction).for_each(|(u, &p)| *u += alpha * p);
        self.equations.subtract(alpha, self.direction, self.residual);
        self.copies.concentrate(self.residual);
    }
}
