//! The exceptions.

use pyo3::prelude::*;

pyo3::create_exception!(
    kondra,
    Error,
    pyo3::exceptions::PyException,
    "The input was refused. The message names the cause and the cure."
);

pyo3::import_exception!(kondra, WrongForm);

pub fn refusal(error: impl ToString) -> PyErr {
    Error::new_err(error.to_string())
}
