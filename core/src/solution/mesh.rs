//! The fine mesh, read through iterators and never stored.

use super::Solution;
use crate::lattice::Lattice;
use crate::lattice::census::Size;
use crate::lattice::layout::Marks;
use crate::lattice::patch;
use crate::lattice::patch::PatchView;
use crate::support::access::{Access, NONE};
use crate::support::geometry::plus;
use crate::support::real::Real;

/// The mesh of one level, with the solution's values at its nodes.
#[derive(Debug, Clone, Copy)]
pub struct FineMesh<'a, T> {
    pub(super) solution: Solution<'a, T>,
    pub(super) lattice: Lattice,
}

/// A node of a [`FineMesh`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Node<T> {
    /// Where it is.
    pub position: [f64; 2],
    /// u there.
    pub value: T,
}

/// A triangle of a [`FineMesh`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// Its corners, anticlockwise, as indices into [`FineMesh::nodes`].
    pub nodes: [u32; 3],
    /// The triangle of the problem's mesh that it lies in.
    pub triangle: u32,
}

/// A fine edge that lies along an edge of the problem's mesh.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// Its ends, as indices into [`FineMesh::nodes`].
    pub nodes: [u32; 2],
    /// The ends of the coarse edge, as indices into the problem's points.
    pub edge: [u32; 2],
}

impl<'a, T: Real> Solution<'a, T> {
    /// The mesh of `level`, or of the solution's own level if that is coarser.
    pub fn mesh(&self, level: u32) -> FineMesh<'a, T> {
        FineMesh { solution: *self, lattice: Lattice::new(&self.plan.system.layout, level.min(self.level())) }
    }

    pub(super) fn at_vertex(&self, vertex: u32) -> T {
        let layout = &self.plan.system.layout;
        let view = PatchView::new(layout, self.lattice, layout.vertices.at(vertex).patch as usize);
        let corner = view.patch.vertices.iter().position(|&own| own == vertex);
        self.u.at(view.slot(view.corner(corner.unwrap_or(0))))
    }
}

impl<'a, T: Real> FineMesh<'a, T> {
    /// How many nodes and triangles there are.
    pub fn size(&self) -> Size {
        self.solution.plan.system.layout.census.size(self.lattice.level)
    }

    fn views(&self) -> impl Iterator<Item = PatchView<'a>> + use<'a, T> {
        PatchView::all(&self.solution.plan.system.layout, self.lattice)
    }

    /// Where a row's values start in the solution, and how far apart they are, as a shift.
    #[inline]
    fn row_slots(&self, view: &PatchView<'_>, row: usize) -> (usize, u32) {
        let finer = self.solution.level() - self.lattice.level;
        (view.on(self.solution.lattice).slot([row << finer, 0]), finer)
    }

    pub(super) fn value(&self, view: &PatchView<'_>, [row, column]: patch::Node) -> T {
        let (start, shift) = self.row_slots(view, row);
        self.solution.u.at(start + (column << shift))
    }

    /// For each coarse edge, a patch that has it, and as which side.
    fn sides(&self) -> impl Iterator<Item = (PatchView<'a>, usize)> + use<'a, T> {
        let (layout, lattice) = (&self.solution.plan.system.layout, self.lattice);
        (0..NONE).zip(layout.edges).map(move |(index, edge)| {
            let view = PatchView::new(layout, lattice, edge.patch as usize);
            (view, view.patch.edges.iter().position(|&own| own == index).unwrap_or(0))
        })
    }

    /// Every node once.
    pub fn nodes(&self) -> impl Iterator<Item = Node<T>> + use<'a, T> {
        let (mesh, n, u) = (*self, self.lattice.n, self.solution.u);
        let vertices =
            (0..NONE).zip(self.solution.plan.system.layout.vertices).map(move |(index, vertex)| Node {
                position: vertex.position,
                value: mesh.solution.at_vertex(index),
            });
        let on_edges = self.sides().take_while(move |_| n > 1).flat_map(move |(view, side)| {
            (1..n).map(move |step| {
                let step = view.along_edge(side, step);
                Node {
                    position: view.on_edge(side, view.edge_fraction(side, step)),
                    value: mesh.value(&view, view.on_side(side, step)),
                }
            })
        });
        let inside = self.views().take_while(move |_| n > 2).flat_map(move |view| {
            (2..n).flat_map(move |index| {
                let (row, (start, shift)) = (view.row(index), mesh.row_slots(&view, index));
                (1..index).map(move |column| Node {
                    position: plus(view.apex, view.offset(&row, column)),
                    value: u.at(start + (column << shift)),
                })
            })
        });
        vertices.chain(on_edges).chain(inside)
    }

