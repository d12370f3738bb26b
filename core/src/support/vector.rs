//! Loops over short slices, in blocks that compile to vector instructions.

use super::access::Access;
use super::real::Real;
use super::target::IS_BARE_METAL;

/// Adds to each item of `out` a function of the matching items of `inputs` and `weights`.
///
/// Most runs are short, so in place of a scalar tail the last block overlaps the one before it.
#[inline(always)]
pub(crate) fn add_each<const N: usize, const M: usize, I: Real, S: Real>(
    out: &mut [S],
    inputs: [&[I]; N],
    weights: [&[S]; M],
    term: impl Fn([I; N], [S; M]) -> S,
) {
    if IS_BARE_METAL {
        for (index, out) in out.iter_mut().enumerate() {
            *out += term(inputs.map(|input| input.at(index)), weights.map(|weight| weight.at(index)));
        }
        return;
    }
    match out.len() {
        8.. => add_blocks::<8, N, M, I, S>(out, inputs, weights, term),
        4.. => add_blocks::<4, N, M, I, S>(out, inputs, weights, term),
        _ => add_blocks::<1, N, M, I, S>(out, inputs, weights, term),
    };
}

#[inline(always)]
fn add_blocks<const WIDTH: usize, const N: usize, const M: usize, I: Real, S: Real>(
    out: &mut [S],
    mut inputs: [&[I]; N],
    mut weights: [&[S]; M],
    term: impl Fn([I; N], [S; M]) -> S,
) -> Option<()> {
    let (len, last) = (out.len(), out.len().checked_sub(WIDTH)?);
    for input in &mut inputs {
        *input = input.get(..len)?;
    }
    for weight in &mut weights {
        *weight = weight.get(..len)?;
    }
    let tail = block_sum::<WIDTH, N, M, I, S>(out, &inputs, &weights, last, &term)?;
    let mut start = 0;
    while start < last {
        let sum = block_sum::<WIDTH, N, M, I, S>(out, &inputs, &weights, start, &term)?;
        *out.get_mut(start..)?.first_chunk_mut()? = sum;
        start += WIDTH;
    }
    *out.last_chunk_mut()? = tail;
    Some(())
}

#[inline(always)]
fn block_sum<const WIDTH: usize, const N: usize, const M: usize, I: Real, S: Real>(
    out: &[S],
    inputs: &[&[I]; N],
    weights: &[&[S]; M],
    start: usize,
    term: &impl Fn([I; N], [S; M]) -> S,
) -> Option<[S; WIDTH]> {
    let mut sums: [S; WIDTH] = *out.get(start..)?.first_chunk()?;
    let (inputs, weights) = (blocks::<WIDTH, N, I>(inputs, start)?, blocks::<WIDTH, M, S>(weights, start)?);
    for (index, sum) in sums.iter_mut().enumerate() {
        *sum += term(lane(&inputs, index), lane(&weights, index));
    }
    Some(sums)
}

#[inline(always)]
fn blocks<const WIDTH: usize, const N: usize, S: Real>(
    arrays: &[&[S]; N],
    start: usize,
) -> Option<[[S; WIDTH]; N]> {
    let mut blocks = [[S::ZERO; WIDTH]; N];
    for (block, array) in blocks.iter_mut().zip(arrays) {
        *block = *array.get(start..)?.first_chunk()?;
    }
    Some(blocks)
}

#[inline(always)]
fn lane<const WIDTH: usize, const N: usize, S: Real>(blocks: &[[S; WIDTH]; N], index: usize) -> [S; N] {
    let mut values = [S::ZERO; N];
    values.iter_mut().zip(blocks).for_each(|(value, block)| *value = block.at(index));
    values
}
