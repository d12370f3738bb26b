//! Goes from round to round, until the goals' intervals are narrow enough or cannot be made so.

use super::entry::{CURVES_SHARE, Entry, half_width};
use super::forecast::{Errors, Forecast};
use super::grading::{Graded, Singular};
use super::reasons;
use super::round::{Effort, Enclosure, Round, round};
use super::stage::{Climber, Stage};
use crate::job::error::{Inaccuracy, Obstacle, Reached, Result};
use crate::job::kernel::{ESTIMATING_LEVEL, Grading, Planner, Run};
use crate::job::options::{Kappa, Key};
use crate::job::prepare::{Prepared, logarithms};
use crate::job::resolve::Questions;
use kondra_core::Settings;
use kondra_core::internal::Share;

/// The first level whose shares tell a vertex from its triangles.
const FIRST_LEVEL: u32 = 1;
/// The mesh is adapted at most so many times on one level.
const MOST_ADAPTIONS: u32 = 8;
/// The algebraic errors of v and of the flux may each be this share of the gap that is expected.
const ALGEBRAIC_SHARE: f64 = 0.1;
/// No round is expected to narrow the intervals by more.
const BEST_GAIN: f64 = 1e3;
/// A level that gains less than this factor is a setback, and two of them end the search.
const LEAST_GAIN: f64 = 1.2;
const MOST_SETBACKS: u32 = 1;
/// Beyond this level, a climb shows what the next will gain.
const TELLING_LEVEL: u32 = 3;
/// With a smaller relative gap than this, it is rounding that keeps an interval wide.
const ROUNDING: f64 = 1e-13;

/// What is known for certain of each question of all solves.
#[derive(Default)]
pub(crate) struct Proof {
    pub(crate) intervals: Vec<Option<[f64; 2]>>,
    /// The last round's level, if there was any.
    pub(crate) level: Option<u32>,
    /// Each triangle's share of the gap's square, if a file is to show it.
    pub(crate) field: Vec<f64>,
    pub(crate) bytes: u64,
    pub(crate) warnings: Vec<String>,
    pub(crate) missed: Option<Inaccuracy>,
    /// How many times too large the doubt about the curves is.
    pub(crate) excess_of_curves: f64,
    /// Whether the last round had the climber find its solutions.
    pub(crate) has_climbed: bool,
}

struct Search<'a> {
    run: Run<'a>,
    questions: &'a Questions,
    entries: Vec<Entry<'a>>,
    has_field: bool,
    level: u32,
    tolerance: f64,
    adaptions: u32,
    setbacks: u32,
    /// That of the last level.
    excess: f64,
    proof: Proof,
}

