//! Keeps a bulging edge from folding a thin triangle, by bending the other sides along with it.

use super::{CurvedEdge, LEAST_JACOBIAN, Model, Segment, Walls, least_jacobian};
use crate::geometry::{Point, dot, norm, sides, undirected};
use hashbrown::{HashMap, HashSet};

impl Segment {
    /// The angle through which an edge with this `chord` turns if it runs along with the segment.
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
        let mut bent = HashMap::<[u32; 2], Segment>::new();
        while let Some(nodes) = open.pop() {
            let segments =
                sides(nodes).map(|side| bent.get(&side).cloned().unwrap_or_else(|| self.segment(side)));
            let bulge = |segment: &&Segment| (segment.turn() * norm(segment.chord())).abs();
            let leader = segments.iter().max_by(|a, b| bulge(a).total_cmp(&bulge(b)));
            let Some(leader) = leader.filter(|_| least_jacobian(&segments) < LEAST_JACOBIAN) else {
                continue;
            };
            for (side @ [a, b], segment) in sides(nodes).into_iter().zip(&segments) {
                if !is_wall.contains(&side) && !bent.contains_key(&side) {
                    let arc = Segment::arc(segment.ends, leader.turn_along(segment.chord()).clamp(-2.0, 2.0));
                    bent.extend([([b, a], arc.clone().reversed()), (side, arc)]);
                    open.extend(left_of.get(&[b, a]));
                }
            }
        }
        if bent.is_empty() {
            return self;
        }
        let added = bent.into_iter().filter(|(side, _)| *side == undirected(*side));
        let curves =
            self.curves.iter().cloned().chain(added.filter_map(|(side, arc)| CurvedEdge::of(side, arc)));
        let curves = curves.collect();
        self.with_curves(curves)
    }
}
