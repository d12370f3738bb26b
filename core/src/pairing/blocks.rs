//! Where the nodes of a plan's lattice lie in the check's blocks.

use crate::bounds::domain::{Apex, Domain, node_index};
use crate::lattice::Lattice;
use crate::lattice::layout::{Layout, Marks};
use crate::lattice::patch::PatchView;
use crate::mesh::cells::Half;
use crate::plan::Plan;
use crate::support::access::Access;
use crate::support::real::Real;

impl<T: Real> Plan<'_, T> {
    /// Sets each triangle's apex. The plan must not have bisected any.
    #[doc(hidden)]
    pub fn find_apexes(&self, apexes: &mut [Apex]) {
        let layout = &self.system.layout;
        for patch in layout.patches {
            let (kappa, point) =
                (layout.strips.at(patch.strip).kappa, layout.vertices.at(patch.vertices[0]).point.into());
            apexes.put(patch.triangle, Apex { kappa, point });
        }
    }
}

/// Visits each node of each patch with its slot, and its place among the values. The layout is the problem's or
/// its conjugate's, whose patches are the same triangles, but may have another apex where they are not graded.
pub(super) fn for_each_node<T: Real>(
    domain: &Domain<'_, T>,
    layout: &Layout<'_>,
    mut visit: impl FnMut(usize, usize),
) {
    let n = domain.divisions();
    for view in PatchView::all(layout, Lattice::of_elements(layout, domain.level)) {
        let (cell, start) = (
            domain.ranks.at(view.patch.triangle) as usize,
            view.patch.triangle as usize * domain.block_len(),
        );
        let apex = domain.point(Half::new(cell, domain.apex(cell)));
        let turns = view
            .patch
            .vertices
            .iter()
            .position(|&vertex| layout.vertices.at(vertex).position == apex)
            .unwrap_or(0);
        let is_mirrored = view.patch.marks.has(Marks::CLOCKWISE);
        for row in 0..=n {
            let first = view.slot([row, 0]);
            // The steps toward the block's apex, and toward the corners before and after it in the patch.
            let place = |column: usize| {
                let [a, b, c] = [n - row, row - column, column];
                let [top, after, before] = match turns {
                    0 => [a, b, c],
                    1 => [b, c, a],
                    _ => [c, a, b],
                };
                start + node_index([n - top, if is_mirrored { after } else { before }])
            };
            (0..row + 1).for_each(|column| visit(first + column, place(column)));
        }
    }
}
