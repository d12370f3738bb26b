//! The frame of a level: the unknowns that no single line owns, with assembled rows.
//!
//! They are few, except on a large mesh that is hardly refined. An incomplete factorisation of
//! their own block smooths them, which follows strong couplings in any direction.

use super::copies::{Copies, LOOKUP_COST, node_count};
use super::sparse::cholesky::Cholesky;
use super::sparse::matrix::Rows;
use crate::lattice::census::{Census, divisions, nodes};
use crate::support::access::{Access, cut};
use crate::support::real::Real;
use crate::support::runner::Runner;
use crate::support::target::IS_BARE_METAL;
use crate::support::workspace::{Arena, Words};

/// Each node that is not a vertex has six neighbours at most.
pub(crate) const VALENCE: usize = 6;
/// The factor's entries for each node, and at most in a column.
pub(crate) const USUAL_FILL: usize = 2;
pub(crate) const MOST_FILL: usize = 12;
/// What it costs to go through a node's row, in the slots of a plain pass.
const ROW_COST: usize = 16;

#[derive(Debug)]
pub(crate) struct Frame<'a, P> {
    pub(crate) copies: Copies<'a>,
    /// For each node, its neighbours' slots and the weights of the edges to them.
    pub(crate) rows: Rows<'a, P>,
    /// The rest of each diagonal: Robin terms and the edges to fixed nodes.
    pub(crate) leaks: &'a mut [P],
    /// The slots on the level before that each node lies between, and the weight of the second.
    pub(crate) parents: &'a mut [[u32; 2]],
    pub(crate) shares: &'a mut [P],
    pub(crate) factor: Cholesky<'a, P>,
    /// The nodes before this one have rows of [`VALENCE`] entries.
    pub(crate) first_vertex: usize,
    rhs: &'a mut [P],
    values: &'a mut [P],
    work: &'a mut [P],
}

struct Counts {
    nodes: u64,
    /// Level 0 has its own solver, and needs only the copies.
    smoothed: u64,
    entries: u64,
    fill: u64,
}

/// What each side of a patch along a floating conductor adds to the conductor's row.
pub(crate) const fn tied_entries(level: u32) -> u64 {
    4 * divisions(level)
}

const fn counts(census: &Census, level: u32) -> Counts {
    let count = node_count(census, level);
    let explicit = nodes(level, 3, 3, 1).saturating_mul(census.explicit_patches as u64);
    let entries = (count - census.free_vertices as u64).saturating_mul(VALENCE as u64);
    let entries = entries.saturating_add(tied_entries(level).saturating_mul(census.tied_sides as u64));
    let fill = explicit.saturating_mul((MOST_FILL - USUAL_FILL) as u64);
    let is_smoothed = (level > 0) as u64;
    Counts {
        nodes: count,
        smoothed: is_smoothed * count,
        entries: is_smoothed * entries.saturating_add(census.vertex_entries as u64),
        fill: is_smoothed * fill.saturating_add(count.saturating_mul(USUAL_FILL as u64)),
    }
}

/// Whether the frame's tables can be indexed in 32 bits.
pub(crate) const fn is_indexable(census: &Census, level: u32) -> bool {
    let counts = counts(census, level);
    counts.entries < u32::MAX as u64 && counts.fill < u32::MAX as u64
}

impl<'a, P: Real> Frame<'a, P> {
    pub(crate) const fn words(census: &Census, level: u32) -> Words {
        let counts = counts(census, level);
        Copies::words(census, level)
            .and(Rows::<P>::words(counts.smoothed, counts.entries))
            .array::<[u32; 2]>(counts.smoothed)
            .and(Cholesky::<P>::words(counts.smoothed, counts.fill))
            .and(Words::of::<P>(counts.smoothed).times(5))
    }

    pub(crate) fn new(census: &Census, level: u32, arena: &mut Arena<'a>) -> Self {
        let counts = counts(census, level);
        let smoothed = counts.smoothed as usize;
        Self {
            copies: Copies::new(census, level, arena),
            rows: Rows::new(smoothed, counts.entries as usize, arena),
            leaks: arena.take(smoothed),
            parents: arena.take(smoothed),
            shares: arena.take(smoothed),
            factor: Cholesky::new(smoothed, counts.fill as usize, arena),
            first_vertex: counts.nodes as usize - census.free_vertices as usize,
            rhs: arena.take(smoothed),
            values: arena.take(smoothed),
            work: arena.take(smoothed),
        }
    }

    /// Takes the right-hand side, and smooths from zero.
    pub(crate) fn start<A: Real>(&mut self, runner: Runner, rhs: &[A], scale: A, z: &mut [P]) {
        self.copies.gather(runner, rhs, scale, self.rhs);
        self.values.iter_mut().zip(&*self.rhs).for_each(|(value, &rhs)| *value = rhs);
        self.factor.solve(self.values);
        self.copies.scatter(self.values, z);
    }

    pub(crate) fn find_residual(&mut self, runner: Runner, z: &[P]) {
        let Self { rows, values, rhs, leaks, .. } = self;
        let uniform = if IS_BARE_METAL { 0 } else { self.first_vertex };
        runner.each_piece(self.work, ROW_COST, |start, mut work| {
            let own = |from| values.after(from).iter().zip(rhs.after(from)).zip(leaks.after(from));
            let flow = |value: P| move |sum, (slot, weight): (u32, P)| sum + weight * (value - z.at(slot));
            let short = cut(&mut work, uniform.saturating_sub(start));
            let (slots, weights) =
                (rows.columns.as_chunks::<VALENCE>().0, rows.values.as_chunks::<VALENCE>().0);
            let (entries, rest) = (slots.after(start).iter().zip(weights.after(start)), start + short.len());
            for ((out, (slots, weights)), ((&value, &rhs), &leak)) in
                short.iter_mut().zip(entries).zip(own(start))
            {
                let entries = slots.iter().copied().zip(weights.iter().copied());
                *out = rhs - entries.fold(leak * value, flow(value));
            }
            for ((out, node), ((&value, &rhs), &leak)) in work.iter_mut().zip(rest..).zip(own(rest)) {
                *out = rhs - rows.row(node).fold(leak * value, flow(value));
            }
        });
    }

    /// Adds the residual last found to the level before.
    pub(crate) fn restrict(&self, coarse: &mut [P]) {
        for ((&[near, far], &share), &residual) in self.parents.iter().zip(&*self.shares).zip(&*self.work) {
            coarse.add(near, (P::ONE - share) * residual);
            coarse.add(far, share * residual);
        }
    }

    pub(crate) fn prolong(&mut self, runner: Runner, coarse: &[P], z: &mut [P]) {
        runner.each_piece(self.values, LOOKUP_COST, |start, values| {
            for ((&[near, far], &share), value) in
                self.parents.after(start).iter().zip(self.shares.after(start)).zip(values)
            {
                *value += coarse.at(near) + share * (coarse.at(far) - coarse.at(near));
            }
        });
        self.copies.scatter(self.values, z);
    }

    pub(crate) fn finish(&mut self, runner: Runner, z: &mut [P]) {
        self.find_residual(runner, z);
        self.factor.solve(self.work);
        self.values.iter_mut().zip(&*self.work).for_each(|(value, &change)| *value += change);
        self.copies.scatter(self.values, z);
    }
}
