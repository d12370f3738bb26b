//! The nodes of one patch on one level, computed on demand. Row i has the nodes (i, 0) to (i, i).
//!
//! Coordinates are relative to the apex, where they keep their digits however small kappa^level is.

use super::Lattice;
use super::layout::{BASE, Edge, LEFT_SIDE, Layout, Marks, Patch, RIGHT_SIDE, SIDE_CORNERS, Strip};
use super::warp::Warp;
use crate::grading::row::{Row, halved};
use crate::mesh::vertex::triangle_of;
use crate::problem::{Error, MaybeTerm};
use crate::support::access::{Access, NONE};
use crate::support::geometry::{Point, Triangle, between, distance, minus, plus, times};
use crate::support::linked::{CURVES, weights_can_vary};

/// A row and a column.
pub(crate) type Node = [usize; 2];

/// What a node lies on.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Site {
    Vertex(u32),
    /// An edge, and how many of its inner nodes come before this one.
    Edge(u32, usize),
    /// How many of the patch's inner nodes come before this one.
    Inside(usize),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct PatchView<'a> {
    pub(crate) layout: &'a Layout<'a>,
    pub(crate) lattice: Lattice,
    pub(crate) index: usize,
    pub(crate) patch: Patch,
    pub(crate) strip: Strip,
    pub(crate) apex: Point,
    /// From the apex to the left and the right corner.
    pub(crate) arms: [Point; 2],
    varying: u32,
}

impl<'a> PatchView<'a> {
    #[inline]
    pub(crate) fn new(layout: &'a Layout<'a>, lattice: Lattice, index: usize) -> Self {
        let patch = layout.patches.at(index);
        let [apex, left, right] = triangle_of(layout.vertices, patch.vertices).0;
        Self {
            layout,
            lattice,
            index,
            patch,
            strip: layout.strips.at(patch.strip),
            apex,
            arms: [minus(left, apex), minus(right, apex)],
            varying: layout.varying.get(index).copied().unwrap_or(NONE),
        }
    }

    pub(crate) fn all(layout: &'a Layout<'a>, lattice: Lattice) -> impl Iterator<Item = Self> {
        (0..layout.patches.len()).map(move |index| Self::new(layout, lattice, index))
    }

    /// The first patch that has an edge, and as which side.
    pub(crate) fn along(layout: &'a Layout<'a>, lattice: Lattice, edge: u32) -> (Self, usize) {
        let view = Self::new(layout, lattice, layout.edges.at(edge).patch as usize);
        (view, view.patch.edges.iter().position(|&own| own == edge).unwrap_or(0))
    }

    /// A patch at a vertex, and its node there.
    pub(crate) fn at_vertex(layout: &'a Layout<'a>, lattice: Lattice, vertex: u32) -> (Self, Node) {
        let view = Self::new(layout, lattice, layout.vertices.at(vertex).patch as usize);
        (view, view.corner(view.patch.vertices.iter().position(|&own| own == vertex).unwrap_or(0)))
    }

    /// A patch shares the slots of its apex and its left corner with the one before it in its strip.
    pub(crate) fn own_corners(&self) -> core::ops::Range<usize> {
        (if self.index == self.strip.first as usize { 0 } else { 2 })..3
    }

    /// The patches that boundary conditions touch.
    pub(crate) fn conditioned(layout: &'a Layout<'a>, lattice: Lattice) -> impl Iterator<Item = Self> {
        (layout.conditioned()).map(move |(index, _)| Self::new(layout, lattice, index))
    }

    #[inline]
    pub(crate) fn on(&self, lattice: Lattice) -> Self {
        Self { lattice, ..*self }
    }

    /// The line of the strip that a row lies on, and the other way round.
    #[inline]
    pub(crate) fn line(&self, row: usize) -> usize {
        match self.patch.marks.has(Marks::UP) {
            true => row,
            false => self.lattice.n - row,
        }
    }

    #[inline]
    pub(crate) fn slot(&self, [row, column]: Node) -> usize {
        let (line, before) = (self.line(row), self.index as u32 - self.strip.first);
        let start = (self.lattice).line_start(self.patch.strip as usize, &self.strip, line);
        start + self.lattice.edges(self.patch.ups_before, before, line) + column
    }

    #[inline]
    pub(crate) fn corner(&self, corner: usize) -> Node {
        let n = self.lattice.n;
        [[0, 0], [n, 0], [n, n]].at(corner)
    }

