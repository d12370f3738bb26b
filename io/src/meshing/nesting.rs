//! Tells holes from outer rings where the file does not: a ring inside an odd number of others is a hole.

use super::outline::{Corner, Outline, RingRole};
use crate::diagnostic::Result;
use crate::geometry::segment_tree::SegmentTree;
use crate::geometry::{Point, between, bounds, cross, distance, minus, rounding, signed_area};

/// A ring is tested at a point this far inside its longest edge, as a share of that, since rings may touch.
const INSET: f64 = 1e-7;
/// The slope of the test rays, which follows no row of holes.
const SLOPE: f64 = 0.618_033_988_7;
const ARC_STEP_DEGREES: f64 = 1.0;

pub(crate) fn roles(rings: &[&[Corner]]) -> Result<Vec<RingRole>> {
    if rings.len() < 2 {
        return Ok(vec![RingRole::Shell; rings.len()]);
    }
    // As shells, they all run anticlockwise, and are numbered from 1.
    let mut outline = Outline::default();
    rings.iter().try_for_each(|ring| outline.add_curved_ring(ring, RingRole::Shell))?;
    let outline = outline.with_arcs_cut(ARC_STEP_DEGREES.to_radians())?;
    let edges: Vec<_> = (outline.segments.iter())
        .map(|segment| (segment.polygon - 1, segment.ends.map(|end| outline.vertices[end])))
        .collect();

    let (mut areas, mut longest) = (vec![0.0; rings.len()], vec![[[0.0; 2]; 2]; rings.len()]);
    for &(ring, [a, b]) in &edges {
        areas[ring] += signed_area([rings[ring][0].point, a, b]);
        if distance(a, b) > distance(longest[ring][0], longest[ring][1]) {
            longest[ring] = [a, b];
        }
    }
    let [low, high] = bounds(&outline.vertices);
    let tree = SegmentTree::new(edges.iter().map(|&(_, line)| line), &|_| rounding(&[low, high]));
    let role = |(ring, [a, b]): (usize, [Point; 2])| {
        let ([x, y], [dx, dy], length) = (between(a, b, 0.5), minus(b, a), 2.0 * distance(low, high));
        let start = [x - INSET * dy, y + INSET * dx];
        let ray = [start, [start[0] + length, start[1] + SLOPE * length]];
        let crossed = tree.near(ray).map(|index| edges[index]);
        let count =
            crossed.filter(|&(other, line)| areas[other] > areas[ring] && do_cross(ray, line)).count();
        if count % 2 == 1 { RingRole::Hole } else { RingRole::Shell }
    };
    Ok(longest.into_iter().enumerate().map(role).collect())
}

fn do_cross(one: [Point; 2], other: [Point; 2]) -> bool {
    let parts = |[from, to]: [Point; 2], ends: [Point; 2]| {
        let [first, second] = ends.map(|end| cross(minus(to, from), minus(end, from)) > 0.0);
        first != second
    };
    parts(one, other) && parts(other, one)
}
