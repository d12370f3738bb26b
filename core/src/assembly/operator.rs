//! Whole-level passes with the stiffness of linear elements.

use super::kernels::{Bands, spread};
use super::runs::Runs;
use super::shapes::{Stencils, layer};
use super::totals::{Totals, band_energy};
use crate::lattice::Line;
use crate::lattice::sweep::{Grid, Vector, Window};
use crate::support::access::Access;
use crate::support::real::Real;
use crate::support::target::inline_unless_bare_metal;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Operator<'a, S> {
    pub(crate) grid: Grid<'a>,
    pub(crate) stencils: Stencils<'a, S>,
}

impl<S: Real> Operator<'_, S> {
    #[inline(always)]
    pub(crate) fn runs<'s>(&'s self, line: Line<'s>, other: usize) -> Runs<'s, S> {
        Runs::between(&self.stencils, &self.grid, line, other)
    }

    /// Runs a kernel over the bands beside a line: in one pass if their shapes are the same, and else in two.
    #[inline(always)]
    pub(crate) fn bands<'s, I: Real>(
        &'s self,
        line: Line<'s>,
        x: &Vector<'s, I>,
        out: &mut [S],
        kernel: impl Fn(Bands<'s, I, S>, &mut [S]) + Copy,
    ) {
        let (lattice, index) = (&self.grid.lattice, line.index);
        let is_pair = (1..lattice.n).contains(&index)
            && layer(line.strip, lattice, index - 1) == layer(line.strip, lattice, index);
        let mut other = if index > 0 { index - 1 } else { 1 };
        loop {
            let across = if is_pair { index + 1 } else { other };
            let bands = Bands::new(self.runs(line, other), x, [line.at(other), line.at(across)]);
            bands.run(self.grid.runner, out, kernel);
            other = across + 2;
            if other > lattice.n.min(index + 1) {
                return;
            }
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
                    let (own, out) = (vector.along(line), out.onward(line));
                    self.bands(
                        line,
                        &vector,
                        out,
                        #[inline(always)]
                        move |bands, out| bands.apply(-factor, own, out),
                    );
                }
            },
        );
    }

    /// x . A x.
    #[inline(never)]
    pub(crate) fn curvature(&self, x: &[S]) -> f64 {
        let lattice = self.grid.lattice;
        let x = Vector::new(lattice, x, 0);
        self.grid.fold(
            Window::<S>::none(lattice),
            &mut [],
            #[inline(always)]
            |lines, _, _| {
                let mut sum = 0.0;
                for line in lines {
                    if line.index < lattice.n {
                        let next = line.at(line.index + 1);
                        let (runs, lines) = (self.runs(line, next.index), [x.along(line), x.along(next)]);
                        // The arms look alike, and compile to a lean loop and a general one.
                        sum += match runs.constant() {
                            Some(runs) => band_energy(&runs, lines),
                            None => band_energy(&runs, lines),
                        };
                    }
                }
                sum
            },
            0.0,
            |sum, part| sum + part,
        )
    }

    inline_unless_bare_metal! {
        /// Adds a line, and the band between it and the next.
        pub(crate) fn measure_line(&self, line: Line<'_>, u: &Vector<'_, S>, mut totals: Totals) -> Totals {
            totals.add_range(u.line(line));
            if line.index < self.grid.lattice.n {
                totals.add_band(&self.runs(line, line.index + 1), [u.along(line), u.along(line.at(line.index + 1))]);
            }
            totals
        }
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
                    totals = self.measure_line(line, &u, totals);
                }
                totals
            },
            Totals::EMPTY,
            Totals::and,
        )
    }

    inline_unless_bare_metal! {
        /// Adds the load of a source that is constant on each patch.
        pub(crate) fn add_mass(&self, line: Line<'_>, density: &dyn Fn(usize) -> S, out: &mut [S]) {
            for other in self.grid.neighbours(line) {
                let runs = self.runs(line, other);
                let (third, mut iter) = (S::of(runs.area_scale() / 3.0), runs.iter());
                while let Some(run) = iter.next() {
                    let (density, out) =
                        (density(line.strip.first as usize + iter.patch()), out.span_mut(run.own.0, run.own.1));
                    match runs.masses(&run, true) {
                        Some(masses) => {
                            out.iter_mut().zip(masses).for_each(|(out, &mass)| *out += density * mass)
                        }
                        None => spread(out, run.is_short, [density * (third * run.shape[3].magnitude()); 3]),
                    }
                }
            }
        }
    }

    /// Sets `out` to that load on the whole level.
    #[inline(never)]
    pub(crate) fn set_mass(&self, density: Option<&(dyn Fn(usize) -> S + Sync)>, out: &mut [S]) {
        self.grid.each(
            Window::whole(self.grid.lattice, out),
            #[inline(always)]
            |lines, mut out| {
                out.clear();
                if let Some(density) = density {
                    lines.for_each(|line| self.add_mass(line, density, out.line(line)));
                }
            },
        );
    }
}
