//! The few element matrices from which every level's stencils follow.
//!
//! A P1 element matrix depends on shape alone. All elements of an ungraded patch are similar to
//! it. A graded patch is a stack of similar layers around a small copy of itself, and each layer
//! is three uniformly refined triangles:
//!
//! ```text
//!            A
//!           / \
//!          B'--C'         B' = A + kappa (B - A)
//!         / \ / \
//!        B---M---C
//! ```
//!
//! So between two lines of a strip lies a short list of *runs* of equal elements.

use super::System;
use super::varying::BandWeights;
use crate::lattice::Lattice;
use crate::lattice::census::Census;
use crate::lattice::layout::{Marks, Strip};
use crate::lattice::patch::PatchView;
use crate::support::access::{Access, NONE};
use crate::support::geometry::{Triangle, between, times};
use crate::support::real::Real;

/// The weights of the base, the right side and the left side, then the area, which is negative if
/// the apex points away from line 0.
pub(crate) type Shape<S> = [S; 4];

pub(crate) const fn shape_count(census: &Census) -> u64 {
    census.patches as u64 + 3 * census.graded_patches as u64
}

/// Each patch's own shape is also its element on level 0.
pub(crate) fn fill<T: Real>(system: &System<'_, T>, shapes: &mut [Shape<T>]) {
    for view in PatchView::all(&system.layout, Lattice::new(&system.layout, 0)) {
        let shape = |corners, up: bool| {
            let triangle = Triangle(corners);
            let [base, right, left] = system.weights(&view, &triangle);
            let area = if up { triangle.area() } else { -triangle.area() };
            [T::of(base), T::of(right), T::of(left), T::of(area)]
        };
        let (strip, [b, c]) = (&view.strip, view.arms);
        let (first, index) = (strip.first_shape as usize, view.index - strip.first as usize);
        shapes.put(first + index, shape([[0.0; 2], b, c], view.patch.marks.has(Marks::UP)));
        if strip.is_graded() {
            let (near_b, near_c) = (times(strip.kappa, b), times(strip.kappa, c));
            let (middle, layer) = (between(b, c, 0.5), first + strip.len as usize + 3 * index);
            shapes.put(layer, shape([near_b, b, middle], true));
            shapes.put(layer + 1, shape([middle, near_b, near_c], false));
            shapes.put(layer + 2, shape([near_c, middle, c], true));
        }
    }
}

/// All that gives a level's matrix.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stencils<'a, S> {
    pub(crate) shapes: &'a [Shape<S>],
    /// Of the patches whose weights vary. The preconditioner needs no masses.
    pub(crate) weights: &'a [S],
    pub(crate) masses: &'a [S],
}

impl<S: Real> Stencils<'_, S> {
    /// The weights of the edges of a band's upright element `j`, from both elements of the patch
    /// that have each.
    #[inline(always)]
    pub(crate) fn upright(&self, view: &PatchView<'_>, band: usize, j: usize) -> [S; 3] {
        if view.varying() != NONE {
            let BandWeights { base, right, left, .. } =
                BandWeights::of(self.weights, &view.lattice, view.varying(), band);
            return [base, right, left].map(|(weights, start)| weights.at(start + j));
        }
        let [mut base, mut right, mut left] = self.element(view, band, 2 * j);
        let own = [base, right, left];
        let element = |band, k| if view.strip.is_graded() { self.element(view, band, k) } else { own };
        if band + 1 < view.lattice.n {
            base += element(band + 1, 2 * j + 1)[0];
        }
        if j < band {
            right += element(band, 2 * j + 1)[1];
        }
        if j > 0 {
            left += element(band, 2 * j - 1)[2];
        }
        [base, right, left]
    }

    /// The weights of element `k` of a band: along a row, then parallel to the right and the left side.
    #[inline]
    fn element(&self, view: &PatchView<'_>, band: usize, k: usize) -> [S; 3] {
        let (strip, index) = (&view.strip, view.index - view.strip.first as usize);
        let (shape, is_down) = match layer(strip, &view.lattice, band) {
            None => (index, false),
            Some(layer) => {
                let first_run = 2 * (band - (1 << layer)) + 1;
                let run = usize::from(k >= first_run) + usize::from(k + first_run > 2 * band);
                (strip.len as usize + 3 * index + run, run == 1)
            }
        };
        let [base, right, left, _] = self.shapes.at(strip.first_shape as usize + shape);
        if is_down { [base, left, right] } else { [base, right, left] }
    }
}

/// The layer of a graded strip that a band lies in, unless it is in the small copy at the vertex.
#[inline(always)]
pub(crate) fn layer(strip: &Strip, lattice: &Lattice, band: usize) -> Option<u32> {
    band.checked_ilog2().filter(|&layer| strip.is_graded() && layer >= u32::from(lattice.is_halved()))
}
