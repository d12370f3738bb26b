//! The limit of a quantity over the levels, with an estimate of its error.
//!
//! The error of a level is a sum of powers of h. The leading one is removed at its observed rate
//! (Aitken's process). Where that rate is near h^2, as grading should make it, h^2 is first removed
//! exactly (Richardson), and once more if a logarithm leaves it there. The estimate is how much the
//! limit has moved since the level before, and never less than its earlier moves lead one to expect.

use super::rates::Rates;
use super::{DEPTH, Estimate};
use crate::support::access::Access;
use crate::support::real::larger;

/// Differences that shrink by less than this at each level are not taken to converge.
const SLOWEST: f64 = 0.95;
/// No error term is trusted to shrink faster than h^4.
const FASTEST: f64 = 1.0 / 16.0;
const SAFETY: f64 = 1.5;

/// `values` are the newest first, each uncertain by `noise`. `None` with fewer than three, or if
/// they do not settle. `slowest` is the ratio of successive errors that the corners allow.
pub(super) fn extrapolate(given: &[f64], noises: &[f64], doubt: f64, rates: &Rates) -> Option<Estimate> {
    let mut all = [0.0; DEPTH];
    all.iter_mut().zip(given).for_each(|(a, b)| *a = *b);
    let mut values = all.span_mut(0, given.len());
    let (noise, slowest) = (noises.at(0usize) + doubt, rates.slowest());
    let mut estimate = settle(values, noise, slowest)?;
    for _ in 0..2 {
        let is_near_quadratic = |skip: usize, most: f64| {
            ratio(values.after(skip)).is_some_and(|ratio| ratio > 0.2 && ratio < most)
        };
        if values.len() < 5 || !is_near_quadratic(0, 0.36) || !is_near_quadratic(1, 0.4) {
            break;
        }
        let len = values.len() - 1;
        for index in 0..len {
            values.add(index, (values.at(index) - values.at(index + 1)) / 3.0);
        }
        values = values.span_mut(0, len);
        estimate =
            settle(values, noise, slowest).filter(|new| new.error < estimate.error).unwrap_or(estimate);
    }
    Some(estimate).filter(|estimate| (estimate.value + estimate.error).is_finite())
}

fn ratio(values: &[f64]) -> Option<f64> {
    let [newest, middle, oldest] = *values.first_chunk()?;
    Some((newest - middle) / (middle - oldest))
}

/// Aitken's limit of the newest three values, if they approach it from one side.
fn limit(values: &[f64]) -> Option<f64> {
    let ratio = ratio(values).filter(|&ratio| ratio > 0.0 && ratio < SLOWEST)?;
    let [newest, before] = *values.first_chunk()?;
    Some(newest + (newest - before) * ratio / (1.0 - ratio))
}

fn settle(values: &[f64], noise: f64, slowest: f64) -> Option<Estimate> {
    let [newest, middle, oldest] = *values.first_chunk()?;
    let (step, step_before) = ((newest - middle).abs(), (middle - oldest).abs());
    let tail = |ratio: f64| larger(1.0, ratio / (1.0 - ratio));
    let unimproved = |error: f64| Estimate { value: newest, error: SAFETY * error + noise };
    if larger(step, step_before) <= 4.0 * noise {
        return Some(unimproved(larger(step, step_before)));
    }
    let Some(value) = limit(values) else {
        let is_growing = ratio(values).is_some_and(|ratio| ratio >= SLOWEST);
        let has_settled = values.get(3).is_some_and(|earlier| step < 0.5 * (oldest - earlier).abs());
        return (!is_growing || has_settled).then(|| unimproved(tail(slowest) * larger(step, step_before)));
    };
    let rate = larger(step / step_before, slowest);
    let moved = match (limit(values.after(1)), limit(values.after(2))) {
        (Some(before), Some(earlier)) => larger((value - before).abs(), FASTEST * (before - earlier).abs()),
        (Some(before), None) => larger((value - before).abs(), FASTEST * step_before),
        (None, _) => larger(step, FASTEST * step_before),
    };
    Some(Estimate { value, error: SAFETY * tail(rate) * moved + noise * tail(rate) * tail(rate) })
}
