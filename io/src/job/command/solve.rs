//! One solve, to a level or to an accuracy.

use super::outputs::Outputs;
use super::warnings;
use crate::job::accuracy::{Climb, Doubted, Flaws, geometric_doubts, locate};
use crate::job::bounds::{self, Proof, prove};
use crate::job::error::{Cause, Error, Result};
use crate::job::input::Input;
use crate::job::kernel::{Driver, ESTIMATING_LEVEL, Grading, Planned, Planner, Run};
use crate::job::prepare::{prepare, solve_fits};
use crate::job::resolve::{self, Questions, only_kappa};
use crate::report::{Answer, Probed, Report, Seconds, Topic};
use kondra_core::{Place, Solution};
use std::time::Instant;

/// What a solve knows before it plans.
struct Solve<'a> {
    input: &'a Input,
    outputs: Outputs<'a>,
    questions: Questions,
    flaws: Flaws,
    /// Present if bounds are asked for.
    proof: Option<Proof>,
    start: Instant,
    /// Whether a drawing can be meshed again, if its curves limit the results.
    may_refine: bool,
}

enum Outcome {
    Done(Box<Report>),
    /// Nothing is written, since the doubt about the curves is so many times too large.
    NeedsFinerCurves(f64),
}

pub(in crate::job) fn solve(input: &Input, run: Run<'_>) -> Result<Report> {
    let options = run.options.bounds.then(|| bounds::with_defaults(run.options));
    let run = Run { options: options.as_ref().unwrap_or(run.options), ..run };
    // Without fitting, the levels count from the mesh that the script asks for.
    let (mut input, mut may_refine) = (input.clone(), solve_fits(run.options));
    let mut coarser = None;
    loop {
        match attempt(&input, run, may_refine && input.room_to_refine() > 1) {
            Ok(Outcome::Done(report)) => return Ok(*report),
            Ok(Outcome::NeedsFinerCurves(gain)) => match input.refined(gain, run.watcher) {
                Some(finer) => coarser = Some(std::mem::replace(&mut input, finer)),
                None => may_refine = false,
            },
            // A finer mesh that cannot be solved, as for want of memory, must not cost the results in hand.
            Err(error) => {
                match coarser.take().filter(|_| error.report().is_none() && !error.is_of_output()) {
                    Some(solved) => (input, may_refine) = (solved, false),
                    None => return Err(error),
                }
            }
        }
    }
}

fn attempt(input: &Input, run: Run<'_>, may_refine: bool) -> Result<Outcome> {
    let (options, start) = (run.options, Instant::now());
    let (kappa, outputs) = (only_kappa(options)?, Outputs::new(input, run)?);
    let fits = solve_fits(options);
    let grading = if options.levels.is_none() { Grading::ForLimits } else { Grading::ForRates };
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
    let solve =
        Solve { input, outputs, questions, flaws: Flaws::of(&prepared, options), proof, start, may_refine };
    let fewest = if fits { ESTIMATING_LEVEL } else { 0 };
    Planner::new(&prepared.problem, run, run.limit(), grading)
        .plan_depth(kappa, fewest, |planned| solve.within_memory(planned))
}

impl Solve<'_> {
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
        self.outputs.check(&planned, levels.min(planned.plan.levels()))?;
        loop {
            match planned.at_level(levels, |planned| self.climb(&planned)) {
                // The system has less than the limit promised.
                Err(error) if error.is_refused_allocation() && has_accuracy && levels > 0 => levels -= 1,
                outcome => return outcome,
            }
        }
    }

    fn climb(&self, planned: &Planned<'_>) -> Result<Outcome> {
        let (probes, doubts) =
            (locate(planned)?, geometric_doubts(planned, &self.questions, Doubted::CurvesAndRim)?);
        let mut doubts = doubts.iter();
        let options = planned.planner.run.options;
        let proven = self.proof.as_ref().and_then(|proof| proof.level).filter(|_| options.accuracy.is_some());
        let proven = proven.map(|level| level.max(ESTIMATING_LEVEL));
        let mut follow = |questions| {
            Climb::new(planned, questions, &probes, doubts.next().map_or(&[], Vec::as_slice), &self.flaws)
                .reaching(proven)
        };
        planned.with_solver(|driver: &mut Driver<'_, '_>| {
            let (mut answers, mut failure) = (Vec::new(), None);
            let mut missed =
                self.proof.as_ref().and_then(|proof| proof.missed.clone()).map(Cause::Inaccurate);
            let (mut excess, mut largest) = (0.0_f64, (0, 0));
            for (driven, questions) in self.questions.solves().filter(|(driven, _)| driven.is_some()) {
                let mut climb = follow(questions);
                let solution = driver.solve(driven, &mut |solution| climb.steer(solution))?;
                answers.extend(climb.answers());
                excess = excess.max(climb.excess_of_curves());
                largest = largest.max((solution.level(), solution.iterations()));
                (missed, failure) = (missed.or(climb.missed), failure.or(planned.failure(&solution)));
            }
            let mut climb = follow(&self.questions.main);
            let solution = driver.solve(None, &mut |solution| climb.steer(solution))?;
            answers.extend(climb.answers());
            excess = excess.max(climb.excess_of_curves());
            let mut report = self.report(planned, &solution, &probes, answers);
            if let (level, iterations) = largest
                && largest > (report.level, report.iterations)
            {
                (report.level, report.size) = (level, planned.plan.census().size(level));
                (report.iterations, report.workspace_bytes) = (iterations, planned.bytes(level));
            }
            if let Some(proof) = &self.proof {
                report.add_bounds(&proof.intervals, planned.planner.problem.model.curves.is_empty());
                report.warnings.extend(proof.warnings.iter().cloned());
                report.workspace_bytes = report.workspace_bytes.max(proof.bytes);
            }
            match failure.or(planned.failure(&solution)) {
                Some(cause @ Cause::Breakdown(_)) => Err(cause.into()),
                Some(cause) => Err(Error::from(cause).with_report(report)),
                None if self.may_refine && excess > 1.0 => Ok(Outcome::NeedsFinerCurves(excess)),
                None => self
                    .finish(planned, &solution, report, missed.or(climb.missed))
                    .map(Box::new)
                    .map(Outcome::Done),
            }
        })
    }

    fn finish(
        &self,
        planned: &Planned<'_>,
        solution: &Solution<'_, f64>,
        mut report: Report,
        missed: Option<Cause>,
    ) -> Result<Report> {
        (report.is_converged, report.true_error) = (true, planned.true_error(solution)?);
        let writing = Instant::now();
        self.outputs.check(planned, solution.level())?;
        report.written = self.outputs.write(
            planned,
            solution,
            &report,
            self.proof.as_ref().map_or(&[], |proof| &proof.field),
        )?;
        report.field = self.outputs.field(planned, solution);
        report.seconds.write = writing.elapsed().as_secs_f64();
        match missed {
            Some(cause) => Err(Error::from(cause).with_report(report)),
            None => Ok(report),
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
            seconds: Seconds {
                read: self.input.seconds,
                solve: self.start.elapsed().as_secs_f64(),
                write: 0.0,
            },
            field: None,
            written: Vec::new(),
            warnings,
        }
    }
}
