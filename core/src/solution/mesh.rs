//! The fine mesh, read through iterators and never stored.

use super::Solution;
use super::element::Local;
use crate::assembly::quadratic::BLEND;
use crate::lattice::Lattice;
use crate::lattice::census::Size;
use crate::lattice::layout::{Marks, RIGHT_SIDE};
use crate::lattice::patch;
use crate::lattice::patch::{Element, PatchView};
use crate::support::access::{Access, NONE};
use crate::support::geometry::{Triangle, cross, plus};
use crate::support::quadrature::Quadratic;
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

/// A quadratic element of a [`FineMesh`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct QuadraticCell {
    /// Its corners, anticlockwise, and then the node on the side after each, as indices into
    /// [`FineMesh::nodes`].
    pub nodes: [u32; 6],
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
        FineMesh {
            solution: *self,
            lattice: Lattice::of_elements(&self.plan.system.layout, level.min(self.level())),
        }
    }

    pub(super) fn at_vertex(&self, vertex: u32) -> T {
        let (view, node) = PatchView::at_vertex(&self.plan.system.layout, self.lattice, vertex);
        self.u.at(view.slot(node))
    }
}

impl<'a, T: Real> FineMesh<'a, T> {
    /// How many nodes and [`cells`](Self::cells) there are.
    pub fn size(&self) -> Size {
        let size = self.solution.plan.census().size(self.lattice.mesh_level());
        Size { triangles: size.triangles << (2 * u32::from(self.lattice.is_halved())), ..size }
    }

    /// The area of the elements.
    pub fn area(&self) -> f64 {
        let area = |view: PatchView<'_>| {
            // Each curved side adds the slivers between it and its chord.
            let sliver = |view: &PatchView<'_>, side: usize| {
                let corner = |step| view.node_offset(view.on_side(side, step));
                let first = corner(0);
                let sum = (1..view.lattice.n)
                    .map(|step| Triangle([first, corner(step), corner(step + 1)]).doubled_area());
                sum.sum::<f64>() * if side == RIGHT_SIDE { -1.0 } else { 1.0 }
            };
            let slivers = view.blend(BLEND).take_while(|_| view.warp().is_some());
            let slivers =
                slivers.map(|(share, view, _)| share * (0..3).map(|side| sliver(&view, side)).sum::<f64>());
            0.5 * (cross(view.arms[0], view.arms[1]) + slivers.sum::<f64>()).abs()
        };
        self.views().map(area).sum()
    }

    fn views(&self) -> impl Iterator<Item = PatchView<'a>> + use<'a, T> {
        PatchView::all(&self.solution.plan.system.layout, self.lattice)
    }

    /// Where a row's values start in the solution, and how far apart they are, as a shift.
    #[inline]
    fn row_slots(&self, view: &PatchView<'_>, row: usize) -> (usize, u32) {
        let finer = self.solution.lattice.level - self.lattice.level;
        (view.on(self.solution.lattice).slot([row << finer, 0]), finer)
    }

    pub(super) fn value(&self, view: &PatchView<'_>, [row, column]: patch::Node) -> f64 {
        let (start, shift) = self.row_slots(view, row);
        match row == 1 && shift > 0 && self.lattice.is_halved() {
            true => self.between_nodes(view, column),
            false => self.solution.u.at(start + (column << shift)).wide(),
        }
    }

    /// The midpoints beside a graded vertex are no nodes of finer levels.
    fn between_nodes(&self, view: &PatchView<'_>, column: usize) -> f64 {
        let (weights, fine) = (view.weights_at([1, column]), view.on(self.solution.lattice));
        let (element, corners) = fine.elements().element_at(weights);
        Quadratic(element.six_nodes().map(|node| self.solution.u.at(fine.slot(node)).wide()))
            .at(corners.barycentric(weights))
    }

    /// For each coarse edge, a patch that has it, and as which side.
    fn sides(&self) -> impl Iterator<Item = (PatchView<'a>, usize)> + use<'a, T> {
        let (layout, lattice) = (&self.solution.plan.system.layout, self.lattice);
        (0..layout.census.edges).map(move |edge| PatchView::along(layout, lattice, edge))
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
                    value: T::of(mesh.value(&view, view.on_side(side, step))),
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

    /// Every triangle once. A quadratic element comes as the four between its nodes.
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
            let k = mesh.solution.plan.system.terms.conductivity(view.patch.conductivity);
            (0..view.lattice.n).flat_map(move |band| {
                let [(above, shift), (below, _)] = [band, band + 1].map(|row| mesh.row_slots(&view, row));
                let value = move |[row, column]: patch::Node| match row {
                    1 => mesh.value(&view, [row, column]),
                    _ => {
                        mesh.solution.u.at(if row == band { above } else { below } + (column << shift)).wide()
                    }
                };
                view.elements_of(band).map(move |element| {
                    let [a, b, c] = element.nodes;
                    k.flux_density(element.shape.gradient([value(a), value(b), value(c)])).map(T::of)
                })
            })
        })
    }

    /// Every quadratic element once; none if the elements are linear.
    pub fn quadratic_cells(&self) -> impl Iterator<Item = QuadraticCell> + use<'a, T> {
        self.quadratic_elements().map(|(view, element)| QuadraticCell {
            nodes: in_turn(element.six_nodes()).map(|node| view.number(node) as u32),
            triangle: view.patch.triangle,
        })
    }

    /// -k grad u at the six nodes of each of the [`quadratic_cells`](Self::quadratic_cells), from
    /// within that cell.
    pub fn quadratic_flux_densities(&self) -> impl Iterator<Item = [[T; 2]; 6]> + use<'a, T> {
        const NODES: [[f64; 3]; 6] = [
            [1.0, 0.0, 0.0],
            [0.0, 1.0, 0.0],
            [0.0, 0.0, 1.0],
            [0.0, 0.5, 0.5],
            [0.5, 0.0, 0.5],
            [0.5, 0.5, 0.0],
        ];
        let mesh = *self;
        self.quadratic_elements().map(move |(view, element)| {
            let k = mesh.solution.plan.system.terms.conductivity(view.patch.conductivity);
            let local = Local::new(&view, &element, |node| mesh.value(&view, node));
            in_turn(NODES).map(|node| k.flux_density(local.at(node).gradient).map(T::of))
        })
    }

    /// With their corners anticlockwise.
    fn quadratic_elements(&self) -> impl Iterator<Item = (PatchView<'a>, Element)> + use<'a, T> {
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
    pub fn segments(&self, mut is_wanted: impl FnMut([u32; 2]) -> bool) -> impl Iterator<Item = Segment> {
        let layout = &self.solution.plan.system.layout;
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
fn in_turn<X>([a, b, c, bc, ca, ab]: [X; 6]) -> [X; 6] {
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
