//! The course of a solve, which can be paused after any iteration.

use super::Solver;
use super::settings::{Settings, Status};
use crate::assembly::boundary::Data;
use crate::assembly::flux::find_fluxes;
use crate::assembly::kernels::Totals;
use crate::assembly::load::load;
use crate::assembly::operator::Operator;
use crate::assembly::shapes::Shape;
use crate::cg::fine::{Fine, Scales};
use crate::cg::{Cg, Space};
use crate::lattice::Lattice;
use crate::lattice::sweep::Grid;
use crate::multigrid::Context;
use crate::plan::Plan;
use crate::problem::Error;
use crate::solution::{Outcome, Solution, Stop};
use crate::support::access::Access;
use crate::support::geometry::Point;
use crate::support::real::{Real, larger};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Unstarted,
    /// There is a solution on the present level, but not for the present data.
    Stale,
    Iterating,
    Stopped,
}

#[derive(Debug, Default)]
pub(super) struct Progress {
    phase: Phase,
    level: u32,
    cg: Cg,
    scales: Scales,
    /// The square of the solution's norm, and of what rounding alone adds to its error.
    /// They are measured when CG seems done, and guessed in between.
    energy: f64,
    noise: f64,
    /// Whether some level has shown the solution well above its rounding, which finer ones may hide.
    varies: bool,
    jump: Option<Point>,
    outcome: Option<Outcome>,
}

impl Progress {
    pub(super) fn data_changed(&mut self) {
        self.phase = match self.outcome.map(|outcome| outcome.stop) {
            None if self.phase != Phase::Stale => Phase::Unstarted,
            Some(Stop::Breakdown) => Phase::Unstarted,
            _ => Phase::Stale,
        };
        self.outcome = None;
    }
}

/// Rounding errors are even over half a unit each way, and a unit is 0.5 to 1 times `ULP` u.
const NOISE_PER_ROUGHNESS: f64 = 0.08;

