//! Every reason to refuse an input, each worded with its cure.

use std::fmt;

use super::error::{Place, ReadErrorKind};
use super::format::Foreign;
use super::limits::{LARGEST_COORDINATE, Limit, SMALLEST_POLYGON};
use crate::geometry::Spot;

#[derive(Debug)]
pub(super) enum Cause {
    Io(std::io::Error),
    OutOfMemory,
    Foreign(Foreign),
    OverLimit { limit: Limit, count: u64 },
    Coordinate(f64),
    Expected { what: &'static str, found: Excerpt },
    EndsBefore(&'static str),

    Version(Excerpt),
    EndsInside(Excerpt),
    CountMismatch(Excerpt),
    ElementType(i64),
    MissingNode(u64),
    NodeRedefined(u64),
    IndexBeyond { holder: String, index: u32, count: usize, noun: &'static str },
    Volumes,
    NoTriangles,
    Bent { spot: Spot, distance: f64 },
    Degenerate(Spot),
    Overlap(Spot),

    NodeFileUnreachable,
    NodeFile(std::io::Error),
    MissingVertex(i64),
    VertexRedefined(i64),
    OtherGeometry(Excerpt),
    AmbiguousNumber(Excerpt),
    UnknownColumns(usize),
    RaggedRow { found: usize, expected: usize },
    BeyondHeader { found: usize, expected: usize },
    QuotedPoints,
    GeometryColumns,
    OpenLine(Spot),
    UnfinishedArc,
    NoArea,
    TinyPolygon,
    Crossing { spot: Spot, other: Place },
    RingsOverlap(Spot),
    DoublesBack(Spot),
    Open(Spot),
    AllHoles,
    SeedOnSegment(Spot),
    TooFine(Spot),
}

/// The start of some text from the file, safe to print.
#[derive(Debug)]
pub(super) struct Excerpt(String);

impl Excerpt {
    const LONGEST: usize = 40;

    pub(super) fn of(text: impl AsRef<[u8]>) -> Self {
        let text = text.as_ref();
        let start = String::from_utf8_lossy(&text[..text.len().min(Self::LONGEST)]);
        let line = start.lines().next().unwrap_or_default();
        Self(line.replace('\t', " ").replace(char::is_control, "?"))
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Cause {
    pub(super) fn expected(what: &'static str, found: impl AsRef<[u8]>) -> Self {
        let found = Excerpt::of(found);
        Self::Expected { what, found }
    }

    pub(super) fn kind(&self) -> ReadErrorKind {
        use Cause::*;
        match self {
            Io(_) | NodeFile(_) | NodeFileUnreachable => ReadErrorKind::Io,
            Foreign(_) | Version(_) | ElementType(_) | OtherGeometry(_) => ReadErrorKind::Unsupported,
            Coordinate(value) if !value.is_finite() => ReadErrorKind::Malformed,
            OutOfMemory | OverLimit { .. } | Coordinate(_) | TinyPolygon => ReadErrorKind::Limit,
            EndsBefore(_) | EndsInside(_) => ReadErrorKind::Truncated,
            Expected { .. } | CountMismatch(_) | MissingNode(_) | NodeRedefined(_) => {
                ReadErrorKind::Malformed
            }
            MissingVertex(_) | VertexRedefined(_) | IndexBeyond { .. } => ReadErrorKind::Malformed,
            AmbiguousNumber(_) | UnknownColumns(_) | RaggedRow { .. } => ReadErrorKind::Malformed,
            BeyondHeader { .. } | QuotedPoints | GeometryColumns | UnfinishedArc => ReadErrorKind::Malformed,
            OpenLine(_) => ReadErrorKind::Unsupported,
            NoTriangles | NoArea | AllHoles => ReadErrorKind::Empty,
            Volumes | Bent { .. } => ReadErrorKind::NotFlat,
            Degenerate(_) | Overlap(_) | Crossing { .. } | RingsOverlap(_) => ReadErrorKind::Geometry,
            DoublesBack(_) | Open(_) | SeedOnSegment(_) | TooFine(_) => ReadErrorKind::Geometry,
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => write!(f, "cannot be read: {error}; check the path"),
            Self::OutOfMemory => f.write_str(
                "the file is too large for the memory that is free; use a coarser model and let the \
                 solver refine it, or allow more memory",
            ),
            Self::IndexBeyond { holder, index, count, noun } => {
                write!(f, "the index {index} in {holder} is beyond the {count} {noun}; count them from 0")
            }
            Self::Foreign(format) => format.fmt(f),
            Self::OverLimit { limit, count } => write!(
                f,
                "{count} {} is over the limit of {}; if the file is not damaged, use a coarser \
                 model and let the solver refine it",
                limit.noun(),
                limit.most()
            ),
            Self::Coordinate(value) if value.is_finite() => write!(
                f,
                "the coordinate {value:e} is over the limit of {LARGEST_COORDINATE:e}; use a \
                 larger unit"
            ),
            Self::Coordinate(value) => {
                write!(f, "the coordinate {value} is not finite; replace it with a number")
            }
            Self::Expected { what, found } => {
                write!(f, "expected {what}, found `{found}`; correct it or export the file again")
            }
            Self::EndsBefore(what) => write!(
                f,
                "the file ends early, before {what}; it is truncated or a count is too high, so \
                 complete it or export it again"
            ),
            Self::Version(version) => write!(
                f,
                "Gmsh format {version} is not read; save the mesh as format 4.1 or 2.2 \
                 (gmsh -2 -format msh41)"
            ),
            Self::EndsInside(section) => {
                write!(f, "the file is truncated: it ends early, inside ${section}; save or copy it again")
            }
            Self::CountMismatch(section) => write!(
                f,
                "${section} does not hold as many entries as it announces; correct the count or \
                 save the mesh again"
            ),
            Self::ElementType(number) => {
                write!(f, "element type {number} is not read; mesh with triangles or quadrangles")
            }
            Self::MissingNode(tag) => write!(
                f,
                "an element uses node {tag}, which is missing from the nodes before it; save the \
                 whole mesh again, as one file"
            ),
            Self::NodeRedefined(tag) => {
                write!(f, "node {tag} is defined twice, at different places; give each node its own number")
            }
            Self::Volumes => f.write_str(
                "this is a 3D mesh, with tetrahedra or other volume elements; mesh one flat \
                 surface instead (gmsh -2)",
            ),
            Self::NoTriangles => f.write_str(
                "the mesh has no triangles; add a Physical Surface (once there is a physical \
                 group, Gmsh saves only groups) and mesh with gmsh -2",
            ),
            Self::Bent { spot, distance } => write!(
                f,
                "the mesh is not flat but a bent surface in 3D: the node at {spot} lies \
                 {distance:.2e} off the plane; mesh one plane surface"
            ),
            Self::Degenerate(spot) => write!(
                f,
                "the element at {spot} is degenerate: it has zero area or is twisted; remove \
                 repeated points and curves from the geometry and mesh again"
            ),
            Self::Overlap(spot) => write!(
                f,
                "elements overlap near {spot}: surfaces cover each other or the mesh is folded; \
                 cut the hole in the outer surface, or join the surfaces with BooleanFragments, \
                 and mesh again"
            ),
            Self::NodeFileUnreachable => f.write_str(
                "the vertices are in a separate .node file; read the .poly file by its path, or \
                 list them in it",
            ),
            Self::NodeFile(error) => write!(
                f,
                "cannot be read: {error}; the .poly file lists no vertices, so put its .node file \
                 beside it"
            ),
            Self::MissingVertex(number) => write!(
                f,
                "the segment uses vertex {number}, which is missing; use the numbers that begin \
                 the vertex lines"
            ),
            Self::VertexRedefined(number) => {
                write!(f, "vertex {number} is defined twice; number the vertices one after another")
            }
            Self::OtherGeometry(name) => {
                write!(f, "the WKT geometry {name} is not read; export only polygons and closed curves")
            }
            Self::AmbiguousNumber(number) => write!(
                f,
                "`{number}` is ambiguous: the mark may be a decimal or a thousands separator; \
                 write decimal points and no thousands separators"
            ),
            Self::UnknownColumns(count) => write!(
                f,
                "cannot tell which of {count} columns are x and y; keep two, or add a header that \
                 names x and y (with decimal commas, put semicolons between the columns)"
            ),
            Self::RaggedRow { found, expected } => write!(
                f,
                "the number of values is {found} here but {expected} for the first point; write \
                 one x and y a line (with decimal commas, put a semicolon between them)"
            ),
            Self::BeyondHeader { found, expected } => write!(
                f,
                "this row has {found} cells but the header names {expected}; put quotes round a cell \
                 that holds the separator (with decimal commas, put semicolons between the columns)"
            ),
            Self::QuotedPoints => f.write_str(
                "a quote that opens here encloses further lines that look like points; close it on \
                 this line, or remove it",
            ),
            Self::GeometryColumns => f.write_str(
                "several columns hold geometries; name the one that is the domain WKT, or remove the others",
            ),
            Self::OpenLine(spot) => write!(
                f,
                "a LINESTRING or other curve is read only if it is closed, but this one stops at \
                 {spot}; end it with its first point, or join the pieces in a COMPOUNDCURVE"
            ),
            Self::UnfinishedArc => f.write_str(
                "a CIRCULARSTRING needs an odd number of points: the start, and then for each arc a \
                 point on it and its end",
            ),
            Self::NoArea => f.write_str(
                "the outline is empty: it encloses no area; give at least three points that are \
                 not on one line, one `x y` a line, or a Gmsh mesh, a .poly file or a WKT POLYGON",
            ),
            Self::TinyPolygon => {
                write!(f, "the outline is under the limit of {SMALLEST_POLYGON:e} across; use a smaller unit")
            }
            Self::Crossing { spot, other } => write!(
                f,
                "the outline crosses itself: this edge intersects the one from {other} at {spot}; \
                 list the points in order round the boundary, and let edges meet only at vertices"
            ),
            Self::RingsOverlap(spot) => write!(
                f,
                "the outline crosses or overlaps itself beside the edge at {spot}; go round each \
                 boundary once, keep holes inside their polygon and keep polygons apart"
            ),
            Self::DoublesBack(spot) => write!(
                f,
                "the outline intersects itself: it doubles back at {spot} with no area on either \
                 side; remove or reorder the points there"
            ),
            Self::Open(spot) => {
                write!(f, "the outline is not closed: it stops at {spot}; add the edge that closes it")
            }
            Self::AllHoles => f.write_str(
                "the holes leave the domain empty; put each hole point inside a closed ring of \
                 segments of its own",
            ),
            Self::SeedOnSegment(spot) => write!(
                f,
                "the hole or region point {spot} lies on a segment; move it to the side that it \
                 means"
            ),
            Self::TooFine(spot) => write!(
                f,
                "the outline has a degenerate detail at {spot}, too fine for its coordinates; \
                 remove it or move the origin closer"
            ),
        }
    }
}
