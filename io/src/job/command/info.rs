//! What a job would take, without solving it.

use super::warnings;
use crate::job::error::Result;
use crate::job::input::Input;
use crate::job::kernel::{Grading, Planned, Planner, Run, bytes_of};
use crate::job::options::{Key, Subject};
use crate::job::prepare::{prepare, solve_fits};
use crate::job::resolve::only_kappa;
use crate::report::{Info, LevelInfo};

/// With no level given, the table ends at the first that does not fit, or at this.
const MOST_LEVELS: u32 = 16;

pub(in crate::job) fn info(input: &Input, run: Run<'_>) -> Result<Info> {
    let (options, kappa) = (run.options, only_kappa(run.options)?);
    // These have no mesh that can be solved until it is fitted.
    let is_periodic =
        options.statements.iter().any(|statement| matches!(statement.subject, Subject::Periodic { .. }));
    let needs_fit = is_periodic || !options.open.is_empty();
    let problem = prepare(&input.model, run, options.remesh.unwrap_or(needs_fit))?.problem;
    let planner = Planner::new(&problem, run, run.limit(), Grading::ForRates);
    let describe = |planned: &Planned<'_>, level| {
        let (census, bytes) = (planned.plan.census(), planned.bytes(level));
        LevelInfo {
            size: census.size(level),
            workspace_bytes: bytes,
            fits: bytes <= planner.limit.bytes(),
            static_bytes: [census.words::<f32>(level), census.words::<f64>(level)].map(bytes_of),
        }
    };
    planner.plan(kappa, 1, |planned| {
        let mut levels = vec![planned.at_level(0, |as_read| Ok(describe(&as_read, 0)))?];
        let last = match options.levels {
            Some(levels) => levels.min(2 * MOST_LEVELS),
            None => (0..MOST_LEVELS).find(|&level| !describe(&planned, level).fits).unwrap_or(MOST_LEVELS),
        };
        levels.extend((1..=last).map(|level| describe(&planned, level)));
        let fitted = (options.remesh.is_none() && !needs_fit && solve_fits(options))
            .then(|| prepare(&input.model, run, true))
            .transpose()?;
        let remesh = options.spelled(Key::Remesh).set_to(true).to_string();
        let fitted = fitted.map(|fitted| (fitted.problem.model.triangles.len(), remesh));
        Ok(Info { setting: planned.setting(), fitted, levels, warnings: warnings::about_plan(&planned) })
    })
}
