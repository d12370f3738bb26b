//! Why a job failed.

use crate::expression::ExpressionError;
use crate::read::ReadError;
use crate::report::Report;
use crate::report::number::{bytes, count, point};
use std::path::PathBuf;
use std::{fmt, io};

/// Why a [`Job`](crate::Job) failed. Its message names the cause, the place and the cure.
#[derive(Debug)]
pub struct Error {
    cause: Box<Cause>,
    report: Option<Box<Report>>,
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
    ProblemFile { path: PathBuf, line: usize, fault: super::problem_file::Fault },
    #[error("{statement}: {fault}")]
    Statement { statement: String, fault: StatementFault },
    #[error("the triangle at {} {fault}; mend the geometry there and mesh again", point(*at))]
    Triangle { at: [f64; 2], fault: &'static str },
    #[error(
        "a curved edge bulges across the triangle at {}; {}, or solve the polygon with --curves straight",
        point(*at),
        if *is_fitted { "curves cross or nearly touch there, so part them" } else { "let --remesh yes cut it to fit" }
    )]
    Folded { at: [f64; 2], is_fitted: bool },
    #[error(
        "the part at {} has only Neumann data, and its source and inflow do not balance: they add up to \
         {imbalance:.6e}, not 0, so no steady state exists; change one of them, or hold the part with a \
         Dirichlet or Robin condition", point(*at)
    )]
    Unbalanced { imbalance: f64, at: [f64; 2] },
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
    #[error("the system refused {size} of memory ({1}); use fewer levels", size = bytes(*.0))]
    Allocation(u64, io::Error),
    #[error("the job was told to stop")]
    Stopped,
    #[error("cannot start the threads ({0}); ask for fewer")]
    Threads(rayon::ThreadPoolBuildError),
    #[error("cannot write {}: {error}", path.display())]
    Write { path: PathBuf, error: io::Error },
    #[error("{} is {what}, and would be overwritten; name another file", path.display())]
    WouldClobber { path: PathBuf, what: &'static str },
    #[error("{} triangles are too many for {}; {cure}", count(*triangles), path.display())]
    OutputTooLarge { path: PathBuf, triangles: u64, cure: &'static str },
    #[error("cannot tell what to write to {}: {command} writes {kinds}", path.display())]
    Extension { path: PathBuf, command: &'static str, kinds: &'static str },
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
    #[error("the accuracy {wanted:e} was not reached: on level {level}, {what} {}; {obstacle}", reached(*estimate))]
    Inaccurate { wanted: f64, level: u32, what: String, estimate: Option<f64>, obstacle: Obstacle },
    #[error(
        "the degree is {0}, but must be 1 or 2: on these graded meshes a higher one does not pay, and for \
         numbers such as a flux, extrapolation gains more"
    )]
    Degree(u32),
    #[error("{0} cannot go with {1}: {2}")]
    Clash(&'static str, &'static str, &'static str),
    #[error("the goal {0} names nothing that is reported; {1}")]
    UnknownGoal(super::Goal, &'static str),
    #[error("the terminal {0:?} is named twice; name each once")]
    TerminalTwice(String),
    #[error(
        "the domain crosses the axis at {}: about an axis x is the radius, so draw only the half with x >= 0",
        point(*.0)
    )]
    CrossesAxis([f64; 2]),
    #[error("embed cannot write {0}")]
    NotEmbedded(&'static str),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum StatementFault {
    #[error("there is no group {name:?}{}; {known}", suggestion(nearest))]
    UnknownGroup { name: String, nearest: Option<String>, known: String },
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

/// Why more levels would not reach an accuracy.
#[derive(Debug, Clone, Copy, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("Dirichlet data jump at {}, so it is infinite; leave a gap there, or name another --goal", point(*.0))]
    Jump([f64; 2]),
    #[error("it is infinite at the singular vertex {}; round that corner off, or name another --goal", point(*.0))]
    Infinite([f64; 2]),
    #[error("a source at a point makes it infinite; name another --goal")]
    Well,
    #[error(
        "the singular vertex {}, with exponent {exponent:.3}, lets it converge only slowly; ask for less, or \
         part the materials or conditions that meet there", point(*at)
    )]
    Singularity { at: [f64; 2], exponent: f64 },
    #[error(
        "the mesh's nodes do not tell its curves more exactly; mesh them more finely or with second-order \
         elements, or ask for less"
    )]
    Geometry,
    #[error(
        "the data vary faster than the mesh can follow; draw their features in the model, or ask for less"
    )]
    Data,
    #[error("rounding allows no more; ask for less")]
    Rounding,
    #[error(
        "no level that fits in memory is likely to reach it; ask for less, name a --goal, or allow more memory"
    )]
    Memory,
    #[error("more levels do not improve it; look for singular data, ask for less, or name a --goal")]
    Stagnation,
}

pub(crate) fn suggestion(nearest: &Option<String>) -> String {
    nearest.as_ref().map_or_else(String::new, |name| format!(" (did you mean {name:?}?)"))
}

/// The known name that a wrong one is most likely a slip for.
pub(crate) fn nearest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let likeness = |name: &str| strsim::jaro_winkler(&wrong.to_lowercase(), &name.to_lowercase());
    let scored = known.into_iter().map(|name| (likeness(name), name)).filter(|&(score, _)| score > 0.7);
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name.to_owned())
}

fn cure(highest: Option<u32>) -> String {
    match highest {
        Some(level) => format!("the highest level that fits is {level}"),
        None => "no level fits, so use a coarser mesh or allow more".into(),
    }
}

fn reached(estimate: Option<f64>) -> String {
    match estimate {
        Some(error) => format!("has an estimated relative error of {error:.1e}"),
        None => "has not settled".into(),
    }
}

impl Error {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        match *self.cause {
            Cause::Extension { .. } | Cause::SeveralKappas | Cause::Clash(..) | Cause::UnknownGoal(..) => {
                ErrorKind::Usage
            }
            Cause::IterationLimit { .. }
            | Cause::PrecisionLimit { .. }
            | Cause::Breakdown(_)
            | Cause::Stopped
            | Cause::Inaccurate { .. } => ErrorKind::Unfinished,
            _ => ErrorKind::Refused,
        }
    }

    /// The best results of a solve that is [unfinished](ErrorKind::Unfinished).
    pub fn report(&self) -> Option<&Report> {
        self.report.as_deref()
    }

    pub(crate) fn is_refused_allocation(&self) -> bool {
        matches!(*self.cause, Cause::Allocation(..) | Cause::Kernel(kondra_core::Error::TooLarge))
    }

    pub(crate) fn with_report(self, report: Report) -> Self {
        Self { report: Some(Box::new(report)), ..self }
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self { cause: Box::new(cause), report: None }
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        Cause::from(error).into()
    }
}

impl From<ExpressionError> for Error {
    fn from(error: ExpressionError) -> Self {
        Cause::from(error).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(out)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &*self.cause {
            Cause::Write { error, .. } | Cause::Allocation(_, error) => Some(error),
            other => other.source(),
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;
