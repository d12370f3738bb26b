//! What a solve gives.

mod compliance;
mod dissipation;
mod element;
mod extremes;
mod gauge;
pub(crate) mod history;
mod mesh;
mod norms;
mod part;
mod probe;
mod recovery;
mod stop;

pub use gauge::{Gauge, Peak};
pub use history::Quantity;
pub use mesh::{FineMesh, Node};
pub use norms::{Exact, Norms};
pub use part::Part;
pub use probe::Probe;
pub use stop::Stop;

use crate::assembly::data::Data;
use crate::extrapolation::{Estimate, Series};
use crate::lattice::Lattice;
use crate::lattice::census::Size;
use crate::lattice::layout::Layout;
use crate::plan::Plan;
use crate::problem::{Kind, MaybeTerm, Term, TermId};
use crate::support::access::Access;
use crate::support::geometry::Point;
use crate::support::real::{Real, larger, smaller};
use crate::support::runner::Runner;
use history::History;

/// How a level ended.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Outcome {
    pub(crate) stop: Stop,
    pub(crate) level: u32,
    pub(crate) iterations: u32,
    pub(crate) range: [f64; 2],
    pub(crate) algebraic_error: f64,
    pub(crate) jump: Option<Point>,
}

/// A view of a [`Solver`](crate::Solver)'s solution, and of the numbers that follow from it.
#[derive(Debug, Clone, Copy)]
#[must_use = "a solve can stop without converging: check `stop`"]
pub struct Solution<'a, T> {
    data: Data<'a, T>,
    plan: &'a Plan<'a, T>,
    lattice: Lattice,
    u: &'a [T],
    residual: &'a [T],
    history: &'a History<'a>,
    outcome: Outcome,
    runner: Runner,
}

impl<'a, T: Real> Solution<'a, T> {
    pub(crate) fn new(
        data: Data<'a, T>,
        plan: &'a Plan<'a, T>,
        [u, residual]: [&'a [T]; 2],
        history: &'a History<'a>,
        outcome: Outcome,
        runner: Runner,
    ) -> Self {
        Self {
            data,
            plan,
            lattice: Lattice::of_elements(&plan.system.layout, outcome.level),
            u,
            residual,
            history,
            outcome,
            runner,
        }
    }

    pub(crate) fn layout(&self) -> &'a Layout<'a> {
        &self.plan.system.layout
    }

    /// Those of its level's lattice, for [`FineMesh::new`].
    #[doc(hidden)]
    pub fn values(&self) -> &'a [T] {
        self.u.span(0, self.lattice.slots)
    }

    /// The algebraic error with which this level started, over the solution's norm.
    #[doc(hidden)]
    pub fn first_error(&self) -> f64 {
        self.history.algebraic(self.level()).first.into()
    }

    /// Why the solve stopped.
    pub fn stop(&self) -> Stop {
        self.outcome.stop
    }

    /// The level that it has reached.
    pub fn level(&self) -> u32 {
        self.outcome.level
    }

    /// The size of that level's mesh.
    pub fn size(&self) -> Size {
        self.plan.system.layout.census.size(self.level())
    }

    /// The iterations of CG on that level.
    pub fn iterations(&self) -> u32 {
        self.outcome.iterations
    }

    /// The estimated algebraic error in the energy norm, over the solution's norm; at most 1.
    pub fn algebraic_error(&self) -> f64 {
        self.outcome.algebraic_error
    }

    /// The integral of k grad u . grad u.
    pub fn energy(&self) -> f64 {
        self.value(Quantity::Energy)
    }

    /// The integral of u.
    pub fn integral(&self) -> f64 {
        self.value(Quantity::Integral)
    }

    /// The integral of k du/dn over where a Dirichlet, Neumann or Robin term holds, so positive
    /// into the domain. It is zero for any other term, and NaN for one that the problem does not have.
    pub fn flux(&self, term: TermId) -> f64 {
        self.value(Quantity::Flux(term))
    }

    fn value(&self, quantity: Quantity) -> f64 {
        self.value_on(self.level(), quantity)
    }

    fn value_on(&self, level: u32, quantity: Quantity) -> f64 {
        let floats = |term| self.plan.system.terms.floats(MaybeTerm::of(term));
        match quantity {
            Quantity::Flux(term) if term.index() >= self.plan.system.terms.0.len() => f64::NAN,
            Quantity::Flux(term) if floats(term) => self.data.constant(term).wide(),
            Quantity::Potential(term) if !floats(term) => f64::NAN,
            _ => self.history.get(level, quantity),
        }
    }

    /// u on a floating conductor; `None` for any other term.
    pub fn potential(&self, term: TermId) -> Option<f64> {
        Some(self.value(Quantity::Potential(term))).filter(|value| !value.is_nan())
    }

    /// The least value of u.
    pub fn min(&self) -> T {
        T::of(self.outcome.range[0])
    }

    /// The greatest value of u.
    pub fn max(&self) -> T {
        T::of(self.outcome.range[1])
    }

    /// A vertex where two Dirichlet terms disagree. The true energy, and the flux through those
    /// terms, are then infinite.
    pub fn dirichlet_jump(&self) -> Option<[f64; 2]> {
        self.outcome.jump
    }

    /// The limit of a quantity under refinement. `None` with fewer than three solved levels, if it
    /// does not settle, or if the problem has no such quantity.
    pub fn extrapolated(&self, quantity: Quantity) -> Option<Estimate> {
        // A gauge takes a pass over the coarse mesh, which is large just where levels are few.
        (self.history.levels() > 2).then(|| self.gauge().series(quantity).limit())?
    }

    /// The greatest estimated relative error among the extrapolated energy, integral, fluxes and
    /// potentials, as [`Series::relative_error`] gives it. With a source at a point, the energy is
    /// left out.
    pub fn relative_error(&self) -> Option<f64> {
        self.all_series().try_fold(0.0, |worst, series| Some(larger(worst, series.relative_error()?)))
    }

    /// `None` once an accuracy is met, and until then how well to solve the next level.
    pub(crate) fn pursue(&self, accuracy: f64) -> Option<f64> {
        let is_met = self.relative_error().is_some_and(|error| error <= accuracy);
        (!is_met).then(|| self.all_series().map(|series| series.reduction_for(accuracy)).fold(1.0, smaller))
    }

    fn all_series(&self) -> impl Iterator<Item = Series> {
        let (gauge, terms) = (self.gauge(), self.plan.system.terms);
        let of_term = move |(id, term): (TermId, &Term<'_, T>)| match term.kind {
            Kind::Floating => Some(Quantity::Potential(id)),
            Kind::Dirichlet | Kind::Neumann | Kind::Robin | Kind::Periodic => Some(Quantity::Flux(id)),
            _ => None,
        };
        let energy = (self.plan.census().wells == 0).then_some(Quantity::Energy);
        energy
            .into_iter()
            .chain([Quantity::Integral])
            .chain(terms.iter().filter_map(of_term))
            .map(move |quantity| gauge.series(quantity))
    }
}
