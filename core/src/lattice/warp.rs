//! The map that bends a patch along its curved sides.
//!
//! In a coarse triangle with barycentric coordinates l, a [`Bend`] from a to b moves each point by
//! l_a l_b q(l_b - l_a). That puts the side on its curve, and leaves the other two in place. The
//! halves of a bisected triangle share its map, so they fold no sooner than it does.

use crate::mesh::bend::Bend;
use crate::support::geometry::{Point, minus, plus, times, weighted};
use bytemuck::{Pod, Zeroable};

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Warp {
    /// How far the map has moved the patch's corners, which is only if they are midpoints.
    pub(super) moved: [Point; 3],
    /// For each bend, l_a and l_b at the patch's corners.
    pub(super) hats: [[[f32; 3]; 2]; 3],
    pub(super) bends: [u32; 3],
    pub(super) count: u32,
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
                sum = plus(sum, bend.shift(from, to));
            }
        }
        sum
    }
}
