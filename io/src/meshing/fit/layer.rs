//! Thin layers: rows of needles between two walls whose nodes face each other.
//!
//! ```text
//!   +--------- wall ---------+
//!   |          _____----'''' |  rung
//!   |__----''''  diagonal    |
//!   +--------- wall ---------+
//! ```
//!
//! No layer is ever looked for. A node near a wall gets a partner on it, and a thin triangle that is
//! half of such a cell is left alone, so layers form wherever walls run close and nearly parallel.

use super::mesh::{Half, Mesh, Role, WallId};
use super::refine::LEAST_COSINE;
use crate::geometry::{Point, cosine, dot, moved, norm, unit};
use crate::model::Segment;

/// Along a layer, a cell is at most so many times as long as the one before it.
const GROWTH: f64 = 3.0;
/// One that is cut to fit gets this ratio, which leaves a margin.
const STRIDE: f64 = 2.3;
/// One rung of a cell is at most so many times as long as the other.
const TAPER: f64 = 3.0;

/// The map of a curved cell shears it by its length times its turn squared. That may be so many rungs.
const SHEAR: f64 = 12.0;

/// The sides of a triangle that has a wall among its two longest.
#[derive(Clone, Copy)]
pub(super) struct Needle {
    wall: Half,
    diagonal: Half,
    rung: Half,
}

impl Mesh {
    fn needle(&self, triangle: Half) -> Option<Needle> {
        let [rung, one, other] = self.by_length(triangle);
        match [one, other].map(|side| self.is_wall(side)) {
            [true, false] => Some(Needle { wall: one, diagonal: other, rung }),
            [false, true] => Some(Needle { wall: other, diagonal: one, rung }),
            _ => None,
        }
    }

    /// The two halves of the cell that a triangle is the first of.
    pub(super) fn cell(&self, triangle: Half) -> Option<[Needle; 2]> {
        let own = self.needle(triangle)?;
        let twin = self[own.diagonal].twin?;
        let other = self.needle(twin).filter(|other| other.diagonal == twin)?;
        let is_opposite = (own.wall == own.diagonal.next()) == (other.wall == twin.next());
        (is_opposite && cosine(self.step(own.wall), self.step(other.wall)) < -LEAST_COSINE)
            .then_some([own, other])
    }

    /// Where the first wall of a cell should be cut, if the cell is too long.
    pub(super) fn overlong(&self, cell: [Needle; 2]) -> Option<(WallId, f64)> {
        let [own, other] = cell;
        let wall = self[own.wall].wall?;
        let length = norm(self.step(own.wall));
        let rungs = cell.map(|needle| norm(self.step(needle.rung)));
        let beside = |Needle { rung, .. }: Needle| {
            let is_end =
                self.is_wall(rung) || self.ends(rung).iter().any(|&end| self[end].role == Role::Corner);
            let next = self[rung].twin.filter(|_| !is_end).map_or(rung, |twin| self.by_length(twin)[2]);
            norm(self.step(next))
        };
        let sizes = [beside(own), beside(other)];
        let least = sizes[0].min(sizes[1]);
        let turn =
            cell.map(|needle| self.wall_segment(needle.wall).turn().abs()).into_iter().fold(0.0, f64::max);
        let (narrow, wide) = (rungs[0].min(rungs[1]), rungs[0].max(rungs[1]));
        let share = if length > GROWTH * least {
            (STRIDE * least / length).min(0.5)
        } else if wide > TAPER * narrow || length * turn * turn > SHEAR * narrow {
            0.5
        } else {
            return None;
        };
        let [from, to] = self[wall].span;
        let starts_small = (sizes[0] <= sizes[1]) == (own.rung == own.wall.previous());
        Some((wall, from + (to - from) * if starts_small { share } else { 1.0 - share }))
    }

    /// Whether a triangle or a neighbour has a curved wall.
    pub(super) fn is_near_curve(&self, triangle: Half) -> bool {
        let is_curved = |side: Half| self[side].wall.is_some_and(|wall| self[wall].is_curved);
        let beyond = |side: Half| self[side].twin.is_some_and(|twin| twin.sides().into_iter().any(is_curved));
        triangle.sides().into_iter().any(|side| is_curved(side) || beyond(side))
    }

    /// The shape of a side. A diagonal bends with its layer, or the walls' bulge would cross it.
    pub(super) fn segment(&self, half: Half) -> Segment {
        let chord = self.wall_segment(half);
        if self.is_wall(half) || !self.is_near_curve(half) {
            return chord;
        }
        match self
            .cell(half)
            .filter(|cell| cell[0].diagonal == half && cell.iter().any(|own| self.is_thin(own.rung)))
        {
            Some(cell) => {
                let [one, other] =
                    cell.map(|needle| self.wall_segment(needle.wall).turn_along(chord.chord()));
                Segment::arc(chord.ends, 0.5 * (one + other))
            }
            None => chord,
        }
    }

    /// The parameter of the point on a wall that faces the apex of the triangle beside it, if that is
    /// not a free vertex. In a wedge the two are equally far from the tip.
    pub(super) fn facing(&self, half: Half) -> Option<f64> {
        let (wall, apex, metric) = (self[half].wall?, self[half.previous()].from, self.metric(half));
        let along = unit(self.step(half));
        let fan = self.fan(apex);
        let at_apex = fan.iter().flat_map(|&out| [(out, 0), (out.previous(), 1)]);
        let tangents = at_apex.filter_map(|(side, end)| {
            self[side].wall.map(|other| unit(metric.map(self.curve(other).tangent(self[other].span[end]))))
        });
        let most_parallel = tangents.max_by(|&a, &b| dot(a, along).abs().total_cmp(&dot(b, along).abs()));
        if most_parallel.is_none() && self[apex].role < Role::Corner {
            return None;
        }
        let other: Point = most_parallel.filter(|&other| dot(other, along).abs() > 0.8).unwrap_or_default();
        let normal = |tangent: Point| {
            let own = unit(metric.map(tangent));
            metric.map(moved(own, other, dot(own, other).signum()))
        };
        let span @ [from, to] = self[wall].span;
        Some(self.curve(wall).foot(span, self[apex].point, normal)).filter(|&at| at != from && at != to)
    }
}
