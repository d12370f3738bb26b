//! A symmetric matrix in compressed rows, each split at the diagonal.

use crate::support::access::Access;
use crate::support::real::Real;
use crate::support::workspace::{Arena, Words};

/// Rows of column indices and values.
#[derive(Debug, Default)]
pub(crate) struct Rows<'a, T> {
    pub(crate) starts: &'a mut [u32],
    pub(crate) columns: &'a mut [u32],
    pub(crate) values: &'a mut [T],
}

impl<'a, T: Real> Rows<'a, T> {
    pub(crate) const fn words(rows: u64, entries: u64) -> Words {
        Words::of::<u32>(rows.saturating_add(1)).array::<u32>(entries).array::<T>(entries)
    }

    pub(crate) fn new(rows: usize, entries: usize, arena: &mut Arena<'a>) -> Self {
        Self { starts: arena.take(rows + 1), columns: arena.take(entries), values: arena.take(entries) }
    }

    #[inline(always)]
    pub(crate) fn entries(&self, from: u32, to: u32) -> impl Iterator<Item = (u32, T)> + Clone {
        let (start, len) = (from as usize, (to - from) as usize);
        let values = self.values.span(start, len).iter().copied();
        self.columns.span(start, len).iter().copied().zip(values)
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (u32, T)> + Clone {
        self.entries(self.starts.at(row), self.starts.at(row + 1))
    }

    #[inline(always)]
    pub(crate) fn dot(&self, from: u32, to: u32, x: &[T]) -> T {
        let (columns, values) = (self.columns.after(from as usize), self.values.after(from as usize));
        let usual = columns.first_chunk::<6>().zip(values.first_chunk::<6>());
        if let Some((c, v)) = usual.filter(|_| to - from == 6) {
            // Most vertices have six neighbours, and a tree of sums has less latency than a chain.
            let term = |k: usize| v.at(k) * x.at(c.at(k));
            return (term(0) + term(1)) + (term(4) + term(5)) + (term(2) + term(3));
        }
        (self.entries(from, to)).fold(T::ZERO, |sum, (column, value)| sum + value * x.at(column))
    }

    /// Where each row starts and ends.
    #[inline(always)]
    pub(crate) fn bounds(&self) -> impl DoubleEndedIterator<Item = (u32, u32)> + ExactSizeIterator {
        (self.starts.iter().copied()).zip(self.starts.after(1).iter().copied())
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, entry: u32, column: u32, value: T) {
        self.columns.put(entry, column);
        self.values.put(entry, value);
    }
}

/// Turns counts into their running totals.
pub(crate) fn accumulate(starts: &mut [u32]) {
    let mut sum = 0;
    for start in starts {
        sum += *start;
        *start = sum;
    }
}

#[derive(Debug, Default)]
pub(crate) struct Matrix<'a, T> {
    /// Without the diagonal. In each row the entries left of it come first.
    pub(crate) rows: Rows<'a, T>,
    /// Where the entries right of the diagonal start.
    pub(crate) splits: &'a mut [u32],
    pub(crate) diagonal: &'a mut [T],
}

impl<'a, T: Real> Matrix<'a, T> {
    pub(crate) const fn words(rows: u64, entries: u64) -> Words {
        Rows::<T>::words(rows, entries).array::<u32>(rows).array::<T>(rows)
    }

    /// The values come last, and the columns before them.
    pub(crate) fn new(rows: usize, entries: usize, arena: &mut Arena<'a>) -> Self {
        Self { splits: arena.take(rows), diagonal: arena.take(rows), rows: Rows::new(rows, entries, arena) }
    }

    pub(crate) fn len(&self) -> usize {
        self.diagonal.len()
    }

    pub(crate) fn entry_count(&self) -> usize {
        self.rows.starts.at(self.len()) as usize
    }

    #[inline(always)]
    pub(crate) fn right_of(&self, row: usize) -> impl Iterator<Item = (u32, T)> {
        self.rows.entries(self.splits.at(row), self.rows.starts.at(row + 1))
    }

    pub(crate) fn multiply(&self, x: &[T], out: &mut [T]) {
        let rows = self.rows.bounds().zip(&*self.diagonal).zip(x);
        for (out, (((from, to), &diagonal), &own)) in out.iter_mut().zip(rows) {
            *out = diagonal * own + self.rows.dot(from, to, x);
        }
    }

    /// A Gauss-Seidel sweep from zero. Going by columns, it finds the residual in the same pass.
    pub(crate) fn sweep_forward(&self, b: &[T], x: &mut [T], residual: &mut [T]) {
        residual.iter_mut().zip(b).for_each(|(residual, &b)| *residual = b);
        for (row, (((from, to), &diagonal), x)) in self.rows.bounds().zip(&*self.diagonal).zip(x).enumerate()
        {
            let own = residual.at(row) * (T::ONE / diagonal);
            *x = own;
            residual.put(row, T::ZERO);
            self.rows.entries(from, to).for_each(|(column, value)| residual.add(column, -(value * own)));
        }
    }

    pub(crate) fn sweep_backward(&self, b: &[T], x: &mut [T]) {
        let rows = self.rows.bounds().zip(&*self.diagonal).zip(b);
        for (row, (((from, to), &diagonal), &b)) in rows.enumerate().rev() {
            x.put(row, (b - self.rows.dot(from, to, x)) * (T::ONE / diagonal));
        }
    }
}
