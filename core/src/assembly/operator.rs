//! Whole-level passes with the true operator.

use super::System;
use super::boundary::robin_products;
use super::kernels::{Totals, apply};
use super::shapes::{Runs, Shape};
use crate::lattice::sweep::{Grid, Vector, Window};
use crate::lattice::transfer::{interpolate_across, interpolate_along};
use crate::lattice::{Lattice, Line};
use crate::support::access::Access;
use crate::support::real::Real;
use crate::support::runner::dot;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Operator<'a, T, S> {
    pub(crate) system: &'a System<'a, T>,
    pub(crate) grid: Grid<'a>,
    pub(crate) shapes: &'a [Shape<S>],
}

impl<T: Real, S: Real> Operator<'_, T, S> {
    #[inline(always)]
    fn apply_line<I: Real>(&self, line: Line<'_>, factor: S, x: &Vector<'_, I>, out: &mut [S]) {
        let own = x.line(line);
        for other in self.grid.neighbours(line) {
            let runs = Runs::between(self.shapes, &self.grid.lattice, line, other);
            apply(&runs, factor, own, x.line(line.at(other)), out);
        }
    }

    /// Takes `factor` A x from `out`.
    #[inline(never)]
    pub(crate) fn subtract<I: Real>(&self, factor: S, x: &[I], out: &mut [S]) {
        let lattice = self.grid.lattice;
        let vector = Vector::new(lattice, x, 0);
        self.grid.each(
            Window::whole(lattice, out),
            #[inline(always)]
            |lines, mut out| {
                for line in lines {
                    self.apply_line(line, -factor, &vector, out.line(line));
                }
            },
        );
        robin_products(self.system, lattice, x, |piece, products| {
            for (&slot, product) in piece.slots.iter().zip(products) {
                out.add(slot, S::of(-factor.wide() * product));
            }
        });
    }

    /// x . A x, where the shapes' weights are the true ones times `unit`.
    #[inline(never)]
    pub(crate) fn curvature(&self, unit: f64, x: &[S], scratch: &mut [S]) -> f64 {
        let lattice = self.grid.lattice;
        let vector = Vector::new(lattice, x, 0);
        let mut sum = self.grid.fold(
            Window::none(lattice),
            scratch,
            #[inline(always)]
            |lines, _, scratch| {
                let mut sum = 0.0;
                for line in lines {
                    let image = scratch.span_mut(0, line.len(&lattice));
                    image.fill(S::ZERO);
                    self.apply_line(line, S::ONE, &vector, image);
                    sum += dot(image, vector.line(line));
                }
                sum
            },
            0.0,
            |sum, part| sum + part,
        ) / unit;
        robin_products(self.system, lattice, x, |piece, [a, b]| {
            sum += a * x.at(piece.slots[0]).wide() + b * x.at(piece.slots[1]).wide();
        });
        sum
    }

    #[inline(never)]
    pub(crate) fn measure(&self, u: &[S]) -> Totals {
        let lattice = self.grid.lattice;
        let u = Vector::new(lattice, u, 0);
        self.grid.fold(
            Window::<S>::none(lattice),
            &mut [],
            #[inline(always)]
            |lines, _, _| {
                let mut totals = Totals::EMPTY;
                for line in lines {
                    totals.add_range(u.line(line));
                    if line.index < lattice.n {
                        let runs = Runs::between(self.shapes, &lattice, line, line.index + 1);
                        totals.add_band(&runs, u.line(line), u.line(line.at(line.index + 1)));
                    }
                }
                totals
            },
            Totals::EMPTY,
            Totals::and,
        )
    }

    /// Sets `out` to the function that `coarse` is on the level before.
    #[inline(never)]
    pub(crate) fn interpolate(&self, coarse: &[S], out: &mut [S]) {
        let lattice = self.grid.lattice;
        let coarse = Vector::new(Lattice::new(self.grid.layout, lattice.level - 1), coarse, 0);
        self.grid.each(Window::whole(lattice, out), |lines, mut out| {
            for line in lines {
                match line.index % 2 {
                    0 => {
                        interpolate_along(coarse.line(line.at(line.index / 2)), out.line(line), |u, value| {
                            *u = value
                        })
                    }
                    _ => interpolate_across(self.grid.layout, coarse, line, out.line(line)),
                }
            }
        });
    }
}
