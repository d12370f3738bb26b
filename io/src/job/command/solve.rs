//! One solve, to a level or to an accuracy, and its files.

use super::attempt::{Attempt, Found, Outcome};
use super::line;
use super::outputs::{Outputs, Sources};
use crate::job::bounds;
use crate::job::error::{Error, Result};
use crate::job::input::Input;
use crate::job::kernel::Run;
use crate::job::prepare::solve_fits;
use crate::job::resolve::only_kappa;
use crate::report::Report;
use std::time::Instant;

pub(in crate::job) fn solve(input: &Input, run: Run<'_>) -> Result<Report> {
    let options = run.options.bounds.then(|| bounds::with_defaults(run.options));
    let run = Run { options: options.as_ref().unwrap_or(run.options), ..run };
    only_kappa(run.options)?;
    let outputs = Outputs::new(input, run)?;
    let Found { mut report, missed, system, .. } = match run.options.impedance {
        true => line::solve(run, &outputs, &|run, outputs| with_fine_curves(input, run, outputs))?,
        false => with_fine_curves(input, run, &outputs)?,
    };
    let writing = Instant::now();
    if let Some(solution) = &report.solution {
        let sources = Sources { solution, report: Some(&report), system: system.as_ref() };
        report.written = outputs.write(sources, run.watcher)?;
        report.field = run.options.keep_field.then(|| solution.field());
    }
    report.seconds.write = writing.elapsed().as_secs_f64();
    match missed {
        Some(inaccuracy) => Err(Error::from(inaccuracy).with_report(report)),
        None => Ok(report),
    }
}

/// Has a drawing meshed again while its curves limit the results.
fn with_fine_curves(input: &Input, run: Run<'_>, outputs: &Outputs) -> Result<Found> {
    // Without fitting, the levels count from the mesh that the script asks for.
    let (mut input, mut may_refine) = (input.clone(), solve_fits(run.options));
    let mut coarser = None;
    loop {
        match Attempt::run(&input, run, outputs, may_refine && input.room_to_refine() > 1) {
            Ok(Outcome::Found(found)) => return Ok(*found),
            Ok(Outcome::NeedsFinerCurves(gain)) => match input.refined(gain, run.watcher) {
                Some(finer) => coarser = Some(std::mem::replace(&mut input, finer)),
                None => may_refine = false,
            },
            // A finer mesh that cannot be solved, as for want of memory, must not cost the results in hand.
            Err(error) => match coarser.take().filter(|_| error.report().is_none()) {
                Some(solved) => (input, may_refine) = (solved, false),
                None => return Err(error),
            },
        }
    }
}
