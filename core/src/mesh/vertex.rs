//! A vertex: one fan of triangles around a point, or the midpoint of a bisected edge.

use crate::problem::MaybeTerm;
use crate::support::access::Access;
use crate::support::geometry::{Point, Triangle};
use bytemuck::{Pod, Zeroable};

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Vertex {
    pub(crate) position: Point,
    /// The input's point; `NONE` for the midpoint of a bisected edge.
    pub(crate) point: u32,
    /// The ends of the bisected edge, or the vertex itself twice.
    pub(crate) parents: [u32; 2],
    /// One of the patches around it.
    pub(crate) patch: u32,
    pub(crate) fixed: MaybeTerm,
    /// Its place among the free vertices, or `NONE`.
    pub(crate) unknown: u32,
    /// Its place among the singular vertices, or `NONE`.
    pub(crate) singularity: u32,
    /// The room that its row takes in a frame's matrix.
    pub(crate) row_len: u32,
}

#[inline]
pub(crate) fn triangle_of(vertices: &[Vertex], [a, b, c]: [u32; 3]) -> Triangle {
    let position = |vertex: u32| vertices.at(vertex).position;
    Triangle([position(a), position(b), position(c)])
}
