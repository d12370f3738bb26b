//! Every reason to refuse an input, each worded with its cure.

use super::allowance::Shortage;
use super::drawing::DrawingFault;
use super::foreign::Foreign;
use super::limits::{LARGEST_COORDINATE, Limit, SMALLEST_POLYGON};
use super::location::{Location, Spot};
use super::shape::ShapeFault;

#[derive(Debug, thiserror::Error)]
#[rustfmt::skip]
pub(crate) enum Cause {
    #[error("cannot be read: {0}; check the path")]
    Io(std::io::Error),
    #[error("the file is too large for the memory that is free; use a coarser model and let the solver \
        refine it, or allow more memory")]
    OutOfMemory,
    #[error("{0}")]
    Memory(Shortage),
    #[error("{0}")]
    Foreign(Foreign),
    #[error("{0}")]
    Drawing(DrawingFault),
    #[error("{0}")]
    Shape(ShapeFault),
    #[error("{count} {} is over the limit of {}; if the file is not damaged, use a coarser model and let \
        the solver refine it", limit.noun(), limit.most())]
    OverLimit { limit: Limit, count: u64 },
    #[error("the coordinate {0:e} is over the limit of {LARGEST_COORDINATE:e}; use a larger unit")]
    Coordinate(f64),
    #[error("the coordinate {0} is not finite; replace it with a number")]
    NotFinite(f64),
    #[error("expected {what}, found `{found}`; correct it or export the file again")]
    Expected { what: &'static str, found: Excerpt },
    #[error("the file ends early, before {0}; it is truncated or a count is too high, so complete it or \
        export it again")]
    EndsBefore(&'static str),

    #[error("Gmsh format {0} is not read; save the mesh as format 4.1 or 2.2 (gmsh -2 -format msh41)")]
    Version(Excerpt),
    #[error("the file is truncated: it ends early, inside ${0}; save or copy it again")]
    EndsInside(Excerpt),
    #[error("${0} does not hold as many entries as it announces; correct the count or save the mesh again")]
    CountMismatch(Excerpt),
    #[error("element type {0} is not read; mesh with triangles or quadrangles")]
    ElementType(i64),
    #[error("an element uses node {0}, which is missing from the nodes before it; save the whole mesh \
        again, as one file")]
    MissingNode(u64),
    #[error("node {0} is defined twice, at different places; give each node its own number")]
    NodeRedefined(u64),
    #[error("the index {index} in {holder} is beyond the {count} {noun}; count them from 0")]
    IndexBeyond { holder: String, index: u32, count: usize, noun: &'static str },
    #[error("this is a 3D mesh, with tetrahedra or other volume elements; mesh one flat surface instead \
        (gmsh -2)")]
    Volumes,
    #[error("the mesh has no triangles; add a Physical Surface (once there is a physical group, Gmsh saves \
        only groups) and mesh with gmsh -2")]
    NoTriangles,
    #[error("the mesh is not flat but a bent surface in 3D: the node at {spot} lies {distance:.2e} off the \
        plane; mesh one plane surface")]
    Bent { spot: Spot, distance: f64 },
    #[error("the element at {0} is degenerate: it has zero area or is twisted; remove repeated points and \
        curves from the geometry and mesh again")]
    Degenerate(Spot),
    #[error("elements overlap near {0}: surfaces cover each other or the mesh is folded; cut the hole in \
        the outer surface, or join the surfaces with BooleanFragments, and mesh again")]
    Overlap(Spot),

    #[error("the vertices are in a separate .node file; read the .poly file by its path, or list them in it")]
    NodeFileUnreachable,
    #[error("cannot be read: {0}; the .poly file lists no vertices, so put its .node file beside it")]
    NodeFile(std::io::Error),
    #[error("the segment uses vertex {0}, which is missing; use the numbers that begin the vertex lines")]
    MissingVertex(i64),
    #[error("vertex {0} is defined twice; number the vertices one after another")]
    VertexRedefined(i64),
    #[error("the WKT geometry {0} is not read; export only polygons and closed curves")]
    OtherGeometry(Excerpt),
    #[error("`{0}` is ambiguous: the mark may be a decimal or a thousands separator; write decimal points \
        and no thousands separators")]
    AmbiguousNumber(Excerpt),
    #[error("cannot tell which of {0} columns are x and y; keep two, or add a header that names x and y \
        (with decimal commas, put semicolons between the columns)")]
    UnknownColumns(usize),
    #[error("the number of values is {found} here but {expected} for the first point; write one x and y a \
        line (with decimal commas, put a semicolon between them)")]
    RaggedRow { found: usize, expected: usize },
    #[error("this row has {found} cells but the header names {expected}; put quotes round a cell that holds \
        the separator (with decimal commas, put semicolons between the columns)")]
    BeyondHeader { found: usize, expected: usize },
    #[error("a quote that opens here encloses further lines that look like points; close it on this line, \
        or remove it")]
    QuotedPoints,
    #[error("several columns hold geometries; name the one that is the domain WKT, or remove the others")]
    GeometryColumns,
    #[error("a LINESTRING or other curve is read only if it is closed, but this one stops at {0}; end it \
        with its first point, or join the pieces in a COMPOUNDCURVE")]
    OpenLine(Spot),
    #[error("a CIRCULARSTRING needs an odd number of points: the start, and then for each arc a point on it \
        and its end")]
    UnfinishedArc,
    #[error("the outline is empty: it encloses no area; give at least three points that are not on one \
        line, one `x y` a line, or a Gmsh mesh, a .poly file or a WKT POLYGON")]
    NoArea,
    #[error("the outline is under the limit of {SMALLEST_POLYGON:e} across; use a smaller unit")]
    TinyPolygon,
    #[error("the outline crosses itself: this edge intersects the one from {other} at {spot}; list the \
        points in order round the boundary, and let edges meet only at vertices")]
    Crossing { spot: Spot, other: Location },
    #[error("the outline crosses or overlaps itself beside the edge at {0}; go round each boundary once, \
        keep holes inside their polygon and keep polygons apart")]
    RingsOverlap(Spot),
    #[error("the outline intersects itself: it doubles back at {0} with no area on either side; remove or \
        reorder the points there")]
    DoublesBack(Spot),
    #[error("the outline is not closed: it stops at {0}; add the edge that closes it")]
    Open(Spot),
    #[error("the holes leave the domain empty; put each hole point inside a closed ring of segments of its \
        own")]
    AllHoles,
    #[error("the hole or region point {0} lies on a segment; move it to the side that it means")]
    SeedOnSegment(Spot),
    #[error("the outline has a degenerate detail at {0}, too fine for its coordinates; remove it or move \
        the origin closer")]
    TooFine(Spot),
}

/// The start of some text from the file, safe to print.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Excerpt(String);

impl Excerpt {
    const LONGEST: usize = 40;

    pub(crate) fn of(text: impl AsRef<[u8]>) -> Self {
        let text = text.as_ref();
        let start = String::from_utf8_lossy(&text[..text.len().min(Self::LONGEST)]);
        let line = start.lines().next().unwrap_or_default();
        Self(line.replace('\t', " ").replace(char::is_control, "?"))
    }
}

impl Cause {
    pub(crate) fn expected(what: &'static str, found: impl AsRef<[u8]>) -> Self {
        let found = Excerpt::of(found);
        Self::Expected { what, found }
    }
}

impl Limit {
    #[inline]
    pub(crate) fn check(self, count: u64) -> Result<usize, Cause> {
        match usize::try_from(count) {
            Ok(checked) if count <= self.most() => Ok(checked),
            _ => Err(Cause::OverLimit { limit: self, count }),
        }
    }
}

#[inline]
pub(crate) fn check_coordinate(value: f64) -> Result<f64, Cause> {
    if value.abs() <= LARGEST_COORDINATE {
        Ok(value)
    } else {
        Err(if value.is_finite() { Cause::Coordinate(value) } else { Cause::NotFinite(value) })
    }
}
