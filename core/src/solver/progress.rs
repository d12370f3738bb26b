//! The course of a solve, which can be paused after any iteration.

use super::Solver;
use super::settings::Status;
use super::state::{Phase, Progress};
use crate::assembly::data::Data;
use crate::assembly::totals::Totals;
use crate::cg::Cg;
use crate::cg::fine::Scales;
use crate::extrapolation::Algebraic;
use crate::problem::Error;
use crate::solution::{Outcome, Solution, Stop};
use crate::support::access::Watch;
use crate::support::real::{Real, larger, smaller};

type Steer<'a, T> = &'a mut dyn FnMut(&Solution<'_, T>) -> Option<f64>;

/// Rounding errors are even over half a unit each way, and a unit is 0.5 to 1 times `ULP` u.
const NOISE_PER_ROUGHNESS: f64 = 0.08;

impl<T: Real, P: Real> Solver<'_, T, P> {
    /// Solves to the end. Check [`Solution::stop`] before you trust the result.
    ///
    /// # Errors
    /// A source or boundary value that is not finite, Neumann data that do not balance, or a damaged workspace.
    pub fn solve(&mut self) -> Result<Solution<'_, T>, Error> {
        self.advance(u32::MAX)
    }

    /// Like [`solve`](Self::solve), but pauses after at most `iterations` over all levels, with the
    /// solution so far. The next call resumes.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn advance(&mut self, iterations: u32) -> Result<Solution<'_, T>, Error> {
        self.resume(iterations, &mut |_| {}, None)
    }

    /// Like [`solve`](Self::solve), and tells `watch` before each iteration how far it has come.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_watched(&mut self, watch: &mut dyn FnMut(Status)) -> Result<Solution<'_, T>, Error> {
        self.resume(u32::MAX, watch, None)
    }

    /// Like [`solve_watched`](Self::solve_watched), and shows each level to `steer`, which takes the
    /// place of an [accuracy](crate::Settings::accuracy). It returns `None` to end the solve there, or
    /// else the share of its first algebraic error to which the next level is to be solved. A
    /// tolerance that was given holds instead, and without an accuracy the default one is always enough.
    /// [`Series`](crate::Series) helps with both.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_steered(
        &mut self,
        watch: &mut dyn FnMut(Status),
        steer: &mut dyn FnMut(&Solution<'_, T>) -> Option<f64>,
    ) -> Result<Solution<'_, T>, Error> {
        self.resume(u32::MAX, watch, Some(steer))
    }

    fn resume(
        &mut self,
        iterations: u32,
        watch: &mut dyn FnMut(Status),
        steer: Option<Steer<'_, T>>,
    ) -> Result<Solution<'_, T>, Error> {
        let outcome = match self.progress.outcome.filter(|_| self.progress.phase == Phase::Stopped) {
            Some(outcome) => Ok(outcome),
            None => self.watched(|solver| solver.run(iterations, watch, steer)),
        };
        let outcome = outcome.inspect_err(|_| self.progress = Progress::default())?;
        Ok(self.view(outcome))
    }

    /// Refuses for good once an index has been out of range.
    #[inline(always)]
    fn watched<R>(&mut self, work: impl FnOnce(&mut Self) -> Result<R, Error>) -> Result<R, Error> {
        let watch = Watch::start();
        let outcome = if self.is_corrupt { Err(Error::Corrupt) } else { work(self) };
        self.is_corrupt |= watch.has_seen_strays();
        if self.is_corrupt { Err(Error::Corrupt) } else { outcome }
    }

    /// What the last call gave, unless it failed or the data have changed since.
    pub fn solution(&self) -> Option<Solution<'_, T>> {
        self.progress.outcome.map(|outcome| self.view(outcome))
    }

    fn data(&self) -> Data<'_, T> {
        Data { system: &self.plan.system, constants: self.constants, driven: self.driven }
    }

    fn view(&self, outcome: Outcome) -> Solution<'_, T> {
        Solution::new(
            self.data(),
            &self.plan,
            [self.u(), self.residual()],
            &self.history,
            outcome,
            self.settings.runner,
        )
    }

    fn run(
        &mut self,
        mut budget: u32,
        watch: &mut dyn FnMut(Status),
        mut steer: Option<Steer<'_, T>>,
    ) -> Result<Outcome, Error> {
        if self.progress.phase != Phase::Iterating {
            self.begin()?;
        }
        // Each round ends the solve or goes up a level, and there are few levels.
        loop {
            let (stop, totals) = self.iterate(&mut budget, watch);
            let mut outcome = self.record(stop, &totals)?;
            if stop == Stop::Paused {
                return Ok(*self.progress.outcome.insert(outcome));
            }
            let solution = self.view(outcome);
            let wish = match (&mut steer, self.estimator.zip(self.settings.accuracy)) {
                (Some(steer), _) => Some(steer(&solution)),
                (None, pursuit) => pursuit.map(|(pursue, accuracy)| pursue(&solution, accuracy)),
            };
            let is_last = self.preconditioner.cycle().is_none() || self.progress.level >= self.plan.levels;
            if is_last || wish == Some(None) {
                outcome.stop = match wish {
                    Some(None) if stop.is_solved() && self.settings.accuracy.is_some() => Stop::Converged,
                    Some(Some(_)) if stop.is_solved() => Stop::LevelLimit,
                    _ => stop,
                };
                self.ungrounded.check(&self.plan.system, true, self.history.levels() > 2)?;
                self.progress.phase = Phase::Stopped;
                return Ok(*self.progress.outcome.insert(outcome));
            }
            // A load that a coarse level hardly sees may underflow there.
            if stop == Stop::Breakdown {
                self.clear_solution();
                (self.progress.energy, self.progress.noise) = (0.0, 0.0);
            }
            // A tolerance that was given holds on every level.
            self.progress.reduction =
                wish.flatten().filter(|_| self.settings.tolerance.is_none()).unwrap_or(0.0);
            self.progress.level += 1;
            self.progress.noise *= 4.0;
            self.enter_level()?;
            self.start_level()?;
        }
    }

    fn begin(&mut self) -> Result<(), Error> {
        if self.progress.phase == Phase::Unstarted {
            self.progress = Progress::default();
            self.enter_level()?;
        }
        self.history.clear();
        (self.progress.varies, self.progress.reduction) = (false, 0.0);
        self.progress.jump = self.data().find_jump()?;
        if self.plan.system.is_periodic() {
            self.progress.jump = self.progress.jump.or(self.data().find_mismatch()?);
        }
        self.start_level()?;
        self.measure();
        Ok(())
    }

    fn start_level(&mut self) -> Result<(), Error> {
        self.find_residual()?;
        let is_finest = self.progress.level == self.plan.levels;
        self.ungrounded.check(&self.plan.system, is_finest, self.history.levels() > 1)?;
        (self.progress.phase, self.progress.scales) = (Phase::Iterating, Scales::default());
        self.with_space(&mut |cg, space| *cg = Cg::start(space));
        self.progress.first_error = self.progress.cg.error();
        Ok(())
    }

    /// Iterates on the present level until there is a reason to stop.
    fn iterate(&mut self, budget: &mut u32, watch: &mut dyn FnMut(Status)) -> (Stop, Totals) {
        let tolerance = self.tolerance * self.tolerance;
        let enough =
            |now: &Progress| larger(tolerance * now.energy, now.reduction * now.reduction * now.first_error);
        // An accuracy may need more than the default tolerance, and gets what the iterations allow.
        let most = if self.settings.accuracy.is_some() { self.settings.max_iterations } else { 0 };
        let seems_done = |now: &Progress| {
            let wished = now.reduction * now.reduction * now.first_error;
            let aim = if wished > 0.0 && now.cg.iterations < most { wished } else { enough(now) };
            now.cg.error().abs() <= larger(larger(aim, T::ULP * T::ULP * now.energy), now.noise)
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
                    let is_met = noise <= enough(&self.progress) || is_constant;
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

    fn measure(&mut self) -> Totals {
        let totals = self.totals();
        self.progress.energy = totals.energy;
        self.progress.noise = T::ULP * T::ULP * larger(NOISE_PER_ROUGHNESS * totals.roughness, totals.energy);
        totals
    }

    #[inline(never)]
    fn record(&mut self, stop: Stop, totals: &Totals) -> Result<Outcome, Error> {
        // On level 0, CG has not kept the residual of the nodes that are fixed.
        if self.is_assembled() {
            self.find_residual()?;
        }
        let Progress { cg, first_error, energy, noise, level, jump, .. } = self.progress;
        let share =
            |part: f64, whole: f64| if part == 0.0 { 0.0 } else { libm::sqrt(part / larger(whole, part)) };
        let algebraic = Algebraic {
            first: share(first_error.abs(), energy) as f32,
            reduction: share(cg.error().abs(), smaller(first_error.abs(), energy)) as f32,
            rounding: share(noise, energy) as f32,
        };
        self.record_numbers(totals, algebraic)?;
        match stop {
            Stop::Paused => {}
            _ if stop.is_solved() => self.history.confirm(),
            _ => self.history.clear(),
        }
        let (range, algebraic_error) =
            ([totals.min, totals.max], share(larger(cg.error().abs(), noise), energy));
        Ok(Outcome { stop, level, iterations: cg.iterations, range, algebraic_error, jump })
    }
}
