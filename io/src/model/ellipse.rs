//! An ellipse, as the affine image of the unit circle.

use super::segment::Segment;
use crate::geometry::{
    Point, cross, distance, dot, left_of, minus, moved, norm, rounding, times, turn, unit,
};

/// A curve that strays from an ellipse by less than this share of its length is that ellipse.
const EXACT_SHARE: f64 = 1e-10;
/// Any five points lie on a conic.
const POINTS_OF_CONIC: usize = 5;
/// Axes that lean by less lie along x and y by design.
const UPRIGHT: f64 = 1e-7;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ellipse {
    /// One of its points. All is measured from there, as the centre of a flat arc is far away.
    origin: Point,
    /// The step from the centre to that point, and the velocity there: conjugate radii.
    radii: [Point; 2],
}

impl Ellipse {
    /// The one on which all the points lie to rounding. They are in order along it.
    pub(crate) fn through(points: &[Point]) -> Option<Self> {
        let is_closed = points.first() == points.last();
        let last = points.len().checked_sub(1 + usize::from(is_closed))?;
        if last + 1 < POINTS_OF_CONIC {
            return None;
        }
        let spread = if is_closed { last + 1 } else { last };
        let parts = if is_closed { POINTS_OF_CONIC } else { POINTS_OF_CONIC - 1 };
        let ellipse = Self::through_five(std::array::from_fn(|k| points[k * spread / parts]))?;
        let length: f64 = points.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
        let tolerance = 32.0 * rounding(points) + EXACT_SHARE * length;
        points.iter().all(|&point| ellipse.distance(point) <= tolerance).then_some(ellipse)
    }

    /// The one that Bezier curves follow, if they are in no doubt.
    pub(crate) fn along(segments: &[Segment]) -> Option<Self> {
        if segments.iter().any(|segment| segment.doubt != 0.0) {
            return None;
        }
        let samples = segments.iter().flat_map(|segment| [0.0, 0.25, 0.5, 0.75].map(|t| segment.at(t)));
        Self::through(&Vec::from_iter(samples.chain([segments.last()?.ends[1]])))
    }

    fn through_five([origin, first, b, second, c]: [Point; 5]) -> Option<Self> {
        // With the point at origin + x b + y c, a conic through these three is p x (x - 1) + q y (y - 1) + r x y.
        let [b, c] = [b, c].map(|point| minus(point, origin));
        let [one, other] = [first, second].map(|point| {
            let [x, y] = coordinates([b, c], minus(point, origin));
            [x * (x - 1.0), y * (y - 1.0), x * y]
        });
        let [p, q, r] = [[1, 2], [2, 0], [0, 1]].map(|[j, k]| one[j] * other[k] - one[k] * other[j]);
        let determinant = 4.0 * p * q - r * r;
        let radius = times(determinant.recip(), [q * (r - 2.0 * p), p * (r - 2.0 * q)]);
        let tangent = times(determinant.sqrt().recip(), left_of([p, q]));
        let radii = [radius, tangent].map(|[x, y]| moved(times(x, b), c, y));
        // A hyperbola has no real radius.
        cross(radii[0], radii[1]).is_normal().then_some(Self { origin, radii })
    }

    /// Whether its axes lie along x and y.
    pub(crate) fn is_upright(&self) -> bool {
        let [x, y] = [0, 1].map(|axis| self.radii.map(|radius| radius[axis]));
        dot(x, y).abs() < UPRIGHT * (dot(x, x) - dot(y, y)).abs()
    }

    /// To first order, for a point close by.
    fn distance(&self, point: Point) -> f64 {
        let [x, y] = coordinates(self.radii, minus(point, self.origin));
        let level = 0.5 * (x * (x + 2.0) + y * y);
        (level * cross(self.radii[0], self.radii[1])).abs() / norm(self.vector(left_of([1.0 + x, y])))
    }

    /// Where a point lies on the unit circle.
    fn on_circle(&self, point: Point) -> Point {
        let [x, y] = coordinates(self.radii, minus(point, self.origin));
        unit([1.0 + x, y])
    }

    fn vector(&self, [x, y]: Point) -> Point {
        moved(times(x, self.radii[0]), self.radii[1], y)
    }

    /// The shorter arc between two of its points, and how far that segment strays from the ellipse.
    pub(crate) fn arc(&self, ends: [Point; 2]) -> (Segment, f64) {
        let angle = turn(self.on_circle(ends[0]), self.on_circle(ends[1]));
        let round = Segment::arc([[0.0; 2], coordinates(self.radii, minus(ends[1], ends[0]))], angle);
        let exact = |t: f64| moved(ends[0], self.vector(round.at(t)), 1.0);
        let segment = Segment::through(ends, [0.0, 1.0].map(|t| self.vector(round.velocity(t))), exact);
        // The middle lies in the widest gap between the points that it interpolates.
        let stray = distance(segment.at(0.5), exact(0.5));
        let is_exact = stray <= 8.0 * rounding(&ends) + EXACT_SHARE * norm(segment.chord());
        (segment, if is_exact { 0.0 } else { stray })
    }
}

/// The multiples of two vectors that add up to `step`.
fn coordinates([a, b]: [Point; 2], step: Point) -> Point {
    times(cross(a, b).recip(), [cross(step, b), cross(a, step)])
}
