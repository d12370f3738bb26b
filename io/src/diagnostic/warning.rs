//! What a reader changed, ignored or found suspect.

use super::location::{Location, Spot};
use crate::model::Plane;

#[derive(Debug, Clone, thiserror::Error)]
#[rustfmt::skip]
pub(crate) enum Warning {
    #[error("the mesh's periodic links are not applied by themselves; name each pair of curves with --periodic A,B")]
    Periodic,
    #[error("the file holds {found} of {total} partitions; to solve on the whole domain, save the mesh as \
        one file")]
    SomePartitions { found: usize, total: u64 },
    #[error("the mesh is not parallel to the xy plane; in expressions, probes and reports, x is measured \
        along {} and y along {}, from {}", Spot::Space(.0.axes[0]), Spot::Space(.0.axes[1]), Spot::Space(.0.origin))]
    Turned(Plane),
    #[error("parts of the mesh touch at {0} without sharing their nodes, so the seam is solved as a \
        boundary; to join them, use BooleanFragments or Coherence in Gmsh")]
    Seam(Spot),
    #[error("the boundary touches itself at {0} and is kept open as a crack; if none is meant, use \
        BooleanFragments or Coherence in Gmsh")]
    Crack(Spot),
    #[error("curve {group}: {stray} of its {total} lines touch no triangle along an edge and are ignored; \
        embed the curve in its surface (Curve In Surface), and put that surface in a Physical Surface")]
    StrayCurve { group: String, stray: usize, total: usize },
    #[error("{0} lines of curves in no group touch no triangle along an edge and are ignored")]
    StrayLines(usize),
    #[error("point group {group} has points that touch no triangle, which are ignored; embed them in their \
        surface (Point In Surface)")]
    StrayPoint { group: String },
    #[error("named groups have no elements: {}; format 2.2 loses them under Mesh.SaveAll, so save without \
        it or as format 4.1", .0.join(", "))]
    EmptyGroups(Vec<String>),
    #[error("the edges at {spot} look like points on a curve, but the file does not say so, and the result \
        is the polygon's; a curve's may differ by roughly {share:.0e} of it. To have a curve followed, \
        give the .geo in place of the mesh, or save as format 4.1 or with second-order elements")]
    Sampled { spot: Spot, share: f64 },
    #[error("the curve at {spot} has a single edge and is taken to be straight, so the result is the \
        polygon's; if it is an arc, that may matter by roughly {share:.0e}, so give the .geo in place of \
        the mesh, or mesh with second-order elements or a higher Mesh.MinimumCirclePoints")]
    BareArc { spot: Spot, share: f64 },
    #[error("a curve turns so sharply at {0} that it is taken to have a corner there; if it is smooth, give \
        the .geo in place of the mesh, or mesh it more finely (Mesh.MeshSizeFromCurvature)")]
    SharpTurn(Spot),

    #[error("{0} was skipped as a title; if it is a point, write it like the others")]
    SkippedTitle(Location),
    #[error("{0} begins like a comment but fits the table, so it and any like it are read as rows; delete a \
        row that is to be left out")]
    MarkedRow(Location),
    #[error("{0} is read as a point, but holds the sums of the others; delete it if it is a total")]
    Totals(Location),
    #[error("the points are read as separate rings, the second from {0}; end each ring with its first \
        point, or list them in one block for a single outline")]
    BlocksApart(Location),
    #[error("a new block of points begins on {0}, but all are read as one outline; for separate rings, end \
        each with its first point")]
    BlocksJoined(Location),
    #[error("{0} was skipped as the counts of an airfoil's points, though its surfaces do not match them; \
        correct or remove it")]
    AirfoilCounts(Location),
    #[error("the points are read as the two surfaces of an airfoil, the second from {0} and reversed; for \
        any other shape, list them in order round the boundary")]
    AirfoilSurfaces(Location),
    #[error("the row on {0} has no geometry and is skipped")]
    NoGeometry(Location),
    #[error("z varies and is ignored; the outline is taken as seen from above")]
    Heights,
    #[error("the markers are ignored, as the segment header announces none; write 1 after the number of \
        segments and a marker after each segment")]
    UnusedMarkers,
    #[error("the boundary at {0} has the marker 0 or none, so it is no part of group 1, though Triangle \
        would add it; give each boundary segment a marker other than 0")]
    MixedMarkers(Spot),
    #[error("polygons almost touch at {spot}, and the gap of {width:.1e} is solved as a boundary; to join \
        them, give both the same vertices along their common edge")]
    Gap { spot: Spot, width: f64 },
    #[error("the hole or region point on {0} lies outside the domain and is ignored")]
    SeedOutside(Location),
    #[error("the region attribute on {0} is not a whole number, so it makes no group")]
    FractionalAttribute(Location),
    #[error("no closed ring of segments parts the region points on {earlier} and {later}; the later one \
        holds")]
    RegionReplaced { earlier: Location, later: Location },
    #[error("the segment on {0} touches no triangle, as a hole removes the area beside it; check that each \
        hole is closed")]
    SegmentInHole(Location),
    #[error("another segment lies on the one on {0}; the two are one interior curve, not a crack, which a \
        list of points that runs in and back out would give")]
    DoubledSegment(Location),
    #[error("the outline runs back along itself at {0}, which is kept open as a crack; for a hole without a \
        crack, put a blank line before its ring")]
    Slit(Spot),
    #[error("the name {0:?} of {1} holds nowhere: its sides are covered, lie within one region, or are named again \
        by later shapes")]
    LostName(String, Location),
    #[error("polygons touch along the edge at {0} and are joined there")]
    Joined(Spot),
    #[error("the outline has too many fine details to fill with well-shaped triangles, so thin ones are \
        used")]
    ThinTriangles,
}

pub(crate) fn worded(warnings: &[Warning]) -> Vec<String> {
    const MOST: usize = 20;
    let mut lines: Vec<_> = warnings.iter().take(MOST).map(Warning::to_string).collect();
    if warnings.len() > MOST {
        lines.push(format!("and {} more warnings", warnings.len() - MOST));
    }
    lines
}
