//! Gives a problem the coarse mesh that it is to be solved on: as read or fitted, curved or straight.

mod fans;
mod logarithms;
mod nests;
mod unresolved;

use super::error::Result;
use super::kernel::{Grading, Planner, Run};
use super::options::{Kappa, Options};
use super::resolve::{self, Painted, Problem, Term};
use crate::diagnostic::Task;
use crate::diagnostic::number::point;
use crate::geometry::{Point, distance};
use crate::meshing::fit::{Datum, DatumKind, Demands, Draft, Fitted, Fitter, Nest, Seam, Unresolved};
use crate::model::{Dimension, Model, Origin, Support, TermKind};
use std::sync::Arc;

/// A geometry kernel leaves points of the axis a rounding error beside it: this share of the model's size.
const AXIS_WIDTH: f64 = 1e-10;

/// A problem on its coarse mesh.
pub(super) struct Prepared {
    pub(super) problem: Problem,
    /// The share of the data that fitting left unresolved, and so a relative doubt of every result.
    pub(super) data_doubt: f64,
    /// Where fitting found a step in the values of a Dirichlet term.
    pub(super) jumps: Vec<Point>,
    /// Kept for bounds, with the model that it was fitted to.
    draft: Option<(Draft, Arc<Model>)>,
}

impl Prepared {
    pub(super) fn as_it_is(problem: Problem) -> Self {
        Self { problem, data_doubt: 0.0, jumps: Vec::new(), draft: None }
    }

    pub(super) fn can_adapt(&self) -> bool {
        self.draft.is_some()
    }

    /// The problem with some triangles refined and some vertices ringed. If that fails, it cannot adapt again.
    pub(super) fn adapted(&mut self, triangles: &[(u32, f64)], nests: &[Nest]) -> Option<Problem> {
        let (mut draft, original) = self.draft.take()?;
        let model = draft.refine(&original, triangles, nests)?;
        self.draft = Some((draft, original));
        Some(self.problem.on(Model { warnings: self.problem.model.warnings.clone(), ..model }))
    }
}

/// The nodes where the data alone make grad u infinite.
pub(super) fn logarithms(problem: &Problem) -> Vec<u32> {
    let painted = Painted::of(problem);
    let fans = fans::fans(&painted).into_iter();
    fans.filter(|fan| logarithms::has_logarithm(&painted, fan)).map(|fan| fan.node).collect()
}

/// Whether a solve fits the mesh. Options that speak of levels count on the mesh as read, which an
/// open model does not have.
pub(super) fn solve_fits(options: &Options) -> bool {
    let counts_levels =
        options.levels.is_some() || options.output_level.is_some() || options.exports_system();
    options.remesh.unwrap_or(!counts_levels || !options.open.is_empty())
}

pub(super) fn prepare(model: &Arc<Model>, run: Run<'_>, fits: bool) -> Result<Prepared> {
    let problem = resolve::problem(shaped(model, run.options, fits), run.options)?;
    if fits { fitted(&problem, run) } else { resolve::paired(problem, run.options).map(Prepared::as_it_is) }
}

fn shaped(model: &Arc<Model>, options: &Options, fits: bool) -> Arc<Model> {
    // Level 0 has no node on a curve but the mesh's own, so its measures are the polygon's.
    let is_curved = options.follow_curves != Some(false) && (fits || options.levels != Some(0));
    let is_kept = is_curved || model.curves.is_empty() && model.curve_warnings == 0;
    let mut model = if is_kept { Arc::clone(model) } else { Arc::new(model.straightened()) };
    if let Some([low, high]) = options.axisymmetric.then(|| model.span()) {
        let is_beside = |point: &Point| point[0] != 0.0 && point[0].abs() < AXIS_WIDTH * distance(low, high);
        if model.points.iter().any(is_beside) {
            Arc::make_mut(&mut model)
                .points
                .iter_mut()
                .filter(|point| is_beside(point))
                .for_each(|point| point[0] = 0.0);
        }
    }
    model
}

fn fitted(problem: &Problem, run: Run<'_>) -> Result<Prepared> {
    run.watcher.tell(format_args!("fitting the mesh"), 0.0);
    let fitter = Fitter::within(&problem.model, &demands(problem), run.heap(), Task::Fit)?;
    let sketch = problem.on(fitter.sketch());
    let (singular, painted) = (graded_vertices(&sketch, run)?, Painted::of(&sketch));
    let nests = nests::nests(&painted, &fans::fans(&painted));
    let varies = |term: &&Term| term.constant.is_none() && term.dimension != Dimension::Point;
    let varying: Vec<_> = problem.terms.iter().filter(varies).collect();
    let data: Vec<_> = varying.iter().map(|term| datum(term)).collect();
    let Fitted { mut model, unresolved, jumps, is_complete, draft } =
        fitter.afforded(fitter.fit(&singular, &nests, &data))?;

    let about_feature = |feature: &Unresolved| unresolved::warning(varying[feature.datum], feature);
    let about_jump = |&at: &Point| {
        format!("Dirichlet data step at {}, so the true energy and the flux there are infinite", point(at))
    };
    let about_shapes = (!is_complete).then(|| {
            "the model has too many fine details to fit well-shaped triangles to all, so the solve may converge slowly"
                .to_owned()
        });
    let warnings =
        unresolved.iter().map(about_feature).chain(jumps.first().map(about_jump)).chain(about_shapes);
    model.warnings.splice(..0, warnings);
    Ok(Prepared {
        problem: problem.on(model),
        data_doubt: unresolved.iter().fold(0.0, |sum, feature| sum + feature.doubt),
        jumps,
        draft: run.options.bounds.then(|| (draft, Arc::clone(&problem.model))),
    })
}

fn datum(term: &Term) -> Datum<'_> {
    let kind = match term.kind {
        TermKind::Dirichlet => DatumKind::Value,
        _ if term.dimension == Dimension::Region => DatumKind::Source,
        _ => DatumKind::Inflow,
    };
    Datum { expression: &term.statement.value, support: term.support, kind }
}

fn demands(problem: &Problem) -> Demands {
    let mut demands = Demands {
        detailed: problem.open.as_ref().map(|open| open.span),
        smooths: true,
        ..Demands::default()
    };
    for term in &problem.terms {
        let group = if let Support::Group(index) = term.support { Some(index) } else { None };
        demands.stated.extend(group);
        if let (TermKind::Periodic { motion, .. }, Some(group)) = (term.kind, group) {
            let tolerance = problem.model.same_place(problem.model.groups[group].edges());
            demands.seams.push(Seam { group, motion, tolerance });
        }
        demands.tensors.extend(term.tensor().map(|tensor| (group, tensor)));
        // The user may have refined for the sake of an expression.
        if term.constant.is_none() && problem.model.origin == Origin::Mesh {
            demands.kept.push(term.support);
        }
    }
    demands
}

/// Where the kernel finds a singularity that is worth grading, whether or not these triangles allow it.
fn graded_vertices(problem: &Problem, run: Run<'_>) -> Result<Vec<Point>> {
    Planner::new(problem, run, run.limit(), Grading::ForRates).plan(Kappa::Auto, 1, |planned| {
        Ok(planned
            .plan
            .corners()
            .filter(|corner| corner.is_worth_grading())
            .map(|corner| corner.position)
            .collect())
    })
}
