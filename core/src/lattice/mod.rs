//! One level of refinement, without its mesh: where each line of each strip is stored.
//!
//! A vector holds a *slot* for every node of every line: first the even lines of all strips, then
//! the odd ones, so that a pass can write one colour while it reads the other. A node on several
//! strips has a slot on each. Solutions keep such copies equal; loads and residuals add up over them.

pub(crate) mod census;
pub(crate) mod chains;
pub(crate) mod element;
pub(crate) mod graded;
pub(crate) mod layout;
pub(crate) mod locate;
pub(crate) mod parents;
pub(crate) mod patch;
pub(crate) mod stitch;
pub(crate) mod strips;
pub(crate) mod sweep;
pub(crate) mod transfer;
pub(crate) mod warp;

use crate::grading::row::Row;
use crate::support::linked::QUADRATIC;
use census::{Census, divisions};
use layout::{Layout, Strip};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Lattice {
    pub(crate) level: u32,
    /// The pieces of each coarse edge. Lines are numbered from 0 to this.
    pub(crate) n: usize,
    /// Level 0 counts both its lines as even.
    pub(crate) even_slots: usize,
    pub(crate) slots: usize,
    is_halved: bool,
}

/// Slots on the even lines, and on all.
pub(crate) const fn slot_counts(strips: u64, patches: u64, level: u32) -> (u64, u64) {
    if level == 0 {
        return (2 * strips + patches, 2 * strips + patches);
    }
    let half = divisions(level) / 2;
    let per_line = patches.saturating_mul(half).saturating_add(strips);
    (per_line.saturating_mul(half + 1), per_line.saturating_mul(2 * half + 1))
}

pub(crate) const fn slots(census: &Census, level: u32) -> u64 {
    slot_counts(census.strips as u64, census.patches as u64, level).1
}

impl Lattice {
    /// The level's slots must fit in a `usize`.
    pub(crate) fn new(layout: &Layout<'_>, level: u32) -> Self {
        let (even, all) = slot_counts(layout.strips.len() as u64, layout.patches.len() as u64, level);
        Self {
            level,
            n: divisions(level) as usize,
            even_slots: even as usize,
            slots: all as usize,
            is_halved: false,
        }
    }

    /// The nodes of the problem's elements on a level. Quadratic ones take the next lattice.
    pub(crate) fn of_elements(layout: &Layout<'_>, level: u32) -> Self {
        let census = &layout.census;
        Self { is_halved: census.extra_degree > 0, ..Self::new(layout, census.lattice_level(level)) }
    }

    /// Whether these are the nodes of quadratic elements on the level before.
    #[inline(always)]
    pub(crate) fn is_halved(&self) -> bool {
        QUADRATIC.is_linked() && self.is_halved
    }

    /// The level of the mesh whose elements have these nodes.
    pub(crate) fn mesh_level(&self) -> u32 {
        self.level - u32::from(self.is_halved())
    }

    #[inline]
    pub(crate) fn row(&self, strip: &Strip, index: usize) -> Row {
        Row::new(strip.kappa, self.level, self.is_halved(), index)
    }

    /// How far row 1 lies from the apex toward row 2.
    #[inline]
    pub(crate) fn first_share(&self, strip: &Strip) -> f64 {
        if self.is_halved() { 0.5 } else { strip.kappa }
    }

    /// The edges that so many up and down patches put on a line.
    #[inline]
    pub(crate) fn edges(&self, ups: u32, patches: u32, line: usize) -> usize {
        ups as usize * line + (patches - ups) as usize * (self.n - line)
    }

    #[inline]
    pub(crate) fn line_len(&self, strip: &Strip, line: usize) -> usize {
        1 + self.edges(strip.ups, strip.len, line)
    }

    /// The first slot of a line. One or two lines past the last, it is where the strip's colour ends.
    #[inline]
    pub(crate) fn line_start(&self, index: usize, strip: &Strip, line: usize) -> usize {
        let (first, ups) = (strip.first as usize, strip.ups as usize);
        let downs = strip.len as usize - ups;
        if self.level == 0 {
            return 2 * index + first + line * (1 + downs);
        }
        let (half, before, odd) = (self.n / 2, line / 2, line % 2);
        let line_sum = before * (before + odd) - before;
        let within = before + ups * line_sum + downs * (before * self.n - line_sum);
        odd * self.even_slots + (index + first * half) * (half + 1 - odd) + within
    }
}

/// A line of a strip.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Line<'a> {
    pub(crate) strip: &'a Strip,
    pub(crate) strip_index: usize,
    pub(crate) index: usize,
}

impl Line<'_> {
    #[inline]
    pub(crate) fn start(&self, lattice: &Lattice) -> usize {
        lattice.line_start(self.strip_index, self.strip, self.index)
    }

    #[inline]
    pub(crate) fn len(&self, lattice: &Lattice) -> usize {
        lattice.line_len(self.strip, self.index)
    }

    /// Another line of the same strip.
    #[inline]
    pub(crate) fn at(self, index: usize) -> Self {
        Self { index, ..self }
    }
}
