//! What a curved side needs for the flux through it to be exact.
//!
//! Along a straight side, the flux of a source and that of a Neumann condition are both even. Along a curve they
//! follow the area that it sweeps and its length, so the stream function gets what those two differ from even.

use crate::mesh::bend::{Bend, Taylor};
use crate::support::access::{Access, NONE};
use crate::support::geometry::{Point, cross, dot, minus, plus, times};
use bytemuck::{Pod, Zeroable};

/// The rates of the area and the length are interpolated at so many points, which is exact to rounding on an arc.
const NODES: usize = 17;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Lift {
    /// In place of x and y, the area swept from the curve's start and the length, less their even parts.
    pub(crate) uneven: Bend,
    /// Between the curve and its chord, positive if the curve lies to the right.
    pub(crate) area: f64,
    pub(crate) length: f64,
}

/// The point of a curve at t from 0 to 1, from its start, and the velocity there.
pub(crate) fn motion(bend: &Bend, chord: Point, t: f64) -> [Point; 2] {
    let [back, forth] = bend.shift_slopes(1.0 - t, t);
    [plus(times(t, chord), bend.shift(1.0 - t, t)), plus(chord, minus(forth, back))]
}

impl Lift {
    pub(crate) fn new(bend: &Bend, chord: Point) -> Self {
        // In s = 2t - 1. These nodes crowd toward the ends, as Chebyshev's do.
        let (mut nodes, mut rates) = ([0.0; NODES], [[0.0; 2]; NODES]);
        for ((k, node), rate) in (0..NONE).zip(&mut nodes).zip(&mut rates) {
            let even = 2.0 * f64::from(k) / (NODES - 1) as f64 - 1.0;
            *node = 0.5 * even * (3.0 - even * even);
            let [point, velocity] = motion(bend, chord, 0.5 + 0.5 * *node);
            *rate = [0.25 * cross(point, velocity), 0.5 * libm::sqrt(dot(velocity, velocity))];
        }
        // Newton's divided differences, and from them the coefficients of the powers.
        for order in 1..NODES {
            for k in (order..NODES).rev() {
                let difference = minus(rates.at(k), rates.at(k - 1));
                rates.put(k, times(1.0 / (nodes.at(k) - nodes.at(k - order)), difference));
            }
        }
        for first in (0..NODES - 1).rev() {
            for k in first..NODES - 1 {
                let lower = minus(rates.at(k), times(nodes.at(first), rates.at(k + 1)));
                rates.put(k, lower);
            }
        }
        let (mut integrals, mut whole) = (Taylor::default(), [0.0; 2]);
        for ((power, integral), rate) in (1..NONE).zip(integrals.iter_mut().skip(1)).zip(rates) {
            *integral = times(1.0 / f64::from(power), rate);
            whole = plus(whole, times(f64::from(2 * (power % 2)), *integral));
        }
        Self { uneven: Bend::from_series(&integrals, 0.0), area: whole[0], length: whole[1] }
    }
}
