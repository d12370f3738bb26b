//! The energy, the integral and the fluxes of the last few levels.

use crate::assembly::totals::Totals;
use crate::extrapolation::Algebraic;
use crate::problem::TermId;
use crate::support::access::Access;
/// A number that a solve gives, and that can be extrapolated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The integral of k grad u . grad u.
    Energy,
    /// The integral of u.
    Integral,
    /// The integral of k du/dn over where a Dirichlet, Neumann or Robin term holds.
    Flux(TermId),
    /// u on a floating conductor.
    Potential(TermId),
}

/// So many levels are kept. More would outgrow the workspaces that have been embedded.
pub(crate) const KEPT: usize = 7;

#[derive(Debug)]
pub(crate) struct History<'a> {
    records: &'a mut [f64],
    /// How many levels in a row, up to the last one confirmed, were solved.
    solved: u32,
    algebraic: [Algebraic; KEPT],
}

impl<'a> History<'a> {
    pub(crate) const fn len(terms: u32) -> u64 {
        KEPT as u64 * (2 + terms as u64)
    }

    pub(crate) fn new(records: &'a mut [f64]) -> Self {
        Self { records, solved: 0, algebraic: Default::default() }
    }

    pub(crate) fn clear(&mut self) {
        self.solved = 0;
    }

    pub(crate) fn confirm(&mut self) {
        self.solved += 1;
    }

    pub(crate) fn levels(&self) -> u32 {
        self.solved
    }

    fn start(&self, level: u32) -> (usize, usize) {
        let width = self.records.len() / KEPT;
        (level as usize % KEPT * width, width)
    }

    /// Stores a level's numbers, and returns the place for its fluxes.
    pub(crate) fn record(&mut self, level: u32, totals: &Totals, algebraic: Algebraic) -> &mut [f64] {
        self.algebraic.put(level as usize % KEPT, algebraic);
        let (start, width) = self.start(level);
        self.records.put(start, totals.energy);
        self.records.put(start + 1, totals.integral);
        self.records.span_mut(start + 2, width - 2)
    }

    pub(crate) fn algebraic(&self, level: u32) -> Algebraic {
        self.algebraic.at(level as usize % KEPT)
    }

    /// Zero for a term that the problem does not have.
    pub(crate) fn get(&self, level: u32, quantity: Quantity) -> f64 {
        let (start, width) = self.start(level);
        let column = match quantity {
            Quantity::Energy => 0,
            Quantity::Integral => 1,
            Quantity::Flux(term) | Quantity::Potential(term) => term.index().saturating_add(2),
        };
        self.records.span(start, width).get(column).copied().unwrap_or(0.0)
    }
}
