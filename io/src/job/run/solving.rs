//! Runs the kernel's solver on a plan, in the precision that suits it, and judges the outcome.

use super::memory::{Buffer, bytes_of};
use super::planning::Planned;
use super::session::Session;
use super::terms::{Formula, Resolved};
use crate::job::Kappa;
use crate::job::error::{Cause, Result};
use crate::job::statement::Subject;
use kondra_core::{Census, Norms, Plan, Real, Settings, Solution, Solver, Stop};

/// Beyond this contrast of conductivities, or below this kappa, a single-precision preconditioner
/// costs more in iterations than it saves.
const SINGLE_CONTRAST: f64 = 1e6;
const SINGLE_KAPPA: f64 = 1e-3;
/// A solve that rounding stops within this factor of the tolerance succeeds, with a warning.
const NEAR_ENOUGH: f64 = 1e3;
const DEFAULT_TOLERANCE: f64 = Settings::default_tolerance::<f64>();

impl Session<'_> {
    pub(super) fn needs_double(&self, kappa: Kappa) -> bool {
        let is_conductivity = |one: &&Resolved<'_>| matches!(one.statement.subject, Subject::Conductivity);
        let stated = self.resolved.iter().filter(is_conductivity);
        let has_default = stated.clone().all(|one| one.statement.group.is_some());
        let values = stated.filter_map(|one| one.constant).chain(has_default.then_some(1.0));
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
        bytes_of(self.solver_words(planned.kappa, &planned.plan.census(), level))
            .saturating_add(planned.bytes)
    }

    /// Solves up to the plan's level, or until the accuracy is met.
    pub(super) fn solve<R>(
        &self,
        planned: &Planned<'_>,
        accuracy: Option<f64>,
        then: impl FnOnce(Solution<'_, f64>) -> Result<R>,
    ) -> Result<R> {
        let mut settings = accuracy.map_or(Settings::new(), |accuracy| Settings::new().accuracy(accuracy));
        settings = self.job.tolerance.map_or(settings, |tolerance| settings.tolerance(tolerance));
        settings = self.job.max_iterations.map_or(settings, |bound| settings.max_iterations(bound));
        let plan = &planned.plan;
        let mut buffer = Buffer::new(self.solver_words(planned.kappa, &plan.census(), plan.levels()))?;
        self.job.watcher.tell(format_args!("setting up level {}", plan.levels()), 0.0);
        match self.needs_double(planned.kappa) {
            true => self.solve_in::<f64, R>(plan, settings, &mut buffer, then),
            false => self.solve_in::<f32, R>(plan, settings, &mut buffer, then),
        }
    }

    fn solve_in<P: Real, R>(
        &self,
        plan: &Plan<'_, f64>,
        settings: Settings,
        buffer: &mut Buffer,
        then: impl FnOnce(Solution<'_, f64>) -> Result<R>,
    ) -> Result<R> {
        let solver = Solver::<f64, P>::new(plan, settings, &mut buffer.workspace());
        let mut solver = solver.map_err(|error| self.explain(error))?;
        let solution = solver.solve_watched(&mut |status| {
            // A level costs three times all before it, and takes about eight iterations.
            let within = 1.0 - 0.8_f64.powf(status.iterations.into());
            let fraction = 0.25_f64.powf((plan.levels() - status.level).into()) * (0.25 + 0.75 * within);
            self.job
                .watcher
                .tell(format_args!("solving level {} of {}", status.level, plan.levels()), fraction);
        });
        then(solution.map_err(|error| self.explain(error))?)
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
