//! A level of the kernel's solution, as the writers read it.

use crate::geometry::undirected;
use crate::model::{Group, Model};
use crate::write::Sampled;
use hashbrown::{HashMap, HashSet};
use kondra_core::FineMesh;
use std::sync::OnceLock;

type Edge = [u32; 2];

pub(crate) struct Level<'a> {
    model: &'a Model,
    mesh: FineMesh<'a, f64>,
    /// Whether a quadratic element is one cell, and not four.
    is_whole: bool,
    /// The fine edges along each edge of the model's curves, found when first asked for.
    curves: OnceLock<HashMap<Edge, Vec<Edge>>>,
}

impl<'a> Level<'a> {
    pub(crate) fn new(model: &'a Model, mesh: FineMesh<'a, f64>) -> Self {
        Self { model, mesh, is_whole: false, curves: OnceLock::new() }
    }

    /// For drawing the mesh.
    pub(crate) fn by_elements(self) -> Self {
        Self { is_whole: self.mesh.graded().quadratic_cells().next().is_some(), ..self }
    }

    fn find_curves(&self) -> HashMap<Edge, Vec<Edge>> {
        let wanted: HashSet<_> =
            self.model.groups().iter().flat_map(Group::edges).copied().map(undirected).collect();
        let mut curves = HashMap::<_, Vec<_>>::new();
        for segment in self.mesh.segments(|edge| wanted.contains(&undirected(edge))) {
            curves.entry(undirected(segment.edge)).or_default().push(segment.nodes);
        }
        curves
    }
}

impl Sampled for Level<'_> {
    fn node_count(&self) -> usize {
        self.mesh.size().nodes as usize
    }

    fn cell_count(&self) -> usize {
        self.mesh.size().triangles as usize / if self.is_whole { 4 } else { 1 }
    }

    fn for_each_node(&self, mut f: impl FnMut([f64; 2], f64)) {
        self.mesh.nodes().for_each(|node| f(node.position, node.value));
    }

    fn for_each_cell(&self, mut f: impl FnMut([u32; 3], u32)) {
        match self.is_whole {
            true => self
                .mesh
                .graded()
                .quadratic_cells()
                .for_each(|cell| f([0, 1, 2].map(|k| cell.nodes[k]), cell.triangle)),
            false => self.mesh.cells().for_each(|cell| f(cell.nodes, cell.triangle)),
        }
    }

    fn for_each_flux_density(&self, f: impl FnMut([f64; 2])) {
        self.mesh.flux_densities().for_each(f);
    }

    fn for_each_curve_edge(&self, model_edge: Edge, f: impl FnMut(Edge)) {
        let curves = self.curves.get_or_init(|| self.find_curves());
        curves.get(&undirected(model_edge)).into_iter().flatten().copied().for_each(f);
    }
}
