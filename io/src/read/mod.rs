//! From the bytes of a mesh or polygon file to a [`Model`].
//!
//! `format` decides what a file is. `gmsh` and `arrays` end in a `raw` mesh, which `validate` makes sound
//! and `curves` gives its shape. `poly`, `wkt` and `points` end in an outline, which is meshed.
//! A `drawing` is a script, which Gmsh turns into a mesh.

mod arrays;
mod curves;
mod drawing;
mod exact_curves;
mod file;
mod format;
mod gmsh;
mod points;
mod poly;
mod raw;
mod text;
mod validate;
mod wkt;

use crate::diagnostic::{Allowance, Cause, Foreign, Limit, Location, ReadError, Result, Task};
use crate::meshing::outline::{Outline, RingRole};
use crate::meshing::shapes::{self, Shape};
use crate::meshing::triangulate;
use crate::model::Model;
use format::Format;
use std::path::Path;

pub use arrays::MeshArrays;
pub(crate) use drawing::{Parameter, Recipe, Script, end_gmsh};
pub(crate) use exact_curves::EXACT_CURVES;
pub(crate) use file::{load_file, load_standard_input};
pub(crate) use text::decode_text;

/// What a file holds.
pub(crate) enum Source {
    Fixed(Box<Model>),
    Drawing(Script),
}

impl Source {
    /// Parses `bytes` as the content of `path`, which errors name and other files lie beside.
    /// `memory` is what the user allows.
    pub(crate) fn of(path: &Path, bytes: &[u8], memory: Option<u64>) -> Result<Self> {
        if is_script(path, bytes, memory) {
            return Ok(Self::Drawing(Script::new(path, bytes, memory)));
        }
        let mut model = parse(bytes, Some(path), memory).map_err(|error| error.in_file(path))?;
        model.files.insert(0, path.to_owned());
        Ok(Self::Fixed(Box::new(model)))
    }
}

/// A script can run commands, so its name must say what it is. Another format under that name is still read.
pub(crate) fn is_script(path: &Path, bytes: &[u8], memory: Option<u64>) -> bool {
    format::is_named_geo(path)
        && match Format::of(bytes, &text::plain(decode_text(bytes))) {
            Format::Foreign(Foreign::GeoScript) => true,
            Format::Gmsh => false,
            _ => bytes.contains(&b';') && parse(bytes, Some(path), memory).is_err(),
        }
}

impl Model {
    /// Reads a Gmsh mesh or `.geo` script, a Triangle `.poly` file, WKT or a list of points.
    ///
    /// The content decides the format. A polygon is triangulated. A script in a file named `*.geo` is
    /// run by the `gmsh` on the PATH; it can run any command, so open only those that you trust.
    /// [`Job::open`](crate::Job::open) can also set its parameters, and mesh it as finely as a solve needs.
    ///
    /// # Errors
    /// If the file cannot be read, is malformed, or does not describe a flat domain.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::read_until(path.as_ref(), &|| false)
    }

    /// For a front end, which must be able to end Gmsh.
    #[doc(hidden)]
    pub fn read_until(path: &Path, is_stopped: &dyn Fn() -> bool) -> Result<Self, ReadError> {
        match Source::of(path, &load_file(path, Allowance::on_heap(None))?, None)? {
            Source::Fixed(model) => Ok(*model),
            Source::Drawing(script) => script.mesh(&Recipe::new(&[]), is_stopped),
        }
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
    /// As for `read`, for a `.geo` script, and for a `.poly` file that keeps its vertices in a `.node` file.
    pub fn parse(bytes: &[u8]) -> Result<Self, ReadError> {
        parse(bytes, None, None)
    }

    /// Meshes a drawing of [`Shape`]s, with its arcs exact. Their names become its groups.
    ///
    /// # Errors
    /// If a shape is not sound by itself, or nothing is left of it among the others. The message counts them from 0.
    pub fn from_shapes(shapes: &[Shape]) -> Result<Self, ReadError> {
        shapes::model(shapes, Allowance::on_heap(None))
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
        triangulate(outline, Allowance::on_heap(None))
    }
}

fn parse(bytes: &[u8], path: Option<&Path>, memory: Option<u64>) -> Result<Model> {
    let allowance = Allowance::on_heap(memory);
    // A binary mesh is no text, and a large ASCII one is not worth decoding.
    if format::is_gmsh(bytes) {
        return gmsh::read(bytes, allowance).map(|model| exact_curves::restore(model, bytes));
    }
    let text = text::plain(decode_text(bytes));
    let rows = || text.lines().map(str::trim).filter(|row| !row.is_empty() && !row.starts_with('#')).count();
    // Parsing takes a good part of the memory, so the points are counted roughly before it.
    let afford = |points: usize| allowance.afford_mesh(Task::Triangulate, points, points);
    match Format::of(bytes, &text) {
        Format::Gmsh => gmsh::read(text.as_bytes(), allowance),
        Format::Poly => {
            // A row for each vertex, and one for each segment.
            afford(rows() / 2)?;
            poly::read(&text, path, allowance)
        }
        Format::Wkt => {
            afford(text.matches(',').count())?;
            triangulate(wkt::parse(&text)?, allowance)
        }
        Format::PointList => {
            afford(Limit::PolygonItems.check(rows() as u64)?)?;
            points::read(&text, allowance)
        }
        Format::Foreign(format) => Err(Cause::Foreign(format).into()),
    }
}
