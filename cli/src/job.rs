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
    job = set(job, given(&run.goal), Job::goals);
    job = set(job, run.degree, Job::degree);
    job = set(job, given(&run.kappa), Job::kappas);
    job = set(job, run.tol, Job::tolerance);
    job = set(job, run.max_iterations, Job::max_iterations);
    job = set(job, run.max_memory.map(|size| size.as_u64()), Job::max_memory);
    job = set(job, run.threads, Job::threads);
    job = set(job, given(probe), Job::probes);
    job = set(job, given(&common.peak), Job::peaks);
    job = set(job, given(&common.mean), Job::means);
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
    job = set(job, results.terminal_csv, Job::export_terminals);
    with_outputs(job, &results.output)
}

fn state<'p>(mut job: Job, problem: &'p Problem, matches: &ArgMatches) -> Result<Job, Error> {
    let parse = |text: &String| text.parse::<Expression>();
    job = set(job, given(&problem.terminal), Job::terminals);
    job = set(job, problem.axisymmetric.then_some(true), Job::axisymmetric);
    job = set(job, problem.torsion.then_some(true), Job::torsion);
    // The later statement holds whatever its kind, so the flags' lists are put back in order.
    type Statement<'a> = Box<dyn Fn(Job) -> Result<Job, Error> + 'a>;
    let mut statements = Vec::new();
    let mut add = |flag, own: Vec<Statement<'p>>| {
        statements.extend(matches.indices_of(flag).into_iter().flatten().zip(own))
    };
    fn each<'a, X>(
        values: &'a [X],
        state: impl Fn(Job, &X) -> Result<Job, Error> + Copy + 'a,
    ) -> Vec<Statement<'a>> {
        values.iter().map(|value| Box::new(move |job| state(job, value)) as Statement<'a>).collect()
    }
    add("source", each(&problem.source, move |job, f| Ok(job.source(f.group.as_deref(), parse(&f.value)?))));
    add(
        "conductivity",
        each(&problem.conductivity, move |job, k| Ok(job.conductivity(k.group.as_deref(), parse(&k.value)?))),
    );
    add(
        "anisotropic",
        each(&problem.anisotropic, move |job, (group, [along, across, degrees])| {
            Ok(job.anisotropic(group.as_deref(), parse(along)?, parse(across)?, parse(degrees)?))
        }),
    );
    add("dirichlet", each(&problem.dirichlet, move |job, u| Ok(job.dirichlet(&u.group, parse(&u.value)?))));
    add("neumann", each(&problem.neumann, move |job, q| Ok(job.neumann(&q.group, parse(&q.value)?))));
    add(
        "robin",
        each(&problem.robin, move |job, (h, ambient)| {
            Ok(job.robin(&h.group, parse(&h.value)?, parse(ambient)?))
        }),
    );
    add("floating", each(&problem.floating, move |job, q| Ok(job.floating(&q.group, parse(&q.value)?))));
    statements.sort_by_key(|&(place, _)| place);
    statements.into_iter().try_fold(job, |job, (_, state)| state(job))
}
