//! A part of the domain, and the mean of u over it.

use crate::assembly::boundary::for_each_piece;
use crate::assembly::quadratic::BLEND;
use crate::lattice::Lattice;
use crate::lattice::layout::{Edge, Layout};
use crate::lattice::patch::{Node, PatchView};
use crate::support::access::Access;
use crate::support::geometry::weighted;
use crate::support::real::Real;
use core::fmt;

/// A region or a curve, by a test of what belongs to it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Part<'a> {
    /// Some of the problem's triangles, by index.
    Region(&'a dyn Fn(u32) -> bool),
    /// Some edges of those triangles, by their two points in either order.
    Curve(&'a dyn Fn([u32; 2]) -> bool),
}

impl fmt::Debug for Part<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if matches!(self, Self::Region(_)) { "Region" } else { "Curve" })
    }
}

impl Part<'_> {
    fn has_edge(&self, layout: &Layout<'_>, edge: &Edge) -> bool {
        matches!(self, Self::Curve(has) if layout.input_edge(edge).is_some_and(has))
    }

    /// Visits each patch of a region, with `None`, or each side of a patch along a curve.
    pub(super) fn for_each(
        &self,
        layout: &Layout<'_>,
        lattice: Lattice,
        visit: &mut dyn FnMut(&PatchView<'_>, Option<usize>),
    ) {
        for view in PatchView::all(layout, lattice) {
            match self {
                Self::Region(has) if has(view.patch.triangle) => visit(&view, None),
                _ => (0..3)
                    .filter(|&side| self.has_edge(layout, &view.edge(side)))
                    .for_each(|side| visit(&view, Some(side))),
            }
        }
    }

    /// `None` if the part has no measure.
    pub(super) fn mean<T: Real>(&self, layout: &Layout<'_>, lattice: Lattice, u: &[T]) -> Option<f64> {
        let (mut integral, mut measure) = (0.0, 0.0);
        let mut add = |masses: [f64; 3], slots: [usize; 3]| {
            integral += weighted(masses, slots.map(|slot| u.at(slot).wide()));
            measure += weighted(masses, [1.0; 3]);
        };
        let _ = for_each_piece(layout, lattice, false, &|edge| self.has_edge(layout, edge), &mut |piece| {
            add(piece.moments([1.0; 3]), piece.slots);
            Ok(())
        });
        self.for_each(layout, lattice, &mut |view, side| {
            for (share, linear, shift) in view.blend(BLEND).take_while(|_| side.is_none()) {
                for element in (0..linear.lattice.n).flat_map(|band| linear.elements_of(band)) {
                    let slot = |[row, column]: Node| view.slot([row << shift, column << shift]);
                    let slots = if shift == 0 { element.slots } else { element.nodes.map(slot) };
                    add(view.masses(&element.shape).unwrap_or_default().map(|mass| share * mass), slots);
                }
            }
        });
        (measure > 0.0).then_some(integral / measure)
    }
}
