//! The vectors of CG on a refined level.
//!
//! The solution and the residual are in `T`; the direction is in the preconditioner's precision.
//! Both are updated with that same rounded direction, so the rounding costs no accuracy.

use super::Space;
use crate::assembly::equations::Store;
use crate::assembly::operator::Operator;
use crate::assembly::totals::Totals;
use crate::lattice::Lattice;
use crate::multigrid::{Context, Multigrid};
use crate::support::access::Access;
use crate::support::real::{Real, Values, is_positive, larger};

/// What brings each iteration's vectors to a size near 1.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Scales {
    /// For the next residual; zero if not known yet.
    residual: f64,
    /// The true z and p are the stored ones times these.
    preconditioned: f64,
    direction: f64,
}

pub(crate) struct Fine<'s, 'a, T, P> {
    pub(crate) context: Context<'s, T>,
    pub(crate) lattice: Lattice,
    pub(crate) store: &'s mut Store<'a, T>,
    pub(crate) multigrid: &'s mut Multigrid<'a, T, P>,
    pub(crate) scales: &'s mut Scales,
    pub(crate) u: &'s mut [T],
    pub(crate) residual: &'s mut [T],
    pub(crate) direction: &'s mut [P],
}

impl<T: Real, P: Real> Space for Fine<'_, '_, T, P> {
    fn precondition(&mut self) -> f64 {
        if self.scales.residual == 0.0 {
            let mut range = Totals::EMPTY;
            range.add_range(self.residual);
            self.scales.residual = 1.0 / larger(range.max, -range.min);
        }
        let scale = Some(T::of(self.scales.residual)).filter(|scale| is_positive(scale.wide()));
        let scale = scale.unwrap_or(T::ONE);
        self.multigrid.cycle(self.context, self.lattice, self.residual, scale);
        self.scales.preconditioned = self.multigrid.unit / scale.wide();
        let (top, _) = self.multigrid.top(self.context, self.lattice);
        let product = self.context.runner.dot(self.residual, top.z);
        self.scales.residual = scale.wide() / libm::sqrt(scale.wide() * product);
        let rho = self.scales.preconditioned * product;
        // An underflow must not pass for convergence.
        if rho == 0.0 && product != 0.0 { f64::NAN } else { rho }
    }

    fn turn(&mut self, beta: Option<f64>) -> f64 {
        let (unit, size) = (self.multigrid.unit, self.scales.preconditioned);
        let (top, _) = self.multigrid.top(self.context, self.lattice);
        let beta = beta.map(|beta| P::of(beta * self.scales.direction / size));
        self.scales.direction = size;
        match beta {
            Some(beta) => self.context.runner.zip(self.direction, top.z, |p, z| *p = z + beta * *p),
            None => self.context.runner.zip(self.direction, top.z, |p, z| *p = z),
        }
        let linear = Operator { grid: top.grid, stencils: top.stencils }.curvature(self.direction);
        let mut equations = self.store.equations(self.context.system, top.grid);
        size * (size * equations.curvature(Values::of(self.direction), linear / unit))
    }

    fn step(&mut self, alpha: f64) {
        let (top, _) = self.multigrid.top(self.context, self.lattice);
        let alpha = T::of(alpha * self.scales.direction);
        let direction = self.direction.span(0, self.u.len());
        self.context.runner.zip(self.u, direction, |u, p| *u += alpha * p.cast());
        self.store.equations(self.context.system, top.grid).subtract(alpha, direction, self.residual);
        top.copies.concentrate(self.residual);
    }
}
