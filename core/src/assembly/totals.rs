//! Sums over the elements of a level.

use super::runs::{Run, Runs};
use super::varying::BandWeights;
use crate::support::access::Access;
use crate::support::real::{Real, larger, smaller};
use crate::support::runner::{LANES, dot, total};
use crate::support::target::inline_unless_bare_metal;
use crate::support::vector::{Along, Has, Nodes};
use core::hint::select_unpredictable;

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

    /// `lines` are the own and the other one.
    #[inline(always)]
    pub(crate) fn add_band<T: Real>(&mut self, runs: &Runs<'_, T>, lines: [Along<'_, T>; 2]) {
        let (mut sums, mut squares) = ([T::ZERO; LANES], [T::ZERO; LANES]);
        for run in runs.iter() {
            let (edges, inputs @ [short, _]) = rows(&run, lines);
            if let Some(BandWeights { base, right, left }) = runs.weights(&run) {
                Nodes { edges, inputs: [short], weights: [base, right, left] }.sum(
                    &mut squares,
                    #[inline(always)]
                    |has, [[_, u, _]], [a, b, c]| (has.own * (a[1] + b[1] + c[1])) * u * u,
                );
                for (on_own, (values, start), within) in
                    [(true, lines[0], run.own), (false, lines[1], run.other)]
                {
                    self.integral +=
                        dot(runs.masses(&run, on_own).unwrap_or_default(), values.after(start + within.0));
                }
                continue;
            }
            let [base, right, left, area] = run.shape;
            let (all, area) = (base + right + left, area.magnitude());
            Nodes { edges, inputs: [short], weights: [] }.sum(
                &mut squares,
                #[inline(always)]
                move |has, [[_, u, _]], []| ((has.own + has.behind) * all) * u * u,
            );
            Nodes { edges, inputs, weights: [] }.sum(
                &mut sums,
                #[inline(always)]
                move |has, [[_, apex, beside], [_, left, right]], []| {
                    (has.own * area) * (apex + left + right) + (has.behind * area) * (apex + beside + right)
                },
            );
        }
        self.energy += band_energy(runs, lines);
        self.integral += runs.area_scale() / 3.0 * total(sums).wide();
        self.roughness += total(squares).wide();
    }
}

/// The edges of a run's shorter row, and that row and the longer one.
#[inline(always)]
fn rows<'a, T>(run: &Run<T>, [(values, own), (_, other)]: [Along<'a, T>; 2]) -> (usize, [Along<'a, T>; 2]) {
    let (own, other) = (own + run.own.0, other + run.other.0);
    let short = select_unpredictable(run.is_short, own, other);
    (run.band(), [(values, short), (values, own + other - short)])
}

inline_unless_bare_metal! {
    /// The sum of w (u_i - u_j)^2 over the elements between two lines of one vector.
    pub(crate) fn band_energy<T: Real>(runs: &Runs<'_, T>, lines: [Along<'_, T>; 2]) -> f64 {
        // The weight comes first, so that a zero meets no square that has overflowed.
        let edge = |weight: T, a: T, b: T| weight * (a - b) * (a - b);
        let mut lanes = [T::ZERO; LANES];
        for run in runs.iter() {
            let ((edges, inputs), [base, right, left, _]) = (rows(&run, lines), run.shape);
            match runs.weights(&run) {
                Some(own) => Nodes { edges, inputs, weights: [own.base, own.right, own.left] }.sum(
                    &mut lanes,
                    #[inline(always)]
                    move |Has { own, .. }, [[_, a, _], [_, b, c]], [base, right, left]| {
                        edge(own * base[1], b, c) + edge(own * right[1], a, c) + edge(own * left[1], a, b)
                    },
                ),
                None => Nodes { edges, inputs, weights: [] }.sum(
                    &mut lanes,
                    #[inline(always)]
                    move |Has { before, own, behind }, [[_, a, beside], [_, b, c]], []| {
                        (edge(own * base, b, c) + edge(behind * base, a, beside))
                            + (edge((own + behind) * right, a, c) + edge((own + before) * left, a, b))
                    },
                ),
            }
        }
        total(lanes).wide()
    }
}
