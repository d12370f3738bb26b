//! A triangle mesh that can be edited in place, and the walls that editing must keep.
//!
//! Each triangle is three half-edges in a row, anticlockwise. Nothing is ever looked up by position,
//! so cracks, seams and parts that touch need no care.

use super::metric::Metric;
use crate::geometry::{Motion, Point, minus, undirected};
use crate::model::{Segment, SmoothCurve};
use hashbrown::HashSet;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct VertexId(pub(super) u32);

/// A side of a triangle, with the triangle on its left. The first side stands for the triangle.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Half(pub(super) u32);

/// Unlike a [`Half`], it outlives the triangle beside it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct WallId(u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct ContourId(pub(super) u32);

/// Triangles that belong to the same regions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Zone(pub(super) u32);

/// How firmly a vertex is held, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// Coarsening removes it.
    Loose,
    /// The user may have put it there on purpose, but it gives way to a break in the data.
    Wanted,
    Kept,
    /// The solution varies there on the scale of the nearest wall, so no needle may touch it.
    Corner,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Vertex {
    pub(super) point: Point,
    pub(super) role: Role,
    /// A side that starts here; `None` once the vertex is removed.
    pub(super) out: Option<Half>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: VertexId,
    /// The same edge from the other side, unless it is on the boundary.
    pub(super) twin: Option<Half>,
    pub(super) wall: Option<WallId>,
}

/// One side of an edge on a boundary, an interface or a named curve.
#[derive(Debug, Clone, Copy)]
pub(super) struct Wall {
    pub(super) contour: ContourId,
    /// The contour's parameters at its ends.
    pub(super) span: [f64; 2],
    pub(super) is_curved: bool,
    half: Half,
}

/// A line, an arc or a smooth curve that belongs to the same groups all along.
#[derive(Debug)]
pub(super) struct Contour {
    pub(super) curve: SmoothCurve,
    /// Indices into the model's groups.
    pub(super) groups: Vec<usize>,
}

/// The walls of a group, which a motion or its inverse takes to others of it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Seam {
    pub(crate) group: usize,
    pub(crate) motion: Motion,
    /// Points within this distance are the same.
    pub(crate) tolerance: f64,
}

#[derive(Clone, Default)]
pub(super) struct Mesh {
    pub(super) vertices: Vec<Vertex>,
    pub(super) contours: Vec<Arc<Contour>>,
    /// For each zone.
    pub(super) metrics: Vec<Metric>,
    /// For each zone, the groups that it belongs to.
    pub(super) regions: Vec<Vec<usize>>,
    /// The ends of each wall. Two walls with the same ends would close a crack.
    pub(super) joined: HashSet<[VertexId; 2]>,
    /// No edge is cut into pieces shorter than this.
    pub(super) shortest: f64,
    /// Refinement stops when so many vertices have been made.
    pub(super) most_vertices: usize,
    pub(super) seams: Vec<Seam>,
    edges: Vec<Edge>,
    walls: Vec<Wall>,
    /// For each triangle; `None` while its place is vacant.
    zones: Vec<Option<Zone>>,
    vacant: Vec<Half>,
}

impl Half {
    pub(super) fn triangle(self) -> Self {
        Self(self.0 - self.0 % 3)
    }

    pub(super) fn next(self) -> Self {
        Self(if self.0 % 3 == 2 { self.0 - 2 } else { self.0 + 1 })
    }

    pub(super) fn previous(self) -> Self {
        self.next().next()
    }

    /// The sides of its triangle, from itself on.
    pub(super) fn sides(self) -> [Self; 3] {
        [self, self.next(), self.previous()]
    }
}

impl Edge {
    pub(super) fn plain(from: VertexId, twin: Option<Half>) -> Self {
        Self { from, twin, wall: None }
    }
}

