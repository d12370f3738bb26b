//! From keywords to a job's options.

use crate::callback::Alarm;
use kondra_io::front_end::{Key, Kind, Spelling, Value};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

/// No option's value is nested deeper, and a list may hold itself.
const DEEPEST: u32 = 8;

pub fn entries(options: &Bound<'_, PyDict>, alarm: &Alarm) -> PyResult<Vec<(Key, Value)>> {
    let entry = |(name, given): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
        let unknown = || {
            PyTypeError::new_err(format!(
                "solve() has no keyword {:?}; see help(kondra.Options)",
                name.to_string()
            ))
        };
        Ok((Key::named(&name.to_string()).ok_or_else(unknown)?, value(&given, alarm, DEEPEST)?))
    };
    options.iter().filter(|(_, given)| !given.is_none()).map(entry).collect()
}

/// Only the entry of the parameters. The others may be iterators, which can be read once.
pub fn parameters(options: &Bound<'_, PyDict>, alarm: &Alarm) -> PyResult<Vec<(Key, Value)>> {
    let is_wanted = |(name, given): &(Bound<'_, PyAny>, Bound<'_, PyAny>)| {
        Key::named(&name.to_string()) == Some(Key::Parameters) && !given.is_none()
    };
    options
        .iter()
        .filter(is_wanted)
        .map(|(_, given)| Ok((Key::Parameters, value(&given, alarm, DEEPEST)?)))
        .collect()
}

fn value(given: &Bound<'_, PyAny>, alarm: &Alarm, depth: u32) -> PyResult<Value> {
    let part = |part: Bound<'_, PyAny>| value(&part, alarm, depth - 1);
    let kind = if depth == 0 {
        Kind::Other
    } else if given.is_instance_of::<PyString>() {
        Kind::Text(given.extract()?)
    } else if let Ok(truth) = given.extract() {
        Kind::Truth(truth)
    } else if given.is_callable() {
        Kind::Function(alarm.expression(given))
    } else if let Ok(table) = given.cast::<PyDict>() {
        Kind::Table(
            table
                .iter()
                .map(|(group, datum)| Ok((group.to_string(), part(datum)?)))
                .collect::<PyResult<_>>()?,
        )
    } else if let Ok(path) = given.extract() {
        Kind::Path(path)
    } else if let Ok(items) = given.try_iter() {
        Kind::List(items.map(|item| part(item?)).collect::<PyResult<_>>()?)
    } else {
        given.extract().map(Kind::Whole).or_else(|_| given.extract().map(Kind::Number)).unwrap_or(Kind::Other)
    };
    Ok(Value { kind, spelling: Spelling::Keyword, offset: 0 })
}

/// The keywords, for a test that the hints name them all.
#[pyfunction]
pub fn keywords() -> Vec<String> {
    Key::ALL.iter().map(|key| key.spec().flag.replace('-', "_")).collect()
}
