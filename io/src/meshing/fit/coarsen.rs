//! Removes all the nodes that the geometry does not need.
//!
//! A curve keeps nodes where its direction is a multiple of a fixed angle, so the nodes of
//! parallel curves face each other, wherever the user's mesh had them.

use super::mesh::{ContourId, Mesh, Role, VertexId, WallId};
use crate::geometry::turn;
use crate::model::SmoothCurve;

/// The angle through which a curve turns from one node to the next.
const NODE_TURN: f64 = std::f64::consts::PI / 6.0;
/// An edge may stray from its spline by this share of its length, or by a part of the spline's doubt.
const STRAY: f64 = 1e-9;
const STRAY_OF_DOUBT: f64 = 0.1;
/// A node this close to a station, as a share of its edge, serves as the station.
const NEAR_ENOUGH: f64 = 1e-3;

impl Mesh {
    /// Contours before `first_new` have been given their stations already.
    pub(super) fn coarsen(&mut self, first_new: ContourId) {
        let mut stations: Vec<_> = (0..)
            .zip(&self.contours)
            .map(|(index, contour)| {
                if index < first_new.0 || contour.curve.is_straight() {
                    Vec::new()
                } else {
                    stations(&contour.curve)
                }
            })
            .collect();
        // Where the user's nodes stay, more would only crowd them.
        for wall in self.wall_ids() {
            let (contour, span) = (self[wall].contour, self[wall].span);
            let is_inner = |at: f64| 0.0 < at && at < self.curve(wall).length();
            let ends = self.half_of(wall).map(|half| self.ends(half)).into_iter().flatten();
            if ends.zip(span).any(|(end, at)| self[end].role > Role::Loose && is_inner(at)) {
                stations[contour.0 as usize].clear();
            }
        }
        while stations.iter().any(|left| !left.is_empty()) {
            let mut is_stuck = true;
            for wall in self.wall_ids() {
                is_stuck &= !self.place_station(wall, &mut stations[self[wall].contour.0 as usize]);
            }
            if is_stuck {
                break;
            }
        }
        self.remove_loose_vertices();
    }

    /// Takes one of the stations that lie on a wall off the list, and makes it a vertex.
    fn place_station(&mut self, wall: WallId, stations: &mut Vec<f64>) -> bool {
        let (Some(half), [from, to]) = (self.half_of(wall), self[wall].span) else { return false };
        let tolerance = NEAR_ENOUGH * (to - from).abs();
        let [first, end] = [from.min(to) - tolerance, from.max(to) + tolerance]
            .map(|s| stations.partition_point(|&at| at < s));
        if first == end {
            return false;
        }
        let at = stations.remove((first + end) / 2);
        let ends = self.ends(half);
        let near =
            ends.into_iter().zip([from, to]).find(|&(_, s)| (s - at).abs() <= tolerance).map(|(end, _)| end);
        let vertex = near.or_else(|| self.split(wall, at, Role::Kept));
        for vertex in vertex.map_or(ends, |vertex| [vertex; 2]) {
            self[vertex].role = self[vertex].role.max(Role::Kept);
        }
        true
    }

    /// Each pass spares the neighbours of what it removes, so that no vertex gathers many edges.
    pub(super) fn remove_loose_vertices(&mut self) {
        let mut loose: Vec<VertexId> =
            self.vertex_ids().filter(|&vertex| self[vertex].role == Role::Loose).collect();
        let mut spared_in = vec![0; self.vertices.len()];
        for pass in 1.. {
            let count = loose.len();
            loose.retain(|&vertex| {
                if spared_in[vertex.0 as usize] == pass {
                    return true;
                }
                let fan = self.fan(vertex);
                let neighbours: Vec<_> = fan.iter().flat_map(|half| self.ends(half.next())).collect();
                let is_removed = fan.len() <= 4 + 4 * pass && self.remove(vertex);
                if is_removed {
                    neighbours.iter().for_each(|other| spared_in[other.0 as usize] = pass);
                }
                !is_removed
            });
            if loose.is_empty() || loose.len() == count && pass > 50 {
                break;
            }
        }
    }
}

/// The parameters, in order, at which a curved curve needs nodes.
fn stations(curve: &SmoothCurve) -> Vec<f64> {
    // The direction, unwrapped, at the knots and between them.
    let halves = curve.knots().windows(2).flat_map(|span| [0.5 * (span[0] + span[1]), span[1]]);
    let mut directions = vec![(0.0, turn([1.0, 0.0], curve.tangent(0.0)))];
    for s in halves {
        let (before, direction) = directions[directions.len() - 1];
        directions.push((s, direction + turn(curve.tangent(before), curve.tangent(s))));
    }
    let mut marks = vec![directions[0]];
    for pair in directions.windows(2) {
        let [(from, start), (to, end)] = [pair[0], pair[1]];
        let [low, high] =
            [start.min(end), start.max(end)].map(|direction| (direction / NODE_TURN).ceil() as i64);
        for k in 0..high - low {
            let direction = NODE_TURN * (if start < end { low + k } else { high - 1 - k }) as f64;
            if (direction - marks[marks.len() - 1].1).abs() > 0.4 * NODE_TURN {
                let is_past =
                    |s| (start + turn(curve.tangent(from), curve.tangent(s)) > direction) == (start < end);
                let on_circle = from + (to - from) * (direction - start) / (end - start);
                marks.push((
                    if curve.is_spline() { bisect([from, to], is_past) } else { on_circle },
                    direction,
                ));
            }
        }
    }
    let last = directions[directions.len() - 1];
    if marks.len() > 1 && (last.1 - marks[marks.len() - 1].1).abs() < 0.4 * NODE_TURN {
        marks.pop();
    }
    marks.push(last);

    let mut stations = Vec::new();
    let mut open: Vec<_> = marks.windows(2).rev().map(|pair| ([pair[0].0, pair[1].0], 0)).collect();
    while let Some((span @ [from, to], depth)) = open.pop() {
        let (segment, stray) = curve.approximate(span);
        let is_close = stray <= (STRAY * (to - from)).max(STRAY_OF_DOUBT * segment.doubt.abs());
        let knots_inside = span.map(|s| curve.knots().partition_point(|&knot| knot < s));
        if is_close || knots_inside[1] <= knots_inside[0] + 1 || depth > 20 {
            stations.push(to);
        } else {
            let middle = 0.5 * (from + to);
            open.extend([([middle, to], depth + 1), ([from, middle], depth + 1)]);
        }
    }
    stations.pop();
    stations
}

/// The place in `span` from which on `is_past` holds, to the last digit.
pub(super) fn bisect([mut before, mut past]: [f64; 2], is_past: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = 0.5 * (before + past);
        if is_past(middle) { past = middle } else { before = middle }
    }
    past
}
