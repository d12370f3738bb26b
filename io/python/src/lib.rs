//! The native half of the Python package: models and jobs, handed to `kondra-io`.

mod callback;
mod error;
mod job;
mod model;
mod options;
mod solution;

use pyo3::prelude::*;
use std::ffi::OsString;

#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| kondra::main(arguments))
}

#[pyfunction]
fn discard_pending_files() {
    kondra_io::discard_pending_files();
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::model::{Model, mesh, polygon, read, shapes};
    #[pymodule_export]
    use super::{command, discard_pending_files, error::Error, options::keywords};
    #[pymodule_export]
    use super::{job::solve, solution::Solution};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
