//! What every polygon format comes down to: vertices, segments, and a rule for the inside.

use crate::diagnostic::{Cause, Limit, Location, Result, Warning, check_coordinate};
use crate::geometry::{Point, is_degenerate, minus, signed_area, turn};
use crate::model::Segment;
use std::f64::consts::PI;

#[derive(Default)]
pub(crate) struct Outline {
    pub(crate) vertices: Vec<Point>,
    pub(crate) segments: Vec<Link>,
    /// Without seeds, the segments form rings and have the inside on their left.
    pub(crate) seeds: Option<Seeds>,
    pub(crate) warnings: Vec<Warning>,
    polygons: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) ends: [usize; 2],
    /// The angle that it turns through, anticlockwise, if it is a circular arc; else zero.
    pub(crate) turn: f64,
    pub(crate) marker: Option<i64>,
    /// Whether it is a further part of the edge before it, and shares that edge's number.
    pub(crate) is_sequel: bool,
    /// Which polygon the segment's ring belongs to.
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

/// Triangle's rule: all that the segments enclose is inside, except where a hole point lies.
#[derive(Default)]
pub(crate) struct Seeds {
    pub(crate) holes: Vec<(Point, Location)>,
    pub(crate) regions: Vec<(Point, Location, i64)>,
}

#[derive(Clone, Copy, PartialEq)]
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
        let (first_vertex, first_segment) = (self.vertices.len(), self.segments.len());
        for (k, &Corner { point, via, place }) in ring.iter().enumerate() {
            let next = ring[(k + 1) % ring.len()].point;
            match via.map(checked).transpose().map_err(|cause| cause.at(place))? {
                Some(via) if next == point && via != point => {
                    self.add_edge(point, PI, false, place)?;
                    self.add_edge(via, PI, true, place)?;
                }
                Some(via) if !is_degenerate([point, via, next]) => {
                    self.add_edge(point, 2.0 * turn(minus(via, point), minus(next, via)), false, place)?;
                }
                _ => self.add_edge(point, 0.0, false, place)?,
            }
        }
        let (vertices, segments) = (&self.vertices, &mut self.segments[first_segment..]);
        if let Some(last) = segments.last_mut() {
            last.ends[1] = first_vertex;
        }
        let swept = |segment: &Link| {
            let [a, b] = segment.ends.map(|end| vertices[end]);
            signed_area([vertices[first_vertex], a, b]) + Segment::arc([a, b], segment.turn).bulge()
        };
        if (segments.iter().map(swept).sum::<f64>() >= 0.0) != (role == RingRole::Shell) {
            for segment in segments {
                segment.ends.reverse();
                segment.turn = -segment.turn;
            }
        }
        Ok(())
    }

    /// Adds a vertex, and a segment from it to the next one to be added.
    fn add_edge(&mut self, point: Point, turn: f64, is_sequel: bool, place: Location) -> Result<()> {
        self.add_vertex(point, place)?;
        let ends = [self.vertices.len() - 1, self.vertices.len()];
        self.segments.push(Link { ends, turn, marker: None, is_sequel, polygon: self.polygons, place });
        Ok(())
    }

    pub(crate) fn has_arcs(&self) -> bool {
        self.segments.iter().any(|segment| segment.turn != 0.0)
    }

    /// The same rings, with each arc cut where its direction is a multiple of `step`. The cuts of
    /// concentric arcs then face each other, and their chords do not cross.
    pub(crate) fn with_arcs_cut(&self, step: f64) -> Result<Self> {
        let mut cut = Self { vertices: self.vertices.clone(), ..Self::default() };
        for &segment in &self.segments {
            let arc = Segment::arc(segment.ends.map(|end| self.vertices[end]), segment.turn);
            let (mut from, mut done, mut is_sequel) = (segment.ends[0], 0.0, segment.is_sequel);
            let mut reach = |cut: &mut Self, to: usize, t: f64| {
                cut.segments.push(Link {
                    ends: [from, to],
                    turn: (t - done) * segment.turn,
                    is_sequel,
                    ..segment
                });
                (from, done, is_sequel) = (to, t, true);
            };
            let start = turn([1.0, 0.0], arc.velocity(0.0)) * segment.turn.signum();
            let first = (0.25 + start / step).ceil() * step - start;
            let turns = (0..).map(|k| first + f64::from(k) * step);
            for turned in turns.take_while(|&turned| turned < segment.turn.abs() - 0.25 * step) {
                let (vertex, t) = (cut.vertices.len(), turned / segment.turn.abs());
                cut.add_vertex(arc.at(t), segment.place)?;
                reach(&mut cut, vertex, t);
            }
            reach(&mut cut, segment.ends[1], 1.0);
        }
        Ok(cut)
    }
}

pub(crate) fn checked([x, y]: Point) -> Result<Point, Cause> {
    Ok([check_coordinate(x)?, check_coordinate(y)?])
}
