//! Finds where a mesh overlaps or touches itself.
//!
//! With all triangles anticlockwise and no edge used twice in one direction, the number of
//! triangles over a point changes only across the boundary. So wherever two layers lie on each
//! other, a triangle on the boundary overlaps another one right at its boundary edge, and only
//! triangles close to such an edge need a look.

use super::edges::{BoundaryEdge, Overlap};
use super::margin::triangles_near;
use crate::diagnostic::{Spot, Warning};
use crate::geometry::segment_tree::SegmentTree;
use crate::geometry::{
    Point, between, corners, cross, distance, distance_to_segment, least_height, minus, rounding,
};
use crate::model::Plane;

/// A gap or an overlap under this share of the triangles' heights is a touch.
const TOUCH: f64 = 1e-4;

/// A node on a boundary edge that it does not belong to.
pub(super) enum Contact {
    /// Between separate parts, or with a hanging node.
    Seam(Point),
    /// Within one part, node against node.
    Crack(Point),
}

impl Contact {
    pub(super) fn warning(self, plane: &Plane) -> Warning {
        match self {
            Self::Seam(point) => Warning::Seam(Spot::on(plane, point)),
            Self::Crack(point) => Warning::Crack(Spot::on(plane, point)),
        }
    }
}

/// The most suspect contact, if there is any.
pub(super) fn find(
    points: &[Point],
    triangles: &[[u32; 3]],
    boundary: &[BoundaryEdge],
) -> Result<Option<Contact>, Overlap> {
    let reaches: Vec<f64> =
        (boundary.iter()).map(|edge| reach(corners(points, triangles[edge.triangle]))).collect();
    let segments = || boundary.iter().map(|edge| corners(points, edge.ends));
    let tree = SegmentTree::new(segments(), &|edge| reaches[edge]);
    let suspects = triangles_near(segments().zip(reaches.iter().copied()), points, triangles);

    let mut parts = None;
    let mut contact = None;
    for triangle in suspects {
        let nodes = triangles[triangle];
        let shape = corners(points, nodes);
        let own_reach = reach(shape);
        for index in tree.near(shape).filter(|&index| boundary[index].triangle != triangle) {
            let edge = &boundary[index];
            let other = corners(points, triangles[edge.triangle]);
            let [a, b] = corners(points, edge.ends);
            let reach = own_reach.min(reaches[index]);
            if !is_beyond_a_side(shape, other, reach) && !is_beyond_a_side(other, shape, reach) {
                let near = between(a, b, 0.5);
                return Err(Overlap { triangle, near });
            }
            for (node, point) in nodes.into_iter().zip(shape) {
                if matches!(contact, Some(Contact::Seam(_)))
                    || edge.ends.contains(&node)
                    || distance_to_segment([a, b], point) > reach
                {
                    continue;
                }
                let parts = parts.get_or_insert_with(|| connected_parts(triangles, points.len()));
                let hangs = distance(point, a).min(distance(point, b)) > reach;
                if hangs || parts[node as usize] != parts[edge.ends[0] as usize] {
                    contact = Some(Contact::Seam(point));
                } else {
                    contact.get_or_insert(Contact::Crack(point));
                }
            }
        }
    }
    Ok(contact)
}

fn reach(triangle: [Point; 3]) -> f64 {
    TOUCH * least_height(triangle) + rounding(&triangle)
}

/// Whether `other` lies outside one side of `triangle`, or at most `depth` inside it.
fn is_beyond_a_side(triangle: [Point; 3], other: [Point; 3], depth: f64) -> bool {
    (0..3).any(|k| {
        let (from, to) = (triangle[k], triangle[(k + 1) % 3]);
        let most = depth * distance(from, to);
        (other.iter()).all(|&point| cross(minus(to, from), minus(point, from)) <= most)
    })
}

/// For each node, the lowest node of its part.
fn connected_parts(triangles: &[[u32; 3]], node_count: usize) -> Vec<u32> {
    let mut parents: Vec<u32> = (0..node_count as u32).collect();
    for triangle in triangles {
        let roots = triangle.map(|mut node| {
            while parents[node as usize] != node {
                let grandparent = parents[parents[node as usize] as usize];
                parents[node as usize] = grandparent;
                node = grandparent;
            }
            node
        });
        for root in roots {
            parents[root as usize] = roots[0].min(roots[1]).min(roots[2]);
        }
    }
    for node in 0..node_count {
        parents[node] = parents[parents[node] as usize];
    }
    parents
}
