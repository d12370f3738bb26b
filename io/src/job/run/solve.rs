//! One solve, to a level or to an accuracy.

use super::outputs::Outputs;
use super::planning::Planned;
use super::pursuit::Pursuit;
use super::session::{Session, with_session};
use super::terms::flux_groups;
use super::warnings;
use crate::job::Job;
use crate::job::error::{Cause, Error, Result};
use crate::report::{Measured, Probed, Report, Seconds};
use kondra_core::{Quantity, Solution, Stop};
use std::time::Instant;

pub(crate) fn solve(job: &Job) -> Result<Report> {
    let (kappa, outputs) = (job.only_kappa()?, Outputs::new(job)?);
    with_session(job, |session| {
        let start = Instant::now();
        session.plan_depth(kappa, |planned| {
            if let Some(&at) = job.probes.iter().find(|&&point| !planned.plan.contains(point)) {
                return Err(Cause::ProbeOutside { at, span: job.model.span() }.into());
            }
            let (census, first) = (planned.plan.census(), planned.plan.levels());
            let need = |level| session.bytes(&planned, level).saturating_add(outputs.bytes(&census, level));
            let highest = session.limit.highest(u32::MAX, need).unwrap_or(0);
            let accuracy = job.wanted_accuracy();
            let mut pursuit = accuracy.map(|wanted| Pursuit::new(wanted, highest));
            let mut levels = if accuracy.is_some() { first.min(highest) } else { first };
            loop {
                session.limit.check(levels, need)?;
                outputs.check(&census, levels)?;
                let attempt = |planned: Planned<'_>| {
                    session.solve(&planned, accuracy, |solution| {
                        let missed = match pursuit.as_mut().filter(|_| solution.stop() == Stop::LevelLimit) {
                            Some(pursuit) => match pursuit.give_up(&solution) {
                                None => return Ok(None),
                                missed => missed,
                            },
                            None => None,
                        };
                        finish(session, &planned, &solution, &outputs, start, missed).map(Some)
                    })
                };
                match session.at_level(planned, levels, attempt) {
                    Ok(Some(report)) => return Ok(report),
                    Ok(None) => levels += 1,
                    // The system has less than the limit promised, so the level before is the best there is.
                    Err(error) if error.is_refused_allocation() && accuracy.is_some() && levels > 0 => {
                        levels -= 1;
                        pursuit = accuracy.map(|wanted| Pursuit::new(wanted, levels));
                    }
                    Err(error) => return Err(error),
                }
            }
        })
    })
}

fn finish(
    session: &Session<'_>,
    planned: &Planned<'_>,
    solution: &Solution<'_, f64>,
    outputs: &Outputs<'_>,
    start: Instant,
    missed_accuracy: Option<Cause>,
) -> Result<Report> {
    let mut report = report(session, planned, solution, start.elapsed().as_secs_f64());
    match session.failure(solution) {
        Some(cause @ Cause::Breakdown(_)) => return Err(cause.into()),
        Some(cause) => return Err(Error::from(cause).with_report(report)),
        None => report.is_converged = true,
    }
    report.true_error = session.true_error(solution)?;
    let writing = Instant::now();
    report.written = outputs.write(session, planned, solution)?;
    report.seconds.write = writing.elapsed().as_secs_f64();
    match missed_accuracy {
        Some(cause) => Err(Error::from(cause).with_report(report)),
        None => Ok(report),
    }
}

fn report(
    session: &Session<'_>,
    planned: &Planned<'_>,
    solution: &Solution<'_, f64>,
    seconds: f64,
) -> Report {
    let measured = |value, quantity| Measured {
        value,
        limit: solution.extrapolated(quantity).map(|estimate| [estimate.value, estimate.error]),
    };
    let fluxes = flux_groups(session.resolved).into_iter().map(|(name, terms)| {
        let parts = terms.into_iter().map(|term| measured(solution.flux(term), Quantity::Flux(term)));
        (name, parts.fold(Measured::ZERO, Measured::plus))
    });
    let coarser = solution.mesh(solution.level().saturating_sub(1));
    let probe = |at| Some(Probed { at, found: solution.probe(at)?, coarser: coarser.probe(at)? });
    let mut warnings = warnings::about_problem(session);
    warnings.extend(warnings::about_rate(planned).filter(|_| solution.level() > 0));
    warnings.extend(warnings::about_solution(solution));
    Report {
        setting: session.setting(&planned.plan),
        level: solution.level(),
        size: solution.size(),
        energy: measured(solution.energy(), Quantity::Energy),
        integral: measured(solution.integral(), Quantity::Integral),
        fluxes: fluxes.collect(),
        range: [solution.min(), solution.max()],
        probes: session.job.probes.iter().copied().filter_map(probe).collect(),
        true_error: None,
        iterations: solution.iterations(),
        is_converged: false,
        workspace_bytes: session.bytes(planned, planned.plan.levels()),
        seconds: Seconds {
            read: session.job.read_seconds,
            solve: session.job.fit_seconds + seconds,
            write: 0.0,
        },
        written: Vec::new(),
        warnings,
    }
}
