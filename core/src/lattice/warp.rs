//! The map that bends a patch along its curved sides.
//!
//! In a coarse triangle with barycentric coordinates l, a [`Bend`] from a to b moves each point by
//! l_a l_b q(l_b - l_a). That puts the side on its curve, and leaves the other two in place. The
//! halves of a bisected triangle share its map, so they fold no sooner than it does.

use super::layout::Patch;
use crate::mesh::bend::{Bend, Bends};
use crate::mesh::cells::{Cell, Half};
use crate::mesh::vertex::Vertex;
use crate::support::access::Access;
use crate::support::geometry::{Point, between, minus, plus, times, weighted};
use bytemuck::{Pod, Zeroable};

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Warp {
    /// How far the map has moved the patch's corners, which is only if they are midpoints.
    moved: [Point; 3],
    /// For each bend, l_a and l_b at the patch's corners.
    hats: [[[f32; 3]; 2]; 3],
    bends: [u32; 3],
    count: u32,
}

impl Warp {
    /// How far the point with these barycentric coordinates lies from where it would if the patch
    /// were straight.
    #[inline]
    pub(crate) fn displace(&self, bends: &[Bend], point: [f64; 3]) -> Point {
        let [a, b, c] = self.moved;
        let mut sum = minus(times(-point[0], a), plus(times(point[1], b), times(point[2], c)));
        for (&index, hats) in self.bends.iter().zip(&self.hats).take(self.count as usize) {
            let hat = |[a, b, c]: [f32; 3]| weighted(point, [a.into(), b.into(), c.into()]);
            let (from, to) = (hat(hats[0]), hat(hats[1]));
            if let Some(bend) = bends.get(index as usize) {
                sum = plus(sum, times(from * to, bend.at(to - from)));
            }
        }
        sum
    }
}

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
