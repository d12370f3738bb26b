//! Plain assembly of a level, element by element. The solver does not use it.

use super::System;
use super::boundary::Data;
use super::fields::sample;
use crate::lattice::patch::PatchView;
use crate::lattice::{Lattice, slots};
use crate::problem::Error;
use crate::support::access::{Access, next, previous};
use crate::support::quadrature::corner_loads;
use crate::support::real::Real;

/// A contribution to the linear system of a level, over all its nodes, which are numbered as in
/// [`FineMesh::nodes`](crate::FineMesh::nodes).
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
}

impl<T: Real> System<'_, T> {
    /// Visits every contribution to the system of a level.
    pub(crate) fn assemble(&self, level: u32, visit: &mut dyn FnMut(Entry)) -> Result<(), Error> {
        if slots(&self.layout.census, level) >= u64::from(u32::MAX / 2) {
            return Err(Error::TooLarge);
        }
        let lattice = Lattice::new(&self.layout, level);
        let data = Data { system: self, constants: &[] };
        for view in PatchView::all(&self.layout, lattice) {
            let number = |node| view.number(node) as u32;
            data.fixed_nodes(&view, |node, value| {
                let (node, value) = (number(node), value.wide());
                visit(Entry::Fixed { node, value });
            })?;
            let conductivity = self.terms.conductivity(view.patch.conductivity);
            view.for_each_element(|element| {
                for (side, weight) in element.shape.weights(conductivity).into_iter().enumerate() {
                    let ends = [next(side), previous(side)].map(|corner| number(element.nodes.at(corner)));
                    add_edge(visit, ends, weight, -weight);
                }
            });
            let Some(source) = view.patch.source.get() else {
                continue;
            };
            for band in 0..lattice.n {
                sample(&data, source, &view, band, &mut |element, values| {
                    for (node, load) in element.nodes.into_iter().zip(corner_loads(values)) {
                        let (row, value) = (number(node), element.shape.area() * load);
                        visit(Entry::Load { row, value });
                    }
                })?;
            }
        }
        data.natural_loads(lattice, &mut |piece, loads| {
            let ends = piece.nodes.map(|node| node as u32);
            let robin = self.terms.robin_weight(piece.term, piece.length);
            add_edge(visit, ends, 2.0 * robin, robin);
            ends.into_iter().zip(loads).for_each(|(row, value)| visit(Entry::Load { row, value }));
        })
    }
}

fn add_edge(visit: &mut dyn FnMut(Entry), [a, b]: [u32; 2], own: f64, mutual: f64) {
    for (row, column, value) in [(a, a, own), (b, b, own), (a, b, mutual), (b, a, mutual)] {
        visit(Entry::Matrix { row, column, value });
    }
}
