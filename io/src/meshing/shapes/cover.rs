//! Finds the last shape over each area that the outlines part.

use super::shape::Shape;
use crate::diagnostic::{Result, ShapeFault, Spot};
use crate::meshing::arrangement::{Arrangement, Piece};
use crate::meshing::inside::{Areas, EXTERIOR};
use crate::meshing::triangulation::Triangulation;
use spade::Triangulation as _;
use spade::handles::FixedVertexHandle;
use std::collections::BTreeSet;

/// The last shape over a place, be it a region or a hole.
pub(super) type Top = Option<usize>;

pub(super) struct Cover {
    /// For each piece, on its left and on its right.
    pub(super) beside: Vec<[Top; 2]>,
    /// All round each of the vertices that were asked for.
    pub(super) round: Vec<Vec<Top>>,
}

impl Cover {
    pub(super) fn of(
        shapes: &[Shape],
        arrangement: &Arrangement,
        vertices: impl Iterator<Item = usize>,
    ) -> Result<Self> {
        // A piece's first chord keeps its index and its direction.
        let mut chords = arrangement.clone();
        chords.cut_into_chords()?;
        let triangulation = Triangulation::of(&chords)?;
        let areas = Areas::of(&triangulation, &chords);
        let sides = &areas.beside[..arrangement.pieces.len()];
        let tops = Walk { shapes, arrangement, windings: vec![0; shapes.len()], within: BTreeSet::new() }
            .tops(sides, areas.count())?;
        let round = |vertex| {
            let edges = triangulation.cdt.vertex(FixedVertexHandle::from_index(vertex)).out_edges();
            edges.map(|edge| tops[areas.of_face[edge.face().index()]]).collect()
        };
        Ok(Self {
            beside: sides.iter().map(|sides| sides.map(|area| tops[area])).collect(),
            round: vertices.map(round).collect(),
        })
    }
}

/// Goes from area to area, and knows which shapes it is in. So no point is ever tested against an outline.
struct Walk<'a> {
    shapes: &'a [Shape],
    arrangement: &'a Arrangement,
    windings: Vec<i32>,
    within: BTreeSet<usize>,
}

impl Walk<'_> {
    /// For each area. `sides` are the areas on the left and the right of each piece.
    fn tops(mut self, sides: &[[usize; 2]], areas: usize) -> Result<Vec<Top>> {
        let mut exits = vec![Vec::new(); areas];
        for (piece, &[left, right]) in self.arrangement.pieces.iter().zip(sides) {
            self.check_once(piece)?;
            exits[right].push((piece, true, left));
            exits[left].push((piece, false, right));
        }
        let (mut tops, mut is_seen) = (vec![None; areas], vec![false; areas]);
        let (mut area, mut way_back) = (EXTERIOR, Vec::new());
        is_seen[area] = true;
        loop {
            match exits[area].pop() {
                Some((_, _, beyond)) if is_seen[beyond] => {}
                Some((piece, to_left, beyond)) => {
                    self.cross(piece, to_left)?;
                    way_back.push((piece, !to_left, std::mem::replace(&mut area, beyond)));
                    (tops[area], is_seen[area]) = (self.within.last().copied(), true);
                }
                None => {
                    let Some((piece, to_left, before)) = way_back.pop() else { return Ok(tops) };
                    self.cross(piece, to_left)?;
                    area = before;
                }
            }
        }
    }

    /// A shape's links are numbered together, so its uses of a piece are neighbours.
    fn check_once(&self, piece: &Piece) -> Result<()> {
        let links = piece.uses.windows(2).map(|pair| [0, 1].map(|k| self.arrangement.links[pair[k].link]));
        let mut twice =
            links.filter(|[one, other]| one.polygon == other.polygon && self.shapes[one.polygon].has_area());
        twice.next().map_or(Ok(()), |[_, link]| Err(ShapeFault::RunsBack(self.middle(piece)).at(link.place)))
    }

    fn cross(&mut self, piece: &Piece, to_left: bool) -> Result<()> {
        for used in &piece.uses {
            let link = self.arrangement.links[used.link];
            if self.shapes[link.polygon].has_area() {
                self.windings[link.polygon] += if used.is_forward == to_left { 1 } else { -1 };
                match self.windings[link.polygon] {
                    0 => self.within.remove(&link.polygon),
                    1 => self.within.insert(link.polygon),
                    _ => return Err(ShapeFault::Twisted(self.middle(piece)).at(link.place)),
                };
            }
        }
        Ok(())
    }

    fn middle(&self, piece: &Piece) -> Spot {
        Spot::Flat(self.arrangement.arc(piece).middle)
    }
}
