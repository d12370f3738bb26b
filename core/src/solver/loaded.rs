//! A solve on one level, with loads that no term states.

use super::Solver;
use super::state::{Phase, Progress};
use crate::cg::Cg;
use crate::lattice::layout::Layout;
use crate::problem::{Error, MaybeTerm, TermId};
use crate::support::access::NONE;
use crate::support::real::Real;

impl<'a, T: Real, P: Real> Solver<'a, T, P> {
    pub(crate) fn layout(&self) -> Layout<'a> {
        self.plan.system.layout
    }

    /// Solves the plan's last level from zero, with these values of the terms and what `add` adds to the load.
    /// The error's energy may be `tolerance` squared times the solution's, or `allowed`. The result is
    /// returned however CG ends.
    pub(crate) fn solve_loaded(
        &mut self,
        values: &dyn Fn(TermId) -> T,
        add: &dyn Fn(&mut [T]),
        [tolerance, allowed]: [f64; 2],
    ) -> Result<&[T], Error> {
        self.constants
            .iter_mut()
            .zip(0..NONE)
            .for_each(|(constant, term)| *constant = values(TermId::new(term)));
        (self.driven, self.tolerance) = (MaybeTerm::NONE, tolerance);
        let first = if self.progress.phase == Phase::Unstarted { 0 } else { self.progress.level + 1 };
        for level in first..=self.plan.levels {
            self.progress.level = level;
            self.enter_level()?;
        }
        self.progress = Progress { level: self.plan.levels, phase: Phase::Stale, ..Progress::default() };
        self.clear_solution();
        self.find_residual()?;
        self.add_to_residual(add);
        self.with_space(&mut |cg, space| *cg = Cg::start(space));
        self.progress.first_rho = self.progress.cg.rho;
        self.progress.reduction =
            if allowed > 0.0 { libm::sqrt(allowed / self.progress.cg.rho) } else { 0.0 };
        self.measure();
        self.iterate(&mut { NONE }, &mut |_| {});
        Ok(self.u())
    }
}
