//! Every level, for one kappa or several.

use super::files::{Kinds, Pending};
use super::planning::Planned;
use super::pursuit::{Lag, Pursuit};
use super::session::{Session, with_session};
use super::warnings;
use crate::job::error::Result;
use crate::job::{Depth, Job, Kappa};
use crate::report::{Study, StudyLevel, StudyRun, Topic};
#[cfg(feature = "pictures")]
use crate::write::PictureFormat;
use kondra_core::Solution;
use std::io::Write;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Table,
    #[cfg(feature = "pictures")]
    Plot(PictureFormat),
}

const KINDS: Kinds<Kind> = Kinds {
    command: "study",
    for_streams: Kind::Table,
    described: if cfg!(feature = "pictures") { ".png, .svg or .csv" } else { ".csv" },
    by_extension: &[
        ("csv", Kind::Table),
        #[cfg(feature = "pictures")]
        ("png", Kind::Plot(PictureFormat::Png)),
        #[cfg(feature = "pictures")]
        ("svg", Kind::Plot(PictureFormat::Svg)),
    ],
};

pub(crate) fn study(job: &Job) -> Result<Study> {
    let files = Pending::new(job, &KINDS.classify(job.files.outputs.as_deref().unwrap_or_default())?)?;
    let kappas = if job.kappas.is_empty() { &[Kappa::Auto] } else { &job.kappas[..] };
    let mut study = with_session(job, |session| {
        let (setting, levels) = session
            .plan_depth(kappas[0], |planned| Ok((session.setting(&planned.plan), planned.plan.levels())))?;
        let mut study = Study {
            setting,
            runs: Vec::new(),
            written: Vec::new(),
            warnings: warnings::about_problem(session),
        };
        for &kappa in kappas {
            session.plan(kappa, levels, |planned| run(session, planned, &mut study))?;
        }
        Ok(study)
    })?;
    study.written = files.write(job, |kind, file| match kind {
        #[cfg(feature = "pictures")]
        Kind::Plot(format) => study.plot().write(format, file),
        Kind::Table => file.write_all(study.to_csv().as_bytes()),
    })?;
    Ok(study)
}

fn run(session: &Session<'_>, planned: Planned<'_>, study: &mut Study) -> Result<()> {
    // Each level is compared with the one before, so all coarser ones are still in memory.
    let need = |level: u32| {
        (0..=level.min(32)).map(|level| session.bytes(&planned, level)).fold(0, u64::saturating_add)
    };
    let goal = match session.job.depth {
        Depth::Accuracy(wanted) => {
            Goal::Accuracy(wanted, Pursuit::new(wanted, session.limit.highest(u32::MAX, need).unwrap_or(0)))
        }
        _ => Goal::Level(planned.plan.levels()),
    };
    session.limit.check(if let Goal::Level(level) = goal { level } else { 0 }, need)?;
    let mut climb = Climb { session, planned, goal, rows: Vec::new(), warnings: Vec::new() };
    climb.warnings.extend(warnings::about_rate(&planned).filter(|_| planned.kappa == Kappa::Auto));
    climb.from(None)?;
    climb.warnings.retain(|warning| !study.warnings.contains(warning));
    study.warnings.append(&mut climb.warnings);
    study.runs.push(StudyRun { kappa: planned.kappa.fixed(), levels: climb.rows });
    Ok(())
}

enum Goal {
    Level(u32),
    Accuracy(f64, Pursuit),
}

struct Climb<'a, 'p> {
    session: &'a Session<'a>,
    planned: Planned<'p>,
    goal: Goal,
    rows: Vec<StudyLevel>,
    warnings: Vec<String>,
}

impl Climb<'_, '_> {
    /// Solves the level after `coarser`, and those after it.
    fn from(&mut self, coarser: Option<&Solution<'_, f64>>) -> Result<()> {
        let (session, level) = (self.session, self.rows.len() as u32);
        session.at_level(self.planned, level, |planned| {
            session.solve(&planned, |solution| {
                if let Some(cause) = session.failure(&solution) {
                    return Err(cause.into());
                }
                self.rows.push(StudyLevel {
                    size: solution.size(),
                    iterations: solution.iterations(),
                    energy: solution.energy(),
                    step: coarser.and_then(|coarser| solution.step_from(coarser)),
                    error: session.true_error(&solution)?,
                });
                let is_done = match &mut self.goal {
                    Goal::Level(last) => level == *last,
                    Goal::Accuracy(wanted, _)
                        if solution.relative_error().is_some_and(|error| error <= *wanted) =>
                    {
                        true
                    }
                    Goal::Accuracy(_, pursuit) => {
                        let lag = Lag::of(&Topic::Energy, solution.relative_error());
                        let what = || "the slowest of the energy, the integral and the fluxes".into();
                        pursuit.give_up(&solution, &planned.plan, &lag, what).map_or(Ok(false), Err)?
                    }
                };
                if !is_done {
                    return self.from(Some(&solution));
                }
                self.warnings.extend(warnings::about_solution(&solution));
                Ok(())
            })
        })
    }
}
