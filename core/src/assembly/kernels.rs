//! The stencils, one band at a time. Each adds what the elements on one side of a line give to it.
//!
//! Node j of a run's shorter line meets node j of the longer one along the left side, and node
//! j + 1 along the right side. Such an edge has two elements of the run, except at the run's ends.

use super::runs::Runs;
use super::varying::BandWeights;
use crate::support::access::Access;
use crate::support::real::Real;
use crate::support::vector::add_each;

/// Adds the neighbouring line's values, each times the weight of its edge.
#[inline(always)]
pub(crate) fn couple<S: Real>(runs: &Runs<'_, S>, other: &[S], out: &mut [S]) {
    for run in runs.iter() {
        let x = other.span(run.other.0, run.other.1);
        if let Some(weights) = runs.weights(&run) {
            couple_varying(&weights, run.is_short, x, out.span_mut(run.own.0, run.own.1));
            continue;
        }
        let [_, right, left, _] = run.shape;
        let (both_left, both_right) = (left + left, right + right);
        match (out.span_mut(run.own.0, run.own.1), x) {
            ([only], &[x0, x1]) => *only += left * x0 + right * x1,
            ([first, inner @ .., last], &[x0, ..]) => {
                let along_right = if run.is_short { x.after(2) } else { x };
                add_each(inner, [x.after(1), along_right], [], |[a, b], []| both_left * a + both_right * b);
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

#[inline(always)]
fn couple_varying<S: Real>(weights: &BandWeights<'_, S>, is_short: bool, x: &[S], out: &mut [S]) {
    let &BandWeights { right, left, .. } = weights;
    let (out, inputs) = match out {
        [first, inner @ .., last] if !is_short => {
            *first += left.at(0usize) * x.at(0usize);
            *last += right.at(inner.len()) * x.at(inner.len());
            (inner, [left.after(1), x.after(1), right, x])
        }
        all => (all, [left, x, right, x.after(1)]),
    };
    add_each(out, inputs, [], |[left, a, right, b], []: [S; 0]| left * a + right * b);
}

#[inline(always)]
fn apply_varying<I: Real, S: Real>(
    weights: &BandWeights<'_, S>,
    is_short: bool,
    factor: S,
    [u, x]: [&[I]; 2],
    out: &mut [S],
) {
    let &BandWeights { base, right, left, .. } = weights;
    let len = left.len();
    // Each edge of a node, as where its nodes start, their far ends, and their weights.
    let edges = match is_short {
        true => (0, [x, x.after(1)], [left, right]),
        false => (0, [x, u.after(1)], [left, base]),
    };
    for (start, [a, b], [first, second]) in
        [edges, (1, [x, u], [right, base])].into_iter().take(2 - usize::from(is_short))
    {
        add_each(
            out.span_mut(start, len),
            [u.after(start), a, b],
            [first, second],
            #[inline(always)]
            |[u, a, b], [first, second]| {
                factor * (first * (u.cast::<S>() - a.cast()) + second * (u.cast::<S>() - b.cast()))
            },
        );
    }
}

/// Adds `factor` times the stiffness applied to a vector, as sums of w (u_i - u_j).
#[inline(always)]
pub(crate) fn apply<I: Real, S: Real>(runs: &Runs<'_, S>, factor: S, own: &[I], other: &[I], out: &mut [S]) {
    for run in runs.iter() {
        let (base, right, left) = (factor * run.shape[0], factor * run.shape[1], factor * run.shape[2]);
        let (both_left, both_right) = (left + left, right + right);
        let (u, x) = (own.span(run.own.0, run.own.1), other.span(run.other.0, run.other.1));
        if let Some(weights) = runs.weights(&run) {
            apply_varying(&weights, run.is_short, factor, [u, x], out.span_mut(run.own.0, run.own.1));
            continue;
        }
        let at = |values: &[I], index: usize| values.at(index).cast::<S>();
        match out.span_mut(run.own.0, run.own.1) {
            [only] => *only += left * (at(u, 0) - at(x, 0)) + right * (at(u, 0) - at(x, 1)),
            [first, inner @ .., last] => {
                let along_right = if run.is_short { x.after(2) } else { x };
                add_each(
                    inner,
                    [u, u.after(1), u.after(2), x.after(1), along_right],
                    [],
                    #[inline(always)]
                    |[before, u, behind, a, b], []| {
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
