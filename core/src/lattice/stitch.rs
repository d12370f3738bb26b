//! Puts the seams into the layout. Their nodes belong to the frame, where a periodic pair shares them.

use super::census::Census;
use super::layout::{MOST_TIES, Marks, Seam, Tie, chain};
use super::strips::{Draft, MERGE_REACH};
use crate::mesh::cells::Cell;
use crate::mesh::seams::Facing;
use crate::problem::{Error, Fault, Kind, MaybeTerm, TermId};
use crate::support::access::{Access, NONE};
use crate::support::real::Real;

impl<T: Real> Draft<'_, T> {
    /// `numbers` has each side's edge.
    pub(crate) fn make_seams(
        &mut self,
        cells: &[Cell],
        facings: &[Facing],
        numbers: &[u32],
        census: &mut Census,
    ) {
        for (seam, &Facing { sides, term }) in self.seams.iter_mut().zip(facings) {
            *seam = Seam { edges: sides.map(|side| numbers.at(side)), term };
            let [is_along, other_is_along] =
                [0, 1].map(|k: usize| self.edges.at(seam.edges.at(k)).ends == sides.at(k).ends(cells));
            if is_along == other_is_along {
                let second = seam.edges[1];
                self.edges.edit(second, |edge| edge.ends.reverse());
                self.patches.edit(self.edges.at(second).patch, |patch| {
                    patch.marks.flip(Marks::reversed(
                        patch.edges.iter().position(|&edge| edge == second).unwrap_or(0),
                    ));
                });
            }
            for (index, edge) in seam.edges.into_iter().enumerate() {
                let is_shared = index == 1 && self.terms.is(term, Kind::Periodic);
                if !self.edges.at(edge).fixed.is_some() {
                    census.frame_edges += u32::from(!is_shared);
                    self.edges.edit(edge, |edge| edge.frame = census.frame_edges - 1);
                }
            }
        }
    }

    /// The vertices that face each other, at both ends of each seam.
    pub(crate) fn facing_ends(&self, index: usize) -> ([[u32; 2]; 2], MaybeTerm) {
        let Seam { edges, term } = self.seams.at(index);
        let [[a, b], [c, d]] = edges.map(|edge| self.edges.at(edge).ends);
        ([[a, c], [b, d]], term)
    }

    /// Ties each vertex of a periodic pair to one that a condition holds, or else to the first. `leaders` is scratch.
    pub(crate) fn make_ties(&mut self, leaders: &mut [u32]) -> Result<(), Error> {
        for ((index, leader), (tie, vertex)) in
            (0..NONE).zip(&mut *leaders).zip(self.ties.iter_mut().zip(&*self.vertices))
        {
            (*leader, *tie) = (
                if vertex.fixed.is_some() { 0 } else { index + 1 },
                Tie { from: index, term: MaybeTerm::NONE, sign: 0.0 },
            );
        }
        for pass in 0..=MOST_TIES {
            for index in 0..self.seams.len() {
                let (ends, term) = self.facing_ends(index);
                let is_periodic = self.terms.is(term, Kind::Periodic);
                for [first, second] in ends.into_iter().filter(|_| is_periodic) {
                    let [from, to] = if leaders.at(first) < leaders.at(second) {
                        [first, second]
                    } else {
                        [second, first]
                    };
                    let [own, other] = [from, to].map(|vertex| self.vertices.at(vertex).fixed);
                    let is_shorted = other.is_some()
                        && own != other
                        && (self.terms.floats(own) || self.terms.floats(other));
                    if is_shorted
                        || (pass == MOST_TIES
                            && (leaders.at(from) < leaders.at(to)
                                || chain(self.ties, to).count() == MOST_TIES))
                    {
                        return Err(Error::Term {
                            term: term.get().unwrap_or(TermId::new(0)),
                            fault: Fault::Periodic,
                        });
                    }
                    if leaders.at(from) < leaders.at(to) {
                        leaders.put(to, leaders.at(from));
                        self.ties.put(to, Tie { from, term, sign: if to == second { 1.0 } else { -1.0 } });
                        self.vertices.edit(to, |vertex| vertex.fixed = own);
                    }
                }
            }
        }
        Ok(())
    }

    /// Gives the tied vertices their unknowns, and the rows at the seams room for what lies across.
    pub(crate) fn number_seams(&mut self, census: &mut Census) {
        for index in 0..self.ties.len() as u32 {
            let leader = chain(self.ties, index).last().map(|tie| self.vertices.at(tie.from));
            if let Some(leader) = leader.filter(|leader| !leader.fixed.is_some()) {
                self.vertices.edit(index, |vertex| vertex.unknown = leader.unknown);
            }
        }
        for index in 0..self.seams.len() {
            let (ends, term) = self.facing_ends(index);
            for pair in ends {
                let [own, other] = pair.map(|vertex| self.vertices.at(vertex));
                census.links += u32::from(
                    self.terms.is(term, Kind::Contact)
                        && own.unknown.max(other.unknown) != NONE
                        && own.unknown != other.unknown,
                );
                for vertex in pair
                    .into_iter()
                    .zip([own, other])
                    .filter(|(_, vertex)| vertex.unknown != NONE)
                    .map(|(index, _)| index)
                {
                    // Entries of the two sides need not merge.
                    let more = MERGE_REACH + 2;
                    self.vertices.edit(vertex, |vertex| vertex.row_len += more);
                    census.vertex_entries = census.vertex_entries.saturating_add(more);
                }
            }
        }
    }
}
