//! What a job would take, without solving it.

use super::memory::bytes_of;
use super::planning::Planned;
use super::session::with_session;
use super::warnings;
use crate::job::error::Result;
use crate::job::{Depth, Job};
use crate::report::{Info, LevelInfo};

/// With no level given, the table ends at the first that does not fit, or at this.
const MOST_LEVELS: u32 = 16;

pub(crate) fn info(job: &Job) -> Result<Info> {
    let kappa = job.only_kappa()?;
    with_session(job, |session| {
        let describe = |planned: &Planned<'_>, level| {
            let (census, bytes) = (planned.plan.census(), session.bytes(planned, level));
            LevelInfo {
                size: census.size(level),
                workspace_bytes: bytes,
                fits: bytes <= session.limit.bytes(),
                static_bytes: [census.words::<f32>(level), census.words::<f64>(level)].map(bytes_of),
            }
        };
        session.plan(kappa, 1, |planned| {
            let mut levels = vec![session.at_level(planned, 0, |as_read| Ok(describe(&as_read, 0)))?];
            let last = match job.depth {
                Depth::Levels(levels) => levels.min(2 * MOST_LEVELS),
                _ => (0..MOST_LEVELS).find(|&level| !describe(&planned, level).fits).unwrap_or(MOST_LEVELS),
            };
            levels.extend((1..=last).map(|level| describe(&planned, level)));
            let mut warnings = warnings::about_problem(session);
            warnings.extend(warnings::about_rate(&planned));
            Ok(Info { setting: session.setting(&planned.plan), fitted: None, levels, warnings })
        })
    })
}
