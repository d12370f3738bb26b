//! One coarsening step of smoothed aggregation (Vanek, Mandel and Brezina, 1996).

use super::matrix::{Matrix, Rows, accumulate};
use crate::support::access::{Access, NONE};
use crate::support::real::{Real, larger};
use crate::support::workspace::{Arena, Words};

/// A coupling is strong in a row if it is at least this share of the row's strongest.
const STRONG: f64 = 0.15;
/// The damping of the Jacobi step that smooths the aggregates.
const DAMPING: f64 = 0.8;

/// Groups strongly coupled rows, and returns the number of groups. `cutoffs` gets the least
/// strong coupling of each row. A row that is coupled to nothing stays in no group.
pub(super) fn aggregate<T: Real>(matrix: &Matrix<'_, T>, cutoffs: &mut [T], groups: &mut [u32]) -> usize {
    /// Marks a row that joined late, so that no other joins through it.
    const LATE: u32 = 1 << 31;
    for (row, cutoff) in cutoffs.iter_mut().enumerate() {
        let strongest = (matrix.rows.row(row)).fold(T::ZERO, |most, (_, value)| larger(most, -value));
        *cutoff = T::of(STRONG) * strongest;
    }
    groups.fill(NONE);
    let mut count = 0;
    for row in 0..matrix.len() {
        if groups.at(row) != NONE {
            continue;
        }
        let mutual = (matrix.rows.row(row))
            .filter(|&(column, value)| -value > larger(cutoffs.at(row), cutoffs.at(column)));
        if mutual.clone().next().is_some() && mutual.clone().all(|(column, _)| groups.at(column) == NONE) {
            mutual.for_each(|(column, _)| groups.put(column, count));
            groups.put(row, count);
            count += 1;
        }
    }
    for may_follow_late in [false, true] {
        for row in 0..matrix.len() {
            if groups.at(row) != NONE {
                continue;
            }
            let (mut best, mut strongest) = (NONE, cutoffs.at(row));
            for (column, value) in matrix.rows.row(row) {
                let group = groups.at(column);
                if -value > strongest && (group < LATE || (may_follow_late && group != NONE)) {
                    (best, strongest) = (group | LATE, -value);
                }
            }
            if best == NONE && may_follow_late && strongest > T::ZERO {
                (best, count) = (count, count + 1);
            }
            groups.put(row, best);
        }
    }
    groups.iter_mut().filter(|group| **group != NONE).for_each(|group| *group &= !LATE);
    count as usize
}

/// Each row interpolates from so many groups. A fixed number bounds the memory, and spares the
/// loops over it a branch that could not be predicted.
const REACH: usize = 4;

/// The interpolation from the groups. Unused places have a share of zero. Any shares give a sound
/// coarse matrix, so single precision is enough.
pub(super) struct Transfer<'a> {
    groups: &'a mut [[u32; REACH]],
    shares: &'a mut [[f32; REACH]],
}

impl<'a> Transfer<'a> {
    pub(super) const fn words(rows: u64) -> Words {
        Words::of::<[u32; REACH]>(rows).array::<[f32; REACH]>(rows)
    }

    pub(super) fn new(rows: usize, arena: &mut Arena<'a>) -> Self {
        Self { groups: arena.take(rows), shares: arena.take(rows) }
    }

    #[inline(always)]
    fn row(&self, row: u32) -> impl Iterator<Item = (u32, f32)> {
        self.groups.at(row).into_iter().zip(self.shares.at(row))
    }

    #[inline(always)]
    pub(super) fn rows(
        &self,
    ) -> impl DoubleEndedIterator<Item = impl Iterator<Item = (u32, f32)>> + ExactSizeIterator {
        self.groups.iter().zip(&*self.shares).map(|(&groups, &shares)| groups.into_iter().zip(shares))
    }

    /// One damped Jacobi step on the groups' indicators. Weak couplings are lumped, and a share
    /// with no place left goes to the row's own group, so constants are kept.
    pub(super) fn smooth<T: Real>(&mut self, matrix: &Matrix<'_, T>, cutoffs: &[T], groups: &[u32]) {
        for (row, (own_groups, stored)) in self.groups.iter_mut().zip(&mut *self.shares).enumerate() {
            let (own, cutoff, mut sum) = (groups.at(row), cutoffs.at(row), matrix.diagonal.at(row));
            *own_groups = [if own == NONE { 0 } else { own }; REACH];
            let (mut shares, mut used, mut strong) = ([T::ZERO; REACH], 1, T::ZERO);
            for (column, value) in matrix.rows.row(row) {
                sum += value;
                let group = groups.at(column);
                if -value > cutoff && group != NONE {
                    let place = own_groups.iter().position(|&known| known == group).unwrap_or(used);
                    own_groups.get_mut(place).into_iter().for_each(|free| *free = group);
                    shares.add(if place < REACH { place } else { 0 }, -value);
                    used += usize::from(place == used);
                    strong -= value;
                }
            }
            if own != NONE {
                // What leaks to Dirichlet nodes stays in the diagonal.
                let scale = T::of(DAMPING) / (strong + larger(sum, T::ZERO));
                shares.iter_mut().for_each(|share| *share = scale * *share);
                shares[0] += T::of(1.0 - DAMPING);
            }
            *stored = shares.map(T::cast);
        }
    }
}

