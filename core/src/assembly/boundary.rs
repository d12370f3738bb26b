//! Boundary conditions on a level: Dirichlet values, and the edges with Neumann or Robin data.

use super::System;
use crate::lattice::Lattice;
use crate::lattice::layout::{Layout, Marks, SIDE_CORNERS};
use crate::lattice::patch::PatchView;
use crate::mesh::vertex::triangle_of;
use crate::problem::{Error, Kind, MaybeTerm, TermId};
use crate::support::access::Access;
use crate::support::geometry::{Point, between, distance, plus};
use crate::support::quadrature::EDGE;
use crate::support::real::{Real, larger};

/// A problem's terms with their present constants.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Data<'a, T> {
    pub(crate) system: &'a System<'a, T>,
    /// Empty if they are as the terms state them.
    pub(crate) constants: &'a [T],
}

impl<T: Real> Data<'_, T> {
    pub(crate) fn constant(&self, term: TermId) -> T {
        let stated = || self.system.terms.0.get(term.index()).map(|term| term.value);
        self.constants.get(term.index()).copied().or_else(stated).unwrap_or(T::ZERO)
    }

    pub(crate) fn value(&self, term: MaybeTerm, at: Point) -> Result<T, Error> {
        match term.get() {
            Some(term) => self.system.terms.value(term, self.constant(term), at),
            None => Ok(T::ZERO),
        }
    }

    /// Visits each node of a patch that has a Dirichlet value, with that value.
    pub(crate) fn fixed_nodes(
        &self,
        view: &PatchView<'_>,
        mut visit: impl FnMut([usize; 2], T),
    ) -> Result<(), Error> {
        for side in 0..3 {
            let term = view.layout.vertices.at(view.patch.vertices.at(side)).fixed;
            if term.is_some() {
                visit(view.corner(side), self.value(term, corner_point(view, side))?);
            }
            let term = view.edge(side).fixed;
            for step in (1..view.lattice.n).take_while(|_| term.is_some()) {
                let point = view.on_edge(side, view.edge_fraction(side, step));
                visit(view.on_side(side, step), self.value(term, signed(point, hangs_below(view, side)))?);
            }
        }
        if view.patch.fixed.is_some() {
            for index in 2..view.lattice.n {
                let row = view.row(index);
                for column in 1..index {
                    let point = plus(view.apex, view.offset(&row, column));
                    visit([index, column], self.value(view.patch.fixed, point)?);
                }
            }
        }
        Ok(())
    }

    #[inline(never)]
    pub(crate) fn set_dirichlet(&self, lattice: Lattice, u: &mut [T]) -> Result<(), Error> {
        PatchView::conditioned(&self.system.layout, lattice)
            .try_for_each(|view| self.fixed_nodes(&view, |node, value| u.put(view.slot(node), value)))
    }

    /// The vertex where Dirichlet data jump the most, if they do by more than rounding.
    #[inline(never)]
    pub(crate) fn find_jump(&self) -> Result<Option<Point>, Error> {
        let layout = &self.system.layout;
        let (mut jump, mut place, mut size) = (0.0, None, 0.0);
        for view in PatchView::conditioned(layout, Lattice::new(layout, 0)) {
            for (side, corners) in SIDE_CORNERS.into_iter().enumerate() {
                let term = view.edge(side).fixed;
                if !term.is_some() {
                    continue;
                }
                size = larger(size, self.value(term, view.on_edge(side, 0.5))?.wide().abs());
                for corner in corners {
                    let (point, vertex) = (corner_point(&view, corner), view.patch.vertices.at(corner));
                    let own = self.value(term, point)?.wide();
                    let held = self.value(layout.vertices.at(vertex).fixed, point)?.wide();
                    size = larger(size, own.abs());
                    if (own - held).abs() > jump {
                        (jump, place) = ((own - held).abs(), Some([point[0], point[1] + 0.0]));
                    }
                }
            }
        }
        Ok(place.filter(|_| jump > larger(1e-7, 64.0 * T::ULP) * size))
    }

    /// Visits each piece with a Neumann or Robin condition, with its loads.
    pub(crate) fn natural_loads(
        &self,
        lattice: Lattice,
        visit: &mut dyn FnMut(&Piece, [f64; 2]),
    ) -> Result<(), Error> {
        let mut outcome = Ok(());
        for_each_natural_piece(&self.system.layout, lattice, &mut |piece| match self.piece_loads(piece) {
            Ok(loads) => visit(piece, loads),
            Err(error) => outcome = outcome.and(Err(error)),
        });
        outcome
    }

    /// The integrals of the Neumann inflow, or of H times the ambient, against a piece's two hats.
    fn piece_loads(&self, piece: &Piece) -> Result<[f64; 2], Error> {
        let weight = match self.system.terms.get(piece.term).map(|term| term.kind) {
            Some(Kind::Robin { transfer }) => transfer.wide() * piece.length,
            _ => piece.length,
        };
        let mut loads = [0.0; 2];
        for (fraction, share) in EDGE {
            let point = signed(between(piece.ends[0], piece.ends[1], fraction), piece.hangs_below);
            let load = weight * share * self.value(piece.term, point)?.wide();
            loads = [loads[0] + (1.0 - fraction) * load, loads[1] + fraction * load];
        }
        Ok(loads)
    }
}

