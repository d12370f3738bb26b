//! Keeps a bulging edge from folding a thin triangle, by bending the other sides along with it.

use hashbrown::{HashMap, HashSet};

use super::{Curve, LEAST_JACOBIAN, Model, Stroke, Walls, least_jacobian};
use crate::geometry::{Point, dot, norm, sides, undirected};

impl Stroke {
    /// The angle through which an edge with this `chord` turns if it runs along with the stroke.
    pub(crate) fn turn_along(&self, chord: Point) -> f64 {
        self.turn() * (dot(chord, self.chord()) / dot(self.chord(), self.chord())).clamp(-1.2, 1.2)
    }
}

impl Model {
    /// Bends plain edges beside the curves where a triangle would fold. The mesh stays as it is,
    /// so some may fold all the same; the kernel refuses those.
    pub(crate) fn unfolded(self, walls: &Walls) -> Self {
        let is_on_curve = self.curve_nodes();
        let near = self.triangles.iter().filter(|nodes| nodes.iter().any(|&node| is_on_curve[node as usize]));
        let mut open: Vec<_> = near.copied().collect();
        let left_of: HashMap<_, _> =
            open.iter().flat_map(|&nodes| sides(nodes).map(|side| (side, nodes))).collect();
        let is_wall: HashSet<_> = walls.sides.iter().map(|side| side.ends).collect();
        let mut bent = HashMap::<[u32; 2], Stroke>::new();
        while let Some(nodes) = open.pop() {
            let strokes =
                sides(nodes).map(|side| bent.get(&side).cloned().unwrap_or_else(|| self.stroke(side)));
            let bulge = |stroke: &&Stroke| (stroke.turn() * norm(stroke.chord())).abs();
            let leader = strokes.iter().max_by(|a, b| bulge(a).total_cmp(&bulge(b)));
            let Some(leader) = leader.filter(|_| least_jacobian(&strokes) < LEAST_JACOBIAN) else { continue };
            for (side @ [a, b], stroke) in sides(nodes).into_iter().zip(&strokes) {
                if !is_wall.contains(&side) && !bent.contains_key(&side) {
                    let arc = Stroke::arc(stroke.ends, leader.turn_along(stroke.chord()).clamp(-2.0, 2.0));
                    bent.extend([([b, a], arc.clone().reversed()), (side, arc)]);
                    open.extend(left_of.get(&[b, a]));
                }
            }
        }
        if bent.is_empty() {
            return self;
        }
        let added = bent.into_iter().filter(|(side, _)| *side == undirected(*side));
        let curves = self.curves.iter().cloned().chain(added.filter_map(|(side, arc)| Curve::of(side, arc)));
        let curves = curves.collect();
        self.with_curves(curves)
    }
}
