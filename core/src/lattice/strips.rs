//! Turns chained patches into the layout: edges, strips, the frame and the ungrounded parts.

use super::census::Census;
use super::chains::{Origin, third};
use super::layout::{
    BASE, Edge, End, LEFT_SIDE, Marks, Patch, RIGHT_SIDE, Role, SIDE_CORNERS, Seam, Strip, TIED, Tie,
};
use crate::grading::{Singularity, kappa_of};
use crate::mesh::cells::{Cell, Half, Side};
use crate::mesh::vertex::Vertex;
use crate::problem::{Error, Fault, Kind, MaybeTerm, Terms};
use crate::support::access::{Access, NONE};
use crate::support::geometry::distance;
use crate::support::linked::SEAMS;
use crate::support::real::Real;
use bytemuck::Zeroable;

/// A frame's row looks so far back for an entry to merge with.
pub(crate) const MERGE_REACH: u32 = 16;

/// The layout while it is written.
pub(crate) struct Draft<'a, T> {
    pub(crate) terms: Terms<'a, T>,
    pub(crate) singularities: &'a [Singularity],
    pub(crate) vertices: &'a mut [Vertex],
    pub(crate) patches: &'a mut [Patch],
    pub(crate) edges: &'a mut [Edge],
    pub(crate) strips: &'a mut [Strip],
    pub(crate) varying: &'a [u32],
    pub(crate) seams: &'a mut [Seam],
    pub(crate) ties: &'a mut [Tie],
}

#[inline(always)]
fn is_tied(ties: &[Tie], vertex: u32) -> bool {
    SEAMS.is_linked() && ties.get(vertex as usize).is_some_and(|tie| tie.from != vertex)
}

