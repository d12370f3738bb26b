//! Why the kernel refuses its input.

use super::term::TermId;
use crate::support::workspace::Shortage;
use core::fmt;

/// Input that cannot be solved. Points and triangles are counted from 0.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The workspace is too small.
    #[non_exhaustive]
    Workspace {
        /// A size in words that is enough for the step that failed, earlier steps included.
        needed: usize,
        /// The size that it had.
        given: usize,
    },
    /// The mesh, the finest level or the workspace exceeds the indices of the kernel or the target.
    TooLarge,
    /// The mesh has no triangles.
    EmptyMesh,
    /// A triangle names a point that does not exist.
    #[non_exhaustive]
    MissingPoint {
        /// The triangle.
        triangle: u32,
    },
    /// A coordinate is NaN or infinite.
    #[non_exhaustive]
    NonFinitePoint {
        /// The point.
        point: u32,
    },
    /// A triangle has no area that the precision can resolve.
    #[non_exhaustive]
    DegenerateTriangle {
        /// The triangle.
        triangle: u32,
    },
    /// Two triangles lie on the same side of an edge that they share.
    #[non_exhaustive]
    Overlap {
        /// One of them.
        triangle: u32,
    },
    /// A curve is not an edge of the mesh, is not finite, turns too far, or has too many points.
    #[non_exhaustive]
    Curve {
        /// Its index.
        curve: u32,
    },
    /// A curved side bulges so far that a refined triangle would fold over.
    #[non_exhaustive]
    Folded {
        /// The triangle of the mesh.
        triangle: u32,
    },
    /// About an axis, a part of the domain lies at negative x.
    #[non_exhaustive]
    CrossesAxis {
        /// A triangle there.
        triangle: u32,
    },
    /// A stored plan is damaged, or does not belong to this problem. Plans from earlier releases
    /// are not refused for their age.
    StoredPlan,
    /// A kappa is outside (0, 0.5], or there is not one for each point.
    Kappa,
    /// The tolerance or the accuracy is not a positive number.
    Tolerance,
    /// A term of the problem cannot be used.
    #[non_exhaustive]
    Term {
        /// The term.
        term: TermId,
        /// What is wrong with it.
        fault: Fault,
    },
    /// A source or a boundary value is NaN or infinite.
    #[non_exhaustive]
    NonFiniteValue {
        /// The term that gave it.
        term: TermId,
        /// Where it was evaluated.
        at: [f64; 2],
    },
    /// A part has only Neumann data, and these do not balance its source: no solution exists.
    #[non_exhaustive]
    Unbalanced {
        /// The integral of the source plus the inflow, which should be zero.
        imbalance: f64,
        /// A vertex of the part.
        at: [f64; 2],
    },
    /// A part has only Neumann data, which [`Solver::plain`](crate::Solver::plain) does not solve.
    Ungrounded,
    /// An index was out of range, so the workspace was damaged or the kernel has a fault. No result of this solver can be
    /// trusted. A solver that works at the same time on another thread may get this error too.
    Corrupt,
}

/// What is wrong with a [`Term`](crate::Term).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The problem has no such term, or the term has no value to set.
    Unknown,
    /// Its group has no members.
    EmptyGroup,
    /// Its group names a triangle, an edge or a point that the mesh does not have.
    MissingMember,
    /// The term cannot hold on such a group, as a conductivity on a curve.
    WrongDimension,
    /// A Robin condition is on an edge inside the domain, which has no outward normal.
    InteriorEdge,
    /// The conductivity is not a finite constant, or not positive in every direction.
    Conductivity,
    /// The Robin coefficient is negative or not finite.
    TransferCoefficient,
    /// A floating conductor touches a Dirichlet group or another conductor, or its inflow has a field.
    Conductor,
    /// A condition lies wholly on the axis, which has no area.
    OnAxis,
    /// `times` was called twice on it.
    SecondField,
    /// A periodic term's edges are not pairs of boundary edges of one length and radius, each used once, or only one of a
    /// pair borders a held region; or it has a field, or its system is to be assembled.
    Periodic,
    /// A contact is on the boundary, or its coefficient is not positive and finite; or it has a field, or its
    /// system is to be assembled.
    Contact,
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Unknown => "there is no such term with a value",
            Self::SecondField => "a term has one field; multiply the two in one function",
            Self::EmptyGroup => "the group is empty",
            Self::MissingMember => "the group names a triangle, an edge or a point that the mesh lacks",
            Self::WrongDimension => "the group has the wrong dimension",
            Self::InteriorEdge => {
                "the curve runs inside the domain, where there is no outward normal; \
                 a Robin condition cannot go there"
            }
            Self::Conductivity => "a conductivity must be a positive, finite constant",
            Self::TransferCoefficient => "the coefficient H must be finite and not negative",
            Self::Conductor => {
                "a floating conductor needs a constant inflow, and a gap between it and each other \
                 conductor or Dirichlet group"
            }
            Self::Periodic => {
                "a periodic pair needs a constant jump, and two boundary curves whose edges match one to one, \
                 with no conductor beside only one of them; about an axis, they must be at the same radii"
            }
            Self::Contact => "a contact needs an interior curve, and a constant H that is positive and finite",
            Self::OnAxis => "the curve lies on the axis, which has no area and needs no condition",
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Workspace { needed, given } => {
                write!(out, "the workspace has {given} words; give it {needed}")
            }
            Self::TooLarge => out.write_str("the problem is too large to index; use fewer levels"),
            Self::EmptyMesh => out.write_str("the mesh has no triangles"),
            Self::MissingPoint { triangle } => {
                write!(out, "triangle {triangle} names a point that does not exist")
            }
            Self::NonFinitePoint { point } => write!(out, "point {point} is not finite"),
            Self::DegenerateTriangle { triangle } => {
                write!(out, "triangle {triangle} is degenerate: it has no area")
            }
            Self::Overlap { triangle } => write!(out, "triangle {triangle} overlaps a neighbour"),
            Self::Curve { curve } => {
                write!(out, "curve {curve} is not a sound arc or Bezier curve along an edge")
            }
            Self::Folded { triangle } => {
                write!(out, "a curved side folds triangle {triangle}; cut it smaller")
            }
            Self::CrossesAxis { triangle } => write!(out, "triangle {triangle} crosses the axis, x = 0"),
            Self::StoredPlan => out.write_str("the stored plan does not fit this problem; store it again"),
            Self::Ungrounded => out.write_str(
                "a part has only Neumann data; hold u somewhere on it, or solve with the multigrid cycle",
            ),
            Self::Corrupt => out.write_str(
                "an index was out of range, from damaged memory or a fault in kondra; set the solver up anew",
            ),
            Self::Kappa => out.write_str("kappa must be above 0 and at most 0.5"),
            Self::Tolerance => out.write_str("tolerance and accuracy must be positive numbers"),
            Self::Term { term, fault } => write!(out, "term {}: {fault}", term.index()),
            Self::NonFiniteValue { term, at: [x, y] } => {
                write!(out, "term {} is not finite at ({x}, {y})", term.index())
            }
            Self::Unbalanced { imbalance, at: [x, y] } => write!(
                out,
                "the part at ({x}, {y}) has only Neumann data, and its source and inflow \
                 do not balance: they add up to {imbalance:e}"
            ),
        }
    }
}

impl core::error::Error for Error {}

impl From<Shortage> for Error {
    fn from(Shortage { needed, given }: Shortage) -> Self {
        if needed == usize::MAX { Self::TooLarge } else { Self::Workspace { needed, given } }
    }
}
