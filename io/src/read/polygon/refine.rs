//! Delaunay refinement (Ruppert's, with Üngör's off-centres) of the faces that are inside.
//!
//! spade's own refinement takes every closed ring for a hole or none, and moves points off
//! axis-parallel edges, so only its triangulation is used.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::PI;

use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{HasPosition, Triangulation};

use super::canvas::{Canvas, Edge, Vertex, apex, ends, fill_left_of, line};
use super::graph::Graph;
use super::zones::Slits;
use crate::geometry::{Point, angle, between, cross, distance, dot, foot, least_height, minus, undirected};
use crate::read::warning::Warning;

const DEGREE: f64 = PI / 180.0;
/// Refinement may not end for angles much over 30 degrees.
const LEAST_ANGLE: f64 = 28.0 * DEGREE;
/// What a triangle with two least angles has.
const GREATEST_ANGLE: f64 = PI - 2.0 * LEAST_ANGLE;
/// Edges that meet at less than this would make each other split for ever if cut in the middle.
const SHARP_ANGLE: f64 = 60.0 * DEGREE;
/// In a spike, triangles need only this share of the spike's own angle.
const SPIKE_SHARE: f64 = 0.45;

/// How many points may be added: so many, and so many more for each vertex of the outline.
const BASE_BUDGET: usize = 30_000;
const BUDGET_PER_VERTEX: usize = 6;
/// Obtuse triangles are worth so many times more points than thin ones.
const OBTUSE_BUDGET_FACTOR: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    WellShaped,
    /// Thin triangles cost iterations; obtuse ones cost accuracy.
    NotObtuse,
}

enum Step {
    Insert(Point),
    /// A constraint, and how far along it.
    Split(FixedDirectedEdgeHandle, f64),
}

struct Refiner<'a> {
    canvas: Canvas,
    graph: &'a Graph,
    goal: Goal,
    /// For each vertex of the graph, whether two pieces meet there at a sharp angle.
    is_sharp: Vec<bool>,
    /// The shortest edges of poor faces, shortest first, as the bits of their length. Working
    /// outwards from the small details gives the smallest meshes.
    queue: BinaryHeap<Reverse<(u64, FixedDirectedEdgeHandle)>>,
}

pub(super) fn refine(canvas: Canvas, graph: &Graph, warnings: &mut Vec<Warning>) -> Canvas {
    let mut refiner = Refiner::new(canvas.clone(), graph, Goal::WellShaped);
    if !refiner.run() {
        warnings.push(Warning::ThinTriangles);
        refiner = Refiner::new(canvas, graph, Goal::NotObtuse);
        refiner.run();
    }
    refiner.canvas
}

/// A straight crack between two tips needs a node in its middle to open at.
pub(super) fn open_slits(canvas: &mut Canvas, graph: &Graph, slits: &Slits) {
    for (_, piece) in graph.pieces.iter().enumerate().filter(|(index, _)| slits.contains(index)) {
        let [from, to] = piece.ends.map(FixedVertexHandle::from_index);
        if let (Some(edge), Some(0.0)) = (canvas.cdt.get_edge_from_neighbors(from, to), graph.turn(piece)) {
            canvas.split(edge.fix(), 0.5, 0.0);
        }
    }
}

impl<'a> Refiner<'a> {
    fn new(canvas: Canvas, graph: &'a Graph, goal: Goal) -> Self {
        let is_sharp = (canvas.cdt.vertices().take(graph.vertices.len()))
            .map(|vertex| {
                let walls: Vec<_> = vertex.out_edges().filter(|edge| edge.is_constraint_edge()).collect();
                (0..walls.len()).any(|k| {
                    let (wall, next) = (walls[k], walls[(k + 1) % walls.len()]);
                    let ([tip, a], [_, b]) = (line(wall), line(next));
                    fill_left_of(wall).is_inside()
                        && cross(minus(a, tip), minus(b, tip)) > 0.0
                        && angle(tip, a, b) < SHARP_ANGLE
                })
            })
            .collect();
        let queue = BinaryHeap::new();
        Self { canvas, graph, goal, is_sharp, queue }
    }

    /// Returns whether the goal was reached within the budget.
    fn run(&mut self) -> bool {
        let faces = self.canvas.cdt.inner_faces();
        self.queue = faces.filter_map(|face| self.entry(face.adjacent_edge())).collect();
        let mut budget = BASE_BUDGET + BUDGET_PER_VERTEX * self.graph.vertices.len();
        if self.goal == Goal::NotObtuse {
            budget *= OBTUSE_BUDGET_FACTOR;
        }
        while let Some(entry @ Reverse((_, handle))) = self.queue.pop() {
            let base = self.canvas.cdt.directed_edge(handle);
            // The face may have changed since it was queued; what replaced it is queued too.
            if self.entry(base) != Some(entry) {
                continue;
            } else if budget == 0 {
                return false;
            }
            let added = match self.step(base) {
                Some(Step::Insert(point)) => self.canvas.insert(point, handle),
                Some(Step::Split(edge, fraction)) => self.canvas.split(edge, fraction, self.graph.tolerance),
                None => None,
            };
            if let Some(vertex) = added {
                budget -= 1;
                let fan = self.canvas.cdt.vertex(vertex).out_edges();
                let poor: Vec<_> = fan.filter_map(|edge| self.entry(edge)).collect();
                self.queue.extend(poor);
                self.queue.push(entry);
            }
        }
        true
    }

