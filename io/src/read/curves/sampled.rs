//! Looks for edges that follow a curve of which the file says nothing.

use super::chains::{Chain, Sample};
use super::extents::Verdict;
use super::sections::{Form, Section};
use crate::geometry::{Point, between, corners, minus, norm, times, turn, undirected};
use crate::model::{Model, Segment, Walls, paths};
use hashbrown::{HashMap, HashSet};

/// So many nodes in a row that turn gently and alike suggest a curve.
const RUN: usize = 3;
/// In radians. A gentler turn changes the result by less than 1e-6.
const GENTLE: std::ops::Range<f64> = 2e-3..0.92;
/// A chamfer leans by 45 degrees, and may well be as long as a fillet beside it is round.
const UNDER_A_CHAMFER: f64 = 0.75;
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

/// A curve of one edge has no node to tell an arc from a line. It is suspect if it would go on along
/// the circle beside it, round off the corner between two longer lines, or leave its neighbour smoothly with
/// the radius of some other arc, as a trimmed fillet does. Returns as [`find`] does.
pub(super) fn find_bare_arc(sections: &[Section]) -> Option<(Point, f64)> {
    let mut leaving = HashMap::<_, Vec<_>>::new();
    for section in sections.iter().filter(|section| section.samples.len() > 2) {
        let last = section.samples.len() - 1;
        for (end, next, way) in [(0, 1, 1.0), (last, last - 1, -1.0)] {
            let curvature = if let Form::Circle(curvature) = section.form { way * curvature } else { 0.0 };
            let segment = Segment::on_circle([end, next].map(|k| section.samples[k].point), curvature);
            leaving.entry(section.samples[end].node).or_default().push((segment.velocity(0.0), curvature));
        }
    }
    let mut curvatures: Vec<f64> = leaving.values().flatten().map(|(_, curvature)| curvature.abs()).collect();
    curvatures.sort_by(f64::total_cmp);
    let suspect = |section: &Section| {
        let &[a, b] = &section.samples[..] else { return None };
        // The angle from a neighbour's way in to the edge, and the one that its circle would give.
        let leans_within = |[from, to]: [Sample; 2], most: f64| {
            let chord = minus(to.point, from.point);
            let lean = move |&(way_out, curvature): &(Point, f64)| {
                [
                    turn(times(-1.0, way_out), chord),
                    -0.5 * Segment::on_circle([from.point, to.point], curvature).turn(),
                ]
            };
            let neighbours = leaving.get(&from.node).into_iter().flatten().take(8);
            neighbours.map(lean).filter(move |[lean, _]| (GENTLE.start..most).contains(&lean.abs()))
        };
        let leans = |ends| leans_within(ends, 0.5 * GENTLE.end);
        let is_alike = |one: f64, other: f64| (one - other).abs() < 1e-6;
        let mirrors = |lean: f64| leans([b, a]).any(|[other, _]| is_alike(lean, -other));
        let goes_on = leans([a, b]).chain(leans([b, a])).find(|&[lean, on_circle]| is_alike(lean, on_circle));
        let repeats = |&[lean, _]: &[f64; 2]| {
            let own = 2.0 * libm::sin(lean.abs()) / norm(minus(b.point, a.point));
            let next = curvatures.partition_point(|&other| other < own && !is_alike(other / own, 1.0));
            curvatures.get(next).is_some_and(|&other| is_alike(other / own, 1.0))
        };
        let rounds = || leans([a, b]).find(|&[lean, _]| mirrors(lean));
        let [lean, _] = goes_on.or_else(rounds).or_else(|| {
            [[a, b], [b, a]].into_iter().flat_map(|ends| leans_within(ends, UNDER_A_CHAMFER)).find(repeats)
        })?;
        Some((between(a.point, b.point, 0.5), share(2.0 * lean)))
    };
    sections
        .iter()
        .filter(|section| section.is_drawn())
        .filter_map(suspect)
        .max_by(|a, b| a.1.total_cmp(&b.1))
}

/// The curve of one edge whose box shows most clearly that it is not straight. Returns as [`find`] does.
pub(super) fn find_bulge(chains: &[Chain]) -> Option<(Point, f64)> {
    let bulge = |chain: &Chain| match chain.verdict {
        // An arc's height is an eighth of its turn times its length.
        Some(Verdict::Bulge(height)) => {
            Some((between(chain.samples[0].point, chain.samples[1].point, 0.5), share(8.0 * height).min(1.0)))
        }
        _ => None,
    };
    chains.iter().filter_map(bulge).max_by(|a, b| a.1.total_cmp(&b.1))
}

/// A polygon lacks a sixth of its turn squared of the disc, whose energy goes as the area squared.
fn share(turn: f64) -> f64 {
    turn * turn / 3.0
}
