//! Follows the answers to some questions up the levels, and steers the solver by them.

use super::pursuit::{Lag, Pursuit};
use super::questions::{Questions, Sight};
use super::session::Session;
use crate::job::Goal;
use crate::job::error::{Cause, Result};
use crate::report::{Answer, Topic};
use hashbrown::HashSet;
use kondra_core::{Plan, Series, Solution};

/// What is no goal still gets about so many digits.
const SIDE_ACCURACY: f64 = 1e-3;
/// For its sake each level is solved as for this accuracy, but no further than to this share.
const SIDE_SLACK: f64 = 1e-2;
const SIDE_REDUCTION: f64 = 1e-3;
/// A weaker coupling of two terminals is measured against this share of the strongest in its column.
const WEAKEST_COUPLING: f64 = 1e-3;
/// With a larger relative error, a result is called rough.
const ROUGH: f64 = 0.05;

/// One answer on its way up.
#[derive(Debug, Clone, Copy, Default)]
struct Thread {
    series: Series,
    last: Option<Sight>,
    role: Role,
    /// What doubt about the curves adds to its error.
    geometry: f64,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Role {
    #[default]
    Reported,
    /// A goal by default, unless it is infinite.
    Implied,
    Named,
}

pub(super) struct Climb<'a> {
    session: &'a Session<'a>,
    plan: &'a Plan<'a, f64>,
    questions: &'a Questions,
    threads: Vec<Thread>,
    /// Present if an accuracy is asked for.
    pursuit: Option<Pursuit>,
    /// If none of the answers is a goal, they are followed only so far as comes cheaply.
    is_binding: bool,
    /// Why the accuracy was given up.
    pub(super) missed: Option<Cause>,
}

impl<'a> Climb<'a> {
    /// `geometry` is empty, or has an entry for each topic.
    pub(super) fn new(
        session: &'a Session<'a>,
        plan: &'a Plan<'a, f64>,
        questions: &'a Questions,
        geometry: &[f64],
    ) -> Self {
        let job = session.job;
        let named: HashSet<_> = job.goals.iter().collect();
        let role = |topic: &Topic| match (Goal::of(topic), topic) {
            (Some(goal), _) if named.contains(&goal) => Role::Named,
            _ if !named.is_empty() => Role::Reported,
            (None | Some(Goal::Probes), _) => Role::Reported,
            (_, Topic::Peak(group)) if !job.peaks.contains(group) => Role::Reported,
            _ => Role::Implied,
        };
        let thread = |(index, topic)| Thread {
            role: role(topic),
            geometry: geometry.get(index).copied().unwrap_or(0.0),
            ..Thread::default()
        };
        let mut threads: Vec<_> = questions.topics.iter().enumerate().map(thread).collect();
        let is_binding = threads.iter().any(|thread| thread.role != Role::Reported);
        for (thread, topic) in threads.iter_mut().zip(&questions.topics).filter(|_| !is_binding) {
            thread.role = if matches!(topic, Topic::Energy | Topic::Matrix(..)) {
                Role::Implied
            } else {
                Role::Reported
            };
        }
        let wanted =
            job.wanted_accuracy().map(|wanted| if is_binding { wanted } else { wanted.max(SIDE_ACCURACY) });
        let pursuit = wanted.map(|wanted| Pursuit::new(wanted, plan.levels()));
        Self { session, plan, questions, threads, pursuit, is_binding, missed: None }
    }

