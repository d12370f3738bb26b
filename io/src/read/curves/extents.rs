//! What the box of a curve entity, and the drawing's points, tell beyond the curve's nodes.

use super::drawing::{Drawing, Extent};
use crate::geometry::{
    Point, bounds, common_curvature, cross, distance, left_of, minus, moved, rounding, turn, unit,
};
use crate::model::{Plane, Segment, SmoothCurve};

/// The built-in kernel takes a curve's box from so many points, at equal steps.
const BUILT_IN_SAMPLES: u32 = 10;
/// OpenCASCADE's box is exact but for a padding of under this length, or this share in a scaled mesh.
const WIDEST_PADDING: f64 = 2e-7;
const WIDEST_PADDING_SHARE: f64 = 1e-4;
/// Boxes agree within this share of the curve's length.
const SAME_BOX: f64 = 1e-6;
/// A point is a centre within this share of the radius.
const SAME_CENTRE: f64 = 1e-9;
/// The search for centres takes no more points, to stay linear in the size of the file.
const MOST_POINTS: usize = 2000;
/// With more nodes, a circle turns so gently that it is one by its nodes alone.
const MOST_NODES: usize = 9;
/// So many nodes do not lie on a circle by chance or by symmetry.
pub(super) const PROOF_OF_CIRCLE: usize = 5;

pub(super) enum Verdict {
    /// The nodes lie on a circle of this curvature, and so does the curve.
    Arc(f64),
    /// The nodes lie on a circle, but the curve does not.
    Polygon,
    /// The curve has one edge, and leaves the box of that by this share of its length.
    Bulge(f64),
}

/// `None` if the file tells no more than the `nodes` of the curve do.
pub(super) fn verdict(drawing: &Drawing, plane: &Plane, curve: i64, nodes: &[Point]) -> Option<Verdict> {
    let stated = drawing.extents.get(&curve).filter(|_| nodes.len() <= MOST_NODES)?;
    let extent_of =
        |points: &[Point]| bounds(&Vec::from_iter(points.iter().map(|&point| plane.point(point))));
    let own = extent_of(nodes);
    let length: f64 = nodes.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
    let tolerance = SAME_BOX * length + 4.0 * rounding(&own);
    // The padding is the same on all sides, and shows where the curve is flat.
    let padding =
        margins(stated, &own).map(f64::abs).fold(WIDEST_PADDING.max(WIDEST_PADDING_SHARE * length), f64::min);
    let is_stated =
        |extent: &Extent| margins(stated, extent).all(|margin| margin.abs() <= tolerance + 2.0 * padding);
    let is_tight = is_stated(&own);
    let fills_box = |curvature: f64| {
        let arcs =
            Vec::from_iter(nodes.windows(2).map(|pair| Segment::on_circle([pair[0], pair[1]], curvature)));
        let exact = Vec::from_iter(arcs.iter().flat_map(|arc| extremes(arc, curvature, plane)));
        let circle = SmoothCurve::new(arcs);
        let at = |k: u32| circle.at(circle.length() * f64::from(k) / f64::from(BUILT_IN_SAMPLES - 1));
        [exact, (0..BUILT_IN_SAMPLES).map(at).collect()].iter().any(|points| is_stated(&extent_of(points)))
    };
    let centres = || drawing.points.iter().take(MOST_POINTS).map(|&point| plane.project(point));
    if let &[a, b] = nodes {
        // A converter may write any box, which then need not hold the curve.
        if is_tight || margins(stated, &own).any(|margin| margin < -tolerance) {
            return None;
        }
        let is_centre = |&c: &Point| (distance(a, c) - distance(b, c)).abs() <= SAME_CENTRE * distance(a, c);
        let curvature =
            |centre: Point| turn(minus(a, centre), minus(b, centre)).signum() / distance(a, centre);
        let arc = centres().filter(is_centre).map(curvature).find(|&curvature| fills_box(curvature));
        let bulge = margins(stated, &own).fold(0.0, f64::max) / length;
        return Some(arc.map_or(Verdict::Bulge(bulge), Verdict::Arc));
    }
    let curvature = common_curvature(nodes, SAME_BOX).filter(|&curvature| curvature != 0.0)?;
    let centre = centre_of(&Segment::on_circle([nodes[0], nodes[1]], curvature), curvature);
    let has_centre = || centres().any(|point| distance(point, centre) * curvature.abs() <= SAME_CENTRE);
    if fills_box(curvature) {
        (!is_tight || has_centre()).then_some(Verdict::Arc(curvature))
    } else {
        (is_tight && nodes.len() >= PROOF_OF_CIRCLE).then_some(Verdict::Polygon)
    }
}

pub(super) fn centre_of(arc: &Segment, curvature: f64) -> Point {
    moved(arc.ends[0], left_of(unit(arc.velocity(0.0))), curvature.recip())
}

/// The ends of an arc, and the points where it reaches farthest along the file's axes.
fn extremes(arc: &Segment, curvature: f64, plane: &Plane) -> Vec<Point> {
    let centre = centre_of(arc, curvature);
    let axes = (0..3).map(|k| plane.axes.map(|axis| axis[k])).filter(|&axis| axis != [0.0; 2]);
    let on_circle = axes.flat_map(|axis| [-1.0, 1.0].map(|way| moved(centre, unit(axis), way / curvature)));
    let is_on_arc = |&point: &Point| cross(arc.chord(), minus(point, arc.ends[0])) * curvature < 0.0;
    on_circle.filter(is_on_arc).chain(arc.ends).collect()
}

/// How far each side of one box lies outside the other.
fn margins(outer: &Extent, inner: &Extent) -> impl Iterator<Item = f64> {
    (0..3).flat_map(|k| [inner[0][k] - outer[0][k], outer[1][k] - inner[1][k]])
}
