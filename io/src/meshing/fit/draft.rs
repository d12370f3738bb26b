//! A fitted mesh that can still be refined.

use super::export;
use super::mesh::{Half, Mesh, VertexId};
use super::refine::Quality;
use super::rings::Nest;
use crate::geometry::{Point, between, signed_area};
use crate::model::Model;

/// Each ring has this share of the radius of the last.
const STEEP: f64 = 0.3;
/// A piece may be so many times as large as was asked.
const SLACK: f64 = 1.2;

pub(crate) struct Draft {
    pub(super) mesh: Mesh,
    /// For each node of the original.
    pub(super) vertices: Vec<Option<VertexId>>,
}

impl Draft {
    /// Cuts some triangles of the last model into about so many pieces, rings some vertices, and returns the next
    /// model; `None` if nothing could be added. `original` is the model that was fitted.
    pub(crate) fn refine(
        &mut self,
        original: &Model,
        triangles: &[(u32, f64)],
        nests: &[Nest],
    ) -> Option<Model> {
        let (first_new, mesh) = (self.mesh.vertices.len(), &mut self.mesh);
        let all: Vec<_> = mesh
            .triangles()
            .map(|triangle| (triangle, mesh.corner_ids(triangle), mesh.corners(triangle)))
            .collect();
        for &(index, pieces) in triangles {
            let (triangle, ids, corners) = all[index as usize];
            mesh.cut_up((triangle, ids), corners, pieces);
        }
        mesh.refine(Quality::WellShaped, first_new);
        // These rings are steep, and mending their shapes would triple their triangles.
        let first_ring = mesh.vertices.len();
        mesh.nest_rings(nests, STEEP);
        mesh.refine(Quality::Sound, first_ring);
        mesh.match_seams();
        (mesh.vertices.len() > first_new && mesh.is_sound())
            .then(|| export::model(mesh, original, &self.vertices))
    }
}

impl Mesh {
    /// Adds vertices until no triangle whose middle lies in one that had these `corners` is much larger than a piece.
    fn cut_up(&mut self, first: (Half, [VertexId; 3]), corners: [Point; 3], pieces: f64) {
        let (mut open, largest) = (vec![first], SLACK * signed_area(corners) / pieces);
        while let Some((triangle, ids)) = open.pop() {
            let newest = self.vertices.len();
            if !self.has(triangle, ids) || newest >= self.most_vertices {
                continue;
            }
            self.take(self.step_into(triangle));
            let is_large = |&triangle: &Half| {
                let own @ [a, b, c] = self.corners(triangle);
                let middle = between(a, between(b, c, 0.5), 2.0 / 3.0);
                signed_area(own) > largest
                    && (0..3).all(|k| signed_area([corners[k], corners[(k + 1) % 3], middle]) > 0.0)
            };
            open.extend(
                self.triangles_at(newest)
                    .into_iter()
                    .filter(is_large)
                    .map(|triangle| (triangle, self.corner_ids(triangle))),
            );
        }
    }
}
