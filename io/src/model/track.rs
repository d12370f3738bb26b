//! Strokes that continue one another smoothly, as one curve with about its length as the parameter.

use super::{Shape, Stroke};
use crate::geometry::{Point, cross, dot, minus, scaled, unit};

/// The kernel takes no wider arc.
const WIDEST_ARC: f64 = 2.09;

#[derive(Debug, Clone)]
pub(crate) struct Track {
    strokes: Vec<Stroke>,
    /// The parameter at the start of each stroke, and at the end of the last.
    knots: Vec<f64>,
    /// If it is a line or a circle.
    curvature: Option<f64>,
}

impl Track {
    /// There is at least one stroke. They are all straight, all on one circle, or all Bezier curves.
    pub(crate) fn new(strokes: Vec<Stroke>) -> Self {
        let mut knots = vec![0.0];
        for stroke in &strokes {
            knots.push(knots[knots.len() - 1] + stroke.length());
        }
        let is_spline = matches!(strokes[0].shape, Shape::Bezier(_));
        let curvature =
            (!is_spline).then(|| strokes.iter().map(Stroke::turn).sum::<f64>() / knots[strokes.len()]);
        Self { strokes, knots, curvature }
    }

    pub(crate) fn knots(&self) -> &[f64] {
        &self.knots
    }

    pub(crate) fn length(&self) -> f64 {
        self.knots[self.strokes.len()]
    }

    pub(crate) fn is_straight(&self) -> bool {
        self.curvature == Some(0.0)
    }

    /// The stroke that `s` lies in, and its own parameter there.
    fn locate(&self, s: f64) -> (usize, f64) {
        let index = self.knots.partition_point(|&knot| knot <= s).clamp(1, self.strokes.len()) - 1;
        (index, (s - self.knots[index]) / (self.knots[index + 1] - self.knots[index]))
    }

    pub(crate) fn at(&self, s: f64) -> Point {
        match self.locate(s) {
            (index, 1.0) => self.strokes[index].ends[1],
            (index, t) => self.strokes[index].at(t),
        }
    }

    pub(crate) fn tangent(&self, s: f64) -> Point {
        let (index, t) = self.locate(s);
        unit(self.strokes[index].velocity(t))
    }

    /// The parameter within `span` at which the step to `point`, which is close by, is at right
    /// angles to `normal` of the tangent. The identity gives the nearest point.
    pub(crate) fn foot(&self, span: [f64; 2], point: Point, normal: impl Fn(Point) -> Point) -> f64 {
        let (low, high) = (span[0].min(span[1]), span[0].max(span[1]));
        let step = |s: f64, _| {
            let tangent = self.tangent(s);
            let normal = normal(tangent);
            (s + dot(minus(point, self.at(s)), normal) / dot(tangent, normal)).clamp(low, high)
        };
        (0..if self.is_straight() { 1 } else { 8 }).fold(0.5 * (low + high), step)
    }

    /// The part from one parameter to another, in either direction, as one stroke.
    pub(crate) fn stroke(&self, span: [f64; 2]) -> Stroke {
        self.approximate(span).0
    }

    /// That stroke, and how far it strays from the track, which its doubt includes.
    pub(crate) fn approximate(&self, span @ [from, to]: [f64; 2]) -> (Stroke, f64) {
        let (ends, length) = (span.map(|s| self.at(s)), to - from);
        if let Some(angle) = self.curvature.map(|curvature| curvature * length)
            && angle.abs() <= WIDEST_ARC
        {
            return (Stroke::arc(ends, angle), 0.0);
        }
        let velocities = span.map(|s| scaled(self.tangent(s), length));
        let stroke = Stroke::through(ends, velocities, |t| self.at(from + t * length));
        let gap = |k: u8| {
            let t = (f64::from(k) + 0.5) / 14.0;
            cross(unit(stroke.velocity(t)), minus(self.at(from + t * length), stroke.at(t))).abs()
        };
        let stray = (0..14).map(gap).fold(0.0, f64::max);
        let doubt = self.mean_doubt([from.min(to), from.max(to)]) * length.signum();
        (Stroke { doubt: doubt + (2.0 * stray).copysign(doubt), ..stroke }, stray)
    }

    fn mean_doubt(&self, [low, high]: [f64; 2]) -> f64 {
        let (first, last) = (self.locate(low).0, self.locate(high).0);
        let overlap = |k: usize| self.knots[k + 1].min(high) - self.knots[k].max(low);
        let sum: f64 = (first..=last).map(|k| self.strokes[k].doubt.abs() * overlap(k)).sum();
        (sum / (high - low)).copysign(self.strokes[first].doubt)
    }
}
