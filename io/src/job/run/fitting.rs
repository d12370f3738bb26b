//! Gives a job the coarse mesh that it is to be solved on: as read or fitted, curved or straight.

use super::breaks::breaks;
use super::groups::Place;
use super::memory::Limit;
use super::session::Session;
use super::terms::{Resolved, resolve};
use crate::fit::{Brief, Datum, DatumKind, Fitted, Fitter, Support, Unresolved};
use crate::geometry::{Point, distance};
use crate::job::error::Result;
use crate::job::statement::Subject;
use crate::job::{Depth, Job, Kappa};
use crate::model::{Dimension, Model, Origin};
use crate::report::number::point;
use std::sync::Arc;
use std::time::Instant;

/// As a share of the model's size.
const AXIS_WIDTH: f64 = 1e-10;

impl Job {
    /// Whether a solve fits the mesh. Options that speak of levels count on the mesh as read.
    pub(in crate::job) fn solve_fits(&self) -> bool {
        let files = &self.files;
        let needs_levels = files.level.is_some() || files.matrix.is_some() || files.load.is_some();
        self.remesh.unwrap_or(!needs_levels && !matches!(self.depth, Depth::Levels(_)))
    }

    /// The same job on the coarse mesh that is to be refined.
    pub(in crate::job) fn prepared(&self, fits: bool) -> Result<Self> {
        // Level 0 has no node on a curve but the mesh's own, so its measures are the polygon's.
        let is_curved = self.follows_curves && (fits || self.depth != Depth::Levels(0));
        let is_kept = is_curved || self.model.curves.is_empty() && self.model.curve_warnings == 0;
        let job = if is_kept { self.clone() } else { self.on(self.model.straightened()) };
        let job = job.snapped_to_axis().unwrap_or(job);
        if fits { job.fitted() } else { Ok(job) }
    }

    /// A geometry kernel leaves points of the axis a rounding error beside it.
    fn snapped_to_axis(&self) -> Option<Self> {
        let [low, high] = self.is_axisymmetric.then(|| self.model.span())?;
        let is_beside = |point: &Point| point[0] != 0.0 && point[0].abs() < AXIS_WIDTH * distance(low, high);
        let mut model = self.model.points.iter().any(is_beside).then(|| Model::clone(&self.model))?;
        model.points.iter_mut().filter(|point| is_beside(point)).for_each(|point| point[0] = 0.0);
        Some(self.on(model))
    }

    fn on(&self, model: Model) -> Self {
        Self { model: Arc::new(model), ..self.clone() }
    }

    fn fitted(&self) -> Result<Self> {
        let start = Instant::now();
        self.watcher.tell(format_args!("fitting the mesh"), 0.0);
        let resolved = resolve(self)?;
        let fitter = Fitter::new(&self.model, &self.brief(&resolved));
        let singular = self.on(fitter.sketch()).graded_vertices()?;
        let varies =
            |one: &&Resolved<'_>| one.constant.is_none() && one.place.dimension() != Dimension::Point;
        let varying: Vec<_> = resolved.iter().filter(varies).collect();
        let data: Vec<_> = varying.iter().map(|one| self.datum(one)).collect();
        let Fitted { mut model, unresolved, jumps, is_complete } =
            fitter.fit(&singular, &breaks(&self.model, &resolved), &data);

        let about_feature = |feature: &Unresolved| {
            format!(
                "{} varies at {} faster than the mesh can follow, so about {:.0e} of it is in doubt, which the ± \
                 includes; if it steps there, draw that line or point in the model",
                varying[feature.datum].describe(),
                point(feature.at),
                feature.doubt
            )
        };
        let about_jump = |&at: &Point| {
            format!(
                "Dirichlet data step at {}, so the true energy and the flux there are infinite",
                point(at)
            )
        };
        let about_shapes = (!is_complete).then(|| {
            "the model has too many fine details to fit well-shaped triangles to all, so the solve may converge slowly"
                .to_owned()
        });
        let warnings =
            unresolved.iter().map(about_feature).chain(jumps.first().map(about_jump)).chain(about_shapes);
        model.warnings.splice(..0, warnings);
        let data_doubt = unresolved.iter().fold(0.0, |sum, feature| sum + feature.doubt);
        Ok(Self { fit_seconds: start.elapsed().as_secs_f64(), data_doubt, ..self.on(model) })
    }

    fn datum<'a>(&self, one: &'a Resolved<'_>) -> Datum<'a> {
        let kind = match one.statement.subject {
            Subject::Dirichlet => DatumKind::Value,
            _ if one.place.is_region() => DatumKind::Source,
            _ => DatumKind::Inflow,
        };
        Datum { expression: &one.statement.value, support: self.support(one.place), kind }
    }

    fn brief(&self, resolved: &[Resolved<'_>]) -> Brief {
        let mut brief = Brief::default();
        for one in resolved {
            let support = self.support(one.place);
            let group = if let Support::Group(index) = support { Some(index) } else { None };
            brief.stated.extend(group);
            brief.tensors.extend(one.tensor.map(|tensor| (group, tensor)));
            // The user may have refined for the sake of an expression.
            if one.constant.is_none() && self.model.origin == Origin::Mesh {
                brief.kept.push(support);
            }
        }
        brief
    }

    fn support(&self, place: Place<'_>) -> Support {
        match place {
            Place::Domain => Support::Domain,
            Place::Boundary => Support::Boundary,
            Place::Group(group) => Support::Group(
                self.model
                    .groups
                    .partition_point(|other| (other.dimension(), other.tag) < (group.dimension(), group.tag)),
            ),
        }
    }

    /// Where the kernel finds a singularity that is worth grading, if the triangles allow it.
    fn graded_vertices(&self) -> Result<Vec<Point>> {
        const WORTH_GRADING: f64 = 0.9;
        let resolved = resolve(self)?;
        // This plan is small and brief; the solve's own is held to the user's limit.
        Session::new(self, &resolved, Limit::Given(u64::MAX)).plan(Kappa::Auto, 1, |planned| {
            let corners = planned.plan.corners();
            let graded = corners.filter(|corner| corner.kappa < 0.5 || corner.exponent < WORTH_GRADING);
            Ok(graded.map(|corner| corner.position).collect())
        })
    }
}
