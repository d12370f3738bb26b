//! The values of a problem's terms, and where Dirichlet data hold.

use super::System;
use crate::lattice::Lattice;
use crate::lattice::layout::{Marks, SIDE_CORNERS};
use crate::lattice::patch::{Node, PatchView};
use crate::mesh::vertex::triangle_of;
use crate::problem::{Error, Field, Kind, MaybeTerm, TermId};
use crate::support::access::Access;
use crate::support::geometry::{Point, plus};
use crate::support::linked::FIELDS;
use crate::support::real::{Real, larger};

/// A problem's terms with their present constants.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Data<'a, T> {
    pub(crate) system: &'a System<'a, T>,
    /// Empty if they are as the terms state them.
    pub(crate) constants: &'a [T],
    /// If there is such a term, its value is 1 and all other data are 0.
    pub(crate) driven: MaybeTerm,
}

/// A place in a patch.
#[derive(Clone, Copy)]
pub(crate) enum Spot {
    Corner(usize),
    /// So many steps along a side.
    Side(usize, usize),
    Middle(usize),
    Inside(Node),
}

impl<T: Real> Data<'_, T> {
    pub(crate) fn constant(&self, term: TermId) -> T {
        let stated = || self.system.terms.0.get(term.index()).map(|term| term.value);
        match self.driven.get() {
            Some(driven) if driven == term => T::ONE,
            Some(_) => T::ZERO,
            None => self.constants.get(term.index()).copied().or_else(stated).unwrap_or(T::ZERO),
        }
    }

    #[inline(always)]
    pub(crate) fn field(&self, term: TermId) -> Option<&dyn Field<T>> {
        let is_read = FIELDS.is_linked() && !self.driven.is_some();
        if is_read { self.system.terms.0.get(term.index())?.field } else { None }
    }

    pub(crate) fn value(&self, term: MaybeTerm, at: Point) -> Result<T, Error> {
        let Some(term) = term.get() else { return Ok(T::ZERO) };
        let factor = self.constant(term);
        let value = self.field(term).map_or(factor, |field| factor * field.at(T::of(at[0]), T::of(at[1])));
        if value.wide().is_finite() { Ok(value) } else { Err(Error::NonFiniteValue { term, at }) }
    }

    /// Works a position out only for a field.
    pub(crate) fn value_on(&self, view: &PatchView<'_>, term: MaybeTerm, place: Spot) -> Result<T, Error> {
        let has_field = term.get().is_some_and(|term| self.field(term).is_some());
        self.value(
            term,
            match place {
                Spot::Corner(corner) if has_field => corner_point(view, corner),
                Spot::Side(side, step) if has_field => edge_point(view, side, view.edge_fraction(side, step)),
                Spot::Middle(side) if has_field => view.on_edge(side, 0.5),
                Spot::Inside(node) if has_field => plus(view.apex, view.node_offset(node)),
                _ => view.apex,
            },
        )
    }

    #[inline(never)]
    pub(crate) fn set_dirichlet(&self, lattice: Lattice, u: &mut [T]) -> Result<(), Error> {
        PatchView::conditioned(&self.system.layout, lattice).try_for_each(|view| {
            held_nodes(&view, &mut |node, term, place| {
                if self.system.terms.is(term, Kind::Dirichlet) {
                    u.put(view.slot(node), self.value_on(&view, term, place)?);
                }
                Ok(())
            })
        })
    }

    /// The vertex where Dirichlet data jump the most, if they do by more than rounding.
    #[inline(never)]
    pub(crate) fn find_jump(&self) -> Result<Option<Point>, Error> {
        let layout = &self.system.layout;
        let (mut jump, mut place, mut size) = (0.0, None, 0.0);
        for view in PatchView::conditioned(layout, Lattice::new(layout, 0)) {
            for (side, corners) in SIDE_CORNERS.into_iter().enumerate() {
                let term = view.edge(side).fixed;
                if !self.system.terms.is(term, Kind::Dirichlet) {
                    continue;
                }
                size = larger(size, self.value_on(&view, term, Spot::Middle(side))?.wide().abs());
                for corner in corners {
                    let vertex = layout.vertices.at(view.patch.vertices.at(corner));
                    let own = self.value_on(&view, term, Spot::Corner(corner))?.wide();
                    let held = self.value_on(&view, vertex.fixed, Spot::Corner(corner))?.wide();
                    size = larger(size, own.abs());
                    if (own - held).abs() > jump {
                        (jump, place) =
                            ((own - held).abs(), Some([vertex.position[0], vertex.position[1] + 0.0]));
                    }
                }
            }
        }
        Ok(place.filter(|_| is_jump::<T>(jump, size)))
    }
}

/// Whether a difference between values of some size is more than rounding.
pub(crate) fn is_jump<T: Real>(difference: f64, size: f64) -> bool {
    difference > larger(1e-7, 64.0 * T::ULP) * size
}

/// Visits each node of a patch that a Dirichlet term or a floating conductor holds, with that term
/// and its place.
pub(crate) fn held_nodes(
    view: &PatchView<'_>,
    visit: &mut dyn FnMut(Node, MaybeTerm, Spot) -> Result<(), Error>,
) -> Result<(), Error> {
    for side in 0..3 {
        let term = view.layout.vertices.at(view.patch.vertices.at(side)).fixed;
        if term.is_some() {
            visit(view.corner(side), term, Spot::Corner(side))?;
        }
        let term = view.edge(side).fixed;
        for step in (1..view.lattice.n).take_while(|_| term.is_some()) {
            visit(view.on_side(side, step), term, Spot::Side(side, step))?;
        }
    }
    for node in view.inner_nodes().take_while(|_| view.patch.fixed.is_some()) {
        visit(node, view.patch.fixed, Spot::Inside(node))?;
    }
    Ok(())
}

/// Where to evaluate data along a side's edge.
pub(crate) fn edge_point(view: &PatchView<'_>, side: usize, fraction: f64) -> Point {
    let point = view.on_edge(side, fraction);
    signed(point, point[1] == 0.0 && hangs_below(view, side))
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
