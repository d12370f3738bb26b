//! A level of quadratic elements as the VTK writers read it, with the flux density at the nodes.
//!
//! That density jumps across interfaces and named curves, so each further side of such a node gets
//! a copy of it. The copies come last, and the other nodes keep their order.

use super::level::Level;
use crate::geometry::{Point, moved, times, undirected};
use crate::model::{Model, Walls};
use crate::write::Sampled;
use hashbrown::{HashMap, HashSet};
use kondra_core::FineMesh;

pub(crate) struct Quadratic<'a> {
    level: Level<'a>,
    mesh: FineMesh<'a, f64>,
    /// The copy that a cell has in place of a node, by the cell's index and the node.
    replaced: HashMap<(usize, u32), u32>,
    /// Each copy's position and value.
    copies: Vec<(Point, f64)>,
    copies_of: HashMap<u32, Vec<u32>>,
    /// At each node, the sum over its cells and their count.
    densities: Vec<(Point, u32)>,
}

impl<'a> Quadratic<'a> {
    /// The flux densities at the nodes are summed in memory, and a `.vtk` holds them once more.
    pub(crate) const BYTES_PER_NODE: u64 = 56;

    pub(crate) fn new(model: &'a Model, mesh: FineMesh<'a, f64>) -> Self {
        let (count, mut replaced, mut copies_of) =
            (mesh.size().nodes as u32, HashMap::new(), HashMap::<_, Vec<_>>::new());
        let mut originals = Vec::new();
        for (node, sides) in sides_of_wall_nodes(model, mesh) {
            for cells in sides.into_iter().skip(1) {
                let copy = count + originals.len() as u32;
                replaced.extend(cells.into_iter().map(|cell| ((cell, node), copy)));
                copies_of.entry(node).or_default().push(copy);
                originals.push(node);
            }
        }
        let mut copies = vec![([0.0; 2], 0.0); originals.len()];
        for (index, node) in (0..).zip(mesh.nodes()).filter(|_| !originals.is_empty()) {
            copies_of
                .get(&index)
                .into_iter()
                .flatten()
                .for_each(|copy| copies[(copy - count) as usize] = (node.position, node.value));
        }
        let mut level =
            Self { level: Level::new(model, mesh), mesh, replaced, copies, copies_of, densities: Vec::new() };
        let (mut densities, mut own) =
            (vec![([0.0; 2], 0); level.node_count()], mesh.quadratic_flux_densities());
        level.for_each_quadratic_cell(|nodes| {
            for (node, density) in nodes.into_iter().zip(own.next().unwrap_or_default()) {
                let (sum, cells) = &mut densities[node as usize];
                (*sum, *cells) = (moved(*sum, density, 1.0), *cells + 1);
            }
        });
        level.densities = densities;
        level
    }
}

/// For each node on an inner wall, in order, the cells on each of its sides.
fn sides_of_wall_nodes(model: &Model, mesh: FineMesh<'_, f64>) -> Vec<(u32, Vec<Vec<usize>>)> {
    let walls = Walls::of(model).sides.into_iter().filter(|side| side.beyond.is_some());
    let walls: HashSet<_> = walls.map(|side| undirected(side.ends)).collect();
    let on_wall: HashSet<_> =
        mesh.segments(|edge| walls.contains(&undirected(edge))).flat_map(|segment| segment.nodes).collect();
    // Cells around a corner are on one side if they share the midpoint of an edge that is no wall.
    let mut around = HashMap::<u32, Vec<(Vec<usize>, Vec<u32>)>>::new();
    for (index, cell) in mesh.graded().quadratic_cells().enumerate().take_while(|_| !on_wall.is_empty()) {
        for (place, &node) in cell.nodes.iter().enumerate().filter(|(_, node)| on_wall.contains(*node)) {
            let midpoints =
                [3 + place, 3 + (place + 2) % 3].into_iter().filter(|_| place < 3).map(|k| cell.nodes[k]);
            let mut side =
                (vec![index], Vec::from_iter(midpoints.filter(|midpoint| !on_wall.contains(midpoint))));
            let sides = around.entry(node).or_default();
            let doors = side.1.clone();
            for (cells, more) in sides.extract_if(.., |other| other.1.iter().any(|door| doors.contains(door)))
            {
                side.0.extend(cells);
                side.1.extend(more);
            }
            sides.push(side);
        }
    }
    let mut nodes: Vec<_> = around
        .into_iter()
        .map(|(node, sides)| (node, sides.into_iter().map(|side| side.0).collect()))
        .collect();
    nodes.sort_unstable();
    nodes
}

impl Sampled for Quadratic<'_> {
    const IS_QUADRATIC: bool = true;

    fn node_count(&self) -> usize {
        self.level.node_count() + self.copies.len()
    }

    fn cell_count(&self) -> usize {
        self.level.cell_count() / 4
    }

    fn for_each_node(&self, mut f: impl FnMut(Point, f64)) {
        self.level.for_each_node(&mut f);
        self.copies.iter().for_each(|&(position, value)| f(position, value));
    }

    fn for_each_cell(&self, mut f: impl FnMut([u32; 3], u32)) {
        self.mesh
            .graded()
            .quadratic_cells()
            .for_each(|cell| f([0, 1, 2].map(|k| cell.nodes[k]), cell.triangle));
    }

    fn for_each_quadratic_cell(&self, mut f: impl FnMut([u32; 6])) {
        for (index, cell) in self.mesh.graded().quadratic_cells().enumerate() {
            f(cell.nodes.map(|node| self.replaced.get(&(index, node)).copied().unwrap_or(node)));
        }
    }

    fn for_each_flux_density(&self, f: impl FnMut(Point)) {
        self.densities.iter().map(|&(sum, cells)| times(f64::from(cells).recip(), sum)).for_each(f);
    }

    fn for_each_curve_edge(&self, model_edge: [u32; 2], mut f: impl FnMut([u32; 2])) {
        self.level.for_each_curve_edge(model_edge, |ends| {
            f(ends);
            ends.iter().filter_map(|end| self.copies_of.get(end)).flatten().for_each(|&copy| f([copy; 2]));
        });
    }
}
