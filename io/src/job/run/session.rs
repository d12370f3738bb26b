//! What all commands share: a checked job, its terms and its threads.
//!
//! `planning`, `solving` and `explain` give a session its other methods.

use super::memory::Limit;
use super::terms::{Resolved, describe_all, resolve};
use crate::job::error::{Cause, Result};
use crate::job::{Depth, Job, Kappa};
use crate::report::Setting;
use kondra_core::{Curve, Mesh, Plan, Problem, Term};
use std::sync::Arc;

pub(super) struct Session<'a> {
    pub(super) job: &'a Job,
    pub(super) resolved: &'a [Resolved<'a>],
    terms: Vec<Term<'a, f64>>,
    curves: Vec<Curve<'a>>,
    pub(super) limit: Limit,
}

/// Checks a job, and runs `work` on its threads.
pub(super) fn with_session<R: Send>(
    job: &Job,
    work: impl FnOnce(&Session<'_>) -> Result<R> + Send,
) -> Result<R> {
    job.check()?;
    let resolved = resolve(job)?;
    let threads = job.threads.map_or(0, |threads| threads.get().min(kondra_core::Settings::MOST_THREADS));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Cause::Threads)?;
    // A thread takes address space as it starts, so what is free is known only once all have run.
    pool.broadcast(|_| ());
    let session = Session::new(job, &resolved, Limit::new(job.max_memory));
    pool.install(|| work(&session))
}

impl Job {
    pub(super) fn wanted_accuracy(&self) -> Option<f64> {
        if let Depth::Accuracy(accuracy) = self.depth { Some(accuracy) } else { None }
    }

    pub(super) fn only_kappa(&self) -> Result<Kappa> {
        match self.kappas[..] {
            [] => Ok(Kappa::Auto),
            [kappa] => Ok(kappa),
            _ => Err(Cause::SeveralKappas.into()),
        }
    }
}

impl<'a> Session<'a> {
    pub(super) fn new(job: &'a Job, resolved: &'a [Resolved<'a>], limit: Limit) -> Self {
        Self {
            job,
            resolved,
            curves: job.model.kernel_curves(),
            terms: resolved.iter().map(Resolved::term).collect(),
            limit,
        }
    }

    pub(super) fn problem(&self, kappa: Kappa, levels: u32) -> Problem<'_, f64> {
        let model = &self.job.model;
        let problem =
            Problem::new(Mesh::new(&model.points, &model.triangles).curves(&self.curves), &self.terms)
                .levels(levels);
        self.configured(problem, kappa)
    }

    pub(super) fn configured<'p, T: kondra_core::Real>(
        &self,
        mut problem: Problem<'p, T>,
        kappa: Kappa,
    ) -> Problem<'p, T> {
        problem = if self.job.is_axisymmetric { problem.axisymmetric() } else { problem };
        problem = if self.job.degree == 2 { problem.quadratic() } else { problem };
        problem = if self.job.seeks_limits { problem.graded_for_limits() } else { problem };
        kappa.fixed().map_or(problem, |kappa| problem.kappa(kappa))
    }

    /// What every report says about the input and the problem.
    pub(super) fn setting(&self, plan: &Plan<'_, f64>) -> Setting {
        Setting::new(
            Arc::clone(&self.job.model),
            self.job.model.files.first().map(AsRef::as_ref),
            describe_all(self.job, self.resolved, plan.floating_parts()),
            plan.corners().collect(),
        )
    }
}