fn signed([x, y]: Point, is_below: bool) -> Point {
    [x, if is_below && y == 0.0 { -0.0 } else { y }]
}

fn corner_point(view: &PatchView<'_>, corner: usize) -> Point {
    let position = view.layout.vertices.at(view.patch.vertices.at(corner)).position;
    signed(position, view.patch.marks.has(Marks::ceiling(corner)))
}

/// Whether a side is a boundary along the x axis, with the patch below it.
fn hangs_below(view: &PatchView<'_>, side: usize) -> bool {
    let corners = triangle_of(view.layout.vertices, view.patch.vertices).0;
    let is_level = SIDE_CORNERS.at(side).iter().all(|&corner| corners.at(corner)[1] == 0.0);
    view.patch.marks.has(Marks::on_boundary(side)) && is_level && corners.at(side)[1] < 0.0
}

/// A fine edge with a Neumann or Robin condition.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) term: MaybeTerm,
    pub(crate) slots: [usize; 2],
    /// The nodes' numbers in the whole mesh.
    pub(crate) nodes: [usize; 2],
    pub(crate) length: f64,
    ends: [Point; 2],
    hangs_below: bool,
}

pub(crate) fn for_each_natural_piece(layout: &Layout<'_>, lattice: Lattice, visit: &mut dyn FnMut(&Piece)) {
    for view in PatchView::conditioned(layout, lattice) {
        for side in (0..3).filter(|&side| view.edge(side).natural.is_some()) {
            let (term, [from, to]) = (view.edge(side).natural, view.edge_ends(side));
            let (length, hangs_below) = (distance(from, to), hangs_below(&view, side));
            let node = |step| {
                let (node, fraction) = (view.on_side(side, step), view.edge_fraction(side, step));
                (view.slot(node), view.number(node), fraction)
            };
            let mut first = node(0);
            for step in 0..lattice.n {
                let second = node(step + 1);
                visit(&Piece {
                    term,
                    slots: [first.0, second.0],
                    nodes: [first.1, second.1],
                    length: length * (second.2 - first.2).abs(),
                    ends: [between(from, to, first.2), between(from, to, second.2)],
                    hangs_below,
                });
                first = second;
            }
        }
    }
}

/// Visits each Robin piece with the product of its matrix and `x`.
pub(crate) fn robin_products<T: Real, I: Real>(
    system: &System<'_, T>,
    lattice: Lattice,
    x: &[I],
    mut visit: impl FnMut(&Piece, [f64; 2]),
) {
    visit_products(system, lattice, &|slot| x.at(slot).wide(), &mut visit);
}

/// One copy of this code serves every caller.
fn visit_products<T: Real>(
    system: &System<'_, T>,
    lattice: Lattice,
    x: &dyn Fn(usize) -> f64,
    visit: &mut dyn FnMut(&Piece, [f64; 2]),
) {
    if !system.terms.0.iter().any(|term| matches!(term.kind, Kind::Robin { .. })) {
        return;
    }
    for_each_natural_piece(&system.layout, lattice, &mut |piece| {
        let weight = system.terms.robin_weight(piece.term, piece.length);
        let (a, b) = (x(piece.slots[0]), x(piece.slots[1]));
        visit(piece, [weight * (2.0 * a + b), weight * (a + 2.0 * b)]);
    });
}
