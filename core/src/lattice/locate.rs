//! Finds the patch that holds a point.

use super::Lattice;
use super::layout::Layout;
use super::patch::PatchView;
use crate::mesh::vertex::triangle_of;
use crate::support::access::Access;
use crate::support::geometry::{Point, Triangle, minus, plus, times};
use crate::support::real::{Real, larger, smaller};

/// A point this far outside a triangle, over its longest side, is on it: slanted edges get typed
/// with few digits.
const NEARLY_INSIDE: f64 = 1e-6;

/// Newton's method finds a point in a curved patch within so many steps.
const NEWTON_STEPS: usize = 16;

/// Where a point lies in a plan's mesh.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub(crate) point: Point,
    pub(crate) patch: usize,
    /// The weights of the patch's left and right corner, before it is bent.
    pub(crate) weights: [f64; 2],
}

/// A box that holds a patch with all that counts as on it.
pub(crate) fn bounds(view: &PatchView<'_>) -> [Point; 2] {
    let [a, b, c] = triangle_of(view.layout.vertices, view.patch.vertices).0;
    let along = |pick: fn(f64, f64) -> f64| [pick(a[0], pick(b[0], c[0])), pick(a[1], pick(b[1], c[1]))];
    let (low, high) = (along(smaller), along(larger));
    let share = if view.warp().is_some() { 0.5 } else { 2.0 * NEARLY_INSIDE };
    let margin = [share * ((high[0] - low[0]) + (high[1] - low[1])); 2];
    [minus(low, margin), plus(high, margin)]
}

/// The first of some patches that holds a point.
pub(crate) fn locate<T: Real>(
    layout: &Layout<'_>,
    [x, y]: [T; 2],
    candidates: &mut dyn Iterator<Item = usize>,
) -> Option<Place> {
    let (point, lattice) = ([x.wide(), y.wide()], Lattice::new(layout, 0));
    let rounding = 4.0 * T::ULP * larger(point[0].abs(), point[1].abs());
    let (mut best, mut nearest) = (None, f64::INFINITY);
    for patch in candidates.filter(|&patch| patch < layout.patches.len()) {
        let view = PatchView::new(layout, lattice, patch);
        let [low, high] = bounds(&view);
        if !(0..2).all(|k: usize| low.at(k) - rounding <= point.at(k) && point.at(k) <= high.at(k) + rounding)
        {
            continue;
        }
        let Some((weights @ [_, left, right], triangle)) = invert(&view, minus(point, view.apex)) else {
            continue;
        };
        let (mut outside, mut longest) = (0.0, 0.0);
        for (weight, square) in weights.into_iter().zip(triangle.squared_sides()) {
            let length = libm::sqrt(square);
            outside = larger(outside, -weight * 2.0 * triangle.area() / length);
            longest = larger(longest, length);
        }
        let is_near =
            weights.iter().all(|&weight| weight > -1.0) && outside <= NEARLY_INSIDE * longest + rounding;
        if is_near && outside < nearest {
            (best, nearest) = (Some(Place { point, patch, weights: clamped([left, right]) }), outside);
        }
        if nearest == 0.0 {
            break;
        }
    }
    best
}

/// Moves the weights of the left and the right corner into the patch.
pub(crate) fn clamped([left, right]: [f64; 2]) -> [f64; 2] {
    let (left, right) = (larger(left, 0.0), larger(right, 0.0));
    times(1.0 / larger(left + right, 1.0), [left, right])
}

/// A point's barycentric coordinates, and the straight triangle that fits the patch there.
fn invert(view: &PatchView<'_>, offset: Point) -> Option<([f64; 3], Triangle)> {
    if view.warp().is_none() {
        let triangle = Triangle([[0.0; 2], view.place([1.0, 0.0]), view.place([0.0, 1.0])]);
        return Some((triangle.barycentric(offset), triangle));
    }
    const STEP: f64 = 1.0 / 1_048_576.0;
    let mut at = [1.0 / 3.0; 2];
    for _ in 0..NEWTON_STEPS {
        let here = view.place(at);
        let slope = |step: Point| times(1.0 / STEP, minus(view.place(plus(at, step)), here));
        let triangle = Triangle([[0.0; 2], slope([STEP, 0.0]), slope([0.0, STEP])]);
        let [_, left, right] = triangle.barycentric(minus(offset, here));
        // The map means nothing far outside the patch.
        at = plus(at, [left, right]).map(|weight| smaller(larger(weight, -0.25), 1.25));
        if left.abs() + right.abs() < 1e-9 {
            return Some(([1.0 - at[0] - at[1], at[0], at[1]], triangle));
        }
    }
    None
}
