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

use crate::grading::row::{Row, halved, power};
use crate::lattice::layout::{End, Layout, Marks, Strip};
use crate::lattice::{Lattice, Line};
use crate::mesh::vertex::triangle_of;
use crate::problem::Terms;
use crate::support::access::Access;
use crate::support::geometry::{Triangle, between, minus, times};
use crate::support::real::Real;

/// The weights of the base, the right side and the left side, then the area, which is negative if
/// the apex points away from line 0.
pub(crate) type Shape<S> = [S; 4];

pub(crate) fn fill<T: Real>(layout: &Layout<'_>, terms: Terms<'_, T>, shapes: &mut [Shape<T>]) {
    for strip in layout.strips {
        let (first, len) = (strip.first_shape as usize, strip.len as usize);
        for (index, patch) in layout.patches.span(strip.first as usize, len).iter().enumerate() {
            let shape = |corners, up: bool| {
                let triangle = Triangle(corners);
                let [base, right, left] = triangle.weights(terms.conductivity(patch.conductivity));
                let area = if up { triangle.area() } else { -triangle.area() };
                [T::of(base), T::of(right), T::of(left), T::of(area)]
            };
            let [apex, b, c] = triangle_of(layout.vertices, patch.vertices).0;
            let (b, c) = (minus(b, apex), minus(c, apex));
            shapes.put(first + index, shape([[0.0; 2], b, c], patch.marks.has(Marks::UP)));
            if strip.is_graded() {
                let (near_b, near_c) = (times(strip.kappa, b), times(strip.kappa, c));
                let (middle, layer) = (between(b, c, 0.5), first + len + 3 * index);
                shapes.put(layer, shape([near_b, b, middle], true));
                shapes.put(layer + 1, shape([middle, near_b, near_c], false));
                shapes.put(layer + 2, shape([near_c, middle, c], true));
            }
        }
    }
}

/// The elements between a line and one of its two neighbours, seen from that line.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Runs<'a, S> {
    shapes: &'a [Shape<S>],
    strip: &'a Strip,
    level: u32,
    band: usize,
    /// The edges of a run on its shorter line, for an up and a down shape.
    short_edges: [usize; 2],
    from_above: bool,
}

/// A row of equal elements, which has one more edge on one of its two lines than on the other.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Run<S> {
    pub(crate) shape: Shape<S>,
    /// Whether the own line is the shorter one.
    pub(crate) is_short: bool,
    /// Where the run starts on the own and the other line, and how many nodes it has there.
    pub(crate) own: (usize, usize),
    pub(crate) other: (usize, usize),
}

impl<'a, S: Real> Runs<'a, S> {
    #[inline]
    pub(crate) fn between(all: &'a [Shape<S>], lattice: &Lattice, line: Line<'a>, other: usize) -> Self {
        let (strip, band) = (line.strip, line.index.min(other));
        let (first, len) = (strip.first_shape as usize, strip.len as usize);
        let (shapes, short_edges) = match band.checked_ilog2().filter(|_| strip.is_graded()) {
            Some(layer) => (all.span(first + len, 3 * len), [band - (1 << layer), (2 << layer) - 1 - band]),
            None => (all.span(first, len), [band, lattice.n - 1 - band]),
        };
        Self { shapes, strip, level: lattice.level, band, short_edges, from_above: line.index < other }
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = Run<S>> + use<'a, S> {
        let (short_edges, from_above) = (self.short_edges, self.from_above);
        let (mut own_start, mut other_start) = (0, 0);
        self.shapes.iter().map(move |&shape| {
            let is_down = shape[3].has_minus_sign();
            let short = 1 + if is_down { short_edges[1] } else { short_edges[0] };
            let is_short = is_down != from_above;
            let (own, other) = (short + usize::from(!is_short), short + usize::from(is_short));
            let run = Run { shape, is_short, own: (own_start, own), other: (other_start, other) };
            own_start += own - 1;
            other_start += other - 1;
            run
        })
    }

    /// The patch, counted within the strip, that the run at `index` belongs to.
    pub(crate) fn patch_of(&self, index: usize) -> usize {
        if self.shapes.len() > self.strip.len as usize { index / 3 } else { index }
    }

    /// An element's area over that of its shape.
    pub(crate) fn area_scale(&self) -> f64 {
        let length = match (self.strip.is_graded(), self.band.checked_ilog2()) {
            (false, _) => halved(self.level),
            (true, None) => power(self.strip.kappa, self.level),
            (true, Some(layer)) => power(self.strip.kappa, self.level - 1 - layer) * halved(layer),
        };
        length * length
    }

    /// The Robin weight of the band's edge at each end of the strip, if either is Robin.
    #[inline]
    pub(crate) fn robin(&self) -> Option<[f64; 2]> {
        if self.strip.ends[0] != End::ROBIN && self.strip.ends[1] != End::ROBIN {
            return None;
        }
        let radius = |row| Row::new(self.strip.kappa, self.level, row).radius;
        let share = radius(self.band + 1) - radius(self.band);
        Some([share * self.strip.robin[0], share * self.strip.robin[1]])
    }
}
