//! Finds where sections continue one another, and shapes each with its neighbours' help.
//!
//! The least kink would be a singular vertex, so a joint that may be smooth is made exactly so.
//! So is one that may be square, since a line of symmetry or the axis mirrors it into a smooth one.

use super::extents::PROOF_OF_CIRCLE;
use super::sections::{Form, Section};
use super::spline::{self, Jet};
use crate::geometry::{Point, dot, left_of, minus, moved, norm, times, turn, unit};
use crate::model::Segment;
use hashbrown::HashMap;
use std::f64::consts::FRAC_PI_2;

/// Angles that agree so well do so by design.
const EXACT_ANGLE: f64 = 1e-7;
/// A joint is smooth if it kinks by less than so many times the doubt of its tangents.
const SMOOTH_WITHIN: f64 = 3.0;
/// But never if it kinks by more than this.
const GREATEST_MISMATCH: f64 = 0.35;
/// A coarse curve that misses a right angle by less than so many times what is allowed may yet have one.
const NEAR_MISS: f64 = 2.0;
/// So many samples beyond a smooth joint take part in a spline.
const OVERLAP: usize = 4;
/// A kink inside a drawn curve may be a tight bend, so the tangent beside it is doubted by this angle.
const DOUBT_AT_KINK: f64 = 0.2;
/// Under a mere label, nodes are a spline only if its doubt is under this share of its bulge.
const CREDIBLE_DOUBT: f64 = 0.3;

/// The first or the last end of a section.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct End {
    section: usize,
    is_last: bool,
}

/// The direction in which a section leaves an end, and the doubt of that.
type Heading = (Point, f64);

/// Settles the form of each section, and gives the segments between its samples if it is curved.
/// `unlisted` has the directions in which the walls that are in no section leave each node.
pub(super) fn settle(sections: &mut [Section], unlisted: &HashMap<u32, Vec<Point>>) -> Vec<Vec<Segment>> {
    let mut meeting = HashMap::<_, Vec<_>>::new();
    for end in ends(sections.len()) {
        meeting.entry(node(sections, end)).or_default().push(end);
    }
    // More ends than this meet only in the middle of a pie, where none needs to go on.
    meeting.retain(|_, ends| ends.len() <= 16);
    let others = |sections: &[Section], end: End| {
        meeting.get(&node(sections, end)).into_iter().flatten().copied().filter(move |&other| other != end)
    };

    let mut headings: Vec<_> = sections.iter().map(own_headings).collect();
    let is_confirmed = |index: usize| {
        ends_of(index).into_iter().any(|end| {
            others(sections, end).filter(|other| sections[other.section].form != Form::Spline).any(|other| {
                // A right angle may be a polygon's own; a common tangent may not.
                let period = if sections[index].is_drawn() { FRAC_PI_2 } else { 4.0 * FRAC_PI_2 };
                let kink = kink(&headings, end, other);
                (kink - period * (kink / period).round()).abs() < EXACT_ANGLE
            })
        })
    };
    let is_unproven = |(index, section): (usize, &Section)| {
        matches!(section.form, Form::Circle(_))
            && section.samples.len() < PROOF_OF_CIRCLE
            && !is_confirmed(index)
    };
    let unproven: Vec<_> = sections.iter().enumerate().map(is_unproven).collect();
    for (index, section) in sections.iter_mut().enumerate() {
        if unproven[index] || section.form == Form::Spline {
            section.form =
                if section.is_drawn() || is_credible(section) { Form::Spline } else { Form::Polygon };
            headings[index] = own_headings(section);
        }
    }

    let nearest = |end: End| {
        let doubt = |end: End| headings[end.section][usize::from(end.is_last)].1;
        // A closed curve needs a seam but has no reason to kink there, so it may bend as much as nearby.
        let at_seam = |other: End| match &sections[end.section].samples[..] {
            [a, b, c, ..] if other.section == end.section => {
                turn(minus(b.point, a.point), minus(c.point, b.point)).abs()
            }
            _ => 0.0,
        };
        let fits = |&other: &End| {
            let allowed = (SMOOTH_WITHIN * (doubt(end) + doubt(other))).max(at_seam(other));
            kink(&headings, end, other) <= allowed.min(GREATEST_MISMATCH)
        };
        others(sections, end)
            .filter(fits)
            .min_by(|&a, &b| kink(&headings, end, a).total_cmp(&kink(&headings, end, b)))
    };
    let splines = || ends(sections.len()).filter(|end| sections[end.section].form == Form::Spline);
    let partners: HashMap<_, _> = splines().filter_map(|end| Some((end, nearest(end)?))).collect();
    let square = |end: End| {
        let (own, doubt) = headings[end.section][usize::from(end.is_last)];
        let lines = others(sections, end).filter(|other| sections[other.section].form == Form::Line);
        let lines = lines.map(|other| headings[other.section][usize::from(other.is_last)].0);
        let unlisted =
            node(sections, end).and_then(|node| unlisted.get(&node)).into_iter().flatten().copied();
        let normals =
            lines.chain(unlisted).map(|line| times(dot(left_of(line), own).signum(), left_of(line)));
        let lean = |normal: Point| turn(own, normal).abs();
        let nearest = normals.min_by(|&a, &b| lean(a).total_cmp(&lean(b)))?;
        Some((end, nearest, lean(nearest), doubt))
    };
    let (mut squared, mut nearly_square) = (HashMap::new(), Vec::new());
    for (end, normal, lean, doubt) in splines().filter(|end| !partners.contains_key(end)).filter_map(square) {
        let allowed = (SMOOTH_WITHIN * doubt).min(GREATEST_MISMATCH);
        if lean <= allowed {
            squared.insert(end, (normal, doubt.max(lean)));
        } else if lean > DOUBT_AT_KINK && lean <= NEAR_MISS * allowed {
            nearly_square.push(end);
        }
    }
    let mut jets: Vec<_> =
        (0..sections.len()).map(|index| overlapped_jets(sections, &partners, &squared, index)).collect();
    for (heading, jets) in headings.iter_mut().zip(&jets).filter(|(_, jets)| !jets.is_empty()) {
        *heading = headings_of(jets);
    }
    let smoothed = splines().filter_map(|end| {
        let other = *partners.get(&end)?;
        let [own, theirs] = [end, other].map(|end| headings[end.section][usize::from(end.is_last)].0);
        let share = if partners.get(&other) == Some(&end) { 1.0 } else { 0.0 };
        Some((end, unit(moved(times(share, own), theirs, -1.0))))
    });
    for (end, heading) in smoothed.chain(squared.iter().map(|(&end, &(normal, _))| (end, normal))) {
        let jets = &mut jets[end.section];
        let (k, way) = if end.is_last { (jets.len() - 1, -1.0) } else { (0, 1.0) };
        jets[k].steer(times(way, heading));
    }
    let kinked = splines().filter(|end| sections[end.section].is_kinked[usize::from(end.is_last)]);
    // The curve need not go on as its mirror image, so it keeps the doubt of an end.
    let mirrored = squared.iter().map(|(&end, &(_, doubt))| (end, doubt));
    for (end, doubt) in kinked.map(|end| (end, DOUBT_AT_KINK)).chain(mirrored) {
        let jets = &mut jets[end.section];
        let k = if end.is_last { jets.len() - 1 } else { 0 };
        jets[k].doubt = jets[k].doubt.max(doubt);
    }
    nearly_square.iter().for_each(|end| sections[end.section].is_kinked[usize::from(end.is_last)] = true);
    let segments = |(section, jets): (&Section, Vec<Jet>)| match section.form {
        Form::Spline => spline::segments(&Vec::from_iter(section.points()), &jets),
        _ => section.arcs(),
    };
    sections.iter().zip(jets).map(segments).collect()
}

