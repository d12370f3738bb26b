//! Gathers the edges of each curve entity, in order along it.

use super::drawing::{Drawing, Entity};
use super::extents::{self, PROOF_OF_CIRCLE, Verdict};
use crate::geometry::{Point, distance, minus, turn, undirected};
use crate::model::{Model, Segment, Walls};
use hashbrown::HashMap;
use std::f64::consts::FRAC_PI_2;

/// A loop may be Gmsh's circle of seven edges, but a hexagon must stay one.
pub(super) const SHARPEST_LOOP: f64 = 0.92;
/// Gmsh's neighbouring edges differ in length by less than this factor.
const EVEN_STEPS: f64 = 2.0;
/// A loop with fewer turns, besides that at its seam, may be a chamfered rectangle.
const FEWEST_MESHED_TURNS: usize = 8;
/// A turn this close to none, or to a right angle, is so by design.
const DESIGNED_TURN: f64 = 1e-9;

/// A place on a curve.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) point: Point,
    /// `None` inside a higher-order edge.
    pub(super) node: Option<u32>,
}

pub(super) struct Chain {
    /// At least two. A closed chain has its first node again at the end.
    pub(super) samples: Vec<Sample>,
    pub(super) evidence: Evidence,
    /// What the file tells beyond the nodes.
    pub(super) verdict: Option<Verdict>,
}

impl Chain {
    /// Whether its corners may be only the nodes of a coarse curve, though it is not taken as drawn.
    pub(super) fn may_be_smooth(&self) -> bool {
        let turns = turns(&self.samples);
        let is_square = |turn: &&f64| (*turn - FRAC_PI_2 * (*turn / FRAC_PI_2).round()).abs() < DESIGNED_TURN;
        matches!(self.verdict, Some(Verdict::Polygon))
            || self.evidence == Evidence::Loop && 2 * turns.iter().filter(is_square).count() < turns.len()
    }

    /// Puts samples inside the edges of a known arc, as a higher-order mesh would have.
    fn fill_arc(&mut self, curvature: f64) {
        let along = |pair: &[Sample]| {
            let arc = Segment::on_circle([pair[0].point, pair[1].point], curvature);
            [0.25, 0.5, 0.75].map(|t| Sample { point: arc.at(t), node: None }).into_iter().chain([pair[1]])
        };
        self.samples = [self.samples[0]].into_iter().chain(self.samples.windows(2).flat_map(along)).collect();
    }
}

fn turns(samples: &[Sample]) -> Vec<f64> {
    let at_middle = |s: &[Sample]| turn(minus(s[1].point, s[0].point), minus(s[2].point, s[1].point)).abs();
    samples.windows(3).map(at_middle).collect()
}

/// Whether a loop is cut as Gmsh cuts a closed curve: in even steps that all turn, most of them gently.
fn is_meshed_curve(samples: &[Sample]) -> bool {
    let is_even = |s: &[Sample]| {
        let ratio = distance(s[0].point, s[1].point) / distance(s[1].point, s[2].point);
        (EVEN_STEPS.recip()..EVEN_STEPS).contains(&ratio)
    };
    let turns = turns(samples);
    let odd = turns.iter().filter(|turn| !(DESIGNED_TURN..SHARPEST_LOOP).contains(turn)).count();
    turns.len() >= FEWEST_MESHED_TURNS && 4 * odd < turns.len() && samples.windows(3).all(is_even)
}

/// How sure it is that a mesher put the nodes on one curve of a drawing.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Evidence {
    /// The edges share a tag, which a converter may have given to a whole outline.
    Label,
    /// And they are a loop that is numbered all the way round, as by Gmsh or by hand.
    Loop,
    /// Or their nodes are numbered, or spaced round a loop, as only Gmsh would.
    Numbering,
    /// The file places each node on the curve, or has nodes inside its edges.
    Nodes,
}

