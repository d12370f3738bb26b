//! From an outline to a small, well-shaped mesh.
//!
//! A reader gives an `outline`. Its `arrangement` has a vertex wherever lines and arcs meet, and `chords` stand
//! in for the arcs. `triangulation` fills a box round them, `inside` decides which faces count, `extract` makes
//! a model of those, and `fit` shapes its triangles. `shapes` are outlines that cover each other.
//! An `exterior` goes on beyond a model's open edges.

mod arc;
mod arrangement;
mod chords;
pub(crate) mod exterior;
mod extract;
pub(crate) mod fit;
mod gaps;
mod inside;
pub(crate) mod nesting;
pub(crate) mod outline;
pub(crate) mod shapes;
#[cfg(test)]
mod tests;
mod triangulation;
mod vertices;

use crate::diagnostic::{Allowance, Result, Task, Warning, worded};
use crate::model::{Model, Origin, Support};
use arrangement::{Arrangement, Crossing};
use fit::{Demands, Fitter};
use outline::Outline;
use triangulation::Triangulation;

pub(crate) fn triangulate(mut outline: Outline, allowance: Allowance) -> Result<Model> {
    allowance.afford_mesh(Task::Triangulate, outline.vertices.len(), outline.vertices.len())?;
    let mut warnings = std::mem::take(&mut outline.warnings);
    let mut arrangement = Arrangement::of(&outline, Crossing::refuse)?;
    arrangement.cut_into_chords()?;
    warnings.extend(gaps::find(&arrangement, |piece| piece.uses.len() == 1));
    let mut triangulation = Triangulation::of(&arrangement)?;
    let slits = inside::fill(&mut triangulation, &arrangement, outline.seeds.as_ref(), &mut warnings)?;
    let model = extract::model(&triangulation, &arrangement, &slits)?;
    // The vertices of a polygon are the user's own, and stay.
    let kept = Vec::from_iter(model.curves.is_empty().then_some(Support::Domain));
    well_shaped(&model, kept, warnings, allowance)
}

fn well_shaped(
    model: &Model,
    kept: Vec<Support>,
    mut warnings: Vec<Warning>,
    allowance: Allowance,
) -> Result<Model> {
    let fitter =
        Fitter::within(model, &Demands { kept, ..Demands::default() }, allowance, Task::Triangulate)?;
    let fitted = fitter.afforded(fitter.fit(&[], &[], &[]))?;
    warnings.extend((!fitted.is_complete).then_some(Warning::ThinTriangles));
    Ok(Model { origin: Origin::Outline, warnings: worded(&warnings), ..fitted.model })
}
