//! The runs of elements between two lines of a strip.

use super::shapes::{Shape, Stencils, layer};
use super::varying::{BandWeights, row_masses};
use crate::grading::row::{core_size, halved, power};
use crate::lattice::layout::Strip;
use crate::lattice::sweep::Grid;
use crate::lattice::{Lattice, Line};
use crate::support::access::{Access, NONE};
use crate::support::linked::weights_can_vary;
use crate::support::real::Real;
use crate::support::target::{IS_BARE_METAL, inline_unless_bare_metal};
use core::hint::select_unpredictable;

/// The elements between a line and one of its two neighbours, seen from that line.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Runs<'a, S> {
    shapes: &'a [Shape<S>],
    stencils: &'a Stencils<'a, S>,
    /// The strip's part of `Layout::varying`, or nothing if none of its patches vary.
    varying: &'a [u32],
    strip: &'a Strip,
    lattice: &'a Lattice,
    band: usize,
    /// The edges of a run on its shorter line, for an up and a down shape.
    short_edges: [usize; 2],
    from_above: bool,
}

/// A row of equal elements, which has one more edge on one of its two lines than on the other.
/// In a patch whose weights vary, it is all the elements of a band.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Run<S> {
    pub(crate) shape: Shape<S>,
    /// Whether the own line is the shorter one.
    pub(crate) is_short: bool,
    /// Where the run starts on the own and the other line, and how many nodes it has there.
    pub(crate) own: (usize, usize),
    pub(crate) other: (usize, usize),
    /// The patch's place among those whose weights vary, or `NONE`.
    varying: u32,
}

impl<S> Run<S> {
    #[inline(always)]
    fn varies(&self) -> bool {
        weights_can_vary() && self.varying != NONE
    }

    /// The edges of its shorter row. For a whole band of a patch, that is its index there.
    #[inline]
    pub(crate) fn band(&self) -> usize {
        self.own.1.min(self.other.1) - 1
    }
}

impl<'a, S: Real> Runs<'a, S> {
    #[inline]
    pub(crate) fn between(
        stencils: &'a Stencils<'a, S>,
        grid: &'a Grid<'a>,
        line: Line<'a>,
        other: usize,
    ) -> Self {
        let (strip, band, lattice) = (line.strip, line.index.min(other), &grid.lattice);
        let (first, len, all) = (strip.first_shape as usize, strip.len as usize, stencils.shapes);
        let (shapes, short_edges) = match layer(strip, lattice, band) {
            Some(layer) => (all.span(first + len, 3 * len), [band - (1 << layer), (2 << layer) - 1 - band]),
            None => (all.span(first, len), [band, lattice.n - 1 - band]),
        };
        let varying = if !weights_can_vary() || strip.varies == 0 {
            &[]
        } else {
            grid.layout.varying.span(strip.first as usize, len)
        };
        Self { shapes, stencils, varying, strip, lattice, band, short_edges, from_above: line.index < other }
    }

    /// These runs, unless some vary. A loop over the result is compiled without the code for those.
    #[inline(always)]
    pub(crate) fn constant(self) -> Option<Self> {
        (!IS_BARE_METAL && self.varying.is_empty()).then_some(Self { varying: &[], ..self })
    }

