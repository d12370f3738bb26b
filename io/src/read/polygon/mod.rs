//! From an outline to a small, well-shaped mesh.
//!
//! A parser gives an `Outline`. `graph` joins its segments, `canvas` triangulates them, `zones`
//! decides what is inside, `refine` improves the shapes and `extract` makes the model.
//!
//! `refine` defines level 0 of a polygon, which must not change. Arcs and long outlines go to the fitter.

mod canvas;
mod extract;
mod gaps;
mod graph;
mod markers;
mod nesting;
mod outline;
mod point_list;
mod poly;
mod refine;
mod rows;
mod wkt;
mod zones;

use std::path::Path;

use super::Result;
use super::cause::Cause;
use super::error::Place;
use super::warning::{Warning, worded};
use crate::fit::{Brief, Fitter};
use crate::geometry::Point;
use crate::model::{Model, Origin};
use canvas::Canvas;
use graph::Graph;
use outline::{Outline, RingRole};

pub(super) use poly::is_poly;
pub(super) use wkt::is_wkt;

/// With more vertices, `refine` could take quadratic time.
const LONG_OUTLINE: usize = 10_000;

pub(super) fn read_poly(text: &str, path: Option<&Path>) -> Result<Model> {
    let (outline, node_file) = poly::parse(text, path)?;
    let mut model = triangulate(outline)?;
    model.files.extend(node_file);
    markers::mark_boundary(&mut model);
    Ok(model)
}

pub(super) fn read_wkt(text: &str) -> Result<Model> {
    triangulate(wkt::parse(text)?)
}

/// Takes the first reading that is sound, or else gives the fault of the likeliest.
pub(super) fn read_point_list(text: &str) -> Result<Model> {
    let mut outcomes = point_list::parse(text)?.map(|outline| triangulate(outline?));
    let likeliest = outcomes.next().ok_or(Cause::NoArea)?;
    likeliest.or_else(|error| outcomes.find_map(Result::ok).ok_or(error))
}

pub(super) fn from_corners(corners: &[Point]) -> Result<Model> {
    let ring: Vec<_> = corners.iter().copied().zip((1..).map(Place::Corner)).collect();
    let mut outline = Outline::default();
    outline.add_ring(&ring, RingRole::Shell)?;
    triangulate(outline)
}

fn triangulate(mut outline: Outline) -> Result<Model> {
    let warnings = std::mem::take(&mut outline.warnings);
    if !outline.has_arcs() {
        return triangulate_chords(&outline, warnings);
    }
    // Chords may cross where their arcs do not, and shorter ones then help.
    let attempt = |step: f64| triangulate_chords(&outline.with_arcs_cut(step.to_radians())?, Vec::new());
    let mut model =
        [3.75, 0.75, 0.15].into_iter().fold(attempt(15.0), |done, step| done.or_else(|_| attempt(step)))?;
    model.warnings.splice(..0, worded(&warnings));
    Ok(model)
}

fn triangulate_chords(outline: &Outline, mut warnings: Vec<Warning>) -> Result<Model> {
    let graph = Graph::of(outline)?;
    warnings.extend(gaps::find(&graph));
    let mut canvas = Canvas::of(&graph)?;
    let slits = zones::fill(&mut canvas, &graph, outline.seeds.as_ref(), &mut warnings)?;
    refine::open_slits(&mut canvas, &graph, &slits);
    if !outline.has_arcs() && graph.vertices.len() <= LONG_OUTLINE {
        let canvas = refine::refine(canvas, &graph, &mut warnings);
        return extract::model(&canvas, &graph, &slits, &warnings);
    }
    let model = extract::model(&canvas, &graph, &slits, &warnings)?;
    Ok(Model { origin: Origin::Outline, ..Fitter::new(&model, &Brief::default()).fit(&[], &[], &[]).model })
}
