//! Assembles and factors the frame of a level.

use super::copies::{FIXED, node_count};
use super::frame::{Frame, MOST_FILL, USUAL_FILL, VALENCE, tied_entries};
use super::sparse::cholesky::{Cholesky, Columns};
use super::sparse::matrix::{Rows, accumulate};
use crate::assembly::System;
use crate::assembly::seams::Bridge;
use crate::assembly::shapes::Stencils;
use crate::lattice::census::Census;
use crate::lattice::layout::{BASE, LEFT_SIDE, Layout, RIGHT_SIDE, Role, TIED};
use crate::lattice::patch::PatchView;
use crate::lattice::strips::MERGE_REACH;
use crate::lattice::{Lattice, slots};
use crate::mesh::vertex::Vertex;
use crate::support::access::{Access, NONE};
use crate::support::linked::CONDUCTORS;
use crate::support::real::{Real, larger};
use crate::support::target::inline_unless_bare_metal;
use crate::support::workspace::{Arena, Words};

/// The factorisation drops an entry below this share of what ties its rows to the rest of the mesh.
const NEGLIGIBLE: f64 = 0.1;
/// Rows that are hardly tied at all still drop what is below this share of their diagonal.
const ALWAYS_NEGLIGIBLE: f64 = 1e-5;

pub(crate) const fn scratch(census: &Census, level: u32) -> Words {
    let nodes = if level > 0 { node_count(census, level) } else { 0 };
    Words::of::<u32>(slots(census, level)).and(Cholesky::<f32>::scratch(nodes))
}

/// Weights are stored times `unit`.
#[inline(never)]
pub(crate) fn set_up<T: Real, P: Real>(
    system: &System<'_, T>,
    lattice: Lattice,
    unit: f64,
    stencils: &Stencils<'_, P>,
    frame: &mut Frame<'_, P>,
    mut scratch: Arena<'_>,
) {
    let nodes = scratch.take::<u32>(lattice.slots);
    let coarser = lattice.level.checked_sub(1).map(|level| Lattice::new(&system.layout, level));
    frame.copies.number(system, lattice, nodes, |view, place, node| {
        if let Some(coarser) = coarser {
            let (([near, far], share), view) = (view.parents(place), view.on(coarser));
            frame.parents.put(node, [view.slot(near) as u32, view.slot(far) as u32]);
            frame.shares.put(node, P::of(share));
        }
    });
    if lattice.level == 0 {
        return;
    }
    let mut lengths = scratch.borrow();
    let mut assembly = Assembly { lengths: lengths.take(frame.leaks.len()), frame, nodes };
    assembly.clear(&system.layout, lattice);
    assembly.add_elements(&system.layout, lattice, stencils);
    system.robin_pieces(lattice, true, &mut |piece| {
        let robin = P::of(unit * system.terms.robin_weight(piece.term, piece.measure()));
        let [a, b, _] = piece.slots;
        assembly.join([a, b], -robin);
        [a, b].into_iter().for_each(|slot| assembly.leak(slot, robin + robin + robin));
    });
    system.bridges(lattice, true, &mut |Bridge { slots, weight, .. }| {
        assembly.join(slots, P::of(unit * weight))
    });
    let block = Block { rows: &frame.rows, leaks: frame.leaks, nodes };
    frame.factor.factor(&block, (MOST_FILL, USUAL_FILL), scratch);
}

struct Assembly<'a, 'b, P> {
    frame: &'a mut Frame<'b, P>,
    nodes: &'a [u32],
    /// How much of each row is in use.
    lengths: &'a mut [u32],
}

impl<P: Real> Assembly<'_, '_, P> {
    /// Lays out the rows. Unused entries lead from a node to itself, and so do nothing.
    fn clear(&mut self, layout: &Layout<'_>, lattice: Lattice) {
        let first_vertex = self.frame.first_vertex;
        let Frame { rows, copies, leaks, .. } = &mut *self.frame;
        rows.starts.fill(0);
        rows.starts.span_mut(1, first_vertex).fill(VALENCE as u32);
        let mut widen =
            |vertex: &Vertex, len| rows.starts.add(first_vertex + vertex.unknown as usize + 1, len);
        layout
            .vertices
            .iter()
            .filter(|vertex| vertex.unknown != NONE)
            .for_each(|vertex| widen(vertex, vertex.row_len));
        for edge in layout.conditioned().flat_map(|(_, patch)| patch.edges).map(|edge| layout.edges.at(edge))
        {
            if CONDUCTORS.is_linked() && edge.frame == TIED {
                widen(&layout.vertices.at(edge.ends[0]), tied_entries(lattice.level) as u32);
            }
        }
        accumulate(rows.starts);
        for ((&from, &to), &home) in rows.starts.iter().zip(rows.starts.after(1)).zip(&*copies.homes) {
            rows.columns.span_mut(from as usize, (to - from) as usize).fill(home);
        }
        rows.values.fill(P::ZERO);
        leaks.fill(P::ZERO);
        self.lengths.fill(0);
    }

