//! Runs the kernel's solver on a plan, in the precision that suits it, and judges the outcome.

use super::memory::{Buffer, bytes_of};
use super::planning::Planned;
use super::session::Session;
use super::terms::Formula;
use crate::job::Kappa;
use crate::job::error::{Cause, Result};
use kondra_core::{Census, Norms, Settings, Solution, Solver, Status, Stop, TermId, Workspace};
use std::sync::atomic::Ordering;

/// Beyond this contrast of conductivities, or below this kappa, a single-precision preconditioner
/// costs more in iterations than it saves.
const SINGLE_CONTRAST: f64 = 1e6;
const SINGLE_KAPPA: f64 = 1e-3;
/// A solve that rounding stops within this factor of the tolerance succeeds, with a warning.
const NEAR_ENOUGH: f64 = 1e3;
const DEFAULT_TOLERANCE: f64 = Settings::default_tolerance::<f64>();

/// A solver with the preconditioner's precision that suits the problem.
enum Either<'w> {
    Single(Solver<'w, f64>),
    Double(Solver<'w, f64, f64>),
}

pub(super) struct Driver<'s, 'w> {
    session: &'s Session<'s>,
    last: u32,
    solver: Either<'w>,
}

impl Driver<'_, '_> {
    /// Climbs from level 0, with one terminal driven or with the problem's data.
    pub(super) fn solve(
        &mut self,
        driven: Option<TermId>,
        steer: &mut dyn FnMut(&Solution<'_, f64>) -> Option<f64>,
    ) -> Result<Solution<'_, f64>> {
        let (job, last) = (self.session.job, self.last);
        let watch = &mut |Status { level, iterations, .. }| {
            // A level costs three times all before it, and takes about eight iterations.
            let within = 0.25 + 0.75 * (1.0 - 0.8_f64.powf(iterations.into()));
            match job.wanted_accuracy() {
                Some(_) => job.watcher.tell(format_args!("solving level {level}"), within),
                None => job.watcher.tell(
                    format_args!("solving level {level} of {last}"),
                    0.25_f64.powf((last - level).into()) * within,
                ),
            }
        };
        let is_stopped = || job.stop.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        let steer = &mut |solution: &Solution<'_, f64>| steer(solution).filter(|_| !is_stopped());
        let solution = match &mut self.solver {
            Either::Single(solver) => solver.drive(driven).and_then(|()| solver.solve_steered(watch, steer)),
            Either::Double(solver) => solver.drive(driven).and_then(|()| solver.solve_steered(watch, steer)),
        };
        if is_stopped() {
            Err(Cause::Stopped.into())
        } else {
            solution.map_err(|error| self.session.explain(error))
        }
    }
}

/// A tensor's least and greatest value in any direction.
pub(super) fn principal([xx, xy, yy]: [f64; 3]) -> [f64; 2] {
    let (mean, radius) = (0.5 * (xx + yy), (0.5 * (xx - yy)).hypot(xy));
    [mean - radius, mean + radius]
}

impl Session<'_> {
    pub(super) fn needs_double(&self, kappa: Kappa) -> bool {
        let stated = self.resolved.iter().filter(|one| one.statement.is_material());
        let has_default = stated.clone().all(|one| one.statement.group.is_some());
        let values =
            stated.filter_map(|one| one.tensor).flat_map(principal).chain(has_default.then_some(1.0));
        let (least, most) =
            values.fold((f64::INFINITY, 0.0_f64), |(least, most), k| (least.min(k), most.max(k)));
        most > SINGLE_CONTRAST * least || matches!(kappa, Kappa::Fixed(kappa) if kappa < SINGLE_KAPPA)
    }

    fn solver_words(&self, kappa: Kappa, census: &Census, level: u32) -> usize {
        match self.needs_double(kappa) {
            true => Solver::<f64, f64>::words(census, level),
            false => Solver::<f64>::words(census, level),
        }
    }

    /// All the memory that the kernel is given to solve a level.
    pub(super) fn bytes(&self, planned: &Planned<'_>, level: u32) -> u64 {
        let words = self.solver_words(planned.kappa, &planned.plan.census(), level);
        planned.bytes.saturating_add(if words > planned.spare_words { bytes_of(words) } else { 0 })
    }

    /// Solves up to the plan's level.
    pub(super) fn solve<R>(
        &self,
        planned: &Planned<'_>,
        then: impl FnOnce(Solution<'_, f64>) -> Result<R>,
    ) -> Result<R> {
        let last = planned.plan.levels();
        self.with_solver(planned, |solver| {
            then(solver.solve(None, &mut |solution| (solution.level() < last).then_some(0.0))?)
        })
    }

    /// Memory is only reserved here, and a level that is not reached costs nothing.
    pub(super) fn with_solver<R>(
        &self,
        planned: &Planned<'_>,
        then: impl FnOnce(&mut Driver<'_, '_>) -> Result<R>,
    ) -> Result<R> {
        let mut settings =
            self.job.wanted_accuracy().map_or(Settings::new(), |accuracy| Settings::new().accuracy(accuracy));
        settings = self.job.tolerance.map_or(settings, |tolerance| settings.tolerance(tolerance));
        settings = self.job.max_iterations.map_or(settings, |bound| settings.max_iterations(bound));
        let plan = &planned.plan;
        let words = self.solver_words(planned.kappa, &plan.census(), plan.levels());
        let (mut spare, mut buffer) = (planned.spare.try_borrow_mut().ok(), None);
        let mut workspace = match spare.as_mut().filter(|spare| spare.len() >= words) {
            Some(spare) => Workspace::new(spare),
            None => buffer.insert(Buffer::new(words)?).workspace(),
        };
        let solver = match self.needs_double(planned.kappa) {
            true => Solver::new(plan, settings, &mut workspace).map(Either::Double),
            false => Solver::new(plan, settings, &mut workspace).map(Either::Single),
        };
        then(&mut Driver {
            session: self,
            last: plan.levels(),
            solver: solver.map_err(|error| self.explain(error))?,
        })
    }

    /// Why a solve is unfinished, if CG is the reason.
    pub(super) fn failure(&self, solution: &Solution<'_, f64>) -> Option<Cause> {
        let (level, error) = (solution.level(), solution.algebraic_error());
        match solution.stop() {
            Stop::Converged | Stop::LevelLimit => None,
            Stop::PrecisionLimit if error < NEAR_ENOUGH * self.job.tolerance.unwrap_or(DEFAULT_TOLERANCE) => {
                None
            }
            Stop::PrecisionLimit => Some(Cause::PrecisionLimit { level, error }),
            Stop::IterationLimit => {
                Some(Cause::IterationLimit { level, iterations: solution.iterations(), error })
            }
            _ => Some(Cause::Breakdown(level)),
        }
    }

    pub(super) fn true_error(&self, solution: &Solution<'_, f64>) -> Result<Option<Norms>> {
        let Some(exact) = &self.job.exact else { return Ok(None) };
        self.job.watcher.tell(format_args!("integrating the error"), 0.0);
        let norms = solution.error(&Formula(exact.clone()));
        match (norms.h1 + norms.l2).is_finite() {
            true => Ok(Some(norms)),
            false => Err(Cause::ExactNotFinite(exact.to_string()).into()),
        }
    }
}
