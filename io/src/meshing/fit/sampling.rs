//! Looks at an expression on one triangle or wall: by samples, and by a search for what they miss.

use super::coarsen::bisect;
use super::mesh::{Half, Mesh, WallId};
use crate::expression::Expression;
use crate::geometry::{Point, between, bounds, distance, signed_area};
use crate::model::{CurvedTriangle, Segment};
use std::collections::BinaryHeap;

/// Two barycentric coordinates; the first corner's is what they leave.
pub(super) type Barycentric = [f64; 2];

/// The corners, the middles of the sides, and places that no period fits.
pub(super) const SAMPLES: [Barycentric; 16] = [
    [0.0, 0.0],
    [1.0, 0.0],
    [0.0, 1.0],
    [0.5, 0.0],
    [0.5, 0.5],
    [0.0, 0.5],
    [0.211, 0.013],
    [0.773, 0.017],
    [0.769, 0.223],
    [0.197, 0.787],
    [0.011, 0.757],
    [0.019, 0.239],
    [0.181, 0.167],
    [0.631, 0.191],
    [0.173, 0.643],
    [0.347, 0.313],
];
const CENTRE: Barycentric = [1.0 / 3.0; 2];
/// Samples are drawn in by this share, away from a step or a pole along an edge; a search by far less.
const INSET: f64 = 0.01;
const SEARCH_INSET: f64 = 1e-7;
/// A search looks into at most so many parts of a element, and none narrower than this share of it.
const SEARCH_STEPS: usize = 120;
const FINEST_PART: f64 = 1e-11;

/// A triangle, or a wall as a triangle whose third corner is its middle.
pub(super) enum Element {
    Triangle(CurvedTriangle),
    Wall(Segment),
}

impl Mesh {
    pub(super) fn triangle_element(&self, triangle: Half) -> Element {
        Element::Triangle(CurvedTriangle::new(&triangle.sides().map(|side| self.segment(side))))
    }

    pub(super) fn wall_element(&self, wall: WallId) -> Element {
        Element::Wall(self.curve(wall).segment(self[wall].span))
    }
}

impl Element {
    pub(super) fn at(&self, place: Barycentric) -> Point {
        let [s, t] = between(place, CENTRE, INSET);
        match self {
            Self::Triangle(triangle) => triangle.at([1.0 - s - t, s, t]),
            Self::Wall(segment) => segment.at(s + 0.5 * t),
        }
    }

    /// About its area or its length.
    pub(super) fn measure(&self) -> f64 {
        match self {
            Self::Triangle(triangle) => signed_area(triangle.corners),
            Self::Wall(segment) => distance(segment.ends[0], segment.ends[1]),
        }
    }

    pub(super) fn value(&self, f: &Expression, place: Barycentric) -> f64 {
        let [x, y] = self.at(place);
        f.eval(x, y)
    }

    /// Bounds on `f` in the part of the element with these corners.
    pub(super) fn enclosure(&self, f: &Expression, corners: [Barycentric; 3]) -> [f64; 2] {
        let points = corners.map(|corner| self.at(corner));
        let [mut low, mut high] = bounds(&points);
        let is_straight = match self {
            Self::Triangle(triangle) => triangle.is_straight(),
            Self::Wall(segment) => segment.is_straight(),
        };
        // A curved side stays within the triangle of its ends and twice its bulge.
        for k in (0..3).filter(|_| !is_straight) {
            let next = (k + 1) % 3;
            let middle = self.at(between(corners[k], corners[next], 0.5));
            [low, high] = bounds(&[low, high, between(between(points[k], points[next], 0.5), middle, 2.0)]);
        }
        f.enclosure([low, high])
    }

