//! Lays walls along the curves on which a source steps or kinks, so that it is smooth on each triangle.
//!
//! The mesh is refined until a switch of the source is nearly linear wherever it has a zero, and its
//! edges are cut there. The cuts become contours, and coarsening then clears the slivers away.

use super::coarsen::bisect;
use super::data::Datum;
use super::mesh::{Contour, ContourId, Half, Mesh, Role, VertexId, WallId};
use super::refine::Quality;
use super::sampling::{SAMPLES, Samples};
use super::steps::Break;
use crate::expression::Expression;
use crate::geometry::{
    Point, between, common_curvature, distance, dot, least_height, left_of, minus, moved, norm, times, unit,
};
use crate::model::{Segment, SmoothCurve, paths};
use hashbrown::{HashMap, HashSet};
use std::sync::Arc;

/// A switch is nearly linear on a triangle if a plane misses it by less than this share of its variation.
const NEARLY_LINEAR: f64 = 0.06;
/// A switch that takes more vertices or rounds than this has zeros that cross, or fill an area.
const MOST_VERTICES: usize = 10_000;
const MOST_ROUNDS: usize = 80;

impl Mesh {
    /// The mesh with a source's breaks as walls; `None` if they cannot all be traced.
    pub(super) fn cut_along(&self, datum: &Datum<'_>, switches: &[Expression]) -> Option<Self> {
        let mut mesh = self.clone();
        let mut junctions = Vec::new();
        let removed = |mesh: &Self| mesh.vertices.len() - mesh.vertex_ids().count();
        for switch in switches {
            let first_new = ContourId(mesh.contours.len() as u32);
            mesh.straighten_zeros(datum, switch)?;
            let cuts = mesh.cut_edges(datum, switch)?;
            mesh.add_contours(&cuts, switch, &mut junctions)?;
            mesh.make_delaunay(mesh.triangles().flat_map(Half::sides).collect());
            mesh.coarsen(first_new);
            // Tracing makes a thousand vertices for a few that stay, and only those spend the budget.
            mesh.most_vertices = self.most_vertices + removed(&mesh).saturating_sub(removed(self));
        }
        mesh.drop_smooth_contours(datum.expression, ContourId(self.contours.len() as u32), &junctions);
        Some(mesh)
    }

    fn straighten_zeros(&mut self, datum: &Datum<'_>, switch: &Expression) -> Option<()> {
        let (mut is_simple, most) = (HashSet::new(), self.vertices.len() + MOST_VERTICES);
        self.refine(Quality::Sound, 0);
        for _ in 0..MOST_ROUNDS {
            let first_new = self.vertices.len();
            let mut is_done = true;
            for triangle in Vec::from_iter(self.triangles()) {
                if !self.is_alive(triangle)
                    || !self.is_within(triangle, datum.support)
                    || is_simple.contains(&self.corner_ids(triangle))
                {
                    continue;
                } else if self.has_simple_zeros(triangle, switch) {
                    is_simple.insert(self.corner_ids(triangle));
                } else {
                    is_done = false;
                    self.take(self.step_into(triangle));
                }
            }
            if self.vertices.len() == first_new || self.vertices.len() > most {
                return is_done.then_some(());
            }
            self.refine(Quality::WellShaped, first_new);
        }
        None
    }

    fn has_simple_zeros(&self, triangle: Half, switch: &Expression) -> bool {
        let element = self.triangle_element(triangle);
        let samples = Samples::of(switch, &SAMPLES.map(|place| element.at(place)));
        let [least, most] = samples.range();
        if least < 0.0 && most > 0.0 {
            let is_seen =
                [-1.0, 1.0].iter().all(|sign| samples.0[..3].iter().any(|value| sign * value > 0.0));
            // A curve that only grazes a triangle needs no cut there, unless it might leave through a wall.
            let is_walled = triangle.sides().iter().any(|&side| self.is_wall(side));
            return samples.misfit(Samples::linear) <= NEARLY_LINEAR * samples.spread()
                && (is_seen || !is_walled);
        }
        let sign = if most > 0.0 { -1.0 } else { 1.0 };
        samples.level_place().is_none_or(|place| sign * element.value(switch, place) <= 0.0)
            && element.maximum(switch, switch, sign, 0.0).is_none()
    }

