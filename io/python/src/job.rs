//! Runs a job beside the interpreter, which stays free for other threads and for Ctrl-C.

use crate::callback::Alarm;
use crate::error::{WrongForm, refusal};
use crate::model::Model;
use crate::options;
use kondra_io::ErrorKind;
use kondra_io::front_end::Spelling;
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;

fn of_options(error: kondra_io::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Usage => WrongForm::new_err(error.to_string()),
        _ => refusal(error),
    }
}

/// A model or a problem file, as it was when it was read.
#[pyclass(frozen)]
pub struct Job(kondra_io::Job);

#[pyclass(frozen)]
pub struct Report {
    report: kondra_io::Report,
    /// Why the solve is unfinished.
    #[pyo3(get)]
    shortfall: Option<String>,
}

#[pymethods]
impl Job {
    /// Of the options it takes only the parameters, which decide the model.
    #[new]
    fn new(py: Python<'_>, model: &Bound<'_, PyAny>, options: &Bound<'_, PyDict>) -> PyResult<Self> {
        if let Ok(model) = model.cast::<Model>() {
            return Ok(Self(kondra_io::Job::new(model.get().0.clone())));
        }
        let (path, alarm): (PathBuf, _) = (model.extract()?, Alarm::default());
        let (entries, stop) = (options::parameters(options, &alarm)?, Some(alarm.flag.clone()));
        let open = move || kondra_io::Job::open_filled(&path, Spelling::Keyword, &entries, stop);
        alarm.wait_for(py, open)?.map(Self).map_err(of_options)
    }

    fn solve(&self, py: Python<'_>, options: &Bound<'_, PyDict>, keep_field: bool) -> PyResult<Report> {
        let alarm = Alarm::default();
        let job = self.0.clone().keep_field(keep_field).stop_when(alarm.flag.clone());
        let job = job.filled(Spelling::Keyword, &options::entries(options, &alarm)?).map_err(of_options)?;
        match alarm.wait_for(py, move || job.solve())? {
            Ok(report) => Ok(Report { report, shortfall: None }),
            Err(error) => match error.report() {
                Some(report) => Ok(Report { report: report.clone(), shortfall: Some(error.to_string()) }),
                None => {
                    let warnings = error.warnings().iter().flat_map(|warning| ["\nwarning: ", warning]);
                    Err(refusal(format!("{error}{}", warnings.collect::<String>())))
                }
            },
        }
    }
}

#[pymethods]
impl Report {
    fn json(&self) -> String {
        self.report.to_json()
    }

    fn __str__(&self) -> String {
        self.report.to_string()
    }

    /// The points, the triangles and u.
    fn field<'py>(&self, py: Python<'py>) -> PyResult<[Bound<'py, PyAny>; 3]> {
        let field =
            self.report.field().ok_or_else(|| refusal("the solve did not converge, so it has no field"))?;
        let (points, triangles) = (field.points(), field.triangles());
        Ok([
            PyArray1::from_slice(py, points.as_flattened()).reshape([points.len(), 2])?.into_any(),
            PyArray1::from_slice(py, triangles.as_flattened()).reshape([triangles.len(), 3])?.into_any(),
            PyArray1::from_slice(py, field.values()).into_any(),
        ])
    }
}
