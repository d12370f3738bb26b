//! Gives the kernel memory to plan in, and chooses the level to plan for.

use super::explain::explain;
use super::junctions::added_triangles;
use super::memory::{Buffer, Spare, bytes_of};
use super::run::Run;
use crate::diagnostic::number::short;
use crate::diagnostic::{Allowance, listed};
use crate::geometry::bits;
use crate::job::error::{Error, Result};
use crate::job::options::{Kappa, Options};
use crate::job::resolve::Problem;
use crate::model::Part;
use crate::report::Setting;
use hashbrown::HashSet;
use kondra_core::{Curve, Mesh, Plan, Real, Term};
use std::cell::RefCell;
use std::sync::Arc;

/// The default level is the first with so many unknowns.
const DEFAULT_UNKNOWNS: u64 = 100_000;
/// The first level that has an estimate.
pub(crate) const ESTIMATING_LEVEL: u32 = 2;
/// An accuracy seldom takes fewer.
const LEAST_ACCURATE_UNKNOWNS: u64 = 10_000;
/// Where nearly everything is fixed the unknowns might never be enough, so one node in so many counts as one.
const NODES_PER_UNKNOWN: u64 = 16;
/// On a smaller mesh, sharing the planner's memory saves little.
const SHARING_POINTS: usize = 20_000;
/// The words for each triangle, for each point and in all, in which most meshes can be planned.
const USUAL_WORDS: [usize; 3] = [30, 2, 4096];
/// On level 0 the planner's scratch is as large as the solver, so room is left to use it twice: for what
/// both take on well-shaped triangles, and for the factor of the coarsest matrix, of up to 3,000 unknowns.
const SHARED_WORDS: [usize; 3] = [18, 35, 360_000];
/// Bisection keeps the triangles as given beside their parts, so an added one takes more than the others.
const ADDED_WORDS: usize = 36;

/// What the automatic kappa is chosen for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Grading {
    ForRates,
    /// The limits count for more than the rate of any one level.
    ForLimits,
}

impl Grading {
    pub(crate) fn of_solve(options: &Options) -> Self {
        if options.levels.is_none() { Self::ForLimits } else { Self::ForRates }
    }
}

/// A problem in the kernel's terms.
pub(crate) struct Planner<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) run: Run<'a>,
    pub(crate) limit: Allowance,
    pub(crate) grading: Grading,
    /// One for each point, in place of the kernel's own grading; or none.
    pub(crate) kappas: Vec<f64>,
    terms: Vec<Term<'a, f64>>,
    curves: Vec<Curve<'a>>,
}

