//! From the edited mesh back to a model, with the groups of the one that it came from.

use super::mesh::{Half, Mesh, VertexId};
use super::refine::CUSP_TURN;
use crate::geometry::{between, minus, moved, norm, scaled};
use crate::model::{Curve, Group, LEAST_JACOBIAN, Members, Model, Origin, Stroke, least_jacobian};

/// `vertices` are those of the original's nodes.
pub(super) fn model(mesh: &Mesh, original: &Model, vertices: &[Option<VertexId>]) -> Model {
    let (mut points, mut nodes) = (Vec::new(), vec![0; mesh.vertices.len()]);
    for vertex in mesh.vertex_ids() {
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
        let curve = |(side, stroke): (Half, Stroke)| Curve::of(mesh.ends(side).map(node), stroke);
        let strokes = triangle.sides().map(|side| mesh.stroke(side));
        eased.extend(eased_cusp(mesh, triangle, &strokes).into_iter().flatten().filter_map(curve));
        curves.extend(triangle.sides().into_iter().zip(strokes).filter_map(curve));
        for (side, wall) in triangle.sides().into_iter().filter_map(|side| Some((side, mesh[side].wall?))) {
            for &group in &mesh[mesh[wall].course].groups {
                if let Members::Edges(list) = &mut members[group] {
                    list.push(mesh.ends(side).map(node));
                }
            }
        }
    }
    let groups = original.groups.iter().zip(members);
    let model = Model {
        points,
        triangles,
        curves: Vec::new(),
        groups: groups.map(|(group, members)| Group::new(group.name.clone(), group.tag, members)).collect(),
        plane: original.plane,
        origin: Origin::Fitted { triangles_before: original.triangles.len() },
        warnings: original.warnings.clone(),
        curve_warnings: original.curve_warnings,
        files: original.files.clone(),
    };
    // Of two curves on one edge, the first holds.
    eased.append(&mut curves);
    model.with_curves(eased)
}

/// The two walls of a tiny cusp, parted a little at its tip so that the triangle has an angle there.
/// The change is their doubt.
fn eased_cusp(mesh: &Mesh, triangle: Half, strokes: &[Stroke; 3]) -> Option<[(Half, Stroke); 2]> {
    let [_, one, other] = mesh.by_length(triangle);
    let is_tiny = strokes.iter().all(|stroke| stroke.turn().abs() < 2.0 * CUSP_TURN);
    if !(mesh.is_wall(one) && mesh.is_wall(other) && is_tiny) || least_jacobian(strokes) >= LEAST_JACOBIAN {
        return None;
    }
    let (inward, outward) = if one.next() == other { (one, other) } else { (other, one) };
    let ease = |wall: Stroke| {
        if wall.is_straight() {
            return wall;
        }
        let [tip, end] = wall.ends;
        let velocities = [between(wall.chord(), wall.velocity(0.0), 0.5), wall.velocity(1.0)];
        let point = |t: f64| {
            let on_chord = between(tip, end, t);
            moved(on_chord, scaled(minus(wall.at(t), on_chord), 0.5 + 0.5 * t), 1.0)
        };
        Stroke {
            doubt: -wall.turn() * norm(wall.chord()) / 8.0,
            ..Stroke::through(wall.ends, velocities, point)
        }
    };
    Some([(inward, ease(mesh.stroke(inward).reversed()).reversed()), (outward, ease(mesh.stroke(outward)))])
}

impl Mesh {
    /// Whether no triangle comes near folding.
    pub(super) fn is_sound(&self) -> bool {
        let is_sound = |triangle: Half| {
            let strokes = triangle.sides().map(|side| self.stroke(side));
            least_jacobian(&strokes) >= LEAST_JACOBIAN || eased_cusp(self, triangle, &strokes).is_some()
        };
        self.triangles().filter(|&triangle| self.is_near_curve(triangle)).all(is_sound)
    }
}
