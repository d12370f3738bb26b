//! Runs the kernel's solver on a plan, in the precision that suits it, and judges the outcome.

use super::memory::{Buffer, bytes_of};
use super::planning::{Planned, Planner};
use super::run::Run;
use crate::job::error::{Cause, Result};
use crate::job::resolve::Formula;
use crate::model::TermKind;
use kondra_core::Refusal;
use kondra_core::internal::{Candidate, Check, Data};
use kondra_core::{Norms, Settings, Solution, Solver, Status, Stop, TermId};

/// Beyond this contrast of conductivities, or below this kappa, a single-precision preconditioner
/// costs more in iterations than it saves. The weights in an open model, or across a contact, may differ by more.
const SINGLE_CONTRAST: f64 = 1e6;
const SINGLE_KAPPA: f64 = 1e-3;
/// A solve that rounding stops within this factor of the tolerance succeeds, with a warning.
const NEAR_ENOUGH: f64 = 1e3;
/// For showing progress: the share of a level's work that the coarser ones take, and that of the rest which
/// an iteration leaves, if there are about eight.
const COARSER_WORK: f64 = 0.25;
const WORK_LEFT: f64 = 0.8;
const DEFAULT_TOLERANCE: f64 = Settings::default_tolerance::<f64>();

/// A solver with the preconditioner's precision that suits the problem.
enum Either<'w> {
    Single(Solver<'w, f64>),
    Double(Solver<'w, f64, f64>),
}

pub(crate) struct Driver<'s, 'w> {
    planner: &'s Planner<'s>,
    last: u32,
    solver: Either<'w>,
}

impl Driver<'_, '_> {
    /// Climbs from level 0, with one terminal driven or with the problem's data.
    pub(crate) fn solve(
        &mut self,
        driven: Option<TermId>,
        steer: &mut dyn FnMut(&Solution<'_, f64>) -> Option<f64>,
    ) -> Result<Solution<'_, f64>> {
        let (Run { options, watcher }, last) = (self.planner.run, self.last);
        let watch = &mut |Status { level, iterations, .. }| {
            let within = 1.0 - (1.0 - COARSER_WORK) * WORK_LEFT.powf(iterations.into());
            match options.accuracy {
                Some(_) => watcher.tell(format_args!("solving level {level}"), within),
                None => watcher.tell(
                    format_args!("solving level {level} of {last}"),
                    COARSER_WORK.powf((last - level).into()) * within,
                ),
            }
        };
        let steer = &mut |solution: &Solution<'_, f64>| steer(solution).filter(|_| !watcher.is_stopped());
        let solution = match &mut self.solver {
            Either::Single(solver) => solver.drive(driven).and_then(|()| solver.solve_steered(watch, steer)),
            Either::Double(solver) => solver.drive(driven).and_then(|()| solver.solve_steered(watch, steer)),
        };
        if watcher.is_stopped() {
            Err(Cause::Stopped.into())
        } else {
            solution.map_err(|error| self.planner.explain(error))
        }
    }

    /// See [`Check::solve`].
    pub(crate) fn solve_for(
        &mut self,
        check: &mut Check<'_, f64>,
        data: &Data<'_>,
        tolerance: f64,
        pair: &mut Candidate<'_, f64>,
    ) -> Result<(), Refusal> {
        match &mut self.solver {
            Either::Single(solver) => check.solve(data, solver, tolerance, pair),
            Either::Double(solver) => check.solve(data, solver, tolerance, pair),
        }
    }

    /// See [`Check::conjugate`].
    pub(crate) fn conjugate(
        &mut self,
        check: &mut Check<'_, f64>,
        data: &Data<'_>,
        tolerance: f64,
        pair: &mut Candidate<'_, f64>,
    ) -> Result<[f64; 2], Refusal> {
        let scratch = &mut vec![0.0; pair.v.len()];
        match &mut self.solver {
            Either::Single(solver) => check.conjugate(data, solver, tolerance, pair, scratch),
            Either::Double(solver) => check.conjugate(data, solver, tolerance, pair, scratch),
        }
    }
}

impl Planned<'_> {
    pub(crate) fn needs_double(&self) -> bool {
        let stated = self.planner.problem.terms.iter().filter(|term| term.statement.is_material());
        let has_default = stated.clone().all(|term| term.statement.group.is_some());
        let values = stated.filter_map(|term| term.principal()).flatten().chain(has_default.then_some(1.0));
        let (least, most) =
            values.fold((f64::INFINITY, 0.0_f64), |(least, most), k| (least.min(k), most.max(k)));
        most > SINGLE_CONTRAST * least
            || self.planner.problem.open.is_some()
            || self.planner.problem.terms.iter().any(|term| matches!(term.kind, TermKind::Contact { .. }))
            || self.kappa.fixed().is_some_and(|kappa| kappa < SINGLE_KAPPA)
    }

    /// For CG's vectors, and for all else.
    fn solver_words(&self, level: u32) -> [usize; 2] {
        match self.needs_double() {
            true => Solver::<f64, f64>::words_apart(&self.plan.census(), level),
            false => Solver::<f64>::words_apart(&self.plan.census(), level),
        }
    }

    /// All the memory that the kernel is given to solve a level.
    pub(crate) fn bytes(&self, level: u32) -> u64 {
        let words = self.solver_words(level).into_iter().fold(0, usize::saturating_add);
        self.bytes.saturating_add(if words > self.spare_words { bytes_of(words) } else { 0 })
    }

    /// Solves up to the plan's level.
    pub(crate) fn solve<R>(&self, then: impl FnOnce(Solution<'_, f64>) -> Result<R>) -> Result<R> {
        let last = self.plan.levels();
        self.with_solver(|driver| {
            then(driver.solve(None, &mut |solution| (solution.level() < last).then_some(0.0))?)
        })
    }

    pub(crate) fn with_solver<R>(&self, then: impl FnOnce(&mut Driver<'_, '_>) -> Result<R>) -> Result<R> {
        self.keeping(then, |outcome, _| outcome)
    }

    /// Memory is only reserved here, and a level that is not reached costs nothing. `keep` is shown memory that begins
    /// with the last solution, once enough else is freed to copy that.
    pub(crate) fn keeping<R, K>(
        &self,
        then: impl FnOnce(&mut Driver<'_, '_>) -> Result<R>,
        keep: impl FnOnce(R, &[f64]) -> K,
    ) -> Result<K> {
        let (planner, plan, options) = (self.planner, &self.plan, self.planner.run.options);
        let mut settings =
            options.accuracy.map_or(Settings::new(), |accuracy| Settings::new().accuracy(accuracy));
        settings = options.tolerance.map_or(settings, |tolerance| settings.tolerance(tolerance));
        settings = options.max_iterations.map_or(settings, |bound| settings.max_iterations(bound));
        let [first, second] = self.solver_words(plan.levels());
        let (mut spare, mut kept, mut freed) = (self.spare.borrow_words(), None, None);
        let (vectors, rest) = match spare.as_mut().filter(|spare| spare.len() >= first.saturating_add(second))
        {
            Some(spare) => spare.split_at_mut(first),
            None => (kept.insert(Buffer::new(first)?).words(), freed.insert(Buffer::new(second)?).words()),
        };
        let solver = match self.needs_double() {
            true => Solver::apart(plan, settings, [vectors, rest]).map(Either::Double),
            false => Solver::apart(plan, settings, [vectors, rest]).map(Either::Single),
        };
        let solver = solver.map_err(|error| planner.explain(error))?;
        let outcome = then(&mut Driver { planner, last: plan.levels(), solver })?;
        drop(freed);
        Ok(keep(outcome, bytemuck::cast_slice(vectors)))
    }

    /// Why a solve is unfinished, if CG is the reason.
    pub(crate) fn failure(&self, solution: &Solution<'_, f64>) -> Option<Cause> {
        let (level, error) = (solution.level(), solution.algebraic_error());
        match solution.stop() {
            Stop::Converged | Stop::LevelLimit => None,
            Stop::PrecisionLimit
                if error < NEAR_ENOUGH * self.planner.run.options.tolerance.unwrap_or(DEFAULT_TOLERANCE) =>
            {
                None
            }
            Stop::PrecisionLimit => Some(Cause::PrecisionLimit { level, error }),
            Stop::IterationLimit => {
                Some(Cause::IterationLimit { level, iterations: solution.iterations(), error })
            }
            _ => Some(Cause::Breakdown(level)),
        }
    }

    pub(crate) fn true_error(&self, solution: &Solution<'_, f64>) -> Result<Option<Norms>> {
        let Some(exact) = &self.planner.run.options.exact else { return Ok(None) };
        self.planner.run.watcher.tell(format_args!("integrating the error"), 0.0);
        let norms = solution.error(&Formula(exact.clone()));
        match (norms.h1 + norms.l2).is_finite() {
            true => Ok(Some(norms)),
            false => Err(Cause::ExactNotFinite(exact.to_string()).into()),
        }
    }
}
