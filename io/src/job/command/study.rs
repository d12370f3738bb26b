//! Every level, for one kappa or several.

use super::warnings;
use crate::job::accuracy::{Pursuit, Shortfall};
use crate::job::error::Result;
use crate::job::input::Input;
use crate::job::kernel::{Grading, Planned, Planner, Run};
use crate::job::options::Kappa;
use crate::job::prepare::prepare;
use crate::job::resolve::check_closed;
use crate::report::{Study, StudyLevel, StudyRun, Topic};
#[cfg(feature = "pictures")]
use crate::write::PictureFormat;
use crate::write::{Kinds, Pending};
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

pub(in crate::job) fn study(input: &Input, run: Run<'_>) -> Result<Study> {
    let options = run.options;
    check_closed(options, "study")?;
    let files = Pending::new(input.files(), KINDS.classify(&options.outputs)?)?;
    let kappas = if options.kappas.is_empty() { &[Kappa::Auto] } else { &options.kappas[..] };
    let problem = prepare(&input.model, run, options.remesh == Some(true))?.problem;
    let planner = Planner::new(&problem, run, run.limit(), Grading::ForRates);
    let (mut study, levels) = planner.plan_depth(kappas[0], 0, |planned| {
        let warnings = warnings::about_problem(&planned);
        Ok((
            Study { setting: planned.setting(), runs: Vec::new(), written: Vec::new(), warnings },
            planned.plan.levels(),
        ))
    })?;
    for &kappa in kappas {
        planner.plan(kappa, levels, |planned| add_run(planned, &mut study))?;
    }
    study.written = files.write(&run.watcher.writing(), |kind, file| match kind {
        #[cfg(feature = "pictures")]
        Kind::Plot(format) => study.plot().write(format, file),
        Kind::Table => file.write_all(study.to_csv().as_bytes()),
    })?;
    Ok(study)
}

fn add_run(planned: Planned<'_>, study: &mut Study) -> Result<()> {
    // Each level is compared with the one before, so all coarser ones are still in memory.
    let need = |level: u32| {
        (0..=level.min(u32::BITS)).map(|level| planned.bytes(level)).fold(0, u64::saturating_add)
    };
    let (limit, accuracy) = (planned.planner.limit, planned.planner.run.options.accuracy);
    let pursuit = accuracy.map(|wanted| Pursuit::new(wanted, limit.highest(u32::MAX, need).unwrap_or(0)));
    limit.check(if pursuit.is_some() { 0 } else { planned.plan.levels() }, need)?;
    let warnings = Vec::from_iter(warnings::about_rate(&planned).filter(|_| planned.kappa == Kappa::Auto));
    let mut levels = Levels { planned, pursuit, rows: Vec::new(), warnings };
    levels.solve_after(None)?;
    levels.warnings.retain(|warning| !study.warnings.contains(warning));
    study.warnings.append(&mut levels.warnings);
    study.runs.push(StudyRun { kappa: planned.kappa.fixed(), levels: levels.rows });
    Ok(())
}

struct Levels<'p> {
    planned: Planned<'p>,
    /// Without one, they end at the plan's level.
    pursuit: Option<Pursuit>,
    rows: Vec<StudyLevel>,
    warnings: Vec<String>,
}

impl Levels<'_> {
    /// Solves the level after `coarser`, and those after it.
    fn solve_after(&mut self, coarser: Option<&Solution<'_, f64>>) -> Result<()> {
        let level = self.rows.len() as u32;
        self.planned.at_level(level, |planned| {
            planned.solve(|solution| {
                if let Some(cause) = planned.failure(&solution) {
                    return Err(cause.into());
                }
                self.rows.push(StudyLevel {
                    size: solution.size(),
                    iterations: solution.iterations(),
                    energy: solution.energy(),
                    step: coarser.and_then(|coarser| solution.step_from(coarser)),
                    error: planned.true_error(&solution)?,
                });
                let is_done = match &mut self.pursuit {
                    None => level == self.planned.plan.levels(),
                    Some(pursuit)
                        if solution.relative_error().is_some_and(|error| error <= pursuit.wanted()) =>
                    {
                        true
                    }
                    Some(pursuit) => {
                        let shortfall = Shortfall::of(&Topic::Energy, solution.relative_error());
                        let what = || "the slowest of the energy, the integral and the fluxes".into();
                        pursuit.give_up(&solution, &planned, &shortfall, what).map_or(Ok(false), Err)?
                    }
                };
                if !is_done {
                    return self.solve_after(Some(&solution));
                }
                self.warnings.extend(warnings::about_solution(&solution));
                Ok(())
            })
        })
    }
}
