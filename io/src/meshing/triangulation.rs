//! A constrained Delaunay triangulation of a box round the outline, with a fill on every face.

use super::arrangement::Arrangement;
use crate::diagnostic::{Cause, Result, Spot};
use crate::geometry::{Point, distance, minus, moved, undirected, wide_box};
use hashbrown::HashMap;
use spade::handles::{DirectedEdgeHandle, FixedVertexHandle};
use spade::{
    CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation as _, mitigate_underflow,
};

/// With more vertices, it pays to keep spade off a long straight side.
const LONG_OUTLINE: usize = 10_000;
/// A step in no special direction, as a share of the box's size.
const ASIDE: Point = [0.000_618, 0.000_786];

type Cdt = ConstrainedDelaunayTriangulation<Vertex, (), (), Fill>;
pub(super) type Edge<'a> = DirectedEdgeHandle<'a, Vertex, (), CdtEdge<()>, Fill>;

#[derive(Clone, Copy)]
pub(super) struct Vertex(pub(super) Point);

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        mitigate_underflow(self.0.into())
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

/// The arrangement's vertices keep their indices. The four corners of the box follow them.
pub(super) struct Triangulation {
    pub(super) cdt: Cdt,
    /// The piece that each constraint is a part of, by its `undirected` ends.
    pieces: HashMap<[usize; 2], usize>,
}

pub(super) fn ends(edge: Edge) -> [usize; 2] {
    edge.vertices().map(|vertex| vertex.index())
}

pub(super) fn line(edge: Edge) -> [Point; 2] {
    edge.vertices().map(|vertex| vertex.data().0)
}

pub(super) fn fill_left_of(edge: Edge) -> Fill {
    *edge.face().data()
}

impl Triangulation {
    pub(super) fn of(arrangement: &Arrangement) -> Result<Self> {
        let around @ [low, _, high, _] = wide_box(&arrangement.vertices);
        let mut points = [&arrangement.vertices[..], &around].concat();
        if arrangement.vertices.len() > LONG_OUTLINE {
            // spade works outward from the mean, and takes quadratic time while all it has met lie on a line.
            let share = (points.len() as f64).recip();
            let mean = points.iter().fold(low, |mean, &point| moved(mean, minus(point, low), share));
            points.push(moved(mean, ASIDE, distance(low, high)));
        }
        let vertices: Vec<_> = points.into_iter().map(Vertex).collect();
        let count = vertices.len();
        let cdt = (Cdt::bulk_load_cdt(vertices, Vec::new()).ok())
            .filter(|cdt| cdt.num_vertices() == count)
            .ok_or(Cause::TinyPolygon)?;

        let pieces = arrangement.pieces.iter().map(|piece| undirected(piece.ends)).zip(0..).collect();
        let mut triangulation = Self { cdt, pieces };
        for piece in &arrangement.pieces {
            let [from, to] = piece.ends.map(FixedVertexHandle::from_index);
            if triangulation.cdt.try_add_constraint(from, to).len() != 1 {
                return Err(Cause::TooFine(Spot::Flat(arrangement.vertices[piece.ends[0]]))
                    .at(arrangement.place(piece)));
            }
        }
        Ok(triangulation)
    }

    pub(super) fn piece_of(&self, edge: Edge) -> Option<usize> {
        if !edge.is_constraint_edge() {
            return None;
        }
        self.pieces.get(&undirected(ends(edge))).copied()
    }
}
