//! A problem as constants for firmware, checked by solving it once.

mod bounds;
mod single;
#[cfg(test)]
mod tests;

use super::warnings;
use crate::job::bounds::Conjugate;
use crate::job::error::{Cause, Result, StatementFault};
use crate::job::input::Input;
use crate::job::kernel::{Grading, Planned, Planner, Run, bytes_of};
use crate::job::options::{Kappa, Key};
use crate::job::prepare::prepare;
use crate::job::resolve::check_closed;
use crate::job::resolve::{Term, only_kappa};
use crate::model::{Model, Support};
use crate::report::Embedding;
use crate::write::{Constants, EmbeddedPlan, EmbeddedTerm, Kinds, Language, Pending};
use std::path::PathBuf;

/// The default level is the first with so many nodes, which take some tens of kilobytes.
const DEFAULT_NODES: u64 = 500;

const KINDS: Kinds<Language> = Kinds {
    command: "embed",
    for_streams: Language::Rust,
    described: ".rs or .h",
    by_extension: &[("rs", Language::Rust), ("h", Language::C)],
};

pub(in crate::job) fn embed(input: &Input, run: Run<'_>) -> Result<Embedding> {
    let mut options = run.options.clone();
    options.degree = options.degree.or(options.bounds.then_some(2));
    let run = Run { options: &options, ..run };
    let (kappa, outputs) = (only_kappa(run.options)?, KINDS.classify(&run.options.outputs)?);
    // A C header takes its prefix from its file's name.
    let pending = Pending::new(
        input.files(),
        outputs.iter().map(|(path, language)| (path.clone(), (*language, path))).collect(),
    )?;
    check_closed(run.options, "embed")?;
    let problem = prepare(&input.model, run, run.options.remesh == Some(true))?.problem;
    let mut planner = Planner::new(&problem, run, run.limit(), Grading::ForRates);
    if options.bounds {
        bounds::grade(&mut planner, kappa)?;
    }
    let levels = run.options.levels.map_or_else(|| small_level(&planner, kappa), Ok)?;
    planner.plan(kappa, levels, |planned| write(&planned, pending))
}

fn small_level(planner: &Planner<'_>, kappa: Kappa) -> Result<u32> {
    if planner.problem.model.points.len() as u64 >= DEFAULT_NODES {
        return Ok(0);
    }
    planner.plan(kappa, 1, |planned| {
        Ok((1..).find(|&level| planned.plan.census().size(level).nodes >= DEFAULT_NODES).unwrap_or(1))
    })
}

fn write(planned: &Planned<'_>, pending: Pending<(Language, &PathBuf)>) -> Result<Embedding> {
    let (plan, problem, Run { options, watcher }) =
        (&planned.plan, planned.planner.problem, planned.planner.run);
    let terms =
        problem.terms.iter().map(|term| embedded(&problem.model, term)).collect::<Result<Vec<_>>>()?;
    // The only internal groups left are those of periodic pairs, which the constants must list.
    let mut model = (*problem.model).clone();
    for (group, tag) in model.groups.iter_mut().filter(|group| group.is_internal).zip(1..) {
        (group.is_internal, group.name, group.tag) = (false, Some(format!("seam {tag}")), 0);
    }
    let mut warnings = check(planned)?;
    let (single, warning) = single::plan(planned)?;
    warnings.extend(warning);

    let conjugate = options.bounds.then(|| Conjugate::of(problem));
    let mut constants = Constants {
        model: &model,
        statements: problem.describe(plan.floating_parts()),
        terms,
        is_axisymmetric: problem.is_axisymmetric,
        is_quadratic: options.degree() == 2,
        levels: plan.levels(),
        kappa: planned.kappa.fixed(),
        kappas: planned.planner.kappas.clone(),
        conjugate: None,
        tolerance: options.tolerance,
        max_iterations: options.max_iterations,
        single,
        double: EmbeddedPlan::new(plan, &planned.planner.kernel_problem(planned.kappa, plan.levels())),
    };
    if let Some(conjugate) = &conjugate {
        bounds::add(planned, conjugate, &mut constants)?;
    }
    let files =
        pending.write(&watcher.writing(), |(language, path), file| constants.write(language, path, file))?;
    let fields = constants.terms.iter().filter(|term| term.constant.is_none());
    Ok(Embedding {
        setting: planned.setting(),
        levels: plan.levels(),
        unset_levels: options.levels.is_none().then(|| options.spelled(Key::Levels).to_string()),
        size: plan.census().size(plan.levels()),
        bounds_bytes: constants.bounds_words().map(|words| words.map(bytes_of)),
        single_bytes: constants
            .single
            .as_ref()
            .map(|single| bytes_of(single.census.words::<f32>(plan.levels()))),
        double_bytes: bytes_of(plan.census().words::<f64>(plan.levels())),
        fields: fields.map(|term| term.description.clone()).collect(),
        files,
        warnings,
    })
}

/// Solves the problem here, where a refusal can be put in words, and gathers the warnings.
fn check(planned: &Planned<'_>) -> Result<Vec<String>> {
    planned.planner.limit.check(planned.plan.levels(), |level| planned.bytes(level))?;
    let mut warnings = warnings::about_plan(planned);
    planned.solve(|solution| {
        warnings.extend(warnings::about_solution(&solution));
        warnings.extend(planned.failure(&solution).map(|cause| cause.to_string()));
        Ok(())
    })?;
    if planned.planner.run.options.accuracy.is_some() {
        warnings.push("the accuracy is ignored, since a static workspace needs a number of levels".into());
    }
    if planned.needs_double() {
        warnings.push(
            "conductivities so far apart, or so small a kappa, slow the f32 preconditioner that the sizes \
             are for; in Rust, consider Solver<f64, f64>"
                .into(),
        );
    }
    Ok(warnings)
}

fn embedded(model: &Model, term: &Term) -> Result<EmbeddedTerm> {
    let is_internal = matches!(term.support, Support::Group(index) if model.groups[index].is_internal);
    if is_internal && !term.kind.is_seam() {
        return Err(Cause::NotEmbedded(term.describe()).into());
    }
    // A solve does not see a value that later terms cover everywhere, but it has no literal.
    if term.constant.is_some_and(|value| !value.is_finite()) {
        return Err(Cause::Statement {
            statement: term.describe(),
            fault: StatementFault::NotFinite(model.points[0]),
        }
        .into());
    }
    Ok(EmbeddedTerm {
        kind: term.kind,
        support: term.support,
        constant: term.constant,
        description: term.describe(),
    })
}