fn ends_of(section: usize) -> [End; 2] {
    [false, true].map(|is_last| End { section, is_last })
}

fn ends(sections: usize) -> impl Iterator<Item = End> {
    (0..sections).flat_map(ends_of)
}

fn node(sections: &[Section], end: End) -> Option<u32> {
    let samples = &sections[end.section].samples;
    samples[if end.is_last { samples.len() - 1 } else { 0 }].node
}

fn kink(headings: &[[Heading; 2]], one: End, other: End) -> f64 {
    let [one, other] = [one, other].map(|end| headings[end.section][usize::from(end.is_last)].0);
    turn(times(-1.0, one), other).abs()
}

fn own_headings(section: &Section) -> [Heading; 2] {
    let points = Vec::from_iter(section.points());
    let last = points.len() - 1;
    let directions = match section.form {
        Form::Spline => return headings_of(&spline::jets(&points)),
        Form::Line | Form::Polygon => [minus(points[1], points[0]), minus(points[last - 1], points[last])],
        Form::Circle(_) | Form::Ellipse(_) => {
            let arcs = section.arcs();
            [arcs[0].velocity(0.0), times(-1.0, arcs[last - 1].velocity(1.0))]
        }
    };
    directions.map(|direction| (unit(direction), 0.0))
}

fn headings_of(jets: &[Jet]) -> [Heading; 2] {
    let last = jets.len() - 1;
    let doubt = |[end, next]: [usize; 2]| jets[end].doubt.max(jets[next].doubt) + EXACT_ANGLE;
    [(jets[0].tangent, doubt([0, 1])), (times(-1.0, jets[last].tangent), doubt([last, last - 1]))]
}

fn is_credible(section: &Section) -> bool {
    let points = Vec::from_iter(section.points());
    let segments = spline::segments(&points, &spline::jets(&points));
    let doubt: f64 = segments.iter().map(|segment| segment.doubt * norm(segment.chord())).sum();
    let bulge: f64 = segments.iter().map(|segment| segment.bulge().abs()).sum();
    points.len() > PROOF_OF_CIRCLE && doubt < CREDIBLE_DOUBT * bulge
}

/// The jets of a spline, which sees into the splines that continue it, or into its mirror image at a
/// square end. Other sections have none.
fn overlapped_jets(
    sections: &[Section],
    partners: &HashMap<End, End>,
    squared: &HashMap<End, Heading>,
    index: usize,
) -> Vec<Jet> {
    if sections[index].form != Form::Spline {
        return Vec::new();
    }
    let [before, after] =
        ends_of(index).map(|end| match partners.get(&end).map(|other| (&sections[other.section], other)) {
            Some((next, other)) if next.form == Form::Spline && other.is_last => {
                next.points().rev().skip(1).take(OVERLAP).collect()
            }
            Some((next, _)) if next.form == Form::Spline => next.points().skip(1).take(OVERLAP).collect(),
            _ => squared.get(&end).map_or(Vec::new(), |&(normal, _)| mirror_image(sections, end, normal)),
        });
    let points: Vec<_> = before.iter().rev().copied().chain(sections[index].points()).chain(after).collect();
    spline::jets(&points)[before.len()..][..sections[index].samples.len()].to_vec()
}

/// The samples next to an end, from there on, mirrored in the line through it with this normal.
fn mirror_image(sections: &[Section], end: End, normal: Point) -> Vec<Point> {
    let mut points = Vec::from_iter(sections[end.section].points());
    if end.is_last {
        points.reverse();
    }
    let image = |&point: &Point| moved(point, normal, -2.0 * dot(minus(point, points[0]), normal));
    points.iter().skip(1).take(OVERLAP).map(image).collect()
}
