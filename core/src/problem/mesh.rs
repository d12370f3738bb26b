//! The coarse mesh and its groups, as the caller lists them.

use crate::support::real::Real;

/// A conforming triangle mesh. Triangles may run either way; unused points are ignored.
///
/// Points that coincide stay apart, which is how a crack is described. Parts that meet in a
/// single point are independent, since a point carries no flux.
#[derive(Debug, Clone, Copy)]
pub struct Mesh<'a, T> {
    pub(crate) points: &'a [[T; 2]],
    pub(crate) triangles: &'a [[u32; 3]],
}

impl<'a, T: Real> Mesh<'a, T> {
    /// Takes the triangles as indices into `points`. [`Plan::new`](crate::Plan::new) checks them.
    pub const fn new(points: &'a [[T; 2]], triangles: &'a [[u32; 3]]) -> Self {
        Self { points, triangles }
    }
}

/// A curve or a region of a [`Mesh`].
#[derive(Debug, Clone, Copy)]
pub struct Group<'a>(pub(crate) Members<'a>);

#[derive(Debug, Clone, Copy)]
pub(crate) enum Members<'a> {
    Boundary,
    Domain,
    Edges(&'a [[u32; 2]]),
    Triangles(&'a [u32]),
}

impl<'a> Group<'a> {
    /// The whole boundary, holes and the lips of cracks included.
    pub const BOUNDARY: Self = Self(Members::Boundary);
    /// Every triangle.
    pub const DOMAIN: Self = Self(Members::Domain);

    /// Edges of triangles, each as two points in either order.
    pub const fn curve(edges: &'a [[u32; 2]]) -> Self {
        Self(Members::Edges(edges))
    }

    /// Triangles, by index.
    pub const fn region(triangles: &'a [u32]) -> Self {
        Self(Members::Triangles(triangles))
    }
}
