//! P1 assembly: the second step of the method.
//!
//! A linear element's matrix is a weight on each of its sides, and depends on its shape alone. So
//! a level's matrix is never stored: [`shapes`] holds the few element matrices that there are,
//! [`kernels`] applies them along a line, and [`operator`] over a level. [`load`] and [`boundary`]
//! give the right-hand side, and [`flux`] reads results from the residual. [`plain`] assembles the
//! same system element by element, for export and as the oracle of the tests.
//!
//! Along a curve or about an axis no two elements are alike, and [`varying`] stores their weights.
//! [`quadratic`] elements are a blend of two levels of linear ones, which [`equations`] makes. [`seams`] adds
//! periodic pairs and contacts.

pub(crate) mod boundary;
pub(crate) mod data;
pub(crate) mod equations;
pub(crate) mod fields;
pub(crate) mod flux;
pub(crate) mod kernels;
pub(crate) mod load;
pub(crate) mod operator;
pub(crate) mod plain;
pub(crate) mod quadratic;
pub(crate) mod runs;
pub(crate) mod seams;
pub(crate) mod shapes;
pub(crate) mod totals;
pub(crate) mod ungrounded;
pub(crate) mod varying;

use crate::lattice::layout::Layout;
use crate::lattice::patch::PatchView;
use crate::problem::Terms;
use crate::support::geometry::Triangle;
use crate::support::real::Real;

/// All that assembly reads of a problem.
#[derive(Debug, Clone, Copy)]
pub(crate) struct System<'a, T> {
    pub(crate) layout: Layout<'a>,
    pub(crate) terms: Terms<'a, T>,
}

impl<T: Real> System<'_, T> {
    /// The weights of the sides of one of a patch's elements.
    #[inline]
    pub(crate) fn weights(&self, view: &PatchView<'_>, shape: &Triangle) -> [f64; 3] {
        shape.weights(&self.terms.conductivity(view.patch.conductivity), view.circumference(shape))
    }
}
