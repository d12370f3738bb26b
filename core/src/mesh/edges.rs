//! Finds each triangle's neighbours, and an edge by its ends.

use super::cells::{BLOCK, Cell, Half, fetch};
use crate::problem::Error;
use crate::support::access::{Access, NONE};

/// Finds an edge by its ends. Each edge is listed at the end with fewer triangles, which keeps
/// the lists short even beside the hub of a large fan.
pub(crate) struct EdgeTable<'a> {
    /// For each vertex, its triangle count and the first edge of its list.
    pub(crate) heads: &'a mut [[u32; 2]],
    /// For each half, the next edge of its list.
    pub(crate) links: &'a mut [u32],
}

impl EdgeTable<'_> {
    /// Fills the table and the cells' twins.
    pub(crate) fn connect(&mut self, cells: &mut [Cell]) -> Result<(), Error> {
        self.heads.fill([0, NONE]);
        for cell in &mut *cells {
            cell.twins = [Half::NONE; 3];
            for vertex in cell.vertices {
                self.heads.edit(vertex, |[triangles, _]| *triangles += 1);
            }
        }
        for first in (0..cells.len().div_ceil(BLOCK)).map(|block| block * BLOCK) {
            fetch(cells.after(first).iter().map(|cell| cell.vertices), self.heads);
            for cell in first..cells.len().min(first + BLOCK) {
                (0..3).try_for_each(|side| self.insert(cells, Half::new(cell, side)))?;
            }
        }
        Ok(())
    }

    #[inline]
    fn insert(&mut self, cells: &mut [Cell], half: Half) -> Result<(), Error> {
        let ends = half.ends(cells);
        let Some(twin) = self.find(cells, ends) else {
            let owner = self.owner(ends);
            self.links.put(half, self.heads.at(owner)[1]);
            self.heads.edit(owner, |[_, first]| *first = half.0);
            return Ok(());
        };
        if twin.twin(cells).is_some() || twin.ends(cells) == ends {
            let triangle = cells.at(half.cell()).triangle;
            return Err(Error::Overlap { triangle });
        }
        cells.edit(half.cell(), |cell| cell.twins.put(half.side(), twin));
        cells.edit(twin.cell(), |cell| cell.twins.put(twin.side(), half));
        Ok(())
    }

    fn owner(&self, [a, b]: [u32; 2]) -> u32 {
        let load = |vertex: u32| u64::from(self.heads.at(vertex)[0]) << 32 | u64::from(vertex);
        if load(a) < load(b) { a } else { b }
    }

    #[inline]
    pub(crate) fn find(&self, cells: &[Cell], [a, b]: [u32; 2]) -> Option<Half> {
        if a.max(b) as usize >= self.heads.len() {
            return None;
        }
        let mut half = Half(self.heads.at(self.owner([a, b]))[1]).get()?;
        for _ in 0..self.links.len() {
            let ends = half.ends(cells);
            if ends == [a, b] || ends == [b, a] {
                return Some(half);
            }
            half = Half(self.links.at(half)).get()?;
        }
        None
    }
}
