//! The error of every reader: a cause, and where in which file it lies.

use super::allowance::Shortage;
use super::cause::Cause;
use super::drawing::DrawingFault;
use super::location::Location;
use super::shape::ShapeFault;
use std::fmt;
use std::path::{Path, PathBuf};

/// Why a mesh or polygon was refused.
///
/// Its message names the file, the line or byte where there is one, the cause and the cure.
#[derive(Debug)]
pub struct ReadError(Box<Details>);

#[derive(Debug)]
struct Details {
    file: Option<PathBuf>,
    place: Option<Location>,
    cause: Cause,
}

/// The class of a [`ReadError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The file, or the `.node` file that it needs, could not be read, or Gmsh could not be run.
    Io,
    /// Another format, or a version or element type that is not read.
    Unsupported,
    /// The file breaks the rules of its format, or can be read in two ways.
    Malformed,
    /// The file ends early.
    Truncated,
    /// A count or a size is beyond the stated limits, or beyond the memory.
    Limit,
    /// There is no area to solve on.
    Empty,
    /// The mesh has volumes, or does not lie in one plane.
    NotFlat,
    /// The domain is unsound: it overlaps, crosses itself, is open or has a degenerate element.
    Geometry,
}

impl ReadError {
    /// The class of the error, for callers that treat some differently.
    pub fn kind(&self) -> ReadErrorKind {
        self.0.cause.kind()
    }

    /// Names the file, unless the error already names the one that it arose in.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.file.get_or_insert_with(|| path.to_owned());
        self
    }

    pub(crate) fn without_place(mut self) -> Self {
        self.0.place = None;
        self
    }
}

impl From<Shortage> for ReadError {
    fn from(shortage: Shortage) -> Self {
        Cause::Memory(shortage).into()
    }
}

impl From<DrawingFault> for ReadError {
    fn from(fault: DrawingFault) -> Self {
        Cause::Drawing(fault).into()
    }
}

impl ShapeFault {
    pub(crate) fn at(self, place: Location) -> ReadError {
        Cause::Shape(self).at(place)
    }
}

impl Cause {
    fn kind(&self) -> ReadErrorKind {
        use Cause::*;
        match self {
            Io(_) | NodeFile(_) | NodeFileUnreachable => ReadErrorKind::Io,
            Drawing(DrawingFault::NoGmsh | DrawingFault::Launch(_) | DrawingFault::Folder(_)) => {
                ReadErrorKind::Io
            }
            Foreign(_) | Version(_) | ElementType(_) | OtherGeometry(_) => ReadErrorKind::Unsupported,
            OutOfMemory | Memory(_) | OverLimit { .. } | Coordinate(_) | TinyPolygon => ReadErrorKind::Limit,
            EndsBefore(_) | EndsInside(_) => ReadErrorKind::Truncated,
            OpenLine(_) => ReadErrorKind::Unsupported,
            NoTriangles | NoArea | AllHoles | Shape(ShapeFault::NoRegion) => ReadErrorKind::Empty,
            Volumes | Bent { .. } => ReadErrorKind::NotFlat,
            Degenerate(_) | Overlap(_) | Crossing { .. } | RingsOverlap(_) => ReadErrorKind::Geometry,
            DoublesBack(_) | Open(_) | SeedOnSegment(_) | TooFine(_) | Shape(_) => ReadErrorKind::Geometry,
            _ => ReadErrorKind::Malformed,
        }
    }

    pub(crate) fn at(self, place: Location) -> ReadError {
        let mut error = ReadError::from(self);
        error.0.place = Some(place);
        error
    }
}

impl From<Cause> for ReadError {
    fn from(cause: Cause) -> Self {
        Self(Box::new(Details { file: None, place: None, cause }))
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, place, cause } = &*self.0;
        match (file, place) {
            (Some(file), Some(place)) => write!(f, "{}, {place}: {cause}", file.display()),
            (Some(file), None) => write!(f, "{}: {cause}", file.display()),
            (None, Some(place)) => write!(f, "{place}: {cause}"),
            (None, None) => cause.fmt(f),
        }
    }
}

impl std::error::Error for ReadError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Cause::Io(error) | Cause::NodeFile(error) = &self.0.cause { Some(error) } else { None }
    }
}
