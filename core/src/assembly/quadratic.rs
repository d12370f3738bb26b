//! Quadratic elements, from linear ones.
//!
//! Their nodes are those of one more uniform refinement. Their stiffness is exactly 4/3 of the linear
//! one there, less 1/3 of the linear one on their vertices (Jung and Ruede, 1996). With curved
//! sides or about an axis the same blend is a quadrature that keeps the full order.

use crate::lattice::sweep::{Colour, Grid, Vector, Window};
use crate::support::access::Access;
use crate::support::real::{Real, Values};

/// The shares of the fine and the coarse level.
pub(crate) const BLEND: [f64; 2] = [4.0 / 3.0, -1.0 / 3.0];

/// Copies the vertices' values. `grid` is that of all nodes.
pub(crate) fn pick_vertices<T: Real>(grid: &Grid<'_>, fine: Values<'_>, out: &mut [T]) {
    let coarser = grid.coarser();
    coarser.each(Window::whole(coarser.lattice, out), |lines, mut out| {
        for line in lines {
            let start = line.at(2 * line.index).start(&grid.lattice);
            match fine {
                Values::Single(fine) => pick(fine.after(start), out.line(line)),
                Values::Double(fine) => pick(fine.after(start), out.line(line)),
            }
        }
    });
}

fn pick<F: Real, T: Real>(fine: &[F], out: &mut [T]) {
    out.iter_mut().zip(fine.chunks(2)).for_each(|(out, pair)| *out = pair.at(0_usize).cast());
}

/// Adds to the vertices' values.
pub(crate) fn add_to_vertices<T: Real>(grid: &Grid<'_>, coarse: &[T], out: &mut [T]) {
    let coarse = Vector::new(grid.coarser().lattice, coarse, 0);
    grid.each(Window::whole(grid.lattice, out), |lines, mut out| {
        for line in lines.of_colour(Colour::Even) {
            let out = out.line(line);
            for (index, &value) in coarse.line(line.at(line.index / 2)).iter().enumerate() {
                out.add(2 * index, value);
            }
        }
    });
}
