//! Sums over the elements of a level.

use super::runs::Runs;
use super::varying::BandWeights;
use crate::support::access::Access;
use crate::support::real::{Real, larger, smaller};
use crate::support::runner::{LANES, dot, total};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Totals {
    pub(crate) energy: f64,
    pub(crate) integral: f64,
    /// The sum of u^2 times the weights: what rounding u does to the energy, over its unit squared.
    pub(crate) roughness: f64,
    pub(crate) min: f64,
    pub(crate) max: f64,
}

impl Totals {
    pub(crate) const EMPTY: Self =
        Self { energy: 0.0, integral: 0.0, roughness: 0.0, min: f64::INFINITY, max: f64::NEG_INFINITY };

    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            energy: self.energy + other.energy,
            integral: self.integral + other.integral,
            roughness: self.roughness + other.roughness,
            min: smaller(self.min, other.min),
            max: larger(self.max, other.max),
        }
    }

    #[inline(always)]
    pub(crate) fn add_range<T: Real>(&mut self, values: &[T]) {
        let (blocks, rest) = values.as_chunks::<LANES>();
        if let Some(&first) = blocks.first() {
            let (mut least, mut most) = (first, first);
            for block in blocks {
                for ((least, most), &value) in least.iter_mut().zip(&mut most).zip(block) {
                    (*least, *most) = (smaller(*least, value), larger(*most, value));
                }
            }
            least.iter().chain(&most).for_each(|value| self.include(value.wide()));
        }
        rest.iter().for_each(|value| self.include(value.wide()));
    }

    #[inline]
    fn include(&mut self, value: f64) {
        (self.min, self.max) = (smaller(self.min, value), larger(self.max, value));
    }

    #[inline]
    fn add_varying<T: Real>(&mut self, weights: &BandWeights<'_, T>, short: &[T], long: &[T]) {
        let (mut energy, mut roughness) = (T::ZERO, T::ZERO);
        let corners = short.iter().zip(long).zip(long.after(1));
        for (((&a, &b), &c), ((&base, &right), &left)) in
            corners.zip(weights.base.iter().zip(weights.right).zip(weights.left))
        {
            energy += element_energy([base, right, left], a, b, c);
            roughness += (base + right + left) * (a * a);
        }
        self.energy += energy.wide();
        self.roughness += roughness.wide();
    }

    #[inline(always)]
    pub(crate) fn add_band<T: Real>(&mut self, runs: &Runs<'_, T>, own: &[T], other: &[T]) {
        let third = runs.area_scale() / 3.0;
        for run in runs.iter() {
            let [base, right, left, area] = run.shape;
            let (own, other) = (own.span(run.own.0, run.own.1), other.span(run.other.0, run.other.1));
            let (short, long) = if run.is_short { (own, other) } else { (other, own) };
            if let Some(weights) = runs.weights(&run) {
                self.add_varying(&weights, short, long);
                for (on_own, values) in [(true, own), (false, other)] {
                    self.integral += dot(runs.masses(&run, on_own).unwrap_or_default(), values);
                }
                continue;
            }
            let upright = [short, long, long.after(1)];
            let inverted = [long.after(1), short.after(1), short];
            for corners in [upright, inverted] {
                let [energy, sum, squares] = elements(corners, [base, right, left]);
                self.energy += energy.wide();
                self.integral += third * (area.magnitude().wide() * sum.wide());
                self.roughness += (base + right + left).wide() * squares.wide();
            }
        }
    }
}

#[inline(always)]
fn element_energy<T: Real>([base, right, left]: [T; 3], a: T, b: T, c: T) -> T {
    base * ((b - c) * (b - c)) + right * ((a - c) * (a - c)) + left * ((a - b) * (a - b))
}

/// The energy, the sum of the corners' values and the sum of the apexes' squares.
#[inline(always)]
fn elements<T: Real>([apexes, lefts, rights]: [&[T]; 3], weights: [T; 3]) -> [T; 3] {
    let element = |a: T, b: T, c: T| [element_energy(weights, a, b, c), a + b + c, a * a];
    let blocks = |values| <[T]>::as_chunks::<LANES>(values).0;
    let (mut sums, mut done) = ([T::ZERO; 3], 0);
    if apexes.len() >= LANES {
        let [mut energies, mut values, mut squares] = [[T::ZERO; LANES]; 3];
        for ((a, b), c) in blocks(apexes).iter().zip(blocks(lefts)).zip(blocks(rights)) {
            for lane in 0..LANES {
                let [energy, value, square] = element(a.at(lane), b.at(lane), c.at(lane));
                energies.add(lane, energy);
                values.add(lane, value);
                squares.add(lane, square);
            }
            done += LANES;
        }
        sums = [total(energies), total(values), total(squares)];
    }
    for ((&a, &b), &c) in apexes.after(done).iter().zip(lefts.after(done)).zip(rights.after(done)) {
        let [energy, value, square] = element(a, b, c);
        sums = [sums[0] + energy, sums[1] + value, sums[2] + square];
    }
    sums
}
