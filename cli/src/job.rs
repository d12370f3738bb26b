//! Hands the flags to a [`Job`].

use crate::args::{Common, Problem, Results};
use clap::ArgMatches;
use kondra_io::{Error, Expression, Job};
use std::path::PathBuf;

fn set<T>(job: Job, value: Option<T>, setter: impl FnOnce(Job, T) -> Job) -> Job {
    match value {
        Some(value) => setter(job, value),
        None => job,
    }
}

fn given<T: Clone>(values: &[T]) -> Option<Vec<T>> {
    (!values.is_empty()).then(|| values.to_vec())
}

pub fn open(common: &Common, matches: &ArgMatches) -> Result<Job, Error> {
    let Common { input, problem, run, probe, exact, .. } = common;
    let exact = exact.as_deref().map(str::parse::<Expression>).transpose()?;
    let mut job = state(Job::open(input)?, problem, matches)?;
    job = set(job, run.curves, Job::follow_curves);
    job = set(job, run.remesh, Job::remesh);
    job = set(job, run.levels, Job::levels);
    job = set(job, run.accuracy, Job::accuracy);
    job = set(job, given(&run.kappa), Job::kappas);
    job = set(job, run.tol, Job::tolerance);
    job = set(job, run.max_iterations, Job::max_iterations);
    job = set(job, run.max_memory.map(|size| size.as_u64()), Job::max_memory);
    job = set(job, run.threads, Job::threads);
    job = set(job, given(probe), Job::probes);
    Ok(set(job, exact, Job::exact))
}

pub fn with_outputs(job: Job, outputs: &[PathBuf]) -> Job {
    set(job, given(outputs), Job::outputs)
}

pub fn with_results(mut job: Job, results: Results) -> Job {
    job = set(job, results.compress.then_some(true), Job::compress);
    job = set(job, results.output_level, Job::output_level);
    job = set(job, results.draw_mesh, Job::draw_mesh);
    job = set(job, results.matrix, Job::export_matrix);
    job = set(job, results.load, Job::export_load);
    with_outputs(job, &results.output)
}

fn state(mut job: Job, problem: &Problem, matches: &ArgMatches) -> Result<Job, Error> {
    enum Condition {
        Dirichlet,
        Neumann,
        Robin { h: Expression },
    }
    let parse = str::parse::<Expression>;
    for source in &problem.source {
        job = job.source(source.group.as_deref(), parse(&source.value)?);
    }
    for conductivity in &problem.conductivity {
        job = job.conductivity(conductivity.group.as_deref(), parse(&conductivity.value)?);
    }
    // The later condition holds whatever its kind, so the three lists are put back in order.
    let places = |flag| matches.indices_of(flag).into_iter().flatten();
    let mut conditions = Vec::new();
    conditions.extend(
        places("dirichlet")
            .zip(&problem.dirichlet)
            .map(|(at, a)| (at, Condition::Dirichlet, &a.group, &a.value)),
    );
    conditions.extend(
        places("neumann").zip(&problem.neumann).map(|(at, a)| (at, Condition::Neumann, &a.group, &a.value)),
    );
    for (at, (h, ambient)) in places("robin").zip(&problem.robin) {
        conditions.push((at, Condition::Robin { h: parse(&h.value)? }, &h.group, ambient));
    }
    conditions.sort_by_key(|&(at, ..)| at);
    for (_, condition, group, value) in conditions {
        job = match condition {
            Condition::Dirichlet => job.dirichlet(group, parse(value)?),
            Condition::Neumann => job.neumann(group, parse(value)?),
            Condition::Robin { h } => job.robin(group, h, parse(value)?),
        };
    }
    Ok(job)
}
