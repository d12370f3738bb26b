//! Gives each curved patch the map of the triangle that it is, or is a part of.

use super::layout::Patch;
use super::warp::Warp;
use crate::mesh::bend::Bends;
use crate::mesh::cells::{Cell, Half};
use crate::mesh::vertex::Vertex;
use crate::support::access::Access;
use crate::support::geometry::{between, plus};
use bytemuck::Zeroable;

/// The triangles as given, before any was bisected.
#[derive(Clone, Copy)]
pub(crate) struct Parents<'a> {
    pub(crate) cells: &'a [Cell],
    /// Each triangle's cell.
    pub(crate) ranks: &'a [u32],
    pub(crate) bends: Bends<'a>,
}

impl Parents<'_> {
    pub(crate) fn is_curved(&self, patch: &Patch) -> bool {
        let cell = self.ranks.at(patch.triangle) as usize;
        (0..3).any(|side| self.bends.along(Half::new(cell, side)).is_some())
    }

    /// Makes the curved patches' maps, and moves the midpoints of their edges onto them.
    pub(crate) fn warp(&self, patches: &[Patch], vertices: &mut [Vertex], warps: &mut [Warp]) {
        for (patch, warp) in patches.iter().filter(|patch| self.is_curved(patch)).zip(warps) {
            let cell = self.ranks.at(patch.triangle) as usize;
            let parents = patch.vertices.map(|vertex| vertices.at(vertex).parents);
            let hat =
                |end: u32| parents.map(|[a, b]| 0.5 * f32::from(u8::from(a == end) + u8::from(b == end)));
            *warp = Warp::zeroed();
            for side in (0..3).map(|side| Half::new(cell, side)) {
                if let Some((index, is_reversed)) = self.bends.along(side) {
                    let [from, to] = side.ends(self.cells).map(hat);
                    warp.hats.put(warp.count, if is_reversed { [to, from] } else { [from, to] });
                    warp.bends.put(warp.count, index);
                    warp.count += 1;
                }
            }
            let corners = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
            warp.moved = corners.map(|corner| warp.displace(self.bends.all, corner));
            for ((vertex, moved), ends) in patch.vertices.into_iter().zip(warp.moved).zip(parents) {
                let [from, to] = ends.map(|end| vertices.at(end).position);
                vertices.edit(vertex, |vertex| vertex.position = plus(between(from, to, 0.5), moved));
            }
        }
    }
}
