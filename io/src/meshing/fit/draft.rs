//! A fitted mesh that can still be refined.

use super::export;
use super::mesh::{Mesh, VertexId};
use super::refine::Quality;
use super::rings::Nest;
use crate::model::Model;

pub(crate) struct Draft {
    pub(super) mesh: Mesh,
    /// For each node of the original.
    pub(super) vertices: Vec<Option<VertexId>>,
}

impl Draft {
    /// Puts a vertex in or beside each of some triangles of the last model, rings some vertices, and returns the
    /// next model; `None` if nothing could be added. `original` is the model that was fitted.
    pub(crate) fn refine(&mut self, original: &Model, triangles: &[u32], nests: &[Nest]) -> Option<Model> {
        let (first_new, mesh) = (self.mesh.vertices.len(), &mut self.mesh);
        let all: Vec<_> = mesh.triangles().map(|triangle| (triangle, mesh.corner_ids(triangle))).collect();
        mesh.nest_rings(nests);
        for (triangle, corners) in triangles.iter().map(|&index| all[index as usize]) {
            if mesh.has(triangle, corners) && mesh.vertices.len() < mesh.most_vertices {
                mesh.take(mesh.step_into(triangle));
            }
        }
        mesh.refine(Quality::WellShaped, first_new);
        mesh.match_seams();
        (mesh.vertices.len() > first_new && mesh.is_sound())
            .then(|| export::model(mesh, original, &self.vertices))
    }
}
