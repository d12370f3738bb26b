//! The seam for threads and vector instructions.
//!
//! Work is cut into jobs by its size alone, and their results are merged in order, so neither the
//! thread count nor the vector width changes a bit of the result.

use super::access::{Access, cut};
use super::real::Real;
use super::target::{IS_BARE_METAL, with_vectors};

/// No pass has more jobs than this.
pub(crate) const MAX_JOBS: usize = 256;
/// A job of fewer values would not pay for handing it to a thread.
pub(crate) const MIN_JOB: usize = 1 << 14;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Runner {
    pub(crate) parallel: bool,
    pub(crate) vectorized: bool,
}

impl Runner {
    /// Runs the jobs and merges their results. Mark `work` `#[inline(always)]` to have it compiled
    /// for AVX2 as well.
    #[inline]
    pub(crate) fn fold<J: Send, R: Send>(
        self,
        jobs: impl ExactSizeIterator<Item = J>,
        work: impl Fn(J) -> R + Sync,
        start: R,
        merge: impl FnMut(R, R) -> R,
    ) -> R {
        let work = |job| {
            self.call(
                #[inline(always)]
                || work(job),
            )
        };
        #[cfg(feature = "rayon")]
        if self.parallel && jobs.len() > 1 && rayon::current_num_threads() > 1 {
            return on_threads(jobs, work, start, merge);
        }
        jobs.map(work).fold(start, merge)
    }

    /// Runs `work` on this thread, in a function of its own, which leaves its loops all the registers.
    #[inline(never)]
    pub(crate) fn call<R>(self, work: impl FnOnce() -> R) -> R {
        with_vectors(self.vectorized, work)
    }

    /// Gives each job a piece of `target`, and the index at which it starts. An item is as much work
    /// as `cost` slots are.
    #[inline]
    pub(crate) fn each_piece<A: Send>(
        self,
        mut target: &mut [A],
        cost: usize,
        work: impl Fn(usize, &mut [A]) + Sync,
    ) {
        if IS_BARE_METAL {
            return work(0, target);
        }
        let (jobs, size) = pieces(target.len(), cost);
        let jobs = (0..jobs).map(|job| (job * size, cut(&mut target, size)));
        self.fold(
            jobs,
            #[inline(always)]
            |(start, piece)| work(start, piece),
            (),
            |(), ()| (),
        );
    }

    /// Changes each item of `target` by the matching item of `source`.
    pub(crate) fn zip<A: Real, B: Real>(
        self,
        target: &mut [A],
        source: &[B],
        change: impl Fn(&mut A, B) + Sync,
    ) {
        self.each_piece(
            target,
            1,
            #[inline(always)]
            |start, target| {
                for (item, &other) in target.iter_mut().zip(source.after(start)) {
                    change(item, other);
                }
            },
        );
    }

    pub(crate) fn clear<A: Real>(self, target: &mut [A]) {
        self.each_piece(target, 1, |_, target| target.fill(A::ZERO));
    }

    /// Runs two tasks, side by side if they are large and there are threads.
    #[inline(always)]
    pub(crate) fn join(self, is_large: bool, first: impl FnOnce() + Send, second: impl FnOnce() + Send) {
        #[cfg(feature = "rayon")]
        if self.parallel && is_large {
            rayon::join(first, second);
            return;
        }
        let _ = is_large;
        first();
        second();
    }

    pub(crate) fn dot<A: Real, B: Real>(self, a: &[A], b: &[B]) -> f64 {
        let (jobs, size) = pieces(a.len(), 1);
        self.fold(
            (0..jobs).map(|job| job * size),
            #[inline(always)]
            |start| {
                let a = a.after(start);
                dot(a.get(..size).unwrap_or(a), b.after(start))
            },
            0.0,
            |sum, part| sum + part,
        )
    }
}

fn pieces(len: usize, cost: usize) -> (usize, usize) {
    let size = len.div_ceil(MAX_JOBS).max(2 * MIN_JOB / cost);
    (len.div_ceil(size), size)
}

#[cfg(feature = "rayon")]
#[inline(never)]
fn on_threads<J: Send, R: Send>(
    jobs: impl Iterator<Item = J>,
    work: impl Fn(J) -> R + Sync,
    start: R,
    merge: impl FnMut(R, R) -> R,
) -> R {
    use rayon::prelude::*;
    let mut slots = heapless::Vec::<_, MAX_JOBS>::new();
    for job in jobs {
        let stored = slots.push((Some(job), None));
        debug_assert!(stored.is_ok());
    }
    (slots.par_iter_mut()).for_each(|(job, result)| *result = job.take().map(&work));
    let results = slots.iter_mut().filter_map(|(_, result)| result.take());
    results.fold(start, merge)
}

/// Sums run in this many interleaved lanes on every target.
pub(crate) const LANES: usize = 8;

#[inline]
pub(crate) fn total<T: Real>([a, b, c, d, e, f, g, h]: [T; LANES]) -> T {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// The dot product over the length of `a`, in its precision.
#[inline(always)]
pub(crate) fn dot<A: Real, B: Real>(a: &[A], b: &[B]) -> f64 {
    let (a_blocks, a_rest) = a.as_chunks::<LANES>();
    let mut lanes = [A::ZERO; LANES];
    for (a, b) in a_blocks.iter().zip(b.as_chunks::<LANES>().0) {
        for ((lane, &a), &b) in lanes.iter_mut().zip(a).zip(b) {
            *lane += a * b.cast();
        }
    }
    let mut sum = total(lanes);
    for (&a, &b) in a_rest.iter().zip(b.after(a.len() - a_rest.len())) {
        sum += a * b.cast();
    }
    sum.wide()
}