/// A dense vector that remembers which of its entries are in use.
struct Sums<'a, T> {
    values: &'a mut [T],
    /// For each index, the round in which it was last used.
    rounds: &'a mut [u32],
    used: &'a mut [u32],
    len: usize,
}

impl<'a, T: Real> Sums<'a, T> {
    const fn words(len: u64) -> Words {
        Words::of::<T>(len).array::<u32>(len).array::<u32>(len + 1)
    }

    fn new(len: usize, arena: &mut Arena<'a>) -> Self {
        let sums =
            Self { values: arena.take(len), rounds: arena.take(len), used: arena.take(len + 1), len: 0 };
        sums.values.fill(T::ZERO);
        sums.rounds.fill(NONE);
        sums
    }

    /// Has no branch on whether the index is new, which could not be predicted.
    #[inline(always)]
    fn add(&mut self, round: u32, index: u32, value: T) {
        self.values.add(index, value);
        self.used.put(self.len, index);
        self.len += usize::from(self.rounds.at(index) != round);
        self.rounds.put(index, round);
    }

    #[inline(always)]
    fn drain(&mut self, mut visit: impl FnMut(u32, T)) {
        for &index in self.used.span(0, core::mem::take(&mut self.len)) {
            visit(index, self.values.at(index));
            self.values.put(index, T::ZERO);
        }
    }
}

pub(super) const fn galerkin_scratch<T: Real>(fine_rows: u64, coarse_rows: u64) -> Words {
    Rows::<f32>::words(coarse_rows, REACH as u64 * fine_rows)
        .and(Sums::<T>::words(fine_rows))
        .and(Sums::<T>::words(coarse_rows))
}

/// Computes P' A P, a row at a time; `None` if it does not fit.
pub(super) fn galerkin<T: Real>(
    fine: &Matrix<'_, T>,
    transfer: &Transfer<'_>,
    coarse: &mut Matrix<'_, T>,
    mut scratch: Arena<'_>,
) -> Option<()> {
    let transposed = transpose(transfer, coarse.len(), &mut scratch);
    let (mut halfway, mut sums) =
        (Sums::new(fine.len(), &mut scratch), Sums::new(coarse.len(), &mut scratch));
    let mut start = 0;
    for row in 0..coarse.len() as u32 {
        for (middle, weight) in transposed.row(row as usize) {
            let weight = T::of(weight.into());
            halfway.add(row, middle, weight * fine.diagonal.at(middle));
            fine.rows
                .row(middle as usize)
                .for_each(|(inner, coupling)| halfway.add(row, inner, weight * coupling));
        }
        halfway.drain(|inner, value| {
            transfer
                .row(inner)
                .for_each(|(column, share)| sums.add(row, column, value * T::of(share.into())));
        });
        let diagonal = sums.values.at(row);
        let end = start + sums.len.checked_sub(1)? as u32;
        (diagonal > T::ZERO && end as usize <= coarse.rows.columns.len()).then_some(())?;
        let (mut left, mut right) = (start, end);
        sums.drain(|column, value| {
            if column != row {
                right -= u32::from(column > row);
                coarse.rows.put(if column > row { right } else { left }, column, value);
                left += u32::from(column < row);
            }
        });
        coarse.rows.starts.put(row, start);
        coarse.splits.put(row, left);
        coarse.diagonal.put(row, diagonal);
        start = end;
    }
    coarse.rows.starts.put(coarse.len(), start);
    Some(())
}

fn transpose<'a>(transfer: &Transfer<'_>, groups: usize, arena: &mut Arena<'a>) -> Rows<'a, f32> {
    let mut out = Rows::new(groups, REACH * transfer.groups.len(), arena);
    out.starts.fill(0);
    transfer.rows().flatten().for_each(|(group, share)| out.starts.add(group, u32::from(share != 0.0)));
    // Each start begins at its row's end, and moves back as the row fills.
    accumulate(out.starts);
    for (row, entries) in transfer.rows().enumerate().rev() {
        for (group, share) in entries.filter(|&(_, share)| share != 0.0) {
            out.starts.edit(group, |start| *start -= 1);
            out.put(out.starts.at(group), row as u32, share);
        }
    }
    out
}
