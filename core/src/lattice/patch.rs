//! The nodes and elements of one patch on one level, computed on demand.
//!
//! Row i has the nodes (i, 0) to (i, i). The *band* between rows i and i + 1 has 2i + 1 elements:
//!
//! ```text
//!   row 1      0-------1
//!             / \  1  / \
//!            / 0 \   / 2 \
//!   row 2   0------1------2
//! ```
//!
//! Coordinates are relative to the apex, where they keep their digits however small kappa^level is.

use super::Lattice;
use super::layout::{BASE, Edge, LEFT_SIDE, Layout, Marks, Patch, RIGHT_SIDE, Strip};
use crate::grading::row::{Row, halved};
use crate::mesh::vertex::triangle_of;
use crate::support::access::Access;
use crate::support::geometry::{Point, Triangle, between, minus, plus, times};
use crate::support::real::Real;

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
    arms: [Point; 2],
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
        }
    }

    pub(crate) fn all(layout: &'a Layout<'a>, lattice: Lattice) -> impl Iterator<Item = Self> {
        (0..layout.patches.len()).map(move |index| Self::new(layout, lattice, index))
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
        between(from, to, fraction)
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
        (ends, if row == 1 { self.strip.kappa } else { 0.5 })
    }

    #[inline]
    pub(crate) fn row(&self, index: usize) -> Row {
        Row::new(self.strip.kappa, self.lattice.level, index)
    }

    #[inline]
    pub(crate) fn offset(&self, row: &Row, column: usize) -> Point {
        let right = row.across(column);
        plus(times(row.radius - right, self.arms[0]), times(right, self.arms[1]))
    }

    #[inline]
    pub(crate) fn band(&self, index: usize) -> Band {
        Band {
            index,
            rows: [self.row(index), self.row(index + 1)],
            starts: [self.slot([index, 0]), self.slot([index + 1, 0])],
        }
    }

    /// Element `k` of a band. Its corners turn the same way as the patch's.
    #[inline]
    pub(crate) fn element(&self, band: &Band, k: usize) -> Element {
        let (i, j, [above, below]) = (band.index, k / 2, &band.rows);
        let (middle, middle_slot, middle_offset) = match k % 2 {
            0 => ([i + 1, j], band.starts[1] + j, self.offset(below, j)),
            _ => ([i, j + 1], band.starts[0] + j + 1, self.offset(above, j + 1)),
        };
        let mut element = Element {
            nodes: [[i, j], middle, [i + 1, j + 1]],
            slots: [band.starts[0] + j, middle_slot, band.starts[1] + j + 1],
            shape: Triangle([self.offset(above, j), middle_offset, self.offset(below, j + 1)]),
        };
        if k % 2 == 1 {
            element.swap_last_corners();
        }
        element
    }

    pub(crate) fn elements_of(self, band: usize) -> impl Iterator<Item = Element> + use<'a> {
        let band = self.band(band);
        (0..band.len()).map(move |k| self.element(&band, k))
    }

    pub(crate) fn for_each_element(&self, mut visit: impl FnMut(&Element)) {
        for band in 0..self.lattice.n {
            let band = self.band(band);
            (0..band.len()).for_each(|k| visit(&self.element(&band, k)));
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Band {
    pub(crate) index: usize,
    pub(crate) rows: [Row; 2],
    starts: [usize; 2],
}

impl Band {
    pub(crate) fn len(&self) -> usize {
        2 * self.index + 1
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Element {
    pub(crate) nodes: [Node; 3],
    pub(crate) slots: [usize; 3],
    /// Relative to the patch's apex.
    pub(crate) shape: Triangle,
}

impl Element {
    #[inline]
    pub(crate) fn swap_last_corners(&mut self) {
        self.nodes.swap(1, 2);
        self.slots.swap(1, 2);
        self.shape.0.swap(1, 2);
    }

    #[inline]
    pub(crate) fn values<T: Real>(&self, vector: &[T]) -> [f64; 3] {
        let [a, b, c] = self.slots;
        [vector.at(a).wide(), vector.at(b).wide(), vector.at(c).wide()]
    }
}
