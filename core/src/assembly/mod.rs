//! P1 assembly: the second step of the method.
//!
//! A linear element's matrix is a weight on each of its sides, and depends on its shape alone. So
//! a level's matrix is never stored: [`shapes`] holds the few element matrices that there are,
//! [`kernels`] applies them along a line, and [`operator`] over a level. [`load`] and [`boundary`]
//! give the right-hand side, and [`flux`] reads results from the residual. [`plain`] assembles the
//! same system element by element, for export and as the oracle of the tests.

pub(crate) mod boundary;
pub(crate) mod fields;
pub(crate) mod floating;
pub(crate) mod flux;
pub(crate) mod kernels;
pub(crate) mod load;
pub(crate) mod operator;
pub(crate) mod plain;
pub(crate) mod shapes;

use crate::lattice::layout::Layout;
use crate::problem::Terms;

/// All that assembly reads of a problem.
#[derive(Debug, Clone, Copy)]
pub(crate) struct System<'a, T> {
    pub(crate) layout: Layout<'a>,
    pub(crate) terms: Terms<'a, T>,
}
