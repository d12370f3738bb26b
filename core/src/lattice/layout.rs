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
use super::warp::Warp;
use crate::grading::Singularity;
use crate::mesh::bend::Bend;
use crate::mesh::vertex::Vertex;
use crate::mesh::wells::Well;
use crate::problem::{Kind, MaybeTerm, Terms};
use crate::support::access::{Access, NONE};
use crate::support::linked::{AXIS, CONDUCTORS};
use crate::support::real::Real;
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
    /// Its place among the frame's edges, [`TIED`], or `NONE`.
    pub(crate) frame: u32,
}

/// An edge of a floating conductor. All nodes of a conductor are copies of one node of the frame.
pub(crate) const TIED: u32 = NONE - 1;

/// Two edges that face each other, and whose nodes correspond in their order.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Seam {
    pub(crate) edges: [u32; 2],
    pub(crate) term: MaybeTerm,
}

/// u at a vertex is that at another, plus or minus the jump of a periodic term.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Tie {
    /// The vertex itself, if it has no tie.
    pub(crate) from: u32,
    pub(crate) term: MaybeTerm,
    pub(crate) sign: f32,
}

/// No chain of ties is longer. The corners of a rectangular cell need two.
pub(crate) const MOST_TIES: usize = 8;

/// The ties that lead from a vertex to the one that it follows in the end.
pub(crate) fn chain(ties: &[Tie], vertex: u32) -> impl Iterator<Item = Tie> + Clone {
    let tie = |vertex: u32| ties.get(vertex as usize).copied().filter(|tie| tie.from != vertex);
    core::iter::successors(tie(vertex), move |last| tie(last.from)).take(MOST_TIES)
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

    pub(crate) fn flip(&mut self, mark: Self) {
        self.0 ^= mark.0;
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
    pub(crate) ungrounded: u32,
    /// How many explicit strips come before it.
    pub(crate) explicit_before: u32,
    /// Three for each patch if graded, else none.
    pub(crate) layer_shapes: u32,
    pub(crate) ends: [End; 2],
    pub(crate) role: Role,
    /// 1 if the weights of some patch vary.
    pub(crate) varies: u8,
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
    pub(crate) ungrounded: &'a [u32],
    pub(crate) wells: &'a [Well],
    pub(crate) bends: &'a [Bend],
    pub(crate) warps: &'a [Warp],
    /// For each patch, its place among those whose weights vary, or `NONE`. Curved patches come
    /// first, in the order of `warps`. Empty if there are none.
    pub(crate) varying: &'a [u32],
    pub(crate) seams: &'a [Seam],
    /// One for each vertex, if there are seams.
    pub(crate) ties: &'a [Tie],
}

impl<'a> Layout<'a> {
    pub(crate) const fn words(census: &Census) -> Words {
        Words::of::<Singularity>(census.singularities as u64)
            .array::<Vertex>(census.vertices as u64)
            .array::<Patch>(census.patches as u64)
            .array::<Edge>(census.edges as u64)
            .array::<Strip>(census.strips as u64)
            .array::<u32>(census.ungrounded as u64)
            .array::<Well>(census.wells as u64)
            .array::<Bend>(census.curves as u64)
            .array::<Warp>(census.curved_patches as u64)
            .array::<u32>(Self::varying_len(census) as u64)
            .array::<Seam>(census.seams as u64)
            .array::<Tie>(Self::ties_len(census) as u64)
    }

    pub(crate) const fn ties_len(census: &Census) -> u32 {
        if census.seams > 0 { census.vertices } else { 0 }
    }

    /// Those of one kind.
    pub(crate) fn seams<T: Real>(
        &self,
        terms: Terms<'a, T>,
        kind: Kind,
    ) -> impl Iterator<Item = &'a Seam> + use<'a, T> {
        self.seams.iter().filter(move |seam| terms.is(seam.term, kind))
    }

    pub(crate) const fn varying_len(census: &Census) -> u32 {
        if census.varying_patches > 0 { census.patches } else { 0 }
    }

    /// Finds the arrays where planning left them.
    pub(crate) fn new(census: &Census, mut arena: Arena<'a>) -> Self {
        Self {
            census: *census,
            wells: arena.take(census.wells as usize),
            bends: arena.take(census.curves as usize),
            singularities: arena.take(census.singularities as usize),
            vertices: arena.take(census.vertices as usize),
            patches: arena.take(census.patches as usize),
            warps: arena.take(census.curved_patches as usize),
            varying: arena.take(Self::varying_len(census) as usize),
            edges: arena.take(census.edges as usize),
            strips: arena.take(census.strips as usize),
            seams: arena.take(census.seams as usize),
            ties: arena.take(Self::ties_len(census) as usize),
            ungrounded: arena.take(census.ungrounded as usize),
        }
    }

    /// What a length or an area at a point counts for: about an axis, the circle through it.
    #[inline]
    pub(crate) fn circumference(&self, x: f64) -> f64 {
        if AXIS.is_linked() && self.census.axes > 0 { core::f64::consts::TAU * x } else { 1.0 }
    }

    pub(crate) fn singularity(&self, vertex: &Vertex) -> Option<&'a Singularity> {
        self.singularities.get(vertex.singularity as usize)
    }

    /// The input's points at the ends of the edge that this is, or is half of.
    pub(crate) fn input_edge(&self, &Edge { ends: [a, b], .. }: &Edge) -> Option<[u32; 2]> {
        // Midpoints come after the input's vertices.
        let (first, last) = (a.min(b), self.vertices.at(a.max(b)));
        let ends = if last.point == NONE { last.parents } else { [a, b] };
        ends.contains(&first).then(|| ends.map(|vertex| self.vertices.at(vertex).point))
    }

    /// The first vertex of each floating conductor, where its inflow enters like a well's.
    pub(crate) fn conductors(&self) -> impl Iterator<Item = Well> + use<'a> {
        let (vertices, mut next) =
            (if CONDUCTORS.is_linked() && self.census.tied_sides > 0 { self.vertices } else { &[] }, 0);
        (0..NONE).zip(vertices).filter_map(move |(index, vertex)| {
            let is_new = vertex.fixed.is_some() && (next..NONE).contains(&vertex.unknown);
            next = if is_new { vertex.unknown + 1 } else { next };
            is_new.then_some(Well { vertex: index, term: vertex.fixed })
        })
    }

    /// The patches that boundary conditions touch, with their indices.
    pub(crate) fn conditioned(&self) -> impl Iterator<Item = (usize, &'a Patch)> + use<'a> {
        (self.patches.iter().enumerate()).filter(|(_, patch)| patch.marks.has(Marks::CONDITIONED))
    }
}