    /// Cuts each edge on which the switch changes its sign. Returns the edges that then join its zeros.
    fn cut_edges(&mut self, datum: &Datum<'_>, switch: &Expression) -> Option<Vec<Half>> {
        let shortest = self.shortest;
        let side_of = |point: Point| match value_and_slope(switch, point) {
            (value, slope) if value.abs() <= 4.0 * shortest * norm(slope) => 0,
            (value, _) => value.signum() as i8,
        };
        let mut signs: Vec<_> =
            self.vertices.iter().map(|vertex| vertex.out.map_or(0, |_| side_of(vertex.point))).collect();
        let mut open: Vec<_> = self.triangles().flat_map(Half::sides).collect();
        while let Some(half) = open.pop() {
            let ends = self.ends(half);
            let [from, to] = ends.map(|end| signs[end.0 as usize]);
            if from * to >= 0 || !self.is_within(half, datum.support) {
                continue;
            }
            let segment = self.wall_segment(half);
            let is_past = |t: f64| {
                let [x, y] = segment.at(t);
                switch.eval(x, y) * f64::from(to) > 0.0
            };
            let vertex = self.cut(half, bisect([0.0, 1.0], is_past))?;
            signs.push(0);
            ends.into_iter().for_each(|end| self.release(end));
            open.extend(self.fan(vertex).into_iter().map(Half::next));
        }
        let sign = |half: Half| signs[self[half].from.0 as usize];
        let parts_signs = |&half: &Half| {
            let is_level = !self.is_wall(half) && sign(half) == 0 && sign(half.next()) == 0;
            is_level
                && sign(half.previous()) > 0
                && self[half].twin.is_some_and(|twin| sign(twin.previous()) <= 0)
        };
        let within = self.triangles().filter(|&triangle| self.is_within(triangle, datum.support));
        Some(within.flat_map(Half::sides).filter(parts_signs).collect())
    }

    /// Makes walls of the cuts. The vertices that are held at their ends are added to `junctions`.
    fn add_contours(
        &mut self,
        cuts: &[Half],
        switch: &Expression,
        junctions: &mut Vec<(VertexId, Role)>,
    ) -> Option<()> {
        let edges: Vec<_> = cuts.iter().map(|&half| self.ends(half).map(|end| end.0)).collect();
        let is_free = |node: u32| {
            self[VertexId(node)].role < Role::Kept
                && !self.fan(VertexId(node)).iter().any(|&spoke| self.is_wall(spoke))
        };
        for path in paths(&edges, |node, _| is_free(node)) {
            let points: Vec<_> = path.nodes.iter().map(|&node| self[VertexId(node)].point).collect();
            let curve = SmoothCurve::new(segments_on(switch, &points)?);
            let contour = ContourId(self.contours.len() as u32);
            let shared = Arc::new(Contour { curve, groups: Vec::new() });
            self.contours.push(Arc::clone(&shared));
            for ((&edge, [from, _]), span) in
                path.edges.iter().zip(path.steps()).zip(shared.curve.knots().windows(2))
            {
                let is_forward = edges[edge][0] == from;
                self.raise_wall(
                    cuts[edge],
                    contour,
                    if is_forward { [span[0], span[1]] } else { [span[1], span[0]] },
                );
            }
            path.nodes.iter().for_each(|&node| self.release(VertexId(node)));
            let [first, last] = path.ends().map(VertexId);
            for end in [first, last] {
                // A curve that ends in the open was not traced in full.
                let fan = self.fan(end);
                let walls = fan.iter().filter(|&&spoke| self.is_wall(spoke)).count();
                if walls < 2 && self[fan[0]].twin.is_some() && self[end].role < Role::Kept {
                    return None;
                }
                junctions.push((end, self[end].role));
                self[end].role = self[end].role.max(if first == last { Role::Kept } else { Role::Corner });
            }
        }
        Some(())
    }

