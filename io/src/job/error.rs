//! Why a job failed.

use super::options::{Fault, Goal, Spelled};
use crate::diagnostic::number::{bytes, point};
use crate::diagnostic::{ReadError, Shortage, Suggestion};
use crate::expression::ExpressionError;
use crate::meshing::exterior::Obstruction;
use crate::report::Report;
use crate::write::FileError;
use std::path::PathBuf;
use std::{fmt, io};

/// Why a [`Job`](crate::Job) failed. Its message names the cause, the place and the cure.
#[derive(Debug)]
pub struct Error {
    cause: Box<Cause>,
    report: Option<Box<Report>>,
    warnings: Vec<String>,
}

/// The class of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The mesh, the problem or a bound was refused, or a file could not be read or written.
    Refused,
    /// The options do not go together, or do not suit the command.
    Usage,
    /// The solve did not converge, or did not reach the accuracy.
    Unfinished,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Expression(#[from] ExpressionError),
    #[error("{}, line {line}: {fault}", path.display())]
    ProblemFile { path: PathBuf, line: usize, fault: FileFault },
    #[error("{option}: {fault}")]
    Option { option: Spelled, fault: Fault },
    #[error("shape {index}: {fault}")]
    Shape { index: usize, fault: Fault },
    #[error(
        "the parameter {name:?}{nearest} would change nothing, since {}; use it in a formula, or leave it out",
        if *is_fixed { "the shape is fixed and no formula has it" } else { "no shape and no formula has it" }
    )]
    IdleParameter { name: String, nearest: Suggestion, is_fixed: bool },
    #[error("{statement}: {fault}")]
    Statement { statement: String, fault: StatementFault },
    #[error("the triangle at {} {fault}; mend the geometry there and mesh again", point(*at))]
    Triangle { at: [f64; 2], fault: &'static str },
    #[error(
        "a curved edge bulges across the triangle at {}; {}, or solve the polygon with {straight}",
        point(*at),
        remesh.map_or("curves cross or nearly touch there, so part them".into(), |remesh| format!("let {remesh} cut it to fit"))
    )]
    Folded { at: [f64; 2], remesh: Option<Spelled>, straight: Spelled },
    #[error(
        "the part at {} has only Neumann data, and its source and inflow do not balance: they add up to \
         {imbalance:.6e}, not 0, so no steady state exists; change one of them, or hold the part with a \
         Dirichlet or Robin condition", point(*at)
    )]
    Unbalanced { imbalance: f64, at: [f64; 2] },
    #[error(transparent)]
    Open(OpenFault),
    #[error("{0} {1}")]
    Line(Spelled, LineFault),
    #[error(
        "{option} shows nothing of the model, which spans {} to {}; give two opposite corners of a window on it",
        point(span[0]), point(span[1])
    )]
    View { option: Spelled, span: [[f64; 2]; 2] },
    #[error(transparent)]
    Kernel(kondra_core::Error),
    #[error("kappa is {0}, but must be above 0 and at most 0.5 (uniform refinement); or leave it at auto")]
    Kappa(f64),
    #[error("the {0} is {1}, but must be above 0 and below 1")]
    Tolerance(&'static str, f64),
    #[error("the probe {} is outside the domain, which spans {} to {}", point(*at), point(span[0]), point(span[1]))]
    ProbeOutside { at: [f64; 2], span: [[f64; 2]; 2] },
    #[error("the exact solution {0} or its gradient is not finite somewhere in the domain")]
    ExactNotFinite(String),
    #[error("level {level} needs {} of memory, but {} {bound}; {}", bytes(*needed), bytes(*limit), cure(*highest))]
    Memory { level: u32, needed: u64, limit: u64, bound: &'static str, highest: Option<u32> },
    #[error(transparent)]
    Shortage(#[from] Shortage),
    #[error("the system refused {size} of memory ({1}); use fewer levels", size = bytes(*.0))]
    Allocation(u64, io::Error),
    #[error("the job was told to stop")]
    Stopped,
    #[error("cannot start the threads ({0}); ask for fewer")]
    Threads(rayon::ThreadPoolBuildError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("a list of kappas is for study; give one here")]
    SeveralKappas,
    #[error(
        "CG did not converge in {iterations} iterations on level {level}: the algebraic error is about \
         {error:.1e}; allow more iterations, loosen the tolerance, or mend very flat triangles"
    )]
    IterationLimit { level: u32, iterations: u32, error: f64 },
    #[error(
        "CG cannot converge to the tolerance on level {level}: rounding limits the algebraic error to about \
         {error:.1e}; ask for a tolerance above that"
    )]
    PrecisionLimit { level: u32, error: f64 },
    #[error(
        "CG did not converge on level {0}: rounding or overflow spoiled it; use a larger kappa, or units in \
         which the data are less extreme"
    )]
    Breakdown(u32),
    #[error(transparent)]
    Inaccurate(#[from] Inaccuracy),
    #[error(
        "the degree is {0}, but must be 1 or 2: on these graded meshes a higher one does not pay, and for \
         numbers such as a flux, extrapolation gains more"
    )]
    Degree(u32),
    #[error("{0} cannot go with {1}: {2}")]
    Clash(String, String, &'static str),
    #[error("the goal {0} names nothing that is reported; {1}")]
    UnknownGoal(Goal, String),
    #[error("the terminal {0:?} is named twice; name each once")]
    TerminalTwice(String),
    #[error(
        "the domain crosses the axis at {}: about an axis x is the radius, so draw only the half with x >= 0",
        point(*.0)
    )]
    CrossesAxis([f64; 2]),
    #[error(
        "embed cannot write \"{0}\", since that holds on no single group of the mesh; make it one group, and \
         state torsion as f = 2, u = 0 on the rim, and each hole floating with twice its area"
    )]
    NotEmbedded(String),
    #[error("firmware could prove no bounds, because {0}; leave {1} out")]
    NoEmbeddedBounds(String, Spelled),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum FileFault {
    #[error("this is not valid TOML: {0}")]
    Syntax(String),
    #[error("a problem file may have {0} bytes at most")]
    TooLarge(usize),
    #[error("a key is missing; add {0}")]
    Missing(&'static str),
    #[error("format {found} is not one that this kondra reads (it reads {newest}); install a newer one")]
    Format { found: u32, newest: u32 },
    #[error(transparent)]
    Value(Fault),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum StatementFault {
    #[error("a periodic pair takes two different curves of the boundary")]
    NoPair,
    #[error("no shift or turn takes the one curve onto the other: they do not match at {}; draw them with the same shape and length, and with the domain between them", point(*.0))]
    NoImage([f64; 2]),
    #[error("the two curves are not meshed alike at {}; let {} fit them, or make them a Periodic Curve in Gmsh", point(*.0), .1)]
    Unlike([f64; 2], Spelled),
    #[error("there is no group {name:?}{nearest}; {known}")]
    UnknownGroup { name: String, nearest: Suggestion, known: String },
    #[error("the group {name:?} is {found}, but this needs {wanted}")]
    WrongDimension { name: String, found: &'static str, wanted: &'static str },
    #[error(
        "the group {0:?} is empty; give it members, and in Gmsh's format 2.2 turn Mesh.SaveAll off, \
         which empties all groups"
    )]
    EmptyGroup(String),
    #[error("{0} must be a constant, with no x, y, r or theta in it")]
    NotConstant(&'static str),
    #[error("its value is not finite at {}; change the expression so that it is defined there", point(*.0))]
    NotFinite([f64; 2]),
    #[error("the group is a terminal, so it can take a Dirichlet condition and no other")]
    Terminal,
    #[error("{0}")]
    Kernel(kondra_core::Fault),
}

/// Why a problem is no transmission line. Texts are statements.
#[derive(Debug, thiserror::Error)]
pub(crate) enum LineFault {
    #[error("is for the cross-section of a straight line, and not for a body about an axis; leave {0} out")]
    Axis(Spelled),
    #[error("needs a terminal; name each conductor that carries a signal with {0}")]
    NoTerminal(Spelled),
    #[error(
        "needs a conductor for the current to return by; make one no terminal, and hold it at 0 with {0}"
    )]
    NoReturn(Spelled),
    #[error("is for a line with no source, inflow or jump; leave out \"{0}\"")]
    Source(String),
    #[error("is for perfect conductors in a dielectric with no loss; leave out \"{0}\"")]
    Condition(String),
    #[error(
        "takes k as the relative permittivity, which is 1 in vacuum, but here is \"{0}\"; divide it by 8.854e-12"
    )]
    Absolute(String),
}

