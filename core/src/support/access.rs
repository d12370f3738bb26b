//! Slice access that cannot panic.
//!
//! Input is validated at the door, so an index out of range is a bug, or damaged memory. Builds with debug
//! assertions (the tests and the fuzzers) stop on it. Release builds read zero, write nothing, and leave a mark for a [`Watch`].

use bytemuck::Zeroable;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

static STRAYS: AtomicU32 = AtomicU32::new(0);

/// A call would cost the loop around it its registers, but takes less flash.
#[cold]
#[cfg_attr(not(target_os = "none"), inline(always))]
#[cfg_attr(target_os = "none", inline(never))]
fn stray() {
    if cfg!(debug_assertions) {
        panic!("an index is out of range");
    }
    // Not every target can add atomically, and only a change matters.
    STRAYS.store(STRAYS.load(Relaxed).wrapping_add(1), Relaxed);
}

/// Tells whether any index has been out of range since it was made, on any thread.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Watch(u32);

impl Watch {
    pub(crate) fn start() -> Self {
        Self(STRAYS.load(Relaxed))
    }

    pub(crate) fn has_seen_strays(self) -> bool {
        self != Self::start()
    }
}

#[inline(always)]
pub(crate) fn or_stray<X>(found: Option<X>, instead: impl FnOnce() -> X) -> X {
    match found {
        Some(found) => found,
        None => {
            stray();
            instead()
        }
    }
}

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
        or_stray(self.get(index.index()).copied(), T::zeroed)
    }

    #[inline(always)]
    fn edit(&mut self, index: impl Index, change: impl FnOnce(&mut T)) {
        match self.get_mut(index.index()) {
            Some(item) => change(item),
            None => stray(),
        }
    }

    #[inline]
    fn span(&self, start: usize, len: usize) -> &[T] {
        or_stray(self.get(start..start + len), Default::default)
    }

    #[inline]
    fn span_mut(&mut self, start: usize, len: usize) -> &mut [T] {
        or_stray(self.get_mut(start..start + len), Default::default)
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
