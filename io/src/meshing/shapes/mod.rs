//! From shapes that cover each other to a model.
//!
//! Each `shape` is drawn by `trace`, and all are arranged as one outline. The `cover` tells which lies on top where, and
//! so what stays `visible`. Only that is arranged again and meshed, so nothing hidden leaves a vertex or a sliver.

mod cover;
mod names;
mod shape;
mod trace;
mod visible;

pub(crate) use shape::Form;
pub use shape::Shape;

use super::arrangement::{Arrangement, Crossing, Piece, Use};
use super::inside::{Areas, Slits};
use super::outline::Link;
use super::triangulation::{Fill, Triangulation};
use super::{extract, gaps, well_shaped};
use crate::diagnostic::{Allowance, Cause, Result, ShapeFault, Task, Warning};
use crate::model::{Dimension, Model, Path, paths};
use cover::Cover;
use hashbrown::HashSet;
use names::Names;
use std::cell::Cell;
use trace::{Traced, trace};
use visible::{Label, Visible};

/// A visible piece, or several of one link in a row.
struct Stretch<'a> {
    ends: [usize; 2],
    turn: f64,
    /// On its left and on its right.
    regions: [Option<usize>; 2],
    label: Label<'a>,
}

pub(crate) fn model(shapes: &[Shape], allowance: Allowance) -> Result<Model> {
    let Traced { outline, points } = trace(shapes)?;
    if !shapes.iter().any(Shape::is_region) {
        return Err(Cause::Shape(ShapeFault::NoRegion).into());
    }
    let vertices = Cell::new(outline.vertices.len());
    allowance.afford_mesh(Task::Triangulate, vertices.get(), vertices.get())?;
    let all = Arrangement::of(&outline, |crossing @ Crossing { links: [one, other], .. }| {
        match one.polygon == other.polygon && shapes[one.polygon].has_area() {
            true => crossing.refuse(),
            false => Ok(allowance.afford(Task::Triangulate, vertices.replace(vertices.get() + 1))?),
        }
    })?;
    let cover = Cover::of(shapes, &all, points.iter().map(|&(_, vertex)| all.merged[vertex]))?;
    let mut visible = Visible::new(shapes);
    let stretch = |(piece, &tops): (&Piece, &[_; 2])| {
        let label = visible.label(&all, piece, tops)?;
        Some(Stretch {
            ends: piece.ends,
            turn: piece.turn,
            regions: tops.map(|top| visible.region(top)),
            label,
        })
    };
    let stretches: Vec<_> = all.pieces.iter().zip(&cover.beside).filter_map(stretch).collect();
    let points = points.iter().zip(&cover.round).filter(|&(&(shape, _), round)| visible.shows(shape, round));
    let points: Vec<_> =
        points.map(|(&(shape, vertex), _)| (&*shapes[shape].name, all.merged[vertex])).collect();
    visible.check()?;

    let kept: HashSet<_> = points.iter().map(|&(_, vertex)| vertex).collect();
    let (stretches, names) = (joined(&stretches, &kept), Names::of(shapes));
    let mut warnings = names
        .lost(shapes, &stretches.iter().flat_map(|stretch| stretch.label.names.iter().copied()).collect());
    let mut model = triangulated(shapes, &all, &stretches, &kept, &names, &mut warnings)?;
    names.give(&mut model, points.iter().map(|&(name, vertex)| (name, all.vertices[vertex])));
    well_shaped(&model, Vec::new(), warnings, allowance)
}

/// Without the vertices where only something hidden crossed, unless they are to be kept.
fn joined<'a>(stretches: &[Stretch<'a>], kept: &HashSet<usize>) -> Vec<Stretch<'a>> {
    let edges: Vec<_> = stretches.iter().map(|stretch| stretch.ends.map(|end| end as u32)).collect();
    let goes_on = |vertex: u32, [one, other]: [usize; 2]| {
        stretches[one].label == stretches[other].label && !kept.contains(&(vertex as usize))
    };
    let join = |path: Path| {
        let turns = path
            .steps()
            .zip(&path.edges)
            .map(|(step, &index)| stretches[index].turn * if step == edges[index] { 1.0 } else { -1.0 });
        let (Stretch { regions: [left, right], label, .. }, is_forward) =
            (&stretches[path.edges[0]], edges[path.edges[0]][0] == path.nodes[0]);
        let regions = if is_forward { [*left, *right] } else { [*right, *left] };
        Stretch {
            ends: path.ends().map(|end| end as usize),
            turn: turns.sum(),
            regions,
            label: label.clone(),
        }
    };
    paths(&edges, goes_on).into_iter().map(join).collect()
}

fn triangulated(
    shapes: &[Shape],
    all: &Arrangement,
    stretches: &[Stretch<'_>],
    kept: &HashSet<usize>,
    names: &Names<'_>,
    warnings: &mut Vec<Warning>,
) -> Result<Model> {
    let mut used: Vec<_> =
        stretches.iter().flat_map(|stretch| stretch.ends).chain(kept.iter().copied()).collect();
    used.sort_unstable();
    used.dedup();
    // Each name of a stretch gets a link, which a crack uses in both directions.
    let (mut links, mut pieces, mut owners) = (Vec::new(), Vec::new(), Vec::new());
    for stretch @ Stretch { ends, turn, label, .. } in stretches {
        let (tags, mut uses) =
            (label.names.iter().map(|name| Some(names.tag(Dimension::Curve, name))), Vec::new());
        for marker in tags.chain(label.names.is_empty().then_some(None)) {
            let directions = [true].into_iter().chain(label.is_crack.then_some(false));
            uses.extend(directions.map(|is_forward| Use { link: links.len(), is_forward }));
            links.push(Link { marker, ..all.links[label.link] });
            owners.push(stretch);
        }
        pieces.push(Piece {
            ends: ends.map(|end| used.partition_point(|&other| other < end)),
            turn: *turn,
            uses,
        });
    }
    let vertices = used.iter().map(|&vertex| all.vertices[vertex]).collect();
    let mut arrangement =
        Arrangement { vertices, pieces, tolerance: all.tolerance, links, merged: Vec::new() };
    arrangement.cut_into_chords()?;
    let owner = |piece: &Piece| owners[piece.uses[0].link];
    let is_rim = |piece: &Piece| {
        owner(piece).regions.contains(&None) && shapes[arrangement.polygon(&piece.uses[0])].is_region()
    };
    warnings.extend(gaps::find(&arrangement, is_rim));

    let mut triangulation = Triangulation::of(&arrangement)?;
    let areas = Areas::of(&triangulation, &arrangement);
    let mut fills = vec![Fill::Outside; areas.count()];
    for (area, region) in
        stretches.iter().zip(&areas.beside).flat_map(|(stretch, sides)| sides.iter().zip(stretch.regions))
    {
        let name = region.map(|shape| Some(&shapes[shape].name).filter(|name| !name.is_empty()));
        fills[*area] = name
            .map_or(Fill::Outside, |name| Fill::Inside(name.map(|name| names.tag(Dimension::Region, name))));
    }
    areas.paint(&mut triangulation, &fills);
    let slits: Slits = (0..arrangement.pieces.len())
        .filter(|&index| owner(&arrangement.pieces[index]).label.is_crack)
        .collect();
    extract::model(&triangulation, &arrangement, &slits)
}
