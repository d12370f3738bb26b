//! The mesh of a level, read through iterators and never stored.

use super::Lattice;
use super::census::Size;
use super::element::Element;
use super::layout::{Layout, Marks};
use super::patch::PatchView;
use crate::support::access::NONE;
use crate::support::geometry::{Point, plus};

/// The graded mesh of one level. [`Plan::mesh`](crate::Plan::mesh) gives it without a solve.
#[derive(Debug, Clone, Copy)]
pub struct GradedMesh<'a> {
    pub(crate) layout: &'a Layout<'a>,
    pub(crate) lattice: Lattice,
}

/// A triangle of a [`GradedMesh`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// Its corners, anticlockwise, as indices into [`GradedMesh::positions`].
    pub nodes: [u32; 3],
    /// The triangle of the problem's mesh that it lies in.
    pub triangle: u32,
}

/// A quadratic element of a [`GradedMesh`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct QuadraticCell {
    /// Its corners, anticlockwise, and then the node on the side after each, as indices into
    /// [`GradedMesh::positions`].
    pub nodes: [u32; 6],
    /// The triangle of the problem's mesh that it lies in.
    pub triangle: u32,
}

/// A fine edge that lies along an edge of the problem's mesh.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// Its ends, as indices into [`GradedMesh::positions`].
    pub nodes: [u32; 2],
    /// The ends of the coarse edge, as indices into the problem's points.
    pub edge: [u32; 2],
}

impl<'a> GradedMesh<'a> {
    /// How many nodes and [`cells`](Self::cells) there are.
    pub fn size(&self) -> Size {
        let size = self.layout.census.size(self.lattice.mesh_level());
        Size { triangles: size.triangles << (2 * u32::from(self.lattice.is_halved())), ..size }
    }

    pub(crate) fn views(&self) -> impl Iterator<Item = PatchView<'a>> + use<'a> {
        PatchView::all(self.layout, self.lattice)
    }

    /// For each coarse edge, a patch that has it, and as which side.
    fn sides(&self) -> impl Iterator<Item = (PatchView<'a>, usize)> + use<'a> {
        let (layout, lattice) = (self.layout, self.lattice);
        (0..layout.census.edges).map(move |edge| PatchView::along(layout, lattice, edge))
    }

    /// Where each node is.
    pub fn positions(&self) -> impl Iterator<Item = [f64; 2]> + use<'a> {
        self.nodes(|_| (), |_, _| (), |_, _| |_| ()).map(|(position, ())| position)
    }

    /// Every node in order, with a value from the function for its kind of place.
    pub(crate) fn nodes<V, Row: Fn(usize) -> V>(
        self,
        at_vertex: impl Fn(u32) -> V,
        on_edge: impl Fn(&PatchView<'a>, [usize; 2]) -> V + Copy,
        in_row: impl Fn(&PatchView<'a>, usize) -> Row + Copy,
    ) -> impl Iterator<Item = (Point, V)> {
        let n = self.lattice.n;
        let vertices = (0..NONE)
            .zip(self.layout.vertices)
            .map(move |(index, vertex)| (vertex.position, at_vertex(index)));
        let on_edges = self.sides().take_while(move |_| n > 1).flat_map(move |(view, side)| {
            (1..n).map(move |step| {
                let step = view.along_edge(side, step);
                (view.on_edge(side, view.edge_fraction(side, step)), on_edge(&view, view.on_side(side, step)))
            })
        });
        let inside = self.views().take_while(move |_| n > 2).flat_map(move |view| {
            (2..n).flat_map(move |index| {
                let (row, value) = (view.row(index), in_row(&view, index));
                (1..index).map(move |column| (plus(view.apex, view.offset(&row, column)), value(column)))
            })
        });
        vertices.chain(on_edges).chain(inside)
    }

    /// Every triangle once. A quadratic element comes as the four between its nodes.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<'a> {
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

    /// Every quadratic element once; none if the elements are linear.
    pub fn quadratic_cells(&self) -> impl Iterator<Item = QuadraticCell> + use<'a> {
        self.quadratic_elements().map(|(view, element)| QuadraticCell {
            nodes: in_turn(element.six_nodes()).map(|node| view.number(node) as u32),
            triangle: view.patch.triangle,
        })
    }

    /// With their corners anticlockwise.
    pub(crate) fn quadratic_elements(&self) -> impl Iterator<Item = (PatchView<'a>, Element)> + use<'a> {
        self.views().take_while(|view| view.lattice.is_halved()).flat_map(|view| {
            let elements = view.elements();
            (0..elements.lattice.n).flat_map(move |band| elements.elements_of(band)).map(
                move |mut element| {
                    if view.patch.marks.has(Marks::CLOCKWISE) {
                        element.swap_last_corners();
                    }
                    (view, element)
                },
            )
        })
    }

    /// The fine edges along those edges of the problem's mesh that `is_wanted` picks.
    pub fn segments(self, mut is_wanted: impl FnMut([u32; 2]) -> bool) -> impl Iterator<Item = Segment> {
        let layout = self.layout;
        let wanted = self.sides().filter_map(move |(view, side)| {
            let edge = layout.input_edge(&view.edge(side))?;
            is_wanted(edge).then_some((view, side, edge))
        });
        wanted.flat_map(|(view, side, edge)| {
            (0..view.lattice.n).map(move |step| Segment {
                nodes: [step, step + 1].map(|step| view.number(view.on_side(side, step)) as u32),
                edge,
            })
        })
    }
}

/// From midpoints opposite their corners to midpoints after them.
pub(crate) fn in_turn<X>([a, b, c, bc, ca, ab]: [X; 6]) -> [X; 6] {
    [a, b, c, ab, bc, ca]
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
