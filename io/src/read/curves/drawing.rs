//! What a mesh file tells of the geometry behind it.

use crate::geometry::undirected;
use hashbrown::HashMap;

/// What a node lies on, unless it lies inside a surface.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::read) enum Entity {
    Point,
    Curve(i64),
}

/// The least and the greatest coordinates.
pub(in crate::read) type Extent = [[f64; 3]; 2];

/// What a file tells of the geometry behind its mesh.
#[derive(Default)]
pub(in crate::read) struct Drawing {
    /// The curve entity of each line element; 0 is none.
    pub(in crate::read) of_lines: Vec<i64>,
    pub(in crate::read) of_nodes: Vec<(u32, Entity)>,
    /// The inner nodes of the higher-order edges that are not straight, from the lower end on.
    pub(super) inner: HashMap<[u32; 2], Vec<[f64; 3]>>,
    /// The most nodes that any edge has inside it.
    most_inner: usize,
    /// The box of each curve entity.
    pub(in crate::read) extents: HashMap<i64, Extent>,
    /// The point entities, among which the built-in kernel has the centres of its arcs.
    pub(in crate::read) points: Vec<[f64; 3]>,
}

impl Drawing {
    /// `nodes` are all those of a higher-order edge, in order along it.
    pub(in crate::read) fn add_edge(&mut self, nodes: &[u32], positions: &[[f64; 3]]) {
        let &[first, ref inner @ .., last] = nodes else { return };
        self.most_inner = self.most_inner.max(inner.len());
        let [a, b] = [first, last].map(|node| positions[node as usize]);
        let noise = 4.0 * crate::geometry::rounding(&[a, b]);
        let is_off_chord = |&node: &u32| {
            let [chord, step] = [b, positions[node as usize]].map(|to| [0, 1, 2].map(|k| to[k] - a[k]));
            let length = chord.iter().fold(0.0, |most: f64, part| most.max(part.abs()));
            let area = |k: usize| chord[k] * step[(k + 1) % 3] - chord[(k + 1) % 3] * step[k];
            (0..3).any(|k| area(k).abs() > length * (noise + 1e-9 * length))
        };
        if inner.iter().any(is_off_chord) {
            let mut inner: Vec<_> = inner.iter().map(|&node| positions[node as usize]).collect();
            if first > last {
                inner.reverse();
            }
            self.inner.insert(undirected([first, last]), inner);
        }
    }

    /// Whether an edge with no inner node off its chord is known to be straight. Second-order elements
    /// that are all straight may have been made so, by `Mesh.SecondOrderLinear` or by a converter.
    pub(super) fn shows_arcs(&self) -> bool {
        self.most_inner > 1 || !self.inner.is_empty()
    }

    /// `new_index` keeps the order of the nodes that stay.
    pub(in crate::read) fn renumber(&mut self, new_index: &[u32]) {
        self.of_nodes.iter_mut().for_each(|(node, _)| *node = new_index[*node as usize]);
        let renumbered = |(ends, inner): ([u32; 2], _)| (ends.map(|end| new_index[end as usize]), inner);
        self.inner = self.inner.drain().map(renumbered).collect();
    }
}