/// Leaves `prepared` with the last round's mesh. `doubts` are those about the curves, for each question of all solves. A
/// round that may be the last has the `climber` solve, since the report needs that anyway.
pub(crate) fn prove(
    prepared: &mut Prepared,
    questions: &Questions,
    kappa: Kappa,
    run: Run<'_>,
    has_field: bool,
    doubts: &[f64],
    climber: Climber<'_>,
) -> Result<Proof> {
    let (options, limit) = (run.options, run.limit());
    let grading = Grading::of_solve(options);
    let planner = Planner::new(&prepared.problem, run, limit, grading);
    if let Err(refusal) = planner.kernel_problem(kappa, 0).can_be_bounded() {
        return Ok(Proof { warnings: vec![reasons::about_problem(refusal)], ..Proof::default() });
    }
    let has_rings = prepared.can_adapt() && kappa == Kappa::Auto && options.accuracy.is_some();
    let logarithms =
        logarithms(&prepared.problem).into_iter().map(|node| prepared.problem.model.points[node as usize]);
    let singular = planner.plan(kappa, ESTIMATING_LEVEL, |planned| {
        Ok(Singular::new(planned.plan.corners(), logarithms, has_rings))
    })?;
    let entry = |(index, question)| Entry {
        question,
        geometry: doubts.get(index).copied().unwrap_or(0.0),
        best: None,
        refusal: None,
    };
    let mut search = Search {
        run,
        questions,
        entries: questions.solves().flat_map(|(_, questions)| questions).enumerate().map(entry).collect(),
        has_field,
        level: if options.accuracy.is_some() {
            FIRST_LEVEL.min(options.levels.unwrap_or(FIRST_LEVEL))
        } else {
            options.levels.unwrap_or(0)
        },
        tolerance: options
            .accuracy
            .map_or(Settings::default_tolerance::<f64>(), |wanted| ALGEBRAIC_SHARE * wanted.sqrt()),
        adaptions: 0,
        setbacks: 0,
        excess: f64::INFINITY,
        proof: Proof::default(),
    };
    let (mut problem, pairs) = (prepared.problem.clone(), questions.solves().count() + 1);
    loop {
        let (planner, graded) = (Planner::new(&problem, run, limit, grading), singular.on(&problem.model));
        let kappas = Graded::kappas(&graded);
        let can_adapt = prepared.can_adapt() && options.levels.is_none();
        let (is_used, marks) = Stage::with(&planner, &kappas, |stage| {
            let need = |level| stage.bytes(level, pairs);
            let highest = limit.highest(options.levels.map_or(u32::MAX, |most| most + 1), need);
            if search.proof.level.is_none() {
                limit.check(search.level, need)?;
            } else if highest < Some(search.level) {
                search.give_up(Obstacle::Memory);
                return Ok((false, None));
            }
            loop {
                search.proof.bytes = search.proof.bytes.max(need(search.level));
                let Some(shares) = search.measure(stage, climber)? else { return Ok((true, None)) };
                let errors = Errors::new(&problem.model, &graded, &shares, search.level, options.degree());
                let (forecast, highest) = (errors.forecast(highest.unwrap_or(0)), highest.unwrap_or(0));
                let has_marks = !(forecast.triangles.is_empty() && forecast.nests.is_empty());
                if can_adapt && has_marks && search.adaptions < MOST_ADAPTIONS {
                    return Ok((true, Some(forecast)));
                }
                if !search.climb(forecast.level, highest) {
                    return Ok((true, None));
                }
            }
        })?;
        if is_used {
            prepared.problem = problem.clone();
        }
        let Some(Forecast { triangles, nests, level, is_sure }) = marks else { return Ok(search.finish()) };
        if is_sure {
            search.level = level.min(search.level + 2);
        }
        search.adaptions += 1;
        problem = prepared.adapted(&triangles, &nests).unwrap_or(problem);
    }
}

