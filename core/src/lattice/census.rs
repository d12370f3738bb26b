//! The counts that decide how much memory a problem takes.

use crate::support::target::inline_unless_bare_metal;

macro_rules! census {
    ($($(#[$doc:meta])* $field:ident),* $(,)?) => {
        /// The counts that decide how much memory a problem takes, at any level.
        ///
        /// [`Plan::census`](crate::Plan::census) gives the exact ones, `kondra embed` writes them
        /// as a constant, and [`Census::at_most`] bounds them for any mesh of a given size.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub struct Census { $($(#[$doc])* pub(crate) $field: u32),* }

        impl Census {
            pub(crate) const COUNTS: usize = [$(stringify!($field)),*].len();

            /// Restores a census from what [`counts`](Self::counts) gave. Later releases only add counts
            /// at the end, and take those that are missing for zero.
            pub const fn from_counts(mut counts: &[u32]) -> Self {
                $(let $field = first(&mut counts);)*
                Self { $($field),* }
            }

            /// The census as plain numbers, to store in source code.
            pub fn counts(&self) -> impl Iterator<Item = u32> + use<> {
                [$(self.$field),*].into_iter()
            }
        }
    };
}

const fn first(counts: &mut &[u32]) -> u32 {
    match *counts {
        [first, rest @ ..] => {
            *counts = rest;
            *first
        }
        [] => 0,
    }
}

census! {
    points,
    triangles,
    terms,
    singularities,
    vertices,
    free_vertices,
    /// Slots of free vertices, over all strips.
    vertex_slots,
    /// Room for the rows of the free vertices in a frame.
    vertex_entries,
    edges,
    fixed_edges,
    /// Edges between two free vertices.
    links,
    frame_edges,
    /// Sides of patches that are frame edges.
    frame_sides,
    patches,
    graded_patches,
    explicit_patches,
    fixed_patches,
    strips,
    longest_strip,
    ungrounded,
    curves,
    curved_patches,
    /// Patches whose weights are stored, because they are curved or turn about the axis.
    varying_patches,
    /// 1 about an axis.
    axes,
    /// 1 for quadratic elements.
    extra_degree,
    wells,
    /// Sides of patches, and whole patches, that belong to floating conductors.
    tied_sides,
    tied_patches,
    /// Patches that are no needles. Only a level 0 that is too large to factor has them counted.
    round_patches,
    /// The edges that periodic terms and contacts list, and the pairs of edges that face each other.
    seam_edges,
    seams,
}

/// How large the mesh of one level is. Counts saturate at `u64::MAX`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// All nodes, which for quadratic elements include the midpoints of edges.
    pub nodes: u64,
    /// All triangles.
    pub triangles: u64,
    /// The nodes without a Dirichlet value.
    pub unknowns: u64,
}

impl Census {
    /// A bound for every plane problem with at most so many points, triangles and terms, if it has
    /// linear elements, straight edges, and no floating conductor, periodic pair, contact or source at a point.
    ///
    /// It assumes the worst of every triangle, so it asks for many times the usual memory.
    pub const fn at_most(points: u32, triangles: u32, terms: u32) -> Self {
        let patches = triangles.saturating_mul(4);
        let sides = patches.saturating_mul(3);
        let vertices = triangles.saturating_mul(6);
        let edges = triangles.saturating_mul(9);
        Self {
            points,
            triangles,
            terms,
            singularities: triangles.saturating_mul(3),
            vertices,
            free_vertices: vertices,
            vertex_slots: sides,
            vertex_entries: sides.saturating_mul(3),
            edges,
            fixed_edges: 0,
            links: edges,
            frame_edges: edges,
            frame_sides: sides,
            patches,
            graded_patches: patches,
            explicit_patches: patches,
            fixed_patches: 0,
            strips: patches,
            longest_strip: patches,
            ungrounded: triangles,
            ..Self::from_counts(&[])
        }
    }

    /// The lattice that has the nodes of a level's elements.
    pub(crate) const fn lattice_level(&self, level: u32) -> u32 {
        level.saturating_add(self.extra_degree)
    }

    /// The size of the mesh after `level` refinements.
    pub const fn size(&self, level: u32) -> Size {
        let free_edges = self.edges.saturating_sub(self.fixed_edges);
        let free_patches = self.patches.saturating_sub(self.fixed_patches);
        let (side, level) = (divisions(level), self.lattice_level(level));
        Size {
            nodes: nodes(level, self.vertices, self.edges, self.patches),
            triangles: (side * side).saturating_mul(self.patches as u64),
            unknowns: nodes(level, self.free_vertices, free_edges, free_patches),
        }
    }
}

inline_unless_bare_metal! {
    /// Into how many pieces a level cuts each coarse edge. It stops growing where all sizes saturate.
    pub(crate) const fn divisions(level: u32) -> u64 {
        if level < 32 { 1 << level } else { (1 << 32) - 1 }
    }
}

/// The nodes of a level on so many vertices, inside so many edges and inside so many patches.
pub(crate) const fn nodes(level: u32, vertices: u32, edges: u32, patches: u32) -> u64 {
    let along = divisions(level) - 1;
    let inside = along * along.saturating_sub(1) / 2;
    (vertices as u64)
        .saturating_add(along * edges as u64)
        .saturating_add(inside.saturating_mul(patches as u64))
}
