//! What every polygon format comes down to: vertices, segments, and a rule for the inside.

use crate::geometry::{Point, signed_area};
use crate::read::Result;
use crate::read::cause::Cause;
use crate::read::error::Place;
use crate::read::limits::{Limit, check_coordinate};
use crate::read::warning::Warning;

#[derive(Default)]
pub(super) struct Outline {
    pub(super) vertices: Vec<Point>,
    pub(super) segments: Vec<Segment>,
    /// Without seeds, the segments form rings and have the inside on their left.
    pub(super) seeds: Option<Seeds>,
    pub(super) warnings: Vec<Warning>,
    polygons: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub(super) ends: [usize; 2],
    pub(super) marker: Option<i64>,
    /// Which polygon the segment's ring belongs to.
    pub(super) polygon: usize,
    pub(super) place: Place,
}

/// Triangle's rule: all that the segments enclose is inside, except where a hole point lies.
#[derive(Default)]
pub(super) struct Seeds {
    pub(super) holes: Vec<(Point, Place)>,
    pub(super) regions: Vec<(Point, Place, i64)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RingRole {
    /// Begins a new polygon.
    Shell,
    Hole,
}

impl Outline {
    pub(super) fn add_vertex(&mut self, point: Point, place: Place) -> Result<()> {
        self.vertices.push(checked(point).map_err(|cause| cause.at(place))?);
        (Limit::PolygonItems.check(self.vertices.len() as u64)).map_err(|cause| cause.at(place))?;
        Ok(())
    }

    /// Adds a ring that runs in either direction, and closes it.
    pub(super) fn add_ring(&mut self, ring: &[(Point, Place)], role: RingRole) -> Result<()> {
        self.polygons += usize::from(role == RingRole::Shell);
        let area: f64 = (ring.windows(2)).map(|pair| signed_area([ring[0].0, pair[0].0, pair[1].0])).sum();
        let has_inside_on_left = (area >= 0.0) == (role == RingRole::Shell);
        let first = self.vertices.len();
        for (k, &(point, place)) in ring.iter().enumerate() {
            self.add_vertex(point, place)?;
            let (from, to) = (first + k, first + (k + 1) % ring.len());
            self.segments.push(Segment {
                ends: if has_inside_on_left { [from, to] } else { [to, from] },
                marker: None,
                polygon: self.polygons,
                place,
            });
        }
        Ok(())
    }
}

pub(super) fn checked([x, y]: Point) -> Result<Point, Cause> {
    Ok([check_coordinate(x)?, check_coordinate(y)?])
}
