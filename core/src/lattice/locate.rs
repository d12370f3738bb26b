//! Finds the patch that holds a point.

use super::layout::Layout;
use crate::mesh::vertex::triangle_of;
use crate::support::real::{Real, larger};

/// A point this far outside a triangle, over its longest side, is on it: slanted edges get typed
/// with few digits.
const NEARLY_INSIDE: f64 = 1e-6;

/// The patch that holds a point, in time linear in the coarse mesh.
pub(crate) fn locate<T: Real>(layout: &Layout<'_>, [x, y]: [T; 2]) -> Option<usize> {
    let point = [x.wide(), y.wide()];
    let rounding = 4.0 * T::ULP * larger(point[0].abs(), point[1].abs());
    let (mut best, mut nearest) = (None, f64::INFINITY);
    for (index, patch) in layout.patches.iter().enumerate() {
        let triangle = triangle_of(layout.vertices, patch.vertices);
        let weights = triangle.barycentric(point);
        if weights.iter().all(|&weight| weight >= 0.0) {
            return Some(index);
        }
        if !weights.iter().all(|&weight| weight > -1.0) {
            continue;
        }
        let (mut outside, mut longest) = (0.0, 0.0);
        for (weight, square) in weights.into_iter().zip(triangle.squared_sides()) {
            let length = libm::sqrt(square);
            outside = larger(outside, -weight * 2.0 * triangle.area() / length);
            longest = larger(longest, length);
        }
        if outside <= NEARLY_INSIDE * longest + rounding && outside < nearest {
            (best, nearest) = (Some(index), outside);
        }
    }
    best
}
