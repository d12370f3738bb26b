//! The preconditioner: a V-cycle over the levels, with no matrix above level 0.
//!
//! On each level, [`level`] solves whole lines exactly and [`frame`] smooths the other nodes.
//! [`coarse`] solves level 0. Small firmware can have the [`diagonal`] in place of all that.

pub(crate) mod coarse;
pub(crate) mod copies;
pub(crate) mod diagonal;
pub(crate) mod frame;
pub(crate) mod frame_setup;
pub(crate) mod level;
pub(crate) mod sparse;
mod tridiagonal;

use crate::assembly::System;
use crate::assembly::shapes::{Shape, Stencils, shape_count};
use crate::lattice::Lattice;
use crate::lattice::census::Census;
use crate::lattice::sweep::{Colour, Cursor, Grid, Window, divide, scratch_len};
use crate::support::access::Access;
use crate::support::linked::weights_can_vary;
use crate::support::real::{Real, larger, smaller};
use crate::support::runner::Runner;
use crate::support::workspace::{Arena, Word, Words};
use coarse::Coarse;
use copies::Copies;
use level::{Level, Rhs, Smoother};
use sparse::amg::Coarsening;

#[derive(Debug)]
pub(crate) struct Multigrid<'a, T, P> {
    /// Every [`Level`], the coarsest first.
    levels: &'a mut [Word],
    shapes: &'a [Shape<P>],
    /// The cycle inverts the operator times this, which keeps any conductivity in `P`'s range.
    pub(crate) unit: f64,
    scratch: &'a mut [P],
    pub(crate) coarse: Coarse<'a, T>,
}

/// A system, its finest lattice, and the way to run its passes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Context<'a, T> {
    pub(crate) system: &'a System<'a, T>,
    pub(crate) finest: u32,
    pub(crate) runner: Runner,
}

impl<'a, T> Context<'a, T> {
    pub(crate) fn grid(&self, lattice: Lattice, cursors: &'a [Cursor]) -> Grid<'a> {
        Grid { layout: &self.system.layout, lattice, cursors, divided: lattice.level, runner: self.runner }
    }
}

/// What CG needs of the level that it works on.
pub(crate) struct Top<'a, P> {
    pub(crate) grid: Grid<'a>,
    pub(crate) copies: Copies<'a>,
    pub(crate) stencils: Stencils<'a, P>,
    pub(crate) z: &'a mut [P],
}

impl<'a, T: Real, P: Real> Multigrid<'a, T, P> {
    /// The words of the levels below `end`.
    const fn level_words(census: &Census, end: u32, finest: u32) -> Words {
        let (mut words, mut level) = (Words::ZERO, 0);
        while level < end {
            words = words.and(Level::<P>::words(census, level, finest));
            level += 1;
        }
        words
    }

    const fn lengths(census: &Census, finest: u32) -> (u64, u64) {
        match finest {
            0 => (0, 0),
            _ => (shape_count(census), scratch_len(census, finest)),
        }
    }

    pub(crate) const fn words(census: &Census, finest: u32) -> Words {
        let (shapes, scratch) = Self::lengths(census, finest);
        Self::level_words(census, finest + 1, finest)
            .array::<Shape<P>>(shapes)
            .array::<P>(scratch)
            .and(Coarse::<T>::words(census))
    }

    /// Factors level 0. The levels are left to [`set_up`](Self::set_up).
    #[inline(never)]
    pub(crate) fn new(
        context: Context<'_, T>,
        coarsening: Coarsening<T>,
        exact: &[Shape<T>],
        arena: &mut Arena<'a>,
    ) -> Self {
        let (census, finest) = (&context.system.layout.census, context.finest);
        let (shape_count, scratch_len) = Self::lengths(census, finest);
        let [least, most] = conductivity_range(context.system);
        let unit = 1.0 / (libm::sqrt(least) * libm::sqrt(most));
        let shapes = arena.take::<Shape<P>>(shape_count as usize);
        for (shape, &[base, right, left, area]) in shapes.iter_mut().zip(exact) {
            let scaled = |weight: T| P::of(unit * weight.wide());
            *shape = [scaled(base), scaled(right), scaled(left), area.cast()];
        }
        Self {
            levels: arena.take(Self::level_words(census, finest + 1, finest).get()),
            shapes,
            unit,
            scratch: arena.take(scratch_len as usize),
            coarse: Coarse::new(
                context.system,
                coarsening,
                exact,
                &mut arena.part(Coarse::<T>::words(census)),
            ),
        }
    }

