//! Bisects the edges that join two graded vertices, so that no triangle has more than one.

use crate::mesh::cells::{Cell, Half, Side};
use crate::mesh::vertex::Vertex;
use crate::problem::MaybeTerm;
use crate::support::access::{Access, NONE, next, previous};
use crate::support::geometry::between;

/// Numbers the midpoints from `first`, writes each side's into `midpoints`, and returns how many
/// vertices and cells there will be.
pub(crate) fn mark(
    cells: &[Cell],
    is_graded: impl Fn(u32) -> bool,
    first: usize,
    midpoints: &mut [u32],
) -> (usize, usize) {
    let (mut vertices, mut children) = (first, cells.len());
    midpoints.fill(NONE);
    for half in Half::all(cells.len()) {
        let [a, b] = half.ends(cells);
        if !(is_graded(a) && is_graded(b)) {
            continue;
        }
        children += 1;
        let known = half.twin(cells).filter(|&twin| twin < half);
        midpoints.put(half, known.map_or(vertices as u32, |twin| midpoints.at(twin)));
        vertices += usize::from(known.is_none());
    }
    (vertices, children)
}

/// A cell with one midpoint becomes two. One with three becomes four similar ones, which does not
/// depend on the numbering; two midpoints imply the third.
pub(crate) fn split(cells: &[Cell], midpoints: &[u32], vertices: &mut [Vertex], out: &mut [Cell]) {
    let mut out = out.iter_mut();
    for (cell, &middle) in cells.iter().zip(midpoints.as_chunks::<3>().0) {
        let inner = Side { natural: MaybeTerm::NONE, fixed: cell.fixed };
        let mut emit = |vertices, sides| {
            if let Some(child) = out.next() {
                *child = Cell { vertices, sides, ..*cell };
            }
        };
        let marked = middle.iter().filter(|&&vertex| vertex != NONE).count();
        for (side, &midpoint) in middle.iter().enumerate() {
            if midpoint == NONE {
                continue;
            }
            let (own, [a, b]) = (cell.vertices.at(side), cell.ends(side));
            let [along, after, before] = [side, next(side), previous(side)].map(|side| cell.sides.at(side));
            let parents = [a.min(b), a.max(b)];
            let [from, to] = parents.map(|parent| vertices.at(parent).position);
            vertices.edit(midpoint, |vertex| {
                vertex.position = between(from, to, 0.5);
                vertex.parents = parents;
            });
            if marked == 1 {
                emit([own, a, midpoint], [along, inner, before]);
                emit([own, midpoint, b], [along, after, inner]);
            } else {
                let corner = [own, middle.at(previous(side)), middle.at(next(side))];
                emit(corner, [inner, after, before]);
            }
        }
        match marked {
            0 => emit(cell.vertices, cell.sides),
            1 => {}
            _ => emit(middle, [inner; 3]),
        }
    }
}
