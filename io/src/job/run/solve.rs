//! One solve, to a level or to an accuracy.

use super::climb::Climb;
use super::outputs::Outputs;
use super::planning::Planned;
use super::questions::Questions;
use super::session::{Session, with_session};
use super::solving::Driver;
use super::warnings;
use crate::job::Job;
use crate::job::error::{Cause, Error, Result};
use crate::report::{Answer, Probed, Report, Seconds, Topic};
use kondra_core::{Solution, TermId};
use std::time::Instant;

/// Doubt about the curves is measured on this level, where it shows in full, with this margin.
const RIVAL_LEVEL: u32 = 2;
const RIVAL_SAFETY: f64 = 1.5;
/// The whole doubt would fold the triangle in a cusp, and the change is linear in it.
const RIVAL_SHARE: f64 = 0.125;

/// All that is asked: of each terminal's solve, and then of the main one.
struct Agenda {
    columns: Vec<(TermId, Questions)>,
    main: Questions,
}

pub(crate) fn solve(job: &Job) -> Result<Report> {
    let (kappa, outputs) = (job.only_kappa()?, Outputs::new(job)?);
    with_session(job, |session| {
        let start = Instant::now();
        session.plan_depth(kappa, |planned| {
            let (census, mut levels) = (planned.plan.census(), planned.plan.levels());
            let need = |level| session.bytes(&planned, level).saturating_add(outputs.bytes(&census, level));
            let has_accuracy = job.wanted_accuracy().is_some();
            if has_accuracy {
                levels = session.limit.highest(u32::MAX, need).unwrap_or(0);
            }
            session.limit.check(levels, need)?;
            outputs.check(&census, levels.min(planned.plan.levels()))?;
            loop {
                match session.at_level(planned, levels, |planned| climb(session, &planned, &outputs, start)) {
                    // The system has less than the limit promised.
                    Err(error) if error.is_refused_allocation() && has_accuracy && levels > 0 => levels -= 1,
                    outcome => return outcome,
                }
            }
        })
    })
}

impl Agenda {
    fn new(session: &Session<'_>, planned: &Planned<'_>) -> Result<Self> {
        let main = session.questions(&planned.plan)?;
        session.check_goals(&main)?;
        Ok(Self { columns: session.columns(), main })
    }
}

fn climb(
    session: &Session<'_>,
    planned: &Planned<'_>,
    outputs: &Outputs<'_>,
    start: Instant,
) -> Result<Report> {
    let Agenda { columns, main } = Agenda::new(session, planned)?;
    let doubts = geometric_doubts(session, planned)?;
    let mut doubts = doubts.iter();
    let mut follow =
        |questions| Climb::new(session, &planned.plan, questions, doubts.next().map_or(&[], Vec::as_slice));
    session.with_solver(planned, |driver: &mut Driver<'_, '_>| {
        let (mut answers, mut missed, mut failure) = (Vec::new(), None, None);
        for (driven, questions) in &columns {
            let mut climb = follow(questions);
            let solution = driver.solve(Some(*driven), &mut |solution| climb.steer(solution))?;
            answers.extend(climb.answers());
            (missed, failure) = (missed.or(climb.missed), failure.or(session.failure(&solution)));
        }
        let mut climb = follow(&main);
        let solution = driver.solve(None, &mut |solution| climb.steer(solution))?;
        answers.extend(climb.answers());
        let report = report(session, planned, &solution, &main, answers, start);
        let faults = [failure.or(session.failure(&solution)), missed.or(climb.missed)];
        finish(session, planned, &solution, outputs, report, faults)
    })
}

