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
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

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
    #[new]
    fn new(py: Python<'_>, model: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(model) = model.cast::<Model>() {
            return Ok(Self(kondra_io::Job::new(model.get().0.clone())));
        }
        let path: PathBuf = model.extract()?;
        py.detach(|| kondra_io::Job::open(path)).map(Self).map_err(refusal)
    }

    fn solve(&self, py: Python<'_>, options: &Bound<'_, PyDict>, keep_field: bool) -> PyResult<Report> {
        let alarm = Alarm::default();
        let job = self.0.clone().keep_field(keep_field).stop_when(alarm.flag.clone());
        let job =
            job.filled(Spelling::Keyword, &options::entries(options, &alarm)?).map_err(
                |error| match error.kind() {
                    ErrorKind::Usage => WrongForm::new_err(error.to_string()),
                    _ => refusal(error),
                },
            )?;
        let (sender, receiver) = channel();
        std::thread::Builder::new().spawn(move || _ = sender.send(job.solve()))?;
        let receiver = Mutex::new(receiver);
        let outcome = loop {
            match py.detach(|| {
                receiver.lock().expect("no other thread has it").recv_timeout(BETWEEN_SIGNAL_CHECKS)
            }) {
                Ok(outcome) => break outcome,
                Err(RecvTimeoutError::Timeout) => {
                    py.check_signals().unwrap_or_else(|error| alarm.raise(error))
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(refusal("the solver failed; this is a bug in kondra"));
                }
            }
            // The job is left to end by itself, after its present level.
            alarm.check()?;
        };
        alarm.check()?;
        match outcome {
            Ok(report) => Ok(Report { report, shortfall: None }),
            Err(error) => match error.report() {
                Some(report) => Ok(Report { report: report.clone(), shortfall: Some(error.to_string()) }),
                None => Err(refusal(error)),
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
