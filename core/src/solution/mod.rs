//! What a solve gives.

mod element;
mod extrapolate;
pub(crate) mod history;
mod mesh;
mod norms;
mod probe;
mod stop;

pub use extrapolate::Estimate;
pub use history::Quantity;
pub use mesh::{Cell, FineMesh, Node, QuadraticCell, Segment};
pub use norms::{Exact, Norms};
pub use probe::Probe;
pub use stop::Stop;

use crate::assembly::data::Data;
use crate::lattice::Lattice;
use crate::lattice::census::Size;
use crate::mesh::vertex::triangle_of;
use crate::plan::Plan;
use crate::problem::{Kind, MaybeTerm, TermId};
use crate::support::access::Access;
use crate::support::geometry::Point;
use crate::support::real::{Real, larger, smaller};
use crate::support::runner::Runner;
use history::{DEPTH, History};

/// On a coarser mesh, levels may agree by chance.
const TRUSTED_NODES: u64 = 500;
const TRUSTED_NODES_AT_THREE_LEVELS: u64 = 50_000;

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
    history: &'a History<'a>,
    outcome: Outcome,
    runner: Runner,
}

impl<'a, T: Real> Solution<'a, T> {
    pub(crate) fn new(
        data: Data<'a, T>,
        plan: &'a Plan<'a, T>,
        u: &'a [T],
        history: &'a History<'a>,
        outcome: Outcome,
        runner: Runner,
    ) -> Self {
        Self {
            data,
            plan,
            lattice: Lattice::of_elements(&plan.system.layout, outcome.level),
            u,
            history,
            outcome,
            runner,
        }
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
    /// into the domain. It is zero for any other term.
    pub fn flux(&self, term: TermId) -> f64 {
        self.value(Quantity::Flux(term))
    }

    fn value(&self, quantity: Quantity) -> f64 {
        self.value_on(self.level(), quantity)
    }

    fn value_on(&self, level: u32, quantity: Quantity) -> f64 {
        let floats = |term| self.plan.system.terms.is(MaybeTerm::of(term), Kind::Floating);
        match quantity {
            Quantity::Flux(term) if floats(term) => self.data.constant(term).wide(),
            Quantity::Potential(term) if !floats(term) => f64::NAN,
            _ => self.history.get(level, quantity),
        }
    }

    /// u on a floating conductor; `None` for any other term.
    pub fn potential(&self, term: TermId) -> Option<f64> {
        Some(self.value(Quantity::Potential(term))).filter(|value| !value.is_nan())
    }

    pub(crate) fn pursue(&self, accuracy: f64) -> Option<f64> {
        self.relative_error().is_none_or(|error| error > accuracy).then_some(0.0)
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

    /// The limit of a quantity under refinement. `None` with fewer than three solved levels, or if
    /// it does not settle.
    pub fn extrapolated(&self, quantity: Quantity) -> Option<Estimate> {
        // The scales take a pass over the coarse mesh, which is large just where levels are few.
        if self.history.levels() < 3 {
            return None;
        }
        self.extrapolate(quantity, &self.scales())
    }

    /// The greatest estimated relative error among the extrapolated energy, integral and fluxes.
    /// One that cannot be told from zero is measured against the size of the solution. `None` if
    /// any has no estimate, or if the levels are too coarse for estimates to be trusted.
    pub fn relative_error(&self) -> Option<f64> {
        let enough_nodes =
            if self.history.levels() > 3 { TRUSTED_NODES } else { TRUSTED_NODES_AT_THREE_LEVELS };
        if self.size().nodes < enough_nodes {
            return None;
        }
        let scales = self.scales();
        let fluxes = self.plan.system.terms.iter().map(|(term, _)| Quantity::Flux(term));
        [Quantity::Energy, Quantity::Integral].into_iter().chain(fluxes).try_fold(0.0, |worst, quantity| {
            let Estimate { value, error } = self.extrapolate(quantity, &scales)?;
            let size = if value.abs() <= 4.0 * error { scales.of(quantity) } else { value.abs() };
            Some(if error == 0.0 { worst } else { larger(worst, error / size) })
        })
    }

    fn extrapolate(&self, quantity: Quantity, scales: &Scales) -> Option<Estimate> {
        if self.stop() == Stop::Paused
            || (quantity == Quantity::Energy && (self.outcome.jump.is_some() || self.plan.census().wells > 0))
        {
            return None;
        }
        let mut values = [0.0; DEPTH];
        let values = values.span_mut(0, DEPTH.min(self.history.levels() as usize));
        for (value, level) in values.iter_mut().zip((0..=self.level()).rev()) {
            *value = self.history.get(level, quantity);
        }
        let noise = larger(2.0 * scales.uncertainty, 16.0 * T::ULP) * scales.of(quantity);
        extrapolate::extrapolate(values, noise, scales.slowest)
    }

    fn scales(&self) -> Scales {
        let layout = &self.plan.system.layout;
        let areas = layout.patches.iter().map(|patch| triangle_of(layout.vertices, patch.vertices).area());
        let [min, max] = self.outcome.range;
        let size = larger(max, -min);
        let fluxes = self.plan.system.terms.iter().map(|(term, _)| self.flux(term).abs());
        let is_constant = self.algebraic_error() > 0.03 && self.stop() == Stop::Converged;
        let conductances =
            layout.patches.iter().map(|patch| self.plan.system.terms.conductivity(patch.conductivity).size);
        let (flux, energy) = match is_constant {
            true => (size * conductances.fold(0.0, larger), 0.0),
            false => (fluxes.fold(0.0, larger), self.energy()),
        };
        let rate = self.plan.corners().fold(1.0, |least, corner| smaller(least, corner.rate()));
        Scales {
            energy: if is_constant { flux * size } else { energy },
            integral: size * areas.sum::<f64>(),
            flux: larger(flux, energy / (max - min)),
            uncertainty: if is_constant { 1e4 * T::ULP } else { self.algebraic_error() },
            slowest: libm::exp(-2.0 * rate * core::f64::consts::LN_2),
        }
    }
}

/// The natural size of each quantity, and what limits its extrapolation.
struct Scales {
    energy: f64,
    integral: f64,
    flux: f64,
    /// The share of those sizes by which the algebraic error can move a level's value.
    uncertainty: f64,
    /// The ratio of successive errors that the strongest corner allows.
    slowest: f64,
}

impl Scales {
    fn of(&self, quantity: Quantity) -> f64 {
        match quantity {
            Quantity::Energy => self.energy,
            Quantity::Integral => self.integral,
            Quantity::Flux(_) | Quantity::Potential(_) => self.flux,
        }
    }
}
