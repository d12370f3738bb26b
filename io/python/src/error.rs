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

/// With the warnings that may explain it.
pub fn of_job(error: kondra_io::Error) -> PyErr {
    let warnings = error.warnings().iter().flat_map(|warning| ["\nwarning: ", warning]);
    refusal(format!("{error}{}", warnings.collect::<String>()))
}

/// Of a fault that was found before anything ran.
pub fn of_options(error: kondra_io::Error) -> PyErr {
    match error.kind() {
        kondra_io::ErrorKind::Usage => WrongForm::new_err(error.to_string()),
        _ => refusal(error),
    }
}
