//! Algebraic multigrid in a pool of fixed size.
//!
//! The matrix is coarsened until it is small, and then factored. How much each stage takes
//! depends on the values, so one that would not fit ends the coarsening, and the factorisation
//! makes do with what is left. The result is a symmetric positive preconditioner either way.

use super::aggregation::{Transfer, aggregate, galerkin, galerkin_scratch};
use super::cholesky::{Cholesky, Columns};
use super::matrix::Matrix;
use crate::support::access::Access;
use crate::support::linked::CYCLE;
use crate::support::real::Real;
use crate::support::workspace::{Arena, Word, Words};

/// A matrix of at most so many rows is factored, not coarsened.
pub(crate) const SMALL: usize = 3000;
/// The factor's entries for each row, on average, and in its longest column.
const FILL: usize = 64;
const LONGEST_COLUMN: usize = 512;
/// The pool's words for each further row: on well-shaped triangles, and on needles, whose groups are small.
const POOL_PER_ROW: [u64; 2] = [11, 24];
const MAX_STAGES: usize = 12;

/// The sizes of a coarsening step.
#[derive(Debug, Clone, Copy)]
struct Step {
    fine_rows: u32,
    rows: u32,
    entries: u32,
}

/// A coarse matrix with its vectors, and the interpolation from it.
struct Stage<'a, T> {
    transfer: Transfer<'a>,
    matrix: Matrix<'a, T>,
    b: &'a mut [T],
    x: &'a mut [T],
}

impl Step {
    fn words<T: Real>(&self) -> Words {
        Transfer::words(self.fine_rows.into())
            .and(Matrix::<T>::words(self.rows.into(), self.entries.into()))
            .and(Words::of::<T>(self.rows.into()).times(2))
    }

    fn stage<'a, T: Real>(&self, arena: &mut Arena<'a>) -> Stage<'a, T> {
        Stage {
            transfer: Transfer::new(self.fine_rows as usize, arena),
            b: arena.take(self.rows as usize),
            x: arena.take(self.rows as usize),
            matrix: Matrix::new(self.rows as usize, self.entries as usize, arena),
        }
    }
}

/// The code that only a large matrix needs. Firmware that never names it does not link it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Coarsening<T> {
    coarsen: fn(&Matrix<'_, T>, Arena<'_>, usize) -> Option<Step>,
    cycle: Cycle<T>,
}

type Cycle<T> = fn(&mut Amg<'_, T>, &Matrix<'_, T>, &[T], [&mut [T]; 2]);

impl<T: Real> Coarsening<T> {
    pub(crate) const FULL: Self = Self { coarsen, cycle: |amg, top, b, x| amg.cycle_stages(top, b, x) };
    /// For at most [`SMALL`] rows, where it gives the same bits.
    pub(crate) const NONE: Self = Self {
        coarsen: |_, _, _| None,
        cycle: |amg, _, b, [x, _]| {
            if CYCLE.is_linked() {
                solve(amg.factor_entries, Arena(amg.pool), b, x)
            }
        },
    };
}

#[derive(Debug)]
pub(crate) struct Amg<'a, T> {
    cycle: Cycle<T>,
    pool: &'a mut [Word],
    steps: heapless::Vec<Step, MAX_STAGES>,
    factor_entries: usize,
    /// Whether a cycle is an exact solve.
    pub(crate) is_exact: bool,
}

const fn most_fill(rows: u64) -> u64 {
    let (dense, sparse) = (rows * rows.saturating_sub(1) / 2, rows * FILL as u64);
    if dense < sparse { dense } else { sparse }
}

const fn factor_words<T: Real>(rows: u64, entries: u64) -> Words {
    Cholesky::<T>::words(rows, entries).and(Cholesky::<T>::scratch(rows))
}

impl<'a, T: Real> Amg<'a, T> {
    /// For a mesh of so many triangles, of which so many are `round`, not needles.
    pub(crate) const fn words(rows: u64, triangles: u32, round: u32) -> Words {
        let small = if rows < SMALL as u64 { rows } else { SMALL as u64 };
        // A row has about two triangles, or fewer on a thin domain.
        let (large, needles) = (rows - small, triangles.saturating_sub(round) as u64);
        let on_needles = if needles < large { needles } else { large };
        let stages = POOL_PER_ROW[0] * large + (POOL_PER_ROW[1] - POOL_PER_ROW[0]) * on_needles;
        factor_words::<T>(small, most_fill(small)).array::<Word>(stages)
    }

    /// Takes a `pool` of so many words. What else `whole` holds serves as scratch meanwhile.
    pub(crate) fn new(
        top: &Matrix<'_, T>,
        pool: Words,
        coarsening: Coarsening<T>,
        whole: &mut Arena<'a>,
    ) -> Self {
        let (Coarsening { coarsen, cycle }, lent) = (coarsening, whole.0.len().saturating_sub(pool.get()));
        let (mut steps, mut arena) = (heapless::Vec::new(), whole.borrow());
        let mut last: Option<Matrix<'_, T>> = None;
        while !steps.is_full()
            && let Some(step) = coarsen(last.as_ref().unwrap_or(top), arena.borrow(), lent)
            && steps.push(step).is_ok()
        {
            last = Some(step.stage(&mut arena).matrix);
        }
        arena.try_take_last::<Word>(lent);
        let matrix = last.as_ref().unwrap_or(top);
        let rows = matrix.len();
        let spare = arena.0.len().saturating_sub(factor_words::<T>(rows as u64, 0).get());
        let mut factor_entries = most_fill(rows as u64) as usize;
        if factor_words::<T>(rows as u64, factor_entries as u64).get() > arena.0.len() {
            factor_entries = spare.saturating_sub(1) * size_of::<Word>() / (size_of::<T>() + 8);
        }
        let reserve = if rows > 2 * FILL { factor_entries / rows / 4 } else { 0 };
        let mut factor = Cholesky::<T>::new(rows, factor_entries, &mut arena);
        let is_exact = factor.factor(matrix, (LONGEST_COLUMN, reserve), arena) && steps.is_empty();
        Self { cycle, pool: whole.part(pool).0, steps, factor_entries, is_exact }
    }

