//! The load vector of a level. A constant source is integrated exactly.

use super::data::Data;
use super::equations::Equations;
use super::fields::integrate_fields;
use crate::lattice::Lattice;
use crate::lattice::patch::{Node, PatchView};
use crate::mesh::wells::Well;
use crate::problem::{Error, Kind, MaybeTerm};
use crate::support::access::Access;
use crate::support::linked::{CONDUCTORS, WELLS};
use crate::support::real::Real;

/// Sets `out` to the load.
#[inline(never)]
pub(crate) fn load<T: Real>(
    data: &Data<'_, T>,
    equations: &mut Equations<'_, T>,
    out: &mut [T],
) -> Result<(), Error> {
    let (system, grid) = (data.system, equations.linear.grid);
    let sources = || system.terms.iter().filter(|(_, term)| term.kind == Kind::Source);
    if let Some((term, _)) = sources().find(|(id, _)| !data.constant(*id).wide().is_finite()) {
        return Err(Error::NonFiniteValue { term, at: system.layout.vertices.at(0usize).position });
    }
    let has_constants = sources().any(|(id, _)| data.density(MaybeTerm::of(id)) != T::ZERO);
    let density = |patch: usize| data.density(system.layout.patches.at(patch).source);
    equations.set_mass(if has_constants { Some(&density) } else { None }, out);
    if sources().any(|(id, _)| data.field(id).is_some()) {
        integrate_fields(data, &grid, out)?;
    }
    data.point_loads(grid.lattice, &mut |view, node, load| out.add(view.slot(node), load))?;
    data.inflows(grid.lattice, &[], &mut |piece, loads| {
        piece.slots.iter().zip(loads).for_each(|(&slot, load)| out.add(slot, T::of(load)));
    })
}

impl<T: Real> Data<'_, T> {
    /// A source's constant, or zero if it has a field.
    pub(crate) fn density(&self, source: MaybeTerm) -> T {
        source.get().filter(|&term| self.field(term).is_none()).map_or(T::ZERO, |term| self.constant(term))
    }

    /// Visits the sources at points, and one node of each floating conductor with its inflow.
    pub(crate) fn point_loads(
        &self,
        lattice: Lattice,
        visit: &mut dyn FnMut(&PatchView<'_>, Node, T),
    ) -> Result<(), Error> {
        let layout = &self.system.layout;
        if !(WELLS.is_linked() || CONDUCTORS.is_linked()) {
            return Ok(());
        }
        layout.wells.iter().copied().chain(layout.conductors()).try_for_each(|Well { vertex, term }| {
            let (view, node) = PatchView::at_vertex(layout, lattice, vertex);
            visit(&view, node, self.value(term, layout.vertices.at(vertex).position)?);
            Ok(())
        })
    }
}
