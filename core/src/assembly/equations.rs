//! The true equations of the level in hand, for elements of either degree.

use super::System;
use super::operator::Operator;
use super::quadratic::{BLEND, add_to_vertices, pick_vertices};
use super::seams::Bridge;
use super::shapes;
use super::shapes::{Shape, Stencils, shape_count};
use super::totals::Totals;
use super::varying::{varying_counts, weigh};
use crate::lattice::census::Census;
use crate::lattice::sweep::Grid;
use crate::lattice::{Lattice, slots};
use crate::problem::Error;
use crate::support::access::{Access, cut};
use crate::support::linked::{QUADRATIC, weights_can_vary};
use crate::support::real::{Real, Values};
use crate::support::runner::Runner;
use crate::support::workspace::{Arena, Word, Words};

/// Takes a share, a level's operator, and u on that level.
type Visit<'v, T> = dyn FnMut(f64, &Operator<'_, T>, &[T]) + 'v;

/// The shapes, and the memory for what else the equations of any one level need.
#[derive(Debug)]
pub(crate) struct Store<'a, T> {
    pub(crate) shapes: &'a [Shape<T>],
    words: &'a mut [Word],
}

/// The weights and masses of a lattice, then of the one before, then two vectors on that one.
const fn lengths(census: &Census, level: u32) -> [u64; 6] {
    let [weights, masses] = varying_counts(census, level);
    if census.extra_degree == 0 || level == 0 {
        return [weights, masses, 0, 0, 0, 0];
    }
    let ([coarse_weights, coarse_masses], slots) =
        (varying_counts(census, level - 1), slots(census, level - 1));
    [weights, masses, coarse_weights, coarse_masses, slots, slots]
}

impl<'a, T: Real> Store<'a, T> {
    const fn level_words(census: &Census, level: u32) -> Words {
        let (mut rest, mut all): (&[u64], _) = (&lengths(census, level), 0_u64);
        while let [len, others @ ..] = rest {
            (rest, all) = (others, all.saturating_add(*len));
        }
        Words::of::<T>(all)
    }

    pub(crate) const fn words(census: &Census, finest: u32) -> Words {
        Self::level_words(census, finest).array::<Shape<T>>(shape_count(census))
    }

    pub(crate) fn new(system: &System<'_, T>, finest: u32, arena: &mut Arena<'a>) -> Self {
        let census = &system.layout.census;
        let shapes = arena.take(shape_count(census) as usize);
        shapes::fill(system, shapes);
        Self { shapes, words: arena.take(Self::level_words(census, finest).get()) }
    }

    #[inline(never)]
    fn parts(&mut self, census: &Census, level: u32) -> [&mut [T]; 6] {
        let mut all = bytemuck::try_cast_slice_mut(self.words).unwrap_or_default();
        if !(weights_can_vary() || QUADRATIC.is_linked()) {
            return Default::default();
        }
        lengths(census, level).map(|len| cut(&mut all, len as usize))
    }

    /// Works out the weights that vary, and returns those of the lattice and of the one before.
    pub(crate) fn weigh(
        &mut self,
        system: &System<'_, T>,
        lattice: Lattice,
        runner: Runner,
    ) -> Result<[&[T]; 2], Error> {
        let [weights, masses, coarse_weights, coarse_masses, ..] =
            self.parts(&system.layout.census, lattice.level);
        if weights_can_vary() && !system.layout.varying.is_empty() {
            weigh(system, lattice, runner, [weights, masses])?;
            if lattice.is_halved() {
                weigh(
                    system,
                    Lattice::new(&system.layout, lattice.level - 1),
                    runner,
                    [coarse_weights, coarse_masses],
                )?;
            }
        }
        Ok([weights, coarse_weights])
    }

    /// The equations on the lattice that was weighed last.
    #[inline(never)]
    pub(crate) fn equations<'s>(&'s mut self, system: &'s System<'s, T>, grid: Grid<'s>) -> Equations<'s, T> {
        let shapes = self.shapes;
        let [weights, masses, coarse_weights, coarse_masses, values, image] =
            self.parts(&system.layout.census, grid.lattice.level);
        let linear = Operator { grid, stencils: Stencils { shapes, weights, masses } };
        let coarse = Stencils { shapes, weights: coarse_weights, masses: coarse_masses };
        Equations { system, linear, coarse, values, image }
    }
}

