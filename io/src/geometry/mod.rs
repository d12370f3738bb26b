//! Plane vectors. Everything subtracts before it multiplies, so map coordinates keep their digits.

mod motion;
pub(crate) mod segment_tree;

pub(crate) use motion::Motion;

pub(crate) use kondra_core::internal::{Point, between, cross, distance, dot, minus, times};

/// `point` moved by `factor` times `step`.
pub(crate) fn moved(point: Point, step: Point, factor: f64) -> Point {
    [point[0] + factor * step[0], point[1] + factor * step[1]]
}

/// The same for equal points, as a key.
pub(crate) fn bits(point: Point) -> [u64; 2] {
    point.map(|coordinate| (coordinate + 0.0).to_bits())
}

pub(crate) fn norm(a: Point) -> f64 {
    dot(a, a).sqrt()
}

pub(crate) fn unit(a: Point) -> Point {
    times(norm(a).recip(), a)
}

/// A quarter turn anticlockwise.
pub(crate) fn left_of([x, y]: Point) -> Point {
    [-y, x]
}

pub(crate) fn rotated(a: Point, angle: f64) -> Point {
    let (sin, cos) = libm::sincos(angle);
    moved(times(cos, a), left_of(a), sin)
}

/// The angle from one direction to another, anticlockwise, between -pi and pi.
pub(crate) fn turn(from: Point, to: Point) -> f64 {
    libm::atan2(cross(from, to), dot(from, to))
}

/// That of the circle through three points; positive if they run anticlockwise.
pub(crate) fn curvature([a, b, c]: [Point; 3]) -> f64 {
    2.0 * cross(unit(minus(b, a)), unit(minus(c, b))) / distance(a, c)
}

/// That of the circle on which all the points lie to rounding, or zero if they stray from a line by
/// less than `tolerance` times their length.
pub(crate) fn common_curvature(points: &[Point], tolerance: f64) -> Option<f64> {
    let (count, noise) = (points.len(), 4.0 * rounding(points));
    let length: f64 = points.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
    let chord = [points[0], points[count - 1]];
    if points.iter().all(|&point| distance_to_segment(chord, point) <= noise + tolerance * length) {
        return Some(0.0);
    }
    // Three points far apart, also on a closed curve.
    let [a, b, c] = [0, count / 3, 2 * count / 3].map(|k| points[k]);
    let bend = curvature([a, b, c]);
    // The circle is where these two are in the same ratio as at c.
    let power = |point: Point| 0.5 * bend * dot(minus(point, a), minus(point, b));
    let height = |point: Point| cross(minus(b, a), minus(point, a));
    let off_circle = |point: Point| (power(point) - power(c) * height(point) / height(c)).abs();
    (bend != 0.0 && points.iter().all(|&point| off_circle(point) <= 8.0 * noise + 1e-10 * length))
        .then_some(bend)
}

pub(crate) fn cosine(a: Point, b: Point) -> f64 {
    dot(a, b) / (norm(a) * norm(b))
}

pub(crate) fn undirected<T: Ord + Copy>([a, b]: [T; 2]) -> [T; 2] {
    [a.min(b), a.max(b)]
}

/// A triangle's sides, with the triangle on their left if it is anticlockwise.
pub(crate) fn sides<T: Copy>([a, b, c]: [T; 3]) -> [[T; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// How far from `a` to `b` the foot of the perpendicular from `point` lies.
pub(crate) fn foot([a, b]: [Point; 2], point: Point) -> f64 {
    let along = minus(b, a);
    dot(minus(point, a), along) / dot(along, along)
}

pub(crate) fn distance_to_segment([a, b]: [Point; 2], point: Point) -> f64 {
    // A segment of no length has no foot.
    let fraction = Some(foot([a, b], point)).filter(|foot| !foot.is_nan()).unwrap_or(0.0).clamp(0.0, 1.0);
    distance(minus(point, a), minus(b, a).map(|step| fraction * step))
}

/// Positive for an anticlockwise triangle.
pub(crate) fn signed_area([a, b, c]: [Point; 3]) -> f64 {
    0.5 * cross(minus(b, a), minus(c, a))
}

pub(crate) fn longest_side([a, b, c]: [Point; 3]) -> f64 {
    let squares = [minus(a, b), minus(b, c), minus(c, a)].map(|side| dot(side, side));
    squares[0].max(squares[1]).max(squares[2]).sqrt()
}

pub(crate) fn least_height(triangle: [Point; 3]) -> f64 {
    2.0 * signed_area(triangle).abs() / longest_side(triangle)
}

/// How far printing with 16 digits and a little arithmetic may have moved these points.
pub(crate) fn rounding<const N: usize>(points: &[[f64; N]]) -> f64 {
    let coordinates = points.as_flattened().iter();
    4.0 * f64::EPSILON * coordinates.fold(0.0, |most: f64, value| most.max(value.abs()))
}

/// Whether the area is lost in the rounding of the corners.
pub(crate) fn is_degenerate(triangle: [Point; 3]) -> bool {
    let twice_area = 2.0 * signed_area(triangle).abs();
    twice_area <= (rounding(&triangle) * longest_side(triangle)).max(f64::MIN_POSITIVE)
}

/// The lowest and the highest value of each coordinate.
pub(crate) fn bounds<const N: usize>(points: &[[f64; N]]) -> [[f64; N]; 2] {
    let (mut low, mut high) = ([f64::INFINITY; N], [f64::NEG_INFINITY; N]);
    for point in points {
        for k in 0..N {
            // Faster than `min` and `max`, which take care over NaN.
            low[k] = if point[k] < low[k] { point[k] } else { low[k] };
            high[k] = if point[k] > high[k] { point[k] } else { high[k] };
        }
    }
    [low, high]
}

/// The corners of a box that keeps the points off the convex hull, where rounding would leave slivers.
pub(crate) fn wide_box(points: &[Point]) -> [Point; 4] {
    let [low, high] = bounds(points);
    let margin = distance(low, high) + 1e3 * rounding(&[low, high]);
    let ([left, bottom], [right, top]) = (low.map(|v| v - margin), high.map(|v| v + margin));
    [[left, bottom], [right, bottom], [right, top], [left, top]]
}

pub(crate) fn corners<const N: usize>(points: &[Point], nodes: [u32; N]) -> [Point; N] {
    nodes.map(|node| points[node as usize])
}
