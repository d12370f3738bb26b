//! The limit of a quantity over the levels, with an estimate of its error.
//!
//! Each column of the tableau is the one before with one more known rate removed (Richardson). What
//! is left in a column is the tail of its steps, taken at the slowest rate that the plan allows or
//! the steps show. Two terms may cancel in the last step, so the two steps before it count as well.
//! The column with the least error gives the limit. `docs/accuracy.md` says how the margins were set.

use super::rates::Rates;
use crate::support::access::Access;
use crate::support::real::{larger, smaller};

/// So many levels are kept.
pub(crate) const DEPTH: usize = 8;

/// An extrapolated value.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The limit, estimated from the last levels.
    pub value: f64,
    /// How far off it may be, in its own units. This errs on the safe side, but is no bound.
    pub error: f64,
}

/// A column's error is so many of its last steps, and so many of their tails.
const STEPS: f64 = 1.7;
const TAILS: f64 = 3.0;
/// A rate that the plan does not know for certain is removed with this further margin.
const GUESSED: f64 = 1.3;
/// A step that is this much less than its rate promises is taken for a stall.
const STALL: f64 = 2.5;
/// Near a vertex, the share of the slowest rate that even a clean column may keep.
const LINGERING: f64 = 0.2;
/// A step that a short column lacks is taken to be so many times that of the column before.
const BORROWED: f64 = 1.5;
/// Steps that shrink by less than this are taken for chance: in the first column, and in the others.
const SLOWEST_SEEN: [f64; 2] = [0.7, 0.4];

/// But two ratios that agree to this share of what they lack of 1 are no chance.
const STEADY: f64 = 0.25;
/// Steps that steadily shrink by less than this are taken to have no sum, as a logarithm's have none.
const ENDLESS: f64 = 0.95;

/// A column's values and their noises, the newest first.
#[derive(Clone, Copy)]
struct Column {
    values: [f64; DEPTH],
    noises: [f64; DEPTH],
    len: usize,
}

impl Column {
    fn step(&self, age: usize) -> Option<f64> {
        (age + 1 < self.len).then(|| (self.values.at(age) - self.values.at(age + 1)).abs())
    }

    /// The ratio of two steps, if the newer one is more than noise.
    fn ratio(&self, age: usize) -> Option<f64> {
        let noise = self.noises.at(age) + self.noises.at(age + 1);
        Some(self.step(age).filter(|&step| step > 2.0 * noise)? / self.step(age + 1)?)
    }

    /// The ratio at which the last three steps shrink, if they go one way and agree on it.
    fn steady_ratio(&self) -> Option<f64> {
        let (newer, older) = (self.ratio(0)?, self.ratio(1)?);
        let rises = |age: usize| self.values.at(age) > self.values.at(age + 1);
        let (slower, spread) = (larger(newer, older), (newer - older).abs());
        let is_steady = spread < STEADY * larger(1.0 - slower, 1.0 - ENDLESS);
        (is_steady && rises(0) == rises(1) && rises(1) == rises(2)).then_some(slower)
    }

    /// The slowest rate that shows steadily once the known ones before it are removed, and is not known.
    fn unforeseen_rate(mut self, rates: &Rates) -> f64 {
        let (mut slowest, is_slow) = (0.0, |&ratio: &f64| ratio > larger(rates.slowest(), SLOWEST_SEEN[1]));
        for rate in rates.known().take(self.len - 3) {
            let steady = self.steady_ratio().filter(is_slow);
            self.remove(rate);
            // Two known terms of opposite signs look slower than either, but only until one is removed.
            slowest = larger(slowest, self.ratio(0).filter(is_slow).and(steady).unwrap_or(0.0));
        }
        slowest
    }

    fn remove(&mut self, rate: f64) {
        let weight = tail(rate);
        self.len -= 1;
        for age in 0..self.len {
            let step = self.values.at(age) - self.values.at(age + 1);
            let noise = self.noises.at(age) + self.noises.at(age + 1);
            self.values.add(age, weight * step);
            self.noises.add(age, weight * noise);
        }
    }
}

/// The sum of all later steps, over the last one.
fn tail(rate: f64) -> f64 {
    rate / (1.0 - rate)
}

/// Takes the first `len` values, the newest first. `None` with fewer than three, or if their steps
/// do not shrink.
pub(super) fn extrapolate(
    values: [f64; DEPTH],
    noises: [f64; DEPTH],
    len: usize,
    rates: &Rates,
) -> Option<Estimate> {
    let column = Column { values, noises, len };
    let grows = |age| column.ratio(age).is_some_and(|ratio| ratio >= 1.0);
    // Steps also grow for a while after two terms have cancelled, but are then far below the first.
    let has_fallen = (3..DEPTH).any(|age| column.step(age) > column.step(0).map(|step| 4.0 * step));
    if len < 3 || (grows(0) && (len == 3 || grows(1)) && !has_fallen) {
        return None;
    }
    let (unforeseen, mut rates) = (column.unforeseen_rate(rates), *rates);
    if unforeseen > ENDLESS {
        return None;
    }
    rates.unknown = larger(rates.unknown, unforeseen);
    let (plain, guessed) = (best(column, &rates, 1.0), best(column, &rates.with_guess(), GUESSED));
    Some(if guessed.error < plain.error { guessed } else { plain })
        .filter(|best| (best.value + best.error).is_finite())
}

fn best(mut column: Column, rates: &Rates, margin: f64) -> Estimate {
    let (mut best, mut steps) = (Estimate { value: 0.0, error: f64::INFINITY }, [0.0; 3]);
    let (mut known, mut next, mut least) = (rates.known(), 0.0, 1.0);
    for removed in 0..column.len.max(4) - 2 {
        let has_more = known.next().map(|rate| next = rate).is_some();
        // Rates that were removed as one leave a little of the powers of the slowest.
        least *= rates.slowest();
        let seen = smaller(column.ratio(0).unwrap_or(0.0), SLOWEST_SEEN.at(removed.min(1)));
        let rate = larger(larger(next, rates.unknown), larger(least, seen));
        let decay = smaller(1.0, STALL * larger(next, LINGERING * rates.slowest()));
        for (age, step) in steps.iter_mut().enumerate() {
            *step = column.step(age).unwrap_or(BORROWED * *step);
        }
        let step = larger(steps[0], decay * larger(steps[1], 0.5 * decay * steps[2]));
        let error = margin * (STEPS + TAILS * tail(rate)) * step + column.noises[0] / (1.0 - rate);
        if error < best.error {
            best = Estimate { value: column.values[0], error };
        }
        if !has_more {
            break;
        }
        column.remove(next);
    }
    best
}
