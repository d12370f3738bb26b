//! Integrals along edges: Neumann and Robin conditions, and sources on interior curves.

use super::System;
use super::data::{Data, edge_point};
use crate::lattice::Lattice;
use crate::lattice::layout::{Edge, Layout};
use crate::lattice::patch::{Node, PatchView};
use crate::problem::{Error, Kind, MaybeTerm};
use crate::support::access::{Access, NONE};
use crate::support::geometry::{between, distance, minus, plus, times, weighted};
use crate::support::linked::NATURAL;
use crate::support::quadrature::EDGE;
use crate::support::real::{Real, Values};

/// The edge of one element, with a rule to integrate along it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub(crate) view: &'a PatchView<'a>,
    pub(crate) side: usize,
    /// Its Neumann or Robin term.
    pub(crate) term: MaybeTerm,
    /// The ends and the middle. A linear element has no middle, and gives it no weight.
    pub(crate) nodes: [Node; 3],
    pub(crate) slots: [usize; 3],
    /// How far along their coarse edge the ends are.
    fractions: [f64; 2],
    /// For each point of [`EDGE`], the share of the measure that it stands for, and the nodes' basis there.
    weights: [f64; 3],
    basis: &'static [[f64; 3]; 3],
}

const fn basis(is_quadratic: bool) -> [[f64; 3]; 3] {
    const fn at(t: f64, is_quadratic: bool) -> [f64; 3] {
        let bubble = if is_quadratic { 2.0 * t * (1.0 - t) } else { 0.0 };
        [1.0 - t - bubble, t - bubble, 2.0 * bubble]
    }
    [at(EDGE[0].0, is_quadratic), at(EDGE[1].0, is_quadratic), at(EDGE[2].0, is_quadratic)]
}

impl Piece<'_> {
    /// The length, times the circumference.
    pub(crate) fn measure(&self) -> f64 {
        weighted(self.weights, [1.0; 3])
    }

    /// The integrals against each node's basis of a function that is given at the rule's points.
    #[inline]
    pub(crate) fn moments(&self, values: [f64; 3]) -> [f64; 3] {
        let ([a, b, c], [u, v, w]) = (*self.basis, self.weights);
        let parts = [u * values[0], v * values[1], w * values[2]];
        [0, 1, 2].map(|node: usize| weighted(parts, [a.at(node), b.at(node), c.at(node)]))
    }

    /// The values at the rule's points, from those at the nodes.
    #[inline]
    pub(crate) fn interpolate(&self, values: [f64; 3]) -> [f64; 3] {
        self.basis.map(|basis| weighted(basis, values))
    }

    /// The Neumann inflow, or H times the ambient less `u`, at the rule's points.
    pub(crate) fn inflow<T: Real>(&self, data: &Data<'_, T>, u: [f64; 3]) -> Result<[f64; 3], Error> {
        let ([from, to], terms) = (self.fractions, data.system.terms);
        let mut values = self.interpolate(u);
        for (value, (t, _)) in values.iter_mut().zip(EDGE) {
            let given =
                data.value(self.term, edge_point(self.view, self.side, from + t * (to - from)))?.wide();
            *value = if terms.is(self.term, Kind::Robin) {
                terms.transfer(self.term) * (given - *value)
            } else {
                given
            };
        }
        Ok(values)
    }
}

