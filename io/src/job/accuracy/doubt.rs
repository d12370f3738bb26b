//! How far each answer moves if the curves that are only interpolated are pushed aside by their doubt, or if the far
//! rim of an open model is let go.

use super::climb::Climb;
use super::flaws::Flaws;
use super::meter::locate;
use crate::job::error::Result;
use crate::job::kernel::{Planner, Run};
use crate::job::options::Kappa;
use crate::job::resolve::{Measure, Problem, Questions};

/// The doubt is measured on this level, where it shows in full, and with this margin.
const LEVEL: u32 = 2;
const SAFETY: f64 = 1.5;
/// The whole doubt would fold the triangle in a cusp, and the change is linear in it.
const SHARE: f64 = 0.125;
/// The algebraic error must be far below the change.
const TOLERANCE: f64 = 1e-11;

/// What the doubts are about.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Doubted {
    Curves,
    Rim,
    CurvesAndRim,
}

/// For each solve and each of its questions; empty if there is nothing to doubt.
pub(crate) fn geometric_doubts(
    planner: &Planner<'_>,
    kappa: Kappa,
    questions: &Questions,
    doubted: Doubted,
) -> Result<Vec<Vec<f64>>> {
    let pushed = planner.problem.model.perturbed(SHARE).filter(|_| doubted != Doubted::Rim);
    let loosened = planner.problem.loosened().filter(|_| doubted != Doubted::Curves);
    let others = [
        pushed.map(|pushed| (planner.problem.on(pushed), SAFETY / SHARE)),
        loosened.map(|loosened| (loosened, SAFETY)),
    ];
    if others.iter().all(Option::is_none) {
        return Ok(Vec::new());
    }
    let mut options = planner.run.options.clone();
    (options.levels, options.accuracy, options.tolerance) = (Some(LEVEL), None, Some(TOLERANCE));
    // With bounds the degree is 2 only for their sake.
    options.degree = options.degree.filter(|_| !options.bounds);
    let values = |problem: &Problem| {
        let run = Run { options: &options, ..planner.run };
        Planner::new(problem, run, planner.limit, planner.grading).plan(kappa, LEVEL, |planned| {
            // A probe on a curve may be outside the perturbed model.
            let probes = locate(&planned).unwrap_or_default();
            planned.with_solver(|driver| {
                let read = |(driven, questions)| {
                    let mut climb = Climb::new(&planned, questions, &probes, &[], &Flaws::default());
                    let _ = driver.solve(driven, &mut |solution| climb.steer(solution))?;
                    Ok(climb.values().collect::<Vec<_>>())
                };
                questions.solves().map(read).collect::<Result<Vec<_>>>()
            })
        })
    };
    let own = values(planner.problem)?;
    let mut doubts: Vec<_> = own.iter().map(|answers| vec![0.0; answers.len()]).collect();
    for (problem, factor) in others.iter().flatten() {
        let asked = questions.solves().flat_map(|(_, questions)| questions).zip(doubts.iter_mut().flatten());
        for ((question, doubt), values) in asked.zip(own.concat().into_iter().zip(values(problem)?.concat()))
        {
            *doubt += match values {
                (Some(own), Some(other)) => factor * (own - other).abs(),
                _ if matches!(question.measure, Measure::Probe(..)) => f64::INFINITY,
                _ => 0.0,
            };
        }
    }
    Ok(doubts)
}
