//! Proves intervals for the answers, and refines until those of the goals are narrow enough.
//!
//! A `stage` is a mesh with the plans of the problem and of its `conjugate`, which share one `grading`. Each
//! `round` bounds the answers on a level of it, and the `forecast` says from the gap what to refine. `search`
//! goes from round to round with an `entry` for each question, and `reasons` says what has no bound.

mod conjugate;
mod entry;
mod forecast;
mod grading;
mod reasons;
mod round;
mod search;
mod stage;

pub(super) use conjugate::Conjugate;
pub(super) use grading::kappas;
pub(super) use reasons::reason;
pub(super) use search::{Proof, prove};
pub(super) use stage::Take;

use super::options::Options;

const DEFAULT_ACCURACY: f64 = 1e-4;

/// The options, with the defaults that bounds have.
pub(super) fn with_defaults(options: &Options) -> Options {
    let mut options = options.clone();
    options.accuracy = options.accuracy.or(options.levels.is_none().then_some(DEFAULT_ACCURACY));
    options.degree = options.degree.or(Some(2));
    options
}
