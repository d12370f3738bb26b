//! Looks for hints that a curve of one edge is an arc.

use super::chains::{Chain, Sample};
use super::extents::{Verdict, centre_of};
use super::sampled::{GENTLE, share};
use super::sections::{Form, Section};
use crate::geometry::segment_tree::SegmentTree;
use crate::geometry::{Point, between, distance, minus, moved, times, turn};
use crate::model::Segment;
use hashbrown::HashMap;

/// A chamfer leans by 45 degrees, and may well be as long as a fillet beside it is round.
const UNDER_A_CHAMFER: f64 = 0.75;
/// Angles, and ratios of lengths, that agree so well do so by design.
const BY_DESIGN: f64 = 1e-6;

/// A curve of one edge has no node to tell an arc from a line. It is suspect if its ends lie on the circle of
/// some arc, if it would round off the corner between two longer lines, or if it would leave its neighbour
/// smoothly with the radius of some arc, as a trimmed fillet does. Returns as [`super::sampled::find`] does.
pub(super) fn find_arc(sections: &[Section]) -> Option<(Point, f64)> {
    let bare = sections.iter().filter(|section| section.is_drawn());
    let bare: Vec<[Sample; 2]> = bare.filter_map(|section| section.samples[..].try_into().ok()).collect();
    let circles: Vec<_> = sections.iter().filter_map(Circle::of).collect();
    let mut radii: Vec<_> = circles.iter().map(|circle| circle.radius).collect();
    radii.sort_by(f64::total_cmp);
    let leaving = leaving(sections);
    // The angle from each neighbour's way in to the edge, and whether that neighbour has more edges than one.
    let leans = |[from, to]: [Sample; 2], most: f64| {
        let lean = move |&(way_out, is_long): &(Point, bool)| {
            (turn(times(-1.0, way_out), minus(to.point, from.point)), is_long)
        };
        let neighbours = leaving.get(&from.node).into_iter().flatten().take(8);
        neighbours.map(lean).filter(move |(lean, _)| (GENTLE.start..most).contains(&lean.abs()))
    };
    let is_alike = |one: f64, other: f64| (one - other).abs() < BY_DESIGN;
    let rounds = |[a, b]: [Sample; 2]| {
        // Between single edges, any side of a regular polygon would do so.
        let long = |ends| leans(ends, 0.5 * GENTLE.end).filter_map(|(lean, is_long)| is_long.then_some(lean));
        long([a, b]).find(|&lean| long([b, a]).any(|other| is_alike(lean, -other)))
    };
    let repeats = |[a, b]: [Sample; 2]| {
        let both = [[a, b], [b, a]].into_iter().flat_map(|ends| leans(ends, UNDER_A_CHAMFER));
        both.map(|(lean, _)| lean).find(|lean| {
            let own = 0.5 * distance(a.point, b.point) / libm::sin(lean.abs());
            let next = radii.partition_point(|&other| other < own && !is_alike(other / own, 1.0));
            radii.get(next).is_some_and(|&other| is_alike(other / own, 1.0))
        })
    };
    let chords: Vec<_> = bare.iter().map(|ends| ends.map(|end| end.point)).collect();
    let smooth = bare.iter().zip(&chords);
    let smooth =
        smooth.filter_map(|(&ends, &chord)| Some((chord, 2.0 * rounds(ends).or_else(|| repeats(ends))?)));
    let tree = SegmentTree::new(chords.iter().copied(), &|_| 0.0);
    let on_circles = circles.iter().flat_map(|circle| {
        let near = tree.near(circle.cover()).map(|index| chords[index]);
        near.filter_map(|chord| Some((chord, circle.gentle_turn(chord)?)))
    });
    let suspects = smooth.chain(on_circles).map(|([a, b], turn)| (between(a, b, 0.5), share(turn)));
    suspects.max_by(|a, b| a.1.total_cmp(&b.1))
}

/// The directions in which the sections leave each node, and whether each has more edges than one.
fn leaving(sections: &[Section]) -> HashMap<Option<u32>, Vec<(Point, bool)>> {
    let mut leaving = HashMap::<_, Vec<_>>::new();
    for section in sections {
        let last = section.samples.len() - 1;
        for (end, next, way) in [(0, 1, 1.0), (last, last - 1, -1.0)] {
            let curvature = if let Form::Circle(curvature) = section.form { way * curvature } else { 0.0 };
            let segment = Segment::on_circle([end, next].map(|k| section.samples[k].point), curvature);
            leaving.entry(section.samples[end].node).or_default().push((segment.velocity(0.0), last > 1));
        }
    }
    leaving
}

struct Circle {
    centre: Point,
    radius: f64,
}

impl Circle {
    fn of(section: &Section) -> Option<Self> {
        let Form::Circle(curvature) = section.form else { return None };
        let arc = Segment::on_circle([0, 1].map(|k| section.samples[k].point), curvature);
        Some(Self { centre: centre_of(&arc, curvature), radius: curvature.abs().recip() })
    }

    /// An anticlockwise triangle around it.
    fn cover(&self) -> [Point; 3] {
        [[-2.0, -1.5], [2.0, -1.5], [0.0, 3.0]].map(|corner| moved(self.centre, corner, self.radius))
    }

    /// How far it turns along the edge, if that is a chord, and short enough to be all of a meshed arc.
    fn gentle_turn(&self, ends: [Point; 2]) -> Option<f64> {
        let length = distance(ends[0], ends[1]);
        let is_on = |end: &Point| (distance(*end, self.centre) - self.radius).abs() < BY_DESIGN * length;
        let turn = ends.iter().all(is_on).then(|| Segment::on_circle(ends, self.radius.recip()).turn());
        turn.filter(|turn| GENTLE.contains(turn))
    }
}

/// The curve of one edge whose box shows most clearly that it is not straight. Returns as [`super::sampled::find`] does.
pub(super) fn find_bulge(chains: &[Chain]) -> Option<(Point, f64)> {
    let bulge = |chain: &Chain| match chain.verdict {
        // An arc's height is an eighth of its turn times its length.
        Some(Verdict::Bulge(height)) => {
            Some((between(chain.samples[0].point, chain.samples[1].point, 0.5), share(8.0 * height).min(1.0)))
        }
        _ => None,
    };
    chains.iter().filter_map(bulge).max_by(|a, b| a.1.total_cmp(&b.1))
}
