//! Keeps a bulging edge from folding a thin triangle, by bending the other sides along with it.

use hashbrown::{HashMap, HashSet};

use super::{Curve, Model, Stroke, Walls};
use crate::geometry::{Point, dot, minus, moved, norm, scaled, sides, signed_area, undirected};

/// A curved triangle is sound if its map nowhere shrinks areas to less than this.
pub(crate) const LEAST_JACOBIAN: f64 = 0.3;

/// The Jacobian is sampled on a lattice with so many steps to a side.
const STEPS: usize = 4;

/// The least Jacobian of the kernel's map of a triangle, over that of the straight triangle.
///
/// A side from a to b adds `l_a l_b q(t)` to the map, where `t = (1 + l_b - l_a) / 2` and
/// `t (1 - t) q(t)` is the side's offset from its chord.
pub(crate) fn least_jacobian(sides: &[Stroke; 3]) -> f64 {
    if sides.iter().all(Stroke::is_straight) {
        return 1.0;
    }
    let corners = sides.each_ref().map(|side| minus(side.ends[0], sides[0].ends[0]));
    let tables = sides.each_ref().map(|side| -> [_; 2 * STEPS + 1] {
        std::array::from_fn(|k| quotient(side, k as f64 / (2 * STEPS) as f64))
    });
    let jacobian = |steps: [usize; 3]| {
        // The map's derivatives by the three coordinates span its tangent triangle.
        let mut slopes = corners;
        for (a, table) in tables.iter().enumerate() {
            let b = (a + 1) % 3;
            let [q, q_slope] = table[STEPS + steps[b] - steps[a]];
            let [l_a, l_b] = [a, b].map(|k| steps[k] as f64 / STEPS as f64);
            slopes[a] = moved(moved(slopes[a], q, l_b), q_slope, -0.5 * l_a * l_b);
            slopes[b] = moved(moved(slopes[b], q, l_a), q_slope, 0.5 * l_a * l_b);
        }
        signed_area(slopes)
    };
    let lattice = (0..=STEPS).flat_map(|i| (0..=STEPS - i).map(move |j| [i, j, STEPS - i - j]));
    lattice.map(jacobian).fold(f64::INFINITY, f64::min) / signed_area(corners)
}

/// q and its derivative, which is not needed at the ends.
fn quotient(side: &Stroke, t: f64) -> [Point; 2] {
    let [step, velocity] = side.motion(t);
    let (offset, slope) = (moved(step, side.chord(), -t), minus(velocity, side.chord()));
    if t == 0.0 || t == 1.0 {
        return [scaled(slope, 1.0 - 2.0 * t), [0.0; 2]];
    }
    let factor = (t * (1.0 - t)).recip();
    let q = scaled(offset, factor);
    [q, scaled(moved(slope, q, 2.0 * t - 1.0), factor)]
}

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