/// Why more levels would not reach an accuracy.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Obstacle {
    Jump([f64; 2]),
    Infinite([f64; 2]),
    Well,
    Singularity { at: [f64; 2], exponent: f64 },
    Geometry,
    Reach,
    Data,
    Rounding,
    Tolerance(Spelled),
    Memory,
    Stagnation,
}

impl Obstacle {
    fn explain(self, goal: Spelled) -> String {
        match self {
            Self::Jump(at) => format!("Dirichlet data jump at {}, so it is infinite; leave a gap there, or name another {goal}", point(at)),
            Self::Infinite(at) => format!("it is infinite at the singular vertex {}; round that corner off, or name another {goal}", point(at)),
            Self::Well => format!("a source at a point makes it infinite; name another {goal}"),
            Self::Singularity { at, exponent } => format!(
                "the singular vertex {}, with exponent {exponent:.3}, lets it converge only slowly; ask for less, or \
                 part the materials or conditions that meet there",
                point(at)
            ),
            Self::Geometry => "the mesh's nodes do not tell its curves more exactly; give the .geo that it was \
                               made from, mesh them more finely or at a higher order, or ask for less".into(),
            Self::Reach => "the field falls off too slowly beyond the open curve, or its curves are not known well enough; ask for less".into(),
            Self::Data => "the data vary faster than the mesh can follow; draw their features in the model, or ask for less".into(),
            Self::Rounding => "rounding allows no more; ask for less".into(),
            Self::Tolerance(option) => format!("the equations are not solved exactly enough for it; give a smaller {option}, or none"),
            Self::Memory => format!("no level that fits in memory is likely to reach it; ask for less, name a {goal}, or allow more memory"),
            Self::Stagnation => format!("more levels do not improve it; look for singular data, ask for less, or name a {goal}"),
        }
    }
}

