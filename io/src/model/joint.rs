//! How two edges meet.

use super::{Ellipse, Model, Segment, Shape};
use crate::geometry::{distance_to_segment, norm, rounding, times, turn};

/// Two segments that leave one point.
pub(crate) struct Joint(pub(crate) [Segment; 2]);

impl Model {
    /// Of two edges that have `node` at either end.
    pub(crate) fn joint(&self, node: u32, edges: [[u32; 2]; 2]) -> Joint {
        Joint(edges.map(|[a, b]| self.segment([node, if a == node { b } else { a }])))
    }
}

impl Joint {
    /// Zero if one goes on where the other came from.
    pub(crate) fn kink(&self) -> f64 {
        turn(times(-1.0, self.0[0].velocity(0.0)), self.0[1].velocity(0.0)).abs()
    }

    /// Whether they are parts of one line, circle, ellipse or spline, to rounding.
    pub(crate) fn is_one_curve(&self) -> bool {
        let [one, other] = &self.0;
        let points = [one.ends[1], one.ends[0], other.ends[1]];
        let noise = 4.0 * rounding(&points);
        let tolerance = 1e-9 + 10.0 * noise / norm(one.chord()).min(norm(other.chord()));
        match (&one.shape, &other.shape) {
            (Shape::Straight, Shape::Straight) => {
                distance_to_segment([points[0], points[2]], points[1]) <= noise
            }
            (Shape::Arc(back), Shape::Arc(forth)) => {
                self.kink() <= tolerance && (forth + back * other.length() / one.length()).abs() <= tolerance
            }
            (Shape::Bezier(_), Shape::Bezier(_)) => {
                let are_splines = one.doubt != 0.0 && other.doubt != 0.0;
                self.kink() <= tolerance
                    && (are_splines || Ellipse::along(&[one.clone().reversed(), other.clone()]).is_some())
            }
            _ => false,
        }
    }
}