    /// Every triangle once.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<'a, T> {
        self.views().flat_map(|view| {
            (0..view.lattice.n).flat_map(move |band| {
                let [above, below] = [band, band + 1].map(|row| Numbers::new(&view, row));
                let (triangle, is_clockwise) = (view.patch.triangle, view.patch.marks.has(Marks::CLOCKWISE));
                (0..2 * band + 1).map(move |k| {
                    let (first, last) = (above.at(k / 2), below.at(k / 2 + 1));
                    let middle = if k % 2 == 0 { below.at(k / 2) } else { above.at(k / 2 + 1) };
                    let turns = (k % 2 == 1) != is_clockwise;
                    let nodes = if turns { [first, last, middle] } else { [first, middle, last] };
                    Cell { nodes, triangle }
                })
            })
        })
    }

    /// -k grad u on each triangle, in the order of [`cells`](Self::cells).
    pub fn flux_densities(&self) -> impl Iterator<Item = [T; 2]> + use<'a, T> {
        let mesh = *self;
        self.views().flat_map(move |view| {
            let factor = -mesh.solution.plan.system.terms.conductivity(view.patch.conductivity);
            (0..view.lattice.n).flat_map(move |band| {
                let [(above, shift), (below, _)] = [band, band + 1].map(|row| mesh.row_slots(&view, row));
                let value = move |[row, column]: patch::Node| {
                    mesh.solution.u.at(if row == band { above } else { below } + (column << shift)).wide()
                };
                view.elements_of(band).map(move |element| {
                    let [a, b, c] = element.nodes;
                    let [dx, dy] = element.shape.gradient([value(a), value(b), value(c)]);
                    [T::of(factor * dx), T::of(factor * dy)]
                })
            })
        })
    }

    /// The fine edges along those edges of the problem's mesh that `is_wanted` picks.
    pub fn segments(&self, mut is_wanted: impl FnMut([u32; 2]) -> bool) -> impl Iterator<Item = Segment> {
        let vertices = self.solution.plan.system.layout.vertices;
        let wanted = self.sides().filter_map(move |(view, side)| {
            // Midpoints come after the input's vertices, and half an edge stands for the whole.
            let [a, b] = view.edge(side).ends;
            let (first, last) = (a.min(b), vertices.at(a.max(b)));
            let ends = if last.point == NONE { last.parents } else { [a, b] };
            let edge = ends.map(|vertex| vertices.at(vertex).point);
            (ends.contains(&first) && is_wanted(edge)).then_some((view, side, edge))
        });
        wanted.flat_map(|(view, side, edge)| {
            (0..view.lattice.n).map(move |step| Segment {
                nodes: [step, step + 1].map(|step| view.number(view.on_side(side, step)) as u32),
                edge,
            })
        })
    }
}

/// The numbers of a row's nodes. Those between its ends are consecutive, upwards or downwards.
#[derive(Clone, Copy)]
struct Numbers {
    ends: [u32; 2],
    last_column: usize,
    second: u32,
    stride: u32,
}

impl Numbers {
    fn new(view: &PatchView<'_>, row: usize) -> Self {
        let number = |column: usize| view.number([row, column.min(row)]) as u32;
        Self {
            ends: [number(0), number(row)],
            last_column: row,
            second: number(1),
            stride: number(2).wrapping_sub(number(1)),
        }
    }

    #[inline]
    fn at(&self, column: usize) -> u32 {
        match column {
            0 => self.ends[0],
            _ if column == self.last_column => self.ends[1],
            _ => self.second.wrapping_add(self.stride.wrapping_mul(column as u32 - 1)),
        }
    }
}
