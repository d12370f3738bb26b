//! The inverse of the matrix's diagonal: a poor preconditioner, with little code and memory.

use super::Context;
use super::copies::{Copies, FIXED};
use crate::assembly::seams::Bridge;
use crate::assembly::shapes::Stencils;
use crate::lattice::census::Census;
use crate::lattice::layout::Role;
use crate::lattice::patch::PatchView;
use crate::lattice::sweep::{Cursor, cursor_room, divide, job_count};
use crate::lattice::{Lattice, slots};
use crate::support::access::Access;
use crate::support::real::{Real, larger};
use crate::support::workspace::{Arena, Words};

#[derive(Debug)]
pub(crate) struct Diagonal<'a, T> {
    pub(crate) cursors: &'a mut [Cursor],
    pub(crate) copies: Copies<'a>,
    /// Zero at fixed nodes, and in all but the first slot of a node.
    pub(crate) inverses: &'a mut [T],
    pub(crate) direction: &'a mut [T],
    pub(crate) spectrum: Spectrum,
}

impl<'a, T: Real> Diagonal<'a, T> {
    pub(crate) const fn words(census: &Census, level: u32) -> Words {
        Words::of::<Cursor>(cursor_room(census, level))
            .and(Copies::words(census, level))
            .and(Words::of::<T>(slots(census, level)).times(2))
    }

    pub(crate) fn new(census: &Census, level: u32, arena: &mut Arena<'a>) -> Self {
        let (cursors, slots) =
            (arena.take::<Cursor>(cursor_room(census, level) as usize), slots(census, level) as usize);
        Self {
            cursors: cursors.span_mut(0, job_count(census, level) + 1),
            copies: Copies::new(census, level, arena),
            inverses: arena.take(slots),
            direction: arena.take(slots),
            spectrum: Spectrum::default(),
        }
    }

    /// `nodes` is scratch, for each slot.
    #[inline(never)]
    pub(crate) fn set_up(
        &mut self,
        context: Context<'_, T>,
        lattice: Lattice,
        stencils: &Stencils<'_, T>,
        nodes: &mut [u32],
    ) {
        let (system, sums) = (context.system, &mut *self.inverses);
        divide(&system.layout, &lattice, self.cursors);
        self.copies.number(system, lattice, nodes, |_, _, _| {});
        self.spectrum = Spectrum::default();
        sums.fill(T::ZERO);
        let mut add =
            |slots: [usize; 2], weight: T| slots.into_iter().for_each(|slot| sums.add(slot, weight));
        for view in PatchView::all(&system.layout, lattice).filter(|view| view.strip.role != Role::FIXED) {
            for band in 0..lattice.n {
                let (short, long) = (view.slot([band, 0]), view.slot([band + 1, 0]));
                for j in 0..band + 1 {
                    let [base, right, left] = stencils.upright(&view, band, j);
                    add([long + j, long + j + 1], base);
                    add([short + j, long + j + 1], right);
                    add([short + j, long + j], left);
                }
            }
        }
        system.robin_pieces(lattice, true, &mut |piece| {
            add(
                [piece.slots[0], piece.slots[1]],
                T::of(2.0 * system.terms.robin_weight(piece.term, piece.measure())),
            );
        });
        system.bridges(lattice, true, &mut |Bridge { slots, weight, .. }| add(slots, T::of(weight)));
        self.copies.concentrate(sums);
        for (sum, &node) in sums.iter_mut().zip(&*nodes) {
            *sum = if node == FIXED || *sum == T::ZERO { T::ZERO } else { T::ONE / *sum };
        }
    }
}

/// What CG has seen of the least eigenvalue of the preconditioned matrix.
///
/// The error's energy is at most r . z over that eigenvalue. The steps add up the inverses of all Ritz
/// values, which is a few times the greatest.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Spectrum {
    /// p . D p over r . z.
    pub(crate) length: f64,
    pub(crate) sum: f64,
    /// From earlier solves.
    pub(crate) known: f64,
}

impl Spectrum {
    pub(crate) fn inverse(&self) -> f64 {
        larger(self.known, self.sum)
    }
}
