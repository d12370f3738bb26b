//! From the bytes of a mesh or polygon file to a [`Model`].
//!
//! `format` decides what a file is. `gmsh` and `arrays` end in a `raw` mesh, which `validate` makes sound
//! and `curves` gives its shape. `poly`, `wkt` and `points` end in an outline, which is meshed.

mod arrays;
mod curves;
mod file;
mod format;
mod gmsh;
mod points;
mod poly;
mod raw;
mod text;
mod validate;
mod wkt;

use crate::diagnostic::{Cause, Location, ReadError, Result};
use crate::meshing::outline::{Outline, RingRole};
use crate::meshing::triangulate;
use crate::model::Model;
use format::Format;
use std::path::Path;

pub use arrays::MeshArrays;
pub(crate) use file::{load_file, load_standard_input};
pub(crate) use text::decode_text;

impl Model {
    /// Reads a Gmsh mesh, a Triangle `.poly` file, WKT or a list of points.
    ///
    /// The content decides the format. A polygon is triangulated.
    ///
    /// # Errors
    /// If the file cannot be read, is malformed, or does not describe a flat domain.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let path = path.as_ref();
        Self::parse_file(path, &load_file(path)?)
    }

    /// Like [`read`](Self::read), for a file that is already in memory.
    ///
    /// ```
    /// let model = kondra_io::Model::parse(b"POLYGON ((0 0, 4 0, 0 3, 0 0))")?;
    /// assert_eq!(model.groups()[1].measure(), 5.0);
    /// # Ok::<(), kondra_io::ReadError>(())
    /// ```
    ///
    /// # Errors
    /// As for `read`, and for a `.poly` file that keeps its vertices in a `.node` file.
    pub fn parse(bytes: &[u8]) -> Result<Self, ReadError> {
        parse(bytes, None)
    }

    /// Triangulates the polygon with these corners, given in either direction.
    ///
    /// Each edge is a curve group, numbered from 1 in the order given.
    ///
    /// ```
    /// let square = kondra_io::Model::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
    /// assert_eq!(square.triangles().len(), 2);
    /// # Ok::<(), kondra_io::ReadError>(())
    /// ```
    ///
    /// # Errors
    /// If a coordinate is not finite, or the outline crosses itself or encloses nothing.
    pub fn polygon(corners: &[[f64; 2]]) -> Result<Self, ReadError> {
        let ring: Vec<_> = corners.iter().copied().zip((1..).map(Location::Corner)).collect();
        let mut outline = Outline::default();
        outline.add_ring(&ring, RingRole::Shell)?;
        triangulate(outline)
    }

    /// Parses `bytes` as the content of `path`, which errors name and a `.node` file lies beside.
    pub(crate) fn parse_file(path: &Path, bytes: &[u8]) -> Result<Self> {
        let mut model = parse(bytes, Some(path)).map_err(|error| error.in_file(path))?;
        model.files.insert(0, path.to_owned());
        Ok(model)
    }
}

fn parse(bytes: &[u8], path: Option<&Path>) -> Result<Model> {
    // A binary mesh is no text, and a large ASCII one is not worth decoding.
    if format::is_gmsh(bytes) {
        return gmsh::read(bytes);
    }
    let text = text::plain(decode_text(bytes));
    match Format::of(bytes, &text) {
        Format::Gmsh => gmsh::read(text.as_bytes()),
        Format::Poly => poly::read(&text, path),
        Format::Wkt => triangulate(wkt::parse(&text)?),
        Format::PointList => points::read(&text),
        Format::Foreign(format) => Err(Cause::Foreign(format).into()),
    }
}
