//! A curved edge, as a polynomial.
//!
//! The curve's offset from its chord is t (1 - t) q(s), with s = 2t - 1 running from -1 to 1. Arcs
//! take this form too: up to a third of a circle, their series is exact to rounding.

use super::cells::{Cell, Half, position};
use super::edges::EdgeTable;
use crate::problem::{Curve, Error, Form, Mesh};
use crate::support::access::{Access, Index, NONE};
use crate::support::geometry::{Point, between, dot, minus, plus, times};
use crate::support::lanes::Floats;
use crate::support::linked::CURVES;
use crate::support::real::Real;
use bytemuck::{Pod, Zeroable};
use core::f64::consts::TAU;

const COEFFICIENTS: usize = 16;
const MOST_CONTROL_POINTS: usize = 8;
const WIDEST_ARC: f64 = TAU / 3.0 * (1.0 + 1e-6);

/// The offset of one curved edge from its chord.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Bend {
    /// Of q, from the constant up. Those past `len` are negligible.
    coefficients: [Point; COEFFICIENTS],
    /// What the tangent at each end adds to the chord from that end.
    leaving: [Point; 2],
    len: u64,
}

/// A curve's Taylor coefficients in s. The first two cancel against the chord, and are not used.
pub(crate) type Taylor = [Point; COEFFICIENTS + 2];

impl Bend {
    /// `None` for a curve that the kernel does not take.
    pub fn new(curve: &Curve<'_>, [from, to]: [Point; 2]) -> Option<Self> {
        let chord = minus(to, from);
        let taylor = match curve.form {
            Form::Arc(angle) if angle.abs() <= WIDEST_ARC => arc(chord, 0.5 * angle),
            Form::Bezier(inner) if inner.len() <= MOST_CONTROL_POINTS => bezier(from, inner, chord),
            _ => return None,
        };
        let bend = Self::from_series(&taylor, 1e-32 * dot(chord, chord));
        dot(bend.leaving[0], bend.leaving[1]).is_finite().then_some(bend)
    }

    /// The highest coefficients are left out while their squares are negligible.
    #[inline(always)]
    pub(crate) fn from_series(taylor: &Taylor, negligible: f64) -> Self {
        let mut bend = Self::zeroed();
        // Divides by (1 - s^2) / 4, from the highest power down.
        for power in (0..COEFFICIENTS).rev() {
            let above = bend.coefficients.get(power + 2).copied().unwrap_or_default();
            let own = minus(above, times(4.0, taylor.at(power + 2)));
            bend.coefficients.put(power, own);
            let is_negligible = dot(own, own) <= negligible;
            if bend.len == 0 && !is_negligible {
                bend.len = power as u64 + 1;
            }
        }
        bend.leaving = [bend.at(-1.0), bend.at(1.0)];
        bend
    }

    /// q(s).
    #[inline]
    pub(crate) fn at(&self, s: f64) -> Point {
        // The even and the odd powers are summed apart, which halves the wait for each product.
        let pairs = self.coefficients.as_chunks::<2>().0.iter().take((self.len as usize).div_ceil(2));
        let step = |[even, odd]: [Point; 2], &[a, b]: &[Point; 2]| {
            [plus(times(s * s, even), a), plus(times(s * s, odd), b)]
        };
        let [even, odd] = pairs.rev().fold([[0.0; 2]; 2], step);
        plus(even, times(s, odd))
    }

    /// How far it moves the point of a triangle whose barycentric coordinates at its ends are these.
    #[inline]
    pub fn shift(&self, from: f64, to: f64) -> Point {
        times(from * to, self.at(to - from))
    }

    /// The derivatives of that by the two coordinates.
    pub fn shift_slopes(&self, from: f64, to: f64) -> [Point; 2] {
        let (s, coefficients) = (to - from, self.coefficients.iter().take(self.len as usize));
        let step = |[q, slope]: [Point; 2], &next| [plus(times(s, q), next), plus(times(s, slope), q)];
        let [q, slope] = coefficients.rev().fold([[0.0; 2]; 2], step);
        [minus(times(to, q), times(from * to, slope)), plus(times(from, q), times(from * to, slope))]
    }

