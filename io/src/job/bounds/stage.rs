//! A mesh with its two plans, and the pairs that its solvers make on a level.

use super::conjugate::Conjugate;
use crate::job::error::{Cause, Result};
use crate::job::kernel::{Buffer, Planner, bytes_of};
use crate::job::options::Kappa;
use kondra_core::internal::{Apex, Candidate, Check, Data, Flow, Refusal};
use kondra_core::{Mesh, Plan, Problem, Settings, Solver};

/// What a pair is kept in.
pub(super) struct Values {
    v: Vec<f64>,
    stream: Vec<f64>,
    pub(super) flows: Vec<Flow>,
    potentials: Vec<f64>,
}

impl Values {
    pub(super) fn candidate(&mut self) -> Candidate<'_, f64> {
        Candidate {
            v: &mut self.v,
            stream: &mut self.stream,
            flows: &mut self.flows,
            potentials: &mut self.potentials,
        }
    }
}

/// Sets a candidate for some data to a relative tolerance, and returns the square of its norm.
type Make<'a> =
    dyn FnMut(&mut Check<'_, f64>, &Data<'_>, f64, &mut Candidate<'_, f64>) -> Result<f64, Refusal> + 'a;

/// The check and the solvers of one level.
pub(super) struct Bench<'a, 'c> {
    pub(super) check: Check<'c, f64>,
    make: &'a mut Make<'a>,
    /// How many triangles and terms there are.
    counts: [usize; 2],
}

impl Bench<'_, '_> {
    pub(super) fn flows(&self) -> Vec<Flow> {
        vec![Flow::default(); self.counts[0]]
    }

    /// With the square of v's norm.
    pub(super) fn solve(&mut self, data: &Data<'_>, tolerance: f64) -> Result<(Values, f64), Refusal> {
        let [v, stream] = [(); 2].map(|()| vec![0.0; self.check.values()]);
        let mut values = Values { v, stream, flows: self.flows(), potentials: vec![0.0; self.counts[1]] };
        let energy = (self.make)(&mut self.check, data, tolerance, &mut values.candidate())?;
        Ok((values, energy))
    }
}

pub(super) struct Stage<'a> {
    planner: &'a Planner<'a>,
    problem: Problem<'a, f64>,
    /// The problem's and the conjugate's.
    plans: [Plan<'a, f64>; 2],
    plan_words: usize,
    needs_double: bool,
}

impl Stage<'_> {
    pub(super) fn with<R>(
        planner: &Planner<'_>,
        kappas: &[f64],
        needs_double: bool,
        then: impl FnOnce(&Stage<'_>) -> Result<R>,
    ) -> Result<R> {
        let conjugate = Conjugate::of(planner.problem);
        let (terms, curves) = (conjugate.terms(), conjugate.model.kernel_curves());
        let cut_kappas: Vec<_> = conjugate.points.iter().map(|&point| kappas[point as usize]).collect();
        let mesh = Mesh::new(&conjugate.model.points, &conjugate.model.triangles).curves(&curves);
        let other = Problem::new(mesh, &terms).graded_at(&cut_kappas);
        let other = if planner.run.options.degree() == 2 { other.quadratic() } else { other };
        let problem = planner.kernel_problem(Kappa::Auto, 0).graded_at(kappas);
        let mut buffer = Buffer::new(Plan::words(&problem).saturating_add(Plan::words(&other)))?;
        let mut workspace = buffer.workspace();
        let own = Plan::new(&problem, &mut workspace).map_err(|error| planner.explain(error))?;
        let plans = [own, Plan::new(&other, &mut workspace).map_err(Cause::Kernel)?];
        // Planning touches about a quarter of what it may need.
        let plan_words = (Plan::words(&problem) + Plan::words(&other)) / 4;
        then(&Stage { planner, problem, plans, plan_words, needs_double })
    }

    fn words(&self, level: u32) -> usize {
        let of_plan = |plan: &Plan<'_, f64>| match self.needs_double {
            true => Solver::<f64, f64>::words(&plan.census(), level),
            false => Solver::<f64>::words(&plan.census(), level),
        };
        self.plans.iter().map(of_plan).fold(Check::words(&self.problem), usize::saturating_add)
    }

    /// All the memory that a level takes, with so many pairs at once.
    pub(super) fn bytes(&self, level: u32, pairs: usize) -> u64 {
        let rows = (u64::from(self.planner.run.options.degree()) << level.min(24)) + 1;
        let values =
            (rows * (rows + 1) / 2).saturating_mul(self.planner.problem.model.triangles.len() as u64);
        let blocks = values.saturating_mul((size_of::<f64>() * (2 * pairs + 1)) as u64);
        bytes_of(self.words(level).saturating_add(self.plan_words)).saturating_add(blocks)
    }

    pub(super) fn on_level<R>(
        &self,
        level: u32,
        then: &mut dyn FnMut(Bench<'_, '_>) -> Result<R>,
    ) -> Result<Result<R, Refusal>> {
        let (options, problem) = (self.planner.run.options, self.problem.levels(level));
        let mut apexes = vec![Apex::default(); self.planner.problem.model.triangles.len()];
        self.plans[0].find_apexes(&mut apexes);
        let mut buffer = Buffer::new(self.words(level))?;
        let mut workspace = buffer.workspace();
        let check = match Check::new(&problem, &apexes, &self.planner.problem.sealed(), &mut workspace) {
            Ok(check) => check,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let [Some(own), Some(other)] = self.plans.map(|plan| plan.with_levels(level)) else {
            return Ok(Err(Refusal::Mesh));
        };
        let settings =
            options.max_iterations.map_or(Settings::new(), |bound| Settings::new().max_iterations(bound));
        let (counts, scratch) =
            ([apexes.len(), self.planner.problem.terms.len()], &mut vec![0.0; check.values()]);
        macro_rules! in_precision {
            ($preconditioner:ty) => {{
                let mut solver = |plan| {
                    Solver::<f64, $preconditioner>::new(plan, settings, &mut workspace).map_err(Cause::Kernel)
                };
                let (mut own, mut other) = (solver(&own)?, solver(&other)?);
                let make: &mut Make<'_> = &mut |check, data, tolerance, candidate| {
                    check.solve(data, &mut own, tolerance, candidate)?;
                    check.conjugate(data, &mut other, tolerance, candidate, scratch)
                };
                then(Bench { check, make, counts }).map(Ok)
            }};
        }
        if self.needs_double { in_precision!(f64) } else { in_precision!(f32) }
    }
}
