//! One edge as geometry: a segment, a circular arc or a Bezier curve, with t from 0 to 1.

use crate::geometry::{Point, between, cross, distance, minus, moved, norm, rotated, times, turn, unit};

/// The most inner control points that the kernel takes.
const MOST_CONTROLS: usize = 8;

/// Gauss's rule of ten points: the abscissas on one side of the middle of [-1, 1], and their weights.
const GAUSS: [[f64; 2]; 5] = [
    [0.148_874_338_981_631_22, 0.295_524_224_714_752_87],
    [0.433_395_394_129_247_2, 0.269_266_719_309_996_35],
    [0.679_409_568_299_024_4, 0.219_086_362_515_982_04],
    [0.865_063_366_688_984_5, 0.149_451_349_150_580_6],
    [0.973_906_528_517_171_7, 0.066_671_344_308_688_14],
];

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Shape {
    Straight,
    /// The angle that it turns through, anticlockwise.
    Arc(f64),
    /// The inner control points.
    Bezier(Vec<Point>),
}

impl Shape {
    /// `None` if it is straight.
    pub(super) fn to_kernel(&self, ends: [u32; 2]) -> Option<kondra_core::Curve<'_>> {
        match self {
            Self::Straight => None,
            &Self::Arc(angle) => Some(kondra_core::Curve::arc(ends, angle)),
            Self::Bezier(inner) => Some(kondra_core::Curve::bezier(ends, inner)),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Segment {
    pub(crate) ends: [Point; 2],
    pub(crate) shape: Shape,
    /// Safely more than the distance to the curve that was drawn; zero if the shape is exact.
    /// The sign is the side, left if positive, to which it is pushed to measure that.
    pub(crate) doubt: f64,
}

/// An edge that is not straight.
#[derive(Debug, Clone)]
pub(crate) struct CurvedEdge {
    pub(crate) ends: [u32; 2],
    pub(crate) shape: Shape,
    /// As in [`Segment`].
    pub(crate) doubt: f64,
}

impl CurvedEdge {
    /// `None` for a straight segment.
    pub(crate) fn of(ends: [u32; 2], segment: Segment) -> Option<Self> {
        (!segment.is_straight()).then_some(Self { ends, shape: segment.shape, doubt: segment.doubt })
    }
}

impl Segment {
    /// An exact arc, which is straight if it does not turn.
    pub(crate) fn arc(ends: [Point; 2], angle: f64) -> Self {
        Self { ends, shape: if angle == 0.0 { Shape::Straight } else { Shape::Arc(angle) }, doubt: 0.0 }
    }

    /// The shorter arc of this curvature.
    pub(crate) fn on_circle(ends: [Point; 2], curvature: f64) -> Self {
        Self::arc(ends, 2.0 * libm::asin((0.5 * curvature * distance(ends[0], ends[1])).clamp(-1.0, 1.0)))
    }

    /// The Bezier curve of the highest degree that has these `velocities` at its ends, and passes
    /// through points of `curve`.
    pub(crate) fn through(ends: [Point; 2], velocities: [Point; 2], curve: impl Fn(f64) -> Point) -> Self {
        const LAST: usize = MOST_CONTROLS - 1;
        let chord = minus(ends[1], ends[0]);
        // The offset from the chord is t (1 - t) q(t), and q is interpolated at Chebyshev's points.
        let nodes: [f64; MOST_CONTROLS] =
            std::array::from_fn(|k| 0.5 - 0.5 * libm::cos(std::f64::consts::PI * k as f64 / LAST as f64));
        let mut differences: [Point; MOST_CONTROLS] = std::array::from_fn(|k| match (k, nodes[k]) {
            (0, _) => minus(velocities[0], chord),
            (LAST, _) => minus(chord, velocities[1]),
            (_, t) => times((t * (1.0 - t)).recip(), moved(minus(curve(t), ends[0]), chord, -t)),
        });
        divide_differences(&nodes, &mut differences);
        // Horner's rule, on the coefficients of t^k (1 - t)^(n - k).
        let mut q = [[0.0; 2]; MOST_CONTROLS];
        for (degree, (&node, &difference)) in nodes.iter().zip(&differences).rev().enumerate() {
            for k in (0..=degree).rev() {
                let lower = if k == 0 { [0.0; 2] } else { times(1.0 - node, q[k - 1]) };
                q[k] = moved(moved(lower, q[k], -node), difference, binomial(degree, k));
            }
        }
        let degree = MOST_CONTROLS + 1;
        let control = |k: usize| {
            let on_chord = between(ends[0], ends[1], k as f64 / degree as f64);
            moved(on_chord, q[k - 1], binomial(degree, k).recip())
        };
        Self { ends, shape: Shape::Bezier((1..degree).map(control).collect()), doubt: 0.0 }
    }

    /// The same curve at an even pace, so that it joins others without a change of speed.
    pub(crate) fn evened(&self) -> Self {
        let length = self.length();
        let step = |t: f64, wanted: f64| {
            t + (wanted - t * integral(|share| norm(self.velocity(share * t)))) / norm(self.velocity(t))
        };
        let velocities = [0.0, 1.0].map(|t| times(length, unit(self.velocity(t))));
        Self::through(self.ends, velocities, |share| {
            self.at((0..3).fold(share, |t, _| step(t, share * length)))
        })
    }

    pub(crate) fn is_straight(&self) -> bool {
        self.shape == Shape::Straight
    }

    pub(crate) fn chord(&self) -> Point {
        minus(self.ends[1], self.ends[0])
    }

    pub(crate) fn reversed(mut self) -> Self {
        self.ends.reverse();
        match &mut self.shape {
            Shape::Straight => {}
            Shape::Arc(angle) => *angle = -*angle,
            Shape::Bezier(inner) => inner.reverse(),
        }
        Self { doubt: -self.doubt, ..self }
    }

    /// The step from the first end to the point at `t`, and the velocity there.
    pub(crate) fn motion(&self, t: f64) -> [Point; 2] {
        let chord = self.chord();
        match &self.shape {
            Shape::Straight => [times(t, chord), chord],
            Shape::Arc(angle) => {
                let (half, sine) = (0.5 * angle, libm::sin(0.5 * angle));
                [
                    times(libm::sin(t * half) / sine, rotated(chord, (t - 1.0) * half)),
                    times(half / sine, rotated(chord, (t - 0.5) * angle)),
                ]
            }
            Shape::Bezier(inner) => {
                let degree = inner.len() + 1;
                let mut points = [[0.0; 2]; MOST_CONTROLS + 2];
                for (point, &control) in points[1..].iter_mut().zip(inner.iter().chain(&self.ends[1..])) {
                    *point = minus(control, self.ends[0]);
                }
                for count in (2..=degree).rev() {
                    (0..count).for_each(|k| points[k] = between(points[k], points[k + 1], t));
                }
                [between(points[0], points[1], t), times(degree as f64, minus(points[1], points[0]))]
            }
        }
    }

    pub(crate) fn at(&self, t: f64) -> Point {
        moved(self.ends[0], self.motion(t)[0], 1.0)
    }

    pub(crate) fn velocity(&self, t: f64) -> Point {
        self.motion(t)[1]
    }

    /// The angle between the tangents at its ends, anticlockwise.
    pub(crate) fn turn(&self) -> f64 {
        match self.shape {
            Shape::Straight => 0.0,
            Shape::Arc(angle) => angle,
            Shape::Bezier(_) => {
                turn(self.velocity(0.0), self.chord()) + turn(self.chord(), self.velocity(1.0))
            }
        }
    }

    pub(crate) fn length(&self) -> f64 {
        let chord = distance(self.ends[0], self.ends[1]);
        match self.shape {
            Shape::Straight => chord,
            Shape::Arc(angle) => chord * 0.5 * angle / libm::sin(0.5 * angle),
            Shape::Bezier(_) => integral(|t| norm(self.velocity(t))),
        }
    }

    /// The area that it adds to a triangle on the left of its chord.
    pub(crate) fn bulge(&self) -> f64 {
        let sweep = |[step, velocity]: [Point; 2]| 0.5 * cross(step, velocity);
        if self.is_straight() { 0.0 } else { integral(|t| sweep(self.motion(t))) }
    }

    /// Enough of its points, ends included, to look smooth in a picture.
    pub(crate) fn polyline(&self) -> Vec<Point> {
        let steps = if self.is_straight() { 1 } else { 8 + (60.0 * self.turn().abs()) as u32 };
        let inner = (1..steps).map(|k| self.at(f64::from(k) / f64::from(steps)));
        [self.ends[0]].into_iter().chain(inner).chain([self.ends[1]]).collect()
    }
}

fn integral(f: impl Fn(f64) -> f64) -> f64 {
    GAUSS.iter().map(|[x, weight]| 0.5 * weight * (f(0.5 - 0.5 * x) + f(0.5 + 0.5 * x))).sum()
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1, |product, j| product * (n - j) / (j + 1)) as f64
}

/// Turns values at `nodes` into the coefficients of their polynomial in Newton's form.
pub(crate) fn divide_differences(nodes: &[f64], values: &mut [Point]) {
    for order in 1..values.len() {
        for k in (order..values.len()).rev() {
            values[k] = times((nodes[k] - nodes[k - order]).recip(), minus(values[k], values[k - 1]));
        }
    }
}
