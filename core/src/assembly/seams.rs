//! What holds across the seams.
//!
//! The nodes of a periodic pair are copies of one unknown, so every correction keeps the jump that u starts with.
//! A contact is a weight between each two nodes that face each other, as a thin layer of right triangles would be.

use super::System;
use super::boundary::pieces_of;
use super::data::{Data, is_jump};
use crate::lattice::Lattice;
use crate::lattice::layout::{BASE, Seam, chain};
use crate::lattice::patch::PatchView;
use crate::problem::{Error, Kind, MaybeTerm};
use crate::support::access::Access;
use crate::support::geometry::Point;
use crate::support::linked::SEAMS;
use crate::support::real::{Real, larger};

/// Two nodes that face each other across a contact.
pub(crate) struct Bridge {
    pub(crate) slots: [usize; 2],
    /// On level 0, their vertices.
    pub(crate) vertices: [u32; 2],
    pub(crate) weight: f64,
}

impl<T: Real> System<'_, T> {
    /// Gives the slots of a seam's two nodes so many steps along it.
    fn facing(&self, lattice: Lattice, seam: &Seam) -> impl Fn(usize) -> [usize; 2] {
        let views = seam.edges.map(|edge| PatchView::along(&self.layout, lattice, edge));
        move |step| {
            views.each_ref().map(|(view, side)| view.slot(view.on_side(*side, view.along_edge(*side, step))))
        }
    }

    /// A node comes once for each of its elements' edges. On a halved lattice those are quadratic, unless `as_linear`.
    #[inline(always)]
    pub(crate) fn bridges(&self, lattice: Lattice, as_linear: bool, visit: &mut dyn FnMut(Bridge)) {
        if SEAMS.is_linked() {
            self.for_each_bridge(lattice, as_linear, visit);
        }
    }

    fn for_each_bridge(&self, lattice: Lattice, as_linear: bool, visit: &mut dyn FnMut(Bridge)) {
        for seam in self.layout.seams(self.terms, Kind::Contact) {
            let (edges, slots) =
                (seam.edges.map(|edge| self.layout.edges.at(edge)), self.facing(lattice, seam));
            let _ = pieces_of(&self.layout, lattice, as_linear, (seam.edges[0], &edges[0]), &mut |piece| {
                for ([row, column], measure) in piece
                    .nodes
                    .into_iter()
                    .zip(piece.moments([1.0; 3]))
                    .take(if lattice.is_halved() && !as_linear { 3 } else { 2 })
                {
                    let step =
                        piece.view.along_edge(piece.side, if piece.side == BASE { column } else { row });
                    let vertices = edges.map(|edge| edge.ends.at(step.min(1)));
                    visit(Bridge {
                        slots: slots(step),
                        vertices,
                        weight: self.terms.transfer(seam.term) * measure,
                    });
                }
                Ok(())
            });
        }
    }

    #[inline(always)]
    pub(crate) fn is_periodic(&self) -> bool {
        SEAMS.is_linked() && self.layout.seams(self.terms, Kind::Periodic).next().is_some()
    }

    /// Adds what flows in through the second curve of each pair. Each side's slots must have only its own residual.
    pub(crate) fn add_periodic_fluxes(
        &self,
        lattice: Lattice,
        residual: &[T],
        add: &mut dyn FnMut(MaybeTerm, f64),
    ) {
        for seam in self.layout.seams(self.terms, Kind::Periodic) {
            let slots = self.facing(lattice, seam);
            add(seam.term, (1..lattice.n).map(|step| -residual.at(slots(step)[1]).wide()).sum());
        }
        for view in PatchView::conditioned(&self.layout, lattice) {
            for corner in view.own_corners() {
                let reaction = -residual.at(view.slot(view.corner(corner))).wide();
                chain(self.layout.ties, view.patch.vertices.at(corner))
                    .for_each(|tie| add(tie.term, f64::from(tie.sign) * reaction));
            }
        }
    }
}

impl<T: Real> Data<'_, T> {
    fn jump(&self, term: MaybeTerm) -> T {
        term.get().map_or(T::ZERO, |term| self.constant(term))
    }

    /// The vertex that another follows in the end, and by how much u differs from there.
    fn leader(&self, vertex: u32) -> (u32, T) {
        chain(self.system.layout.ties, vertex).fold((vertex, T::ZERO), |(_, sum), tie| {
            (tie.from, sum + T::of(tie.sign.into()) * self.jump(tie.term))
        })
    }

    /// Puts the jumps into u.
    pub(crate) fn set_jumps(&self, lattice: Lattice, u: &mut [T]) {
        let (system, layout) = (self.system, &self.system.layout);
        for seam in layout.seams(system.terms, Kind::Periodic) {
            let slots = system.facing(lattice, seam);
            (1..lattice.n)
                .map(slots)
                .for_each(|[first, second]| u.put(second, u.at(first) + self.jump(seam.term)));
        }
        for view in PatchView::conditioned(layout, lattice) {
            for (corner, vertex) in view.patch.vertices.into_iter().enumerate() {
                let (leader, difference) = self.leader(vertex);
                let (home, node) = PatchView::at_vertex(layout, lattice, leader);
                u.put(view.slot(view.corner(corner)), u.at(home.slot(node)) + difference);
            }
        }
    }

    /// A vertex where the Dirichlet values, or other jumps, do not differ by a pair's jump.
    pub(crate) fn find_mismatch(&self) -> Result<Option<Point>, Error> {
        let (mut size, mut worst) = (0.0, (0.0, None));
        let (terms, layout) = (self.system.terms, &self.system.layout);
        let value = |vertex: u32| {
            let (leader, difference) = self.leader(vertex);
            let leader = layout.vertices.at(leader);
            let held = if terms.floats(leader.fixed) { MaybeTerm::NONE } else { leader.fixed };
            self.value(held, leader.position).map(|value| (value + difference).wide())
        };
        for seam in layout.seams(terms, Kind::Periodic) {
            let ([own, other], jump) =
                (seam.edges.map(|edge| layout.edges.at(edge).ends), self.value(seam.term, [0.0; 2])?.wide());
            for (first, second) in own.into_iter().zip(other) {
                let (from, to) = (value(first)?, value(second)?);
                size = larger(size, larger(from.abs(), jump.abs()));
                if (to - from - jump).abs() > worst.0 {
                    worst = ((to - from - jump).abs(), Some(layout.vertices.at(second).position));
                }
            }
        }
        Ok(worst.1.filter(|_| is_jump::<T>(worst.0, larger(size, self.largest_constant()))))
    }

    /// Values that are zero but for rounding are compared with this.
    fn largest_constant(&self) -> f64 {
        let held = self.system.terms.iter().filter(|(_, term)| term.kind == Kind::Dirichlet);
        held.map(|(term, _)| self.constant(term).wide().abs()).fold(0.0, larger)
    }
}
