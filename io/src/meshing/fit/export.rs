//! From the edited mesh back to a model, with the groups of the one that it came from.

use super::mesh::{Half, Mesh, VertexId};
use super::refine::CUSP_TURN;
use crate::geometry::{between, minus, moved, norm, times};
use crate::model::{CurvedEdge, Group, LEAST_JACOBIAN, Members, Model, Origin, Segment, least_jacobian};

/// `vertices` are those of the original's nodes.
pub(super) fn model(mesh: &Mesh, original: &Model, vertices: &[Option<VertexId>]) -> Model {
    let (mut points, mut nodes) = (Vec::new(), vec![0; mesh.vertices.len()]);
    // The original's nodes come first, in their order, and its vertices were the first to be made.
    let kept: Vec<_> = vertices.iter().flatten().copied().collect();
    let added = mesh.vertex_ids().filter(|vertex| vertex.0 as usize >= kept.len());
    for vertex in kept.iter().copied().filter(|&vertex| mesh[vertex].out.is_some()).chain(added) {
        nodes[vertex.0 as usize] = points.len() as u32;
        points.push(mesh[vertex].point);
    }
    let node = |vertex: VertexId| nodes[vertex.0 as usize];
    let emptied = |group: &Group| match &group.members {
        Members::Points(named) => {
            Members::Points(named.iter().filter_map(|&old| vertices[old as usize].map(node)).collect())
        }
        Members::Edges(_) => Members::Edges(Vec::new()),
        Members::Triangles(_) => Members::Triangles(Vec::new()),
    };
    let mut members: Vec<_> = original.groups.iter().map(emptied).collect();
    let (mut triangles, mut curves, mut eased) = (Vec::new(), Vec::new(), Vec::new());
    for triangle in mesh.triangles() {
        for &region in &mesh.regions[mesh.zone(triangle).0 as usize] {
            if let Members::Triangles(list) = &mut members[region] {
                list.push(triangles.len() as u32);
            }
        }
        triangles.push(triangle.sides().map(|side| node(mesh[side].from)));
        let curve = |(side, segment): (Half, Segment)| CurvedEdge::of(mesh.ends(side).map(node), segment);
        let segments = triangle.sides().map(|side| mesh.segment(side));
        eased.extend(eased_cusp(mesh, triangle, &segments).into_iter().flatten().filter_map(curve));
        curves.extend(triangle.sides().into_iter().zip(segments).filter_map(curve));
        for (side, wall) in triangle.sides().into_iter().filter_map(|side| Some((side, mesh[side].wall?))) {
            for &group in &mesh[mesh[wall].contour].groups {
                if let Members::Edges(list) = &mut members[group] {
                    list.push(mesh.ends(side).map(node));
                }
            }
        }
    }
    let groups = original.groups.iter().zip(members).map(|(group, members)| group.with_members(members));
    let model = Model {
        groups: groups.collect(),
        plane: original.plane,
        warnings: original.warnings.clone(),
        curve_warnings: original.curve_warnings,
        files: original.files.clone(),
        ..Model::bare(points, triangles, Origin::Fitted { triangles_before: original.triangles.len() })
    };
    // Of two curves on one edge, the first holds.
    eased.append(&mut curves);
    model.with_curves(eased)
}

/// The two walls of a tiny cusp, parted a little at its tip so that the triangle has an angle there.
/// The change is their doubt.
fn eased_cusp(mesh: &Mesh, triangle: Half, segments: &[Segment; 3]) -> Option<[(Half, Segment); 2]> {
    let [_, one, other] = mesh.by_length(triangle);
    let is_tiny = segments.iter().all(|segment| segment.turn().abs() < 2.0 * CUSP_TURN);
    if !(mesh.is_wall(one) && mesh.is_wall(other) && is_tiny) || least_jacobian(segments) >= LEAST_JACOBIAN {
        return None;
    }
    let (inward, outward) = if one.next() == other { (one, other) } else { (other, one) };
    let walls = [mesh.segment(inward).reversed(), mesh.segment(outward)];
    let ease = |own: usize| {
        let wall = walls[own].clone();
        // Of two walls that bend the same way only the sharper gives, lest an angle beside them exceed pi.
        let given = 0.5 * (1.0 - walls[1 - own].turn() / wall.turn()).clamp(0.0, 1.0);
        if wall.is_straight() || given == 0.0 {
            return wall;
        }
        let [tip, end] = wall.ends;
        let velocities = [between(wall.velocity(0.0), wall.chord(), given), wall.velocity(1.0)];
        let point = |t: f64| {
            let on_chord = between(tip, end, t);
            moved(on_chord, times(1.0 - given * (1.0 - t), minus(wall.at(t), on_chord)), 1.0)
        };
        Segment {
            doubt: -given * wall.turn() * norm(wall.chord()) / 4.0,
            ..Segment::through(wall.ends, velocities, point)
        }
    };
    Some([(inward, ease(0).reversed()), (outward, ease(1))])
}

impl Mesh {
    /// Whether no triangle comes near folding.
    pub(super) fn is_sound(&self) -> bool {
        let is_sound = |triangle: Half| {
            let segments = triangle.sides().map(|side| self.segment(side));
            least_jacobian(&segments) >= LEAST_JACOBIAN || eased_cusp(self, triangle, &segments).is_some()
        };
        self.triangles().filter(|&triangle| self.is_near_curve(triangle)).all(is_sound)
    }
}
