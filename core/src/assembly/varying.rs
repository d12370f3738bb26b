//! The stored weights of patches that are curved, or that turn about an axis.
//!
//! Every edge of a patch belongs to exactly one upright element. So a band keeps three arrays, of
//! its upright elements' bases, right sides and left sides, each with both elements' weights added up.

use super::System;
use crate::lattice::Lattice;
use crate::lattice::census::{Census, divisions, nodes};
use crate::lattice::patch::PatchView;
use crate::problem::Error;
use crate::support::access::{Access, NONE, cut};
use crate::support::geometry::{Point, Triangle, distance};
use crate::support::real::Real;
use crate::support::runner::{MAX_JOBS, MIN_JOB, Runner};
use crate::support::vector::Along;

/// Before each band's arrays: the measure of its piece of the left and of the right side, each over
/// the length of that side's chord.
const SHARES: usize = 2;

/// Where a band starts among its patch's weights.
#[inline]
const fn band_start(band: usize) -> usize {
    3 * (band * (band + 1) / 2) + SHARES * band
}

#[inline]
const fn row_start(row: usize) -> usize {
    row * (row + 1) / 2
}

/// The numbers of weights and of masses on a level.
pub(crate) const fn varying_counts(census: &Census, level: u32) -> [u64; 2] {
    let (masses, n) = (nodes(level, 3, 3, 1), divisions(level));
    let weights = (masses - n - 1).saturating_mul(3).saturating_add(SHARES as u64 * n);
    [
        weights.saturating_mul(census.varying_patches as u64),
        masses.saturating_mul(census.varying_patches as u64),
    ]
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct BandWeights<'a, S> {
    pub(crate) base: Along<'a, S>,
    pub(crate) right: Along<'a, S>,
    pub(crate) left: Along<'a, S>,
}

impl<'a, S: Real> BandWeights<'a, S> {
    #[inline]
    pub(crate) fn of(weights: &'a [S], lattice: &Lattice, place: u32, band: usize) -> Self {
        let start = place as usize * band_start(lattice.n) + band_start(band) + SHARES;
        let array = |index: usize| (weights, start + index * (band + 1));
        Self { base: array(0), right: array(1), left: array(2) }
    }

    /// Of the left (0) or the right side.
    pub(crate) fn share(&self, end: usize) -> S {
        self.base.0.at(self.base.1 - SHARES + end)
    }
}

/// The integral over one patch of each hat function of a row.
#[inline]
pub(crate) fn row_masses<'a, S: Real>(masses: &'a [S], lattice: &Lattice, place: u32, row: usize) -> &'a [S] {
    masses.span(place as usize * row_start(lattice.n + 1) + row_start(row), row + 1)
}

/// Fills a level's weights and masses, and refuses an element that folds or crosses the axis.
pub(crate) fn weigh<T: Real>(
    system: &System<'_, T>,
    lattice: Lattice,
    runner: Runner,
    [mut weights, mut masses]: [&mut [T]; 2],
) -> Result<(), Error> {
    let layout = &system.layout;
    let sizes = [band_start(lattice.n), row_start(lattice.n + 1)];
    let places = layout.census.varying_patches as usize;
    let share = places.div_ceil(MAX_JOBS).max(MIN_JOB.checked_div(4 * sizes[1]).unwrap_or(0)).max(1);
    let jobs = (0..places.div_ceil(share))
        .map(|job| (job * share, cut(&mut weights, share * sizes[0]), cut(&mut masses, share * sizes[1])));
    let work = |(first, weights, masses): (usize, &mut [T], &mut [T])| {
        let own =
            |&place: &u32| (place as usize).checked_sub(first).filter(|&own| own < share && place != NONE);
        layout
            .varying
            .iter()
            .enumerate()
            .filter_map(|(patch, place)| Some((patch, own(place)?)))
            .try_for_each(|(patch, own)| {
                let (weights, masses) =
                    (weights.span_mut(own * sizes[0], sizes[0]), masses.span_mut(own * sizes[1], sizes[1]));
                weigh_patch(system, &PatchView::new(layout, lattice, patch), weights, masses)
            })
    };
    runner.fold(jobs, work, Ok(()), Result::and)
}

fn weigh_patch<T: Real>(
    system: &System<'_, T>,
    view: &PatchView<'_>,
    weights: &mut [T],
    masses: &mut [T],
) -> Result<(), Error> {
    let k = system.terms.conductivity(view.patch.conductivity);
    masses.fill(T::ZERO);
    // Returns an element's weights, and adds to the masses of its corners.
    let mut add = |corners: [Point; 3], nodes: [usize; 3]| {
        let shape = Triangle(corners);
        nodes.into_iter().zip(view.masses(&shape)?).for_each(|(node, mass)| masses.add(node, T::of(mass)));
        Ok::<_, Error>(shape.weights(&k, view.circumference(&shape)))
    };
    for band in 0..view.lattice.n {
        let ([above, below], len) = (view.band(band).rows, band + 1);
        let (short, long, start) = (row_start(band), row_start(len), band_start(band) + SHARES);
        let (mut apex, mut left) = (view.offset(&above, 0), view.offset(&below, 0));
        let share = |end: usize, a: Point, b: Point| {
            let circumference = view.layout.circumference(view.apex[0] + 0.5 * (a[0] + b[0]));
            (
                start - SHARES + end,
                T::of(circumference * distance(a, b) / distance(view.arms.at(end), [0.0; 2])),
            )
        };
        let (place, value) = share(0, apex, left);
        weights.put(place, value);
        // What the inverted element before it gives an upright one's left side.
        let mut carried = 0.0;
        for j in 0..len {
            let right = view.offset(&below, j + 1);
            let mut own = add([apex, left, right], [short + j, long + j, long + j + 1])?;
            own[2] += carried;
            if j < band {
                let beside = view.offset(&above, j + 1);
                let [base, far, near] = add([right, beside, apex], [long + j + 1, short + j + 1, short + j])?;
                weights.add(band_start(band - 1) + SHARES + j, T::of(base));
                (own[1], carried, apex) = (own[1] + far, near, beside);
            }
            (0..3).for_each(|side| weights.put(start + side * len + j, T::of(own.at(side))));
            left = right;
        }
        let (place, value) = share(1, apex, left);
        weights.put(place, value);
    }
    Ok(())
}
