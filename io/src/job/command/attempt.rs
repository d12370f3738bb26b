//! Solves on one model, as far as the options ask.

use super::outputs::Outputs;
use super::warnings;
use crate::job::accuracy::{Climb, Doubted, Flaws, geometric_doubts, locate};
use crate::job::bounds::{Proof, prove};
use crate::job::error::{Cause, Error, Inaccuracy, Result};
use crate::job::input::Input;
use crate::job::kernel::{Driver, ESTIMATING_LEVEL, Grading, Planned, Planner, Run};
use crate::job::prepare::{prepare, solve_fits};
use crate::job::resolve::{self, Problem, Questions, Term, only_kappa};
use crate::report::{Answer, OwnedSolution, Probed, Report, Seconds, Topic};
use crate::write::{LinearSystem, Solved};
use kondra_core::{Place, Solution};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

/// What a solve knows before it plans.
pub(super) struct Attempt<'a> {
    input: &'a Input,
    outputs: &'a Outputs,
    questions: Questions,
    flaws: Flaws,
    /// Present if bounds are asked for.
    proof: Option<Proof>,
    start: Instant,
    /// Whether a drawing can be meshed again, if its curves limit the results.
    may_refine: bool,
}

pub(super) enum Outcome {
    Found(Box<Found>),
    /// The doubt about the curves is so many times too large.
    NeedsFinerCurves(f64),
}

/// The results of a solve in which CG has converged.
pub(super) struct Found {
    pub(super) report: Report,
    pub(super) problem: Problem,
    pub(super) missed: Option<Inaccuracy>,
    /// Present if it is to be written.
    pub(super) system: Option<LinearSystem>,
}

/// What the solves for all terminals and for the data have given.
struct Climbed {
    report: Report,
    missed: Option<Inaccuracy>,
    /// Why CG did not converge.
    failure: Option<Cause>,
    excess_of_curves: f64,
    /// That of the last solve.
    level: u32,
}

