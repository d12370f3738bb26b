//! The coarse mesh as the solver sees it.
//!
//! Each coarse triangle is a *patch* with an apex and a base; refinement fills it with rows of
//! nodes parallel to the base. Patches that share a side form a *strip*, whose rows join into
//! *lines* that are stored, and smoothed, as one:
//!
//! ```text
//!   line 0      A-------D          A, D, C: up, down and up patch of one strip
//!   line 1     /-\-----/-\
//!   line 2    /---\---/---\        lines 0 and n, and the ends that meet other
//!   line 3   /-----\-/-----\       strips, hold copies of the frame's nodes
//!   line n  B-------C-------E
//! ```
//!
//! The *frame* is every unknown that no single line owns: vertices, bases, the ends of strips, and
//! all nodes of *explicit* patches, whose shape defeats smoothing along lines.

use super::census::Census;
use crate::grading::Singularity;
use crate::mesh::vertex::Vertex;
use crate::problem::MaybeTerm;
use crate::support::workspace::{Arena, Words};
use bytemuck::{Pod, Zeroable};

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Edge {
    /// A graded vertex comes first.
    pub(crate) ends: [u32; 2],
    /// The first patch that has it.
    pub(crate) patch: u32,
    /// Its Neumann or Robin condition.
    pub(crate) natural: MaybeTerm,
    pub(crate) fixed: MaybeTerm,
    /// Its place among the frame's edges, or `NONE`.
    pub(crate) frame: u32,
}

/// Corners are the apex, the left and the right one; side k is opposite corner k.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Patch {
    pub(crate) vertices: [u32; 3],
    pub(crate) edges: [u32; 3],
    /// The input's triangle.
    pub(crate) triangle: u32,
    pub(crate) conductivity: MaybeTerm,
    pub(crate) source: MaybeTerm,
    pub(crate) fixed: MaybeTerm,
    pub(crate) strip: u32,
    pub(crate) ups_before: u32,
    pub(crate) marks: Marks,
}

pub(crate) const BASE: usize = 0;
pub(crate) const RIGHT_SIDE: usize = 1;
pub(crate) const LEFT_SIDE: usize = 2;
/// The corners that each side runs from and to.
pub(crate) const SIDE_CORNERS: [[usize; 2]; 3] = [[1, 2], [0, 2], [0, 1]];

/// Facts about a patch.
#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Marks(u32);

impl Marks {
    pub(crate) const NONE: Self = Self(0);
    /// The apex is on line 0.
    pub(crate) const UP: Self = Self(1);
    pub(crate) const CLOCKWISE: Self = Self(2);
    /// Much longer than wide.
    pub(crate) const NEEDLE: Self = Self(4);
    pub(crate) const EXPLICIT: Self = Self(8);
    /// A vertex is fixed, or a side has a condition.
    pub(crate) const CONDITIONED: Self = Self(16);

    /// The side runs against its edge.
    pub(crate) const fn reversed(side: usize) -> Self {
        Self(32 << (side & 3))
    }

    /// The domain lies wholly below this corner.
    pub(crate) const fn ceiling(corner: usize) -> Self {
        Self(256 << (corner & 3))
    }

    pub(crate) const fn on_boundary(side: usize) -> Self {
        Self(2048 << (side & 3))
    }

    #[inline]
    pub(crate) fn has(self, mark: Self) -> bool {
        self.0 & mark.0 != 0
    }

    pub(crate) fn set_if(&mut self, mark: Self, holds: bool) {
        self.0 |= if holds { mark.0 } else { 0 };
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct End(u8);

impl End {
    /// On a Neumann boundary: the lines own their end nodes.
    pub(crate) const FREE: Self = Self(0);
    /// Likewise, with a Robin term.
    pub(crate) const ROBIN: Self = Self(1);
    pub(crate) const FIXED: Self = Self(2);
    pub(crate) const FRAME: Self = Self(3);

    #[inline]
    pub(crate) fn is_held(self) -> bool {
        self == Self::FIXED || self == Self::FRAME
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Role(u8);

impl Role {
    pub(crate) const LINES: Self = Self(0);
    pub(crate) const EXPLICIT: Self = Self(1);
    pub(crate) const FIXED: Self = Self(2);
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Strip {
    /// A graded strip is a fan around its graded vertex.
    pub(crate) kappa: f64,
    /// The Robin weight of the whole side at each end.
    pub(crate) robin: [f64; 2],
    pub(crate) first: u32,
    pub(crate) len: u32,
    pub(crate) ups: u32,
    pub(crate) first_shape: u32,
    /// Its place among the parts that have only Neumann data, or `NONE`.
    pub(crate) floating: u32,
    /// How many explicit strips come before it.
    pub(crate) explicit_before: u32,
    /// Three for each patch if graded, else none.
    pub(crate) layer_shapes: u32,
    pub(crate) ends: [End; 2],
    pub(crate) role: Role,
    pub(crate) padding: u8,
}

impl Strip {
    #[inline]
    pub(crate) fn is_graded(&self) -> bool {
        self.layer_shapes != 0
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout<'a> {
    pub(crate) census: Census,
    pub(crate) singularities: &'a [Singularity],
    pub(crate) vertices: &'a [Vertex],
    pub(crate) patches: &'a [Patch],
    pub(crate) edges: &'a [Edge],
    pub(crate) strips: &'a [Strip],
    /// A vertex of each part that has only Neumann data.
    pub(crate) floating: &'a [u32],
}

impl<'a> Layout<'a> {
    pub(crate) const fn words(census: &Census) -> Words {
        Words::of::<Singularity>(census.singularities as u64)
            .array::<Vertex>(census.vertices as u64)
            .array::<Patch>(census.patches as u64)
            .array::<Edge>(census.edges as u64)
            .array::<Strip>(census.strips as u64)
            .array::<u32>(census.floating as u64)
    }

    /// Finds the arrays where planning left them.
    pub(crate) fn new(census: &Census, mut arena: Arena<'a>) -> Self {
        Self {
            census: *census,
            singularities: arena.take(census.singularities as usize),
            vertices: arena.take(census.vertices as usize),
            patches: arena.take(census.patches as usize),
            edges: arena.take(census.edges as usize),
            strips: arena.take(census.strips as usize),
            floating: arena.take(census.floating as usize),
        }
    }

    /// The patches that boundary conditions touch, with their indices.
    pub(crate) fn conditioned(&self) -> impl Iterator<Item = (usize, &'a Patch)> + use<'a> {
        (self.patches.iter().enumerate()).filter(|(_, patch)| patch.marks.has(Marks::CONDITIONED))
    }
}