impl<T: Real> Draft<'_, T> {
    /// Numbers the edges in patch order and hands their Dirichlet terms to the vertices.
    pub(crate) fn make_edges(&mut self, cells: &[Cell], origins: &[Origin], numbers: &mut [u32]) {
        let mut count = 0;
        numbers.fill(NONE);
        for ((index, patch), origin) in (0..NONE).zip(&mut *self.patches).zip(origins) {
            let (cell, base) = (origin.left_side.cell(), usize::from(origin.base));
            let left = origin.left_side.side();
            for (side, local) in [base, third(base, left), left].into_iter().enumerate() {
                let half = Half::new(cell, local);
                let [from, to] = SIDE_CORNERS.at(side);
                let ends = [patch.vertices.at(from), patch.vertices.at(to)];
                let twin = half.twin(cells);
                if numbers.at(half) == NONE {
                    let Side { natural, fixed } = half.terms(cells);
                    let edge = Edge { ends, patch: index, natural, fixed, frame: NONE };
                    for end in ends.into_iter().filter(|_| fixed.is_some()) {
                        (self.vertices).edit(end, |vertex| vertex.fixed = vertex.fixed.max(edge.fixed));
                    }
                    self.edges.put(count, edge);
                    numbers.put(half, count);
                    numbers.put(twin.unwrap_or(half), count);
                    count += 1;
                }
                patch.edges.put(side, numbers.at(half));
                let reversed = self.edges.at(numbers.at(half)).ends != ends;
                patch.marks.set_if(Marks::reversed(side), reversed);
                patch.marks.set_if(Marks::on_boundary(side), twin.is_none());
                self.vertices.edit(patch.vertices.at(side), |vertex| {
                    vertex.patch = index;
                    vertex.row_len += 1;
                });
            }
        }
    }

    /// Gives all vertices of each floating conductor one unknown, after the others, which keeps a
    /// factor sparse. `unknowns` is scratch, an entry for each term.
    pub(crate) fn tie_conductors(&mut self, unknowns: &mut [u32], census: &mut Census) -> Result<(), Error> {
        let terms = self.terms;
        unknowns.fill(NONE);
        for edge in self.edges.iter_mut().filter(|edge| edge.fixed.is_some()) {
            for held in edge.ends.map(|end| self.vertices.at(end).fixed) {
                let conductor = [edge.fixed, held].into_iter().find(|&term| terms.floats(term));
                match conductor.and_then(MaybeTerm::get) {
                    Some(term) if held != edge.fixed => {
                        return Err(Error::Term { term, fault: Fault::Conductor });
                    }
                    Some(_) => edge.frame = TIED,
                    None => {}
                }
            }
        }
        for vertex in self.vertices.iter_mut().filter(|vertex| terms.floats(vertex.fixed)) {
            let Some(unknown) = vertex.fixed.get().and_then(|term| unknowns.get_mut(term.index())) else {
                continue;
            };
            if *unknown == NONE {
                (*unknown, census.free_vertices) = (census.free_vertices, census.free_vertices + 1);
            }
            (vertex.unknown, vertex.row_len) = (*unknown, 2 * vertex.row_len);
            census.vertex_entries = census.vertex_entries.saturating_add(vertex.row_len);
        }
        // A conductor that later terms cover everywhere could not take its inflow.
        match terms.iter().find(|(id, term)| term.kind == Kind::Floating && unknowns.at(*id) == NONE) {
            Some((term, _)) => Err(Error::Term { term, fault: Fault::Conductor }),
            None => Ok(()),
        }
    }

    pub(crate) fn number_free(&mut self, census: &mut Census) {
        for (index, vertex) in
            (0..NONE).zip(&mut *self.vertices).filter(|(_, vertex)| !vertex.fixed.is_some())
        {
            let triangles = vertex.row_len;
            let merges = triangles < MERGE_REACH;
            vertex.row_len = if merges { triangles + 1 } else { 2 * triangles + 2 };
            vertex.unknown = census.free_vertices;
            census.free_vertices += u32::from(!is_tied(self.ties, index));
            census.vertex_entries = census.vertex_entries.saturating_add(vertex.row_len);
        }
    }

    /// Marks the patches that conditions touch. `has_above` is scratch.
    pub(crate) fn mark_conditions(&mut self, has_above: &mut [u32], census: &mut Census) {
        has_above.fill(0);
        for edge in &*self.edges {
            let (a, b) = (self.vertices.at(edge.ends[0]), self.vertices.at(edge.ends[1]));
            census.fixed_edges += u32::from(edge.fixed.is_some());
            census.links += u32::from(a.unknown != NONE && b.unknown != NONE && a.unknown != b.unknown);
            has_above.edit(edge.ends[0], |flag| *flag |= u32::from(b.position[1] > a.position[1]));
            has_above.edit(edge.ends[1], |flag| *flag |= u32::from(a.position[1] > b.position[1]));
        }
        for patch in &mut *self.patches {
            for (corner, (vertex, edge)) in patch.vertices.into_iter().zip(patch.edges).enumerate() {
                let conditioned = self.vertices.at(vertex).fixed.is_some()
                    || self.edges.at(edge).natural.is_some()
                    || is_tied(self.ties, vertex);
                patch.marks.set_if(Marks::CONDITIONED, conditioned);
                patch.marks.set_if(Marks::ceiling(corner), has_above.at(vertex) == 0);
            }
        }
    }

    pub(crate) fn make_strips(&mut self, origins: &[Origin], census: &mut Census) {
        let mut first = 0;
        for index in 0..self.strips.len() {
            let rest = origins.after(first + 1);
            let len = 1 + rest.iter().take_while(|origin| origin.starts_strip == 0).count();
            let strip = self.make_strip(index, first, len, census);
            self.strips.put(index, strip);
            first += len;
        }
        for patch in &*self.patches {
            for edge in patch.edges {
                census.frame_sides += u32::from(self.edges.at(edge).frame != NONE);
                census.tied_sides += u32::from(self.edges.at(edge).frame == TIED);
            }
            census.tied_patches += u32::from(self.terms.floats(patch.fixed));
        }
    }

    fn make_strip(&mut self, index: usize, first: usize, len: usize, census: &mut Census) -> Strip {
        let (leftmost, rightmost) = (self.patches.at(first), self.patches.at(first + len - 1));
        let mut strip = Strip {
            kappa: kappa_of(&self.vertices.at(leftmost.vertices[0]), self.singularities),
            first: first as u32,
            len: len as u32,
            first_shape: first as u32 + 3 * census.graded_patches,
            ungrounded: NONE,
            varies: self.varying.iter().skip(first).take(len).any(|&place| place != NONE).into(),
            explicit_before: census.explicit_patches,
            ..Strip::zeroed()
        };
        if leftmost.fixed.is_some() {
            strip.role = Role::FIXED;
            census.fixed_patches += 1;
        } else if leftmost.marks.has(Marks::EXPLICIT) {
            strip.role = Role::EXPLICIT;
            census.explicit_patches += 1;
        }
        if strip.kappa < 0.5 {
            strip.layer_shapes = 3 * strip.len;
            census.graded_patches += strip.len;
        }
        census.longest_strip = census.longest_strip.max(strip.len);

        let mut join_frame = |edges: &mut [Edge], edge: u32| {
            edges.edit(edge, |edge| {
                if edge.frame == NONE && !edge.fixed.is_some() {
                    edge.frame = census.frame_edges;
                    census.frame_edges += 1;
                }
            });
        };
        let is_free = |vertex: u32| u32::from(self.vertices.at(vertex).unknown != NONE);
        let mut vertex_slots = is_free(leftmost.vertices[0]) + is_free(leftmost.vertices[1]);
        for patch in self.patches.span_mut(first, len) {
            (patch.strip, patch.ups_before) = (index as u32, strip.ups);
            strip.ups += u32::from(patch.marks.has(Marks::UP));
            vertex_slots += is_free(patch.vertices[2]);
            join_frame(self.edges, patch.edges[BASE]);
        }
        for (end, (patch, side)) in [(leftmost, LEFT_SIDE), (rightmost, RIGHT_SIDE)].iter().enumerate() {
            let edge = self.edges.at(patch.edges.at(*side));
            let transfer = self.terms.transfer(edge.natural);
            let kind = if edge.frame == TIED {
                End::FRAME
            } else if edge.fixed.is_some() {
                End::FIXED
            } else if strip.role == Role::EXPLICIT
                || !patch.marks.has(Marks::on_boundary(*side))
                || edge.frame != NONE
            {
                join_frame(self.edges, patch.edges.at(*side));
                End::FRAME
            } else if transfer > 0.0 {
                let [a, b] = edge.ends.map(|vertex| self.vertices.at(vertex).position);
                strip.robin.put(end, self.terms.robin_weight(edge.natural, distance(a, b)));
                End::ROBIN
            } else {
                End::FREE
            };
            strip.ends.put(end, kind);
        }
        census.vertex_slots += vertex_slots;
        strip
    }

    /// Gives each vertex, in `parts`, the least vertex of its connected part, or `NONE` if a
    /// Dirichlet or Robin condition holds that part. Returns the number of the other parts.
    /// `conductors` is scratch, an entry for each term if any floats.
    pub(crate) fn find_ungrounded(&self, parts: &mut [u32], conductors: &mut [u32]) -> usize {
        // Entries are offset by one, so that 0 is the ground and always a root.
        let root = |parts: &mut [u32], mut node: u32| {
            while let Some(index) = node.checked_sub(1)
                && parts.at(index) < node
            {
                let parent = parts.at(index);
                node = parent.checked_sub(1).map_or(0, |index| parts.at(index));
                parts.put(index, node);
            }
            node
        };
        (1..NONE).zip(&mut *parts).for_each(|(node, parent)| *parent = node);
        conductors.fill(NONE);
        let join = |parts: &mut [u32], one: u32, other: u32| {
            let (one, other) = (root(parts, one), root(parts, other));
            if one != other {
                parts.put(one.max(other) - 1, one.min(other));
            }
        };
        if SEAMS.is_linked() {
            for ([[one, other], _], _) in (0..self.seams.len()).map(|index| self.facing_ends(index)) {
                join(parts, one + 1, other + 1);
            }
        }
        for edge in &*self.edges {
            let grounded = edge.fixed.is_some() || self.terms.transfer(edge.natural) > 0.0;
            let [a, b] = edge.ends.map(|vertex| vertex + 1);
            let conductor = edge.fixed.get().filter(|_| edge.frame == TIED);
            let held_to = match conductor.and_then(|term| conductors.get_mut(term.index())) {
                Some(first) => {
                    *first = if *first == NONE { a } else { *first };
                    *first
                }
                None if grounded => 0,
                None => b,
            };
            [b, held_to].into_iter().for_each(|other| join(parts, a, other));
        }
        let mut ungrounded = 0;
        for vertex in 0..parts.len() {
            // Parents come earlier, and so are final already.
            let part = match parts.at(vertex).checked_sub(1) {
                Some(parent) if parent as usize != vertex => parts.at(parent),
                itself => itself.unwrap_or(NONE),
            };
            ungrounded += usize::from(part as usize == vertex);
            parts.put(vertex, part);
        }
        ungrounded
    }

    pub(crate) fn number_ungrounded(&mut self, parts: &mut [u32], ungrounded: &mut [u32]) {
        let mut count = 0;
        for vertex in 0..parts.len() {
            match parts.at(vertex) {
                NONE => {}
                least if least as usize == vertex => {
                    ungrounded.put(count, least);
                    parts.put(vertex, count);
                    count += 1;
                }
                least => parts.put(vertex, parts.at(least)),
            }
        }
        for strip in &mut *self.strips {
            strip.ungrounded = parts.at(self.patches.at(strip.first).vertices[0]);
        }
    }
}
