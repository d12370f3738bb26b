//! What firmware needs beyond the problem to prove bounds: a grading for each point, and the conjugate problem.

use crate::job::bounds::{Conjugate, kappas, reason};
use crate::job::error::{Cause, Error, Result};
use crate::job::kernel::{Buffer, Planned, Planner, bytes_of};
use crate::job::options::{Kappa, Key};
use crate::model::Support;
use crate::write::{Constants, EmbeddedPlan, EmbeddedTerm};
use kondra_core::{Bounded, Group, Plan, Problem, Prover, Real, Refusal};

fn refused(planner: &Planner<'_>, refusal: Refusal) -> Error {
    Cause::NoEmbeddedBounds(reason(refusal), planner.run.options.spelled(Key::Bounds)).into()
}

pub(super) fn grade(planner: &mut Planner<'_>, kappa: Kappa) -> Result<()> {
    planner.kernel_problem(kappa, 0).can_be_bounded().map_err(|refusal| refused(planner, refusal))?;
    planner.kappas =
        planner.plan(kappa, 1, |planned| Ok(kappas(planned.plan.corners(), &planner.problem.model)))?;
    Ok(())
}

/// Gives the constants their conjugate, once a bound has been proved with it here.
pub(super) fn add<'a>(
    planned: &Planned<'_>,
    conjugate: &'a Conjugate,
    constants: &mut Constants<'a>,
) -> Result<()> {
    let (planner, levels) = (planned.planner, constants.levels);
    let (problem, degree) = (planner.kernel_problem(planned.kappa, levels), planner.run.options.degree());
    let double = conjugate.with(
        &planner.kappas,
        degree,
        |x| x,
        |other| {
            with_plan(&other.levels(levels), |plan| {
                let words = Prover::words(&problem, &planned.plan.census(), &plan.census());
                planner.limit.check(0, |_| bytes_of(words))?;
                let found = Prover::new(&problem, &planned.plan, plan)
                    .find(Bounded::Integral(Group::DOMAIN), Buffer::new(words)?.words());
                found.map(drop).map_err(|refusal| refused(planner, refusal))
            })
        },
    )?;
    let single = constants.single.as_ref().map(|_| {
        conjugate.with(
            &planner.kappas,
            degree,
            |x| x as f32,
            |other| with_plan(&other.levels(levels), |_| Ok(())),
        )
    });
    let term = |(index, &(kind, value))| EmbeddedTerm {
        kind,
        support: Support::Group(index),
        constant: Some(value),
        description: "Of the conjugate problem".into(),
    };
    constants.conjugate = Some(Box::new(Constants {
        model: &conjugate.model,
        statements: Vec::new(),
        terms: conjugate.terms.iter().enumerate().map(term).collect(),
        kappa: None,
        kappas: conjugate.kappas(&planner.kappas),
        single: single.transpose()?,
        double,
        conjugate: None,
        ..*constants
    }));
    Ok(())
}

fn with_plan<T: Real>(
    problem: &Problem<'_, T>,
    then: impl FnOnce(&Plan<'_, T>) -> Result<()>,
) -> Result<EmbeddedPlan> {
    let mut buffer = Buffer::new(Plan::words(problem))?;
    let plan = Plan::new(problem, &mut buffer.workspace()).map_err(Cause::Kernel)?;
    then(&plan).map(|()| EmbeddedPlan::new(&plan, problem))
}
