//! Level 0: the assembled matrix of the free vertices, and its solver.

use super::sparse::amg::{Amg, Coarsening};
use super::sparse::matrix::{Matrix, accumulate};
use crate::assembly::System;
use crate::assembly::shapes::Shape;
use crate::lattice::Lattice;
use crate::lattice::census::Census;
use crate::support::access::{Access, NONE};
use crate::support::real::Real;
use crate::support::workspace::{Arena, Words};

#[derive(Debug)]
pub(crate) struct Coarse<'a, T> {
    pub(crate) matrix: Matrix<'a, T>,
    pub(crate) amg: Amg<'a, T>,
    /// A vertex of each ungrounded part is tied to the ground, for the preconditioner only.
    pub(crate) springs: &'a mut [u32],
    pub(crate) stiffnesses: &'a mut [T],
    /// What has been found so far, to be added to the solution.
    pub(crate) correction: &'a mut [T],
    pub(crate) residual: &'a mut [T],
    pub(crate) preconditioned: &'a mut [T],
    pub(crate) direction: &'a mut [T],
    pub(crate) image: &'a mut [T],
}

impl<'a, T: Real> Coarse<'a, T> {
    const fn pool(census: &Census) -> Words {
        Amg::<T>::words(census.free_vertices as u64, census.patches, census.round_patches)
            .or(Words::of::<T>(census.edges as u64))
    }

    pub(crate) const fn words(census: &Census) -> Words {
        let rows = census.free_vertices as u64;
        Matrix::<T>::words(rows, 2 * census.links as u64)
            .and(Self::pool(census))
            .array::<u32>(census.ungrounded as u64)
            .array::<T>(census.ungrounded as u64)
            .and(Words::of::<T>(rows).times(5))
    }

    #[inline(never)]
    pub(crate) fn new(
        system: &System<'_, T>,
        coarsening: Coarsening<T>,
        shapes: &[Shape<T>],
        arena: &mut Arena<'a>,
    ) -> Self {
        let (census, layout) = (&system.layout.census, &system.layout);
        let rows = census.free_vertices as usize;
        let mut matrix = Matrix::new(rows, 2 * census.links as usize, arena);
        assemble(system, shapes, arena.borrow().take(layout.edges.len()), &mut matrix);
        let springs = arena.take::<u32>(layout.ungrounded.len());
        let stiffnesses = arena.take::<T>(layout.ungrounded.len());
        for ((spring, stiffness), &vertex) in springs.iter_mut().zip(&mut *stiffnesses).zip(layout.ungrounded)
        {
            let row = layout.vertices.at(vertex).unknown;
            // A periodic cell may have one unknown on this level, and so no diagonal.
            let k = system
                .terms
                .conductivity(layout.patches.at(layout.vertices.at(vertex).patch).conductivity)
                .size;
            (*spring, *stiffness) =
                (row, Some(matrix.diagonal.at(row)).filter(|&own| own != T::ZERO).unwrap_or(T::of(k)));
            matrix.diagonal.add(row, *stiffness);
        }
        Self {
            amg: Amg::new(&matrix, Self::pool(census), coarsening, arena),
            matrix,
            springs,
            stiffnesses,
            correction: arena.take(rows),
            residual: arena.take(rows),
            preconditioned: arena.take(rows),
            direction: arena.take(rows),
            image: arena.take(rows),
        }
    }

    /// Sets `correction` from `residual` by a fixed, symmetric process, as the bottom of a cycle
    /// that starts at `top`. The finer that is, the more cycles here are worth their time.
    pub(crate) fn approximate(&mut self, top: u32) {
        // Roots of Chebyshev polynomials over the range in which the cycle's eigenvalues lie.
        let roots: &[f64] = match top {
            _ if self.amg.is_exact => &[1.0],
            ..=1 => &[1.0],
            2 => &[0.912, 0.488],
            _ => &[0.968, 0.182, 0.738, 0.412],
        };
        self.correction.fill(T::ZERO);
        for (index, root) in roots.iter().enumerate() {
            let weight = T::of(1.0 / root);
            self.amg.cycle(&self.matrix, self.residual, self.preconditioned, self.image);
            add_multiple(self.correction, weight, self.preconditioned);
            if index + 1 < roots.len() {
                self.matrix.multiply(self.preconditioned, self.image);
                add_multiple(self.residual, -weight, self.image);
            }
        }
    }
}

