//! Points, of which those that differ only by rounding are one.

use crate::geometry::{Point, bounds, distance, minus, rounding};
use hashbrown::HashMap;
use std::f64::consts::SQRT_2;

/// Points closer than this share of the outline's size are one point.
const SNAP: f64 = 1e-10;

pub(super) struct Vertices {
    pub(super) points: Vec<Point>,
    pub(super) tolerance: f64,
    origin: Point,
    /// A cell's diagonal is the tolerance, so it holds one point, with others two cells off.
    cells: HashMap<[i64; 2], usize>,
}

impl Vertices {
    /// None yet, for an outline that spans these points.
    pub(super) fn within(extent: &[Point]) -> Self {
        let [low, high] = bounds(extent);
        let tolerance = SNAP * distance(low, high) + rounding(&[low, high]);
        Self { points: Vec::new(), tolerance, origin: low, cells: HashMap::with_capacity(extent.len()) }
    }

    /// The index of the first point that was added there.
    pub(super) fn merge(&mut self, point: Point) -> usize {
        let [x, y] =
            minus(point, self.origin).map(|offset| (offset * SQRT_2 / self.tolerance).floor() as i64);
        let twin = (x - 2..=x + 2)
            .flat_map(|x| (y - 2..=y + 2).map(move |y| [x, y]))
            .filter_map(|cell| self.cells.get(&cell).copied())
            .find(|&index| distance(self.points[index], point) <= self.tolerance);
        twin.unwrap_or_else(|| {
            self.cells.insert([x, y], self.points.len());
            self.points.push(point);
            self.points.len() - 1
        })
    }
}
