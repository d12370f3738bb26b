//! The coarse mesh and its groups, as the caller lists them.

use crate::support::linked::{CURVES, Link};
use crate::support::real::Real;

/// A conforming triangle mesh. Triangles may run either way; unused points are ignored.
///
/// Points that coincide stay apart, which is how a crack is described. Parts that meet in a
/// single point are independent, since a point carries no flux.
#[derive(Debug, Clone, Copy)]
pub struct Mesh<'a, T> {
    pub(crate) points: &'a [[T; 2]],
    pub(crate) triangles: &'a [[u32; 3]],
    pub(crate) curves: &'a [Curve<'a>],
    pub(crate) link: Link,
}

impl<'a, T: Real> Mesh<'a, T> {
    /// Takes the triangles as indices into `points`. [`Plan::new`](crate::Plan::new) checks them.
    pub const fn new(points: &'a [[T; 2]], triangles: &'a [[u32; 3]]) -> Self {
        Self { points, triangles, curves: &[], link: None }
    }

    /// Bends some edges, on the boundary or inside. Level 0 keeps their chords; refinement puts its
    /// nodes on the curves, and corners take their angles from the tangents.
    #[must_use]
    pub const fn curves(self, curves: &'a [Curve<'a>]) -> Self {
        Self { curves, link: Some(|| CURVES.raise()), ..self }
    }
}

/// The shape of one edge of a [`Mesh`], which refinement follows.
#[derive(Debug, Clone, Copy)]
pub struct Curve<'a> {
    pub(crate) ends: [u32; 2],
    pub(crate) form: Form<'a>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Form<'a> {
    Arc(f64),
    Bezier(&'a [[f64; 2]]),
}

impl<'a> Curve<'a> {
    /// A circular arc from the first point to the second that turns through `angle` radians,
    /// anticlockwise if that is positive. It may turn through a third of a circle at most.
    pub const fn arc(ends: [u32; 2], angle: f64) -> Self {
        Self { ends, form: Form::Arc(angle) }
    }

    /// A Bezier curve from the first point to the second, with up to eight control points between.
    pub const fn bezier(ends: [u32; 2], inner: &'a [[f64; 2]]) -> Self {
        Self { ends, form: Form::Bezier(inner) }
    }
}

/// A curve, a region or some points of a [`Mesh`].
#[derive(Debug, Clone, Copy)]
pub struct Group<'a>(pub(crate) Members<'a>);

#[derive(Debug, Clone, Copy)]
pub(crate) enum Members<'a> {
    Boundary,
    Domain,
    Edges(&'a [[u32; 2]]),
    Triangles(&'a [u32]),
    Points(&'a [u32]),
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

    /// Corners of triangles, by the indices of their points.
    pub const fn points(points: &'a [u32]) -> Self {
        Self(Members::Points(points))
    }
}