    /// The node `step` pieces along a side.
    #[inline]
    pub(crate) fn on_side(&self, side: usize, step: usize) -> Node {
        match side {
            BASE => [self.lattice.n, step],
            RIGHT_SIDE => [step, step],
            _ => [step, 0],
        }
    }

    #[inline]
    pub(crate) fn edge(&self, side: usize) -> Edge {
        self.layout.edges.at(self.patch.edges.at(side))
    }

    /// A step along a side as a step along its edge, and the other way round.
    #[inline]
    pub(crate) fn along_edge(&self, side: usize, step: usize) -> usize {
        match self.patch.marks.has(Marks::reversed(side)) {
            true => self.lattice.n - step,
            false => step,
        }
    }

    /// How far along its edge a node of a side lies. Both patches of an edge get the same bits.
    #[inline]
    pub(crate) fn edge_fraction(&self, side: usize, step: usize) -> f64 {
        let step = self.along_edge(side, step);
        match side {
            BASE => step as f64 * halved(self.lattice.level),
            _ => self.row(step).radius,
        }
    }

    pub(crate) fn edge_ends(&self, side: usize) -> [Point; 2] {
        let [from, to] = self.edge(side).ends;
        [from, to].map(|vertex| self.layout.vertices.at(vertex).position)
    }

    /// The point a fraction along a side's edge.
    pub(crate) fn on_edge(&self, side: usize, fraction: f64) -> Point {
        let [from, to] = self.edge_ends(side);
        let straight = between(from, to, fraction);
        if self.warp().is_none() {
            return straight;
        }
        // One patch answers for the edge, so that both get the same bits.
        let (owner, side) = Self::along(self.layout, self.lattice, self.patch.edges.at(side));
        let [mut start, mut end] = SIDE_CORNERS.at(side);
        if owner.patch.marks.has(Marks::reversed(side)) {
            (start, end) = (end, start);
        }
        let mut point = [0.0; 3];
        point.put(start, 1.0 - fraction);
        point.put(end, fraction);
        owner.bent(straight, point)
    }

    /// The length of a side between two of its nodes, times its circumference.
    pub(crate) fn measure_along(&self, side: usize, [from, to]: [f64; 2]) -> f64 {
        let (a, b) = (self.on_edge(side, from), self.on_edge(side, to));
        self.layout.circumference(0.5 * (a[0] + b[0])) * distance(a, b)
    }

    /// Its place among the patches whose weights vary, or `NONE`.
    #[inline(always)]
    pub(crate) fn varying(&self) -> u32 {
        if weights_can_vary() { self.varying } else { NONE }
    }