impl Search<'_> {
    /// Returns the triangles' shares in units of what the goals allow, unless those are met.
    fn measure(&mut self, stage: &Stage<'_>, climber: Climber<'_>) -> Result<Option<Vec<Share>>> {
        let (options, level) = (self.run.options, self.level);
        self.run.watcher.tell(format_args!("bounding on level {level}"), 0.0);
        let efforts: Vec<_> = self.entries.iter().map(Entry::effort).collect();
        let tolerance = options.tolerance.unwrap_or(self.tolerance);
        let climbs = options.accuracy.is_some()
            && level >= ESTIMATING_LEVEL
            && !self.entries.iter().any(Entry::needs_estimate);
        let done = stage.on_level(level, |bench| {
            round(bench, self.questions, &efforts, tolerance, self.has_field, climbs.then_some(climber))
        })?;
        self.proof.has_climbed = climbs && done.is_ok();
        let Round { found, field } = done.unwrap_or_else(|refusal| Round {
            found: efforts.iter().map(|&effort| (effort != Effort::Skip).then_some(Err(refusal))).collect(),
            field: Vec::new(),
        });
        (self.proof.level, self.proof.field) = (Some(level), field);
        let (mut shares, mut worst, mut least) =
            (vec![Share::default(); stage.triangles()], 0.0_f64, 1.0_f64);
        let mut is_stuck = false;
        for (entry, found) in self.entries.iter_mut().zip(found) {
            let Enclosure { interval, gap } = match found {
                Some(Ok(enclosure)) => enclosure,
                Some(Err(refusal)) => {
                    // A goal that had a bound keeps it, but can be followed no further.
                    is_stuck |= entry.is_goal() && entry.best.is_some();
                    entry.refusal = Some(refusal).filter(|_| entry.best.is_none());
                    continue;
                }
                None => continue,
            };
            let own = (interval, gap.as_ref().map_or(0.0, |gap| gap.relative));
            entry.best = entry.best.filter(|best| half_width(best.0) < half_width(interval)).or(Some(own));
            let Some((gap, wanted)) = gap.zip(options.accuracy).filter(|_| entry.is_goal()) else { continue };
            let excess = entry.excess(own, wanted);
            if entry.best.is_some_and(|best| entry.excess(best, wanted) > 1.0) {
                (worst, least) = (worst.max(excess), least.min(gap.least / excess.min(BEST_GAIN)));
            }
            for (sum, share) in
                shares.iter_mut().zip(&gap.shares).filter(|(sum, share)| excess * share.whole >= sum.whole)
            {
                *sum = scaled(*share, excess);
            }
        }
        if is_stuck && self.worst().is_some_and(|(_, excess)| excess > 1.0) {
            self.give_up(Obstacle::Rounding);
            return Ok(None);
        }
        self.tolerance = ALGEBRAIC_SHARE * least.sqrt();
        // The goals' shares were merged by the greatest, so their sum is set back to the worst goal's.
        let scale = worst / shares.iter().map(|share| share.whole).sum::<f64>();
        Ok((worst > 1.0).then(|| shares.into_iter().map(|share| scaled(share, scale)).collect()))
    }

    /// The goal that is furthest from its accuracy, and how many times.
    fn worst(&self) -> Option<(&Entry<'_>, f64)> {
        let wanted = self.run.options.accuracy?;
        let goals = self.entries.iter().filter(|entry| entry.is_goal());
        goals
            .filter_map(|entry| Some((entry, entry.excess(entry.best?, wanted))))
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Goes up toward a level, unless that is hopeless.
    fn climb(&mut self, level: u32, highest: u32) -> bool {
        let Some((entry, excess)) = self.worst() else { return false };
        let is_rounding = entry.best.is_some_and(|(_, relative)| relative < ROUNDING);
        self.setbacks += u32::from(excess * LEAST_GAIN > self.excess);
        // From the last climb's gain, even if each level left gained as much as that whole climb.
        let is_hopeless = self.level > TELLING_LEVEL
            && excess > libm::pow(self.excess / excess, highest.saturating_sub(self.level).into());
        (self.excess, self.adaptions) = (excess, 0);
        match self.run.options.tolerance {
            _ if self.setbacks > 0 && is_rounding => self.give_up(Obstacle::Rounding),
            Some(_) if self.setbacks > MOST_SETBACKS => {
                self.give_up(Obstacle::Tolerance(self.run.options.spelled(Key::Tolerance)))
            }
            _ if self.setbacks > MOST_SETBACKS => self.give_up(Obstacle::Stagnation),
            _ if self.level >= highest || (is_hopeless && self.setbacks == 0) => {
                self.give_up(Obstacle::Memory)
            }
            // The forecast holds for two levels, and the last of a long climb is worth a check.
            _ => self.level = level.clamp(self.level + 1, self.level + 2).min(highest),
        }
        self.proof.missed.is_none()
    }

    fn give_up(&mut self, obstacle: Obstacle) {
        self.proof.missed = self.worst().and_then(|(entry, _)| self.missed(entry, obstacle));
    }

    fn missed(&self, entry: &Entry<'_>, obstacle: Obstacle) -> Option<Inaccuracy> {
        let options = self.run.options;
        Some(Inaccuracy {
            wanted: options.accuracy?,
            level: self.proof.level?,
            what: format!("the {}", entry.question.topic.label(&options.probes, &options.terminals)),
            reached: Reached::Bounded(entry.widths(entry.best?).iter().sum()),
            obstacle,
            goal: options.spelled(Key::Goals),
        })
    }

    fn finish(mut self) -> Proof {
        if let Some(wanted) = self.run.options.accuracy {
            let goals = self.entries.iter().filter(|entry| entry.is_goal());
            let widths = goals.filter_map(|entry| Some((entry, entry.widths(entry.best?))));
            let worst =
                widths.filter(|(_, [own, curves])| own + curves > wanted && *curves > CURVES_SHARE * wanted);
            if let Some((entry, [_, curves])) = worst.max_by(|a, b| a.1[1].total_cmp(&b.1[1])) {
                (self.proof.missed, self.proof.excess_of_curves) =
                    (self.missed(entry, Obstacle::Geometry), 2.0 * curves / (CURVES_SHARE * wanted));
            }
        }
        // A peak with a title of its own is one that nobody asked for.
        let unbounded: Vec<_> = self
            .entries
            .iter()
            .filter(|entry| {
                entry.best.is_none() && (entry.refusal.is_some() || entry.question.title.is_none())
            })
            .map(|entry| (&entry.question.topic, entry.refusal))
            .collect();
        let warnings = reasons::about_answers(&unbounded, self.run.options);
        Proof { intervals: self.entries.iter().map(Entry::interval).collect(), warnings, ..self.proof }
    }
}

fn scaled(share: Share, factor: f64) -> Share {
    Share { whole: factor * share.whole, corners: share.corners.map(|(point, part)| (point, factor * part)) }
}
