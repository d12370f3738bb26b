//! A part of the domain, and the mean of u over it.

use crate::assembly::boundary::pieces_of;
use crate::assembly::quadratic::BLEND;
use crate::lattice::Lattice;
use crate::lattice::layout::Layout;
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
    /// The region of some boxes, each listed once.
    #[doc(hidden)]
    Boxes(&'a [usize]),
    /// A curve, and all boxes of the triangles on both sides of it, each listed once.
    #[doc(hidden)]
    CurveAmong(&'a dyn Fn([u32; 2]) -> bool, &'a [usize]),
}

impl fmt::Debug for Part<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if matches!(self, Self::Region(_) | Self::Boxes(_)) { "Region" } else { "Curve" })
    }
}

impl Part<'_> {
    /// Visits each patch of a region, with `None`, or each side of a patch along a curve.
    pub(super) fn for_each(
        &self,
        layout: &Layout<'_>,
        lattice: Lattice,
        visit: &mut dyn FnMut(&PatchView<'_>, Option<usize>),
    ) {
        let (all, listed) = match *self {
            Self::Region(_) | Self::Curve(_) => (0..layout.patches.len(), &[][..]),
            Self::Boxes(boxes) | Self::CurveAmong(_, boxes) => (0..0, boxes),
        };
        for index in all.chain(listed.iter().copied().filter(|&index| index < layout.patches.len())) {
            let view = PatchView::new(layout, lattice, index);
            match self {
                Self::Region(has) if !has(view.patch.triangle) => {}
                Self::Region(_) | Self::Boxes(_) => visit(&view, None),
                Self::Curve(has) | Self::CurveAmong(has, _) => (0..3)
                    .filter(|&side| layout.input_edge(&view.edge(side)).is_some_and(has))
                    .for_each(|side| visit(&view, Some(side))),
            }
        }
    }

    /// The integrals of u and of 1; `None` if the part has no measure.
    pub(super) fn sums<T: Real>(&self, layout: &Layout<'_>, lattice: Lattice, u: &[T]) -> Option<[f64; 2]> {
        let (mut integral, mut measure) = (0.0, 0.0);
        let mut add = |masses: [f64; 3], slots: [usize; 3]| {
            integral += weighted(masses, slots.map(|slot| u.at(slot).wide()));
            measure += weighted(masses, [1.0; 3]);
        };
        self.for_each(layout, lattice, &mut |view, side| {
            if let Some(side) = side {
                // An interior edge counts once, with the first of its patches.
                let (index, edge) = (view.patch.edges.at(side), view.edge(side));
                if edge.patch as usize == view.index {
                    let _ = pieces_of(layout, lattice, false, (index, &edge), &mut |piece| {
                        add(piece.moments([1.0; 3]), piece.slots);
                        Ok(())
                    });
                }
                return;
            }
            for (share, linear, shift) in view.blend(BLEND) {
                for element in (0..linear.lattice.n).flat_map(|band| linear.elements_of(band)) {
                    let slot = |[row, column]: Node| view.slot([row << shift, column << shift]);
                    let slots = if shift == 0 { element.slots } else { element.nodes.map(slot) };
                    add(view.masses(&element.shape).unwrap_or_default().map(|mass| share * mass), slots);
                }
            }
        });
        (measure > 0.0).then_some([integral, measure])
    }
}