    /// The shift and its two derivatives, at several points.
    #[inline(always)]
    pub(crate) fn jets(&self, from: Floats, to: Floats) -> [[Floats; 2]; 3] {
        let (s, both, mut q, mut slope) =
            (to - from, from * to, [Floats::zeroed(); 2], [Floats::zeroed(); 2]);
        for next in self.coefficients.iter().take(self.len as usize).rev() {
            slope = [s * slope[0] + q[0], s * slope[1] + q[1]];
            q = [s * q[0] + Floats::all(next[0]), s * q[1] + Floats::all(next[1])];
        }
        let slope = [both * slope[0], both * slope[1]];
        [
            [both * q[0], both * q[1]],
            [to * q[0] - slope[0], to * q[1] - slope[1]],
            [from * q[0] + slope[0], from * q[1] + slope[1]],
        ]
    }
}

fn arc(chord: Point, half_angle: f64) -> Taylor {
    let (along, across) = (times(0.5, chord), [0.5 * chord[1], -0.5 * chord[0]]);
    let mut taylor = Taylor::default();
    // The terms of sine and cosine, each over the half angle, which may be zero.
    let (mut term, mut sine) = (1.0, 1.0);
    for (power, coefficient) in (0..NONE).zip(&mut taylor).skip(2) {
        let is_even = power % 2 == 0;
        term *= if is_even { -half_angle } else { half_angle } / f64::from(power);
        sine += if is_even { 0.0 } else { term };
        *coefficient = times(term, if is_even { across } else { along });
    }
    taylor.map(|coefficient| times(1.0 / sine, coefficient))
}

fn bezier(from: Point, inner: &[Point], chord: Point) -> Taylor {
    let (mut points, degree) = ([[0.0; 2]; MOST_CONTROL_POINTS + 2], inner.len() + 1);
    points.iter_mut().skip(1).zip(inner).for_each(|(point, &control)| *point = minus(control, from));
    points.put(degree, chord);
    let mut taylor = Taylor::default();
    // Differences of control points are those of the derivative, and their means lead to its middle.
    for power in 1..=degree {
        let left = degree - power;
        let factor = 0.5 * (left + 1) as f64 / power as f64;
        for k in 0..=left {
            let difference = minus(points.at(k + 1), points.at(k));
            points.put(k, times(factor, difference));
        }
        let mut means = points;
        for len in (1..=left).rev() {
            for k in 0..len {
                let mean = between(means.at(k), means.at(k + 1), 0.5);
                means.put(k, mean);
            }
        }
        taylor.put(power, means[0]);
    }
    taylor
}

/// The curves along the cells' sides.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Bends<'a> {
    pub(crate) all: &'a [Bend],
    /// For each side of each cell: twice its curve's index, plus 1 if that runs against it; or
    /// `NONE`. Empty if the mesh has no curves.
    sides: &'a [u32],
}

impl<'a> Bends<'a> {
    pub(crate) fn new<T: Real>(
        mesh: &Mesh<'_, T>,
        cells: &[Cell],
        edges: &EdgeTable<'_>,
        all: &'a mut [Bend],
        sides: &'a mut [u32],
    ) -> Result<Self, Error> {
        sides.fill(NONE);
        for ((index, curve), bend) in (0..NONE).zip(mesh.curves).zip(&mut *all) {
            let refusal = Error::Curve { curve: index };
            let half = edges.find(cells, curve.ends).ok_or(refusal)?;
            *bend = Bend::new(curve, curve.ends.map(|end| position(mesh, end))).ok_or(refusal)?;
            for half in [half, half.twin(cells).unwrap_or(half)] {
                sides.put(half, 2 * index + u32::from(half.ends(cells) != curve.ends));
            }
        }
        Ok(Self { all, sides })
    }

    /// The index of a side's curve, and whether that runs against the side.
    pub(crate) fn along(&self, side: Half) -> Option<(u32, bool)> {
        let entry = *self.sides.get(Index::index(side)).filter(|&&entry| entry != NONE)?;
        Some((entry / 2, entry % 2 == 1))
    }

    /// The tangent at the start of a side, or at its end, from the chord that leaves there.
    pub(crate) fn tangent(&self, side: Half, at_end: bool, chord: Point) -> Point {
        let leaving = |(index, is_reversed): (u32, bool)| {
            Some(self.all.get(index as usize)?.leaving.at(usize::from(at_end != is_reversed)))
        };
        self.along(side)
            .filter(|_| CURVES.is_linked())
            .and_then(leaving)
            .map_or(chord, |leaving| plus(chord, leaving))
    }
}
