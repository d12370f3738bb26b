//! The fine mesh, read through iterators and never stored.

use super::Solution;
use super::element::Local;
use crate::assembly::quadratic::BLEND;
use crate::lattice::Lattice;
use crate::lattice::census::Size;
use crate::lattice::graded::{Cell, GradedMesh, Segment, in_turn};
use crate::lattice::layout::RIGHT_SIDE;
use crate::lattice::patch;
use crate::lattice::patch::PatchView;
use crate::plan::Plan;
use crate::support::access::Access;
use crate::support::geometry::{Triangle, cross};
use crate::support::quadrature::Quadratic;
use crate::support::real::Real;

/// The mesh of one level, with the solution's values at its nodes.
#[derive(Debug, Clone, Copy)]
pub struct FineMesh<'a, T> {
    pub(super) plan: &'a Plan<'a, T>,
    pub(super) lattice: Lattice,
    /// The values, and the lattice that they are on.
    u: &'a [T],
    solved: Lattice,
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

impl<'a, T: Real> Solution<'a, T> {
    /// The mesh of `level`, or of the solution's own level if that is coarser.
    pub fn mesh(&self, level: u32) -> FineMesh<'a, T> {
        FineMesh::new(self.plan, self.u, self.level(), level)
    }
}

impl<'a, T: Real> FineMesh<'a, T> {
    /// From the values of the level `solved`, as a solver left them.
    #[doc(hidden)]
    pub fn new(plan: &'a Plan<'a, T>, u: &'a [T], solved: u32, level: u32) -> Self {
        let lattice = |level| Lattice::of_elements(&plan.system.layout, level);
        Self { plan, lattice: lattice(level.min(solved)), u, solved: lattice(solved) }
    }

    pub(super) fn at_vertex(&self, vertex: u32) -> T {
        let (view, node) = PatchView::at_vertex(&self.plan.system.layout, self.solved, vertex);
        self.u.at(view.slot(node))
    }

    /// The mesh without the values.
    pub fn graded(&self) -> GradedMesh<'a> {
        GradedMesh { layout: &self.plan.system.layout, lattice: self.lattice }
    }

    /// How many nodes and [`cells`](Self::cells) there are.
    pub fn size(&self) -> Size {
        self.graded().size()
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
            let of_level = |(share, view, _)| share * (0..3).map(|side| sliver(&view, side)).sum::<f64>();
            let slivers = view.warp().map_or(0.0, |_| view.blend(BLEND).map(of_level).sum());
            0.5 * (cross(view.arms[0], view.arms[1]) + slivers).abs()
        };
        self.graded().views().map(area).sum()
    }

    /// Where a row's values start in the solution, and how far apart they are, as a shift.
    #[inline]
    fn row_slots(&self, view: &PatchView<'_>, row: usize) -> (usize, u32) {
        let finer = self.solved.level - self.lattice.level;
        (view.on(self.solved).slot([row << finer, 0]), finer)
    }

    pub(super) fn value(&self, view: &PatchView<'_>, [row, column]: patch::Node) -> f64 {
        let (start, shift) = self.row_slots(view, row);
        match row == 1 && shift > 0 && self.lattice.is_halved() {
            true => self.between_nodes(view, column),
            false => self.u.at(start + (column << shift)).wide(),
        }
    }

    /// The midpoints beside a graded vertex are no nodes of finer levels.
    fn between_nodes(&self, view: &PatchView<'_>, column: usize) -> f64 {
        let (weights, fine) = (view.weights_at([1, column]), view.on(self.solved));
        let (element, corners) = fine.elements().element_at(weights);
        Quadratic(element.six_nodes().map(|node| self.u.at(fine.slot(node)).wide()))
            .at(corners.barycentric(weights))
    }

    /// Every node once.
    pub fn nodes(&self) -> impl Iterator<Item = Node<T>> + use<'a, T> {
        let mesh = *self;
        let in_row = move |view: &PatchView<'_>, row| {
            let (start, shift) = mesh.row_slots(view, row);
            move |column| mesh.u.at(start + (column << shift))
        };
        let on_edge = move |view: &PatchView<'_>, node| T::of(mesh.value(view, node));
        let nodes = self.graded().nodes(move |vertex| mesh.at_vertex(vertex), on_edge, in_row);
        nodes.map(|(position, value)| Node { position, value })
    }

    /// Every triangle once. A quadratic element comes as the four between its nodes.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<'a, T> {
        self.graded().cells()
    }

    /// -k grad u on each triangle, in the order of [`cells`](Self::cells).
    pub fn flux_densities(&self) -> impl Iterator<Item = [T; 2]> + use<'a, T> {
        let mesh = *self;
        self.graded().views().flat_map(move |view| {
            let k = mesh.plan.system.terms.conductivity(view.patch.conductivity);
            (0..view.lattice.n).flat_map(move |band| {
                let [(above, shift), (below, _)] = [band, band + 1].map(|row| mesh.row_slots(&view, row));
                let value = move |[row, column]: patch::Node| match row {
                    1 => mesh.value(&view, [row, column]),
                    _ => mesh.u.at(if row == band { above } else { below } + (column << shift)).wide(),
                };
                view.elements_of(band).map(move |element| {
                    let [a, b, c] = element.nodes;
                    k.flux_density(element.shape.gradient([value(a), value(b), value(c)])).map(T::of)
                })
            })
        })
    }

    /// -k grad u at the six nodes of each of the [`quadratic_cells`](GradedMesh::quadratic_cells), from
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
        self.graded().quadratic_elements().map(move |(view, element)| {
            let k = mesh.plan.system.terms.conductivity(view.patch.conductivity);
            let local = Local::new(&view, &element, |node| mesh.value(&view, node));
            in_turn(NODES).map(|node| k.flux_density(local.at(node).gradient).map(T::of))
        })
    }

    /// The fine edges along those edges of the problem's mesh that `is_wanted` picks.
    pub fn segments(&self, is_wanted: impl FnMut([u32; 2]) -> bool) -> impl Iterator<Item = Segment> {
        self.graded().segments(is_wanted)
    }
}
