//! Sources at points.

use super::cells::{Cell, Half};
use crate::problem::{Error, Fault, MaybeTerm, Members, Terms};
use crate::support::access::{Access, NONE};
use crate::support::real::Real;
use bytemuck::{Pod, Zeroable};

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Well {
    pub(crate) vertex: u32,
    pub(crate) term: MaybeTerm,
}

/// Finds a corner at each source's point, and keeps it in `vertex` until the fans are numbered.
/// `corners` is scratch, an entry for each point.
pub(crate) fn find_wells<T: Real>(
    terms: Terms<'_, T>,
    cells: &[Cell],
    corners: &mut [[u32; 2]],
    wells: &mut [Well],
) -> Result<(), Error> {
    corners.fill([NONE; 2]);
    for corner in Half::all(cells.len()) {
        corners.put(cells.at(corner.cell()).vertices.at(corner.side()), [corner.0; 2]);
    }
    let mut wells = wells.iter_mut();
    for (id, term) in terms.iter() {
        let Members::Points(points) = term.members() else { continue };
        for (&point, well) in points.iter().zip(&mut wells) {
            match corners.get(point as usize) {
                None | Some([NONE, _]) => return Err(Error::Term { term: id, fault: Fault::MissingMember }),
                Some(&[vertex, _]) => *well = Well { vertex, term: MaybeTerm::of(id) },
            }
        }
    }
    Ok(())
}
