//! The kernel's map of a curved triangle.
//!
//! A side from a to b adds `l_a l_b q(t)` to the straight map, where `t = (1 + l_b - l_a) / 2` and
//! `t (1 - t) q(t)` is the side's offset from its chord.

use super::Stroke;
use crate::geometry::{Point, minus, moved, scaled, signed_area};

/// A curved triangle is sound if its map nowhere shrinks areas to less than this.
pub(crate) const LEAST_JACOBIAN: f64 = 0.3;

/// The Jacobian is sampled on a lattice with so many steps to a side.
const STEPS: usize = 4;

/// The point with barycentric coordinates `l`.
pub(crate) fn curved_point(sides: &[Stroke; 3], l: [f64; 3]) -> Point {
    let mut point = moved(moved(sides[0].ends[0], sides[0].chord(), l[1]), sides[2].chord(), -l[2]);
    for (a, side) in sides.iter().enumerate().filter(|(_, side)| !side.is_straight()) {
        let b = (a + 1) % 3;
        point = moved(point, quotient(side, 0.5 * (1.0 + l[b] - l[a]))[0], l[a] * l[b]);
    }
    point
}

/// The least Jacobian of the map, over that of the straight triangle.
pub(crate) fn least_jacobian(sides: &[Stroke; 3]) -> f64 {
    if sides.iter().all(Stroke::is_straight) {
        return 1.0;
    }
    let corners = sides.each_ref().map(|side| minus(side.ends[0], sides[0].ends[0]));
    let tables = sides.each_ref().map(|side| -> [_; 2 * STEPS + 1] {
        std::array::from_fn(|k| quotient(side, k as f64 / (2 * STEPS) as f64))
    });
    let jacobian = |steps: [usize; 3]| {
        // The map's derivatives by the three coordinates span its tangent triangle.
        let mut slopes = corners;
        for (a, table) in tables.iter().enumerate() {
            let b = (a + 1) % 3;
            let [q, q_slope] = table[STEPS + steps[b] - steps[a]];
            let [l_a, l_b] = [a, b].map(|k| steps[k] as f64 / STEPS as f64);
            slopes[a] = moved(moved(slopes[a], q, l_b), q_slope, -0.5 * l_a * l_b);
            slopes[b] = moved(moved(slopes[b], q, l_a), q_slope, 0.5 * l_a * l_b);
        }
        signed_area(slopes)
    };
    let lattice = (0..=STEPS).flat_map(|i| (0..=STEPS - i).map(move |j| [i, j, STEPS - i - j]));
    lattice.map(jacobian).fold(f64::INFINITY, f64::min) / signed_area(corners)
}

/// q and its derivative, which is not needed at the ends.
fn quotient(side: &Stroke, t: f64) -> [Point; 2] {
    let [step, velocity] = side.motion(t);
    let (offset, slope) = (moved(step, side.chord(), -t), minus(velocity, side.chord()));
    if t == 0.0 || t == 1.0 {
        return [scaled(slope, 1.0 - 2.0 * t), [0.0; 2]];
    }
    let factor = (t * (1.0 - t)).recip();
    let q = scaled(offset, factor);
    [q, scaled(moved(slope, q, 2.0 * t - 1.0), factor)]
}
