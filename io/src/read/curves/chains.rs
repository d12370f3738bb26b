//! Gathers the edges of each curve entity, in order along it.

use super::drawing::{Drawing, Entity};
use crate::geometry::{Point, undirected};
use crate::model::{Model, Walls};
use hashbrown::HashMap;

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
}

/// How sure it is that a mesher put the nodes on one curve of a drawing.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Evidence {
    /// The edges share a tag, which a converter may have given to a whole outline.
    Label,
    /// And they are a loop that is numbered all the way round, as by Gmsh or by hand.
    Loop,
    /// Or their nodes are numbered as only Gmsh would.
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
        let evidence = match is_placed || samples.len() > nodes.len() {
            true => Evidence::Nodes,
            false => by_numbering(&nodes),
        };
        witnesses[first_edge].map(|_| Chain { samples, evidence })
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