macro_rules! indexed {
    ($($id:ty => $field:ident: $item:ty),*) => {$(
        impl Index<$id> for Mesh {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Mesh {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    )*};
}

indexed!(VertexId => vertices: Vertex, Half => edges: Edge, WallId => walls: Wall, ContourId => contours: Arc<Contour>);

impl Mesh {
    pub(super) fn add_vertex(&mut self, point: Point, role: Role) -> VertexId {
        self.vertices.push(Vertex { point, role, out: None });
        VertexId(self.vertices.len() as u32 - 1)
    }

    /// The wall is nowhere until a triangle is added with it.
    pub(super) fn add_wall(&mut self, ends: [VertexId; 2], contour: ContourId, span: [f64; 2]) -> WallId {
        self.joined.insert(undirected(ends));
        self.walls.push(Wall { contour, span, is_curved: !self[contour].curve.is_straight(), half: Half(0) });
        WallId(self.walls.len() as u32 - 1)
    }

    /// Makes an inner edge a wall.
    pub(super) fn raise_wall(&mut self, half: Half, contour: ContourId, [from, to]: [f64; 2]) {
        for (side, span) in
            [(half, [from, to])].into_iter().chain(self[half].twin.map(|twin| (twin, [to, from])))
        {
            let wall = self.add_wall(self.ends(side), contour, span);
            (self[side].wall, self[wall].half) = (Some(wall), side);
        }
    }

    pub(super) fn lower_wall(&mut self, half: Half) {
        self.joined.remove(&undirected(self.ends(half)));
        self.both_sides(half).for_each(|side| self[side].wall = None);
    }

    /// Lets a vertex go, unless the geometry needs it.
    pub(super) fn release(&mut self, vertex: VertexId) {
        if self[vertex].role == Role::Wanted {
            self[vertex].role = Role::Loose;
        }
    }

    /// Also makes the twins, walls and vertices of the sides point back at them.
    pub(super) fn add_triangle(&mut self, sides: [Edge; 3], zone: Zone) -> Half {
        let first = self.vacant.pop().unwrap_or_else(|| {
            self.edges.extend(sides);
            self.zones.push(None);
            Half(self.edges.len() as u32 - 3)
        });
        self.zones[first.0 as usize / 3] = Some(zone);
        for (half, edge) in first.sides().into_iter().zip(sides) {
            self[half] = edge;
            self[edge.from].out = Some(half);
            if let Some(twin) = edge.twin {
                self[twin].twin = Some(half);
            }
            if let Some(wall) = edge.wall {
                self[wall].half = half;
            }
        }
        first
    }

    /// Leaves a hole, which the caller fills.
    pub(super) fn remove_triangle(&mut self, half: Half) {
        self.zones[half.0 as usize / 3] = None;
        self.vacant.push(half.triangle());
    }

    pub(super) fn triangles(&self) -> impl Iterator<Item = Half> {
        (0..).step_by(3).zip(&self.zones).filter_map(|(first, zone)| zone.map(|_| Half(first)))
    }

    pub(super) fn vertex_ids(&self) -> impl Iterator<Item = VertexId> {
        (0..).zip(&self.vertices).filter_map(|(index, vertex)| vertex.out.map(|_| VertexId(index)))
    }

    /// Both sides of an inner one.
    pub(super) fn all_walls(&self) -> impl Iterator<Item = WallId> {
        (0..self.walls.len() as u32).map(WallId).filter(|&wall| self.half_of(wall).is_some())
    }

    /// One side of each wall.
    pub(super) fn wall_ids(&self) -> Vec<WallId> {
        let is_first = |&half: &Half| self[half].twin.is_none_or(|twin| half < twin);
        self.triangles().flat_map(Half::sides).filter(is_first).filter_map(|half| self[half].wall).collect()
    }

    pub(super) fn is_alive(&self, half: Half) -> bool {
        self.zones[half.0 as usize / 3].is_some()
    }

    /// Where a wall is now; `None` once it has been cut or merged.
    pub(super) fn half_of(&self, wall: WallId) -> Option<Half> {
        Some(self[wall].half).filter(|&half| self.is_alive(half) && self[half].wall == Some(wall))
    }

    pub(super) fn zone(&self, half: Half) -> Zone {
        self.zones[half.0 as usize / 3].unwrap_or(Zone(0))
    }

    pub(super) fn metric(&self, half: Half) -> Metric {
        self.metrics[self.zone(half).0 as usize]
    }

    /// An edge from its left, and from its right unless it is on the boundary.
    pub(super) fn both_sides(&self, half: Half) -> impl Iterator<Item = Half> + use<> {
        [Some(half), self[half].twin].into_iter().flatten()
    }

    pub(super) fn is_wall(&self, half: Half) -> bool {
        self[half].wall.is_some()
    }

    pub(super) fn ends(&self, half: Half) -> [VertexId; 2] {
        [self[half].from, self[half.next()].from]
    }

    pub(super) fn corner_ids(&self, triangle: Half) -> [VertexId; 3] {
        triangle.sides().map(|side| self[side].from)
    }

    pub(super) fn line(&self, half: Half) -> [Point; 2] {
        [self[self[half].from].point, self[self[half.next()].from].point]
    }

    /// The corners of the triangle: the ends of `half`, and then the apex.
    pub(super) fn corners(&self, half: Half) -> [Point; 3] {
        let [a, b] = self.line(half);
        [a, b, self[self[half.previous()].from].point]
    }

    /// A side as a vector, in the metric of its triangle.
    pub(super) fn step(&self, half: Half) -> Point {
        let [a, b] = self.line(half);
        self.metric(half).map(minus(b, a))
    }

    pub(super) fn curve(&self, wall: WallId) -> &SmoothCurve {
        &self[self[wall].contour].curve
    }

    /// The true shape of a side if it is a wall, and else its chord.
    pub(super) fn wall_segment(&self, half: Half) -> Segment {
        match self[half].wall.filter(|&wall| self[wall].is_curved) {
            Some(wall) => self.curve(wall).segment(self[wall].span),
            None => Segment::arc(self.line(half), 0.0),
        }
    }

    /// The sides that start at a vertex, anticlockwise, from the boundary or else from a wall.
    pub(super) fn fan(&self, vertex: VertexId) -> Vec<Half> {
        let Some(start) = self[vertex].out else { return Vec::new() };
        let mut fan = Vec::with_capacity(8);
        let before = |half: &Half| self[*half].twin.map(Half::next).filter(|&before| before != start);
        fan.extend(std::iter::successors(Some(start), before));
        fan.reverse();
        if self[fan[0]].twin.is_none() {
            let after = |half: &Half| self[half.previous()].twin;
            fan.extend(std::iter::successors(after(&start), after));
        }
        let first_wall = fan.iter().position(|&half| self.is_wall(half));
        fan.rotate_left(first_wall.unwrap_or_default());
        fan
    }

    /// The parts into which walls cut a fan.
    pub(super) fn sectors<'a>(&self, fan: &'a [Half]) -> impl Iterator<Item = &'a [Half]> {
        fan.chunk_by(|_, &next| !self.is_wall(next))
    }
}