    /// Where the source does not use a switch, as in the other branch of an `if`, its walls go again.
    fn drop_smooth_contours(
        &mut self,
        source: &Expression,
        first_new: ContourId,
        junctions: &[(VertexId, Role)],
    ) {
        let mut by_contour = HashMap::<u32, (bool, Vec<Half>)>::new();
        for wall in self.wall_ids().into_iter().filter(|&wall| self[wall].contour.0 >= first_new.0) {
            let (Some(half), [from, to], curve) = (self.half_of(wall), self[wall].span, self.curve(wall))
            else {
                continue;
            };
            let room = least_height(self.corners(half))
                .min(least_height(self.corners(self[half].twin.unwrap_or(half))));
            let breaks = |share: f64| {
                let s = from + share * (to - from);
                let across = |step: f64| {
                    let [x, y] = moved(curve.at(s), left_of(curve.tangent(s)), step);
                    source.eval(x, y)
                };
                Break::of(across, room) != Break::Smooth
            };
            let (is_needed, halves) = by_contour.entry(self[wall].contour.0).or_default();
            *is_needed |= [0.13, 0.47, 0.83].into_iter().any(breaks);
            halves.push(half);
        }
        let mut dropped: Vec<_> =
            by_contour.into_values().filter(|contour| !contour.0).flat_map(|contour| contour.1).collect();
        dropped.sort_unstable();
        dropped.iter().for_each(|&half| self.lower_wall(half));
        let mut role_before = HashMap::new();
        junctions.iter().for_each(|&(vertex, role)| _ = role_before.entry(vertex).or_insert(role));
        for vertex in Vec::from_iter(dropped.iter().flat_map(|&half| self.ends(half))) {
            let fan = self.fan(vertex);
            let walls = Vec::from_iter(
                fan.iter().flat_map(|&spoke| [spoke, spoke.previous()]).filter_map(|side| self[side].wall),
            );
            let is_inside = |&wall: &WallId| {
                self[self[wall].contour].curve.is_straight() && self[wall].contour == self[walls[0]].contour
            };
            if walls.iter().all(is_inside)
                && (walls.is_empty() || self.sectors(&fan).count() * 2 == walls.len())
            {
                self[vertex].role = role_before.get(&vertex).copied().unwrap_or(Role::Loose);
            }
        }
        self.make_delaunay(dropped);
        self.remove_loose_vertices();
    }
}

fn value_and_slope(f: &Expression, [x, y]: Point) -> (f64, Point) {
    let [mut value, mut by_x, mut by_y] = [[0.0]; 3];
    f.eval_with_gradient_many(&[x], &[y], &mut value, &mut by_x, &mut by_y);
    (value[0], [by_x[0], by_y[0]])
}

/// The curve on which a switch vanishes, between points of it that are close together.
fn segments_on(switch: &Expression, points: &[Point]) -> Option<Vec<Segment>> {
    let lines = || points.windows(2).map(|pair| [pair[0], pair[1]]);
    // Newton's method, at right angles to the chord.
    let on_curve = |[a, b]: [Point; 2], t: f64| {
        let normal = left_of(minus(b, a));
        (0..8).fold(between(a, b, t), |point, _| match value_and_slope(switch, point) {
            (0.0, _) => point,
            (value, slope) => moved(point, normal, -value / dot(slope, normal)),
        })
    };
    let is_close =
        |line @ [a, b]: [Point; 2]| distance(on_curve(line, 0.5), between(a, b, 0.5)) <= 0.2 * distance(a, b);
    if !lines().all(is_close) {
        return None;
    }
    let mut samples = vec![points[0]];
    samples.extend(
        lines().flat_map(|line| [on_curve(line, 0.31), on_curve(line, 0.59), on_curve(line, 0.83), line[1]]),
    );
    if let Some(curvature) = common_curvature(&samples, 1e-12) {
        return Some(lines().map(|line| Segment::on_circle(line, curvature)).collect());
    }
    let bezier = |line @ [a, b]: [Point; 2]| {
        let chord = minus(b, a);
        // Just inside the edge, since the switch may kink at its end.
        let tangent = |t: f64| unit(left_of(value_and_slope(switch, on_curve(line, t)).1));
        let velocities = [1e-9, 1.0 - 1e-9]
            .map(tangent)
            .map(|tangent| times(dot(chord, chord) / dot(tangent, chord), tangent));
        let segment = Segment::through(line, velocities, |t| on_curve(line, t)).evened();
        velocities.as_flattened().iter().all(|part| part.is_finite()).then_some(segment)
    };
    lines().map(bezier).collect()
}
