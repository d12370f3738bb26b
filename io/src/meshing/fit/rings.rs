//! Rings each singular vertex with isosceles triangles, which grading keeps well shaped.

use super::coarsen::bisect;
use super::mesh::{Half, Mesh, Role, VertexId};
use crate::geometry::{
    Point, bits, cross, distance, distance_to_segment, minus, moved, norm, rotated, times, turn,
};
use hashbrown::HashMap;
use std::f64::consts::TAU;

/// The radius, as a share of the distance to whatever is nearest.
pub(super) const RADIUS: f64 = 0.5;
/// The widest angle at the centre, in radians: three right angles make four triangles.
const WIDEST_APEX: f64 = 1.19;
/// A vertex within so many radii takes the place of a new one.
const IN_PLACE: f64 = 1.4;

/// A ring that finds no room does not shrink the next, so their number is bounded too.
const MOST_RINGS: usize = 24;

/// A vertex that is ringed again and again, until the innermost ring is about as wide as a length, or as a
/// share of what it was.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Nest {
    pub(crate) at: Point,
    pub(crate) length: f64,
    pub(crate) share: f64,
}

impl Mesh {
    pub(super) fn add_rings(&mut self, centres: &[VertexId], share: f64) {
        let radii: Vec<_> = centres.iter().map(|&centre| share * self.clearance(centre)).collect();
        for (&centre, &radius) in centres.iter().zip(&radii) {
            self[centre].role = Role::Corner;
            self.cut_walls_at(centre, radius);
        }
        for (&centre, &radius) in centres.iter().zip(&radii) {
            let fan = self.fan(centre);
            let ring_points: Vec<_> =
                self.sectors(&fan).flat_map(|sector| self.ring_points(sector, radius)).collect();
            ring_points.into_iter().for_each(|ring_point| self.add_ring_point(centre, ring_point));
        }
    }

    /// Each ring has this `share` of the radius of the last.
    pub(super) fn nest_rings(&mut self, nests: &[Nest], share: f64) {
        let at: HashMap<_, _> = self.vertex_ids().map(|vertex| (bits(self[vertex].point), vertex)).collect();
        let radius = |nest: &Nest| {
            let centre = *at.get(&bits(nest.at))?;
            Some((centre, nest.length.max(nest.share * self.clearance(centre))))
        };
        let mut nests: Vec<_> = nests.iter().filter_map(radius).collect();
        nests.sort_by_key(|nest| nest.0);
        for _ in 0..MOST_RINGS {
            // Half a ring's step spares a last one that rounding alone asks for.
            nests.retain(|&(centre, radius)| self.clearance(centre) > IN_PLACE * radius.max(self.shortest));
            let mut centres: Vec<_> = nests.iter().map(|nest| nest.0).collect();
            centres.dedup();
            if self.vertices.len() < self.most_vertices {
                self.add_rings(&centres, share);
            }
        }
    }

    fn clearance(&self, centre: VertexId) -> f64 {
        let point = self[centre].point;
        let reach = |spoke: Half| match self.line(spoke.next()) {
            far if self.is_wall(spoke.next()) => distance_to_segment(far, point),
            [a, b] => distance(a, point).min(distance(b, point)),
        };
        self.fan(centre).into_iter().map(reach).fold(f64::INFINITY, f64::min)
    }

    fn cut_walls_at(&mut self, centre: VertexId, radius: f64) {
        let (fan, point) = (self.fan(centre), self[centre].point);
        let last = fan.last().map(|spoke| spoke.previous()).filter(|&side| self[side].twin.is_none());
        let sides = fan.iter().map(|&spoke| (spoke, 0)).chain(last.map(|side| (side, 1)));
        let walls: Vec<_> = sides.filter_map(|(side, end)| Some((self[side].wall?, end))).collect();
        for (wall, end) in walls {
            let [near, far] = [end, 1 - end].map(|end| self[wall].span[end]);
            let curve = self.curve(wall);
            if distance(curve.at(far), point) > IN_PLACE * radius {
                self.split(wall, bisect([near, far], |s| distance(curve.at(s), point) > radius), Role::Loose);
            }
        }
    }

    /// The steps from the centre to the points that part a sector evenly, in its metric.
    fn ring_points(&self, sector: &[Half], radius: f64) -> Vec<Point> {
        let (first, last, metric) = (sector[0], sector[sector.len() - 1].previous(), self.metric(sector[0]));
        let (start, end, angle, skipped) = if self.is_wall(first) {
            let wedge = |&spoke: &Half| turn(self.step(spoke), times(-1.0, self.step(spoke.previous())));
            (self.step(first), norm(self.step(last)), sector.iter().map(wedge).sum(), 1)
        } else {
            ([radius, 0.0], radius, TAU, 0)
        };
        let count = (angle / WIDEST_APEX).ceil();
        let ring_point = |k: u32| {
            let share = f64::from(k) / count;
            let step =
                metric.unmap(times(libm::pow(end / norm(start), share), rotated(start, share * angle)));
            times((IN_PLACE * radius / norm(step)).min(1.0), step)
        };
        (skipped..count as u32).map(ring_point).collect()
    }

    fn add_ring_point(&mut self, centre: VertexId, step: Point) {
        let (origin, point) = (self[centre].point, moved(self[centre].point, step, 1.0));
        let holds = |&spoke: &Half| {
            let [_, a, b] = self.corners(spoke).map(|corner| minus(corner, origin));
            cross(a, step) >= 0.0 && cross(step, b) >= 0.0
        };
        let spoke = self.fan(centre).into_iter().find(holds);
        let Some(Ok(cavity)) = spoke.map(|spoke| self.cavity(point, &spoke.sides())) else { return };
        let room = ((IN_PLACE - 1.0) * norm(step)).max(self.shortest);
        let is_clear = |&half: &Half| match self.line(half) {
            line if self.is_wall(half) && !line.contains(&origin) => distance_to_segment(line, point) > room,
            [start, _] => distance(start, point) > room,
        };
        if cavity.rim.iter().all(is_clear) {
            self.insert(point, Role::Loose, &cavity);
        }
    }
}
