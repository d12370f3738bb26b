//! The flux through each condition, from the discrete residual.
//!
//! At a node with Dirichlet data, minus the residual is the flux that holds it there. These
//! reactions, the Neumann and Robin inflows and the sources add up to the algebraic residual.

use super::System;
use super::data::Data;
use super::quadratic::BLEND;
use crate::lattice::Lattice;
use crate::lattice::layout::{BASE, RIGHT_SIDE, SIDE_CORNERS};
use crate::lattice::patch::{Node, PatchView};
use crate::mesh::wells::Well;
use crate::problem::{Error, MaybeTerm};
use crate::support::access::{Access, next, previous};
use crate::support::real::Real;

/// A floating conductor's flux is known, so its entry gets its potential.
#[inline(never)]
pub(crate) fn find_fluxes<T: Real>(
    data: &Data<'_, T>,
    lattice: Lattice,
    u: &[T],
    residual: &[T],
    fluxes: &mut [f64],
) -> Result<(), Error> {
    let system = data.system;
    fluxes.fill(0.0);
    let mut add = |term: MaybeTerm, flux: f64| term.get().into_iter().for_each(|term| fluxes.add(term, flux));
    // With a large H the ambient and u nearly cancel, so they are taken together point by point.
    data.inflows(lattice, u, &mut |piece, [a, b, c]| add(piece.term, a + b + c))?;
    for view in PatchView::conditioned(&system.layout, lattice) {
        let reaction = |node: Node| -residual.at(view.slot(node)).wide();
        let holder = |corner: usize| system.layout.vertices.at(view.patch.vertices.at(corner)).fixed;
        view.own_corners().for_each(|corner| add(holder(corner), reaction(view.corner(corner))));
        if view.patch.fixed.is_some() {
            add(view.patch.fixed, view.inner_nodes().map(reaction).sum());
        }
        for side in 0..3 {
            let term = view.edge(side).fixed;
            if !term.is_some() {
                continue;
            }
            add(term, (1..lattice.n).map(|step| reaction(view.on_side(side, step))).sum());
            // A vertex between two conditions counts for the later, less the other's half edge.
            for (end, corner) in SIDE_CORNERS.at(side).into_iter().enumerate() {
                if holder(corner) != term && !view.patch.fixed.is_some() {
                    let part = |(share, linear, shift)| {
                        let value =
                            |[row, column]: Node| u.at(view.slot([row << shift, column << shift])).wide();
                        share * half_edge_flux(system, &linear, side, end, &value)
                    };
                    let flux: f64 = view.blend(BLEND).map(part).sum();
                    add(term, flux);
                    add(holder(corner), -flux);
                }
            }
        }
    }
    if system.is_periodic() {
        system.add_periodic_fluxes(lattice, residual, &mut add);
    }
    for Well { vertex, term } in system.layout.conductors() {
        let (view, node) = PatchView::at_vertex(&system.layout, lattice, vertex);
        term.get().into_iter().for_each(|term| fluxes.put(term, u.at(view.slot(node)).wide()));
    }
    Ok(())
}

/// Half the flux, by its element's gradient, through the first (`end` 0) or last piece of a side.
fn half_edge_flux<T: Real>(
    system: &System<'_, T>,
    view: &PatchView<'_>,
    side: usize,
    end: usize,
    value: &dyn Fn(Node) -> f64,
) -> f64 {
    let last = view.lattice.n - 1;
    let band = view.band(if side == BASE { last } else { end * last });
    let is_rightmost = side == RIGHT_SIDE || (side == BASE && end == 1);
    // That element is a small copy of the patch, with the same numbering of sides.
    let element = view.element(&band, if is_rightmost { band.len() - 1 } else { 0 });
    let weights = system.weights(view, &element.shape);
    let values = element.nodes.map(value);
    let flow = |other: usize, along: usize| weights.at(along) * (values.at(other) - values.at(side));
    flow(next(side), previous(side)) + flow(previous(side), next(side))
}
