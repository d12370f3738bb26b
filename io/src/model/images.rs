//! Curves of which one is the other, shifted or turned.

use super::{CurvedEdge, Model, Segment, Shape, Side, Walls};
use crate::geometry::{
    Motion, Point, bounds, corners, distance, distance_to_segment, dot, minus, moved, rotated, turn,
    undirected,
};
use hashbrown::HashSet;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Points are the same within this share of the model's size, and the doubt of their curves.
const SAME_PLACE: f64 = 1e-7;
/// A smaller turn is a shift.
const NO_TURN: f64 = 1e-7;
/// Each step of the search for a curve's nearest point gains digits, since no edge turns much.
const PROJECTIONS: usize = 8;

/// The parameter of a segment's point that is nearest to another.
fn nearest(segment: &Segment, point: Point) -> f64 {
    (0..PROJECTIONS).fold(0.5, |t, _| {
        let velocity = segment.velocity(t);
        (t + dot(minus(point, segment.at(t)), velocity) / dot(velocity, velocity)).clamp(0.0, 1.0)
    })
}

impl Model {
    /// How far apart two points of some edges may be, and count as one.
    pub(crate) fn same_place(&self, edges: &[[u32; 2]]) -> f64 {
        let points: Vec<_> = edges.as_flattened().iter().map(|&node| self.points[node as usize]).collect();
        let [low, high] = bounds(&points);
        SAME_PLACE * distance(low, high)
            + 4.0 * edges.iter().map(|&edge| self.segment(edge).doubt.abs()).fold(0.0, f64::max)
    }

    /// The least turn that takes one boundary curve onto another, with the domain on the other side. The edges have
    /// it on their left. Fails with a point that has no image.
    pub(crate) fn motion(&self, first: &[[u32; 2]], second: &[[u32; 2]]) -> Result<Motion, Point> {
        let tolerance = self.same_place(&[first, second].concat());
        let second: Vec<_> = second.iter().map(|&[from, to]| [to, from]).collect();
        let ends = |edges: &[[u32; 2]], end: usize| {
            let others: HashSet<_> = edges.iter().map(|edge| edge[1 - end]).collect();
            Vec::from_iter(
                edges
                    .iter()
                    .filter(|edge| !others.contains(&edge[end]))
                    .map(|edge| self.points[edge[end] as usize]),
            )
        };
        // Starts go to starts, and the mean of the stops to theirs.
        let mean = |points: Vec<Point>| {
            points.iter().fold([0.0; 2], |sum, &point| moved(sum, point, 1.0 / points.len() as f64))
        };
        let (from, stops) = (
            *ends(first, 0).first().ok_or(self.points[first[0][0] as usize])?,
            [first, &second].map(|edges| mean(ends(edges, 1))),
        );
        let propose = |to| {
            let angle = turn(minus(stops[0], from), minus(stops[1], to));
            Motion { from, to, angle: if angle.abs() < NO_TURN { 0.0 } else { angle } }
        };
        let mut motions: Vec<_> = ends(&second, 0).into_iter().map(propose).collect();
        motions.sort_by(|a, b| a.angle.abs().total_cmp(&b.angle.abs()));
        let segments =
            [first, &second].map(|edges| Vec::from_iter(edges.iter().map(|&edge| self.segment(edge))));
        let stray = |motion: &Motion, own: &[Segment], others: &[Segment]| {
            let is_near = |other: &Segment, image| {
                distance_to_segment(other.ends, image) <= distance(other.ends[0], other.ends[1]) + tolerance
            };
            let has_image = |image: Point| {
                others.iter().any(|other| {
                    is_near(other, image) && distance(other.at(nearest(other, image)), image) <= tolerance
                })
            };
            own.iter()
                .flat_map(|segment| [0.0, 0.5, 1.0].map(|t| segment.at(t)))
                .find(|&point| !has_image(motion.of(point)))
        };
        let mut strays = motions.iter().map(|motion| {
            (
                motion,
                stray(motion, &segments[0], &segments[1])
                    .or_else(|| stray(&motion.back(), &segments[1], &segments[0])),
            )
        });
        match strays.next() {
            Some((_, Some(point))) => {
                strays.find(|found| found.1.is_none()).map(|found| *found.0).ok_or(point)
            }
            found => found.map(|found| *found.0).ok_or(from),
        }
    }

