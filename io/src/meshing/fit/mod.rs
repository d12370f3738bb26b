//! Fits the coarse mesh to the problem: few triangles, well shaped, on exactly the same model.
//!
//! `import` turns any model, read or triangulated, into a `mesh` that `edit` can change, and `coarsen`
//! strips it to what the geometry needs. `steps` and `cut` put vertices and walls where the data
//! break, `rings` rings the singular vertices, and `refine` mends the shapes but leaves each thin
//! `layer` its needles, and `smooth` evens the rest. `data` refines for what varies fast, and `export` makes a model again.
//! `seams` keeps periodic curves alike. The `draft` is kept for those who would refine it further.

mod budget;
mod coarsen;
mod cut;
mod data;
mod draft;
mod edit;
mod export;
mod import;
mod layer;
mod mesh;
mod metric;
mod refine;
mod rings;
mod sampling;
mod seams;
mod skeleton;
mod smooth;
mod steps;
#[cfg(test)]
mod tests;

use crate::diagnostic::Shortage;
use crate::geometry::{Point, bits};
use crate::model::{Model, Walls};
use hashbrown::HashSet;
use mesh::{ContourId, Mesh, VertexId};
use refine::Quality;
use steps::Break;

pub(crate) use data::{Datum, DatumKind, Unresolved};
pub(crate) use draft::Draft;
pub(crate) use import::Demands;
pub(crate) use mesh::Seam;
pub(crate) use rings::Nest;

/// Fitting adds at most so many vertices, and so many more for each that the geometry needs.
const BASE_BUDGET: usize = 100_000;
const BUDGET_PER_VERTEX: usize = 30;
/// The breaks of an expression with more switches are only refined around.
/// Each is traced over the whole mesh, so the time grows with the square of their number.
pub(crate) const MOST_SWITCHES: usize = 256;

/// A model stripped to the nodes that its geometry needs.
pub(crate) struct Fitter<'a> {
    original: &'a Model,
    mesh: Mesh,
    /// For each node of the original.
    vertices: Vec<Option<VertexId>>,
    /// What it means to spend the budget of vertices, if memory has lowered that.
    shortage: Option<Shortage>,
    smooths: bool,
}

pub(crate) struct Fitted {
    pub(crate) model: Model,
    pub(crate) unresolved: Vec<Unresolved>,
    /// Where prescribed values jump.
    pub(crate) jumps: Vec<Point>,
    /// Whether the budget of vertices was enough.
    pub(crate) is_complete: bool,
    pub(crate) draft: Draft,
}

impl<'a> Fitter<'a> {
    fn with_walls(original: &'a Model, walls: Walls, demands: &Demands) -> Self {
        let (mut mesh, vertices) = import::mesh(original, walls, demands);
        mesh.coarsen(ContourId(0));
        mesh.seams.clone_from(&demands.seams);
        mesh.match_seams();
        mesh.most_vertices =
            mesh.vertices.len() + BASE_BUDGET + BUDGET_PER_VERTEX * mesh.vertex_ids().count();
        Self { original, mesh, vertices, shortage: None, smooths: demands.smooths }
    }

    /// The least that the kernel can plan on, to find the singular vertices.
    pub(crate) fn sketch(&self) -> Model {
        let mut mesh = self.mesh.clone();
        mesh.refine(Quality::Sound, 0);
        mesh.match_seams();
        export::model(&mesh, self.original, &self.vertices)
    }

    /// A well-shaped mesh that resolves the data, ready to be graded towards the vertices at `singular`.
    pub(crate) fn fit(&self, singular: &[Point], nests: &[Nest], data: &[Datum<'_>]) -> Fitted {
        let attempt = |may_cut| self.attempt(singular, nests, data, may_cut);
        // A source's break that touches a wall may leave no room between the two.
        let (mut mesh, mut unresolved, mut jumps) = attempt(true);
        if mesh.contours.len() > self.mesh.contours.len() && !mesh.is_sound() {
            (mesh, unresolved, jumps) = attempt(false);
        }
        Fitted {
            model: export::model(&mesh, self.original, &self.vertices),
            unresolved,
            jumps,
            is_complete: mesh.vertices.len() <= mesh.most_vertices,
            draft: Draft { mesh, vertices: self.vertices.clone() },
        }
    }

    fn attempt(
        &self,
        singular: &[Point],
        nests: &[Nest],
        data: &[Datum<'_>],
        may_cut: bool,
    ) -> (Mesh, Vec<Unresolved>, Vec<Point>) {
        let mut mesh = self.mesh.clone();
        let singular: HashSet<_> = singular.iter().copied().map(bits).collect();
        let mut centres: Vec<_> =
            mesh.vertex_ids().filter(|&vertex| singular.contains(&bits(mesh[vertex].point))).collect();
        centres.iter().for_each(|&centre| mesh[centre].role = mesh::Role::Corner);
        let mut jumps = Vec::new();
        let put_on_edges = |datum: &Datum<'_>| match datum.expression.switches() {
            switches if switches.is_empty() || switches.len() > MOST_SWITCHES => switches.is_empty(),
            switches if datum.kind == DatumKind::Source => {
                may_cut && mesh.cut_along(datum, &switches).map(|cut| mesh = cut).is_some()
            }
            switches => {
                let (breaks, is_complete) = mesh.pin_breaks(datum, &switches);
                let is_jump =
                    |found: &&(VertexId, Break)| found.1 == Break::Jump && datum.kind == DatumKind::Value;
                jumps.extend(breaks.iter().filter(is_jump).map(|found| mesh[found.0].point));
                centres.extend(breaks.iter().map(|found| found.0));
                mesh.remove_loose_vertices();
                is_complete
            }
        };
        let is_cut: Vec<_> = data.iter().map(put_on_edges).collect();
        centres.sort_unstable();
        centres.dedup();
        mesh.match_seams();
        mesh.refine(Quality::Facing, 0);
        mesh.add_rings(&centres, rings::RADIUS);
        mesh.nest_rings(nests, rings::RADIUS);
        mesh.refine(Quality::WellShaped, 0);
        if self.smooths {
            mesh.smooth();
        }
        let resolve = |(index, datum)| {
            mesh.resolve(datum, is_cut[index]).map(|(at, doubt)| Unresolved { datum: index, at, doubt })
        };
        let unresolved = data.iter().enumerate().filter_map(resolve).collect();
        mesh.match_seams();
        (mesh, unresolved, jumps)
    }
}
