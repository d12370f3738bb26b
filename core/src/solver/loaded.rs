//! A solve on one level, with loads that no term states.

use super::Solver;
use super::state::{Phase, Progress};
use crate::cg::Cg;
use crate::lattice::layout::Layout;
use crate::problem::{Error, MaybeTerm, TermId};
use crate::support::access::NONE;
use crate::support::real::{Real, larger};

/// A step may leave so many times more than the one before it did.
const SLOWING: f64 = 2.0;

/// When a solve is good enough.
#[derive(Clone, Copy)]
pub(crate) enum Enough {
    /// At this relative error in the energy norm.
    Relative(f64),
    /// The solve lessens a `gap`. Its error's energy may be a `share` of what is left of that, or `allowed`.
    OfGap { gap: f64, share: f64, allowed: f64 },
}

impl<'a, T: Real, P: Real> Solver<'a, T, P> {
    pub(crate) fn layout(&self) -> Layout<'a> {
        self.plan.system.layout
    }

    /// Solves the plan's last level from zero, with these values of the terms and what `add` adds to the load.
    /// However CG ends, it returns the result, and the energy of its steps.
    pub(crate) fn solve_loaded(
        &mut self,
        values: &dyn Fn(TermId) -> T,
        add: &dyn Fn(&mut [T]),
        enough: Enough,
    ) -> Result<(&[T], f64), Error> {
        self.constants
            .iter_mut()
            .zip(0..NONE)
            .for_each(|(constant, term)| *constant = values(TermId::new(term)));
        self.driven = MaybeTerm::NONE;
        if self.progress.phase == Phase::Unstarted || self.progress.level < self.plan.levels {
            self.set_up_all()?;
        }
        self.progress = Progress { level: self.plan.levels, phase: Phase::Stale, ..Progress::default() };
        self.clear_solution();
        self.find_residual()?;
        self.add_to_residual(add);
        self.with_space(&mut |cg, space| *cg = Cg::start(space));
        let (floor, mut gained) = (T::ULP * T::ULP * self.progress.cg.error(), 0.0);
        // Data on the boundary give the start far more energy than the solution has.
        let (mut energy, mut is_measured) = (f64::INFINITY, false);
        // After a step, a forecast of its error may spare the cycle that would measure it.
        let mut forecast = None;
        while self.progress.cg.iterations < self.settings.max_iterations {
            let allowed = match enough {
                Enough::OfGap { gap, share, allowed } => larger(allowed, share * (gap - gained)),
                Enough::Relative(tolerance) => {
                    tolerance * tolerance * if is_measured { energy } else { gained }
                }
            };
            if forecast.unwrap_or(self.progress.cg.error()) <= larger(allowed, floor) {
                if is_measured || matches!(enough, Enough::OfGap { .. }) {
                    break;
                }
                (energy, is_measured) = (self.totals().energy, true);
                continue;
            }
            if forecast.take().is_some() {
                self.with_space(&mut |cg, space| cg.renew(space));
                continue;
            }
            let mut gain = None;
            self.with_space(&mut |cg, space| gain = cg.step(space));
            forecast = Some(SLOWING * self.progress.cg.next_error().unwrap_or(f64::INFINITY));
            let Some(gain) = gain else { break };
            gained += gain;
        }
        // That adds level 0's correction, and centres a part with no ground.
        if self.is_assembled() || !self.plan.system.layout.ungrounded.is_empty() {
            self.totals();
        }
        Ok((self.u(), gained))
    }
}
