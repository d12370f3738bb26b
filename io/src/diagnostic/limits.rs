//! Bounds on what a file may hold. `docs/input-formats.md` states them.

/// Squares of areas stay finite below this, and spade accepts it.
pub(crate) const LARGEST_COORDINATE: f64 = 1e50;

/// A polygon any smaller would have details under the least coordinate that spade accepts.
pub(crate) const SMALLEST_POLYGON: f64 = 1e-30;

/// Something that is counted against a bound.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Limit {
    FileBytes,
    Nodes,
    /// Split into two triangles each, their edges can still be counted in 32 bits.
    Elements,
    /// Entities, blocks, names and other lists in a mesh file.
    Records,
    /// Bounds the memory that a small file can ask for: each group lists its members.
    GroupsPerEntity,
    /// Vertices, segments, holes or regions.
    PolygonItems,
}

impl Limit {
    pub(crate) fn most(self) -> u64 {
        match self {
            Self::FileBytes => 1 << 35,
            Self::Nodes => 250_000_000,
            Self::Elements | Self::Records => 500_000_000,
            Self::GroupsPerEntity => 1_000,
            Self::PolygonItems => 2_000_000,
        }
    }

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::FileBytes => "bytes",
            Self::Nodes => "nodes",
            Self::Elements => "elements",
            Self::Records => "records",
            Self::GroupsPerEntity => "physical groups on one entity",
            Self::PolygonItems => "vertices, segments, holes or regions",
        }
    }
}
