//! Finds the curves that were drawn from the nodes that were put on them.
//!
//! `chains` gathers the edges of each curve entity, `sections` cuts a chain at its kinks and tells
//! lines and circles from other curves, `joints` finds where sections continue one another, and
//! `spline` interpolates. `sampled` looks for curves that the file does not declare.

mod chains;
mod drawing;
mod joints;
mod sampled;
mod sections;
mod spline;

use crate::diagnostic::{Spot, Warning};
use crate::geometry::{corners, signed_area, undirected};
use crate::model::{CurvedEdge, Model, SmoothCurve, Walls};
pub(super) use drawing::{Drawing, Entity};
use hashbrown::{HashMap, HashSet};
use sections::{Form, Section};

/// Gives the model its curves, and the warnings about them.
pub(super) fn follow(mut model: Model, drawing: &Drawing, lines: &[[u32; 2]]) -> Model {
    let walls = Walls::of(&model);
    let chains = chains::of(&model, &walls, drawing, lines);
    let mut sections: Vec<_> = chains.iter().flat_map(Section::all_of).collect();
    let segments = joints::settle(&mut sections);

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
    let sharp = sections.iter().find_map(Section::doubtful_corner).map(|point| Warning::SharpTurn(at(point)));
    let sampled = sampled::find(&model, &walls, &declared)
        .map(|(point, share)| Warning::Sampled { spot: at(point), share });
    // Higher-order elements would show an arc.
    let bare = sampled::find_bare_arc(&sections).filter(|_| drawing.inner.is_empty());
    let bare = bare.map(|(point, share)| Warning::BareArc { spot: at(point), share });
    let warnings = [sharp, sampled, bare];
    model.curve_warnings = warnings.iter().flatten().count();
    model.warnings.extend(warnings.iter().flatten().map(Warning::to_string));
    let model = model.with_curves(curves);
    if model.curves.is_empty() { model } else { model.unfolded(&walls) }
}
