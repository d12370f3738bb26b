//! Models from files and from arrays.

use crate::callback::Alarm;
use crate::error::refusal;
use kondra_io::MeshArrays;
use numpy::{AllowTypeChange, PyArrayLikeDyn};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

/// A mesh with its groups. `read`, `polygon` and `mesh` make one.
#[pyclass(frozen, module = "kondra")]
pub struct Model(pub kondra_io::Model);

#[pymethods]
impl Model {
    fn __repr__(&self) -> String {
        let label = |group: &kondra_io::Group| group.name().map_or(group.tag().to_string(), str::to_owned);
        let groups: Vec<_> = self.0.groups().iter().map(label).collect();
        format!("<kondra.Model of {} triangles, with the groups {groups:?}>", self.0.triangles().len())
    }
}

/// The rows of an array, less further columns that hold one value, such as Gmsh's z.
fn rows<const N: usize>(what: &str, value: &Bound<'_, PyAny>) -> PyResult<Vec<[f64; N]>> {
    let array: PyArrayLikeDyn<'_, f64, AllowTypeChange> = value.extract()?;
    let array = array.as_array();
    let numbers: Vec<_> = array.iter().copied().collect();
    let width = match *array.shape() {
        [_] if N == 1 || numbers.is_empty() => N,
        [_, columns] if columns == N => N,
        [_, 3] if N == 2 && numbers.chunks(3).all(|row| row[2] == numbers[2]) => 3,
        ref shape => {
            return Err(refusal(format!("{what} have the shape {shape:?}; give rows of {N} numbers")));
        }
    };
    Ok(numbers.chunks(width).map(|row| std::array::from_fn(|column| row[column])).collect())
}

fn indices<const N: usize>(what: &str, value: &Bound<'_, PyAny>) -> PyResult<Vec<[u32; N]>> {
    if value.getattr("dtype").is_ok_and(|kind| kind.to_string() == "bool") {
        return Err(refusal(format!("{what} are a mask; give indices, as numpy.flatnonzero makes them")));
    }
    let rows = rows::<N>(what, value)?;
    match rows.as_flattened().iter().find(|&&index| f64::from(index as u32) != index) {
        Some(index) => Err(refusal(format!("{what} hold {index}; give whole numbers, counted from 0"))),
        None => Ok(rows.into_iter().map(|row| row.map(|index| index as u32)).collect()),
    }
}

type Groups<const N: usize> = Vec<(String, Vec<[u32; N]>)>;

fn groups<const N: usize>(named: Option<&Bound<'_, PyDict>>) -> PyResult<Groups<N>> {
    let group = |(name, members): (Bound<'_, PyAny>, _)| {
        Ok((name.to_string(), indices(&format!("the members of {name}"), &members)?))
    };
    named.into_iter().flatten().map(group).collect()
}

/// Reads a Gmsh mesh or .geo script, a .poly file, WKT or a list of points.
///
/// Gmsh runs a script, which can run any command. To set its parameters, give `solve` its path.
#[pyfunction]
pub fn read(py: Python<'_>, path: PathBuf) -> PyResult<Model> {
    let alarm = Alarm::default();
    let stop = alarm.flag.clone();
    let read = move || kondra_io::Model::read_until(&path, &|| stop.load(Ordering::Relaxed));
    alarm.wait_for(py, read)?.map(Model).map_err(refusal)
}

/// The polygon with these corners. Its edges are the groups 1, 2 and so on.
#[pyfunction]
pub fn polygon(corners: &Bound<'_, PyAny>) -> PyResult<Model> {
    kondra_io::Model::polygon(&rows("the corners", corners)?).map(Model).map_err(refusal)
}

/// A mesh from arrays, with indices that count from 0. All its edges are straight.
///
/// `curves` names arrays of edges, `regions` of triangles' indices, and `nodes` of points' indices.
#[pyfunction]
#[pyo3(signature = (points, triangles, *, curves = None, regions = None, nodes = None))]
pub fn mesh(
    points: &Bound<'_, PyAny>,
    triangles: &Bound<'_, PyAny>,
    curves: Option<&Bound<'_, PyDict>>,
    regions: Option<&Bound<'_, PyDict>>,
    nodes: Option<&Bound<'_, PyDict>>,
) -> PyResult<Model> {
    let (points, triangles) = (rows("the points", points)?, indices("the triangles", triangles)?);
    let (curves, regions, nodes) = (groups::<2>(curves)?, groups::<1>(regions)?, groups::<1>(nodes)?);
    let mut arrays = MeshArrays::new(&points, &triangles);
    arrays = curves.iter().fold(arrays, |arrays, (name, edges)| arrays.curve(name, edges));
    arrays =
        regions.iter().fold(arrays, |arrays, (name, members)| arrays.region(name, members.as_flattened()));
    arrays = nodes.iter().fold(arrays, |arrays, (name, members)| arrays.points(name, members.as_flattened()));
    arrays.into_model().map(Model).map_err(refusal)
}