fn cure(highest: Option<u32>) -> String {
    match highest {
        Some(level) => format!("the highest level that fits is {level}"),
        None => "no level fits, so use a coarser mesh or allow more".into(),
    }
}

/// Why a model cannot go on beyond its open edges. Texts are statements.
#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenFault {
    #[error("the open curve at {} lies inside the model; name a curve of its outer boundary", point(*.0))]
    Inner([f64; 2]),
    #[error("the open curve lies on the axis; name a curve of the outer boundary")]
    OnAxis,
    #[error("{}", obstructed(*.0))]
    Obstructed(Obstruction),
    #[error(
        "{0} would go on without end beyond the open curve, and be infinite in all; let the source, inflow or jump end before it"
    )]
    Source(String),
    #[error("{0} holds only on the open curve, where nothing can be held; leave one of the two out")]
    Condition(String),
    #[error(
        "{0} would go on beyond the open curve, where u must tend to one value; make it a constant there"
    )]
    Formula(String),
    #[error("{} and {} would both go on without end, and the flux between them is infinite unless they always have one value; end one of them before the open curve, or make them one group", .0[0], .0[1])]
    TwoValues([String; 2]),
    #[error(
        "{0} is a region that would go on beyond the open curve, and is a terminal or floats; cut it out, and name its outline instead"
    )]
    Region(String),
    #[error(
        "the sources add up to {0:.6e}, not 0, and in a plane without end nothing takes that net source, so u has no bound; draw its return, or a conductor"
    )]
    NetSource(f64),
}

