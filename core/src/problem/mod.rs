//! What the caller states: a mesh, the terms of the equation, and how to refine.

mod error;
mod mesh;
mod term;

pub use error::{Error, Fault};
pub use mesh::{Curve, Group, Mesh};
pub use term::{Field, Term, TermId};

pub(crate) use mesh::{Form, Members};
pub(crate) use term::{Kind, MaybeTerm, Terms};

use crate::support::linked::{AXIS, Link, QUADRATIC};
use crate::support::real::Real;

/// A mesh, the terms that hold on it, and how it is refined.
#[derive(Debug, Clone, Copy)]
pub struct Problem<'a, T> {
    pub(crate) mesh: Mesh<'a, T>,
    pub(crate) terms: Terms<'a, T>,
    pub(crate) levels: u32,
    pub(crate) kappa: Option<f64>,
    pub(crate) is_mild: bool,
    /// One for each point, in place of the survey of the vertices; or none.
    pub(crate) kappas: &'a [f64],
    /// Present about an axis.
    pub(crate) axis: Link,
    /// Present for quadratic elements.
    pub(crate) quadratic: Link,
}

impl<'a, T: Real> Problem<'a, T> {
    /// The problem on the mesh as given, with automatic grading once it is refined.
    pub const fn new(mesh: Mesh<'a, T>, terms: &'a [Term<'a, T>]) -> Self {
        Self {
            mesh,
            terms: Terms(terms),
            levels: 0,
            kappa: None,
            is_mild: false,
            kappas: &[],
            axis: None,
            quadratic: None,
        }
    }

    /// Turns the domain about the y axis, with x the radius. Energy, integral, fluxes and sources at
    /// points are those of the whole body. Edges with x = 0 at both ends take no condition.
    #[must_use]
    pub const fn axisymmetric(self) -> Self {
        Self { axis: Some(|| AXIS.raise()), ..self }
    }

    /// Puts quadratic elements on each level's mesh, in place of linear ones.
    #[must_use]
    pub const fn quadratic(self) -> Self {
        Self { quadratic: Some(|| QUADRATIC.raise()), ..self }
    }

    /// Each term's.
    #[doc(hidden)]
    pub fn values(&self) -> impl Iterator<Item = T> {
        self.terms.0.iter().map(|term| term.value)
    }

    /// Lets through the code for what this problem has.
    pub(crate) fn link(&self) {
        let links =
            self.terms.0.iter().map(|term| term.link).chain([self.mesh.link, self.axis, self.quadratic]);
        links.flatten().for_each(|raise| raise());
    }

    #[inline(always)]
    pub(crate) fn has_axis(&self) -> bool {
        AXIS.is_linked() && self.axis.is_some()
    }

    pub(crate) const fn degree(&self) -> u32 {
        1 + self.quadratic.is_some() as u32
    }

    /// Refines the mesh so many times; each cuts every triangle into four.
    #[must_use]
    pub const fn levels(mut self, levels: u32) -> Self {
        self.levels = levels;
        self
    }

    /// Grades every singular vertex with one kappa in (0, 0.5], where 0.5 is uniform refinement.
    #[must_use]
    pub const fn kappa(mut self, kappa: f64) -> Self {
        self.kappa = Some(kappa);
        self
    }

    /// Grades each of the mesh's points by its own kappa in (0, 0.5], so that two problems get the same mesh.
    #[must_use]
    pub const fn graded_at(mut self, kappas: &'a [f64]) -> Self {
        self.kappas = kappas;
        self
    }

    /// Makes an automatic kappa under 0.2 milder. Limits then settle up to two levels sooner, but
    /// near a vertex with an exponent under 0.3 the field itself loses the optimal rate.
    /// For quadratic elements it makes every automatic kappa milder.
    #[must_use]
    pub const fn graded_for_limits(mut self) -> Self {
        self.is_mild = true;
        self
    }
}
