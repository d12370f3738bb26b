//! Finds the curves that were drawn from the nodes that were put on them.
//!
//! `chains` gathers the edges of each curve entity, `extents` reads its box, `sections` cuts a chain at
//! its kinks and tells lines, circles and ellipses from other curves, `joints` finds where sections
//! continue one another, and `spline` interpolates. `sampled` looks for curves that the file does not declare,
//! and `bare` for arcs of one edge.

mod bare;
mod chains;
mod drawing;
mod extents;
mod joints;
mod sampled;
mod sections;
mod spline;

use crate::diagnostic::{Spot, Warning};
use crate::geometry::{Point, corners, curvature, signed_area, undirected, unit};
use crate::model::{CurvedEdge, Model, SmoothCurve, Walls};
use chains::{Chain, Sample};
pub(super) use drawing::{Drawing, Entity, Extent};
use hashbrown::{HashMap, HashSet};
use sections::{Form, Section};

/// Gives the model its curves, and the warnings about them.
pub(super) fn follow(mut model: Model, drawing: &Drawing, lines: &[[u32; 2]]) -> Model {
    let walls = Walls::of(&model);
    let chains = chains::of(&model, &walls, drawing, lines);
    let mut sections: Vec<_> = chains.iter().flat_map(Section::all_of).collect();
    let unlisted = unlisted_walls(&model, &walls, &sections);
    let segments = joints::settle(&mut sections, &unlisted);

    let area = |triangle: u32| signed_area(corners(&model.points, model.triangles[triangle as usize]));
    let room_on_left: HashMap<_, _> =
        walls.sides.iter().map(|side| (side.ends, area(side.triangle))).collect();
    let (mut curves, mut declared) = (Vec::new(), HashSet::new());
    for (section, mut segments) in sections.iter().zip(segments) {
        if section.form != Form::Polygon && (section.is_drawn() || section.form != Form::Line) {
            declared.extend(section.edges().map(|(ends, _)| undirected(ends)));
        }
        if segments.is_empty() {
            continue;
        }
        // The perturbed curve lies outside the domain, or else where there is more room.
        let room = |ends| room_on_left.get(&ends).copied().unwrap_or(f64::INFINITY);
        let lead: f64 = section.edges().map(|([a, b], _)| room([a, b]) - room([b, a])).sum();
        segments.iter_mut().for_each(|segment| segment.doubt *= if lead > 0.0 { 1.0 } else { -1.0 });
        let curve = SmoothCurve::new(segments);
        let curve = |(ends, samples): (_, [usize; 2])| {
            CurvedEdge::of(ends, curve.segment(samples.map(|k| curve.knots()[k])))
        };
        curves.extend(section.edges().filter_map(curve));
    }

    let at = |point| Spot::on(&model.plane, point);
    let sampled = sampled::find(&model, &walls, &declared)
        .map(|(point, share)| Warning::Sampled { spot: at(point), share });
    let sharp = sections.iter().find_map(Section::doubtful_corner);
    let sharp = sharp.or_else(|| undeclared_bend(&chains, &declared).filter(|_| sampled.is_none()));
    let sharp = sharp.map(|point| Warning::SharpTurn(at(point)));
    let find_bare = || bare::find_bulge(&chains).or_else(|| bare::find_arc(&sections));
    let bare = if drawing.shows_arcs() { None } else { find_bare() };
    let bare = bare.map(|(point, share)| Warning::BareArc { spot: at(point), share });
    let warnings = [sharp, sampled, bare];
    model.curve_warnings = warnings.iter().flatten().count();
    model.warnings.extend(warnings.iter().flatten().map(Warning::to_string));
    let model = model.with_curves(curves);
    if model.curves.is_empty() { model } else { model.unfolded(&walls) }
}

/// The directions in which the walls that are in no section leave each node. Format 2.2 lists no axis
/// or line of symmetry unless it is in a group.
fn unlisted_walls(model: &Model, walls: &Walls, sections: &[Section]) -> HashMap<u32, Vec<Point>> {
    let mut leaving = HashMap::<_, Vec<_>>::new();
    let listed: HashSet<_> =
        sections.iter().flat_map(Section::edges).map(|(ends, _)| undirected(ends)).collect();
    for [a, b] in walls.edges().filter(|&edge| !listed.contains(&undirected(edge))) {
        for ends in [[a, b], [b, a]] {
            leaving.entry(ends[0]).or_default().push(unit(model.segment(ends).chord()));
        }
    }
    leaving
}

/// A corner of what may be a smooth curve, and was left a polygon.
fn undeclared_bend(chains: &[Chain], declared: &HashSet<[u32; 2]>) -> Option<Point> {
    let corner = |three: &[Sample]| {
        let is_plain = |k: usize| Some(!declared.contains(&undirected([three[k].node?, three[k + 1].node?])));
        let bends = curvature([0, 1, 2].map(|k| three[k].point)) != 0.0;
        (bends && is_plain(0)? && is_plain(1)?).then_some(three[1].point)
    };
    chains
        .iter()
        .filter(|chain| chain.may_be_smooth())
        .find_map(|chain| chain.samples.windows(3).find_map(corner))
}
