//! A mesh with its two plans, and the pairs that its solvers make on a level.

use super::conjugate::Conjugate;
use crate::job::error::{Cause, Result};
use crate::job::kernel::{Buffer, Driver, Planned, Planner, bytes_of};
use crate::job::options::Kappa;
use kondra_core::Refusal;
use kondra_core::internal::{Apex, Candidate, Check, Data, Flow};
use kondra_core::{Problem, Solution};

/// What a pair is kept in.
pub(super) struct Values {
    v: Vec<f64>,
    stream: Vec<f64>,
    flows: Vec<Flow>,
    potentials: Vec<f64>,
    /// The square of v's norm, and about that of the gap.
    pub(super) energy: f64,
    pub(super) gap: f64,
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

/// Is shown each of the job's solves on its last level, with its index.
pub(crate) type Take<'a> = &'a mut dyn FnMut(usize, &Solution<'_, f64>);
/// Climbs through the levels of a plan for each solve, and ends with a relative algebraic error.
pub(crate) type Climber<'a> =
    &'a mut dyn FnMut(&Planned<'_>, &mut Driver<'_, '_>, f64, Take<'_>) -> Result<()>;

/// The check and the solvers of one level.
pub(super) struct Bench<'a, 's, 'w, 't, 'x> {
    pub(super) check: Check<'a, f64>,
    planned: &'a Planned<'a>,
    own: &'a mut Driver<'s, 'w>,
    conjugate: &'a mut Driver<'t, 'x>,
}

impl<'a> Bench<'a, '_, '_, '_, '_> {
    pub(super) fn planner(&self) -> &'a Planner<'a> {
        self.planned.planner
    }

    pub(super) fn flows(&self) -> Vec<Flow> {
        vec![Flow::default(); self.planned.planner.problem.model.triangles.len()]
    }

    /// The v of each solve that reaches this level.
    pub(super) fn climb(
        &mut self,
        climber: Climber<'_>,
        tolerance: f64,
        found: &mut [Option<Vec<f64>>],
    ) -> Result<()> {
        climber(self.planned, self.own, tolerance, &mut |index, solution| {
            if solution.level() == self.planned.plan.levels() {
                self.check.take(solution, found[index].insert(vec![0.0; self.check.values()]));
            }
        })
    }

    /// It solves for v too, unless that is given.
    pub(super) fn pair(
        &mut self,
        data: &Data<'_>,
        v: Option<Vec<f64>>,
        tolerance: f64,
    ) -> Result<Values, Refusal> {
        let (is_solved, zeros) = (v.is_some(), || vec![0.0; self.check.values()]);
        let (v, potentials) = (v.unwrap_or_else(zeros), vec![0.0; self.planned.planner.problem.terms.len()]);
        let mut values =
            Values { v, stream: zeros(), flows: self.flows(), potentials, energy: 0.0, gap: 0.0 };
        if !is_solved {
            self.own.solve_for(&mut self.check, data, tolerance, &mut values.candidate())?;
        }
        [values.energy, values.gap] =
            self.conjugate.conjugate(&mut self.check, data, tolerance, &mut values.candidate())?;
        Ok(values)
    }
}

pub(super) struct Stage<'a> {
    problem: Problem<'a, f64>,
    own: Planned<'a>,
    conjugate: Planned<'a>,
}

impl Stage<'_> {
    pub(super) fn with<R>(
        planner: &Planner<'_>,
        kappas: &[f64],
        then: impl FnOnce(&Stage<'_>) -> Result<R>,
    ) -> Result<R> {
        let problem = planner.kernel_problem(Kappa::Auto, 0).graded_at(kappas);
        let kappa = planner.run.options.kappas.first().copied().unwrap_or(Kappa::Auto);
        planner.plan_for(&problem, kappa, 0, &|error| planner.explain(error), |own| {
            let explain = &|error| Cause::Kernel(error).into();
            Conjugate::of(planner.problem).with(
                kappas,
                planner.run.options.degree(),
                |x| x,
                |other| {
                    planner.plan_for(&other, kappa, 0, explain, |conjugate| {
                        then(&Stage { problem, own, conjugate })
                    })
                },
            )
        })
    }

    pub(super) fn triangles(&self) -> usize {
        self.own.planner.problem.model.triangles.len()
    }

    /// All the memory that a level takes, with so many pairs at once.
    pub(super) fn bytes(&self, level: u32, pairs: usize) -> u64 {
        let planner = self.own.planner;
        let rows = (u64::from(planner.run.options.degree()) << level.min(24)) + 1;
        let values = (rows * (rows + 1) / 2).saturating_mul(planner.problem.model.triangles.len() as u64);
        // One more is the conjugate's load, and one the solution that is kept.
        let blocks = values.saturating_mul((size_of::<f64>() * (2 * pairs + 2)) as u64);
        let parts =
            [self.own.bytes(level), self.conjugate.bytes(level), bytes_of(Check::words(&self.problem))];
        parts.into_iter().fold(blocks, u64::saturating_add)
    }

    pub(super) fn on_level<R>(
        &self,
        level: u32,
        then: impl FnOnce(Bench<'_, '_, '_, '_, '_>) -> Result<R>,
    ) -> Result<Result<R, Refusal>> {
        let (planner, problem) = (self.own.planner, self.problem.levels(level));
        let mut apexes = vec![Apex::default(); planner.problem.model.triangles.len()];
        self.own.plan.find_apexes(&mut apexes);
        let mut buffer = Buffer::new(Check::words(&problem))?;
        let check = match Check::new(&problem, &apexes, &planner.problem.sealed(), &mut buffer.workspace()) {
            Ok(check) => check,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let (Some(planned), Some(other)) = (&self.own.with_levels(level), self.conjugate.with_levels(level))
        else {
            return Ok(Err(Refusal::Mesh));
        };
        planned.with_solver(|own| {
            other.with_solver(|conjugate| then(Bench { check, planned, own, conjugate }).map(Ok))
        })
    }
}