pub(crate) fn add_multiple<T: Real>(target: &mut [T], factor: T, source: &[T]) {
    target.iter_mut().zip(source).for_each(|(target, &source)| *target += factor * source);
}

/// `weights` is scratch, one for each edge.
fn assemble<T: Real>(
    system: &System<'_, T>,
    shapes: &[Shape<T>],
    weights: &mut [T],
    matrix: &mut Matrix<'_, T>,
) {
    let layout = &system.layout;
    weights.fill(T::ZERO);
    for strip in layout.strips {
        let patches = layout.patches.span(strip.first as usize, strip.len as usize);
        for (patch, shape) in patches.iter().zip(shapes.after(strip.first_shape as usize)) {
            patch.edges.iter().zip(shape).for_each(|(&edge, &weight)| weights.add(edge, weight));
        }
    }
    let unknowns = |[a, b]: [u32; 2]| {
        let (a, b) = (layout.vertices.at(a).unknown, layout.vertices.at(b).unknown);
        [a.min(b), a.max(b)]
    };
    matrix.rows.starts.fill(0);
    matrix.diagonal.fill(T::ZERO);
    system.robin_pieces(Lattice::new(layout, 0), true, &mut |piece| {
        let (edge, robin) =
            (piece.view.edge(piece.side), T::of(system.terms.robin_weight(piece.term, piece.measure())));
        weights.add(piece.view.patch.edges.at(piece.side), -robin);
        for row in unknowns(edge.ends).into_iter().filter(|&row| row != NONE) {
            matrix.diagonal.add(row, robin + robin + robin);
        }
    });
    let for_each_link = |visit: &mut dyn FnMut([u32; 2], T)| {
        layout.edges.iter().zip(&*weights).for_each(|(edge, &weight)| visit(unknowns(edge.ends), weight));
        system.bridges(Lattice::new(layout, 0), true, &mut |bridge| {
            visit(unknowns(bridge.vertices), T::of(bridge.weight))
        });
    };
    for_each_link(&mut |ends, weight| {
        for row in ends.into_iter().filter(|&row| row != NONE && ends[0] != ends[1]) {
            matrix.diagonal.add(row, weight);
            matrix.rows.starts.add(row + 1, u32::from(ends[1] != NONE));
        }
    });
    accumulate(matrix.rows.starts);
    matrix.splits.iter_mut().zip(&*matrix.rows.starts).for_each(|(split, &start)| *split = start);
    for_each_link(&mut |[column, row], weight| {
        if row != NONE && row != column {
            matrix.rows.put(matrix.splits.at(row), column, -weight);
            matrix.splits.add(row, 1);
        }
    });
    mirror(matrix);
}

/// Fills the right part of each row from the left parts.
fn mirror<T: Real>(matrix: &mut Matrix<'_, T>) {
    // Going through the rows backwards, each row's right part fills from its end. Its split is the
    // cursor meanwhile, and comes back to where it was.
    let len = matrix.len();
    for row in 0..len {
        matrix.splits.put(row, matrix.rows.starts.at(row + 1));
    }
    for row in (0..len).rev() {
        for entry in matrix.rows.starts.at(row)..matrix.splits.at(row) {
            let (column, value) = (matrix.rows.columns.at(entry), matrix.rows.values.at(entry));
            matrix.splits.edit(column, |cursor| *cursor -= 1);
            matrix.rows.put(matrix.splits.at(column), row as u32, value);
        }
    }
}
