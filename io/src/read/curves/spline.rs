//! A smooth curve through points, as accurate as they allow, with a bound on its error.
//!
//! Polynomials in the arc length through up to nine neighbours give the tangent and the curvature at
//! each point, and quintics join the points. The degree is the one that changed these least, as in
//! an asymptotic series, and that change is the doubt.

use crate::geometry::{
    Point, cross, curvature, distance, left_of, minus, moved, norm, rotated, times, turn, unit,
};
use crate::model::{Segment, Shape, divide_differences};

const HIGHEST_DEGREE: usize = 8;
/// The doubt is so many times the last change.
const SAFETY: f64 = 6.0;
const AT_END: f64 = 3.0;
/// An error in an end's tangent moves a quintic by up to this, for each radian and unit of length.
const SWAY_BY_TANGENT: f64 = 0.3;
/// And one in its curvature, for each unit of length squared.
const SWAY_BY_CURVATURE: f64 = 0.03;

/// What is known of the curve at a point.
#[derive(Clone, Copy)]
pub(super) struct Jet {
    pub(super) tangent: Point,
    curvature: f64,
    /// As an angle.
    pub(super) doubt: f64,
}

impl Jet {
    /// Makes it take another tangent, and doubt itself by as much.
    pub(super) fn steer(&mut self, tangent: Point) {
        self.doubt = self.doubt.max(turn(self.tangent, tangent).abs());
        self.tangent = tangent;
    }

    fn gap(&self, other: &Self, length: f64) -> f64 {
        let by_curvature = SWAY_BY_CURVATURE / SWAY_BY_TANGENT * length * (self.curvature - other.curvature);
        turn(self.tangent, other.tangent).abs() + by_curvature.abs()
    }
}

/// There are at least three points.
pub(super) fn jets(points: &[Point]) -> Vec<Jet> {
    let mut jets: Vec<_> = (0..points.len()).map(|k| on_circle(points, k)).collect();
    // Each round makes the lengths two orders more accurate.
    for _ in 0..if points.len() > 4 { 4 } else { 0 } {
        let mut knots = vec![0.0];
        for (k, segment) in segments(points, &jets).iter().enumerate() {
            knots.push(knots[k] + segment.length());
        }
        jets = (0..points.len()).map(|k| best(points, &knots, k)).collect();
    }
    jets
}

/// From the circle through the point and its nearest neighbours, which is all that few points tell.
fn on_circle(points: &[Point], k: usize) -> Jet {
    let first = k.clamp(1, points.len() - 2) - 1;
    let bend = curvature([points[first], points[first + 1], points[first + 2]]);
    let (start, way) = if k + 1 < points.len() { (k, -1.0) } else { (k - 1, 1.0) };
    let chord = minus(points[start + 1], points[start]);
    let lean = libm::asin((0.5 * bend * norm(chord)).clamp(-1.0, 1.0));
    Jet { tangent: rotated(unit(chord), way * lean), curvature: bend, doubt: 0.5 * lean.abs() }
}

fn best(points: &[Point], knots: &[f64], k: usize) -> Jet {
    let (before, after) = (k.saturating_sub(1), (k + 1).min(points.len() - 1));
    let length = (knots[after] - knots[before]) / (after - before) as f64;
    let mut lower = on_circle(points, k);
    let mut best = Jet { doubt: f64::INFINITY, ..lower };
    for degree in (4..=HIGHEST_DEGREE.min(points.len() - 1)).step_by(2) {
        let jet = on_polynomial(points, knots, k, degree);
        let doubt = jet.gap(&lower, length);
        if doubt < best.doubt {
            best = Jet { doubt, ..jet };
        }
        lower = jet;
    }
    // At an end the polynomials extrapolate, and agree with each other better than with the curve.
    Jet { doubt: best.doubt * if after - before == 1 { AT_END } else { 1.0 }, ..best }
}

fn on_polynomial(points: &[Point], knots: &[f64], k: usize, degree: usize) -> Jet {
    let first = k.saturating_sub(degree / 2).min(points.len() - 1 - degree);
    let size = knots[first + degree] - knots[first];
    let (mut nodes, mut values) = ([0.0; HIGHEST_DEGREE + 1], [[0.0; 2]; HIGHEST_DEGREE + 1]);
    for j in 0..=degree {
        nodes[j] = (knots[first + j] - knots[k]) / size;
        values[j] = times(size.recip(), minus(points[first + j], points[k]));
    }
    divide_differences(&nodes, &mut values[..=degree]);
    let [mut value, mut slope, mut bend] = [[0.0; 2]; 3];
    for j in (0..=degree).rev() {
        bend = moved(times(2.0, slope), bend, -nodes[j]);
        slope = moved(value, slope, -nodes[j]);
        value = moved(values[j], value, -nodes[j]);
    }
    Jet { tangent: unit(slope), curvature: cross(slope, bend) / (norm(slope).powi(3) * size), doubt: 0.0 }
}

/// The quintics between the points, at about unit speed for each length.
pub(super) fn segments(points: &[Point], jets: &[Jet]) -> Vec<Segment> {
    let segment = |k: usize| {
        let ends = [points[k], points[k + 1]];
        let with_length = |length: f64| {
            let [from, to] = [(0, 1.0), (1, -1.0)].map(|(end, way)| {
                let Jet { tangent, curvature, .. } = jets[k + end];
                let along = |steps: f64| moved(ends[end], tangent, steps * way * length / 5.0);
                [along(1.0), moved(along(2.0), left_of(tangent), curvature * length * length / 20.0)]
            });
            Segment { ends, shape: Shape::Bezier(vec![from[0], from[1], to[1], to[0]]), doubt: 0.0 }
        };
        let chord = distance(ends[0], ends[1]);
        let length = (0..2).fold(chord, |length, _| with_length(length).length().min(2.0 * chord));
        // A change may be small by chance at one point, but hardly at its neighbours too.
        let around = &jets[k.saturating_sub(1)..jets.len().min(k + 3)];
        let doubt = around.iter().map(|jet| jet.doubt).fold(0.0, f64::max);
        Segment { doubt: SAFETY * SWAY_BY_TANGENT * doubt * length, ..with_length(length) }
    };
    (0..points.len() - 1).map(segment).collect()
}
