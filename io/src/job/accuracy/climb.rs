//! Follows the answers to some questions up the levels, and steers the solver by them.

use super::flaws::Flaws;
use super::meter::{Measured, Meter};
use super::pursuit::{Pursuit, Shortfall};
use crate::geometry::Point;
use crate::job::error::Inaccuracy;
use crate::job::kernel::Planned;
use crate::job::resolve::{Question, Role};
use crate::report::{Answer, Topic};
use kondra_core::{Place, Series, Solution};

/// What is no goal still gets about so many digits.
const SIDE_ACCURACY: f64 = 1e-3;
/// For its sake each level is solved as for this accuracy, but no further than to this share.
const SIDE_TOLERANCE: f64 = 1e-2;
const SIDE_REDUCTION: f64 = 1e-3;
/// Where bounds meet all goals, a level need be solved only to this share.
const BOUNDED_REDUCTION: f64 = 1e-2;
/// A weaker coupling of two terminals is measured against this share of the strongest in its column.
pub(crate) const WEAKEST_COUPLING: f64 = 1e-3;
/// With a larger relative error, a result is called rough.
const ROUGH: f64 = 0.05;
/// A solve that answers no goal is refined no further than to so many nodes.
const MOST_SIDE_NODES: u64 = 1 << 20;
/// With no accuracy asked for, a smaller relative doubt of the curves is not worth another mesh.
const SLIGHT_DOUBT: f64 = 1e-6;
/// Of an accuracy that is asked for, the curves may take this share.
const CURVES_SHARE: f64 = 0.25;

/// One answer on its way up.
struct Followed<'a> {
    question: &'a Question,
    role: Role,
    series: Series,
    last: Option<Measured>,
    /// What doubt about the curves adds to its error.
    geometry: f64,
    /// Where the data make it infinite.
    infinite_at: Option<Point>,
}

pub(crate) struct Climb<'a, 'p> {
    planned: &'a Planned<'p>,
    meter: Meter<'a>,
    followed: Vec<Followed<'a>>,
    data_doubt: f64,
    /// Present if an accuracy is asked for.
    pursuit: Option<Pursuit>,
    /// If none of the answers is a goal, they are followed only so far as comes cheaply.
    is_binding: bool,
    /// The level that bounds have made enough, for all that is no goal here.
    proven: Option<u32>,
    tolerance: Option<f64>,
    /// Why the accuracy was given up.
    pub(crate) missed: Option<Inaccuracy>,
}

impl<'a, 'p> Climb<'a, 'p> {
    /// `geometry` is empty, or has an entry for each question.
    pub(crate) fn new(
        planned: &'a Planned<'p>,
        questions: &'a [Question],
        probes: &'a [Place],
        geometry: &[f64],
        flaws: &Flaws,
    ) -> Self {
        let is_binding = questions.iter().any(|question| question.role != Role::Reported);
        let follow = |(index, question): (usize, &'a Question)| {
            let leads = !is_binding && matches!(question.topic, Topic::Energy | Topic::Matrix(..));
            let (role, geometry) = (
                if leads { Role::Implied } else { question.role },
                geometry.get(index).copied().unwrap_or(0.0),
            );
            let infinite_at = flaws.infinite_at(&planned.planner.problem.model, &question.measure);
            Followed { question, role, series: Series::default(), last: None, geometry, infinite_at }
        };
        let wanted = planned
            .planner
            .run
            .options
            .accuracy
            .map(|wanted| if is_binding { wanted } else { wanted.max(SIDE_ACCURACY) });
        Self {
            planned,
            meter: Meter::new(planned, questions, probes),
            followed: questions.iter().enumerate().map(follow).collect(),
            data_doubt: flaws.doubt,
            pursuit: wanted.map(|wanted| Pursuit::new(wanted, planned.plan.levels())),
            is_binding,
            proven: None,
            tolerance: None,
            missed: None,
        }
    }

    /// Goes to a level at least, and further only for the goals.
    pub(crate) fn reaching(mut self, level: Option<u32>) -> Self {
        self.pursuit = self.pursuit.filter(|_| self.is_binding || level.is_none());
        Self { proven: level, ..self }
    }

    /// Solves the last level well enough for bounds that allow this relative algebraic error.
    pub(crate) fn within(self, tolerance: Option<f64>) -> Self {
        Self { tolerance, ..self }
    }

