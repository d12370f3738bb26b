//! Delaunay refinement (Ruppert's, with Üngör's off-centres) that leaves thin layers their needles.

use super::edit::Blocked;
use super::mesh::{Half, Mesh, Role, VertexId, WallId};
use crate::geometry::{Point, between, cosine, cross, dot, left_of, minus, moved, norm, times};
use crate::model::{LEAST_JACOBIAN, least_jacobian};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Of 28 degrees, the least angle. Refinement may not end for angles much over 30 degrees.
pub(super) const LEAST_COSINE: f64 = 0.8829;
/// Of 124 degrees, which a triangle with two least angles has.
const WIDEST_COSINE: f64 = -0.56;
/// The height, for a unit base, of an isosceles triangle whose apex has just over the least angle.
const OFF_CENTRE: f64 = 1.97;
/// Of 120 degrees. A node that sees a wall under a wider angle gets a partner on it, or is not added.
const FACING_COSINE: f64 = -0.5;
/// Of 60 degrees. Walls that meet at less would make each other split for ever if cut in the middle.
const SHARP_COSINE: f64 = 0.5;
/// Where walls touch with one tangent no triangle is sound, so cutting ends at this turn, in radians.
pub(super) const CUSP_TURN: f64 = 0.005;
/// A triangle's flaw may depend on its neighbours, so all are looked at again, up to so many times.
const SWEEPS: usize = 12;

/// Each includes those before it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quality {
    /// Nodes near a wall have a partner on it.
    Facing,
    /// The triangles along curves are well shaped, and so far from folding.
    Sound,
    WellShaped,
}

/// Triangles by rank, with the corners that tell whether they are still there.
type Queue = BinaryHeap<Reverse<(u64, Half, [VertexId; 3])>>;

pub(super) enum Step {
    /// A point that can be seen from a triangle.
    Insert(Point, Half),
    Split(WallId, f64),
}

/// Sorts by a positive size, roughly, and among about equal sizes as if by chance. Going along a
/// row of equal edges in order would rebuild the fan over them all at every step.
fn shuffled_rank(size: f64, index: u32) -> u64 {
    size.to_bits() >> 50 << 32 | u64::from(index.wrapping_mul(0x9e37_79b9))
}

impl Mesh {
    /// Mends the triangles at the vertices from `first_new` on, until the budget is spent.
    pub(super) fn refine(&mut self, quality: Quality, first_new: usize) {
        for _ in 0..SWEEPS {
            let count = self.vertices.len();
            // Working outward from the small details gives the smallest meshes.
            let mut queue = BinaryHeap::new();
            self.enqueue(&mut queue, quality, self.triangles_at(first_new));
            while let Some(Reverse((rank, triangle, corners))) = queue.pop() {
                let newest = self.vertices.len();
                if newest > self.most_vertices {
                    return;
                } else if !self.has(triangle, corners) {
                    continue;
                }
                let Some((_, step)) = self.flaw(triangle, quality) else { continue };
                self.take(step);
                if self.vertices.len() > newest {
                    self.enqueue(&mut queue, quality, self.triangles_at(newest));
                    queue.push(Reverse((rank, triangle, corners)));
                }
            }
            if self.vertices.len() == count {
                break;
            }
        }
    }

    pub(super) fn has(&self, triangle: Half, corners: [VertexId; 3]) -> bool {
        self.is_alive(triangle) && self.corner_ids(triangle) == corners
    }

    pub(super) fn triangles_at(&self, first_vertex: usize) -> Vec<Half> {
        if first_vertex == 0 {
            return self.triangles().collect();
        }
        let vertices = (first_vertex..self.vertices.len()).map(|index| VertexId(index as u32));
        let mut triangles: Vec<_> =
            vertices.flat_map(|vertex| self.fan(vertex)).map(Half::triangle).collect();
        triangles.sort_unstable();
        triangles.dedup();
        triangles
    }

    fn enqueue(&self, queue: &mut Queue, quality: Quality, triangles: Vec<Half>) {
        let entry = |triangle: Half| {
            let (rank, _) = self.flaw(triangle, quality)?;
            let VertexId(index) = self[self.by_length(triangle)[0]].from;
            Some(Reverse((shuffled_rank(rank, index), triangle, self.corner_ids(triangle))))
        };
        queue.extend(triangles.into_iter().filter_map(entry));
        // Most entries are then of triangles that are gone, which are cheaper to drop all at once.
        if queue.len() > 4 * self.vertices.len() {
            queue.retain(|&Reverse((_, triangle, corners))| self.has(triangle, corners));
        }
    }

