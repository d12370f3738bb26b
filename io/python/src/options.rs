//! From keywords to a job's options. The package has made their values plain.

use crate::callback::Alarm;
use kondra_io::front_end::{Key, Kind, Spelling, Value};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString};

pub fn entries(options: &Bound<'_, PyDict>, alarm: &Alarm) -> PyResult<Vec<(Key, Value)>> {
    let entry = |(name, given): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
        let name = name.to_string();
        let unknown =
            || PyTypeError::new_err(format!("solve() has no keyword {name:?}; see help(kondra.solve)"));
        Ok((Key::named(&name).ok_or_else(unknown)?, value(&given, alarm)?))
    };
    options.iter().filter(|(_, given)| !given.is_none()).map(entry).collect()
}

pub fn value(given: &Bound<'_, PyAny>, alarm: &Alarm) -> PyResult<Value> {
    let kind = if given.is_instance_of::<PyString>() {
        Kind::Text(given.extract()?)
    } else if given.is_instance_of::<PyBool>() {
        Kind::Truth(given.extract()?)
    } else if given.is_instance_of::<PyInt>() {
        given.extract().map(Kind::Whole).or_else(|_| given.extract().map(Kind::Number))?
    } else if given.is_instance_of::<PyFloat>() {
        Kind::Number(given.extract()?)
    } else if let Ok(items) = given.cast::<PyList>() {
        Kind::List(items.iter().map(|item| value(&item, alarm)).collect::<PyResult<_>>()?)
    } else if let Ok(table) = given.cast::<PyDict>() {
        let entries = table.iter().map(|(key, datum)| Ok((key.extract()?, value(&datum, alarm)?)));
        Kind::Table(entries.collect::<PyResult<_>>()?)
    } else if given.is_callable() {
        Kind::Function(alarm.expression(given))
    } else {
        given.extract().map_or(Kind::Other, Kind::Path)
    };
    Ok(Value { kind, spelling: Spelling::Keyword, offset: 0 })
}

/// Each keyword, with what it means.
#[pyfunction]
pub fn keywords() -> Vec<(String, &'static str)> {
    Key::ALL.iter().map(|key| (key.spec().flag.replace('-', "_"), key.help())).collect()
}