    /// Takes a level's readings. See [`kondra_core::Solver::solve_steered`] for what it returns.
    pub(crate) fn steer(&mut self, solution: &Solution<'_, f64>) -> Option<f64> {
        for (one, measured) in self.followed.iter_mut().zip(self.meter.read(solution)) {
            let measured = match one.infinite_at {
                Some(at) if measured.at.is_some() && measured.reading.is_some() => {
                    Measured { reading: None, at: Some(at) }
                }
                _ => measured,
            };
            measured
                .reading
                .into_iter()
                .filter(|_| one.infinite_at.is_none())
                .for_each(|reading| one.series.push(reading));
            one.last = Some(measured);
        }
        let (plan, options) = (&self.planned.plan, self.planned.planner.run.options);
        let Some(wanted) = self.pursuit.as_ref().map(Pursuit::wanted) else {
            let (last, mut reduction) =
                self.proven.map_or((plan.levels(), 0.0), |level| (level, BOUNDED_REDUCTION));
            // The next level starts with about half the error.
            if let Some(tolerance) = self.tolerance.filter(|_| solution.level() + 1 == last) {
                reduction = reduction.min(tolerance / (0.5 * solution.first_error()));
            }
            return (solution.level() < last.min(plan.levels())).then_some(reduction);
        };
        let has_wells = plan.corners().any(|corner| corner.exponent == 0.0);
        let goals = self.followed.iter().filter(|one| {
            let is_infinite = one.last.is_some_and(|last| last.reading.is_none())
                || (has_wells && one.question.topic == Topic::Energy);
            one.role == Role::Named || (one.role == Role::Implied && !is_infinite)
        });
        let side = self.followed.iter().map(|one| one.series.reduction_for(SIDE_TOLERANCE));
        let reduction = (goals.clone().map(|one| one.series.reduction_for(wanted * self.slack(one))))
            .fold(side.fold(1.0, f64::min).max(SIDE_REDUCTION), f64::min);
        if self.proven > Some(solution.level()) && solution.level() < plan.levels() {
            return Some(reduction);
        }
        let shortfalls = goals.map(|one| self.shortfall(one, has_wells));
        let worst = shortfalls
            .max_by(|a, b| a.total().total_cmp(&b.total()))
            .filter(|worst| worst.total() > wanted)?;
        let what = || format!("the {}", worst.topic.label(&options.probes, &options.terminals));
        let missed = self.pursuit.as_mut()?.give_up(solution, self.planned, &worst, what);
        let goes_on = missed.is_none() && (self.is_binding || solution.size().nodes < MOST_SIDE_NODES);
        self.missed = missed.filter(|_| self.is_binding);
        goes_on.then_some(reduction)
    }

    /// A weak coupling is measured against so many times its own size.
    fn slack(&self, one: &Followed<'_>) -> f64 {
        let own = one
            .last
            .and_then(|last| last.reading)
            .filter(|_| matches!(one.question.topic, Topic::Matrix(..)));
        own.map_or(1.0, |own| (self.weakest_coupling() / own.value().abs()).max(1.0))
    }

    fn weakest_coupling(&self) -> f64 {
        WEAKEST_COUPLING * self.values().flatten().map(f64::abs).fold(0.0, f64::max)
    }

    fn shortfall(&self, one: &Followed<'a>, has_wells: bool) -> Shortfall<'a> {
        let (topic, mut levels, limit) =
            (&one.question.topic, one.series.relative_error(), one.series.limit());
        if let (Topic::Matrix(..), Some(limit)) = (topic, limit) {
            levels = levels.map(|own| own.min(limit.error / self.weakest_coupling()));
        }
        // The doubts are measured against the same size as the levels' error is.
        let size =
            levels.zip(limit).filter(|&(share, _)| share > 0.0).map(|(share, limit)| limit.error / share);
        let noises = one.last.and_then(|last| last.reading).zip(size);
        let [algebraic, rounding] =
            noises.map_or([0.0; 2], |(last, size)| last.noises().map(|noise| noise / size));
        Shortfall {
            topic,
            levels,
            geometry: size.map_or(0.0, |size| one.geometry / size),
            data: self.data_doubt,
            algebraic,
            rounding,
            jump: one.infinite_at,
            infinite_at: one.last.filter(|last| last.reading.is_none()).and_then(|last| last.at),
            is_at_well: has_wells && *topic == Topic::Energy,
        }
    }

    /// How many times too large the doubt about the curves is: for an accuracy that was missed, or else
    /// beside the error of the levels.
    pub(crate) fn excess_of_curves(&self) -> f64 {
        let excess = |one| {
            let Shortfall { levels, geometry, .. } = self.shortfall(one, false);
            match &self.pursuit {
                Some(pursuit) if self.missed.is_some() => geometry / (CURVES_SHARE * pursuit.wanted()),
                Some(_) => 0.0,
                None => geometry / levels.unwrap_or(f64::INFINITY).max(SLIGHT_DOUBT),
            }
        };
        self.followed.iter().filter(|one| one.role != Role::Reported).map(excess).fold(0.0, f64::max)
    }

    /// Each answer's value on the last level.
    pub(crate) fn values(&self) -> impl Iterator<Item = Option<f64>> {
        self.followed.iter().map(|one| Some(one.last?.reading?.value()))
    }

    pub(crate) fn answers(&self) -> impl Iterator<Item = Answer> {
        self.followed.iter().zip(self.values()).map(|(one, value)| {
            let limit = one.series.limit().filter(|_| value.is_some());
            let limit = limit
                .map(|limit| (limit.value, limit.error + one.geometry + self.data_doubt * limit.value.abs()));
            let limit = limit.filter(|(_, error)| error.is_finite());
            let is_resolved = one.series.relative_error().is_some_and(|error| error < ROUGH);
            let is_rough = limit
                .is_some_and(|(value, error)| value != 0.0 && error > ROUGH * value.abs() && !is_resolved);
            let Question { topic, title, .. } = one.question;
            Answer {
                topic: topic.clone(),
                title: *title,
                value,
                limit,
                is_rough,
                bounds: None,
                at: one.last.and_then(|last| last.at),
            }
        })
    }
}