impl Attempt<'_> {
    pub(super) fn run(input: &Input, run: Run<'_>, outputs: &Outputs, may_refine: bool) -> Result<Outcome> {
        let (options, start) = (run.options, Instant::now());
        let (kappa, fits) = (only_kappa(options)?, solve_fits(options));
        let mut prepared = prepare(&input.model, run, fits)?;
        let mut questions = resolve::questions(&prepared.problem, options)?;
        let proof = options
            .bounds
            .then(|| prove(&mut prepared, &questions, kappa, run, outputs.shows_gap()))
            .transpose()?;
        if let Some(proof) = &proof {
            if may_refine && proof.excess_of_curves > 1.0 {
                return Ok(Outcome::NeedsFinerCurves(proof.excess_of_curves));
            }
            questions.settle(&proof.intervals);
        }
        let attempt = Attempt {
            input,
            outputs,
            questions,
            flaws: Flaws::of(&prepared, options),
            proof,
            start,
            may_refine,
        };
        let fewest = if fits { ESTIMATING_LEVEL } else { 0 };
        Planner::new(&prepared.problem, run, run.limit(), Grading::of_solve(options)).plan_depth(
            kappa,
            fewest,
            |planned| attempt.within_memory(planned),
        )
    }

    /// For an accuracy, it plans for the highest level that fits. A level that is there only for the
    /// estimate's sake is given up if it does not.
    fn within_memory(&self, planned: Planned<'_>) -> Result<Outcome> {
        let (limit, options) = (planned.planner.limit, planned.planner.run.options);
        let has_accuracy = options.accuracy.is_some();
        let need = |level| planned.bytes(level).saturating_add(self.outputs.bytes(&planned, level));
        let mut levels = match planned.plan.levels() {
            _ if has_accuracy => limit.highest(u32::MAX, need).unwrap_or(0),
            most if options.levels.is_none() => {
                limit.highest(most + 1, need).unwrap_or(0).max(planned.default_level())
            }
            given => given,
        };
        limit.check(levels, need)?;
        self.outputs.check(
            &planned.planner.problem.model,
            &planned.plan,
            levels.min(planned.plan.levels()),
        )?;
        loop {
            match planned.at_level(levels, |planned| self.solve(&planned)) {
                // The system has less than the limit promised.
                Err(error) if error.is_refused_allocation() && has_accuracy && levels > 0 => levels -= 1,
                outcome => return outcome,
            }
        }
    }

    fn solve(&self, planned: &Planned<'_>) -> Result<Outcome> {
        let (problem, options) = (planned.planner.problem, planned.planner.run.options);
        let (probes, doubts) =
            (locate(planned)?, geometric_doubts(planned, &self.questions, Doubted::CurvesAndRim)?);
        // Zeros would show nothing. But the system that is written is for the stated data.
        let driven = options.terminals.first().filter(|_| problem.has_no_data() && !options.exports_system());
        let climb =
            |driver: &mut Driver<'_, '_>| self.climb(planned, driver, &probes, &doubts, driven.is_some());
        let keep = |climbed: Climbed, values: &[f64]| {
            let values =
                self.outputs.needs_solution().then(|| values[..planned.plan.values(climbed.level)].to_vec());
            (climbed, values)
        };
        let (Climbed { mut report, missed, failure, excess_of_curves, level }, values) =
            planned.keeping(climb, keep)?;
        if self.may_refine && excess_of_curves > 1.0 && failure.is_none() {
            return Ok(Outcome::NeedsFinerCurves(excess_of_curves));
        }
        report.solution = values.map(|values| {
            let solved = Arc::new(Solved {
                model: Arc::clone(&problem.model),
                drawn: problem.drawn(),
                plan: planned.plan.contents().collect::<Box<_>>().into(),
                values,
                level,
                is_quadratic: options.degree() == 2,
                is_converged: report.is_converged,
                tensors: problem.terms.iter().map(Term::tensor).collect(),
                inlets: problem.inlets(),
                is_axisymmetric: problem.is_axisymmetric,
                driven: driven.cloned(),
                gaps: self.proof.as_ref().map_or_else(Vec::new, |proof| proof.field.clone()),
                locator: OnceLock::new(),
            });
            OwnedSolution { solved, presentation: self.outputs.presentation.clone() }
        });
        if let Some(cause) = failure {
            return Err(Error::from(cause).with_report(report));
        }
        let assemble = |planned: Planned<'_>| {
            LinearSystem::assemble(&planned.plan).map_err(|error| planned.planner.explain(error))
        };
        let system = options.exports_system().then(|| planned.at_level(level, assemble)).transpose()?;
        Ok(Outcome::Found(Box::new(Found { report, problem: problem.clone(), missed, system })))
    }

    /// The solution that is to be kept comes last: that for the data, or for the first terminal.
    fn climb(
        &self,
        planned: &Planned<'_>,
        driver: &mut Driver<'_, '_>,
        probes: &[Place],
        doubts: &[Vec<f64>],
        keeps_terminal: bool,
    ) -> Result<Climbed> {
        let options = planned.planner.run.options;
        let proven = self.proof.as_ref().and_then(|proof| proof.level).filter(|_| options.accuracy.is_some());
        let mut solves: Vec<_> = self.questions.solves().enumerate().collect();
        solves.rotate_left(usize::from(keeps_terminal));
        let (mut columns, mut main) = (vec![Vec::new(); solves.len() - 1], None);
        let (mut missed, mut failure) = (self.proof.as_ref().and_then(|proof| proof.missed.clone()), None);
        let (mut excess_of_curves, mut largest, mut level) = (0.0_f64, (0, 0), 0);
        for (index, (driven, questions)) in solves {
            let mut climb = Climb::new(
                planned,
                questions,
                probes,
                doubts.get(index).map_or(&[], Vec::as_slice),
                &self.flaws,
            )
            .reaching(proven.map(|level| level.max(ESTIMATING_LEVEL)));
            let solution = driver.solve(driven, &mut |solution| climb.steer(solution))?;
            (failure, level) = (failure.or(planned.failure(&solution)), solution.level());
            match columns.get_mut(index) {
                Some(column) => column.extend(climb.answers()),
                None => {
                    let report =
                        main.insert(self.report(planned, &solution, probes, climb.answers().collect()));
                    report.true_error =
                        failure.is_none().then(|| planned.true_error(&solution)).transpose()?.flatten();
                }
            }
            excess_of_curves = excess_of_curves.max(climb.excess_of_curves());
            (missed, largest) = (missed.or(climb.missed), largest.max((level, solution.iterations())));
        }
        let mut report = main.expect("the data are solved for");
        report.answers.splice(..0, columns.concat());
        (report.level, report.iterations) = largest;
        (report.size, report.workspace_bytes) =
            (planned.plan.census().size(report.level), planned.bytes(report.level));
        if let Some(proof) = &self.proof {
            report.add_bounds(&proof.intervals, planned.planner.problem.model.curves.is_empty());
            report.warnings.extend(proof.warnings.iter().cloned());
            report.workspace_bytes = report.workspace_bytes.max(proof.bytes);
        }
        (report.is_converged, report.seconds.solve) = (failure.is_none(), self.start.elapsed().as_secs_f64());
        match failure {
            Some(cause @ Cause::Breakdown(_)) => Err(cause.into()),
            failure => Ok(Climbed { report, missed, failure, excess_of_curves, level }),
        }
    }

    fn report(
        &self,
        planned: &Planned<'_>,
        solution: &Solution<'_, f64>,
        probes: &[Place],
        mut answers: Vec<Answer>,
    ) -> Report {
        let (options, mesh) = (planned.planner.run.options, solution.mesh(solution.level()));
        let probes = options.probes.iter().zip(probes);
        let probes: Vec<_> = probes.map(|(&at, place)| Probed { at, found: mesh.probe_at(place) }).collect();
        // A level's own values are those of its elements, as in the files, and not the recovered ones.
        for answer in &mut answers {
            answer.value = match answer.topic {
                Topic::Min => Some(solution.min()),
                Topic::Max => Some(solution.max()),
                Topic::Probe(index) => Some(probes[index].found.value),
                Topic::Slope(index, axis) => Some(probes[index].found.gradient[axis]),
                _ => answer.value,
            };
        }
        let mut warnings = warnings::about_problem(planned);
        warnings.extend(warnings::about_rate(planned).filter(|_| solution.level() > 0));
        warnings.extend(warnings::about_solution(solution));
        warnings.extend(answers.iter().filter_map(warnings::about_answer));
        let setting = planned.setting();
        let area = if planned.planner.problem.open.is_some() { setting.area() } else { mesh.area() };
        Report {
            setting,
            level: solution.level(),
            degree: options.degree(),
            size: solution.size(),
            area,
            answers,
            is_proved: None,
            probes,
            terminals: options.terminals.clone(),
            true_error: None,
            iterations: solution.iterations(),
            is_converged: false,
            workspace_bytes: planned.bytes(solution.level()),
            seconds: Seconds { read: self.input.seconds, solve: 0.0, write: 0.0 },
            solution: None,
            field: None,
            written: Vec::new(),
            warnings,
        }
    }
}