impl<T: Real, P: Real> Solver<'_, T, P> {
    /// Solves to the end. Check [`Solution::stop`] before you trust the result.
    ///
    /// # Errors
    /// A source or boundary value that is not finite, or Neumann data that do not balance.
    pub fn solve(&mut self) -> Result<Solution<'_, T>, Error> {
        self.advance(u32::MAX)
    }

    /// Like [`solve`](Self::solve), but pauses after at most `iterations` over all levels, with the
    /// solution so far. The next call resumes.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn advance(&mut self, iterations: u32) -> Result<Solution<'_, T>, Error> {
        self.resume(iterations, &mut |_| {})
    }

    /// Like [`solve`](Self::solve), and tells `watch` before each iteration how far it has come.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_watched(&mut self, watch: &mut dyn FnMut(Status)) -> Result<Solution<'_, T>, Error> {
        self.resume(u32::MAX, watch)
    }

    fn resume(&mut self, iterations: u32, watch: &mut dyn FnMut(Status)) -> Result<Solution<'_, T>, Error> {
        let outcome = match self.progress.outcome.filter(|_| self.progress.phase == Phase::Stopped) {
            Some(outcome) => outcome,
            None => self.run(iterations, watch).inspect_err(|_| self.progress = Progress::default())?,
        };
        Ok(self.view(outcome))
    }

    /// What the last call gave, unless it failed or the data have changed since.
    pub fn solution(&self) -> Option<Solution<'_, T>> {
        self.progress.outcome.map(|outcome| self.view(outcome))
    }

    fn view(&self, outcome: Outcome) -> Solution<'_, T> {
        Solution::new(&self.plan, self.u, &self.history, outcome, self.settings.runner)
    }

    fn run(&mut self, mut budget: u32, watch: &mut dyn FnMut(Status)) -> Result<Outcome, Error> {
        if self.progress.phase != Phase::Iterating {
            self.begin()?;
        }
        // Each round ends the solve or goes up a level, and there are few levels.
        loop {
            let (stop, totals) = self.iterate(&mut budget, watch);
            let mut outcome = self.record(stop, &totals)?;
            let is_solved = matches!(stop, Stop::Converged | Stop::PrecisionLimit);
            let is_accurate = self.settings.accuracy.zip(self.estimator).map(|(accuracy, estimate)| {
                is_solved && estimate(&self.view(outcome)).is_some_and(|error| error <= accuracy)
            });
            let is_finest = self.progress.level >= self.plan.levels;
            if is_finest || is_accurate == Some(true) || matches!(stop, Stop::Paused | Stop::Breakdown) {
                outcome.stop = match is_accurate {
                    Some(true) => Stop::Converged,
                    Some(false) if is_solved => Stop::LevelLimit,
                    _ => stop,
                };
                if stop != Stop::Paused {
                    self.floating.check(&self.plan.system, true, self.history.levels() > 2)?;
                    self.progress.phase = Phase::Stopped;
                }
                self.progress.outcome = Some(outcome);
                return Ok(outcome);
            }
            self.refine()?;
        }
    }

    fn lattice(&self) -> Lattice {
        Lattice::new(&self.plan.system.layout, self.progress.level)
    }

    fn begin(&mut self) -> Result<(), Error> {
        if self.progress.phase == Phase::Unstarted {
            self.progress = Progress::default();
            self.u.span_mut(0, self.lattice().slots).fill(T::ZERO);
        }
        self.history.clear();
        self.progress.varies = false;
        let data = Data { system: &self.plan.system, constants: self.constants };
        self.progress.jump = data.find_jump()?;
        self.start_level()?;
        self.measure();
        Ok(())
    }

    fn refine(&mut self) -> Result<(), Error> {
        self.progress.level += 1;
        self.progress.noise *= 4.0;
        let context = context(&self.plan, &self.settings);
        let (top, _) = self.multigrid.top(context, self.progress.level);
        operator(context, top.grid, self.shapes).interpolate(self.u, self.residual);
        core::mem::swap(&mut self.u, &mut self.residual);
        self.start_level()
    }

    fn start_level(&mut self) -> Result<(), Error> {
        let data = Data { system: &self.plan.system, constants: self.constants };
        data.set_dirichlet(self.lattice(), self.u)?;
        self.find_residual()?;
        let is_finest = self.progress.level == self.plan.levels;
        self.floating.check(&self.plan.system, is_finest, self.history.levels() > 1)?;
        if self.progress.level == 0 {
            let (top, coarse) = self.multigrid.top(context(&self.plan, &self.settings), 0);
            top.copies.gather(self.residual, T::ONE, coarse.residual);
            coarse.correction.fill(T::ZERO);
        }
        (self.progress.phase, self.progress.scales) = (Phase::Iterating, Scales::default());
        self.with_space(&mut |cg, space| *cg = Cg::start(space));
        Ok(())
    }

    #[inline(never)]
    fn find_residual(&mut self) -> Result<(), Error> {
        let context = context(&self.plan, &self.settings);
        let (top, _) = self.multigrid.top(context, self.progress.level);
        let data = Data { system: &self.plan.system, constants: self.constants };
        load(&data, &top.grid, self.shapes, self.residual)?;
        self.floating.balance(&top.grid, self.shapes, self.residual);
        operator(context, top.grid, self.shapes).subtract(T::ONE, self.u, self.residual);
        top.copies.concentrate(self.residual);
        Ok(())
    }

    fn with_space(&mut self, act: &mut dyn FnMut(&mut Cg, &mut dyn Space)) {
        let slots = self.lattice().slots;
        let Progress { level, cg, scales, .. } = &mut self.progress;
        if *level == 0 {
            return act(cg, &mut self.multigrid.coarse);
        }
        let mut space = Fine {
            context: context(&self.plan, &self.settings),
            level: *level,
            shapes: self.shapes,
            multigrid: &mut self.multigrid,
            scales,
            u: self.u.span_mut(0, slots),
            residual: self.residual.span_mut(0, slots),
            direction: self.direction.span_mut(0, slots),
        };
        act(cg, &mut space);
    }

    /// Iterates on the present level until there is a reason to stop.
    fn iterate(&mut self, budget: &mut u32, watch: &mut dyn FnMut(Status)) -> (Stop, Totals) {
        let tolerance = self.tolerance * self.tolerance;
        let seems_done = |now: &Progress| {
            now.cg.rho.abs() <= larger(larger(tolerance, T::ULP * T::ULP) * now.energy, now.noise)
        };
        // Each round iterates or returns, and the iterations are bounded.
        loop {
            if seems_done(&self.progress) {
                let totals = self.measure();
                let Progress { energy, noise, .. } = self.progress;
                if !(energy + noise + totals.integral).is_finite() {
                    return (Stop::Breakdown, totals);
                }
                if seems_done(&self.progress) {
                    self.progress.varies |= energy > 1e5 * noise;
                    // A constant solution has no norm to compare with, and is as exact as can be.
                    let is_constant = energy <= 1e3 * noise && !self.progress.varies;
                    let is_met = noise <= tolerance * energy || is_constant;
                    return (if is_met { Stop::Converged } else { Stop::PrecisionLimit }, totals);
                }
            }
            if self.progress.cg.iterations >= self.settings.max_iterations {
                return (Stop::IterationLimit, self.measure());
            }
            let Some(left) = budget.checked_sub(1) else {
                return (Stop::Paused, self.measure());
            };
            *budget = left;
            watch(Status { level: self.progress.level, iterations: self.progress.cg.iterations });
            let mut gain = None;
            self.with_space(&mut |cg, space| gain = cg.iterate(space));
            match gain {
                Some(gain) => self.progress.energy += gain,
                None => return (Stop::Breakdown, self.measure()),
            }
        }
    }

    /// Brings the solution up to date, and sums over it.
    #[inline(never)]
    fn measure(&mut self) -> Totals {
        let context = context(&self.plan, &self.settings);
        let (top, coarse) = self.multigrid.top(context, self.progress.level);
        if self.progress.level == 0 {
            top.copies.for_each(|slot, node| self.u.add(slot, coarse.correction.at(node)));
            coarse.correction.fill(T::ZERO);
        }
        self.floating.centre(&top.grid, self.shapes, self.u);
        let totals = operator(context, top.grid, self.shapes).measure(self.u);
        self.progress.energy = totals.energy;
        self.progress.noise = T::ULP * T::ULP * larger(NOISE_PER_ROUGHNESS * totals.roughness, totals.energy);
        totals
    }

    #[inline(never)]
    fn record(&mut self, stop: Stop, totals: &Totals) -> Result<Outcome, Error> {
        let lattice = self.lattice();
        if lattice.level == 0 {
            self.find_residual()?;
        }
        let is_solved = matches!(stop, Stop::Converged | Stop::PrecisionLimit);
        let fluxes = self.history.record(lattice.level, totals.energy, totals.integral);
        let data = Data { system: &self.plan.system, constants: self.constants };
        find_fluxes(&data, lattice, self.u, self.residual, fluxes)?;
        match stop {
            Stop::Paused => {}
            _ if is_solved => self.history.confirm(),
            _ => self.history.clear(),
        }
        let Progress { cg, energy, noise, .. } = self.progress;
        let error = larger(cg.rho.abs(), noise);
        Ok(Outcome {
            stop,
            level: lattice.level,
            iterations: cg.iterations,
            range: [totals.min, totals.max],
            algebraic_error: if error == 0.0 { 0.0 } else { libm::sqrt(error / larger(energy, error)) },
            jump: self.progress.jump,
        })
    }
}

pub(super) fn context<'s, T>(plan: &'s Plan<'s, T>, settings: &Settings) -> Context<'s, T> {
    Context { system: &plan.system, finest: plan.levels, runner: settings.runner }
}

fn operator<'s, T>(context: Context<'s, T>, grid: Grid<'s>, shapes: &'s [Shape<T>]) -> Operator<'s, T, T> {
    Operator { system: context.system, grid, shapes }
}
