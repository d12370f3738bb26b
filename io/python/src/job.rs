//! Runs a job beside the interpreter, which stays free for other threads and for Ctrl-C.

use crate::callback::Alarm;
use crate::error::{of_job, of_options};
use crate::model::Model;
use crate::options;
use crate::solution::Solution;
use kondra_io::front_end::Spelling;
use kondra_io::{Job, Report};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;

/// The JSON, the summary, the solution, and why the solve is unfinished.
type Outcome = (String, String, Solution, Option<String>);

#[pyfunction]
pub fn solve(py: Python<'_>, model: &Bound<'_, PyAny>, options: &Bound<'_, PyDict>) -> PyResult<Outcome> {
    let alarm = Alarm::default();
    let (entries, stop) = (options::entries(options, &alarm)?, alarm.flag.clone());
    let job = if let Ok(model) = model.cast::<Model>() {
        Job::new(model.get().0.clone()).stop_when(stop).filled(Spelling::Keyword, &entries)
    } else {
        let path: PathBuf = model.extract()?;
        alarm.wait_for(py, move || Job::open_filled(&path, Spelling::Keyword, &entries, Some(stop)))?
    };
    let outcome = |report: &Report, shortfall| {
        (report.to_json(), format!("{report:#}"), Solution(report.solution().clone()), shortfall)
    };
    let job = job.map_err(of_options)?;
    let solve = move || match job.solve() {
        Ok(report) => Ok(outcome(&report, None)),
        Err(error) => error.report().map(|report| outcome(report, Some(error.to_string()))).ok_or(error),
    };
    alarm.wait_for(py, solve)?.map_err(of_job)
}
