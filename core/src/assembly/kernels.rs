//! The stencils, one band at a time. Each adds what the elements on one side of a line give to it.
//!
//! Node j of a run's shorter line meets node j of the longer one along the left side, and node
//! j + 1 along the right side. Such an edge has two elements of the run, except at the run's ends.

use super::shapes::Runs;
use crate::support::access::Access;
use crate::support::real::{Real, larger, smaller};
use crate::support::runner::{LANES, total};
use crate::support::target::IS_BARE_METAL;

/// Adds to each item of `out` a function of the matching items of `inputs`.
///
/// Most runs are short, so in place of a scalar tail the last block overlaps the one before it.
#[inline(always)]
fn add_each<const N: usize, I: Real, S: Real>(out: &mut [S], inputs: [&[I]; N], term: impl Fn([I; N]) -> S) {
    if IS_BARE_METAL {
        for (index, out) in out.iter_mut().enumerate() {
            *out += term(core::array::from_fn(|k| inputs.get(k).map_or(I::ZERO, |input| input.at(index))));
        }
        return;
    }
    match out.len() {
        8.. => add_blocks::<8, N, I, S>(out, inputs, term),
        4.. => add_blocks::<4, N, I, S>(out, inputs, term),
        _ => add_blocks::<1, N, I, S>(out, inputs, term),
    };
}

#[inline(always)]
fn add_blocks<const WIDTH: usize, const N: usize, I: Real, S: Real>(
    out: &mut [S],
    mut inputs: [&[I]; N],
    term: impl Fn([I; N]) -> S,
) -> Option<()> {
    let (len, last) = (out.len(), out.len().checked_sub(WIDTH)?);
    for input in &mut inputs {
        *input = input.get(..len)?;
    }
    let tail = block_sum::<WIDTH, N, I, S>(out, &inputs, last, &term)?;
    let mut start = 0;
    while start < last {
        let sum = block_sum::<WIDTH, N, I, S>(out, &inputs, start, &term)?;
        *out.get_mut(start..)?.first_chunk_mut()? = sum;
        start += WIDTH;
    }
    *out.last_chunk_mut()? = tail;
    Some(())
}

#[inline(always)]
fn block_sum<const WIDTH: usize, const N: usize, I: Real, S: Real>(
    out: &[S],
    inputs: &[&[I]; N],
    start: usize,
    term: &impl Fn([I; N]) -> S,
) -> Option<[S; WIDTH]> {
    let (mut sums, mut blocks) = (*out.get(start..)?.first_chunk()?, [[I::ZERO; WIDTH]; N]);
    for (block, input) in blocks.iter_mut().zip(inputs) {
        *block = *input.get(start..)?.first_chunk()?;
    }
    for (lane, sum) in sums.iter_mut().enumerate() {
        let mut values = [I::ZERO; N];
        values.iter_mut().zip(&blocks).for_each(|(value, block)| *value = block.at(lane));
        *sum += term(values);
    }
    Some(sums)
}

/// Adds the neighbouring line's values, each times the weight of its edge.
#[inline(always)]
pub(crate) fn couple<S: Real>(runs: &Runs<'_, S>, other: &[S], out: &mut [S]) {
    for run in runs.iter() {
        let [_, right, left, _] = run.shape;
        let (both_left, both_right) = (left + left, right + right);
        let x = other.span(run.other.0, run.other.1);
        match (out.span_mut(run.own.0, run.own.1), x) {
            ([only], &[x0, x1]) => *only += left * x0 + right * x1,
            ([first, inner @ .., last], &[x0, ..]) => {
                let along_right = if run.is_short { x.after(2) } else { x };
                add_each(inner, [x.after(1), along_right], |[a, b]| both_left * a + both_right * b);
                let end = x.at(x.len() - 1);
                if run.is_short {
                    *first += left * x0 + both_right * x.at(1usize);
                    *last += both_left * x.at(x.len().saturating_sub(2)) + right * end;
                } else {
                    *first += left * x0;
                    *last += right * end;
                }
            }
            _ => {}
        }
    }
}

/// Adds `factor` times the stiffness applied to a vector, as sums of w (u_i - u_j).
#[inline(always)]
pub(crate) fn apply<I: Real, S: Real>(runs: &Runs<'_, S>, factor: S, own: &[I], other: &[I], out: &mut [S]) {
    for run in runs.iter() {
        let (base, right, left) = (factor * run.shape[0], factor * run.shape[1], factor * run.shape[2]);
        let (both_left, both_right) = (left + left, right + right);
        let (u, x) = (own.span(run.own.0, run.own.1), other.span(run.other.0, run.other.1));
        let at = |values: &[I], index: usize| values.at(index).cast::<S>();
        match out.span_mut(run.own.0, run.own.1) {
            [only] => *only += left * (at(u, 0) - at(x, 0)) + right * (at(u, 0) - at(x, 1)),
            [first, inner @ .., last] => {
                let along_right = if run.is_short { x.after(2) } else { x };
                add_each(
                    inner,
                    [u, u.after(1), u.after(2), x.after(1), along_right],
                    #[inline(always)]
                    |[before, u, behind, a, b]| {
                        let u = u.cast::<S>();
                        base * ((u - before.cast()) + (u - behind.cast()))
                            + (both_left * (u - a.cast()) + both_right * (u - b.cast()))
                    },
                );
                let (end, other_end) = (run.own.1 - 1, run.other.1 - 1);
                let (u0, u1) = (at(u, 0), at(u, end));
                let mut head = base * (u0 - at(u, 1)) + left * (u0 - at(x, 0));
                let mut tail = base * (u1 - at(u, end - 1)) + right * (u1 - at(x, other_end));
                if run.is_short {
                    head += both_right * (u0 - at(x, 1));
                    tail += both_left * (u1 - at(x, end));
                }
                *first += head;
                *last += tail;
            }
            [] => {}
        }
    }
}

/// Adds to each of a run's nodes on one line what its elements give it, from what one element
/// gives its apex, its left and its right corner.
#[inline(always)]
pub(crate) fn spread<S: Real>(out: &mut [S], is_short: bool, [apex, left, right]: [S; 3]) {
    match out {
        [only] => *only += apex,
        [first, inner @ .., last] => {
            let all = apex + left + right;
            inner.iter_mut().for_each(|out| *out += all);
            *first += if is_short { apex + right } else { left };
            *last += if is_short { apex + left } else { right };
        }
        [] => {}
    }
}

/// Sums over elements.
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

    #[inline(always)]
    pub(crate) fn add_band<T: Real>(&mut self, runs: &Runs<'_, T>, own: &[T], other: &[T]) {
        let third = runs.area_scale() / 3.0;
        for run in runs.iter() {
            let [base, right, left, area] = run.shape;
            let (own, other) = (own.span(run.own.0, run.own.1), other.span(run.other.0, run.other.1));
            let (short, long) = if run.is_short { (own, other) } else { (other, own) };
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

/// The energy, the sum of the corners' values and the sum of the apexes' squares.
#[inline(always)]
fn elements<T: Real>([apexes, lefts, rights]: [&[T]; 3], [base, right, left]: [T; 3]) -> [T; 3] {
    let element = |a: T, b: T, c: T| {
        let energy = base * ((b - c) * (b - c)) + right * ((a - c) * (a - c)) + left * ((a - b) * (a - b));
        [energy, a + b + c, a * a]
    };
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