fn obstructed(obstruction: Obstruction) -> String {
    match obstruction {
        Obstruction::Hole(at) => format!(
            "the open curve at {} bounds a hole, and no open space; name a curve of the outer boundary",
            point(at)
        ),
        Obstruction::Crossing(at) => format!(
            "the curve that ends at {} would cross another curve or the model if it went straight on; draw the open curve further out, where they have parted",
            point(at)
        ),
        Obstruction::Exposed(at) => format!(
            "the boundary at {} faces the open space, but is not open; add it to the open curve, or draw one box round all parts",
            point(at)
        ),
    }
}

#[derive(Debug, Clone, thiserror::Error)]
#[error("the accuracy {wanted:e} was not reached: on level {level}, {what} {reached}; {}", .obstacle.explain(*.goal))]
pub(crate) struct Inaccuracy {
    pub(crate) wanted: f64,
    pub(crate) level: u32,
    pub(crate) what: String,
    pub(crate) reached: Reached,
    pub(crate) obstacle: Obstacle,
    pub(crate) goal: Spelled,
}

/// The relative error that a goal was left with.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Reached {
    Nothing,
    Estimated(f64),
    Bounded(f64),
}

impl Reached {
    pub(crate) fn error(self) -> f64 {
        match self {
            Self::Nothing => f64::INFINITY,
            Self::Estimated(error) | Self::Bounded(error) => error,
        }
    }
}

impl fmt::Display for Reached {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nothing => write!(out, "has not settled"),
            Self::Estimated(error) => write!(out, "has an estimated relative error of {error:.1e}"),
            Self::Bounded(width) => write!(out, "has bounds of a relative half-width of {width:.1e}"),
        }
    }
}

impl Error {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        match *self.cause {
            Cause::File(FileError::Extension { .. })
            | Cause::Option { .. }
            | Cause::Shape { .. }
            | Cause::SeveralKappas
            | Cause::Clash(..)
            | Cause::UnknownGoal(..) => ErrorKind::Usage,
            Cause::IterationLimit { .. }
            | Cause::PrecisionLimit { .. }
            | Cause::Breakdown(_)
            | Cause::Stopped
            | Cause::Inaccurate(_) => ErrorKind::Unfinished,
            _ => ErrorKind::Refused,
        }
    }

    /// The best results of a solve that is [unfinished](ErrorKind::Unfinished).
    pub fn report(&self) -> Option<&Report> {
        self.report.as_deref()
    }

    /// What was found suspect before the job failed, which often explains why. Show them with the message.
    pub fn warnings(&self) -> &[String] {
        self.report().map_or(&self.warnings, Report::warnings)
    }

    /// Wrong usage and a stop have nothing to do with the model.
    pub(crate) fn with_warnings(self, warnings: &[String]) -> Self {
        let is_unrelated = self.kind() == ErrorKind::Usage || matches!(*self.cause, Cause::Stopped);
        if is_unrelated { self } else { Self { warnings: warnings.to_vec(), ..self } }
    }

    pub(crate) fn is_refused_allocation(&self) -> bool {
        matches!(*self.cause, Cause::Allocation(..) | Cause::Kernel(kondra_core::Error::TooLarge))
    }

    pub(crate) fn with_report(self, report: Report) -> Self {
        Self { report: Some(Box::new(report)), ..self }
    }
}

macro_rules! caused_by {
    ($($source:ty),*) => {$(
        impl From<$source> for Error {
            fn from(source: $source) -> Self {
                Self { cause: Box::new(source.into()), report: None, warnings: Vec::new() }
            }
        }
    )*};
}

caused_by!(Cause, ReadError, ExpressionError, FileError, Shortage, Inaccuracy);

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(out)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &*self.cause {
            Cause::Allocation(_, error) => Some(error),
            other => other.source(),
        }
    }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;
