//! Linear interpolation from one level to the next, and its transpose along a line.
//!
//! Even line 2i is line i of the level before, with a node added midway between each two.

use super::layout::Marks;
use super::sweep::{Grid, Vector, Window};
use super::{Lattice, Line};
use crate::support::access::{Access, cut};
use crate::support::real::Real;

/// Sets `out` to the function that `coarse` is on the level before.
#[inline(never)]
pub(crate) fn interpolate<T: Real>(grid: &Grid<'_>, coarse: &[T], out: &mut [T]) {
    let coarse = Vector::new(grid.coarser().lattice, coarse, 0);
    grid.each(Window::whole(grid.lattice, out), |lines, mut out| {
        for line in lines {
            match line.index % 2 {
                0 => interpolate_along(coarse.line(line.at(line.index / 2)), out.line(line), |u, value| {
                    *u = value
                }),
                _ => interpolate_across(grid, coarse, line, out.line(line)),
            }
        }
    });
}

/// Combines each node of an even line with the value interpolated there.
#[inline(always)]
pub(crate) fn interpolate_along<S: Real>(coarse: &[S], fine: &mut [S], store: impl Fn(&mut S, S)) {
    let (pairs, last) = fine.as_chunks_mut::<2>();
    for (([on, midway], &a), &b) in pairs.iter_mut().zip(coarse).zip(coarse.after(1)) {
        store(on, a);
        store(midway, S::HALF * (a + b));
    }
    if let ([last], Some(&value)) = (last, coarse.last()) {
        store(last, value);
    }
}

#[inline(always)]
pub(crate) fn restrict_along<S: Real>(fine: &[S], coarse: &mut [S]) {
    let ([first, inner @ .., last], &[f0, f1, ..], &[.., g1, g0]) = (coarse, fine, fine) else {
        return;
    };
    let (pairs, following) = (fine.after(1).as_chunks::<2>().0, fine.after(3).as_chunks::<2>().0);
    for ((out, &[before, on]), &[behind, _]) in inner.iter_mut().zip(pairs).zip(following) {
        *out = on + S::HALF * (before + behind);
    }
    (*first, *last) = (f0 + S::HALF * f1, g0 + S::HALF * g1);
}

/// Sets an odd line from the two coarse lines beside it.
#[inline(always)]
fn interpolate_across<T: Real>(grid: &Grid<'_>, coarse: Vector<'_, T>, line: Line<'_>, mut out: &mut [T]) {
    let (Lattice { n, .. }, strip, band) = (coarse.lattice, line.strip, line.index / 2);
    let (mut above, mut below) = (coarse.line(line.at(band)), coarse.line(line.at(band + 1)));
    if strip.is_graded() && band == 0 {
        let (apex, kappa) = (above.at(0usize), T::of(grid.lattice.first_share(strip)));
        for (out, &outer) in out.iter_mut().zip(below) {
            *out = apex + kappa * (outer - apex);
        }
        return;
    }
    for patch in grid.layout.patches.span(strip.first as usize, strip.len as usize) {
        let (short, long, edges) = match patch.marks.has(Marks::UP) {
            true => (&mut above, &mut below, band),
            false => (&mut below, &mut above, n - 1 - band),
        };
        let pairs = out.span_mut(0, 2 * edges + 2).as_chunks_mut::<2>().0;
        for (((pair, &apex), &left), &right) in pairs.iter_mut().zip(*short).zip(*long).zip(long.after(1)) {
            *pair = [T::HALF * (apex + left), T::HALF * (apex + right)];
        }
        (*short, *long) = (short.after(edges), long.after(edges + 1));
        cut(&mut out, 2 * edges + 1);
    }
}
