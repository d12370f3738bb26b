//! The solution at a point.

use super::Solution;
use super::mesh::FineMesh;
use crate::lattice::locate::locate;
use crate::lattice::patch::PatchView;
use crate::mesh::vertex::triangle_of;
use crate::support::geometry::{Point, minus, weighted};
use crate::support::real::{Real, larger, smaller};

/// The solution at a point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Probe<T> {
    /// u.
    pub value: T,
    /// The gradient of u in the triangle there; on an edge, in one of those beside it.
    pub gradient: [T; 2],
}

/// The last index below `len` at which `has_begun` holds, or 0.
fn search(len: usize, has_begun: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, len);
    while low + 1 < high {
        let middle = low + (high - low) / 2;
        *(if has_begun(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}

impl<T: Real> Solution<'_, T> {
    /// The solution at a point of the closed domain; `None` outside it.
    pub fn probe(&self, point: [T; 2]) -> Option<Probe<T>> {
        self.mesh(self.level()).probe(point)
    }
}

impl<T: Real> FineMesh<'_, T> {
    /// Like [`Solution::probe`], from the values at this mesh's nodes alone. The difference from
    /// the solution's own probe shows how well the point is resolved.
    pub fn probe(&self, point: [T; 2]) -> Option<Probe<T>> {
        let layout = &self.solution.plan.system.layout;
        let view = PatchView::new(layout, self.lattice, locate(layout, point)?);
        let point: Point = [point[0].wide(), point[1].wide()];
        let whole = triangle_of(layout.vertices, view.patch.vertices);
        let [_, left, right] = whole.barycentric(point);
        let (left, right) = (larger(left, 0.0), larger(right, 0.0));
        let radius = smaller(left + right, 1.0);

        let band = view.band(search(self.lattice.n, |row| view.row(row).radius <= radius));
        let [above, below] = band.rows;
        let depth = (radius - above.radius) / (below.radius - above.radius);
        let left_edge = |k: usize| (1.0 - depth) * above.across(k / 2) + depth * below.across(k.div_ceil(2));
        let element = view.element(&band, search(band.len(), |k| left_edge(k) <= right));

        // A point just outside is moved onto the element, which may be far smaller than the gap.
        let weights = element.shape.barycentric(minus(point, view.apex)).map(|weight| larger(weight, 0.0));
        let values = element.nodes.map(|node| self.value(&view, node).wide());
        let [dx, dy] = element.shape.gradient(values);
        Some(Probe {
            value: T::of(weighted(weights, values) / weighted(weights, [1.0; 3])),
            gradient: [T::of(dx), T::of(dy)],
        })
    }
}
