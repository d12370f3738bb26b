//! From the elements that a file lists to a sound, flat mesh of triangles.

mod arrays;
mod contact;
mod curves;
mod edges;
mod flatten;
mod groups;
mod margin;
mod triangles;

use std::collections::BTreeMap;
use std::ops::Range;

use super::Result;
use super::cause::Cause;
use super::error::Place;
use super::warning::{Warning, worded};
use crate::geometry::{Point, Spot, corners};
use crate::model::{Dimension, Model, Origin, Plane};
pub use arrays::MeshArrays;
pub(super) use curves::{Drawing, Entity};
use edges::Edges;
use triangles::Triangles;

/// The new index of a node that belongs to no triangle.
const UNUSED: u32 = u32::MAX;

/// Triangles use their nodes in no order. Fetching for so many triangles before using the results
/// lets the waits for memory overlap.
const BATCH: usize = 1024;

/// Elements as they stand in a file, with indices into `nodes`.
#[derive(Default)]
pub(super) struct RawMesh {
    pub(super) nodes: Vec<[f64; 3]>,
    pub(super) points: Vec<u32>,
    pub(super) lines: Vec<[u32; 2]>,
    /// A triangle repeats its last corner.
    pub(super) faces: Vec<[u32; 4]>,
    /// Where each face stands in the file.
    pub(super) face_offsets: Vec<usize>,
    pub(super) groups: BTreeMap<(Dimension, i64), RawGroup>,
    pub(super) drawing: Drawing,
    pub(super) warnings: Vec<Warning>,
}

#[derive(Default)]
pub(super) struct RawGroup {
    pub(super) name: Option<String>,
    /// Indices into the points, lines or faces.
    pub(super) elements: Vec<Range<usize>>,
}

/// A triangle that covers another, and a point close to both.
struct Overlap {
    triangle: usize,
    near: Point,
}

impl RawMesh {
    /// Checks and mends the mesh. `place` turns an offset into a line or byte for errors.
    pub(super) fn into_model(mut self, place: impl Fn(usize) -> Place) -> Result<Model> {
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
            at_face(Cause::Degenerate(spot(&plane, corner)), face)
        })?;
        // A repeated triangle shows as an overlap, so most meshes are spared the search for one.
        let edges = Edges::of(&triangles.nodes, &points).or_else(|_| {
            triangles.merge_repeats();
            Edges::of(&triangles.nodes, &points)
        });
        let refuse = |Overlap { triangle, near }| {
            at_face(Cause::Overlap(spot(&plane, near)), triangles.face_of(triangle))
        };
        let edges = edges.map_err(refuse)?;
        let contact = contact::find(&points, &triangles.nodes, edges.boundary()).map_err(refuse)?;
        self.warnings.extend(contact.map(|contact| contact.warning(&plane)));

        let groups = groups::resolve(&mut self, &triangles, &edges);
        let model = Model {
            files: Vec::new(),
            points,
            triangles: triangles.nodes,
            curves: Vec::new(),
            curve_warnings: 0,
            groups,
            plane,
            origin: Origin::Mesh,
            warnings: worded(&self.warnings),
        };
        Ok(curves::follow(model, &self.drawing, &self.lines))
    }

    /// Keeps the corners of faces, in their order.
    fn drop_unused_nodes(&mut self) {
        let mut new_index = vec![UNUSED; self.nodes.len()];
        for &node in self.faces.as_flattened() {
            new_index[node as usize] = 0;
        }
        let mut kept = 0;
        for (old, new) in new_index.iter_mut().enumerate() {
            if *new != UNUSED {
                *new = kept as u32;
                self.nodes[kept] = self.nodes[old];
                kept += 1;
            }
        }
        if kept < self.nodes.len() {
            self.nodes.truncate(kept);
            let lines = self.lines.as_flattened_mut();
            let faces = self.faces.as_flattened_mut();
            for node in self.points.iter_mut().chain(lines).chain(faces) {
                *node = new_index[*node as usize];
            }
            self.drawing.renumber(&new_index);
        }
    }
}

/// A point of the plane as the user knows it from the file.
fn spot(plane: &Plane, point: Point) -> Spot {
    if plane.axes == Plane::XY.axes { Spot::Flat(point) } else { Spot::Space(plane.point(point)) }
}
