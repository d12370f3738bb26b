//! From an outline to a small, well-shaped mesh.
//!
//! A reader gives an `outline`. `graph` joins its edges, `triangulation` fills a box round them, `inside`
//! decides which faces count, `extract` makes a model of those, and `fit` shapes its triangles.

mod extract;
pub(crate) mod fit;
mod gaps;
mod graph;
mod inside;
pub(crate) mod nesting;
pub(crate) mod outline;
mod triangulation;

use crate::diagnostic::{Result, Warning, worded};
use crate::model::{Model, Origin, Support};
use fit::{Demands, Fitter};
use graph::Graph;
use outline::Outline;
use triangulation::Triangulation;

/// Arcs are first cut into chords of so many degrees. Chords may cross where their arcs do not, and
/// shorter ones then help.
const CHORD_DEGREES: [f64; 4] = [15.0, 3.75, 0.75, 0.15];

pub(crate) fn triangulate(mut outline: Outline) -> Result<Model> {
    let mut warnings = std::mem::take(&mut outline.warnings);
    let attempt = |step: f64| chords(&outline.with_arcs_cut(step.to_radians())?);
    let (model, more) = match outline.has_arcs() {
        true => CHORD_DEGREES[1..]
            .iter()
            .fold(attempt(CHORD_DEGREES[0]), |done, &step| done.or_else(|_| attempt(step))),
        false => chords(&outline),
    }?;
    // The user's own vertices stay.
    let kept = if outline.has_arcs() { Vec::new() } else { vec![Support::Domain] };
    let fitted = Fitter::new(&model, &Demands { kept, ..Demands::default() }).fit(&[], &[], &[]);
    warnings.extend(more.into_iter().chain((!fitted.is_complete).then_some(Warning::ThinTriangles)));
    Ok(Model { origin: Origin::Outline, warnings: worded(&warnings), ..fitted.model })
}

fn chords(outline: &Outline) -> Result<(Model, Vec<Warning>)> {
    let graph = Graph::of(outline)?;
    let mut warnings = Vec::from_iter(gaps::find(&graph));
    let mut triangulation = Triangulation::of(&graph)?;
    let slits = inside::fill(&mut triangulation, &graph, outline.seeds.as_ref(), &mut warnings)?;
    Ok((extract::model(&triangulation, &graph, &slits)?, warnings))
}