    #[inline(always)]
    pub(crate) fn warp(&self) -> Option<&'a Warp> {
        if CURVES.is_linked() { self.layout.warps.get(self.varying as usize) } else { None }
    }

    /// Moves a position by the patch's map at a barycentric point.
    #[inline]
    fn bent(&self, position: Point, point: [f64; 3]) -> Point {
        match self.warp() {
            Some(warp) => plus(position, warp.displace(self.layout.bends, point)),
            None => position,
        }
    }

    /// The point with these weights of the left and the right corner, relative to the apex.
    #[inline]
    pub(crate) fn place(&self, [left, right]: [f64; 2]) -> Point {
        self.bent(
            plus(times(left, self.arms[0]), times(right, self.arms[1])),
            [1.0 - left - right, left, right],
        )
    }

    /// The integrals of an element's hat functions, unless it folds or lies across the axis.
    #[inline]
    pub(crate) fn masses(&self, shape: &Triangle) -> Result<[f64; 3], Error> {
        let turn = if self.patch.marks.has(Marks::CLOCKWISE) { -0.5 } else { 0.5 };
        let (area, circumference, triangle) =
            (turn * shape.doubled_area(), self.circumference(shape), self.patch.triangle);
        // Only a map can fold an element; rounding may flatten a very small one.
        if area <= 0.0 && self.warp().is_some() {
            return Err(Error::Folded { triangle });
        }
        if circumference < 0.0 {
            return Err(Error::CrossesAxis { triangle });
        }
        Ok(shape.0.map(|[x, _]| {
            area * (0.25 * circumference + self.layout.circumference(self.apex[0] + x) * (1.0 / 12.0))
        }))
    }

    /// The circumference at an element's centroid.
    #[inline]
    pub(crate) fn circumference(&self, Triangle([a, b, c]): &Triangle) -> f64 {
        self.layout.circumference(self.apex[0] + (a[0] + b[0] + c[0]) * (1.0 / 3.0))
    }

    #[inline]
    pub(crate) fn site(&self, [row, column]: Node) -> Site {
        let on = |side: usize, step| Site::Edge(self.patch.edges.at(side), self.along_edge(side, step) - 1);
        let [apex, left, right] = self.patch.vertices;
        match (column == 0, column == row, row == self.lattice.n) {
            (false, false, false) => Site::Inside((row - 1) * (row - 2) / 2 + column - 1),
            (true, true, _) => Site::Vertex(apex),
            (true, false, true) => Site::Vertex(left),
            (false, true, true) => Site::Vertex(right),
            (true, false, false) => on(LEFT_SIDE, row),
            (false, true, false) => on(RIGHT_SIDE, row),
            (false, false, true) => on(BASE, column),
        }
    }

    /// The Dirichlet term or the floating conductor that holds a node.
    pub(crate) fn holder(&self, node: Node) -> MaybeTerm {
        match self.site(node) {
            Site::Vertex(vertex) => self.layout.vertices.at(vertex).fixed,
            Site::Edge(edge, _) => self.layout.edges.at(edge).fixed,
            Site::Inside(_) => self.patch.fixed,
        }
    }

    /// The nodes inside one patch.
    #[inline]
    pub(crate) fn inner_count(&self) -> usize {
        (self.lattice.n - 1) * self.lattice.n.saturating_sub(2) / 2
    }

    pub(crate) fn inner_nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (2..self.lattice.n).flat_map(|row| (1..row).map(move |column| [row, column]))
    }

    /// A node's number in the whole mesh: vertices, then edges' nodes, then patches' nodes.
    #[inline]
    pub(crate) fn number(&self, node: Node) -> usize {
        let (vertices, along) = (self.layout.vertices.len(), self.lattice.n - 1);
        match self.site(node) {
            Site::Vertex(vertex) => vertex as usize,
            Site::Edge(edge, before) => vertices + edge as usize * along + before,
            Site::Inside(before) => {
                vertices + self.layout.edges.len() * along + self.index * self.inner_count() + before
            }
        }
    }

    /// The two nodes of the level before that a node lies between, and the weight of the second.
    #[inline]
    pub(crate) fn parents(&self, [row, column]: Node) -> ([Node; 2], f64) {
        let ends = [[row / 2, column / 2], [row.div_ceil(2), column.div_ceil(2)]];
        (ends, if row == 1 { self.lattice.first_share(&self.strip) } else { 0.5 })
    }

    #[inline]
    pub(crate) fn row(&self, index: usize) -> Row {
        self.lattice.row(&self.strip, index)
    }

    #[inline]
    pub(crate) fn offset(&self, row: &Row, column: usize) -> Point {
        let right = row.across(column);
        self.place([row.radius - right, right])
    }

    #[inline]
    pub(crate) fn node_offset(&self, [row, column]: Node) -> Point {
        self.offset(&self.row(row), column)
    }

    /// This patch on the lattice of its elements' corners.
    #[inline]
    pub(crate) fn elements(&self) -> Self {
        if self.lattice.is_halved() {
            self.on(Lattice::new(self.layout, self.lattice.level - 1))
        } else {
            *self
        }
    }

    /// The share of the patch's sides that the element at a corner takes.
    pub(crate) fn reach(&self, corner: usize) -> f64 {
        if corner == 0 { self.row(1).radius } else { halved(self.lattice.level) }
    }

    /// The weights of the left and the right corner at a node.
    #[inline]
    pub(crate) fn weights_at(&self, [row, column]: Node) -> [f64; 2] {
        let row = self.row(row);
        [row.radius - row.across(column), row.across(column)]
    }

    /// The linear elements that this level's are a blend of: their share, this patch with them, and
    /// by how many bits their nodes' rows and columns are shifted on this level.
    pub(crate) fn blend(&self, [fine, coarse]: [f64; 2]) -> impl Iterator<Item = (f64, Self, u32)> + use<'a> {
        let coarser = |view: Self| (coarse, view.on(Lattice::new(view.layout, view.lattice.level - 1)), 1);
        let is_halved = self.lattice.is_halved();
        [(if is_halved { fine } else { 1.0 }, *self, 0)]
            .into_iter()
            .chain(is_halved.then_some(*self).map(coarser))
    }
}
