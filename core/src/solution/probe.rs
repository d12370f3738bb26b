//! The solution at a point.

use super::Solution;
use super::element::{Local, Sample};
use super::mesh::FineMesh;
use crate::lattice::locate::{Place, clamped, locate};
use crate::lattice::patch::PatchView;
use crate::support::access::Access;
use crate::support::geometry::{Triangle, minus, plus};
use crate::support::real::Real;

/// The solution at a point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Probe<T> {
    /// u.
    pub value: T,
    /// The gradient of u in the element there; on an edge, in one of those beside it.
    pub gradient: [T; 2],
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
        let layout = &self.plan.system.layout;
        Some(self.probe_at(&locate(layout, point, &mut (0..layout.patches.len()))?))
    }

    /// The same, at a place that [`Plan::locate`](crate::Plan::locate) has found.
    pub fn probe_at(&self, place: &Place) -> Probe<T> {
        let layout = &self.plan.system.layout;
        let view = PatchView::new(layout, self.lattice, place.patch.min(layout.patches.len() - 1));
        let mut weights = place.weights;
        let (mut sample, mut corners) = self.sample(&view, weights);
        // The elements of a curved patch follow its map only at their nodes.
        for _ in (0..3).take_while(|_| view.warp().is_some()) {
            let miss = minus(minus(place.point, view.apex), sample.offset);
            let shift = corners.at(sample.tangent.barycentric(plus(sample.tangent.0[0], miss)));
            weights = clamped(plus(weights, minus(shift, corners.0[0])));
            (sample, corners) = self.sample(&view, weights);
        }
        Probe { value: T::of(sample.value), gradient: sample.gradient.map(T::of) }
    }

    /// -k grad u at a place, from the gradient there.
    #[doc(hidden)]
    pub fn flux_density(&self, place: &Place, gradient: [f64; 2]) -> [f64; 2] {
        let system = &self.plan.system;
        system.terms.conductivity(system.layout.patches.at(place.patch).conductivity).flux_density(gradient)
    }

    /// The solution at a point of a patch, and the weights at the corners of the element there.
    pub(super) fn sample(&self, view: &PatchView<'_>, weights: [f64; 2]) -> (Sample, Triangle) {
        let (element, corners) = view.elements().element_at(weights);
        (Local::new(view, &element, |node| self.value(view, node)).at(corners.barycentric(weights)), corners)
    }
}
