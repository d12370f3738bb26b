//! Finds many points in a plan's mesh.

use crate::geometry::Point;
use kondra_core::{Place, Plan};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

pub(crate) struct Locator(RTree<GeomWithData<Rectangle<Point>, usize>>);

impl Locator {
    pub(crate) fn new(plan: &Plan<'_, f64>) -> Self {
        let boxed = |(index, [low, high]): (usize, [Point; 2])| {
            GeomWithData::new(Rectangle::from_corners(low, high), index)
        };
        Self(RTree::bulk_load(plan.boxes().enumerate().map(boxed).collect()))
    }

    /// On an edge, it picks the same side as a search of all boxes does.
    pub(crate) fn locate(&self, plan: &Plan<'_, f64>, point: Point) -> Option<Place> {
        if !point.iter().all(|part| part.is_finite()) {
            return None;
        }
        let mut near: Vec<_> = self.0.locate_all_at_point(point).map(|found| found.data).collect();
        near.sort_unstable();
        plan.locate(point, near)
    }
}