    #[inline(always)]
    pub(crate) fn iter(&self) -> RunIter<'_, S> {
        RunIter { runs: self, index: 0, own_start: 0, other_start: 0 }
    }

    #[inline]
    fn is_layered(&self) -> bool {
        self.shapes.len() > self.strip.len as usize
    }

    /// The patch, counted within the strip, that the shape at `index` belongs to.
    #[inline]
    fn patch_of(&self, index: usize) -> usize {
        if self.is_layered() { index / 3 } else { index }
    }

    /// The stored weights of a run, if they vary.
    #[inline(always)]
    pub(crate) fn weights(&self, run: &Run<S>) -> Option<BandWeights<'a, S>> {
        run.varies().then(|| BandWeights::of(self.stencils.weights, self.lattice, run.varying, run.band()))
    }

    /// Those of the band across the own line if `is_wanted`, and else the run's own again.
    #[inline(always)]
    pub(crate) fn weights_across(&self, run: &Run<S>, is_wanted: bool) -> BandWeights<'a, S> {
        let step = usize::from(is_wanted);
        let band = if run.is_short { run.band() - step } else { run.band() + step };
        BandWeights::of(self.stencils.weights, self.lattice, run.varying, band)
    }

    /// The masses of a run's nodes on the own line, if they vary. Each row is given once: as the
    /// longer line of a band, or as the apex.
    #[inline(always)]
    pub(crate) fn masses(&self, run: &Run<S>, on_own: bool) -> Option<&'a [S]> {
        run.varies().then(|| match (run.is_short == on_own, run.band()) {
            (true, 1..) => &[],
            (is_short, band) => {
                row_masses(self.stencils.masses, self.lattice, run.varying, band + usize::from(!is_short))
            }
        })
    }

    pub(crate) fn area_scale(&self) -> f64 {
        let scale = scale(self.strip, self.lattice, self.band);
        scale * scale
    }
}

/// The size of a band's elements over that of their shapes.
#[inline]
fn scale(strip: &Strip, lattice: &Lattice, band: usize) -> f64 {
    match layer(strip, lattice, band) {
        Some(layer) => power(strip.kappa, lattice.level - 1 - layer) * halved(layer),
        None if strip.is_graded() => core_size(strip.kappa, lattice.level, lattice.is_halved()),
        None => halved(lattice.level),
    }
}

impl<S: Real> Stencils<'_, S> {
    /// The Robin weight of a band's edge at its strip's left (0) or right end. Like the stencils, it is multiplied by `unit`.
    #[inline]
    pub(crate) fn robin(&self, grid: &Grid<'_>, strip: &Strip, band: usize, end: usize, unit: f64) -> f64 {
        let (lattice, patch) = (&grid.lattice, end * (strip.len as usize - 1));
        let is_layered = layer(strip, lattice, band).is_some();
        let share = match grid.layout.varying.get(strip.first as usize + patch) {
            Some(&place) if weights_can_vary() && place != NONE => {
                let is_down =
                    !is_layered && self.shapes.at(strip.first_shape as usize + patch)[3].has_minus_sign();
                let band = if is_down { lattice.n - 1 - band } else { band };
                BandWeights::of(self.weights, lattice, place, band).share(end).wide()
            }
            _ if is_layered => unit * scale(strip, lattice, band) * (1.0 - strip.kappa),
            _ => unit * scale(strip, lattice, band),
        };
        share * strip.robin.at(end)
    }
}

pub(crate) struct RunIter<'a, S> {
    runs: &'a Runs<'a, S>,
    index: usize,
    own_start: usize,
    other_start: usize,
}

impl<S: Real> RunIter<'_, S> {
    /// The patch, counted within the strip, of the run last given.
    pub(crate) fn patch(&self) -> usize {
        self.runs.patch_of(self.index - 1)
    }
}

impl<S: Real> Iterator for RunIter<'_, S> {
    type Item = Run<S>;

    inline_unless_bare_metal! {
        fn next(&mut self) -> Option<Run<S>> {
            let runs = self.runs;
            let shape = *runs.shapes.get(self.index)?;
            let is_down = shape[3].has_minus_sign();
            let mut short = 1 + select_unpredictable(is_down, runs.short_edges[1], runs.short_edges[0]);
            let varying = if !weights_can_vary() || runs.varying.is_empty() {
                NONE
            } else {
                runs.varying.at(runs.patch_of(self.index))
            };
            if varying != NONE && runs.is_layered() {
                (short, self.index) = (1 + runs.band, self.index + 2);
            }
            let is_short = is_down != runs.from_above;
            let (own, other) = (short + usize::from(!is_short), short + usize::from(is_short));
            let run =
                Run { shape, is_short, own: (self.own_start, own), other: (self.other_start, other), varying };
            self.index += 1;
            self.own_start += own - 1;
            self.other_start += other - 1;
            Some(run)
        }
    }
}