    /// Makes a level ready, from its true `weights`. Its `z` is left as it is, and must be [cleared](Self::clear).
    /// `scratch` must have the size that [`frame_setup::scratch`] gives.
    #[inline(never)]
    pub(crate) fn set_up(
        &mut self,
        context: Context<'_, T>,
        lattice: Lattice,
        weights: &[T],
        scratch: Arena<'_>,
    ) {
        let (system, unit) = (context.system, self.unit);
        let mut arena = Self::from(self.levels, context, lattice.level);
        let mut level = Level::<P>::new(&system.layout.census, lattice.level, context.finest, &mut arena);
        divide(&system.layout, &lattice, level.cursors);
        if weights_can_vary() {
            context
                .runner
                .zip(level.weights, weights, |scaled, weight| *scaled = P::of(unit * weight.wide()));
        }
        let stencils = Stencils { shapes: self.shapes, weights: level.weights, masses: &[] };
        let grid = context.grid(lattice, level.cursors);
        context.runner.join(
            level.cursors.len() > 2,
            || frame_setup::set_up(system, lattice, unit, &stencils, &mut level.frame, scratch),
            || {
                if lattice.level > 0 {
                    Smoother { grid, stencils, unit }.factor(level.multipliers, level.pivots);
                }
            },
        );
    }

    /// Of a level's `z`, the cycle never writes the slots that are fixed.
    pub(crate) fn clear(&mut self, context: Context<'_, T>, lattice: Lattice) {
        context.runner.clear(self.top(context, lattice).0.z);
    }

    /// The levels from `first` up, to be taken in order.
    fn from<'s>(levels: &'s mut [Word], context: Context<'_, T>, first: u32) -> Arena<'s> {
        let mut arena = Arena(levels);
        arena.part(Self::level_words(&context.system.layout.census, first, context.finest));
        arena
    }

    #[inline(never)]
    pub(crate) fn top<'s>(
        &'s mut self,
        context: Context<'s, T>,
        lattice: Lattice,
    ) -> (Top<'s, P>, &'s mut Coarse<'a, T>) {
        let (system, index) = (context.system, lattice.level);
        let level = Level::<P>::new(
            &system.layout.census,
            index,
            context.finest,
            &mut Self::from(self.levels, context, index),
        );
        let top = Top {
            grid: context.grid(lattice, level.cursors),
            stencils: Stencils { shapes: self.shapes, weights: level.weights, masses: &[] },
            copies: level.frame.copies,
            z: level.z,
        };
        (top, &mut self.coarse)
    }

    /// Sets the `z` of a level above 0 from `scale` times a residual.
    #[inline(never)]
    pub(crate) fn cycle(&mut self, context: Context<'_, T>, lattice: Lattice, residual: &[T], scale: T) {
        let (system, runner, top) = (context.system, context.runner, lattice.level);
        let scratch = self.scratch.span_mut(0, scratch_len(&system.layout.census, top) as usize);
        for turn in 0..2 * top {
            let (index, is_down) = if turn < top { (top - turn, true) } else { (turn + 1 - top, false) };
            let mut arena = Self::from(self.levels, context, index - 1);
            let coarse = Level::<P>::new(&system.layout.census, index - 1, context.finest, &mut arena);
            let mut fine = Level::<P>::new(&system.layout.census, index, context.finest, &mut arena);
            let coarser = Lattice::new(&system.layout, index - 1);
            let grid = context
                .grid(if index == top { lattice } else { Lattice::new(&system.layout, index) }, fine.cursors);
            let stencils = Stencils { shapes: self.shapes, weights: fine.weights, masses: &[] };
            let smoother = Smoother { grid, stencils, unit: self.unit };
            let rhs = if index == top { Rhs::Residual(residual, scale) } else { Rhs::Restricted(fine.rhs) };
            let factors = [&*fine.multipliers, &*fine.pivots];
            if !is_down {
                smoother.prolong(coarser, coarse.z, fine.z);
                fine.frame.prolong(runner, coarse.z, fine.z);
                smoother.relax(Colour::Odd, false, rhs, factors, fine.z);
                smoother.relax(Colour::Even, false, rhs, factors, fine.z);
                fine.frame.finish(runner, fine.z);
                continue;
            }
            smoother.clear(fine.z);
            match rhs {
                Rhs::Residual(values, scale) => fine.frame.start(runner, values, scale, fine.z),
                Rhs::Restricted(values) => fine.frame.start(runner, values, P::ONE, fine.z),
            }
            smoother.relax(Colour::Even, true, rhs, factors, fine.z);
            smoother.relax(Colour::Odd, false, rhs, factors, fine.z);
            fine.frame.find_residual(runner, fine.z);
            // The even lines have seen the frame already, so it must not count in their residual.
            fine.frame.copies.for_each(|slot, _| fine.z.put(slot, P::ZERO));
            smoother.restrict(fine.z, Window::whole(coarser, coarse.rhs), scratch);
            fine.frame.restrict(coarse.rhs);
            if index == 1 {
                let copies = &coarse.frame.copies;
                copies.gather(runner, coarse.rhs, P::ONE, self.coarse.residual);
                self.coarse.approximate(top);
                let (correction, factor) = (&*self.coarse.correction, T::of(1.0 / self.unit));
                copies.for_each(|slot, node| coarse.z.put(slot, (factor * correction.at(node)).cast()));
            }
        }
    }
}

/// The least and the greatest conductivity.
fn conductivity_range<T: Real>(system: &System<'_, T>) -> [f64; 2] {
    let conductivities =
        system.layout.patches.iter().map(|patch| system.terms.conductivity(patch.conductivity).size);
    conductivities.fold([f64::INFINITY, 0.0], |[least, most], k| [smaller(least, k), larger(most, k)])
}
