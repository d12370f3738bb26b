//! A problem as constants for firmware, checked by solving it once.

mod single;
#[cfg(test)]
mod tests;

use super::files::{Kinds, Pending};
use super::groups::Place;
use super::memory::bytes_of;
use super::planning::Planned;
use super::session::{Session, with_session};
use super::terms::{Resolved, describe_all};
use super::warnings;
use crate::job::error::{Cause, Result, StatementFault};
use crate::job::statement::Subject;
use crate::job::{Depth, Job, Kappa};
use crate::report::Embedding;
use crate::write::{Constants, EmbeddedPlan, EmbeddedTerm, Language, Support, TermKind};
use std::path::PathBuf;

/// The default level is the first with so many nodes, which take some tens of kilobytes.
const DEFAULT_NODES: u64 = 500;

const KINDS: Kinds<Language> = Kinds {
    command: "embed",
    for_streams: Language::Rust,
    described: ".rs or .h",
    by_extension: &[("rs", Language::Rust), ("h", Language::C)],
};

pub(crate) fn embed(job: &Job) -> Result<Embedding> {
    let kappa = job.only_kappa()?;
    let outputs = KINDS.classify(job.files.outputs.as_deref().unwrap_or_default())?;
    // A C header takes its prefix from its file's name.
    let outputs: Vec<_> = outputs.iter().map(|(path, language)| (path.clone(), (*language, path))).collect();
    let pending = Pending::new(job, &outputs)?;
    with_session(job, |session| {
        let levels = match job.depth {
            Depth::Levels(levels) => levels,
            _ => small_level(session, kappa)?,
        };
        session.plan(kappa, levels, |planned| write(session, &planned, pending))
    })
}

fn small_level(session: &Session<'_>, kappa: Kappa) -> Result<u32> {
    if session.job.model.points.len() as u64 >= DEFAULT_NODES {
        return Ok(0);
    }
    session.plan(kappa, 1, |planned| {
        Ok((1..).find(|&level| planned.plan.census().size(level).nodes >= DEFAULT_NODES).unwrap_or(1))
    })
}

fn write(
    session: &Session<'_>,
    planned: &Planned<'_>,
    pending: Pending<(Language, &PathBuf)>,
) -> Result<Embedding> {
    let (job, plan) = (session.job, &planned.plan);
    let terms = session.resolved.iter().map(|one| embedded(job, one)).collect::<Result<Vec<_>>>()?;
    let mut warnings = check(session, planned)?;
    let kappa = planned.kappa.fixed();
    let (single, warning) = single::plan(session, plan.levels(), planned.kappa)?;
    warnings.extend(warning);

    let constants = Constants {
        model: &job.model,
        statements: describe_all(job, session.resolved, plan.floating_parts()),
        terms,
        is_axisymmetric: job.is_axisymmetric,
        is_quadratic: job.degree == 2,
        levels: plan.levels(),
        kappa,
        tolerance: job.tolerance,
        max_iterations: job.max_iterations,
        single,
        double: EmbeddedPlan::new(plan, &session.problem(planned.kappa, plan.levels())),
    };
    let files = pending.write(job, |(language, path), file| constants.write(language, path, file))?;
    let fields = constants.terms.iter().filter(|term| term.constant.is_none());
    Ok(Embedding {
        setting: session.setting(plan),
        levels: plan.levels(),
        is_level_chosen: !matches!(job.depth, Depth::Levels(_)),
        size: plan.census().size(plan.levels()),
        single_bytes: constants.single.map(|single| bytes_of(single.census.words::<f32>(plan.levels()))),
        double_bytes: bytes_of(plan.census().words::<f64>(plan.levels())),
        fields: fields.map(|term| term.description.clone()).collect(),
        files,
        warnings,
    })
}

/// Solves the problem here, where a refusal can be put in words, and gathers the warnings.
fn check(session: &Session<'_>, planned: &Planned<'_>) -> Result<Vec<String>> {
    session.limit.check(planned.plan.levels(), |level| session.bytes(planned, level))?;
    let mut warnings = warnings::about_problem(session);
    warnings.extend(warnings::about_rate(planned));
    session.solve(planned, |solution| {
        warnings.extend(warnings::about_solution(&solution));
        warnings.extend(session.failure(&solution).map(|cause| cause.to_string()));
        Ok(())
    })?;
    if session.job.wanted_accuracy().is_some() {
        warnings.push("the accuracy is ignored, since a static workspace needs a number of levels".into());
    }
    if session.needs_double(planned.kappa) {
        warnings.push(
            "conductivities so far apart, or so small a kappa, slow the f32 preconditioner that the sizes \
             are for; in Rust, consider Solver<f64, f64>"
                .into(),
        );
    }
    Ok(warnings)
}

fn embedded(job: &Job, one: &Resolved<'_>) -> Result<EmbeddedTerm> {
    if one.own.is_some() {
        return Err(Cause::NotEmbedded(match job.is_torsion {
            true => {
                "--torsion; state f = 2, u = 0 on the rim, and each hole as --floating with twice its area"
            }
            false => "a conductor that is several groups of one name; make it one group",
        })
        .into());
    }
    // A solve does not see a value that later terms cover everywhere, but it has no literal.
    if one.constant.is_some_and(|value| !value.is_finite()) {
        let fault = StatementFault::NotFinite(job.model.points[0]);
        return Err(Cause::Statement { statement: one.describe(), fault }.into());
    }
    let support =
        match one.place {
            Place::Boundary => Support::Boundary,
            Place::Domain => Support::Domain,
            Place::Group(group) => Support::Group(job.model.groups().partition_point(|other| {
                (other.dimension(), other.tag()) < (group.dimension(), group.tag())
            })),
        };
    let kind = match one.statement.subject {
        Subject::Source => TermKind::Source,
        Subject::Conductivity => TermKind::Conductivity,
        Subject::Anisotropic { .. } => TermKind::Anisotropic(one.tensor.unwrap_or_default()),
        Subject::Floating => TermKind::Floating,
        Subject::Dirichlet => TermKind::Dirichlet,
        Subject::Neumann => TermKind::Neumann,
        Subject::Robin { .. } => TermKind::Robin { h: one.h },
    };
    Ok(EmbeddedTerm { kind, support, constant: one.constant, description: one.describe() })
}
