//! Status codes and their texts. A code keeps its number for good.

use core::ffi::{CStr, c_char};
use kondra_core::{Error, Fault, Stop};

/// Negative: the call was refused. Positive: a solve stopped early, and its best solution can be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(i32)]
#[allow(clippy::enum_variant_names, reason = "the names are those of C")]
pub enum Status {
    /// Success; for a solve, the tolerance is met.
    KondraOk = 0,
    /// The iterations given to `kondra_advance` are used up.
    KondraPaused = 1,
    /// The finest level took `max_iterations` without converging.
    KondraIterationLimit = 2,
    /// The error is down to the rounding of the solution, which is above the tolerance.
    KondraPrecisionLimit = 3,
    /// The finest level is solved, but the estimated error is above `accuracy`.
    KondraLevelLimit = 4,
    /// Rounding or overflow spoiled the iteration.
    KondraBreakdown = 5,
    /// A pointer that is needed is null.
    KondraNullPointer = -1,
    /// A pointer is not aligned for its type.
    KondraMisaligned = -2,
    /// The buffer is too short. The detail is a length to try next.
    KondraShortBuffer = -3,
    /// No solver was created at this address.
    KondraBadSolver = -4,
    /// The solver was used from one of its own callbacks.
    KondraBusy = -5,
    /// `size` or `term_size` is not one that this library knows.
    KondraBadSize = -6,
    /// The quantity is unknown, or is not one that can be extrapolated.
    KondraBadQuantity = -7,
    /// A count or a level exceeds the indices of the kernel or the target.
    KondraTooLarge = -8,
    /// The mesh has no triangles.
    KondraEmptyMesh = -9,
    /// A triangle names a point that does not exist. The detail is the triangle.
    KondraMissingPoint = -10,
    /// A coordinate is NaN or infinite. The detail is the point.
    KondraNonFinitePoint = -11,
    /// A triangle has no area that the precision can resolve. The detail is the triangle.
    KondraDegenerateTriangle = -12,
    /// A triangle overlaps a neighbour. The detail is the triangle.
    KondraOverlappingTriangle = -13,
    /// Kappa is outside (0, 0.5].
    KondraBadKappa = -14,
    /// The tolerance or the accuracy is not a positive number.
    KondraBadTolerance = -15,
    /// The problem has no such term, or a conductivity was to be set.
    KondraUnknownTerm = -16,
    /// A term's `kind` or `group` is unknown. The detail is the term, as for the next six.
    KondraBadKind = -17,
    /// A term's group has no members.
    KondraEmptyGroup = -18,
    /// A term's group names a triangle or an edge that the mesh does not have.
    KondraMissingMember = -19,
    /// The term cannot hold on such a group, as a conductivity on a curve.
    KondraWrongDimension = -20,
    /// A Robin condition is on an edge inside the domain.
    KondraInteriorEdge = -21,
    /// A conductivity is not a positive, finite constant.
    KondraBadConductivity = -22,
    /// A Robin coefficient is negative or not finite.
    KondraBadTransfer = -23,
    /// A source or a boundary value is NaN or infinite.
    KondraNonFiniteValue = -24,
    /// A part has only Neumann data, and these do not balance its source.
    KondraUnbalanced = -25,
    /// Nothing was solved yet, the last solve failed, or the data have changed since.
    KondraNoSolution = -26,
    /// The point is outside the domain.
    KondraOutside = -27,
    /// Fewer than three levels were solved for the present data, or they do not settle.
    KondraNoEstimate = -28,
    /// The input was refused for a reason that has no code of its own.
    KondraRefused = -29,
    /// A bend is not an edge, is not finite, turns too far, or has too many points. The detail is the bend.
    KondraBadBend = -30,
    /// A bend would fold a refined triangle over.
    KondraFolded = -31,
    /// About an axis, a part of the domain lies at negative x. The detail is a triangle there.
    KondraCrossesAxis = -32,
    /// A floating conductor touches a Dirichlet group or another conductor, or has a field. The detail is the term.
    KondraBadConductor = -33,
    /// A condition lies wholly on the axis. The detail is the term.
    KondraOnAxis = -34,
    /// The degree is above 2, or the library was built without a feature that the problem has.
    KondraLeftOut = -35,
    /// A periodic term's edges do not pair up, or a contact is on the boundary or has no positive h. The detail is the term.
    KondraBadSeam = -36,
    /// An index was out of range or the problem's copy has changed, so the buffer was damaged or the library has a fault.
    KondraCorrupt = -37,
    /// A stored plan is damaged, or belongs to another problem or precision.
    KondraBadPlan = -38,
    /// A part has only Neumann data, which a plain solver does not take.
    KondraUngrounded = -39,
    /// The quantity has no guaranteed bound in this problem, or the check has found a fault.
    KondraNoBound = -40,
    /// A singular vertex lies in the group, so the gradient has no greatest length there.
    KondraInfinite = -41,
}

