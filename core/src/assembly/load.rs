//! The load vector of a level. A constant source is integrated exactly.

use super::boundary::Data;
use super::fields::Integrator;
use super::kernels::spread;
use super::shapes::{Runs, Shape};
use crate::lattice::Line;
use crate::lattice::sweep::{Grid, Window};
use crate::problem::{Error, Kind};
use crate::support::access::Access;
use crate::support::real::Real;

/// Sets `out` to the load.
#[inline(never)]
pub(crate) fn load<T: Real>(
    data: &Data<'_, T>,
    grid: &Grid<'_>,
    shapes: &[Shape<T>],
    out: &mut [T],
) -> Result<(), Error> {
    let (system, lattice) = (data.system, grid.lattice);
    let sources = || system.terms.iter().filter(|(_, term)| term.kind == Kind::Source);
    if let Some((id, _)) = sources().find(|(id, _)| !data.constant(*id).wide().is_finite()) {
        let at = system.layout.vertices.at(0usize).position;
        return Err(Error::NonFiniteValue { term: id, at });
    }
    let has_constants = sources().any(|(_, term)| term.field.is_none());
    let density = |patch: usize| {
        let source = system.layout.patches.at(patch).source;
        let is_constant = system.terms.get(source).is_some_and(|term| term.field.is_none());
        source.get().filter(|_| is_constant).map_or(T::ZERO, |term| data.constant(term))
    };
    grid.each(
        Window::whole(lattice, out),
        #[inline(always)]
        |lines, mut out| {
            out.clear();
            for line in lines.take_while(|_| has_constants) {
                add_mass(grid, shapes, line, density, out.line(line));
            }
        },
    );
    if let Some(integrate) = sources().find_map(|(_, term)| term.integrator?.get::<Integrator<T>>()) {
        integrate(data, grid, out)?;
    }
    data.natural_loads(lattice, &mut |piece, loads| {
        piece.slots.iter().zip(loads).for_each(|(&slot, load)| out.add(slot, T::of(load)));
    })
}

/// Adds the load of a source that is constant on each patch.
#[inline(always)]
pub(crate) fn add_mass<T: Real>(
    grid: &Grid<'_>,
    shapes: &[Shape<T>],
    line: Line<'_>,
    density: impl Fn(usize) -> T,
    out: &mut [T],
) {
    for other in grid.neighbours(line) {
        let runs = Runs::between(shapes, &grid.lattice, line, other);
        let third = T::of(runs.area_scale() / 3.0);
        for (index, run) in runs.iter().enumerate() {
            let density = density(line.strip.first as usize + runs.patch_of(index));
            let load = density * (third * run.shape[3].magnitude());
            spread(out.span_mut(run.own.0, run.own.1), run.is_short, [load; 3]);
        }
    }
}
