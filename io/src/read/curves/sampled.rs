//! Looks for edges that follow a curve of which the file says nothing.

use crate::geometry::{Point, corners, minus, turn, undirected};
use crate::model::{Model, Walls, paths};
use hashbrown::HashSet;

/// So many nodes in a row that turn gently and alike suggest a curve.
const RUN: usize = 3;
/// In radians. A gentler turn changes the result by less than 1e-6.
pub(super) const GENTLE: std::ops::Range<f64> = 2e-3..0.92;
/// Neighbours turn alike within this factor.
const ALIKE: f64 = 2.5;

/// The place that seems most coarsely sampled, and the share of the result that may hang on it.
pub(super) fn find(model: &Model, walls: &Walls, declared: &HashSet<[u32; 2]>) -> Option<(Point, f64)> {
    let edges = walls.edges();
    let edges: Vec<_> = edges.filter(|&edge| !declared.contains(&undirected(edge))).collect();
    let mut worst: Option<(Point, f64)> = None;
    for path in paths(&edges, |_, _| true) {
        let bend = |three: &[u32]| {
            let [a, b, c] = corners(&model.points, [three[0], three[1], three[2]]);
            (b, turn(minus(b, a), minus(c, b)))
        };
        // Straight higher-order or once refined meshes have a node in the middle of each side.
        let bends: Vec<_> = path.nodes.windows(3).map(bend).collect();
        let halved = |first: usize| {
            let is_straight = bends.iter().skip(1 - first).step_by(2).all(|bend| bend.1.abs() < GENTLE.start);
            is_straight.then(|| bends.iter().skip(first).step_by(2).copied().collect::<Vec<_>>())
        };
        let bends = halved(0).or_else(|| halved(1)).unwrap_or_else(|| bends.clone());
        for run in bends.windows(RUN) {
            let is_alike = |pair: &[(Point, f64)]| (ALIKE.recip()..ALIKE).contains(&(pair[0].1 / pair[1].1));
            if run.iter().all(|bend| GENTLE.contains(&bend.1.abs())) && run.windows(2).all(is_alike) {
                let (point, angle) = run[RUN / 2];
                let share = share(angle);
                worst = worst.filter(|worst| worst.1 >= share).or(Some((point, share)));
            }
        }
    }
    worst
}

/// A polygon lacks a sixth of its turn squared of the disc, whose energy goes as the area squared.
pub(super) fn share(turn: f64) -> f64 {
    turn * turn / 3.0
}
