//! The solution that a result owns.

use crate::callback::Alarm;
use crate::error::{of_job, refusal};
use kondra_io::front_end::Spelling;
use kondra_io::{OwnedSolution, Show};
use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use std::path::PathBuf;

type Flat<'py, T> = Bound<'py, PyArray1<T>>;

#[pyclass(frozen)]
pub struct Solution(pub OwnedSolution);

#[pymethods]
impl Solution {
    #[new]
    fn new(py: Python<'_>, stored: &[u8]) -> PyResult<Self> {
        py.detach(|| OwnedSolution::from_bytes(stored)).map(Self).map_err(refusal)
    }

    fn stored(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| self.0.to_bytes())
    }

    /// u and its two derivatives, for one point after another.
    fn sample<'py>(&self, py: Python<'py>, points: PyReadonlyArray2<'py, f64>) -> PyResult<Flat<'py, f64>> {
        let points = points.as_slice()?.as_chunks().0.to_vec();
        let found = py.detach(|| self.0.sample(&points)).into_iter();
        let rows =
            found.map(|probe| probe.map_or([f64::NAN; 3], |at| [at.value, at.gradient[0], at.gradient[1]]));
        Ok(PyArray1::from_iter(py, rows.flatten()))
    }

    /// The points, the triangles and u.
    fn field<'py>(&self, py: Python<'py>) -> (Flat<'py, f64>, Flat<'py, u32>, Flat<'py, f64>) {
        let field = py.detach(|| self.0.field());
        (
            PyArray1::from_slice(py, field.points().as_flattened()),
            PyArray1::from_slice(py, field.triangles().as_flattened()),
            PyArray1::from_slice(py, field.values()),
        )
    }

    fn write(
        &self,
        py: Python<'_>,
        path: PathBuf,
        view: Option<[f64; 4]>,
        shows_field: Option<bool>,
    ) -> PyResult<()> {
        let mut solution =
            view.map_or_else(|| self.0.clone(), |[x0, y0, x1, y1]| self.0.view([x0, y0], [x1, y1]));
        if let Some(shows_field) = shows_field {
            solution = solution.show(if shows_field { Show::Field } else { Show::U });
        }
        Alarm::default().wait_for(py, move || solution.write_for(&path, Spelling::Keyword))?.map_err(of_job)
    }
}
