//! Tells holes from outer rings where the file does not: a ring inside an odd number of others is a hole.

use super::arc::Arc;
use super::outline::{Corner, Outline, RingRole};
use crate::diagnostic::Result;
use crate::geometry::segment_tree::SegmentTree;
use crate::geometry::{Point, bounds, cross, distance, left_of, minus, moved, rounding};
use crate::model::Segment;

/// A ring is tested at a point this far inside its longest edge, as a share of that, since rings may touch.
const INSET: f64 = 1e-7;
/// How far along that edge, and the direction of the test rays, which follow no symmetry and no row of holes.
const ALONG: f64 = 0.381_966_011_3;
const DIRECTION: Point = [1.0, 0.618_033_988_7];

pub(crate) fn roles(rings: &[&[Corner]]) -> Result<Vec<RingRole>> {
    if rings.len() < 2 {
        return Ok(vec![RingRole::Shell; rings.len()]);
    }
    // As shells, they all run anticlockwise, and are numbered from 1.
    let mut outline = Outline::default();
    rings.iter().try_for_each(|ring| outline.add_curved_ring(ring, RingRole::Shell))?;
    let edges: Vec<_> = outline.links.iter().map(|link| (link.polygon - 1, outline.arc(link))).collect();

    let (mut areas, mut longest) =
        (vec![0.0; rings.len()], vec![Segment::arc([[0.0; 2]; 2], 0.0); rings.len()]);
    for (link, &(ring, arc)) in outline.links.iter().zip(&edges) {
        areas[ring] += outline.swept(rings[ring][0].point, link);
        let segment = Segment::arc(arc.ends, arc.turn);
        if segment.length() > longest[ring].length() {
            longest[ring] = segment;
        }
    }
    let [low, high] = bounds(&outline.vertices);
    let tree = SegmentTree::new(edges.iter().map(|(_, arc)| arc.ends), &|k| {
        edges[k].1.sagitta() + rounding(&[low, high])
    });
    let role = |(ring, edge): (usize, Segment)| {
        let start = moved(edge.at(ALONG), left_of(edge.velocity(ALONG)), INSET);
        let ray = [start, moved(start, DIRECTION, distance(low, high) + distance(low, start))];
        // An arc changes what its chord says only of the points between the two.
        let changes = |(other, arc): &(usize, Arc)| {
            areas[*other] > areas[ring] && do_cross(ray, arc.ends) != arc.covers(start, 0.0)
        };
        let count = tree.near(ray).map(|index| edges[index]).filter(changes).count();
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
