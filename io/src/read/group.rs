//! Makes a group from a list of members.

use crate::geometry::{Point, corners, distance};
use crate::model::{Group, Members};

impl Group {
    /// Sorts the members, drops repeats and measures the rest; `areas` are those of all triangles.
    pub(super) fn new(
        name: Option<String>,
        tag: i64,
        mut members: Members,
        points: &[Point],
        areas: &[f64],
    ) -> Self {
        match &mut members {
            Members::Points(indices) | Members::Triangles(indices) => {
                indices.sort_unstable();
                indices.dedup();
            }
            Members::Edges(edges) => {
                let undirected = |&[a, b]: &[u32; 2]| (a.min(b), a.max(b));
                edges.sort_by_key(undirected);
                edges.dedup_by_key(|edge| undirected(edge));
            }
        }
        // An empty `sum` of floats would be -0.
        let measure = match &members {
            Members::Points(_) => 0.0,
            Members::Edges(edges) => (edges.iter().map(|&edge| corners(points, edge)))
                .fold(0.0, |sum, [a, b]| sum + distance(a, b)),
            Members::Triangles(indices) => {
                (indices.iter()).fold(0.0, |sum, &index| sum + areas[index as usize])
            }
        };
        Self { name, tag, members, measure }
    }
}
