//! Cuts an arrangement's arcs until their chords make the same figure as they do.
//!
//! Since the arcs meet only at their ends, that is so once no vertex lies between an arc and its chord,
//! and no two pieces have one chord.

use super::arrangement::{Arrangement, Piece};
use crate::diagnostic::{Cause, Limit, Result, Spot};
use crate::geometry::segment_tree::SegmentTree;
use crate::geometry::{turn, undirected};
use crate::model::Segment;
use hashbrown::HashMap;
use std::f64::consts::PI;

/// Arcs are first cut where their direction is a multiple of this, so the cuts of concentric arcs face each other.
const STEP: f64 = PI / 12.0;
/// But not within this share of a step of their ends.
const CLEARANCE: f64 = 0.25;

impl Arrangement {
    pub(super) fn cut_into_chords(&mut self) -> Result<()> {
        self.halve_slits();
        for index in 0..self.pieces.len() {
            self.cut_by_direction(index);
        }
        loop {
            Limit::PolygonItems.check(self.pieces.len() as u64)?;
            let misleading = self.misleading();
            if misleading.is_empty() {
                return Ok(());
            }
            for index in misleading {
                let (piece, arc) = (&self.pieces[index], self.arc(&self.pieces[index]));
                if arc.sagitta() < self.tolerance {
                    return Err(Cause::TooFine(Spot::Flat(arc.middle)).at(self.place(piece)));
                }
                self.cut(index, &[0.5]);
            }
        }
    }

    /// A crack between two tips needs a node in its middle to open at.
    fn halve_slits(&mut self) {
        let mut degrees = vec![0; self.vertices.len()];
        self.pieces.iter().flat_map(|piece| piece.ends).for_each(|end| degrees[end] += 1);
        for index in 0..self.pieces.len() {
            if self.pieces[index].uses.len() >= 2 && self.pieces[index].ends.map(|end| degrees[end]) == [1; 2]
            {
                self.cut(index, &[0.5]);
            }
        }
    }

    fn cut_by_direction(&mut self, index: usize) {
        let Piece { ends, turn: whole, .. } = self.pieces[index];
        let start =
            turn([1.0, 0.0], Segment::arc(self.positions(ends), whole).velocity(0.0)) * whole.signum();
        let first = (CLEARANCE + start / STEP).ceil() * STEP - start;
        let turns = (0..)
            .map(|k| first + f64::from(k) * STEP)
            .take_while(|&turned| turned < whole.abs() - CLEARANCE * STEP);
        self.cut(index, &Vec::from_iter(turns.map(|turned| turned / whole.abs())));
    }

    /// At these shares of its length, in order.
    fn cut(&mut self, index: usize, shares: &[f64]) {
        let (arc, mut end) = (self.arc(&self.pieces[index]), 1.0);
        for &share in shares.iter().rev() {
            let (vertex, piece) = (self.vertices.len(), &mut self.pieces[index]);
            let last = Piece {
                ends: [vertex, piece.ends[1]],
                turn: (end - share) * arc.turn,
                uses: piece.uses.clone(),
            };
            (piece.ends[1], piece.turn, end) = (vertex, share * arc.turn, share);
            self.vertices.push(arc.at(share));
            self.pieces.push(last);
        }
    }

    /// The arcs whose chords do not stand for them.
    fn misleading(&self) -> Vec<usize> {
        let curved: Vec<_> = (0..self.pieces.len()).filter(|&index| self.pieces[index].turn != 0.0).collect();
        if curved.is_empty() {
            return curved;
        }
        let arcs: Vec<_> = curved.iter().map(|&index| self.arc(&self.pieces[index])).collect();
        let tree = SegmentTree::new(arcs.iter().map(|arc| arc.ends), &|k| arcs[k].sagitta() + self.tolerance);
        let mut chords = HashMap::<_, u32>::new();
        self.pieces.iter().for_each(|piece| *chords.entry(undirected(piece.ends)).or_default() += 1);
        let mut found: Vec<_> = curved
            .iter()
            .copied()
            .filter(|&index| chords[&undirected(self.pieces[index].ends)] > 1)
            .collect();
        for (vertex, &point) in self.vertices.iter().enumerate() {
            let hides = |&k: &usize| {
                !self.pieces[curved[k]].ends.contains(&vertex) && arcs[k].covers(point, self.tolerance)
            };
            found.extend(tree.near([point]).filter(hides).map(|k| curved[k]));
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}
