//! Solves on one model, as far as the options ask.

use super::outputs::Outputs;
use super::warnings;
use crate::job::accuracy::{Climb, Doubted, Flaws, geometric_doubts, locate};
use crate::job::bounds::{Proof, Take, prove};
use crate::job::error::{Cause, Error, Inaccuracy, Result};
use crate::job::input::Input;
use crate::job::kernel::{Driver, ESTIMATING_LEVEL, Grading, Planned, Planner, Run};
use crate::job::options::Kappa;
use crate::job::prepare::{Prepared, prepare, solve_fits};
use crate::job::resolve::{self, Problem, Questions, Term, only_kappa};
use crate::report::{Answer, OwnedSolution, Probed, Report, Seconds, Topic};
use crate::write::{LinearSystem, Solved};
use kondra_core::{Place, Solution};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

/// What a solve knows before it plans.
#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    input: &'a Input,
    outputs: &'a Outputs,
    questions: &'a Questions,
    flaws: &'a Flaws,
    /// What doubt about the geometry adds to each answer of each solve, if that is known already.
    doubts: Option<&'a [Vec<f64>]>,
    /// Present if bounds have been proved.
    proof: Option<&'a Proof>,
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

/// What a round of bounds asks of a climb.
struct Order<'a> {
    tolerance: f64,
    take: Take<'a>,
}

