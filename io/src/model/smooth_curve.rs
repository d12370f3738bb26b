//! Segments that continue one another smoothly, as one curve with about its length as the parameter.

use super::{Ellipse, Segment, Shape};
use crate::geometry::{Point, cross, dot, minus, norm, times, unit};

/// The kernel takes no wider arc.
const WIDEST_ARC: f64 = 2.09;

#[derive(Debug, Clone)]
pub(crate) struct SmoothCurve {
    segments: Vec<Segment>,
    /// The parameter at the start of each segment, and at the end of the last.
    knots: Vec<f64>,
    /// If it is a line or a circle.
    curvature: Option<f64>,
    ellipse: Option<Ellipse>,
}

impl SmoothCurve {
    /// There is at least one segment. They are all straight, all on one circle, or all Bezier curves.
    pub(crate) fn new(segments: Vec<Segment>) -> Self {
        let mut knots = vec![0.0];
        for segment in &segments {
            knots.push(knots[knots.len() - 1] + segment.length());
        }
        let is_spline = matches!(segments[0].shape, Shape::Bezier(_));
        let curvature =
            (!is_spline).then(|| segments.iter().map(Segment::turn).sum::<f64>() / knots[segments.len()]);
        let ellipse = is_spline.then(|| Ellipse::along(&segments)).flatten();
        Self { segments, knots, curvature, ellipse }
    }

    pub(crate) fn knots(&self) -> &[f64] {
        &self.knots
    }

    pub(crate) fn length(&self) -> f64 {
        self.knots[self.segments.len()]
    }

    pub(crate) fn is_straight(&self) -> bool {
        self.curvature == Some(0.0)
    }

    pub(crate) fn is_spline(&self) -> bool {
        self.curvature.is_none()
    }

    /// The segment that `s` lies in, and its own parameter there.
    fn locate(&self, s: f64) -> (usize, f64) {
        let index = self.knots.partition_point(|&knot| knot <= s).clamp(1, self.segments.len()) - 1;
        (index, (s - self.knots[index]) / (self.knots[index + 1] - self.knots[index]))
    }

    pub(crate) fn at(&self, s: f64) -> Point {
        match self.locate(s) {
            (index, 1.0) => self.segments[index].ends[1],
            (index, t) => self.segments[index].at(t),
        }
    }

    pub(crate) fn tangent(&self, s: f64) -> Point {
        let (index, t) = self.locate(s);
        unit(self.segments[index].velocity(t))
    }

    /// The parameter within `span` at which the step to `point`, which is close by, is at right
    /// angles to `normal` of the tangent. The identity gives the nearest point.
    pub(crate) fn foot(&self, span: [f64; 2], point: Point, normal: impl Fn(Point) -> Point) -> f64 {
        let (low, high) = (span[0].min(span[1]), span[0].max(span[1]));
        let step = |s: f64, _| {
            // The pace along an ellipse is uneven.
            let (index, t) = self.locate(s);
            let velocity = self.segments[index].velocity(t);
            let speed = norm(velocity) / (self.knots[index + 1] - self.knots[index]);
            let normal = normal(unit(velocity));
            (s + dot(minus(point, self.at(s)), normal) / (speed * dot(unit(velocity), normal)))
                .clamp(low, high)
        };
        (0..if self.is_straight() { 1 } else { 8 }).fold(0.5 * (low + high), step)
    }

    /// The part from one parameter to another, in either direction, as one segment.
    pub(crate) fn segment(&self, span: [f64; 2]) -> Segment {
        self.approximate(span).0
    }

    /// That segment, and how far it strays from the curve, which its doubt includes.
    pub(crate) fn approximate(&self, span @ [from, to]: [f64; 2]) -> (Segment, f64) {
        let (ends, length) = (span.map(|s| self.at(s)), to - from);
        if let Some(angle) = self.curvature.map(|curvature| curvature * length)
            && angle.abs() <= WIDEST_ARC
        {
            return (Segment::arc(ends, angle), 0.0);
        }
        if let Some(ellipse) = self.ellipse {
            let (segment, stray) = ellipse.arc(ends);
            // The part may be the longer arc.
            if dot(segment.velocity(0.0), self.tangent(from)) * length > 0.0 {
                let doubt = (2.0 * stray).copysign(self.segments[0].doubt * length.signum());
                return (Segment { doubt, ..segment }, stray);
            }
        }
        let velocities = span.map(|s| times(length, self.tangent(s)));
        let segment = Segment::through(ends, velocities, |t| self.at(from + t * length));
        let gap = |k: u8| {
            let t = (f64::from(k) + 0.5) / 14.0;
            cross(unit(segment.velocity(t)), minus(self.at(from + t * length), segment.at(t))).abs()
        };
        let stray = (0..14).map(gap).fold(0.0, f64::max);
        let doubt = self.mean_doubt([from.min(to), from.max(to)]) * length.signum();
        (Segment { doubt: doubt + (2.0 * stray).copysign(doubt), ..segment }, stray)
    }

    fn mean_doubt(&self, [low, high]: [f64; 2]) -> f64 {
        let (first, last) = (self.locate(low).0, self.locate(high).0);
        let overlap = |k: usize| self.knots[k + 1].min(high) - self.knots[k].max(low);
        let sum: f64 = (first..=last).map(|k| self.segments[k].doubt.abs() * overlap(k)).sum();
        (sum / (high - low)).copysign(self.segments[first].doubt)
    }
}