/// A plan, and the memory that it was given.
#[derive(Clone, Copy)]
pub(crate) struct Planned<'a> {
    pub(crate) planner: &'a Planner<'a>,
    pub(crate) plan: Plan<'a, f64>,
    pub(crate) kappa: Kappa,
    pub(super) bytes: u64,
    /// What of that memory the plan left free, for a solver that fits in.
    pub(super) spare: &'a dyn Spare,
    pub(super) spare_words: usize,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(problem: &'a Problem, run: Run<'a>, limit: Allowance, grading: Grading) -> Self {
        let terms = problem.terms.iter().map(|term| term.to_kernel(&problem.model)).collect();
        Self {
            problem,
            run,
            limit,
            grading,
            kappas: Vec::new(),
            terms,
            curves: problem.model.kernel_curves(),
        }
    }

    pub(crate) fn kernel_problem(&self, kappa: Kappa, levels: u32) -> kondra_core::Problem<'_, f64> {
        self.in_precision(&self.problem.model.points, &self.terms, kappa, levels)
    }

    pub(crate) fn in_precision<'p, T: Real>(
        &'p self,
        points: &'p [[T; 2]],
        terms: &'p [Term<'p, T>],
        kappa: Kappa,
        levels: u32,
    ) -> kondra_core::Problem<'p, T> {
        let mesh = Mesh::new(points, &self.problem.model.triangles).curves(&self.curves);
        let mut problem = kondra_core::Problem::new(mesh, terms).levels(levels).graded_at(&self.kappas);
        problem = if self.problem.is_axisymmetric { problem.axisymmetric() } else { problem };
        problem = if self.run.options.degree() == 2 { problem.quadratic() } else { problem };
        problem = if self.grading == Grading::ForLimits { problem.graded_for_limits() } else { problem };
        kappa.fixed().map_or(problem, |kappa| problem.kappa(kappa))
    }

    /// Puts the kernel's error in the user's words.
    pub(crate) fn explain(&self, error: kondra_core::Error) -> Error {
        explain(error, self.problem, self.run.options)
    }

    /// Plans for `levels`, in a workspace that suits most meshes, or else in the one they ask for.
    pub(crate) fn plan<R>(
        &self,
        kappa: Kappa,
        levels: u32,
        then: impl FnOnce(Planned<'_>) -> Result<R>,
    ) -> Result<R> {
        self.plan_for(&self.kernel_problem(kappa, levels), kappa, levels, &|error| self.explain(error), then)
    }

    /// The same for any problem on these triangles, whose errors `explain` puts in words.
    pub(crate) fn plan_for<R>(
        &self,
        problem: &kondra_core::Problem<'_, f64>,
        kappa: Kappa,
        levels: u32,
        explain: &dyn Fn(kondra_core::Error) -> Error,
        then: impl FnOnce(Planned<'_>) -> Result<R>,
    ) -> Result<R> {
        let (triangles, points) = (self.problem.model.triangles.len(), self.problem.model.points.len());
        let [per_triangle, per_point, fixed] =
            if levels == 0 && points > SHARING_POINTS { SHARED_WORDS } else { USUAL_WORDS };
        let usual = per_triangle * triangles + per_point * points + fixed;
        let bisects = levels > 0 && kappa.fixed() != Some(0.5);
        let likely = usual + if bisects { ADDED_WORDS * added_triangles(self.problem) } else { 0 };
        // A mere guess must not have the job refused.
        let guess = if bytes_of(likely) <= self.limit.bytes() / 2 { likely } else { usual };
        let mut words = Plan::words(problem).min(guess);
        loop {
            self.limit.check(0, |_| bytes_of(words))?;
            let mut buffer = Buffer::new(words)?;
            let mut workspace = buffer.workspace();
            match Plan::new(problem, &mut workspace) {
                Ok(plan) => {
                    let rest = workspace.into_rest();
                    let (spare_words, spare) = (rest.len(), &RefCell::new(rest));
                    return then(Planned {
                        planner: self,
                        plan,
                        kappa,
                        bytes: bytes_of(words),
                        spare,
                        spare_words,
                    });
                }
                Err(kondra_core::Error::Workspace { needed, .. }) if needed > words => {
                    words = needed.min(2 * words)
                }
                Err(error) => return Err(explain(error)),
            }
        }
    }

    /// Plans for the job's levels: those given, the default, or the least that its accuracy may take.
    /// The default is no less than `fewest`.
    pub(crate) fn plan_depth<R>(
        &self,
        kappa: Kappa,
        fewest: u32,
        then: impl Fn(Planned<'_>) -> Result<R>,
    ) -> Result<R> {
        let (unknowns, fewest) = match (self.run.options.levels, self.run.options.accuracy) {
            (Some(levels), _) => return self.plan(kappa, levels, then),
            (_, None) => (DEFAULT_UNKNOWNS, fewest),
            (_, Some(_)) => (LEAST_ACCURATE_UNKNOWNS, ESTIMATING_LEVEL),
        };
        let refined =
            |planned: Planned<'_>| planned.at_level(planned.level_with(unknowns).max(fewest).max(1), &then);
        if fewest > 0 || (self.problem.model.points.len() as u64) < unknowns {
            return self.plan(kappa, 1, refined);
        }
        self.plan(kappa, 0, |planned| match planned.plan.census().size(0).unknowns >= unknowns {
            true => then(planned),
            false => planned.at_level(1, refined),
        })
    }
}

impl Planned<'_> {
    fn level_with(&self, unknowns: u64) -> u32 {
        let size = |level| self.plan.census().size(level);
        (0..)
            .find(|&level| size(level).unknowns.max(size(level).nodes / NODES_PER_UNKNOWN) >= unknowns)
            .unwrap_or(0)
    }

    /// The first level with the default's unknowns, if the plan has it.
    pub(crate) fn default_level(&self) -> u32 {
        self.level_with(DEFAULT_UNKNOWNS).min(self.plan.levels())
    }

    /// `None` if that takes another plan.
    pub(crate) fn with_levels(self, levels: u32) -> Option<Self> {
        Some(Self { plan: self.plan.with_levels(levels)?, ..self })
    }

    pub(crate) fn at_level<R>(self, levels: u32, then: impl FnOnce(Planned<'_>) -> Result<R>) -> Result<R> {
        match self.with_levels(levels) {
            Some(planned) => then(planned),
            None => self.planner.plan(self.kappa, levels, then),
        }
    }

    /// What every report says about the input and the problem.
    pub(crate) fn setting(&self) -> Setting {
        let problem = self.planner.problem;
        let (mut statements, mut corners) =
            (problem.describe(self.plan.floating_parts()), Vec::from_iter(self.plan.corners()));
        let values = self.planner.run.options.values.iter();
        let values: Vec<_> =
            values.map(|parameter| format!("{} = {}", parameter.name, short(parameter.value, 15))).collect();
        statements.extend((!values.is_empty()).then(|| format!("with {}", listed(&values))));
        let Some(Part { model, .. }) = problem.model.part_of(problem.drawn()) else {
            return Setting::new(Arc::clone(&problem.model), statements, corners);
        };
        let drawn: HashSet<_> = model.points.iter().copied().map(bits).collect();
        corners.retain(|corner| drawn.contains(&bits(corner.position)));
        Setting::new(Arc::new(model), statements, corners)
    }
}
