//! What a reader changed, ignored or found suspect.

use std::fmt;

use super::error::Place;
use crate::geometry::Spot;
use crate::model::Plane;

#[derive(Debug, Clone)]
pub(super) enum Warning {
    Periodic,
    SomePartitions { found: usize, total: u64 },
    Turned(Plane),
    Seam(Spot),
    Crack(Spot),
    StrayCurve { group: String, stray: usize, total: usize },
    StrayLines(usize),
    StrayPoint { group: String },
    EmptyGroups(Vec<String>),
    Sampled { spot: Spot, share: f64 },
    BareArc { spot: Spot, share: f64 },
    SharpTurn(Spot),

    SkippedTitle(Place),
    MarkedRow(Place),
    Totals(Place),
    BlocksApart(Place),
    BlocksJoined(Place),
    AirfoilCounts(Place),
    AirfoilSurfaces(Place),
    NoGeometry(Place),
    Heights,
    UnusedMarkers,
    MixedMarkers(Spot),
    Gap { spot: Spot, width: f64 },
    SeedOutside(Place),
    FractionalAttribute(Place),
    RegionReplaced { earlier: Place, later: Place },
    SegmentInHole(Place),
    DoubledSegment(Place),
    Slit(Spot),
    Joined(Spot),
    ThinTriangles,
}

pub(super) fn worded(warnings: &[Warning]) -> Vec<String> {
    const MOST: usize = 20;
    let mut lines: Vec<_> = warnings.iter().take(MOST).map(Warning::to_string).collect();
    if warnings.len() > MOST {
        lines.push(format!("and {} more warnings", warnings.len() - MOST));
    }
    lines
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Periodic => {
                f.write_str("the mesh's periodic links are ignored; those curves are ordinary boundaries")
            }
            Self::SomePartitions { found, total } => write!(
                f,
                "the file holds {found} of {total} partitions; to solve on the whole domain, save \
                 the mesh as one file"
            ),
            Self::Turned(Plane { origin, axes }) => write!(
                f,
                "the mesh is not parallel to the xy plane; in expressions, probes and reports, x \
                 is measured along {} and y along {}, from {}",
                Spot::Space(axes[0]),
                Spot::Space(axes[1]),
                Spot::Space(*origin)
            ),
            Self::Seam(spot) => write!(
                f,
                "parts of the mesh touch at {spot} without sharing their nodes, so the seam is \
                 solved as a boundary; to join them, use BooleanFragments or Coherence in Gmsh"
            ),
            Self::Crack(spot) => write!(
                f,
                "the boundary touches itself at {spot} and is kept open as a crack; if none is \
                 meant, use BooleanFragments or Coherence in Gmsh"
            ),
            Self::StrayCurve { group, stray, total } => write!(
                f,
                "curve {group}: {stray} of its {total} lines touch no triangle along an edge and \
                 are ignored; embed the curve in its surface (Curve In Surface), and put that \
                 surface in a Physical Surface"
            ),
            Self::StrayLines(count) => write!(
                f,
                "{count} lines of curves in no group touch no triangle along an edge and are \
                 ignored"
            ),
            Self::StrayPoint { group } => write!(
                f,
                "point group {group} has points that touch no triangle, which are ignored; embed \
                 them in their surface (Point In Surface)"
            ),
            Self::EmptyGroups(groups) => write!(
                f,
                "named groups have no elements: {}; format 2.2 loses them under Mesh.SaveAll, so \
                 save without it or as format 4.1",
                groups.join(", ")
            ),
            Self::Sampled { spot, share } => write!(
                f,
                "the edges at {spot} look like points on a curve, but the file does not say so, and \
                 the result is the polygon's; a curve's may differ by roughly {share:.0e} of it. To \
                 have a curve followed, put it in a Physical Curve, or save as format 4.1 or with \
                 second-order elements"
            ),
            Self::BareArc { spot, share } => write!(
                f,
                "the curve at {spot} has a single edge and is taken to be straight, so the result is \
                 the polygon's; if it is an arc, that may matter by up to {share:.0e}, so mesh with \
                 second-order elements or a higher Mesh.MinimumCirclePoints"
            ),
            Self::SharpTurn(spot) => write!(
                f,
                "a curve turns so sharply at {spot} that it is taken to have a corner there; if it \
                 is smooth, mesh it more finely (Mesh.MeshSizeFromCurvature)"
            ),
            Self::SkippedTitle(place) => {
                write!(f, "{place} was skipped as a title; if it is a point, write it like the others")
            }
            Self::MarkedRow(place) => write!(
                f,
                "{place} begins like a comment but fits the table, so it and any like it are read as \
                 rows; delete a row that is to be left out"
            ),
            Self::Totals(place) => {
                write!(
                    f,
                    "{place} is read as a point, but holds the sums of the others; delete it if it is a total"
                )
            }
            Self::BlocksApart(place) => write!(
                f,
                "the points are read as separate rings, the second from {place}; end each ring with \
                 its first point, or list them in one block for a single outline"
            ),
            Self::BlocksJoined(place) => write!(
                f,
                "a new block of points begins on {place}, but all are read as one outline; for \
                 separate rings, end each with its first point"
            ),
            Self::AirfoilCounts(place) => write!(
                f,
                "{place} was skipped as the counts of an airfoil's points, though its surfaces do not \
                 match them; correct or remove it"
            ),
            Self::AirfoilSurfaces(place) => write!(
                f,
                "the points are read as the two surfaces of an airfoil, the second from {place} and \
                 reversed; for any other shape, list them in order round the boundary"
            ),
            Self::NoGeometry(place) => write!(f, "the row on {place} has no geometry and is skipped"),
            Self::Heights => f.write_str("z varies and is ignored; the outline is taken as seen from above"),
            Self::UnusedMarkers => f.write_str(
                "the markers are ignored, as the segment header announces none; write 1 after \
                 the number of segments and a marker after each segment",
            ),
            Self::MixedMarkers(spot) => write!(
                f,
                "the boundary at {spot} has the marker 0 or none, so it is no part of group 1, though \
                 Triangle would add it; give each boundary segment a marker other than 0"
            ),
            Self::Gap { spot, width } => write!(
                f,
                "polygons almost touch at {spot}, and the gap of {width:.1e} is solved as a boundary; to \
                 join them, give both the same vertices along their common edge"
            ),
            Self::SeedOutside(place) => {
                write!(f, "the hole or region point on {place} lies outside the domain and is ignored")
            }
            Self::FractionalAttribute(place) => {
                write!(f, "the region attribute on {place} is not a whole number, so it makes no group")
            }
            Self::RegionReplaced { earlier, later } => write!(
                f,
                "no closed ring of segments parts the region points on {earlier} and {later}; the \
                 later one holds"
            ),
            Self::SegmentInHole(place) => write!(
                f,
                "the segment on {place} touches no triangle, as a hole removes the area beside \
                 it; check that each hole is closed"
            ),
            Self::DoubledSegment(place) => write!(
                f,
                "another segment lies on the one on {place}; the two are one interior curve, not a \
                 crack, which a list of points that runs in and back out would give"
            ),
            Self::Slit(spot) => write!(
                f,
                "the outline runs back along itself at {spot}, which is kept open as a crack; for \
                 a hole without a crack, put a blank line before its ring"
            ),
            Self::Joined(spot) => write!(f, "polygons touch along the edge at {spot} and are joined there"),
            Self::ThinTriangles => f.write_str(
                "the outline is too slender to fill with well-shaped triangles, so thin ones are \
                 used",
            ),
        }
    }
}
