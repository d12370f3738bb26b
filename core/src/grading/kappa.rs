//! The automatic choice of kappa.
//!
//! A graded vertex adds a term to the energy's error that shrinks by rho = kappa^(2 lambda) with each
//! level. Every vertex is given the same rho, so that one step of extrapolation removes them all.
//! Where that would take too small a kappa, it gets a square root of rho, or a fourth root, and so
//! on: the powers of those meet the others' again.

use crate::support::real::{larger, smaller};
use core::f64::consts::LN_2;

/// Grading does not pay above this share of the degree: for degree 1, at a corner of 200 degrees.
const WORTH_GRADING: f64 = 0.9 - 1e-9;
/// The automatic kappa is 2^(-degree/a), with a this share of the exponent.
const SHARE: f64 = 0.7;
/// A smaller kappa would cost more in thin triangles than it gains in rate.
const SMALLEST_KAPPA: f64 = 0.018;
/// Once the optimal rate is given up, a kappa this mild lets extrapolation set in levels sooner.
const MILD_KAPPA: f64 = 0.1;

/// Where only limits count, a smaller kappa gives way to the one whose rho is the elements' own rate.
/// For quadratic elements every kappa does: the thin triangles of a harder one cost more than it gains.
const PREFERRED_KAPPA: f64 = 0.2;

pub(crate) fn is_worth_grading(exponent: f64, degree: u32) -> bool {
    exponent < WORTH_GRADING * f64::from(degree)
}

pub(crate) fn automatic_kappa(exponent: f64, degree: u32, is_mild: bool) -> f64 {
    let mut logarithm = -LN_2 * f64::from(degree) / (SHARE * larger(exponent, f64::EPSILON));
    let is_regular = libm::exp(logarithm) < PREFERRED_KAPPA && libm::exp(SHARE * logarithm) >= MILD_KAPPA;
    if is_mild && (is_regular || degree > 1) {
        logarithm *= SHARE;
    }
    if is_mild || libm::exp(logarithm) < SMALLEST_KAPPA {
        for _ in 0..f64::MANTISSA_DIGITS + 2 {
            logarithm *= if libm::exp(logarithm) < MILD_KAPPA { 0.5 } else { 1.0 };
        }
    }
    smaller(libm::exp(logarithm), 0.5)
}