pub(crate) struct Equations<'a, T> {
    pub(crate) system: &'a System<'a, T>,
    /// Linear elements on all nodes.
    pub(crate) linear: Operator<'a, T>,
    /// For quadratic elements: linear ones on the vertices, and two vectors there.
    coarse: Stencils<'a, T>,
    values: &'a mut [T],
    image: &'a mut [T],
}

impl<'a, T: Real> Equations<'a, T> {
    #[inline(always)]
    fn is_quadratic(&self) -> bool {
        self.linear.grid.lattice.is_halved()
    }

    fn fine_share(&self) -> f64 {
        if self.is_quadratic() { BLEND[0] } else { 1.0 }
    }

    fn coarser(&self) -> Operator<'a, T> {
        Operator { grid: self.linear.grid.coarser(), stencils: self.coarse }
    }

    /// For quadratic elements, the operator on the vertices, with `x` put into `values`.
    #[inline(always)]
    fn pick(&mut self, x: Values<'_>) -> Option<Operator<'a, T>> {
        if !self.is_quadratic() {
            return None;
        }
        pick_vertices(&self.linear.grid, x, self.values);
        Some(self.coarser())
    }

    /// Visits each level of linear elements that these are a blend of, with its share and its part of `u`.
    pub(crate) fn blend(&mut self, u: &[T], visit: &mut Visit<'_, T>) {
        visit(self.fine_share(), &self.linear, u);
        if let Some(coarser) = self.pick(Values::of(u)) {
            visit(BLEND[1], &coarser, self.values);
        }
    }

    /// Takes `factor` A x from `out`.
    pub(crate) fn subtract<I: Real>(&mut self, factor: T, x: &[I], out: &mut [T]) {
        self.linear.subtract(T::of(self.fine_share()) * factor, x, out);
        self.subtract_rest(factor, Values::of(x), out);
    }

    #[inline(never)]
    fn subtract_rest(&mut self, factor: T, x: Values<'_>, out: &mut [T]) {
        let grid = self.linear.grid;
        if let Some(coarser) = self.pick(x) {
            coarser.set_mass(None, self.image);
            coarser.subtract::<T>(T::of(BLEND[1]) * factor, self.values, self.image);
            add_to_vertices(&grid, self.image, out);
        }
        self.system.robin_products(grid.lattice, x, &mut |slot, product| {
            out.add(slot, T::of(-factor.wide() * product))
        });
        self.system.bridges(grid.lattice, false, &mut |Bridge { slots: [one, other], weight, .. }| {
            let flow = T::of(factor.wide() * weight * (x.get(one) - x.get(other)));
            out.add(one, -flow);
            out.add(other, flow);
        });
    }

    /// x . A x, from that of the stiffness of [`linear`](Self::linear).
    pub(crate) fn curvature(&mut self, x: Values<'_>, linear: f64) -> f64 {
        let coarse = self.pick(x).map_or(0.0, |coarser| coarser.curvature(self.values));
        let mut sum = self.fine_share() * linear + BLEND[1] * coarse;
        self.system
            .robin_products(self.linear.grid.lattice, x, &mut |slot, product| sum += product * x.get(slot));
        self.system.bridges(
            self.linear.grid.lattice,
            false,
            &mut |Bridge { slots: [one, other], weight, .. }| {
                sum += weight * (x.get(one) - x.get(other)) * (x.get(one) - x.get(other));
            },
        );
        sum
    }

    pub(crate) fn measure(&mut self, u: &[T]) -> Totals {
        let mut all = Totals::EMPTY;
        self.blend(u, &mut |share, operator, u| {
            let own = operator.measure(u);
            all = all.and(Totals { energy: share * own.energy, integral: share * own.integral, ..own });
        });
        all
    }

    /// Sets `out` to the load of a source that is constant on each patch.
    pub(crate) fn set_mass(&mut self, density: Option<&(dyn Fn(usize) -> T + Sync)>, out: &mut [T]) {
        let Some(density) = density.filter(|_| self.is_quadratic()) else {
            return self.linear.set_mass(density, out);
        };
        for (share, operator, out) in
            [(BLEND[0], self.linear, &mut *out), (BLEND[1], self.coarser(), self.image)]
        {
            operator.set_mass(Some(&|patch| T::of(share) * density(patch)), out);
        }
        add_to_vertices(&self.linear.grid, self.image, out);
    }
}
