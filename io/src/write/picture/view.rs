//! Fits a domain to the page.

use super::style::{Area, Point};
use super::ticks::round_up;
use crate::geometry::between;

/// The largest width and height of the domain itself.
const ROOM: [f64; 2] = [720.0, 560.0];
/// A domain thinner than this would show nothing, so it is stretched.
const MIN_THICKNESS: f64 = 40.0;
const STRETCHED_THICKNESS: f64 = 100.0;

/// The map from the model's plane to a frame, whose sides are whole units.
pub(super) struct View {
    pub(super) frame: Area,
    /// Each axis's scale over the smaller of the two: both 1 unless the domain is very thin.
    pub(super) stretch: [f64; 2],
    centre: [f64; 2],
    scale: [f64; 2],
}

impl View {
    /// The frame's corner is left at the origin.
    pub(super) fn of(points: &[[f64; 2]], padding: f64) -> Self {
        let bounds = [0, 1].map(|k| extent(points.iter().map(|point| point[k])));
        let spans = bounds.map(|[low, high]| high - low);
        let true_scale = (ROOM[0] / spans[0]).min(ROOM[1] / spans[1]);
        let stretch = spans.map(|span| match span * true_scale {
            ..MIN_THICKNESS => round_up(STRETCHED_THICKNESS / (span * true_scale)),
            _ => 1.0,
        });
        let scale = stretch.map(|factor| factor * true_scale);
        let size = [0, 1].map(|k| (spans[k] * scale[k] + 2.0 * padding).round() as f32);
        Self {
            frame: Area { corner: [0.0; 2], size },
            stretch,
            centre: bounds.map(|[low, high]| low.midpoint(high)),
            scale,
        }
    }

    /// The coordinates at the frame's ends.
    pub(super) fn range(&self, axis: usize) -> [f64; 2] {
        let half = f64::from(self.frame.size[axis]) / 2.0 / self.scale[axis];
        [self.centre[axis] - half, self.centre[axis] + half]
    }

    /// The least and the greatest corner of the frame.
    pub(super) fn window(&self) -> [[f64; 2]; 2] {
        [0, 1].map(|end| [0, 1].map(|axis| self.range(axis)[end]))
    }

    /// That of a vector on the page.
    pub(super) fn length(&self, [x, y]: [f64; 2]) -> f64 {
        libm::hypot(x * self.scale[0], y * self.scale[1])
    }

    /// What of a segment lies in the frame, on the page. An end inside it stays as it is.
    pub(super) fn clip(&self, ends @ [from, to]: [[f64; 2]; 2]) -> Option<[Point; 2]> {
        let ([low, high], mut shares) = (self.window(), [0.0_f64, 1.0]);
        for k in (0..2).filter(|&k| ends.iter().any(|end| end[k] < low[k] || end[k] > high[k])) {
            let [one, other] = [low[k], high[k]].map(|side| (side - from[k]) / (to[k] - from[k]));
            shares = [shares[0].max(one.min(other)), shares[1].min(one.max(other))];
        }
        let at = |share: f64| if share == 1.0 { to } else { between(from, to, share) };
        (shares[0] <= shares[1]).then(|| shares.map(|share| self.place(at(share))))
    }

    /// Subtracts before it rounds to `f32`, which could not hold map coordinates.
    pub(super) fn place(&self, point: [f64; 2]) -> Point {
        let [right, up] = [0, 1].map(|k| ((point[k] - self.centre[k]) * self.scale[k]) as f32);
        let [x, y] = self.frame.at([0.5, 0.5]);
        [x + right, y - up]
    }
}

/// The least and the greatest of the finite values; the wrong way round if there are none.
pub(super) fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let finite = values.filter(|value| value.is_finite());
    finite.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}
