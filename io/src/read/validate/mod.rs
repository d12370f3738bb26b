//! From the elements that a file lists to a sound, flat mesh of triangles.

mod contact;
mod edges;
mod flatten;
mod groups;
mod margin;
mod triangles;

use super::curves;
use super::raw::RawMesh;
use crate::diagnostic::{Cause, Location, Result, Spot, Warning, worded};
use crate::geometry::corners;
use crate::model::{Model, Origin, Plane};
use edges::{Edges, Overlap};
use triangles::Triangles;

impl RawMesh {
    /// Checks and mends the mesh. `place` turns an offset into a line or byte for errors.
    pub(super) fn into_model(mut self, place: impl Fn(usize) -> Location) -> Result<Model> {
        if self.faces.is_empty() {
            return Err(Cause::NoTriangles.into());
        }
        self.drop_unused_nodes();
        let (plane, points) = flatten::flatten(&std::mem::take(&mut self.nodes))?;
        if plane.axes != Plane::XY.axes {
            self.warnings.push(Warning::Turned(plane));
        }
        let at_face = |cause: Cause, face: usize| cause.at(place(self.face_offsets[face]));

        let mut triangles = Triangles::split(&self.faces, &points).map_err(|face| {
            let [corner, ..] = corners(&points, self.faces[face]);
            at_face(Cause::Degenerate(Spot::on(&plane, corner)), face)
        })?;
        // A repeated triangle shows as an overlap, so most meshes are spared the search for one.
        let edges = Edges::of(&triangles.nodes, &points).or_else(|_| {
            triangles.merge_repeats();
            Edges::of(&triangles.nodes, &points)
        });
        let refuse = |Overlap { triangle, near }| {
            at_face(Cause::Overlap(Spot::on(&plane, near)), triangles.face_of(triangle))
        };
        let edges = edges.map_err(refuse)?;
        let contact = contact::find(&points, &triangles.nodes, edges.boundary()).map_err(refuse)?;
        self.warnings.extend(contact.map(|contact| contact.warning(&plane)));

        let groups = groups::resolve(&mut self, &triangles, &edges);
        let model = Model {
            plane,
            groups,
            warnings: worded(&self.warnings),
            ..Model::bare(points, triangles.nodes, Origin::Mesh)
        };
        Ok(curves::follow(model, &self.drawing, &self.lines))
    }
}