    /// The queue's entry for the face on the left of `edge`, if the face needs work.
    fn entry(&self, edge: Edge) -> Option<Reverse<(u64, FixedDirectedEdgeHandle)>> {
        if !fill_left_of(edge).is_inside() {
            return None;
        }
        let [shortest, _, longest] = by_length(edge);
        let is_poor = opposite_angle(longest) > GREATEST_ANGLE
            || self.goal == Goal::WellShaped && self.is_too_thin(shortest);
        is_poor.then(|| Reverse((length(shortest).to_bits(), shortest.fix())))
    }

    fn is_too_thin(&self, shortest: Edge) -> bool {
        let least = opposite_angle(shortest);
        least < LEAST_ANGLE && self.spike_angle(shortest).is_none_or(|spike| least < SPIKE_SHARE * spike)
    }

    /// The angle of the spike that the face lies in, if it is one that no good triangle fits.
    fn spike_angle(&self, edge: Edge) -> Option<f64> {
        [edge, edge.next(), edge.prev()].into_iter().find_map(|side| {
            let [a, b] = self.graph.pieces[self.canvas.piece_of(side)?].ends;
            let across = side.next().to();
            [[a, b], [b, a]].into_iter().find_map(|[tip, end]| {
                let other = match across.data().piece {
                    Some(piece) => piece,
                    None => *self.graph.piece_between.get(&undirected([tip, across.index()]))?,
                };
                if !self.graph.pieces[other].ends.contains(&tip) {
                    return None;
                }
                let [tip, end] = self.graph.positions([tip, end]);
                Some(angle(tip, end, across.data().point)).filter(|&spike| spike < LEAST_ANGLE)
            })
        })
    }

    fn step(&self, base: Edge) -> Option<Step> {
        let [_, _, longest] = by_length(base);
        let may_stay_thin = self.goal == Goal::NotObtuse || self.spike_angle(base).is_some();
        if may_stay_thin && longest.is_constraint_edge() && opposite_angle(longest) > GREATEST_ANGLE {
            // Two right triangles, which call for no further point on the opposite wall.
            return Some(Step::Split(longest.fix(), foot(line(longest), apex(longest))));
        }
        self.step_towards(self.off_centre(base), base)
    }

    /// The circumcentre, or a point nearer the shortest edge that makes a just good enough triangle.
    fn off_centre(&self, base: Edge) -> Point {
        let [a, b] = line(base);
        let (to_a, to_b) = (minus(a, apex(base)), minus(b, apex(base)));
        let to_centre = 0.5 * dot(to_a, to_b) / cross(to_a, to_b);
        let height = match self.goal {
            Goal::WellShaped => to_centre.min(0.475 / (0.5 * LEAST_ANGLE).tan()),
            Goal::NotObtuse => to_centre,
        };
        let (middle, along) = (between(a, b, 0.5), minus(b, a));
        [middle[0] - height * along[1], middle[1] + height * along[0]]
    }

    /// Inserts `point`, unless it lies behind or too near a constraint, which is then split.
    fn step_towards(&self, point: Point, base: Edge) -> Option<Step> {
        let position = Vertex { point, piece: None }.position();
        let mut is_roomy = true;
        let mut rim = vec![base, base.next(), base.prev()];
        // The faces that the point would replace form a tree; the bound guards against rounding.
        for _ in 0..self.canvas.cdt.num_directed_edges() {
            let Some(edge) = rim.pop() else {
                return is_roomy.then_some(Step::Insert(point));
            };
            let [a, b] = line(edge);
            let is_behind = !edge.side_query(position).is_on_left_side();
            let beyond = edge.rev();
            if edge.is_constraint_edge() {
                if is_behind || dot(minus(a, point), minus(b, point)) < 0.0 {
                    return Some(Step::Split(edge.fix(), self.split_fraction(edge)));
                }
            } else if is_behind || is_in_circle([b, a, apex(beyond)], point) {
                rim.extend([beyond.next(), beyond.prev()]);
                continue;
            }
            is_roomy &= least_height([a, b, point]) > self.graph.tolerance;
        }
        None
    }

    /// The middle, or beside a sharp vertex a power of two away from it, so that the points on
    /// its two walls come to face each other.
    fn split_fraction(&self, edge: Edge) -> f64 {
        let length = length(edge);
        let shell = (length / 1.5).log2().floor().exp2() / length;
        match ends(edge).map(|end| self.is_sharp.get(end) == Some(&true)) {
            [true, _] => shell,
            [false, true] => 1.0 - shell,
            [false, false] => 0.5,
        }
    }
}

fn length(edge: Edge) -> f64 {
    let [a, b] = line(edge);
    distance(a, b)
}

/// The sides of the face on the edge's left, shortest first, whichever side is given.
fn by_length(edge: Edge<'_>) -> [Edge<'_>; 3] {
    let mut sides = [edge, edge.next(), edge.prev()].map(|side| (length(side), side));
    sides.sort_by_key(|&(length, side)| (length.to_bits(), side.index()));
    sides.map(|(_, side)| side)
}

fn opposite_angle(edge: Edge) -> f64 {
    let [a, b] = line(edge);
    angle(apex(edge), a, b)
}

fn is_in_circle(anticlockwise: [Point; 3], point: Point) -> bool {
    let [a, b, c] = anticlockwise.map(|corner| minus(corner, point));
    dot(a, a) * cross(b, c) + dot(b, b) * cross(c, a) + dot(c, c) * cross(a, b) > 0.0
}
