//! Triangulates a model's walls alone, which is far quicker than removing its inner nodes one by one.

use super::edit::is_roomy;
use crate::geometry::{corners, wide_box};
use crate::model::{Model, Walls};
use hashbrown::HashMap;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

/// The nodes and the zone of each triangle. `None` if there is little to gain, or if walls lie on
/// one another, as the lips of a crack do.
pub(super) fn triangulate(
    model: &Model,
    walls: &Walls,
    held: impl Iterator<Item = u32>,
) -> Option<Vec<([u32; 3], u32)>> {
    let mut nodes: Vec<_> = walls.sides.iter().flat_map(|side| side.ends).chain(held).collect();
    nodes.sort_unstable();
    nodes.dedup();
    if 2 * nodes.len() > model.points.len() {
        return None;
    }
    let mut points: Vec<_> = nodes.iter().map(|&node| model.points[node as usize]).collect();
    points.extend(wide_box(&points));
    let vertices = points.iter().map(|&point| mitigate_underflow(Point2::from(point))).collect();
    let mut cdt =
        ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load_cdt(vertices, Vec::new()).ok()?;
    if cdt.num_vertices() != points.len() {
        return None;
    }
    let handle = |node: u32| FixedVertexHandle::from_index(nodes.partition_point(|&other| other < node));
    for side in walls.sides.iter().filter(|side| side.is_first()) {
        let [from, to] = side.ends.map(handle);
        if cdt.try_add_constraint(from, to).len() != 1 {
            return None;
        }
    }

    let zone_left_of: HashMap<_, _> =
        walls.sides.iter().map(|side| (side.ends.map(handle), walls.zones[side.triangle as usize])).collect();
    let (mut triangles, mut is_seen) = (Vec::new(), vec![false; cdt.num_all_faces()]);
    for side in &walls.sides {
        let ([from, to], zone) = (side.ends.map(handle), walls.zones[side.triangle as usize]);
        let mut open = vec![cdt.get_edge_from_neighbors(from, to)?];
        while let Some(entry) = open.pop() {
            if std::mem::replace(&mut is_seen[entry.face().index()], true) {
                continue;
            }
            let mut triangle = [0; 3];
            for (node, edge) in triangle.iter_mut().zip([entry, entry.next(), entry.prev()]) {
                *node = *nodes.get(edge.from().index())?;
                if !edge.is_constraint_edge() {
                    open.push(edge.rev());
                } else if zone_left_of.get(&edge.vertices().map(|vertex| vertex.fix())) != Some(&zone) {
                    return None;
                }
            }
            triangles.push((triangle, zone));
        }
    }
    triangles.iter().all(|&(nodes, _)| is_roomy(corners(&model.points, nodes))).then_some(triangles)
}