/// Visits the pieces of the edges that `is_wanted` picks. On a halved lattice they are quadratic,
/// unless `as_linear`.
pub(crate) fn for_each_piece(
    layout: &Layout<'_>,
    lattice: Lattice,
    as_linear: bool,
    is_wanted: &dyn Fn(&Edge) -> bool,
    visit: &mut dyn FnMut(&Piece<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    for edge in (0..NONE).zip(layout.edges).filter(|(_, edge)| is_wanted(edge)) {
        pieces_of(layout, lattice, as_linear, edge, visit)?;
    }
    Ok(())
}

/// The same for one edge, with its index.
#[inline]
pub(crate) fn pieces_of(
    layout: &Layout<'_>,
    lattice: Lattice,
    as_linear: bool,
    (index, edge): (u32, &Edge),
    visit: &mut dyn FnMut(&Piece<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let is_quadratic = lattice.is_halved() && !as_linear;
    let basis = if is_quadratic { const { &basis(true) } } else { const { &basis(false) } };
    let (view, side) = &PatchView::along(layout, lattice, index);
    let ([from, to], side, term) = (view.edge_ends(*side), *side, edge.natural);
    let length = distance(from, to);
    let end = |step| {
        (view.on_side(side, step), view.slot(view.on_side(side, step)), view.edge_fraction(side, step))
    };
    let mut first = end(0);
    for step in 0..lattice.n >> u32::from(is_quadratic) {
        let last = end((step + 1) << u32::from(is_quadratic));
        let middle = if is_quadratic { end(2 * step + 1) } else { first };
        let fractions = [first.2, last.2];
        let speeds = match view.varying() {
            NONE => [length * (last.2 - first.2).abs(); 3],
            _ if is_quadratic => parabola_speeds(view, side, [first.2, last.2, middle.2]),
            _ => [view.measure_along(side, fractions); 3],
        };
        let weights = [EDGE[0].1 * speeds[0], EDGE[1].1 * speeds[1], EDGE[2].1 * speeds[2]];
        let (nodes, slots) = ([first.0, last.0, middle.0], [first.1, last.1, middle.1]);
        visit(&Piece { view, side, term, nodes, slots, fractions, weights, basis })?;
        first = last;
    }
    Ok(())
}

/// The circumference times the speed, at the points of [`EDGE`], of the parabola through a piece's nodes.
fn parabola_speeds(view: &PatchView<'_>, side: usize, fractions: [f64; 3]) -> [f64; 3] {
    let [a, b, middle] = fractions.map(|fraction| view.on_edge(side, fraction));
    let bulge = times(4.0, minus(middle, between(a, b, 0.5)));
    EDGE.map(|(t, _)| {
        let circumference = view.layout.circumference(between(a, b, t)[0] + t * (1.0 - t) * bulge[0]);
        circumference * distance(plus(b, times(1.0 - 2.0 * t, bulge)), a)
    })
}

impl<T: Real> System<'_, T> {
    /// Visits the pieces whose condition has a matrix.
    pub(crate) fn robin_pieces(&self, lattice: Lattice, as_linear: bool, visit: &mut dyn FnMut(&Piece<'_>)) {
        if NATURAL.is_linked() && self.terms.0.iter().any(|term| term.kind == Kind::Robin) {
            let is_robin = |edge: &Edge| edge.natural.is_some() && self.terms.transfer(edge.natural) > 0.0;
            let _ = for_each_piece(&self.layout, lattice, as_linear, &is_robin, &mut |piece| {
                visit(piece);
                Ok(())
            });
        }
    }

    /// Visits each slot of each Robin piece with the product of the piece's matrix and `x`.
    pub(crate) fn robin_products(&self, lattice: Lattice, x: Values<'_>, visit: &mut dyn FnMut(usize, f64)) {
        self.robin_pieces(lattice, false, &mut |piece| {
            let products = piece.moments(piece.interpolate(piece.slots.map(|slot| x.get(slot))));
            let transfer = self.terms.transfer(piece.term);
            piece.slots.into_iter().zip(products).for_each(|(slot, product)| visit(slot, transfer * product));
        });
    }
}

impl<T: Real> Data<'_, T> {
    /// Visits each piece with a Neumann or Robin condition, with what flows in at its nodes if the
    /// solution is `u`. An empty `u` is zero, which gives the loads.
    pub(crate) fn inflows(
        &self,
        lattice: Lattice,
        u: &[T],
        visit: &mut dyn FnMut(&Piece<'_>, [f64; 3]),
    ) -> Result<(), Error> {
        if !NATURAL.is_linked() {
            return Ok(());
        }
        for_each_piece(&self.system.layout, lattice, false, &|edge| edge.natural.is_some(), &mut |piece| {
            let u = piece.slots.map(|slot| u.get(slot).map_or(0.0, |value| value.wide()));
            visit(piece, piece.moments(piece.inflow(self, u)?));
            Ok(())
        })
    }
}
