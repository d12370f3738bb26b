//! Makes the pairs that [`bounds`](crate::bounds) checks. A fault here can only widen a bound, or have it refused.
//!
//! v is the solution. Its [`residual`] tells the flux through each coarse side. What that coarse flux lacks is
//! the curl of a stream function, which solves the *conjugate* problem: the same equation with 1/k, free where u
//! is held, and level along the other boundaries. [`blocks`] carries values to and from the two solvers,
//! and [`whole`] does all of it for firmware.

pub(crate) mod blocks;
mod residual;
mod sides;
pub(crate) mod whole;

use crate::bounds::admit::{Candidate, Check};
use crate::bounds::data::{Data, Refusal};
use crate::bounds::domain::Domain;
use crate::problem::{Error, MaybeTerm, TermId};
use crate::solution::Solution;
use crate::solver::{Enough, Solver};
use crate::support::access::Access;
use crate::support::real::Real;
use residual::{conjugate_residual, residual};

/// The algebraic error of the flux may be this share of the gap's square.
const SHARE_OF_GAP: f64 = 0.02;

impl<T: Real> Check<'_, T> {
    /// Sets v to a solution of the problem's own solver, on the check's level.
    pub fn take(&self, solution: &Solution<'_, T>, v: &mut [T]) {
        let (layout, u) = (solution.layout(), solution.values());
        blocks::for_each_node(&self.domain, layout, |slot, node| v.put(node, u.at(slot)));
    }

    /// Sets v by solving for some data with the problem's own solver, to a relative error in the energy norm.
    ///
    /// # Errors
    /// If the solver refuses.
    pub fn solve<P: Real>(
        &mut self,
        data: &Data<'_>,
        solver: &mut Solver<'_, T, P>,
        tolerance: f64,
        candidate: &mut Candidate<'_, T>,
    ) -> Result<(), Refusal> {
        let (domain, terms) = (&self.domain, self.domain.problem.terms);
        let values = |term| T::of(data.value(terms, MaybeTerm::of(term)));
        // The solver knows no source on a group that has no term.
        candidate.stream.fill(T::ZERO);
        if matches!(data, Data::Unit(_)) {
            self.forest.load(domain, data, candidate.flows)?;
            candidate.v.fill(T::ZERO);
            residual(domain, data, candidate);
        }
        let solved = solve_for(
            domain,
            solver,
            &values,
            candidate.stream,
            Enough::Relative(tolerance),
            &mut |node, value| candidate.v.put(node, value),
        );
        solved.map(drop).map_err(Refusal::Problem)
    }

    /// Gives v a flux, whose algebraic error is small beside the gap, or is `tolerance` times v's norm. `scratch` is as
    /// long as v. Returns the square of that norm, and about that of the gap.
    ///
    /// # Errors
    /// If the conjugate problem's solver refuses.
    pub fn conjugate<P: Real>(
        &mut self,
        data: &Data<'_>,
        solver: &mut Solver<'_, T, P>,
        tolerance: f64,
        candidate: &mut Candidate<'_, T>,
        scratch: &mut [T],
    ) -> Result<[f64; 2], Refusal> {
        let domain = &self.domain;
        self.forest.load(domain, data, candidate.flows)?;
        let energy = residual(domain, data, candidate);
        sides::suggest_inflows(domain, candidate);
        sides::follow_robin(domain, data, candidate);
        self.forest.balance(domain, data, candidate.flows);
        let gap = conjugate_residual(domain, candidate, scratch);
        let enough = Enough::OfGap { gap, share: SHARE_OF_GAP, allowed: tolerance * tolerance * energy };
        let solved = solve_for(domain, solver, &|_| T::ZERO, scratch, enough, &mut |node, value| {
            candidate.stream.add(node, value)
        });
        solved.map(|gained| [energy, gap - gained]).map_err(Refusal::Problem)
    }
}

/// Solves with these values of the terms and these further loads, hands over each node's result, and returns the energy
/// of CG's steps.
fn solve_for<T: Real, P: Real>(
    domain: &Domain<'_, T>,
    solver: &mut Solver<'_, T, P>,
    values: &dyn Fn(TermId) -> T,
    loads: &[T],
    enough: Enough,
    take: &mut dyn FnMut(usize, T),
) -> Result<f64, Error> {
    let layout = solver.layout();
    let add = |residual: &mut [T]| {
        blocks::for_each_node(domain, &layout, |slot, node| residual.add(slot, loads.at(node)))
    };
    let (u, gained) = solver.solve_loaded(values, &add, enough)?;
    blocks::for_each_node(domain, &layout, |slot, node| take(node, u.at(slot)));
    Ok(gained)
}