    fn add_elements(&mut self, layout: &Layout<'_>, lattice: Lattice, stencils: &Stencils<'_, P>) {
        for view in PatchView::all(layout, lattice).filter(|view| view.strip.role != Role::FIXED) {
            let in_frame = |side| view.edge(side).frame != NONE;
            let (base, left, right) = (in_frame(BASE), in_frame(LEFT_SIDE), in_frame(RIGHT_SIDE));
            for index in 0..lattice.n {
                let (len, is_last) = (2 * index + 1, index + 1 == lattice.n);
                let is_whole = view.strip.role == Role::EXPLICIT || index == 0 || (is_last && base);
                // Two elements touch a side in each band, and one a vertex.
                let touching = |side: bool| if side { 2 } else { usize::from(is_last) };
                let head = if is_whole { len } else { touching(left).min(len) };
                let tail = len.saturating_sub(touching(right)).max(head);
                if head == 0 && tail == len {
                    continue;
                }
                let (short, long) = (view.slot([index, 0]), view.slot([index + 1, 0]));
                // Every edge belongs to one upright element, which is an even one.
                for j in (0..head.div_ceil(2)).chain(tail.div_ceil(2)..=index) {
                    self.add_element([short + j, long + j, long + j + 1], stencils.upright(&view, index, j));
                }
            }
        }
    }

    inline_unless_bare_metal! {
        fn add_element(&mut self, [a, b, c]: [usize; 3], [base, right, left]: [P; 3]) {
            let [a, b, c] = [self.end(a), self.end(b), self.end(c)];
            self.link(a, [(b, left), (c, right)]);
            self.link(b, [(a, left), (c, base)]);
            self.link(c, [(a, right), (b, base)]);
        }
    }

    #[inline(always)]
    fn end(&self, slot: usize) -> EdgeEnd {
        let node = self.nodes.at(slot);
        EdgeEnd { node, home: self.frame.copies.homes.get(node as usize).copied().unwrap_or(slot as u32) }
    }

    fn join(&mut self, slots: [usize; 2], weight: P) {
        let [a, b] = slots.map(|slot| self.end(slot));
        for (own, other) in [(a, b), (b, a)] {
            self.link(own, [(other, weight), (own, P::ZERO)]);
        }
    }

    fn leak(&mut self, slot: usize, weight: P) {
        if let Some(leak) = self.frame.leaks.get_mut(self.nodes.at(slot) as usize) {
            *leak += weight;
        }
    }

    inline_unless_bare_metal! {
        /// Adds two edges to the row of a node, if that is in the frame.
        fn link(&mut self, EdgeEnd { node, .. }: EdgeEnd, edges: [(EdgeEnd, P); 2]) {
            let Frame { rows, leaks, .. } = &mut *self.frame;
            let Some(len) = self.lengths.get_mut(node as usize) else { return };
            let start = rows.starts.at(node) as usize;
            for (other, weight) in edges {
                if other.node == FIXED {
                    leaks.add(node, weight);
                } else if other.node != node {
                    let (first, end) = (start + len.saturating_sub(MERGE_REACH) as usize, start + *len as usize);
                    match rows.columns.span(first, end - first).iter().rposition(|&column| column == other.home) {
                        Some(entry) => rows.values.add(first + entry, weight),
                        None => {
                            debug_assert!(end < rows.starts.at(node + 1) as usize);
                            rows.put(end as u32, other.home, weight);
                            *len += 1;
                        }
                    }
                }
            }
        }
    }
}

/// A slot's entry in the table of nodes, and the slot that rows know it by.
#[derive(Clone, Copy)]
struct EdgeEnd {
    node: u32,
    home: u32,
}

/// The frame's nodes coupled among themselves.
struct Block<'a, P> {
    rows: &'a Rows<'a, P>,
    leaks: &'a [P],
    nodes: &'a [u32],
}

impl<P: Real> Columns for Block<'_, P> {
    fn diagonal(&self, node: usize) -> (f64, f64) {
        let (mut inner, mut outer) = (0.0, self.leaks.at(node).wide());
        for (slot, weight) in self.rows.row(node) {
            *(if self.nodes.at(slot) == NONE { &mut outer } else { &mut inner }) += weight.wide();
        }
        (inner + outer, larger(NEGLIGIBLE * outer, ALWAYS_NEGLIGIBLE * (inner + outer)))
    }

    fn below(&self, node: usize, mut visit: impl FnMut(u32, f64)) {
        for (slot, weight) in self.rows.row(node) {
            let other = self.nodes.at(slot);
            if other != NONE && other as usize > node {
                visit(other, -weight.wide());
            }
        }
    }
}
