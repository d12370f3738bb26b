//! When to stop refining for an accuracy that has not been reached, and what is to blame.

use crate::geometry::Point;
use crate::job::error::{Inaccuracy, Obstacle, Reached};
use crate::job::kernel::Planned;
use crate::job::options::Key;
use crate::report::Topic;
use kondra_core::Solution;

/// Even a hopeless pursuit goes on to so many nodes, for the sake of the other results.
const FEWEST_NODES: u64 = 10_000;
/// From so many nodes on, levels show how the error will fall.
const TELLING_NODES: u64 = 200_000;
/// No level is expected to gain more than this factor.
const BEST_GAIN: f64 = 64.0;
/// A vertex with a lower rate takes the blame if levels gain less than the factor below.
const SLOW_RATE: f64 = 0.6;
const SLOW_GAIN: f64 = 3.0;
/// Estimates wander by about this factor from level to level, so a smaller gain is a setback.
const LEAST_GAIN: f64 = 1.25;
/// A series that changes its sign can set the estimate back for two levels, but not for three.
const MOST_SETBACKS: u32 = 2;
/// A finite flux has settled by this level, so one that has not is taken for infinite where data jump.
const SETTLING_LEVEL: u32 = 4;
/// The tableau magnifies a level's noise by less than this, so an error within it is the noise's.
const NOISY: f64 = 5.0;
/// An error that stalls below this is rounding's.
const ROUNDING: f64 = 1e-10;

/// The relative error of a goal, by its causes.
pub(crate) struct Shortfall<'a> {
    pub(crate) topic: &'a Topic,
    /// `None` until the levels have settled.
    pub(crate) levels: Option<f64>,
    pub(crate) geometry: f64,
    pub(crate) data: f64,
    /// These two are part of the levels' error.
    pub(crate) algebraic: f64,
    pub(crate) rounding: f64,
    /// A step within one term's values, which the kernel does not see.
    pub(crate) jump: Option<Point>,
    pub(crate) infinite_at: Option<Point>,
    pub(crate) is_at_well: bool,
}

impl<'a> Shortfall<'a> {
    /// One that only the levels cause.
    pub(crate) fn of(topic: &'a Topic, levels: Option<f64>) -> Self {
        Self {
            topic,
            levels,
            geometry: 0.0,
            data: 0.0,
            algebraic: 0.0,
            rounding: 0.0,
            jump: None,
            infinite_at: None,
            is_at_well: false,
        }
    }

    pub(crate) fn total(&self) -> f64 {
        self.levels.map_or(f64::INFINITY, |levels| levels + self.geometry + self.data)
    }
}

/// Follows the levels toward an accuracy, and decides whether another is worth its cost.
pub(crate) struct Pursuit {
    wanted: f64,
    highest_level: u32,
    best: f64,
    setbacks: u32,
}

impl Pursuit {
    pub(crate) fn new(wanted: f64, highest_level: u32) -> Self {
        Self { wanted, highest_level, best: f64::INFINITY, setbacks: 0 }
    }

    pub(crate) fn wanted(&self) -> f64 {
        self.wanted
    }

    /// `None` if the next level should be tried.
    pub(crate) fn give_up(
        &mut self,
        solution: &Solution<'_, f64>,
        planned: &Planned<'_>,
        shortfall: &Shortfall<'_>,
        what: impl FnOnce() -> String,
    ) -> Option<Inaccuracy> {
        let (level, nodes, error) = (solution.level(), solution.size().nodes, shortfall.total());
        let (gain, levels_left) = (self.best / error, self.highest_level.saturating_sub(level));
        let has_gained = gain > LEAST_GAIN || (error.is_finite() && self.best.is_infinite());
        self.setbacks = if has_gained || nodes < TELLING_NODES { 0 } else { self.setbacks + 1 };
        self.best = self.best.min(error);
        if nodes < FEWEST_NODES && levels_left > 0 {
            return None;
        }
        let is_out_of_reach = nodes > TELLING_NODES
            && shortfall.levels.is_some_and(|own| own > self.wanted * BEST_GAIN.powf(levels_left.into()));
        let doubt = shortfall.geometry + shortfall.data;
        let is_doubt = doubt > 0.5 * self.wanted && shortfall.levels.is_some_and(|own| own < doubt);
        let jump = shortfall.jump.or(solution.dirichlet_jump()).filter(|_| {
            shortfall.levels.is_none()
                && matches!(shortfall.topic, Topic::Energy | Topic::Flux(_) | Topic::Matrix(..))
        });
        let options = planned.planner.run.options;
        let blocks = |noise: f64| {
            shortfall.levels.is_some_and(|own| own < NOISY * noise)
                && (noise > self.wanted || self.setbacks > 0)
        };
        let has_ended = self.setbacks > MOST_SETBACKS || levels_left == 0 || is_out_of_reach;
        let slowest = || {
            planned
                .plan
                .corners()
                .filter(|corner| corner.exponent > 0.0 && corner.rate() < SLOW_RATE)
                .min_by(|a, b| a.rate().total_cmp(&b.rate()))
        };
        let obstacle = match (jump, shortfall.infinite_at) {
            (_, Some(at)) => Obstacle::Infinite(at),
            _ if shortfall.is_at_well => Obstacle::Well,
            (Some(at), _) if *shortfall.topic == Topic::Energy || level > SETTLING_LEVEL => {
                Obstacle::Jump(at)
            }
            _ if is_doubt && (doubt >= self.wanted || has_ended) => match shortfall.geometry > shortfall.data
            {
                true if planned.planner.problem.open.is_some() => Obstacle::Reach,
                true => Obstacle::Geometry,
                false => Obstacle::Data,
            },
            _ if blocks(shortfall.rounding) || (error < ROUNDING && self.setbacks > 0) => Obstacle::Rounding,
            _ if blocks(shortfall.algebraic) && options.tolerance.is_some() => {
                Obstacle::Tolerance(options.spelled(Key::Tolerance))
            }
            _ if !has_ended => return None,
            _ if nodes < TELLING_NODES || gain >= SLOW_GAIN => Obstacle::Memory,
            _ => match slowest() {
                Some(corner) => Obstacle::Singularity { at: corner.position, exponent: corner.exponent },
                None if self.setbacks > 0 => Obstacle::Stagnation,
                None => Obstacle::Memory,
            },
        };
        Some(Inaccuracy {
            wanted: self.wanted,
            level,
            what: what(),
            reached: shortfall.levels.map_or(Reached::Nothing, |_| Reached::Estimated(error)),
            obstacle,
            goal: options.spelled(Key::Goals),
        })
    }
}
