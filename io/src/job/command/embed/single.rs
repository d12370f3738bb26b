//! What becomes of a problem when it is rounded to `f32`.

use crate::diagnostic::number::point;
use crate::geometry::{least_height, signed_area};
use crate::job::error::Result;
use crate::job::kernel::{Buffer, Planned};
use crate::job::resolve::Term;
use crate::model::Model;
use crate::write::EmbeddedPlan;
use kondra_core::Plan;

/// Shares of a triangle's height by which rounding may move its corners.
const NOTICEABLE: f64 = 1e-4;
const RUINOUS: f64 = 1e-2;

/// The plan in `f32`, unless that spoils the problem, and what the user should know.
pub(super) fn plan(planned: &Planned<'_>) -> Result<(Option<EmbeddedPlan>, Option<String>)> {
    let left_out = |reason: String| Ok((None, Some(format!("only f64 is written: {reason}"))));
    let (planner, model) = (planned.planner, &planned.planner.problem.model);
    let is_out_of_range = |value: f64| value != 0.0 && !(value as f32).is_normal();
    let has_extremes =
        |term: &&Term| term.constant.into_iter().chain(term.kind.transfer()).any(is_out_of_range);
    if let Some(one) = planner.problem.terms.iter().find(has_extremes) {
        return left_out(format!("{} is outside the range of f32; choose other units", one.describe()));
    }
    let (blur, at, area) = survey(model);
    if area.into_iter().any(is_out_of_range) {
        return left_out("the triangles' areas are outside the range of f32; choose other units".into());
    }
    let blurred = format!(
        "f32 resolves the triangle at {} only to {blur:.1e} of its height; move the origin into the mesh, or \
         mend thin triangles",
        point(at)
    );
    if blur > RUINOUS {
        return left_out(blurred);
    }

    let points: Vec<_> = model.points.iter().map(|point| point.map(|x| x as f32)).collect();
    let terms: Vec<_> =
        planner.problem.terms.iter().map(|one| one.without_field(model, |x| x as f32)).collect();
    let problem = planner.in_precision(&points, &terms, planned.kappa, planned.plan.levels());
    let mut buffer = Buffer::new(Plan::words(&problem))?;
    match Plan::new(&problem, &mut buffer.workspace()) {
        Ok(plan) => Ok((Some(EmbeddedPlan::new(&plan, &problem)), (blur > NOTICEABLE).then_some(blurred))),
        Err(error) => left_out(format!("in f32, {}", planner.explain(error))),
    }
}

/// The greatest rounding over a triangle's height, where that is, and the least and greatest area.
///
/// Corners that happen to be exact do not help: probes and fields take rounded positions too.
fn survey(model: &Model) -> (f64, [f64; 2], [f64; 2]) {
    let (mut worst, mut at, mut areas) = (0.0, [0.0; 2], [f64::INFINITY, 0.0]);
    for triangle in &model.triangles {
        let corners = triangle.map(|index| model.points[index as usize]);
        let (area, height) = (signed_area(corners), least_height(corners));
        let reach = corners.as_flattened().iter().fold(0.0, |reach, x| x.abs().max(reach));
        let blur = 0.5 * f64::from(f32::EPSILON) * reach / height;
        if blur > worst {
            (worst, at) = (blur, corners[0]);
        }
        areas = [area.min(areas[0]), area.max(areas[1])];
    }
    (worst, at, areas)
}