    /// Searches by branch and bound for where `sign` times `f` is over `floor`. `bounded` encloses `f`.
    ///
    /// Returns a place, and the width of the part that it stands for as a share of the element's. Their
    /// product with the excess there, which tells the mass of a ridge, is about the greatest.
    pub(super) fn maximum(
        &self,
        f: &Expression,
        bounded: &Expression,
        sign: f64,
        floor: f64,
    ) -> Option<(Barycentric, f64)> {
        let excess = |corners| {
            let [low, high] = self.enclosure(bounded, corners);
            (sign * low).max(sign * high) - floor
        };
        let whole =
            [0, 1, 2].map(|k| between(SAMPLES[k], CENTRE, 1.0 - (1.0 - SEARCH_INSET) / (1.0 - INSET)));
        let root = Part { corners: whole, width: 1.0, bound: excess(whole) };
        let (mut best, mut maximum) = (0.0, None);
        // The highest bound first, and among equals the latest. Positive floats sort as their bits do.
        let (mut parts, mut open) = (vec![root], BinaryHeap::from([(0, 0)]));
        for _ in 0..SEARCH_STEPS {
            let Some((_, index)) = open.pop() else { break };
            let part = parts[index];
            if part.bound * part.width <= 4.0 * best || part.width < FINEST_PART {
                continue;
            }
            let [a, b, c] = part.corners;
            let [ab, bc, ca] = [[a, b], [b, c], [c, a]].map(|[from, to]| between(from, to, 0.5));
            for corners in [[a, ab, ca], [ab, b, bc], [ca, bc, c], [bc, ca, ab]] {
                let (width, bound) = (0.5 * part.width, excess(corners));
                if bound * width > 2.0 * best {
                    let centre = between(corners[0], between(corners[1], corners[2], 0.5), 2.0 / 3.0);
                    let found = width * (sign * self.value(f, centre) - floor);
                    if found > best {
                        (best, maximum) = (found, Some((centre, width)));
                    }
                    open.push((bound.to_bits(), parts.len()));
                    parts.push(Part { corners, width, bound });
                }
            }
        }
        maximum
    }
}

#[derive(Clone, Copy)]
struct Part {
    corners: [Barycentric; 3],
    width: f64,
    bound: f64,
}

/// An expression's values at the [`SAMPLES`] of a element.
pub(super) struct Samples(pub(super) [f64; SAMPLES.len()]);

impl Samples {
    pub(super) fn of(f: &Expression, points: &[Point; SAMPLES.len()]) -> Self {
        let mut values = [0.0; SAMPLES.len()];
        f.eval_many(&points.map(|point| point[0]), &points.map(|point| point[1]), &mut values);
        Self(values)
    }

    pub(super) fn range(&self) -> [f64; 2] {
        bounds(&self.0.map(|value| [value])).map(|[value]| value)
    }

    pub(super) fn spread(&self) -> f64 {
        let [least, most] = self.range();
        most - least
    }

    pub(super) fn linear(&self, [s, t]: Barycentric) -> f64 {
        self.0[0] + s * (self.0[1] - self.0[0]) + t * (self.0[2] - self.0[0])
    }

    pub(super) fn quadratic(&self, place @ [s, t]: Barycentric) -> f64 {
        let bubbles = [(1.0 - s - t) * s, s * t, t * (1.0 - s - t)];
        let surplus = |k: usize| 4.0 * bubbles[k] * (self.0[k + 3] - self.linear(SAMPLES[k + 3]));
        self.linear(place) + (0..3).map(surplus).sum::<f64>()
    }

    /// Where the parabola is level, if that is in the element. Bounds on a polynomial that is written
    /// out are too loose for a search, but this finds its extreme.
    pub(super) fn level_place(&self) -> Option<Barycentric> {
        let v = &self.0;
        let slope = [4.0 * v[3] - 3.0 * v[0] - v[1], 4.0 * v[5] - 3.0 * v[0] - v[2]];
        let [ss, st, tt] = [v[0] + v[1] - 2.0 * v[3], v[0] + v[4] - v[3] - v[5], v[0] + v[2] - 2.0 * v[5]];
        let divisor = 4.0 * (ss * tt - st * st);
        let [s, t] =
            [st * slope[1] - tt * slope[0], st * slope[0] - ss * slope[1]].map(|part| part / divisor);
        [s, t, 1.0 - s - t].iter().all(|&share| share > -INSET / 3.0).then_some([s, t])
    }

    /// The farthest that a sample lies from an interpolant.
    pub(super) fn misfit(&self, interpolant: impl Fn(&Self, Barycentric) -> f64) -> f64 {
        SAMPLES
            .iter()
            .zip(self.0)
            .map(|(&place, value)| (value - interpolant(self, place)).abs())
            .fold(0.0, f64::max)
    }

    /// A place where `f` is halfway between its least and its greatest sample.
    pub(super) fn halfway(&self, element: &Element, f: &Expression) -> Barycentric {
        let range @ [least, most] = self.range();
        let [from, to] = range.map(|end| SAMPLES[self.0.iter().position(|&value| value == end).unwrap_or(0)]);
        between(
            from,
            to,
            bisect([0.0, 1.0], |t| element.value(f, between(from, to, t)) > 0.5 * (least + most)),
        )
    }
}
