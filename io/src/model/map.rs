//! A curved triangle, under the map that the kernel gives it.

use super::Segment;
use crate::geometry::{Point, minus, moved, signed_area};
use kondra_core::internal::Bend;

/// A curved triangle is sound if its map nowhere shrinks areas to less than this.
pub(crate) const LEAST_JACOBIAN: f64 = 0.3;

/// The Jacobian is sampled on a lattice with so many steps to a side.
const STEPS: u8 = 4;

pub(crate) struct CurvedTriangle {
    pub(crate) corners: [Point; 3],
    /// Each curved side's, with the corner that it starts at.
    bends: Vec<(usize, Bend)>,
}

impl CurvedTriangle {
    pub(crate) fn new(sides: &[Segment; 3]) -> Self {
        let bend =
            |(k, side): (usize, &Segment)| Some((k, Bend::new(&side.shape.to_kernel([0, 1])?, side.ends)?));
        Self {
            corners: sides.each_ref().map(|side| side.ends[0]),
            bends: sides.iter().enumerate().filter_map(bend).collect(),
        }
    }

    pub(crate) fn is_straight(&self) -> bool {
        self.bends.is_empty()
    }

    /// The point with barycentric coordinates `l`.
    pub(crate) fn at(&self, l: [f64; 3]) -> Point {
        let [a, b, c] = self.corners;
        let straight = moved(moved(a, minus(b, a), l[1]), minus(c, a), l[2]);
        self.bends
            .iter()
            .fold(straight, |point, (k, bend)| moved(point, bend.shift(l[*k], l[(k + 1) % 3]), 1.0))
    }
}

/// The least Jacobian of the map, over that of the straight triangle.
pub(crate) fn least_jacobian(sides: &[Segment; 3]) -> f64 {
    let triangle = CurvedTriangle::new(sides);
    if triangle.is_straight() {
        return 1.0;
    }
    let corners = triangle.corners.map(|corner| minus(corner, triangle.corners[0]));
    let jacobian = |steps: [u8; 3]| {
        // The map's derivatives by the three coordinates span its tangent triangle.
        let (l, mut slopes) = (steps.map(|step| f64::from(step) / f64::from(STEPS)), corners);
        for (k, bend) in &triangle.bends {
            let ends = [*k, (k + 1) % 3];
            for (end, slope) in ends.into_iter().zip(bend.shift_slopes(l[ends[0]], l[ends[1]])) {
                slopes[end] = moved(slopes[end], slope, 1.0);
            }
        }
        signed_area(slopes)
    };
    let lattice = (0..=STEPS).flat_map(|i| (0..=STEPS - i).map(move |j| [i, j, STEPS - i - j]));
    lattice.map(jacobian).fold(f64::INFINITY, f64::min) / signed_area(corners)
}
