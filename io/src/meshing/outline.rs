//! What every polygon format comes down to: vertices, links between them, and a rule for the inside.

use super::arc::Arc;
use crate::diagnostic::{Cause, Limit, Location, Result, Warning, check_coordinate};
use crate::geometry::{Point, is_degenerate, minus, signed_area, turn};
use crate::model::Segment;
use std::f64::consts::PI;

#[derive(Default)]
pub(crate) struct Outline {
    pub(crate) vertices: Vec<Point>,
    pub(crate) links: Vec<Link>,
    /// Without seeds, the links form rings and have the inside on their left.
    pub(crate) seeds: Option<Seeds>,
    pub(crate) warnings: Vec<Warning>,
    polygons: usize,
}

/// A line, or an arc of at most a half circle.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) ends: [usize; 2],
    /// The angle that it turns through, anticlockwise, if it is a circular arc; else zero.
    pub(crate) turn: f64,
    pub(crate) marker: Option<i64>,
    /// Whether it is a further part of the edge before it, and shares that edge's number.
    pub(crate) is_sequel: bool,
    /// Which polygon the link's ring belongs to.
    pub(crate) polygon: usize,
    pub(crate) place: Location,
}

/// A corner of a ring, with the edge from it to the next.
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub(crate) point: Point,
    /// A further point of the edge, if it is a circular arc.
    pub(crate) via: Option<Point>,
    pub(crate) place: Location,
}

/// Triangle's rule: all that the links enclose is inside, except where a hole point lies.
#[derive(Default)]
pub(crate) struct Seeds {
    pub(crate) holes: Vec<(Point, Location)>,
    pub(crate) regions: Vec<(Point, Location, i64)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum RingRole {
    /// Begins a new polygon.
    Shell,
    Hole,
}

impl Outline {
    pub(crate) fn add_vertex(&mut self, point: Point, place: Location) -> Result<()> {
        self.vertices.push(checked(point).map_err(|cause| cause.at(place))?);
        (Limit::PolygonItems.check(self.vertices.len() as u64)).map_err(|cause| cause.at(place))?;
        Ok(())
    }

    /// Adds a ring of straight edges that runs in either direction, and closes it.
    pub(crate) fn add_ring(&mut self, ring: &[(Point, Location)], role: RingRole) -> Result<()> {
        let corners: Vec<_> = ring.iter().map(|&(point, place)| Corner { point, via: None, place }).collect();
        self.add_curved_ring(&corners, role)
    }

    /// Like [`add_ring`](Self::add_ring), with circular arcs among the edges.
    ///
    /// `CIRCULARSTRING (a, b, c, d, a)` is the corners `a` via `b`, and `c` via `d`. An arc that ends
    /// where it begins is a whole circle, with `via` opposite. Three points on a line make a straight
    /// edge. Each arc is one numbered edge, and a straight edge of no length is none.
    pub(crate) fn add_curved_ring(&mut self, ring: &[Corner], role: RingRole) -> Result<()> {
        self.polygons += usize::from(role == RingRole::Shell);
        let (first_vertex, first_link) = (self.vertices.len(), self.links.len());
        for (k, &Corner { point, via, place }) in ring.iter().enumerate() {
            let next = ring[(k + 1) % ring.len()].point;
            match via.map(checked).transpose().map_err(|cause| cause.at(place))? {
                Some(via) if next == point && via != point => {
                    self.add_edge(point, PI, false, place)?;
                    self.add_edge(via, PI, true, place)?;
                }
                Some(via) if !is_degenerate([point, via, next]) => {
                    self.add_arc([point, next], 2.0 * turn(minus(via, point), minus(next, via)), place)?;
                }
                _ => self.add_edge(point, 0.0, false, place)?,
            }
        }
        if let Some(last) = self.links[first_link..].last_mut() {
            last.ends[1] = first_vertex;
        }
        self.orient(first_link, role);
        Ok(())
    }

    /// Turns the ring of the last links so that the inside is on their left.
    pub(super) fn orient(&mut self, first_link: usize, role: RingRole) {
        let ring = &self.links[first_link..];
        let area: f64 = ring.iter().map(|link| self.swept(self.vertices[ring[0].ends[0]], link)).sum();
        if (area >= 0.0) != (role == RingRole::Shell) {
            for link in &mut self.links[first_link..] {
                link.ends.reverse();
                link.turn = -link.turn;
            }
        }
    }

    /// One of over a half circle comes in two parts.
    fn add_arc(&mut self, ends: [Point; 2], turn: f64, place: Location) -> Result<()> {
        if turn.abs() <= PI {
            return self.add_edge(ends[0], turn, false, place);
        }
        self.add_edge(ends[0], 0.5 * turn, false, place)?;
        self.add_edge(Segment::arc(ends, turn).at(0.5), 0.5 * turn, true, place)
    }

    /// Adds a vertex, and a link from it to the next one to be added.
    fn add_edge(&mut self, point: Point, turn: f64, is_sequel: bool, place: Location) -> Result<()> {
        self.add_vertex(point, place)?;
        let ends = [self.vertices.len() - 1, self.vertices.len()];
        self.links.push(Link { ends, turn, marker: None, is_sequel, polygon: self.polygons, place });
        Ok(())
    }

    pub(super) fn arc(&self, link: &Link) -> Arc {
        Arc::new(link.ends.map(|end| self.vertices[end]), link.turn)
    }

    /// The area that a link sweeps, anticlockwise, as seen from a point.
    pub(super) fn swept(&self, from: Point, link: &Link) -> f64 {
        let [a, b] = link.ends.map(|end| self.vertices[end]);
        signed_area([from, a, b]) + Segment::arc([a, b], link.turn).bulge()
    }
}

pub(crate) fn checked([x, y]: Point) -> Result<Point, Cause> {
    Ok([check_coordinate(x)?, check_coordinate(y)?])
}
