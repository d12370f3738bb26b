//! The automatic choice of kappa.

/// Grading does not pay above this exponent, which is a corner of 200 degrees.
const WORTH_GRADING: f64 = 0.9 - 1e-9;
/// The automatic kappa is 2^(-1/a), with a this share of the exponent.
const SHARE: f64 = 0.7;
/// A smaller automatic kappa would cost more in thin triangles than it gains in rate.
const SMALLEST_KAPPA: f64 = 0.02;

pub(crate) fn automatic_kappa(exponent: f64) -> f64 {
    match exponent < WORTH_GRADING {
        true => libm::exp(-core::f64::consts::LN_2 / (SHARE * exponent)).max(SMALLEST_KAPPA),
        false => 0.5,
    }
}