    /// Takes a level's readings. See [`kondra_core::Solver::solve_steered`] for what it returns.
    pub(super) fn steer(&mut self, solution: &Solution<'_, f64>) -> Option<f64> {
        for (thread, sight) in self.threads.iter_mut().zip(self.questions.read(solution)) {
            sight.reading.into_iter().for_each(|reading| thread.series.push(reading));
            thread.last = Some(sight);
        }
        let Some(wanted) = self.pursuit.as_ref().map(Pursuit::wanted) else {
            return (solution.level() < self.plan.levels()).then_some(0.0);
        };
        let has_wells = self.plan.corners().any(|corner| corner.exponent == 0.0);
        let goals = self.threads.iter().zip(&self.questions.topics).filter(|(thread, topic)| {
            let is_infinite = thread.last.is_some_and(|sight| sight.reading.is_none())
                || (has_wells && **topic == Topic::Energy);
            thread.role == Role::Named || (thread.role == Role::Implied && !is_infinite)
        });
        let side = self.threads.iter().map(|thread| thread.series.reduction_for(SIDE_SLACK));
        let reduction = (goals.clone().map(|(thread, _)| thread.series.reduction_for(wanted)))
            .fold(side.fold(1.0, f64::min).max(SIDE_REDUCTION), f64::min);
        let lags = goals.map(|(thread, topic)| self.lag(thread, topic, has_wells));
        let worst = lags.max_by(|a, b| a.total().total_cmp(&b.total())).filter(|lag| lag.total() > wanted)?;
        let what = || self.session.label(worst.topic);
        let missed = self.pursuit.as_mut()?.give_up(solution, self.plan, &worst, what);
        let goes_on = missed.is_none() && (self.is_binding || solution.size().nodes < 1 << 20);
        self.missed = missed.filter(|_| self.is_binding);
        goes_on.then_some(reduction)
    }

    fn lag<'t>(&self, thread: &Thread, topic: &'t Topic, has_wells: bool) -> Lag<'t> {
        let (mut levels, limit) = (thread.series.relative_error(), thread.series.limit());
        if let (Topic::Matrix(..), Some(limit)) = (topic, limit) {
            let strongest = self.values().flatten().map(f64::abs).fold(0.0, f64::max);
            levels = levels.map(|own| own.min(limit.error / (WEAKEST_COUPLING * strongest)));
        }
        // The doubts are measured against the same size as the levels' error is.
        let size =
            levels.zip(limit).filter(|&(share, _)| share > 0.0).map(|(share, limit)| limit.error / share);
        Lag {
            topic,
            levels,
            geometry: size.map_or(0.0, |size| thread.geometry / size),
            data: self.session.job.data_doubt,
            infinite_at: thread.last.filter(|sight| sight.reading.is_none()).and_then(|sight| sight.at),
            is_at_well: has_wells && *topic == Topic::Energy,
        }
    }

    /// Each answer's value on the last level.
    pub(super) fn values(&self) -> impl Iterator<Item = Option<f64>> {
        self.threads.iter().map(|thread| Some(thread.last?.reading?.value()))
    }

    pub(super) fn answers(&self) -> impl Iterator<Item = Answer> {
        let threads = self.threads.iter().zip(&self.questions.topics).zip(self.values());
        threads.map(|((thread, topic), value)| {
            let limit = thread.series.limit().filter(|_| value.is_some());
            let limit = limit
                .map(|limit| {
                    (
                        limit.value,
                        limit.error + thread.geometry + self.session.job.data_doubt * limit.value.abs(),
                    )
                })
                .filter(|(_, error)| error.is_finite());
            let is_resolved = thread.series.relative_error().is_some_and(|error| error < ROUGH);
            let is_rough = limit
                .is_some_and(|(value, error)| value != 0.0 && error > ROUGH * value.abs() && !is_resolved);
            Answer {
                topic: topic.clone(),
                value,
                limit,
                is_rough,
                at: thread.last.and_then(|sight| sight.at),
            }
        })
    }
}

impl Session<'_> {
    /// Refuses a goal that none of the questions answers.
    pub(super) fn check_goals(&self, questions: &Questions) -> Result<()> {
        let mut known: HashSet<_> = questions.topics.iter().filter_map(Goal::of).collect();
        known.extend((!self.job.terminals.is_empty()).then_some(Goal::Matrix));
        let Some(goal) = self.job.goals.iter().find(|&goal| !known.contains(goal)) else { return Ok(()) };
        let cure = match goal {
            Goal::Flux(_) => "write the group as its condition does",
            Goal::Probes => "add a --probe",
            Goal::Peak => "add a --peak",
            Goal::Mean => "add a --mean",
            Goal::Matrix => "add a --terminal",
            _ => "add a --floating conductor",
        };
        Err(Cause::UnknownGoal(goal.clone(), cure).into())
    }

    fn label(&self, topic: &Topic) -> String {
        format!("the {}", topic.label(&self.job.probes, &self.job.terminals))
    }
}
