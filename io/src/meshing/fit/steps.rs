//! Puts a vertex wherever the data on a wall step or kink.

use super::coarsen::bisect;
use super::data::Datum;
use super::mesh::{Mesh, Role, VertexId, WallId};
use crate::expression::Expression;
use crate::geometry::{between, bounds};
use crate::model::SmoothCurve;

/// The search for zeros on a wall halves its spans so often, or until there are too many of them.
const HALVINGS: usize = 36;
const MOST_SPANS: usize = 512;
/// A node of the user's gives way to a step within this share of its edge.
const CROWDED: f64 = 0.3;

/// How a function behaves at a place.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Break {
    Smooth,
    Kink,
    Jump,
}

impl Break {
    /// At 0, of a function that has no other break within `room` of it.
    pub(super) fn of(f: impl Fn(f64) -> f64, room: f64) -> Self {
        let v = [-2.5, -1.5, -0.5, 0.5, 1.5, 2.5].map(|steps| f(1e-3 * room * steps));
        let fifth_difference = (v[5] - v[0]) - 5.0 * (v[4] - v[1]) + 10.0 * (v[3] - v[2]);
        let size = v.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        if fifth_difference.abs() <= 1e-10 * size {
            Self::Smooth
        } else if (v[3] - v[2]).abs() > 10.0 * ((v[2] - v[1]).abs() + (v[4] - v[3]).abs()) {
            Self::Jump
        } else {
            Self::Kink
        }
    }
}

impl Mesh {
    /// Returns the vertices at the breaks, and whether none was left out.
    pub(super) fn pin_breaks(
        &mut self,
        datum: &Datum<'_>,
        switches: &[Expression],
    ) -> (Vec<(VertexId, Break)>, bool) {
        let (mut pinned, mut is_complete) = (Vec::new(), true);
        for wall in self.walls_on(datum.support) {
            let contour = self[self[wall].contour].clone();
            let (curve, [from, to]) = (&contour.curve, self[wall].span);
            // A little beyond its ends, for a break that falls on a node.
            let beyond = |s: f64, other: f64| (s + 1e-3 * (s - other)).clamp(0.0, curve.length());
            let span = [beyond(from, to), beyond(to, from)];
            let mut stops = span.to_vec();
            for switch in switches {
                is_complete &= zeros(curve, span, switch, &mut stops);
            }
            stops.sort_by(f64::total_cmp);
            stops.dedup_by(|a, b| (*a - *b).abs() < self.shortest);
            let mut wall = Some(wall);
            for three in stops.windows(3) {
                let (at, room) = (three[1], (three[1] - three[0]).min(three[2] - three[1]));
                let value = |step: f64| {
                    let [x, y] = curve.at(at + step);
                    datum.expression.eval(x, y)
                };
                let kind = Break::of(value, room);
                let is_on_wall = (from.min(to) - self.shortest..from.max(to) + self.shortest).contains(&at);
                if kind != Break::Smooth && is_on_wall {
                    let vertex = wall.and_then(|wall| self.pin(wall, at));
                    is_complete &= vertex.is_some();
                    pinned.extend(vertex.map(|vertex| (vertex, kind)));
                    wall = vertex.and_then(|vertex| self.wall_after(vertex, wall?, at));
                }
            }
        }
        (pinned, is_complete)
    }

    fn pin(&mut self, wall: WallId, at: f64) -> Option<VertexId> {
        let (ends, span) = (self.ends(self.half_of(wall)?), self[wall].span);
        let mut vertex = None;
        for (end, gap) in ends.into_iter().zip(span.map(|s| (s - at).abs())) {
            if gap <= 2.0 * self.shortest {
                vertex = Some(end);
            } else if gap < CROWDED * (span[1] - span[0]).abs() {
                self.release(end);
            }
        }
        let vertex = vertex.or_else(|| self.split(wall, at, Role::Corner))?;
        self[vertex].role = Role::Corner;
        Some(vertex)
    }

    /// The wall of the same contour that goes on from a vertex at `at` to greater parameters.
    fn wall_after(&self, vertex: VertexId, old: WallId, at: f64) -> Option<WallId> {
        let around = self.fan(vertex).into_iter().flat_map(|spoke| [spoke, spoke.previous()]);
        around.filter_map(|side| self[side].wall).find(|&wall| {
            self[wall].contour == self[old].contour
                && self[wall].span.iter().any(|&s| s > at + 2.0 * self.shortest)
        })
    }
}

/// Adds the parameters at which a switch changes its sign. Returns whether that is surely all of them.
fn zeros(curve: &SmoothCurve, span: [f64; 2], switch: &Expression, found: &mut Vec<f64>) -> bool {
    let may_cross = |&[from, to]: &[f64; 2]| {
        let [a, middle, b] = [from, 0.5 * (from + to), to].map(|s| curve.at(s));
        let [low, high] = switch.enclosure(bounds(&[a, b, between(between(a, b, 0.5), middle, 2.0)]));
        low <= 0.0 && high >= 0.0 && low < high
    };
    let mut spans = vec![span];
    for _ in 0..HALVINGS {
        if spans.len() <= MOST_SPANS {
            let halves = |[from, to]: [f64; 2]| [[from, 0.5 * (from + to)], [0.5 * (from + to), to]];
            spans = spans.into_iter().flat_map(halves).filter(may_cross).collect();
        }
    }
    let sign = |s: f64| {
        let [x, y] = curve.at(s);
        switch.eval(x, y).partial_cmp(&0.0)
    };
    // A switch that vanishes all along the wall has nothing but noise for its sign.
    let is_clear = spans.len() <= MOST_SPANS;
    for span in spans.into_iter().filter(|&[from, to]| is_clear && sign(from) != sign(to)) {
        found.push(bisect(span, |s| sign(s) != sign(span[0])));
    }
    is_clear
}
