//! Loops over the nodes of a short row, in blocks that compile to vector instructions.
//!
//! Most rows are shorter than two blocks, so ends and tails would cost more than the rest. Here a
//! term is told where its node lies by factors of 0 and 1, and a block may run on past the row.

use super::access::Access;
use super::real::Real;
use super::runner::LANES;
use super::target::IS_BARE_METAL;
use core::ops::Range;

/// An array, and the place in it of a row's first node. What lies around the row must be finite.
pub(crate) type Along<'a, S> = (&'a [S], usize);

/// The values before a node, at it, and behind it.
pub(crate) type Around<S> = [S; 3];

/// Each is 1 if that node belongs to the row, and 0 if not. Past the row all are 0.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Has<S> {
    pub(crate) before: S,
    pub(crate) own: S,
    pub(crate) behind: S,
}

/// The nodes of a row that has so many edges, with the arrays that its terms read.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Nodes<'a, I, S, const N: usize, const M: usize> {
    pub(crate) edges: usize,
    pub(crate) inputs: [Along<'a, I>; N],
    pub(crate) weights: [Along<'a, S>; M],
}

/// What a node adds. It must be zero past the row.
pub(crate) trait Summand<I, S, const N: usize, const M: usize>:
    Fn(Has<S>, [Around<I>; N], [Around<S>; M]) -> S + Copy
{
}

impl<I, S, const N: usize, const M: usize, F> Summand<I, S, N, M> for F where
    F: Fn(Has<S>, [Around<I>; N], [Around<S>; M]) -> S + Copy
{
}

impl<I: Real, S: Real, const N: usize, const M: usize> Nodes<'_, I, S, N, M> {
    /// Adds each node's term to its item of `out`, from a given place on. It is faster if `out` goes
    /// on past the row.
    #[inline(always)]
    pub(crate) fn add_to(self, out: (&mut [S], usize), term: impl Summand<I, S, N, M>) {
        self.add::<{ usize::MAX }>(out, term);
    }

    /// Adds each node's term to one of some interleaved sums.
    #[inline(always)]
    pub(crate) fn sum(self, lanes: &mut [S; LANES], term: impl Summand<I, S, N, M>) {
        self.add::<{ LANES - 1 }>((lanes, 0), term);
    }

    /// A node's place in `out` is its index, less the bits that `KEPT` lacks.
    #[inline(always)]
    fn add<const KEPT: usize>(self, (out, first): (&mut [S], usize), term: impl Summand<I, S, N, M>) {
        let (mut start, len) = (0, self.edges + 1);
        if !IS_BARE_METAL && self.add_block::<KEPT>(0, masks(true, self.edges), (out, first), term).is_some()
        {
            if len <= LANES {
                return;
            }
            start = LANES;
            let inside = [[S::ONE; LANES]; 3];
            while start + LANES < len && self.add_block::<KEPT>(start, inside, (out, first), term).is_some() {
                start += LANES;
            }
            if self.add_block::<KEPT>(start, masks(false, self.edges - start), (out, first), term).is_some() {
                return;
            }
        }
        self.add_singly::<KEPT>(start, (out, first), term);
    }

    /// `None`, with nothing done, at the end of an array.
    #[inline(always)]
    fn add_block<const KEPT: usize>(
        &self,
        start: usize,
        [before, own, behind]: [[S; LANES]; 3],
        (out, first): (&mut [S], usize),
        term: impl Summand<I, S, N, M>,
    ) -> Option<()> {
        let (inputs, weights) = (blocks(&self.inputs, start)?, blocks(&self.weights, start)?);
        let out = out.get_mut(span::<LANES>(first + (start & KEPT)))?.first_chunk_mut::<LANES>()?;
        let mut sums = *out;
        for (lane, sum) in sums.iter_mut().enumerate() {
            let has = Has { before: before.at(lane), own: own.at(lane), behind: behind.at(lane) };
            *sum += term(has, around(&inputs, lane), around(&weights, lane));
        }
        *out = sums;
        Some(())
    }

    #[cfg_attr(not(target_os = "none"), cold, inline(never))]
    fn add_singly<const KEPT: usize>(
        self,
        from: usize,
        (out, first): (&mut [S], usize),
        term: impl Summand<I, S, N, M>,
    ) {
        let one_if = |holds| if holds { S::ONE } else { S::ZERO };
        for node in from..self.edges + 1 {
            let has = Has { before: one_if(node > 0), own: S::ONE, behind: one_if(node < self.edges) };
            out.add(
                first + (node & KEPT),
                term(has, singles(&self.inputs, node), singles(&self.weights, node)),
            );
        }
    }
}

/// The fields of [`Has`] for a block from whose start the row has so many edges.
#[inline(always)]
fn masks<S: Real>(is_first: bool, edges: usize) -> [[S; LANES]; 3] {
    let ramp = S::RAMP.after(LANES - edges.min(LANES));
    let block = |ramp: &[S]| ramp.first_chunk().copied().unwrap_or([S::ZERO; LANES]);
    let (own, behind) = (block(ramp), block(ramp.after(1)));
    let mut before = own;
    if is_first {
        let first = S::RAMP.after(LANES);
        before.iter_mut().zip(first).for_each(|(before, &first)| *before = *before * (S::ONE - first));
    }
    [before, own, behind]
}

/// For each array, the blocks that start one node early, on time and one node late.
#[inline(always)]
fn blocks<const N: usize, S: Real>(
    arrays: &[Along<'_, S>; N],
    start: usize,
) -> Option<[Around<[S; LANES]>; N]> {
    let mut blocks = [[[S::ZERO; LANES]; 3]; N];
    for (block, &(values, first)) in blocks.iter_mut().zip(arrays) {
        let window = values
            .get(span::<{ LANES + 2 }>((first + start).wrapping_sub(1)))?
            .first_chunk::<{ LANES + 2 }>()?;
        *block = [*window.first_chunk()?, *window.after(1).first_chunk()?, *window.last_chunk()?];
    }
    Some(blocks)
}

#[inline(always)]
fn around<const N: usize, S: Real>(blocks: &[Around<[S; LANES]>; N], lane: usize) -> [Around<S>; N] {
    let mut values = [[S::ZERO; 3]; N];
    for (value, [before, own, behind]) in values.iter_mut().zip(blocks) {
        *value = [before.at(lane), own.at(lane), behind.at(lane)];
    }
    values
}

#[inline(always)]
fn singles<const N: usize, S: Real>(arrays: &[Along<'_, S>; N], node: usize) -> [Around<S>; N] {
    let mut all = [[S::ZERO; 3]; N];
    for (around, &(values, first)) in all.iter_mut().zip(arrays) {
        let at = |index: usize| values.get(index).copied().unwrap_or(S::ZERO);
        *around = [at((first + node).wrapping_sub(1)), at(first + node), at(first + node + 1)];
    }
    all
}

/// Without its top bit an index needs no check for overflow, and -1 still lies outside any array.
#[inline(always)]
fn span<const LEN: usize>(start: usize) -> Range<usize> {
    let start = start & (usize::MAX >> 1);
    start..start + LEN
}
