//! The walls round each node, in their order, with the materials between them.

use crate::geometry::{Point, cross, dot, unit};
use crate::job::resolve::Painted;
use crate::model::{Segment, Side};
use hashbrown::HashMap;
use std::f64::consts::TAU;

/// A wall, as it leaves a node.
pub(super) struct Spoke {
    pub(super) segment: Segment,
    pub(super) direction: Point,
    pub(super) term: Option<usize>,
    pub(super) is_boundary: bool,
    /// A triangle of the sector that follows anticlockwise, if the domain goes on.
    pub(super) onward: Option<u32>,
}

/// Anticlockwise, from a boundary on if there is one.
pub(super) struct Fan {
    pub(super) node: u32,
    pub(super) point: Point,
    pub(super) spokes: Vec<Spoke>,
}

impl Fan {
    /// Each sector's two spokes, with a triangle of its material.
    pub(super) fn sectors(&self) -> impl Iterator<Item = ([&Spoke; 2], u32)> + Clone {
        let following = self.spokes.iter().cycle().skip(1);
        self.spokes.iter().zip(following).filter_map(|(from, to)| Some(([from, to], from.onward?)))
    }
}

/// Anticlockwise, over 0 and up to a whole turn.
pub(super) fn opening(from: Point, to: Point) -> f64 {
    let angle = libm::atan2(cross(from, to), dot(from, to));
    if angle > 0.0 { angle } else { angle + TAU }
}

/// In the order of the nodes.
pub(super) fn fans(painted: &Painted<'_>) -> Vec<Fan> {
    let model = &painted.problem.model;
    let mut spokes: HashMap<u32, Vec<Spoke>> = HashMap::new();
    for side @ &Side { ends: [from, to], triangle, beyond } in &painted.walls.sides {
        let mut add = |ends: [u32; 2], onward| {
            let (segment, term) = (model.segment(ends), painted.condition(side));
            let (direction, is_boundary) = (unit(segment.velocity(0.0)), beyond.is_none());
            spokes.entry(ends[0]).or_default().push(Spoke { segment, direction, term, is_boundary, onward });
        };
        add([from, to], Some(triangle));
        if beyond.is_none() {
            add([to, from], None);
        }
    }
    let fan = |(node, mut spokes): (u32, Vec<Spoke>)| {
        // Chords keep their order in a cusp too. The two faces of a crack are the first and the last.
        let first = spokes.iter().position(|spoke| spoke.is_boundary && spoke.onward.is_some()).unwrap_or(0);
        spokes.swap(0, first);
        let start = spokes[0].segment.chord();
        spokes[1..]
            .sort_by(|a, b| opening(start, a.segment.chord()).total_cmp(&opening(start, b.segment.chord())));
        Fan { node, point: model.points[node as usize], spokes }
    };
    let mut fans: Vec<_> = spokes.into_iter().map(fan).collect();
    fans.sort_unstable_by_key(|fan| fan.node);
    fans
}
