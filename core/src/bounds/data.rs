//! The data that a pair is for: the problem's own, or those of an adjoint problem.

use crate::problem::{Group, Kind, MaybeTerm, TermId, Terms};
use crate::support::real::Real;
use core::fmt;

/// Sources and boundary values. The materials and the kinds of condition are always the problem's.
#[derive(Debug, Clone, Copy)]
pub enum Data<'a> {
    /// As the terms state them.
    Stated,
    /// The same, with the Dirichlet values and the jumps negated.
    Mirrored,
    /// 1 for the Dirichlet values, ambients and jumps among these terms, and 0 for all else.
    Raised(&'a [TermId]),
    /// An inflow of 1 through a floating conductor.
    Charged(TermId),
    /// A source of 1 in a region, or along a curve.
    Unit(Group<'a>),
}

impl Data<'_> {
    pub(crate) fn value<T: Real>(&self, terms: Terms<'_, T>, term: MaybeTerm) -> f64 {
        let (Some(id), Some(stated)) = (term.get(), terms.get(term)) else { return 0.0 };
        match *self {
            Self::Mirrored if matches!(stated.kind, Kind::Dirichlet | Kind::Periodic) => -stated.value.wide(),
            Self::Stated | Self::Mirrored => stated.value.wide(),
            Self::Raised(raised) => f64::from(
                (is_potential(stated.kind) || stated.kind == Kind::Periodic) && raised.contains(&id),
            ),
            Self::Charged(conductor) => f64::from(conductor == id),
            Self::Unit(_) => 0.0,
        }
    }
}

/// Whether a term's value is one of u, and not a load.
pub(crate) fn is_potential(kind: Kind) -> bool {
    matches!(kind, Kind::Dirichlet | Kind::Robin)
}

/// Why there is no bound.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Refusal {
    /// The mesh or a term is not sound, or the workspace is too small.
    Problem(crate::problem::Error),
    /// The problem turns about an axis.
    Axis,
    /// A term carries a function.
    Field,
    /// There is a source at a point.
    Well,
    /// The energy of a problem with a Robin condition or a contact is no product of two solutions.
    RobinEnergy,
    /// A contact lies beside a held region.
    HeldContact,
    /// The adjoint's source has nowhere to go, in a plane without end.
    #[doc(hidden)]
    Adrift,
    /// The grading does not make a conforming mesh, or a plan or a group does not fit the problem.
    Mesh,
    /// The solution does not have the value that a condition gives it at this point, as where two conductors touch.
    Condition([f64; 2]),
    /// The solution or its stream function is not continuous here, or the flux leaks through the boundary.
    Discontinuous([f64; 2]),
    /// A number is not finite, or a triangle is too flat for its area to be sure.
    Rounding,
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Problem(error) => return error.fmt(out),
            Self::Axis => "the proof is for the plane, and this problem turns about an axis",
            Self::Field => "the proof needs data that are constant on each group, and here is a formula",
            Self::Well => "a source at a point has no finite energy",
            Self::RobinEnergy => {
                "with a Robin condition or a contact the energy is no product of two solutions"
            }
            Self::HeldContact => "a contact lies beside a region that is held",
            Self::Adrift => "in an open plane with no conductor, the level of u is set only at infinity",
            Self::Mesh => "the check refused the mesh",
            Self::Condition(_) => "two conductors touch, or a conductor spans a periodic pair",
            Self::Discontinuous(_) => "the check found the solver's values not continuous",
            Self::Rounding => "a number is not finite, or an element is too small for its area to be sure",
        })
    }
}

impl core::error::Error for Refusal {}
