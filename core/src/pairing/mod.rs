//! Makes the pairs that [`bounds`](crate::bounds) checks. A fault here can only widen a bound, or have it refused.
//!
//! v is the solution. Its [`residual`] tells the flux through each coarse side. What that coarse flux lacks is
//! the curl of a stream function, which solves the *conjugate* problem: the same equation with 1/k, free where u
//! is held, and level along the other boundaries. [`blocks`] carries values to and from the two solvers.

pub(crate) mod blocks;
mod residual;
mod sides;

use crate::bounds::admit::{Candidate, Check};
use crate::bounds::data::{Data, Refusal};
use crate::bounds::domain::Domain;
use crate::problem::{Error, MaybeTerm, TermId};
use crate::solver::Solver;
use crate::support::access::Access;
use crate::support::real::Real;
use residual::{conjugate_residual, residual};

impl<T: Real> Check<'_, T> {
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
        let solved =
            solve_for(domain, solver, &values, candidate.stream, [tolerance, 0.0], &mut |node, value| {
                candidate.v.put(node, value)
            });
        solved.map_err(Refusal::Problem)
    }

    /// Gives v a flux, whose algebraic error is `tolerance` times v's norm. `scratch` is as long as v.
    /// Returns the square of that norm.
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
    ) -> Result<f64, Refusal> {
        let domain = &self.domain;
        self.forest.load(domain, data, candidate.flows)?;
        let energy = residual(domain, data, candidate);
        sides::suggest_inflows(domain, candidate);
        sides::follow_robin(domain, data, candidate);
        self.forest.balance(domain, data, candidate.flows);
        conjugate_residual(domain, candidate, scratch);
        let allowed = tolerance * tolerance * energy;
        let solved = solve_for(domain, solver, &|_| T::ZERO, scratch, [0.0, allowed], &mut |node, value| {
            candidate.stream.add(node, value)
        });
        solved.map(|()| energy).map_err(Refusal::Problem)
    }
}

/// Solves with these values of the terms and these further loads, and hands over each node's result.
fn solve_for<T: Real, P: Real>(
    domain: &Domain<'_, T>,
    solver: &mut Solver<'_, T, P>,
    values: &dyn Fn(TermId) -> T,
    loads: &[T],
    allowed: [f64; 2],
    take: &mut dyn FnMut(usize, T),
) -> Result<(), Error> {
    let layout = solver.layout();
    let add = |residual: &mut [T]| {
        blocks::for_each_node(domain, &layout, |slot, node| residual.add(slot, loads.at(node)))
    };
    let u = solver.solve_loaded(values, &add, allowed)?;
    blocks::for_each_node(domain, &layout, |slot, node| take(node, u.at(slot)));
    Ok(())
}
