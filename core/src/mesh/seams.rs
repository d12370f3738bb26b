//! Pairs of sides that face each other: those of a periodic pair, and the two of an edge with a contact.
//!
//! The mesh is cut along them, so each side has its own vertices. They are joined only to go round a vertex.

use super::cells::{Cell, Half, Side, position};
use super::edges::EdgeTable;
use crate::problem::{Error, Fault, Kind, MaybeTerm, Members, Problem};
use crate::support::access::{Access, NONE};
use crate::support::geometry::distance;
use crate::support::real::Real;
use bytemuck::{Pod, Zeroable};

/// The edges of a periodic pair have one length within this share, which leaves room for `f32`.
const SAME_LENGTH: f64 = 1e-3;

/// The two sides run opposite ways, as twins do.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Facing {
    pub(crate) sides: [Half; 2],
    pub(crate) term: MaybeTerm,
}

/// Lists them in `room`, and leaves the cells cut.
pub(crate) fn find<'f, T: Real>(
    problem: &Problem<'_, T>,
    cells: &mut [Cell],
    edges: &EdgeTable<'_>,
    room: &'f mut [Facing],
) -> Result<&'f [Facing], Error> {
    let mut count = 0;
    for (id, term) in problem.terms.iter().filter(|(_, term)| term.is_seam()) {
        let (Members::Edges(members), is_periodic) = (term.members(), term.kind == Kind::Periodic) else {
            continue;
        };
        let refusal =
            Error::Term { term: id, fault: if is_periodic { Fault::Periodic } else { Fault::Contact } };
        let mut found = members.iter().map(|&ends| (ends, edges.find(cells, ends)));
        let first = count;
        while let Some((ends, Some(side))) = found.next() {
            let length =
                |[from, to]: [u32; 2]| distance(position(&problem.mesh, from), position(&problem.mesh, to));
            let radii =
                |[from, to]: [u32; 2]| position(&problem.mesh, from)[0] + position(&problem.mesh, to)[0];
            let is_image = |&(other, _): &([u32; 2], _)| {
                let is_same = |one: f64, another: f64| (one - another).abs() <= SAME_LENGTH * length(ends);
                is_same(length(other), length(ends))
                    && (!problem.has_axis() || is_same(radii(other), radii(ends)))
            };
            let other = if is_periodic {
                found.next().filter(is_image).and_then(|found| found.1)
            } else {
                side.twin(cells)
            };
            room.put(count, Facing { sides: [side, other.ok_or(refusal)?], term: MaybeTerm::of(id) });
            count += 1;
        }
        let mut kept = first;
        for index in first..count {
            let facing @ Facing { sides: [one, other], .. } = room.at(index);
            let [own, its] = [one, other].map(|side| cells.at(side.cell()).fixed.is_some());
            if is_periodic
                && (one == other || one.twin(cells).is_some() || other.twin(cells).is_some() || own != its)
            {
                return Err(refusal);
            }
            // Inside a conductor there is nothing to join.
            let holds = !(is_periodic && own);
            if is_periodic && holds {
                join(cells, &[facing], true);
            }
            room.put(kept, facing);
            kept += usize::from(holds);
        }
        count = kept;
    }
    // Of two contacts on one edge, the later holds.
    let mut kept = 0;
    for index in (0..count).rev() {
        let facing = room.at(index);
        if facing.sides[0].twin(cells).is_some() {
            join(cells, &[facing], false);
            kept += 1;
            room.put(count - kept, facing);
        }
    }
    Ok(room.span(count - kept, kept))
}

/// A side that is joined has its seam's term as its natural one. One that is cut is held only by its own cell.
pub(crate) fn join(cells: &mut [Cell], facings: &[Facing], is_joined: bool) {
    for &Facing { sides: [one, other], term } in facings {
        for (side, twin) in [(one, other), (other, one)] {
            cells.edit(side.cell(), |cell| {
                cell.twins.put(side.side(), if is_joined { twin } else { Half::NONE });
                cell.sides.put(
                    side.side(),
                    Side { natural: if is_joined { term } else { MaybeTerm::NONE }, fixed: cell.fixed },
                );
            });
        }
    }
}

/// The same seams in the cells that bisection has made of `cells`. `midpoints` has those of their sides.
pub(crate) fn split<'f>(
    facings: &[Facing],
    (cells, midpoints): (&[Cell], &[u32]),
    (children, edges): (&mut [Cell], &EdgeTable<'_>),
    room: &'f mut [Facing],
) -> &'f [Facing] {
    let mut count = 0;
    for &Facing { sides, term } in facings {
        let ([[a, b], [d, c]], [m, n]) =
            (sides.map(|side| side.ends(cells)), sides.map(|side| midpoints.at(side)));
        let halves = if m == NONE {
            [Some([[a, b], [d, c]]), None]
        } else {
            [Some([[a, m], [n, c]]), Some([[m, b], [d, n]])]
        };
        // The two sides of a contact of one edge may have the same ends, and are then twins again.
        let along = |ends: [u32; 2]| {
            edges
                .find(children, ends)
                .and_then(|side| if side.ends(children) == ends { Some(side) } else { side.twin(children) })
        };
        for pair in halves.into_iter().flatten() {
            room.put(count, Facing { sides: pair.map(|ends| along(ends).unwrap_or(Half::NONE)), term });
            count += 1;
        }
    }
    join(children, room.span(0, count), false);
    room.span(0, count)
}
