//! Gives the kernel memory to plan in, and chooses the level to plan for.

use super::memory::{Buffer, bytes_of};
use super::session::Session;
use crate::job::error::Result;
use crate::job::{Depth, Kappa};
use kondra_core::{Plan, Word};
use std::cell::RefCell;

/// The default level is the first with so many unknowns.
const DEFAULT_UNKNOWNS: u64 = 100_000;
/// An accuracy seldom takes fewer.
const LEAST_ACCURATE_UNKNOWNS: u64 = 10_000;
/// On a smaller mesh, sharing the planner's memory saves little.
const SHARING_POINTS: usize = 20_000;

/// A plan, and the memory that it was given.
#[derive(Clone, Copy)]
pub(super) struct Planned<'a> {
    pub(super) plan: Plan<'a, f64>,
    pub(super) kappa: Kappa,
    pub(super) bytes: u64,
    /// What of that memory the plan left free, for a solver that fits in.
    pub(super) spare: &'a RefCell<&'a mut [Word]>,
    pub(super) spare_words: usize,
}

impl Session<'_> {
    /// Plans for `levels`, in a workspace that suits most meshes, or else in the one they ask for.
    pub(super) fn plan<R>(
        &self,
        kappa: Kappa,
        levels: u32,
        then: impl FnOnce(Planned<'_>) -> Result<R>,
    ) -> Result<R> {
        let (model, problem) = (&self.job.model, self.problem(kappa, levels));
        let (triangles, points) = (model.triangles.len(), model.points.len());
        // On level 0 the planner's scratch is as large as the solver, so room is left to use it twice:
        // for what both take on well-shaped triangles, and for the factor of the coarsest matrix.
        let usual = match levels {
            0 if points > SHARING_POINTS => 18 * triangles + 35 * points + 360_000,
            _ => 30 * triangles + 2 * points + 4096,
        };
        let mut words = Plan::words(&problem).min(usual);
        loop {
            self.limit.check(0, |_| bytes_of(words))?;
            let mut buffer = Buffer::new(words)?;
            let mut workspace = buffer.workspace();
            match Plan::new(&problem, &mut workspace) {
                Ok(plan) => {
                    let rest = workspace.into_rest();
                    let (spare_words, spare) = (rest.len(), &RefCell::new(rest));
                    return then(Planned { plan, kappa, bytes: bytes_of(words), spare, spare_words });
                }
                Err(kondra_core::Error::Workspace { needed, .. }) if needed > words => {
                    words = needed.min(2 * words)
                }
                Err(error) => return Err(self.explain(error)),
            }
        }
    }

    /// Plans for the job's levels: those given, the default, or the least that its accuracy may take.
    pub(super) fn plan_depth<R>(&self, kappa: Kappa, then: impl Fn(Planned<'_>) -> Result<R>) -> Result<R> {
        let (unknowns, fewest) = match self.job.depth {
            Depth::Levels(levels) => return self.plan(kappa, levels, then),
            Depth::Default => (DEFAULT_UNKNOWNS, 0),
            Depth::Accuracy(_) => (LEAST_ACCURATE_UNKNOWNS, 2),
        };
        let refined = |planned: Planned<'_>| {
            let census = planned.plan.census();
            // Where nearly everything is fixed, the unknowns might never be enough.
            let is_enough =
                |level| census.size(level).unknowns.max(census.size(level).nodes / 16) >= unknowns;
            let levels = (fewest.max(1)..).find(|&level| is_enough(level)).unwrap_or(1);
            self.at_level(planned, levels, &then)
        };
        if fewest > 0 || (self.job.model.points.len() as u64) < unknowns {
            return self.plan(kappa, 1, refined);
        }
        self.plan(kappa, 0, |planned| match planned.plan.census().size(0).unknowns >= unknowns {
            true => then(planned),
            false => self.at_level(planned, 1, refined),
        })
    }

    pub(super) fn at_level<R>(
        &self,
        planned: Planned<'_>,
        levels: u32,
        then: impl FnOnce(Planned<'_>) -> Result<R>,
    ) -> Result<R> {
        match planned.plan.with_levels(levels) {
            Some(plan) => then(Planned { plan, ..planned }),
            None => self.plan(planned.kappa, levels, then),
        }
    }
}
