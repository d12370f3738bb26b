//! A constrained Delaunay triangulation of a box round the outline, with a fill on every face.

use hashbrown::HashMap;
use spade::handles::{DirectedEdgeHandle, FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{
    CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation, mitigate_underflow,
};

use super::LONG_OUTLINE;
use super::graph::{Graph, Piece};
use crate::geometry::{
    Point, Spot, between, bounds, cross, distance, least_height, minus, moved, undirected,
};
use crate::read::cause::Cause;
use crate::read::{ReadError, Result};

type Cdt = ConstrainedDelaunayTriangulation<Vertex, (), (), Fill>;
pub(super) type Edge<'a> = DirectedEdgeHandle<'a, Vertex, (), CdtEdge<()>, Fill>;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub(super) point: Point,
    /// The piece that an added vertex lies on.
    pub(super) piece: Option<usize>,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        mitigate_underflow(self.point.into())
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Fill {
    #[default]
    Outside,
    Hole,
    /// With its region, if it has one.
    Inside(Option<i64>),
}

impl Fill {
    pub(super) fn is_inside(self) -> bool {
        matches!(self, Self::Inside(_))
    }
}

/// The graph's vertices keep their indices. The four corners of the box follow them.
#[derive(Clone)]
pub(super) struct Canvas {
    pub(super) cdt: Cdt,
    /// The piece that each constraint is a part of, by its `undirected` ends.
    pieces: HashMap<[usize; 2], usize>,
}

pub(super) fn ends(edge: Edge) -> [usize; 2] {
    edge.vertices().map(|vertex| vertex.index())
}

pub(super) fn line(edge: Edge) -> [Point; 2] {
    edge.vertices().map(|vertex| vertex.data().point)
}

/// The corner of the face on the edge's left that is not on the edge.
pub(super) fn apex(edge: Edge) -> Point {
    edge.next().to().data().point
}

pub(super) fn fill_left_of(edge: Edge) -> Fill {
    *edge.face().data()
}

impl Canvas {
    pub(super) fn of(graph: &Graph) -> Result<Self> {
        // The box keeps the outline off the convex hull, so every constraint has two faces.
        let [low, high] = bounds(&graph.vertices);
        let margin = distance(low, high) + 1e3 * graph.tolerance;
        let ([left, bottom], [right, top]) = (low.map(|v| v - margin), high.map(|v| v + margin));
        let mut points =
            [&graph.vertices[..], &[[left, bottom], [right, bottom], [right, top], [left, top]]].concat();
        if graph.vertices.len() > LONG_OUTLINE {
            // spade works outward from the mean, and takes quadratic time while all it has met lie on a line.
            let share = (points.len() as f64).recip();
            let mean = points.iter().fold(low, |mean, &point| moved(mean, minus(point, low), share));
            points.push(moved(mean, [0.000_618, 0.000_786], margin));
        }
        let vertices: Vec<_> = points.into_iter().map(|point| Vertex { point, piece: None }).collect();
        let count = vertices.len();
        let cdt = (Cdt::bulk_load_cdt(vertices, Vec::new()).ok())
            .filter(|cdt| cdt.num_vertices() == count)
            .ok_or(Cause::TinyPolygon)?;

        let pieces = graph.piece_between.clone();
        let mut canvas = Self { cdt, pieces };
        for piece in &graph.pieces {
            let [from, to] = piece.ends.map(FixedVertexHandle::from_index);
            if canvas.cdt.try_add_constraint(from, to).len() != 1 {
                return Err(canvas.obstacle(graph, piece));
            }
        }
        Ok(canvas)
    }

    /// Why a piece cannot be an edge.
    fn obstacle(&self, graph: &Graph, piece: &Piece) -> ReadError {
        let [from, to] = piece.ends.map(FixedVertexHandle::from_index);
        let [a, b] = graph.positions(piece.ends);
        let crossed = self.cdt.get_conflicting_edges_between_vertices(from, to).next();
        let cause = match crossed.and_then(|edge| self.piece_of(edge)) {
            Some(other) => {
                let other = &graph.pieces[other];
                let [c, d] = graph.positions(other.ends);
                let fraction = cross(minus(c, a), minus(d, c)) / cross(minus(b, a), minus(d, c));
                Cause::Crossing { spot: Spot::Flat(between(a, b, fraction)), other: graph.place(other) }
            }
            None => Cause::TooFine(Spot::Flat(a)),
        };
        cause.at(graph.place(piece))
    }

    pub(super) fn piece_of(&self, edge: Edge) -> Option<usize> {
        if !edge.is_constraint_edge() {
            return None;
        }
        self.pieces.get(&undirected(ends(edge))).copied()
    }

    /// Adds a point that can be seen from the face on the left of `near`.
    pub(super) fn insert(
        &mut self,
        point: Point,
        near: FixedDirectedEdgeHandle,
    ) -> Option<FixedVertexHandle> {
        let near = self.cdt.directed_edge(near);
        let (fill, hint) = (fill_left_of(near), near.from().fix());
        let vertex = self.add_vertex(Vertex { point, piece: None }, hint)?;
        self.fill_fan(vertex, |_| fill);
        Some(vertex)
    }

    /// Cuts a constraint in two, unless a face beside it would become thinner than `least`.
    pub(super) fn split(
        &mut self,
        edge: FixedDirectedEdgeHandle,
        fraction: f64,
        least: f64,
    ) -> Option<FixedVertexHandle> {
        let edge = self.cdt.directed_edge(edge);
        let [a, b] = line(edge);
        let point = between(a, b, fraction);
        let is_roomy = |apex| [a, b].into_iter().all(|end| least_height([point, end, apex]) > least);
        if !is_roomy(apex(edge)) || !is_roomy(apex(edge.rev())) {
            return None;
        }
        let piece = self.piece_of(edge)?;
        let (left, right) = (fill_left_of(edge), fill_left_of(edge.rev()));
        let [from, to] = edge.vertices().map(|vertex| vertex.fix());

        let vertex = self.add_vertex(Vertex { point, piece: Some(piece) }, from)?;
        self.pieces.remove(&undirected([from.index(), to.index()]));
        for end in [from, to] {
            self.cdt.try_add_constraint(vertex, end);
            self.pieces.insert(undirected([vertex.index(), end.index()]), piece);
        }
        // Rounded off a slanted line, the point has landed beside the old constraint.
        if let Some(old) = self.cdt.get_edge_from_neighbors(from, to) {
            self.cdt.remove_constraint_edge(old.as_undirected().fix());
        }

        let mut turns = self.cdt.vertex(vertex).out_edges().map(|edge| edge.to().fix());
        let mut is_left = turns.find(|&end| end == from || end == to) == Some(from);
        self.fill_fan(vertex, |end| {
            is_left = end == to || is_left && end != from;
            if is_left { left } else { right }
        });
        Some(vertex)
    }

    fn add_vertex(&mut self, vertex: Vertex, hint: FixedVertexHandle) -> Option<FixedVertexHandle> {
        let count = self.cdt.num_vertices();
        (self.cdt.insert_with_hint(vertex, hint).ok()).filter(|handle| handle.index() == count)
    }

    /// An insertion changes only the faces round the new vertex. `fill` is asked for each in
    /// anticlockwise order, with the far end of the edge that has the face on its left.
    fn fill_fan(&mut self, vertex: FixedVertexHandle, mut fill: impl FnMut(FixedVertexHandle) -> Fill) {
        let fan: Vec<_> = (self.cdt.vertex(vertex).out_edges())
            .map(|edge| (edge.face().fix(), fill(edge.to().fix())))
            .collect();
        for (face, fill) in fan {
            *self.cdt.face_data_mut(face) = fill;
        }
    }
}