use Status::*;

const TEXTS: [(Status, &CStr); 47] = [
    (KondraOk, c"success"),
    (KondraPaused, c"the iterations given are used up; advance again"),
    (KondraIterationLimit, c"the finest level did not converge in the iterations allowed"),
    (KondraPrecisionLimit, c"rounding keeps the error above the tolerance"),
    (KondraLevelLimit, c"the finest level does not reach the accuracy"),
    (KondraBreakdown, c"rounding or overflow spoiled the iteration"),
    (KondraNullPointer, c"a pointer is null"),
    (KondraMisaligned, c"a pointer is not aligned for its type"),
    (KondraShortBuffer, c"the buffer is too short"),
    (KondraBadSolver, c"the solver was not created, or its buffer was moved or overwritten"),
    (KondraBusy, c"a callback may not use the solver that called it"),
    (KondraBadSize, c"the problem lacks KONDRA_SIZES, or its header is newer than the library"),
    (KondraBadQuantity, c"there is no such quantity here"),
    (KondraTooLarge, c"the problem is too large to index; use fewer levels"),
    (KondraEmptyMesh, c"the mesh has no triangles"),
    (KondraMissingPoint, c"a triangle names a point that does not exist"),
    (KondraNonFinitePoint, c"a coordinate is not finite"),
    (KondraDegenerateTriangle, c"a triangle has no area"),
    (KondraOverlappingTriangle, c"a triangle overlaps a neighbour"),
    (KondraBadKappa, c"kappa must be above 0 and at most 0.5"),
    (KondraBadTolerance, c"tolerance and accuracy must be positive numbers"),
    (KondraUnknownTerm, c"there is no such term, or it has no value to set"),
    (KondraBadKind, c"a term's kind or kind of group is unknown"),
    (KondraEmptyGroup, c"a term's group is empty"),
    (KondraMissingMember, c"a term's group names a triangle or an edge that the mesh lacks"),
    (KondraWrongDimension, c"a term's group has the wrong dimension"),
    (KondraInteriorEdge, c"a Robin condition cannot go on a curve inside the domain"),
    (KondraBadConductivity, c"a conductivity must be a positive, finite constant"),
    (KondraBadTransfer, c"the coefficient h must be finite and not negative"),
    (KondraNonFiniteValue, c"a source or a boundary value is not finite"),
    (KondraUnbalanced, c"a part has only Neumann data, which do not balance its source"),
    (KondraNoSolution, c"there is no solution for the present data; solve first"),
    (KondraOutside, c"the point is outside the domain"),
    (KondraNoEstimate, c"the last levels give no estimate of the limit"),
    (KondraRefused, c"the input was refused"),
    (KondraBadBend, c"a bend is not a sound arc or Bezier curve along an edge"),
    (KondraFolded, c"a bend folds a triangle; cut that smaller"),
    (KondraCrossesAxis, c"the domain crosses the axis, x = 0"),
    (KondraBadConductor, c"a floating conductor touches another held group, or has a field"),
    (KondraOnAxis, c"a condition lies on the axis, which needs none"),
    (KondraLeftOut, c"the degree is above 2, or the library was built without that feature"),
    (KondraBadSeam, c"a periodic pair or a contact is not sound"),
    (KondraCorrupt, c"the buffer was damaged, or the library has a fault; create the solver anew"),
    (KondraBadPlan, c"the stored plan does not fit this problem; run kondra embed again"),
    (KondraUngrounded, c"a part has only Neumann data, which needs the multigrid cycle"),
    (KondraNoBound, c"the quantity has no guaranteed bound here, or the check found a fault"),
    (KondraInfinite, c"the gradient is infinite at a vertex of the group"),
];

