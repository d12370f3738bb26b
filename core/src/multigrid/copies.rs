//! The nodes that no single line owns, each of which may have several slots.

use crate::assembly::System;
use crate::lattice::Lattice;
use crate::lattice::census::{Census, nodes};
use crate::lattice::layout::{Role, TIED};
use crate::lattice::patch::{Node, PatchView, Site};
use crate::support::access::{Access, NONE};
use crate::support::linked::CONDUCTORS;
use crate::support::real::Real;
use crate::support::runner::Runner;
use crate::support::workspace::{Arena, Words};

/// In the table from slots to nodes: a node with Dirichlet data. `NONE` is a node of a line.
pub(crate) const FIXED: u32 = NONE - 1;
/// What it costs to look a node's value up, in the slots of a plain pass.
pub(crate) const LOOKUP_COST: usize = 4;

pub(crate) const fn node_count(census: &Census, level: u32) -> u64 {
    nodes(level, census.free_vertices, census.frame_edges, census.explicit_patches)
}

const fn other_count(census: &Census, level: u32) -> u64 {
    let patches = census.explicit_patches.saturating_add(census.tied_patches);
    nodes(level, census.vertex_slots, census.frame_sides, patches).saturating_sub(node_count(census, level))
}

/// Where the frame's nodes are stored in a level's vectors.
#[derive(Debug, Default)]
pub(crate) struct Copies<'a> {
    /// The first slot of each node.
    pub(crate) homes: &'a mut [u32],
    /// Every further slot, with its node.
    pub(crate) others: &'a mut [[u32; 2]],
}

impl<'a> Copies<'a> {
    pub(crate) const fn words(census: &Census, level: u32) -> Words {
        Words::of::<u32>(node_count(census, level)).array::<[u32; 2]>(other_count(census, level))
    }

    pub(crate) fn new(census: &Census, level: u32, arena: &mut Arena<'a>) -> Self {
        Self {
            homes: arena.take(node_count(census, level) as usize),
            others: arena.take(other_count(census, level) as usize),
        }
    }

    pub(crate) fn borrow(&mut self) -> Copies<'_> {
        Copies { homes: self.homes, others: self.others }
    }

    /// Adds up each node's slots.
    pub(crate) fn gather<A: Real, B: Real>(&self, runner: Runner, vector: &[A], factor: A, out: &mut [B]) {
        runner.each_piece(out, LOOKUP_COST, |start, out| {
            for (out, &home) in out.iter_mut().zip(self.homes.after(start)) {
                *out = (factor * vector.at(home)).cast();
            }
        });
        for &[slot, node] in &*self.others {
            out.add(node, (factor * vector.at(slot)).cast());
        }
    }

    /// Visits each slot with its node.
    #[inline]
    pub(crate) fn for_each(&self, mut visit: impl FnMut(u32, usize)) {
        self.homes.iter().enumerate().for_each(|(node, &home)| visit(home, node));
        self.others.iter().for_each(|&[slot, node]| visit(slot, node as usize));
    }

    pub(crate) fn scatter<S: Real>(&self, values: &[S], vector: &mut [S]) {
        self.for_each(|slot, node| vector.put(slot, values.at(node)));
    }

    /// Moves each node's sum into its first slot. The parts do not shrink as the sum does, and
    /// would swamp it in single precision.
    pub(crate) fn concentrate<S: Real>(&self, vector: &mut [S]) {
        for &[slot, node] in &*self.others {
            vector.add(self.homes.at(node), vector.at(slot));
            vector.put(slot, S::ZERO);
        }
    }

    /// Numbers nodes inside explicit patches first, then on edges, then vertices, which keeps the
    /// factor sparse. Fills the copies and the table from slots to nodes, and shows each node to `found`.
    pub(crate) fn number<T: Real>(
        &mut self,
        system: &System<'_, T>,
        lattice: Lattice,
        nodes: &mut [u32],
        mut found: impl FnMut(&PatchView<'_>, Node, usize),
    ) {
        let (layout, along) = (&system.layout, lattice.n - 1);
        let first_vertex = self.homes.len() - layout.census.free_vertices as usize;
        let first_edge = first_vertex - system.layout.census.frame_edges as usize * along;
        let conductor = |vertex: u32| first_vertex + layout.vertices.at(vertex).unknown as usize;
        nodes.fill(NONE);
        self.homes.fill(NONE);
        let mut others = 0usize;
        for view in PatchView::all(layout, lattice) {
            let mut visit = |place: Node| {
                let slot = view.slot(place);
                if nodes.at(slot) != NONE {
                    return;
                }
                let node = match view.site(place) {
                    Site::Vertex(vertex) => match layout.vertices.at(vertex).unknown {
                        NONE => return nodes.put(slot, FIXED),
                        unknown => first_vertex + unknown as usize,
                    },
                    Site::Edge(edge, before) => match layout.edges.at(edge).frame {
                        NONE => return nodes.put(slot, FIXED),
                        TIED if CONDUCTORS.is_linked() => conductor(layout.edges.at(edge).ends[0]),
                        edge => first_edge + edge as usize * along + before,
                    },
                    Site::Inside(_) if system.terms.floats(view.patch.fixed) => {
                        conductor(view.patch.vertices[0])
                    }
                    Site::Inside(before) => view.strip.explicit_before as usize * view.inner_count() + before,
                };
                nodes.put(slot, node as u32);
                if self.homes.at(node) != NONE {
                    self.others.put(others, [slot as u32, node as u32]);
                    others += 1;
                    return;
                }
                self.homes.put(node, slot as u32);
                found(&view, place, node);
            };
            for side in 0..3 {
                visit(view.corner(side));
                if along > 0 && (view.edge(side).frame != NONE || view.edge(side).fixed.is_some()) {
                    (1..lattice.n).for_each(|step| visit(view.on_side(side, step)));
                }
            }
            if view.strip.role == Role::EXPLICIT || system.terms.floats(view.patch.fixed) {
                view.inner_nodes().for_each(visit);
            }
        }
        debug_assert_eq!(others, self.others.len());
    }
}
