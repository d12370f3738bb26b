//! A mesh that a program holds in arrays.

use super::raw::{RawGroup, RawMesh};
use crate::diagnostic::{Cause, Location, ReadError, Result, check_coordinate};
use crate::model::{Dimension, Model};
use hashbrown::HashSet;

/// Makes a [`Model`] from points and triangles, with the same checks as for a file.
///
/// Groups of each dimension are numbered from 1, in the order given. All edges are straight.
///
/// ```
/// use kondra_io::{Job, MeshArrays};
///
/// let (points, triangles) = ([[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]], [[0, 1, 2], [0, 2, 3]]);
/// let arrays = MeshArrays::new(&points, &triangles).curve("left", &[[3, 0]]).curve("right", &[[1, 2]]);
/// let model = arrays.region("steel", &[0, 1]).into_model()?;
///
/// let job = Job::new(model).conductivity(Some("steel"), 50.0).dirichlet("left", 1.0).dirichlet("right", 0.0);
/// let (flux, error) = job.accuracy(1e-6).solve()?.extrapolated_flux("left").unwrap();
/// assert!((flux - 25.0).abs() <= error);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct MeshArrays<'a> {
    points: &'a [[f64; 2]],
    triangles: &'a [[u32; 3]],
    groups: Vec<(&'a str, Dimension, Option<i64>, &'a [u32])>,
}

impl<'a> MeshArrays<'a> {
    /// The triangles hold indices into the points, in either direction.
    pub fn new(points: &'a [[f64; 2]], triangles: &'a [[u32; 3]]) -> Self {
        Self { points, triangles, groups: Vec::new() }
    }

    /// Names some points, by their indices.
    pub fn points(self, name: &'a str, points: &'a [u32]) -> Self {
        self.group(name, Dimension::Point, points)
    }

    /// Names some edges of the triangles, by their ends.
    pub fn curve(self, name: &'a str, edges: &'a [[u32; 2]]) -> Self {
        self.group(name, Dimension::Curve, edges.as_flattened())
    }

    /// Names some triangles, by their indices.
    pub fn region(self, name: &'a str, triangles: &'a [u32]) -> Self {
        self.group(name, Dimension::Region, triangles)
    }

    /// For Python, whose keys are unique: gives the group that was named last this number, in place of its position. A group that would have
    /// had it gets the next that is free.
    #[doc(hidden)]
    pub fn numbered(mut self, tag: Option<i64>) -> Self {
        self.groups.last_mut().into_iter().for_each(|group| group.2 = tag);
        self
    }

    fn group(mut self, name: &'a str, dimension: Dimension, indices: &'a [u32]) -> Self {
        self.groups.push((name, dimension, None, indices));
        self
    }

    /// Checks the mesh, and drops the points that no triangle has.
    ///
    /// # Errors
    /// If an index is out of range, a coordinate is not finite, or triangles are flat or overlap.
    pub fn into_model(self) -> Result<Model, ReadError> {
        let mut raw = RawMesh::default();
        for (index, &[x, y]) in self.points.iter().enumerate() {
            let checked =
                |value| check_coordinate(value).map_err(|cause| cause.at(Location::Item("point", index)));
            raw.nodes.push([checked(x)?, checked(y)?, 0.0]);
        }
        check("the triangles", self.triangles.as_flattened(), self.points.len(), "points")?;
        raw.faces = self.triangles.iter().map(|&[a, b, c]| [a, b, c, c]).collect();
        raw.face_offsets = (0..raw.faces.len()).collect();
        let mut positions = [0; 3];
        let given: HashSet<_> = self.groups.iter().filter_map(|group| Some((group.1, group.2?))).collect();
        for (name, dimension, tag, indices) in self.groups {
            let (count, noun) = match dimension {
                Dimension::Region => (self.triangles.len(), "triangles"),
                _ => (self.points.len(), "points"),
            };
            check(&format!("the group {name:?}"), indices, count, noun)?;
            let elements = match dimension {
                Dimension::Point => vec![appended(&mut raw.points, indices)],
                Dimension::Curve => vec![appended(&mut raw.lines, indices.as_chunks().0)],
                Dimension::Region => indices.iter().map(|&face| face as usize..face as usize + 1).collect(),
            };
            positions[dimension as usize] += 1;
            let is_free = |&tag: &i64| {
                !given.contains(&(dimension, tag)) && !raw.groups.contains_key(&(dimension, tag))
            };
            let tag = tag.or_else(|| (positions[dimension as usize]..).find(is_free)).unwrap_or_default();
            let group = RawGroup { name: Some(name.to_owned()), elements };
            raw.groups.insert((dimension, tag), group);
        }
        raw.drawing.of_lines = vec![0; raw.lines.len()];
        raw.into_model(|index| Location::Item("triangle", index))
    }
}

fn check(holder: &str, indices: &[u32], count: usize, noun: &'static str) -> Result<()> {
    match indices.iter().find(|&&index| index as usize >= count) {
        Some(&index) => Err(Cause::IndexBeyond { holder: holder.to_owned(), index, count, noun }.into()),
        None => Ok(()),
    }
}

fn appended<X: Copy>(all: &mut Vec<X>, more: &[X]) -> std::ops::Range<usize> {
    all.extend(more);
    all.len() - more.len()..all.len()
}