/// How far each answer moves if the curves that are only interpolated are pushed aside by their doubt.
fn geometric_doubts(session: &Session<'_>, planned: &Planned<'_>) -> Result<Vec<Vec<f64>>> {
    let job = session.job;
    let Some(rival) = job.model.rival(RIVAL_SHARE).filter(|_| planned.plan.levels() >= RIVAL_LEVEL) else {
        return Ok(Vec::new());
    };
    let values = |job: Job| {
        let job = job.levels(RIVAL_LEVEL).tolerance(1e-11);
        // The rival has the model's groups, so the terms serve for both.
        let session = &Session::new(&job, session.resolved, session.limit);
        session.plan(planned.kappa, RIVAL_LEVEL, |planned| {
            let Agenda { columns, main } = &Agenda::new(session, &planned)?;
            let solves =
                columns.iter().map(|(term, questions)| (Some(*term), questions)).chain([(None, main)]);
            session.with_solver(&planned, |driver| {
                let read = |(driven, questions)| {
                    let mut climb = Climb::new(session, &planned.plan, questions, &[]);
                    let _ = driver.solve(driven, &mut |solution| climb.steer(solution))?;
                    Ok(climb.values().collect::<Vec<_>>())
                };
                solves.map(read).collect::<Result<Vec<_>>>()
            })
        })
    };
    // A probe on a curve may be outside the rival, and then has no estimate.
    let pushed = Job { model: rival.into(), ..job.clone() };
    let (own, other) =
        (values(job.clone())?, values(pushed.clone()).or_else(|_| values(pushed.probes([]).goals([])))?);
    let differences = |(own, other): (Vec<Option<f64>>, Vec<Option<f64>>)| {
        let mut moved: Vec<_> = own
            .iter()
            .zip(other)
            .map(|(own, other)| {
                own.zip(other).map_or(0.0, |(a, b)| RIVAL_SAFETY / RIVAL_SHARE * (a - b).abs())
            })
            .collect();
        moved.resize(own.len(), f64::INFINITY);
        moved
    };
    Ok(own.into_iter().zip(other).map(differences).collect())
}

fn finish(
    session: &Session<'_>,
    planned: &Planned<'_>,
    solution: &Solution<'_, f64>,
    outputs: &Outputs<'_>,
    mut report: Report,
    [failure, missed_accuracy]: [Option<Cause>; 2],
) -> Result<Report> {
    match failure {
        Some(cause @ Cause::Breakdown(_)) => return Err(cause.into()),
        Some(cause) => return Err(Error::from(cause).with_report(report)),
        None => report.is_converged = true,
    }
    report.true_error = session.true_error(solution)?;
    let writing = Instant::now();
    outputs.check(&planned.plan.census(), solution.level())?;
    report.written = outputs.write(session, planned, solution, &report)?;
    report.field = outputs.field(solution);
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
    questions: &Questions,
    mut answers: Vec<Answer>,
    start: Instant,
) -> Report {
    let (job, mesh) = (session.job, solution.mesh(solution.level()));
    let probes = job.probes.iter().zip(questions.places());
    let probes: Vec<_> = probes.map(|(&at, place)| Probed { at, found: mesh.probe_at(place) }).collect();
    // A level's own values are those of its elements, as in the files, and not the recovered ones.
    for answer in &mut answers {
        answer.value = match answer.topic {
            Topic::Min => Some(solution.min()),
            Topic::Max => Some(solution.max()),
            Topic::Probe(index) => Some(probes[index].found.value),
            Topic::Slope(index, axis) => Some(probes[index].found.gradient[axis]),
            _ => answer.value,
        };
    }
    let mut warnings = warnings::about_problem(session);
    warnings.extend(warnings::about_rate(planned).filter(|_| solution.level() > 0));
    warnings.extend(warnings::about_solution(solution));
    warnings.extend(answers.iter().filter_map(warnings::about_answer));
    Report {
        setting: session.setting(&planned.plan),
        level: solution.level(),
        degree: job.degree,
        size: solution.size(),
        area: mesh.area(),
        answers,
        probes,
        terminals: job.terminals.clone(),
        is_torsion: job.is_torsion,
        true_error: None,
        iterations: solution.iterations(),
        is_converged: false,
        workspace_bytes: session.bytes(planned, solution.level()),
        seconds: Seconds {
            read: job.read_seconds,
            solve: job.fit_seconds + start.elapsed().as_secs_f64(),
            write: 0.0,
        },
        field: None,
        written: Vec::new(),
        warnings,
    }
}