impl Attempt<'_> {
    pub(super) fn run(input: &Input, run: Run<'_>, outputs: &Outputs, may_refine: bool) -> Result<Outcome> {
        let (options, start) = (run.options, Instant::now());
        let (kappa, fits) = (only_kappa(options)?, solve_fits(options));
        let mut prepared = prepare(&input.model, run, fits)?;
        let (questions, flaws) = (&resolve::questions(&prepared.problem, options)?, &Flaws::of(&prepared));
        let attempt =
            Attempt { input, outputs, questions, flaws, doubts: None, proof: None, start, may_refine };
        if options.bounds {
            attempt.with_bounds(&mut prepared, run, kappa)
        } else {
            attempt.plan(&prepared, run, kappa)
        }
    }

    fn with_bounds(self, prepared: &mut Prepared, run: Run<'_>, kappa: Kappa) -> Result<Outcome> {
        let planner = Planner::new(&prepared.problem, run, run.limit(), Grading::of_solve(run.options));
        let of_curves = geometric_doubts(&planner, kappa, self.questions, Doubted::Curves)?;
        let mut doubts = geometric_doubts(&planner, kappa, self.questions, Doubted::Rim)?;
        doubts.iter_mut().flatten().zip(of_curves.iter().flatten()).for_each(|(sum, part)| *sum += part);
        let attempt = Attempt { doubts: Some(if doubts.is_empty() { &of_curves } else { &doubts }), ..self };

        let (mut last, questions) = (None, &self.questions.without_goals());
        let climber = &mut |planned: &Planned<'_>, driver: &mut Driver<'_, '_>, tolerance, take: Take<'_>| {
            let (mut values, level) = (Vec::new(), planned.plan.levels());
            let take = &mut |index, solution: &Solution<'_, f64>| {
                take(index, solution);
                solution.values().clone_into(&mut values);
            };
            last = None;
            let climbed =
                Attempt { questions, ..attempt }.climb(planned, driver, Some(Order { tolerance, take }))?;
            let fits = planned.planner.limit.check(level, |level| self.outputs.bytes(planned, level)).is_ok();
            last = fits.then(|| self.keeping(planned, climbed, &values));
            Ok(())
        };
        let proof = &prove(
            prepared,
            self.questions,
            kappa,
            run,
            self.outputs.shows_gap(),
            &of_curves.concat(),
            climber,
        )?;
        if self.may_refine && proof.excess_of_curves > 1.0 {
            return Ok(Outcome::NeedsFinerCurves(proof.excess_of_curves));
        }
        let mut questions = self.questions.clone();
        questions.settle(&proof.intervals);
        let attempt = Attempt { questions: &questions, proof: Some(proof), ..attempt };
        match last.filter(|_| proof.has_climbed && !questions.has_goals() && !run.options.exports_system()) {
            Some(climbed) => attempt.finish(climbed, &prepared.problem, None),
            None => attempt.plan(prepared, run, kappa),
        }
    }

    fn plan(&self, prepared: &Prepared, run: Run<'_>, kappa: Kappa) -> Result<Outcome> {
        let options = run.options;
        let fewest = if solve_fits(options) { ESTIMATING_LEVEL } else { 0 };
        Planner::new(&prepared.problem, run, run.limit(), Grading::of_solve(options)).plan_depth(
            kappa,
            fewest,
            |planned| self.within_memory(planned),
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
        let doubted =
            if planned.plan.levels() >= ESTIMATING_LEVEL { Doubted::CurvesAndRim } else { Doubted::Rim };
        let measure = || geometric_doubts(planned.planner, planned.kappa, self.questions, doubted);
        let measured = self.doubts.is_none().then(measure).transpose()?;
        let attempt = Attempt { doubts: self.doubts.or(measured.as_deref()), ..*self };
        let climbed = planned.keeping(
            |driver| attempt.climb(planned, driver, None),
            |climbed, values| self.keeping(planned, climbed, values),
        )?;
        let assemble = |planned: Planned<'_>| {
            LinearSystem::assemble(&planned.plan).map_err(|error| planned.planner.explain(error))
        };
        let is_wanted = options.exports_system() && climbed.failure.is_none();
        let system = is_wanted.then(|| planned.at_level(climbed.level, assemble)).transpose()?;
        self.finish(climbed, problem, system)
    }

    /// Gives the report its solution, which `values` begin with.
    fn keeping(&self, planned: &Planned<'_>, mut climbed: Climbed, values: &[f64]) -> Climbed {
        let (problem, options) = (planned.planner.problem, planned.planner.run.options);
        let solved = || Solved {
            model: Arc::clone(&problem.model),
            drawn: problem.drawn(),
            plan: planned.plan.contents().collect::<Box<_>>().into(),
            values: values[..planned.plan.values(climbed.level)].to_vec(),
            level: climbed.level,
            is_quadratic: options.degree() == 2,
            is_converged: climbed.failure.is_none(),
            tensors: problem.terms.iter().map(Term::tensor).collect(),
            inlets: problem.inlets(),
            is_axisymmetric: problem.is_axisymmetric,
            driven: shown_terminal(planned).cloned(),
            gaps: Vec::new(),
            locator: OnceLock::new(),
        };
        let solution =
            || OwnedSolution { solved: Arc::new(solved()), presentation: self.outputs.presentation.clone() };
        climbed.report.solution = self.outputs.needs_solution().then(solution);
        climbed
    }

    fn finish(&self, climbed: Climbed, problem: &Problem, system: Option<LinearSystem>) -> Result<Outcome> {
        let Climbed { mut report, mut missed, failure, excess_of_curves, .. } = climbed;
        if let Some(proof) = self.proof {
            report.add_bounds(&proof.intervals, problem.model.curves.is_empty());
            report.warnings.extend(proof.warnings.iter().cloned());
            (report.workspace_bytes, missed) =
                (report.workspace_bytes.max(proof.bytes), proof.missed.clone().or(missed));
            let solved = report.solution.as_mut().and_then(|solution| Arc::get_mut(&mut solution.solved));
            solved.into_iter().for_each(|solved| solved.gaps.clone_from(&proof.field));
        }
        report.seconds.solve = self.start.elapsed().as_secs_f64();
        match failure {
            Some(cause) => Err(Error::from(cause).with_report(report)),
            None if self.may_refine && excess_of_curves > 1.0 => {
                Ok(Outcome::NeedsFinerCurves(excess_of_curves))
            }
            None => Ok(Outcome::Found(Box::new(Found { report, problem: problem.clone(), missed, system }))),
        }
    }

    /// The solution that is to be kept comes last: that for the data, or for the first terminal.
    fn climb(
        &self,
        planned: &Planned<'_>,
        driver: &mut Driver<'_, '_>,
        mut order: Option<Order<'_>>,
    ) -> Result<Climbed> {
        let (options, probes) = (planned.planner.run.options, &locate(planned)?);
        let flaws = self.flaws.on(planned.planner.problem, options);
        let proven = self.proof.and_then(|proof| proof.level).filter(|_| options.accuracy.is_some());
        let proven = proven.or(order.as_ref().map(|_| planned.plan.levels()));
        let mut solves: Vec<_> = self.questions.solves().enumerate().collect();
        solves.rotate_left(usize::from(shown_terminal(planned).is_some()));
        let (mut columns, mut main) = (vec![Vec::new(); solves.len() - 1], None);
        let (mut missed, mut failure) = (None, None);
        let (mut excess_of_curves, mut largest, mut level) = (0.0_f64, (0, 0), 0);
        for (index, (driven, questions)) in solves {
            let doubts = self.doubts.and_then(|doubts| doubts.get(index)).map_or(&[][..], Vec::as_slice);
            let mut climb = Climb::new(planned, questions, probes, doubts, &flaws)
                .reaching(proven.map(|level| level.max(ESTIMATING_LEVEL)))
                .within(order.as_ref().map(|order| order.tolerance));
            let solution = driver.solve(driven, &mut |solution| climb.steer(solution))?;
            order.iter_mut().for_each(|order| (order.take)(index, &solution));
            (failure, level) = (failure.or(planned.failure(&solution)), solution.level());
            match columns.get_mut(index) {
                Some(column) => column.extend(climb.answers()),
                None => {
                    let report =
                        main.insert(self.report(planned, &solution, probes, climb.answers().collect()));
                    // A round's mesh has rings, and is graded mildly by design.
                    report
                        .warnings
                        .extend(warnings::about_rate(planned).filter(|_| level > 0 && order.is_none()));
                    report.true_error =
                        failure.is_none().then(|| planned.true_error(&solution)).transpose()?.flatten();
                }
            }
            excess_of_curves = excess_of_curves.max(climb.excess_of_curves());
            (missed, largest) = (missed.or(climb.missed), largest.max((level, solution.iterations())));
        }
        let mut report = main.expect("the data are solved for");
        report.answers.splice(..0, columns.concat());
        (report.level, report.iterations, report.is_converged) = (largest.0, largest.1, failure.is_none());
        (report.size, report.workspace_bytes) =
            (planned.plan.census().size(report.level), planned.bytes(report.level));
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

/// The terminal whose solution is kept, since zeros would show nothing. But a system that is written is for the stated data.
fn shown_terminal<'a>(planned: &Planned<'a>) -> Option<&'a String> {
    let options = planned.planner.run.options;
    options.terminals.first().filter(|_| planned.planner.problem.has_no_data() && !options.exports_system())
}
