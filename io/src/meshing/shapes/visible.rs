//! What is left to see of the shapes: the stretches that are boundaries, interfaces or lines, with their names.

use super::cover::Top;
use super::shape::{Shape, place_of};
use crate::diagnostic::{Result, ShapeFault};
use crate::meshing::arrangement::{Arrangement, Piece, Use};
use crate::meshing::outline::Link;
use hashbrown::HashMap;

#[derive(Clone, PartialEq)]
pub(super) struct Label<'a> {
    /// One that it is a part of; on a boundary, that of the shape that makes it.
    pub(super) link: usize,
    pub(super) names: Vec<&'a str>,
    pub(super) is_crack: bool,
}

/// What is known of a shape, from the worst to the best.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Fate {
    Unmet,
    Outside,
    Covered(usize),
    /// A hole that is not covered, but makes no boundary.
    Idle,
    Seen,
}

pub(super) struct Visible<'a> {
    shapes: &'a [Shape],
    /// For each shape that is a region, the first with its name.
    regions: Vec<Option<usize>>,
    fates: Vec<Fate>,
}

impl<'a> Visible<'a> {
    pub(super) fn new(shapes: &'a [Shape]) -> Self {
        let mut first = HashMap::new();
        let region = |(index, shape): (usize, &'a Shape)| {
            shape.is_region().then(|| {
                if shape.name.is_empty() { index } else { *first.entry(&shape.name).or_insert(index) }
            })
        };
        Self {
            shapes,
            regions: shapes.iter().enumerate().map(region).collect(),
            fates: vec![Fate::Unmet; shapes.len()],
        }
    }

    pub(super) fn region(&self, top: Top) -> Option<usize> {
        self.regions[top?]
    }

    fn meet(&mut self, shape: usize, fate: Fate) -> bool {
        if fate > self.fates[shape] {
            self.fates[shape] = fate;
        }
        fate == Fate::Seen
    }

    /// Whether a line or a point shows among these shapes. A later one hides it only in its inside.
    pub(super) fn shows(&mut self, shape: usize, round: &[Top]) -> bool {
        let (first, earliest) = (self.region(round[0]), round.iter().min().copied().flatten());
        let fate = match earliest.filter(|&earliest| earliest > shape) {
            _ if round.iter().any(|&top| self.region(top) != first) => Fate::Seen,
            Some(later) => Fate::Covered(later),
            None if first.is_some() => Fate::Seen,
            None => Fate::Outside,
        };
        self.meet(shape, fate)
    }

    /// `None` if nothing of the piece is left.
    pub(super) fn label(
        &mut self,
        arrangement: &Arrangement,
        piece: &Piece,
        tops: [Top; 2],
    ) -> Option<Label<'a>> {
        let (shapes, regions) = (self.shapes, tops.map(|top| self.region(top)));
        let (is_wall, mut shown) = (regions[0] != regions[1], Vec::new());
        for &Use { link, is_forward } in &piece.uses {
            let Link { polygon: shape, marker, .. } = arrangement.links[link];
            let is_shown = match tops[usize::from(!is_forward)] {
                _ if !shapes[shape].has_area() => self.shows(shape, &tops),
                Some(later) if later > shape => self.meet(shape, Fate::Covered(later)) || is_wall,
                _ => {
                    self.meet(
                        shape,
                        if is_wall || shapes[shape].is_region() { Fate::Seen } else { Fate::Idle },
                    ) && is_wall
                }
            };
            shown.extend(is_shown.then_some((link, shape, marker.unwrap_or(0) as usize)));
        }
        let mut names =
            shown.iter().rev().map(|&(_, shape, side)| Vec::from_iter(shapes[shape].names_of(side)));
        let line = shown.iter().map(|&(_, shape, _)| &shapes[shape]).rfind(|shape| !shape.has_area());
        Some(Label {
            link: shown.iter().rfind(|&&(_, shape, _)| tops.contains(&Some(shape))).or(shown.last())?.0,
            names: names.find(|names| !names.is_empty()).unwrap_or_default(),
            is_crack: line.is_some_and(|line| line.is_hole) && regions.iter().all(Option::is_some),
        })
    }

    /// Refuses a shape of which nothing is left.
    pub(super) fn check(&self) -> Result<()> {
        for (index, fate) in self.fates.iter().enumerate() {
            let fault = match *fate {
                Fate::Unmet => ShapeFault::Tiny,
                Fate::Outside => ShapeFault::Outside,
                Fate::Covered(later) => ShapeFault::Covered(place_of(self.shapes, later)),
                Fate::Idle => ShapeFault::IdleHole,
                Fate::Seen => continue,
            };
            return Err(fault.at(place_of(self.shapes, index)));
        }
        Ok(())
    }
}
