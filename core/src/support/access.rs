//! Slice access that cannot panic.
//!
//! Input is validated at the door, so an index out of range is a bug. Builds with debug
//! assertions (the tests and the fuzzers) stop on it; release builds read zero and write nothing.

use bytemuck::Zeroable;

pub(crate) trait Index: Copy {
    fn index(self) -> usize;
}

impl Index for usize {
    #[inline(always)]
    fn index(self) -> usize {
        self
    }
}

impl Index for u32 {
    #[inline(always)]
    fn index(self) -> usize {
        self as usize
    }
}

/// Marks an absent index in a table.
pub(crate) const NONE: u32 = u32::MAX;

pub(crate) trait Access<T> {
    fn at(&self, index: impl Index) -> T;
    fn edit(&mut self, index: impl Index, change: impl FnOnce(&mut T));
    fn span(&self, start: usize, len: usize) -> &[T];
    fn span_mut(&mut self, start: usize, len: usize) -> &mut [T];
    /// What follows the first `skip` items; empty if there are no more.
    fn after(&self, skip: usize) -> &[T];

    #[inline(always)]
    fn put(&mut self, index: impl Index, value: T) {
        self.edit(index, |item| *item = value);
    }

    #[inline(always)]
    fn add(&mut self, index: impl Index, value: T)
    where
        T: core::ops::AddAssign,
    {
        self.edit(index, |item| *item += value);
    }
}

impl<T: Copy + Zeroable> Access<T> for [T] {
    #[inline(always)]
    fn at(&self, index: impl Index) -> T {
        debug_assert!(index.index() < self.len());
        self.get(index.index()).copied().unwrap_or_else(T::zeroed)
    }

    #[inline(always)]
    fn edit(&mut self, index: impl Index, change: impl FnOnce(&mut T)) {
        debug_assert!(index.index() < self.len());
        if let Some(item) = self.get_mut(index.index()) {
            change(item);
        }
    }

    #[inline]
    fn span(&self, start: usize, len: usize) -> &[T] {
        debug_assert!(start + len <= self.len());
        self.get(start..start + len).unwrap_or_default()
    }

    #[inline]
    fn span_mut(&mut self, start: usize, len: usize) -> &mut [T] {
        debug_assert!(start + len <= self.len());
        self.get_mut(start..start + len).unwrap_or_default()
    }

    #[inline]
    fn after(&self, skip: usize) -> &[T] {
        self.get(skip..).unwrap_or_default()
    }
}

/// Cuts `len` items, or all that are left, off the front of a slice.
#[inline]
pub(crate) fn cut<'a, T>(slice: &mut &'a mut [T], len: usize) -> &'a mut [T] {
    let len = len.min(slice.len());
    slice.split_off_mut(..len).unwrap_or_default()
}

/// The next of three corners, anticlockwise.
#[inline(always)]
pub(crate) const fn next(corner: usize) -> usize {
    if corner >= 2 { 0 } else { corner + 1 }
}

#[inline(always)]
pub(crate) const fn previous(corner: usize) -> usize {
    next(next(corner))
}
