//! The limit of a quantity under refinement, with an estimate of its error.
//!
//! The error of a level is a sum of terms, each of which shrinks by a fixed ratio from level to
//! level. The plan knows those [`rates`], and the [`tableau`] removes them in turn.

pub(crate) mod rates;
mod tableau;

use crate::support::real::{larger, smaller};
use bytemuck::Zeroable;
use core::ops::{Add, Neg};
use rates::Rates;
pub(super) use tableau::DEPTH;
pub use tableau::Estimate;

/// On a coarser mesh, levels may agree by chance.
const TRUSTED_NODES: u64 = 500;
const TRUSTED_NODES_AT_THREE_LEVELS: u64 = 50_000;
/// The preconditioner measures the algebraic error in the energy norm only within this factor.
const ALGEBRAIC_SAFETY: f64 = 2.0;
/// The share of an accuracy that the algebraic error of one level may take.
const ALGEBRAIC_SHARE: f64 = 0.02;
/// What cannot be told from zero is solved for as if this share of its error were the accuracy.
const VANISHING_SHARE: f64 = 0.1;
/// Every level is solved at least this well, so that its error shows in the next one's step.
const LOOSEST: f64 = 1e-2;

/// How exactly a level's equations were solved, in the energy norm.
#[derive(Debug, Clone, Copy, Default, Zeroable)]
pub(crate) struct Algebraic {
    /// The algebraic error at the start, over the solution's norm.
    pub(crate) first: f32,
    /// The share of that error that is left.
    pub(crate) reduction: f32,
    /// The rounding of the solution, over its norm.
    pub(crate) rounding: f32,
}

/// The value of a quantity on one level, with what a [`Series`] needs to know of it. A
/// [`Gauge`](crate::Gauge) takes readings, and those of one level can be added.
#[derive(Debug, Clone, Copy)]
pub struct Reading {
    pub(crate) value: f64,
    /// The size that such a quantity has in this solution, unless it happens to vanish.
    pub(crate) size: f64,
    /// The most that a change of u as large as u itself, in the energy norm, does to the quantity.
    pub(crate) sensitivity: f64,
    /// Present if such a change shows only by its square: what that does to the quantity.
    pub(crate) curvature: Option<f64>,
    /// The part of the error that follows no rate.
    pub(crate) doubt: f64,
    /// What rounding adds, which no level removes.
    pub(crate) rounding: f64,
    pub(crate) algebraic: Algebraic,
    /// `None` if the level was not solved, or the quantity has no limit.
    pub(crate) rates: Option<Rates>,
    pub(crate) level: u32,
    pub(crate) nodes: u64,
}

impl Reading {
    /// The value on its level.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// What the algebraic error and what rounding may have added to it.
    #[doc(hidden)]
    pub fn noises(&self) -> [f64; 2] {
        [self.algebraic_error(self.algebraic.reduction.into()), self.rounding]
    }

    /// A bound of the algebraic error once that of u has fallen to a share of the level's first.
    fn algebraic_error(&self, share: f64) -> f64 {
        let of_u = ALGEBRAIC_SAFETY * f64::from(self.algebraic.first) * share;
        self.curvature.map_or(of_u * self.sensitivity, |curvature| of_u * of_u * curvature)
    }
}

impl Add for Reading {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let rates = self.rates.zip(other.rates).map(|(own, other)| own.slower(other));
        let (doubt, sensitivity) = (self.doubt + other.doubt, larger(self.sensitivity, other.sensitivity));
        let (value, rounding) = (self.value + other.value, self.rounding + other.rounding);
        Self { value, doubt, rounding, sensitivity, rates, curvature: None, ..self }
    }
}

#[doc(hidden)]
impl Neg for Reading {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

/// Follows a quantity from level to level, and finds its limit.
#[derive(Debug, Clone, Copy, Default)]
pub struct Series {
    /// The newest first.
    values: [f64; DEPTH],
    /// What the algebraic error and rounding may have added to each.
    noises: [f64; DEPTH],
    len: usize,
    last: Option<Reading>,
}

impl Series {
    /// A series without readings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the reading of the next level. That of any other level starts the series anew.
    pub fn push(&mut self, reading: Reading) {
        let follows = self.last.is_some_and(|last| last.level + 1 == reading.level && last.rates.is_some());
        self.len = if follows { DEPTH.min(self.len + 1) } else { 1 };
        let shift = |[a, b, c, d, e, f, g, _]: [f64; DEPTH], new| [new, a, b, c, d, e, f, g];
        (self.values, self.last) = (shift(self.values, reading.value), Some(reading));
        let [algebraic, rounding] = reading.noises();
        self.noises = shift(self.noises, algebraic + rounding);
    }

    /// The limit. `None` with fewer than three levels, if they do not settle, or if there is none.
    pub fn limit(&self) -> Option<Estimate> {
        let Reading { rates, doubt, .. } = self.last?;
        let Estimate { value, error } = tableau::extrapolate(self.values, self.noises, self.len, &rates?)?;
        Some(Estimate { value, error: error + doubt })
    }

    /// The limit's error over its size. One that cannot be told from zero is measured against the
    /// size of the solution. `None` also if the levels are too coarse for an estimate to be trusted.
    pub fn relative_error(&self) -> Option<f64> {
        let enough = if self.len > 3 { TRUSTED_NODES } else { TRUSTED_NODES_AT_THREE_LEVELS };
        let Estimate { value, error } =
            self.limit().filter(|_| self.last.is_some_and(|last| last.nodes >= enough))?;
        Some(if error == 0.0 { 0.0 } else { error / self.scale(value, error) })
    }

    fn scale(&self, value: f64, error: f64) -> f64 {
        if vanishes(value, error) { self.last.map_or(0.0, |last| last.size) } else { value.abs() }
    }

    /// The share of its first algebraic error to which the next level must be solved, for this
    /// quantity to reach a relative accuracy. See [`Solver::solve_steered`](crate::Solver::solve_steered).
    pub fn reduction_for(&self, accuracy: f64) -> f64 {
        let Some(last) = self.last else { return LOOSEST };
        let tolerated = match self.limit() {
            Some(Estimate { value, error }) if vanishes(value, error) => {
                smaller(VANISHING_SHARE * error, accuracy * last.size)
            }
            limit => accuracy * limit.map_or(last.value, |limit| limit.value).abs(),
        };
        // The next level starts with about half the error.
        let allowed = ALGEBRAIC_SHARE * tolerated / last.algebraic_error(0.5);
        match if last.curvature.is_some() { libm::sqrt(allowed) } else { allowed } {
            share if (0.0..LOOSEST).contains(&share) => share,
            _ => LOOSEST,
        }
    }
}

fn vanishes(value: f64, error: f64) -> bool {
    value.abs() <= 4.0 * error
}
