//! Exact solves along one line.
//!
//! A *held* end belongs to the frame or has Dirichlet data: its value is given, not solved for.

use crate::support::access::Access;
use crate::support::real::Real;

/// Factors a line in place. On entry `couplings` has the weight from each node to the next, and
/// `pivots` the rest of each node's diagonal; they leave as multipliers and inverse pivots.
///
/// Pivots are built from sums, never differences, so that thin triangles lose no digits.
#[inline(always)]
pub(crate) fn factor<S: Real>(couplings: &mut [S], pivots: &mut [S], held_first: bool) {
    let mut nodes = couplings.iter_mut().zip(pivots);
    let mut carried = S::ZERO;
    if held_first && let Some((coupling, pivot)) = nodes.next() {
        (carried, *pivot) = (*coupling, S::ONE);
    }
    // Along a run the recurrence soon reaches a fixed point, which saves the divisions.
    let (mut settled, mut result) = (None, (S::ZERO, S::ZERO));
    for (coupling, pivot) in nodes {
        let input = (*coupling, *pivot);
        if settled != Some(input) {
            let grounded = *pivot + carried;
            let inverse = S::ONE / (grounded + *coupling);
            result = (*coupling * inverse, inverse);
            let before = core::mem::replace(&mut carried, result.0 * grounded);
            let is_still = (carried - before).magnitude() <= S::of(S::ULP) * carried.magnitude();
            settled = is_still.then_some(input);
        }
        (*coupling, *pivot) = result;
    }
}

/// Solves in place. The held ends of `line` come in with their values, and keep them.
#[inline(always)]
pub(crate) fn solve<S: Real>(multipliers: &[S], pivots: &[S], held: [bool; 2], line: &mut [S]) {
    let (Some(&first), Some(&last)) = (line.first(), line.last()) else {
        return;
    };
    let inner = line.len() - 1;
    let multipliers = multipliers.span(0, inner);

    // The forward sweep also divides by the pivots, so that all memory is read in rising order.
    let (blocks, rest) = line.span_mut(1, inner).as_chunks_mut::<4>();
    let (multiplier_blocks, multiplier_rest) = multipliers.as_chunks::<4>();
    let (pivot_blocks, pivot_rest) = pivots.span(1, inner).as_chunks::<4>();
    let mut carried = first;
    for ((block, &m), d) in blocks.iter_mut().zip(multiplier_blocks).zip(pivot_blocks) {
        let x = recur(*block, m, carried);
        (*block, carried) = ([x[0] * d[0], x[1] * d[1], x[2] * d[2], x[3] * d[3]], x[3]);
    }
    for ((value, &multiplier), &pivot) in rest.iter_mut().zip(multiplier_rest).zip(pivot_rest) {
        carried = *value + multiplier * carried;
        *value = carried * pivot;
    }
    line.put(0usize, first * pivots.at(0usize));

    carried = if held[1] { last } else { line.at(inner) };
    line.put(inner, carried);
    let (blocks, rest) = line.span_mut(0, inner).as_chunks_mut::<4>();
    for (value, &multiplier) in rest.iter_mut().zip(multiplier_rest).rev() {
        carried = *value + multiplier * carried;
        *value = carried;
    }
    for (b, m) in blocks.iter_mut().zip(multiplier_blocks).rev() {
        let [x3, x2, x1, x0] = recur([b[3], b[2], b[1], b[0]], [m[3], m[2], m[1], m[0]], carried);
        (*b, carried) = ([x0, x1, x2, x3], x0);
    }
    if held[0] {
        line.put(0usize, first);
    }
}

/// Four steps of x = b + m x. The last is found apart from the others, so that the next block
/// waits for one multiplication and one addition only.
#[inline(always)]
fn recur<S: Real>(b: [S; 4], m: [S; 4], before: S) -> [S; 4] {
    let (b1, m1) = (b[1] + m[1] * b[0], m[1] * m[0]);
    let (b3, m3) = (b[3] + m[3] * b[2], m[3] * m[2]);
    let x1 = b1 + m1 * before;
    [b[0] + m[0] * before, x1, b[2] + m[2] * x1, (b3 + m3 * b1) + (m3 * m1) * before]
}