/// A constant text for any number, never null.
#[unsafe(no_mangle)]
pub extern "C" fn kondra_status_text(status: i32) -> *const c_char {
    let known = TEXTS.iter().find(|&&(code, _)| code as i32 == status);
    known.map_or(c"unknown status", |&(_, text)| text).as_ptr()
}

/// A status with the length or the index that its documentation names.
pub(crate) struct Refusal(pub(crate) Status, pub(crate) usize);

impl From<Status> for Refusal {
    fn from(status: Status) -> Self {
        Self(status, 0)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error {
            Error::Workspace { needed, .. } => Self(KondraShortBuffer, needed),
            Error::TooLarge => KondraTooLarge.into(),
            Error::EmptyMesh => KondraEmptyMesh.into(),
            Error::MissingPoint { triangle, .. } => Self(KondraMissingPoint, triangle as usize),
            Error::NonFinitePoint { point, .. } => Self(KondraNonFinitePoint, point as usize),
            Error::DegenerateTriangle { triangle, .. } => Self(KondraDegenerateTriangle, triangle as usize),
            Error::Overlap { triangle, .. } => Self(KondraOverlappingTriangle, triangle as usize),
            Error::Kappa => KondraBadKappa.into(),
            Error::Tolerance => KondraBadTolerance.into(),
            Error::Term { term, fault, .. } => Self(fault.into(), term.index()),
            Error::NonFiniteValue { .. } => KondraNonFiniteValue.into(),
            Error::Unbalanced { .. } => KondraUnbalanced.into(),
            Error::Curve { curve, .. } => Self(KondraBadBend, curve as usize),
            Error::Folded { triangle, .. } => Self(KondraFolded, triangle as usize),
            Error::CrossesAxis { triangle, .. } => Self(KondraCrossesAxis, triangle as usize),
            Error::Corrupt => KondraCorrupt.into(),
            Error::StoredPlan => KondraBadPlan.into(),
            Error::Ungrounded => KondraUngrounded.into(),
            _ => KondraRefused.into(),
        }
    }
}

impl From<kondra_core::Refusal> for Refusal {
    fn from(refusal: kondra_core::Refusal) -> Self {
        if let kondra_core::Refusal::Problem(error) = refusal { error.into() } else { KondraNoBound.into() }
    }
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        Refusal::from(error).0
    }
}

impl From<Fault> for Status {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Unknown => KondraUnknownTerm,
            Fault::EmptyGroup => KondraEmptyGroup,
            Fault::MissingMember => KondraMissingMember,
            Fault::WrongDimension => KondraWrongDimension,
            Fault::InteriorEdge => KondraInteriorEdge,
            Fault::Conductivity => KondraBadConductivity,
            Fault::TransferCoefficient => KondraBadTransfer,
            Fault::Conductor => KondraBadConductor,
            Fault::OnAxis => KondraOnAxis,
            Fault::Periodic | Fault::Contact => KondraBadSeam,
            _ => KondraRefused,
        }
    }
}

impl From<Stop> for Status {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Converged => KondraOk,
            Stop::Paused => KondraPaused,
            Stop::IterationLimit => KondraIterationLimit,
            Stop::PrecisionLimit => KondraPrecisionLimit,
            Stop::LevelLimit => KondraLevelLimit,
            _ => KondraBreakdown,
        }
    }
}
