//! The caller's memory, and the arithmetic that sizes it.

use super::access::{cut, or_stray};
use super::target::inline_unless_bare_metal;
use bytemuck::Pod;

/// The unit of a workspace: eight bytes.
pub type Word = u64;

/// Memory that the caller lends to a [`Plan`](crate::Plan) and a [`Solver`](crate::Solver).
///
/// Each takes what it needs from the front. What the words hold beforehand does not matter.
#[derive(Debug)]
pub struct Workspace<'a> {
    free: &'a mut [Word],
    given: usize,
}

impl<'a> Workspace<'a> {
    /// Lends `words` to the kernel.
    pub const fn new(words: &'a mut [Word]) -> Self {
        let given = words.len();
        Self { free: words, given }
    }

    /// The words that have not been taken. After planning, they include the planner's scratch.
    pub fn into_rest(self) -> &'a mut [Word] {
        self.free
    }

    pub(crate) fn free(&mut self) -> &mut [Word] {
        self.free
    }

    /// What a request of `words` more than have been taken falls short by.
    pub(crate) fn shortage(&self, words: Words) -> Shortage {
        let taken = Words::of::<Word>((self.given - self.free.len()) as u64);
        Shortage { needed: taken.and(words).get(), given: self.given }
    }

    pub(crate) fn reserve(&mut self, words: Words) -> Result<Arena<'a>, Shortage> {
        if words.get() > self.free.len() {
            return Err(self.shortage(words));
        }
        Ok(Arena(cut(&mut self.free, words.get())))
    }
}

/// The words that a workspace would need in all, or `usize::MAX`, and those that it has.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shortage {
    pub(crate) needed: usize,
    pub(crate) given: usize,
}

/// Allocates `words` zeroed words, or `None` if the allocator refuses.
///
/// ```
/// let mut words = kondra_core::allocate(1000).unwrap();
/// let workspace = kondra_core::Workspace::new(&mut words);
/// assert!(kondra_core::allocate(usize::MAX).is_none());
/// ```
#[cfg(feature = "alloc")]
pub fn allocate(words: usize) -> Option<alloc::boxed::Box<[Word]>> {
    bytemuck::try_zeroed_slice_box(words).ok()
}

/// A count of words that saturates instead of overflowing.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Words(u64);

impl Words {
    pub(crate) const ZERO: Self = Self(0);

    /// Room for an array, rounded up to whole words.
    pub(crate) const fn of<X>(count: u64) -> Self {
        Self::of_items(count, size_of::<X>() as u32)
    }

    inline_unless_bare_metal! {
        const fn of_items(count: u64, size: u32) -> Self {
            match count.checked_mul(size as u64) {
                Some(bytes) => Self(bytes.div_ceil(size_of::<Word>() as u64)),
                None => Self(u64::MAX),
            }
        }
    }

    inline_unless_bare_metal! {
        pub(crate) const fn and(self, more: Self) -> Self {
            Self(self.0.saturating_add(more.0))
        }
    }

    pub(crate) const fn array<X>(self, count: u64) -> Self {
        self.and(Self::of::<X>(count))
    }

    inline_unless_bare_metal! {
        pub(crate) const fn times(self, copies: u64) -> Self {
            Self(self.0.saturating_mul(copies))
        }
    }

    pub(crate) const fn or(self, other: Self) -> Self {
        if other.0 > self.0 { other } else { self }
    }

    /// `usize::MAX` if no slice on this target can be so long.
    pub(crate) const fn get(self) -> usize {
        if self.0 > (isize::MAX as usize / size_of::<Word>()) as u64 { usize::MAX } else { self.0 as usize }
    }
}

/// Hands out typed arrays from a run of words.
#[derive(Debug, Default)]
pub(crate) struct Arena<'a>(pub(crate) &'a mut [Word]);

impl<'a> Arena<'a> {
    pub(crate) fn try_take<X: Pod>(&mut self, count: usize) -> Option<&'a mut [X]> {
        let words = self.0.split_off_mut(..Words::of::<X>(count as u64).get())?;
        typed(words, count)
    }

    /// Takes from the far end, for arrays that are dropped before the front is used again.
    pub(crate) fn try_take_last<X: Pod>(&mut self, count: usize) -> Option<&'a mut [X]> {
        let start = (self.0.len()).checked_sub(Words::of::<X>(count as u64).get())?;
        typed(self.0.split_off_mut(start..)?, count)
    }

    /// For arenas whose size was checked beforehand.
    #[inline(never)]
    pub(crate) fn take<X: Pod>(&mut self, count: usize) -> &'a mut [X] {
        or_stray(self.try_take(count), Default::default)
    }

    pub(crate) fn part(&mut self, words: Words) -> Self {
        Self(self.take(words.get()))
    }

    /// Lends what is free, to be used again afterwards.
    pub(crate) fn borrow(&mut self) -> Arena<'_> {
        Arena(self.0)
    }
}

fn typed<X: Pod>(words: &mut [Word], count: usize) -> Option<&mut [X]> {
    let bytes: &mut [u8] = bytemuck::try_cast_slice_mut(words).ok()?;
    bytemuck::try_cast_slice_mut(bytes.get_mut(..count.checked_mul(size_of::<X>())?)?).ok()
}