    /// How soon a triangle should be mended, the lowest first, and how.
    fn flaw(&self, triangle: Half, quality: Quality) -> Option<(f64, Step)> {
        let [shortest, middle, longest] = self.by_length(triangle);
        let widest = self.opposite_cosine(longest);
        if let Some(wall) = self[longest].wall
            && widest < FACING_COSINE
            && let Some(at) = self.facing(longest)
        {
            return Some((0.0, Step::Split(wall, at)));
        }
        let rank = norm(self.step(shortest));
        let is_spike = self.is_wall(middle) && self.is_wall(longest);
        let is_judged =
            || quality == Quality::WellShaped || quality == Quality::Sound && self.is_near_curve(triangle);
        if self.is_thin(shortest) && !is_spike && is_judged() {
            let cell = if widest >= WIDEST_COSINE { self.cell(triangle) } else { None };
            match cell.map(|cell| self.overlong(cell)) {
                None => return Some((rank, self.step_into(triangle))),
                Some(Some((wall, at))) => return Some((rank, Step::Split(wall, at))),
                Some(None) => {}
            }
        }
        if quality == Quality::Facing || !self.is_near_curve(triangle) {
            return None;
        }
        let segments = triangle.sides().map(|side| self.segment(side));
        if least_jacobian(&segments) >= 1.5 * LEAST_JACOBIAN {
            return None;
        }
        let bulge = |&k: &usize| (segments[k].turn() * norm(segments[k].chord())).abs();
        let walls = (0..3).filter(|&k| self.is_wall(triangle.sides()[k]));
        let worst = walls.max_by(|a, b| bulge(a).total_cmp(&bulge(b)))?;
        let is_cusp = is_spike && segments[worst].turn().abs() < CUSP_TURN;
        self[triangle.sides()[worst]].wall.filter(|_| !is_cusp).map(|wall| (rank, self.step_across(wall)))
    }

    /// A triangle's sides, shortest first, whichever side is given.
    pub(super) fn by_length(&self, half: Half) -> [Half; 3] {
        let measured = |side| {
            let step = self.step(side);
            (dot(step, step).to_bits(), side)
        };
        let [a, b, c] = half.triangle().sides();
        let [a, b, c] = [measured(a), measured(b), measured(c)];
        let (low, high) = (a.min(b), a.max(b));
        [low.min(c).1, low.max(c).min(high).1, high.max(c).1]
    }

    fn opposite_cosine(&self, half: Half) -> f64 {
        -cosine(self.step(half.previous()), self.step(half.next()))
    }

    pub(super) fn is_thin(&self, shortest: Half) -> bool {
        self.opposite_cosine(shortest) > LEAST_COSINE
    }

    /// The circumcentre, or a point nearer the shortest side that makes a just good enough triangle.
    pub(super) fn step_into(&self, triangle: Half) -> Step {
        let [base, ..] = self.by_length(triangle);
        let (to_start, to_end) = (self.step(base.previous()), times(-1.0, self.step(base.next())));
        let to_centre = 0.5 * dot(to_start, to_end) / cross(to_start, to_end);
        let height = to_centre.min(OFF_CENTRE);
        let [a, b] = self.line(base);
        Step::Insert(
            moved(between(a, b, 0.5), self.metric(base).unmap(left_of(self.step(base))), height),
            base,
        )
    }

    /// Cuts a wall opposite a node that is near it, or else in the middle. Beside a sharp corner
    /// the cut is a power of two away from it, so that the points on both walls come to match.
    pub(super) fn step_across(&self, wall: WallId) -> Step {
        let [from, to] = self[wall].span;
        let sides = self.half_of(wall).into_iter().flat_map(|half| self.both_sides(half));
        let is_sharp =
            |other: Half, far: Half| self.is_wall(other) && self.opposite_cosine(far) > SHARP_COSINE;
        let shell = libm::exp2(libm::log2((to - from).abs() / 1.5).floor());
        let mut at = 0.5 * (from + to);
        for side in sides {
            let Some([start, end]) = self[side].wall.map(|own| self[own].span) else { continue };
            if is_sharp(side.previous(), side.next()) {
                at = start + shell.copysign(end - start);
            } else if is_sharp(side.next(), side.previous()) {
                at = end - shell.copysign(end - start);
            } else if self.opposite_cosine(side) < 0.0 {
                at = self
                    .facing(side)
                    .filter(|at| (0.3..0.7).contains(&((at - from) / (to - from))))
                    .unwrap_or(at);
            }
        }
        Step::Split(wall, at)
    }

    /// A point that lies behind a wall or too near one is not added; the wall is cut instead.
    pub(super) fn take(&mut self, step: Step) {
        match step {
            Step::Split(wall, at) => drop(self.split(wall, at, Role::Loose)),
            Step::Insert(point, triangle) => match self.cavity(point, &triangle.sides()) {
                Err(Blocked::Wall(wall)) => self.take(self.step_across(wall)),
                Err(Blocked::Rounding) => {}
                Ok(cavity) => {
                    let towards =
                        |half: Half| self.line(half).map(|end| self.metric(half).map(minus(end, point)));
                    let is_crowded = |&&half: &&Half| {
                        self.is_wall(half) && cosine(towards(half)[0], towards(half)[1]) < FACING_COSINE
                    };
                    match cavity.rim.iter().filter(is_crowded).find_map(|&half| self[half].wall) {
                        Some(wall) => self.take(self.step_across(wall)),
                        None if cavity.rim.iter().any(|&half| norm(towards(half)[0]) < self.shortest) => {}
                        None => drop(self.insert(point, Role::Loose, &cavity)),
                    }
                }
            },
        }
    }
}