    /// A cell's corner may cut a piece of one edge off a circle, and no node tells that it is an arc. But it is, if
    /// it goes on exactly along a circle that ends at the image of its end.
    pub(crate) fn with_arcs_across(self, seams: &[(Motion, Vec<[u32; 2]>)]) -> Self {
        let on_seam: HashSet<_> = seams.iter().flat_map(|seam| seam.1.as_flattened()).collect();
        let both_ways = |[from, to]: [u32; 2]| [[from, to], [to, from]];
        let arriving = self
            .curves
            .iter()
            .flat_map(|curve| both_ways(curve.ends))
            .filter(|ends| on_seam.contains(&ends[1]));
        let arriving: Vec<_> = arriving
            .map(|ends| self.segment(ends))
            .filter(|arc| matches!(arc.shape, Shape::Arc(_)))
            .collect();
        let continued = |ends: [u32; 2]| {
            let motions = seams.iter().flat_map(|seam| [seam.0, seam.0.back()]);
            motions.flat_map(|motion| arriving.iter().map(move |arc| (motion, arc))).find_map(
                |(motion, arc)| {
                    let own = Segment::on_circle(corners(&self.points, ends), arc.turn() / arc.length());
                    let meets = distance(motion.of(own.ends[0]), arc.ends[1]) < SAME_PLACE * arc.length();
                    let is_smooth = meets
                        && turn(arc.velocity(1.0), rotated(own.velocity(0.0), motion.angle)).abs() < NO_TURN;
                    CurvedEdge::of(ends, own).filter(|_| is_smooth)
                },
            )
        };
        let walls = Walls::of(&self).sides.into_iter().filter(Side::is_first).map(|side| side.ends);
        let spans = walls
            .filter(|&ends| ends.iter().all(|end| on_seam.contains(end)) && self.segment(ends).is_straight());
        let arcs = spans.filter_map(|ends| both_ways(ends).into_iter().find_map(continued));
        let curves = self.curves.iter().cloned().chain(arcs).collect();
        self.with_curves(curves)
    }

    /// The edges of two such curves, each of the first followed by its image. `second` need not have all of the
    /// second's. Fails with a point where they are not meshed alike.
    pub(crate) fn pairs(
        &self,
        edges: &[[u32; 2]],
        second: &HashSet<[u32; 2]>,
        motion: &Motion,
    ) -> Result<Vec<[u32; 2]>, Point> {
        let (tolerance, middle) = (self.same_place(edges), |edge| self.segment(edge).at(0.5));
        let tree =
            RTree::bulk_load(edges.iter().map(|&edge| GeomWithData::new(middle(edge), edge)).collect());
        let mut pairs = Vec::new();
        for &edge in edges.iter().filter(|&&edge| !second.contains(&undirected(edge))) {
            let (own, at) = (self.segment(edge).length(), motion.of(middle(edge)));
            let is_image = |other: [u32; 2]| {
                distance(middle(other), at) <= tolerance.min(0.1 * own)
                    && (self.segment(other).length() - own).abs() <= tolerance
            };
            pairs.extend(
                tree.nearest_neighbor(at)
                    .map(|found| found.data)
                    .filter(|&other| is_image(other))
                    .into_iter()
                    .flat_map(|other| [edge, other]),
            );
        }
        let paired: HashSet<_> = pairs.iter().collect();
        edges.iter().find(|edge| !paired.contains(edge)).map_or(Ok(pairs.clone()), |&edge| Err(middle(edge)))
    }
}
