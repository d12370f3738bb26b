//! Models from files, shapes and arrays. Each is built beside the interpreter.

use crate::callback::Alarm;
use crate::error::{of_options, refusal};
use crate::options;
use kondra_io::{Job, MeshArrays};
use numpy::{Element, PyReadonlyArrayDyn};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

/// A mesh with its groups. `shapes`, `read`, `polygon` and `mesh` make one, and it can be pickled.
#[pyclass(frozen, module = "kondra")]
pub struct Model(pub kondra_io::Model);

#[pymethods]
impl Model {
    /// For pickle.
    #[new]
    fn new(py: Python<'_>, stored: &[u8]) -> PyResult<Self> {
        py.detach(|| kondra_io::Model::from_bytes(stored)).map(Self).map_err(refusal)
    }

    fn __getnewargs__(&self, py: Python<'_>) -> (Vec<u8>,) {
        (py.detach(|| self.0.to_bytes()),)
    }

    fn __repr__(&self) -> String {
        let label = |group: &kondra_io::Group| group.name().map_or(group.tag().to_string(), str::to_owned);
        let groups: Vec<_> = self.0.groups().iter().map(label).collect();
        format!("<kondra.Model of {} triangles, with the groups {groups:?}>", self.0.triangles().len())
    }
}

/// A copy, which other threads cannot change.
fn rows<T: Element + Copy, const N: usize>(array: &PyReadonlyArrayDyn<'_, T>) -> PyResult<Vec<[T; N]>> {
    Ok(array.as_slice()?.as_chunks().0.to_vec())
}

/// Each with its name, its number if it is given one, and its members.
type Groups<T> = Vec<(String, Option<i64>, T)>;

fn groups<const N: usize>(given: Groups<PyReadonlyArrayDyn<'_, u32>>) -> PyResult<Groups<Vec<[u32; N]>>> {
    given.into_iter().map(|(name, tag, members)| Ok((name, tag, rows(&members)?))).collect()
}

#[pyfunction]
pub fn read(py: Python<'_>, path: PathBuf) -> PyResult<Model> {
    let alarm = Alarm::default();
    let stop = alarm.flag.clone();
    let read = move || kondra_io::Model::read_until(&path, &|| stop.load(Ordering::Relaxed));
    alarm.wait_for(py, read)?.map(Model).map_err(refusal)
}

#[pyfunction]
pub fn shapes(py: Python<'_>, shapes: &Bound<'_, PyAny>, options: &Bound<'_, PyDict>) -> PyResult<Model> {
    let alarm = Alarm::default();
    let (shapes, entries) = (options::value(shapes, &alarm)?, options::entries(options, &alarm)?);
    alarm.wait_for(py, move || Job::draw(shapes, &entries))?.map(Model).map_err(of_options)
}

#[pyfunction]
pub fn polygon(py: Python<'_>, corners: PyReadonlyArrayDyn<'_, f64>) -> PyResult<Model> {
    let corners = rows(&corners)?;
    Alarm::default().wait_for(py, move || kondra_io::Model::polygon(&corners))?.map(Model).map_err(refusal)
}

#[pyfunction]
pub fn mesh(
    py: Python<'_>,
    points: PyReadonlyArrayDyn<'_, f64>,
    triangles: PyReadonlyArrayDyn<'_, u32>,
    curves: Groups<PyReadonlyArrayDyn<'_, u32>>,
    regions: Groups<PyReadonlyArrayDyn<'_, u32>>,
    nodes: Groups<PyReadonlyArrayDyn<'_, u32>>,
) -> PyResult<Model> {
    let (points, triangles) = (rows(&points)?, rows(&triangles)?);
    let (curves, regions, nodes) = (groups::<2>(curves)?, groups::<1>(regions)?, groups::<1>(nodes)?);
    let build = move || {
        let mut arrays = MeshArrays::new(&points, &triangles);
        for (name, tag, edges) in &curves {
            arrays = arrays.curve(name, edges).numbered(*tag);
        }
        for (name, tag, members) in &regions {
            arrays = arrays.region(name, members.as_flattened()).numbered(*tag);
        }
        for (name, tag, members) in &nodes {
            arrays = arrays.points(name, members.as_flattened()).numbered(*tag);
        }
        arrays.into_model()
    };
    Alarm::default().wait_for(py, build)?.map(Model).map_err(refusal)
}
