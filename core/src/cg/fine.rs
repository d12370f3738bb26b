//! The vectors of CG on a refined level.
//!
//! The solution and the residual are in `T`; the direction is in the preconditioner's precision.
//! Both are updated with that same rounded direction, so the rounding costs no accuracy.

use super::Space;
use crate::assembly::kernels::Totals;
use crate::assembly::operator::Operator;
use crate::assembly::shapes::Shape;
use crate::multigrid::{Context, Multigrid};
use crate::support::access::Access;
use crate::support::real::{Real, is_positive, larger};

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
    pub(crate) level: u32,
    pub(crate) shapes: &'s [Shape<T>],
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
        self.multigrid.cycle(self.context, self.level, self.residual, scale);
        self.scales.preconditioned = self.multigrid.unit / scale.wide();
        let (top, _) = self.multigrid.top(self.context, self.level);
        let product = self.context.runner.dot(self.residual, top.z);
        self.scales.residual = scale.wide() / libm::sqrt(scale.wide() * product);
        let rho = self.scales.preconditioned * product;
        // An underflow must not pass for convergence.
        if rho == 0.0 && product != 0.0 { f64::NAN } else { rho }
    }

    fn turn(&mut self, beta: Option<f64>) -> f64 {
        let (shapes, unit, size) = (self.multigrid.shapes, self.multigrid.unit, self.scales.preconditioned);
        let (top, _) = self.multigrid.top(self.context, self.level);
        let beta = beta.map(|beta| P::of(beta * self.scales.direction / size));
        self.scales.direction = size;
        match beta {
            Some(beta) => self.context.runner.zip(self.direction, top.z, |p, z| *p = z + beta * *p),
            None => self.context.runner.zip(self.direction, top.z, |p, z| *p = z),
        }
        let operator = Operator { system: self.context.system, grid: top.grid, shapes };
        size * (size * operator.curvature(unit, self.direction, top.scratch))
    }

    fn step(&mut self, alpha: f64) {
        let (top, _) = self.multigrid.top(self.context, self.level);
        let alpha = T::of(alpha * self.scales.direction);
        let direction = self.direction.span(0, self.u.len());
        self.context.runner.zip(self.u, direction, |u, p| *u += alpha * p.cast());
        let operator = Operator { system: self.context.system, grid: top.grid, shapes: self.shapes };
        operator.subtract(alpha, direction, self.residual);
        top.copies.concentrate(self.residual);
    }
}
