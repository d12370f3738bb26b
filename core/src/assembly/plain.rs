//! Plain assembly of a level, element by element. The solver does not use it.

use super::System;
use super::data::{Data, held_nodes};
use super::fields::field_loads;
use super::quadratic::BLEND;
use crate::lattice::patch::PatchView;
use crate::lattice::{Lattice, slots};
use crate::problem::{Error, Fault, Kind, MaybeTerm, TermId};
use crate::support::access::{Access, next, previous};
use crate::support::real::Real;

/// A contribution to the linear system of a level, over all its nodes, which are numbered as in
/// [`GradedMesh::positions`](crate::GradedMesh::positions).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Entry {
    /// Adds to the symmetric matrix, Robin terms included. Both triangles of it are given.
    Matrix {
        /// The row.
        row: u32,
        /// The column.
        column: u32,
        /// What is added.
        value: f64,
    },
    /// Adds to the load.
    Load {
        /// The row.
        row: u32,
        /// What is added.
        value: f64,
    },
    /// A node has Dirichlet data. This may be repeated, with the same value.
    Fixed {
        /// The node.
        node: u32,
        /// Its value.
        value: f64,
    },
    /// A node belongs to a floating conductor, all of whose nodes are one unknown: add up their rows
    /// and their columns. This may be repeated.
    Tied {
        /// The node.
        node: u32,
        /// The conductor.
        term: TermId,
    },
}

impl<T: Real> System<'_, T> {
    /// Visits every contribution to the system of a level.
    pub(crate) fn assemble(&self, level: u32, visit: &mut dyn FnMut(Entry)) -> Result<(), Error> {
        let layout = &self.layout;
        if slots(&layout.census, layout.census.lattice_level(level)) >= u64::from(u32::MAX / 2) {
            return Err(Error::TooLarge);
        }
        if let Some((term, own)) = self.terms.iter().find(|(_, term)| term.is_seam()) {
            return Err(Error::Term {
                term,
                fault: if own.kind == Kind::Contact { Fault::Contact } else { Fault::Periodic },
            });
        }
        let lattice = Lattice::of_elements(layout, level);
        let data = Data { system: self, constants: &[], driven: MaybeTerm::NONE };
        for view in PatchView::all(layout, lattice) {
            let number = |node| view.number(node) as u32;
            held_nodes(&view, &mut |node, term, place| {
                visit(match term.get().filter(|_| self.terms.floats(term)) {
                    Some(term) => Entry::Tied { node: number(node), term },
                    None => {
                        Entry::Fixed { node: number(node), value: data.value_on(&view, term, place)?.wide() }
                    }
                });
                Ok(())
            })?;
            let density = if data.density(view.patch.source) == T::ZERO {
                None
            } else {
                Some(data.value(view.patch.source, view.apex)?)
            };
            for (share, linear, shift) in view.blend(BLEND) {
                for element in (0..linear.lattice.n).flat_map(|band| linear.elements_of(band)) {
                    let rows = element.nodes.map(|[row, column]| number([row << shift, column << shift]));
                    let masses = view.masses(&element.shape)?;
                    for (side, weight) in self.weights(&view, &element.shape).into_iter().enumerate() {
                        let (a, b, weight) = (rows.at(next(side)), rows.at(previous(side)), share * weight);
                        for (row, column, value) in
                            [(a, a, weight), (b, b, weight), (a, b, -weight), (b, a, -weight)]
                        {
                            visit(Entry::Matrix { row, column, value });
                        }
                        if let Some(density) = density {
                            visit(Entry::Load {
                                row: rows.at(side),
                                value: share * density.wide() * masses.at(side),
                            });
                        }
                    }
                }
            }
            for row in (0..lattice.n.div_ceil(2)).map(|pair| 2 * pair) {
                field_loads(&data, &view, row, &mut |node, value| {
                    visit(Entry::Load { row: number(node), value })
                })?;
            }
        }
        data.point_loads(lattice, &mut |view, node, load| {
            visit(Entry::Load { row: view.number(node) as u32, value: load.wide() });
        })?;
        data.inflows(lattice, &[], &mut |piece, loads| {
            let count = 2 + usize::from(lattice.is_halved());
            let rows = piece.nodes.map(|node| piece.view.number(node) as u32);
            for (own, (row, value)) in rows.into_iter().zip(loads).enumerate().take(count) {
                visit(Entry::Load { row, value });
                let unit = [0, 1, 2].map(|node| f64::from(u8::from(node == own)));
                for (column, mass) in rows.into_iter().zip(piece.moments(piece.interpolate(unit))).take(count)
                {
                    visit(Entry::Matrix { row, column, value: self.terms.transfer(piece.term) * mass });
                }
            }
        })
    }
}
