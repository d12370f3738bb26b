//! Finds the curves that were drawn from the nodes that were put on them.
//!
//! `chains` gathers the edges of each curve entity, `sections` cuts a chain at its kinks and tells
//! lines and circles from other curves, `joints` finds where sections continue one another, and
//! `spline` interpolates. `sampled` looks for curves that the file does not declare.

mod chains;
mod joints;
mod sampled;
mod sections;
mod spline;

use hashbrown::{HashMap, HashSet};

use super::spot;
use crate::geometry::{corners, signed_area, undirected};
use crate::model::{Curve, Model, Track, Walls};
use crate::read::warning::Warning;
use sections::{Form, Section};

/// What a node lies on, unless it lies inside a surface.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::read) enum Entity {
    Point,
    Curve(i64),
}

/// What a file tells of the geometry behind its mesh.
#[derive(Default)]
pub(in crate::read) struct Drawing {
    /// The curve entity of each line element; 0 is none.
    pub(in crate::read) of_lines: Vec<i64>,
    pub(in crate::read) of_nodes: Vec<(u32, Entity)>,
    /// The inner nodes of the higher-order edges that are not straight, from the lower end on.
    inner: HashMap<[u32; 2], Vec<[f64; 3]>>,
}

impl Drawing {
    /// `nodes` are all those of a higher-order edge, in order along it.
    pub(in crate::read) fn add_edge(&mut self, nodes: &[u32], positions: &[[f64; 3]]) {
        let &[first, ref inner @ .., last] = nodes else { return };
        let [a, b] = [first, last].map(|node| positions[node as usize]);
        let noise = 4.0 * crate::geometry::rounding(&[a, b]);
        let is_off_chord = |&node: &u32| {
            let [chord, step] = [b, positions[node as usize]].map(|to| [0, 1, 2].map(|k| to[k] - a[k]));
            let length = chord.iter().fold(0.0, |most: f64, part| most.max(part.abs()));
            let area = |k: usize| chord[k] * step[(k + 1) % 3] - chord[(k + 1) % 3] * step[k];
            (0..3).any(|k| area(k).abs() > length * (noise + 1e-9 * length))
        };
        if inner.iter().any(is_off_chord) {
            let mut inner: Vec<_> = inner.iter().map(|&node| positions[node as usize]).collect();
            if first > last {
                inner.reverse();
            }
            self.inner.insert(undirected([first, last]), inner);
        }
    }

    /// `new_index` keeps the order of the nodes that stay.
    pub(super) fn renumber(&mut self, new_index: &[u32]) {
        self.of_nodes.iter_mut().for_each(|(node, _)| *node = new_index[*node as usize]);
        let renumbered = |(ends, inner): ([u32; 2], _)| (ends.map(|end| new_index[end as usize]), inner);
        self.inner = self.inner.drain().map(renumbered).collect();
    }
}

/// Gives the model its curves, and the warnings about them.
pub(super) fn follow(mut model: Model, drawing: &Drawing, lines: &[[u32; 2]]) -> Model {
    let walls = Walls::of(&model);
    let chains = chains::of(&model, &walls, drawing, lines);
    let mut sections: Vec<_> = chains.iter().flat_map(Section::all_of).collect();
    let strokes = joints::settle(&mut sections);

    let area = |triangle: u32| signed_area(corners(&model.points, model.triangles[triangle as usize]));
    let room_on_left: HashMap<_, _> =
        walls.sides.iter().map(|side| (side.ends, area(side.triangle))).collect();
    let (mut curves, mut declared) = (Vec::new(), HashSet::new());
    for (section, mut strokes) in sections.iter().zip(strokes) {
        if section.form != Form::Polygon && (section.is_drawn() || section.form != Form::Line) {
            declared.extend(section.edges().map(|(ends, _)| undirected(ends)));
        }
        if strokes.is_empty() {
            continue;
        }
        // The rival lies outside the domain, or else where there is more room.
        let room = |ends| room_on_left.get(&ends).copied().unwrap_or(f64::INFINITY);
        let lead: f64 = section.edges().map(|([a, b], _)| room([a, b]) - room([b, a])).sum();
        strokes.iter_mut().for_each(|stroke| stroke.doubt *= if lead > 0.0 { 1.0 } else { -1.0 });
        let track = Track::new(strokes);
        let curve = |(ends, samples): (_, [usize; 2])| {
            Curve::of(ends, track.stroke(samples.map(|k| track.knots()[k])))
        };
        curves.extend(section.edges().filter_map(curve));
    }

    let at = |point| spot(&model.plane, point);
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