    /// One V-cycle from zero, with a Gauss-Seidel sweep on each side.
    pub(crate) fn cycle(&mut self, top: &Matrix<'_, T>, b: &[T], x: &mut [T], scratch: &mut [T]) {
        (self.cycle)(self, top, b, [x, scratch]);
    }

    fn cycle_stages(&mut self, top: &Matrix<'_, T>, b: &[T], [x, scratch]: [&mut [T]; 2]) {
        let count = self.steps.len();
        for turn in 0..=2 * count {
            let (is_down, depth) = (turn <= count, turn.min(2 * count - turn));
            let mut arena = Arena(&mut *self.pool);
            let mut own = None;
            for step in self.steps.iter().take(depth) {
                own = Some(step.stage::<T>(&mut arena));
            }
            let (matrix, b, x) = match &mut own {
                Some(stage) => (&stage.matrix, &*stage.b, &mut *stage.x),
                None => (top, b, &mut *x),
            };
            match self.steps.get(depth).map(|step| step.stage::<T>(&mut arena)) {
                Some(coarse) if is_down => descend(matrix, b, x, scratch.span_mut(0, b.len()), coarse),
                Some(coarse) => ascend(matrix, b, x, &coarse),
                None => solve(self.factor_entries, arena, b, x),
            }
        }
    }
}

fn solve<T: Real>(factor_entries: usize, mut arena: Arena<'_>, b: &[T], x: &mut [T]) {
    x.iter_mut().zip(b).for_each(|(x, &b)| *x = b);
    Cholesky::<T>::new(x.len(), factor_entries, &mut arena).solve(x);
}

fn descend<T: Real>(matrix: &Matrix<'_, T>, b: &[T], x: &mut [T], residual: &mut [T], coarse: Stage<'_, T>) {
    matrix.sweep_forward(b, x, residual);
    coarse.b.fill(T::ZERO);
    for (&residual, shares) in residual.iter().zip(coarse.transfer.rows()) {
        shares.for_each(|(group, share)| coarse.b.add(group, T::of(share.into()) * residual));
    }
}

fn ascend<T: Real>(matrix: &Matrix<'_, T>, b: &[T], x: &mut [T], coarse: &Stage<'_, T>) {
    for (x, shares) in x.iter_mut().zip(coarse.transfer.rows()) {
        *x = shares.fold(*x, |sum, (group, share)| sum + T::of(share.into()) * coarse.x.at(group));
    }
    matrix.sweep_backward(b, x);
}

/// Builds the next stage at the front of `arena`, if that is needed and leaves room to factor it
/// without the last `lent` words.
#[inline(never)]
fn coarsen<T: Real>(matrix: &Matrix<'_, T>, mut arena: Arena<'_>, lent: usize) -> Option<Step> {
    let (fine_rows, room) = (matrix.len(), arena.0.len());
    if fine_rows <= SMALL {
        return None;
    }
    let mut early = arena.borrow();
    let (cutoffs, groups) = (early.try_take_last(fine_rows)?, early.try_take_last(fine_rows)?);
    let rows = aggregate(matrix, cutoffs, groups);
    let bare = Step { fine_rows: fine_rows as u32, rows: rows as u32, entries: 0 };
    let building = bare.words::<T>().and(galerkin_scratch::<T>(fine_rows as u64, rows as u64));
    let spare = room.checked_sub(building.get() + 2).filter(|_| 4 * rows <= 3 * fine_rows)?;
    Transfer::new(fine_rows, &mut early).smooth(matrix, cutoffs, groups);

    let most = (spare * size_of::<Word>() / (size_of::<u32>() + size_of::<T>())).min(matrix.entry_count());
    let (wide, mut rest) = (Step { entries: most as u32, ..bare }, arena.borrow());
    let mut stage = wide.stage(&mut rest);
    galerkin(matrix, &stage.transfer, &mut stage.matrix, rest)?;

    // The values move up to the columns that were used.
    let step = Step { entries: stage.matrix.entry_count() as u32, ..bare };
    let values = |step: Step| step.words::<T>().get() - Words::of::<T>(step.entries.into()).get();
    for offset in 0..Words::of::<T>(step.entries.into()).get() {
        arena.0.put(values(step) + offset, arena.0.at(values(wide) + offset));
    }
    (step.words::<T>().and(factor_words::<T>(rows as u64, 0)).get() + lent <= room).then_some(step)
}

impl<T: Real> Columns for Matrix<'_, T> {
    fn diagonal(&self, column: usize) -> (f64, f64) {
        (self.diagonal.at(column).wide(), 0.0)
    }

    fn below(&self, column: usize, mut visit: impl FnMut(u32, f64)) {
        self.right_of(column).for_each(|(row, value)| visit(row, value.wide()));
    }
}
