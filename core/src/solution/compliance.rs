//! The quantities of a loaded problem whose algebraic error can be made the square of the solution's.
//!
//! Let all Dirichlet values and ambients be one constant, and w be u less that. The *work* of the loads on w then lacks
//! only the residual times w, and the energy of the algebraic error. Without Robin edges that work is the energy, and
//! with a single even load it gives the integral of u where that load acts.

use super::Solution;
use super::part::Part;
use crate::problem::{Kind, MaybeTerm};
use crate::support::access::Access;
use crate::support::real::Real;

#[derive(Debug, Clone, Copy)]
pub(super) struct Compliance {
    /// The residual times w.
    lack: f64,
    energy: Option<f64>,
    /// The load, if there is only one and that is constant.
    only: Option<(MaybeTerm, f64)>,
}

impl Compliance {
    /// `None` without a load, or if the values differ.
    pub(super) fn of<T: Real>(solution: &Solution<'_, T>) -> Option<Self> {
        let (data, system) = (&solution.data, &solution.plan.system);
        let (mut ground, mut loads, mut only, mut has_transfer) = (None, 0, None, false);
        for (id, term) in system.terms.iter().filter(|(_, term)| !term.is_material()) {
            let (value, is_even) = (data.constant(id).wide(), data.field(id).is_none());
            has_transfer |= matches!(term.kind, Kind::Robin | Kind::Contact);
            match term.kind {
                Kind::Dirichlet | Kind::Robin => {
                    (is_even && *ground.get_or_insert(value) == value).then_some(())?
                }
                Kind::Periodic => return None,
                _ if value == 0.0 || term.kind == Kind::Contact => {}
                _ => {
                    (loads, only) = (loads + 1, (loads == 0 && is_even).then_some((MaybeTerm::of(id), value)))
                }
            }
        }
        let ground = ground.filter(|_| loads > 0 && system.layout.ungrounded.is_empty())?;
        let mut sums = [0.0; 4];
        for (slot, (r, u)) in solution.residual.iter().zip(solution.values()).enumerate() {
            sums.add(slot % 4, r.wide() * (u.wide() - ground));
        }
        let lack: f64 = sums.iter().sum();
        Some(Self { lack, energy: (!has_transfer).then(|| solution.energy() + 2.0 * lack), only })
    }

    pub(super) fn energy(&self) -> Option<f64> {
        self.energy
    }

    /// If the load acts on just this part: what the integral of u there lacks, and the load's density.
    pub(super) fn of_part<T: Real>(&self, solution: &Solution<'_, T>, part: Part<'_>) -> Option<[f64; 2]> {
        let ((load, density), layout) = (self.only?, solution.layout());
        let (mut members, mut is_loaded) = (0, true);
        part.for_each(layout, solution.lattice, &mut |view, side| {
            let edge = side.map(|side| view.edge(side));
            members += usize::from(edge.is_none_or(|edge| edge.patch as usize == view.index));
            is_loaded &= edge.map_or(view.patch.source, |edge| edge.natural) == load;
        });
        let terms = layout
            .patches
            .iter()
            .map(|patch| patch.source)
            .chain(layout.edges.iter().map(|edge| edge.natural));
        (is_loaded && members == terms.filter(|&term| term == load).count())
            .then_some([self.lack / density, density])
    }
}
