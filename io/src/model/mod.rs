//! A sound, flat triangle mesh with its groups: what every reader produces.

mod curves;
mod ellipse;
mod images;
mod joint;
mod map;
mod measure;
mod part;
mod paths;
mod segment;
mod smooth_curve;
mod support;
mod unfold;
mod walls;

use crate::geometry::bounds;

pub(crate) use ellipse::Ellipse;
pub(crate) use map::{CurvedTriangle, LEAST_JACOBIAN, least_jacobian};
pub(crate) use part::Part;
pub(crate) use paths::{Path, paths};
pub(crate) use segment::{CurvedEdge, Segment, Shape, divide_differences};
pub(crate) use smooth_curve::SmoothCurve;
pub(crate) use support::{Support, TermKind};
pub(crate) use walls::{Side, Walls};

/// A triangle mesh in its own plane, with the groups that the file names.
#[derive(Debug, Clone)]
pub struct Model {
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// The edges that are not straight, in the order of their ends.
    pub(crate) curves: Vec<CurvedEdge>,
    /// The user's, and then the internal ones.
    pub(crate) groups: Vec<Group>,
    pub(crate) plane: Plane,
    pub(crate) origin: Origin,
    pub(crate) warnings: Vec<String>,
    /// So many of the last warnings are about following curves.
    pub(crate) curve_warnings: usize,
    /// The files that it was read from, the main one first. No output may replace them.
    pub(crate) files: Vec<std::path::PathBuf>,
}

/// Who chose the nodes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    /// The user, who gave a mesh.
    Mesh,
    /// The reader, which was given an outline.
    Outline,
    Fitted {
        triangles_before: usize,
    },
}

impl Model {
    /// Straight triangles in the xy plane, with no group.
    pub(crate) fn bare(points: Vec<[f64; 2]>, triangles: Vec<[u32; 3]>, origin: Origin) -> Self {
        let (curves, groups, warnings, files) = Default::default();
        Self {
            points,
            triangles,
            curves,
            groups,
            plane: Plane::XY,
            origin,
            warnings,
            curve_warnings: 0,
            files,
        }
    }

    /// The nodes, in the coordinates of the mesh's plane. Each belongs to a triangle.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// The triangles, anticlockwise, as indices into [`points`](Self::points).
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The groups, ordered by dimension and then by tag.
    pub fn groups(&self) -> &[Group] {
        &self.groups[..self.groups.partition_point(|group| !group.is_internal)]
    }

    /// What the reader changed, ignored or found suspect.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The least and the greatest coordinates.
    pub(crate) fn span(&self) -> [[f64; 2]; 2] {
        let mut reached = bounds(&self.points).to_vec();
        reached.extend(self.curves.iter().flat_map(|curve| self.segment(curve.ends).polyline()));
        bounds(&reached)
    }
}

/// Whether a group is made of points, edges or triangles.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Dimension {
    /// Nodes.
    Point = 0,
    /// Edges of triangles.
    Curve = 1,
    /// Triangles.
    Region = 2,
}

/// A physical group, a `.poly` marker or attribute, or a numbered edge of an outline.
#[derive(Debug, Clone)]
pub struct Group {
    pub(crate) name: Option<String>,
    pub(crate) tag: i64,
    pub(crate) members: Members,
    pub(crate) measure: f64,
    /// Whether a job added it, to state its problem with. No report or file shows such a group.
    pub(crate) is_internal: bool,
}

/// Indices into the model's points or triangles, each member once.
#[derive(Debug, Clone)]
pub(crate) enum Members {
    Points(Vec<u32>),
    /// Each is an edge of a triangle.
    Edges(Vec<[u32; 2]>),
    Triangles(Vec<u32>),
}

impl Members {
    pub(crate) fn edges(&self) -> &[[u32; 2]] {
        if let Self::Edges(edges) = self { edges } else { &[] }
    }

    pub(crate) fn triangles(&self) -> &[u32] {
        if let Self::Triangles(triangles) = self { triangles } else { &[] }
    }

    pub(crate) fn to_kernel(&self) -> kondra_core::Group<'_> {
        match self {
            Self::Points(points) => kondra_core::Group::points(points),
            Self::Edges(edges) => kondra_core::Group::curve(edges),
            Self::Triangles(triangles) => kondra_core::Group::region(triangles),
        }
    }
}

impl Group {
    /// The name, if the file gives one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The number, which is unique within the group's dimension.
    pub fn tag(&self) -> i64 {
        self.tag
    }

    /// What the group is made of.
    pub fn dimension(&self) -> Dimension {
        match self.members {
            Members::Points(_) => Dimension::Point,
            Members::Edges(_) => Dimension::Curve,
            Members::Triangles(_) => Dimension::Region,
        }
    }

    /// Its members, as the kernel takes them.
    pub fn to_kernel(&self) -> kondra_core::Group<'_> {
        self.members.to_kernel()
    }

    /// The indices of its points; empty for another dimension.
    pub fn points(&self) -> &[u32] {
        if let Members::Points(points) = &self.members { points } else { &[] }
    }

    /// The ends of its edges; empty for another dimension.
    pub fn edges(&self) -> &[[u32; 2]] {
        self.members.edges()
    }

    /// The indices of its triangles; empty for another dimension.
    pub fn triangles(&self) -> &[u32] {
        self.members.triangles()
    }

    /// The length of a curve or the area of a region, with curved edges followed; zero for points.
    pub fn measure(&self) -> f64 {
        self.measure
    }
}

/// Where the mesh's plane lies in the file's space.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Plane {
    pub(crate) origin: [f64; 3],
    /// Orthonormal.
    pub(crate) axes: [[f64; 3]; 2],
}

impl Plane {
    pub(crate) const XY: Self = Self { origin: [0.0; 3], axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]] };

    pub(crate) fn vector(&self, [x, y]: [f64; 2]) -> [f64; 3] {
        std::array::from_fn(|k| x * self.axes[0][k] + y * self.axes[1][k])
    }

    /// The coordinates of the nearest point of the plane.
    pub(crate) fn project(&self, point: [f64; 3]) -> [f64; 2] {
        self.axes.map(|axis| (0..3).map(|k| axis[k] * (point[k] - self.origin[k])).sum())
    }

    pub(crate) fn point(&self, point: [f64; 2]) -> [f64; 3] {
        let offset = self.vector(point);
        std::array::from_fn(|k| self.origin[k] + offset[k])
    }
}
