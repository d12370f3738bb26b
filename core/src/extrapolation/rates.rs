//! The ratios by which the terms of a quantity's error shrink with each level.

use crate::grading::row::{halved, power};
use crate::grading::{Corner, Singularity};
use crate::support::real::{larger, smaller};

/// No tableau has more columns.
const MOST: usize = 5;
/// Rates nearer than this factor are removed as one.
const APART: f64 = 1.06;

/// The slowest rates of a quantity.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rates {
    /// Falling; zero where there are no more.
    known: [f64; MOST],
    /// The rate of the elements' own error.
    regular: f64,
    /// No term that the plan does not know is slower than this.
    pub(crate) unknown: f64,
}

impl Rates {
    /// Those of a sum over the domain, and of a value away from the vertices.
    pub(crate) fn new(degree: u32, corners: impl Iterator<Item = Corner>) -> Self {
        let regular = halved(2 * degree);
        let mut rates = Self { known: [0.0; MOST], regular, unknown: regular };
        // The next term comes twice, for the logarithm that grading brings.
        [regular, 0.25 * regular, 0.25 * regular].into_iter().for_each(|rate| rates.insert(rate));
        let mut has_logarithm = false;
        for corner in corners {
            // A well is graded as if its exponent were the degree.
            let exponent =
                if corner.exponent == 0.0 { f64::from(degree) } else { corner.exponent_in_energy() };
            let rate = libm::exp(2.0 * exponent * libm::log(corner.kappa));
            if corner.kappa == 0.5 && rate < 1.2 * regular {
                rates.unknown = larger(rates.unknown, rate);
                continue;
            }
            // A vertex whose rate is the elements' own brings a logarithm, which takes two steps to remove.
            if (rate - regular).abs() < 1e-9 && !core::mem::replace(&mut has_logarithm, true) {
                rates.insert(regular);
            }
            // The vertex also answers to its own error, and to that of the elements around it.
            (1..=MOST as u32).for_each(|times| rates.add(power(rate, times)));
            rates.add(rate * regular);
        }
        rates
    }

    fn add(&mut self, rate: f64) {
        if !self.known.iter().any(|&known| known < APART * rate && rate < APART * known) {
            self.insert(rate);
        }
    }

    fn insert(&mut self, mut rate: f64) {
        for known in &mut self.known {
            (*known, rate) = (larger(*known, rate), smaller(*known, rate));
        }
    }

    pub(crate) fn known(&self) -> impl Iterator<Item = f64> + Clone + use<> {
        self.known.into_iter().take_while(|&rate| rate > 0.0)
    }

    pub(crate) fn slowest(&self) -> f64 {
        larger(self.known[0], self.unknown)
    }

    /// With the slowest unknown rate too. If that is the regular one, it then comes twice, as it must
    /// where data that break at a vertex bring a logarithm.
    pub(crate) fn with_guess(mut self) -> Self {
        self.insert(self.unknown);
        self
    }

    /// The rates of a sum of two quantities.
    pub(crate) fn slower(mut self, other: Self) -> Self {
        other.known().for_each(|rate| self.add(rate));
        Self { unknown: larger(self.unknown, other.unknown), ..self }
    }

    /// Adds the rate of the elements' own gradient.
    pub(crate) fn first_order(mut self) -> Self {
        self.add(libm::sqrt(self.regular));
        self.at_vertex(None)
    }

    /// Adds the rate of what converges as u does at a vertex itself, which is as the size of the
    /// elements there to the power of the exponent.
    pub(crate) fn at_vertex(mut self, singularity: Option<&Singularity>) -> Self {
        match singularity {
            Some(found) => self.add(libm::exp(found.exponent * libm::log(found.kappa))),
            None => self.unknown = larger(self.unknown, libm::sqrt(self.regular)),
        }
        self
    }
}
