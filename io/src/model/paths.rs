//! Strings edges together where exactly two of them meet.

use hashbrown::HashMap;

/// Edges end to end. A closed path has its first node again at the end.
pub(crate) struct Path {
    pub(crate) nodes: Vec<u32>,
    /// Indices into the edges given, which may run either way.
    pub(crate) edges: Vec<usize>,
}

impl Path {
    pub(crate) fn ends(&self) -> [u32; 2] {
        [self.nodes[0], self.nodes[self.edges.len()]]
    }

    /// Its edges, each running its way.
    pub(crate) fn steps(&self) -> impl Iterator<Item = [u32; 2]> {
        self.nodes.windows(2).map(|pair| [pair[0], pair[1]])
    }
}

/// The longest paths, each edge in one. `joins` says whether two edges go on through their common
/// node. A path that closes with no break starts at its lowest node.
pub(crate) fn paths(edges: &[[u32; 2]], joins: impl Fn(u32, [usize; 2]) -> bool) -> Vec<Path> {
    let mut meeting = HashMap::<u32, (usize, [usize; 2])>::with_capacity(edges.len());
    for (index, &node) in edges.as_flattened().iter().enumerate() {
        let (count, pair) = meeting.entry(node).or_default();
        pair[*count % 2] = index / 2;
        *count += 1;
    }
    let through: HashMap<_, _> = (meeting.into_iter())
        .filter_map(|(node, (count, pair))| (count == 2 && joins(node, pair)).then_some((node, pair)))
        .collect();
    let mut starts: Vec<_> = (edges.as_flattened().iter().enumerate())
        .map(|(index, &node)| (through.contains_key(&node), node, index / 2))
        .collect();
    starts.sort_unstable();

    let (mut paths, mut is_taken) = (Vec::new(), vec![false; edges.len()]);
    for (_, mut node, mut edge) in starts {
        if is_taken[edge] {
            continue;
        }
        let mut path = Path { nodes: vec![node], edges: Vec::new() };
        while !std::mem::replace(&mut is_taken[edge], true) {
            node = edges[edge][usize::from(edges[edge][0] == node)];
            path.nodes.push(node);
            path.edges.push(edge);
            edge = through.get(&node).map_or(edge, |pair| pair[usize::from(pair[0] == edge)]);
        }
        paths.push(path);
    }
    paths
}