/// What says that edges belong together.
#[derive(Clone, Copy, PartialEq)]
enum Witness {
    Curve(i64),
    InnerNodes,
    /// Both ends are points of the drawing.
    Ends,
}

pub(super) fn of(model: &Model, walls: &Walls, drawing: &Drawing, lines: &[[u32; 2]]) -> Vec<Chain> {
    let of_node: HashMap<_, _> = drawing.of_nodes.iter().copied().collect();
    let tagged = lines.iter().zip(&drawing.of_lines).filter(|&(_, &entity)| entity != 0);
    let of_line: HashMap<_, _> = tagged.map(|(&line, &entity)| (undirected(line), entity)).collect();
    let witness = |edge: [u32; 2]| match (of_line.get(&edge), edge.map(|node| of_node.get(&node).copied())) {
        (Some(&curve), _) => Some(Witness::Curve(curve)),
        (_, [Some(Entity::Curve(curve)), Some(_)] | [Some(_), Some(Entity::Curve(curve))]) => {
            Some(Witness::Curve(curve))
        }
        (_, [Some(Entity::Point), Some(Entity::Point)]) => Some(Witness::Ends),
        _ => drawing.inner.contains_key(&edge).then_some(Witness::InnerNodes),
    };
    let edges: Vec<_> = walls.edges().collect();
    let witnesses: Vec<_> = edges.iter().map(|&edge| witness(undirected(edge))).collect();
    let joins = |node, [one, other]: [usize; 2]| {
        witnesses[one] == witnesses[other] && of_node.get(&node) != Some(&Entity::Point)
    };
    let chain = |(nodes, first_edge): (Vec<u32>, usize)| {
        let at_node = |node: u32| Sample { point: model.points[node as usize], node: Some(node) };
        let mut samples = vec![at_node(nodes[0])];
        for pair in nodes.windows(2) {
            let start = samples.len();
            let inner = drawing.inner.get(&undirected([pair[0], pair[1]])).into_iter().flatten();
            samples
                .extend(inner.map(|&position| Sample { point: model.plane.project(position), node: None }));
            if pair[0] > pair[1] {
                samples[start..].reverse();
            }
            samples.push(at_node(pair[1]));
        }
        let is_placed = nodes.iter().all(|node| of_node.contains_key(node));
        let is_linear = samples.len() == nodes.len();
        let is_open_question =
            if is_linear { !drawing.shows_arcs() } else { samples.len() < PROOF_OF_CIRCLE };
        let verdict = match witnesses[first_edge]? {
            Witness::Curve(curve) if is_open_question => {
                let points = Vec::from_iter(samples.iter().map(|sample| sample.point));
                extents::verdict(drawing, &model.plane, curve, &points)
            }
            _ => None,
        };
        let evidence = match by_numbering(&nodes) {
            _ if matches!(verdict, Some(Verdict::Polygon)) => Evidence::Label,
            _ if is_placed || !is_linear => Evidence::Nodes,
            Evidence::Loop if is_meshed_curve(&samples) => Evidence::Numbering,
            evidence => evidence,
        };
        let mut chain = Chain { samples, evidence, verdict };
        if let Some(Verdict::Arc(curvature)) = chain.verdict {
            chain.fill_arc(curvature);
        }
        Some(chain)
    };
    crate::model::paths(&edges, joins)
        .into_iter()
        .map(|path| (path.nodes, path.edges[0]))
        .filter_map(chain)
        .collect()
}

/// Gmsh numbers the ends of all curves first, and then the nodes inside each in their order.
fn by_numbering(nodes: &[u32]) -> Evidence {
    let &[first, ref inner @ .., last] = nodes else { return Evidence::Label };
    let is_in_order = inner.iter().all(|&node| node > first.max(last))
        && inner.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1);
    match is_in_order {
        true if first == last && inner.contains(&(first + 1)) => Evidence::Loop,
        true => Evidence::Numbering,
        false => Evidence::Label,
    }
}
