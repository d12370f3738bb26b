//! A line or a circular arc, and where two of them meet.
//!
//! Everything is measured from the arc's middle, with its curvature and never its centre, so a line is no
//! special case and a flat arc loses no digits.

use crate::geometry::{Point, distance, dot, left_of, minus, moved, norm, unit};
use crate::model::Segment;

/// At most a half circle.
#[derive(Debug, Clone, Copy)]
pub(super) struct Arc {
    pub(super) ends: [Point; 2],
    pub(super) turn: f64,
    pub(super) middle: Point,
    tangent: Point,
    length: f64,
    curvature: f64,
}

/// Where two lines or circles meet, if they are drawn in full.
pub(super) enum Meeting {
    /// They are apart, or they are one and the same.
    Nowhere,
    /// They come within the tolerance of touching, be it from outside or by cutting a sliver.
    Touch(Point),
    /// Either point may be infinitely far.
    Crossing([Point; 2]),
}

impl Arc {
    pub(super) fn new(ends: [Point; 2], turn: f64) -> Self {
        let segment = Segment::arc(ends, turn);
        let length = segment.length();
        Self {
            ends,
            turn,
            middle: segment.at(0.5),
            tangent: unit(segment.chord()),
            length,
            curvature: turn / length,
        }
    }

    pub(super) fn at(&self, share: f64) -> Point {
        Segment::arc(self.ends, self.turn).at(share)
    }

    /// How far its middle lies from its chord.
    pub(super) fn sagitta(&self) -> f64 {
        0.5 * distance(self.ends[0], self.ends[1]) * libm::tan(0.25 * self.turn.abs())
    }

    /// An anticlockwise rectangle round it.
    pub(super) fn hull(&self, margin: f64) -> [Point; 4] {
        let [a, b] = [moved(self.ends[0], self.tangent, -margin), moved(self.ends[1], self.tangent, margin)];
        let [right, left] = [self.turn > 0.0, self.turn < 0.0]
            .map(|bulges| margin + if bulges { self.sagitta() } else { 0.0 });
        [(a, -right), (b, -right), (b, left), (a, left)]
            .map(|(end, aside)| moved(end, left_of(self.tangent), aside))
    }

    /// Along the tangent at the middle, and to its left.
    fn local(&self, point: Point) -> Point {
        let step = minus(point, self.middle);
        [dot(step, self.tangent), dot(step, left_of(self.tangent))]
    }

    /// Zero on the whole line or circle, and near it the distance to its left.
    fn power(&self, point: Point) -> f64 {
        let local = self.local(point);
        local[1] - 0.5 * self.curvature * dot(local, local)
    }

    /// The distance to the left of the whole line or circle.
    fn offset(&self, point: Point) -> f64 {
        let [along, left] = self.local(point);
        2.0 * self.power(point) / (1.0 + norm([self.curvature * along, 1.0 - self.curvature * left]))
    }

    /// Where the nearest point of the whole line or circle lies: 0 is the start, and 1 the end.
    pub(super) fn share(&self, point: Point) -> f64 {
        match self.local(point) {
            [along, _] if self.turn == 0.0 => 0.5 + along / self.length,
            [along, left] => {
                0.5 + libm::atan2(self.curvature * along, 1.0 - self.curvature * left) / self.turn
            }
        }
    }

    pub(super) fn distance_to(&self, point: Point) -> f64 {
        match (0.0..=1.0).contains(&self.share(point)) {
            true => self.offset(point).abs(),
            false => distance(point, self.ends[0]).min(distance(point, self.ends[1])),
        }
    }

    /// Whether a point lies between the arc and its chord, or within `margin` behind the chord.
    pub(super) fn covers(&self, point: Point, margin: f64) -> bool {
        let outward = -self.turn.signum() * dot(minus(point, self.ends[0]), left_of(self.tangent));
        self.turn * self.power(point) > 0.0 && outward >= -margin
    }

    pub(super) fn meet(&self, other: &Self, tolerance: f64) -> Meeting {
        let is_on_other = |point: Point| other.offset(point).abs() <= tolerance;
        if is_on_other(self.ends[0]) && is_on_other(self.ends[1]) && is_on_other(self.middle) {
            return Meeting::Nowhere;
        }
        // A point of this circle is rational in u = 2 tan(angle / 2) / curvature, and the other's power
        // there is (a u^2 + b u + c) / (1 + bend u^2).
        let (normal, bend) = (left_of(self.tangent), 0.25 * self.curvature * self.curvature);
        let point = |u: f64| {
            let along = u / (1.0 + bend * u * u);
            moved(moved(self.middle, self.tangent, along), normal, 0.5 * self.curvature * u * along)
        };
        let slope = moved(left_of(other.tangent), minus(self.middle, other.middle), -other.curvature);
        let (b, c) = (dot(slope, self.tangent), other.power(self.middle));
        let a = bend * c + 0.5 * (self.curvature * dot(slope, normal) - other.curvature);
        let extremes = roots([-bend * b, 2.0 * (a - bend * c), b]).map(point);
        match extremes.into_iter().find(|&extreme| is_on_other(extreme)) {
            Some(touch) => Meeting::Touch(touch),
            None => Meeting::Crossing(roots([a, b, c]).map(point)),
        }
    }
}

/// Of a u^2 + b u + c, the smaller first. One that does not exist is not finite.
fn roots([a, b, c]: [f64; 3]) -> [f64; 2] {
    let sum = -0.5 * (b + (b * b - 4.0 * a * c).sqrt().copysign(b));
    [c / sum, sum / a]
}
