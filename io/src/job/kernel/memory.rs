//! Workspaces for the kernel, and how much memory there is for them.

use crate::diagnostic::Allowance;
use crate::job::error::{Cause, Result};
use kondra_core::{Word, Workspace};
use memmap2::{MmapMut, MmapOptions};
use std::cell::{RefCell, RefMut};

const HUGE_PAGE: usize = 2 << 20;

pub(crate) fn bytes_of(words: usize) -> u64 {
    (words as u64).saturating_mul(size_of::<Word>() as u64)
}

/// Memory straight from the system, so that pages cost nothing until they are used.
pub(crate) struct Buffer(MmapMut);

impl Buffer {
    pub(crate) fn new(words: usize) -> Result<Self> {
        let (bytes, mut options) = (words.saturating_mul(size_of::<Word>()), MmapOptions::new());
        // What is too small for a huge page gets all its pages at once, which is cheaper than one by one.
        let map = if bytes < HUGE_PAGE { options.populate() } else { &mut options }.len(bytes).map_anon();
        let map = map.map_err(|error| Cause::Allocation(bytes_of(words), error))?;
        // Only a hint: huge pages save most of the page faults, where the system has them.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self(map))
    }

    pub(crate) fn workspace(&mut self) -> Workspace<'_> {
        Workspace::new(self.words())
    }

    pub(crate) fn words(&mut self) -> &mut [Word] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}

impl Allowance {
    /// The highest level below `end` whose need is within the limit.
    pub(crate) fn highest(self, end: u32, need: impl Fn(u32) -> u64) -> Option<u32> {
        (0..end.min(32)).rev().find(|&level| need(level) <= self.bytes())
    }

    pub(crate) fn check(self, level: u32, need: impl Fn(u32) -> u64) -> Result<()> {
        let (needed, limit) = (need(level), self.bytes());
        if needed <= limit && needed < u64::MAX {
            return Ok(());
        }
        let bound = self.bound();
        Err(Cause::Memory { level, needed, limit, bound, highest: self.highest(level, need) }.into())
    }
}

/// Words that one user at a time can borrow.
pub(super) trait Spare {
    fn borrow_words(&self) -> Option<RefMut<'_, [Word]>>;
}

impl Spare for RefCell<&mut [Word]> {
    fn borrow_words(&self) -> Option<RefMut<'_, [Word]>> {
        Some(RefMut::map(self.try_borrow_mut().ok()?, |words| &mut **words))
    }
}
