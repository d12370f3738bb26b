//! From keywords to a job's methods.

use crate::callback::Alarm;
use crate::model::rows;
use crate::refusal;
use kondra_io::{Job, Kappa};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use std::path::PathBuf;

type Value<'py> = Bound<'py, PyAny>;

/// The items of a collection, or a lone value.
fn each<'py>(value: &Value<'py>) -> PyResult<Vec<Value<'py>>> {
    match value.try_iter() {
        Ok(items) if !value.is_instance_of::<PyString>() => items.collect(),
        _ => Ok(vec![value.clone()]),
    }
}

fn names(value: &Value<'_>) -> PyResult<Vec<String>> {
    Ok(each(value)?.iter().map(ToString::to_string).collect())
}

/// A truth value, or one of the command line's two words for it.
fn either(value: &Value<'_>, [yes, no]: [&str; 2]) -> PyResult<bool> {
    match value.extract::<String>() {
        Ok(word) if word == yes || word == no => Ok(word == yes),
        Ok(word) => Err(refusal(format!("{word:?} is neither {yes:?} nor {no:?}"))),
        Err(_) => value.extract(),
    }
}

fn state(job: Job, alarm: &Alarm, key: &str, group: Option<&str>, value: &Value<'_>) -> PyResult<Job> {
    let named = || group.ok_or_else(|| refusal(format!("{key} needs groups, as in {key}={{\"left\": ...}}")));
    let parts = each(value)?.iter().map(|part| alarm.expression(part)).collect::<PyResult<Vec<_>>>()?;
    Ok(match (key, &parts[..]) {
        ("source", [f]) => job.source(group, f.clone()),
        ("conductivity", [k]) => job.conductivity(group, k.clone()),
        ("dirichlet", [u]) => job.dirichlet(named()?, u.clone()),
        ("neumann", [inflow]) => job.neumann(named()?, inflow.clone()),
        ("floating", [inflow]) => job.floating(named()?, inflow.clone()),
        ("robin", [h, ambient]) => job.robin(named()?, h.clone(), ambient.clone()),
        ("robin", _) => {
            return Err(refusal("robin takes H and the ambient, as in robin={\"outside\": (25, 0)}"));
        }
        ("anisotropic", [along, across]) => job.anisotropic(group, along.clone(), across.clone(), 0.0),
        ("anisotropic", [along, across, degrees]) => {
            job.anisotropic(group, along.clone(), across.clone(), degrees.clone())
        }
        ("anisotropic", _) => {
            return Err(refusal("anisotropic takes k along and across, and perhaps the degrees"));
        }
        _ => return Err(refusal(format!("{key} takes one number, formula or function for each group"))),
    })
}

pub fn apply(job: Job, alarm: &Alarm, key: &str, value: &Value<'_>) -> PyResult<Job> {
    Ok(match key {
        "floating" if !value.is_instance_of::<PyDict>() => {
            names(value)?.iter().fold(job, |job, group| job.floating(group, 0.0))
        }
        "source" | "conductivity" | "anisotropic" | "dirichlet" | "neumann" | "robin" | "floating" => {
            match value.cast::<PyDict>() {
                Ok(groups) => groups.iter().try_fold(job, |job, (group, value)| {
                    state(job, alarm, key, Some(&group.to_string()), &value)
                })?,
                Err(_) => state(job, alarm, key, None, value)?,
            }
        }
        "terminal" => job.terminals(names(value)?),
        "axisymmetric" => job.axisymmetric(value.extract()?),
        "torsion" => job.torsion(value.extract()?),
        "curves" => job.follow_curves(either(value, ["follow", "straight"])?),
        "remesh" => job.remesh(either(value, ["yes", "no"])?),
        "levels" => job.levels(value.extract()?),
        "accuracy" => job.accuracy(value.extract()?),
        "goal" => job.goals(
            names(value)?.iter().map(|goal| goal.parse()).collect::<Result<Vec<_>, _>>().map_err(refusal)?,
        ),
        "degree" => job.degree(value.extract()?),
        "kappa" if value.eq("auto")? => job.kappas([Kappa::Auto]),
        "kappa" => job.kappas([Kappa::Fixed(value.extract()?)]),
        "tol" => job.tolerance(value.extract()?),
        "max_iterations" => job.max_iterations(value.extract()?),
        "max_memory" => {
            job.max_memory(value.to_string().parse::<bytesize::ByteSize>().map_err(refusal)?.as_u64())
        }
        "threads" => job.threads(value.extract()?),
        "probe" => job.probes(
            value.extract().map_or_else(|_| rows("the probes", value), |point: [f64; 2]| Ok(vec![point]))?,
        ),
        "peak" => job.peaks(names(value)?),
        "mean" => job.means(names(value)?),
        "exact" => job.exact(alarm.expression(value)?),
        "output" => {
            job.outputs(each(value)?.iter().map(|path| path.extract()).collect::<PyResult<Vec<PathBuf>>>()?)
        }
        "compress" => job.compress(value.extract()?),
        "output_level" => job.output_level(value.extract()?),
        "draw_mesh" => job.draw_mesh(value.extract()?),
        "matrix" => job.export_matrix(value.extract::<PathBuf>()?),
        "load" => job.export_load(value.extract::<PathBuf>()?),
        "terminal_csv" => job.export_terminals(value.extract::<PathBuf>()?),
        _ => {
            return Err(PyTypeError::new_err(format!(
                "solve() has no keyword {key:?}; see help(kondra.Options)"
            )));
        }
    })
}
